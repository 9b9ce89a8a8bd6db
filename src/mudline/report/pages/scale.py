"""The units that a forecast is shown in: a centrifuge model reads in mm and hours, a pond in m and years."""

import datetime
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mudline.common.units import DAYS_PER_MONTH, DAYS_PER_YEAR
from mudline.forecast.result import Result
from mudline.project.project import Project
from mudline.report.pages import plot
from mudline.report.pages.strata import placed_fills, sized
from mudline.report.pages.units import (
    DAYS,
    FEET,
    HOURS,
    INCHES,
    METRES,
    MINUTES,
    YEARS,
    Unit,
    figures,
    shows_us,
    unit_for,
)


def length_unit(size: float, *, metres_from: float = 1.0, is_us: bool = False) -> Unit:
    if is_us:
        return FEET if size >= metres_from else INCHES
    if size >= metres_from:
        return METRES
    return Unit("mm", 1e-3, 2 if size < 0.01 else 1)


def time_unit(days: float) -> Unit:
    return MINUTES if days < 1 / 24 else HOURS if days < 3 else DAYS if days < 2 * DAYS_PER_YEAR else YEARS


def span(days: float) -> str:
    """A length of time, in the unit that suits it."""
    unit = time_unit(days) if days else DAYS
    number = figures(days / unit.size)
    return f"{number} {unit.name.removesuffix('s') if number == '1' else unit.name}"


def elapsed(days: float) -> str:
    """A length of time as it would be typed: in years or months if it is a round number of them."""
    for name, size, parts in (("year", DAYS_PER_YEAR, 4), ("month", DAYS_PER_MONTH, 1)):
        count = days / size
        if count > 0.99 and abs(parts * count - round(parts * count)) < 1e-7:
            return f"{count:g} {name}{'' if round(count, 3) == 1 else 's'}"
    if days == 1:
        return "1 day"
    return f"{days:.6g} days" if days >= 3 or days == 2 else span(days)


def roughly(days: float) -> str:
    """The same for a time that Mudline found, which is to the day once it is over a month."""
    said = elapsed(days)
    return f"{days:.0f} days" if said.endswith("days") and days >= 30 else said


@dataclass(frozen=True)
class Scale:
    """Give two results' figures the same scale to lay one over the other."""

    height: Unit
    settlement: Unit
    time: Unit
    start_date: datetime.date | None
    dated: bool
    """Whether a linear time axis shows dates."""
    is_us: bool = False

    @classmethod
    def of(cls, subject: Project | Result) -> "Scale":
        project = sized(subject)
        height = sum(layer.thickness for layer in project.layers)
        height += sum(thickness for thickness, _ in placed_fills(project))
        is_us = shows_us(subject.project if isinstance(subject, Result) else subject)
        settlement = column = length_unit(height, is_us=is_us)
        if isinstance(subject, Result) and not is_us:
            largest = max(np.abs(subject.settlement).max(), abs(subject.ultimate.settlement))
            settlement = length_unit(min(largest, height), metres_from=0.2 if height >= 1 else 1.0)
        duration, start = project.analysis.duration, project.analysis.start_date
        dated = duration >= 3 and date_of(start, duration) is not None
        return cls(column, settlement, time_unit(duration), start, dated, is_us)

    def unit(self, name: str) -> Unit:
        """How to show what Mudline holds in a unit such as "kPa", "kN/m³" or "m³"."""
        return unit_for(name, self.is_us)

    @property
    def stress(self) -> Unit:
        return self.unit("kPa")

    def length(self, size: float) -> Unit:
        """For a length that may be far smaller than the column, such as a residual settlement."""
        if self.is_us:
            return self.height
        unit = length_unit(abs(size))
        return unit._replace(decimals=0) if self.height == METRES and 0.02 <= abs(size) < 1 else unit

    def date(self, day: float) -> str:
        date = date_of(self.start_date, day)
        return date.isoformat() if date else ""

    def when(self, day: float) -> str:
        """A moment, as the time since day 0 and, if there is one, its date."""
        date = self.date(day)
        return f"{span(day)} ({date})" if date else span(day)

    def exactly(self, day: float) -> str:
        """A moment that was given, unrounded."""
        return f"{self.date(day)} (day {day:.6g})" if self.dated else elapsed(day)

    def reached(self, day: float | None, within: float) -> str:
        return f"not within {span(within)}" if day is None else self.when(day)

    def moment(self, day: float) -> str:
        """The shortest name for a moment, for a legend."""
        return self.date(day) if self.dated else span(day)

    def stage_time(self, day: float) -> str:
        """The same for a stage, whose day is not rounded if it is whole."""
        return elapsed(day) if not self.dated and day == round(day) else self.moment(day)

    def times(self, days: ArrayLike, *, log: bool = False) -> NDArray[Any]:
        """Days as positions on `time_axis`."""
        if log or not self.dated:
            return self.time.of(days)
        seconds = np.round(np.asarray(days, dtype=float) * 86400).astype("timedelta64[s]")
        return np.datetime64(self.start_date, "s") + seconds

    def time_axis(self, *, log: bool = False, until: float | None = None) -> dict[str, Any]:
        since = f" since {self.start_date}" if self.dated else ""
        axis = plot.axis(f"Time{since} ({self.time.name})", log=log)
        if log:
            return axis | {"exponentformat": "none", "dtick": 1}
        if until:
            axis |= {"autorange": False, "range": plot.numbers(self.times([-until / 100, until]))}
        return axis | {"type": "date", "title": {"text": ""}} if self.dated else axis


def date_of(start: datetime.date | None, day: float) -> datetime.date | None:
    """None without a start date, or past the end of the calendar."""
    try:
        return start and start + datetime.timedelta(days=math.floor(day + 1e-9))
    except OverflowError:
        return None
