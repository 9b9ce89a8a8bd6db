"""What acts on the column at a time: its own weight, loads, suction and water levels."""

import math

from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.inputs import Ramp, Stratum
from mudline.consolidation.kernel.state import Cell, Column, State

_SLIVER = 1e-6  # of a cell: less than this is not yet part of the column


@inlined
def progress(change: Ramp | Stratum, state: State, elapsed: float) -> float:
    """How much of a ramp or fill is in place. A sudden one counts from its own event on."""
    if state.origin >= change.start + change.duration:
        return 1.0
    if state.origin < change.start:
        return 0.0
    return min((state.origin - change.start + elapsed) / change.duration, 1.0)


@compiled
def set_actions(column: Column, elapsed: float) -> None:
    state = column.state
    state.load = state.blanket = state.surface_suction = state.drain_suction = 0.0
    state.water_level = column.case.water_level
    for ramp in column.ramps:
        share = progress(ramp, state, elapsed)
        state.load += share * ramp.pressure
        state.blanket += share * ramp.blanket
        state.surface_suction += share * ramp.surface_suction
        state.drain_suction += share * ramp.drain_suction
        state.water_level += share * ramp.water_rise
    if state.full < state.laid:
        state.surface_suction = 0.0
    state.placed_thickness = state.earlier_thickness
    if state.placed > column.case.layers:
        fill = column.strata[state.placed - 1]
        state.placed_thickness += progress(fill, state, elapsed) * fill.thickness


@compiled
def is_changing(column: Column) -> bool:
    """Whether any weight or boundary pressure changes before the next event."""
    case, state = column.case, column.state
    for ramp in column.ramps:
        if ramp.start <= state.origin < ramp.start + ramp.duration:
            return True
    varies_with_depth = state.drains_installed and (case.well_resistance > 0 or case.vacuum_loss > 0)
    return state.full < state.laid or case.follows_surface or varies_with_depth


@inlined
def pumped_solids(column: Column, elapsed: float) -> float:
    """The solids of the latest fill that are in place."""
    fill = column.strata[column.state.placed - 1]
    return progress(fill, column.state, elapsed) * fill.thickness / (1 + fill.loosest)


@compiled
def grow(column: Column, elapsed: float) -> None:
    """Size the cells of a fill that is being pumped."""
    state, cells = column.state, column.cells
    if state.full == state.laid:
        return
    solids = pumped_solids(column, elapsed)
    state.count = state.full
    for cell in cells[state.full : state.laid]:
        cell.solids = min(solids - cell.solids_below, cell.full_solids)
        if cell.solids < _SLIVER * cell.full_solids:
            cell.solids = cell.trial = 0.0
        else:
            state.count += 1
    state.wet = state.count


@inlined
def thickness_of(cell: Cell) -> float:
    return cell.solids * (1 + cell.first_void_ratio) - cell.trial


@compiled
def column_thickness(column: Column) -> float:
    thickness = 0.0
    for cell in column.cells[: column.state.count]:
        thickness += thickness_of(cell)
    return thickness


@compiled
def weigh(column: Column, thickness: float) -> None:
    """Set every total stress and boundary pressure, for a column that stands `thickness` high."""
    case, state = column.case, column.state
    water = case.water_weight * case.gravity
    surface = case.base_level + thickness
    emerged = max(surface + state.blanket - state.water_level, 0.0)
    if case.perched:
        emerged = min(emerged, state.blanket + state.crust)
    on_fill, on_ground = max(state.load, 0.0), state.load + case.initial_load
    pumped = state.placed - 1 if state.full < state.laid else -1
    weight, depth = 0.0, state.blanket
    for index in range(state.count - 1, -1, -1):
        cell = column.cells[index]
        own = water * cell.solids * (column.strata[cell.stratum].specific_gravity - 1)
        cell.total = weight + (on_ground if cell.stratum < case.layers else on_fill)
        bare = cell.stratum == pumped
        if bare:
            cell.total = weight
        if emerged > 0:
            height = thickness_of(cell)
            own -= water * (1 - cell.saturation) * (height - cell.solids)
            cell.total += water * max(min(depth + height / 2, emerged) - bare * state.blanket, 0.0)
            depth += height
        cell.total += own / 2
        weight += own
    level = max(state.water_level, surface - state.crust) if case.perched else state.water_level
    state.base_pressure = water * _head_above(case.base_head, level, case.base_level)
    if state.drains_installed:
        _weigh_drains(column, level)


@inlined
def _head_above(head: float, level: float, elevation: float) -> float:
    """Pressure head at an elevation under `head`, in excess of that under `level`. NaN is the level."""
    return 0.0 if math.isnan(head) else max(head, elevation) - max(level, elevation)


@compiled
def _weigh_drains(column: Column, level: float) -> None:
    case, state = column.case, column.state
    cells = column.cells[: state.wet]
    length = 0.0
    for cell in cells:
        length += cell.drained_share * thickness_of(cell)
    # A drain that reaches a drained base discharges at both ends.
    outlets = 2 if case.base_resistance == 0 and column.cells[0].drained_share == 1 else 1
    depth, elevation = length, case.base_level
    for cell in cells:
        height = thickness_of(cell)
        along = max(depth - cell.drained_share * height / 2, 0.0)
        cell.well = case.well_resistance * along * (2 * length / outlets - along)
        suction = state.drain_suction * (1 - case.vacuum_loss * along / max(length, 1e-30))
        head = _head_above(case.drain_head, level, elevation + height / 2)
        cell.drain_pressure = case.water_weight * case.gravity * head - suction
        depth, elevation = depth - cell.drained_share * height, elevation + height


@compiled
def install_drains(column: Column) -> None:
    """From here on the drains' tips move with the soil, and the drains reach up through any later fill."""
    left = column.case.drain_depth
    for index in range(column.state.count - 1, -1, -1):
        cell = column.cells[index]
        cell.drained_share = min(max(left / thickness_of(cell) + 1e-9, 0.0), 1.0)
        left -= thickness_of(cell)
    column.state.drains_installed = True
