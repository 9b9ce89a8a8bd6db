"""Polygons in plan, as lists of [x, y] corners, and lines in section."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from mudline.common.arrays import Array, Numbers

Corner = Sequence[Numbers]

ON_THE_EDGE = 1e-6  # m
_STEP = 2.0**-16  # m: the width that a vertical step is given


def polyline(points: Sequence[Sequence[float]]) -> tuple[Array, Array]:
    """Points that run one way along x, as strictly rising x and its values, for `np.interp`."""
    return _polyline(tuple(map(tuple, points)))


@lru_cache(maxsize=4096)  # each stage of an embankment asks again for all those under it
def _polyline(points: tuple[tuple[float, ...], ...]) -> tuple[Array, Array]:
    x, values = np.array(points if points[0][0] <= points[-1][0] else points[::-1], float).T
    first, end = x.searchsorted(x), x.searchsorted(x, "right")
    return np.maximum.accumulate(x + _STEP * (np.arange(len(x)) - (first + end - 1) / 2)), values


def crossings(x: Array, line: Array, heights: Array | Sequence[float]) -> Array:
    """Each x at which a line passes through any of the heights."""
    above = np.subtract.outer(line, heights)
    index, which = np.nonzero(above[:-1] * above[1:] < 0)
    share = above[index, which] / (above[index, which] - above[index + 1, which])
    return x[index] + share * (x[index + 1] - x[index])


def edges_of(corners: Sequence[Corner]) -> Iterator[tuple[Corner, Corner]]:
    return zip(corners, [*corners[1:], corners[0]], strict=True)


def signed_area(corners: Sequence[Corner] | Array) -> float:
    """Positive if the corners run anticlockwise."""
    x, y = (np.array(corners) - corners[0]).T
    return float(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def encloses(corners: Sequence[Corner], x: Numbers, y: Numbers) -> Numbers:
    """Whether points lie inside or on an edge."""
    inside = on_edge = np.False_
    for (x0, y0), (x1, y1) in edges_of(corners):
        run, rise = x1 - x0, y1 - y0
        left_of = run * (y - y0) - rise * (x - x0)
        inside = inside ^ (((y0 <= y) != (y1 <= y)) & (left_of * rise > 0))
        share = np.clip((run * (x - x0) + rise * (y - y0)) / (run**2 + rise**2 + 1e-300), 0, 1)
        on_edge = on_edge | (np.hypot(x - x0 - share * run, y - y0 - share * rise) <= ON_THE_EDGE)
    return inside | on_edge


def first_crossing(corners: Sequence[Corner]) -> tuple[int, int] | None:
    """Two edges that cross, touch or fold back on each other, each by the corner that it starts at."""
    starts = (np.array(corners) - corners[0]) @ np.array([1, 1j])
    ends, count = np.roll(starts, -1), len(starts)
    for index in range(count):
        # Seen along this edge, which then runs from 0 to 1.
        first, last = ((points - starts[index]) / (ends[index] - starts[index]) for points in (starts, ends))
        low, high = np.minimum(first.imag, last.imag), np.maximum(first.imag, last.imag)
        is_level = np.maximum(-low, high) < 1e-9
        through = first.real - first.imag * (last - first).real / np.where(high > low, (last - first).imag, 1)
        left = np.where(is_level, np.minimum(first.real, last.real), through)
        right = np.where(is_level, np.maximum(first.real, last.real), through)
        meets = (low < 1e-9) & (high > -1e-9) & (left < 1 + 1e-9) & (right > -1e-9)
        following = (index + 1) % count
        meets[[index - 1, index]] = False
        meets[following] = is_level[following] and last[following].real < 1
        if meets.any():
            return index, int(meets.argmax())
    return None
