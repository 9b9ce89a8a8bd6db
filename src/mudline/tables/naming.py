"""A table that holds several specimens or plates, split by the columns that name them."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import islice

from mudline.common.messages import Level
from mudline.common.units import LENGTH
from mudline.tables.cells import text_of
from mudline.tables.columns import Column
from mudline.tables.header_text import suits
from mudline.tables.numerals import is_missing, numeral
from mudline.tables.quantity import IDENTITY, Quantity, chosen_meaning
from mudline.tables.table import Table
from mudline.tables.words import terms_of

_NAME = Quantity("name", None, "name", is_label=True)
_IDENTIFIER = re.compile(r"[^\W\d_]{1,12}[ _./-]?\d{1,5}[\w./-]{0,8}")
_PHASES = {"load", "unloading", "aside", "stage"}
_LEAST_READINGS = 3
_MOST_SPARE = 30


def things_in(table: Table, along: Quantity, is_several: Callable[[Table], bool]) -> list[Table]:
    """One table for each thing, under its name. `along` is what varies within one, such as time.

    A column whose header says that it names things splits them. So does any other whose cells look like
    names, or that parts rows which `is_several` says cannot be one record.
    """
    parts: list[tuple[list[str], Table]] = [([], table)]
    always: dict[Quantity, Column] = {}
    for quantity, column in table.origin.labels:
        always.setdefault(quantity, column)
    for quantity, column in sorted(table.origin.labels, key=lambda label: label[1].position):
        is_named = always[quantity] is column and quantity.dimension is None
        # Beside "Plate", an "Instrument" may be what each was read with.
        is_minor = column.meaning.tier > always[quantity].meaning.tier
        if not is_minor or any(is_several(part.quiet()) for _, part in parts):
            parts = _split_by_label(parts, quantity, column, along, is_named)
    parts = [
        ([*names, *more], own)
        for names, part in parts
        for more, own in _split_by_spare(part, along, is_several)
    ]
    return [replace(part, name=_name(table, names)) for names, part in parts]


def _name(whole: Table, names: list[str]) -> str:
    own = next(
        (column.meaning.label for column in whole.columns.values() if column.meaning.label == whole.name), ""
    )
    return " ".join(filter(None, [*names, own])) or whole.name


def _split_by_label(
    parts: list[tuple[list[str], Table]], quantity: Quantity, column: Column, along: Quantity, is_named: bool
) -> list[tuple[list[str], Table]]:
    """Unless it `is_named`, a column enters the names only if it tells things apart."""
    splits = [_grouped(part, _labels(part, column.position)) for _, part in parts]
    if any(
        terms_of(name) & {"load", "unloading"} and not terms_of(name) - _PHASES
        for groups in splits[:1]
        for name in islice(groups, 3)
    ):
        return parts  # it says which way the load is going
    tells_apart = any(len(groups) > 1 for groups in splits)
    # A number for each row, or a tin for each drop, names no test.
    if tells_apart and not any(_count(own, along) > 1 for groups in splits for own in groups.values()):
        table = parts[0][1]
        if not all(numeral(name) for groups in splits for name in groups):
            doubt = (
                f'"{column.header}" gives each reading a name of its own, so it is not taken to name tests.'
            )
            table.warn("not-used", doubt, level=Level.SERIOUS)
        return parts
    if not (tells_apart or is_named):
        return parts
    split = [
        ([*names, name], own)
        for (names, _), groups in zip(parts, splits, strict=True)
        for name, own in groups.items()
    ]
    for _, own in split:
        own.take(quantity, column=column)
    return split


def _split_by_spare(
    table: Table, along: Quantity, is_several: Callable[[Table], bool]
) -> list[tuple[list[str], Table]]:
    spare = _spare_columns(table)
    choices: list[tuple[Column | None, list[str]]] = [
        (column, _labels(table, column.position)) for column in spare
    ]
    if table.origin.sections:
        choices.insert(0, (None, [table.origin.sections.get(row.line, "") for row in table.rows]))
    choices = [(column, labels) for column, labels in choices if 1 < len(set(labels)) <= len(labels) / 2]
    is_mixed = bool(choices) and is_several(table.quiet())
    for column, labels in choices:
        are_names = all(_IDENTIFIER.fullmatch(name) and not terms_of(name) - IDENTITY for name in set(labels))
        if not (are_names or is_mixed):
            continue
        groups = _grouped(table, labels)
        whole = [own for own in groups.values() if _count(own, along) >= _LEAST_READINGS]
        if 2 * len(whole) > len(groups) and (are_names or not any(is_several(own.quiet()) for own in whole)):
            for own in groups.values() if column else ():
                own.take(_NAME, column=column)
            by = f'"{column.header}"' if column else "Each title among the rows"
            table.warn("column-guessed", f"{by} is taken to name a separate record.", level=Level.NOTE)
            return [([name], own) for name, own in groups.items()]
    return [([], table)]


def _spare_columns(table: Table) -> list[Column]:
    """Those that nothing else claims, and whose headers do not say that they are something else."""
    claimed = {column.position for column in table.columns.values()} | set(table.origin.rivals)
    claimed |= {column.position for _, column in table.origin.labels}
    columns = (Column(n, text, chosen_meaning(text, _NAME)) for n, text in enumerate(table.origin.headers))
    return [each for each in columns if each.position not in claimed and _may_name(table, each)][:_MOST_SPARE]


def _may_name(table: Table, column: Column) -> bool:
    """Numbers name things only under a header that has no unit, or a length, as a chainage has."""
    terms = column.meaning.terms
    if terms & {"aside", "stage", "increment", "load", "unloading"}:
        return False
    is_bare = terms <= IDENTITY | {"filler"} and (not column.unit or suits(column.unit, LENGTH))
    return is_bare or not any(numeral(row.at(column.position)) for row in table.rows[:20])


def _labels(table: Table, position: int) -> list[str]:
    """Each row's text. A blank continues the row above, as under a merged cell."""
    labels = [""]
    spellings: dict[str, str] = {}
    for row in table.rows:
        text = "" if row.at(position) in ('"', "〃", "-") else text_of(row.at(position))
        labels.append(spellings.setdefault(text.casefold(), text) or labels[-1])
    return labels[1:]


def _grouped(table: Table, labels: list[str]) -> dict[str, Table]:
    return dict(zip(dict.fromkeys(labels), table.split(labels), strict=True))


def _count(table: Table, along: Quantity) -> int:
    return len({cell for cell in table.cells(along) if not is_missing(cell)})
