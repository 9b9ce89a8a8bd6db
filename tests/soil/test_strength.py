from pytest import approx

from mudline.soil import strength


def test_check_values():
    assert strength.remoulded_strength(50, 79, 30) == approx(3.575, abs=5e-4)
    assert strength.remoulded_strength(35, 79, 50) == approx(4.489, abs=5e-4)
    assert strength.fall_cone_strength(20) == approx(1.67, abs=5e-3)


def test_wangs_relation_holds_without_sand_and_hongs_is_apart():
    assert strength.remoulded_strength([60, 120], 60) == approx([1.72, 1.72 / 64])
    assert strength.HONG.strength([60, 240], 60) == approx([1.4, 1.4 / 512])


def test_the_step_between_the_branches_lies_just_above_40_percent():
    for sand, expected in ((40, 1.72), (40.001, 1.70)):
        at_liquid_limit = 80 * (1 - 0.0095 * sand)
        assert strength.mixture_liquid_limit(80, sand) == approx(at_liquid_limit)
        assert strength.remoulded_strength(at_liquid_limit, 80, sand) == approx(expected)


def test_undisturbed_strength():
    found = strength.undisturbed_strength([100, 50, 100, 0, -1], [100, 200, 20, 30, 0])
    assert found == approx([22, 0.22 * 50 * 4**0.8, 22, 0, 0])
    assert strength.undisturbed_strength(10, 40, 0.3, 0.5) == approx(6)
