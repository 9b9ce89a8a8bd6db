"""A cross-section at one time, as plain arrays: all that a search for a slip surface needs to know."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from mudline.common.arrays import Array

Side = Literal["left", "right"]

STEP = 1e-3
"""m. A vertical face, or the edge of a pressure, is drawn over this width."""


class Slope(NamedTuple):
    """Verticals from left to right, each cut into the same bands from the base up.

    Everything is linear between verticals, and between a band's base and its top. A band may have no
    thickness. The strength is cohesion + σ′·friction, so an undrained soil has its su as cohesion, and no
    friction.
    """

    x: Array
    levels: Array
    """By vertical and boundary. The first is the firm base, and the last the surface."""
    unit_weight: Array
    """Total, by vertical and band."""
    cohesion: Array
    """By vertical, band, and the band's base and top."""
    friction: Array
    """tan φ′, by vertical and band."""
    head: Array
    """The level to which the pore water would rise, laid out as the cohesion is."""
    water_level: Array
    """Of free water, at each vertical."""
    mud: Array
    """The thickness of liquid mud on the surface, at each vertical. Like water, it pushes on a face."""
    mud_weight: Array
    """What that mud weighs more than as much water would, in kPa."""
    pressure: Array
    """On the surface, at each vertical."""
    water_weight: float

    def mirrored(self) -> "Slope":
        return Slope(-self.x[::-1], *(np.ascontiguousarray(field[::-1]) for field in self[1:-1]), self[-1])  # type: ignore[call-arg, arg-type]

    def at(self, x: Array) -> "Slope":
        """The same section, on other verticals."""
        before = np.clip(self.x.searchsorted(x, "right") - 1, 0, len(self.x) - 2)
        share = (x - self.x[before]) / np.diff(self.x)[before]
        fields = (
            (field[before].T + share * (field[before + 1] - field[before]).T).T.copy() for field in self[1:-1]
        )
        return Slope(x, *fields, self.water_weight)  # type: ignore[call-arg, arg-type]

    def with_pressure(self, left: float, right: float, pressure: float) -> "Slope":
        """With one more pressure on the surface, between two x."""
        edges = np.array([left - STEP, left, right, right + STEP])
        finer = self.at(np.union1d(self.x, edges[(edges > self.x[0]) & (edges < self.x[-1])]))
        return finer._replace(pressure=finer.pressure + np.interp(finer.x, edges, [0, pressure, pressure, 0]))

    def is_symmetric(self) -> bool:
        pairs = zip(
            (np.diff(self.x), *self[1:-1]), (np.diff(self.x)[::-1], *self.mirrored()[1:-1]), strict=True
        )
        return all(np.abs(np.subtract(first, second)).max() < 1e-4 for first, second in pairs)

    def strengths(self) -> tuple[Array, Array]:
        """On a level plane at the base and at the top of each band, at each vertical."""
        ponded = self.water_weight * np.maximum(self.water_level - self.levels[:, -1], self.mud)
        total, strengths = self.overburden() + (ponded + self.mud_weight)[:, None], []
        for end, boundaries in enumerate((slice(None, -1), slice(1, None))):
            head = self.head[..., end] - self.levels[:, boundaries]
            stress = total[:, boundaries] - self.water_weight * head.clip(0)
            strengths.append(self.cohesion[..., end] + stress.clip(0) * self.friction)
        return strengths[0], strengths[1]

    def overburden(self) -> Array:
        """The weight of the soil above each boundary."""
        weights = self.unit_weight * np.diff(self.levels)
        return np.pad(weights[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1)))


@dataclass(frozen=True, eq=False)
class Slip:
    """A slip surface and its factor of safety."""

    safety: float
    x: Array
    z: Array
    """Points along it, from where it comes out to where it goes in."""
    circle: tuple[float, float, float] | None
    """The centre's x and level, and the radius; None if it is no circle."""
    is_unbalanced: bool = False
    """Whether Spencer's method found no balance of forces on this circle, so that the factor is Bishop's."""

    @property
    def side(self) -> Side:
        """The way that the mass slides."""
        return "left" if self.x[0] < self.x[-1] else "right"

    def mirrored(self) -> "Slip":
        return replace(self, x=-self.x, circle=self.circle and (-self.circle[0], *self.circle[1:]))
