"""The search for slip surfaces, on slopes drawn by hand."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.strength.search import worst_slip, worst_wedge
from tests.strength.by_xslope import NO_XSLOPE, python_with_xslope, xslope_searches
from tests.strength.slopes import WATER, Stratum, random_embankment, slope

METHODS = ["bishop", "spencer"]


@pytest.mark.parametrize(
    ("angle", "friction_angle", "depth_factor", "number"),
    [
        *[
            (90, 0, 1.3, 0.261),
            (75, 0, 1.3, 0.219),
            (60, 0, 1.3, 0.191),
            (30, 0, 1.5, 0.164),
            (30, 0, 2, 0.172),
        ],
        *[(60, 5, 2, 0.162), (60, 15, 2, 0.116), (45, 15, 2, 0.083), (45, 25, 2, 0.044), (30, 10, 2, 0.075)],
    ],
)
def test_taylor_s_stability_numbers(angle, friction_angle, depth_factor, number):
    """With c = N·γ·H the slope is just failing. With φ > 0 his method is another, and agrees less closely."""
    run = max(10 / math.tan(math.radians(angle)), 1e-3)
    bank = slope(
        [(0, 0), (run, 10)], 10 * (1 - depth_factor), [Stratum(10, 20, number * 200, friction_angle)]
    )
    assert worst_slip(bank).safety == pytest.approx(1, rel=0.025 if friction_angle else 0.01)


def test_a_circle_that_spencer_cannot_balance_is_not_lost():
    cliff = slope([(0, 0), (5.8, 10)], -10, [Stratum(10, 20, 23, 15)])
    slip = worst_slip(cliff, "spencer")
    assert slip.is_unbalanced
    assert slip.safety == pytest.approx(worst_slip(cliff).safety, rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_dry_sand_fails_as_an_infinite_slope(method):
    bank = slope([(0, 0), (10, 5)], -5, [Stratum(5, 18, 0, 35)])
    assert worst_slip(bank, method).safety == pytest.approx(math.tan(math.radians(35)) / 0.5, rel=0.002)


def test_seepage_along_a_sand_slope_halves_its_factor():
    """With the head at the surface, F = (γ·cos²β − γw)·tan φ/(γ·sin β·cos β)."""
    outline, beta = [(0, 0), (40, 10)], math.atan(0.25)
    exact = (
        (20 * math.cos(beta) ** 2 - WATER)
        * math.tan(math.radians(35))
        / (20 * math.sin(beta) * math.cos(beta))
    )
    assert worst_slip(slope(outline, -5, [Stratum(10, 20, 0, 35)], outline)).safety == pytest.approx(
        exact, rel=0.01
    )


def test_a_strip_on_clay_has_fellenius_s_circle():
    strip = [(-1e-3, 0), (0, 100), (4, 100), (4.001, 0)]
    level = slope([(-1, 0), (5, 0)], -10, [Stratum(0, 16, 20)], pressure=strip)
    assert worst_slip(level).safety == pytest.approx(5.52 * 20 / 100, rel=0.003)


def test_the_steepest_stretch_of_a_hollow_face_is_found_beside_a_deep_slip():
    face = [(0, 0), (4, 0.8), (7, 1.7), (8, 2.2), (11, 3)]
    bank = slope(face, -8, [Stratum(0, 16, 16), Stratum(3, 19, 0, 33)])
    assert worst_slip(bank).safety == pytest.approx(math.tan(math.radians(33)) / 0.5, rel=0.005)


def test_liquid_mud_weighs_and_pushes_as_heavier_water_would():
    bank = slope([(0, 0), (4, 2), (12, 6)], -4, [Stratum(6, 18, 20)])
    depth = (2 - bank.levels[:, -1]).clip(0)
    heavier = bank._replace(water_level=np.full(len(bank.x), 2.0), water_weight=13.0)
    slip = worst_slip(bank._replace(mud=depth, mud_weight=(13 - WATER) * depth))
    assert slip.safety == pytest.approx(by_moments(heavier, slip.circle, slip.x[[0, -1]]), rel=0.002)


def test_level_ground_has_no_slip():
    assert worst_slip(slope([(0, 0), (5, 0)], -10, [Stratum(0, 16, 20)])) is None


def by_moments(bank, circle, ends):
    """An undrained circle's factor, by sums over thin slices and with the water as a weight and a thrust."""
    (x0, z0, radius), x = circle, np.linspace(*ends, 40_001)
    middle, width = (x[1:] + x[:-1]) / 2, x[1] - x[0]
    base, top = z0 - np.sqrt(radius**2 - (middle - x0) ** 2), np.interp(middle, bank.x, bank.levels[:, -1])
    water = bank.water_weight * (bank.water_level[0] - top).clip(0)
    thrust = water * np.gradient(top, middle) * (z0 - top)
    driving = np.sum((bank.unit_weight[0, 0] * (top - base) + water) * (middle - x0) - thrust) * width
    return bank.cohesion[0, 0, 0] * radius**2 * np.ptp(np.arcsin((x[[0, -1]] - x0) / radius)) / driving


@pytest.mark.parametrize("water", [-20, 2, 5])
def test_free_water_against_a_face(water):
    bank = slope([(0, 0), (12, 6)], -4, [Stratum(6, 18, 20)], water)
    slip = worst_slip(bank)
    assert slip.safety == pytest.approx(by_moments(bank, slip.circle, slip.x[[0, -1]]), rel=0.002)


@settings(max_examples=10)
@given(st.integers(0, 10_000), st.sampled_from(METHODS))
def test_mirroring_and_submerging(seed, method):
    outline, base, strata = random_embankment(seed)
    buoyant = slope(outline, base, [one._replace(unit_weight=one.unit_weight - WATER) for one in strata])
    found, mirrored = worst_slip(buoyant, method), worst_slip(buoyant.mirrored(), method)
    assert (found.side, mirrored.side, mirrored.safety) == ("left", "right", found.safety)
    assert worst_slip(slope(outline, base, strata, 30), method).safety == pytest.approx(
        found.safety, rel=1e-3
    )


def test_a_thin_weak_layer_fails_on_a_surface_that_is_no_circle():
    """ACADS problem 3(a), whose published answers are 1.24 to 1.27."""
    soil = Stratum(40, 18.84, 28.5, 20)
    bank = slope([(43, 27.75), (67.5, 40)], 20, [soil._replace(top=26.5), Stratum(27, 18.84, 0, 10), soil])
    wedge = worst_wedge(bank)
    assert wedge.circle is None
    assert 1.22 < wedge.safety < 1.30 < worst_slip(bank).safety


@pytest.mark.long
@pytest.mark.skipif(not python_with_xslope(), reason=NO_XSLOPE)
@pytest.mark.parametrize("seed", range(20))
def test_random_embankments_agree_with_xslope(seed):
    case, method = random_embankment(seed), METHODS[seed % 2]
    ours, ((theirs, _),) = (
        worst_slip(slope(*case), method, least_depth=0.5),
        xslope_searches([(*case, method)]),
    )
    if ours.safety < 0.99 * theirs:  # its grid missed this circle, so it must agree once it is shown it
        ((theirs, _),) = xslope_searches([(*case, method, ours.circle)])
    assert ours.safety == pytest.approx(theirs, rel=0.002)
