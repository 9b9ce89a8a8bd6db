"""Implicit time steps with error control.

Steps are measured in √t from the last event, since settlement after a sudden load is straight in √t. The
formula is BDF3, and the step is chosen by BDF2's error. That error is measured as displacement, the water
lost below each face, because a front that is a little out of place moves nothing above it.
"""

import math
from typing import NamedTuple

from mudline.consolidation.kernel import tuning
from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.compression import limit_stress, remember, respond_all
from mudline.consolidation.kernel.creep_gate import share_before_gate
from mudline.consolidation.kernel.flow import set_face_weights
from mudline.consolidation.kernel.loading import set_ramps
from mudline.consolidation.kernel.newton import solve_step
from mudline.consolidation.kernel.pumping import carry_creep, grow
from mudline.consolidation.kernel.state import Cell, Column, State, Tally
from mudline.consolidation.kernel.stresses import weigh
from mudline.consolidation.kernel.yielding import raise_virgin_flow, remember_yielding, set_radial_share

_SHORTEST_STEP = 1e-7  # √days: a step this short is taken whatever its error
_PATIENCE, _MOST_FAILURES = 8, 60  # steps rejected in a row
_STALL_ALLOWANCE, _STALL_RATE = 100_000, 30  # iterations, and more for each step
_MOST_STEPS = 500_000  # from one event to the next
_MOST_AIMING = 6  # attempts to land on the moment that creep starts


class Formula(NamedTuple):
    """Over a step, the water lost changes by of_flow·flow + of_rate·rate + of_curvature·curvature."""

    of_flow: float
    of_rate: float
    of_curvature: float


@compiled
def restart(column: Column) -> None:
    """Start the clock at an event, and forget the trend: nothing is smooth across one."""
    state = column.state
    state.elapsed = state.clock = state.last_step = state.step_before = 0.0
    state.steps_since_event = 0
    state.settled.lost = 0.0
    raise_virgin_flow(column)
    set_face_weights(column.cells[: state.laid])
    for cell in column.cells[: state.laid]:
        cell.lost_rate = cell.lost_curvature = cell.stress_rate = cell.stress_curvature = 0.0
        cell.trial_lost, cell.stress = cell.lost, cell.last_stress
        state.settled.lost += cell.lost
    for tally in state.settled, state.surfaced, state.stress_gain:
        tally.lost_rate, tally.lost_curvature, tally.trial_lost = 0.0, 0.0, tally.lost
    set_ramps(column)
    grow(column, 0.0)
    weigh(column, 0.0)
    for cell in column.cells[: state.count]:
        cell.last_total = cell.total
    state.reweighs = state.ramping or column.case.water_level < math.inf
    for drains in column.drains:
        state.reweighs |= state.has_drains and (drains.well_factor > 0 or drains.vacuum_loss > 0)


@compiled
def find_step(column: Column, until: float) -> float:
    """Solve one step toward the clock reading `until`, without accepting it. Gives it, or 0 on failure."""
    state = column.state
    left, step = until - state.clock, state.next_step
    step = left if step > 0.9 * left else min(step, left / 2)
    is_stalled = state.iterations > _STALL_ALLOWANCE + _STALL_RATE * state.steps
    is_stalled |= state.steps_since_event > _MOST_STEPS
    for attempt in range(0 if is_stalled or state.work > state.most_work else _MOST_FAILURES):
        iterations = state.iterations
        growth = _try_step(column, step)
        is_forced = state.is_scouting or step <= _SHORTEST_STEP
        is_accurate = growth >= tuning.NEAR_ENOUGH or (growth > 0 and is_forced)
        if not is_accurate:
            # An error that hardly falls is a sudden movement, such as that of sand when mud first seals it.
            is_slow = growth == 0 or attempt >= _PATIENCE
            step *= 0.3 if is_slow else max(tuning.SAFETY * growth, 0.03)
            continue
        share = share_before_gate(column) if state.creep_waits and attempt < _MOST_AIMING else 1.0
        if share < 1:
            step *= share
            continue
        # A front that crosses many small cells in one step takes Newton a few iterations for each.
        most = min(
            max(tuning.EASY_ITERATIONS / max(state.iterations - iterations, 1), 1.1), tuning.MOST_GROWTH
        )
        state.next_step = step * min(max(tuning.SAFETY * growth, 1.0 if state.is_scouting else 0.5), most)
        return step
    state.failed = True
    return 0.0


@inlined
def _try_step(column: Column, step: float) -> float:
    """Gives the factor on the step that would just meet the tolerance, or 0 if Newton's method failed."""
    state = column.state
    state.days, elapsed = step * (2 * state.clock + step), (state.clock + step) ** 2
    grow(column, elapsed)
    if state.wet == 0:
        return math.inf
    tolerance = state.tolerance * max(state.scale, abs(state.settled.lost))
    is_first_order = state.steps_since_event == 0
    while True:
        formula = Formula(state.days, 0.0, 0.0) if is_first_order else _backward_differences(state, step)
        _predict(column, step, formula)
        if not solve_step(column, elapsed, formula.of_flow, tuning.NEWTON_SHARE * tolerance):
            return 0.0
        # The formula overshoots a rest that it nears quickly, and soil that cannot swell would stay there.
        if is_first_order or state.outflow * state.last_outflow >= 0:
            state.surfaced.trial_lost = (
                _carried(state.surfaced, formula) + formula.of_flow * state.top_outflow
            )
            return _allowed_growth(column, step, is_first_order, tolerance)
        is_first_order = True


@inlined
def _backward_differences(state: State, step: float) -> Formula:
    """BDF3, or BDF2 while only two points are known."""
    two_steps = step + state.last_step
    third = step / (two_steps + state.step_before) if state.steps_since_event > 1 else 0.0
    weight = step / (1 + step / two_steps + third)
    days_per_clock = 2 * (state.clock + step)
    return Formula(weight * days_per_clock, step - weight, weight * third * two_steps)


@inlined
def _carried(water: Cell | Tally, formula: Formula) -> float:
    return water.lost + formula.of_rate * water.lost_rate + formula.of_curvature * water.lost_curvature


@inlined
def _predict(column: Column, step: float, formula: Formula) -> None:
    """Carry each cell's stress and water on along their trends, as Newton's first guess."""
    state, cells, two_steps = column.state, column.cells, step + column.state.last_step
    moved, weight = 0.0, step - formula.of_rate
    of_change = formula.of_rate / weight
    of_last_change = formula.of_curvature / (weight * (state.last_step + state.step_before) + 1e-300)
    for cell in cells[: state.wet]:
        cell.carried_lost = cell.lost if cell.drains_freely else _carried(cell, formula)
        cell.carried_void_ratio = cell.first_void_ratio - cell.carried_lost / cell.solids
        movement = step * (cell.lost_rate + two_steps * cell.lost_curvature)
        cell.trial_lost, moved = cell.lost + movement, moved + movement
        cell.stress = cell.last_stress
        expected = cell.stress + step * (cell.stress_rate + two_steps * cell.stress_curvature)
        cell.stress = limit_stress(cell, expected)
        if state.has_drains and column.strata[cell.stratum].recompression_flow < 1:
            set_radial_share(
                cell, column.strata[cell.stratum], expected, state.days, of_change, of_last_change
            )
    if state.full < state.count and cells[state.full].creep_exponent > 0:
        carry_creep(column, (state.clock + step) ** 2)
    state.settled.trial_lost = state.settled.lost + moved
    respond_all(column)


@inlined
def reciprocals(state: State, step: float) -> tuple[float, float]:
    """Of the trial step, and of it and the last together if there is one."""
    return 1 / step, 1 / (step + state.last_step) if state.steps_since_event > 0 else 0.0


@inlined
def differences(water: Cell | Tally, per_step: float, per_two_steps: float) -> tuple[float, float]:
    """The first and second divided differences that the trial step gives."""
    rate = (water.trial_lost - water.lost) * per_step
    return rate, (rate - water.lost_rate) * per_two_steps


@inlined
def _allowed_growth(column: Column, step: float, is_first_order: bool, tolerance: float) -> float:
    state = column.state
    order = min(state.steps_since_event, 1 if is_first_order else 2)
    stratum, cells, below, within, worst = column.cells[0].stratum, 0, 0.0, 0.0, 0.0
    # The divided difference of this order, from each cell's trial movement and its lower differences.
    per_step, per_two_steps = 1 / step, 1 / (step + state.last_step) if order > 0 else 1.0
    of_rate, of_curvature = per_two_steps if order > 0 else 0.0, 1.0 if order > 1 else 0.0
    of_movement = per_step * per_two_steps
    for cell in column.cells[: state.wet]:
        if cell.stratum != stratum:
            stratum, cells, within, worst = cell.stratum, 0, 0.0, max(worst, within / cells)
        below += (
            of_movement * (cell.trial_lost - cell.lost)
            - of_rate * cell.lost_rate
            - of_curvature * cell.lost_curvature
        )
        cells, within = cells + 1, within + abs(below)
    error = max(abs(below), tuning.INSIDE_WEIGHT * max(worst, within / cells)) / tolerance + 1e-100
    if order == 0:
        return tuning.FIRST_MOVEMENT / (step * error)
    if order == 1:
        # The second step after an event is BDF2's, but has only the history to judge Euler's by.
        allowed = tuning.RAMP_SECOND_STEP if state.ramping else tuning.SECOND_STEP
        return math.sqrt((1.0 if is_first_order else allowed) / error) / step
    two_steps = step + state.last_step
    return (2 / 3 * step**2 * two_steps / (two_steps + state.step_before) * error) ** (-1 / 3)


@inlined
def accept_step(column: Column, step: float) -> None:
    state = column.state
    per_step, per_two_steps = reciprocals(state, step)
    least, has_trend = 0.0, state.steps_since_event > 0
    for cell in column.cells[: state.wet]:
        stratum, least = column.strata[cell.stratum], min(least, cell.stress)
        if stratum.recompression_flow < 1:
            remember_yielding(cell, state.days)
        _advance(cell, per_step, per_two_steps)
        remember(cell, stratum, state)
        rate = (cell.stress - cell.last_stress) * per_step if has_trend else 0.0
        is_steady = abs(rate - cell.stress_rate) < abs(rate)
        cell.stress_curvature = (rate - cell.stress_rate) * per_two_steps if is_steady else 0.0
        cell.stress_rate, cell.last_stress, cell.last_total = rate, cell.stress, cell.total
        cell.greatest_stress = max(cell.greatest_stress, cell.stress)
    for tally in state.settled, state.surfaced, state.stress_gain:
        _advance(tally, per_step, per_two_steps)
    state.least_stress = least
    state.clock += step
    state.elapsed = state.clock**2
    state.step_before, state.last_step = state.last_step, step
    state.steps_since_event += 1
    state.steps += 1
    state.last_outflow, state.leaked = state.outflow, state.leaked + state.leak


@inlined
def _advance(water: Cell | Tally, per_step: float, per_two_steps: float) -> None:
    water.lost_rate, water.lost_curvature = differences(water, per_step, per_two_steps)
    water.lost = water.trial_lost
