"""Bringing a boundary and its points onto one grid in metres."""

import math
import re
from dataclasses import dataclass

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.studies.site.feet import is_in_feet

DEGREES = 4326
LOCAL = 0
"""A site's own grid, which no map knows."""
FARTHEST = 1e9
"""No coordinate is this large."""

_RADIUS, _FLATTENING = 6378137.0, 1 / 298.257223563
_WEB_MERCATOR = 3857
_GEOGRAPHIC = (DEGREES, 4979, 3824, 4167, 4171, 4258, 4269, 4283, 4490, 4612, 4674, 4737, 6668, 7844)
"""WGS 84, and the national datums within a metre or two of it."""
_WIDEST = 2.0  # degrees
_FURTHEST_OFF = 4.5  # degrees of arc from a zone's meridian, where areas are 0.5 % too large
_UTM_NORTH, _UTM_SOUTH = 32600, 32700


def epsg(name: str) -> int:
    """The code in "EPSG:5187", "urn:ogc:def:crs:EPSG::5187" or "5187". One for heights may follow it."""
    name = re.sub(r"(?<=\d)\s*(\+|,crs:).*", "", name.strip())
    if name.casefold() == "local":
        return LOCAL
    if re.search(r"CRS:?84$|^WGS ?84$", name, re.IGNORECASE):
        return DEGREES
    match = re.fullmatch(r"(?:.*EPSG(?:.*[:/ ])?)?(\d{4,5})", name, re.IGNORECASE)
    if not match or not 1024 <= int(match[1]) <= 32766:
        raise InputError(f'"{name}" is not a grid\'s code. Write one such as "EPSG:5187", or "local".', "crs")
    if is_in_feet(code := int(match[1])):
        raise InputError(
            f"EPSG:{code} is not in metres. Export the files in a grid that is, or in EPSG:4326. Or write "
            'site.crs = "local", and head the tables\' positions "x (ft)" and "y (ft)".',
            "crs",
        )
    return DEGREES if code in _GEOGRAPHIC else code


@dataclass(frozen=True, eq=False)
class Positions:
    """Coordinates as a file gives them, and the grid that it states, if it does."""

    xy: Array
    crs: int | None
    place: str
    is_geojson: bool

    @property
    def may_be_degrees(self) -> bool:
        return bool((np.abs(self.xy) <= [180, 90]).all())

    @property
    def looks_like_degrees(self) -> bool:
        """Too close together to be metres. GeoJSON is in degrees unless it says otherwise, or cannot be."""
        width = np.ptp(self.xy, axis=0).max()
        return 0 < width < (_WIDEST if self.is_geojson else _WIDEST / 4) and np.abs(self.xy).max() <= 180

    @property
    def in_degrees(self) -> bool:
        return self.looks_like_degrees if self.crs is None else self.crs == DEGREES

    def error(self, problem: str) -> InputError:
        return InputError(problem, self.place)


@dataclass(frozen=True)
class Frame:
    """The site's grid, the one that its boundary came in, and the one that the user named, if any."""

    crs: int
    boundary_crs: int
    stated: int | None

    @classmethod
    def of(cls, boundary: Positions, stated: int | None, points: Positions | None) -> "Frame":
        """`stated` is the project's own word. Without one, a grid that either file names serves for both."""
        if stated is None and points and points.crs and not _is_global(points.crs):
            stated = points.crs
        crs = boundary.crs
        if crs is None:
            crs = DEGREES if boundary.looks_like_degrees and stated != LOCAL else stated or LOCAL
        if not _is_global(crs):
            if crs and boundary.looks_like_degrees:
                raise boundary.error(
                    f"seems to be in degrees, on a datum that Mudline does not know (EPSG:{crs}). "
                    "Export it in EPSG:4326, or in a grid in metres."
                )
            return cls(stated or crs, crs, stated)
        if stated and not _is_global(stated):
            return cls(stated, crs, stated)
        longitude, latitude = _degrees(boundary, crs).mean(axis=0)
        return cls(_zone(longitude, latitude), crs, stated)

    def metres(self, given: Positions) -> Array:
        crs = self._grid_of(given) if given.crs is None else given.crs
        if crs in (self.crs, LOCAL):
            return given.xy
        if not _is_global(crs) or not _is_utm(self.crs):
            own, other = (name_of(code) for code in (crs, self.crs))
            cure = "Export the boundary and the points in one grid, and name it as site.crs."
            raise given.error(f"is in {own}, but the site is in {other}. {cure}")
        degrees = _degrees(given, crs)
        longitude, latitude = degrees.mean(axis=0)
        off = abs((longitude - _meridian(self.crs) + 180) % 360 - 180)
        if off * math.cos(math.radians(latitude)) > _FURTHEST_OFF:
            raise given.error(
                f"lies in UTM zone EPSG:{_zone(longitude, latitude)}, far from the site's EPSG:{self.crs}. "
                "Correct site.crs, and check that longitude comes first and has its sign."
            )
        return utm(degrees, self.crs)

    def _grid_of(self, given: Positions) -> int:
        """For coordinates that name none."""
        if given.looks_like_degrees and self.stated != LOCAL:
            return DEGREES
        if self.stated and self.boundary_crs == DEGREES and not given.may_be_degrees:
            return self.stated
        return self.boundary_crs


def name_of(crs: int) -> str:
    return {DEGREES: "longitude and latitude", LOCAL: "metres on a grid of its own"}.get(crs, f"EPSG:{crs}")


def _is_global(crs: int) -> bool:
    """Whether its coordinates must be projected before they are metres on the ground."""
    return crs in (DEGREES, _WEB_MERCATOR)


def _is_utm(crs: int) -> bool:
    return crs // 100 * 100 in (_UTM_NORTH, _UTM_SOUTH) and 1 <= crs % 100 <= 60


def _zone(longitude: float, latitude: float) -> int:
    return (_UTM_NORTH if latitude >= 0 else _UTM_SOUTH) + int(longitude + 180) // 6 % 60 + 1


def _meridian(zone: int) -> int:
    return 6 * (zone % 100) - 183


def _degrees(given: Positions, crs: int) -> Array:
    if crs == _WEB_MERCATOR:  # its metres are stretched, by a quarter in Korea
        x, y = given.xy.T / _RADIUS
        return np.degrees(np.column_stack([x, np.arctan(np.sinh(y))]))
    if not given.may_be_degrees:
        x, y = given.xy[np.abs(given.xy / [180, 90]).max(axis=1).argmax()]
        raise given.error(
            f"should be in longitude and latitude, which ({x:.10g}, {y:.10g}) is not. Put longitude first, "
            "or give the boundary and the points in one grid and name it as site.crs."
        )
    if np.ptp(given.xy, axis=0).max() > _WIDEST:
        raise given.error("is in degrees, and spans more than 2° (200 km). Check for a mistyped coordinate.")
    return given.xy


def utm(degrees: Array, crs: int) -> Array:
    """Longitude and latitude on WGS 84 as a UTM zone's metres, by Krüger's series to n³ (under 1 mm)."""
    n = _FLATTENING / (2 - _FLATTENING)
    eccentricity = 2 * math.sqrt(n) / (1 + n)
    east, latitude = np.radians(degrees - [_meridian(crs), 0]).T
    conformal = np.sinh(
        np.arctanh(np.sin(latitude)) - eccentricity * np.arctanh(eccentricity * np.sin(latitude))
    )
    sphere = np.arctan2(conformal, np.cos(east)) + 1j * np.arctanh(np.sin(east) / np.hypot(1, conformal))
    terms = (n / 2 - 2 * n**2 / 3 + 5 * n**3 / 16, 13 * n**2 / 48 - 3 * n**3 / 5, 61 * n**3 / 240)
    plane = sphere + sum(term * np.sin(2 * order * sphere) for order, term in enumerate(terms, 1))
    plane *= 0.9996 * _RADIUS / (1 + n) * (1 + n**2 / 4 + n**4 / 64)
    return np.column_stack([500_000 + plane.imag, plane.real + 10_000_000 * (crs > _UTM_SOUTH)])
