"""Readings of a settling column, a centrifuge model or a settlement plate."""

import datetime
import re
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.units import LENGTH, TIME
from mudline.lab.columns import Layout
from mudline.lab.dates import duration, is_date, read_dates, stated_order
from mudline.lab.find_tables import find_tables
from mudline.lab.grids import Cell, Grid, text_of
from mudline.lab.headers import Quantity
from mudline.lab.numerals import numeral
from mudline.lab.source import LabFile, ReadOptions, Source, freeze_arrays, gather, load
from mudline.lab.table import Table

ELAPSED = Quantity(
    "time",
    "elapsed time, time elapsed, elapsed, day, days, elapsed days, hours, minutes, seconds, weeks, months, "
    "years, model time, time since start; t, duration",
    TIME,
    "days",
)
DATE = Quantity("date", "date time, date and time, timestamp, survey date, measurement date, datum")
SETTLEMENT = Quantity(
    "settlement",
    "cumulative settlement, total settlement, surface settlement, plate settlement, ground settlement, "
    "settlement of plate, settlements, subsidence, sett, settl, zetting, setzung; "
    "displacement, movement, deformation, s",
    LENGTH,
    "m",
)
THICKNESS = Quantity(
    "thickness",
    "height, interface height, layer thickness, sample height, specimen height, column height, mud height, "
    "surface height, sediment height, soil height, mud thickness, interface; h",
    LENGTH,
    "m",
)
ELEVATION = Quantity(
    "elevation",
    "surface elevation, plate elevation, plate level, surface level, reduced level, level, elev, rl; "
    "ground level, ground elevation, z",
    LENGTH,
    "m",
)
FILL = Quantity("fill_thickness", "fill, fill height, height of fill, embankment height", LENGTH, "m")
PLATE = Quantity("plate", "rod, name, plate name, settlement plate, instrument, marker, gauge")
_KINDS = (SETTLEMENT, THICKNESS, ELEVATION)
_ROD_HEADER = "rod,date,status,top,foot,ground,settlement (m),fill thickness (m),drift,x,y"


@dataclass(frozen=True, eq=False)
class Readings:
    """`values` in m at each `time` in days, in order of time. Settlement is positive down.

    `start_date` is day 0, where the readings were dated. `fill_thickness` is the fill over a plate, in m.
    """

    name: str
    time: Array
    values: Array
    kind: str = "settlement"
    fill_thickness: Array | None = None
    start_date: datetime.date | None = None
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self, ("time", "values"), ("fill_thickness",))
        if self.kind not in (each.name for each in _KINDS):
            raise InputError(f'"{self.kind}" is not settlement, thickness or elevation.', "kind")
        if len(self.time) < 2:
            raise InputError("has fewer than two readings. Add more.")
        if np.any(np.diff(self.time) < 0):
            raise InputError("goes backwards. Put the readings in order of time.", "time")
        if self.kind == "thickness" and self.values.min() < 0:
            raise InputError(f"{self.values.min():g} m is negative. Is it an elevation?", "thickness")


def read_readings(
    source: Source,
    options: ReadOptions | None = None,
    *,
    start_date: datetime.date | None = None,
    positive: Literal["down", "up"] | None = None,
) -> LabFile[Readings]:
    """The readings of each plate in a table or a settlement-rod export.

    Dates count from `start_date`, or else from the day of the first reading. `positive` is the file's sign
    for settlement; left out, readings that fall below zero are taken as positive up, with a warning.
    """
    if positive not in (None, "down", "up"):
        raise InputError(f'"{positive}" is not "down" or "up".', "positive")
    file, options = load(source), options or ReadOptions()
    warnings: list[str] = []
    layout = Layout(((ELAPSED, DATE), _KINDS), (FILL, PLATE), _rod_header)
    plates = [plate for table in find_tables(file, layout, options, warnings) for plate in table.named(PLATE)]
    builders = [(plate.name, partial(_readings, plate, start_date, positive)) for plate in plates]
    return gather(file.name, builders, warnings, options.select)


def _rod_header(grid: Grid) -> list[Cell] | None:
    """The header of a ZBase export, known by its shape and by settlement mirroring the plate's level."""
    rows = [row for row in grid.rows[:60] if len(row.cells) >= 10 and is_date(row.cells[1])]
    sums = []
    for row in rows:
        level, settlement = numeral(row.at(4)), numeral(row.at(6))
        if level and settlement:
            sums.append(min(level.values.values(), key=abs) + min(settlement.values.values(), key=abs))
    if len(sums) < 2 or np.median(np.abs(np.diff(sums))) > 0.002:
        return None
    if any(text_of(row.at(1)).casefold() in DATE.ranks for row in grid.rows[:60]):
        return None
    return list(_ROD_HEADER.split(","))


def _readings(table: Table, start: datetime.date | None, positive: str | None, name: str) -> Readings:
    kind = next((each for each in _KINDS if table.has(each)), None) or next(
        each for each in _KINDS if each in table.columns
    )
    warnings: list[str] = []
    if kind is THICKNESS and table.has(ELEVATION):
        read, other = (table.columns[each].header for each in (THICKNESS, ELEVATION))
        warnings.append(f'"{read}" is read. To read "{other}" instead, use --column elevation=HEADER.')
    clock = _clock(table, start is not None, warnings)
    table = table.complete(clock, kind)
    time, start = _times(table, clock, start, warnings)
    order = np.argsort(time, kind="stable")
    if np.any(np.diff(time) < 0) and np.any(np.diff(time) > 0):
        line = table.rows[int(np.argmax(np.diff(time) < 0)) + 1].line
        warnings.append(f"Time goes backwards at line {line}. The readings are sorted; check that one.")
    values = table.numbers(kind)[order]
    if kind is SETTLEMENT and (positive or _direction(values, warnings)) == "up":
        values = 0.0 - values
    fill = table.numbers(FILL)[order] if table.has(FILL) else None
    return Readings(name, time[order], values, kind.name, fill, start, tuple(warnings))


def _clock(table: Table, dated: bool, warnings: list[str]) -> Quantity:
    """The column to count from. Beside dates, "Time" may be the time of day, or "Day" a weekday."""
    if DATE not in table.columns:
        return ELAPSED
    counted = table.has(ELAPSED) and any(map(numeral, table.cells(ELAPSED)))
    if not counted or (dated and table.has(DATE)):
        return DATE
    if table.has(DATE) and not _keeps_pace(table):
        warnings.append(
            f'"{table.columns[ELAPSED].header}" does not keep pace with the dates, so they are used. '
            "To use it, give --column time=HEADER."
        )
        return DATE
    return ELAPSED


def _keeps_pace(table: Table) -> bool:
    """Whether the times span what the dates do. Days between readings and times of day do not."""
    try:
        both = replace(table, warnings=[]).complete(ELAPSED, DATE)
        days, moments = np.ptp(both.numbers(ELAPSED)), _moments(both, DATE, both.cells(DATE))
    except InputError:
        return True
    span = (max(moments) - min(moments)) / datetime.timedelta(1)
    return bool(span == 0 or abs(days - span) <= 1.5 + 0.1 * span)


def _moments(table: Table, clock: Quantity, cells: list[Cell]) -> list[datetime.datetime]:
    column = table.columns[clock]
    order = table.options.date_order or stated_order(f"{column.header} {column.unit}")
    return read_dates([(row.line, cell) for row, cell in zip(table.rows, cells, strict=True)], order)


def _times(
    table: Table, clock: Quantity, start: datetime.date | None, warnings: list[str]
) -> tuple[Array, datetime.date | None]:
    cells = table.cells(clock)
    if clock is ELAPSED and not any(map(is_date, cells[:5])):
        spans = [duration(cell) for cell in cells]
        if None in spans:
            return table.numbers(ELAPSED), None
        if any(text_of(cell).count(":") == 1 for cell in cells):
            if re.match("m", table.unit(ELAPSED), re.I):
                raise table.error("may be hours:minutes or minutes:seconds. Write h:mm:ss.", ELAPSED)
            warnings.append("Times such as 1:30 are read as hours and minutes.")
        return np.array(spans), None
    if clock is DATE and table.has(ELAPSED):
        hours = map(text_of, table.cells(ELAPSED))
        cells = [
            f"{text_of(day).removesuffix(' 00:00:00')} {hour}" if ":" in hour and not is_date(hour) else day
            for day, hour in zip(cells, hours, strict=True)
        ]
    moments = _moments(table, clock, cells)
    start = start or min(moments).date()
    zero = (
        start if isinstance(start, datetime.datetime) else datetime.datetime.combine(start, datetime.time())
    )
    return np.array(
        [(moment - zero.replace(tzinfo=None)) / datetime.timedelta(1) for moment in moments]
    ), start


def _direction(values: Array, warnings: list[str]) -> str:
    third = max(1, len(values) // 3)
    early, late = np.median(values[:third]), np.median(values[-third:])
    if late < 0 and late <= early:
        warnings.append(
            "Settlement falls below zero, so the file is read as positive up and its sign reversed."
        )
        return "up"
    if late < early:
        warnings.append(
            "Settlement is read as positive down, and it decreases. Check that it is not a level."
        )
    return "down"
