"""When creep acts: always or, as in PSDDF, only once each lift's excess pore pressure has nearly gone."""

import math

from mudline.consolidation.kernel.compiling import compiled
from mudline.consolidation.kernel.material import renew_memory
from mudline.consolidation.kernel.state import Column

_CLOSE_ENOUGH = 0.002  # of the gate


@compiled
def switch_creep(column: Column, on: bool) -> None:
    state = column.state
    state.creeping = on
    for cell in column.cells[: state.laid]:
        if column.case.creep_gate > 0:
            # Creep that has waited is measured from the end of primary consolidation: Cα·lg(t/tp).
            waited = state.origin + state.elapsed - state.loaded_at
            cell.reference_time = max(waited, column.strata[cell.stratum].reference_time)
        renew_memory(column, cell)


@compiled
def is_loaded_now(column: Column) -> bool:
    """Whether a fill or a load starts at this event."""
    origin, loaded = column.state.origin, False
    for stratum in column.strata:
        loaded |= stratum.start == origin
    for ramp in column.ramps:
        loaded |= ramp.start == origin and ramp.pressure > 0
    return loaded


@compiled
def make_creep_wait(column: Column) -> None:
    switch_creep(column, False)
    column.state.loaded_at = column.state.origin


@compiled
def watch_gate(column: Column) -> None:
    """Start creep if the pressure is under the gate and no fill or load is still going on."""
    state = column.state
    is_loading = state.full < state.laid
    for ramp in column.ramps:
        is_loading |= ramp.pressure > 0 and ramp.start <= state.origin < ramp.start + ramp.duration
    state.peak_pressure = math.inf if is_loading else _peak_pressure(column)
    if state.peak_pressure < column.case.creep_gate:
        switch_creep(column, True)


@compiled
def _peak_pressure(column: Column) -> float:
    peak = 0.0
    for cell in column.cells[: column.state.wet]:
        peak = max(peak, cell.total - cell.stress)
    return peak


@compiled
def share_before_gate(column: Column) -> float:
    """How much of the trial step passed before the pressure fell through the gate; 1 if near enough all."""
    gate, before, after = column.case.creep_gate, column.state.peak_pressure, _peak_pressure(column)
    if after > gate * (1 - _CLOSE_ENOUGH) or not gate < before < math.inf:
        return 1.0
    return max((before - gate * (1 - _CLOSE_ENOUGH / 2)) / (before - after), 0.05)
