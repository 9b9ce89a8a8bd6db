"""Design charts: results over every mix of a few inputs' values."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import length_hint
from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Notice
from mudline.common.plain import plain
from mudline.project.project import Project
from mudline.project.quantities import Quantity, days
from mudline.studies.batch import Batch, Failure, run_batch
from mudline.studies.engine import MOST_RUNS, Progress, Runner, refuse_too_many
from mudline.studies.measures import MEASURES, RESIDUAL
from mudline.studies.variants import left_on, number_at, one_column, read_values

FORMAT = 1
MOST_AXES = 3
_USUAL = (
    "thickness",
    "settlement",
    "degree_of_consolidation",
    "ultimate_thickness",
    "ultimate_settlement",
    "time_to_90",
)
START_DATE = "analysis.start_date"
_WHY_BLANK = {
    "time_to": ("lies beyond the forecast", "Lengthen analysis.duration to see it."),
    RESIDUAL: ("is asked for from after the forecast ends", "Lengthen analysis.duration to see it."),
    "degree": ("has no ultimate settlement to be measured against", "Chart the settlement instead."),
    "strength": ("has no estimate", "It needs mud or clay in place and, if remoulded, a liquid limit."),
    "safety": ("has no value", "Nothing drives a slip until a load is on."),
}


@dataclass(frozen=True, eq=False)
class Axis:
    path: str
    values: Array | list[Any]
    """An array of numbers, or a list of anything else."""
    unit: str


@dataclass(frozen=True, eq=False)
class Chart:
    """What `chart` gives, in m, kPa, days and percent. `axes` has each input that was varied, in order.

    >>> import mudline
    >>> project = mudline.loads(mudline.example_text("three-lifts"))
    >>> found = mudline.chart(project, {"fills.0.thickness": [3, 5]}, ["settlement"], [365, 730, 1095])
    >>> found.axes[0].path, found.results["settlement"].shape
    ('fills.0.thickness', (2, 3))
    """

    project: Project
    axes: tuple[Axis, ...]
    time: Array
    """The times asked for; empty if results are at the end of the forecast."""
    results: dict[str, Array]
    """Each has a dimension for each axis and, if it changes with time, a last one for the times."""
    failures: tuple[Failure, ...]
    warnings: tuple[Notice, ...]

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with a row for each run at each time: its inputs, `time` and its results."""
        mixes = zip(*itertools.product(*(axis.values for axis in self.axes)), strict=True)
        inputs: dict[str, Any] = {axis.path: list(mix) for axis, mix in zip(self.axes, mixes, strict=True)}
        count = math.prod(len(axis.values) for axis in self.axes)
        results = {name: values.reshape(count, -1) for name, values in self.results.items()}
        return Batch(inputs, self.time, results, self.failures, self.warnings).to_dataframe()

    def to_dict(self) -> dict[str, Any]:
        """What `mudline chart --json` prints."""
        names = ("axes", "time", "results", "failures", "warnings")
        return plain({"format": FORMAT, **{name: getattr(self, name) for name in names}})


def chart_size(vary: Mapping[str, Sequence[Any]]) -> int:
    """The number of runs that `chart` would make for the same `vary`.

    >>> import mudline
    >>> mudline.chart_size({"fills.0.thickness": [3, 4, 5], "fills.0.void_ratio": [6, 8]})
    6
    """
    return math.prod(map(length_hint, vary.values()))


def chart(
    project: Project,
    vary: Mapping[str, Sequence[Any]],
    results: Sequence[str] | None = None,
    at: Quantity | Sequence[Quantity] | None = None,
    *,
    runner: Runner | None = None,
    progress: Progress | None = None,
) -> Chart:
    """Run every mix of some inputs' values, for a design chart.

    Args:
        project: What the runs share.
        vary: The values of each input, by dotted path. They may be names of presets.
        results: Their names, such as "ultimate_thickness". They come in m, kPa, days and percent.
        at: One time or several: days, text with a unit, or dates. By default the end of the forecast.
        runner: Where it runs.
        progress: Called with the runs done and their count.

    >>> import mudline
    >>> project = mudline.loads(mudline.example_text("three-lifts"))
    >>> vary = {"fills.0.thickness": [3, 4, 5], "fills.0.void_ratio": [6, 8]}
    >>> mudline.chart(project, vary, ["ultimate_thickness"]).results["ultimate_thickness"].shape
    (3, 2)
    """
    if not 1 <= len(vary) <= MOST_AXES:
        raise InputError(
            f"{len(vary)} inputs are varied, and a chart shows 1 to {MOST_AXES}.", "vary", code="out-of-range"
        )
    refuse_too_many(chart_size(vary), MOST_RUNS, "variants", "Give fewer values.")
    column = one_column(project)
    axes = tuple(_axis(column, path, values) for path, values in vary.items())
    _refuse_moving_dates(column, vary.get(START_DATE, ()), at)
    shape = tuple(len(axis.values) for axis in axes)
    inputs: dict[str, Any] = {
        axis.path: axis.values[places]
        if isinstance(axis.values, np.ndarray)
        else [axis.values[n] for n in places]
        for axis, places in zip(axes, np.indices(shape).reshape(len(axes), -1), strict=True)
    }
    usual = (*_USUAL, RESIDUAL) if project.handover is not None and at is None else _USUAL
    batch = run_batch(column, inputs, results or usual, at, runner=runner, progress=progress)
    shaped = {name: values.reshape(shape + values.shape[1:]) for name, values in batch.results.items()}
    warnings = (*left_on(column, vary), *batch.warnings, *_blanks(batch))
    return Chart(project, axes, batch.time, shaped, batch.failures, warnings)


def _axis(project: Project, path: str, given: Sequence[Any]) -> Axis:
    values = read_values(project, path, given)
    variable = number_at(project, path, next(iter(given)))
    return Axis(path, values, variable.unit if variable else "")


def _refuse_moving_dates(
    project: Project, start_dates: Sequence[Any], at: Quantity | Sequence[Quantity] | None
) -> None:
    if any(days(project.replace({START_DATE: date}), at) != days(project, at) for date in start_dates):
        problem = f'is a date, and so another day for each {START_DATE}. Count from day 0, as in "2 years".'
        raise InputError(problem, "at", code="conflict")


def _blanks(batch: Batch) -> Iterator[Notice]:
    for name, values in batch.results.items():
        count = int(np.isnan(values).reshape(len(values), -1).any(axis=1).sum()) - len(batch.failures)
        why = next((why for kind, why in _WHY_BLANK.items() if kind in name), None)
        if count and why:
            runs = f"in {count:,} of {len(values):,} runs"
            yield Notice("no-answer", f"{MEASURES[name].label} {why[0]} {runs}, and is left blank. {why[1]}")
