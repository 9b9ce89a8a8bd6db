"""Evaporation from the surface, settled month by month in PSDDF's two stages."""

import math

from mudline.common.arrays import Array
from mudline.consolidation.kernel.compiling import compiled
from mudline.consolidation.kernel.curves import look_up
from mudline.consolidation.kernel.forces import column_thickness, thickness_of
from mudline.consolidation.kernel.material import preconsolidate_to
from mudline.consolidation.kernel.state import Cell, Column

_FULL_GROWN = 1 - 1e-4  # of the greatest crust, which is only ever approached
_NOTHING = 1e-9


@compiled
def is_covered(column: Column) -> bool:
    """Whether fill is being pumped, or a load or a vacuum's membrane lies on the surface."""
    state = column.state
    return state.full < state.laid or max(state.load, state.blanket, state.surface_suction) > _NOTHING


@compiled
def can_dry(column: Column) -> bool:
    case, state = column.case, column.state
    if state.placed == 0 or state.crust >= _FULL_GROWN * case.max_crust:
        return False
    return column.strata[state.placed - 1].dries_from <= state.origin < case.duration


@compiled
def month_of(column: Column) -> int:
    return math.floor((column.state.origin + column.case.month_offset) / column.case.month_length + _NOTHING)


@compiled
def dry(column: Column, months: Array, days: float, surfaced: float) -> None:
    """Take what `days` of this month can evaporate, less the water that consolidation brought up."""
    case, state = column.case, column.state
    potential = months[month_of(column) % 12] * days / case.month_length
    demand = potential * (1 - state.crust / case.max_crust) - max(surfaced, 0.0)
    if demand > 0:
        left = _grow_crust(column, _shrink_saturated(column, demand))
        state.evaporated += demand - left


@compiled
def _freeboard(column: Column) -> float:
    """How far the wet mud stands above the outside water."""
    state = column.state
    return column.case.base_level + column_thickness(column) - state.crust - state.water_level


@compiled
def _shrink_saturated(column: Column, demand: float) -> float:
    """Stage one: to the saturation limit, down to where self-weight would do as much."""
    freeboard = _freeboard(column)
    for index in range(column.state.wet - 1, -1, -1):
        cell = column.cells[index]
        limit = column.strata[cell.stratum].saturation_limit
        if demand <= 0 or look_up(column.curves[cell.compression_law], column.pieces, cell.total)[0] < limit:
            break
        height = thickness_of(cell)
        exposed = min(max(freeboard / height, 0.0), 1.0)
        taken = min(exposed * (height - cell.solids * (1 + limit)), demand)
        if taken > 0:
            cell.volume = cell.trial = cell.volume + taken
            preconsolidate_to(column, cell, thickness_of(cell) / cell.solids - 1)
            demand -= taken
        freeboard -= height
    return demand


@compiled
def _grow_crust(column: Column, demand: float) -> float:
    """Stage two: to the desiccation limit, with air in the cracks. The crust stops consolidating."""
    case, state, cells = column.case, column.state, column.cells
    freeboard = _freeboard(column)
    while state.wet > 0 and state.count < len(cells):
        cell = cells[state.wet - 1]
        height = thickness_of(cell)
        dried = min(height, cell.solids * (1 + column.strata[cell.stratum].desiccation_limit))
        air = (1 - case.crust_saturation) * (dried - cell.solids)
        water = height - dried + air
        share = min(demand / max(water, 1e-300), (case.max_crust - state.crust) / dried, freeboard / height)
        if share < 1e-6:
            break
        if share < 1 - 1e-6:
            _split(column, share)
        else:
            share = 1.0
        state.wet -= 1
        crust = cells[state.wet]
        crust.volume = crust.trial = crust.volume + share * (height - dried)
        crust.saturation = case.crust_saturation
        state.crust, state.air = state.crust + share * dried, state.air + share * air
        demand, freeboard = demand - share * water, freeboard - share * height
        _merge_crust(column)
    return demand


@compiled
def _split(column: Column, share: float) -> None:
    """Make the upper `share` of the top wet cell a cell of its own."""
    state, cells = column.state, column.cells
    for index in range(state.count, state.wet - 1, -1):
        cells[index] = cells[index - 1]
    _scale(cells[state.wet - 1], 1 - share)
    _scale(cells[state.wet], share)
    state.wet += 1
    state.count = state.full = state.laid = state.count + 1


@compiled
def _scale(cell: Cell, factor: float) -> None:
    cell.solids = cell.full_solids = factor * cell.solids
    cell.volume = cell.trial = factor * cell.volume


@compiled
def _merge_crust(column: Column) -> None:
    """Join the newest crust to the cell above it, while that is a part of the same one."""
    state, cells = column.state, column.cells
    if state.wet + 1 == state.count:
        return
    new, old = cells[state.wet], cells[state.wet + 1]
    if new.stratum == old.stratum and new.solids_below == old.solids_below:
        new.solids = new.full_solids = new.solids + old.solids
        new.volume = new.trial = new.volume + old.volume
        state.count = state.full = state.laid = state.count - 1
        for index in range(state.wet + 1, state.count):
            cells[index] = cells[index + 1]


@compiled
def flood(column: Column) -> None:
    """A covered crust takes up water and rejoins the column, preconsolidated by its drying."""
    state = column.state
    for cell in column.cells[state.wet : state.count]:
        cell.saturation, cell.stress = 1.0, cell.total
        preconsolidate_to(column, cell, thickness_of(cell) / cell.solids - 1)
    column.drained.volume = column.drained.trial = column.drained.volume - state.air
    state.wet, state.crust, state.air = state.count, 0.0, 0.0
