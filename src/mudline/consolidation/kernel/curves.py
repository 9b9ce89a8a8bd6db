"""Laws as monotone piecewise cubics, looked up in constant time.

The bits of a positive float rise with its logarithm, so its exponent and the first bits of its mantissa
index pieces of equal relative width without a call to `log`.
"""

import math
from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.consolidation.kernel.compiling import allocating, compiled, inlined
from mudline.consolidation.kernel.inputs import SAMPLES_PER_PIECE, Law
from mudline.consolidation.kernel.outputs import Records
from mudline.consolidation.kernel.state import CURVE, PIECE, Curve, Piece

_MANTISSA_BITS = 52
_BITS_OF_ONE = 1023 << _MANTISSA_BITS
_TIGHTEST, _FREEST = 1e-30, 1e6  # m/day; a law may run to anything outside the range that it is meant for


@inlined
def look_up(curve: Curve, pieces: Records, x: float) -> tuple[float, float]:
    """The law's value and slope at a positive `x`."""
    bits: Any = np.float64(abs(x) * curve.scale).view(np.int64)
    index = curve.first + 1 + ((bits - _BITS_OF_ONE) >> curve.shift)
    piece = pieces[np.uint64(min(max(index, curve.first), curve.last))]
    t = x - piece.start
    value = piece.value + t * (piece.slope + t * (piece.square + t * piece.cube))
    return value, piece.slope + t * (2 * piece.square + 3 * t * piece.cube)


@allocating
def tabulate(laws: Records, samples: Array, water_weight: float) -> tuple[Records, Records]:
    """Curves of void ratio against stress, and of drag ρ = √(γw·(1+e)/k) against void ratio."""
    curves = np.empty(len(laws), CURVE)
    pieces = np.empty(len(samples) // SAMPLES_PER_PIECE + 2 * len(laws), PIECE)
    first = sample = 0
    for index in range(len(laws)):
        law, curve = laws[index], curves[index]
        curve.scale, curve.shift = 1 / law.origin, _MANTISSA_BITS - law.halvings
        curve.first, curve.last = first, first + law.pieces + 1
        _fit_law(law, samples[sample:], pieces[first:], water_weight)
        first, sample = curve.last + 1, sample + SAMPLES_PER_PIECE * law.pieces + 1
    return curves, pieces


@compiled
def _fit_law(law: Law, samples: Array, pieces: Records, water_weight: float) -> None:
    """Fill the law's pieces, and one more at each end: straight for compression, level for drag."""
    start, gap = law.origin, law.origin / (SAMPLES_PER_PIECE << law.halvings)
    value = _tabulated(law, start, samples[0], water_weight)
    for index in range(law.pieces):
        at = SAMPLES_PER_PIECE * index
        second = _tabulated(law, start + gap, samples[at + 1], water_weight)
        third = _tabulated(law, start + 2 * gap, samples[at + 2], water_weight)
        fourth = _tabulated(law, start + 3 * gap, samples[at + 3], water_weight)
        _fit_piece(pieces[index + 1], start, gap, value, second, third, fourth)
        start, value = start + 3 * gap, fourth
        if (index + 1) % (1 << law.halvings) == 0:
            gap *= 2
    extends = 0.0 if law.is_permeability else 1.0
    _set_line(pieces[0], law.origin, pieces[1].value, extends * pieces[1].slope)
    _set_line(pieces[law.pieces + 1], start, value, extends * pieces[law.pieces].slope)


@inlined
def _tabulated(law: Law, x: float, sample: float, water_weight: float) -> float:
    if law.is_permeability:
        return math.sqrt(water_weight * (1 + x) / min(max(sample, _TIGHTEST), _FREEST))
    return sample


@inlined
def _fit_piece(piece: Piece, start: float, gap: float, a: float, b: float, c: float, d: float) -> None:
    """The cubic through four even samples, or their chord where a corner would make it turn back."""
    first, second, third = b - a, c - 2 * b + a, d - 3 * c + 3 * b - a
    slope, square, cube = first - second / 2 + third / 3, (second - third) / 2, third / 6
    middle, end, rise = slope + 3 * square + 6.75 * cube, slope + 6 * square + 27 * cube, d - a
    if min(slope * rise, middle * rise, end * rise) <= 0:
        _set_line(piece, start, a, rise / (3 * gap))
    else:
        per = 1 / gap
        _set_line(piece, start, a, slope * per)
        piece.square, piece.cube = square * per * per, cube * per * per * per


@inlined
def _set_line(piece: Piece, start: float, value: float, slope: float) -> None:
    piece.start, piece.value, piece.slope, piece.square, piece.cube = start, value, slope, 0.0, 0.0
