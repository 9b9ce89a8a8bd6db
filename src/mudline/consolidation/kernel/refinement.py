"""Accuracy control: scout, solve on a mesh and on a finer one, and extrapolate from the two.

The error falls as the square of the cells' size, so the difference between two solutions both measures the
finer one's error and removes most of it (Richardson). The mesh is refined until what is measured meets the
accuracy.
"""

import math
from typing import NamedTuple

import numpy as np

from mudline.consolidation.kernel import tuning
from mudline.consolidation.kernel.compiling import allocating, blank, compiled, expanded, whole
from mudline.consolidation.kernel.estimate import (
    difference,
    drift,
    extrapolated,
    margin,
    richardson_weight,
    scales,
    step_tolerance,
)
from mudline.consolidation.kernel.inputs import Case, Records
from mudline.consolidation.kernel.mesh import plan_mesh
from mudline.consolidation.kernel.outputs import (
    EXTREMES,
    READING,
    SLICE,
    SPAN,
    SUMMARY,
    Answer,
    Answers,
    Summary,
)
from mudline.consolidation.kernel.simulation import simulate
from mudline.consolidation.kernel.spans import along, settlement_at, time_in
from mudline.consolidation.kernel.state import (
    CELL,
    DRAINS_STATE,
    SHAPE_STATE,
    STATE,
    STRATUM_STATE,
    Column,
    Problem,
)

_NO_SETTLEMENT = 1e-9  # of the thickness
_LEAST_REFINEMENT, _MOST_REFINEMENT = 1.5, 3.0
_MOST_SLICES = 4_000_000


class Pass(NamedTuple):
    """One solution. The scouting pass has a fineness of 0."""

    fineness: int
    spans: Records


@allocating
def solve(problem: Problem, answers: Answers, row: int) -> Records:
    """Fill in one row of the answers, and give its profiles."""
    case, stored, thickness = problem.case, answers.summaries[row], 1e-6
    for stratum in problem.strata:
        thickness += stratum.thickness
    fineness = passes = work = whole(0)
    least_scale = scale = max(_NO_SETTLEMENT * thickness, case.least_settlement)
    coarser = coarse = Pass(fineness, blank(0, SPAN))
    last = _new_answer(problem, passes, fineness, passes)
    segments = plan_mesh(problem, last.extremes[:0], blank(0, DRAINS_STATE))
    most_work = tuning.MOST_WORK * math.sqrt(max(1e-3 / case.accuracy, 1.0))
    while True:
        capacity, is_answered = _capacity(problem, segments, fineness), coarser.fineness > 0
        column = _new_column(problem, capacity)
        copy = _new_column(problem, capacity) if case.finds_rest else column
        state = column.state
        state.is_scouting, state.scale = fineness == 0, scale
        state.tolerance = step_tolerance(problem, fineness)
        state.most_work = 2 * most_work if is_answered else math.inf
        answer = _new_answer(problem, capacity, fineness, coarse.fineness)
        fine = Pass(fineness, simulate(problem, column, copy, segments, max(fineness, 1), answer))
        summary, passes, work = answer.summary[0], passes + 1, work + state.work
        _summarise(column, fine.spans, summary)
        summary.passes, summary.work = passes, work
        if state.failed and is_answered:
            stored.has_stalled = state.work <= state.most_work
            return last.profiles  # the last answer stands, and its estimate says that it falls short
        _store(answer, answers, row)
        if state.failed or (fineness > 0 and _breaks_a_law(problem.strata, answer.extremes)):
            return answer.profiles
        if fineness == 0:
            segments = plan_mesh(problem, answer.extremes, column.drains_now)
            least_scale = max(least_scale, 1e-4 * max(state.most_settlement, abs(summary.ultimate)))
            scale = max(summary.largest, least_scale)
        if coarse.fineness == 0:
            fineness += 1
        else:
            refinement = _combine(problem, answers, row, (fine, coarse, coarser), last, least_scale)
            refinement = _afforded(refinement, stored.error / case.accuracy, most_work / (state.work + 1))
            fineness = math.ceil(fineness * refinement)
            if refinement < _LEAST_REFINEMENT or fineness > tuning.FINEST:
                return answer.profiles
        coarser, coarse, last = coarse, fine, answer


@compiled
def _combine(
    problem: Problem,
    answers: Answers,
    row: int,
    passes: tuple[Pass, Pass, Pass],
    last: Answer,
    least_scale: float,
) -> float:
    """Extrapolate the stored answer and estimate its error. Gives how much finer to go next, or 0."""
    case, stored, (fine, coarse, coarser) = problem.case, answers.summaries[row], passes
    weight = richardson_weight(fine.fineness, coarse.fineness)
    error = weight * difference(
        case, problem.times, last.summary[0], coarse.spans, stored, fine.spans, least_scale
    )
    share, left = margin(problem, answers.extremes[row]), 0.0
    if coarser.fineness > 0:
        spans = fine.spans, coarse.spans, coarser.spans
        left = drift(problem.times, spans, (fine.fineness, coarse.fineness, coarser.fineness))
        left *= tuning.DRIFT_WEIGHT / scales(case, stored, least_scale)[1]
    stored.error, allowed = max(error, left), share * case.accuracy
    _extrapolate(answers, row, last, weight)
    _find_crossings(case, stored, fine.spans, coarse.spans, weight, least_scale)
    # The drift already allows for a front, so it needs less of a margin.
    if not (error > allowed or left > math.sqrt(share) * case.accuracy):
        return 0.0
    return min(max(1.2 * math.sqrt(error / allowed), _LEAST_REFINEMENT), _MOST_REFINEMENT)


@compiled
def _afforded(refinement: float, excess: float, more_work: float) -> float:
    """As much of a refinement as `more_work` times the last pass's allows; 0 if that would not be enough.

    Work grows as its square, and the error, now `excess` times the accuracy, falls likewise.
    """
    if excess <= 1:
        return min(refinement, math.sqrt(tuning.MARGIN_WORK * more_work))
    return min(refinement, math.sqrt(more_work)) if min(excess, refinement**2) < more_work else 0.0


@compiled
def _capacity(problem: Problem, segments: Records, fineness: int) -> int:
    """The most cells that a pass can have. Each crust that is buried leaves one more."""
    cells = len(segments) + len(problem.ramps) + len(problem.shapes) + 3 if problem.case.max_crust else 1
    for segment in segments:
        cells += segment.cells * max(fineness, 1)
    return cells


@expanded
def _new_column(problem: Problem, capacity: int) -> Column:
    """Expanded because Numba can pass a tuple of records but not return one."""
    state = blank(1, STATE)
    return Column(
        problem.case,
        problem.strata,
        problem.ramps,
        problem.shapes,
        problem.drains,
        problem.curves,
        problem.pieces,
        state[0],
        blank(capacity, CELL),
        blank(len(problem.strata), STRATUM_STATE),
        blank(len(problem.shapes), SHAPE_STATE),
        blank(len(problem.drains), DRAINS_STATE),
        np.zeros((len(problem.shapes), capacity)),
        state,
    )


@allocating
def _new_answer(problem: Problem, cells: int, fineness: int, coarse_fineness: int) -> Answer:
    times, strata = len(problem.times) if fineness else 0, len(problem.strata)
    profiles = min(problem.case.profiles, times, max(_MOST_SLICES // cells, 2)) if coarse_fineness else 0
    answer = Answer(
        blank(1, SUMMARY),
        blank(times, READING),
        np.zeros((times, strata)),
        blank(strata, EXTREMES),
        np.zeros((profiles, cells), SLICE),
    )
    for reading in answer.readings:
        reading.profile = -1
    for row in range(profiles):
        answer.readings[row * (times - 1) // max(profiles - 1, 1)].profile = row
    for seen in answer.extremes:
        seen.least_stress, seen.least_void_ratio, seen.fluidises_at = math.inf, math.inf, math.nan
    return answer


@compiled
def _summarise(column: Column, spans: Records, summary: Summary) -> None:
    case, state = column.case, column.state
    summary.failed_at = state.origin + state.elapsed if state.failed else math.nan
    summary.ultimate = state.settled.lost if case.finds_ultimate else case.ultimate
    summary.time_to_50 = summary.time_to_90 = summary.time_to_95 = summary.residual = math.nan
    summary.final = settlement_at(spans, case.duration)
    if case.handover <= case.duration:
        summary.residual = summary.final - settlement_at(spans, case.handover)
    summary.cells, summary.steps, summary.iterations = state.count, state.steps, state.iterations
    is_still = state.most_settlement <= 1e-6 * state.placed_thickness
    summary.imbalance = state.imbalance / max(
        state.placed_thickness if is_still else state.most_settlement, 1e-9
    )
    summary.largest = abs(settlement_at(spans, case.last_report))
    for span in spans:
        if span.time <= case.last_report:
            summary.largest = max(summary.largest, abs(span.start))


@compiled
def _breaks_a_law(strata: Records, extremes: Records) -> bool:
    """Such a project is refused, so there is no use in refining it."""
    broken = False
    for index in range(len(strata)):
        broken |= extremes[index].greatest_preconsolidation > strata[index].fault_stress
    return broken


@compiled
def _extrapolate(answers: Answers, row: int, coarse: Answer, weight: float) -> None:
    summary, shares = answers.summaries[row], answers.shares[row]
    summary.ultimate = extrapolated(summary.ultimate, coarse.summary[0].ultimate, weight)
    summary.final = extrapolated(summary.final, coarse.summary[0].final, weight)
    summary.residual = extrapolated(summary.residual, coarse.summary[0].residual, weight)
    for time in range(len(coarse.readings)):
        fine, rough = answers.readings[row, time], coarse.readings[time]
        fine.settlement = extrapolated(fine.settlement, rough.settlement, weight)
        fine.load = extrapolated(fine.load, rough.load, weight)
        fine.water_table = extrapolated(fine.water_table, rough.water_table, weight)
        fine.stress_gain = extrapolated(fine.stress_gain, rough.stress_gain, weight)
        fine.rest_stress_gain = extrapolated(fine.rest_stress_gain, rough.rest_stress_gain, weight)
        fine.rest_settlement = extrapolated(fine.rest_settlement, rough.rest_settlement, weight)
        for index in range(shares.shape[1]):
            shares[time, index] = extrapolated(shares[time, index], coarse.shares[time, index], weight)


@compiled
def _find_crossings(
    case: Case, summary: Summary, spans: Records, coarse_spans: Records, weight: float, least_scale: float
) -> None:
    if abs(summary.ultimate) > least_scale:
        summary.time_to_50 = _time_to_reach(case, spans, coarse_spans, weight, 0.5 * summary.ultimate)
        summary.time_to_90 = _time_to_reach(case, spans, coarse_spans, weight, 0.9 * summary.ultimate)
        summary.time_to_95 = _time_to_reach(case, spans, coarse_spans, weight, 0.95 * summary.ultimate)


@compiled
def _time_to_reach(
    case: Case, spans: Records, coarse_spans: Records, weight: float, settlement: float
) -> float:
    """The first crossing, of a heave if `settlement` is negative; NaN if none comes within the duration."""
    for span in spans:
        if span.time > case.duration or along(span, 1.0) / settlement < 0.98:
            continue
        low, part, high = 0.0, 1 - 1e-9, math.inf
        while high - low > 1e-5 and low < 1 - 1e-8:
            found = extrapolated(along(span, part), settlement_at(coarse_spans, time_in(span, part)), weight)
            low, high = (low, part) if found / settlement >= 1 else (part, high)
            part = (low + high) / 2
        if high < math.inf:
            return time_in(span, part) if time_in(span, part) <= case.duration else math.nan
    return math.nan


@compiled
def _store(answer: Answer, answers: Answers, row: int) -> None:
    answers.summaries[row] = answer.summary[0]
    for time in range(len(answer.readings)):
        answers.readings[row, time] = answer.readings[time]
        for index in range(len(answer.extremes)):
            answers.shares[row, time, index] = answer.shares[time, index]
    for index in range(len(answer.extremes)):
        answers.extremes[row, index] = answer.extremes[index]
