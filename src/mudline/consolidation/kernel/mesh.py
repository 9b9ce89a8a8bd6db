"""Cutting strata into cells: ground at rest, and fresh fill."""

import math

from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.curves import look_up
from mudline.consolidation.kernel.forces import set_actions, weigh
from mudline.consolidation.kernel.inputs import Case
from mudline.consolidation.kernel.material import (
    LEAST_SWELLING_STRESS,
    creep_exponent,
    find_drag,
    preconsolidate,
    respond,
)
from mudline.consolidation.kernel.outputs import Records
from mudline.consolidation.kernel.state import Cell, Column

_SMOOTH_GRADING, _FILL_GRADING, _GROUND_GRADING = 1.25, 1.5, 1.8
_FIRM = 10.0  # kPa
_SKIN = 0.02  # of the cells


@inlined
def is_smooth(case: Case) -> bool:
    """One firm layer, loaded suddenly. It needs the fewest cells, and its error is the surest to estimate.

    Bare ground forms a skin, and a gradual load starts in a thin one.
    """
    is_primary = case.hydrostatic and not case.creeps
    return case.strata == case.layers == 1 and is_primary and case.sudden and case.initial_load >= _FIRM


@compiled
def _graded(position: float, toward_base: bool, power: float) -> float:
    """Spread 0 to 1 so that cells shrink toward the top and, unless nothing happens there, the base."""
    below = _crowded(position, power) if toward_base else position
    return below / (below + _crowded(1 - position, power))


@inlined
def _crowded(x: float, power: float) -> float:
    """A mild power in the bulk, which suits a travelling front, and x³ at a face, which suits a thin skin."""
    return x**3 * (x + _SKIN) ** (power - 3)


@compiled
def _lay(column: Column, count: int, solids: float) -> None:
    """Put the next stratum's cells on top of the column."""
    state = column.state
    stratum, below = column.strata[state.placed], 0.0
    power = _FILL_GRADING
    if state.placed < column.case.layers:
        power = _SMOOTH_GRADING if is_smooth(column.case) else _GROUND_GRADING
    toward_base = state.placed > 0 or column.case.layers == 0 or column.case.base_resistance < math.inf
    for index in range(count):
        cell, above = (
            column.cells[state.laid + index],
            solids * _graded((index + 1) / count, toward_base, power),
        )
        cell.stratum = state.placed
        cell.compression_law, cell.vertical_law = stratum.compression_law, stratum.vertical_law
        cell.solids = cell.full_solids = above - below
        cell.solids_below, below = below, above
        cell.first_void_ratio, cell.saturation, cell.drained_share = stratum.loosest, 1.0, 1.0
        cell.least_slack, cell.reference_time = LEAST_SWELLING_STRESS, stratum.reference_time
        cell.volume = cell.trial = cell.stress = cell.last_stress = cell.sink = cell.sink_slope = 0.0
    state.laid += count
    state.placed += 1


@compiled
def place_fill(column: Column, count: int) -> None:
    """Fresh fill carries no effective stress. A pumped one joins the column cell by cell as it grows."""
    state = column.state
    fill, first = column.strata[state.placed], state.laid
    if state.placed > column.case.layers:
        state.earlier_thickness += column.strata[state.placed - 1].thickness
    finish_pumping(column)
    state.days_per_cell = fill.duration / count
    _lay(column, count, fill.thickness / (1 + fill.loosest))
    for cell in column.cells[first : state.laid]:
        cell.growing, cell.solids = True, 0.0
        preconsolidate(column, cell, 0.0)


@compiled
def finish_pumping(column: Column) -> None:
    state = column.state
    if state.full < state.laid:
        for cell in column.cells[state.full : state.laid]:
            cell.growing, cell.solids = False, cell.full_solids
            preconsolidate(column, cell, cell.stress)
        state.count = state.wet = state.full = state.laid


@compiled
def lay_ground(column: Column, counts: Records) -> None:
    """Find the solids that give each layer its thickness when it is at rest."""
    case, state = column.case, column.state
    for index in range(case.layers):
        layer = column.strata[index]
        _lay(column, counts[index], layer.thickness / 3)
        state.earlier_thickness += layer.thickness
    state.count = state.wet = state.full = state.laid
    cells = column.cells[: state.count]
    for cell in cells:
        cell.first_void_ratio, cell.drag = 2.0, 1.0
    state.origin = -1.0
    set_actions(column, 0.0)
    for _ in range(200):
        weigh(column, state.earlier_thickness)
        _set_steady_stresses(column)
        for cell in cells:
            _rest(column, cell)
        if _fit_thicknesses(column, counts):
            break


@compiled
def _set_steady_stresses(column: Column) -> None:
    """A base with a head of its own has been seeping through the ground since long before day 0."""
    case, state = column.case, column.state
    cells = column.cells[: state.count]
    resistance = case.base_resistance + case.top_resistance
    for cell in cells:
        resistance += cell.solids * cell.drag**2
    pressure = flow = 0.0
    if case.base_resistance < math.inf:
        flow = state.base_pressure / resistance
        pressure = state.base_pressure - flow * case.base_resistance
    for cell in cells:
        drop = flow * cell.solids * cell.drag**2
        cell.stress = cell.last_stress = cell.total - (pressure - drop / 2)
        pressure -= drop


@inlined
def _rest(column: Column, cell: Cell) -> None:
    layer, stress = column.strata[cell.stratum], cell.stress
    ocr = layer.ocr
    if layer.age > layer.reference_time and layer.creep_ratio > 0:
        slope = look_up(column.curves[cell.compression_law], column.pieces, stress)[1]
        ocr = (layer.age / layer.reference_time) ** (1 / creep_exponent(layer, -slope * stress))
    cell.least_slack = min(max(stress, 1e-6), LEAST_SWELLING_STRESS)
    preconsolidate(column, cell, max(ocr * stress + layer.pop, layer.preconsolidation))
    respond(column, cell, 0.0)
    find_drag(column, cell)
    cell.first_void_ratio = cell.void_ratio


@compiled
def _fit_thicknesses(column: Column, counts: Records) -> bool:
    """Scale each layer's solids to its thickness, unless they all fit already."""
    first, fitted = 0, True
    for index in range(column.case.layers):
        cells, thickness, squeeze = column.cells[first : first + counts[index]], 0.0, 0.0
        top = cells[len(cells) - 1].total
        for cell in cells:
            thickness += cell.solids * (1 + cell.first_void_ratio)
            squeeze += cell.solids * cell.virgin_slope * (cell.total - top)
        scale = column.strata[index].thickness / thickness
        if abs(scale - 1) > 1e-8:
            fitted = False
            scale **= 1 / max(1 + squeeze / thickness, 0.6)  # more solids are also denser ones
            for cell in cells:
                cell.solids = cell.full_solids = scale * cell.solids
        first += counts[index]
    return fitted
