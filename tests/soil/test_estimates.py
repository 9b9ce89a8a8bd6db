"""The liquid-limit estimates, refitted from the 23 specimens."""

import numpy as np
from pytest import approx

from mudline.soil import estimates
from mudline.soil.korean import SPECIMENS

STRESSES = np.array([1, 3, 10, 30, 100])
CLAY = np.repeat(np.arange(len(SPECIMENS)), len(STRESSES))
LN_EL = np.log([2.715 * clay.liquid_limit / 100 for clay in SPECIMENS])[CLAY]
LN_STRESS = np.log(np.tile(STRESSES, len(SPECIMENS)))
LN_E = np.log(np.concatenate([clay.A * STRESSES**clay.B for clay in SPECIMENS]))
LN_K = np.log([clay.C for clay in SPECIMENS])[CLAY] + np.array([clay.D for clay in SPECIMENS])[CLAY] * LN_E


def regress(x, y):
    """Factor, exponent of eL and exponent of x, and the rms error in ln y with each clay left out in turn."""
    design = np.column_stack([np.ones_like(x), LN_EL, x])

    def fit(rows):
        return np.linalg.lstsq(design[rows], y[rows], rcond=None)[0]

    errors = [design[index == CLAY] @ fit(index != CLAY) - y[index == CLAY] for index in set(CLAY)]
    intercept, *exponents = fit(CLAY >= 0)
    return np.exp(intercept), *exponents, np.sqrt(np.mean(np.square(errors)))


def at_eL_of_1_and_e(estimate):
    return estimate(100 / 2.715), estimate(np.e * 100 / 2.715)


def test_compression_is_the_regression_to_the_digits_shown():
    factor, of_eL, of_stress, scatter = regress(LN_STRESS, LN_E)
    unit, other = at_eL_of_1_and_e(estimates.compression_from_liquid_limit)
    fitted = round(factor, 2), round(of_eL, 3), round(of_stress, 3)
    assert fitted == approx((unit.A, np.log(other.A / unit.A), unit.B))
    assert round(100 * scatter) == estimates.VOID_RATIO_SCATTER


def test_permeability_is_the_regression_to_the_digits_shown():
    factor, of_eL, of_e, scatter = regress(LN_E, LN_K)
    unit, other = at_eL_of_1_and_e(estimates.permeability_from_liquid_limit)
    fitted = round(factor, 6), round(of_eL, 2), round(of_e, 2)
    assert fitted == approx((unit.C, np.log(other.C / unit.C), unit.D))
    assert round(np.exp(scatter), 1) == estimates.PERMEABILITY_SCATTER


def test_the_stated_range_is_that_of_the_specimens():
    limits = [clay.liquid_limit for clay in SPECIMENS]
    assert (estimates.LIQUID_LIMIT.low, estimates.LIQUID_LIMIT.high) == (min(limits), max(limits))
