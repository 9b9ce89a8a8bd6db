"""One cell's response to effective stress: e = e_v(σp) + Cr·lg(σp/σ′).

Without creep the preconsolidation stress σp is the largest σ′ so far. With it, σp grows by
d(σp^m)/dt = σ′^m/τ, where m = (Cc − Cr)/Cα: the isotache model, for any virgin line e_v.
"""

import math

from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.curves import look_up
from mudline.consolidation.kernel.inputs import Stratum
from mudline.consolidation.kernel.state import Cell, Column

LEAST_SWELLING_STRESS = 0.01  # kPa; a logarithmic line would swell without end
_RIGID = -1e-10  # per kPa, in the Jacobian alone, so that a sealed rigid column is not singular
_AT_REST = 1e-6  # of σp: no creep is left at this stress


@inlined
def respond(column: Column, cell: Cell, step: float) -> None:
    """Set the void ratio and drag that go with the cell's stress, and their slopes."""
    stress, void_ratio, slope = cell.stress, cell.yield_void_ratio, 0.0
    if cell.creep_exponent > 0:
        reach, gain = _crept(cell, step)
    elif stress >= cell.preconsolidation:
        reach, gain = stress, 1.0
    else:
        reach, gain = cell.preconsolidation, 0.0
    if gain > 0:
        void_ratio, slope = look_up(column.curves[cell.compression_law], column.pieces, reach)
        slope *= gain
    if cell.swelling > 0 and (stress != reach or gain != 1):
        void_ratio += cell.swelling * math.log(reach / max(stress, cell.slack))
        slope += cell.swelling * (gain / reach - (1 / stress if stress >= cell.slack else 0.0))
    drag, drag_slope = look_up(column.curves[cell.vertical_law], column.pieces, void_ratio)
    cell.reach, cell.void_ratio, cell.slope = reach, void_ratio, min(slope, _RIGID)
    cell.drag, cell.drag_slope = drag, drag_slope * slope


@compiled
def _crept(cell: Cell, step: float) -> tuple[float, float]:
    """σp after the step and its slope against σ′, integrated exactly for ln σ′ linear in time."""
    before, exponent = cell.preconsolidation, cell.creep_exponent
    stress = max(cell.stress, _AT_REST * before)
    now = exponent * math.log(stress / before)
    then = exponent * math.log(max(cell.last_stress / before, _AT_REST))
    gap = max(abs(now - then), 1e-6)
    spread = -math.expm1(-gap)
    lean = 1 / spread - 1 / gap
    growth = max(now, then) + math.log(step / cell.reference_time * spread / gap)
    small = math.exp(-abs(growth))
    reach = before * math.exp((max(growth, 0.0) + math.log1p(small)) / exponent)
    share = (1.0 if growth > 0 else small) / (1 + small)
    return reach, max(share * (lean if now > then else 1 - lean) * reach / stress, 1e-300)


@inlined
def find_kink(cell: Cell, step: float) -> None:
    cell.kink = cell.preconsolidation
    if cell.creep_exponent > 0:
        cell.kink *= (cell.reference_time / step) ** (1 / cell.creep_exponent)


@inlined
def limit_stress(cell: Cell, wanted: float) -> float:
    """As far toward `wanted` as the cell's present slope can be trusted. Plain Newton cycles on a kink."""
    stress = cell.stress
    if wanted > stress:
        if stress < cell.slack < cell.kink:
            return min(wanted, cell.slack)
        return min(wanted, cell.kink) if stress < cell.kink else wanted
    return max(wanted, stress / 4) if stress > 4 * cell.slack else wanted


@inlined
def remember(column: Column, cell: Cell) -> None:
    """Make the accepted step part of the cell's history."""
    if cell.growing or (
        cell.reach == cell.preconsolidation and cell.stress < cell.reach and cell.swelling > 0
    ):
        return
    reach = cell.reach
    void_ratio, slope = look_up(column.curves[cell.compression_law], column.pieces, reach)
    if cell.swelling == 0 or cell.stress == reach:
        # The water it holds is exact and Newton's stress is not; a rigid cell could not make up the difference.
        held = cell.first_void_ratio - cell.trial / cell.solids
        if slope < _RIGID:
            reach += min(max((held - void_ratio) / slope, -reach / 4), reach / 4)
        if cell.stress == cell.reach:
            cell.stress = reach
        void_ratio = held
    set_memory(column, cell, reach, void_ratio, slope)


@inlined
def set_memory(column: Column, cell: Cell, preconsolidation: float, void_ratio: float, slope: float) -> None:
    """Put the cell's swelling line through a point of the virgin line, whose slope there is `slope`."""
    stratum = column.strata[cell.stratum]
    index = -slope * preconsolidation
    cell.preconsolidation, cell.yield_void_ratio, cell.slack = preconsolidation, void_ratio, preconsolidation
    cell.swelling = stratum.swelling + stratum.swelling_ratio * index
    if cell.swelling > 0:
        room = max(stratum.loosest - void_ratio, 0.0) / cell.swelling
        loosest_at = preconsolidation * math.exp(-room) if room < 30 else 0.0
        cell.slack = min(max(loosest_at, cell.least_slack), preconsolidation)
    creeps = column.state.creeping and stratum.creep_ratio > 0 and not cell.growing
    cell.creep_exponent = creep_exponent(stratum, index) if creeps else 0.0


@inlined
def creep_exponent(stratum: Stratum, index: float) -> float:
    """m = (1 − Cr/Cc)/(Cα/Cc), where `index` is Cc/ln 10. It stays positive where a law is flatter than Cr."""
    elastic = stratum.swelling / max(index, 1e-12) + stratum.swelling_ratio
    return max(1 - elastic, 0.5) / stratum.creep_ratio


@compiled
def preconsolidate(column: Column, cell: Cell, stress: float) -> None:
    """Give the cell the memory of `stress`, or of the stress at which its law starts."""
    curve = column.curves[cell.compression_law]
    stress = max(stress, column.pieces[curve.first].start)
    void_ratio, slope = look_up(curve, column.pieces, stress)
    set_memory(column, cell, stress, void_ratio, slope)


@compiled
def preconsolidate_to(column: Column, cell: Cell, void_ratio: float) -> None:
    """Give the cell the memory that leaves it at `void_ratio` under its present stress."""
    curve = column.curves[cell.compression_law]
    low, high = column.pieces[curve.first].start, column.pieces[curve.last].start
    for _ in range(48):
        middle = math.sqrt(low * high)
        preconsolidate(column, cell, middle)
        if cell.yield_void_ratio + _rebound(cell) > void_ratio:
            low = middle
        else:
            high = middle
    cell.stress = cell.last_stress = min(cell.stress, cell.preconsolidation)
    cell.yield_void_ratio = void_ratio - _rebound(cell)


@inlined
def _rebound(cell: Cell) -> float:
    held = min(max(cell.stress, cell.slack), cell.preconsolidation)
    return cell.swelling * math.log(cell.preconsolidation / held)
