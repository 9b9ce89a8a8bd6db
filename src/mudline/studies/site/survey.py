"""A site's boundary and boreholes, read and brought onto one grid."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.files import read_bytes
from mudline.common.schema import as_date
from mudline.common.units import TIME
from mudline.lab.grids import LARGEST_TABLE, Row
from mudline.lab.numerals import numeral
from mudline.lab.source import Source, Upload
from mudline.project.project import Project
from mudline.studies.engine import refuse_too_many
from mudline.studies.site.coordinates import Frame, Positions, epsg, name_of
from mudline.studies.site.grid import signed_area
from mudline.studies.site.headings import Heading, heading, is_label
from mudline.studies.site.sheets import GeoJson, Sheet, is_geojson, sheet_of, table_sheet
from mudline.studies.variants import one_column

MOST_CORNERS = 50_000
MOST_POINTS = 100_000


@dataclass(frozen=True, eq=False)
class Survey:
    """In metres, on the grid whose EPSG code is `crs`; 0 is a grid of the site's own."""

    rings: tuple[Array, ...]
    """Outlines anticlockwise, and holes clockwise."""
    points: Array
    values: dict[str, Array]
    """By dotted path, what was found at each point; NaN where it was not."""
    crs: int
    warnings: tuple[str, ...]


def read_survey(
    project: Project, boundary: Source | None, points: Source | None, decimal: str | None
) -> Survey:
    site = project.site
    try:
        stated = epsg(site.crs) if site and site.crs else None
    except InputError as error:
        raise error.under("site").in_file(project.source) from None
    outline, found = _given(project, "boundary", boundary), _given(project, "points", points)
    if outline is None:
        problem = "is missing. Under [site], add the pond's corners as [[x, y], ...], or a file's name."
        raise InputError(problem, "site.boundary", project.source)
    warnings: list[str] = []
    with _within(outline, "site.boundary", project) as name:
        polygons, crs = _polygons(outline, decimal, warnings)
    rings = [ring for polygon in polygons for ring in polygon]
    corners = Positions(np.concatenate(rings), crs, name, is_geojson(outline))
    frame = Frame.of(corners, stated)
    metres = np.split(frame.metres(corners, stated), np.cumsum([len(ring) for ring in rings])[:-1])
    is_outline = [index == 0 for polygon in polygons for index in range(len(polygon))]
    turned = [
        r if (signed_area(r) > 0) == outer else r[::-1] for r, outer in zip(metres, is_outline, strict=True)
    ]
    if frame.unstated != frame.crs and frame.unstated:
        warnings.append(
            f"{name} is read in {name_of(frame.unstated)}, and mapped in UTM, {name_of(frame.crs)}."
        )
    if corners.is_geojson and corners.crs is None and stated is None and not frame.crs:
        warnings.append(
            f"{name} names no grid and cannot be in degrees, so it is read in metres. Set site.crs."
        )
    xy, values = np.empty((0, 2)), dict[str, Array]()
    if found is not None:
        with _within(found, "site.points", project) as name:
            given, crs, values = _points(one_column(project), found, decimal, warnings)
        xy = frame.metres(Positions(given, crs, name, is_geojson(found)), stated)
        _refuse_far(xy, np.concatenate(metres), name)
    else:
        warnings.append("The site has no points, so every column starts as the project's own.")
    return Survey(tuple(turned), xy, values, frame.crs, tuple(warnings))


def _given(project: Project, key: str, source: Source | None) -> Upload | Sequence[Any] | None:
    """Only a project that was itself loaded from a file may name others."""
    if source is None:
        own = getattr(project.site, key, None)
        if not isinstance(own, str):
            return own or None
        if project.source is None:
            problem = f'names the file "{own}", but the project has no folder. Supply that file too.'
            raise InputError(problem, f"site.{key}")
        source = project.beside(own)
    return source if isinstance(source, Upload) else Upload(str(source), read_bytes(source, LARGEST_TABLE))


@contextmanager
def _within(given: Upload | Sequence[Any], key: str, project: Project) -> Iterator[str]:
    try:
        yield given.name if isinstance(given, Upload) else key
    except InputError as error:
        is_file = isinstance(given, Upload)
        raise error.in_file(given.name) if is_file else error.under(key).in_file(project.source) from None  # type: ignore[union-attr]


def _polygons(
    given: Upload | Sequence[Any], decimal: str | None, warnings: list[str]
) -> tuple[list[list[Array]], int | None]:
    if not isinstance(given, Upload):
        polygons, crs = [[np.array(given)]], None
    elif shapes := GeoJson.of(given):
        polygons, crs = shapes.polygons(), shapes.crs
    else:
        sheet = table_sheet(given, decimal)
        xy, crs, _ = sheet.read({})
        polygons = [[xy]]
        warnings += [f"{given.name}: {warning}" for warning in sheet.warnings]
    counts = [len(ring) for polygon in polygons for ring in polygon]
    if min(counts, default=0) < 3:
        raise InputError(f"has {min(counts, default=0)} corners. Give at least 3, in order round the pond.")
    refuse_too_many(sum(counts), MOST_CORNERS, "corners", "Simplify the boundary.")
    return polygons, crs


def _points(
    project: Project, given: Upload | Sequence[Any], decimal: str | None, warnings: list[str]
) -> tuple[Array, int | None, dict[str, Array]]:
    if isinstance(given, Upload):
        shapes = GeoJson.of(given)
        sheet = shapes.points() if shapes else table_sheet(given, decimal)
    else:
        sheet = sheet_of(given)
    refuse_too_many(len(sheet.rows), MOST_POINTS, "points", "Thin them.")
    headings = _headings(project, sheet)
    for position, one in headings.items():
        if one.variable.dimension is TIME:
            _count_days(sheet.rows, position, one)
    xy, crs, columns = sheet.read({n: (one.variable.dimension, one.unit) for n, one in headings.items()})
    values = {}
    for position, column in columns.items():
        if np.isnan(column).all():
            sheet.warnings.append(f'"{sheet.header[position]}" has no values, so the project\'s own is used.')
        else:
            _check(sheet, position, headings[position], xy, column)
            values[headings[position].path] = column
    name = given.name if isinstance(given, Upload) else "site.points"
    warnings += [f"{name}: {warning}" for warning in sheet.warnings]
    return xy, crs, values


def _headings(project: Project, sheet: Sheet) -> dict[int, Heading]:
    positions = {column.position for column in sheet.position_columns().values()}
    headings: dict[int, Heading] = {}
    unused = []
    for position, header in enumerate(sheet.header):
        if position in positions or is_label(header):
            continue
        if (found := heading(project, header)) is None:
            unused += [f'"{header}"'] * any(numeral(row.at(position)) is not None for row in sheet.rows)
        elif any(one.path == found.path for one in headings.values()):
            raise InputError(f"gives {found.path}, as another column does. Keep one.", header)
        else:
            headings[position] = found
    cure = 'Head a column "bed level", "layer 1 thickness", "sand content" or with a dotted path.'
    if not headings:
        raise InputError(
            f"gives none of the project's numbers{' in ' * bool(unused)}{', '.join(unused)}. {cure}"
        )
    if unused:
        sheet.warnings.append(f"Not used: {', '.join(unused)}. {cure}")
    return headings


def _count_days(rows: list[Row], position: int, one: Heading) -> None:
    for row in rows:
        if as_date(row.at(position)):
            row.cells[position] = f"{one.variable.parse(row.at(position)):.9e} days"


def may_be_absent(path: str) -> bool:
    """Whether 0 is allowed at a path although a project refuses it: a stratum may thin out to nothing."""
    return path.startswith(("layers.", "fills.")) and path.endswith((".thickness", ".dry_mass"))


def _check(sheet: Sheet, position: int, one: Heading, xy: Array, values: Array) -> None:
    variable, header, seen = one.variable, sheet.header[position], dict[tuple[float, float], float]()
    for row, (x, y), value in zip(sheet.rows, xy.tolist(), values.tolist(), strict=True):
        at_low = value == variable.low and variable.excludes_low and not may_be_absent(one.path)
        if value < variable.low or value > variable.high or at_low:
            cure = f"Keep {one.path} between {variable.low:g} and {variable.high:g}, or leave the cell blank."
            raise InputError(
                f"{value:g} at ({x:.10g}, {y:.10g}) is out of range. {cure}", header, line=row.line
            )
        if value == value and seen.setdefault((x, y), value) != value:
            problem = f"is both {seen[x, y]:g} and {value:g} at ({x:.10g}, {y:.10g}). Keep one."
            raise InputError(problem, header, line=row.line)
    if variable.unit == "%" and 0 < np.nanmax(values) <= 1:
        sheet.warnings.append(f'"{header}" is read in percent. If it holds fractions, multiply them by 100.')


def _refuse_far(points: Array, corners: Array, name: str) -> None:
    low, high = corners.min(axis=0), corners.max(axis=0)
    gaps = np.hypot(*(points - points.clip(low, high)).T)
    if gaps.min() > np.hypot(*(high - low)):
        raise InputError(
            f"has no point within {gaps.min():,.0f} m of the boundary. Check that both are in one grid, and "
            "that x is the easting or longitude.",
            name,
        )
