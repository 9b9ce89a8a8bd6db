"""One cell's response to effective stress: e = e_v(σp) + Cr·lg(σp/σ′).

Without creep the preconsolidation stress σp is the largest σ′ so far. With it, σp grows by
d(σp^m)/dt = σ′^m/τ, where m = (Cc − Cr)/Cα: the isotache model, for any virgin line e_v.
"""

import math

import numpy as np

from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.curves import look_up
from mudline.consolidation.kernel.inputs import Stratum
from mudline.consolidation.kernel.state import Cell, Column

LEAST_SWELLING_STRESS = 0.01  # kPa; a logarithmic line would swell without end
_WIDEST_SWELLING = 15.0  # in ln σ′; beyond it, the stress above is reached first
_RIGID = -1e-12  # per kPa, in the Jacobian alone, so that a sealed rigid column is not singular


@inlined
def respond(column: Column, cell: Cell, step: float) -> None:
    """Set the void ratio that goes with the cell's stress, and its slope."""
    stress, void_ratio, slope = cell.stress, cell.yield_void_ratio, 0.0
    if cell.creep_exponent > 0:
        reach, gain = _crept(cell, stress, step)
        if column.case.creep_gate > 0 and stress >= reach:  # creep that has waited never delays yielding
            reach, gain = stress, 1.0
    elif stress >= cell.preconsolidation:
        reach, gain = stress, 1.0
    else:
        reach, gain = cell.preconsolidation, 0.0
    if gain > 0:
        void_ratio, cell.virgin_slope = look_up(column.curves[cell.compression_law], column.pieces, reach)
        slope = gain * cell.virgin_slope
    if gain != 1 and cell.swelling > 0:
        void_ratio += cell.swelling * math.log(reach / max(stress, cell.slack))
        slope += cell.swelling * (gain / reach - (1 / stress if stress >= cell.slack else 0.0))
    cell.reach, cell.void_ratio, cell.slope = reach, void_ratio, min(slope, _RIGID)


@inlined
def find_drag(column: Column, cell: Cell) -> None:
    cell.drag, slope = look_up(column.curves[cell.vertical_law], column.pieces, cell.void_ratio)
    cell.drag_slope = slope * cell.slope


@compiled
def _crept(cell: Cell, stress: float, step: float) -> tuple[float, float]:
    """σp after a step that ends at `stress`, and its slope against that."""
    exponent, before = cell.creep_exponent, cell.preconsolidation
    peak, mean, mean_slope = _mean_power(max(cell.last_stress, 0.0), stress, exponent)
    if peak <= 0:
        return before, 0.0
    growth = exponent * math.log(peak / before) + math.log(mean * step / cell.reference_time)
    small = math.exp(-abs(growth))
    reach = before * math.exp((max(growth, 0.0) + math.log1p(small)) / exponent)
    share = (1.0 if growth > 0 else small) / (1 + small)
    return reach, reach * share * mean_slope / exponent + 1e-100


@inlined
def _mean_power(first: float, last: float, exponent: float) -> tuple[float, float, float]:
    """As σ′ goes from first to last: its peak, the mean of (σ′/peak)^m, and d ln(mean σ′^m)/d last."""
    peak = max(first, last)
    fall = abs(last - first) / peak if peak > 0 else 1.0
    if fall < 1e-6:
        return peak, 1 - exponent * fall / 2, exponent / (2 * peak)
    least = max(1 - fall, 0.0) ** exponent
    mean = (1 - least * (1 - fall)) / ((exponent + 1) * fall)
    return peak, mean, ((1.0 if last > first else least) / mean - 1) / (last - first) if peak > 0 else 0.0


@inlined
def find_kink(column: Column, cell: Cell, step: float) -> None:
    """Where the cell turns soft: at σp or, with creep, where σp starts to follow σ′ within this step."""
    cell.kink = cell.preconsolidation
    if cell.creep_exponent > 0:
        soft = cell.kink * (2 * cell.creep_exponent * cell.reference_time / step) ** (1 / cell.creep_exponent)
        soft = max(soft, cell.last_stress * (1 + 2 / cell.creep_exponent))
        cell.kink = min(soft, _catching_up(cell, step)) if column.case.creep_gate > 0 else soft


@compiled
def _catching_up(cell: Cell, step: float) -> float:
    """Just past the stress that equals the σp which it leaves, by Newton's method."""
    stress = cell.preconsolidation
    for _ in range(3):
        reach, gain = _crept(cell, stress, step)
        stress += (reach - stress) / max(1 - gain, 0.1)
    return stress * (1 + 1e-9)


@inlined
def limit_stress(cell: Cell, wanted: float) -> float:
    """As far toward `wanted` as the cell's present slope can be trusted. Plain Newton cycles on a kink."""
    stress = cell.stress
    if wanted > stress:
        if stress < cell.slack < cell.kink:
            return min(wanted, cell.slack)
        return min(wanted, cell.kink) if stress < cell.kink else wanted
    lowest = stress / 4 if stress > 4 * cell.slack else -math.inf
    return max(wanted, lowest, cell.kink) if stress > cell.kink else max(wanted, lowest)


@inlined
def remember(column: Column, cell: Cell) -> None:
    """Make the accepted step part of the cell's history.

    The water that it holds is exact and Newton's stress is not. A rigid cell could never make up the
    difference, so σp is moved to where the virgin line holds that water.
    """
    reach, surplus = cell.reach, cell.held - cell.void_ratio
    if cell.growing or (cell.swelling > 0 and cell.slack <= cell.stress < reach and cell.creep_exponent == 0):
        return
    if cell.swelling > 0 and cell.creep_exponent > 0:
        preconsolidate(column, cell, reach)
    elif cell.stress == reach and cell.slack < cell.preconsolidation:
        cell.stress = reach + _along_virgin_line(cell, reach, surplus)
        _set_memory(column, cell, cell.stress, cell.held)
    elif reach > cell.preconsolidation or abs(surplus) > 1e-13:
        void_ratio = cell.held if reach > cell.preconsolidation else cell.yield_void_ratio + surplus
        _set_memory(column, cell, _virgin_stress(column, cell, reach, void_ratio), void_ratio)
        cell.stress = cell.preconsolidation if cell.stress == reach else cell.stress


@inlined
def _along_virgin_line(cell: Cell, stress: float, surplus: float) -> float:
    return (
        min(max(surplus / cell.virgin_slope, -stress / 4), stress / 4) if cell.virgin_slope < _RIGID else 0.0
    )


@inlined
def _virgin_stress(column: Column, cell: Cell, stress: float, void_ratio: float) -> float:
    """Newton from a close guess. The least jump in e at σp would leave some steps with no solution."""
    for _ in range(8):
        found, cell.virgin_slope = look_up(column.curves[cell.compression_law], column.pieces, stress)
        change = _along_virgin_line(cell, stress, void_ratio - found)
        stress += change
        if abs(change) < 1e-6 * stress and (cell.virgin_slope < _RIGID or abs(void_ratio - found) < 1e-9):
            return stress
    return _bisected_stress(column, cell, void_ratio)


@compiled
def _bisected_stress(column: Column, cell: Cell, void_ratio: float) -> float:
    """Newton cannot cross a level stretch of the law, such as that below a sandy clay's yield stress."""
    curve = column.curves[cell.compression_law]
    low, high = column.pieces[curve.first].start / 2, column.pieces[curve.last].start
    for _ in range(56):
        middle = math.sqrt(low * high)
        found, cell.virgin_slope = look_up(curve, column.pieces, middle)
        low, high = (middle, high) if found > void_ratio else (low, middle)
    return high


@inlined
def _set_memory(column: Column, cell: Cell, preconsolidation: float, void_ratio: float) -> None:
    """Put the cell's swelling line through a point of the virgin line."""
    stratum = column.strata[np.uint64(cell.stratum)]
    index = -cell.virgin_slope * preconsolidation
    cell.preconsolidation, cell.yield_void_ratio, cell.slack = preconsolidation, void_ratio, preconsolidation
    cell.swelling = stratum.swelling + stratum.swelling_ratio * index
    if cell.swelling > 0:
        room, loosest_at = max(stratum.loosest - void_ratio, 0.0), 0.0
        if room < _WIDEST_SWELLING * cell.swelling:
            loosest_at = preconsolidation * math.exp(-room / cell.swelling)
        cell.slack = min(max(loosest_at, cell.least_slack), preconsolidation)
    creeps = stratum.creep_ratio > 0 and column.state.creeping and not cell.growing
    cell.creep_exponent = creep_exponent(stratum, index) if creeps else 0.0


@inlined
def creep_exponent(stratum: Stratum, index: float) -> float:
    """m = (1 − Cr/Cc)/(Cα/Cc), where `index` is Cc/ln 10, and Cr counts for no more than half of Cc."""
    elastic = stratum.swelling / max(index, 1e-12) + stratum.swelling_ratio
    return max(1 - elastic, 0.5) / stratum.creep_ratio


@compiled
def preconsolidate(column: Column, cell: Cell, stress: float) -> None:
    """Give the cell the memory of `stress`, or of the stress at which its law starts."""
    curve = column.curves[cell.compression_law]
    stress = max(stress, column.pieces[curve.first].start)
    void_ratio, cell.virgin_slope = look_up(curve, column.pieces, stress)
    _set_memory(column, cell, stress, void_ratio)


@compiled
def renew_memory(column: Column, cell: Cell) -> None:
    """For when creep starts or stops. The void ratio stays, since no water has moved."""
    curve = column.curves[cell.compression_law]
    cell.virgin_slope = look_up(curve, column.pieces, cell.preconsolidation)[1]
    _set_memory(column, cell, cell.preconsolidation, cell.yield_void_ratio)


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
