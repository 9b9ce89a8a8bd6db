"""A table whose columns are known: its cells as numbers in Mudline's units."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.units import NUMBER, PERCENT
from mudline.lab.grids import Cell, Row, text_of
from mudline.lab.headers import SHARE, Quantity
from mudline.lab.numerals import Numeral, continues_in_thousands, is_missing, numeral, shown_marks
from mudline.lab.source import ReadOptions


class Column(NamedTuple):
    position: int
    header: str
    unit: str
    guessed: bool = False
    """Whether the header only mentions the quantity, among other words."""


@dataclass(frozen=True)
class Table:
    """`constants` are values stated above the header. `warnings` is shared by all of a file's tables."""

    name: str
    sheet: str
    separator: str
    columns: dict[Quantity, Column]
    constants: dict[Quantity, tuple[Cell, str]]
    rows: list[Row]
    options: ReadOptions
    warnings: list[str]
    marks: dict[Quantity, set[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # Decimal marks are settled on the whole table, and its parts inherit them.
        if not self.marks:
            for quantity in (each for each in self.columns if each.dimension):
                self.marks[quantity] = shown_marks(self._numerals(quantity), quantity.small)

    def has(self, quantity: Quantity) -> bool:
        return quantity in self.columns and not all(map(is_missing, self.cells(quantity)))

    def cells(self, quantity: Quantity) -> list[Cell]:
        return [row.at(self.columns[quantity].position) for row in self.rows]

    def warn(self, message: str) -> None:
        self.warnings.append(f'Sheet "{self.sheet}": {message}' if self.sheet else message)

    def error(self, problem: str, quantity: Quantity, line: int | None = None) -> InputError:
        header = self.columns[quantity].header if quantity in self.columns else quantity.name
        return InputError(problem, f'sheet "{self.sheet}", {header}' if self.sheet else header, line=line)

    def complete(self, *quantities: Quantity) -> "Table":
        """Without the rows that lack one of these values."""
        kept = self.rows
        for column in (self.columns[quantity] for quantity in quantities):
            if gaps := [row.line for row in kept if is_missing(row.at(column.position))]:
                self.warn(f'"{column.header}" has no value on {list_lines(gaps)}: left out.')
                kept = [row for row in kept if not is_missing(row.at(column.position))]
            if not kept:
                raise InputError("has no values. Fill the column in.", column.header)
        return replace(self, rows=kept)

    def labels(self, quantity: Quantity) -> list[str]:
        """Each row's text. A blank continues the row above, as under merged cells."""
        labels = [""]
        spellings: dict[str, str] = {}
        for text in map(text_of, self.cells(quantity) if quantity in self.columns else [""] * len(self.rows)):
            labels.append(spellings.setdefault(text.casefold(), text) or labels[-1])
        return labels[1:]

    def split(self, keys: Iterable[object]) -> list["Table"]:
        """One table for each distinct key, given a key for each row."""
        groups: dict[object, list[Row]] = {}
        for each, row in zip(keys, self.rows, strict=True):
            groups.setdefault(each, []).append(row)
        return [replace(self, rows=rows) for rows in groups.values()]

    def named(self, *quantities: Quantity) -> list["Table"]:
        """One table for each combination of labels, under that name."""
        labels = [each for each in map(self.labels, quantities) if not _counts_rows(each)]
        names = [" ".join(filter(None, each)) for each in zip([""] * len(self.rows), *labels, strict=True)]
        parts = zip(dict.fromkeys(names), self.split(names), strict=True)
        return [replace(part, name=name or self.name) for name, part in parts]

    def unit(self, quantity: Quantity) -> str:
        """The unit that the user, the header or a cell states; empty if none does."""
        column = self.columns[quantity]
        in_cells = (each.unit for each in self._numerals(quantity) if each.unit)
        # A dash means a fraction under a strain, and no unit anywhere else.
        stated = "" if column.unit == "-" and quantity.dimension is not SHARE else column.unit
        return self.options.units.get(quantity.name) or stated or next(in_cells, "")

    def numbers(self, quantity: Quantity, assumed: str = "") -> Array:
        """The column in Mudline's unit, with NaN where it is blank."""
        mark, unit = self._mark(quantity), self.unit(quantity)
        cells = zip(self.rows, self.cells(quantity), strict=True)
        factor = self._factor(quantity, unit or self._assume(quantity, assumed))
        values = np.array([self._value(quantity, cell, mark, factor, row.line) for row, cell in cells])
        if quantity.dimension is SHARE and not (unit or assumed) and 0 < np.nanmax(np.abs(values)) <= 1:
            raise self.error(
                "has no unit and no value above 1, so it may be a fraction or a percentage. State which "
                f"with --unit {quantity.name}=fraction or --unit {quantity.name}=%.",
                quantity,
            )
        return values

    def carried(self, quantity: Quantity) -> Array:
        """A value for each row, from a column that states it once for each test, or from a constant."""
        if not self.has(quantity):
            constant = self.constant(quantity)
            return np.full(len(self.rows), np.nan if constant is None else constant)
        return filled_down(self.numbers(quantity))

    def constant(self, quantity: Quantity) -> float | None:
        """A value for the whole test: the user's, the first in its column, or one above the header."""
        assert quantity.dimension
        if (given := self.options.values.get(quantity.name)) is not None:
            try:
                return quantity.dimension.parse(str(given))
            except InputError as error:
                raise error.under(quantity.name) from None
        if self.has(quantity):
            return float(next(value for value in self.numbers(quantity) if not math.isnan(value)))
        if quantity not in self.constants:
            return None
        cell, unit = self.constants[quantity]
        column = {quantity: Column(0, quantity.name, unit)}
        marks = self.marks | {quantity: shown_marks(list(filter(None, [numeral(cell)])), quantity.small)}
        return replace(self, columns=column, rows=[Row(0, [cell])], marks=marks).constant(quantity)

    def _numerals(self, quantity: Quantity) -> list[Numeral]:
        return list(filter(None, map(numeral, self.cells(quantity))))

    def _assume(self, quantity: Quantity, assumed: str) -> str:
        unit, cure = assumed or quantity.assumed, f"in the header, or with --unit {quantity.name}=UNIT."
        if quantity.dimension is NUMBER:
            return ""
        if not unit:
            raise self.error(f"has no unit. State it {cure}", quantity)
        self.warn(f'"{self.columns[quantity].header}" has no unit and is read in {unit}. State it {cure}')
        return unit

    def _factor(self, quantity: Quantity, unit: str, line: int | None = None) -> float:
        assert quantity.dimension
        if quantity.dimension is NUMBER and re.fullmatch(r"1e-\d+", unit):
            return float(unit)
        if quantity.dimension is NUMBER and (line is None or PERCENT.factor(unit)):
            return 1.0
        if (factor := quantity.factor(unit)) is None:
            examples = quantity.dimension.examples or "a bare number"
            cure = "" if line else f", in the file or with --unit {quantity.name}=UNIT"
            raise self.error(
                f'"{unit}" is not a unit of {quantity.dimension.name}. Use {examples}{cure}.', quantity, line
            )
        return factor

    def _mark(self, quantity: Quantity) -> str | None:
        """The column's decimal mark, or None if nothing settles it."""
        shown = self.marks[quantity] or set().union(*self.marks.values())
        if self.options.decimal or len(shown) == 1:
            return self.options.decimal or next(iter(shown))
        numerals = self._numerals(quantity)
        marks = {each.mark for each in numerals if each.ambiguous}
        if marks == {"point"} and self.separator == ",":
            return "point"
        if shown or len(marks) != 1:
            return None
        header, mark = self.columns[quantity].header, marks.pop()
        if continues_in_thousands(numerals):
            self.warn(f'The {mark} in "{header}" is read as marking thousands. If not, use --decimal {mark}.')
            return "comma" if mark == "point" else "point"
        tens = any(abs(min(each.values.values())) >= 20 for each in numerals if not each.ambiguous)
        if tens or (mark == "comma" and self.separator != ";"):
            return None
        self.warn(f'The {mark} in "{header}" is read as a decimal mark. If it is not, use --decimal.')
        return mark

    def _value(self, quantity: Quantity, cell: Cell, mark: str | None, factor: float, line: int) -> float:
        if is_missing(cell):
            return math.nan
        found = numeral(cell)
        if not found or not all(map(math.isfinite, found.values.values())):
            problem = f'"{text_of(cell)[:40]}" is not a number. Correct it or leave it blank.'
            raise self.error(problem, quantity, line)
        if found.ambiguous and mark is None:
            meanings = " or ".join(f"{value:g}" for value in found.values.values())
            problem = f'"{cell}" could be {meanings}. State the decimal mark: --decimal point or comma.'
            raise self.error(problem, quantity, line)
        value = found.values.get(mark or "", next(iter(found.values.values())))
        return value * (self._factor(quantity, found.unit, line) if found.unit else factor)


def _counts_rows(labels: list[str]) -> bool:
    """Whether each row has a number of its own, which names no test."""
    return len(set(labels)) == len(labels) > 1 and all(map(numeral, labels))


def filled_down(values: Array) -> Array:
    return values[np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(len(values))))]


def list_lines(lines: list[int]) -> str:
    more = f" and {len(lines) - 5} more" if len(lines) > 5 else ""
    return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:5]))}{more}"
