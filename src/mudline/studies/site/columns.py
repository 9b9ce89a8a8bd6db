"""Running a site's columns: filling each to its levels, forecasting it, and finding what reaches grade."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError, SolverError
from mudline.consolidation.forecast import run_each
from mudline.project.limits import THICKEST
from mudline.project.project import Project
from mudline.soil import phases
from mudline.studies.batch import answer
from mudline.studies.measures import Question
from mudline.studies.parts import Part

THINNEST = 1e-3
"""A stratum thinner than this, in m, is taken to be absent."""
_MOST_TRIES = 30


@dataclass
class _Column:
    project: Project
    heights: list[float]
    """Of each fill as placed. These, and not the project's, count."""

    @classmethod
    def of(cls, project: Project) -> "_Column":
        layers = tuple(layer for layer in project.layers if layer.thickness >= THINNEST)
        heights = [
            fill.placed(project.soils[fill.soil].solids_gravity)[0]
            if fill.thickness or fill.dry_mass
            else 0.0
            for fill in project.fills
        ]
        return cls(project.unchecked({"layers": layers}), [h * (h >= THINNEST) for h in heights])

    def filled(self, heights: Sequence[float]) -> Project:
        """With as many fills as there are heights."""
        fills = tuple(
            fill.unchecked({"thickness": height, "dry_mass": None})
            for fill, height in zip(self.project.fills, heights, strict=False)
            if height
        )
        return self.project.unchecked({"fills": fills})

    def dry_densities(self) -> list[float]:
        """Of each fill as placed, in t/m³."""
        gravities = [self.project.soils[fill.soil].solids_gravity for fill in self.project.fills]
        return [
            phases.dry_density(fill.unchecked({"thickness": 1.0}).placed(gravity)[1], gravity)
            for fill, gravity in zip(self.project.fills, gravities, strict=True)
        ]


@dataclass
class _Lift:
    """The search for one fill's thickness: secants, kept inside the bracket found so far."""

    column: _Column
    fill: int
    level: float
    day: float
    is_sudden: bool
    height: float = 0.0
    low: float = -math.inf
    high: float = math.inf
    last: tuple[float, float] | None = None

    def trial(self) -> Project:
        project = self.column.filled([*self.column.heights[: self.fill], self.height])
        times = {
            "times": (self.day,),
            "duration": self.day or 1e-3,
            "handover": None,
            "target_strength": None,
        }
        return project.unchecked({"analysis": project.analysis.unchecked(times)})

    def is_met(self, surface: float, slope: float) -> bool:
        """Take the surface that `height` gave, and move `height` on unless it will do."""
        miss, height = surface - self.level, self.height
        if self.is_sudden:  # it has had no time to settle
            self.height = -miss if -miss >= THINNEST else 0.0
            return True
        placed = sum(self.column.heights[: self.fill]) + height
        tolerance = max(self.column.project.analysis.accuracy / 100 * placed / 10, THINNEST)
        self.low, self.high = (height, self.high) if miss < 0 else (self.low, height)
        if abs(miss) <= tolerance or self.high == 0 or self.high - self.low <= 2 * THINNEST:
            return True
        if self.last and (miss - self.last[1]) * (height - self.last[0]) > 0:
            slope = (miss - self.last[1]) / (height - self.last[0])
        guess = min(height - miss / max(slope, 0.02), THICKEST)
        guess = guess if self.low < guess < self.high else (max(self.low, 0) + min(self.high, THICKEST)) / 2
        self.last, self.height = (height, miss), guess if guess >= THINNEST else THINNEST * (self.low >= 0)
        return False


@dataclass(frozen=True, eq=False)
class Columns:
    """A site's job. A row holds its answers, each fill's height and dry density, and the height for grade."""

    question: Question
    paths: tuple[str, ...]
    levels: tuple[tuple[int, float], ...]
    grade: tuple[int, float, float] | None
    """The fill that is resized, the level that it must reach and the day."""

    @property
    def width(self) -> int:
        return self.question.width + 2 * len(self.question.project.fills) + 1

    def __call__(self, rows: Array) -> Part:
        part, columns = Part(np.full((len(rows), self.width), np.nan)), {}
        for row, numbers in enumerate(rows.tolist()):
            try:
                columns[row] = _Column.of(
                    self.question.project.variant(dict(zip(self.paths, numbers, strict=True)))
                )
            except InputError as error:
                part.fail(row, error)
        for fill, level in self.levels:
            lifts = {row: _to_level(column, fill, level) for row, column in columns.items()}
            for row, height in _heights(lifts, part, with_blanket=False).items():
                columns[row].heights[fill] = height
            columns = {row: column for row, column in columns.items() if row not in part.faults}
        self._forecast(columns, part)
        if self.grade:
            self._to_grade({row: one for row, one in columns.items() if row not in part.faults}, part)
        return part

    def _forecast(self, columns: dict[int, _Column], part: Part) -> None:
        question, projects = self.question, {}
        for row, column in columns.items():
            part.values[row, question.width : -1] = [*column.heights, *column.dry_densities()]
            project = column.filled(column.heights)
            if project.layers or project.fills:
                projects[row] = project
                continue
            for name, place in question.columns.items():  # bare ground
                is_level = name in ("elevation", "surface")
                part.values[row, place] = project.analysis.ground_level if is_level else 0.0
            if "strength" in question.columns:
                part.values[row, question.columns["strength"]] = np.nan
                part.values[row, question.columns["undisturbed_strength"]] = np.nan
        answer(question, list(projects.values()), part, list(projects))

    def _to_grade(self, columns: dict[int, _Column], part: Part) -> None:
        assert self.grade
        fill, level, day = self.grade
        times = np.array(self.question.project.analysis.times)[self.question.asked]
        surfaces = part.values[:, self.question.columns["surface"]][:, times.searchsorted(day)]
        lifts, heights = {}, {}
        for row, column in columns.items():  # the forecast itself is the first try
            lift = _Lift(column, fill, level, day, False, column.heights[fill])
            if lift.is_met(surfaces[row], _kept(lift, surfaces[row])):
                heights[row] = lift.height
            else:
                lifts[row] = lift
        for row, height in (heights | _heights(lifts, part, with_blanket=True)).items():
            part.values[row, -1] = height


def _to_level(column: _Column, fill: int, level: float) -> _Lift:
    placing = column.project.fills[fill]
    return _Lift(column, fill, level, placing.start + placing.duration, is_sudden=not placing.duration)


def _kept(lift: _Lift, surface: float) -> float:
    """A first guess at what one more metre of fill adds to the surface."""
    placed = sum(lift.column.heights[: lift.fill]) + lift.height
    rise = surface - lift.column.project.analysis.ground_level
    return min(max(0.85 * rise / placed, 0.1), 1.0) if lift.height else 0.75


def _heights(lifts: dict[int, _Lift], part: Part, with_blanket: bool) -> dict[int, float]:
    """Each lift's thickness. Every round of tries is solved in one call."""
    found: dict[int, float] = {}
    for _ in range(_MOST_TRIES):
        trials = {row: lift.trial() for row, lift in lifts.items()}
        surfaces = {row: trial.analysis.ground_level for row, trial in trials.items()}
        soiled = {row: trial for row, trial in trials.items() if trial.layers or trial.fills}
        for row, outcome in zip(soiled, run_each(list(soiled.values()), profiles=False), strict=True):
            if isinstance(outcome, Exception):
                part.fail(row, outcome)
                del surfaces[row]
            else:
                surfaces[row] = float(outcome.elevation[0] + with_blanket * outcome.blanket[0])
        met = {
            row for row, surface in surfaces.items() if lifts[row].is_met(surface, _kept(lifts[row], surface))
        }
        found |= {row: lifts[row].height for row in met}
        lifts = {row: lifts[row] for row in surfaces if row not in met}
        if not lifts:
            break
    for row, lift in lifts.items():
        part.fail(
            row, SolverError(f"No thickness of fills.{lift.fill} was found that reaches {lift.level:g} m.")
        )
    return found
