"""One cell's void ratio at an effective stress: e = e_v(σp) + Cr·lg(σp/σ′).

Without creep the preconsolidation stress σp is the largest σ′ so far. A soil from a ground report shifts the
virgin line e_v to pass through each cell's own first state. In natural strain, ln(1 + e) stands for e.
"""

import math

import numpy as np

from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.creep import creep, creep_exponent, find_creep_rate, remember_creep_rate
from mudline.consolidation.kernel.curves import look_up
from mudline.consolidation.kernel.inputs import ELASTIC, NATURAL_STRAIN, OWN_LAW, Records, Stratum
from mudline.consolidation.kernel.state import Cell, Column, State

LEAST_SWELLING_STRESS = 0.01  # kPa; a logarithmic line would swell without end
_WIDEST_SWELLING = 15.0  # in ln σ′; beyond it, the stress above is reached first


@inlined
def respond_all(column: Column) -> None:
    """Each cell's void ratio at its stress. Short loops let the processor work on several cells at once."""
    state, cells = column.state, column.cells[: column.state.wet]
    if state.creeping:
        for cell in cells:
            if cell.creep_exponent > 0:
                find_creep_rate(cell)
        for cell in cells:
            if cell.creep_exponent > 0:
                creep(cell, state.days, state.steps_since_event == 0)
    for cell in cells:
        respond(cell, column.strata[cell.stratum], column.curves, column.pieces, state)


@compiled
def respond_at_once(cell: Cell, stratum: Stratum, curves: Records, pieces: Records, state: State) -> None:
    """With no time to creep."""
    if cell.creep_exponent > 0:
        find_creep_rate(cell)
        cell.trial_preconsolidation, cell.yield_gain = cell.preconsolidation, 1e-100
        cell.last_creep_rate, cell.last_creep_stress = cell.creep_rate, max(cell.stress, 0.0)
    respond(cell, stratum, curves, pieces, state)


@inlined
def respond(cell: Cell, stratum: Stratum, curves: Records, pieces: Records, state: State) -> None:
    """Set the void ratio that goes with the cell's stress, and its slope."""
    stress, void_ratio, slope = cell.stress, cell.yield_void_ratio, 0.0
    preconsolidation, gain, creeps = cell.preconsolidation, 0.0, cell.creep_exponent > 0
    if creeps:
        preconsolidation, gain = cell.trial_preconsolidation, cell.yield_gain
    # Creep that has waited never delays yielding.
    if stress >= preconsolidation and (state.creep_has_waited or not creeps):
        preconsolidation, gain, cell.log_ocr = stress, 1.0, 0.0
    if gain > 0:
        void_ratio, cell.virgin_slope = virgin_line(cell, stratum, curves, pieces, preconsolidation)
        cell.trial_yield_void_ratio, slope = void_ratio, gain * cell.virgin_slope
    if gain != 1 and cell.swelling_index > 0:
        swell, swell_slope = _swelling(cell, preconsolidation, gain)
        if void_ratio + swell < stratum.loosest:
            void_ratio, slope = void_ratio + swell, slope + swell_slope
        elif void_ratio < stratum.loosest:
            void_ratio, slope = stratum.loosest, 0.0
    if stratum.strain != OWN_LAW:
        void_ratio, slope = within_pores(stratum, void_ratio, slope)
    cell.trial_preconsolidation, cell.yield_gain = preconsolidation, gain
    cell.law_void_ratio, cell.slope = void_ratio, slope
    add_surplus(cell)


@inlined
def _swelling(cell: Cell, preconsolidation: float, gain: float) -> tuple[float, float]:
    """Cr·lg(σp/σ′) and its slope, where σp rises by `gain` for each kPa."""
    stress, least, index = cell.stress, least_stress(cell), cell.swelling_index
    if min(stress, preconsolidation) < least:  # neither counts for less than that
        by_gain = gain / preconsolidation if preconsolidation > least else 0.0
        by_stress = 1 / stress if stress > least else 0.0
        log_ocr = math.log(max(preconsolidation, least) / max(stress, least))
        return index * log_ocr, index * (by_gain - by_stress)
    log_ocr = cell.log_ocr if cell.creep_exponent > 0 else math.log(preconsolidation / stress)
    return index * log_ocr, index * (gain * stress - preconsolidation) / (preconsolidation * stress)


@inlined
def virgin_line(
    cell: Cell, stratum: Stratum, curves: Records, pieces: Records, stress: float
) -> tuple[float, float]:
    void_ratio, slope = look_up(curves[np.uint64(stratum.compression)], pieces, stress)
    return void_ratio + cell.line_offset, slope


@inlined
def virgin_void_ratio(cell: Cell, stratum: Stratum, curves: Records, pieces: Records, stress: float) -> float:
    on_line = virgin_line(cell, stratum, curves, pieces, stress)[0]
    return on_line if stratum.strain == OWN_LAW else within_pores(stratum, on_line, 0.0)[0]


@inlined
def within_pores(stratum: Stratum, on_line: float, slope: float) -> tuple[float, float]:
    """The void ratio and its slope, in a soil from a ground report. Strain stops at the pores."""
    if on_line <= 0:
        return 0.0, 0.0
    if stratum.strain == NATURAL_STRAIN:
        volume = math.exp(on_line)
        return volume - 1, volume * slope
    return on_line, slope


@inlined
def add_surplus(cell: Cell) -> None:
    """A cell's water is exact and Newton's stress is not, so it holds a little more or less than its law.

    It works that off as it moves. If it had to do so at once, a cell that cannot swell would have no stress
    at which its water balanced, and Newton's method would cycle about σp.
    """
    worked_off = 0.5 * abs(cell.law_void_ratio - cell.last_law_void_ratio)
    cell.void_ratio = cell.law_void_ratio + cell.surplus - min(max(cell.surplus, -worked_off), worked_off)


@inlined
def limit_stress(cell: Cell, wanted: float) -> float:
    """As far toward `wanted` as the cell's present slope can be trusted: to the next corner of its curve."""
    stress, corner = cell.stress, cell.preconsolidation
    if cell.creep_exponent > 0:  # creep rounds the corner, and a cell that is creeping hard is past it
        corner = corner * (1 + 2 / cell.creep_exponent) if stress < 0.7 * corner < wanted else -math.inf
    if wanted > stress:
        return min(wanted, corner) if stress < corner else wanted
    # A rigid cell has no curve to stop it, and would take many iterations to come back from afar.
    furthest = stress - 2 * (abs(stress) + abs(cell.total)) - 1.0
    lowest = stress / 4 if stress > 4 * cell.swelling_floor > 0 else furthest
    return max(wanted, lowest, corner) if stress > corner else max(wanted, lowest)


@compiled
def respond_in_step(cell: Cell, stratum: Stratum, curves: Records, pieces: Records, state: State) -> None:
    if cell.creep_exponent > 0:
        find_creep_rate(cell)
        creep(cell, state.days, state.steps_since_event == 0)
    respond(cell, stratum, curves, pieces, state)


@inlined
def remember(cell: Cell, stratum: Stratum, state: State) -> None:
    """Make the accepted step part of the cell's history."""
    if cell.growing:
        cell.surplus, cell.kept_preconsolidation = 0.0, cell.trial_preconsolidation
        return
    if cell.yield_gain > 0 and stratum.strain != ELASTIC:
        _preconsolidate(cell, stratum, state, cell.trial_preconsolidation, cell.trial_yield_void_ratio)
        if cell.creep_exponent > 0:
            remember_creep_rate(cell)
    cell.last_law_void_ratio = cell.law_void_ratio
    cell.surplus = cell.balanced_void_ratio - cell.law_void_ratio


@inlined
def _preconsolidate(cell: Cell, stratum: Stratum, state: State, stress: float, void_ratio: float) -> None:
    """Put the cell's swelling line through a point of its virgin line."""
    virgin_index = -cell.virgin_slope * stress
    cell.preconsolidation, cell.yield_void_ratio, cell.swelling_floor = stress, void_ratio, stress
    cell.swelling_index = stratum.swelling_index + stratum.swelling_ratio * virgin_index
    if cell.swelling_index > 0:
        room, loosest_at = max(stratum.loosest - void_ratio, 0.0), 0.0
        if room < _WIDEST_SWELLING * cell.swelling_index:
            loosest_at = stress * math.exp(-room / cell.swelling_index)
        cell.swelling_floor = min(max(loosest_at, least_stress(cell)), stress)
    cell.creep_exponent = 0.0
    if stratum.creep_ratio > 0 and state.creeping and (stratum.strain == OWN_LAW or not cell.growing):
        cell.creep_exponent = creep_exponent(stratum, virgin_index)


@inlined
def least_stress(cell: Cell) -> float:
    """Below which its logarithm is not taken. The very top of the ground starts lower than the usual one."""
    return min(cell.first_stress, LEAST_SWELLING_STRESS) if cell.first_stress > 0 else LEAST_SWELLING_STRESS


@compiled
def draw_line_through(
    cell: Cell, stratum: Stratum, curves: Records, pieces: Records, stress: float, preconsolidation: float
) -> None:
    """Shift a reported soil's virgin line, so that the cell has its first void ratio at `stress`."""
    first = math.log1p(cell.first_void_ratio) if stratum.strain == NATURAL_STRAIN else cell.first_void_ratio
    if stratum.strain == ELASTIC:
        preconsolidation = stress
    else:
        first -= stratum.swelling_index * math.log(preconsolidation / stress)
    cell.line_offset = first - look_up(curves[stratum.compression], pieces, preconsolidation)[0]


@compiled
def set_memory(
    cell: Cell, stratum: Stratum, curves: Records, pieces: Records, state: State, preconsolidation: float
) -> None:
    """Give the cell a preconsolidation stress, no less than that at which its law starts. Its water stays."""
    if stratum.compression < 0:
        cell.preconsolidation = cell.swelling_floor = math.inf
        cell.yield_void_ratio = cell.first_void_ratio
    elif stratum.strain == ELASTIC:
        cell.preconsolidation = cell.swelling_floor = -math.inf
    else:
        preconsolidation = max(preconsolidation, pieces[curves[stratum.compression].first].start)
        void_ratio, cell.virgin_slope = virgin_line(cell, stratum, curves, pieces, preconsolidation)
        _preconsolidate(cell, stratum, state, preconsolidation, void_ratio)
    respond_at_once(cell, stratum, curves, pieces, state)
    cell.void_ratio = cell.last_law_void_ratio = cell.law_void_ratio
    cell.surplus = 0.0
    if not cell.growing:
        cell.void_ratio = cell.first_void_ratio - cell.lost / cell.solids
        cell.surplus = cell.void_ratio - cell.law_void_ratio


@compiled
def preconsolidate_to(
    cell: Cell, stratum: Stratum, curves: Records, pieces: Records, state: State, void_ratio: float
) -> None:
    """Give the cell the memory that leaves it at `void_ratio` under its present stress, by bisection."""
    curve = curves[stratum.compression]
    low, high = pieces[curve.first].start, pieces[curve.last].start
    stress = cell.stress
    for _ in range(28):
        middle = math.sqrt(low * high)
        cell.stress = min(stress, middle)
        set_memory(cell, stratum, curves, pieces, state, middle)
        low, high = (middle, high) if cell.law_void_ratio > void_ratio else (low, middle)
    cell.last_stress = cell.stress
