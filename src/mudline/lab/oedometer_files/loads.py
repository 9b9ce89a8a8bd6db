"""Which rows are under one load, and what effective stress and time each has."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice, Option, Text
from mudline.lab.clock import DATE, clock_of, days_of, with_date_order
from mudline.lab.oedometer_files.quantities import ELAPSED, STRESS
from mudline.lab.quantities import BACK_PRESSURE, PORE_PRESSURE
from mudline.tables.numerals import is_missing
from mudline.tables.quantity import Quantity
from mudline.tables.table import Table

Rows = NDArray[np.intp]

_NEW_LOAD = 0.15  # a change of stress, as a share of it; a logger's wavers by less
_LEAST_READINGS = 3


class Loading(NamedTuple):
    """The effective stress in each row, and the rows under each load if a load has several."""

    stress: Array
    loads: list[Rows] | None
    starts_unloaded: bool
    """Whether the first row was read before the specimen had moved."""

    @property
    def last(self) -> Rows:
        """The row at the end of each load."""
        return np.array([rows[-1] for rows in self.loads]) if self.loads else np.arange(len(self.stress))


def applied_stress(table: Table, load: Quantity, level: Array, warnings: list[Notice]) -> Array:
    """The whole stress in each row, compression positive. `level` falls as the specimen compresses."""
    stress = table.numbers(load)
    if re.search(r"ton|^t/", table.unit(load), re.I) and "f" in table.unit(load).lower().partition("/")[2]:
        warnings.append(Notice("unit", "A ton is read as the short ton of 2,000 lb.", level=Level.NOTE))
    if stress.max() <= 0 > stress.min():
        warnings.append(Notice("sign", "The stress is negative throughout, so its sign is reversed."))
        stress = 0.0 - stress
    if table.says(load, "initial") and not table.says(load, "end", "range") and not table.is_chosen(load):
        raise table.error("missing", "is the stress before each load. Add the stress at its end.", load)
    if table.says(load, "increment", "change") and not table.says(load, "cumulative", "total"):
        return _from_increments(table, stress, level, warnings)
    return stress


def _from_increments(table: Table, stress: Array, level: Array, warnings: list[Notice]) -> Array:
    """Laboratories head both the rise and the total "load increment". The numbers often show which."""
    loads = stress[stress != 0]
    doubles = len(loads) > 3 and np.allclose(loads[1:4], np.cumsum(loads)[:3], rtol=0.03)
    if stress.min() < 0 or doubles:
        note = f'"{table.header(STRESS)}" is read as the rise in stress, and added up.'
        warnings.append(Notice("increments", note, level=Level.NOTE))
        return np.cumsum(stress).round(9)
    swells = np.any((np.diff(stress) < 0) & (np.diff(level) > 0))
    if swells or table.is_chosen(STRESS) or table.has(ELAPSED):
        return stress
    problem = Text(
        "may be the stress after each increment, or the rise. If it is the stress, name it with ",
        Option("columns", "HEADER", STRESS.name), ". If not, give the running total.",
    )  # fmt: skip
    raise table.error("ambiguous", problem, STRESS)


def water_pressure(table: Table) -> tuple[Quantity, Array] | None:
    """The back pressure in each row or, with none stated, the pore pressure."""
    for quantity in (BACK_PRESSURE, PORE_PRESSURE):
        if (pressure := np.nan_to_num(table.quiet().carried(quantity))).max() > 0:
            return quantity, pressure
    return None


def net_of_water(
    table: Table, load: Quantity, stress: Array, water: Quantity, pressure: Array, warnings: list[Notice]
) -> Array:
    """The stress less this pressure of the water, unless it is effective already."""
    if table.says(load, "effective", "net"):
        return stress
    table.carried(water)
    loaded = stress > 0
    if np.any(stress[loaded] < 0.98 * pressure[loaded]):
        note = f'"{table.header(load)}" goes below the {water.label}, so it is taken to be net of it.'
        warnings.append(Notice("pore-pressure", note, level=Level.NOTE))
        return stress
    note = f'The {water.label} is taken off "{table.header(load)}", which is not marked as effective.'
    warnings.append(Notice("pore-pressure", note))
    return np.maximum(stress - pressure, 0)


def times_of(table: Table, warnings: list[Notice]) -> Array | None:
    """Days on the file's own clock, if it has one for every row. A row before loading may have none."""
    if not (table.has(ELAPSED) or table.has(DATE)):
        return None
    own: list[Notice] = []
    try:
        counts_itself = table.has(ELAPSED) and table.unit(ELAPSED) and not table.says(ELAPSED, "clock")
        clock = ELAPSED if counts_itself else clock_of(table.quiet(), ELAPSED, False, [])
        is_timed = np.array([not is_missing(cell) for cell in table.cells(clock)])
        if not is_timed[1:].all():
            raise table.error("missing", "is blank in some rows. Fill them in.", clock)
        timed = with_date_order(table if is_timed[0] else table.from_row(1), ELAPSED)
        days = days_of(timed, clock, ELAPSED, None, own)[0]
    except InputError as error:
        warnings.append(Notice("left-out", "The times are left out: ", error.message))
        return None
    warnings += own
    start = 0.0 if days[0] < 0.05 * days.max() else days[0]
    return days if is_timed[0] else np.append(start, days)


def rows_of_each_load(stress: Array, time: Array | None) -> list[Rows] | None:
    """None if the stress changes from each reading to the next, as in a summary or a continuous test."""
    jumps = np.abs(np.diff(stress)) > _NEW_LOAD * np.maximum(stress[1:], stress[:-1])
    if time is not None:
        resets = (np.diff(time) < 0) | ((np.diff(time) == 0) & jumps & (stress[:-1] == 0))
        loads = np.split(np.arange(len(stress)), np.flatnonzero(resets) + 1)
        long = [rows for rows in loads if len(rows) >= _LEAST_READINGS]
        begin_at_loading = all(time[rows[0]] <= 0.2 * time[rows[-1]] for rows in long)
        if len(long) > 1 and begin_at_loading:
            return [part for rows in loads for part in _apart_from_start(rows, stress, time)]
    steps = np.diff(stress) != 0 if 3 * len(set(stress)) <= len(stress) else jumps
    loads = np.split(np.arange(len(stress)), np.flatnonzero(steps) + 1)
    held = [rows for rows in loads if len(rows) >= _LEAST_READINGS and _is_steady(stress[rows])]
    return _with_ramps_joined(loads, stress) if sum(map(len, held)) > 0.7 * len(stress) else None


def _apart_from_start(rows: Rows, stress: Array, time: Array) -> list[Rows]:
    """Rows that are each a load's only reading, all at one time, stand alone."""
    is_summary = len(rows) > 1 and np.all(time[rows] == time[rows[0]])
    return np.split(rows, len(rows)) if is_summary else [rows]


def _is_steady(stress: Array) -> bool:
    return bool(np.mean(np.abs(stress - np.median(stress)) <= 0.05 * np.median(stress)) > 0.75)


def _with_ramps_joined(loads: list[Rows], stress: Array) -> list[Rows]:
    """A reading or two taken while a load went on belong to that load."""
    joined: list[Rows] = []
    waiting = np.empty(0, np.intp)
    for rows in loads:
        is_ramp = (
            len(rows) < _LEAST_READINGS and joined and rows is not loads[-1] and stress[joined[-1][-1]] > 0
        )
        if is_ramp and len(waiting) < 2 * _LEAST_READINGS:
            waiting = np.append(waiting, rows)
        else:
            joined.append(np.append(waiting, rows))
            waiting = waiting[:0]
    return joined


def stress_of(stress: Array) -> float:
    """One load's stress. One that rises throughout, as an effective stress does, is its last."""
    return float(np.median(stress) if _is_steady(stress) else stress[-1])


def since_loading(time: Array, level: Array, rows: Rows) -> Array:
    """Days since this load went on, whether the clock starts again with each load or runs on."""
    own, before = time[rows], rows[0] - 1
    starts_again = before < 0 or own[0] < time[before] or time[before] == own[0] == 0
    if starts_again and own[0] <= 0.2 * own[-1]:
        return own
    if before < 0 or starts_again or len(own) < 2 or level[rows[0]] == level[before]:
        return own - own[0]
    # The load went on at the reading before, unless a long pause came between.
    gap = own[0] - time[before]
    return own - (time[before] if gap <= 2 * (own[1] - own[0]) else own[0])
