"""Settlement rods: a surveyor's export with no header, and the jump when a rod is extended."""

import numpy as np

from mudline.common.arrays import Array
from mudline.common.messages import Level, Notice
from mudline.lab.clock import DATE
from mudline.tables.cells import Cell, Grid, text_of
from mudline.tables.dates import is_date
from mudline.tables.numerals import numeral
from mudline.tables.quantity import meaning

_ROD_HEADER = "rod,date,status,rod top (m),rod foot,ground,settlement (m),fill thickness (m),drift,x,y"
_LEAST_JUMP = 0.2  # m


def rod_header(grid: Grid) -> list[Cell] | None:
    """The header of a ZBase export, known by its shape and by settlement mirroring the plate's level."""
    rows = [row for row in grid.rows[:60] if len(row.cells) >= 10 and is_date(row.cells[1])]
    sums = []
    for row in rows:
        level, settlement = numeral(row.at(4)), numeral(row.at(6))
        if level and settlement:
            sums.append(min(level.values.values(), key=abs) + min(settlement.values.values(), key=abs))
    if len(sums) < 2 or np.median(np.abs(np.diff(sums))) > 0.002:
        return None
    if any(meaning(text_of(row.at(1)), DATE) for row in grid.rows[:60]):
        return None
    return list(_ROD_HEADER.split(","))


def jumps_back(values: Array) -> Array:
    """At each reading, any lone, large step against the movement so far, as when a rod is extended."""
    moves, jumps = np.diff(values, prepend=values[0], append=values[-1]), np.zeros(len(values))
    beside = np.maximum(np.abs(np.append(0, moves[:-2])), np.abs(moves[1:]))
    for n in np.flatnonzero(np.abs(moves[:-1]) > np.maximum(4 * beside, _LEAST_JUMP)):
        jumps[n] = moves[n] * (moves[n] * (values[n - 1] - values[0] - jumps.sum()) < 0)
    return jumps


def doubts_of_the_rod(time: Array, settlement: Array) -> list[Notice]:
    jumps = jumps_back(settlement)
    return [
        Notice(
            "rod",
            f"The settlement jumps back by {abs(jumps[n]):.3f} m on day {time[n]:g}, as if the rod was "
            "reset or extended. Correct the later readings before fitting them.",
            level=Level.SERIOUS,
        )
        for n in np.flatnonzero(jumps)
    ]
