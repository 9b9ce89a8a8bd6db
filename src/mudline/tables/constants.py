"""Values that a file states for a whole test, such as "Initial height: 20 mm"."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from mudline.common.units import NUMBER
from mudline.tables.cells import Cell, Row, text_of
from mudline.tables.numerals import RANGE_MARK, is_text, is_value
from mudline.tables.quantity import Meaning, Quantity, meaning
from mudline.tables.unit_text import in_english, is_unit
from mudline.tables.words import terms_of

_FIGURES = r"[.,]?\d+(?:[.,]\d+| \d{3}\b)*(?:[eE][-+]?\d+)?"
_NUMBER = re.compile(
    rf"(?<![^\s:=,;#\u3040-\ud7af])([-+]?{_FIGURES}(?:{RANGE_MARK}{_FIGURES})?)(?![\d.,]*\d| ?[:=]|[-/]\d)"
)
_UNIT = re.compile(r"\s*[(\[]?((?:sq\.? )?[^\s,;()\[\]]+(?: per \w+|(?<=/sq) \w+)?)[)\]]?")
_MOST_ROWS = 100
_LONGEST_ROW = 1000


class Constant(NamedTuple):
    line: int
    label: str
    cell: Cell
    meaning: Meaning


Constants: TypeAlias = dict[Quantity, list[Constant]]
"""For each quantity, the statements that name it best. They should agree."""


def constants_in(rows: Sequence[Row], quantities: Iterable[Quantity], in_words: bool = False) -> Constants:
    """From a label and its value, in one cell, side by side, or one over the other.

    `in_words` is for rows that were split at every space.
    """
    wanted = [each for each in quantities if each.dimension and not each.is_label]
    found: Constants = {}
    for line, text in _lines(rows[-_MOST_ROWS:], " " if in_words else "\t"):
        for labels, value, unit, is_marked in _statements(text):
            if stated := _quantity_of(labels, unit, is_marked, wanted):
                quantity, label, read = stated
                found.setdefault(quantity, []).append(Constant(line, label, value, read))
    return {quantity: _best(statements) for quantity, statements in found.items()}


def _best(statements: list[Constant]) -> list[Constant]:
    standing = min((each.meaning.guessed, each.meaning.rank) for each in statements)
    return [each for each in statements if (each.meaning.guessed, each.meaning.rank) == standing]


def _lines(rows: Sequence[Row], between: str) -> Iterator[tuple[int, str]]:
    for above, row in zip([None, *rows], rows, strict=False):
        # A workbook's number is written so that its point cannot be taken for a thousands separator.
        texts = [cell if isinstance(cell, str) else f"{cell:.12e}" for cell in row.cells]
        if above and is_text(above) and len(above.filled) > 1 and _is_under(row, above):
            yield from ((row.line, f"{text_of(above.at(n))}\t{text}") for n, text in enumerate(texts))
        else:
            yield row.line, between.join(filter(None, texts))[:_LONGEST_ROW]


def _is_under(row: Row, above: Row) -> bool:
    """Whether the row holds values for the labels above it, and is not a label and a value of its own."""
    are_neighbours = any(all(pair) for pair in pairwise(map(is_value, row.filled)))
    labels = [text_of(above.at(n)) for n, cell in enumerate(row.cells) if is_value(cell)]
    are_states = all(set() < terms_of(label) <= {"initial", "end", "test"} for label in labels)
    is_covered = all(above.at(n) != "" for n, cell in enumerate(row.cells) if cell != "")
    return are_neighbours and is_covered and not are_states


def _statements(text: str) -> Iterator[tuple[list[str], str, str, bool]]:
    """Each number, with the cells before it, the unit after it, and whether a mark sets it off."""
    pieces = _NUMBER.split(text)
    before = pieces[0]
    for value, after in zip(pieces[1::2], pieces[2::2], strict=True):
        unit = _UNIT.match(after)
        if unit and (
            not is_unit(unit[1].rstrip(".")) or after[unit.end() :].lstrip(" ").startswith((":", "="))
        ):
            unit = None
        labels = [label for cell in re.split(r"[\t;]|, ", before) if (label := cell.strip(" :=#,"))]
        yield (
            labels[-3:],
            value,
            unit[1].rstrip(".") if unit else "",
            bool(re.search(r"[:=\t][ #]*$", before)),
        )
        before = after[unit.end() :] if unit else after


def _quantity_of(
    labels: list[str], unit: str, is_marked: bool, wanted: list[Quantity]
) -> tuple[Quantity, str, Meaning] | None:
    """The label is the last cell, with the ones before it if it is only a unit or a symbol."""
    while len(labels) > 1 and (labels[-1] == "-" or is_unit(labels[-1])):
        labels = [*labels[:-2], f"{labels[-2]} ({labels[-1].strip('()[]')})"]
    if not labels:
        return None
    is_symbol = len(re.split(r" ?[(\[]", labels[-1])[0]) <= 3
    tried = [" ".join(labels[-2:])] if is_symbol and len(labels) > 1 else []
    for label in (*tried, labels[-1], re.split("[:=] ?", labels[-1])[-1]):
        whole = f"{label} ({unit})" if unit else label
        whole += " division" if re.search("(/| per )div", in_english(unit)) else ""
        readings = {each: read for each in wanted if (read := meaning(whole, each, stated=True))}
        # With nothing but a space before it, a bare number may be part of a name, as in "Load 3".
        readings = {
            each: read
            for each, read in readings.items()
            if read.suits and (read.unit or ((is_marked or each.dimension is NUMBER) and not read.guessed))
        }
        if readings:
            best = min(readings, key=lambda each: (-readings[each].specificity, readings[each].tier))
            return best, label, readings[best]
    return None
