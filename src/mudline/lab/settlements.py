"""A column of settlements, which may hold totals or increments, and be positive down or up."""

import numpy as np

from mudline.common.arrays import Array
from mudline.common.messages import Level, Notice, Option, Text
from mudline.common.units import LENGTH
from mudline.lab.rods import jumps_back
from mudline.tables.quantity import Quantity
from mudline.tables.table import Table

SETTLEMENT = Quantity(
    "settlement",
    LENGTH,
    "settlement; displacement, change height, change level, s",
    prefers="corrected net cumulative total",
    allows="vertical surface ground top rod downward upward heave consolidation",
    avoids="average raw increment stage change",
    assumed="m",
)
_MOST_SETTLEMENT = 30.0  # m


def total_settlement(table: Table, values: Array, positive: str | None, warnings: list[Notice]) -> Array:
    """The total since the first reading or before it, positive down."""
    values = _total(table, values, warnings)
    if not table.unit(SETTLEMENT) and np.abs(np.median(values)) > _MOST_SETTLEMENT:
        problem = (
            f"has no unit, and {np.abs(values).max():g} m is no settlement. State it in the header, or with "
        )
        raise table.error("unit", Text(problem, Option("units", "mm", SETTLEMENT.name), "."), SETTLEMENT)
    stated = (
        "up" if table.says(SETTLEMENT, "upward") else "down" if table.says(SETTLEMENT, "downward") else None
    )
    return 0.0 - values if (positive or stated or _direction(values, warnings)) == "up" else values


def _total(table: Table, values: Array, warnings: list[Notice]) -> Array:
    """A column of increments is added up. One whose header does not say is judged by its numbers."""
    size = np.abs(values)
    moves = np.diff(size)
    falls_back = len(values) > 5 and np.median(size[-3:]) < 0.6 * np.sort(size)[-3]
    wanders = np.sum(moves < 0) > len(moves) / 3 and -moves[moves < 0].sum() > 0.5 * size.max()
    if table.says(SETTLEMENT, "cumulative", "total"):
        return values
    if table.says(SETTLEMENT, "increment", "stage") or (table.says(SETTLEMENT, "change") and wanders):
        note = f'"{table.header(SETTLEMENT)}" is read as the change since the reading before, and added up.'
        warnings.append(Notice("increments", note, level=Level.NOTE))
        return np.cumsum(values)
    # A rod that is extended takes a total from well on one side of zero to the other.
    is_one_way = abs(values.sum()) > 0.8 * size.sum() and min(values.max(), -values.min()) < 0.1 * size.max()
    if falls_back and wanders and is_one_way and not table.is_chosen(SETTLEMENT):
        problem = Text(
            'rises and falls back, as if given for each interval. If it is, put "increment" in its header. ',
            "If it is a total, name it with ", Option("columns", "HEADER", SETTLEMENT.name), ".",
        )  # fmt: skip
        raise table.error("ambiguous", problem, SETTLEMENT)
    return values


def _direction(values: Array, warnings: list[Notice]) -> str:
    values = values - np.cumsum(jumps_back(values))
    third = max(1, len(values) // 3)
    early, late = np.median(values[:third]), np.median(values[-third:])
    if len(values) > 5 and max(abs(early), abs(late)) < np.median(np.abs(np.diff(values))):
        return "down"  # it only scatters about zero
    if late < 0 and late <= early:
        doubt = "Settlement falls below zero, so the file is read as positive up and its sign reversed."
        warnings.append(Notice("sign", doubt))
        return "up"
    if late < early:
        doubt = "Settlement is read as positive down, and it decreases. Check that it is not a level."
        warnings.append(Notice("sign", doubt, level=Level.SERIOUS))
    return "down"
