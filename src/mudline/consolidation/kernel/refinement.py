"""Accuracy control: solve coarsely, then finely, and refine until their difference says it is enough."""

import math
from typing import NamedTuple

import numpy as np

from mudline.common.arrays import Array
from mudline.consolidation.kernel.compiling import allocating, compiled, expanded
from mudline.consolidation.kernel.curves import tabulate
from mudline.consolidation.kernel.forces import column_thickness, weigh
from mudline.consolidation.kernel.inputs import Case
from mudline.consolidation.kernel.mesh import finish_pumping, lay_ground, place_fill
from mudline.consolidation.kernel.outputs import EXTREMES, READING, SLICE, SUMMARY, Answer, Records
from mudline.consolidation.kernel.recording import settlement_in, time_to_reach
from mudline.consolidation.kernel.simulation import come_to_rest, simulate
from mudline.consolidation.kernel.state import CELL, STATE, Column, Schedule

# The coarse pass at an accuracy of 0.1 %. Fineness multiplies the cells and, through the tolerance, the steps.
_GROUND_CELLS, _FILL_CELLS, _PUMPED_CELLS, _FEWEST_CELLS = 18.0, 28.0, 48.0, 3.0
_STEP_TOLERANCE = 4e-4
_ORDER = 1.6  # assumed of the error; it is 2 on smooth problems and less at a front
_MARGIN = 0.75  # of the accuracy, since an estimate is only that
_MOST_WORK = 2e9  # iterations times cells in one pass: about a minute
_MOST_SLICES = 4_000_000


class Problem(NamedTuple):
    case: Case
    strata: Records
    ramps: Records
    curves: Records
    pieces: Records
    schedule: Schedule


@allocating
def solve(
    case: Case, strata: Records, ramps: Records, laws: Records, samples: Array, schedule: Schedule
) -> Answer:
    curves, pieces = tabulate(laws, samples, case.water_weight)
    problem = Problem(case, strata, ramps, curves, pieces, schedule)
    cells, scale = _survey(problem)
    least_scale = 1e-4 * scale
    fineness = math.sqrt(1e-3 / case.accuracy) if case.accuracy > 0 else 1.0
    answer, spans = _pass(problem, cells, fineness, scale, np.int64(0))
    # Reports that end early see only a part of the settlement, and their errors count against that part.
    while least_scale < 2 * answer.summary[0].largest < scale:
        scale = answer.summary[0].largest
        answer, spans = _pass(problem, cells, fineness, scale, np.int64(0))
    factor = 2.0
    while True:
        coarse, coarse_spans = answer, spans
        fineness *= factor
        answer, spans = _pass(problem, cells, fineness, scale, case.profiles)
        summary = answer.summary[0]
        summary.error = _difference(case, coarse, coarse_spans, answer, spans, least_scale) / (
            factor**_ORDER - 1
        )
        excess = summary.error / (_MARGIN * case.accuracy)
        factor = min(max(1.1 * excess ** (1 / _ORDER), 1.5), 3.0)
        work = factor**2 * summary.iterations * summary.cells
        if excess <= 1 or work > _MOST_WORK or fineness > 300 or not math.isnan(summary.failed_at):
            break
    if abs(summary.ultimate) > least_scale:
        summary.time_to_50 = time_to_reach(spans, 0.5 * summary.ultimate, case.duration)
        summary.time_to_90 = time_to_reach(spans, 0.9 * summary.ultimate, case.duration)
        summary.time_to_95 = time_to_reach(spans, 0.95 * summary.ultimate, case.duration)
    return answer


@expanded
def _new_column(problem: Problem, counts: Records) -> Column:
    # A crust's base cuts one cell in two, in each spell of drying.
    capacity = 1 + (len(problem.schedule.events) + 2 if problem.case.months else 0)
    for count in counts:
        capacity += count
    state, tallies = np.zeros(1, STATE), np.zeros(2, CELL)
    cells = np.zeros(capacity, CELL)
    return Column(
        problem.case,
        state[0],
        problem.strata,
        problem.ramps,
        problem.curves,
        problem.pieces,
        cells,
        tallies[0],
        tallies[1],
        state,
        tallies,
    )


@allocating
def _survey(problem: Problem) -> tuple[Array, float]:
    """Cells for each stratum, by its share of the settlement under the heaviest load; and that settlement."""
    case, strata = problem.case, problem.strata
    counts = np.full(len(strata), 5)
    column = _new_column(problem, counts)
    lay_ground(column, counts)
    for _ in range(case.layers, len(strata)):
        place_fill(column, counts[0])
    finish_pumping(column)
    column.state.load = case.heaviest_load
    weigh(column, column_thickness(column))
    come_to_rest(column)
    cells, scale = np.zeros(len(strata)), 0.0
    for cell in column.cells[: column.state.count]:
        # The second term stands for whatever this misses, such as creep or swelling.
        settlement = abs(cell.trial) + (1e-3 if case.creeps or not case.hydrostatic else 1e-9) * cell.solids
        cells[cell.stratum] += settlement
        scale += settlement
    for index in range(len(strata)):
        most = (
            _GROUND_CELLS
            if index < case.layers
            else _PUMPED_CELLS
            if strata[index].duration > 0
            else _FILL_CELLS
        )
        cells[index] = max(most * math.sqrt(cells[index] / scale), _FEWEST_CELLS)
    return cells, scale


@allocating
def _pass(
    problem: Problem, cells: Array, fineness: float, scale: float, profiles: int
) -> tuple[Answer, Records]:
    """One solution. The ultimate state has no creep, so a column that creeps is run without it first."""
    case, times = problem.case, problem.schedule.times
    counts = np.empty(len(cells), np.int64)
    for index in range(len(cells)):
        counts[index] = max(math.ceil(fineness * cells[index]), 2)
    ultimate = 0.0
    for creeps in range(1 + case.creeps):
        column = _new_column(problem, counts)
        column.state.scale, column.state.tolerance = scale, _STEP_TOLERANCE / fineness**3
        answer = _new_answer(len(times), len(cells), len(column.cells), profiles)
        spans = simulate(column, counts, problem.schedule, creeps == 1, answer)
        summary = answer.summary[0]
        ultimate = summary.ultimate = ultimate if creeps else summary.ultimate
        if not math.isnan(summary.failed_at):
            break
    summary.imbalance /= max(column.state.most_settlement, 1e-6 * column.state.placed_thickness)
    for span in spans:
        if span.time <= case.last_report:
            part = min((case.last_report - span.time) / span.length, 1.0) if span.length > 0 else 0.0
            summary.largest = max(summary.largest, abs(settlement_in(span, part)))
    return answer, spans


@allocating
def _new_answer(times: int, strata: int, cells: int, profiles: int) -> Answer:
    profiles = min(profiles, times, max(_MOST_SLICES // cells, 2))
    answer = Answer(
        np.zeros(1, SUMMARY),
        np.zeros(times, READING),
        np.zeros((times, strata)),
        np.zeros((profiles, cells), SLICE),
        np.zeros(strata, EXTREMES),
    )
    summary = answer.summary[0]
    summary.failed_at = summary.time_to_50 = summary.time_to_90 = summary.time_to_95 = math.nan
    for reading in answer.readings:
        reading.profile = -1
    for row in range(profiles):
        answer.readings[row * (times - 1) // max(profiles - 1, 1)].profile = row
    for seen in answer.extremes:
        seen.least_stress, seen.least_void_ratio, seen.fluidises_at = math.inf, math.inf, math.nan
    return answer


@compiled
def _difference(
    case: Case, coarse: Answer, coarse_spans: Records, fine: Answer, spans: Records, least_scale: float
) -> float:
    """The largest relative gap between two solutions: in the ultimate, and anywhere that results come from."""
    summary = fine.summary[0]
    if not math.isnan(coarse.summary[0].failed_at):
        return math.inf
    scale = max(summary.largest, least_scale)
    worst = abs(summary.ultimate - coarse.summary[0].ultimate) / max(abs(summary.ultimate), scale)
    at = 0
    for span in coarse_spans:
        for point in range(2):
            time = span.time + span.length / 2 if point else case.first_report
            if span.length == 0 or not span.time <= time <= min(span.time + span.length, case.duration):
                continue
            while at + 1 < len(spans) and spans[at + 1].time <= time:
                at += 1
            while at > 0 and spans[at].time > time:
                at -= 1
            part = min((time - spans[at].time) / spans[at].length, 1.0) if spans[at].length > 0 else 0.0
            settlement = settlement_in(spans[at], part)
            if time >= case.first_report or abs(settlement) >= abs(summary.ultimate) / 2:
                gap = abs(settlement - settlement_in(span, (time - span.time) / span.length))
                worst = max(worst, gap / max(abs(settlement), scale))
    return worst
