"""Sampling a stratum's laws for the kernel, over the stresses and void ratios that it can meet."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.consolidation.kernel.inputs import SAMPLES_PER_PIECE, Law
from mudline.soil.compression import Compression
from mudline.soil.permeability import Permeability

SOFTEST = 1e-6  # kPa: every law starts here at the latest
DENSEST = 0.01  # a void ratio: a law that falls below it has in effect reached zero
_SMOOTH_HALVINGS, _CORNERED_HALVINGS = 4, 7
_OCTAVES = 80


class Fault(NamedTuple):
    """The stress from which a law cannot be used, and what it does there."""

    stress: float
    problem: str


class Sampled(NamedTuple):
    law: Law
    values: Array
    fault: Fault | None = None


@cache
def _unit_grid(halvings: int) -> Array:
    """The kernel's sample points for a law that starts at 1."""
    octave = 1 + np.arange(SAMPLES_PER_PIECE << halvings) / (SAMPLES_PER_PIECE << halvings)
    return np.outer(2.0 ** np.arange(_OCTAVES + 1), octave).ravel()


def _grid(low: float, high: float, smooth: bool, is_permeability: bool) -> tuple[Law, Array]:
    halvings = _SMOOTH_HALVINGS if smooth else _CORNERED_HALVINGS
    mantissa, exponent = math.frexp(min(max(high / low, 1.0), 2.0 ** (_OCTAVES - 1)))
    pieces = int((exponent + 2 * mantissa - 2) * (1 << halvings)) + 1
    points = _unit_grid(halvings)[: SAMPLES_PER_PIECE * pieces + 1] * low
    return Law(low, halvings, pieces, is_permeability), points


def sample_ground(law: Compression, least: float, greatest: float) -> Sampled:
    return _sample(law, max(least, law.yield_stress, SOFTEST), greatest, law.smooth)


def sample_fill(law: Compression, void_ratio: float, greatest: float) -> Sampled:
    """From the stress at which the fill yields. One looser than its law ever is collapses onto it at once."""
    yields_at = float(law.stress(void_ratio * (1 - 1e-12)))
    if yields_at >= greatest:
        table, stress = _grid(greatest, greatest, True, False)
        return Sampled(table, np.full_like(stress, void_ratio))
    if yields_at > SOFTEST:
        sampled = _sample(law, yields_at, greatest, law.smooth)
        sampled.values[0] = void_ratio
        return sampled
    sampled = _sample(law, SOFTEST, greatest, law.smooth and law.yield_stress == 0)
    fading = _unit_grid(sampled.law.halvings)[: len(sampled.values)] ** -2
    return sampled._replace(values=sampled.values + (void_ratio - sampled.values[0]) * fading)


def _sample(law: Compression, least: float, greatest: float, smooth: bool) -> Sampled:
    table, stress = _grid(least, greatest, smooth, False)
    void_ratio = law.void_ratio(stress)
    if smooth and void_ratio[-1] > DENSEST:
        return Sampled(table, void_ratio)
    # Beyond a fault the law is held level, so that the run can tell whether the project gets that far.
    usable = np.fmax(np.fmin.accumulate(np.where(np.isfinite(void_ratio), void_ratio, DENSEST)), DENSEST)
    wrong = np.flatnonzero(~(np.abs(void_ratio - usable) <= 1e-9))
    if not len(wrong):
        return Sampled(table, usable)
    at = wrong[0]
    usable[at:] = usable[at]
    return Sampled(table, usable, Fault(stress[max(at - 1, 0)], _problem(void_ratio[at], stress[at])))


def _problem(void_ratio: float, stress: float) -> str:
    if not math.isfinite(void_ratio):
        return f"gives a void ratio of {void_ratio} at {stress:.3g} kPa"
    if void_ratio < DENSEST:
        return f"gives a void ratio that reaches zero at about {stress:.3g} kPa"
    return f"gives a void ratio that rises with stress, to {void_ratio:.3g} at {stress:.3g} kPa"


def sample_permeability(law: Permeability, densest: float, loosest: float) -> Sampled:
    table, void_ratio = _grid(densest, loosest, law.smooth, True)
    k = law.k(void_ratio)
    if not law.smooth and not (k >= 0).all():
        at = np.flatnonzero(~(k >= 0))[-1]
        raise InputError(
            f"gives k = {k[at]:.3g} m/day at a void ratio of {void_ratio[at]:.3g}. Give a law that is "
            f"positive from {densest:.3g} to {loosest:.3g}.",
            "permeability",
        )
    return Sampled(table, k)
