"""Where on the ground a load, drains or a vacuum lie."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from mudline.common.arrays import Numbers
from mudline.common.errors import InputError
from mudline.common.geometry import ON_THE_EDGE, Corner, edges_of, encloses, first_crossing
from mudline.common.schema import Length, Model, Number, Time
from mudline.project.limits import HEAVIEST, LONGEST, Elevation

FARTHEST = 1e8  # m from the origin, which any national grid is within
MOST_CORNERS = 1000
FOOTPRINTS = ("strip", "rectangle", "circle", "polygon")

Position = Annotated[Length, Field(ge=-FARTHEST, le=FARTHEST)]
Pair = Annotated[tuple[Position, ...], Field(min_length=2, max_length=2)]
Spread = Literal["boussinesq", "buisman", "westergaard", "2:1"]
_THICKEST = 200.0  # m, of an embankment


class Footprint(Model):
    """With none of these keys, it covers all the ground."""

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = (FOOTPRINTS,)

    strip: Pair | None = Field(None, description="Only from x0 to x1, long in y: [x0, x1].")
    rectangle: Annotated[tuple[Position, ...], Field(min_length=4, max_length=4)] | None = Field(
        None, description="Only between two opposite corners: [x0, y0, x1, y1]."
    )
    circle: Annotated[tuple[Position, ...], Field(min_length=3, max_length=3)] | None = Field(
        None, description="Only within a circle: [x, y, radius]."
    )
    polygon: Annotated[tuple[Pair, ...], Field(min_length=3, max_length=MOST_CORNERS)] | None = Field(
        None, description="Only within these corners, each [x, y], in order round it."
    )

    @model_validator(mode="after")
    def _has_an_area(self) -> Self:
        if self.strip and abs(self.strip[1] - self.strip[0]) < ON_THE_EDGE:
            raise InputError("has no width. Give its two edges, as [x0, x1].", "strip", code="bad-shape")
        if (box := self.rectangle) and min(abs(box[2] - box[0]), abs(box[3] - box[1])) < ON_THE_EDGE:
            cure = "Give two opposite corners, as [x0, y0, x1, y1]."
            raise InputError(f"has no area. {cure}", "rectangle", code="bad-shape")
        if self.circle and self.circle[2] < ON_THE_EDGE:
            problem = f"has a radius of {self.circle[2]:g} m. Give [x, y, radius], with a positive radius."
            raise InputError(problem, "circle", code="bad-shape")
        if self.polygon:
            _refuse_tangle(self.outline())
        return self

    @property
    def footprint(self) -> str | None:
        """The key that bounds it."""
        return next((key for key in FOOTPRINTS if getattr(self, key) is not None), None)

    def outline(self) -> Sequence[Corner]:
        """A rectangle's or a polygon's corners, each once."""
        if self.rectangle:
            x0, y0, x1, y1 = self.rectangle
            return (x0, y0), (x1, y0), (x1, y1), (x0, y1)
        return [
            (x0, y0)
            for (x0, y0), (x1, y1) in (edges_of(self.polygon) if self.polygon else ())
            if np.any(np.hypot(x1 - x0, y1 - y0) > ON_THE_EDGE)
        ]

    def covers(self, x: Numbers, y: Numbers) -> Numbers:
        """Whether a column there lies inside it or on its edge."""
        if self.strip:
            left, right = self.strip
            return np.abs(x - (left + right) / 2) <= np.abs(right - left) / 2 + ON_THE_EDGE
        if self.circle:
            return np.hypot(x - self.circle[0], y - self.circle[1]) <= self.circle[2] + ON_THE_EDGE
        return encloses(self.outline(), x, y) if self.footprint else True

    def centre(self, y: float) -> tuple[float, float]:
        """The middle of its extent. A strip's is at `y`."""
        if self.strip:
            return sum(self.strip) / 2, y
        if self.circle:
            return self.circle[0], self.circle[1]
        corners: Numbers = np.array(self.outline())
        return tuple((corners.min(axis=0) + corners.max(axis=0)) / 2)

    def edges_on(self, y: float) -> list[float]:
        """Each x at which the line through `y` meets its edge."""
        if self.circle:
            x, centre_y, radius = self.circle
            squared = radius**2 - (y - centre_y) ** 2
            return [x - squared**0.5, x + squared**0.5] if squared > 0 else []
        if self.strip or not self.footprint:
            return sorted(self.strip or ())
        return sorted(
            x0 + (x1 - x0) * (y - y0) / (y1 - y0)
            for (x0, y0), (x1, y1) in edges_of(self.outline())
            if y0 != y1 and min(y0, y1) <= y <= max(y0, y1)
        )


class LoadShape(Footprint):
    """The keys of a load that is not wide, or does not lie on the surface from a day of the forecast."""

    section: Annotated[tuple[Pair, ...], Field(min_length=2, max_length=MOST_CORNERS)] | None = Field(
        None, description="An embankment, long in y: [x, thickness] points. It is level beyond its ends."
    )
    section_pressure: (
        Annotated[
            tuple[Annotated[tuple[Number, ...], Field(min_length=2, max_length=2)], ...],
            Field(min_length=2, max_length=MOST_CORNERS),
        ]
        | None
    ) = Field(None, description="The same for a pressure: [x, kPa] points.")
    top_up: bool = Field(
        False, description="As much fill as brings the embankments back to their drawn levels."
    )
    design_time: Time | None = Field(
        None,
        ge=0,
        le=LONGEST,
        description="When a top-up must stand at those levels; default when placing ends.",
    )
    centre_ratio: Number | None = Field(
        None,
        ge=0,
        le=1.5,
        description="Of a rectangle or circle: its centre's pressure over the mean, as a parabola.",
    )
    base_level: Elevation | None = Field(
        None, description="The elevation that its stress spreads from; default the top of the soil."
    )
    stress_spread: Spread | None = Field(
        None, description="Its own method, in place of analysis.stress_spread."
    )
    initial: bool = Field(False, description="It has lain there since long before day 0.")

    @model_validator(mode="after")
    def _is_drawn_once(self) -> Self:
        for key, most, unit in ("section", _THICKEST, "m"), ("section_pressure", HEAVIEST, "kPa"):
            if points := getattr(self, key):
                refuse_doubling_back(points, key)
                for index, (x, size) in enumerate(points):
                    if abs(size) > most or abs(x) > FARTHEST:
                        problem = f"[{x:g}, {size:g}] is past the limit of {most:g} {unit}. Give x first."
                        raise InputError(problem, f"{key}.{index}", code="too-large")
        if self.footprint and (self.section or self.section_pressure or self.top_up):
            problem = "cannot bound a load that is long in y. Remove it, or give a thickness or a pressure."
            raise InputError(problem, self.footprint, code="conflict")
        if self.design_time is not None and not self.top_up:
            raise InputError(
                "goes with top_up = true. Add that, or remove it.", "design_time", code="conflict"
            )
        return self

    @property
    def is_wide(self) -> bool:
        """Whether it is the same over all the ground."""
        return not (self.section or self.section_pressure or self.top_up or self.footprint)

    @property
    def is_plain(self) -> bool:
        """Whether it is wide, and is put on the surface during the forecast."""
        return self.is_wide and not self.initial and self.base_level is None


def _refuse_tangle(corners: Sequence[Corner]) -> None:
    if len(corners) < 3:
        raise InputError("has no area. Give at least three different corners.", "polygon", code="bad-shape")
    if crossing := first_crossing(corners):
        edges = list(edges_of(corners))
        one, other = (" to ".join(f"[{x:.10g}, {y:.10g}]" for x, y in edges[index]) for index in crossing)
        raise InputError(
            f"crosses itself: the edge from {one} meets the edge from {other}. List the corners in order "
            "round the outline.",
            "polygon",
            code="bad-shape",
        )


def refuse_doubling_back(points: Sequence[Sequence[float]], key: str) -> None:
    """Points of [x, value] must run one way along x. Two at one x make a vertical step."""
    direction = np.sign(next((x - points[0][0] for x, _ in points if x != points[0][0]), 1))
    for index, ((before, _), (x, _)) in enumerate(pairwise(points), 1):
        if direction * (x - before) < 0:
            raise InputError(
                f"doubles back, from x = {before:.10g} to {x:.10g}. List the points from left to right, "
                "with one value at each x, or two for a vertical step. Do not close the outline.",
                f"{key}.{index}",
                code="bad-shape",
            )
