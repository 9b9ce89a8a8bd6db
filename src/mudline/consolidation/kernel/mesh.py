"""Cutting strata into cells. One rule serves every column.

Each stratum is cut at every drain's tip and top. Each segment gets cells by its share of the movement, and
they shrink toward each end at which water can leave or a front can start: all but a sealed face of the
ground.
"""

import math

from mudline.consolidation.kernel import tuning
from mudline.consolidation.kernel.compiling import allocating, blank, compiled, inlined
from mudline.consolidation.kernel.flow import mean_weight
from mudline.consolidation.kernel.inputs import OWN_LAW, Case, Records, Stratum
from mudline.consolidation.kernel.loading import sooner
from mudline.consolidation.kernel.state import SEGMENT, Column, Problem, Segment

_NO_MOVEMENT = 1e-9  # m: the scout may then have missed a thin zone that yields, in any stratum


@allocating
def plan_mesh(problem: Problem, extremes: Records, drains: Records) -> Records:
    """From how far each stratum moved in the scouting pass, and where the drains went, if it has run."""
    case, strata = problem.case, problem.strata
    capacity, total, roots = len(strata) + 4 * len(problem.drains) + 2 * len(problem.ramps), 0.0, 0.0
    for seen in extremes:
        total, roots = total + seen.movement, roots + math.sqrt(seen.movement)
    for stratum in strata:
        capacity += int(stratum.duration / case.month_length) + 1 if case.max_crust > 0 else 0
    segments, count, placed = blank(capacity, SEGMENT), 0, case.base_level
    for index in range(len(strata)):
        stratum, bottom = strata[index], 0.0
        cells = tuning.SCOUTING_CELLS
        if len(extremes):
            in_fill = tuning.SUDDEN_FILL_CELLS if stratum.duration == 0 else tuning.PUMPED_FILL_CELLS
            cells = tuning.GROUND_CELLS if index < case.layers else in_fill
            cells *= math.sqrt(1e-3 / case.accuracy)
            if total > _NO_MOVEMENT:
                cells *= math.sqrt(extremes[index].movement / total)
                cells *= (roots / math.sqrt(total)) ** tuning.SHARING_POWER
        while bottom < 1 and stratum.thickness > 0:
            top = min(_next_drain_end(drains, index, bottom), _next_pause(problem, stratum, placed, bottom))
            segment = segments[count]
            segment.stratum, segment.bottom, segment.top = index, bottom, top
            segment.cells = (
                1 if stratum.compression < 0 else max(math.ceil(cells * math.sqrt(top - bottom)), 2)
            )
            bottom, count = top, count + 1
        placed += stratum.thickness
    return segments[:count]


@inlined
def _next_drain_end(drains: Records, stratum: int, bottom: float) -> float:
    cut = 1.0
    for one in drains:
        for position in one.tip, one.top:
            if bottom + tuning.SHORTEST_SEGMENT < position - stratum < min(cut, 1 - tuning.SHORTEST_SEGMENT):
                cut = position - stratum
    return cut


@inlined
def _next_pause(problem: Problem, fill: Stratum, base: float, bottom: float) -> float:
    """Growing cells have no memory, so a pumped fill is cut wherever it may be unloaded, drained or dried."""
    case, time = problem.case, fill.start + (bottom + 1e-9) * fill.duration
    pause, lowest_water = math.inf, case.water_level
    for ramp in problem.ramps:
        if ramp.drain_suction != 0 or ramp.water_rise != 0:
            pause = sooner(pause, ramp.start, ramp.duration, time)
        lowest_water += min(ramp.water_rise, 0.0) if ramp.start < fill.start + fill.duration else 0.0
    for drains in problem.drains:
        pause = sooner(pause, drains.start, 0.0, time)
    if case.max_crust > 0 and not fill.drains_freely:
        emerges = fill.start + fill.duration * max(lowest_water - base, 0.0) / fill.thickness
        month = math.floor(
            min(max(time, fill.dries_from, emerges) + case.month_offset, 1e15) / case.month_length
        )
        pause = min(pause, (month + 1) * case.month_length - case.month_offset)
    return (pause - fill.start) / fill.duration if pause < fill.start + (1 - 1e-9) * fill.duration else 1.0


@inlined
def _crowded(x: float, power: float, skin: float) -> float:
    """A mild power in the bulk, which suits a travelling front, and x³ at a face, which suits a thin skin."""
    return x**3 * (x + skin) ** (power - 3)


@compiled
def lay_segment(column: Column, segment: Segment, fineness: int, void_ratio: float) -> None:
    """Put a segment's cells on top of the column, as if all were at one void ratio."""
    case, state, index = column.case, column.state, segment.stratum
    stratum, count, bottom = column.strata[index], segment.cells * fineness, segment.bottom
    in_fill = tuning.SUDDEN_FILL_GRADING if stratum.duration == 0 else tuning.PUMPED_FILL_GRADING
    power = tuning.GROUND_GRADING if index < case.layers else in_fill
    skin = tuning.SKIN
    if index == case.layers - 1 and has_soft_surface(case, stratum):
        power, skin = tuning.SOFT_GRADING, tuning.SOFT_SKIN
    base_power, base_skin = _base_grading(column, index, power, skin)
    own_weight = mean_weight(stratum, column.curves, column.pieces)
    for number in range(1, count + 1):
        below = _crowded(number / count, base_power, base_skin)
        above = _crowded(1 - number / count, power, skin)
        top = segment.top - above / (below + above) * (segment.top - segment.bottom)
        cell = column.cells[state.laid]
        cell.stratum, cell.drains_freely = index, stratum.drains_freely
        cell.bottom, cell.top = index + bottom, index + top
        cell.solids = cell.full_solids = (top - bottom) * stratum.thickness / (1 + void_ratio)
        cell.first_void_ratio, cell.saturation, cell.root_resistivity = void_ratio, 1.0, 1.0
        cell.reference_time, cell.own_weight = stratum.reference_time, own_weight
        state.laid, bottom = state.laid + 1, top
    state.has_free_soil |= stratum.drains_freely
    state.placed, state.segments_laid = index + 1, state.segments_laid + 1


@inlined
def has_soft_surface(case: Case, layer: Stratum) -> bool:
    """Whether the top of the ground is slurry by its law, so that a load starts a sharp front there."""
    carried = max(layer.ocr * case.initial_load + layer.pop, layer.preconsolidation)
    return layer.strain == OWN_LAW and carried < tuning.SOFT_STRESS


@inlined
def _base_grading(column: Column, stratum: int, power: float, skin: float) -> tuple[float, float]:
    """The power and the skin at the base of the next segment."""
    case, laid = column.case, column.state.laid
    is_open = case.base_resistance < math.inf if laid == 0 else column.cells[laid - 1].drains_freely
    if is_open:
        return power, skin
    if stratum >= case.layers:
        return tuning.LIFT_GRADING, tuning.LIFT_SKIN
    return (1.0, 0.0) if laid == 0 else (tuning.LAYER_GRADING, skin)
