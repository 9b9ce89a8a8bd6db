"""A site's boundary and boreholes, read and brought onto one grid."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.files import read_bytes
from mudline.common.geometry import signed_area
from mudline.common.messages import Level, Notice
from mudline.lab.ags import is_ags
from mudline.project.project import Project
from mudline.studies.engine import refuse_too_many
from mudline.studies.site.coordinates import Frame, Located, Positions
from mudline.studies.site.geojson import GeoJson, is_geojson
from mudline.studies.site.points import names_of, read_points
from mudline.studies.site.projection import LOCAL, GridUnit, epsg
from mudline.studies.site.sheets import sheet_of, table_sheet
from mudline.studies.variants import one_column
from mudline.tables.cells import LARGEST_TABLE
from mudline.tables.source import LARGEST_FILE, TableSource, Upload

MOST_CORNERS = 50_000

_Given: TypeAlias = Upload | Sequence[Any]
"""A file, or a list in the project itself."""


@dataclass(frozen=True, eq=False)
class Survey:
    """In the `unit` of the grid whose EPSG code is `crs`; 0 is a grid of the site's own."""

    rings: tuple[Array, ...]
    """Outlines anticlockwise, and holes clockwise."""
    points: Array
    values: dict[str, Array]
    """By dotted path, what was found at each point; NaN where it was not."""
    crs: int
    unit: GridUnit
    warnings: tuple[Notice, ...]
    names: tuple[str, ...] = ()
    """Of the points, if they have any."""


def read_survey(
    project: Project, boundary: TableSource | None, points: TableSource | None, decimal: str | None
) -> Survey:
    stated, warnings = _stated_crs(project), list[Notice]()
    outline, found = _given(project, "boundary", boundary), _given(project, "points", points)
    if outline is None:
        problem = "is missing. Under [site], add the pond's corners as [[x, y], ...], or a file's name."
        raise InputError(problem, "site.boundary", project.source, code="missing")
    polygons, corners = _boundary(project, outline, decimal, warnings)
    places, values, names = None, dict[str, Array](), tuple[str, ...]()
    if found is not None:
        places, values, names = _points(project, found, decimal, corners.in_degrees, warnings)
    frame = Frame.of(corners, stated, places)
    edge = frame.on_grid(frame.boundary)
    warnings += [*frame.assumed(frame.boundary), *frame.warnings, *_about_units(frame, corners)]
    if places is None:
        xy = np.empty((0, 2))
        text = "The site has no points, so every column starts as the project's own."
        warnings.append(Notice("assumed", text, level=Level.NOTE))
    else:
        located = frame.locate(places)
        xy = frame.on_grid(located)
        warnings += [*_far_points(located, xy, edge, frame.unit), *frame.assumed(located)]
    return Survey(_rings(polygons, edge), xy, values, frame.crs, frame.unit, tuple(warnings), names)


def _stated_crs(project: Project) -> int | None:
    try:
        return epsg(project.site.crs) if project.site and project.site.crs else None
    except InputError as error:
        raise error.under("site").in_file(project.source) from None


def _given(project: Project, key: str, source: TableSource | None) -> _Given | None:
    """Only a project that was itself loaded from a file may name others."""
    if source is None:
        own = getattr(project.site, key, None)
        if not isinstance(own, str):
            return own or None
        if project.source is None:
            problem = f'names the file "{own}", but the project has no folder. Supply that file too.'
            raise InputError(problem, f"site.{key}", code="missing")
        source = project.beside(own)
    if not isinstance(source, str | os.PathLike | Upload):
        return Upload(f"{key}.csv", source.to_csv(index=any(source.index.names)).encode())
    if isinstance(source, Upload):
        return source
    largest = LARGEST_FILE if str(source).lower().endswith(".ags") else LARGEST_TABLE
    return Upload(str(source), read_bytes(source, largest))


@contextmanager
def _within(given: _Given, key: str, project: Project) -> Iterator[str]:
    """Gives the name that messages use for it, and places errors there."""
    try:
        yield given.name if isinstance(given, Upload) else key
    except InputError as error:
        if isinstance(given, Upload):
            raise error.in_file(given.name) from None
        raise error.under(key).in_file(project.source) from None


def _boundary(
    project: Project, given: _Given, decimal: str | None, warnings: list[Notice]
) -> tuple[list[list[Array]], Positions]:
    """Each polygon's outline and holes, and all their corners in that order."""
    with _within(given, "site.boundary", project) as name:
        unit = None
        if not isinstance(given, Upload):
            polygons, crs = [[np.array(given)]], None
        elif shapes := GeoJson.of(given):
            polygons, crs = shapes.polygons(), shapes.crs
        else:
            sheet = table_sheet(given)
            xy, crs, _ = sheet.read({}, decimal)
            polygons, unit = [[xy]], sheet.position_unit
            warnings += [f"{name}: " + warning for warning in sheet.warnings]
        rings = [ring for polygon in polygons for ring in polygon]
        if (fewest := min(map(len, rings))) < 3:
            problem = f"has {fewest} corners. Give at least 3, in order round the pond."
            raise InputError(problem, code="missing")
        refuse_too_many(sum(map(len, rings)), MOST_CORNERS, "corners", "Simplify the boundary.")
    return polygons, Positions(np.concatenate(rings), crs, name, is_geojson(given), unit)


def _points(
    project: Project, given: _Given, decimal: str | None, in_degrees: bool, warnings: list[Notice]
) -> tuple[Positions, dict[str, Array], tuple[str, ...]]:
    with _within(given, "site.points", project) as name:
        if not isinstance(given, Upload):
            sheet, decimal = sheet_of(given), "point"
        elif shapes := GeoJson.of(given):  # its geometry counts, whatever its properties say
            sheet, in_degrees = sheet_of(shapes.points(), shapes.crs), False
        elif is_ags(given.content):
            from mudline.studies.site.boreholes import borehole_sheet

            sheet, decimal = borehole_sheet(project, given), "point"
        else:
            sheet = table_sheet(given)
        xy, crs, values = read_points(one_column(project), sheet, decimal, in_degrees)
    warnings += [f"{name}: " + warning for warning in sheet.warnings]
    return Positions(xy, crs, name, is_geojson(given), sheet.position_unit), values, names_of(sheet)


def _rings(polygons: list[list[Array]], corners: Array) -> tuple[Array, ...]:
    """`corners`, cut into rings as `polygons` are, and each turned the right way."""
    rings = []
    for polygon in polygons:
        for index, given in enumerate(polygon):
            ring, corners = corners[: len(given)], corners[len(given) :]
            rings.append(ring if (signed_area(ring) > 0) == (index == 0) else ring[::-1])
    return tuple(rings)


def _about_units(frame: Frame, corners: Positions) -> Iterator[Notice]:
    if corners.is_geojson and corners.crs is None and frame.stated is None and frame.crs == LOCAL:
        text = f"{corners.place} names no grid and is not in degrees, so it is read in metres. Set site.crs."
        yield Notice("assumed", text)
    if frame.unit.metres != 1:
        text = (
            f"The unit of x and y is the {frame.unit.name}, as in EPSG:{frame.crs}. Levels, thicknesses and "
            "site.cell are still read in metres, unless they state a unit."
        )
        yield Notice("unit", text, level=Level.NOTE)


def _far_points(given: Located, points: Array, corners: Array, unit: GridUnit) -> Iterator[Notice]:
    """Far is further from the pond than it is across. A site with only such points is refused."""
    low, high = corners.min(axis=0), corners.max(axis=0)
    gaps = np.hypot(*(points - points.clip(low, high)).T) * unit.on_ground
    far = gaps > np.hypot(*(high - low)) * unit.on_ground
    if far.all():
        raise InputError(
            f"has no point within {gaps.min():,.0f} m of the boundary. Check that site.crs names its grid, "
            "and that x is the easting or longitude.",
            given.place,
            code="out-of-range",
        )
    if far.any():
        x, y = given.xy[gaps.argmax()]
        text = (
            f"{given.place}: the point at ({x:.10g}, {y:.10g}) is {gaps.max():,.0f} m from the pond, and is "
            "interpolated with the rest. Check its position."
        )
        yield Notice("far-point", text, level=Level.SERIOUS)
