"""Accuracy control: solve coarsely, then finely, and refine until their difference says it is enough."""

import math

import numpy as np

from mudline.common.arrays import Array
from mudline.consolidation.kernel.compiling import compiled, expanded
from mudline.consolidation.kernel.curves import tabulate
from mudline.consolidation.kernel.inputs import Case
from mudline.consolidation.kernel.mesh import is_smooth
from mudline.consolidation.kernel.outputs import SPAN, Answer, Records, Summary
from mudline.consolidation.kernel.passes import Problem, new_answer, solve_once, survey
from mudline.consolidation.kernel.recording import settlement_at, time_in, time_to_reach
from mudline.consolidation.kernel.state import Schedule

_ORDER = 1.8  # of the error, until a third solution shows it: 2 on smooth problems and less at a front
_SMOOTH_MARGIN, _MARGIN = 0.75, 0.5  # of the accuracy, since an estimate is only that
_MOST_WORK = 1.5e8  # iterations times cells that another pass may be expected to take: some ten seconds
_FINEST = 300.0


@expanded
def solve(
    case: Case, strata: Records, ramps: Records, laws: Records, samples: Array, schedule: Schedule
) -> Answer:
    """`factor` is how much finer a pass is than the one kept before it, and 0 on the first."""
    curves, pieces = tabulate(laws, samples, case.water_weight)
    problem = Problem(case, strata, ramps, curves, pieces, schedule)
    cells, scale = survey(problem)
    least_scale = 1e-4 * scale
    margin = _SMOOTH_MARGIN if is_smooth(case) else _MARGIN
    fineness, factor, coarse_factor, gap = math.sqrt(1e-3 / case.accuracy), 0.0, 0.0, math.inf
    # A literal 0 would have Numba compile new_answer a second time.
    kept, kept_spans = new_answer(case.times, case.strata, case.strata, 0 * case.profiles), np.empty(0, SPAN)
    while True:
        answer, spans = solve_once(problem, cells, fineness, scale, case.profiles * (factor > 0))
        summary = answer.summary[0]
        failed = not math.isnan(summary.failed_at)
        if failed and 0 < kept.summary[0].error < math.inf:
            break  # the last solution stands, with the error that was estimated for it
        if factor == 0 and least_scale < 2 * summary.largest < scale and not failed:
            # Reports that end early see a part of the settlement, and their errors count against that part.
            scale = summary.largest
            continue
        is_done, next_factor = _breaks_a_law(strata, answer.extremes), 2.0
        if factor > 0 and not is_done:
            coarse_gap, gap = gap, _difference(case, kept.summary[0], kept_spans, summary, spans, least_scale)
            order = _observed_order(coarse_gap, coarse_factor, gap, factor)
            summary.error = gap / (factor**order - 1)
            excess = summary.error / (margin * case.accuracy)
            next_factor = min(max(1.1 * excess ** (1 / order), 1.5), 3.0)
            work = next_factor**2 * summary.iterations * summary.cells
            is_done = failed or excess <= 1 or work > _MOST_WORK or fineness > _FINEST
        kept, kept_spans = answer, spans
        coarse_factor, factor, fineness = factor, next_factor, next_factor * fineness
        if is_done:
            break
    _find_crossings(kept.summary[0], kept_spans, case.duration, least_scale)
    return kept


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


@compiled
def _breaks_a_law(strata: Records, extremes: Records) -> bool:
    """Such a project is refused, so there is no use in refining it."""
    broken = False
    for index in range(len(strata)):
        broken |= extremes[index].greatest_memory >= strata[index].fault_stress
    return broken


@compiled
def _observed_order(coarse_gap: float, coarse_factor: float, gap: float, factor: float) -> float:
    """The order at which the last three solutions converge. It nears 1 until a thin skin is resolved."""
    order = _ORDER
    while order > 1.01 and gap * (coarse_factor**order - 1) > coarse_gap * (1 - factor**-order):
        order -= 0.1
    return order


@compiled
def _find_crossings(summary: Summary, spans: Records, duration: float, least_scale: float) -> None:
    if abs(summary.ultimate) > least_scale:
        summary.time_to_50 = time_to_reach(spans, 0.5 * summary.ultimate, duration)
        summary.time_to_90 = time_to_reach(spans, 0.9 * summary.ultimate, duration)
        summary.time_to_95 = time_to_reach(spans, 0.95 * summary.ultimate, duration)
