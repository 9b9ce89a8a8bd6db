"""Variable-step BDF2 with error control.

Error is measured as displacement, the water lost below each face, because that is what the user asks for:
a front that is a little out of place moves nothing above it.
"""

import math

from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.flow import solve_step, weight_faces
from mudline.consolidation.kernel.forces import column_thickness, grow, set_actions, weigh
from mudline.consolidation.kernel.material import find_kink, limit_stress, preconsolidate, remember
from mudline.consolidation.kernel.outputs import Summary
from mudline.consolidation.kernel.state import Cell, Column, State

_NEWTON_SHARE = 0.1  # of a step's tolerance
_MOST_SURFACE_ITERATIONS = 12


@compiled
def restart(column: Column) -> None:
    """Forget the trend: nothing is smooth across an event."""
    state = column.state
    state.elapsed = state.last_step = state.step_before = 0.0
    state.steps_since_event = 0
    for cell in column.cells[: state.laid]:
        cell.rate = cell.bend = cell.stress_rate = 0.0
    column.drained.rate = column.drained.bend = column.surfaced.rate = column.surfaced.bend = 0.0
    set_actions(column, 0.0)
    grow(column, 0.0)
    weigh(column, column_thickness(column))
    for cell in column.cells[: state.count]:
        cell.last_total = cell.total


@compiled
def try_step(column: Column, step: float, summary: Summary) -> float:
    """Solve a step without accepting it. Gives the factor that would just meet the tolerance, 0 on failure."""
    state = column.state
    set_actions(column, state.elapsed + step)
    grow(column, state.elapsed + step)
    if state.wet == 0:
        return math.inf
    settlement = rate = 0.0
    for cell in column.cells[: state.count]:
        settlement, rate = settlement + cell.volume, rate + cell.rate
    tolerance = state.tolerance * max(state.scale, abs(settlement))
    # BDF2 overshoots a rest that it nears quickly, and soil that cannot swell would keep the overshoot.
    for order in range(2 if state.steps_since_event > 0 else 1, 0, -1):
        weight = step * (step + state.last_step) / (2 * step + state.last_step) if order == 2 else step
        solved, outflow = _solve(column, step, weight, tolerance, summary)
        if not solved:
            return 0.0
        if outflow * rate >= 0:
            break
    return _allowed_growth(column, step, weight, tolerance)


@compiled
def _solve(
    column: Column, step: float, weight: float, tolerance: float, summary: Summary
) -> tuple[bool, float]:
    """Solve V − (V₀ + carry·rate) = weight·outflow for every cell, with weights that fit the new surface."""
    carry = step - weight
    _predict(column, step, carry)
    thickness = column_thickness(column)
    tried = missed = 0.0
    for attempt in range(_MOST_SURFACE_ITERATIONS):
        weigh(column, thickness)
        if attempt == 0:
            weight_faces(column)
        iterations, outflow, surfacing = solve_step(column, step, weight, _NEWTON_SHARE * tolerance)
        summary.iterations += abs(iterations)
        if iterations < 0:
            break
        miss = column_thickness(column) - thickness if column.case.follows_surface else 0.0
        if abs(miss) <= _NEWTON_SHARE * tolerance:
            _integrate(column.drained, carry, weight * outflow)
            _integrate(column.surfaced, carry, weight * surfacing)
            return True, outflow
        # A higher surface weighs more and so settles more: the secant finds where the two agree.
        stiffness = max((missed - miss) / (thickness - tried), 1.0) if attempt > 0 else 1.0
        tried, missed = thickness, miss
        thickness += miss / stiffness
    return False, 0.0


@inlined
def _integrate(water: Cell, carry: float, gained: float) -> None:
    water.trial = water.volume + carry * water.rate + gained


@inlined
def _predict(column: Column, step: float, carry: float) -> None:
    state = column.state
    for cell in column.cells[: state.wet]:
        find_kink(cell, step)
        cell.target = cell.first_void_ratio - (cell.volume + carry * cell.rate) / cell.solids
        cell.trial = cell.volume + step * cell.rate
        cell.stress = cell.last_stress
        cell.stress = limit_stress(cell, cell.stress + step * cell.stress_rate)


@inlined
def differences(water: Cell, state: State, step: float) -> tuple[float, float]:
    """The first and second divided differences that the trial step gives."""
    rate = (water.trial - water.volume) * (1 / step)
    return rate, (rate - water.rate) * (1 / (step + state.last_step) if state.steps_since_event > 0 else 0.0)


@compiled
def _allowed_growth(column: Column, step: float, weight: float, tolerance: float) -> float:
    state = column.state
    moved = bent = twisted = most_moved = most_bent = most_twisted = 0.0
    for cell in column.cells[: state.wet]:
        rate, bend = differences(cell, state, step)
        moved, bent, twisted = moved + rate, bent + bend, twisted + bend - cell.bend
        most_moved, most_bent = max(most_moved, abs(moved)), max(most_bent, abs(bent))
        most_twisted = max(most_twisted, abs(twisted))
    if state.steps_since_event == 0:
        # With no history, judge by the change itself, which after a sudden load grows as √t.
        return (tolerance / (0.2 * step * most_moved + 1e-100)) ** 2
    if state.steps_since_event == 1 or weight == step:
        return math.sqrt(tolerance / (weight * step * most_bent + 1e-100))
    recent = step + state.last_step
    return (tolerance / (weight * step * recent * most_twisted / (recent + state.step_before) + 1e-100)) ** (
        1 / 3
    )


@compiled
def accept_step(column: Column, step: float) -> None:
    state = column.state
    for cell in column.cells[: state.wet]:
        _advance(cell, state, step)
        remember(column, cell)
        cell.stress_rate = (
            (cell.stress - cell.last_stress) * (1 / step) if state.steps_since_event > 0 else 0.0
        )
        cell.last_stress, cell.last_total = cell.stress, cell.total
    while state.full < state.count - 1:
        cell = column.cells[state.full]
        cell.growing = False
        preconsolidate(column, cell, cell.stress)
        state.full += 1
    _advance(column.drained, state, step)
    _advance(column.surfaced, state, step)
    state.elapsed += step
    state.step_before, state.last_step = state.last_step, step
    state.steps_since_event += 1


@inlined
def _advance(water: Cell, state: State, step: float) -> None:
    water.rate, water.bend = differences(water, state, step)
    water.volume = water.trial
