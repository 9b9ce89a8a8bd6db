"""Units for showing a number: Mudline's own, or those customary in the United States."""

import math
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mudline.common import units
from mudline.common.units import DAYS_PER_YEAR, FOOT, POUND
from mudline.project.project import Project
from mudline.project.title_block import Report


class Unit(NamedTuple):
    name: str
    size: float
    """In the unit that it stands for, such as m or days."""
    decimals: int = 0
    plotted_decimals: int = 15

    def of(self, values: ArrayLike) -> NDArray[np.float64]:
        """For plotting, without the rounding noise that a flat line's axis would blow up."""
        return np.round(np.asarray(values, dtype=float) / self.size, self.plotted_decimals) + 0.0

    def in_column(self, height: float) -> "Unit":
        """Drawn to nine figures of the column's height, below which is the solver's noise."""
        return self._replace(plotted_decimals=9 - math.ceil(math.log10(height / self.size)))

    def number(self, value: float) -> str:
        return fixed(value / self.size, self.decimals)

    def text(self, value: float) -> str:
        return f"{self.number(value)} {self.name}".strip()

    def brief(self, value: float, count: int = 4) -> str:
        """To significant figures with no trailing zeros, as suits an input."""
        return f"{figures(value / self.size, count)} {self.name}".strip()

    def between(self, low: float, high: float) -> str:
        return f"{self.number(low)} to {self.text(high)}"

    def heading(self, label: str) -> str:
        return with_unit(label, self.name)


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


METRES, FEET, INCHES = Unit("m", 1.0, 3), Unit("ft", FOOT, 2), Unit("in", FOOT / 12, 2)
MINUTES, HOURS, DAYS, YEARS = (
    Unit("minutes", 1 / 1440),
    Unit("hours", 1 / 24),
    Unit("days", 1),
    Unit("years", DAYS_PER_YEAR),
)
_PSF = units.STRESS.parse("1 psf")
_CUSTOMARY = {
    "m": FEET,
    "mm": Unit("in", 25.4, 2),
    "m²": Unit("ft²", FOOT**2),
    "m³": Unit("yd³", 27 * FOOT**3),
    "m³/m²": Unit("ft³/ft²", FOOT, 2),
    "m³/m": Unit("yd³/ft", 27 * FOOT**2),
    "m/day": Unit("ft/day", FOOT),
    "m²/day": Unit("ft²/day", FOOT**2),
    "m²/year": Unit("ft²/year", FOOT**2),
    "m³/day": Unit("ft³/day", FOOT**3),
    "kPa": Unit("psf", _PSF),
    "kPa/m": Unit("psf/ft", _PSF / FOOT),
    "1/kPa": Unit("1/ksf", 0.001 / _PSF),
    "kN/m³": Unit("pcf", _PSF / FOOT, 1),
    "t": Unit("short tons", 2 * POUND),
    "t/m²": Unit("lb/ft²", POUND / 1000 / FOOT**2),
    "t/m³": Unit("pcf", POUND / 1000 / FOOT**3, 1),
}
_DECIMALS = {"m": 3, "m³/m²": 3, "kPa": 1, "kN/m³": 1, "t/m³": 2, "%": 1}
_TYPED_CUSTOMARY = re.compile(
    r"(?<![a-z])(ft|foot|feet|in|inch|inches|inhg|yd|yards?|cy|acres?|[pkt]sf|psi|pcf)(?![a-z])",
    re.IGNORECASE,
)
_HEADING = re.compile(r"(?s)(.*) \(([^()]*)\)")
_NUMBER = r"[-−]?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?"
_IN_PROSE = re.compile(
    rf"""("[^"]*")|(?<![^\s(])(?:(?<!day )({_NUMBER})(–| to | and | of ))?"""
    rf"({_NUMBER}) (mm|m[²³]?|kPa|kN/m³)(?![\w/])"
)


def unit_for(name: str, is_us: bool) -> Unit:
    """How to show what Mudline holds in the unit `name`. One with no customary match, such as days, stays."""
    spelt = name.replace("m2", "m²").replace("m3", "m³")
    return _CUSTOMARY[spelt] if is_us and spelt in _CUSTOMARY else Unit(name, 1.0, _DECIMALS.get(spelt, 0))


def by_the_year(is_us: bool) -> Unit:
    """For cv, which Mudline holds by the day and ground reports give by the year."""
    yearly = unit_for("m²/year", is_us)
    return yearly._replace(size=yearly.size / DAYS_PER_YEAR)


def customary_heading(heading: str, unless: Collection[str] = ()) -> tuple[str, Unit] | None:
    """Such as "Depth (ft)" for "Depth (m)", and its unit. None if that stays, or `unless` has the label."""
    found = _HEADING.fullmatch(heading)
    if found and found[1] not in unless and (unit := unit_for(found[2], True)).size != 1:
        return unit.heading(found[1]), unit
    return None


def is_customary(typed: object) -> bool:
    return isinstance(typed, str) and bool(_TYPED_CUSTOMARY.search(typed))


def asks_for_us(title_block: Report | None) -> bool:
    return title_block is not None and title_block.units == "us"


def shows_us(project: Project | None) -> bool:
    """As the project says or, failing that, as most of its thicknesses and levels were typed."""
    if project is None or project.report.units:
        return project is not None and project.report.units == "us"
    typed = list(_lengths(project))
    return 2 * sum(map(is_customary, typed)) > len(typed)


def _lengths(project: Project) -> Iterator[object]:
    given = project.given()
    for entry in (one for table in ("layers", "fills", "loads") for one in given.get(table, ())):
        yield from (entry[key] for key in ("thickness", "level", "dredged_volume") if entry.get(key))


def in_us_units(sentence: str) -> str:
    """A message with its lengths, stresses and weights converted. A name in quotes stays as it is."""

    def converted(found: re.Match[str]) -> str:
        name, low, link, high, unit = found.groups()
        if name:
            return name
        us = _CUSTOMARY[unit]
        low, high = (
            one and figures(float(one.replace(",", "").replace("−", "-")) / us.size) for one in (low, high)
        )
        return f"{low}{link}{high} {us.name}" if low else f"{high} {us.name}"

    return _IN_PROSE.sub(converted, sentence)


def fixed(value: float, decimals: int) -> str:
    if not math.isfinite(value):
        return "–"
    return f"{value:z,.{decimals}f}" if abs(value) >= 10_000 else f"{value:z.{decimals}f}"


def figures(value: float, count: int = 3) -> str:
    """To `count` significant figures, but with whole numbers in full."""
    if not math.isfinite(value):
        return "–"
    return f"{value:.0f}" if abs(value) >= 10**count - 0.5 else f"{value:z.{count}g}"
