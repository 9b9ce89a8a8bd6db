"""Unnumbered rows are refused, unless their order is a test that a soil could have given."""

import itertools

import numpy as np
import pytest
from pytest import approx

from mudline.common.errors import InputError
from mudline.lab import OedometerTest, read_oedometer, reduce_oedometer
from mudline.lab.load_order import out_of_order
from tests.lab.specimens import CC, CR, LOADS, SETTLEMENT, E, columns, table, void_ratio


def assert_refused_or_sound(orders):
    """The closed form follows any path of stress, so it says whether an order is a test in its own right."""
    passed = [order for order in map(list, orders) if out_of_order(LOADS[order], E[order]) is None]
    for order in passed:
        assert E[order] == approx(void_ratio(LOADS[order])), LOADS[order]
        found = reduce_oedometer(OedometerTest("shuffled", LOADS[order], E[order]))
        assert (found.Cc, found.Cr) == approx((CC, CR), rel=0.01)
    return len(passed)


@pytest.mark.parametrize("trials", [500, pytest.param(20_000, marks=pytest.mark.long)])
def test_random_orders(trials):
    random = np.random.default_rng(0)
    print(assert_refused_or_sound(random.permutation(10) for _ in range(trials)), "of", trials, "pass")


def in_increments(stress, steps):
    rows = columns("Stress (kPa),Settlement increment (mm)", stress, steps)
    return read_oedometer(table("H0: 20 mm", "e0: 1.9", *rows)).only()


def test_shuffled_increments_are_refused():
    """Their sum follows any order of loads, so only the loads themselves can show it."""
    random, steps = np.random.default_rng(0), np.abs(np.diff(SETTLEMENT, prepend=0))
    for order in (random.permutation(10) for _ in range(40)):
        with pytest.raises(InputError, match="do not follow one test"):
            in_increments(LOADS[order], steps[order])


def test_increments_may_have_a_loop():
    stress = np.array([12.5, 25, 50, 100, 200, 50, 12.5, 50, 200, 400, 800, 200])
    steps = 20 / 2.9 * np.abs(np.diff(void_ratio(stress), prepend=1.9))
    assert in_increments(stress, steps).void_ratio == approx(void_ratio(stress), abs=1e-3)


def test_one_row_out_of_place():
    rests = ((row, [n for n in range(10) if n != row]) for row in range(10))
    assert assert_refused_or_sound([*rest[:n], row, *rest[n:]] for row, rest in rests for n in range(10))


@pytest.mark.long
def test_every_order_that_turns_at_most_twice():
    """These look most like a test."""
    orders, rising = set(), np.argsort(LOADS, kind="stable").tolist()
    for legs in itertools.product(range(3), repeat=10):
        a, b, c = ([row for row, own in zip(rising, legs, strict=True) if own == leg] for leg in range(3))
        orders |= {(*a, *b[::-1], *c), (*a[::-1], *b, *c[::-1])}
    print(assert_refused_or_sound(orders), "of", len(orders), "pass")


@pytest.mark.parametrize(
    "path",
    [
        [5, 10, 20, 40, 80, 160, 320, 640, 5],
        [10, 20, 40, 10, 20, 40, 80, 160, 320, 80, 20],
        [12.5, 25, 50, 100, 200, 50, 12.5, 50, 200, 400, 800, 1600, 400, 100, 25, 6],
        [10, 20, 40, 80, 160, 40, 160, 320, 80, 320, 640, 160, 640, 1280, 10],
    ],
)
@pytest.mark.parametrize("swelling", [0, 0.2])
def test_loops_are_in_order(path, swelling):
    stress = np.array(path, float)
    assert out_of_order(stress, (void_ratio(stress) - swelling * np.log10(stress / 2000)).round(2)) is None
