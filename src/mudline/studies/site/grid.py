"""Square cells over a boundary, each with the exact area of it that lies inside."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.geometry import signed_area
from mudline.studies.engine import refuse_too_many
from mudline.studies.site.projection import GridUnit

MOST_COLUMNS = 250_000
MOST_CELLS = 2_000_000
_USUAL_COLUMNS = 1000
_FINE = 64  # cells along a side
_OVERLAP = 1e-4  # of the area; rounded corners make polygons that abut overlap a little
_SLIVER = 1e-6  # of a cell
_METRE = GridUnit()


@dataclass(frozen=True, eq=False)
class Grid:
    """Positions are in the unit of the site's grid. Areas and slopes are those on the ground."""

    west: float
    south: float
    cell: float
    """A cell's width on the ground as asked for, in m."""
    step: float
    """Its width in x and y."""
    unit: GridUnit
    cover: Array
    """The share of each cell that is inside the boundary, in rows from the south."""

    @classmethod
    def over(cls, rings: Sequence[Array], cell: float | None, unit: GridUnit = _METRE) -> "Grid":
        """Outlines run anticlockwise, and holes clockwise."""
        corners, area = np.concatenate(rings), sum(map(signed_area, rings))
        low, extent = corners.min(axis=0), np.ptp(corners, axis=0)
        if area <= 1e-9 * extent.prod():
            problem = "encloses no area. List its corners in order round the pond."
            raise InputError(problem, "site.boundary", code="bad-shape")
        cell = cell or _round(math.sqrt(area / _USUAL_COLUMNS) * unit.on_ground)
        # Rounded so that, in a national grid, 20 m cells are 20 m pixels and not 19.996 m ones.
        step = cell * round(unit.scale, 3) / unit.metres
        cure = f"Make it wider than {cell:g} m."
        refuse_too_many(round(min(area / step / step, 1e30)), MOST_COLUMNS, "columns", cure, "site.cell")
        across, up = (max(math.ceil(length / step - _SLIVER), 1) for length in extent)
        refuse_too_many(across * up, MOST_CELLS, "cells in the rectangle round it", cure, "site.cell")
        cover = _cover([np.minimum((ring - low) / step, [across, up]) for ring in rings], across, up)
        # Within one wide cell, the two sides of a crossing would cancel unseen.
        fine = _cover([(ring - low) / extent * _FINE for ring in rings], _FINE, _FINE)
        if any(np.abs(one - one.clip(0, 1)).sum() > _OVERLAP * one.sum() for one in (cover, fine)):
            cure = "List its corners in order round the pond, keep polygons apart, and make an island a hole."
            raise InputError(f"crosses or overlaps itself. {cure}", "site.boundary", code="bad-shape")
        cover = np.where(cover > _SLIVER * cover.max(), cover.clip(max=1), 0.0)
        grid = cls(float(low[0]), float(low[1]), cell, step, unit, cover)
        refuse_too_many(len(grid.area), MOST_COLUMNS, "columns", cure, "site.cell")
        return grid

    @property
    def spacing(self) -> float:
        """From one column to the next on the ground, in m. It is within 0.05 % of `cell`."""
        return self.step * self.unit.on_ground

    @cached_property
    def area(self) -> Array:
        """Of each column, in m²."""
        return self.cover[self.cover > 0] * self.spacing**2

    @cached_property
    def centres(self) -> Array:
        """x and y of each column."""
        row, column = np.nonzero(self.cover)
        return np.column_stack([self.west + (column + 0.5) * self.step, self.south + (row + 0.5) * self.step])

    def spread(self, values: Array) -> Array:
        """The columns' values in their cells, with NaN outside the boundary."""
        cells = np.full(self.cover.shape, np.nan)
        cells[self.cover > 0] = values
        return cells

    def slope(self, values: Array) -> Array:
        """The steepest gradient at each column: by central differences, and one-sided at an edge."""
        cells, squares = np.pad(self.spread(values), 1, constant_values=np.nan), np.zeros(self.cover.shape)
        for field, total in ((cells, squares), (cells.T, squares.T)):
            steps = np.diff(field[1:-1]) / self.spacing
            sides = np.array([steps[:, :-1], steps[:, 1:]])
            total += (np.nansum(sides, axis=0) / np.isfinite(sides).sum(axis=0).clip(1)) ** 2
        return np.where(np.isnan(values), np.nan, np.sqrt(squares[self.cover > 0]))


def _round(length: float) -> float:
    decade = 10.0 ** math.floor(math.log10(length))
    return min((step * decade for step in (1, 2, 2.5, 5, 10)), key=lambda one: abs(math.log(one / length)))


def _cover(rings: Sequence[Array], across: int, up: int) -> Array:
    """Green's theorem, cell by cell: each piece of an edge adds the area to its east, signed by its fall."""
    added = np.zeros((up, across + 1))
    for ring in rings:
        for start, end in pairwise([*ring, ring[0]]):
            if start[1] == end[1]:
                continue
            cuts = [
                (np.arange(math.floor(min(a, b)) + 1, math.ceil(max(a, b))) - a) / (b - a)
                for a, b in zip(start, end, strict=True)
                if a != b
            ]
            points = start + np.unique(np.concatenate([[0, 1], *cuts]))[:, None] * (end - start)
            middle, fall = (points[1:] + points[:-1]) / 2, -np.diff(points[:, 1])
            column, row = np.minimum(middle.astype(int), [across - 1, up - 1]).T
            np.add.at(added, (row, column), fall * (column + 1 - middle[:, 0]))
            np.add.at(added, (row, column + 1), fall * (middle[:, 0] - column))
    return added.cumsum(axis=1)[:, :-1]
