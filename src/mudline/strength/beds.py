"""Soil and fill as beds, each with a weight, a strength and a head of water."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from mudline.common.arrays import Array, Numbers, at_row, given
from mudline.consolidation.schedule import progress
from mudline.consolidation.solution import Solution
from mudline.consolidation.strata import Source
from mudline.project.embankments import thickness_at
from mudline.project.project import Project
from mudline.project.steps import one_row
from mudline.project.works import Load
from mudline.strength.undrained import undrained_strengths

FAR = 1e5  # m: a level that is above or below everything
_USUAL_STRESS = 20.0  # kPa, at which to compare two strengths

Shear: TypeAlias = tuple[Numbers, Numbers]
"""A cohesion and a friction angle."""


class Beds(NamedTuple):
    """The last axis of each field runs over the beds, from the base up. A bed may have no thickness."""

    thickness: Array
    unit_weight: Array
    dry_weight: Array
    """The unit weight above its head."""
    head: Array
    """The level to which the water at its middle would rise."""
    cohesion: Array
    """su or c′, at its middle."""
    cohesion_rise: Array
    """From its base to its top."""
    friction_angle: Array
    stratum: Array
    """Its place among the solution's strata; −1 for a load or a platform."""

    @classmethod
    def uniform(
        cls, thickness: Numbers, weights: tuple[Numbers, Numbers], head: Numbers, strength: Shear
    ) -> "Beds":
        """One bed, from columns or single numbers."""
        return cls(*np.broadcast_arrays(thickness, *weights, head, strength[0], 0.0, strength[1], -1))

    def under(self, *covers: "Beds") -> "Beds":
        return Beds(*(np.concatenate(field, axis=-1) for field in zip(self, *covers, strict=True)))

    def tops(self, base: Numbers) -> Array:
        return base + self.thickness.cumsum(axis=-1)

    def wet_share(self, base: Numbers) -> Array:
        return 1 - np.clip((self.tops(base) - self.head) / np.maximum(self.thickness, 1e-12), 0, 1)

    def cut_at_heads(self, base: Numbers) -> "Beds":
        """Each bed as two: the part below its head, and the part above."""
        wet = self.wet_share(base)
        below, above = (
            self._replace(
                thickness=share * self.thickness,
                unit_weight=weight,
                dry_weight=weight,
                cohesion=self.cohesion + side * (1 - share) * self.cohesion_rise / 2,
                cohesion_rise=share * self.cohesion_rise,
            )
            for share, weight, side in ((wet, self.unit_weight, -1), (1 - wet, self.dry_weight, 1))
        )
        return Beds(
            *(np.stack(pair, axis=-1).reshape(*wet.shape[:-1], -1) for pair in zip(below, above, strict=True))
        )


def rises(values: Array, thickness: Array, group: Array) -> Array:
    """The rise across each bed of a value that is known at its middle, and is smooth within a group.

    Each bed takes the gentler of its two nearest gradients. So a straight line is exact, a step stays a step,
    and nothing that is positive falls below zero.
    """
    is_joined = (group[..., 1:] == group[..., :-1]) & (thickness[..., 1:] > 0) & (thickness[..., :-1] > 0)
    gradients = np.diff(values) / np.where(is_joined, (thickness[..., 1:] + thickness[..., :-1]) / 2, np.nan)
    padded = np.pad(gradients, [*[(0, 0)] * (values.ndim - 1), (2, 2)], constant_values=np.nan)
    lower, below, above, higher = (padded[..., first : first + values.shape[-1]] for first in range(4))
    one = np.where(np.isnan(below), above, below)
    other = np.where(np.isnan(below), higher, np.where(np.isnan(above), lower, above))
    gentler = np.maximum(np.fmin(one, other), 0) + np.minimum(np.fmax(one, other), 0)
    return np.clip(np.where(np.isnan(one), 0.0, gentler) * thickness, -2 * np.abs(values), 2 * np.abs(values))


def levels(readings: Array) -> Array:
    """Water levels as a column, with none infinite."""
    return np.clip(readings, -FAR, FAR)[:, None]


def soil_beds(solution: Solution, quickly: bool = False) -> Beds:
    """A bed for each cell, with a row for each variant at each of the solution's profiled times.

    Loaded `quickly`, a soil that has a friction angle but drains slowly has only what its present stress
    gives it.
    """
    times, project, snapshots, readings = solution.profiled
    slices, thickness, stratum = snapshots.slices, snapshots.thickness(), snapshots.slices["stratum"]
    variant, water = np.arange(len(slices))[:, None] // len(times), water_weight(project)
    buoyant, drained, own_head = (
        solution.columns.strata[name][variant, stratum]
        for name in ("buoyant_weight", "drained_weight", "own_head")
    )
    solids = 1 / (1 + slices["void_ratio"])
    unit_weight = buoyant * solids + water * (1 - (1 - slices["saturation"]) * (1 - solids))
    middle = project.base_level + thickness.cumsum(axis=1) - thickness / 2
    table, excess = levels(readings["water_table"]), slices["pressure"] + slices["rest_pressure"]
    pressure_head = np.maximum(table - middle, 0.0) + excess / water
    lower_head = np.minimum(np.where(np.isnan(own_head), table, own_head), middle)
    cohesion, angle = undrained_strengths(project, snapshots)[1], np.zeros(slices.shape)
    for index, source in enumerate(snapshots.sources):
        if not (strength := _drained_strength(project, source)):
            continue
        if quickly and source.soil and not project.soils[source.soil].is_permeable:
            radians = np.radians(strength[1])
            strength = strength[0] * np.cos(radians) + slices["stress"].clip(0) * np.sin(radians), 0.0
        for field, value in zip((cohesion, angle), strength, strict=True):
            np.copyto(field, value, where=stratum == index)
    cohesion = np.nan_to_num(cohesion)
    return Beds(
        thickness,
        unit_weight,
        unit_weight - drained * solids,
        np.where(pressure_head > 1e-6, middle + pressure_head, lower_head),
        cohesion,
        rises(cohesion, thickness, 2 * stratum + (slices["saturation"] < 1)),
        angle,
        stratum,
    )


def water_weight(project: Project) -> Numbers:
    return project.analysis.water_unit_weight * project.analysis.gravity


def _drained_strength(project: Project, source: Source) -> Shear | None:
    if source.soil:
        soil = project.soils[source.soil]
        return (given(soil.cohesion, 0.0), given(soil.friction_angle, 0.0)) if soil.is_frictional else None
    start = project.fills[source.number].start
    buried = [load.shear_strength() for load in project.loads if load.is_plain and np.any(load.start < start)]
    return reduce(_weaker, [strength for strength in buried if strength] or [(0.0, 0.0)])


def _weaker(one: Shear, other: Shear) -> Shear:
    """Blankets that one fill buries are one stratum, as weak as the weakest."""
    first, second = (cohesion + _USUAL_STRESS * np.tan(np.radians(angle)) for cohesion, angle in (one, other))
    return np.where(first < second, one[0], other[0]), np.where(first < second, one[1], other[1])


def with_loads(solution: Solution, soil: Beds, loads: Sequence[int]) -> Beds:
    """The soil and those loads in the order of their placing, so that a later fill lies over a dike."""
    base, beds = solution.profiled.project.base_level, soil
    laid = np.take_along_axis(_days_laid(solution), soil.stratum.astype(int), axis=1)
    for day, cover in _load_beds(solution, loads):
        foot = base + (beds.thickness * (laid <= day)).sum(axis=1, keepdims=True)
        # The column was solved without the load in it, so what the load lifts keeps its pore pressure.
        beds = beds._replace(head=beds.head + cover.thickness * (laid > day)).under(cover.cut_at_heads(foot))
        laid = np.hstack([laid, day + np.zeros((len(laid), 2))])
    if (laid[:, 1:] >= laid[:, :-1]).all():
        return beds
    order = np.argsort(laid, axis=1, kind="stable")
    return Beds(*(np.take_along_axis(field, order, axis=1) for field in beds))


def _days_laid(solution: Solution) -> Array:
    """By row and stratum. A buried blanket goes with the stratum that it lies on."""
    _, project, snapshots, readings = solution.profiled
    days = np.full((len(readings), len(snapshots.sources)), -np.inf)
    for index, (table, number, soil, _) in enumerate(snapshots.sources):
        if table == "fills" and soil:
            days[:, [index]] = project.fills[number].start
    return np.maximum.accumulate(days, axis=1)


def _load_beds(solution: Solution, loads: Sequence[int]) -> Iterator[tuple[Numbers, Beds]]:
    """Each load's first day, and what lies of it on each row's column, from the lowest up."""
    _, project, snapshots, readings = solution.profiled
    is_buried = np.array([not source.soil for source in snapshots.sources])[snapshots.slices["stratum"]]
    buried = (snapshots.thickness() * is_buried).sum(axis=1, keepdims=True)
    stack = [project.loads[index] for index in loads]
    sizes: list[Array] = []
    for load in stack:
        size = drawn(thickness_at, load, project, snapshots.times)
        for place in reversed(range(len(sizes))):  # what is taken off comes from the top
            taken = np.clip(-size, 0, sizes[place])
            sizes[place], size = sizes[place] - taken, size + taken
        sizes.append(np.maximum(size, 0.0))
    for load, size in zip(stack, sizes, strict=True):
        if load.is_plain and load.until is None:
            size, buried = np.maximum(size - buried, 0.0), np.maximum(buried - size, 0.0)
        if strength := load.shear_strength():
            wet, gravity = given(load.unit_weight, 0.0), project.analysis.gravity
            weights = wet * gravity, given(load.unit_weight_above_water, wet) * gravity
            bed = Beds.uniform(size, weights, levels(readings["water_table"]), strength)
            yield -np.inf if load.initial else load.start, bed


def drawn(
    size_at: Callable[[Load, Numbers, Numbers], Numbers], load: Load, project: Project, times: Array
) -> Array:
    """A load's thickness or pressure on each row's column, at that row's time."""
    x, y, times = project.analysis.x, project.analysis.y, times[:, None]
    if load.is_wide or one_row(load, 0) is load:
        size = size_at(load, x, y)
    else:
        size = np.array(
            [[size_at(one_row(load, row), at_row(x, row), at_row(y, row))] for row in range(len(times))]
        )
    return size * progress(load.start, load.duration, times) * (times < given(load.until, np.inf))
