"""One pass through the schedule on one mesh."""

import math

import numpy as np

from mudline.consolidation.kernel.compiling import allocating, compiled, expanded, inlined
from mudline.consolidation.kernel.creep import (
    is_loaded_now,
    make_creep_wait,
    share_before_gate,
    switch_creep,
    watch_gate,
)
from mudline.consolidation.kernel.drying import can_dry, dry, flood, is_covered, month_of
from mudline.consolidation.kernel.forces import install_drains, progress, set_actions
from mudline.consolidation.kernel.material import respond
from mudline.consolidation.kernel.mesh import finish_pumping, lay_ground, place_fill
from mudline.consolidation.kernel.outputs import SPAN, Answer, Records, Span
from mudline.consolidation.kernel.recording import record_extremes, record_fluidising, record_step
from mudline.consolidation.kernel.state import Column, Schedule
from mudline.consolidation.kernel.stepping import accept_step, restart, try_step

_FOREVER = 1e15  # days
_SAME_TIME = 1e-12  # "12 months" is the instant of a lift at "1 year", whatever the rounding
_FIRST_STEP = 3e-3  # of the time to the next event
_SHORTEST_STEP = 1e-7  # √days: a step this short is taken whatever its error
_SAFETY, _MOST_GROWTH = 0.85, 3.0
_EASY_ITERATIONS = 25
_PUMPED_AT_ONCE = 1.0  # cells of the mean size
_MOST_FAILURES = 60  # in a row
_STALL_ALLOWANCE, _STALL_RATE, _MOST_STEPS = 100_000, 30, 30_000_000  # iterations, for each step, and steps
_MOST_AIMING = 6  # attempts to land on the moment that creep starts


@expanded
def simulate(column: Column, counts: Records, schedule: Schedule, creeps: bool, answer: Answer) -> Records:
    """Fill in the answer, and give the settlement curve step by step."""
    case, state, summary = column.case, column.state, answer.summary[0]
    spans, used = np.empty(128, SPAN), 0
    lay_ground(column, counts)
    if creeps:
        switch_creep(column, case.creep_gate == 0)
    state.origin, event = 0.0, 0
    # The last event is the end of the duration or later. Only an unusual ultimate state needs marching to.
    while True:
        while event < len(schedule.events) and schedule.events[event] <= state.origin:
            event += 1
        last = event == len(schedule.events)
        end = state.origin + _FOREVER if last else schedule.events[event]
        drying = _apply_events(column, counts, end, creeps)
        if drying:
            end = min(end, (month_of(column) + 1) * case.month_length - case.month_offset)
        record_extremes(column, answer.extremes)
        surfaced, step = column.surfaced.volume, 0.0
        while step >= 0:
            if used == len(spans):
                spans = _doubled(spans)
            step = _advance(column, step, end, creeps, schedule, answer, spans[used])
            used += 1
            if not math.isnan(summary.failed_at) or (last and (case.hydrostatic or creeps)):
                break
        if last or not math.isnan(summary.failed_at):
            break
        if drying:
            dry(column, schedule.months, end - state.origin, column.surfaced.volume - surfaced)
        state.origin = end
    if case.hydrostatic and not creeps:
        come_to_rest(column)
    record_extremes(column, answer.extremes)
    for cell in column.cells[: state.count]:
        summary.ultimate += cell.trial
    summary.cells = state.count
    return spans[:used]


@allocating
def _doubled(spans: Records) -> Records:
    more = np.empty(2 * len(spans), SPAN)
    for index in range(len(spans)):
        more[index] = spans[index]
    return more


@compiled
def _apply_events(column: Column, counts: Records, end: float, creeps: bool) -> bool:
    """Do all that happens at this instant. Gives whether the surface dries from here to `end`."""
    case, state, strata = column.case, column.state, column.strata
    state.elapsed = 0.0
    while state.placed < len(strata) and strata[state.placed].start <= state.origin:
        flood(column)
        place_fill(column, counts[state.placed])
    if state.full < state.laid and progress(strata[state.placed - 1], state, 0.0) == 1:
        finish_pumping(column)
    if creeps and case.creep_gate > 0 and is_loaded_now(column):
        make_creep_wait(column)
    if state.origin >= case.drain_start and not state.drains_installed:
        install_drains(column)
    set_actions(column, (end - state.origin) / 2)
    covered = is_covered(column)
    if covered:
        flood(column)
    restart(column)
    if creeps and not state.creeping:
        watch_gate(column)
    return case.months > 0 and not covered and can_dry(column)


@inlined
def _advance(
    column: Column, step: float, end: float, creeps: bool, schedule: Schedule, answer: Answer, span: Span
) -> float:
    """Take one step, or read the event itself if `step` is 0. Gives the next step, or −1 at the end."""
    state, summary = column.state, answer.summary[0]
    if step == 0:
        record_step(column, 0.0, state.origin * (1 + _SAME_TIME) + 1e-300, schedule.times, answer, span)
        return _FIRST_STEP * math.sqrt(min(end - state.origin, column.case.duration))
    left, waiting = math.sqrt(end - state.origin) - state.clock, creeps and not state.creeping
    step = min(step, _longest_step(column))
    step = left if step > 0.9 * left else min(step, left / 2)
    stalled = (
        summary.iterations > _STALL_ALLOWANCE + _STALL_RATE * summary.steps or summary.steps > _MOST_STEPS
    )
    for attempt in range(0 if stalled else _MOST_FAILURES):
        iterations = summary.iterations
        growth = try_step(column, step, summary)
        share = share_before_gate(column) if waiting and growth >= 1 and attempt < _MOST_AIMING else 1.0
        if (growth >= 1 and share == 1) or (growth > 0 and step <= _SHORTEST_STEP):
            until = end * (1 - _SAME_TIME) if step == left else state.origin + (state.clock + step) ** 2
            record_step(column, step, until, schedule.times, answer, span)
            accept_step(column, step)
            if state.placed > column.case.layers or state.base_pressure > 0:
                record_fluidising(column, answer.extremes)
            summary.steps += 1
            if waiting:
                watch_gate(column)
            # A front that crosses many small cells in one step takes Newton a few iterations for each.
            most = min(_EASY_ITERATIONS / max(summary.iterations - iterations, 1), _MOST_GROWTH)
            return -1.0 if step == left else step * max(min(_SAFETY * growth, max(most, 1.1)), 0.5)
        step *= share if growth >= 1 else max(_SAFETY * growth, 0.03) if growth > 0 else 0.3
    summary.failed_at = state.origin + state.elapsed
    return -1.0


@inlined
def _longest_step(column: Column) -> float:
    """Cells that are pumped in together overshoot unseen by the step's error, and cannot swell back."""
    state = column.state
    if state.full == state.laid:
        return math.inf
    return math.sqrt(state.elapsed + _PUMPED_AT_ONCE * state.days_per_cell) - state.clock


@compiled
def come_to_rest(column: Column) -> None:
    """Leave in each cell's `trial` what it will have lost when no excess pore pressure is left."""
    for cell in column.cells[: column.state.wet]:
        cell.stress = cell.total
        respond(column, cell, 0.0)
        cell.trial = cell.solids * (cell.first_void_ratio - cell.void_ratio)
