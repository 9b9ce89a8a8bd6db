"""The stability of a section through time: its columns are forecast, and then searched for the worst slip."""

from collections.abc import Sequence

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import most_serious_first
from mudline.consolidation.doubts import warnings_of
from mudline.consolidation.schedule import events_of
from mudline.consolidation.solution import MOST_PROFILES
from mudline.forecast.sections import columns_along, default_x, soil_depth, topped_up
from mudline.forecast.slope_doubts import slope_doubts
from mudline.forecast.slope_result import Instant, Stability
from mudline.project.column import Fill
from mudline.project.embankments import corners, share_in_place, thickness_at
from mudline.project.project import Project
from mudline.project.quantities import Quantity, days
from mudline.project.safety import Slopes
from mudline.project.strength_checks import refuse_no_strength
from mudline.project.works import Ramp
from mudline.strength.crest import arrangements
from mudline.strength.sections import BESIDE, is_dead_weight, slopes_of, treated_edges
from mudline.strength.slope import Slope
from mudline.strength.undrained import overstated_gains

_COLUMNS = 33  # as well as those on the loads' corners
_MOST_COLUMNS = 600
_REACHES = np.array([2.5, 5.0])  # beyond the loads, over the height from the base to the crest
_USUAL_TIMES = 50
_LOOSER, _CLOSEST, _ROUGHEST = 5, 0.2, 0.5  # a factor needs less accuracy than a settlement; in percent
_TIMES_AT_ONCE = 100
_JUST_BEFORE = 1 - 1e-7
_RUN_OUT = 8  # across for each one down, at the toe of a top-up


def stability(
    project: Project, at: Quantity | Sequence[Quantity] | None = None, method: str | None = None
) -> Stability:
    """The least factor of safety against a slip through the section, by Bishop (1955) or Spencer (1967).

    At each time, both sides are searched, in the settled geometry and with the strengths and pore pressures
    of that moment. There is no seismic load, and no partial factor unless the project gives one.

    Args:
        project: What `mudline.load` gives. The section runs along x, through its `analysis.y`.
        at: Times in days, as text with a unit, or as dates. By default, `analysis.times`, or
            else about 50, which hold the end of every stage.
        method: "bishop", "spencer" or "noncircular", in place of the project's `stability.method`.

    Returns:
        The factor at each time, and the slip surface that gives it.

    >>> import mudline
    >>> dike = mudline.loads(mudline.example_text("staged-dike"))
    >>> placed, rested = mudline.stability(dike, at=[30, 150]).safety
    >>> bool(1 < placed < rested)
    True
    """
    if not isinstance(project, Project):
        raise TypeError(
            f"stability takes a Project, not {type(project).__name__}. mudline.load reads one from a file."
        )
    if method is not None:
        project = project.replace(
            {"stability.method": Slopes.parse({"method": str(method).strip().casefold()}).method}
        )
    asked = days(project, at)
    times = np.array(asked or project.analysis.times or usual_times(project))
    if len(times) > MOST_PROFILES:
        problem = f"has {len(times):,} times, and the limit for stability is {MOST_PROFILES:,}. Give fewer."
        raise InputError(problem, "at" if asked else "analysis.times", code="too-large")
    try:
        return judge(project, times)
    except InputError as error:
        raise error.in_file(project.source) from None


def refuse_no_slope(project: Project) -> None:
    if all(load.is_wide for load in project.loads) and not (project.section and project.section.along):
        problem = (
            "are all wide, on level ground, so nothing can slide. Give an embankment's section, or a strip."
        )
        raise InputError(problem, "loads", code="no-slope")
    refuse_no_strength(project, "a slope stands")


def judge(project: Project, times: Array) -> Stability:
    refuse_no_slope(project)
    placed, moments, doubts = _as_built(project), [], []
    x, own = _verticals(placed), project.analysis.accuracy
    accuracy = max(min(_LOOSER * own, _ROUGHEST), _CLOSEST, own)
    for some in np.array_split(times, -(-len(times) // _TIMES_AT_ONCE)):
        # The accuracy is relative to the largest settlement that is read, so read one that is worth the name.
        end = max(project.analysis.duration, some[-1])
        asked = {"times": None, "duration": end, "accuracy": accuracy}
        bare = {"analysis": placed.analysis.model_copy(update=asked), "machines": (), "points": ()}
        columns = columns_along(placed.model_copy(update=bare), x, np.union1d(some, end), profiles=True)
        slopes = slopes_of(columns, project.stability.partial_factors)
        moments += [_moment(placed, slope, time) for slope, time in zip(slopes, some.tolist(), strict=False)]
        row = int(columns.summary("largest").argmax())
        doubts = list(warnings_of(columns, row, with_strength=True))
        doubts += overstated_gains(columns.variant(row), columns.snapshots[row].at(np.arange(len(some))))
    return Stability(project, tuple(moments), most_serious_first([*slope_doubts(placed, moments), *doubts]))


def _moment(project: Project, slope: Slope, time: float) -> Instant:
    from mudline.strength.search import worst_slip

    banks = [load for load in project.loads if not (load.is_wide or is_dead_weight(load))]
    bank = sum(
        (thickness_at(load, slope.x, project.analysis.y) * share_in_place(load, time) for load in banks),
        0 * slope.x,
    )
    method, least_depth = project.stability.method, project.stability.least_depth
    found = [
        Instant(time, worst_slip(loaded, method, least_depth, side), machines, loaded)
        for loaded, machines, side in arrangements(project, slope, bank)
    ]
    return min(found, key=lambda moment: moment.safety)


def _as_built(project: Project) -> Project:
    """Each top-up is worked out, and runs out beyond the toe instead of ending in an upright face."""
    placed = topped_up(project)
    loads = list(placed.loads)
    for index in (index for index, load in enumerate(project.loads) if load.top_up):
        x, size = np.array(loads[index].section).T
        is_upright = np.diff(x) == 0
        x[:-1] -= _RUN_OUT * size[1:] * (is_upright & (size[:-1] == 0))
        x[1:] += _RUN_OUT * size[:-1] * (is_upright & (size[1:] == 0))
        loads[index] = loads[index].model_copy(
            update={"section": tuple(zip(np.sort(x).tolist(), size.tolist(), strict=True))}
        )
    return placed.model_copy(update={"loads": tuple(loads)})


def _verticals(project: Project) -> Array:
    """Every corner, both sides of the edges of drains and vacuum, and out past any slip."""
    y, along = project.analysis.y, project.section.along.values() if project.section else ()
    treated = np.add.outer(treated_edges(project), [-BESIDE, BESIDE]).ravel()
    knots = np.unique([*corners(project.loads, y), *treated, *(point[0] for line in along for point in line)])
    if not len(knots):
        problem = f"is {y:g} m, and the section there passes beside every load. Give a y that crosses one."
        raise InputError(problem, "analysis.y", code="no-slope")
    if len(knots) > _MOST_COLUMNS:
        problem = f"have {len(knots):,} corners, and the limit for stability is {_MOST_COLUMNS}. Draw fewer."
        raise InputError(problem, "loads", code="too-large")
    ends = [project.at(x) for x in knots[[0, len(knots) // 2, -1]].tolist()]
    soil = max(map(soil_depth, ends))
    height = max(soil, 1.0) + np.max(sum(np.abs(thickness_at(load, knots, y)) for load in project.loads))
    between = default_x(project, _COLUMNS)
    middle = (knots[0] + knots[-1]) / 2
    if np.allclose(knots - middle, middle - knots[::-1]):  # so that one side may stand for both
        between = np.append(between[between < middle - 0.05], 2 * middle - between[between < middle - 0.05])
        between = np.append(between, middle)
    between = between[np.abs(between[:, None] - knots).min(axis=1) > 0.05]
    return np.unique([*knots, *between, *(knots[0] - height * _REACHES), *(knots[-1] + height * _REACHES)])


def critical_times(project: Project) -> Array:
    """When the factor can be least: where any change starts or ends, and when the forecast does."""
    return np.unique([0.0, *(time for time in events_of(project) if time <= project.analysis.duration)])


def usual_times(project: Project, count: int = _USUAL_TIMES) -> list[float]:
    """The critical times, both sides of every sudden change, and more that crowd after each."""
    edges = critical_times(project)
    if len(edges) > MOST_PROFILES / 2:
        return edges.tolist()
    stages = [*project.loads, *project.vacuum]
    changes: list[Ramp | Fill] = [*stages, *project.fills, *(project.water.changes if project.water else ())]
    jumps = np.intersect1d(
        edges[1:], [*(one.start for one in changes if not one.duration), *(one.until or 0 for one in stages)]
    )
    each = max((count - len(edges) - len(jumps)) // (len(edges) - 1), 0)
    between = edges[:-1] + np.diff(edges) * (np.arange(1, each + 1)[:, None] / (each + 1)) ** 2
    tidy = [time for time in (float(f"{time:.4g}") for time in between.ravel()) if time < edges[-1]]
    return np.unique([*edges, *(jumps * _JUST_BEFORE), *tidy]).tolist()
