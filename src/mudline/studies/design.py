"""Design: the value of one input at which a result meets its target."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice, most_serious_first
from mudline.common.plain import plain
from mudline.project.project import Project
from mudline.project.quantities import Quantity, amount, days
from mudline.project.variables import Variable
from mudline.studies.engine import Progress, Runner
from mudline.studies.measures import MEASURES, known_result
from mudline.studies.ranges import ranges
from mudline.studies.search import MOST_TRIALS, Search, tidy
from mudline.studies.variants import changes_of, left_on, number_at, one_column

FORMAT = 1
_SCAN = 17


@dataclass(frozen=True, eq=False)
class Design:
    """What `design` gives: `value` at `path` gives `achieved`, which is within `tolerance` of `target`.

    `value` is in `unit`, `at` in days, and the result in m, kPa, days or percent.

    >>> import mudline
    >>> project = mudline.loads(mudline.example_text("three-lifts"))
    >>> found = mudline.design(project, "fills.2.thickness", (1, 8), "thickness", 13)
    >>> found.unit, found.project.fills[2].thickness == found.value
    ('m', True)
    """

    project: Project
    """With the value in place."""
    path: str
    value: float
    unit: str
    result: str
    target: float
    at: float | None
    achieved: float
    tolerance: float
    checked: float
    """What a run ten times as accurate gives."""
    tried: Array
    responses: Array
    """Every value that was run, in order, and the result of each."""
    warnings: tuple[Notice, ...]

    def to_dict(self) -> dict[str, Any]:
        """What `mudline design --json` prints."""
        return plain(
            {"format": FORMAT, **{key: item for key, item in vars(self).items() if key != "project"}}
        )


def design(
    project: Project,
    path: str,
    between: tuple[Quantity, Quantity] | None,
    result: str,
    target: Quantity,
    at: Quantity | None = None,
    *,
    runner: Runner | None = None,
    progress: Progress | None = None,
) -> Design:
    """The lowest value at `path`, in the range `between`, that gives `result` its `target` at a time.

    Args:
        project: The job, with any value at `path`.
        path: The dotted path of a number, such as "drains.spacing", "loads.0.until" or "fills.0.level".
        between: Its low and high values, or None to search outward from the project's own.
        result: What must meet the target, such as "degree_under_load", "residual_settlement" or "surface".
        target: A number in m, kPa, days or percent, or text with its unit.
        at: When; by default the end of the forecast. Residual settlement is counted from here to that end,
            and by default from handover.

    >>> import mudline
    >>> project = mudline.loads(mudline.example_text("three-lifts"))
    >>> found = mudline.design(project, "fills.2.thickness", None, "thickness", "13 m")
    >>> round(found.achieved, 2)
    13.0
    """
    column, name = one_column(project), known_result(result, "target")
    variable = number_at(column, path, between[1] if between else 1.0)
    if variable is None:
        raise InputError(
            "is not a number, so it has no range. Compare its choices in a chart.", path, code="not-variable"
        )
    goal = amount(project, target, MEASURES[name].dimension, name)
    search = Search(column, path, variable.unit, name, goal, days(project, at), runner, progress)
    if len(search.at) > 1:
        raise InputError(
            "has several times, and a design meets its target at one. Keep one.", "at", code="conflict"
        )
    is_level = name.endswith(("surface", "elevation"))
    for ends in [between] if between else ranges(column, path, variable, goal if is_level else None):
        search.scan(_scan(variable, ends))
        if search.crosses:
            break
    if not search.trials:
        raise InputError(
            "has no range about its own value in which the project is valid. Give one.", path, code="missing"
        )
    value = search.answer()
    trial, checked = search.alone(value), search.finer(value)
    tried, designed = sorted(search.trials), project.replace(changes_of({path: value}))
    day = search.day(designed)  # the input may itself be the duration or the handover
    doubts = (
        *search.doubts(value, checked),
        *left_on(column, [path]),
        *_under_blanket(designed, name, day),
        *_changing_load(designed, name, goal if day is None else day),
    )
    if progress:
        progress(MOST_TRIALS, MOST_TRIALS)
    return Design(
        project=designed,
        path=path,
        value=value,
        unit=variable.unit,
        result=name,
        target=goal,
        at=day,
        achieved=goal + trial.miss,
        tolerance=trial.tolerance,
        checked=checked,
        tried=np.array(tried),
        responses=np.array([goal + search.trials[one].miss for one in tried]),
        warnings=most_serious_first([*doubts, *trial.warnings]),
    )


def _scan(variable: Variable, between: tuple[Quantity, Quantity]) -> list[float]:
    low, high = sorted(variable.parse(end) for end in between)
    if low == high:
        raise InputError(
            f"both ends of the range are {low:g}. Give a low and a high value.",
            variable.path,
            code="out-of-range",
        )
    spaced = np.geomspace if low > 0 and high > (5 if variable.unit == "days" else 50) * low else np.linspace
    # "From 0 to 20 m" is a fair range, though no fill may be 0 m thick.
    nudge = 1e-4 * (high - low)
    low += nudge * (variable.excludes_low and low == variable.low)
    high -= nudge * (variable.excludes_high and high == variable.high)
    inside = {tidy(value) for value in spaced(low, high, _SCAN)[1:-1]}
    return [low, *sorted(value for value in inside if low < value < high), high]


def _under_blanket(project: Project, name: str, day: float | None) -> Iterator[Notice]:
    """A forecast's summary gives the top of the blanket, which is easily taken for `elevation`."""
    lying = [load for load in project.loads if day is None or load.start <= day < (load.until or math.inf)]
    is_covered = sum(load.thickness or 0.0 for load in lying) > 1e-6 or any(
        load.level is not None for load in lying
    )
    if name.endswith("elevation") and is_covered:
        yield Notice(
            "under-blanket",
            "The elevation is that of the soil, under the blanket. "
            "For the level that one would stand on, make the target `surface`.",
        )


def _changing_load(project: Project, name: str, day: float) -> Iterator[Notice]:
    """The older degree is measured against the last load, whatever acts on the day."""
    if name != "degree_of_consolidation" and not re.fullmatch(r"time_to_\d+", name):
        return
    stages = [*project.loads, *project.vacuum]
    ends = [one.start + one.duration for one in project.changes] + [
        one.until for one in stages if one.until is not None
    ]
    sizes = [load.pressure or load.thickness or 0.0 for load in project.loads] + [
        one.suction for one in project.vacuum
    ]
    comes_off = min(sizes, default=0.0) < 0 or any(one.until is not None for one in stages)
    if comes_off or max(ends, default=0.0) > day:
        yield Notice(
            "degree-of-last-load",
            f"{name} is measured against the ultimate settlement under the last load, and the load changes "
            "in this project. The soil may be much less consolidated under the load then acting: aim at "
            "degree_under_load or degree_by_pore_pressure instead.",
            level=Level.SERIOUS,
        )
