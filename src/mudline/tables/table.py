"""A table whose columns are known: its cells as numbers in Mudline's units."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice, Option, Text
from mudline.common.units import NUMBER, PERCENT
from mudline.tables.cells import Cell, Row, listed, text_of
from mudline.tables.columns import Column
from mudline.tables.constants import Constants
from mudline.tables.numerals import (
    continues_in_thousands,
    is_excuse,
    is_missing,
    is_plain,
    is_value,
    numeral,
    plain_numbers,
    range_ends,
    shown_marks,
)
from mudline.tables.origin import Origin
from mudline.tables.quantity import Quantity
from mudline.tables.record import ColumnsRead, Left, Taken
from mudline.tables.source import ReadOptions
from mudline.tables.unit_text import SHARE


@dataclass(frozen=True)
class Table:
    """`warnings` is shared by all of a file's tables. `taken` notes each column as it is read."""

    name: str
    origin: Origin
    columns: dict[Quantity, Column]
    constants: Constants
    rows: list[Row]
    options: ReadOptions
    warnings: list[Notice]
    marks: dict[int, set[str]] = field(default_factory=dict)
    taken: dict[Taken, None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # Decimal marks are settled on the whole table, and its parts inherit them.
        for quantity, column in self.columns.items():
            if quantity.dimension and column.position not in self.marks:
                self.marks[column.position] = shown_marks(self.cells(quantity), quantity.small)

    def has(self, quantity: Quantity) -> bool:
        column = self.columns.get(quantity)
        return column is not None and not all(is_missing(row.at(column.position)) for row in self.rows)

    def is_chosen(self, quantity: Quantity) -> bool:
        """Whether the user named its column or gave its value."""
        return quantity.name in self.options.columns or quantity.name in self.options.values

    def says(self, quantity: Quantity, *terms: str) -> bool:
        """Whether its header, or the label of its value, has one of these terms."""
        stated = [self.columns[quantity]] if quantity in self.columns else self.constants.get(quantity, [])
        return any(not each.meaning.terms.isdisjoint(terms) for each in stated)

    def cells(self, quantity: Quantity) -> list[Cell]:
        position = self.columns[quantity].position
        return [row.at(position) for row in self.rows]

    def header(self, quantity: Quantity) -> str:
        return self.columns[quantity].header if quantity in self.columns else quantity.name

    def warn(self, code: str, *parts: str | Option, level: Level = Level.DOUBT) -> None:
        where = f'Sheet "{self.origin.sheet}": ' if self.origin.sheet else ""
        self.warnings.append(Notice(code, where, *parts, level=level))

    def error(
        self, code: str, problem: str, quantity: Quantity | None = None, line: int | None = None
    ) -> InputError:
        place = (
            self.origin.sheet and f'sheet "{self.origin.sheet}"',
            self.origin.transposed and line and f"column {line}",
            quantity and self.header(quantity),
        )
        key = ", ".join(part for part in place if isinstance(part, str) and part)
        return InputError(problem, key or None, line=None if self.origin.transposed else line, code=code)

    def lines(self, rows: Iterable[Row]) -> str:
        return listed([row.line for row in rows], "column" if self.origin.transposed else "line")

    def quiet(self) -> "Table":
        """A copy to try things on, which warns of nothing and takes no column."""
        return replace(self, warnings=[], taken={})

    def without(self, *quantities: Quantity) -> "Table":
        return replace(
            self, columns={each: one for each, one in self.columns.items() if each not in quantities}
        )

    def from_row(self, start: int) -> "Table":
        return replace(self, rows=self.rows[start:])

    def with_values_of(self, whole: "Table") -> "Table":
        """With the values that stand once in a column of the `whole`, in a row that this part has lost."""
        first = self.rows[0]
        for quantity in (each for each in whole.columns if not self.has(each)):
            cells = {cell for cell in whole.cells(quantity) if not is_missing(cell)}
            first = (
                first.with_cell(self.columns[quantity].position, cells.pop()) if len(cells) == 1 else first
            )
        return replace(self, rows=[first, *self.rows[1:]])

    def carried_down(self, quantity: Quantity) -> "Table":
        """With each blank in this column filled from the row above, as under a merged cell."""
        position, rows = self.columns[quantity].position, self.rows[:1]
        for row in self.rows[1:]:
            rows.append(row.with_cell(position, rows[-1].at(position)) if row.at(position) == "" else row)
        return replace(self, rows=rows)

    def without_excuses(self, *quantities: Quantity) -> "Table":
        """With a blank where a column of values has words, such as "no access", or a logger's −9999."""
        rows = list(self.rows)
        for quantity in filter(self.has, quantities):
            cells, position = self.cells(quantity), self.columns[quantity].position
            excused = [n for n, cell in enumerate(cells) if is_excuse(cell)]
            if excused and len(excused) <= sum(map(is_value, cells)):
                said = f'"{self.header(quantity)}" has "{text_of(cells[excused[0]])[:40]}"'
                place = self.lines(rows[n] for n in excused)
                self.warn("row-left-out", f"{said} on {place}: taken as blank.")
                for n in excused:
                    rows[n] = rows[n].with_cell(position, "")
        return replace(self, rows=rows)

    def complete(self, *quantities: Quantity) -> "Table":
        """Without the rows that lack one of these values."""
        kept = self.rows
        for quantity in quantities:
            position = self.columns[quantity].position
            if gaps := [row for row in kept if is_missing(row.at(position))]:
                self.warn(
                    "row-left-out", f'"{self.header(quantity)}" has no value on {self.lines(gaps)}: left out.'
                )
                kept = [row for row in kept if not is_missing(row.at(position))]
            if not kept:
                raise self.error("missing", "has no values. Fill the column in.", quantity)
        return replace(self, rows=kept)

    def split(self, keys: Iterable[object]) -> list["Table"]:
        """One table for each distinct key, given a key for each row."""
        groups: dict[object, list[Row]] = {}
        for each, row in zip(keys, self.rows, strict=True):
            groups.setdefault(each, []).append(row)
        return [replace(self, rows=rows, taken=dict(self.taken)) for rows in groups.values()]

    def unit(self, quantity: Quantity) -> str:
        """The unit that the user, the header or a cell states; empty if none does."""
        column = self.columns[quantity]
        # A dash means a fraction under a strain, and no unit anywhere else.
        stated = "" if column.unit == "-" and quantity.dimension is not SHARE else column.unit
        if unit := self.options.units.get(quantity.name) or stated:
            return unit
        spelt = (
            numeral((range_ends(cell) or [cell])[-1]) for cell in self.cells(quantity) if not is_plain(cell)
        )
        return next((each.unit for each in spelt if each and each.unit), "")

    def numbers(self, quantity: Quantity, assumed: str = "") -> Array:
        """The column in Mudline's unit, with NaN for a blank. `assumed` serves if it states no unit."""
        cells, mark, unit = self.cells(quantity), self._mark(quantity), self.unit(quantity)
        factor = self._factor(quantity, unit or self._assume(quantity, assumed))
        if (plain := plain_numbers(cells, mark)) and np.isfinite(values := np.array(plain, float)).all():
            values = factor * values
        else:
            lines = (row.line for row in self.rows)
            values = np.array(
                [self._value(quantity, *each, mark, factor) for each in zip(cells, lines, strict=True)]
            )
        is_small = np.any(np.abs(values) > 0) and np.nanmax(np.abs(values)) <= 1
        if quantity.dimension is SHARE and not (unit or assumed) and is_small:
            doubt = (
                "has no unit and no value above 1, so it may be a fraction or a percentage. State which with "
            )
            choices = Option("units", "fraction", quantity.name), " or ", Option("units", "%", quantity.name)
            raise self.error("ambiguous", Text(doubt, *choices, "."), quantity)
        self.take(quantity, unit or assumed or quantity.assumed)
        return values

    def mean(self, quantity: Quantity) -> Array:
        """The numbers, averaged over the columns that repeat them."""
        columns = self.origin.repeats.get(quantity, [self.columns[quantity]])
        repeats = [replace(self, columns={quantity: each}).numbers(quantity) for each in columns]
        return np.ma.masked_invalid(repeats).mean(axis=0).filled(np.nan)

    def carried(self, quantity: Quantity) -> Array:
        """A value for each row, from a column that states it once for several, or from a constant."""
        if quantity.name in self.options.values or not self.has(quantity):
            constant = self.constant(quantity)
            return np.full(len(self.rows), np.nan if constant is None else constant)
        return filled_down(self.numbers(quantity))

    def constant(self, quantity: Quantity) -> float | None:
        """A value for the whole test: the user's, the first in its column, or one stated beside the table."""
        assert quantity.dimension
        if (given := self.options.values.get(quantity.name)) is not None:
            self.taken[Taken(quantity.name, f"given as {given}")] = None
            try:
                return quantity.dimension.parse(str(given))
            except InputError as error:
                raise error.under(quantity.name) from None
        if self.has(quantity):
            return float(next(value for value in self.numbers(quantity) if not math.isnan(value)))
        stated = enumerate(self.constants.get(quantity, ()))
        values = {float(self.of_constant(quantity, n).numbers(quantity)[0]): each for n, each in stated}
        if values and not math.isclose(min(values), max(values), rel_tol=0.005):
            both = " and ".join(f'{value:.4g} ("{each.label}")' for value, each in list(values.items())[:2])
            cure = Option("values", "VALUE", quantity.name)
            raise self.error(
                "conflict", Text(f"is stated as both {both}. Keep one, or give ", cure, "."), quantity
            )
        return next(iter(values), None)

    def of_constant(self, quantity: Quantity, which: int = 0) -> "Table":
        """A value stated beside the table, as the last cell of a table of one row."""
        line, label, cell, meaning = self.constants[quantity][which]
        marks = self.marks | {-1: shown_marks([cell], quantity.small)}
        columns = self.columns | {quantity: Column(-1, label, meaning)}
        origin = replace(self.origin, transposed=False, stacked={})
        return replace(
            self, origin=origin, columns=columns, rows=[Row(line, [*self.rows[0].cells, cell])], marks=marks
        )

    def take(self, quantity: Quantity, unit: str = "", column: Column | None = None) -> None:
        """Note that a column was read."""
        for each in self.origin.stacked.get(quantity, [column or self.columns[quantity]]):
            taken = Taken(quantity.name, each.header, unit, each.position + 1 if each.position >= 0 else None)
            if each.meaning.guessed and taken not in self.taken:
                cure = (
                    Option("columns", "HEADER", quantity.name)
                    if taken.column
                    else Option("values", "VALUE", quantity.name)
                )
                self.warn(
                    "column-guessed",
                    f'"{each.header}" is read as the {quantity.label}. If it is not, use ',
                    cure,
                    ".",
                )
            self.taken[taken] = None

    def record(self) -> ColumnsRead:
        """Which columns have been read so far, and which have not."""
        used = {each.column for each in self.taken}
        left = (
            Left(header, self._why_left(n))
            for n, header in enumerate(self.origin.headers)
            if header and n + 1 not in used
        )
        return ColumnsRead(self.origin.file, self.origin.sheet, tuple(self.taken), tuple(left))

    def _why_left(self, position: int) -> str:
        rival = self.origin.rivals.get(position)
        return f"another column is the {rival.label}" if rival else "not used"

    def _assume(self, quantity: Quantity, assumed: str) -> str:
        unit = assumed or quantity.assumed
        cure = Text("State it in the file, or with ", Option("units", "UNIT", quantity.name), ".")
        if quantity.dimension is NUMBER:
            return ""
        if not unit:
            raise self.error("unit", "has no unit. " + cure, quantity)
        self.warn("unit", f'"{self.header(quantity)}" has no unit and is read in {unit}. ', cure)
        return unit

    def _factor(self, quantity: Quantity, unit: str, line: int | None = None) -> float:
        assert quantity.dimension
        if quantity.dimension is NUMBER and (power := re.match(r"1e-\d+", unit)):
            return float(power[0])
        if quantity.dimension is NUMBER and (line is None or PERCENT.factor(unit)):
            return 1.0
        if (factor := quantity.factor(unit)) is None:
            problem = f'"{unit}" is not a unit of {quantity.dimension.name}. Use '
            problem += quantity.dimension.examples or "a bare number"
            option = Option("units", "UNIT", quantity.name)
            cure = "." if line or not self.origin.file else Text(", in the file or with ", option, ".")
            raise self.error("unit", problem + cure, quantity, line)
        return factor

    def _mark(self, quantity: Quantity) -> str | None:
        """The column's decimal mark, or None if nothing settles it."""
        shown = self.marks[self.columns[quantity].position] or set().union(*self.marks.values())
        if self.options.decimal or len(shown) == 1:
            return self.options.decimal or next(iter(shown))
        cells = self.cells(quantity)
        if not any("," in cell or "." in cell for cell in cells if isinstance(cell, str)):
            return "point"
        numerals = [found for cell in cells if (found := numeral((range_ends(cell) or [cell])[-1]))]
        marks = {each.mark for each in numerals if each.ambiguous}
        if marks == {"point"} and self.origin.separator == ",":
            return "point"
        if shown or len(marks) != 1:
            return None
        mark = marks.pop()
        reading = f'The {mark} in "{self.header(quantity)}" is read as '
        if continues_in_thousands(numerals):
            self.warn(
                "decimal-mark", reading, "marking thousands. If not, use ", Option("decimal", mark), "."
            )
            return _other(mark)
        tens = any(abs(min(each.values.values())) >= 20 for each in numerals if not each.ambiguous)
        if tens or (mark == "comma" and self.origin.separator != ";"):
            return None
        self.warn(
            "decimal-mark", reading, "a decimal mark. If not, use ", Option("decimal", _other(mark)), "."
        )
        return mark

    def _value(self, quantity: Quantity, cell: Cell, line: int, mark: str | None, factor: float) -> float:
        if is_missing(cell):
            return math.nan
        ends = range_ends(cell) if "range" in quantity.known_terms else None
        found = numeral(ends[1] if ends else cell)
        if not found or not all(map(math.isfinite, found.values.values())):
            problem = f'"{text_of(cell)[:40]}" is not a number. Correct it or leave it blank.'
            raise self.error("wrong-type", problem, quantity, line)
        if mark is None and found.ambiguous:
            meanings = " or ".join(f"{value:g}" for value in found.values.values())
            choices = Option("decimal", "point"), " or ", Option("decimal", "comma")
            problem = Text(f'"{cell}" could be {meanings}. State the decimal mark: ', *choices, ".")
            raise self.error("ambiguous", problem, quantity, line)
        value = found.values.get(mark or "", next(iter(found.values.values())))
        return value * (self._factor(quantity, found.unit, line) if found.unit else factor)


def _other(mark: str) -> str:
    return "comma" if mark == "point" else "point"


def filled_down(values: Array) -> Array:
    return values[np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(len(values))))]
