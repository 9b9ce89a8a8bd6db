"""Settlement along a line: where its columns stand, and running them."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import numpy as np

from mudline.common.arrays import Array
from mudline.common.cores import cores
from mudline.common.errors import InputError, SolverError
from mudline.common.messages import Level, Notice, first_few, most_serious_first
from mudline.consolidation.doubts import warnings_of
from mudline.consolidation.review import solve
from mudline.consolidation.schedule import smooth_times
from mudline.consolidation.solution import Solution
from mudline.consolidation.topping_up import eve_of, with_top_ups
from mudline.forecast.section_result import SectionForecast, first_day
from mudline.project.embankments import corners
from mudline.project.project import Project
from mudline.project.section import Section
from mudline.project.shapes import Footprint

USUAL_COLUMNS = 61
_MOST_AT_ONCE = 32  # columns in one call of the solver
_MOST_READINGS = 5_000_000
_MARGIN = 1.5  # soil depths beyond the loads


def section(project: Project, x: Sequence[float | str] | Array | None = None) -> SectionForecast:
    """Forecast the settlement along a line, as a row of columns that share the loads but no water.

    Args:
        project: What `mudline.load` gives. The line runs along x, through its `analysis.y`.
        x: Where the columns stand, in m. By default they are the project's `section.x`, or else 61 that
            reach beyond its loads on both sides.

    Returns:
        The forecast, in m and days. Its `settlement` has a row for each x and a column for each time.

    >>> import mudline
    >>> dike = mudline.section(mudline.loads(mudline.example_text("dike")), x=[0, 20])
    >>> bool(dike.settlement[0, -1] > 5 * dike.settlement[1, -1])
    True
    """
    if not isinstance(project, Project):
        raise TypeError(
            f"section takes a Project, not {type(project).__name__}. mudline.load reads one from a file."
        )
    line = project.section if x is None else Section.parse({"x": np.atleast_1d(np.array(x, object)).tolist()})
    times = np.array(project.analysis.times) if project.analysis.times else smooth_times(project)
    try:
        placed = topped_up(project)
        if line is None or line.x is None:
            return _forecast(project, placed, default_x(project), None, times)
        return _forecast(project, placed, np.array(line.x), line.y, times)
    except InputError as error:
        raise error.in_file(project.source) from None


def topped_up(project: Project) -> Project:
    """The project with each top-up worked out, as a section."""
    return with_top_ups(project, {})[0]


def default_x(project: Project, count: int = USUAL_COLUMNS) -> Array:
    """Columns across all that varies: closest near the loads' corners, and on them where they can be."""
    y, depth = project.analysis.y, soil_depth(project)
    zones: list[Footprint] = [*project.loads, *project.vacuum, *project.installations().values()]
    rims = [x for zone in zones if zone.footprint for x in zone.edges_on(zone.centre(y)[1])]
    edges = np.union1d(corners(project.loads, y), rims).round(3)
    along = [
        float(x) for points in (project.section.along.values() if project.section else ()) for x, _ in points
    ]
    ends = [*along, *edges[:1] - _MARGIN * depth, *edges[-1:] + _MARGIN * depth]
    if not ends or min(ends) == max(ends):
        return np.array([project.analysis.x])
    knots = np.union1d(edges, along)
    fine = np.union1d(np.linspace(min(ends), max(ends), 40 * count), knots)
    nearest = np.abs(fine[:, None] - knots[:: len(knots) // 200 + 1]).min(axis=1)
    density = np.append(0.0, np.cumsum(np.diff(fine) / (nearest[:-1] + nearest[1:] + 2 * depth)))
    x = np.interp(np.linspace(0, density[-1], count), density, fine)
    x = x.round(1 - math.floor(math.log10(np.diff(x).min())))
    for knot in knots if len(knots) < count / 2 else ():
        x[np.abs(x - knot).argmin()] = knot
    return np.unique(x) + 0.0


def soil_depth(project: Project) -> float:
    """Roughly, of all the soil."""
    placed = np.nansum([project.placed(index)[0] for index in range(len(project.fills))])
    levels = [fill.level for fill in project.fills if fill.level is not None]
    return float(max([project.analysis.ground_level + placed, *levels]) - project.base_level) or 1.0


def columns_along(
    project: Project, x: Array, times: Array, *, y: Array | None = None, profiles: bool = False
) -> Solution:
    """The project's column at each x, read at `times`. A column that has no sound answer is raised."""
    places = {"analysis.x": x} if y is None else {"analysis.x": x, "analysis.y": y}
    solution, faults = solve(project, places, times, profiles, is_section=True)
    for row, fault in faults.items():
        where = f"That is at x = {x[row]:g}."
        if isinstance(fault, InputError):
            raise fault.replace(problem=fault.problem + f" {where}")
        raise SolverError(f"{fault} {where}")
    return solution


def _forecast(
    project: Project, placed: Project, x: Array, y: Sequence[float] | None, times: Array
) -> SectionForecast:
    if len(x) * len(times) > _MOST_READINGS:
        problem = (
            f"{len(x):,} columns at {len(times):,} times are over the limit of {_MOST_READINGS:,} readings."
        )
        raise InputError(f"{problem} Ask for fewer of either.", "section.x", code="too-large")
    across = np.full(len(x), project.analysis.y) if y is None else np.array(y)
    # Neighbours cost about the same, so each part takes columns from all along the line.
    count = math.ceil(len(x) / _MOST_AT_ONCE)
    parts = [np.arange(first, len(x), count) for first in range(count)]
    read_at = np.union1d(times, [eve_of(day)]) if (day := first_day(project)) else times
    with ThreadPoolExecutor(min(cores(), count)) as pool:
        runs = list(pool.map(lambda rows: columns_along(placed, x[rows], read_at, y=across[rows]), parts))
    is_whole = y is None and np.array_equal(x, default_x(project))
    return SectionForecast.of(
        project,
        list(zip(parts, runs, strict=True)),
        x,
        across,
        times,
        _warnings(project, runs, len(x)),
        None if is_whole else lambda: _forecast(project, placed, default_x(project), None, times),
    )


def _warnings(project: Project, runs: list[Solution], count: int) -> tuple[Notice, ...]:
    """Those of the column that settles most, and of the first in which upward flow lifts the soil."""
    largest = max(runs, key=lambda run: run.summary("largest").max())
    found = list(warnings_of(largest, int(largest.summary("largest").argmax())))
    lifted = (
        (run, row) for run in runs for row in np.argwhere(run.answers.extremes["fluidises_at"] >= 0)[:, 0]
    )
    for run, row in islice(lifted, 1):
        found += [one for one in warnings_of(run, int(row)) if one.code == "fluidises"]
    if count == 1 and not (project.section and project.section.x) and len(default_x(project)) == 1:
        text = "Every load is wide and nothing varies along the section, so every column is the same."
        found.append(Notice("uniform-section", text, level=Level.NOTE))
    return most_serious_first([*found, *_line_misses(project)])


def _line_misses(project: Project) -> list[Notice]:
    y = project.analysis.y
    missed = [
        f"loads.{index}"
        for index, load in enumerate(project.loads)
        if load.footprint and not load.edges_on(y)
    ]
    if not missed or "y" in project.analysis.model_fields_set or (project.section and project.section.y):
        return []
    text = (
        f"The section runs along y = 0, which passes beside {first_few(missed)}. Give analysis.y to move it."
    )
    return [Notice("beside-the-loads", text, level=Level.SERIOUS)]
