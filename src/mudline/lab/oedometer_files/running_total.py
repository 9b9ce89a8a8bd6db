"""Compression since the start, from readings that may be for each load, or zeroed or reset on the way."""

from itertools import pairwise

import numpy as np

from mudline.common.arrays import Array
from mudline.common.messages import Level, Notice, Option, Text
from mudline.lab.oedometer_files.loads import Rows
from mudline.lab.oedometer_files.quantities import DIAL
from mudline.tables.quantity import Quantity
from mudline.tables.table import Table

_NOISE = 0.02  # of the greatest reading


def running_total(
    table: Table,
    state: Quantity,
    readings: Array,
    stress: Array,
    loads: list[Rows] | None,
    whole: float,
    warnings: list[Notice],
) -> Array:
    """The running total, positive under load, however the column counts it. `whole` is the specimen."""
    heaviest = len(stress) - 1 - int(np.argmax(stress[::-1] >= 0.98 * stress.max()))
    if readings[heaviest] < min(0, readings[0]) or (
        readings[heaviest] < 0 and readings[stress > 0][:3].max() <= 0
    ):
        if state is not DIAL:
            warnings.append(
                Notice("sign", f"The {state.label} is negative under load, so its sign is reversed.")
            )
        readings = 0.0 - readings
    if loads:
        return _joined(readings, stress, loads, warnings)
    if state is DIAL or len(stress) > 60 or not _are_increments(table, state, readings, stress):
        return readings
    against = (readings * np.sign(np.diff(stress, prepend=0)) < -_NOISE * readings.max())[1:]
    if readings.min() < 0 and against.any():
        problem = (
            'moves against the load. List the rows in order, or number them in a column headed "increment".'
        )
        raise table.error("order", problem, state, table.rows[int(np.argmax(against)) + 1].line)
    is_unsigned_swelling = (np.diff(stress, prepend=0) < 0) & (readings.min() >= 0)
    total = np.cumsum(np.where(is_unsigned_swelling, -readings, readings))
    if np.abs(total).max() >= whole and not table.says(state, "increment", "stage"):
        return readings  # they are too large to be increments
    note = f'"{table.header(state)}" is read as the change under each load, and added up.'
    warnings.append(Notice("increments", note, level=Level.NOTE))
    return total


def _are_increments(table: Table, state: Quantity, readings: Array, stress: Array) -> bool:
    """By the header where it says, and else by which reading of the numbers follows the loads."""
    if (
        table.says(state, "cumulative", "total")
        or len(readings) < 3
        or readings.max() <= 0
        or stress.min() < 0
    ):
        return False
    rising, moves, noise = (
        np.diff(stress, prepend=0) > 0,
        np.diff(readings, prepend=0),
        _NOISE * readings.max(),
    )
    unloads = np.flatnonzero(np.diff(stress, prepend=0) < 0)
    peak = unloads[0] if len(unloads) else len(stress)
    # After the first unloading a total is still nearly what it was, and an increment is small or negative.
    if len(unloads) and stress[peak] > stress[peak - 1] / 10 and readings[peak - 1] > 0:
        is_total = readings[peak] > 0.6 * readings[peak - 1]
        if is_total or readings[peak] < 0 or table.says(state, "increment", "stage", "change"):
            return not is_total
    if table.says(state, "increment", "stage"):
        return True
    steps = rising[:peak] & (stress[:peak] >= 1.4 * np.append(np.inf, stress[: peak - 1]))
    slopes = (moves[:peak] / np.diff(np.log(np.maximum(stress[:peak], 1e-9)), prepend=-np.inf))[steps]
    if len(slopes) < 2 or table.is_chosen(state):
        return False
    is_named_a_change = table.says(state, "change")
    stalls = slopes[-1] < (0.35 if is_named_a_change else 0.1) * slopes.max() and moves[:peak].max() > noise
    if stalls and is_named_a_change and slopes[-1] < 0.1 * slopes.max():
        return True
    if stalls and np.all(np.diff(stress[:peak]) > 0) and np.all(stress[peak:] <= stress[peak - 1]):
        problem = Text(
            "stops growing as the load rises, as if given for each increment. If it is, put ",
            '"increment" in its header. If it is a total, name it with ',
            Option("columns", "HEADER", state.name),
            ".",
        )
        raise table.error("ambiguous", problem, state)
    return False


def _joined(readings: Array, stress: Array, loads: list[Rows], warnings: list[Notice]) -> Array:
    """Readings that run on from load to load, though the gauge was zeroed for each or reset between two."""
    readings = readings.copy()
    pairs = [(before, rows) for before, rows in pairwise(loads) if len(rows) > 2]
    for before, rows in pairs:
        first, second, last = readings[rows[0]], readings[rows[1]], readings[before[-1]]
        if first == 0 and abs(second - last) < min(abs(second), abs(last)) / 2:
            readings[rows[0]] = last  # a nought that only marks the moment of loading
    fresh = [
        abs(readings[rows[0]]) < 0.5 * abs(readings[before[-1]])
        for before, rows in pairs
        if readings[before[-1]]
    ]
    is_zeroed = 2 * sum(fresh) > len(fresh)
    joined, offset = readings.copy(), 0.0
    for before, rows in pairwise(loads):
        own, reached, is_loading = readings[rows], joined[before[-1]], stress[rows[-1]] > stress[before[-1]]
        setback, span = readings[before[-1]] - own[0], max(np.ptp(own), _NOISE * abs(reached))
        if is_zeroed:
            own, offset = own if is_loading else -np.abs(own), reached
        elif len(own) > 2 and (setback > span / 2 if is_loading else setback > 3 * span):
            offset = reached - own[0]
        joined[rows] = own + offset
    if offset:
        note = "The readings start afresh under a new load, so they are joined to those before."
        warnings.append(Notice("increments", note, level=Level.NOTE))
    return joined
