"""Piezometers and extensometers: columns or blocks of rows that are named after a project's points."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice
from mudline.common.units import STRESS
from mudline.lab.clock import CLOCK, ELAPSED, clock_of, days_of
from mudline.lab.readings import ELEVATION, PLATE, READINGS, plate_tables
from mudline.lab.settlements import SETTLEMENT
from mudline.tables.columns import Column, Layout
from mudline.tables.quantity import Quantity, chosen_meaning
from mudline.tables.search import find_tables
from mudline.tables.source import Document, ReadOptions, TableSource
from mudline.tables.table import Table
from mudline.tables.words import key

_PORE = Quantity("pore_pressure", STRESS, "pore stress, water stress, excess stress, u", allows="pore water")
_TIMED = Layout(
    {"time or date": READINGS.along}, (_PORE, SETTLEMENT, ELEVATION, CLOCK, PLATE), dated=READINGS.dated
)


@dataclass(frozen=True, eq=False)
class Instrument:
    """`reads` is the field of the point's history that `values` are of. `time` is in the project's days."""

    point: str
    reads: str
    time: Array
    values: Array


def read_instruments(
    source: TableSource,
    points: Sequence[str],
    day_zero: datetime.date | None,
    options: ReadOptions,
    warnings: list[Notice],
) -> list[Instrument]:
    own = ReadOptions(date_order=options.date_order, decimal=options.decimal)
    try:
        tables = find_tables(Document(source), _TIMED, own, []) if points else []
    except InputError:  # the reader of plates says what is wrong with it
        return []
    found = []
    for table in tables:
        for point, part, quantity in _named(table, points):
            try:
                found.append(_instrument(point, part, quantity, day_zero))
            except InputError as error:
                lost = Notice("left-out", f"{point} is left out: ", error.message, level=Level.SERIOUS)
                warnings.append(lost)
    return found


def is_named(point: str, text: str) -> bool:
    """Whether the text holds the name, however its letters and digits are spaced: PZ1, pz-1, but not PZ12."""
    parts = re.findall(r"[^\W\d_]+|\d+", point) or [point]
    return bool(re.search(rf"(?<![^\W_]){'[ _.-]?'.join(map(re.escape, parts))}(?![^\W_])", text, re.I))


def _named(table: Table, points: Sequence[str]) -> Iterator[tuple[str, Table, Quantity]]:
    """By a column's header or, if none has a point's name, by the name of a sheet or a block of rows."""
    headed = [
        (n, text, point)
        for n, text in enumerate(table.origin.headers)
        for point in points
        if is_named(point, text)
    ]
    for n, header, point in headed:
        is_pressure = (meaning := chosen_meaning(header, _PORE)).suits and meaning.unit
        quantity = _PORE if is_pressure else ELEVATION if "level" in meaning.terms else SETTLEMENT
        column = Column(n, header, chosen_meaning(header, quantity))
        yield point, replace(table, columns=table.columns | {quantity: column}), quantity
    for part in [] if headed else plate_tables(table):
        for point in (point for point in points if key(point) == key(part.name)):
            yield from ((point, part, each) for each in (_PORE, SETTLEMENT, ELEVATION) if part.has(each))


def _instrument(point: str, table: Table, quantity: Quantity, day_zero: datetime.date | None) -> Instrument:
    if quantity is ELEVATION and table.says(quantity, "water"):
        raise table.error("unit", "is a water level. Give it as a pore pressure, in kPa.", quantity)
    clock = clock_of(table, ELAPSED, day_zero is not None, [])
    table = table.complete(clock, quantity)
    time, rows = np.unique(days_of(table, clock, ELAPSED, day_zero, [])[0], return_index=True)
    values = table.numbers(quantity)[rows]
    if quantity is _PORE:
        reads = "excess_pore_pressure" if table.says(quantity, "excess") else "pore_pressure"
        return Instrument(point, reads, time, values)
    is_upward = quantity is ELEVATION or np.median(values) < 0
    return Instrument(point, "settlement", time, -values if is_upward else values)
