"""Which of a header's columns holds each quantity that a reader looks for."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from mudline.common.units import LENGTH
from mudline.lab.grids import Cell, Grid, Row, text_of
from mudline.lab.headers import Quantity, key, match, mention, stated_unit
from mudline.lab.numerals import is_missing
from mudline.lab.table import Column

Candidates: TypeAlias = dict[Quantity, list[Column]]

_RUNNING_TOTAL = re.compile("cumul|total", re.I)


@dataclass(frozen=True)
class Layout:
    """What a reader looks for: at least one quantity from each group in `needs`, and any of `extras`.

    `headerless` recognises a known export in a grid, and gives the header that it lacks.
    """

    needs: tuple[tuple[Quantity, ...], ...]
    extras: tuple[Quantity, ...]
    headerless: Callable[[Grid], list[Cell] | None] = lambda grid: None

    @property
    def quantities(self) -> tuple[Quantity, ...]:
        return (*(quantity for group in self.needs for quantity in group), *self.extras)


def candidates(texts: list[str], units: Row | None, layout: Layout, chosen: Mapping[str, str]) -> Candidates:
    """The columns that name each quantity best: the user's choices, usual names, then mere mentions."""
    found: Candidates = {}
    for quantity in (each for each in layout.quantities if each.name in chosen):
        for n in _named(chosen[quantity.name], texts):
            found.setdefault(quantity, []).append(Column(n, texts[n], stated_unit(texts[n], quantity)))
    needed = [each for group in layout.needs for each in group]
    if not found and not any(match(text, each) or mention(text, each) for text in texts for each in needed):
        return {}  # most rows of text are no header, and the extras cost the most
    found |= _by_name(*_left(texts, layout, chosen, found))
    rest, wanted = _left(texts, layout, chosen, found)
    # No unit confirms a guess at a plain number or a label, so only those that are needed are guessed.
    checkable = [each for each in wanted if each not in layout.extras or _has_units(each)]
    found |= _by_mention(rest, checkable, units)
    return {quantity: [_with_unit(each, units) for each in columns] for quantity, columns in found.items()}


def _left(
    texts: list[str], layout: Layout, chosen: Mapping[str, str], found: Candidates
) -> tuple[dict[int, str], list[Quantity]]:
    """The headers not yet taken, and the quantities still wanted. One of a group rules the others out."""
    taken = {column.position for columns in found.values() for column in columns}
    settled = {*found, *(each for group in layout.needs if found.keys() & set(group) for each in group)}
    wanted = [each for each in layout.quantities if each not in settled and each.name not in chosen]
    return {n: text for n, text in enumerate(texts) if text and n not in taken}, wanted


def _has_units(quantity: Quantity) -> bool:
    return bool(quantity.dimension and quantity.dimension.factors)


def _by_name(texts: dict[int, str], wanted: list[Quantity]) -> Candidates:
    found = {}
    for quantity in wanted:
        if matches := {n: m for n, text in texts.items() if (m := match(text, quantity))}:
            best = min(each.rank for each in matches.values())
            columns = [Column(n, texts[n], m.unit) for n, m in matches.items() if m.rank == best]
            totals = [c for c in columns if quantity.dimension is LENGTH and _RUNNING_TOTAL.search(c.header)]
            found[quantity] = totals or columns
    # "Settlement of plate" holds numbers, though it also spells the name of a column of labels.
    measured = {column.position for each, columns in found.items() if each.dimension for column in columns}
    return {each: own for each, own in found.items() if each.dimension or own[0].position not in measured}


def _by_mention(texts: dict[int, str], wanted: list[Quantity], units: Row | None) -> Candidates:
    """A header that holds a name among other words goes to the longest such name, if its unit suits."""
    found: Candidates = {}
    for n, text in texts.items():
        for quantity in sorted(
            (each for each in wanted if mention(text, each)), key=lambda q: -mention(text, q)
        ):
            column = Column(n, text, stated_unit(text, quantity), guessed=True)
            if not _has_units(quantity) or quantity.factor(_with_unit(column, units).unit):
                found.setdefault(quantity, []).append(column)
                break
    return found


def _named(wanted: str, texts: list[str]) -> list[int]:
    if wanted.isdecimal():
        return [int(wanted) - 1] if 0 < int(wanted) <= len(texts) else []
    exact = [n for n, text in enumerate(texts) if text == wanted]
    loose = [n for n, text in enumerate(texts) if key(text) == key(wanted)]
    return (
        exact
        or loose
        or [n for n, text in enumerate(texts) if key(re.split(r"[(\[]", text)[0]) == key(wanted)]
    )


def _with_unit(column: Column, units: Row | None) -> Column:
    unit = text_of(units.at(column.position)).strip("()[] ") if units else ""
    unit = unit if unit == "-" or not is_missing(unit) else ""
    is_scale = re.fullmatch(r"1e[-+]\d+", column.unit)
    return column._replace(unit=f"{column.unit} {unit}".strip() if is_scale else column.unit or unit)
