"""One solution at a given fineness, and the survey that shares the cells out among the strata."""

import math
from typing import NamedTuple

import numpy as np

from mudline.common.arrays import Array
from mudline.consolidation.kernel.compiling import allocating, expanded, inlined
from mudline.consolidation.kernel.forces import column_thickness, weigh
from mudline.consolidation.kernel.inputs import Case
from mudline.consolidation.kernel.mesh import finish_pumping, is_smooth, lay_ground, place_fill
from mudline.consolidation.kernel.outputs import EXTREMES, READING, SLICE, SUMMARY, Answer, Records
from mudline.consolidation.kernel.recording import remove_ripples, settlement_at
from mudline.consolidation.kernel.simulation import come_to_rest, simulate
from mudline.consolidation.kernel.state import CELL, STATE, Cell, Column, Schedule

# At a fineness of 1, which is the coarse pass for an accuracy of 0.1 %.
_SMOOTH_CELLS, _GROUND_CELLS, _FILL_CELLS, _PUMPED_CELLS, _FEWEST_CELLS = 16.0, 28.0, 44.0, 60.0, 3.0
# Steps are short even then, or their error would cancel the mesh's in the estimate.
_SMOOTH_TOLERANCE, _GROUND_TOLERANCE, _FILL_TOLERANCE = 1.6e-3, 4e-4, 1.8e-4
_NO_SETTLEMENT = 1e-6  # of the thickness, which the water balance is then measured against
_RIPPLE = 0.02  # of the accuracy
_MOST_SLICES = 4_000_000


class Problem(NamedTuple):
    case: Case
    strata: Records
    ramps: Records
    curves: Records
    pieces: Records
    schedule: Schedule


@allocating
def survey(problem: Problem) -> tuple[Array, float]:
    """Cells for each stratum, by its share of the settlement under the heaviest load; and that settlement."""
    case, strata = problem.case, problem.strata
    counts = np.full(len(strata), 5)
    column = new_column(problem, counts)
    lay_ground(column, counts)
    for _ in range(case.layers, len(strata)):
        place_fill(column, counts[0])
    finish_pumping(column)
    column.state.load = case.heaviest_load
    weigh(column, column_thickness(column))
    come_to_rest(column)
    cells, scale = np.zeros(len(strata)), 0.0
    for cell in column.cells[: column.state.count]:
        settlement = abs(cell.trial) + _unseen_strain(case, cell) * cell.solids
        cells[cell.stratum] += settlement
        scale += settlement
    for index in range(len(strata)):
        most = _PUMPED_CELLS if strata[index].duration > 0 else _FILL_CELLS
        if index < case.layers:
            most = _SMOOTH_CELLS if is_smooth(case) else _GROUND_CELLS
        cells[index] = max(most * math.sqrt(cells[index] / scale), _FEWEST_CELLS)
    return cells, scale


@inlined
def _unseen_strain(case: Case, cell: Cell) -> float:
    """Stands for what the survey misses: creep, swelling, or a thin zone that yields in a rigid layer."""
    if case.creeps or not case.hydrostatic:
        return 1e-3
    return 1e-4 if cell.swelling == 0 and cell.stress < cell.preconsolidation else 1e-7


@expanded
def solve_once(
    problem: Problem, cells: Array, fineness: float, scale: float, profiles: int
) -> tuple[Answer, Records]:
    """One solution. The ultimate state has no creep, so a column that creeps is run without it first."""
    case, times = problem.case, problem.schedule.times
    counts = np.empty(len(cells), np.int64)
    for index in range(len(cells)):
        counts[index] = max(math.ceil(fineness * cells[index]), 2)
    tolerance = _FILL_TOLERANCE
    if case.strata == case.layers:
        tolerance = _SMOOTH_TOLERANCE if is_smooth(case) else _GROUND_TOLERANCE
    tolerance *= (case.accuracy / 1e-3) ** 0.45 / fineness**1.5
    ultimate = 0.0
    for creeps in range(1 + case.creeps):
        column = new_column(problem, counts)
        column.state.scale, column.state.tolerance = scale, tolerance
        answer = new_answer(len(times), len(cells), len(column.cells), profiles)
        spans = simulate(column, counts, problem.schedule, creeps == 1, answer)
        summary = answer.summary[0]
        ultimate = summary.ultimate = ultimate if creeps else summary.ultimate
        if not math.isnan(summary.failed_at):
            break
    settled, thickness = column.state.most_settlement, column.state.placed_thickness
    summary.imbalance /= settled if settled > _NO_SETTLEMENT * thickness else max(thickness, 1e-9)
    if case.hydrostatic and not case.creeps:
        remove_ripples(answer, _RIPPLE * case.accuracy * scale)
    for span in spans:
        if span.time <= case.last_report:
            summary.largest = max(summary.largest, abs(settlement_at(span, case.last_report)))
    return answer, spans


@expanded
def new_column(problem: Problem, counts: Records) -> Column:
    """Expanded because Numba can pass a tuple of records but not return one."""
    # A crust's base cuts one cell in two, in each spell of drying.
    capacity = 1 + (len(problem.schedule.events) + 2 if problem.case.months else 0)
    for count in counts:
        capacity += count
    state, tallies = np.zeros(1, STATE), np.zeros(3, CELL)
    cells = np.zeros(capacity, CELL)
    return Column(
        problem.case,
        state[0],
        problem.strata,
        problem.ramps,
        problem.curves,
        problem.pieces,
        cells,
        tallies[0],
        tallies[1],
        tallies[2],
        state,
        tallies,
    )


@allocating
def new_answer(times: int, strata: int, cells: int, profiles: int) -> Answer:
    profiles = min(profiles, times, max(_MOST_SLICES // cells, 2))
    answer = Answer(
        np.zeros(1, SUMMARY),
        np.zeros(times, READING),
        np.zeros(times * strata),
        np.zeros((profiles, cells), SLICE),
        np.zeros(strata, EXTREMES),
    )
    summary = answer.summary[0]
    summary.failed_at = summary.time_to_50 = summary.time_to_90 = summary.time_to_95 = math.nan
    for reading in answer.readings:
        reading.profile = -1
    for row in range(profiles):
        answer.readings[row * (times - 1) // max(profiles - 1, 1)].profile = row
    for seen in answer.extremes:
        seen.least_stress, seen.least_void_ratio, seen.fluidises_at = math.inf, math.inf, math.nan
    return answer
