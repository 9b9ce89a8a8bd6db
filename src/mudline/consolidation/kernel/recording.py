"""Reading the column at the report times. They lie inside steps, and reading changes nothing."""

import math

from mudline.common.arrays import Array
from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.compression import least_stress, virgin_line
from mudline.consolidation.kernel.curves import look_up
from mudline.consolidation.kernel.flow import root_resistivity
from mudline.consolidation.kernel.inputs import OWN_LAW, Records, Stratum
from mudline.consolidation.kernel.loading import thickness_of, weigh_shape
from mudline.consolidation.kernel.outputs import Answer, Reading, Slice, Span
from mudline.consolidation.kernel.pumping import grown_share, placed_thickness
from mudline.consolidation.kernel.spans import along, part_of
from mudline.consolidation.kernel.state import Cell, Column, State, Tally
from mudline.consolidation.kernel.stepping import differences, reciprocals
from mudline.consolidation.kernel.stresses import wide_load

_LIFTING = 0.05  # of the total stress: a smaller negative effective stress is within the error
_LIFTING_STEPS = 5


@inlined
def record_step(column: Column, step: float, until: float, times: Array, answer: Answer, span: Span) -> None:
    """Describe the trial step in `span`, and take the readings that are due before `until`."""
    state, settled = column.state, column.state.settled
    span.origin, span.clock, span.step, span.time = (
        state.origin,
        state.clock,
        step,
        state.origin + state.elapsed,
    )
    span.start, span.change = settled.lost, settled.trial_lost - settled.lost
    # A parabola that curves more than it rises would turn back within the step.
    curvature = _curvature(settled, state, step)
    damping = min(abs(span.change) / abs(curvature), 1.0) if curvature != 0 else 0.0
    span.curvature = damping * curvature
    if state.next_report == len(times) or times[state.next_report] >= until:
        return
    for now in column.strata_now:
        now.start = now.change = now.curvature = 0.0
    for cell in column.cells[: state.count]:
        now = column.strata_now[cell.stratum]
        now.start += cell.lost
        now.change += cell.trial_lost - cell.lost
        now.curvature += damping * _curvature(cell, state, step)
    while state.next_report < len(times) and times[state.next_report] < until:
        reading, part = answer.readings[state.next_report], part_of(span, times[state.next_report])
        for index in range(len(column.strata)):
            answer.shares[state.next_report, index] = along(column.strata_now[index], part)
            reading.settlement += answer.shares[state.next_report, index]
        _read(column, (state.clock + part * step) ** 2, reading)
        reading.stress_gain = _between(state.stress_gain, state, step, part, 1.0)
        if reading.profile >= 0:
            _read_profile(column, step, part, damping, answer.profiles[reading.profile])
        state.next_report += 1


@inlined
def _curvature(water: Cell | Tally, state: State, step: float) -> float:
    if step == 0:
        return 0.0
    per_step, per_two_steps = reciprocals(state, step)
    return differences(water, per_step, per_two_steps)[1] * step * step


@inlined
def _between(water: Cell | Tally, state: State, step: float, part: float, damping: float) -> float:
    change = water.trial_lost - water.lost
    curvature = min(max(damping * _curvature(water, state, step), -abs(change)), abs(change))
    return water.lost + part * (change + (part - 1) * curvature)


@inlined
def _read(column: Column, elapsed: float, reading: Reading) -> None:
    case, state = column.case, column.state
    acting, rates = state.acting, state.rates
    reading.placed = placed_thickness(column, elapsed)
    reading.air, reading.evaporation, reading.crust = state.air, state.evaporated, state.crust
    reading.water_level = case.water_level + acting.water_rise + rates.water_rise * elapsed
    surface = case.base_level + reading.placed - (reading.settlement if case.submerging else 0.0)
    reading.water_table = max(surface - state.table_depth, reading.water_level)
    reading.load = wide_load(column, elapsed, surface, reading.water_table)
    reading.blanket = acting.blanket + rates.blanket * elapsed
    for index in range(len(column.shapes)):
        shape, placed = column.shapes[index], column.shapes_now[index]
        reading.blanket += (placed.progress + placed.rate * elapsed) * shape.cover
        if shape.start >= 0:
            share = look_up(column.curves[shape.spread], column.pieces, 0.0)[0]
            reading.load += share * weigh_shape(column, index, elapsed, surface, reading.water_level)[0]
    at_surface = acting.surface_suction + rates.surface_suction * elapsed if state.full == state.laid else 0.0
    reading.suction = max(at_surface, acting.drain_suction + rates.drain_suction * elapsed)


@compiled
def _read_profile(column: Column, step: float, part: float, damping: float, profile: Records) -> None:
    state, cells = column.state, column.cells
    before, now = grown_share(column, state.elapsed), grown_share(column, (state.clock + part * step) ** 2)
    for index in range(state.count if now > 0 else state.full):
        cell, row = cells[index], profile[index]
        stratum = column.strata[cell.stratum]
        row.stratum, row.saturation, row.rest_pressure = cell.stratum, cell.saturation, cell.rest_pressure
        row.first_void_ratio, row.first_stress = cell.first_void_ratio, cell.first_stress
        row.first_preconsolidation, row.is_dried = cell.first_preconsolidation, cell.is_dried
        row.solids = cell.full_solids * now if cell.growing else cell.solids
        row.void_ratio = cell.first_void_ratio - _between(cell, state, step, part, damping) / row.solids
        total = cell.last_total + part * (cell.total - cell.last_total)
        if cell.growing:  # its weight and its water grow with its solids, and not as the clock does
            share = (now - before) * cell.full_solids / max(cell.solids - before * cell.full_solids, 1e-300)
            total = cell.last_total + share * (cell.total - cell.last_total)
            if before == 0:
                row.void_ratio = cell.void_ratio
        _read_stress(column, cell, stratum, part, row)
        if index >= state.wet or cell.drains_freely:
            row.stress = total - (cell.top_pressure if cell.drains_freely else 0.0)
        row.pressure, row.permeability = total - row.stress, math.nan
        if not cell.drains_freely:
            root = root_resistivity(cell, stratum, column.curves, column.pieces, row.stress, row.void_ratio)[
                0
            ]
            share = stratum.recompression_flow if row.stress < cell.virgin_flow_from else 1.0
            row.permeability = share * column.case.darcy_weight * (1 + row.void_ratio) / root**2
        if cell.creep_exponent == 0 or row.stress > row.preconsolidation:
            row.preconsolidation = max(cell.preconsolidation, row.stress)
        if math.isinf(row.preconsolidation):
            row.preconsolidation = row.stress


@inlined
def _read_stress(column: Column, cell: Cell, stratum: Stratum, part: float, row: Slice) -> None:
    """Interpolate the stress and, where the law ties it to the void ratio, as that has moved."""
    first, last = cell.last_stress, cell.stress
    row.preconsolidation = cell.preconsolidation + part * (
        cell.trial_preconsolidation - cell.preconsolidation
    )
    moved = cell.trial_lost - cell.lost
    if cell.creep_exponent == 0 and abs(moved) > 1e-12 * cell.solids and not cell.growing:
        part = min(
            max(((cell.first_void_ratio - row.void_ratio) * cell.solids - cell.lost) / moved, 0.0), 1.0
        )
    row.stress = first + part * (last - first)
    if cell.creep_exponent == 0 and stratum.strain == OWN_LAW and row.void_ratio < cell.yield_void_ratio:
        for _ in range(2 if last > cell.preconsolidation else 0):
            stress = max(row.stress, cell.preconsolidation)
            void_ratio, slope = virgin_line(cell, stratum, column.curves, column.pieces, stress)
            row.stress = min(max(stress + (row.void_ratio - void_ratio) / min(slope, -1e-30), first), last)


@compiled
def mean_stress_gain(column: Column) -> float:
    """The rise in σ′ since day 0, or since placing, over the solids that consolidate."""
    gain, solids = 0.0, 1e-300
    for cell in column.cells[: column.state.wet]:
        if not cell.drains_freely:
            weight = cell.solids * (1 + cell.first_void_ratio)
            gain, solids = gain + weight * (cell.stress - cell.first_stress), solids + weight
    return gain / solids


@compiled
def record_extremes(column: Column, extremes: Records) -> None:
    """Widen each stratum's range to hold the present state. Called at events, where ranges turn."""
    cells, first = column.cells[: column.state.count], 0
    while first < len(cells):
        index = cells[first].stratum
        seen, stratum = extremes[index], column.strata[index]
        movement = unloading = reloading = past_pores = seen.above_preconsolidation = 0.0
        while first < len(cells) and cells[first].stratum == index:
            cell, first = cells[first], first + 1
            void_ratio, stress = thickness_of(cell) / cell.solids - 1, max(cell.stress, least_stress(cell))
            seen.least_stress = min(seen.least_stress, max(cell.stress, 0.0))
            seen.greatest_stress = max(seen.greatest_stress, cell.stress)
            seen.greatest_first_stress = max(seen.greatest_first_stress, cell.first_stress)
            seen.greatest_total = max(seen.greatest_total, cell.total)
            seen.greatest_preconsolidation = max(seen.greatest_preconsolidation, cell.preconsolidation)
            seen.least_void_ratio = min(seen.least_void_ratio, void_ratio)
            seen.greatest_void_ratio = max(seen.greatest_void_ratio, void_ratio, cell.first_void_ratio)
            movement += abs(cell.lost)
            if 0 < stratum.preconsolidation < cell.first_stress:
                seen.above_preconsolidation += cell.solids * math.log(
                    cell.first_stress / stratum.preconsolidation
                )
            if stratum.strain != OWN_LAW and cell.law_void_ratio <= 0:
                on_line = virgin_line(
                    cell, stratum, column.curves, column.pieces, max(cell.preconsolidation, stress)
                )[0]
                past_pores -= cell.solids * min(on_line, 0.0)
            if cell.swelling_index == 0 and 0 < cell.preconsolidation < math.inf and not cell.is_dried:
                unloading += cell.solids * math.log(max(cell.greatest_stress, stress) / stress)
                if cell.first_stress > 0:
                    reloading += cell.solids * math.log(
                        max(min(stress, cell.first_preconsolidation) / cell.first_stress, 1.0)
                    )
        seen.movement, seen.past_pores = max(seen.movement, movement), max(seen.past_pores, past_pores)
        seen.unloading, seen.reloading = max(seen.unloading, unloading), max(seen.reloading, reloading)


@compiled
def record_fluidising(column: Column, extremes: Records) -> None:
    """Note when upward flow has, for several steps together, lifted more than the soil weighs."""
    state, lifted = column.state, -1
    for cell in column.cells[: state.wet if state.least_stress < 0 else 0]:
        if cell.stress < -_LIFTING * cell.total and cell.first_void_ratio * cell.solids > 20 * cell.lost:
            lifted = cell.stratum
    # A drying skin is lifted too, but it cracks and vents.
    if lifted >= 0 and state.evaporated > 0 and column.strata[lifted].dries_from <= state.origin:
        lifted = -1
    state.lifting_steps = state.lifting_steps + 1 if lifted >= 0 else 0
    if state.lifting_steps >= _LIFTING_STEPS and math.isnan(extremes[lifted].fluidises_at):
        extremes[lifted].fluidises_at = state.origin + state.elapsed
