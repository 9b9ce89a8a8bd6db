"""Running a site's columns: filling each to its levels, forecasting it, and finding what reaches grade."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import SolverError
from mudline.consolidation.levels import Aim, surface_for, thickness_for
from mudline.consolidation.solution import Values, with_columns
from mudline.project.along import THINNEST, may_thin_out
from mudline.project.column import Fill
from mudline.soil import phases
from mudline.studies.batch import answer
from mudline.studies.measures import Indices, Question
from mudline.studies.parts import Part


class Grade(NamedTuple):
    """The fill that is resized, the level that the surface must have, and when."""

    fill: int
    level: float
    day: float


class Answers(NamedTuple):
    """Views of a job's values, each with a row for each column."""

    results: dict[str, Array]
    placed: Array
    dry_density: Array
    grade_height: Array
    """The resized fill's thickness."""
    grade_top: Array
    """Its elevation as placed."""


@dataclass(frozen=True, eq=False)
class Columns:
    """A site's job."""

    question: Question
    paths: tuple[str, ...]
    grade: Grade | None

    @property
    def width(self) -> int:
        return self.question.width + 2 * len(self.question.project.fills) + 2

    def answers(self, part: Part) -> Answers:
        results = {name: part.values[:, place] for name, place in self.question.columns.items()}
        placed, dry_density = np.hsplit(part.values[:, self.question.width : -2], 2)
        return Answers(results, placed, dry_density, part.values[:, -2], part.values[:, -1])

    def __call__(self, rows: Array) -> Part:
        part = Part(np.full((len(rows), self.width), np.nan))
        values = answer(self.question, values_of(self.paths, rows), part, np.arange(len(rows)))
        sound = np.setdiff1d(np.arange(len(rows)), list(part.faults))
        if len(sound):
            values = {path: np.resize(numbers, len(rows))[sound] for path, numbers in values.items()}
            self._describe_fills(values, self.answers(part), sound)
            if self.grade:
                self._to_grade(self.grade, values, part, sound)
        return part

    def _describe_fills(self, values: Values, found: Answers, rows: Indices) -> None:
        project = with_columns(self.question.project, values)
        for index, fill in enumerate(project.fills):
            thickness, void_ratio = project.placed(index)
            found.placed[rows, index] = np.ravel(thickness)
            gravity = project.soils[fill.soil].implied_gravity()
            found.dry_density[rows, index] = np.ravel(phases.dry_density(void_ratio, gravity))

    def _to_grade(self, grade: Grade, values: Values, part: Part, rows: Indices) -> None:
        base, found = self.question.project, self.answers(part)
        aim = Aim("fills", grade.fill, grade.level, grade.day, with_blanket=True)
        fill = base.fills[grade.fill]
        scale = np.abs(found.results["settlement"][rows]).max(axis=1) / 2
        values = without_amount(values, grade.fill) | {aim.path: found.placed[rows, grade.fill]}
        found.grade_height[rows] = values[aim.path] = thickness_for(aim, base, values, scale)
        for row in rows[np.isnan(values[aim.path])].tolist():
            part.fail(
                row,
                SolverError(f"No thickness of fills.{grade.fill} was found that reaches {grade.level:g} m."),
            )
        as_placed = aim._replace(day=fill.start + fill.duration, with_blanket=False)
        found.grade_top[rows] = surface_for(as_placed, base, values, scale)


def values_of(paths: tuple[str, ...], rows: Array) -> Values:
    """A stratum that has thinned to almost nothing is absent."""
    return {
        path: np.where(numbers < THINNEST, 0.0, numbers) if may_thin_out(path) else numbers
        for path, numbers in zip(paths, rows.T, strict=True)
    }


def without_amount(values: Values, fill: int) -> dict[str, Array]:
    amounts = {f"fills.{fill}.{key}" for key in Fill.alternatives[0]}
    return {path: numbers for path, numbers in values.items() if path not in amounts}
