"""How sure a forecast is: bands, the chance of meeting each target, and the inputs that matter."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.plain import plain
from mudline.consolidation.encoding import encode
from mudline.project.project import Project
from mudline.studies.batch import Batch, Failure, failure_warnings, solve
from mudline.studies.engine import Progress, Runner
from mudline.studies.measures import MEASURES, RESIDUAL, Indices, Question, amount, known_result
from mudline.studies.sampling import draw
from mudline.studies.variants import Variants, invalid, one_column, row_of

FORMAT = 1
PERCENTILES = (5, 50, 95)
_BANDED = ("settlement", "thickness", "elevation", "ultimate_settlement", "ultimate_thickness", "time_to_90")
_MOST_TIMES = 1000
_MOST_POINTS = 5_000_000  # on all the samples' curves together
_MOST_INVALID = 0.5


@dataclass(frozen=True)
class Influence:
    """The percentage of a result's variance that one input explains alone."""

    path: str
    share: float
    correlation: float | None
    """Of ranks, for its direction; None for a choice among specimens."""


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
    """The spread of a forecast over its uncertain inputs."""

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
    warnings: tuple[str, ...]

    def at(self, result: str, day: float | None = None) -> Array:
        """A result's 5, 50 and 95 % values, at the nearest of `time` to `day`, or else at the end."""
        day = self.project.analysis.duration if day is None else day
        values = self.percentiles[result]
        return values[:, np.abs(self.time - day).argmin()] if MEASURES[result].timed else values

    def to_dict(self) -> dict[str, Any]:
        """What `mudline run --json` prints under "uncertainty"."""
        shown = np.isin(self.time, self.reported)
        bands = {
            name: dict(zip(PERCENTILES, values[:, shown] if MEASURES[name].timed else values, strict=True))
            for name, values in self.percentiles.items()
        }
        others = {name: getattr(self, name) for name in ("chances", "rankings", "failures", "warnings")}
        return plain({"format": FORMAT, "time": self.time[shown], **bands, **others})


def bands(project: Project, *, runner: Runner | None = None, progress: Progress | None = None) -> Bands:
    """Run `project.uncertainty.samples` samples of the inputs in the project's [uncertainty]."""
    try:
        return _bands(project, runner, progress)
    except InputError as error:
        raise error.in_file(project.source) if error.key not in (None, "scheduler") else error from None


def _bands(project: Project, runner: Runner | None, progress: Progress | None) -> Bands:
    if project.uncertainty is None:
        raise InputError("is missing. Add it, with the inputs that are uncertain.", "uncertainty")
    column, analysis, targets = one_column(project), project.analysis, list(_targets(project))
    inputs, warnings = draw(project)
    variants, inputs, left_out = _valid(column, inputs)
    names = [*_BANDED, *[RESIDUAL] * (analysis.handover is not None), *(name for name, *_ in targets)]
    smooth = encode(column.replace({"analysis.times": None}), profiles=False).reported
    own = (analysis.times or ())[:: math.ceil(len(analysis.times or [0]) / _MOST_TIMES)]
    moments = [day for day in (analysis.handover, *(at for _, at, *_ in targets)) if day is not None]
    step = max(math.ceil(len(variants.rows) * len(smooth) / _MOST_POINTS), 3 if own else 1)
    time = np.unique([*smooth[::step], analysis.duration, *own, *moments])
    batch = solve(variants, inputs, names, time.tolist(), runner, progress)
    ran = np.setdiff1d(np.arange(len(variants.rows)), [one.row for one in batch.failures])

    def sampled(name: str, day: float | None) -> Array:
        values = batch.results[name][ran]
        return values if day is None else values[:, time.searchsorted(day)]

    percentiles = {name: _percentiles(name, values[ran]) for name, values in batch.results.items()}
    median = np.abs(percentiles["settlement"][1][time <= analysis.duration])
    half_way = float(time[np.argmax(median >= median[-1] / 2)])
    ranked = [
        ("settlement", analysis.duration),
        ("settlement", half_way),
        *(target[:2] for target in targets),
    ]
    if lost := len(left_out) + len(batch.failures):
        total = project.uncertainty.samples
        warnings.append(
            f"{lost:,} of {total:,} samples gave no result. The bands and chances leave them out."
        )
    return Bands(
        project,
        time,
        np.intersect1d(time, analysis.times or smooth),
        percentiles,
        tuple(_chance(*target, sampled(*target[:2]), time[-1]) for target in targets),
        tuple(Ranking(*one, _influences(inputs, ran, sampled(*one))) for one in dict.fromkeys(ranked)),
        batch,
        (*left_out, *batch.failures),
        (*warnings, *failure_warnings(left_out[:1], 1, "samples"), *batch.warnings),
    )


def _targets(project: Project) -> Iterator[tuple[str, float | None, float | None, float | None]]:
    assert project.uncertainty
    analysis = project.analysis
    for index, target in enumerate(project.uncertainty.targets):
        key = f"uncertainty.targets.{index}"
        name = known_result(target.result, f"{key}.result")
        at = target.at
        try:
            Question.of(one_column(project), [name], [] if at is None else [at])
        except InputError as error:
            raise error.under(key) if error.key == "at" else error from None
        if at is None:
            at = analysis.handover if name == RESIDUAL else analysis.duration
        least, most = (
            None if value is None else amount(project, value, MEASURES[name].dimension, f"{key}.{limit}")
            for limit, value in (("at_least", target.at_least), ("at_most", target.at_most))
        )
        if least is not None and most is not None and least > most:
            raise InputError(f"{most:g} is below at_least, {least:g}. Swap them?", f"{key}.at_most")
        yield name, at if MEASURES[name].timed else None, least, most


def _valid(project: Project, inputs: dict[str, Any]) -> tuple[Variants, dict[str, Any], list[Failure]]:
    """A tail may cross a rule that ties two numbers together. Such samples are left out."""
    variants = Variants.of(project, inputs)
    total = len(variants.rows)
    errors = dict(islice(variants.invalid(), int(_MOST_INVALID * total) + 1))
    if len(errors) > _MOST_INVALID * total:
        row, error = next(iter(errors.items()))
        error = invalid(row_of(inputs, row), error)
        raise InputError(f"{error.problem} Most samples are invalid: narrow the distributions.", error.key)
    kept = np.setdiff1d(np.arange(total), list(errors))
    return (
        Variants(variants.bases, variants.paths, variants.rows[kept]),
        {
            path: [one[n] for n in kept] if isinstance(one, list) else one[kept]
            for path, one in inputs.items()
        },
        [Failure(row, row_of(inputs, row), str(error)) for row, error in sorted(errors.items())],
    )


def _percentiles(name: str, values: Array) -> Array:
    if name.startswith("time_to"):  # a time beyond the forecast is long, not unknown
        return np.percentile(np.where(np.isnan(values), np.inf, values), PERCENTILES, method="inverted_cdf")
    return np.percentile(values, PERCENTILES, axis=0, method="hazen")


def _chance(
    name: str, at: float | None, least: float | None, most: float | None, values: Array, end: float
) -> Chance:
    limits = [limit for limit in (least, most) if limit is not None]
    judged = values
    if name.startswith("time_to") and np.isnan(values).any():
        if max(limits) > end:
            problem = f"ends before the target for {name}, day {max(limits):g}. Lengthen it."
            raise InputError(problem, "analysis.duration")
        judged = np.where(np.isnan(values), np.inf, values)
    met = (judged >= (-np.inf if least is None else least)) & (judged <= (np.inf if most is None else most))
    return Chance(name, at, least, most, 100 * float(met.mean()), tuple(_percentiles(name, values).tolist()))


def _influences(inputs: dict[str, Any], ran: Indices, values: Array) -> tuple[Influence, ...]:
    known = np.isfinite(values)
    rows, values = ran[known], values[known]
    if len(values) < 8 or np.ptp(values) == 0:
        return ()
    found = []
    for path, drawn in inputs.items():
        drawn = np.asarray(drawn)[rows]
        if drawn.dtype.kind == "U" or np.ptp(drawn) == 0:
            found.append(Influence(path, _explained(np.unique(drawn, return_inverse=True)[1], values), None))
            continue
        ranks = drawn.argsort().argsort()
        groups = ranks * math.isqrt(len(values)) // len(values)
        correlation = float(np.corrcoef(ranks, values.argsort().argsort())[0, 1])
        found.append(Influence(path, _explained(groups, values), correlation))
    return tuple(sorted(found, key=lambda one: -one.share))


def _explained(groups: Indices, values: Array) -> float:
    """1 − (variance within groups)/(variance), each unbiased: the first-order Sobol index, in percent."""
    counts = np.bincount(groups)
    within = values - (np.bincount(groups, values) / counts)[groups]
    return 100 * max(1 - float(within @ within) / max(len(values) - len(counts), 1) / values.var(ddof=1), 0.0)
