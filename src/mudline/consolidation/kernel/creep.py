"""Creep by isotaches, for any virgin line: d(σp^m)/dt = σ′^m/τ, with m = (1 − Cr/Cc)/(Cα/Cc)."""

import math

from mudline.consolidation.kernel.compiling import inlined
from mudline.consolidation.kernel.inputs import Stratum
from mudline.consolidation.kernel.state import Cell

_SLOWEST, _FASTEST = -60.0, 600.0  # ln (σ′/σp)^m: at the first no time is long enough, and the next overflows


@inlined
def creep_exponent(stratum: Stratum, virgin_index: float) -> float:
    """m, where `virgin_index` is Cc/ln 10. Cr counts for no more than half of Cc."""
    elastic = stratum.swelling_index / max(virgin_index, 1e-12) + stratum.swelling_ratio
    return max(1 - elastic, 0.5) / stratum.creep_ratio


@inlined
def find_creep_rate(cell: Cell) -> None:
    """(σ′/σp)^m, with σp as the last step left it."""
    cell.log_ocr = math.log(cell.preconsolidation / max(cell.stress, 1e-30))
    cell.creep_rate = _rate(cell)


@inlined
def remember_creep_rate(cell: Cell) -> None:
    cell.last_creep_rate, cell.last_creep_stress = _rate(cell), max(cell.stress, 0.0)


@inlined
def _rate(cell: Cell) -> float:
    power = -cell.creep_exponent * cell.log_ocr
    return math.exp(min(power, _FASTEST)) if power > _SLOWEST else 0.0


@inlined
def creep(cell: Cell, days: float, is_sudden: bool) -> None:
    """Set σp at the end of a step, and its slope against the stress then.

    Over the step σ′ is taken to change steadily or, just after an event, all at once. A stress that falls
    through zero has crept on the way, so σp has no jump there for Newton's method to cycle about.
    """
    rate, last_rate, m = cell.creep_rate, 0.0 if is_sudden else cell.last_creep_rate, cell.creep_exponent
    if rate == last_rate == 0:
        cell.trial_preconsolidation, cell.yield_gain = cell.preconsolidation, 1e-100
        return
    rise = cell.stress - cell.last_creep_stress
    if is_sudden:
        mean, mean_slope = rate, m * rate / cell.stress
    elif abs(rise) > 1e-5 * cell.stress:
        per_rise = 1 / rise
        mean = (rate * cell.stress - last_rate * cell.last_creep_stress) * per_rise / (m + 1)
        mean_slope = (rate - mean) * per_rise
    else:
        mean, mean_slope = (rate + last_rate) / 2, m * rate / (2 * cell.stress)
    steps = days / cell.reference_time
    growth = _log1p(steps * mean) / m
    cell.trial_preconsolidation = cell.preconsolidation * _exp(growth)
    cell.log_ocr += growth
    cell.yield_gain = cell.trial_preconsolidation * steps * mean_slope / (m * (1 + steps * mean)) + 1e-100


@inlined
def _log1p(x: float) -> float:
    """Most steps creep little, and a short series is several times as quick as the library's function."""
    if x > 0.2:
        return math.log(1 + x)
    s = x / (2 + x)
    square = s * s
    return 2 * s * (1 + square * (1 / 3) + square * square * (1 / 5 + square * (1 / 7)))


@inlined
def _exp(x: float) -> float:
    if x > 0.05:
        return math.exp(x)
    square = x * x
    return 1 + x + square * (1 / 2 + x * (1 / 6) + square * (1 / 24 + x * (1 / 120)))
