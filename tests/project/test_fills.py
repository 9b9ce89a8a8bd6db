import pytest
from pytest import approx

from mudline import InputError
from mudline.project.column import Fill


@pytest.mark.parametrize(
    "state",
    [
        {"void_ratio": 4},
        {"water_content": 160},
        {"solids_content": 250 / 6.5},
        {"dry_density": "500 kg/m3"},
        {"bulk_density": 1.3},
    ],
)
@pytest.mark.parametrize("amount", [{"thickness": 6}, {"dry_mass": 3}])
def test_every_way_to_give_one_fill(state, amount):
    assert Fill(soil="mud", **state, **amount).placed(2.5) == approx((6, 4))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"water_content": 2.5}, "water_content: .* written 250"),
        ({"solids_content": 0.3}, "solids_content: .* written 30"),
        ({"dry_density": 450}, "dry_density: .* kg/m3"),
        ({"bulk_density": 13}, "bulk_density: .* t/m³"),
        ({"bulk_density": 1.001}, "between 0 and 100"),
        ({"void_ratio": 4, "water_content": 100}, "Keep one"),
        ({"void_ratio": 4, "thickness": None, "dry_mass": 5000}, "dry_mass: .* per square metre"),
        ({}, "void_ratio: is missing"),
    ],
)
def test_an_impossible_state_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        Fill(**{"soil": "mud", "thickness": 1, **keys}).placed(2.7)
