"""Bearing capacity against closed forms, published factors and the bounds of plasticity."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline.strength.bearing import bearing_capacity
from tests.strength.plasticity import Bed, as_rows, by_characteristics, by_mechanisms, by_stress_fields

NC = 2 + math.pi


def capacity(*beds, width=1.0, length=math.inf):
    return bearing_capacity(as_rows(beds), width, length)[0]


def test_uniform_clay_has_prandtl_s_factor():
    assert capacity(Bed(5, 12)) == pytest.approx(NC * 12)
    assert capacity(Bed(0.2, 12), Bed(0, 1), Bed(3, 12), width=7) == pytest.approx(NC * 12)


def test_a_square_bears_a_little_more():
    """A rough square's factor is 5.9 (Gourvenec et al. 2006)."""
    assert (
        NC
        < capacity(Bed(5, 1), length=3)
        == capacity(Bed(5, 1), width=3, length=1)
        < capacity(Bed(5, 1), length=1)
        < 5.9
    )


@pytest.mark.parametrize("ratio", [1, 2, 4, 8, 15, 25])
def test_davis_and_booker_s_factors(ratio):
    """Against API RP 2GEO's fit to their chart for a smooth strip, which is itself up to 1.3 % off."""
    factor = 1.372 + 0.07 * ratio - math.hypot(0.07 * ratio - 0.128, 0.342)
    assert capacity(Bed(5, 3, 1.5 * ratio), width=2) == pytest.approx(
        factor * 3 * (NC + ratio / 4), rel=0.015
    )


@pytest.mark.parametrize("ratio", [0.3, 6, 50])
def test_rising_strength_is_just_under_the_exact_answer(ratio):
    assert 0.985 < capacity(Bed(5, 1, ratio)) / by_characteristics(ratio, 45) <= 1


def test_no_strength_at_the_surface():
    assert capacity(Bed(5, 0, 1.6), width=3) == pytest.approx(1.6 * 3 / 4)


@pytest.mark.parametrize("crust", [3, 20, 200])
def test_a_crust_lies_between_the_mud_and_itself_and_tends_to_each(crust):
    found = [capacity(Bed(thickness, crust), Bed(5, 2)) for thickness in np.geomspace(1e-5, 20, 30)]
    assert np.all(np.diff(found) >= 0)
    assert [found[0], found[-1]] == pytest.approx([NC * 2, NC * crust], rel=1e-3)


def test_punching_is_brown_and_meyerhof_s():
    assert capacity(Bed(0.4, 30), Bed(5, 5), width=0.8) == pytest.approx(NC * 5 + 1.5 * 30 * 0.4 / 0.8)


def test_deep_sand_is_just_under_martin_s_exact_factor():
    assert 0.96 < capacity(Bed(20, 0, 0, 35, 18)) / (18 / 2 * 34.5) <= 1


LAYERS = st.lists(st.tuples(st.floats(0.01, 3), st.floats(0.1, 100)), min_size=1, max_size=5)


@given(LAYERS, st.floats(0.2, 10))
def test_any_clay_lies_between_its_weakest_and_its_strongest_and_scales(layers, scale):
    strengths, found = [strength for _, strength in layers], capacity(*(Bed(*layer) for layer in layers))
    assert NC * min(strengths) * (1 - 1e-9) <= found <= NC * max(strengths) * (1 + 1e-9)
    larger = (Bed(scale * thickness, 3 * strength) for thickness, strength in layers)
    assert capacity(*larger, width=scale) == pytest.approx(3 * found)


def sand(thickness, angle):
    return Bed(thickness, 0, 0, angle, 18)


GROUNDS = {
    "crust 2 times the mud": ([Bed(1, 2), Bed(3, 1)], 5),
    "crust 5 times the mud": ([Bed(0.5, 5), Bed(3, 1)], 6),
    "crust 20 times the mud": ([Bed(0.3, 20), Bed(3, 1)], 7),
    "crust 100 times the mud": ([Bed(0.3, 100), Bed(4, 1)], 10),
    "crust 1000 times the mud": ([Bed(0.1, 1000), Bed(5, 1)], 12),
    "crust on rising strength": ([Bed(0.3, 20), Bed(1.5, 0.5, 2)], 5),
    "soft skin": ([Bed(0.05, 1), Bed(1.5, 5)], 3),
    "weak seam": ([Bed(0.5, 5), Bed(0.1, 1), Bed(2, 10)], 5),
    "strength that falls": ([Bed(1, 2, -1), Bed(2, 1)], 5),
    "thin platform": ([sand(0.5, 35), Bed(3, 10)], 6),
    "platform on mud": ([sand(1, 35), Bed(6, 2)], 14),
    "loose platform": ([sand(2, 30), Bed(8, 5)], 14),
    "dense platform": ([sand(1, 40), Bed(5, 10)], 10),
    "loose sand on firm clay": ([sand(0.3, 30), Bed(2, 25)], 4),
    "thin sand on firm clay": ([sand(0.3, 35), Bed(2, 25)], 4),
    "thick sand on firm clay": ([sand(1, 38), Bed(3, 40)], 7),
    "a skin of dense sand": ([sand(0.25, 40), Bed(2, 10)], 4),
}
UNPROVED = {"strength that falls": 1.006, "a skin of dense sand": 1.06}
"""How far these are over the lower bound, which is itself 1.2 % low on uniform clay."""


def test_a_platform_only_helps_on_soft_clay_and_a_dusting_changes_nothing():
    found = [capacity(sand(thickness, 35), Bed(9, 5)) for thickness in np.linspace(0.01, 3, 30)]
    assert found[0] >= NC * 5 and np.all(np.diff(found) > 0)
    assert capacity(sand(1e-3, 35), Bed(9, 25)) == pytest.approx(NC * 25, rel=1e-3)


@pytest.mark.long
@pytest.mark.parametrize("name", GROUNDS)
def test_layered_ground_is_under_the_lower_bound_of_plasticity(name):
    beds, reach = GROUNDS[name]
    rough, found = beds[0].friction_angle > 0, capacity(*beds)
    lower, upper = by_stress_fields(beds, reach, rough), by_mechanisms(beds, reach, rough)
    print(f"\n{name}: {found / lower:.3f} of the lower bound, and {found / upper:.3f} of the upper")
    assert 0.45 * lower < found <= UNPROVED.get(name, 1) * lower <= upper
