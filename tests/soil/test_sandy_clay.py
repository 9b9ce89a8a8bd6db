import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from mudline.common.errors import InputError
from mudline.soil.korean import SPECIMENS
from mudline.soil.mixture import Mixture
from mudline.soil.sandy_clay import CORRECTED, PRINTED, ClayLine, Coefficients, Model2, model_1

STRESSES = [0.5, 10, 100, 1000]


def hong_kong(sand, model):
    mixture = Mixture(sand, 2.68, 2.63, 0.601)
    e0 = mixture.void_ratio(86.9)
    return model_1(e0, 62.4, mixture) if model == 1 else Model2(e0, 62.4, mixture, 0.24)


@pytest.mark.parametrize(
    ("sand", "model", "expected"),
    [
        (0, 1, [2.3289, 1.7136, 1.1277, 0.6683]),
        (0, 2, [2.3289, 1.7136, 1.1277, 0.6683]),
        (40, 1, [1.3868, 1.0407, 0.6905, 0.4005]),
        (40, 2, [1.3868, 1.0919, 0.7304, 0.4421]),
        (60, 2, [0.9211, 0.8803, 0.6168, 0.3983]),
    ],
)
def test_check_values(sand, model, expected):
    assert hong_kong(sand, model).void_ratio(STRESSES) == approx(expected, abs=5e-5)


def line_by_hand(stress, e0, eL, of_eL=0.33):
    """The paper's Eq 1."""
    yielding, e1000 = 3.21 * (e0 / eL) ** -2.41, 0.05 * e0 + of_eL * eL
    slope = (math.log(1 + e1000) - math.log(1 + e0)) / (math.log(yielding) - math.log(1000))
    return math.exp(math.log(1 + e1000) - slope * math.log(max(stress, yielding) / 1000)) - 1


def model_2_by_hand(stress, psi, Gc, Gs, w, wL, emin, delta):
    s = psi * Gc / (psi * Gc + (1 - psi) * Gs)
    clay = line_by_hand(stress, Gc * w, Gc * wL)

    def residual(e):
        phi = 1 - s / (1 + e)
        kappa = (phi - (1 - phi) * emin) ** -delta - 1
        return e - (1 - psi + kappa * psi) * clay

    return min(brentq(residual, max(s * (1 + emin) - 1, 0) + 1e-14, 100, xtol=1e-14), (1 - s) * Gc * w)


@pytest.mark.parametrize("sand", [5, 35, 62.2, 63, 75, 85])
@pytest.mark.parametrize(
    "soil",
    [
        (2.68, 2.63, 1.4, 0.624, 0.601, 0.24),
        (2.7, 2.69, 8.85, 5.24, 0.55, 0.15),
        (2.5, 2.8, 4, 0.5, 0.7, 0.9),
    ],
)
def test_model_2_matches_a_root_finder_on_the_papers_equations(sand, soil):
    Gc, Gs, w, wL, emin, delta = soil
    mixture = Mixture(sand, Gc, Gs, emin)
    law = Model2(mixture.void_ratio(100 * w), 100 * wL, mixture, delta)
    stresses = np.geomspace(1e-3, 2000, 25)
    expected = [model_2_by_hand(stress, sand / 100, *soil) for stress in stresses]
    assert law.void_ratio(stresses) == approx(expected, rel=1e-10)


def test_model_2_stops_at_the_sands_densest_packing():
    mixture = Mixture(80, 2.65, 2.65, 0.6)
    law = Model2(0.6, 60, mixture, 0.2)
    assert law.void_ratio([1e5, 1e9]) == approx(0.8 * 1.6 - 1)
    assert law.stress(0.27) == np.inf


def test_no_sand_gives_the_clays_own_line():
    stresses = np.geomspace(0.01, 3000, 40)
    expected = [line_by_hand(stress, 2.68 * 0.869, 2.68 * 0.624) for stress in stresses]
    for model in (1, 2):
        assert hong_kong(0, model).void_ratio(stresses) == approx(expected, rel=1e-12)


def test_printed_and_own_coefficients():
    assert ClayLine(4, 2, PRINTED).void_ratio(50) == approx(line_by_hand(50, 4, 2, 0.88))
    own = ClayLine(4, 2, Coefficients(0.1, 0.3, 4, -2))
    assert own.void_ratio([1, 1000]) == approx([4, 1])
    assert own.yield_stress == approx(1)


def test_the_printed_line_would_swell_the_papers_own_clay_and_is_refused():
    with pytest.raises(InputError, match=r"would not compress.*e = 1\.35 .* to 1\.83"):
        ClayLine(2.71 * 0.4999, 2.71 * 0.737, PRINTED)


def test_sand_closer_than_its_densest_packing_is_refused():
    with pytest.raises(InputError, match="packed closer"):
        Model2(0.3, 60, Mixture(90), 0.2)


@pytest.mark.parametrize("liquid_limit", [0.55, 0.7, 0.85, 1.0])
def test_the_corrected_line_ends_near_burlands_intrinsic_line(liquid_limit):
    eL = 2.7 * liquid_limit
    e100 = 0.109 + 0.679 * eL - 0.089 * eL**2 + 0.016 * eL**3
    burland = e100 - (0.256 * eL - 0.04)
    assert ClayLine(1.25 * eL, eL).e1000 == approx(burland, rel=0.11)
    assert ClayLine(1.25 * eL, eL, PRINTED).e1000 > 2 * burland


def median_over_korean_clays(coefficients):
    stresses = np.array([1, 3, 10, 30, 100])
    ratios = [
        ClayLine(
            clay.void_ratio[0], clay.specific_gravity * clay.liquid_limit / 100, coefficients
        ).void_ratio(stresses)
        / (clay.A * stresses**clay.B)
        for clay in SPECIMENS
    ]
    return np.median(ratios, axis=0)


def test_the_corrected_line_predicts_the_korean_clays_and_the_printed_one_does_not():
    corrected, printed = median_over_korean_clays(CORRECTED), median_over_korean_clays(PRINTED)
    assert (corrected.min(), corrected.max()) == approx((1.00, 1.05), abs=0.005)
    assert (printed.min(), printed.max()) == approx((1.09, 1.55), abs=0.005)
