"""The columns of one oedometer test, for writing it down in many ways."""

import numpy as np
from pytest import approx

from mudline.lab import read_oedometer
from tests.lab.specimens import E0, LOADS, SETTLEMENT, E, table

P, N = LOADS, np.arange(1, 11)
BEFORE, E_BEFORE = np.append(0, P[:-1]), np.append(E0, E[:-1])
STEPS = np.diff(SETTLEMENT, prepend=0)
MACHINE = 0.02 * np.sqrt(P)
TOP = ("Initial height: 20 mm", "Initial void ratio: 1.9")
TSF, CV = 95.7605, np.linspace(9, 1, 10)


def same(value):
    return [value] * 10


def from_zero(header, first, *values):
    return [header, first, *zip(*values, strict=True)]


def assert_same_curve(rows):
    test = read_oedometer(table(*rows)).only()
    assert (test.stress[-10:], test.void_ratio[-10:]) == (approx(P, rel=1e-3), approx(E, abs=5e-4))
