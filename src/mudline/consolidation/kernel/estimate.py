"""Richardson's extrapolation from two passes, the estimate of its error, and the margins that it needs."""

import math

from mudline.common.arrays import Array
from mudline.consolidation.kernel import tuning
from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.inputs import OWN_LAW, Case, Records, Stratum
from mudline.consolidation.kernel.mesh import has_soft_surface
from mudline.consolidation.kernel.outputs import Span, Summary
from mudline.consolidation.kernel.spans import along, settlement_at, time_in
from mudline.consolidation.kernel.state import Problem

_AN_INSTANT = 1e-9  # of the time: so soon after an event, rounding decides which side of it is read


@inlined
def richardson_weight(fineness: int, coarse_fineness: int) -> float:
    """The finer pass's error over its difference from the coarser, where errors fall as the square."""
    return 1 / ((fineness / coarse_fineness) ** 2 - 1)


@inlined
def extrapolated(fine: float, coarse: float, weight: float) -> float:
    return fine if fine == coarse else fine + weight * (fine - coarse)


@inlined
def scales(case: Case, summary: Summary, least_scale: float) -> tuple[float, float]:
    """What errors are a share of: in the whole run, and at the report times unless nothing moves by then."""
    whole = max(abs(summary.ultimate) if case.finds_ultimate else 0.0, summary.largest, least_scale)
    return whole, summary.largest if summary.largest > least_scale else whole


@compiled
def difference(
    case: Case,
    times: Array,
    coarse: Summary,
    coarse_spans: Records,
    summary: Summary,
    spans: Records,
    least_scale: float,
) -> float:
    """The largest relative gap between two solutions: in the ultimate, and wherever results come from."""
    whole, reported = scales(case, summary, least_scale)
    worst = abs(summary.ultimate - coarse.ultimate) / whole if case.finds_ultimate else 0.0
    for time in times:
        worst = max(worst, abs(settlement_at(spans, time) - settlement_at(coarse_spans, time)) / reported)
    worst = max(worst, abs(summary.final - coarse.final) / max(whole, abs(summary.final)))
    if not math.isnan(summary.residual):
        worst = max(worst, abs(summary.residual - coarse.residual) / max(whole, abs(summary.final)))
    for span in spans:
        time, last = time_in(span, 0.5), case.last_report
        # At a few times the two may agree by chance, so the approach to the last is compared as well.
        leads_up = time <= last and last - span.origin <= tuning.LEAD_UP * (time - span.origin)
        is_within = span.origin * (1 + _AN_INSTANT) < time < case.duration
        if is_within and (leads_up or _crosses_a_degree(span, whole)):
            gap = abs(along(span, 0.5) - settlement_at(coarse_spans, time))
            worst = max(worst, gap / (reported if leads_up else whole))
    return worst


@inlined
def _crosses_a_degree(span: Span, whole: float) -> bool:
    first, last = abs(span.start) / whole, abs(span.start + span.change) / whole
    return first <= 0.5 <= last or (first <= 0.95 and last >= 0.9)


@compiled
def drift(times: Array, spans: tuple[Records, Records, Records], finenesses: tuple[int, int, int]) -> float:
    """The error, in m, that extrapolation would leave if it fell only in proportion to the cells' size.

    It is judged by how far the extrapolated settlement has moved over three passes, the finest first.
    """
    weight = richardson_weight(finenesses[0], finenesses[1])
    weight_before, moved = richardson_weight(finenesses[1], finenesses[2]), 0.0
    for time in times:
        coarse = settlement_at(spans[1], time)
        now = extrapolated(settlement_at(spans[0], time), coarse, weight)
        moved = max(moved, abs(now - extrapolated(coarse, settlement_at(spans[2], time), weight_before)))
    return moved / (finenesses[0] / finenesses[1] - 1)


@compiled
def step_tolerance(problem: Problem, fineness: int) -> float:
    """It is tighter where the rate of settlement turns a corner, which extrapolation does not help."""
    if fineness == 0:
        return tuning.SCOUTING_TOLERANCE
    share = 1.0
    for index, stratum in enumerate(problem.strata):
        if _opens_to_drains(problem, stratum):
            share = min(share, tuning.JUMPING_TOLERANCE)
        if index >= problem.case.layers and stratum.duration == 0 and _is_slurry(stratum):
            share = min(share, tuning.SLURRY_TOLERANCE)
    return share * tuning.STEP_TOLERANCE * problem.case.accuracy / fineness**tuning.STEP_TOLERANCE_POWER


@compiled
def margin(problem: Problem, extremes: Records) -> float:
    """The share of the accuracy that the estimate must meet. A sharp front can hide from coarse meshes."""
    case, loaded_at = problem.case, math.inf
    for ramp in problem.ramps:
        if max(ramp.pressure, ramp.surface_suction, ramp.drain_suction) > 0:
            loaded_at = min(loaded_at, ramp.start) if ramp.duration > 0 else 0.0
    is_soft = case.layers > 0 and has_soft_surface(case, problem.strata[case.layers - 1])
    share = tuning.SOFT_MARGIN if is_soft else tuning.MARGIN
    for index, stratum in enumerate(problem.strata):
        is_fill = index >= case.layers
        # Slurry that is loaded suddenly, or before it is all in place, forms a skin.
        forms_skin = is_fill and _is_slurry(stratum) and loaded_at <= stratum.start + stratum.duration
        if forms_skin or not math.isnan(extremes[index].fluidises_at):
            share = min(share, tuning.FRONT_MARGIN)
        if not is_fill and _yields_abruptly(stratum):
            sharp = tuning.JUMPING_MARGIN if _opens_to_drains(problem, stratum) else tuning.FRONT_MARGIN
            share = min(share, tuning.ROUNDED_MARGIN if case.creeps and stratum.creep_ratio > 0 else sharp)
    return share


@inlined
def _is_slurry(fill: Stratum) -> bool:
    return fill.strain == OWN_LAW and not fill.drains_freely


@inlined
def _yields_abruptly(layer: Stratum) -> bool:
    """Whether it starts below its preconsolidation stress, and is rigid or tight there."""
    is_rigid = layer.swelling_index + layer.swelling_ratio == 0 and layer.compression >= 0
    is_below = layer.ocr > 1 or layer.pop + layer.preconsolidation > 0
    return is_below and (is_rigid or layer.recompression_flow < 1)


@inlined
def _opens_to_drains(problem: Problem, stratum: Stratum) -> bool:
    """Whether its permeability to drains jumps as it yields."""
    return stratum.recompression_flow < 1 and len(problem.drains) > 0
