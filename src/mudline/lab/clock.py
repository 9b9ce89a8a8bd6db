"""The time of each row, from a column of elapsed time, of dates, or of both."""

import datetime
import re
from dataclasses import replace

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Notice, Option
from mudline.common.units import TIME
from mudline.tables.cells import Cell, text_of
from mudline.tables.dates import duration, is_date, read_dates, shown_order, stated_order
from mudline.tables.numerals import numeral
from mudline.tables.quantity import Quantity
from mudline.tables.table import Table

DATE = Quantity("date", None, "date, data", allows="time clock")
ELAPSED = Quantity(
    "time",
    TIME,
    "time, elapsed; t, duration, clock",
    prefers="elapsed cumulative total",
    allows="days load fill consolidation initial end settlement",
    avoids="increment change stage",
    assumed="days",
)
CLOCK = Quantity("time_of_day", None, "clock", allows="time")

_DAY = datetime.timedelta(days=1)


def with_date_order(table: Table, elapsed: Quantity) -> Table:
    """With the order of day and month settled on all the rows, since one plate's own may not show it."""
    clock = DATE if DATE in table.columns else elapsed
    if table.options.date_order or clock not in table.columns:
        return table
    order = shown_order(table.cells(clock))
    return replace(table, options=replace(table.options, date_order=order)) if order else table


def clock_of(table: Table, elapsed: Quantity, prefers_dates: bool, warnings: list[Notice]) -> Quantity:
    """The column to count from. Beside dates, "Time" may be the time of day, or "Day" a weekday."""
    if DATE not in table.columns:
        return elapsed
    is_counted = table.has(elapsed) and any(map(numeral, table.cells(elapsed)))
    if not is_counted or (table.has(DATE) and (prefers_dates or table.says(elapsed, "increment", "change"))):
        return DATE if table.has(DATE) or not table.has(elapsed) else elapsed
    if table.has(DATE) and not table.is_chosen(elapsed) and not _keeps_pace(table, elapsed):
        doubt = (
            f'"{table.header(elapsed)}" does not keep pace with the dates, so they are used. To use it, give '
        )
        warnings.append(Notice("column-guessed", doubt, Option("columns", "HEADER", elapsed.name), "."))
        return DATE
    return elapsed


def days_of(
    table: Table, clock: Quantity, elapsed: Quantity, start: datetime.date | None, warnings: list[Notice]
) -> tuple[Array, datetime.date | None]:
    """Each row's time in days and, if the rows are dated, day 0: `start`, or else the first row's day."""
    cells = table.cells(clock)
    if clock is elapsed and not any(map(is_date, cells[:5])):
        days = _lengths_of_time(table, elapsed, warnings)
        is_interval = table.says(
            elapsed, *{"increment", "change"} & set(elapsed.avoids.split())
        ) and not table.is_chosen(elapsed)
        return np.cumsum(days) if is_interval and np.any(np.diff(days) <= 0) else days, None
    hours = next((each for each in (CLOCK, elapsed) if each is not clock and _holds_hours(table, each)), None)
    if hours:
        table.take(hours)
        pairs = zip(cells, map(text_of, table.cells(hours)), strict=True)
        cells = [
            f"{text_of(day).removesuffix(' 00:00:00')} {hour}" if ":" in hour else day for day, hour in pairs
        ]
    moments = _moments(table, clock, cells)
    table.take(clock)
    start = start or min(moments).date()
    zero = (
        start if isinstance(start, datetime.datetime) else datetime.datetime.combine(start, datetime.time())
    )
    zero = zero.replace(tzinfo=None)
    return np.array([(moment - zero) / _DAY for moment in moments]), start


def _holds_hours(table: Table, quantity: Quantity) -> bool:
    """Whether it has times of day, to go with dates that have none."""
    if not table.has(quantity):
        return False
    texts = [text for text in map(text_of, table.cells(quantity)) if ":" in text]
    are_hours = bool(texts) and not is_date(texts[0]) and all((duration(text) or 0) < 1 for text in texts)
    days = (
        (text_of(cell).removesuffix(" 00:00:00") for cell in table.cells(DATE))
        if DATE in table.columns
        else ()
    )
    return are_hours and not any(":" in day or numeral(day) for day in days)


def _lengths_of_time(table: Table, elapsed: Quantity, warnings: list[Notice]) -> Array:
    cells = table.cells(elapsed)
    spans = [duration(cell) for cell in cells]
    if all(span is None for span in spans):
        return table.numbers(elapsed)
    is_short = np.array([text_of(cell).count(":") == 1 and " " not in text_of(cell) for cell in cells])
    days = np.array(spans, float)
    if is_short.any():
        if re.search(r"\b(mm|min):(ss|sec|s)\b", table.header(elapsed), re.I):
            days[is_short] /= 60
        elif re.match("m|s", table.unit(elapsed), re.I):
            raise table.error("ambiguous", "may be hours:minutes or minutes:seconds. Write h:mm:ss.", elapsed)
        elif not re.search(r"\bh\w?:m", table.header(elapsed), re.I):
            warnings.append(Notice("unit", "Times such as 1:30 are read as hours and minutes."))
    # Among such times, a plain 0 or "24 h" may stand.
    others = np.isnan(days) & np.array([text_of(cell) != "0" for cell in cells])
    if others.any():
        days[others] = table.split(others)[int(not others[0])].numbers(elapsed)
    table.take(elapsed, "h:mm:ss")
    return np.nan_to_num(days)


def _keeps_pace(table: Table, elapsed: Quantity) -> bool:
    """Whether the times span what the dates do. Days between readings and times of day do not."""
    try:
        both = table.quiet().complete(elapsed, DATE)
        days, moments = np.ptp(both.numbers(elapsed)), _moments(both, DATE, both.cells(DATE))
    except InputError:
        return True
    span = (max(moments) - min(moments)) / _DAY
    return bool(span == 0 or abs(days - span) <= 1.5 + 0.1 * span)


def _moments(table: Table, clock: Quantity, cells: list[Cell]) -> list[datetime.datetime]:
    order = table.options.date_order or stated_order(table.header(clock))
    try:
        return read_dates([(row.line, cell) for row, cell in zip(table.rows, cells, strict=True)], order)
    except InputError as error:
        raise table.error(error.code, error.problem, line=error.line) from None
