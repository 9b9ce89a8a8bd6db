import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

from mudline.soil.gap_graded import GapGradedCompression, equivalent_void_ratio, intergranular_void_ratio

LAW = GapGradedCompression(0.8, 20, 0.002, 0.4, 0.5)


def test_check_values():
    assert LAW.void_ratio([100, 1000, 10000]) == approx([0.6819, 0.3057, 0.2600], abs=5e-5)


@pytest.mark.parametrize(
    ("e0", "fines", "expected"),
    [(0.8, 10, 1.00), (0.8, 20, 1.25), (0.8, 30, 1.57), (0.62, 10, 0.8), (0.26, 30, 0.8), (0.4, 20, 0.75)],
)
def test_intergranular_void_ratios_of_the_papers_table_1(e0, fines, expected):
    assert intergranular_void_ratio(e0, fines) == approx(expected, abs=5e-3)


@pytest.mark.parametrize("structure", [0, 0.25, 0.75, 1])
def test_the_law_is_the_integral_of_the_papers_eq_7(structure):
    def equivalent(e):
        return (e + (1 - structure) * 0.2) / (1 - (1 - structure) * 0.2)

    def rate(_, e):
        return -0.002 * equivalent(0.8) * (equivalent(e) - 0.4) * (1 + equivalent(0.8)) / 1.8

    stresses = [10, 100, 500, 3000]
    integral = solve_ivp(rate, (0, 3000), [0.8], t_eval=stresses, rtol=1e-10, atol=1e-12).y[0]
    assert GapGradedCompression(0.8, 20, 0.002, 0.4, structure).void_ratio(stresses) == approx(
        integral, rel=1e-7
    )


def test_no_fines_gives_the_clean_sands_line():
    stress = np.array([0, 50, 700])
    clean = GapGradedCompression(0.9, 0, 0.003, 0.6, 0.3)
    assert clean.void_ratio(stress) == approx(0.6 + 0.3 * np.exp(-0.003 * 0.9 * stress))


def test_the_modulus_is_stress_over_strain_and_the_modified_stiffness_is_the_papers_eq_5():
    strain = (LAW.void_ratio(199.99) - LAW.void_ratio(200.01)) / 1.8
    assert LAW.constrained_modulus(200) == approx(0.02 / strain)
    start, now = (equivalent_void_ratio(e, 20, 0.5) for e in (0.8, LAW.void_ratio(200)))
    assert LAW.modified_stiffness(200) == approx(1 / (0.002 * start * (now - 0.4) * (1 + start)))


def test_a_sand_below_its_inactive_void_ratio_does_not_swell():
    law = GapGradedCompression(0.7, 10, 0.00347, 1.45, 0.1)
    assert law.void_ratio([0, 100, 1e5]) == approx(0.7)
    assert list(law.stress([0.8, 0.7, 0.5])) == [0, np.inf, np.inf]


@given(st.floats(0.05, 3), st.floats(0, 99), st.floats(1e-5, 0.05), st.floats(0, 1.5), st.floats(0, 1))
def test_void_ratio_is_never_negative_and_never_rises(e0, fines, alpha, inactive, structure):
    law = GapGradedCompression(e0, fines, alpha, inactive, structure)
    e = law.void_ratio([0, *np.geomspace(1e-3, 1e7, 100)])
    assert e[0] == e0
    assert e.min() >= 0
    assert (np.diff(e) <= 0).all()
