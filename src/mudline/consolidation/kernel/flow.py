"""One implicit step of Gibson's equation, by finite volumes and Newton's method on σ′.

    ∂e/∂t = ∂/∂z [ (∂u/∂z)/ρ² ] − drains,    ρ² = γw·(1+e)/k,    u = total − σ′

The water that a cell keeps is taken from the linearised balance, so it is conserved to rounding however
early Newton stops.
"""

from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.curves import look_up
from mudline.consolidation.kernel.material import limit_stress, respond
from mudline.consolidation.kernel.state import Cell, Column

_MOST_ITERATIONS = 40
_LARGEST_DRAG_CHANGE = 0.1


@compiled
def weight_faces(column: Column) -> None:
    """Choose, for this step, how each face averages the resistance of the cells beside it."""
    cells = column.cells
    for index in range(column.state.wet - 1):
        below, above = cells[index], cells[index + 1]
        below.own, below.mixed, below.other = below.solids / 2, 0.0, above.solids / 2
        if below.stratum != above.stratum:
            continue
        # Within a soil, (ρ² + 4ρρ⁺ + ρ⁺²)/6 is close to the mean that is exact for steady flow. At a slurry's
        # front the cell downstream is too soft to count, and a centred mean would oscillate.
        drop = below.total - below.last_stress - above.total + above.last_stress
        softness = above.preconsolidation if drop > 0 else below.preconsolidation
        upwind = drop**2 / (drop**2 + 16 * softness**2)
        gap, centred = below.own + below.other, (1 - upwind) / 3
        below.mixed = 2 * centred * gap
        below.own = centred * below.own + (upwind * gap if drop > 0 else 0.0)
        below.other = centred * below.other + (0.0 if drop > 0 else upwind * gap)


@compiled
def solve_step(column: Column, step: float, weight: float, tolerance: float) -> tuple[int, float, float]:
    """Find the stresses at which each cell's outflow, times `weight`, takes it from its target void ratio.

    Gives the iterations (negative if they failed), the total outflow and the outflow at the top.
    """
    cells = column.cells[: column.state.wet]
    for cell in cells:
        respond(column, cell, step)
    for iteration in range(1, _MOST_ITERATIONS + 1):
        if column.state.drains_installed:
            for cell in cells:
                _drain(column, cell)
        _eliminate(column, weight)
        outflow, surfacing, leak = _substitute(column, weight)
        if _update(column, step) <= tolerance and leak <= 1e-7 * tolerance:
            return iteration, outflow, surfacing
    return -_MOST_ITERATIONS, 0.0, 0.0


@inlined
def _through_face(below: Cell, above: Cell) -> tuple[float, float, float]:
    """Upward flow between two cells, and its slopes against the stress in each."""
    from_below = below.own * below.drag + below.mixed * above.drag / 2
    from_above = below.other * above.drag + below.mixed * below.drag / 2
    conductance = 1 / (from_below * below.drag + from_above * above.drag)
    flow = conductance * ((below.total - below.stress) - (above.total - above.stress))
    return (
        flow,
        -conductance * (1 + 2 * flow * from_below * below.drag_slope),
        conductance * (1 - 2 * flow * from_above * above.drag_slope),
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
        pivot = 1 / (diagonal + inflow_by_below * upper)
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
        void_ratio = cell.void_ratio + cell.slope * change
        cell.trial = cell.solids * (cell.first_void_ratio - void_ratio)
        released += cell.solids * (cell.target - void_ratio)
        outflow += cell.sink + cell.sink_slope * change
    top = cells[state.wet - 1]
    escape, escape_slope = _through_boundary(cells[0], state.base_pressure, case.base_resistance)
    surfacing, surfacing_slope = _through_boundary(top, -state.surface_suction, case.top_resistance)
    surfacing += surfacing_slope * top.right
    outflow += surfacing + escape + escape_slope * change
    rounding = 1e-14 * (weight * abs(surfacing) + state.placed_thickness)
    return outflow, surfacing, abs(released - weight * outflow) - rounding


@inlined
def _update(column: Column, step: float) -> float:
    """Move the stresses, and give the volume of water by which the linearisation was wrong."""
    wrong = 0.0
    for cell in column.cells[: column.state.wet]:
        wanted, swell, drag = cell.stress + cell.right, cell.slope * cell.right, cell.drag
        expected = cell.void_ratio + swell
        cell.stress = limit_stress(cell, wanted)
        respond(column, cell, step)
        held_back, drag_change = abs(wanted - cell.stress), abs(cell.drag - drag) / drag
        missed = abs(cell.void_ratio - expected) - held_back * cell.slope + 2 * drag_change * abs(swell)
        wrong += cell.solids * missed
        if drag_change > _LARGEST_DRAG_CHANGE or held_back > 1e-3 * abs(cell.total):
            wrong += 1e30
    return wrong
