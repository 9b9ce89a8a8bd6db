"""Implicit time steps with error control.

Steps are measured in √t from the last event, since settlement after a sudden load is straight in √t. The
formula is BDF3, and the step is chosen by BDF2's error. That error is measured as displacement, the water
lost below each face, because a front that is a little out of place moves nothing above it.
"""

import math
from typing import NamedTuple

import numpy as np

from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.flow import lean_upstream, solve_step
from mudline.consolidation.kernel.forces import column_thickness, grow, is_changing, set_actions, weigh
from mudline.consolidation.kernel.material import find_kink, limit_stress, preconsolidate, remember
from mudline.consolidation.kernel.outputs import Summary
from mudline.consolidation.kernel.state import Cell, Column, State

_NEWTON_SHARE, _SURFACE_SHARE = 0.5, 0.2  # of a step's tolerance
_INSIDE = 3.0  # the weight of a stratum's mean displacement, against the surface's
_MOST_SURFACE_ITERATIONS = 12


class Formula(NamedTuple):
    """Over a step, a volume changes by of_flow·flow + of_rate·rate + of_bend·bend."""

    step: float
    days: float
    of_flow: float
    of_rate: float
    of_bend: float


@compiled
def restart(column: Column) -> None:
    """Forget the trend: nothing is smooth across an event."""
    state = column.state
    state.elapsed = state.clock = state.last_step = state.step_before = 0.0
    state.steps_since_event = 0
    for cell in column.cells[: state.laid]:
        cell.rate = cell.bend = cell.stress_rate = cell.stress_bend = 0.0
    for tally in column.lost, column.drained, column.surfaced:
        tally.rate = tally.bend = 0.0
    set_actions(column, 0.0)
    grow(column, 0.0)
    weigh(column, column_thickness(column))
    column.lost.volume = 0.0
    for cell in column.cells[: state.count]:
        cell.last_total = cell.total
        column.lost.volume += cell.volume
    column.lost.trial = column.lost.volume
    state.changing = is_changing(column)


@inlined
def try_step(column: Column, step: float, summary: Summary) -> float:
    """Solve a step without accepting it. Gives the factor that would meet the tolerance, 0 on failure."""
    state = column.state
    if state.changing:
        set_actions(column, (state.clock + step) ** 2)
        grow(column, (state.clock + step) ** 2)
    if state.wet == 0:
        return math.inf
    tolerance = state.tolerance * max(state.scale, abs(column.lost.volume))
    # The formula overshoots a rest that it nears quickly, and soil that cannot swell would stay there.
    formula = _formula(state, step) if state.steps_since_event > 0 else _backward_euler(state, step)
    while True:
        solved, outflow = _solve(column, formula, tolerance, summary)
        if not solved:
            return 0.0
        if formula.of_rate == 0 or not _overshoots(column, outflow):
            return _allowed_growth(column, formula, tolerance)
        formula = _backward_euler(state, step)


@inlined
def _overshoots(column: Column, outflow: float) -> bool:
    """Whether the flow has turned, or a cell is past its law's end, which no load in the project reaches."""
    is_past = False
    for cell in column.cells[: column.state.wet]:
        is_past |= cell.stress > column.pieces[np.uint64(column.curves[cell.compression_law].last)].start
    return is_past or outflow * column.lost.rate < 0


@inlined
def _backward_euler(state: State, step: float) -> Formula:
    days = step * (2 * state.clock + step)
    return Formula(step, days, days, 0.0, 0.0)


@inlined
def _formula(state: State, step: float) -> Formula:
    two_steps = step + state.last_step
    third = step / (two_steps + state.step_before) if state.steps_since_event > 1 else 0.0
    weight = step / (1 + step / two_steps + third)
    days, days_per_clock = step * (2 * state.clock + step), 2 * (state.clock + step)
    return Formula(step, days, weight * days_per_clock, step - weight, weight * third * two_steps)


@inlined
def _solve(column: Column, formula: Formula, tolerance: float, summary: Summary) -> tuple[bool, float]:
    """Solve the formula for every cell, with weights that fit the new surface. Gives the outflow too."""
    _predict(column, formula)
    thickness = column_thickness(column) if column.state.changing else 0.0
    tried = missed = 0.0
    for attempt in range(_MOST_SURFACE_ITERATIONS):
        if column.state.changing:
            weigh(column, thickness)
        if attempt == 0 and column.state.placed > column.case.layers:
            lean_upstream(column)
        iterations, outflow, surfacing = solve_step(
            column, formula.days, formula.of_flow, _NEWTON_SHARE * tolerance
        )
        summary.iterations += abs(iterations)
        if iterations < 0:
            break
        miss = column_thickness(column) - thickness if column.case.follows_surface else 0.0
        if abs(miss) <= _SURFACE_SHARE * tolerance:
            column.drained.trial = _carried(column.drained, formula) + formula.of_flow * outflow
            column.surfaced.trial = _carried(column.surfaced, formula) + formula.of_flow * surfacing
            return True, outflow
        # A higher surface weighs more and so settles more: the secant finds where the two agree.
        stiffness = max((missed - miss) / (thickness - tried), 1.0) if attempt > 0 else 1.0
        tried, missed = thickness, miss
        thickness += miss / stiffness
    return False, 0.0


@inlined
def _carried(water: Cell, formula: Formula) -> float:
    return water.volume + formula.of_rate * water.rate + formula.of_bend * water.bend


@inlined
def _predict(column: Column, formula: Formula) -> None:
    state, step = column.state, formula.step
    for cell in column.cells[: state.wet]:
        find_kink(column, cell, formula.days)
        cell.carried = _carried(cell, formula)
        cell.target = cell.first_void_ratio - cell.carried / cell.solids
        cell.trial = cell.volume + step * (cell.rate + (step + state.last_step) * cell.bend)
        cell.stress = cell.last_stress
        cell.stress = limit_stress(
            cell, cell.stress + step * (cell.stress_rate + (step + state.last_step) * cell.stress_bend)
        )


@inlined
def differences(water: Cell, state: State, step: float) -> tuple[float, float]:
    """The first and second divided differences that the trial step gives."""
    rate = (water.trial - water.volume) * (1 / step)
    return rate, (rate - water.rate) * (1 / (step + state.last_step) if state.steps_since_event > 0 else 0.0)


@inlined
def _allowed_growth(column: Column, formula: Formula, tolerance: float) -> float:
    state, step = column.state, formula.step
    order = min(state.steps_since_event, 1 if formula.of_rate == 0 else 2)
    stratum, cells, moved, below, within, worst = 0, 0, 0.0, 0.0, 0.0, 0.0
    for cell in column.cells[: state.wet]:
        if cell.stratum != stratum:
            stratum, cells, within, worst = cell.stratum, 0, 0.0, max(worst, within / max(cells, 1))
        rate, bend = differences(cell, state, step)
        moved += rate
        below += rate if order == 0 else bend if order == 1 else bend - cell.bend
        cells, within = cells + 1, within + abs(below)
    column.lost.trial = column.lost.volume + step * moved
    difference = max(abs(below), _INSIDE * max(worst, within / cells)) / tolerance + 1e-100
    if order == 0:
        return 3 / (step * difference)
    if order == 1:
        # The second step after an event is BDF2's, but has only the history to judge Euler's by.
        return math.sqrt((1 if formula.of_rate == 0 else 10) / difference) / step
    two_steps = step + state.last_step
    return (2 / 3 * step**2 * two_steps / (two_steps + state.step_before) * difference) ** (-1 / 3)


@inlined
def accept_step(column: Column, step: float) -> None:
    state = column.state
    per_step, per_two = 1 / step if state.steps_since_event > 0 else 0.0, 1 / (step + state.last_step)
    for cell in column.cells[: state.wet]:
        _advance(cell, state, step)
        remember(column, cell)
        rate = (cell.stress - cell.last_stress) * per_step
        bend = (rate - cell.stress_rate) * per_two
        steady = abs(rate - cell.stress_rate) < abs(rate)
        cell.stress_rate, cell.stress_bend = rate, bend if steady else 0.0
        cell.last_stress, cell.last_total = cell.stress, cell.total
    while state.full < state.count - 1:
        cell = column.cells[state.full]
        cell.growing = False
        preconsolidate(column, cell, cell.stress)
        state.full += 1
    for tally in column.lost, column.drained, column.surfaced:
        _advance(tally, state, step)
    state.clock += step
    state.elapsed = state.clock**2
    state.step_before, state.last_step = state.last_step, step
    state.steps_since_event += 1


@inlined
def _advance(water: Cell, state: State, step: float) -> None:
    water.rate, water.bend = differences(water, state, step)
    water.volume = water.trial
