"""Placing fill, one segment at a time. Fresh fill carries no effective stress.

A segment that is being pumped has all its cells from the start, and they stretch together as it grows. The
thin cells therefore stay at the surface, where the slurry sheds its water, and soil passes down through the
faces.
"""

from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.compression import draw_line_through, set_memory
from mudline.consolidation.kernel.inputs import LINEAR_STRAIN, NATURAL_STRAIN, OWN_LAW, Records
from mudline.consolidation.kernel.loading import SAME_TIME
from mudline.consolidation.kernel.mesh import lay_segment
from mudline.consolidation.kernel.state import Cell, Column


@compiled
def is_fill_due(column: Column, segments: Records) -> bool:
    state = column.state
    if state.segments_laid == len(segments):
        return False
    segment = segments[state.segments_laid]
    fill = column.strata[segment.stratum]
    return fill.start + segment.bottom * fill.duration <= state.origin * (1 + SAME_TIME)


@compiled
def place_segment(column: Column, segments: Records, fineness: int) -> None:
    state, segment = column.state, segments[column.state.segments_laid]
    fill, curves, pieces = column.strata[segment.stratum], column.curves, column.pieces
    lay_segment(column, segment, fineness, fill.first_void_ratio)
    state.growing_from, state.growing_to = segment.bottom, segment.top
    state.grown_at = fill.start + segment.top * fill.duration
    state.earlier_thickness = 0.0
    for stratum in column.strata[: segment.stratum]:
        state.earlier_thickness += stratum.thickness
    for cell in column.cells[state.full : state.laid]:
        cell.growing, stress = True, 0.0
        if fill.strain in (LINEAR_STRAIN, NATURAL_STRAIN):
            # A soil from a ground report is as it is under its own weight, and compresses only under more.
            above = cell.stratum + 1 - (cell.bottom + cell.top) / 2
            stress = max(fill.buoyant_weight * above * fill.thickness / (1 + fill.first_void_ratio), 1e-6)
        if fill.strain != OWN_LAW:
            draw_line_through(cell, fill, curves, pieces, stress, stress)
        set_memory(cell, fill, curves, pieces, state, stress)
        cell.first_preconsolidation = cell.kept_preconsolidation = cell.virgin_flow_from = (
            cell.preconsolidation
        )


@compiled
def close_segment(column: Column) -> None:
    """Its cells become fixed sets of particles, and start to remember their stress."""
    state = column.state
    if state.full == state.laid:
        return
    for cell in column.cells[state.full : state.laid]:
        cell.growing, cell.solids, cell.face_speed = False, cell.full_solids, 0.0
        stress = (
            cell.kept_preconsolidation if cell.creep_exponent > 0 else max(cell.stress, cell.preconsolidation)
        )
        set_memory(cell, column.strata[cell.stratum], column.curves, column.pieces, state, stress)
    state.count = state.wet = state.full = state.laid


@compiled
def stop_pumping(column: Column) -> None:
    """Close the growing segment where it has got to."""
    state = column.state
    state.laid = state.count
    for cell in column.cells[state.full : state.laid]:
        cell.full_solids = cell.solids
    close_segment(column)


@inlined
def pumped_share(column: Column, elapsed: float) -> float:
    """Of the latest fill."""
    return min(column.state.pumped_share + column.state.pumping_rate * elapsed, 1.0)


@inlined
def placed_thickness(column: Column, elapsed: float) -> float:
    state = column.state
    return state.earlier_thickness + pumped_share(column, elapsed) * column.strata[state.placed - 1].thickness


@inlined
def grown_share(column: Column, elapsed: float) -> float:
    """Of the segment that is being pumped."""
    state = column.state
    at_event = state.pumped_share - state.growing_from
    at_event = at_event if at_event > 1e-11 else 0.0
    return (at_event + state.pumping_rate * elapsed) / (state.growing_to - state.growing_from)


@compiled
def grow(column: Column, elapsed: float) -> None:
    state = column.state
    state.placed_thickness = placed_thickness(column, elapsed)
    if state.full == state.laid:
        return
    grown, speed = grown_share(column, elapsed), 0.0
    state.count = state.wet = state.laid if grown > 0 else state.full
    for cell in column.cells[state.full : state.laid]:
        speed += cell.full_solids * state.pumping_rate / (state.growing_to - state.growing_from)
        cell.solids, cell.face_speed = grown * cell.full_solids, speed


@compiled
def carry_creep(column: Column, elapsed: float) -> None:
    """Give each growing cell the σp and the stress that its soil had, higher up, when the step began."""
    state, cells = column.state, column.cells[column.state.full : column.state.count]
    before, now = grown_share(column, state.elapsed), grown_share(column, elapsed)
    length, above = state.growing_to - state.growing_from, 0
    for cell in cells:
        height = _centre(cell, cells[0]) * now  # in shares of the fill, above the segment's base
        while above < len(cells) and _centre(cells[above], cells[0]) * before < height:
            above += 1
        lower, upper = cells[max(above - 1, 0)], cells[min(above, len(cells) - 1)]
        low, preconsolidation, stress = _centre(lower, cells[0]) * before, cell.first_preconsolidation, 0.0
        if height >= length * before:  # pumped in during this step: its stress rises from nothing, sooner
            stress = max(cell.stress, 0.0) * (1 - length * (now - before) / (length * now - height))
        else:
            high = length * before
            if above < len(cells):
                high = _centre(upper, cells[0]) * before
                preconsolidation, stress = upper.kept_preconsolidation, upper.last_stress
            share = (high - height) / (high - low) if high > low else 0.0
            preconsolidation += share * (lower.kept_preconsolidation - preconsolidation)
            stress += share * (lower.last_stress - stress)
        guess, cell.stress = cell.stress, stress
        set_memory(cell, column.strata[cell.stratum], column.curves, column.pieces, state, preconsolidation)
        cell.stress = guess
        if height >= length * before:
            cell.last_creep_stress = stress


@inlined
def _centre(cell: Cell, first: Cell) -> float:
    return (cell.bottom + cell.top) / 2 - first.bottom
