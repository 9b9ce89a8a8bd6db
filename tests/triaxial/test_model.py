import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from mudline.common.errors import InputError
from mudline.triaxial.drained import time_to_strength, triaxial_test
from mudline.triaxial.model import DuncanChang
from mudline.triaxial.source import duncan_chang_preset

# Tables 2 and 3 of Tang, Liu and Zhou (2022): a row for each age, a column for each confining stress.
AGES, CONFINING = np.array([[10], [50], [90]]), np.array([150, 250, 350])
TABLE_A = np.array([[0.01978, 0.01602, 0.01393], [0.01915, 0.01560, 0.01361], [0.01892, 0.01545, 0.01350]])
TABLE_B = np.array(
    [[0.003954, 0.002517, 0.001846], [0.003405, 0.002234, 0.001663], [0.003236, 0.002144, 0.001603]]
)
ORDINARY = DuncanChang(K=300, n=0.5, Rf=0.8, c0=10, phi0=30, G=0.3, F=0.1, D=4, Kur=450)

stresses, ages = st.floats(5, 2000), st.floats(1, 10_000)


def said(result, words):
    return any(words in warning for warning in result.warnings)


def test_the_papers_table_of_a(clay):
    assert 100 / clay.initial_modulus(CONFINING, AGES) == approx(TABLE_A, rel=5e-4)


def test_the_papers_table_of_b(clay):
    assert clay.Rf / clay.strength(CONFINING, AGES) == approx(TABLE_B, rel=3e-4)


def test_the_printed_friction_angle_misses_the_table_of_b():
    printed = duncan_chang_preset("zhanjiang-printed")
    assert math.radians(printed.phi0) == approx(0.3311)
    excess = printed.Rf / printed.strength(CONFINING, AGES) / TABLE_B - 1
    assert excess == approx(0.02, abs=0.003)


def test_the_preset_in_the_usual_convention(clay):
    assert approx((40.12, 240, 1.874, 0.29706), rel=1e-4) == (clay.K, clay.C, clay.D, clay.G)


def test_the_check_values(clay):
    test = triaxial_test(clay, 150, 10, [1, 5, 15])
    assert test.deviator == approx([42.13, 126.42, 189.66], abs=0.005)
    assert test.volumetric_strain == approx([0.446, 1.999, 3.649], abs=0.0005)


def test_where_the_bounds_are_passed(clay):
    assert triaxial_test(clay, 150, 10).poisson_limit_strain == approx(13.6, abs=0.05)
    assert triaxial_test(clay, 20, 10).poisson_limit_strain == approx(5, abs=0.2)
    assert triaxial_test(clay, 100, 1).failure_strain == approx(9.7, abs=0.05)


def test_passing_a_bound_warns_and_staying_inside_does_not(clay):
    assert triaxial_test(clay, 100, 1, [9.6]).warnings == ()
    assert said(triaxial_test(clay, 100, 1, [9.8]), "passes the strength")
    assert triaxial_test(clay, 150, 10, [13.5]).warnings == ()
    assert said(triaxial_test(clay, 150, 10, [13.7]), "passes 0.49")


@given(ages)
def test_without_time_terms_it_is_ordinary_duncan_chang(age):
    confining = 4 * 101.325
    strength = 20 * math.sqrt(3) + 2 * confining  # tan²(45° + φ/2) = 3
    assert ORDINARY.strength(confining, age) == approx(strength)
    assert ORDINARY.initial_modulus(confining, age) == approx(600 * 101.325)
    assert ORDINARY.unloading_modulus(confining, age) == approx(900 * 101.325)
    assert ORDINARY.tangent_modulus(strength / 2, confining, age) == approx(0.36 * 600 * 101.325)
    assert triaxial_test(ORDINARY, confining, age, [1]).warnings == ()


@given(stresses, ages, st.floats(0.01, 0.99))
def test_the_tangents_are_the_slopes_of_the_curves(clay, confining, age, share):
    bounds = triaxial_test(clay, confining, age)
    strain = share * min(bounds.failure_strain, bounds.poisson_limit_strain)
    test = triaxial_test(clay, confining, age, strain * np.array([0.9999, 1, 1.0001]))
    rise, swell = (
        np.gradient(curve, test.axial_strain)[1] for curve in (test.deviator, test.volumetric_strain)
    )
    assert clay.tangent_modulus(test.deviator[1], confining, age) == approx(100 * rise, rel=1e-6)
    assert clay.poisson_ratio(test.deviator[1], confining, age) == approx((1 - swell) / 2, rel=1e-6)


@pytest.mark.parametrize("age", [0, 0.01, 0.99])
def test_under_one_day_it_keeps_its_one_day_values(clay, age):
    young = triaxial_test(clay, 150, age)
    assert young.deviator == approx(triaxial_test(clay, 150, 1).deviator)
    assert young.cohesion == 0 and said(young, "under one day")


def test_past_the_tested_ages_it_extrapolates_with_a_warning_until_the_limit(clay):
    old = triaxial_test(clay, 150, 1000)
    assert old.cohesion == approx(3 * 9.466) and said(old, "outside the tested 1–112 days")
    held = triaxial_test(clay.replace(age_limit=100), 150, 1000)
    assert held.cohesion == approx(2 * 9.466) and said(held, "Nothing is gained")


def test_outside_the_tested_stresses_it_warns(clay):
    assert said(triaxial_test(clay, 400, 10), "outside the tested 100–350 kPa")


def test_in_tension_stiffness_is_held_and_strength_runs_out():
    assert ORDINARY.initial_modulus([-50, 0]) == approx(30 * 101.325)
    apex = -10 * math.sqrt(3)
    assert ORDINARY.strength([apex + 1, apex, -100]) == approx([2, 0, 0], abs=1e-12)


def test_at_failure_the_tangents_are_held():
    beyond = ORDINARY.strength(100) * np.array([1, 1.25, 10])
    assert ORDINARY.tangent_modulus(beyond, 100) == approx(0.04 * ORDINARY.initial_modulus(100))
    assert np.ptp(ORDINARY.poisson_ratio(beyond, 100)) == 0


@given(st.floats(0, 1e4), st.floats(-1e3, 1e5), st.floats(0, 1e9), st.sampled_from([0.75, 1]))
def test_the_tangents_are_usable_at_any_stress(clay, deviator, confining, age, Rf):
    soil = clay.replace(Rf=Rf)
    assert 0 < soil.tangent_modulus(deviator, confining, age) < soil.unloading_modulus(confining, age)
    assert 0 <= soil.poisson_ratio(deviator, confining, age) <= 0.49


def test_poissons_ratio_stays_at_its_bound_past_the_pole(clay):
    steep = clay.replace(D=30)
    assert steep.poisson_ratio(np.linspace(60, 190, 50), 150, 10) == approx(0.49)
    test = triaxial_test(steep, 150, 10, [1, 5])
    assert np.isfinite(test.volumetric_strain).tolist() == [True, False] and said(test, "no value")


@given(stresses, st.floats(1.01, 30_000))
def test_the_wait_is_the_inverse_of_the_strength(clay, confining, age):
    assert time_to_strength(clay, float(clay.strength(confining, age)), confining).days == approx(age)


def test_the_wait_for_a_strength_in_the_papers_table(clay):
    assert time_to_strength(clay, 0.75 / 0.002234, 250).days == approx(50, rel=0.005)


def test_a_strength_already_held_or_out_of_reach(clay):
    assert time_to_strength(clay, 100, 150).days == 1
    assert said(time_to_strength(clay, 300, 150), "outside the tested")
    for soil in (clay, ORDINARY):
        never = time_to_strength(soil, 1000, 150)
        assert never.days is None and said(never, "is only")


def test_strain_given_as_a_fraction_is_questioned(clay):
    assert said(triaxial_test(clay, 150, 10, [0.01, 0.15]), "in percent")


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("confining", -5),
        ("confining", 0),
        ("confining", math.nan),
        ("age", -1),
        ("age", "3 m"),
        ("strain", [1, -1]),
        ("strain", [100]),
        ("strain", []),
    ],
)
def test_impossible_conditions_are_refused(clay, key, value):
    with pytest.raises(InputError) as error:
        triaxial_test(clay, **{"confining": 100, key: value})
    assert error.value.key == key
