"""A project while it is being put together from a `.sli` file."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.common.messages import Level, Notice
from mudline.exchange.conversion import difference
from mudline.exchange.dsettlement.reader import Sli

MINUTES_IN_A_DAY = 1440
_STRAIGHT = 1e-6  # m or kPa

Table = dict[str, Any]


@dataclass
class Draft:
    sli: Sli
    along: dict[str, list[list[float]]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    """Where in the file each table of the project came from."""
    notes: list[Notice] = field(default_factory=list)

    def days(self, time: float) -> float:
        return time / MINUTES_IN_A_DAY if self.sli.options.reference_time == MINUTES_IN_A_DAY else time

    def note(self, text: str, level: Level = Level.DOUBT) -> None:
        self.notes.append(difference(text, level))

    def varying(self, path: str, x: Array, values: Array) -> float:
        """A number for the project's table. If it changes with x, it goes into `section.along` too."""
        if np.ptp(values) > _STRAIGHT:
            self.along[path] = points_of(x, values)
        return tidy(values.max())


def above_zero(number: float) -> float:
    """D-Settlement takes a 0 for some numbers that a project needs to be positive."""
    return number or 1e-9


def weights(dry: float, wet: float) -> Table:
    above_water = {"unit_weight_above_water": above_zero(dry)} if dry != wet else {}
    return {"unit_weight": above_zero(wet), **above_water}


def tidy(number: float) -> float:
    return round(float(number), 6) + 0.0


def points_of(x: Array, values: Array) -> list[list[float]]:
    """The corners of a line. The two sides of a vertical face get the same x."""
    kept = [0]
    for index in range(1, len(x) - 1):
        ends = [kept[-1], index + 1]
        if abs(np.interp(x[index], x[ends], values[ends]) - values[index]) > _STRAIGHT:
            kept.append(index)
    points = [[round(float(x[index]), 4) + 0.0, tidy(values[index])] for index in (*kept, len(x) - 1)]
    return [
        point
        for index, point in enumerate(points)
        if not (0 < index < len(points) - 1 and points[index - 1][0] == points[index + 1][0])
    ]
