import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from mudline.common.errors import InputError
from mudline.soil.compression import FunctionCompression, LogCompression, PowerCompression, TableCompression
from mudline.soil.gap_graded import GapGradedCompression
from mudline.soil.mixture import Mixture
from mudline.soil.sandy_clay import Model2, model_1

pytestmark = pytest.mark.filterwarnings("error")

SANDY = Mixture(60, 2.68, 2.63, 0.601)
LAWS = {
    "power": PowerCompression(4.3, -0.2),
    "log": LogCompression(2.7, 40, 1.0),
    "table": TableCompression((0.5, 5, 50), (6, 4, 3)),
    "table from zero": TableCompression((0, 5, 50), (6, 4, 3)),
    "array function": FunctionCompression(lambda stress: 4.3 * np.power(stress, -0.2)),
    "scalar function": FunctionCompression(lambda stress: 3 - 0.4 * math.log(stress)),
    "model 1": model_1(1.2, 62.4, SANDY),
    "model 2": Model2(1.2, 62.4, SANDY, 0.24),
    "model 2, locking": Model2(0.9, 62.4, Mixture(75), 0.15),
    "gap-graded": GapGradedCompression(0.8, 20, 0.002, 0.4, 0.5),
}
every_law = pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)


@every_law
def test_the_inverse_agrees_with_the_law(law):
    stress = np.geomspace(max(1.01 * law.yield_stress, 0.01), 900, 30)
    assert law.stress(law.void_ratio(stress)) == approx(stress, rel=1e-8)
    assert float(law.stress(float(law.void_ratio(300.0)))) == approx(300, rel=1e-8)


@every_law
def test_the_slope_agrees_with_the_law(law):
    stress = np.array([0.013, 0.7, 3, 27, 160, 800])
    fall = law.void_ratio(stress / 10**1e-4) - law.void_ratio(stress * 10**1e-4)
    assert law.slope(stress) == approx(fall / 2e-4, rel=1e-5, abs=1e-10)


@every_law
def test_a_law_is_silent_and_never_rises_over_all_that_the_solver_samples(law):
    e = law.void_ratio(np.geomspace(1e-9, 1e7, 2000))
    assert np.isfinite(e).all()
    assert (np.diff(e) <= 0).all()
    law.void_ratio(0.0)
    assert not np.isnan(law.stress(np.array([0.0, 1e-3, 1e3]))).any()


@every_law
def test_nothing_happens_below_the_yield_stress_and_something_above(law):
    if law.yield_stress:
        below, at, above = law.void_ratio(law.yield_stress * np.array([0.01, 1, 1.001]))
        assert below == approx(at, rel=1e-12)
        assert above < at
        assert float(law.stress(below)) == approx(law.yield_stress)
    else:
        assert law.void_ratio(1e-3) < law.void_ratio(1e-4)


def test_a_power_law_too_flat_to_invert_gives_infinity():
    assert PowerCompression(3, -1e-4).stress(1.0) == np.inf


def test_a_table_is_straight_in_lg_stress_and_runs_on_past_both_ends():
    law = TableCompression((1, 10, 100), (5, 3, 2))
    assert law.void_ratio([0.1, 1, 10**0.5, 10, 10**1.5, 1000]) == approx([7, 5, 4, 3, 2.5, 1])


def test_a_first_row_at_no_stress_is_joined_straight_in_stress():
    law = TableCompression((0, 2, 20), (9, 5, 3))
    assert law.void_ratio([0, 0.5, 2, 200]) == approx([9, 8, 5, 1])
    assert law.stress([10, 9, 7]) == approx([0, 0, 1])


def test_repeated_void_ratios_are_level_stretches():
    law = TableCompression((0, 1, 10, 100, 1000, 2000), (5, 5, 3, 3, 2, 2))
    assert law.yield_stress == 1
    assert law.void_ratio([0.5, 30, 1e6]) == approx([5, 3, 2])
    assert law.stress([6, 5, 3, 2, 1]) == approx([0, 1, 100, np.inf, np.inf])


def test_a_function_may_branch_return_a_constant_or_fail_at_its_ends():
    branching = FunctionCompression(lambda stress: 5.0 if stress < 1 else 5 - math.log10(stress))
    assert branching.void_ratio([0.5, 100]) == approx([5, 3])
    assert branching.stress([6, 5, 4]) == approx([0, 1, 10])
    assert FunctionCompression(lambda stress: 2).void_ratio([1, 2]) == approx([2, 2])
    assert FunctionCompression(lambda stress: 2).stress(1.0) == np.inf
    assert np.isnan(LAWS["scalar function"].void_ratio(0.0))


def test_a_fitted_parabola_is_inverted_on_its_falling_side():
    law = FunctionCompression(lambda stress: 4 - np.log10(stress) - 0.1 * np.log10(stress) ** 2)
    assert law.stress(2.9) == approx(10)


@given(
    sand=st.floats(0, 99),
    water=st.floats(15, 3000),
    liquid_limit=st.floats(15, 600),
    sand_gravity=st.floats(2.3, 3.2),
    densest=st.floats(0.2, 1.2),
    delta=st.floats(0, 2),
)
def test_model_2_solves_for_every_valid_input(sand, water, liquid_limit, sand_gravity, densest, delta):
    mixture = Mixture(sand, 2.7, sand_gravity, densest)
    try:
        law = Model2(mixture.void_ratio(water), liquid_limit, mixture, delta)
    except InputError:
        assume(False)
    stress = np.geomspace(1e-6, 1e8, 400)
    e = law.void_ratio(stress)
    assert (np.diff(e) <= 1e-15).all()
    assert e.max() <= law.e0
    assert e.min() >= mixture.packed_void_ratio
    assert (e[law.clay.void_ratio(stress) > 1e-9] > 0).all()
