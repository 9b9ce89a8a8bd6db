"""One implicit step of Gibson's equation, by finite volumes and Newton's method on σ′.

    ∂e/∂t = ∂/∂z [ (∂u/∂z)/ρ² ] − flow to drains

The system is tridiagonal, with one more unknown where weights or heads follow the surface: its rise. The
water that a cell keeps is taken from the linearised balance, so it is conserved however early Newton stops.
"""

import math

from mudline.consolidation.kernel import tuning
from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.compression import (
    limit_stress,
    respond_all,
    respond_in_step,
)
from mudline.consolidation.kernel.flow import (
    between_cells,
    find_resistivity,
    lean_upstream,
    through_rising_face,
    to_drains,
    to_outlet,
)
from mudline.consolidation.kernel.inputs import Records, Stratum
from mudline.consolidation.kernel.state import Cell, Column, State
from mudline.consolidation.kernel.stresses import weigh

_MOST_ITERATIONS = 40
_HELD_FROM = 12  # iterations
_MOST_POLISHING = 12  # iterations spent on what rounding has lost
_MOST_LOOSENING = 0.4  # of ρ, in one iteration
_MOST_MISSED = 0.02  # of a cell's own volume, since a thin cell weighs nothing in the column's
_ROUNDING = 1e-14  # of the thickness: no iteration can place water more closely
_RIGID = -1e-12  # per kPa, in the Jacobian alone, so that a sealed rigid column is not singular


@inlined
def solve_step(column: Column, elapsed: float, of_flow: float, tolerance: float) -> bool:
    """Find the stresses at which each cell's outflow, times `of_flow`, takes it from its carried void ratio.

    Gives whether that converged.
    """
    state = column.state
    must_weigh, has_followed, weighed_at = state.reweighs, False, 0.0
    # A rigid zone may find which cells yield one at a time, however short the step.
    for iteration in range(1, _MOST_ITERATIONS + 2 * state.wet + 1):
        if state.follows_surface or must_weigh:
            weigh(column, elapsed)
            must_weigh, weighed_at = False, state.settled.trial_lost
            has_followed |= state.follows_surface
        # The Jacobian omits how a skin above the water table changes its own weight, and how far a rising
        # face leans. Either can cycle, so once they have all but settled they are held.
        is_held = iteration >= _HELD_FROM
        state.follows_surface &= not is_held
        _find_flows(column, of_flow, is_held)
        _eliminate(column, 1 / of_flow)
        rise = _rise(column) if state.follows_surface else 0.0
        # Water that a rigid cell takes back by mistake stays there, so it is worth a second iteration.
        released = _substitute(column, rise)
        wrong = _update(column, of_flow, tuning.RIGID_STRICTNESS if iteration == 1 else 1.0)
        state.iterations += 1
        state.work += state.wet
        state.leak = released - of_flow * state.outflow
        loosest = max(tolerance, state.tolerance * abs(state.settled.trial_lost) * tuning.NEWTON_SHARE)
        allowed = min(loosest, max(tuning.MOVEMENT_SHARE * state.moved, 1e-4 * loosest))
        allowed = max(allowed, _ROUNDING * state.placed_thickness)
        is_balanced = abs(state.leak) <= 1e-8 * allowed or iteration > _MOST_POLISHING or state.frozen
        if wrong + tuning.RISE_WEIGHT * abs(rise) <= allowed and is_balanced:
            # Weights that stopped following the surface may have been taken far from where it has ended.
            strayed = tuning.RISE_WEIGHT * abs(state.settled.trial_lost - weighed_at)
            must_weigh = has_followed and not state.follows_surface and strayed > loosest
            if not must_weigh:
                _finish_top_outflow(column, rise)
                return True
    return False


@inlined
def _finish_top_outflow(column: Column, rise: float) -> None:
    state = column.state
    top = column.cells[max(state.covered - 1, 0)]
    state.top_outflow += state.top_outflow_slope * top.change + state.top_outflow_per_rise * rise


@inlined
def _find_flows(column: Column, of_flow: float, is_held: bool) -> None:
    """Through each cell's top face, and from it to outlets and drains."""
    case, state, cells, strata = column.case, column.state, column.cells[: column.state.wet], column.strata
    for cell in cells:
        cell.outflow = cell.outflow_slope = cell.outflow_per_rise = 0.0
        if not cell.drains_freely:
            find_resistivity(cell, strata[cell.stratum], column.curves, column.pieces)
    below = cells[0]
    for above in cells[1:]:
        if below.drains_freely or above.drains_freely:
            below.flow = below.flow_slope = below.flow_slope_above = below.flow_per_rise = 0.0
        else:
            between_cells(below, above, strata[below.stratum], strata[above.stratum], of_flow)
        below = above
    below.flow = below.flow_slope = below.flow_slope_above = below.flow_per_rise = 0.0
    for index in range(state.full, state.wet - 1):
        if not cells[index].drains_freely:
            if not is_held:
                lean_upstream(cells[index], cells[index + 1])
            through_rising_face(cells[index], cells[index + 1])
    if state.covered > 0:
        top = cells[state.covered - 1]
        _add_outlet(
            column, top, top.top_pressure, case.top_resistance if state.covered == state.wet else 0.0, 0.0
        )
        state.top_outflow, state.top_outflow_slope = top.outflow, top.outflow_slope
        state.top_outflow_per_rise = top.outflow_per_rise
    for index in range(state.covered if state.has_free_soil else 1):
        cell = cells[index]
        if not cell.drains_freely and (index == 0 or cells[index - 1].drains_freely):
            pressure, resistance = cell.base_pressure - cell.base_rest_pressure, case.base_resistance
            _add_outlet(column, cell, pressure, resistance if index == 0 else 0.0, state.outside_per_rise)
        if not cell.drains_freely and index + 1 < state.covered and cells[index + 1].drains_freely:
            _add_outlet(column, cell, cell.top_pressure - cell.top_rest_pressure, 0.0, state.outside_per_rise)
    if state.has_drains:
        for cell in cells:
            if cell.radial_factor > 0 and not cell.drains_freely:
                to_drains(cell, strata[cell.stratum], column.curves, column.pieces, case.darcy_weight)


@inlined
def _add_outlet(column: Column, cell: Cell, pressure: float, resistance: float, per_rise: float) -> None:
    if resistance < math.inf:
        to_outlet(
            cell, column.strata[cell.stratum], column.curves, column.pieces, pressure, resistance, per_rise
        )


@inlined
def _eliminate(column: Column, per_flow: float) -> None:
    """Sweep each cell's linearised water balance upward, by Thomas's algorithm."""
    case, state = column.case, column.state
    # Between sealed faces only storage fixes the pressure, and the last, long steps lose it to rounding.
    is_closed = case.top_resistance == case.base_resistance == math.inf and state.frozen
    dominance = 1 + 1e-13 if is_closed else 1.0
    rigid = _RIGID * min(per_flow, 1.0)  # or in a very short step it would hold real water
    inflow = inflow_by_below = inflow_by_own = inflow_per_rise = pivot = change = change_per_rise = 0.0
    for index, cell in enumerate(column.cells[: state.wet]):
        if cell.drains_freely:
            cell.upper, cell.change = 0.0, cell.total - cell.top_pressure - cell.stress
            cell.change_per_rise = cell.total_per_rise - (
                state.outside_per_rise if index < state.covered else 0.0
            )
            continue
        storage = cell.solids * per_flow
        excess = storage * (cell.void_ratio - cell.carried_void_ratio) + (cell.flow + cell.outflow - inflow)
        stored = min(storage * cell.slope, cell.solids * rigid)
        diagonal = stored + (cell.flow_slope + cell.outflow_slope - inflow_by_own)
        pivot = 1 / (dominance * diagonal + inflow_by_below * inflow_by_own * pivot)
        cell.upper = cell.flow_slope_above * pivot
        cell.change = change = (inflow_by_below * change - excess) * pivot
        if state.follows_surface:
            excess = cell.flow_per_rise + cell.outflow_per_rise - inflow_per_rise
            cell.change_per_rise = change_per_rise = (inflow_by_below * change_per_rise - excess) * pivot
            inflow_per_rise = cell.flow_per_rise
        inflow, inflow_by_below, inflow_by_own = cell.flow, cell.flow_slope, cell.flow_slope_above


@inlined
def _rise(column: Column) -> float:
    """How much higher the surface will stand than it was weighed at. A higher surface settles more."""
    change = change_per_rise = rise = rise_per_rise = 0.0
    for index in range(column.state.wet - 1, -1, -1):
        cell = column.cells[index]
        change = cell.change - cell.upper * change
        change_per_rise = cell.change_per_rise - cell.upper * change_per_rise
        rise += (
            cell.solids * (cell.void_ratio + cell.slope * change - cell.first_void_ratio) + cell.trial_lost
        )
        rise_per_rise += cell.solids * cell.slope * change_per_rise
    return rise / (1 - min(rise_per_rise, 0.0))


@inlined
def _substitute(column: Column, rise: float) -> float:
    """Sweep down, to each cell's change of stress and the water it holds. Gives the water released."""
    state = column.state
    change = outflow = released = moved = gross = 0.0
    for cell in column.cells[: state.wet][::-1]:
        change = cell.change = (cell.change + rise * cell.change_per_rise) - cell.upper * change
        cell.balanced_void_ratio = cell.void_ratio + cell.slope * change
        release = cell.solids * ((cell.carried_void_ratio - cell.void_ratio) - cell.slope * change)
        cell.trial_lost = cell.carried_lost + release
        moved += cell.trial_lost - cell.lost
        gross += abs(cell.trial_lost - cell.lost)
        released += 0.0 if cell.drains_freely else release
        outflow += (cell.outflow + cell.outflow_per_rise * rise) + cell.outflow_slope * change
    state.settled.trial_lost, state.outflow = state.settled.lost + moved, outflow
    state.moved = gross
    return released


@inlined
def _update(column: Column, of_flow: float, strictness: float) -> float:
    """Move the stresses, and give the volume of water by which the linearisation was wrong."""
    state, cells, wrong = column.state, column.cells[: column.state.wet], 0.0
    is_far = False
    for cell in cells:
        wanted, cell.stress_before = cell.stress + cell.change, cell.stress
        resistivity_change = abs(cell.root_resistivity_slope * cell.change) / cell.root_resistivity
        # Taken further down its tangent, a cell would have no resistance left.
        trusted = wanted
        if resistivity_change > _MOST_LOOSENING and cell.change < 0:
            trusted = cell.stress + cell.change * _MOST_LOOSENING / resistivity_change
        cell.stress = wanted if cell.drains_freely else limit_stress(cell, trusted)
        cell.expected_swell = cell.slope * cell.change
        wrong += resistivity_change * abs(cell.solids * cell.expected_swell)
        is_far |= resistivity_change > tuning.LARGEST_RESISTIVITY_CHANGE or _was_held_back(cell, wanted)
    respond_all(column)
    inflow_slope = 0.0
    for cell in cells:
        missed = cell.void_ratio - cell.balanced_void_ratio
        if (
            missed * cell.change < 0
            and abs(missed) > tuning.MOST_OVERSHOOT * abs(cell.expected_swell) + 1e-10
            and not cell.drains_freely
        ):
            compliance = of_flow / cell.solids * (inflow_slope - cell.flow_slope - cell.outflow_slope)
            wanted = cell.stress
            _meet_curve(cell, column.strata[cell.stratum], column.curves, column.pieces, state, compliance)
            missed = abs(cell.void_ratio - cell.balanced_void_ratio)
            is_far |= _was_held_back(cell, wanted)
        is_far |= abs(missed) > _MOST_MISSED * (1 + cell.void_ratio)
        if strictness > 1 and cell.stress_before <= cell.virgin_flow_from < cell.stress:
            # Its permeability has jumped, which the linearisation did not know.
            wrong += (
                strictness
                * cell.solids
                * abs(cell.expected_swell)
                * (1 - column.strata[cell.stratum].recompression_flow)
            )
        wrong += cell.solids * abs(missed) * (strictness if cell.stress < cell.swelling_floor else 1.0)
        inflow_slope = cell.flow_slope_above
    return math.inf if is_far else wrong


@inlined
def _was_held_back(cell: Cell, wanted: float) -> bool:
    return abs(wanted - cell.stress) > 1e-3 * abs(cell.total) + 1e-9


@compiled
def _meet_curve(
    cell: Cell, stratum: Stratum, curves: Records, pieces: Records, state: State, compliance: float
) -> None:
    """Bring back a cell that has proved softer than its tangent, as one does when it yields.

    Left where the tangent put it, it would be sent as far the other way, and Newton's method would cycle.
    It goes instead to where its own curve balances its water, if its neighbours stay put: each kPa that it
    falls short then lets `compliance` more out of its void ratio. That holds only until it has tightened.
    """
    wanted, most = cell.stress, _MOST_MISSED * (1 + cell.balanced_void_ratio)
    low, high = min(wanted, cell.stress_before), max(wanted, cell.stress_before)
    for _ in range(30):
        let_out = compliance * (wanted - cell.stress)
        excess = cell.void_ratio - cell.balanced_void_ratio + min(let_out, most)
        low, high = (cell.stress, high) if excess > 0 else (low, cell.stress)
        step = excess / (compliance * (let_out < most) - min(cell.slope, _RIGID))
        if abs(excess) <= 0.1 * abs(cell.void_ratio - cell.balanced_void_ratio) or high - low <= 1e-9 * abs(
            high
        ):
            return
        if low < cell.stress + step < high:
            cell.stress += step
        elif low < cell.preconsolidation < high:
            cell.stress = cell.preconsolidation
        else:
            cell.stress = math.sqrt(low * high) if low > 0 else (low + high) / 2
        respond_in_step(cell, stratum, curves, pieces, state)
