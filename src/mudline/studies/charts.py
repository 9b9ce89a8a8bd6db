"""Design charts: results over every mix of a few inputs' values."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.plain import plain
from mudline.project.project import Project
from mudline.studies.batch import Batch, Failure, run_batch
from mudline.studies.engine import MOST_RUNS, Progress, Runner, refuse_too_many
from mudline.studies.measures import MEASURES, RESIDUAL, Quantity
from mudline.studies.variants import number_at, one_column, read_values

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


@dataclass(frozen=True, eq=False)
class Axis:
    path: str
    values: Array | list[Any]
    """An array of numbers, or a list of anything else."""
    unit: str


@dataclass(frozen=True, eq=False)
class Chart:
    project: Project
    axes: tuple[Axis, ...]
    time: Array
    """The times asked for; empty if results are at the end of the forecast."""
    results: dict[str, Array]
    """Each has a dimension for each axis and, if it changes with time, a last one for the times."""
    failures: tuple[Failure, ...]
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """What `mudline chart --json` prints."""
        names = ("axes", "time", "results", "failures", "warnings")
        return plain({"format": FORMAT, **{name: getattr(self, name) for name in names}})


def chart_size(vary: Mapping[str, Sequence[Any]]) -> int:
    """The number of runs that `chart` would make."""
    return math.prod(len(values) for values in vary.values())


def chart(
    project: Project,
    vary: Mapping[str, Sequence[Any]],
    results: Sequence[str] | None = None,
    at: Quantity | Sequence[Quantity] | None = None,
    *,
    runner: Runner | None = None,
    progress: Progress | None = None,
) -> Chart:
    """Run every mix of the values in `vary`, which is keyed by dotted path and may hold names of presets."""
    if not 1 <= len(vary) <= MOST_AXES:
        raise InputError(f"{len(vary)} inputs are varied, and a chart shows 1 to {MOST_AXES}.", "vary")
    refuse_too_many(chart_size(vary), MOST_RUNS, "variants", "Give fewer values.")
    column = one_column(project)
    axes = tuple(_axis(column, path, values) for path, values in vary.items())
    shape = tuple(len(axis.values) for axis in axes)
    inputs: dict[str, Any] = {
        axis.path: axis.values[places]
        if isinstance(axis.values, np.ndarray)
        else [axis.values[n] for n in places]
        for axis, places in zip(axes, np.indices(shape).reshape(len(axes), -1), strict=True)
    }
    usual = (*_USUAL, RESIDUAL) if project.analysis.handover is not None and at is None else _USUAL
    batch = run_batch(column, inputs, results or usual, at, runner=runner, progress=progress)
    shaped = {name: values.reshape(shape + values.shape[1:]) for name, values in batch.results.items()}
    return Chart(project, axes, batch.time, shaped, batch.failures, (*batch.warnings, *_unreached(batch)))


def _axis(project: Project, path: str, given: Sequence[Any]) -> Axis:
    values = read_values(project, path, given)
    variable = number_at(project, path, given[0])
    return Axis(path, values, variable.unit if variable else "")


def _unreached(batch: Batch) -> Iterator[str]:
    for name, values in batch.results.items():
        if name.startswith("time_to") and (count := int(np.isnan(values).sum()) - len(batch.failures)):
            yield (
                f"{MEASURES[name].label} lies beyond the forecast in {count:,} of {len(values):,} runs, "
                "and is left blank. Lengthen analysis.duration to see it."
            )
