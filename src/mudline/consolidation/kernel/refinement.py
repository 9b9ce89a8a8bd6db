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
from mudline.consolidation.kernel.outputs import (
    EXTREMES,
    READING,
    SLICE,
    SPAN,
    SUMMARY,
    Answer,
    Records,
    Summary,
)
from mudline.consolidation.kernel.recording import remove_ripples, settlement_at, time_in, time_to_reach
from mudline.consolidation.kernel.simulation import come_to_rest, simulate
from mudline.consolidation.kernel.state import CELL, STATE, Column, Schedule

# The coarse pass at an accuracy of 0.1 %. Fineness multiplies the cells and, by the tolerance, the steps.
_GROUND_CELLS, _FILL_CELLS, _PUMPED_CELLS, _FEWEST_CELLS = 14.0, 42.0, 64.0, 3.0
_GROUND_TOLERANCE, _FILL_TOLERANCE, _TOLERANCE_ORDER = 1.6e-3, 6e-4, 2.4
_ORDER = 1.8  # assumed of the error; it is 2 on smooth problems and less at a front
_MARGIN = 0.65  # of the accuracy, since an estimate is only that
_MOST_WORK = 1.5e8  # iterations times cells that another pass may be expected to take: some ten seconds
_FINEST = 300.0
_RIPPLE = 0.02  # of the accuracy
_MOST_SLICES = 4_000_000


class Problem(NamedTuple):
    case: Case
    strata: Records
    ramps: Records
    curves: Records
    pieces: Records
    schedule: Schedule


@expanded
def solve(
    case: Case, strata: Records, ramps: Records, laws: Records, samples: Array, schedule: Schedule
) -> Answer:
    curves, pieces = tabulate(laws, samples, case.water_weight)
    problem = Problem(case, strata, ramps, curves, pieces, schedule)
    cells, scale = _survey(problem)
    least_scale = 1e-4 * scale
    fineness, factor = math.sqrt(1e-3 / case.accuracy), 0.0
    kept, kept_spans = _new_answer(case.times, case.strata, case.strata, 0 * case.profiles), np.empty(0, SPAN)
    while True:
        answer, spans = _pass(problem, cells, fineness, scale, case.profiles * (factor > 0))
        summary = answer.summary[0]
        failed = not math.isnan(summary.failed_at)
        if failed and 0 < kept.summary[0].error < math.inf:
            break  # the last solution stands, with the error that was estimated for it
        if factor == 0 and least_scale < 2 * summary.largest < scale and not failed:
            # Reports that end early see a part of the settlement, and their errors count against that part.
            scale = summary.largest
            continue
        is_done, next_factor = False, 2.0
        if factor > 0:
            gap = _difference(case, kept.summary[0], kept_spans, summary, spans, least_scale)
            summary.error = gap / (factor**_ORDER - 1)
            excess = summary.error / (_MARGIN * case.accuracy)
            next_factor = min(max(1.1 * excess ** (1 / _ORDER), 1.5), 3.0)
            work = next_factor**2 * summary.iterations * summary.cells
            is_done = failed or excess <= 1 or work > _MOST_WORK or fineness > _FINEST
        kept, kept_spans, factor, fineness = answer, spans, next_factor, next_factor * fineness
        if is_done:
            break
    _find_crossings(kept.summary[0], kept_spans, case.duration, least_scale)
    return kept


@compiled
def _find_crossings(summary: Summary, spans: Records, duration: float, least_scale: float) -> None:
    if abs(summary.ultimate) > least_scale:
        summary.time_to_50 = time_to_reach(spans, 0.5 * summary.ultimate, duration)
        summary.time_to_90 = time_to_reach(spans, 0.9 * summary.ultimate, duration)
        summary.time_to_95 = time_to_reach(spans, 0.95 * summary.ultimate, duration)


@expanded
def _new_column(problem: Problem, counts: Records) -> Column:
    """Expanded because Numba can pass a tuple of records but not return one."""
    # A crust's base cuts one cell in two, in each spell of drying.
    capacity = 1 + (len(problem.schedule.events) + 2 if problem.case.months else 0)
    for count in counts:
        capacity += count
    state, tallies = np.zeros(1, STATE), np.zeros(3, CELL)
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
        tallies[2],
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
        settlement = abs(cell.trial) + (1e-3 if case.creeps or not case.hydrostatic else 1e-7) * cell.solids
        cells[cell.stratum] += settlement
        scale += settlement
    for index in range(len(strata)):
        most = _PUMPED_CELLS if strata[index].duration > 0 else _FILL_CELLS
        most = _GROUND_CELLS if index < case.layers else most
        cells[index] = max(most * math.sqrt(cells[index] / scale), _FEWEST_CELLS)
    return cells, scale


@expanded
def _pass(
    problem: Problem, cells: Array, fineness: float, scale: float, profiles: int
) -> tuple[Answer, Records]:
    """One solution. The ultimate state has no creep, so a column that creeps is run without it first."""
    case, times = problem.case, problem.schedule.times
    counts = np.empty(len(cells), np.int64)
    for index in range(len(cells)):
        counts[index] = max(math.ceil(fineness * cells[index]), 2)
    tolerance = (
        _FILL_TOLERANCE if case.strata > case.layers else _GROUND_TOLERANCE
    ) / fineness**_TOLERANCE_ORDER
    ultimate = 0.0
    for creeps in range(1 + case.creeps):
        column = _new_column(problem, counts)
        column.state.scale, column.state.tolerance = scale, tolerance
        answer = _new_answer(len(times), len(cells), len(column.cells), profiles)
        spans = simulate(column, counts, problem.schedule, creeps == 1, answer)
        summary = answer.summary[0]
        ultimate = summary.ultimate = ultimate if creeps else summary.ultimate
        if not math.isnan(summary.failed_at):
            break
    summary.imbalance /= max(column.state.most_settlement, 1e-6 * column.state.placed_thickness)
    if case.hydrostatic and not case.creeps:
        remove_ripples(answer, _RIPPLE * case.accuracy * scale)
    for span in spans:
        if span.time <= case.last_report:
            summary.largest = max(summary.largest, abs(settlement_at(span, case.last_report)))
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
    case: Case,
    coarse: Summary,
    coarse_spans: Records,
    summary: Summary,
    spans: Records,
    least_scale: float,
) -> float:
    """The largest relative gap between two solutions: in the ultimate, and wherever results come from."""
    if not math.isnan(coarse.failed_at):
        return math.inf
    whole = max(abs(summary.ultimate), summary.largest, least_scale)
    reported = summary.largest if summary.largest > least_scale else whole
    worst = abs(summary.ultimate - coarse.ultimate) / whole
    at = 0
    for span in spans:
        # Look in the middle of each step, or at the first report if that is in it.
        time = (
            case.first_report if span.time <= case.first_report < time_in(span, 1.0) else time_in(span, 0.5)
        )
        if span.step == 0 or span.time >= case.duration:
            continue
        while at + 1 < len(coarse_spans) and coarse_spans[at + 1].time <= time:
            at += 1
        settlement = settlement_at(span, time)
        if time >= case.first_report or abs(settlement) >= abs(summary.ultimate) / 2:
            scale = reported if time <= case.last_report else max(whole, abs(settlement))
            worst = max(worst, abs(settlement - settlement_at(coarse_spans[at], time)) / scale)
    return worst
