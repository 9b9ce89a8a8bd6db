"""One pass through the schedule, on one mesh."""

import math

from mudline.common.arrays import Array
from mudline.consolidation.kernel import tuning
from mudline.consolidation.kernel.compiling import allocating, blank, compiled, inlined
from mudline.consolidation.kernel.creep_gate import loading, switch_creep, watch_gate
from mudline.consolidation.kernel.drains import switch_drains
from mudline.consolidation.kernel.drying import (
    can_dry,
    demand_by,
    dry,
    flood,
    is_covered,
    month_end,
    start_month,
)
from mudline.consolidation.kernel.ground import lay_ground
from mudline.consolidation.kernel.inputs import Records
from mudline.consolidation.kernel.loading import (
    SAME_TIME,
    is_unloaded_now,
    next_event,
    set_ramps,
    spread_shapes,
)
from mudline.consolidation.kernel.outputs import SPAN, Answer
from mudline.consolidation.kernel.pumping import close_segment, is_fill_due, place_segment
from mudline.consolidation.kernel.recording import (
    mean_stress_gain,
    record_extremes,
    record_fluidising,
    record_step,
)
from mudline.consolidation.kernel.rest import come_to_rest, copy_column, settle_free_soil
from mudline.consolidation.kernel.state import Column, Problem, State
from mudline.consolidation.kernel.stepping import accept_step, find_step, restart

_LONGEST_DRYING = 36_525.0  # days after the last event


@allocating
def simulate(
    problem: Problem, column: Column, copy: Column, segments: Records, fineness: int, answer: Answer
) -> Records:
    """Fill in the answer, and give the settlement step by step. `copy` is room to find states of rest in."""
    case, state, times = column.case, column.state, problem.times[: len(answer.readings)]
    spans, used, time = blank(64, SPAN), 0, 0.0
    lay_ground(column, segments, fineness)
    state.drying_since = math.nan
    if case.creeps:
        state.creeping = case.creep_gate == 0
        switch_creep(column)
    while time < math.inf and not state.failed:
        end = _start_stage(column, problem.months, segments, fineness, time)
        record_extremes(column, answer.extremes)
        # The event itself is read as a step of no length.
        step, until, arrives = 0.0, time * (1 + SAME_TIME) + 1e-300, False
        while not state.failed:
            if used == len(spans):
                spans = _doubled(spans)
            if case.finds_rest:
                state.stress_gain.trial_lost = mean_stress_gain(column)
            record_step(column, step, until, times, answer, spans[used])
            used += 1
            is_unloaded = case.finds_rest and step == 0 and is_unloaded_now(column)
            if is_unloaded or (case.finds_rest and state.ramping):
                _find_rest(column, copy, times, answer.readings, is_unloaded)
            _move_on(column, step, answer.extremes)
            stop = _next_stop(column, end)
            if case.finds_rest and (arrives or stop <= time):
                _find_rest(column, copy, times, answer.readings, is_unloaded)
            if arrives and stop < end and demand_by(column, problem.months, stop) <= 0:
                start_month(column, stop)  # one that dries nothing is no event
                stop = _next_stop(column, end)
            elif arrives:
                end = stop
                break
            if stop <= time:
                end = math.inf
                break
            clock = math.sqrt(stop - time)
            step = find_step(column, clock)
            arrives = step == clock - state.clock
            until = stop * (1 - SAME_TIME) if arrives else time + (state.clock + step) ** 2
        time = end
    if case.finds_ultimate and not state.failed:
        come_to_rest(column, state.origin + state.elapsed)
    record_extremes(column, answer.extremes)
    return spans[:used]


@allocating
def _doubled(spans: Records) -> Records:
    more = blank(2 * len(spans), SPAN)
    for index in range(len(spans)):
        more[index] = spans[index]
    return more


@compiled
def _start_stage(column: Column, months: Array, segments: Records, fineness: int, time: float) -> float:
    """Do all that happens at this instant. Gives the time of the next event."""
    case, state = column.case, column.state
    end = next_event(column, time)
    length = min(end - time, case.duration)
    state.last_event = end if end < math.inf else state.last_event
    state.origin, state.elapsed, level = time, 0.0, state.water_level
    set_ramps(column)
    if time >= state.grown_at * (1 - SAME_TIME) or is_fill_due(column, segments):
        close_segment(column)
    is_hidden = is_fill_due(column, segments) or is_covered(column, length / 2)
    if not math.isnan(state.drying_since):
        is_flooded = case.water_level + state.acting.water_rise > level + 1e-9
        if is_hidden or is_flooded or month_end(column) <= time * (1 + SAME_TIME):
            dry(column, months, time)
    if is_hidden:
        flood(column)
    while is_fill_due(column, segments):
        close_segment(column)
        place_segment(column, segments, fineness)
        if time >= state.grown_at * (1 - SAME_TIME):
            close_segment(column)
        end = next_event(column, time)
    if case.creeps and case.creep_gate > 0 and loading(column)[0]:
        state.creeping, state.loaded_at = False, time
        switch_creep(column)
    spread_shapes(column)
    switch_drains(column)
    restart(column)
    if state.creep_waits:
        watch_gate(column)
    if case.max_crust == 0 or is_covered(column, length / 2) or not can_dry(column):
        state.drying_since = math.nan
    elif math.isnan(state.drying_since):
        start_month(column, time)
    length = min(min(end, _next_stop(column, end)) - time, length) if end < math.inf else length
    state.next_step = _first_step(state, fineness, length if length > 0 else 1e-3 * case.duration)
    return end


@compiled
def _first_step(state: State, fineness: int, days: float) -> float:
    """Of a stage that lasts so long. Where water was flowing slowly before it, the step may be longer."""
    if state.is_scouting:
        return tuning.SCOUTING_FIRST_STEP * math.sqrt(days)
    step = tuning.FIRST_STEP * math.sqrt(days)
    if state.outflow == 0 or state.origin == 0:
        return step
    by_flow = math.sqrt(tuning.CARRIED_FLOW * state.tolerance * state.scale / abs(state.last_outflow))
    # Under a ramp the flow grows, so the step must shrink with the mesh, or the passes would share its error.
    return max(step, min(by_flow, tuning.MOST_CARRIED * step / (fineness if state.ramping else 1)))


@inlined
def _move_on(column: Column, step: float, extremes: Records) -> None:
    state = column.state
    if step == 0:
        settle_free_soil(column)
        state.stress_gain.lost = state.stress_gain.trial_lost
        return
    accept_step(column, step)
    if state.origin < column.case.duration:
        state.most_settlement = max(state.most_settlement, abs(state.settled.lost))
        state.imbalance = max(state.imbalance, abs(state.leaked))
    if state.placed > column.case.layers or column.cells[0].base_pressure > 0 or state.has_free_soil:
        record_fluidising(column, extremes)
    if state.creep_waits:
        watch_gate(column)


@inlined
def _next_stop(column: Column, end: float) -> float:
    """The next event or end of a month of drying; 0 if there is no need to go on."""
    state = column.state
    is_drying = not math.isnan(state.drying_since)
    is_over = state.origin >= column.case.duration and not column.case.finds_ultimate
    if is_over or (
        end == math.inf and not (is_drying and state.drying_since < state.last_event + _LONGEST_DRYING)
    ):
        return 0.0
    return month_end(column) if is_drying and month_end(column) < end * (1 - SAME_TIME) else end


@compiled
def _find_rest(column: Column, copy: Column, times: Array, readings: Records, keeps_load: bool) -> None:
    """Give the latest readings their states of rest. While nothing changes, they all share one."""
    state = column.state
    for index in range(state.next_rest, state.next_report):
        if state.ramping or index == state.next_rest:
            copy_column(column, copy)
            copy.state.tolerance *= tuning.REST_TOLERANCE
            copy.state.keeps_load = keeps_load
            come_to_rest(copy, max(times[index], state.origin))
            state.failed |= copy.state.failed
            state.work = copy.state.work
        readings[index].rest_settlement = copy.state.settled.lost
        readings[index].rest_stress_gain = mean_stress_gain(copy)
    state.next_rest = state.next_report
