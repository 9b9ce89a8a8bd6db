"""Bringing a boundary and its points onto one grid, whose scale on the ground is known."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice
from mudline.studies.site import projection
from mudline.studies.site.projection import (
    DEGREES,
    LOCAL,
    GridUnit,
    converted,
    is_geographic,
    is_projected,
    name_of,
    title_of,
    unit_of,
)

FARTHEST = 1e9
"""No coordinate is this large."""

_WIDEST_IN_DEGREES = 2.0
_WIDEST = 200_000.0  # m; also how far a site may lie outside its grid's area without a word
_MOST_OFF_SCALE = 0.01  # a national grid is well within this
_MOST_UNEVEN = 0.002  # so that one scale for a whole site gives each cell's area within 0.2 %
_SAME_UNIT = 1e-4  # a header's "ft" means the grid's own foot


@dataclass(frozen=True, eq=False)
class Positions:
    """Coordinates as a file gives them, and the grid that it states, if it does."""

    xy: Array
    crs: int | None
    place: str
    is_geojson: bool
    unit: float | None = None
    """The unit that a table's header states, in m. `xy` is then in metres."""

    @property
    def may_be_degrees(self) -> bool:
        return bool((np.abs(self.xy) <= [180, 90]).all())

    @property
    def looks_like_degrees(self) -> bool:
        """Too close together to be metres. GeoJSON is in degrees unless it says otherwise, or cannot be."""
        width = np.ptp(_unwrapped(self.xy), axis=0).max()
        return 0 < width < _WIDEST_IN_DEGREES / (1 if self.is_geojson else 4) and np.abs(self.xy).max() <= 180

    @property
    def in_degrees(self) -> bool:
        return self.looks_like_degrees if self.crs is None else is_geographic(self.crs)

    def taken_in(self, crs: int) -> "Located":
        if self.unit is None or is_geographic(crs):
            return Located(self.xy, crs, self.place)
        metres = unit_of(crs).metres
        is_own = math.isclose(self.unit, metres, rel_tol=_SAME_UNIT)
        return Located(self.xy / (self.unit if is_own else metres), crs, self.place, rescaled=not is_own)


@dataclass(frozen=True, eq=False)
class Located:
    """A file's coordinates, in the unit of the system that they are taken to be in."""

    xy: Array
    crs: int
    place: str
    rescaled: bool = False

    def degrees(self) -> Array:
        """Longitude and latitude on WGS 84."""
        degrees = converted(self.xy, self.crs, DEGREES)
        if (lost := ~(np.abs(degrees) <= [360, 90]).all(axis=1)).any():
            x, y = self.xy[lost][0]
            raise InputError(
                f"should be in {name_of(self.crs)}, which ({x:.10g}, {y:.10g}) is not. Put the easting or "
                "longitude first, and name the grid that x and y are in as site.crs.",
                self.place,
                code="out-of-range",
            )
        return degrees

    def refuse_too_wide(self) -> None:
        degrees = self.degrees()
        if projection.distances_from(degrees[0], degrees).max() > _WIDEST:
            problem = f"spans more than {_WIDEST / 1000:g} km. Check for a mistyped coordinate."
            raise InputError(f"is in {name_of(self.crs)}, and {problem}", self.place, code="too-large")

    def centre(self) -> tuple[float, float]:
        longitude, latitude = _unwrapped(self.degrees()).mean(axis=0)
        return (longitude + 180) % 360 - 180, latitude

    def scales_in(self, crs: int) -> Array:
        """A grid's scales at the corners of the rectangle round these places."""
        xy = converted(self.xy, self.crs, crs).clip(-FARTHEST, FARTHEST)
        (west, south), (east, north) = xy.min(axis=0), xy.max(axis=0)
        return projection.scales(crs, np.array([[west, south], [east, south], [east, north], [west, north]]))

    def is_true_in(self, crs: int) -> bool:
        """Whether a grid's squares are squares on the ground here, all of about the size that it says."""
        scales = self.scales_in(crs)
        return bool(np.abs(scales - 1).max() <= _MOST_OFF_SCALE and np.ptp(scales) <= _MOST_UNEVEN)


@dataclass(frozen=True, eq=False)
class Frame:
    """The grid that a site is mapped in, and what is known for placing its files on it."""

    crs: int
    unit: GridUnit
    boundary: Located
    stated: int | None
    """The project's own word."""
    warnings: tuple[Notice, ...] = ()

    @classmethod
    def of(cls, boundary: Positions, stated: int | None, points: Positions | None) -> "Frame":
        """The first grid named, by the project or a file, that is true to scale at the site; or else UTM."""
        named = [crs for crs in (stated, boundary.crs, points and points.crs) if crs and is_projected(crs)]
        outline = boundary.taken_in(_grid_of_boundary(boundary, stated, named))
        if outline.crs == LOCAL:
            return cls(LOCAL, GridUnit(), outline, stated)
        if is_projected(outline.crs) and boundary.looks_like_degrees:
            cure = "Export it again, in that grid or in EPSG:4326."
            problem = f"seems to be in degrees, but says that it is in {title_of(outline.crs)}. {cure}"
            raise InputError(problem, boundary.place, code="conflict")
        outline.refuse_too_wide()
        warnings = [doubt for crs in dict.fromkeys(named) for doubt in _beyond_its_area(crs, outline)]
        crs = next(filter(outline.is_true_in, named), None) or projection.utm_zone(*outline.centre())
        if named and crs != named[0]:
            warnings.append(_off_scale(named[0], outline))
        unit = unit_of(crs)._replace(scale=float(outline.scales_in(crs).mean()))
        return cls(crs, unit, outline, stated, tuple(warnings))

    def locate(self, points: Positions) -> Located:
        """If the points name no system, they are in the likeliest one that puts them near the boundary."""
        degrees = _datum(self.stated)
        if points.crs:
            return points.taken_in(degrees if points.crs == DEGREES and not points.is_geojson else points.crs)
        likely = [degrees] if points.looks_like_degrees and self.stated != LOCAL else []
        if self.crs == LOCAL:
            return points.taken_in(likely[0] if likely else LOCAL)
        likely += [self.stated or self.boundary.crs, self.boundary.crs, degrees]
        readings = [points.taken_in(crs) for crs in likely]
        return next(filter(self._is_near, readings), readings[0])

    def on_grid(self, given: Located) -> Array:
        if given.crs == self.crs:
            return given.xy
        if self.crs == LOCAL:
            raise InputError(
                f"is in {name_of(given.crs)}, but the site is in {name_of(LOCAL)}. Name the boundary's "
                "grid as site.crs, or give both files in one grid.",
                given.place,
                code="conflict",
            )
        given.refuse_too_wide()
        return converted(given.xy, given.crs, self.crs).clip(-FARTHEST, FARTHEST)

    def assumed(self, given: Located) -> Iterator[Notice]:
        """What was done to a file's coordinates."""
        if given.rescaled:
            text = (
                f"{given.place}: x and y are turned into {unit_of(given.crs).symbol}, so the maps will not "
                "fit a grid in other units. The boundary and the points must each state such a unit."
            )
            yield Notice("unit", text)
        if given.crs == self.crs:
            return
        text = f"{given.place} is read in {name_of(given.crs)}, and mapped in {title_of(self.crs)}."
        error = projection.datum_error(given.xy, given.crs, self.crs)
        if error is None:
            doubt = (
                "No shift between their datums is known here, so it may be misplaced by some hundred metres."
            )
            yield Notice("unknown-datum", f"{text} {doubt}")
        else:
            within = f" The change of datum is good to about {error:g} m." if error else ""
            yield Notice("converted", text + within, level=Level.NOTE)

    def _is_near(self, given: Located) -> bool:
        distances = projection.distances_from(
            self.boundary.degrees()[0], converted(given.xy, given.crs, DEGREES)
        )
        return bool((distances < _WIDEST).any())


def _datum(stated: int | None) -> int:
    """For degrees that name none."""
    return stated if stated and is_geographic(stated) else DEGREES


def _grid_of_boundary(boundary: Positions, stated: int | None, named: list[int]) -> int:
    is_table_of_degrees = boundary.crs == DEGREES and not boundary.is_geojson
    if is_table_of_degrees or (boundary.crs is None and boundary.looks_like_degrees and stated != LOCAL):
        return _datum(stated)
    if boundary.crs is not None:
        return boundary.crs
    return stated if stated is not None else next(iter(named), LOCAL)


def _beyond_its_area(crs: int, outline: Located) -> Iterator[Notice]:
    """Most likely the code is wrong. If the grid is also out of scale there, every area would be."""
    longitude, latitude = outline.centre()
    if (distance := projection.distance_outside(crs, longitude, latitude)) <= _WIDEST:
        return
    problem = (
        f"lies at longitude {longitude:.2f}, latitude {latitude:.2f}, which is {distance / 1000:,.0f} km "
        f'outside the area of {title_of(crs)}. Correct site.crs, or write "local" for a grid of your own. '
        "Check that the easting or longitude comes first, and has its sign."
    )
    if not outline.is_true_in(crs):
        raise InputError(problem, outline.place, code="conflict")
    yield Notice("outside-grid", f"{outline.place} {problem}", level=Level.SERIOUS)


def _off_scale(crs: int, outline: Located) -> Notice:
    scales = outline.scales_in(crs)
    text = (
        f"{title_of(crs)} is not true to scale here: a metre of ground measures {scales.min():.3f} to "
        f"{scales.max():.3f} m on it. The maps' x and y are therefore not in it."
    )
    return Notice("converted", text, level=Level.NOTE)


def _unwrapped(degrees: Array) -> Array:
    """With no jump in longitude at the 180th meridian."""
    east = (degrees[:, 0] - degrees[0, 0] + 180) % 360 - 180
    return np.column_stack([degrees[0, 0] + east, degrees[:, 1]])
