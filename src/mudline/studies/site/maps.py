"""A pond's forecast: its boreholes interpolated to a grid, each column run alone, and the sums over them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.plain import plain
from mudline.lab.source import Source
from mudline.project.project import Project
from mudline.project.site import MOST_MAPS, Site
from mudline.studies.batch import Failure, failure_warnings, failures_of
from mudline.studies.engine import Progress, Runner, execute
from mudline.studies.measures import RESIDUAL, Question, has_strength
from mudline.studies.site.columns import THINNEST, Columns
from mudline.studies.site.grid import Grid
from mudline.studies.site.interpolation import interpolate
from mudline.studies.site.points import may_be_absent
from mudline.studies.site.survey import Survey, read_survey
from mudline.studies.variants import Variants, invalid, one_column, row_of

FORMAT = 1
INDEPENDENT = (
    "Each column is run alone: columns exchange no water and no shear, and mud does not flow from one to "
    "another. Near dykes and steep changes, real settlement is smoother than the maps."
)
_USUAL_TIMES = (0.05, 0.25, 1.0)  # of the time after filling
_FAR_BEYOND = 0.5  # of the area


@dataclass(frozen=True, eq=False)
class SiteForecast:
    """Each array has a row for each column of the grid, and NaN where that column failed."""

    project: Project
    survey: Survey
    grid: Grid
    time: Array
    inputs: dict[str, Array]
    """What was interpolated, by dotted path."""
    maps: dict[str, Array]
    """By result, with a column for each time. "differential_settlement" is a slope, in percent."""
    placed: Array
    """The thickness of each fill as placed."""
    dry_density: Array
    """Of each fill as placed, in t/m³."""
    to_grade: Array | None
    """The thicknesses as placed that bring the surface to `site.grade`."""
    failures: tuple[Failure, ...]
    warnings: tuple[str, ...]

    def total(self, values: Array) -> Array:
        """The sum over the pond of a value for each m². A failed column counts as the mean of the others."""
        ran = np.isfinite(self.maps["settlement"][:, 0])
        return self.grid.area[ran] @ values[ran] * (self.grid.area.sum() / self.grid.area[ran].sum())

    @property
    def capacity(self) -> Array | None:
        """The room left under `site.crest` at each time, in m³."""
        crest = self.project.site and self.project.site.crest
        return None if crest is None else self.total((crest - self.maps["surface"]).clip(0))  # type: ignore[operator]

    @cached_property
    def statistics(self) -> dict[str, dict[str, Array]]:
        """Each map's least, area-weighted mean and greatest value at each time."""
        found = {}
        for name, values in self.maps.items():
            weights = np.where(np.isfinite(values), self.grid.area[:, None], 0)
            area = weights.sum(axis=0)
            mean = np.nansum(values * weights, axis=0) / np.where(area > 0, area, np.nan)
            found[name] = {"min": np.fmin.reduce(values), "mean": mean, "max": np.fmax.reduce(values)}
        return found

    def volumes(self, placed: Array) -> dict[str, Any]:
        """What fills of these thicknesses come to: in m³ as placed, and in dry tonnes."""
        volume, mass = self.total(placed), self.total(placed * self.dry_density)
        return {"volume": volume.sum(), "dry_mass": mass.sum(), "fills": {"volume": volume, "dry_mass": mass}}

    def to_dict(self) -> dict[str, Any]:
        """What `mudline site --json` prints. The maps themselves go to files."""
        answer = {
            "format": FORMAT,
            "columns": len(self.grid.area),
            "area": self.grid.area.sum(),
            "cell": self.grid.cell,
            "crs": f"EPSG:{self.survey.crs}" if self.survey.crs else None,
            "time": self.time,
            **self.statistics,
            "placed": self.volumes(self.placed),
            "capacity": self.capacity,
            "to_grade": None if self.to_grade is None else self.volumes(self.to_grade),
            "assumption": INDEPENDENT,
        }
        return plain({**answer, "failures": self.failures, "warnings": self.warnings})


def site_size(project: Project, *, boundary: Source | None = None, decimal: str | None = None) -> int:
    """The number of columns that `map_site` would run."""
    bare = project.replace({"site.points": None}) if project.site else project
    return len(_grid(project, read_survey(bare, boundary, None, decimal)).area)


def map_site(
    project: Project,
    *,
    boundary: Source | None = None,
    points: Source | None = None,
    decimal: str | None = None,
    runner: Runner | None = None,
    progress: Progress | None = None,
) -> SiteForecast:
    """Forecast the pond in the project's [site].

    `boundary` and `points`, as paths or uploads, replace its own. A file that the project names is opened
    only if the project was itself loaded from a file.
    """
    site, survey = project.site or Site.parse({}), read_survey(project, boundary, points, decimal)
    grid, column = _grid(project, survey), one_column(project)
    inputs, beyond = _interpolated(survey, grid, site.interpolation)
    base, grade = _checked(column, inputs, grid), _grade(project, site)
    time = _times(column, site, grade)
    names = ["settlement", "elevation", "surface", "thickness"]
    names += ["strength", "undisturbed_strength"] * has_strength(base)
    names += [RESIDUAL] * (base.analysis.handover is not None and time[0] < base.analysis.duration)
    question = Question.of(base, names, time)
    job = Columns(
        question, tuple(inputs), tuple(sorted((one.fill, one.level) for one in site.fill_to)), grade
    )
    rows = np.column_stack([np.empty((len(grid.area), 0)), *inputs.values()])
    part = execute(job, rows, runner, progress)
    failures = failures_of(part, lambda row: _place(grid, inputs, row))
    maps = {name: part.values[:, place] for name, place in question.columns.items()}
    maps["differential_settlement"] = 100 * np.column_stack([grid.slope(one) for one in maps["settlement"].T])
    placed, dry_density = np.hsplit(part.values[:, question.width : -1], 2)
    to_grade = None
    if grade:
        to_grade = np.where(np.arange(len(base.fills)) < grade[0], placed, 0.0)
        to_grade[:, grade[0]] = part.values[:, -1]
    warnings = (
        *survey.warnings,
        *failure_warnings(failures, len(rows), "columns"),
        *["Volumes count each failed column as the mean of the others."] * bool(failures),
        *_doubts(site, grid.area / grid.area.sum(), inputs, beyond, maps, placed),
        *_over_grade(grid.area / grid.area.sum(), grade, part.values[:, -1]),
        *part.warnings("columns"),
    )
    return SiteForecast(
        project, survey, grid, np.array(time), inputs, maps, placed, dry_density, to_grade, failures, warnings
    )


def _grid(project: Project, survey: Survey) -> Grid:
    try:
        return Grid.over(survey.rings, project.site.cell if project.site else None)
    except InputError as error:
        raise error.in_file(project.source) from None


def _place(grid: Grid, inputs: dict[str, Array], row: int) -> dict[str, Any]:
    x, y = (round(one, 2) for one in grid.centres[row].tolist())
    return {"x": x, "y": y, **row_of(inputs, row)}


def _interpolated(survey: Survey, grid: Grid, method: str) -> tuple[dict[str, Array], Array]:
    inputs, beyond = {}, np.zeros(len(grid.area), bool)
    for path, values in survey.values.items():
        known = np.isfinite(values)
        points, first = np.unique(survey.points[known], axis=0, return_index=True)
        values = values[known][first]
        by_decades = path.endswith(("permeability.k", "permeability.C")) and np.ptp(values) > 0
        found, outside = interpolate(points, np.log(values) if by_decades else values, grid.centres, method)
        inputs[path], beyond = np.exp(found) if by_decades else found, beyond | outside
    return inputs, beyond


def _checked(project: Project, inputs: dict[str, Array], grid: Grid) -> Project:
    """A valid column to vary, once all are known to be valid."""
    if not inputs:
        return project
    present: dict[str, Any] = {
        path: values.clip(THINNEST) if may_be_absent(path) else values for path, values in inputs.items()
    }
    variants = Variants.of(project, present)
    for row, error in variants.invalid():
        raise invalid(_place(grid, inputs, row), error)
    return variants.bases[0]


def _grade(project: Project, site: Site) -> tuple[int, float, float] | None:
    """It is reached by resizing the last fill that has begun by then."""
    if site.grade is None:
        return None
    day = project.analysis.duration if site.grade_time is None else site.grade_time
    begun = [index for index, fill in enumerate(project.fills) if fill.start <= day]
    if not begun or project.fills[begun[-1]].start + project.fills[begun[-1]].duration > day:
        problem = f"needs filling to be finished by day {day:g}. Add a fill, or give a later grade_time."
        raise InputError(problem, "site.grade", project.source)
    return begun[-1], site.grade, day


def _times(project: Project, site: Site, grade: tuple[int, float, float] | None) -> list[float]:
    analysis = project.analysis
    filled = min(max((fill.start + fill.duration for fill in project.fills), default=0.0), analysis.duration)
    later = [float(f"{filled + share * (analysis.duration - filled):.2g}") for share in _USUAL_TIMES[:-1]]
    usual = [
        *[filled] * bool(project.fills),
        *(day for day in later if day < analysis.duration),
        analysis.duration,
    ]
    own = analysis.times if analysis.times and len(analysis.times) <= MOST_MAPS else usual
    needed = [day for day in (analysis.handover, grade and grade[2]) if day is not None]
    return sorted({*(site.times or own), *needed})


def _doubts(
    site: Site, shares: Array, inputs: dict[str, Array], beyond: Any, maps: dict[str, Array], placed: Array
) -> Iterator[str]:
    if (share := shares[beyond].sum()) > _FAR_BEYOND:
        yield f"{100 * share:.0f} % of the pond is outside the points' outline, and takes its nearest value."
    for lift in site.fill_to:
        if f"fills.{lift.fill}.thickness" in inputs:
            yield f"fills.{lift.fill} is filled to a level, so the points' thicknesses for it are not used."
        if share := shares[placed[:, lift.fill] == 0].sum():
            yield f"{100 * share:.3g} % of the pond is above the level of fills.{lift.fill}, and gets none."
    if site.crest is not None and (share := shares[(maps["surface"] > site.crest + 0.01).any(axis=1)].sum()):
        yield f"{100 * share:.3g} % of the pond stands above the crest, {site.crest:g} m, at a mapped time."


def _over_grade(shares: Array, grade: tuple[int, float, float] | None, heights: Array) -> Iterator[str]:
    if grade and (share := shares[heights == 0].sum()):
        yield (
            f"{100 * share:.3g} % of the pond ends above grade even without fills.{grade[0]}. The volume to "
            "reach grade keeps the earlier fills there, and takes nothing off."
        )
