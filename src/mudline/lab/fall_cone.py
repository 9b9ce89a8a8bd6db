"""Fall-cone series: penetration against water content."""

import re
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mudline.common.arrays import Array, straight_line
from mudline.common.errors import InputError, suggest
from mudline.common.messages import Level, Notice, Option, Text
from mudline.common.units import LENGTH
from mudline.lab.quantities import DEPTH, LOCATION, SAND, names_of_tests
from mudline.lab.source import Builders, LabFile, freeze_arrays, read_tables
from mudline.soil import strength
from mudline.tables.cells import text_of
from mudline.tables.columns import Layout
from mudline.tables.naming import things_in
from mudline.tables.numerals import is_missing
from mudline.tables.quantity import Quantity
from mudline.tables.record import ColumnsRead, Taken
from mudline.tables.source import ReadOptions, TableSource
from mudline.tables.table import Table, filled_down
from mudline.tables.unit_text import SHARE
from mudline.tables.words import terms_of


class Cone(NamedTuple):
    """In g, degrees and mm. `factor` is K in Cu = K·W/h²."""

    mass: float
    angle: float
    limit_penetration: float
    factor: float


# The 60° cone's factor is the one that gives both cones the same strength at the liquid limit.
CONES = {
    "80g": Cone(strength.CONE_MASS, 30, strength.LIQUID_LIMIT_PENETRATION, strength.CONE_FACTOR),
    "60g": Cone(60, 60, 10, strength.CONE_FACTOR * (80 / 20**2) / (60 / 10**2)),
}

WATER = Quantity(
    "water_content",
    SHARE,
    "water_content; water, w, ω",
    prefers="corrected average",
    avoids="natural initial raw",
    assumed="%",
)
PENETRATION = Quantity(
    "penetration",
    LENGTH,
    "penetration, cone depth; h, d, i, h1, h2, h3, d1, d2, d3; depth",
    prefers="corrected average",
    allows="aside end",
    avoids="raw",
    assumed="mm",
    small=True,
    is_repeated=True,
)
CONE = Quantity("cone", None, "cone other; cone")  # its mass, or its name
_LAYOUT = Layout(
    {"water content": (WATER,), "penetration": (PENETRATION,)},
    (SAND, CONE, names_of_tests("series"), LOCATION, DEPTH),
)
_MASS = re.compile(
    r"(?<![\d.,])(\d{2,3})(?:[.,]0+)? ?(?:g|gr|grams?|克)(?![a-z])|\(g\)\W{0,3}(\d{2,3})\b"
    r"|\b([68]0)/[36]0\b",
    re.I,
)
_ANGLE = re.compile(r"(?<![\d.,])([36]0) ?(?:°(?! ?[CF]\b)|deg|度|도)", re.I)


@dataclass(frozen=True, eq=False)
class FallConeSeries:
    """Drops on one soil: water content and sand in percent, and penetration in mm, as the test defines it.

    `cone` is "80g", the 30° cone whose liquid limit is at 20 mm, or "60g", the 60° one with it at 10 mm.

    >>> import mudline
    >>> series = mudline.FallConeSeries("clay", [55, 65], [8, 12], cone="60g")
    >>> round(mudline.fit_fall_cone(series).series[0].liquid_limit)
    60
    """

    name: str
    water_content: Array
    penetration_mm: Array
    sand: float | None = None
    warnings: tuple[Notice, ...] = ()
    cone: str = "80g"
    columns: ColumnsRead | None = None

    def __post_init__(self) -> None:
        freeze_arrays(self, ("water_content", "penetration_mm"))
        if len(self.water_content) < 2:
            raise InputError("has fewer than two drops. A series needs at least two.", code="missing")
        if self.water_content.min() <= 0 or self.penetration_mm.min() <= 0:
            problem = "has a water content or a penetration that is not above zero. Correct it."
            raise InputError(problem, code="out-of-range")
        if not 1 <= self.penetration_mm.max() <= 100:
            problem = (
                f"reaches {self.penetration_mm.max():g} mm, where a cone sinks 1 to 100 mm. Check the unit."
            )
            raise InputError(problem, "penetration", code="out-of-range")
        if self.sand is not None and not 0 <= self.sand < 100:
            raise InputError(
                f"{self.sand:g} % is not from 0 to under 100. Correct it.", "sand", code="out-of-range"
            )
        if self.cone not in CONES:
            raise InputError(
                f'"{self.cone}" is not a cone. {suggest(self.cone, CONES)}', "cone", code="unknown-name"
            )


def read_fall_cone(source: TableSource, options: ReadOptions | None = None) -> LabFile[FallConeSeries]:
    """One series for each name, cone and sand content in a table, a workbook or a data frame.

    >>> import mudline
    >>> [series.sand for series in mudline.read_fall_cone("examples/data/fall-cone.csv").tests]
    [0.0, 20.0, 40.0, 60.0]
    """
    return read_tables(source, _LAYOUT, options, _builders)


def _builders(table: Table) -> Builders[FallConeSeries]:
    # Sand is read over the whole table, where a fraction can be told from a percentage.
    stated = (
        table.numbers(SAND)
        if table.has(SAND) and SAND.name not in table.options.values
        else table.carried(SAND)
    )
    sand = dict(zip((row.line for row in table.rows), stated.tolist(), strict=True))
    builders: Builders[FallConeSeries] = []
    for named in things_in(table, WATER, _is_several):
        shares = filled_down(np.array([sand[row.line] for row in named.rows])).tolist()
        kinds = list(zip(map(str, shares), _cone_cells(named), strict=True))
        parts = named.split(kinds)
        for (share, cone), part in zip(dict.fromkeys(kinds), parts, strict=True):
            name = f"{part.name}, {float(share):g} % sand" if len(set(map(str, shares))) > 1 else part.name
            builders.append(
                (name, partial(_series, part, table, None if share == "nan" else float(share), cone))
            )
    return builders


def _cone_cells(table: Table) -> list[str]:
    return (
        list(map(text_of, table.carried_down(CONE).cells(CONE)))
        if table.has(CONE)
        else [""] * len(table.rows)
    )


def _is_several(table: Table) -> bool:
    """Whether the drops go from dry to wet more than once, or lie well off one line."""
    try:
        water, penetration = _drops(table)
    except InputError:
        return False
    if len(np.unique(water)) < 4 or not np.ptp(penetration):
        return False
    starts_again = np.diff(penetration) * np.sign(np.median(np.diff(penetration))) < -0.6 * np.ptp(
        penetration
    )
    return bool(starts_again.any() or _misfit(water, penetration) > 0.12)


def _misfit(water: Array, penetration: Array) -> float:
    """The drops' rms distance from one line, over their range."""
    slope, intercept = straight_line(water, penetration)
    return float(np.std(penetration - intercept - slope * water) / np.ptp(penetration))


def _series(table: Table, whole: Table, sand: float | None, cone_cell: str, name: str) -> FallConeSeries:
    water, penetration = _drops(table)
    found = FallConeSeries(name, water, penetration, sand, cone=_stated_cone(table, cone_cell) or "80g")
    if not _stated_cone(table, cone_cell) and penetration.min() < 11 and _deepest(whole) <= 16:
        problem = Text(
            f"runs from {penetration.min():g} to {penetration.max():g} mm, as with the 60 g, 60° cone, and "
            "no cone ",
            "is stated. State it above the table, or with ",
            Option("values", "60g", "cone"),
            " or 80g.",
        )
        raise table.error("ambiguous", problem, PENETRATION)
    if len(water) > 5 and _is_several(table.quiet()) and _misfit(water, penetration) > 0.05:
        doubt = "The drops lie on more than one line. If they are of two soils, add a column that names each."
        found = replace(found, warnings=(Notice("ambiguous", doubt, level=Level.SERIOUS),))
    return replace(found, columns=table.record())


def _deepest(table: Table) -> float:
    try:
        return float(_drops(table.quiet())[1].max(initial=0))
    except InputError:
        return 0.0


def _drops(table: Table) -> tuple[Array, Array]:
    table = _with_water_carried(table).complete(WATER, PENETRATION)
    water, penetration = table.numbers(WATER), np.round(table.mean(PENETRATION) * 1000, 9)
    if not table.unit(WATER) and 0 < water.max() < 5:
        choices = Option("units", "fraction", WATER.name), " or ", Option("units", "%", WATER.name)
        raise table.error("ambiguous", Text("looks like a fraction. State ", *choices, "."), WATER)
    real = (water > 0) & (penetration > 0)
    if not real.all():
        place = table.lines(row for row, good in zip(table.rows, real, strict=True) if not good)
        table.warn(
            "row-left-out", f"The water content or penetration is not above zero on {place}: left out."
        )
    return water[real], penetration[real]


def _with_water_carried(table: Table) -> Table:
    """A water content written once for two or three drops goes with each."""
    cells = table.cells(WATER)
    return table if 2 * cells.count("") < len(cells) or is_missing(cells[0]) else table.carried_down(WATER)


def _stated_cone(table: Table, cell: str) -> str | None:
    """From the user, the cone's own column, a header, or a title such as "Cone: 60 g / 60°"."""
    given = str(table.options.values.get(CONE.name, ""))
    own = [f"{text} g" if text.isdigit() else text for text in (given, cell) if text]
    titles = [
        title
        for title in (table.header(PENETRATION), *table.origin.titles[::-1], table.origin.sheet)
        if terms_of(title) & {"cone", "penetration"} or (_MASS.search(title) and _ANGLE.search(title))
    ]
    stated = [text for text in (*own, *titles) if _MASS.search(text) or _ANGLE.search(text) or text == given]
    for text in stated[:1] if own else stated:
        masses = {float("".join(groups)) for groups in _MASS.findall(text)}
        angles = set(map(float, _ANGLE.findall(text)))
        fitting = [name for name, cone in CONES.items() if masses <= {cone.mass} and angles <= {cone.angle}]
        if len(fitting) == 1:
            if cell and text in own and not given:
                table.take(CONE)
            else:
                table.taken[Taken(CONE.name, text)] = None
            return fitting[0]
    if stated:
        problem = f'"{stated[0]}" is not one of the two cones that are read: 80 g and 30°, or 60 g and 60°.'
        raise table.error("unsupported", problem)
    return None
