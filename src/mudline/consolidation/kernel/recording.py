"""Reading the column at the report times, which lie inside steps and so never change them."""

import math

from mudline.common.arrays import Array
from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.curves import look_up
from mudline.consolidation.kernel.forces import pumped_solids, set_actions, thickness_of
from mudline.consolidation.kernel.material import respond
from mudline.consolidation.kernel.outputs import Answer, Reading, Records, Slice, Span
from mudline.consolidation.kernel.state import Cell, Column, State
from mudline.consolidation.kernel.stepping import differences

_LIFTING = 0.05  # of the total stress: a smaller negative effective stress is within the error
_LIFTING_STEPS = 5


@inlined
def record_step(column: Column, step: float, until: float, times: Array, answer: Answer, span: Span) -> None:
    """Describe the trial step in `span`, and take the readings that are due before `until`."""
    state, summary = column.state, answer.summary[0]
    span.origin, span.clock, span.step, span.time = (
        state.origin,
        state.clock,
        step,
        state.origin + state.elapsed,
    )
    start, change, sag = (
        column.lost.volume,
        column.lost.trial - column.lost.volume,
        _sag(column.lost, state, step),
    )
    # A parabola that sags more than it rises would turn back within the step.
    damping = min(abs(change) / abs(sag), 1.0) if sag != 0 else 0.0
    span.start, span.change, span.sag = start, change, damping * sag
    if span.time <= column.case.duration:
        water = column.drained.trial + state.evaporated - state.air
        summary.imbalance = max(summary.imbalance, abs(start + change - water))
        state.most_settlement = max(state.most_settlement, abs(start + change))
    while state.next_report < len(times) and times[state.next_report] < until:
        _read(column, step, _part(span, times[state.next_report]), damping, answer)
        state.next_report += 1


@inlined
def _sag(water: Cell, state: State, step: float) -> float:
    return differences(water, state, step)[1] * step * step if step > 0 else 0.0


@inlined
def _between(water: Cell, state: State, step: float, part: float, damping: float) -> float:
    return water.volume + part * (
        water.trial - water.volume + (part - 1) * damping * _sag(water, state, step)
    )


@inlined
def _read(column: Column, step: float, part: float, damping: float, answer: Answer) -> None:
    case, state = column.case, column.state
    reading: Reading = answer.readings[state.next_report]
    shares = answer.shares[state.next_report * case.strata :]
    set_actions(column, (state.clock + part * step) ** 2)
    for cell in column.cells[: state.count]:
        lost = _between(cell, state, step, part, damping)
        shares[cell.stratum] += lost
        reading.settlement += lost
        reading.ground_settlement += lost if cell.stratum < case.layers else 0.0
    reading.thickness = state.placed_thickness - reading.settlement
    reading.elevation = case.base_level + reading.thickness
    reading.water_released = _between(column.drained, state, step, part, damping) + state.evaporated
    reading.evaporation, reading.crust = state.evaporated, state.crust
    dry_blanket = min(max(reading.elevation + state.blanket - state.water_level, 0.0), state.blanket)
    reading.load = state.load + case.water_weight * case.gravity * dry_blanket
    reading.blanket, reading.water_level = state.blanket, state.water_level
    reading.suction = max(state.surface_suction, state.drain_suction)
    if reading.profile >= 0:
        _read_profile(column, step, part, damping, answer.profiles[reading.profile])
    set_actions(column, (state.clock + step) ** 2)


@compiled
def _read_profile(column: Column, step: float, part: float, damping: float, profile: Records) -> None:
    state, cells = column.state, column.cells
    # Cells that grew during the step are read as one, since each alone has no history to interpolate.
    pumped = pumped_solids(column, (state.clock + part * step) ** 2) if state.full < state.laid else 0.0
    grown = pumped - cells[state.full].solids_below if state.full < state.count else 0.0
    for index in range(state.full + (grown > 0)):
        cell, row = cells[index], profile[index]
        row.stratum, row.saturation = cell.stratum, cell.saturation
        row.solids = cell.solids if index < state.full else grown
        lost = 0.0
        for member in cells[index : index + 1 if index < state.full else state.count]:
            lost += _between(member, state, step, part, damping)
        row.void_ratio = cell.first_void_ratio - lost / row.solids
        total = cell.last_total + part * (cell.total - cell.last_total)
        if index >= state.full:
            weight = (column.strata[cell.stratum].specific_gravity - 1) * column.case.water_weight
            total = column.case.gravity * weight * grown / 2
        _read_stress(column, cell, step, part, row)
        if index >= state.wet:
            row.stress = cell.total
        row.preconsolidation = max(row.preconsolidation, row.stress if cell.creep_exponent == 0 else 0.0)
        row.pressure = total - row.stress
        drag = look_up(column.curves[cell.vertical_law], column.pieces, row.void_ratio)[0]
        row.permeability = column.case.water_weight * (1 + row.void_ratio) / drag**2


@inlined
def _read_stress(column: Column, cell: Cell, step: float, part: float, row: Slice) -> None:
    """Interpolate the stress and, where the law ties it to the void ratio, correct it onto the law."""
    final = cell.stress
    row.stress = cell.last_stress + part * (final - cell.last_stress)
    row.preconsolidation = cell.preconsolidation
    if cell.creep_exponent > 0:
        row.preconsolidation += part * (max(cell.reach, cell.preconsolidation) - cell.preconsolidation)
    elif part > 0 and row.stress >= cell.slack and cell.saturation == 1:
        reached = cell.reach, cell.void_ratio, cell.slope, cell.virgin_slope
        cell.stress = row.stress
        respond(column, cell, 0.0)
        corrected = row.stress + (row.void_ratio - cell.void_ratio) / cell.slope
        row.stress = min(max(corrected, min(cell.last_stress, final)), max(cell.last_stress, final))
        cell.stress = final
        cell.reach, cell.void_ratio, cell.slope, cell.virgin_slope = reached


@compiled
def record_extremes(column: Column, extremes: Records) -> None:
    """Widen each stratum's range to hold the present state. Called at events, where ranges turn."""
    for cell in column.cells[: column.state.count]:
        seen, void_ratio = extremes[cell.stratum], thickness_of(cell) / cell.solids - 1
        seen.least_stress = min(seen.least_stress, max(cell.stress, 0.0))
        seen.greatest_stress = max(seen.greatest_stress, cell.stress)
        seen.greatest_memory = max(seen.greatest_memory, cell.preconsolidation)
        seen.least_void_ratio = min(seen.least_void_ratio, void_ratio)
        seen.greatest_void_ratio = max(seen.greatest_void_ratio, void_ratio, cell.first_void_ratio)


@inlined
def record_fluidising(column: Column, extremes: Records) -> None:
    """Note when upward flow has, for several steps together, lifted more than the soil weighs."""
    state, lifted = column.state, -1
    for cell in column.cells[: state.wet]:
        if cell.stress < -_LIFTING * cell.total and cell.first_void_ratio * cell.solids > 20 * cell.volume:
            lifted = cell.stratum
    # A drying skin is lifted too, but it cracks and vents.
    if lifted >= 0 and state.evaporated > 0 and column.strata[lifted].dries_from <= state.origin:
        lifted = -1
    state.lifting_steps = state.lifting_steps + 1 if lifted >= 0 else 0
    if state.lifting_steps >= _LIFTING_STEPS and math.isnan(extremes[lifted].fluidises_at):
        extremes[lifted].fluidises_at = state.origin + state.elapsed


@compiled
def remove_ripples(answer: Answer, height: float) -> None:
    """Under load that is only added, settlement neither reverses nor passes the ultimate.

    Soil that swells rebounds from a step's error, so ripples far below the accuracy are levelled. Anything
    higher is a fault and is left to be seen.
    """
    ceiling = answer.summary[0].ultimate
    for index in range(len(answer.readings) - 1, -1, -1):
        reading = answer.readings[index]
        ripple = reading.settlement - ceiling
        if 0 < ripple < height:
            reading.settlement = ceiling
            reading.thickness, reading.elevation = reading.thickness + ripple, reading.elevation + ripple
        ceiling = reading.settlement


@inlined
def _part(span: Span, time: float) -> float:
    """How far through the step a time lies."""
    clock = math.sqrt(max(time - span.origin, 0.0))
    return min(max((clock - span.clock) / span.step, 0.0), 1.0) if span.step > 0 else 0.0


@inlined
def time_in(span: Span, part: float) -> float:
    return span.origin + (span.clock + part * span.step) ** 2


@inlined
def settlement_at(span: Span, time: float) -> float:
    part = _part(span, time)
    return span.start + part * (span.change + (part - 1) * span.sag)


@compiled
def time_to_reach(spans: Records, settlement: float, duration: float) -> float:
    """The first crossing, of a heave if `settlement` is negative; NaN if none comes within the duration."""
    for span in spans:
        if (span.start + span.change) / settlement >= 1:
            gap, lead = (settlement - span.start) / settlement, (span.change - span.sag) / settlement
            root = math.sqrt(max(lead**2 + 4 * gap * span.sag / settlement, 0.0))
            time = time_in(span, 2 * gap / (lead + root) if gap > 0 else 0.0)
            return time if time <= duration else math.nan
    return math.nan
