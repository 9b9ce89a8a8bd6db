import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from mudline.lab import OedometerTest, read_oedometer, reduce_oedometer

LOOPS = np.array([6.25, 12.5, 25, 50, 100, 200, 400, 100, 25, 100, 400, 800, 200, 800, 1600, 400])


def bilinear(stress, Cc=0.6, Cr=0.06, yields=50):
    carried = np.maximum.accumulate(np.maximum(stress, yields))
    e = 2.5 - Cc * np.log10(carried / yields) + Cr * np.log10(carried / stress)
    return OedometerTest("ideal", stress, e)


@given(st.floats(0.2, 1.0), st.floats(0.03, 0.2), st.sampled_from([25, 50, 100, 200]))
def test_a_bilinear_soil_is_recovered_through_its_loops(Cc, ratio, yields):
    found = reduce_oedometer(bilinear(LOOPS, Cc, Cc * ratio, yields))
    assert (found.Cc, found.Cr) == (approx(Cc), approx(Cc * ratio))
    assert found.preconsolidation_by_method["casagrande"] == approx(yields)
    assert found.preconsolidation == approx(yields)
    assert list(LOOPS[found.virgin]) == [s for s in (25, 50, 100, 200, 400, 800, 1600) if s >= yields]


def test_pacheco_silva_against_its_closed_form():
    # e0 is the first point's, 3 doublings before yield; each step of the construction scales that by Cr/Cc.
    found = reduce_oedometer(bilinear(LOOPS), "pacheco-silva")
    assert found.preconsolidation == approx(50 / 8 ** (0.1**2))


def test_the_real_test(shared_data):
    found = reduce_oedometer(read_oedometer(shared_data / "oedometer" / "testData.csv").only())
    assert found.Cc == approx(0.22755, abs=1e-5)
    assert 0.045 < found.Cr < 0.058
    assert 330 < found.preconsolidation < 930


def test_a_slurry_has_no_yield_and_no_swelling_index():
    stress = 2.0 ** np.arange(8)
    found = reduce_oedometer(OedometerTest("slurry", stress, 4 * stress**-0.2))
    assert (found.preconsolidation, found.Cr) == (None, None)
    assert set(found.reasons) == {"preconsolidation", "Cr", "k"}
    assert found.virgin.all()


@pytest.mark.parametrize("e", [[0.83, 0.83, 0.82, 0.83], [0.8, 0.8, 0.8, 0.8]])
def test_rounding_is_not_a_slope(e):
    found = reduce_oedometer(OedometerTest("stiff", [25, 50, 100, 25], e))
    assert (found.Cc, found.Cr, found.preconsolidation) == (None, None, None)


def test_permeability():
    curve = ("clay", [50, 100, 50], [0.9, 0.8, 0.81], 1.0)
    found = reduce_oedometer(OedometerTest(*curve, cv=[0.01, 0.02, 0.5]))
    assert found.k == approx([0.01 * 0.1 / 2 / 50 * 9.81, 0.02 * 0.1 / 1.9 / 50 * 9.81])
    assert found.k_void_ratio == approx([0.95, 0.85])
    measured = reduce_oedometer(OedometerTest(*curve, cv=[1, 1, 1], k=[np.nan, 1e-4, np.nan]))
    assert (measured.k_source, list(measured.k), list(measured.k_void_ratio)) == ("measured", [1e-4], [0.8])
