"""One implicit step of Gibson's equation, by finite volumes and Newton's method on σ′.

    ∂e/∂t = ∂/∂z [ (∂u/∂z)/ρ² ] − drains,    ρ² = γw·(1+e)/k,    u = total − σ′

The water that a cell keeps is taken from the linearised balance, so it is conserved to rounding however
early Newton stops.
"""

import math

from mudline.consolidation.kernel.compiling import inlined
from mudline.consolidation.kernel.curves import look_up
from mudline.consolidation.kernel.material import find_drag, limit_stress, respond
from mudline.consolidation.kernel.state import Cell, Column

_MOST_ITERATIONS = 60
_MOST_POLISHING = 4  # iterations spent on what rounding has lost
_LARGEST_DRAG_CHANGE = 0.3
_RIGID_STRICTNESS = 30.0
_PECLET = 10.0  # the drop in pressure across a face, over σp, from which it leans upstream


@inlined
def lean_upstream(column: Column) -> None:
    """In very soft slurry flow carries far more than diffusion does, and a centred resistance oscillates."""
    cells = column.cells
    for index in range(column.state.wet - 1):
        below, above = cells[index], cells[index + 1]
        drop = below.total - below.last_stress - above.total + above.last_stress
        excess = abs(drop) - _PECLET * max(below.preconsolidation, above.preconsolidation)
        below.lean = excess / drop if excess > 0 else 0.0


@inlined
def solve_step(column: Column, step: float, weight: float, tolerance: float) -> tuple[int, float, float]:
    """Find the stresses at which each cell's outflow, times `weight`, takes it from its target void ratio.

    Gives the iterations (negative if they failed), the total outflow and the outflow at the top.
    """
    cells = column.cells[: column.state.wet]
    for cell in cells:
        respond(column, cell, step)
    # After an event, a rigid zone may find which cells yield one at a time, however short the step.
    most = _MOST_ITERATIONS + (2 * len(cells) if column.state.steps_since_event == 0 else 0)
    for iteration in range(1, most + 1):
        for cell in cells:
            find_drag(column, cell)
        if column.state.drains_installed:
            for cell in cells:
                _drain(column, cell)
        _eliminate(column, weight)
        outflow, surfacing, leak = _substitute(column, weight)
        # Water that a rigid cell takes back by mistake stays there, so it is worth a second iteration.
        wrong = _update(column, step, _RIGID_STRICTNESS if iteration == 1 else 1.0)
        if wrong <= tolerance and (leak <= 1e-8 * tolerance or iteration > _MOST_POLISHING):
            return iteration, outflow, surfacing
    return -most, 0.0, 0.0


@inlined
def _through_face(below: Cell, above: Cell) -> tuple[float, float, float]:
    """Upward flow between two cells, and its slopes against the stress in each.

    Two soils resist in series. Within one, (ρ² + 4ρρ⁺ + ρ⁺²)/6 is close to the mean that is exact for
    steady flow, even across a slurry's front.
    """
    from_below, from_above = below.solids / 2 * below.drag, above.solids / 2 * above.drag
    if below.stratum == above.stratum:
        gap = (below.solids + above.solids) / 2
        from_below, from_above = (
            (from_below + gap * above.drag) * (1 / 3),
            (from_above + gap * below.drag) * (1 / 3),
        )
        if below.lean != 0:
            centred = 1 - abs(below.lean)
            from_below = centred * from_below + max(below.lean, 0.0) * gap * below.drag
            from_above = centred * from_above - min(below.lean, 0.0) * gap * above.drag
    conductance = 1 / (from_below * below.drag + from_above * above.drag)
    flow = conductance * ((below.total - below.stress) - (above.total - above.stress))
    # A soft cell downstream would reverse its slope's sign, and Newton would oscillate from cell to cell.
    return (
        flow,
        -conductance * max(1 + 2 * flow * from_below * below.drag_slope, 0.0),
        conductance * max(1 - 2 * flow * from_above * above.drag_slope, 0.0),
    )


@inlined
def _through_boundary(cell: Cell, pressure: float, resistance: float) -> tuple[float, float]:
    """Flow out of the column's first or last cell, and its slope against that cell's stress."""
    conductance = 1 / (cell.solids / 2 * cell.drag**2 + resistance)
    flow = conductance * (cell.total - cell.stress - pressure)
    return flow, -conductance * (1 + max(flow, 0.0) * cell.solids * cell.drag * cell.drag_slope)


@inlined
def _drain(column: Column, cell: Cell) -> None:
    """Hansbo's radial flow, (1+e)·8·kh·(u − u_drain)/(γw·De²·μ), with well resistance in μ."""
    case, stratum, volume = column.case, column.strata[cell.stratum], 1 + cell.void_ratio
    drag, drag_slope = cell.drag, cell.drag_slope
    if stratum.horizontal_law != stratum.vertical_law:
        drag, drag_slope = look_up(column.curves[stratum.horizontal_law], column.pieces, cell.void_ratio)
        drag_slope *= cell.slope
    soil, well = case.drain_resistance / stratum.anisotropy * drag, cell.well * case.water_weight
    ease = 1 / (soil * drag + well * volume)
    conductance = cell.drained_share * cell.solids * case.drain_density * volume**2 * ease
    change = 2 * cell.slope / volume - (2 * soil * drag_slope + well * cell.slope) * ease
    cell.sink = conductance * (cell.total - cell.stress - cell.drain_pressure)
    cell.sink_slope = min(cell.sink * change, 0.0) - conductance


@inlined
def _eliminate(column: Column, weight: float) -> None:
    """Assemble each cell's linearised water balance and sweep it upward."""
    case, state, cells = column.case, column.state, column.cells
    per_weight = 1 / weight
    # Between sealed faces only storage fixes the pressure, and the ultimate's long steps lose it to rounding.
    is_closed = case.top_resistance == case.base_resistance == math.inf and state.origin >= case.duration
    dominance = 1 + 1e-13 if is_closed else 1.0
    escape, escape_slope = _through_boundary(cells[0], state.base_pressure, case.base_resistance)
    inflow, inflow_by_below, inflow_by_own = -escape, 0.0, -escape_slope
    upper = right = 0.0
    for index in range(state.wet):
        cell = cells[index]
        if index + 1 < state.wet:
            outflow, by_own, by_above = _through_face(cell, cells[index + 1])
        else:
            outflow, by_own = _through_boundary(cell, -state.surface_suction, case.top_resistance)
            by_above = 0.0
        storage = cell.solids * per_weight
        excess = storage * (cell.void_ratio - cell.target) + outflow - inflow + cell.sink
        diagonal = storage * cell.slope + by_own - inflow_by_own + cell.sink_slope
        pivot = 1 / (dominance * diagonal + inflow_by_below * upper)
        upper, right = by_above * pivot, (inflow_by_below * right - excess) * pivot
        cell.upper, cell.right = upper, right
        inflow, inflow_by_below, inflow_by_own = outflow, by_own, by_above


@inlined
def _substitute(column: Column, weight: float) -> tuple[float, float, float]:
    """Sweep down, leaving each change of stress in `right`. Gives the outflows and what rounding has lost."""
    case, state, cells = column.case, column.state, column.cells
    change = outflow = released = 0.0
    for index in range(state.wet - 1, -1, -1):
        cell = cells[index]
        change = cell.right = cell.right - cell.upper * change
        swell = cell.slope * change
        release = cell.solids * (cell.target - cell.void_ratio - swell)
        cell.held, cell.trial = cell.void_ratio + swell, cell.carried + release
        released += release
        outflow += cell.sink + cell.sink_slope * change
    top = cells[state.wet - 1]
    escape, escape_slope = _through_boundary(cells[0], state.base_pressure, case.base_resistance)
    surfacing, surfacing_slope = _through_boundary(top, -state.surface_suction, case.top_resistance)
    surfacing += surfacing_slope * top.right
    outflow += surfacing + escape + escape_slope * change
    return outflow, surfacing, abs(released - weight * outflow)


@inlined
def _update(column: Column, step: float, strictness: float) -> float:
    """Move the stresses, and give the volume of water by which the linearisation was wrong."""
    wrong = 0.0
    for cell in column.cells[: column.state.wet]:
        wanted, swell = cell.stress + cell.right, abs(cell.held - cell.void_ratio)
        drag_change = abs(cell.drag_slope * cell.right) / cell.drag
        cell.stress = limit_stress(cell, wanted)
        respond(column, cell, step)
        missed = abs(cell.void_ratio - cell.held) * (strictness if cell.stress < cell.slack else 1.0)
        wrong += cell.solids * (missed + drag_change * swell)
        if drag_change > _LARGEST_DRAG_CHANGE or abs(wanted - cell.stress) > 1e-3 * abs(cell.total) + 1e-9:
            wrong = math.inf
    return wrong
