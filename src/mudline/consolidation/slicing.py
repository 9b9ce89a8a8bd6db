"""An embankment in horizontal slices, so that each loses its own weight as it sinks below the water.

Heights here are above the water level of day 0.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mudline.common.arrays import Array, Numbers
from mudline.common.geometry import crossings
from mudline.project.along import line_of
from mudline.project.embankments import corners, lying_under, profile, thickness_at
from mudline.project.project import Project

_ABOVE_WATER = np.array([0.0, 0.15, 0.4, 0.8, 1.4, 2.2, 3.2, 4.5, 6.5, 10.0])  # m: thin where it sinks first
_EVEN_SLICES = 8  # more, where the water or the ground will have moved by an unknown amount
_NOTHING = 1e-9  # m


class Slice(NamedTuple):
    sign: int  # −1 if it is taken off
    bottom: float
    top: float
    grows_from: float


class Slices(NamedTuple):
    slices: list[Slice]
    x: Array
    fullness: Array
    """At each x, the share of each slice's height that the embankment fills."""


def ground_above_water(project: Project, x: Numbers) -> Numbers:
    if project.water is None:
        return np.zeros(np.shape(x))
    ground = line_of(project, "analysis.ground_level", project.analysis.ground_level, x)
    return ground - line_of(project, "water.level", project.water.level, x)


def base_of(project: Project, index: int, x: Numbers, y: Numbers) -> Numbers:
    """The height that a load stands at, on the loads before it."""
    return ground_above_water(project, x) + sum(
        thickness_at(one, x, y) for one in lying_under(project, index)
    )


def slices_of(project: Project, index: int) -> Slices:
    """Of a load that is long in y. It rests on the ground, and on such loads and wide ones before it."""
    load = project.loads[index]
    under = [one for one in lying_under(project, index) if one.is_wide or profile(one)]
    along = project.section.along if project.section else {}
    levels = [point[0] for path in ("analysis.ground_level", "water.level") for point in along.get(path, ())]
    x = np.union1d(corners([load, *under]), np.array(levels, float))
    base = ground_above_water(project, x) + sum(thickness_at(one, x) for one in under)
    top = base + thickness_at(load, x)
    cuts = _cuts(project, min(base.min(), top.min()), max(base.max(), top.max()))
    finer = np.unique(
        [*x, *crossings(x, top - base, [0.0]), *crossings(x, base, cuts), *crossings(x, top, cuts)]
    )
    base, top = np.interp(finer, x, base), np.interp(finer, x, top)
    found = [*_between(cuts, base, top, 1), *_between(cuts, top, base, -1)]
    fullness = np.array([filled for _, filled in found]).reshape(len(found), len(finer))
    return Slices([one for one, _ in found], finer, fullness.T)


def _cuts(project: Project, lowest: float, highest: float) -> Array:
    water = project.water
    if water is None:  # it is all under water, or all above it
        return np.array([lowest, highest])
    cuts = [lowest, highest, *(_ABOVE_WATER if water.submerging else [0.0])]
    if water.changes or project.fills:
        cuts += np.linspace(lowest, highest, _EVEN_SLICES + 1).tolist()
    return np.unique(np.clip(cuts, lowest, highest))


def _between(cuts: Array, lower: Array, upper: Array, sign: int) -> Iterator[tuple[Slice, Array]]:
    """Each slice of what lies above `lower` and below `upper`, and how full it is at each x."""
    is_there = np.convolve(upper - lower > _NOTHING, np.ones(3))[1:-1] > 0  # with the toes
    if not is_there.any():
        return
    lowest, highest = lower[is_there].min(), upper[is_there].max()
    edges = np.unique(np.clip(cuts, lowest, highest))
    for bottom, top in zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True):
        filled = np.maximum(upper.clip(bottom, top) - lower.clip(bottom, top), 0.0)
        if filled.max() > _NOTHING:
            yield Slice(sign, bottom, top, lowest if sign > 0 else highest), filled / (top - bottom)
