import pytest
from pytest import approx

from mudline.soil import phases
from mudline.soil.mixture import Mixture

# 1 m³ of solids weighing 2.5 t, in 4 m³ of water.
BY_HAND = {"water_content": 160, "solids_content": 250 / 6.5, "dry_density": 0.5, "bulk_density": 1.3}


@pytest.mark.parametrize(("name", "value"), BY_HAND.items())
def test_each_quantity_both_ways(name, value):
    assert getattr(phases, name)(4.0, 2.5) == approx(value)
    assert getattr(phases, f"void_ratio_from_{name}")(value, 2.5) == approx(4)


def test_a_mixture_by_its_volumes():
    # 60 t of clay (24 m³) and 40 t of sand (10 m³), in 90 t of water.
    mixture = Mixture(40, 2.5, 4.0)
    assert mixture.specific_gravity == approx(100 / 34)
    assert mixture.void_ratio(150) == approx(90 / 34)
    assert mixture.matrix_void_ratio(90 / 34) == approx(90 / 24)
    assert mixture.clay_water_content(90 / 34) == approx(150)
    assert mixture.matrix_share(90 / 34) == approx(114 / 124)
