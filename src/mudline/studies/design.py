"""Design: the value of one input at which a result meets its target."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.plain import plain
from mudline.project.project import Project
from mudline.project.variables import Variable
from mudline.studies.engine import Progress, Runner
from mudline.studies.measures import MEASURES, Quantity, amount, days, known_result
from mudline.studies.search import MOST_TRIALS, Search, tidy
from mudline.studies.variants import changes_of, left_on, number_at, one_column

FORMAT = 1
_SCAN = 17


@dataclass(frozen=True, eq=False)
class Design:
    """`value` at `path` gives `achieved`, which is within `tolerance` of `target`."""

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
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """What `mudline design --json` prints."""
        return plain(
            {"format": FORMAT, **{key: item for key, item in vars(self).items() if key != "project"}}
        )


def design(
    project: Project,
    path: str,
    between: tuple[Quantity, Quantity],
    result: str,
    target: Quantity,
    at: Quantity | None = None,
    *,
    runner: Runner | None = None,
    progress: Progress | None = None,
) -> Design:
    """The lowest value at `path`, in the range `between`, that gives `result` its `target` at a time.

    The time defaults to the end of the forecast. Residual settlement is counted from it to that end.
    """
    column, name = one_column(project), known_result(result, "target")
    variable = number_at(column, path, between[1])
    if variable is None:
        raise InputError("is not a number, so it has no range. Compare its choices in a chart.", path)
    goal = amount(project, target, MEASURES[name].dimension, name)
    search = Search(column, path, variable.unit, name, goal, days(project, at), runner, progress)
    if len(search.at) > 1:
        raise InputError("has several times, and a design meets its target at one. Keep one.", "at")
    search.scan(_scan(variable, between))
    value = search.answer()
    trial, checked = search.alone(value), search.finer(value)
    tried, designed = sorted(search.trials), project.replace(changes_of({path: value}))
    day = search.day(designed)  # the input may itself be the duration or the handover
    doubts = (*search.doubts(value, checked), *left_on(column, [path]), *_under_blanket(designed, name, day))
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
        warnings=(*doubts, *trial.warnings),
    )


def _scan(variable: Variable, between: tuple[Quantity, Quantity]) -> list[float]:
    low, high = sorted(variable.parse(end) for end in between)
    if low == high:
        raise InputError(f"both ends of the range are {low:g}. Give a low and a high value.", variable.path)
    spaced = np.geomspace if low > 0 and high > 50 * low else np.linspace
    # "From 0 to 20 m" is a fair range, though no fill may be 0 m thick.
    nudge = 1e-4 * (high - low)
    low += nudge * (variable.excludes_low and low == variable.low)
    high -= nudge * (variable.excludes_high and high == variable.high)
    inside = {tidy(value) for value in spaced(low, high, _SCAN)[1:-1]}
    return [low, *sorted(value for value in inside if low < value < high), high]


def _under_blanket(project: Project, name: str, day: float | None) -> Iterator[str]:
    """A forecast's summary gives the top of the blanket, which is easily taken for `elevation`."""
    blanket = sum(load.thickness or 0.0 for load in project.loads if day is None or load.start <= day)
    if name.endswith("elevation") and blanket > 1e-6:
        yield (
            "The elevation is that of the soil, under the blanket. "
            "For the level that one would stand on, make the target `surface`."
        )
