"""The plates in one table, workbook or data frame, with their loads and their places."""

import datetime
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice
from mudline.common.units import LENGTH
from mudline.lab.clock import DATE, ELAPSED, clock_of, days_of
from mudline.lab.readings import ELEVATION, FILL, PLATE, READINGS, plate_tables, readings_in
from mudline.lab.source import Builders, LabFile, read_tables
from mudline.monitoring.load_columns import (
    GROUND,
    PRESSURE,
    SUCTION,
    WEIGHT,
    load_columns,
    loads_in,
    unit_weight,
    with_a_fill,
)
from mudline.monitoring.plates import Plate
from mudline.studies.site.sheets import EAST, LATITUDE, LONGITUDE, NORTH
from mudline.tables.cells import Row, text_of
from mudline.tables.columns import Layout
from mudline.tables.constants import constants_in
from mudline.tables.dates import is_date
from mudline.tables.numerals import is_missing
from mudline.tables.quantity import Quantity
from mudline.tables.search import find_tables
from mudline.tables.source import Document, ReadOptions, TableSource
from mudline.tables.table import Table, filled_down
from mudline.tables.words import key

ROD = Quantity("rod_top", LENGTH, "rod top, rod level", allows="level on_datum", assumed="m")
ROD_LENGTH = Quantity("rod_length", LENGTH, "rod length", allows="total", assumed="m")
ROD_ADDED = Quantity("rod_added", LENGTH, "extension", allows="rod length total cumulative", assumed="m")
_PLACES = (EAST, NORTH), (LONGITUDE, LATITUDE)
_PLATES = replace(
    READINGS,
    needs=dict(zip(READINGS.needs, (READINGS.along, (*READINGS.measured, ROD, GROUND)), strict=True)),
    extras=(*READINGS.extras, PRESSURE, SUCTION, WEIGHT, ROD_LENGTH, ROD_ADDED, *_PLACES[0], *_PLACES[1]),
)
_LIST_OF_PLACES = Layout({"x": (EAST, LONGITUDE), "y": (NORTH, LATITUDE)}, (PLATE,))


def read_plates(source: TableSource, options: ReadOptions | None = None) -> LabFile[Plate]:
    def builders(table: Table) -> Builders[Plate]:
        table = _with_places_before_the_dates(_with_a_plate(with_a_fill(table)))
        return [(own.name, partial(_plate, own)) for own in plate_tables(table)]

    return read_tables(source, _PLATES, options, builders)


def read_places(source: TableSource) -> dict[str, tuple[tuple[float, float], bool]]:
    """From a list of plates: each one's position and whether that is in degrees, by its name's `key`."""
    try:
        return dict(_places(find_tables(Document(source), _LIST_OF_PLACES, ReadOptions(), [])))
    except InputError:
        return {}


def _places(tables: list[Table]) -> Iterator[tuple[str, tuple[tuple[float, float], bool]]]:
    for table in tables:
        name = table.origin.labels[0][1].position if table.origin.labels else 0
        for own in table.split(range(len(table.rows))):
            position, in_degrees = _position(own)
            if position:
                yield key(text_of(own.rows[0].at(name))), (position, in_degrees)


def _with_a_plate(table: Table) -> Table:
    """Where no column is the plate's own, the top of its rod stands for it, or else the ground."""
    if any(map(table.has, READINGS.measured)):
        return table
    for stand_in in (each for each in (ROD, GROUND) if table.has(each)):
        if stand_in is ROD or not any(each in table.columns for each in READINGS.measured):
            return replace(
                table, columns=table.without(stand_in).columns | {ELEVATION: table.columns[stand_in]}
            )
    return table


def _with_places_before_the_dates(table: Table) -> Table:
    """Where the dates run across, a plate's position stands in its own row, before its readings."""
    kinds = [each for each in READINGS.measured if table.has(each)]
    if not (table.origin.transposed and table.has(DATE) and kinds):
        return table
    cells = zip(table.rows, table.cells(DATE), table.cells(kinds[0]), strict=True)
    stated = [Row(row.line, [label, value]) for row, label, value in cells if not is_date(label)]
    return replace(table, constants=table.constants | constants_in(stated, [*_PLACES[0], *_PLACES[1]]))


def _plate(table: Table, name: str) -> Plate:
    kinds = [each for each in READINGS.measured if table.has(each)]
    if not kinds:
        raise table.error("too-few", "has no readings of settlement. Fill the column in.")
    loads = loads_in(table)
    read = replace(table, rows=list(compress(table.rows, _is_given(table, kinds))))
    if len(read.rows) < 2:
        raise table.error("too-few", "has only one reading. A forecast needs more.")
    clock = clock_of(table.quiet(), ELAPSED, False, [])
    rows = zip(table.rows, _is_given(table, [clock]), _is_given(table, kinds + loads), strict=True)
    whole = replace(table, rows=[row for row, is_timed, has_value in rows if is_timed and has_value])
    if not whole.rows:
        raise table.error("missing", "has no values. Fill the column in.", clock)
    time, day = days_of(whole, clock, ELAPSED, None, [])
    readings = readings_in(read.without(FILL), day, None, name)
    values = readings.values if readings.kind == "settlement" else readings.values[0] - readings.values
    order = np.argsort(time, kind="stable")
    is_read = np.array(_is_given(whole, [each for each in kinds if each.name == readings.kind]))[order]
    settlement = np.full(len(time), np.nan)
    settlement[is_read] = values
    if readings.kind == "elevation" and table.says(ELEVATION, "rod"):
        settlement += _lengthening(whole, order)
    warnings, first = list(readings.warnings), float(time.min())
    if first and not day:
        note = f"Times count from the first row, which the file calls day {first:g}."
        warnings.append(Notice("day-zero", note, level=Level.NOTE))
    return Plate(
        name,
        time[order] - first,
        settlement,
        load_columns(whole, loads, order),
        unit_weight(table),
        whole.numbers(ROD, "m")[order] if whole.has(ROD) else None,
        datetime.datetime.combine(day, datetime.time()) + datetime.timedelta(first) if day else None,
        0.0 if day else first,
        *_position(table),
        tuple(warnings),
        table.record(),
    )


def _lengthening(table: Table, order: NDArray[np.intp]) -> Array | float:
    """What has been added to the rod since the first row, if a column says."""
    if table.has(ROD_LENGTH):
        length = filled_down(table.numbers(ROD_LENGTH)[order])
        return np.nan_to_num(length - length[np.isfinite(length)][0])
    if not table.has(ROD_ADDED):
        return 0.0
    added = table.numbers(ROD_ADDED)[order]
    # A total never goes back to a blank or to nothing, as a column of the lengths added does.
    is_total = np.all(np.diff(np.nan_to_num(added)) >= 0)
    total = np.nan_to_num(added) if is_total else np.nancumsum(added)
    return total - total[0]


def _is_given(table: Table, quantities: list[Quantity]) -> list[bool]:
    """Whether each row has any of them."""
    return [not all(map(is_missing, cells)) for cells in zip(*map(table.cells, quantities), strict=True)]


def _position(table: Table) -> tuple[tuple[float, float] | None, bool]:
    """From the plate's own rows or titles, and not from another sheet, which may list them all."""
    stated = {each: own for each, own in table.constants.items() if own != table.origin.particulars.get(each)}
    for pair in _PLACES:
        try:
            x, y = (replace(table, constants=stated, warnings=[]).constant(each) for each in pair)
        except InputError:  # a forecast does not need it
            continue
        if x is not None and y is not None:
            return (x, y), LONGITUDE in pair
    return None, False
