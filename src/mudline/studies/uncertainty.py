"""How sure a forecast is: bands, the chance of meeting each target, and the inputs that matter."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple
from warnings import warn

import numpy as np

from mudline.common import units
from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.frames import frame
from mudline.common.messages import Notice
from mudline.common.plain import plain
from mudline.consolidation.schedule import smooth_times
from mudline.forecast.slopes import usual_times
from mudline.project.project import Project
from mudline.project.quantities import Quantity, amount
from mudline.studies.batch import Batch, Failure, failure_warnings, solve
from mudline.studies.engine import Progress, Runner
from mudline.studies.measures import MEASURES, RESIDUAL, Indices, Question, known_result
from mudline.studies.ranking import Influence, influences
from mudline.studies.sampling import draw, scatter_of
from mudline.studies.targets import tolerance, unit_doubts, usual_day
from mudline.studies.variants import Variants, invalid, left_on, one_column, row_of

FORMAT = 1
PERCENTILES = (5, 50, 95)
_BANDED = ("settlement", "thickness", "elevation", "ultimate_settlement", "ultimate_thickness", "time_to_90")
_MOST_TIMES = 1000
_MOST_POINTS = 5_000_000  # on all the samples' curves together
_SLIP_TIMES = 20  # since each takes a search, in every sample
_MOST_INVALID = 0.5
_JUMP = 1e-6  # two times this close, relatively, are the sides of a sudden event


class _Target(NamedTuple):
    result: str
    at: float | None
    at_least: float | None
    at_most: float | None

    @property
    def limits(self) -> list[float]:
        return [limit for limit in (self.at_least, self.at_most) if limit is not None]


@dataclass(frozen=True)
class Ranking:
    result: str
    at: float | None
    inputs: tuple[Influence, ...]
    """The most telling first."""


@dataclass(frozen=True)
class Chance:
    result: str
    at: float | None
    at_least: float | None
    at_most: float | None
    percent: float
    percentiles: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Bands:
    """The spread of a forecast over its uncertain inputs, as `bands` gives it, in m, kPa, days and percent.

    >>> import mudline
    >>> uncertainty = {"inputs": [{"path": "fills.0.thickness", "sd": 0.3}], "samples": 32}
    >>> project = mudline.loads(mudline.example_text("three-lifts"), {"uncertainty": uncertainty})
    >>> low, median, high = mudline.bands(project).at("settlement", "2 years")
    >>> bool(low < median < high)
    True
    """

    project: Project
    time: Array
    """The project's own times, among enough others for a smooth curve."""
    reported: Array
    """Those of `time` that a single run reports."""
    percentiles: dict[str, Array]
    """By result: rows for 5, 50 and 95 %, with a column for each time if it changes with time."""
    chances: tuple[Chance, ...]
    rankings: tuple[Ranking, ...]
    samples: Batch
    """The inputs and results of every valid sample."""
    failures: tuple[Failure, ...]
    warnings: tuple[Notice, ...]

    def at(self, result: str, day: Quantity | None = None) -> Array:
        """A result's 5, 50 and 95 % values, interpolated between the nearest of `time`.

        The default is the end of the forecast or, for residual settlement, its handover.
        """
        values, end = self.percentiles[result], self.time[-1]
        if not MEASURES[result].timed:
            return values
        day = usual_day(self.project, result) if day is None else day
        when = self.project.analysis.duration if day is None else amount(self.project, day, units.TIME, "day")
        if when > 1.001 * end:
            warn(f"The bands end on day {end:g}, so these are not the values of day {when:g}.", stacklevel=2)
        return np.array([np.interp(when, self.time, row) for row in values])

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with a row for each time, and columns such as `settlement_95`."""
        columns = {
            f"{name}_{percentile}": row
            for name, values in self.percentiles.items()
            for percentile, row in zip(PERCENTILES, values, strict=True)
            if MEASURES[name].timed
        }
        return frame({"time": self.time, **columns}, {"time": "days"})

    def to_dict(self) -> dict[str, Any]:
        """What `mudline run --json` prints under "uncertainty"."""
        shown = np.isin(self.time, self.reported)
        bands = {
            name: dict(zip(PERCENTILES, values[:, shown] if MEASURES[name].timed else values, strict=True))
            for name, values in self.percentiles.items()
        }
        others = {name: getattr(self, name) for name in ("chances", "rankings", "failures", "warnings")}
        return plain({"format": FORMAT, "time": self.time[shown], **bands, **others})


def has_bands(project: Project) -> bool:
    """Whether anything is uncertain: an input in [uncertainty], or a soil from index tests."""
    return bool(scatter_of(project) or (project.uncertainty and not project.uncertainty.is_empty))


def bands(
    project: Project,
    *,
    also: Sequence[str] = (),
    runner: Runner | None = None,
    progress: Progress | None = None,
) -> Bands:
    """The 5, 50 and 95 % bands of a forecast, from samples of its uncertain inputs.

    Args:
        project: Its `uncertainty` gives the inputs, the number of samples and the targets.
        also: Results to give bands for, beside the usual ones.
        runner: Where it runs.
        progress: Called with the runs done and their count.

    >>> import mudline
    >>> uncertainty = {"inputs": [{"path": "fills.0.thickness", "sd": 0.3}], "samples": 32}
    >>> project = mudline.loads(mudline.example_text("three-lifts"), {"uncertainty": uncertainty})
    >>> len(mudline.bands(project).percentiles["settlement"])
    3
    """
    try:
        return _bands(project, [known_result(name, "also") for name in also], runner, progress)
    except InputError as error:
        raise error.in_file(project.source) if error.key not in (None, "scheduler") else error from None


def _bands(project: Project, also: list[str], runner: Runner | None, progress: Progress | None) -> Bands:
    if project.uncertainty is None and not scatter_of(project):
        raise InputError(
            "is missing. Add it, with the inputs that are uncertain.", "uncertainty", code="missing"
        )
    project = project if project.uncertainty else project.replace({"uncertainty": {}})
    assert project.uncertainty
    column, analysis, targets = one_column(project), project.analysis, list(_targets(project))
    drawn, warnings = draw(project)
    variants, inputs, left_out = _valid(column, drawn)
    names = [*_names(project, targets), *also]
    smooth = np.array(usual_times(column, _SLIP_TIMES)) if "safety" in names else smooth_times(column)
    time = _times(project, smooth, targets, len(variants.rows))
    batch = solve(variants, inputs, names, time.tolist(), runner, progress)
    ran = np.setdiff1d(np.arange(len(variants.rows)), [one.row for one in batch.failures])
    inputs = _rows(inputs, ran)
    correlated = project.uncertainty.covariance.paths if project.uncertainty.covariance else ()

    def sampled(name: str, day: float | None) -> Array:
        values = batch.results[name]
        return values[ran] if day is None else values[ran, time.searchsorted(day)]

    def ranking(name: str, day: float | None) -> Ranking:
        values, settled = sampled(name, day), np.abs(sampled("ultimate_settlement", None)).min()
        noise = tolerance(project, name, np.abs(np.nan_to_num(values)).max(), settled)
        return Ranking(name, day, influences(inputs, values, correlated, noise))

    percentiles = {name: _percentiles(name, values[ran]) for name, values in batch.results.items()}
    median = np.abs(percentiles["settlement"][1][time <= analysis.duration])
    half_way = float(time[np.argmax(median >= median[-1] / 2)])
    ranked = [("settlement", analysis.duration), ("settlement", half_way), *(one[:2] for one in targets)]
    warnings += left_on(column, drawn)
    warnings += [doubt for one in targets for limit in one.limits for doubt in unit_doubts(one.result, limit)]
    if lost := len(left_out) + len(batch.failures):
        total = project.uncertainty.samples
        warnings.append(
            Notice(
                "run-failed",
                f"{lost:,} of {total:,} samples gave no result. The bands and chances leave them out.",
            )
        )
    return Bands(
        project,
        time,
        np.intersect1d(time, analysis.times or smooth),
        percentiles,
        tuple(_chance(one, sampled(one.result, one.at), time[-1]) for one in targets),
        tuple(ranking(*one) for one in dict.fromkeys(ranked)),
        batch,
        (*left_out, *batch.failures),
        (*warnings, *failure_warnings(left_out[:1], 1, "samples"), *batch.warnings),
    )


def _names(project: Project, targets: list[_Target]) -> list[str]:
    where_given = {
        RESIDUAL: project.handover is not None,
        "surface": any(load.unit_weight for load in project.loads),
    }
    return [
        *_BANDED,
        *(name for name, given in where_given.items() if given),
        *(one.result for one in targets),
    ]


def _times(project: Project, smooth: Array, targets: list[_Target], samples: int) -> Array:
    """The times asked for, and as many of a smooth curve's as the samples have room for."""
    analysis = project.analysis
    own = (analysis.times or ())[:: math.ceil(len(analysis.times or [0]) / _MOST_TIMES)]
    moments = [day for day in (project.handover, *(one.at for one in targets)) if day is not None]
    step = max(math.ceil(samples * len(smooth) / _MOST_POINTS), 3 if own else 1)
    jumps = np.flatnonzero(np.diff(smooth) < _JUMP * smooth[1:])[: len(smooth) // step]
    return np.unique([*smooth[::step], *smooth[jumps], *smooth[jumps + 1], analysis.duration, *own, *moments])


def _targets(project: Project) -> Iterator[_Target]:
    assert project.uncertainty
    for index, target in enumerate(project.uncertainty.targets):
        key = f"uncertainty.targets.{index}"
        name = known_result(target.result, f"{key}.result")
        try:
            Question.of(one_column(project), [name], [] if target.at is None else [target.at])
        except InputError as error:
            raise error.under(key) if error.key == "at" else error from None
        least, most = (
            None if value is None else amount(project, value, MEASURES[name].dimension, f"{key}.{limit}")
            for limit, value in (("at_least", target.at_least), ("at_most", target.at_most))
        )
        if least is not None and most is not None and least > most:
            raise InputError(
                f"{most:g} is below at_least, {least:g}. Swap them?", f"{key}.at_most", code="order"
            )
        is_given = target.at is not None and MEASURES[name].timed
        yield _Target(name, target.at if is_given else usual_day(project, name), least, most)


def _valid(project: Project, inputs: dict[str, Any]) -> tuple[Variants, dict[str, Any], list[Failure]]:
    """A tail may cross a rule that ties two numbers together. Such samples are left out."""
    variants = Variants.of(project, inputs)
    total = len(variants.rows)
    errors = dict(islice(variants.invalid(), int(_MOST_INVALID * total) + 1))
    if len(errors) > _MOST_INVALID * total:
        row, error = next(iter(errors.items()))
        error = invalid(row_of(inputs, row), error)
        raise InputError(
            f"{error.problem} Most samples are invalid: narrow the distributions.", error.key, code=error.code
        )
    kept = np.setdiff1d(np.arange(total), list(errors))
    return (
        Variants(variants.bases, variants.paths, variants.rows[kept]),
        _rows(inputs, kept),
        [Failure(row, row_of(inputs, row), str(error)) for row, error in sorted(errors.items())],
    )


def _rows(inputs: dict[str, Any], kept: Indices) -> dict[str, Any]:
    return {
        path: [one[n] for n in kept] if isinstance(one, list) else one[kept] for path, one in inputs.items()
    }


def _percentiles(name: str, values: Array) -> Array:
    if name.startswith("time_to"):  # a time beyond the forecast is long, not unknown
        return np.percentile(np.where(np.isnan(values), np.inf, values), PERCENTILES, method="inverted_cdf")
    return np.percentile(values, PERCENTILES, axis=0, method="hazen")


def _chance(target: _Target, values: Array, end: float) -> Chance:
    name, _, least, most = target
    judged = values
    if name.startswith("time_to") and np.isnan(values).any():
        if max(target.limits) > end:
            problem = f"ends before the target for {name}, day {max(target.limits):g}. Lengthen it."
            raise InputError(problem, "analysis.duration", code="out-of-range")
        judged = np.where(np.isnan(values), np.inf, values)
    met = (judged >= (-np.inf if least is None else least)) & (judged <= (np.inf if most is None else most))
    return Chance(*target, 100 * float(met.mean()), tuple(_percentiles(name, values).tolist()))
