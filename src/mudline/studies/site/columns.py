"""Running a site's columns: filling each to its levels, forecasting it, and finding what reaches grade."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.studies.batch import answer
from mudline.studies.measures import Question
from mudline.studies.parts import Part
from mudline.studies.site.lifts import Column, Lift, search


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
    """Its elevation as placed; NaN where the planned fill reaches grade."""


@dataclass(frozen=True, eq=False)
class Columns:
    """A site's job."""

    question: Question
    paths: tuple[str, ...]
    levels: tuple[tuple[int, float], ...]
    grade: Grade | None

    @property
    def width(self) -> int:
        return self.question.width + 2 * len(self.question.project.fills) + 2

    def answers(self, part: Part) -> Answers:
        results = {name: part.values[:, place] for name, place in self.question.columns.items()}
        placed, dry_density = np.hsplit(part.values[:, self.question.width : -2], 2)
        return Answers(results, placed, dry_density, part.values[:, -2], part.values[:, -1])

    def __call__(self, rows: Array) -> Part:
        part, columns = Part(np.full((len(rows), self.width), np.nan)), {}
        for row, numbers in enumerate(rows.tolist()):
            try:
                columns[row] = Column.of(
                    self.question.project.variant(dict(zip(self.paths, numbers, strict=True)))
                )
            except InputError as error:
                part.fail(row, error)
        for fill, level in self.levels:
            lifts = {row: Lift.as_placed(column, fill, level) for row, column in columns.items()}
            search(lifts, part, with_blanket=False)
            for row, lift in lifts.items():
                columns[row].heights[fill] = lift.height
            columns = _sound(columns, part)
        self._forecast(columns, part)
        if self.grade:
            self._to_grade(self.grade, _sound(columns, part), part)
        return part

    def _forecast(self, columns: dict[int, Column], part: Part) -> None:
        found, projects = self.answers(part), {}
        for row, column in columns.items():
            found.placed[row], found.dry_density[row] = column.heights, column.dry_densities()
            project = column.filled(column.heights)
            if project.layers or project.fills:
                projects[row] = project
                continue
            bare = dict.fromkeys(("elevation", "surface"), project.analysis.ground_level)
            for name, values in found.results.items():
                values[row] = np.nan if "strength" in name else bare.get(name, 0.0)
        answer(self.question, list(projects.values()), part, list(projects))

    def _to_grade(self, grade: Grade, columns: dict[int, Column], part: Part) -> None:
        found, times = self.answers(part), np.array(self.question.project.analysis.times)[self.question.asked]
        planned = found.results["surface"][:, times.searchsorted(grade.day)]
        lifts = {row: Lift(one, *grade, height=one.heights[grade.fill]) for row, one in columns.items()}
        missed = {row: lift for row, lift in lifts.items() if not lift.is_met(planned[row])}
        search(missed, part, with_blanket=True)
        for row in _sound(columns, part):
            found.grade_height[row], found.grade_top[row] = lifts[row].height, lifts[row].top


def _sound(columns: dict[int, Column], part: Part) -> dict[int, Column]:
    return {row: column for row, column in columns.items() if row not in part.faults}
