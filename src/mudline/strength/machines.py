"""Whether the ground carries each machine, and from when."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mudline.common.arrays import Array, given
from mudline.common.messages import Level, Notice
from mudline.consolidation.solution import Solution
from mudline.project.embankments import stacking_order
from mudline.project.safety import Machine
from mudline.strength.beds import FAR, Beds, levels, soil_beds, water_weight, with_loads
from mudline.strength.undrained import overstated_gains

_DEEPEST_WADING = 0.5  # m
_PLATFORM_WIDTH = 10.0  # m


@dataclass(frozen=True, eq=False)
class MachineSafety:
    """One of the project's machines, on level ground at the top of the column.

    >>> import mudline
    >>> machines = [mudline.Machine(name="Dozer", pressure=25, width=0.9)]
    >>> result = mudline.run(mudline.loads(mudline.example_text("index-tests"), {"machines": machines}))
    >>> result.machines[0].name, len(result.machines[0].safety) == len(result.time)
    ('Dozer', True)
    """

    name: str
    safety: Array
    """At each of the result's times: the pressure at which the ground fails, over the machine's."""
    required: float
    time_to_carry: float | None
    """The day from which it has the required factor until the forecast ends; None if it has not then."""


def machines_of(solution: Solution) -> tuple[MachineSafety, ...]:
    """Of a single run."""
    found = []
    for index, machine in enumerate(solution.base.machines):
        safety = safety_of(solution, index)
        (day,) = time_to_carry(solution, index, safety).tolist()
        at_times = np.interp(solution.times, solution.profiled.times, safety[0])
        found.append(
            MachineSafety(name_of(machine, index), at_times, machine.safety, None if np.isnan(day) else day)
        )
    return tuple(found)


def name_of(machine: Machine, index: int) -> str:
    return machine.name or f"Machine {index + 1}"


def safety_of(solution: Solution, index: int) -> Array:
    """By variant and profiled time: the lesser factor of one track and of the whole machine."""
    from mudline.strength.bearing import bearing_capacity

    machine = solution.profiled.project.machines[index]
    ground, length, spacing = _ground(solution, machine), given(machine.length, np.inf), machine.track_spacing
    capacity = bearing_capacity(ground, machine.width, length)[:, None]
    if np.any(spacing):
        overall = spacing + machine.width
        together = bearing_capacity(ground, overall, length)[:, None] * overall / (2 * machine.width)
        capacity = np.where(spacing > 0, np.minimum(capacity, together), capacity)
    return (capacity / machine.pressure).reshape(solution.count, -1)


def time_to_carry(solution: Solution, index: int, safety: Array) -> Array:
    """For each variant; NaN if it is not carried in the end."""
    times, rows = solution.profiled.times, np.arange(solution.count)
    spare = safety - solution.project.machines[index].safety
    last_short = len(times) - 1 - (spare[:, ::-1] < 0).argmax(axis=1)
    after = np.minimum(last_short + 1, len(times) - 1)
    share = spare[rows, last_short] / np.minimum(spare[rows, last_short] - spare[rows, after], -1e-300)
    crossing = times[last_short] + share.clip(0, 1) * (times[after] - times[last_short])
    return np.where(spare[:, -1] < 0, np.nan, np.where((spare < 0).any(axis=1), crossing, times[0]))


def _ground(solution: Solution, machine: Machine | None) -> Array:
    """What a machine stands on, as the check on bearing takes it."""
    _, project, _, readings = solution.profiled
    beds = with_loads(solution, soil_beds(solution, quickly=True), stacking_order(solution.variant(0)))
    if machine and (platform := machine.platform):
        table, strength = levels(readings["water_table"]), (0.0, platform.friction_angle)
        head = table if project.water else np.full_like(table, -FAR)
        beds = beds.under(Beds.uniform(platform.thickness, (platform.unit_weight,) * 2, head, strength))
    at_top = at_base = np.zeros_like(beds.thickness)
    if beds.friction_angle.any():
        beds = beds.cut_at_heads(project.base_level)
        tops, weights = beds.tops(project.base_level), beds.unit_weight * beds.thickness
        water = water_weight(project)
        # Free water weighs on the surface. With no water given, a platform is dry.
        ponded = water * np.maximum(levels(readings["water_level"]) - tops[:, -1:], 0.0) * (beds.head > -FAR)
        above = ponded + weights.sum(axis=1, keepdims=True) - weights.cumsum(axis=1)
        at_top = above - water * np.maximum(beds.head - tops, 0.0)
        at_base = above + weights - water * np.maximum(beds.head - tops + beds.thickness, 0.0)
    strengths = beds.cohesion + beds.cohesion_rise / 2, beds.cohesion - beds.cohesion_rise / 2
    columns = beds.thickness, *strengths, at_top, at_base, np.radians(beds.friction_angle)
    return np.stack(columns, axis=-1)[:, ::-1].clip(0)


def machine_doubts(solution: Solution, machines: tuple[MachineSafety, ...]) -> Iterator[Notice]:
    """What the factor leaves out, on the day from which each machine is carried."""
    if machines:
        yield from overstated_gains(solution.project, solution.profiled.snapshots)
    for machine, found in zip(solution.base.machines, machines, strict=True):
        if found.time_to_carry is None:
            continue
        times, project, _, readings = solution.profiled
        row, platform = min(int(times.searchsorted(found.time_to_carry)), len(times) - 1), machine.platform
        now, raised = readings[row], platform.thickness if platform else 0.0
        depth = now["water_level"] - (
            project.base_level + now["placed"] - now["settlement"] + now["blanket"] + raised
        )
        if project.water and depth > _DEEPEST_WADING:
            text = f'"{found.name}" would stand in {depth:.1f} m of water on day {times[row]:.0f}.'
            yield Notice("under-water", f"{text} Its factor says only that the soil would carry it.")
        if platform and platform.unit_weight * raised > _edge_capacity(solution, row):
            yield Notice(
                "platform-sinks",
                f'The platform under "{found.name}" weighs more than the soil carries at its edge, on day '
                f"{times[row]:.0f}. It may sink as it is laid. Check it as a section, with `stability`.",
                level=Level.SERIOUS,
            )


def _edge_capacity(solution: Solution, row: int) -> float:
    from mudline.strength.bearing import bearing_capacity

    return float(bearing_capacity(_ground(solution, None)[[row]], _PLATFORM_WIDTH)[0])
