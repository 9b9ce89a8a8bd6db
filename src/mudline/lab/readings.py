"""Readings of a settling column, a centrifuge model or a settlement plate."""

import datetime
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice, Option
from mudline.common.units import LENGTH
from mudline.lab.clock import CLOCK, DATE, ELAPSED, clock_of, days_of, with_date_order
from mudline.lab.quantities import DEPTH, LOCATION
from mudline.lab.rods import doubts_of_the_rod, rod_header
from mudline.lab.settlements import SETTLEMENT, total_settlement
from mudline.lab.source import Builders, LabFile, freeze_arrays, read_tables
from mudline.tables.cells import text_of
from mudline.tables.columns import Layout
from mudline.tables.dates import is_date
from mudline.tables.naming import things_in
from mudline.tables.numerals import is_missing
from mudline.tables.quantity import Quantity
from mudline.tables.record import ColumnsRead
from mudline.tables.source import ReadOptions, TableSource
from mudline.tables.table import Table

THICKNESS = Quantity(
    "thickness",
    LENGTH,
    "height; surface, h",
    prefers="corrected",
    allows="surface total",
    avoids="raw",
    assumed="m",
)
ELEVATION = Quantity(
    "elevation",
    LENGTH,
    "level, height on_datum, depth below; z",
    prefers="corrected plate",
    allows="surface on_datum base",
    avoids="ground top raw",
    assumed="m",
)
FILL = Quantity(
    "fill_thickness",
    LENGTH,
    "fill height, fill depth; fill",
    prefers="cumulative total",
    allows="sand",
    avoids="increment",
    assumed="m",
)
PLATE = Quantity(
    "plate", None, "plate, name; rod, gauge; test, specimen, number", allows="settlement", is_label=True
)

_KINDS = (SETTLEMENT, THICKNESS, ELEVATION)


@dataclass(frozen=True, eq=False)
class Readings:
    """`values` in m at each `time` in days, in order of time.

    `kind` says whether they are "settlement", which is positive down, "thickness" or "elevation".
    `start_date` is day 0, where the readings were dated. `fill_thickness` is the fill over a plate, in m.

    >>> import mudline
    >>> mudline.Readings("SP1", time=[0, 7, 14], values=[0, 0.05, 0.08]).kind
    'settlement'
    """

    name: str
    time: Array
    values: Array
    kind: str = "settlement"
    fill_thickness: Array | None = None
    start_date: datetime.date | None = None
    warnings: tuple[Notice, ...] = ()
    columns: ColumnsRead | None = None

    def __post_init__(self) -> None:
        freeze_arrays(self, ("time", "values"), ("fill_thickness",))
        if self.kind not in (each.name for each in _KINDS):
            raise InputError(
                f'"{self.kind}" is not settlement, thickness or elevation.', "kind", code="unknown-name"
            )
        if len(self.time) < 2:
            raise InputError("has fewer than two readings. Add more.", code="missing")
        if np.any(np.diff(self.time) < 0):
            raise InputError("goes backwards. Put the readings in order of time.", "time", code="order")
        if self.kind == "thickness" and self.values.min() < 0:
            problem = f"{self.values.min():g} m is negative. Is it an elevation?"
            raise InputError(problem, "thickness", code="out-of-range")


def read_readings(
    source: TableSource,
    options: ReadOptions | None = None,
    *,
    start_date: datetime.date | None = None,
    positive: Literal["down", "up"] | None = None,
) -> LabFile[Readings]:
    """The readings of each plate in a table, a workbook, a data frame or a settlement-rod export.

    Dates count from `start_date`, or else from the day of each plate's first reading. `positive` is the
    file's sign for settlement; left out, readings that fall below zero are taken as positive up, with a
    warning.

    >>> import mudline
    >>> file = mudline.Upload("plates.csv", b"Day,SP1 (mm),SP2 (mm)\\n0,0,0\\n7,25,40")
    >>> [(plate.name, plate.values.tolist()) for plate in mudline.read_readings(file).tests]
    [('SP1', [0.0, 0.025]), ('SP2', [0.0, 0.04])]
    """
    if positive not in (None, "down", "up"):
        raise InputError(f'"{positive}" is not "down" or "up".', "positive", code="unknown-name")

    def build(table: Table, name: str) -> Readings:
        found = readings_in(table, start_date, positive, name)
        doubts = doubts_of_the_rod(found.time, found.values) if found.kind == "settlement" else []
        return replace(found, warnings=(*found.warnings, *doubts))

    def builders(table: Table) -> Builders[Readings]:
        return [(plate.name, partial(build, plate)) for plate in plate_tables(table)]

    return read_tables(source, READINGS, options, builders)


READINGS = Layout(
    {"time or date": (ELAPSED, DATE), "settlement, thickness or elevation": _KINDS},
    (FILL, CLOCK, PLATE, LOCATION, DEPTH),
    unnamed=SETTLEMENT,
    dated=DATE,
    headerless=rod_header,
)


def plate_tables(table: Table) -> list[Table]:
    """One table for each plate that this one holds."""
    table = _with_dates_carried(table).without_excuses(*(each for each in table.columns if each.dimension))
    table = with_date_order(_from_the_first_date(table), ELAPSED)
    return things_in(table, DATE if table.has(DATE) or ELAPSED not in table.columns else ELAPSED, _is_several)


def _from_the_first_date(table: Table) -> Table:
    """Where the dates run across, columns such as each plate's position may come before them."""
    cells = table.cells(DATE) if table.origin.transposed and table.has(DATE) else []
    if first := next((n for n, cell in enumerate(cells) if is_date(cell)), 0):
        names = ", ".join(f'"{text_of(cell)}"' for cell in cells[:first])
        table.warn("not-used", f"Not read as dates: {names}.", level=Level.NOTE)
    return table.from_row(first)


def _with_dates_carried(table: Table) -> Table:
    """A date written once for all the plates read that day, as in a merged cell, goes with each."""
    for clock in (each for each in (DATE, ELAPSED) if table.origin.labels and table.has(each)):
        if 3 * table.cells(clock).count("") >= len(table.rows):
            table = table.carried_down(clock)
    return table


def _kind(table: Table) -> Quantity:
    """The user's choice, or else the first that has values. Increments and averages come after levels."""

    def standing(kind: Quantity) -> tuple[bool, ...]:
        read = table.columns[kind].meaning
        is_indirect = kind is SETTLEMENT and table.says(kind, "increment", "stage", "change", "average")
        return not table.is_chosen(kind), not table.has(kind), not read.suits, read.guessed, is_indirect

    return min((kind for kind in _KINDS if kind in table.columns), key=standing)


def readings_in(table: Table, start: datetime.date | None, positive: str | None, name: str) -> Readings:
    kind, warnings = _kind(table), list[Notice]()
    if kind is THICKNESS and table.has(ELEVATION) and not table.is_chosen(kind):
        choice = f'"{table.header(THICKNESS)}" is read. To read "{table.header(ELEVATION)}" instead, use '
        warnings.append(Notice("column-guessed", choice, Option("columns", "HEADER", ELEVATION.name), "."))
    clock = clock_of(table, ELAPSED, start is not None, warnings)
    table = _with_first_zero(table, kind).complete(clock, kind)
    time, start = days_of(table, clock, ELAPSED, start, warnings)
    values = table.numbers(kind)
    if not table.says(kind, "increment", "stage", "change") and _are_interleaved(time, values):
        problem = (
            "holds more than one record: its times repeat, with other values. Add a column that names each."
        )
        raise table.error("ambiguous", problem, kind)
    order = np.argsort(time, kind="stable")
    if np.any(np.diff(time) < 0) and np.any(np.diff(time) > 0):
        place = table.lines([table.rows[int(np.argmax(np.diff(time) < 0)) + 1]])
        warnings.append(
            Notice("order", f"Time goes backwards at {place}. The readings are sorted; check that one.")
        )
    values = values[order]
    if kind is SETTLEMENT:
        values = total_settlement(table, values, positive, warnings)
    elif table.says(kind, "below"):
        values = 0.0 - values
        warnings.append(
            Notice("sign", f'"{table.header(kind)}" is a depth, so its sign is reversed.', level=Level.NOTE)
        )
    fill = fill_in(table, order) if table.has(FILL) else None
    return Readings(name, time[order], values, kind.name, fill, start, tuple(warnings), table.record())


def fill_in(table: Table, order: NDArray[np.intp]) -> Array:
    """The whole thickness, with the rows in this order. A column of lifts ends with none."""
    fill = table.numbers(FILL)[order]
    if not table.says(FILL, "increment") or table.says(FILL, "cumulative", "total"):
        return fill
    if np.nanmin(fill[1:], initial=np.inf) > 0 and not np.isnan(fill).any():
        doubt = f'"{table.header(FILL)}" has a value in every row, so it is read as the whole thickness.'
        table.warn("increments", doubt, " If it is what was added, give the running total.")
        return fill
    table.warn("increments", f'"{table.header(FILL)}" is added up.', level=Level.NOTE)
    return np.nancumsum(fill)


def _with_first_zero(table: Table, kind: Quantity) -> Table:
    """A column of increments has none at the first reading."""
    first, position = table.rows[0], table.columns[kind].position
    if kind is SETTLEMENT and table.says(kind, "increment", "change") and is_missing(first.at(position)):
        return replace(table, rows=[first.with_cell(position, 0.0), *table.rows[1:]])
    return table


def _is_several(table: Table) -> bool:
    try:
        kind, clock = _kind(table), clock_of(table, ELAPSED, False, [])
        table = table.complete(clock, kind)
        return _are_interleaved(days_of(table, clock, ELAPSED, None, [])[0], table.numbers(kind))
    except InputError:
        return False


def _are_interleaved(time: Array, values: Array) -> bool:
    """Whether the rows cover the same times more than once, and together zigzag as no one record does."""
    restarts = np.flatnonzero(np.diff(time) < 0) + 1
    overlaps = (
        len(restarts)
        and len(restarts) < len(time) / 4
        and np.sum(time[restarts[0] :] <= time[restarts[0] - 1]) >= 3
    )
    repeats = len(np.unique(time)) <= 2 / 3 * len(time)
    moves = np.diff(values[np.argsort(time, kind="stable")])
    if repeats:  # two plates that settle almost alike never go backwards, but they do differ on the day
        same_day = np.diff(np.sort(time)) == 0
        is_every_day = len(time) >= 4 and 2 * len(np.unique(time)) <= len(time) + 1
        if is_every_day and np.abs(moves[same_day]).mean() > 0.03 * np.ptp(values):
            return True
    backwards = min(moves[moves > 0].sum(), -moves[moves < 0].sum())
    return bool((overlaps or repeats) and backwards > 0.25 * np.ptp(values))
