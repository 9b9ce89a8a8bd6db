"""Fall-cone series: penetration against water content."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.units import LENGTH
from mudline.lab.columns import Layout
from mudline.lab.find_tables import find_tables
from mudline.lab.headers import SHARE, Quantity
from mudline.lab.source import LabFile, ReadOptions, Source, freeze_arrays, gather, load
from mudline.lab.table import Table, filled_down, list_lines

WATER = Quantity("water_content", "moisture content, moisture, water, w, ω, wc, mc", SHARE, "%")
PENETRATION = Quantity(
    "penetration",
    "cone penetration, penetration depth, depth of penetration, cone penetration depth, cone depth, pen, "
    "indentation; h, d; depth",
    LENGTH,
    "mm",
    small=True,
)
SAND = Quantity(
    "sand", "sand content, sand fraction, sand percentage, percent sand; psi, sc", SHARE, "%", True
)
SERIES = Quantity("series", "series name, name; sample, specimen, soil, mix, mixture, material, test, id")
_LAYOUT = Layout(((WATER,), (PENETRATION,)), (SAND, SERIES))


@dataclass(frozen=True, eq=False)
class FallConeSeries:
    """Drops on one soil: water content and sand in percent, and penetration in mm, as the test defines it."""

    name: str
    water_content: Array
    penetration_mm: Array
    sand: float | None = None
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self, ("water_content", "penetration_mm"))
        if len(self.water_content) < 2:
            raise InputError("has fewer than two drops. A series needs at least two.")
        if self.water_content.min() <= 0 or self.penetration_mm.min() <= 0:
            raise InputError("has a water content or a penetration that is not above zero. Correct it.")
        if not 1 <= self.penetration_mm.max() <= 100:
            raise InputError(
                f"reaches {self.penetration_mm.max():g} mm, where a cone sinks 1 to 100 mm. Check the unit.",
                "penetration",
            )
        if self.sand is not None and not 0 <= self.sand < 100:
            raise InputError(f"{self.sand:g} % is not from 0 to under 100. Correct it.", "sand")


def read_fall_cone(source: Source, options: ReadOptions | None = None) -> LabFile[FallConeSeries]:
    """One series for each name and sand content in a table."""
    file, options = load(source), options or ReadOptions()
    warnings: list[str] = []
    builders = []
    try:
        for table in find_tables(file, _LAYOUT, options, warnings):
            # Sand is read over the whole table, where a fraction can be told from a percentage.
            stated = table.numbers(SAND) if table.has(SAND) else table.carried(SAND)
            sand = dict(zip((row.line for row in table.rows), stated, strict=True))
            for named in table.named(SERIES):
                lines = [row.line for row in named.rows]
                sand |= zip(lines, filled_down(np.array([sand[line] for line in lines])), strict=True)
                parts = named.split(str(sand[row.line]) for row in named.rows)
                for part in parts:
                    share = float(sand[part.rows[0].line])
                    name = f"{part.name}, {share:g} % sand" if len(parts) > 1 else part.name
                    builders.append((name, partial(_series, part, None if np.isnan(share) else share)))
    except InputError as error:
        raise error.in_file(file.name) from None
    return gather(file.name, builders, warnings, options.select)


def _series(table: Table, sand: float | None, name: str) -> FallConeSeries:
    table = table.complete(WATER, PENETRATION)
    water, penetration = table.numbers(WATER), np.round(table.numbers(PENETRATION) * 1000, 9)
    if not table.unit(WATER) and 0 < water.max() < 5:
        problem = "looks like a fraction. State --unit water_content=fraction or --unit water_content=%."
        raise table.error(problem, WATER)
    real = (water > 0) & (penetration > 0)
    if lines := [row.line for row, good in zip(table.rows, real, strict=True) if not good]:
        table.warn(f"The water content or penetration is not above zero on {list_lines(lines)}: left out.")
    return FallConeSeries(name, water[real], penetration[real], sand)
