"""What acts on the column as time goes on: ramps, loads with a shape, and the next event."""

import math

from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.curves import look_up
from mudline.consolidation.kernel.inputs import Ramp, Shape
from mudline.consolidation.kernel.state import Cell, Column

SAME_TIME = 1e-12  # "12 months" is the instant of a lift at "1 year", whatever the rounding


@compiled
def progress(start: float, duration: float, time: float) -> tuple[float, float]:
    """How much of a change is in place from `time` on, and how much more comes in a day."""
    if time >= start + duration:
        return 1.0, 0.0
    if time < start:
        return 0.0, 0.0
    return (time - start) / duration, 1 / duration


@compiled
def next_event(column: Column, time: float) -> float:
    """The first moment after `time` at which something starts or stops; inf if there is none."""
    first = sooner(math.inf, column.case.duration, 0.0, time)
    for stratum in column.strata:
        first = sooner(sooner(first, stratum.start, stratum.duration, time), stratum.dries_from, 0.0, time)
    for ramp in column.ramps:
        first = sooner(first, ramp.start, ramp.duration, time)
    for shape in column.shapes:
        first = sooner(first, shape.start, shape.duration, time)
    for drains in column.drains:
        first = sooner(sooner(first, drains.start, 0.0, time), drains.end, 0.0, time)
    # A segment is cut at an event, and rounding must not put a stage of no length on either side of it.
    state = column.state
    is_apart = time < state.grown_at * (1 - SAME_TIME) and state.grown_at < first * (1 - SAME_TIME)
    return state.grown_at if state.full < state.laid and is_apart else first


@compiled
def sooner(first: float, start: float, duration: float, time: float) -> float:
    coming = start if start > time else start + duration
    return min(first, coming) if coming > time else first


@inlined
def comes_off_now(change: Ramp | Shape, suction: float, time: float) -> bool:
    return change.start == time and change.duration == 0 and min(change.pressure, suction) < 0


@compiled
def is_unloaded_now(column: Column) -> bool:
    time, unloaded = column.state.origin, False
    for ramp in column.ramps:
        unloaded |= comes_off_now(ramp, min(ramp.surface_suction, ramp.drain_suction), time)
    for shape in column.shapes:
        unloaded |= comes_off_now(shape, 0.0, time)
    return unloaded


@compiled
def set_ramps(column: Column) -> None:
    """Sum the ramps at this event, and their rates. A load that comes off at this instant may be left on."""
    state = column.state
    time, moving = state.origin, 0.0 if state.frozen else 1.0
    _add_ramp(state.acting, state.acting, -1.0)
    _add_ramp(state.rates, state.rates, -1.0)
    state.ramping = False
    for index in range(len(column.strata)):
        now, stratum = column.strata_now[index], column.strata[index]
        now.top_head, now.base_head = stratum.top_head, stratum.base_head
        now.top_head_rate = now.base_head_rate = 0.0
    for ramp in column.ramps:
        share, rate = progress(ramp.start, ramp.duration, time)
        if state.keeps_load and comes_off_now(ramp, min(ramp.surface_suction, ramp.drain_suction), time):
            share = 0.0
        rate *= moving
        _add_ramp(state.acting, ramp, share)
        _add_ramp(state.rates, ramp, rate)
        state.ramping |= rate > 0
        if ramp.stratum >= 0:
            now = column.strata_now[ramp.stratum]
            now.top_head += share * ramp.top_head
            now.base_head += share * ramp.base_head
            now.top_head_rate += rate * ramp.top_head
            now.base_head_rate += rate * ramp.base_head
    for index in range(len(column.shapes)):
        shape, placed = column.shapes[index], column.shapes_now[index]
        share, rate = progress(shape.start, shape.duration, time)
        if state.keeps_load and comes_off_now(shape, 0.0, time):
            share = 0.0
        placed.progress, placed.rate = share, rate * moving
        state.ramping |= placed.rate > 0
    if state.placed > column.case.layers:
        fill = column.strata[state.placed - 1]
        state.pumped_share, rate = progress(fill.start, fill.duration, time)
        state.pumping_rate = rate * moving
        state.ramping |= state.pumping_rate > 0


@compiled
def _add_ramp(sums: Ramp, ramp: Ramp, share: float) -> None:
    sums.pressure += share * ramp.pressure  # type: ignore[misc]
    sums.blanket += share * ramp.blanket  # type: ignore[misc]
    sums.drained_weight += share * ramp.drained_weight  # type: ignore[misc]
    sums.surface_suction += share * ramp.surface_suction  # type: ignore[misc]
    sums.drain_suction += share * ramp.drain_suction  # type: ignore[misc]
    sums.water_rise += share * ramp.water_rise  # type: ignore[misc]


@inlined
def excess_head(head: float, water_table: float, elevation: float) -> float:
    """Pressure head at an elevation under `head`, less that under the water table."""
    return 0.0 if head == water_table else max(head, elevation) - max(water_table, elevation)


@inlined
def thickness_of(cell: Cell) -> float:
    return cell.solids * (1 + cell.first_void_ratio) - cell.trial_lost


@compiled
def spread_shapes(column: Column) -> None:
    """Give each cell its share of each load that starts now, at the depth that it now has."""
    state, cells = column.state, column.cells
    for index in range(len(column.shapes)):
        shape, placed = column.shapes[index], column.shapes_now[index]
        time = shape.start if math.isnan(shape.spread_at) else shape.spread_at
        if time > state.origin or (placed.strata > 0 and state.origin >= 0):
            continue
        placed.strata, placed.pressure, placed.pressure_per_rise = max(state.placed, 1), 0.0, 0.0
        surface = column.case.base_level
        for cell in cells[: state.count]:
            surface += thickness_of(cell)
        depth = 0.0 if math.isnan(shape.base_level) else shape.base_level - surface
        for at in range(state.count - 1, -1, -1):
            height = thickness_of(cells[at])
            below = min(max(depth + height, 0.0), height)  # of the cell, under the load's base
            share = look_up(column.curves[shape.spread], column.pieces, depth + height - below / 2)[0]
            column.shares[index, at] = share * below / height
            depth += height


@compiled
def weigh_shape(
    column: Column, index: int, elapsed: float, surface: float, level: float
) -> tuple[float, float]:
    """A shape's pressure, and what it gains for each metre that it rises. A later fill does not lift it."""
    shape, placed = column.shapes[index], column.shapes_now[index]
    share, at = placed.progress + placed.rate * elapsed, column.state.count - 1
    while share > 0 and at >= 0 and column.cells[at].stratum >= placed.strata:
        cell = column.cells[at]
        surface -= thickness_of(cell) + (0.0 if column.case.submerging else cell.trial_lost)
        at -= 1
    bottom = surface + shape.grows_from + share * (shape.bottom - shape.grows_from)
    height = share * (shape.top - shape.bottom)
    under = min(max((level - bottom) / (height + 1e-300), 0.0), 1.0)
    per_rise = share * shape.buoyancy / height if 0 < under < 1 and height > 0 else 0.0
    return share * (shape.pressure - under * shape.buoyancy), per_rise


@compiled
def press_shapes(column: Column, elapsed: float, surface: float, level: float) -> bool:
    """Bring each cell's load from the shapes up to date. Gives whether any is partly under water."""
    cells, is_awash = column.cells[: column.state.count], False
    for index in range(len(column.shapes)):
        placed = column.shapes_now[index]
        pressure, per_rise = weigh_shape(column, index, elapsed, surface, level)
        more, more_per_rise = pressure - placed.pressure, per_rise - placed.pressure_per_rise
        if more != 0 or more_per_rise != 0:
            for at in range(len(cells)):
                cells[at].shaped_load += more * column.shares[index, at]
                cells[at].shaped_load_per_rise += more_per_rise * column.shares[index, at]
        placed.pressure, placed.pressure_per_rise = pressure, per_rise
        is_awash |= per_rise != 0
    return is_awash
