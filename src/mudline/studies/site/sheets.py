"""Tables of places, from CSV, a workbook, GeoJSON or the project itself, all as one kind of sheet."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.files import decode
from mudline.common.units import LENGTH, NUMBER, Dimension
from mudline.lab.find_tables import SUMMARY_ROW
from mudline.lab.grids import LARGEST_TABLE, Cell, Grid, Row, layouts, text_of
from mudline.lab.headers import Quantity, is_unit, match
from mudline.lab.numerals import is_missing, numeral
from mudline.lab.source import ReadOptions, Upload, refuse_larger
from mudline.lab.table import Column, Table, list_lines
from mudline.studies.site.coordinates import DEGREES, epsg

_EAST = Quantity("x", "easting,east,x coordinate,x coord,point x,xcoord,loca nate;e", LENGTH)
_NORTH = Quantity("y", "northing,north,y coordinate,y coord,point y,ycoord,loca natn;n", LENGTH)
_LONGITUDE = Quantity("longitude", "lon,long,lng", NUMBER, small=True)
_LATITUDE = Quantity("latitude", "lat", NUMBER, small=True)
_MOST_TITLE_ROWS = 100


@dataclass
class Sheet:
    """A header, with a row of cells for each place."""

    header: list[str]
    rows: list[Row]
    separator: str = ","
    decimal: str | None = "point"
    crs: int | None = None
    warnings: list[str] = field(default_factory=list)

    def position_columns(self) -> dict[Quantity, Column]:
        """Metres are preferred to degrees. Empty if the header has neither pair."""
        for pair in ((_EAST, _NORTH), (_LONGITUDE, _LATITUDE)):
            found = {}
            for quantity in pair:
                ranked = [
                    (m.rank, n, m.unit) for n, text in enumerate(self.header) if (m := match(text, quantity))
                ]
                if ranked:
                    _, position, unit = min(ranked)
                    found[quantity] = Column(position, self.header[position], unit or "m")
            if len(found) == 2:
                return found
        return {}

    def read(self, wanted: Mapping[int, tuple[Dimension, str]]) -> tuple[Array, int | None, dict[int, Array]]:
        """x and y, their grid if stated, and the wanted columns, given each one's dimension and unit."""
        positions = self.position_columns()
        if not positions:
            raise InputError("has no position. Give each place an x and a y.")
        others = {
            n: Quantity(self.header[n], "", dimension, small=True) for n, (dimension, _) in wanted.items()
        }
        columns = positions | {each: Column(n, self.header[n], wanted[n][1]) for n, each in others.items()}
        options = ReadOptions(decimal=self.decimal)
        table = Table("", "", self.separator, columns, {}, self.rows, options, self.warnings)
        try:
            xy = np.column_stack([table.numbers(quantity) for quantity in positions])
            values = {n: table.numbers(quantity) for n, quantity in others.items()}
        except InputError as error:  # a site has no --unit option
            problem = re.sub(r", in the file or with --unit .*", ".", error.problem)
            raise InputError(problem, error.key, line=error.line) from None
        if any(each.dimension is LENGTH and each.factor(one.unit) != 1 for each, one in positions.items()):
            self.warnings.append(
                "x and y are turned into metres, so the maps will not fit a grid in other units."
            )
        if (lost := np.flatnonzero(~(np.abs(xy) < 1e9).all(axis=1))).size:
            raise InputError("has no position. Give both x and y.", line=self.rows[lost[0]].line)
        return xy, DEGREES if _LONGITUDE in positions else self.crs, values


def sheet_of(records: Sequence[Mapping[str, Any]], crs: int | None = None) -> Sheet:
    header = list(dict.fromkeys(key for record in records for key in record))
    rows = [Row(0, [_cell(record.get(key)) for key in header]) for record in records]
    return Sheet(header, rows, crs=crs)


def _cell(value: Any) -> Cell:
    is_number = isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300
    return float(value) if is_number else "" if value is None else str(value).strip()


def table_sheet(file: Upload, decimal: str | None) -> Sheet:
    """The first table with a position in its header, under any title and over any row of units."""
    for grids in layouts(file.content):
        for grid in grids:
            for index, row in enumerate(grid.rows[:_MOST_TITLE_ROWS]):
                sheet = Sheet(list(map(text_of, row.cells)), grid.rows[index + 1 :], grid.separator, decimal)
                if sheet.position_columns():
                    return _trimmed(sheet, grid)
    raise InputError("has no header with x and y, easting and northing, or longitude and latitude. Add one.")


def _trimmed(sheet: Sheet, grid: Grid) -> Sheet:
    places = [column.position for column in sheet.position_columns().values()]
    if sheet.rows and all(is_unit(text_of(sheet.rows[0].at(n))) for n in places):
        units = sheet.rows.pop(0)
        for n, name in enumerate(sheet.header):
            unit = text_of(units.at(n)).strip("()[] ")
            if not is_missing(unit) and not name.endswith((")", "]")):
                sheet.header[n] = f"{name} ({unit})"
    notes = {row.line for row in sheet.rows if _is_note(row, places)}
    if notes:
        sheet.warnings.append(f"No place was found on {list_lines(sorted(notes))}: left out.")
    sheet.rows = [row for row in sheet.rows if row.line not in notes]
    if not sheet.rows:
        raise InputError("has a header but no places under it. Export it again.")
    for row in sheet.rows:
        is_ragged = len(grid.separator) > 1 and len(row.cells) != len(sheet.header)
        if is_ragged or any(map(numeral, row.cells[len(sheet.header) :])):
            cure = "Put quotes round numbers with commas, and leave no gaps between spaces."
            raise InputError(
                f"has {len(row.cells)} cells under {len(sheet.header)} headers. {cure}", line=row.line
            )
    return sheet


def _is_note(row: Row, places: list[int]) -> bool:
    has_position = any(re.search(r"\d", text_of(row.at(n))) for n in places)
    return not has_position or bool(SUMMARY_ROW.fullmatch(text_of(row.at(0))))


def is_geojson(given: object) -> bool:
    return isinstance(given, Upload) and decode(given.content[:400]).lstrip().startswith("{")


@dataclass(frozen=True)
class GeoJson:
    shapes: list[tuple[str, Any, dict[str, Any]]]
    """Each geometry's type and coordinates, and its feature's properties."""
    crs: int | None

    @classmethod
    def of(cls, file: Upload) -> "GeoJson | None":
        """None if the file is not JSON at all."""
        refuse_larger(len(file.content), LARGEST_TABLE, "a site's file")
        if not is_geojson(file):
            return None
        try:
            data = json.loads(decode(file.content))
            name = (data.get("crs") or {}).get("properties", {}).get("name")
            return cls(list(_shapes(data, {})), epsg(name) if name else None)
        except json.JSONDecodeError as error:
            raise InputError(
                f"is not valid JSON ({error.msg}). Export it again.", line=error.lineno
            ) from None
        except (AttributeError, KeyError, TypeError, RecursionError):
            raise InputError("is JSON, but not GeoJSON. Export it again as GeoJSON.") from None

    def polygons(self) -> list[list[Array]]:
        """Each one's outline and then its holes. With no polygon, a line is taken for an outline."""
        for single in ("Polygon", "LineString"):
            found = [shape for kind, shape, _ in self.shapes if kind == single]
            if found:
                return [
                    [_corners(ring) for ring in (one if single == "Polygon" else [one])]
                    for one in found
                    if one
                ]
        raise InputError("has no polygon. Draw the pond's outline as one.")

    def points(self) -> Sheet:
        records = []
        for kind, shape, properties in self.shapes:
            if kind == "Point":
                x, y = _corners([shape])[0]
                own = {key: item for key, item in properties.items() if key not in ("x", "y")}
                records.append({"x": x, "y": y, **own})
        if not records:
            raise InputError(
                "has no points. Give each borehole as a Point, with what was found as properties."
            )
        return sheet_of(records, self.crs)


def _shapes(node: dict[str, Any], properties: dict[str, Any]) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    kind = node["type"]
    if kind in ("FeatureCollection", "GeometryCollection"):
        for inner in node["features" if kind == "FeatureCollection" else "geometries"]:
            yield from _shapes(inner, properties)
    elif kind == "Feature":
        yield from _shapes(node["geometry"], dict(node.get("properties") or {})) if node["geometry"] else ()
    else:
        for shape in node["coordinates"] if kind.startswith("Multi") else [node["coordinates"]]:
            yield kind.removeprefix("Multi"), list(shape), properties


def _corners(ring: Any) -> Array:
    try:
        corners = np.array([[corner[0], corner[1]] for corner in ring], dtype=float).reshape(-1, 2)
        if len(corners) and (np.abs(corners) < 1e9).all():
            return corners
    except (TypeError, ValueError, LookupError, OverflowError):
        pass
    raise InputError("has a position that is not two numbers. Export it again.")
