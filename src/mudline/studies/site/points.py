"""What was found at a site's points, by dotted path."""

from dataclasses import replace

import numpy as np

from mudline.common.arrays import Array
from mudline.common.dates import as_date
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice
from mudline.common.units import NUMBER, PERCENT, TIME
from mudline.project.along import may_thin_out
from mudline.project.project import Project
from mudline.studies.engine import refuse_too_many
from mudline.studies.site.headings import POSITIONS, Heading, heading, is_label
from mudline.studies.site.sheets import Sheet
from mudline.tables.cells import Row
from mudline.tables.columns import Column
from mudline.tables.numerals import numeral
from mudline.tables.quantity import Meaning, Quantity
from mudline.tables.unit_text import SHARE

MOST_POINTS = 100_000
_NOT_NAMES = ("notes", "remarks", "fid", *POSITIONS)
_NO_DATA = (-999, -9999)


def read_points(
    project: Project, sheet: Sheet, decimal: str | None, in_degrees: bool
) -> tuple[Array, int | None, dict[str, Array]]:
    """x and y, their grid if stated, and each path's values, with NaN where a point has none."""
    refuse_too_many(len(sheet.rows), MOST_POINTS, "points", "Thin them.")
    headings = _headings(project, sheet)
    for position, one in headings.items():
        if one.variable.dimension is TIME:
            _count_days(sheet.rows, position, one)
    wanted = {_quantity(one): Column(n, sheet.header[n], Meaning(one.unit)) for n, one in headings.items()}
    xy, crs, columns = sheet.read(wanted, decimal, in_degrees)
    values = {}
    for position, column in columns.items():
        if np.isnan(column).all():
            sheet.warnings.append(
                Notice(
                    "not-used",
                    f'"{sheet.header[position]}" has no values, so the project\'s own is used.',
                )
            )
        else:
            column = _as_level(sheet, position, column) if headings[position].is_depth else column
            _check(sheet, position, headings[position], xy, column)
            values[headings[position].path] = column
    return xy, crs, values


def names_of(sheet: Sheet) -> tuple[str, ...]:
    """From the column of labels that best tells the points apart. There are none if no column names them."""
    positions = {column.position for pair in sheet.positions() for column in pair.values()}
    columns = (
        tuple(f"{cell:.10g}" if isinstance(cell := row.at(at), float) else str(cell) for row in sheet.rows)
        for at, header in enumerate(sheet.header)
        if at not in positions and header and is_label(header) and header.casefold() not in _NOT_NAMES
    )
    return max(columns, key=lambda names: (len(set(names)), not "".join(names).isdecimal()), default=())


def _as_level(sheet: Sheet, position: int, depths: Array) -> Array:
    header = sheet.header[position]
    if np.nanmax(depths) < 0:
        problem = "is below its datum and negative throughout, so it may be a depth or a level. Give a level."
        raise InputError(problem, header, code="ambiguous")
    sheet.warnings.append(
        Notice("sign", f'"{header}" is a depth, so its sign is reversed.', level=Level.NOTE)
    )
    return 0.0 - depths


def _headings(project: Project, sheet: Sheet) -> dict[int, Heading]:
    positions = {column.position for pair in sheet.positions() for column in pair.values()}
    headings: dict[int, Heading] = {}
    unused = []
    for position, header in enumerate(sheet.header):
        if position in positions or is_label(header):
            continue
        if (found := heading(project, header)) is None:
            if any(numeral(row.at(position)) is not None for row in sheet.rows):
                unused.append(f'"{header}"')
        elif any(one.path == found.path for one in headings.values()):
            raise InputError(
                f"gives {found.path}, as another column does. Keep one.", header, code="conflict"
            )
        else:
            headings[position] = found
    cure = 'Head a column "bed level", "layer 1 thickness", "sand content" or with a dotted path.'
    if not headings:
        where = f" in {', '.join(unused)}" if unused else ""
        raise InputError(f"gives none of the project's numbers{where}. {cure}", code="missing")
    if unused:
        sheet.warnings.append(Notice("not-used", f"Not used: {', '.join(unused)}. {cure}"))
    return headings


def _quantity(one: Heading) -> Quantity:
    """Where a thousand is out of range, 1,250 can only be a decimal."""
    dimension = one.variable.dimension
    quantity = Quantity(one.path, SHARE if dimension is PERCENT else dimension, "")
    thousand = 1000 * (quantity.factor(one.unit) or 1)
    return replace(quantity, small=dimension is NUMBER or thousand >= one.variable.high)


def _count_days(rows: list[Row], position: int, one: Heading) -> None:
    for row in rows:
        if as_date(row.at(position)):
            row.cells[position] = f"{one.variable.parse(row.at(position)):.9e} days"


def _check(sheet: Sheet, position: int, one: Heading, xy: Array, values: Array) -> None:
    variable, header, seen = one.variable, sheet.header[position], dict[tuple[float, float], float]()
    for row, (x, y), value in zip(sheet.rows, xy.tolist(), values.tolist(), strict=True):
        at_low = value == variable.low and variable.excludes_low and not may_thin_out(one.path)
        if value < variable.low or value > variable.high or at_low:
            cure = f"Keep {one.path} between {variable.low:g} and {variable.high:g}, or leave the cell blank."
            raise InputError(
                f"{value:g} at ({x:.10g}, {y:.10g}) is out of range. {cure}",
                header,
                line=row.line,
                code="out-of-range",
            )
        if np.ceil(-value if one.is_depth else value) in _NO_DATA:
            problem = f"{value:g} at ({x:.10g}, {y:.10g}) is a code for no data. Leave the cell blank."
            raise InputError(problem, header, line=row.line, code="out-of-range")
        if value == value and seen.setdefault((x, y), value) != value:
            problem = f"is both {seen[x, y]:g} and {value:g} at ({x:.10g}, {y:.10g}). Keep one."
            raise InputError(problem, header, line=row.line, code="conflict")
    if variable.unit == "%" and 0 < np.nanmax(values) <= 1:
        sheet.warnings.append(
            Notice("unit", f'"{header}" is read in percent. If it holds fractions, multiply them by 100.')
        )
