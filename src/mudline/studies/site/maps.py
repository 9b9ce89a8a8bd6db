"""A pond's forecast: its boreholes interpolated to a grid, and each column run alone."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Notice
from mudline.consolidation.topping_up import PLACE
from mudline.forecast.sections import topped_up
from mudline.project.along import THINNEST, may_thin_out
from mudline.project.project import Project
from mudline.project.site import MOST_MAPS, Site
from mudline.project.strength_checks import soils_used
from mudline.studies.batch import failure_warnings, failures_of
from mudline.studies.engine import Progress, Runner, execute
from mudline.studies.measures import RESIDUAL, Question
from mudline.studies.safety import has_strength
from mudline.studies.site import doubts
from mudline.studies.site.campaigns import spread
from mudline.studies.site.columns import Answers, Columns, Grade, without_amount
from mudline.studies.site.forecast import SiteForecast
from mudline.studies.site.grid import Grid
from mudline.studies.site.interpolation import interpolate
from mudline.studies.site.survey import Survey, read_survey
from mudline.studies.variants import Variants, invalid, one_column, row_of
from mudline.tables.source import TableSource

_USUAL_TIMES = (0.05, 0.25)  # of the time after filling


def site_size(project: Project, *, boundary: TableSource | None = None, decimal: str | None = None) -> int:
    """The number of columns that `map_site` would run, given the same arguments.

    >>> import mudline
    >>> project = mudline.load("examples/site/pond.toml")
    >>> mudline.site_size(project) > mudline.site_size(project.replace({"site.cell": 200}))
    True
    """
    bare = project.replace({"site.points": None}) if project.site else project
    return len(_grid(project, read_survey(bare, boundary, None, decimal)).area)


def map_site(
    project: Project,
    *,
    boundary: TableSource | None = None,
    points: TableSource | None = None,
    decimal: str | None = None,
    runner: Runner | None = None,
    progress: Progress | None = None,
) -> SiteForecast:
    """Forecast every column of a pond.

    A file that the project names is opened only if the project was itself loaded from a file.

    Args:
        project: The typical column, with a `site`.
        boundary: The outline, in place of the project's: a path, an `Upload` or a data frame.
        points: The boreholes or soundings, in the same way.
        decimal: The files' decimal mark, if it cannot be told.
        runner: Where it runs.
        progress: Called with the columns done and their count.

    >>> import mudline
    >>> project = mudline.load("examples/site/pond.toml", {"site.cell": 200})
    >>> mudline.map_site(project).maps["settlement"].shape == (mudline.site_size(project), 4)
    True
    """
    site = project.site or Site.parse({})
    levels = _levels(project, site)
    levelled = project.replace({f"fills.{fill}.level": level for fill, level in levels.items()})
    survey = read_survey(levelled, boundary, points, decimal)
    grid, column = _grid(project, survey), one_column(levelled)
    inputs, beyond = _interpolated(survey, grid, site.interpolation)
    used = inputs
    for fill in levels:
        used = without_amount(used, fill)
    base, grade = _checked(column, used, grid), _grade(project, site)
    base, places = topped_up(base), _places(base, grid)
    used = used | places
    for fill in levels:
        if project.fills[fill].dredged_volume is not None:
            levels[fill], thickness = spread(
                base, fill, float(project.dredged_solids(fill)), used, grid.area, runner
            )
            base = base.replace({f"fills.{fill}.thickness": max(float(thickness.max()), THINNEST)})
            used = used | {f"fills.{fill}.thickness": thickness}
    time = _times(column, site, grade)
    asked = sorted({*time, *_fullest(column, site)})
    job = Columns(Question.of(base, _results(base, time), asked), tuple(used), grade)
    rows = np.column_stack([np.empty((len(grid.area), 0)), *used.values()])
    part = execute(job, rows, runner, progress)
    failures, found = failures_of(part, lambda row: _place(grid, inputs, row)), job.answers(part)
    maps = {name: values[:, np.searchsorted(asked, time)] for name, values in found.results.items()}
    maps["differential_settlement"] = 100 * np.column_stack([grid.slope(one) for one in maps["settlement"].T])
    shares = grid.area / grid.area.sum()
    warnings = (
        *survey.warnings,
        *failure_warnings(failures, len(rows), "columns"),
        *(
            [Notice("run-failed", "Volumes count each failed column as the mean of the others.")]
            if failures
            else []
        ),
        *doubts.beside_the_site(base, places),
        *doubts.beyond_the_points(shares, beyond),
        *doubts.about_filling(site, levels, shares, inputs, found),
        *(doubts.about_grade(site, shares, grade, found) if grade else ()),
        *part.warnings("columns"),
    )
    fills = found.placed, found.dry_density, _to_grade(grade, found) if grade else None
    return SiteForecast(
        project, survey, grid, np.array(time), inputs, maps, *fills, failures, warnings, grade, levels
    )


def _levels(project: Project, site: Site) -> dict[int, float]:
    """Of each fill that has one level all over the pond. That of a dredged volume is yet to be found."""
    levels = {one.fill: one.level for one in site.fill_to}
    for index, fill in enumerate(project.fills):
        if fill.dredged_volume is not None and index in levels:
            problem = "finds its own level, and site.fill_to gives it another. Keep one."
            raise InputError(problem, f"fills.{index}.dredged_volume", project.source, code="conflict")
        if fill.level is not None or fill.dredged_volume is not None:
            levels.setdefault(index, fill.level or 0.0)
    return dict(sorted(levels.items()))


def _grid(project: Project, survey: Survey) -> Grid:
    try:
        return Grid.over(survey.rings, project.site.cell if project.site else None, survey.unit)
    except InputError as error:
        raise error.in_file(project.source) from None


def _places(project: Project, grid: Grid) -> dict[str, Array]:
    """Where each column stands, in m, if that changes what acts on it."""
    bounded = [*project.vacuum, *project.installations().values()]
    varies = project.section and project.section.along
    if (
        all(load.is_wide for load in project.loads)
        and not any(one.footprint for one in bounded)
        and not varies
    ):
        return {}
    return dict(zip(PLACE, grid.centres.T * grid.unit.metres, strict=True))


def _place(grid: Grid, inputs: dict[str, Array], row: int) -> dict[str, Any]:
    x, y = (round(one, 2) for one in grid.centres[row].tolist())
    return {"x": x, "y": y, **row_of(inputs, row)}


def _interpolated(survey: Survey, grid: Grid, method: str) -> tuple[dict[str, Array], NDArray[np.bool_]]:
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
        path: values.clip(THINNEST) if may_thin_out(path) else values for path, values in inputs.items()
    }
    variants = Variants.of(project, present)
    for row, error in variants.invalid():
        raise invalid(_place(grid, inputs, row), error)
    return variants.bases[0]


def _grade(project: Project, site: Site) -> Grade | None:
    """It is reached by resizing the last fill that has begun by then."""
    if site.grade is None:
        return None
    day = project.analysis.duration if site.grade_time is None else site.grade_time
    begun = [index for index, fill in enumerate(project.fills) if fill.start <= day]
    if not begun or project.fills[begun[-1]].start + project.fills[begun[-1]].duration > day:
        problem = f"needs filling to be finished by day {day:g}. Add a fill, or give a later grade_time."
        raise InputError(problem, "site.grade", project.source, code="out-of-range")
    return Grade(begun[-1], site.grade, day)


def _to_grade(grade: Grade, found: Answers) -> Array:
    """The earlier fills as planned, the resized one, and none of any later."""
    heights = found.placed.copy()
    heights[:, grade.fill], heights[:, grade.fill + 1 :] = found.grade_height, 0.0
    return heights


def _results(project: Project, time: list[float]) -> list[str]:
    names, analysis = ["settlement", "elevation", "surface", "thickness"], project.analysis
    is_stated = any(soil.states_undrained_strength for soil in soils_used(project).values())
    where_given = {
        "strength": has_strength(project),
        "undisturbed_strength": has_strength(project) or is_stated,
        "machine_safety": project.machines,
        RESIDUAL: project.handover is not None and time[0] < analysis.duration,
    }
    return names + [name for name, is_given in where_given.items() if is_given]


def _fullest(project: Project, site: Site) -> list[float]:
    """When each fill ends. The crest is checked then too, whatever times are mapped."""
    ends = [fill.start + fill.duration for fill in project.fills]
    return [day for day in ends if site.crest is not None and day <= project.analysis.duration]


def _times(project: Project, site: Site, grade: Grade | None) -> list[float]:
    analysis = project.analysis
    filled = min(max((fill.start + fill.duration for fill in project.fills), default=0.0), analysis.duration)
    later = [float(f"{filled + share * (analysis.duration - filled):.2g}") for share in _USUAL_TIMES]
    usual = [filled] if project.fills else []
    usual += [*(day for day in later if day < analysis.duration), analysis.duration]
    own = analysis.times if analysis.times and len(analysis.times) <= MOST_MAPS else usual
    needed = [day for day in (project.handover, grade and grade.day) if day is not None]
    return sorted({*(site.times or own), *needed})
