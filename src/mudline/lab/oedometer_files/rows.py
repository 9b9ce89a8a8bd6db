"""A specimen's rows, brought to one reading in each, in the order of the test."""

import re
from dataclasses import replace
from itertools import groupby

import numpy as np

from mudline.common import units
from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice, Option, Text
from mudline.lab.oedometer_files.quantities import (
    ELAPSED,
    INCREMENT,
    MEAN_STRESS,
    RATES,
    STATES,
    STRESS,
    UNLOADED,
    UNLOADED_STRESS,
    VOID_RATIO,
)
from mudline.lab.quantities import stress_in_names
from mudline.tables.cells import Cell, Row, text_of
from mudline.tables.columns import Column
from mudline.tables.header_text import stresses_in
from mudline.tables.numerals import is_missing, is_value, numeral, range_ends
from mudline.tables.quantity import Meaning, Quantity
from mudline.tables.table import Table
from mudline.tables.words import terms_of

_NUMBERED = re.compile(r"(\D{0,12}?) ?(\d{1,4})(\D{0,3})")


def with_loads_stacked(tables: list[Table]) -> list[Table]:
    """Tables that each hold one load's readings, in blocks, columns or sheets of their own, become one."""
    whole = [table for table in tables if STRESS in table.columns or MEAN_STRESS in table.columns]
    loads = [table for table in tables if not any(table is other for other in whole)]
    sheets = [list(own) for _, own in groupby(loads, lambda table: table.origin.sheet)]
    if len(sheets) > 1 and all(len(own) == 1 for own in sheets):
        sheets = [loads]
    for own in sheets:
        try:
            whole.append(_stacked(own, len(sheets) > 1))
        except InputError as error:
            if not whole and own is sheets[-1]:
                raise
            own[0].warn("left-out", "A table is left out: ", error.message, level=Level.SERIOUS)
    return whole


def _stacked(loads: list[Table], is_named_by_sheet: bool) -> Table:
    first = loads[0]
    shared = [each for each in first.columns if all(each in load.columns for load in loads)]
    rows = []
    for number, load in enumerate(loads, 1):
        stress = _load_of(load)
        first.taken.update(load.taken)
        if any(load.unit(each) != first.unit(each) for each in shared) or not set(shared) & set(STATES):
            raise load.error(
                "conflict",
                "has other columns or units than the first load's. Make them alike.",
                line=load.rows[0].line,
            )
        for row in load.rows:
            cells = [row.at(load.columns[each].position) for each in shared]
            rows.append(Row(row.line, [*cells, stress, float(number)]))
    columns = {each: first.columns[each]._replace(position=n) for n, each in enumerate(shared)}
    columns[STRESS] = Column(len(shared), "", Meaning("kPa", frozenset()))
    columns[INCREMENT] = Column(len(shared) + 1, "", Meaning("", frozenset()))
    sources = {each: list(dict.fromkeys(load.columns[each] for load in loads)) for each in shared}
    origin = replace(first.origin, labels=(), sections={}, stacked=sources | {STRESS: [], INCREMENT: []})
    name = first.origin.sheet if is_named_by_sheet else origin.stem
    options = replace(
        first.options, units={q: unit for q, unit in first.options.units.items() if q != STRESS.name}
    )
    marks = {
        columns[each].position: set().union(
            *(load.marks.get(load.columns[each].position, ()) for load in loads)
        )
        for each in shared
    }
    constants = first.constants if is_named_by_sheet else origin.particulars | first.constants
    return replace(
        first,
        name=name,
        constants=constants,
        origin=origin,
        columns=columns,
        rows=rows,
        options=options,
        marks=marks,
    )


def _load_of(table: Table) -> float:
    is_own = any(column.meaning.label == table.name for column in table.columns.values())
    stress = None if is_own else table.constant(STRESS)
    if stress is not None and table.says(STRESS, "initial") and not table.is_chosen(STRESS):
        return _end_of_range(table)
    stress = stress_in_names(table, STRESS) if stress is None else stress
    if stress is None:
        seen = ", ".join(f'"{header}"' for header in table.origin.headers[:15] if header)
        problem = Text(
            f"has no column for stress among {seen}. Name it with ",
            Option("columns", "HEADER", "stress"),
            ".",
        )
        raise table.error("missing", problem)
    return stress


def _end_of_range(table: Table) -> float:
    """Of a title such as "Load from 50 to 100 kPa"."""
    stated = table.constants[STRESS][0]
    for title in reversed(table.origin.titles):
        if stated.label in title and "end" in terms_of(title) and (found := stresses_in(title)):
            return units.STRESS.parse(found[-1]["stress"].replace(",", "."))
    raise table.error(
        "missing", "is the stress before a load. State the stress at its end.", STRESS, stated.line
    )


def tidied(table: Table, load: Quantity, state: Quantity) -> Table:
    """With a stress and a state in every row."""
    table = replace(table, rows=_with_start(table, load, state))
    table = replace(table, rows=_with_rates_joined(table, load, state))
    pairs = zip(table.cells(load), table.cells(state), strict=True)
    blanks = sum(stress == "" and not is_missing(reading) for stress, reading in pairs)
    is_written_once = 2 * blanks >= len(table.rows) and table.has(ELAPSED)
    return (table.carried_down(load) if is_written_once else table).complete(load, state)


def _with_start(table: Table, load: Quantity, state: Quantity) -> list[Row]:
    """A row labelled "Initial" is at no stress, unless it states one."""
    position, rows = table.columns[load].position, []
    for row in table.rows:
        is_start = not is_value(row.at(position)) and is_value(row.at(table.columns[state].position))
        labels = (terms_of(cell) for cell in row.cells if isinstance(cell, str)) if is_start else ()
        is_numbered_zero = (
            INCREMENT in table.columns and text_of(row.at(table.columns[INCREMENT].position)) == "0"
        )
        if is_start and (is_numbered_zero or any("initial" in terms for terms in labels)):
            row = row.with_cell(position, 0.0)
        rows.append(row)
    return rows


def _with_rates_joined(table: Table, load: Quantity, state: Quantity) -> list[Row]:
    """A cv on a row of its own, between two loads, is of the increment that ends at the second."""
    positions = [
        table.columns[each].position for each in RATES if each in table.columns and each is not state
    ]
    at, of = table.columns[load].position, table.columns[state].position
    rows, between = [], None
    for row in table.rows:
        is_between = is_missing(row.at(of)) and (is_missing(row.at(at)) or range_ends(row.at(at)))
        if is_between and positions:
            between = row
            continue
        for position in positions:
            if between and is_missing(row.at(position)):
                row = row.with_cell(position, between.at(position))
        rows.append(row)
        between = None
    return rows


def with_unloading(table: Table, whole: Table, state: Quantity) -> Table:
    """With the void ratios that stand in a column of their own, for the way back, put after the loading."""
    if state is not VOID_RATIO or not whole.has(UNLOADED) or STRESS not in table.columns:
        return table
    own = UNLOADED_STRESS if whole.has(UNLOADED_STRESS) else STRESS
    back = replace(
        whole,
        rows=[row for row, e in zip(whole.rows, whole.cells(UNLOADED), strict=True) if not is_missing(e)],
    )
    back, unit = back.complete(own), table.unit(STRESS)
    stress = back.numbers(own, unit) / (STRESS.factor(unit or "kPa") or 1)
    points = sorted(
        zip(stress.tolist(), back.numbers(UNLOADED).tolist(), back.rows, strict=True), reverse=True
    )
    table.taken.update(back.taken)
    at, of = table.columns[STRESS].position, table.columns[state].position
    rows = [Row(row.line, []).with_cell(at, load).with_cell(of, e) for load, e, row in points]
    return replace(table, rows=[*table.rows, *rows])


def with_range_ends(table: Table, load: Quantity) -> Table:
    """A range ends at its second number, unless it is an unloading written low to high, as "200 - 800"."""
    position, rows, reached, last = table.columns[load].position, [], "", None
    for row in table.rows:
        if ends := range_ends(row.at(position)):
            found = numeral(ends[1])
            unit = found.unit if found else ""
            start, end = ends[0], ends[1].removesuffix(unit).strip()
            if ends != last:  # a logged load has its range in many rows
                reached, last = start if end == reached else end, ends
            row = row.with_cell(position, f"{reached} {unit}".strip())
        rows.append(row)
    return replace(table, rows=rows)


def by_increment(table: Table, load: Quantity) -> Table | None:
    """In the order of the rows' numbers; None unless they put every load in its place."""
    if not table.has(INCREMENT):
        return None
    cells = table.cells(INCREMENT)
    spelt = [_NUMBERED.fullmatch(text_of(cell)) for cell in cells]
    if len({(each[1].casefold(), each[3]) for each in spelt if each}) != 1:
        return None  # stages named in words, or loading and unloading numbered apart
    is_start = [_is_zero(cell) for cell in table.cells(load)]
    numbers = np.array(
        [
            int(each[2]) if each else -1 if start else np.nan
            for each, start in zip(spelt, is_start, strict=True)
        ]
    )
    if np.isnan(numbers).any():
        return None
    table.take(INCREMENT)
    if len(set(numbers)) < len(numbers) and not _is_one_load_each(
        numbers, table.cells(load), table.has(ELAPSED)
    ):
        return None
    return replace(table, rows=[table.rows[n] for n in np.lexsort((_plain_times(table), numbers))])


def _is_zero(cell: Cell) -> bool:
    found = numeral(cell)
    return bool(found and not any(found.values.values()))


def _plain_times(table: Table) -> Array:
    """The times if each is a number, and else zeros, which leave the rows as they are listed."""
    try:
        times = table.quiet().numbers(ELAPSED) if table.has(ELAPSED) else np.nan
    except InputError:
        times = np.nan
    return np.zeros(len(table.rows)) if np.isnan(times).any() else np.asarray(times)


def _is_one_load_each(numbers: Array, loads: list[Cell], is_timed: bool) -> bool:
    """Whether rows that share a number are readings under one load, and not two tests numbered alike."""
    runs = np.count_nonzero(np.diff(numbers)) + 1
    return is_timed and (
        runs == len(set(numbers)) or len(set(zip(numbers, loads, strict=True))) == len(set(numbers))
    )


def loading_first(table: Table, load: Quantity, warnings: list[Notice]) -> Table:
    """No test begins by unloading."""
    if len(table.rows) > 2 and np.all(np.diff(np.abs(table.numbers(load))) < 0):
        warnings.append(
            Notice("order", "The stress only falls, so the rows are read from last to first, as loading.")
        )
        return replace(table, rows=table.rows[::-1])
    return table
