"""Bringing a column to rest: the end of primary consolidation, if all that acts on it stayed as it is."""

from mudline.consolidation.kernel.compiling import compiled
from mudline.consolidation.kernel.compression import remember, respond_in_step
from mudline.consolidation.kernel.creep_gate import switch_creep
from mudline.consolidation.kernel.pumping import stop_pumping
from mudline.consolidation.kernel.state import Column
from mudline.consolidation.kernel.stepping import accept_step, find_step, restart
from mudline.consolidation.kernel.stresses import weigh

_FOREVER = 1e9  # √days
_A_MOMENT = 1e-6  # days


@compiled
def settle_free_soil(column: Column) -> None:
    """Free-draining soil takes up a sudden load at once.

    It creeps for a moment too. Loaded far past σp, it would otherwise do most of its settling within less
    time than any step can follow.
    """
    state, moved = column.state, 0.0
    state.days = _A_MOMENT
    for cell in column.cells[: state.wet if state.has_free_soil else 0]:
        stratum = column.strata[cell.stratum]
        if cell.drains_freely:
            cell.stress = cell.last_stress = cell.total - cell.top_pressure
            respond_in_step(cell, stratum, column.curves, column.pieces, state)
            cell.balanced_void_ratio = cell.void_ratio
            remember(cell, stratum, state)
            lost = cell.solids * (cell.first_void_ratio - cell.void_ratio)
            cell.lost, cell.trial_lost, moved = lost, lost, moved + lost - cell.lost
    if moved != 0:
        state.settled.lost = state.settled.trial_lost = state.settled.lost + moved
        weigh(column, 0.0)


@compiled
def come_to_rest(column: Column, time: float) -> None:
    """Hold everything as it is at `time`, stop creep, and march on until nothing moves."""
    state = column.state
    state.origin, state.frozen, state.creep_waits = time, True, False
    restart(column)
    if state.full < state.laid:
        stop_pumping(column)
        restart(column)
    if state.creeping:
        state.creeping = False
        switch_creep(column)
    settle_free_soil(column)
    while state.clock < _FOREVER and not (state.failed or _is_at_rest(column)):
        step = find_step(column, 2 * _FOREVER)
        if not state.failed:
            accept_step(column, step)


@compiled
def _is_at_rest(column: Column) -> bool:
    """Whether no water flows, and none of what is left to drain could matter."""
    state, left = column.state, 0.0
    if state.steps_since_event == 0:
        return state.wet == 0
    pressure = column.cells[max(state.covered - 1, 0)].total - column.cells[max(state.covered - 1, 0)].stress
    for cell in column.cells[: state.covered]:
        if not cell.drains_freely:
            softest = max(-cell.slope, -cell.virgin_slope)
            unbalanced = abs(cell.total - cell.stress - pressure) + abs(
                cell.outflow / min(cell.outflow_slope, -1e-300)
            )
            left += cell.solids * softest * unbalanced
    return left <= 3e-3 * state.tolerance * max(state.scale, abs(state.settled.lost))


@compiled
def copy_column(column: Column, copy: Column) -> None:
    copy.state_memory[0] = column.state_memory[0]
    for index in range(column.state.laid):
        copy.cells[index] = column.cells[index]
        for shape in range(len(column.shapes)):
            copy.shares[shape, index] = column.shares[shape, index]
    for index in range(len(column.shapes)):
        copy.shapes_now[index] = column.shapes_now[index]
    for index in range(len(column.drains)):
        copy.drains_now[index] = column.drains_now[index]
