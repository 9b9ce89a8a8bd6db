"""A `.sli` file's loads and drains as a project's."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from mudline.common.arrays import Array
from mudline.common.geometry import crossings
from mudline.common.messages import Level
from mudline.exchange.dsettlement.draft import Draft, Table, above_zero, points_of, tidy, weights
from mudline.exchange.dsettlement.geometry import ROUNDING, Line
from mudline.exchange.dsettlement.reader import (
    CIRCLE,
    COLUMNS,
    RECTANGLE,
    TRAPEZIUM,
    UNIFORM,
    Drains,
    Embankment,
    OtherLoad,
)
from mudline.project.works import CELL_PER_SPACING

_TRIANGULAR, _UNDETERMINED = 0, 2
_HAIR = 1e-5  # m


def loads_of(draft: Draft) -> list[Table]:
    sli, loads = draft.sli, list[Table]()
    ground, placed = sli.geometry.layers[0].top, list[tuple[Embankment, Line]]()
    for embankment in sli.embankments:
        lying = [thickness for one, thickness in placed if one.until is None or one.until > embankment.time]
        x, base, rise = _above_surface(embankment.outline, ground, lying)
        load, thickness = _embankment(draft, embankment, f"loads.{len(loads)}", x, base, rise)
        placed.append((embankment, Line(x, thickness)))
        if load:
            draft.lines[f"loads.{len(loads)}"] = embankment.line
            loads.append(load)
    for other in sli.other_loads:
        for load in _other_load(draft, other, ground):
            draft.lines[f"loads.{len(loads)}"] = other.line
            loads.append({"name": other.name} | _timing(draft, other.time) | load)
    if extra := sli.options.superelevation:
        timing = {"start": max(draft.days(extra.time), 0.0), "design_time": draft.days(sli.options.duration)}
        draft.lines[f"loads.{len(loads)}"] = sli.options.line
        loads.append(
            {"name": extra.name, "top_up": True} | timing | weights(extra.dry_weight, extra.wet_weight)
        )
    return loads


def _timing(draft: Draft, time: float, until: float | None = None) -> Table:
    start = {"initial": True} if time < 0 else {"start": draft.days(time)}
    return start | ({} if until is None else {"until": draft.days(until)})


def _above_surface(outline: Line, ground: Line, lying: list[Line]) -> tuple[Array, Array, Array]:
    """Across an outline: x, the surface before it, and how far it stands above that."""
    x = np.unique(np.concatenate([line.x for line in (outline, ground, *lying)]))
    x = x[(x >= outline.x[0]) & (x <= outline.x[-1])]
    base = ground.at(x) + sum(line.at(x) for line in lying)
    rise = outline.at(x) - base
    finer = np.unique([x[0] - _HAIR, *x, *crossings(x, rise, [0.0]), x[-1] + _HAIR])
    return finer, np.interp(finer, x, base), np.interp(finer, x, rise, left=0.0, right=0.0)


def _embankment(
    draft: Draft, load: Embankment, path: str, x: Array, base: Array, rise: Array
) -> tuple[Table, Array]:
    """With positive weights it fills up to its outline, and with negative ones it digs down to it."""
    sign = -1 if min(load.dry_weight, load.wet_weight) < 0 else 1
    thickness = sign * np.maximum(sign * rise, 0.0)
    if np.diff(x) @ np.abs(rise - thickness)[1:] > ROUNDING * np.ptp(x):
        place = "below the surface before it, and its weight is positive"
        place = place if sign > 0 else "above the surface before it, and its weight is negative"
        draft.note(f'Part of the load "{load.name}" lies {place}. That part is left out.', Level.SERIOUS)
    is_there = np.convolve(np.abs(thickness) > _HAIR, np.ones(3))[1:-1] > 0
    if not is_there.any() or not (load.dry_weight or load.wet_weight):
        draft.note(f'The load "{load.name}" has no thickness or no weight, and is left out.')
        return {}, thickness
    first, last = np.flatnonzero(is_there)[[0, -1]]
    table = {"name": load.name} | _timing(draft, load.time, load.until)
    table |= weights(sign * load.dry_weight, sign * load.wet_weight)
    table["section"] = points_of(x[first : last + 1], thickness[first : last + 1])
    # Each lift spreads from its own base. A vertical face's foot is no part of that.
    inside = np.clip(x[first : last + 1], x[first] + 10 * _HAIR, x[last] - 10 * _HAIR)
    own = np.interp(inside, x, base + np.minimum(thickness, 0.0))
    if sign < 0 or np.abs(own - draft.sli.geometry.layers[0].top.at(inside)).max() > ROUNDING:
        inside, kept = np.unique(inside, return_index=True)
        table["base_level"] = draft.varying(f"{path}.base_level", inside, own[kept])
    return table, thickness


def _other_load(draft: Draft, load: OtherLoad, ground: Line) -> Iterator[Table]:
    """These are pressures, so they keep their weight under water."""
    if load.kind == UNIFORM:
        weight, height, level = load.numbers
        yield {"pressure": tidy(weight * height)} | (
            {"base_level": level} if level < ground.level.max() - _HAIR else {}
        )
        return
    if load.kind == TRAPEZIUM:
        weight, height, *widths, left, level = load.numbers
        edges, pressure = left + np.cumsum([0.0, *widths]), tidy(weight * height)
        points = [[tidy(x), size] for x, size in zip(edges, (0, pressure, pressure, 0), strict=True)]
        shapes: list[Table] = [{"section_pressure": points}]
    else:
        level, shapes = _in_plan(load)
        if draft.sli.options.is_boussinesq:
            draft.note(
                f'The load "{load.name}" spreads by Buisman\'s method: D-Settlement does so for circles '
                "and rectangles, whichever is chosen.",
                Level.NOTE,
            )
            shapes = [shape | {"stress_spread": "buisman"} for shape in shapes]
    is_on_ground = np.abs(ground.level - level).max() < _HAIR
    yield from (shape | ({} if is_on_ground else {"base_level": level}) for shape in shapes)


def _in_plan(load: OtherLoad) -> tuple[float, list[Table]]:
    """The level of a circle, a rectangle or a tank, and its parts."""

    def bowed(pressure: float, alpha: float) -> Table:
        return {"pressure": pressure} | ({} if alpha == 1 else {"centre_ratio": alpha})

    if load.kind == CIRCLE:
        pressure, alpha, x, level, y, radius = load.numbers
        return level, [bowed(pressure, alpha) | {"circle": [x, y, radius]}]
    if load.kind == RECTANGLE:
        pressure, alpha, x, level, y, width, length = load.numbers
        box = [tidy(one) for one in (x - width / 2, y - length / 2, x + width / 2, y + length / 2)]
        return level, [bowed(pressure, alpha) | {"rectangle": box}]
    wall, contents, alpha, x, level, y, radius, thickness = load.numbers
    ring = [
        {"pressure": wall, "circle": [x, y, tidy(radius + thickness)]},
        {"pressure": -wall, "circle": [x, y, radius]},
    ]
    return level, [bowed(contents, alpha) | {"circle": [x, y, radius]}, *(ring if wall and thickness else [])]


def drains_and_vacuum(draft: Draft, drains: Drains) -> tuple[list[Table], list[Table]]:
    """Each new water level in the drains is an installation of its own, which takes over from the last."""
    size = (
        {"diameter": drains.diameter}
        if drains.kind == COLUMNS
        else {"width": drains.width, "thickness": above_zero(drains.thickness)}
    )
    grid = {"spacing": drains.spacing, "pattern": "triangular" if drains.grid == _TRIANGULAR else "square"}
    if drains.grid == _UNDETERMINED:
        grid["spacing"] = tidy(drains.spacing / CELL_PER_SPACING["square"])
        draft.note(
            f"The drains' grid is undetermined, so each drains a cell {drains.spacing:g} m across.",
            Level.NOTE,
        )
    extent = {"strip": [drains.left, drains.right]} if draft.sli.model.is_2d else {}
    end = draft.sli.options.duration
    # Of the rows up to day 0, the last one holds.
    rows = {max(time, 0.0): (suction, level) for time, suction, level in drains.schedule if time < end}
    installations = [
        grid | size | extent | {"tip_level": drains.tip, "water_level": level} | period
        for level, period in _periods(draft, [(time, level) for time, (_, level) in rows.items()])
    ]
    vacuum = [
        {"suction": suction, "at": "drains"} | extent | period
        for suction, period in _periods(draft, [(time, suction) for time, (suction, _) in rows.items()])
        if suction
    ]
    draft.lines |= {"drains": drains.line, "vacuum": drains.line}
    return installations, vacuum


def _periods(draft: Draft, steps: list[tuple[float, float]]) -> Iterator[tuple[float, Table]]:
    changes = [next(same) for _, same in groupby(steps, key=lambda step: step[1])]
    for (time, value), until in zip(changes, [*(time for time, _ in changes[1:]), None], strict=False):
        yield value, _timing(draft, time, until)
