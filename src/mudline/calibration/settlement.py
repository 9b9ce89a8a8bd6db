"""Back-analysis: any of a project's numbers, from settling-column, centrifuge or plate readings."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mudline.calibration import search
from mudline.calibration.extrapolation import extrapolations, works_end
from mudline.calibration.free import Free, parameters_of
from mudline.calibration.least_squares import Fit, Scatter
from mudline.calibration.observations import Observation, named_readings, observe
from mudline.calibration.onward import onward
from mudline.calibration.parameters import Parameter, Space, Values, tidy
from mudline.calibration.problem import Problem, Progress
from mudline.calibration.settlement_result import FittedRecord, SettlementFit
from mudline.calibration.soil_files import soil_names
from mudline.calibration.uncertainty import uncertainty_changes
from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice, Option, Text
from mudline.lab.readings import Readings
from mudline.lab.source import LabFile, tests_of
from mudline.project.project import Project
from mudline.tables.source import ReadOptions

Given = Readings | LabFile[Readings]

_ROUGH = 1.0  # percent: the solver's accuracy while searching
_STEP = 0.01  # wide enough to see past the jitter of an adaptive mesh
_FORGIVING, _POOR = 0.02, 0.05  # of the range of the readings


class _Stages:
    """Progress by stage. It is also reported at every run, so that a cancel is heard at once."""

    def __init__(self, progress: Progress | None) -> None:
        self.progress, self.done, self.total = progress, 0, search.STARTS + 3

    def report(self) -> None:
        if self.progress:
            self.progress(self.done, self.total)

    def next(self) -> None:
        self.done += 1
        self.report()


def fit_settlement(
    projects: Project | Sequence[Project],
    free: Free,
    readings: Given | Sequence[Given] | None = None,
    *,
    until: float | str | None = None,
    at: str | None = None,
    options: ReadOptions | None = None,
    progress: Progress | None = None,
) -> SettlementFit:
    """Fit some of a project's numbers to its settlement readings, by least squares.

    Args:
        projects: One project, or several that share the numbers.
        free: The dotted paths of those numbers. A mapping gives each a range, in its own unit.
        readings: One entry for each project; left out, each `[observed] file` is read with `options`.
        until: A time in days, or a date. Later readings are only compared.
        at: What the readings follow, in place of `observed.at`.
        options: What the files do not say.
        progress: Called with the work done and its total.

    >>> import mudline
    >>> project = mudline.load("examples/embankment.toml")
    >>> fit = mudline.fit_settlement(project, ["soils.clay.permeability_factor"])
    >>> list(fit.parameters)
    ['soils.clay.permeability_factor']
    """
    projects = [projects] if isinstance(projects, Project) else list(projects)
    if not projects:
        raise InputError("There is no project to fit. Give at least one.", code="missing")
    parameters, paths = parameters_of(projects, free)
    warnings: list[Notice] = []
    observed = _observed(projects, paths, parameters, readings, at, options, warnings)
    shown = [_up_to(each, until) for each in observed]
    stages = _Stages(progress)
    unknown = [*parameters, *(each.zero for each in observed if each.zero)]
    fit, kept = _best_fit(observed, shown, unknown, stages)
    if _fault(observed, fit.values):
        # Search again among values that can be run to the end, which takes longer.
        stages.done = 0
        if fault := _fault(observed, {each.name: each.start for each in unknown}):
            raise fault
        fit, kept = _best_fit(observed, shown, unknown, stages, to_the_end=True)
    if fault := _fault(observed, fit.values):
        raise fault
    stages.next()
    warnings += fit.warnings
    records = []
    for each, seen, tame in zip(
        observed, shown, np.split(kept, np.cumsum([s.sum() for s in shown])), strict=False
    ):
        used = seen.copy()
        used[seen] = tame
        records.append(_record(each, fit, used, seen & ~used, stages))
        warnings += _labelled(each.name, _review(each, records[-1], fit), len(observed))
    stages.next()
    assert fit.covariance
    names = [each.name for each in parameters]
    estimates = {name: fit.parameters[name] for name in names}
    return SettlementFit(
        estimates, fit.rmse, fit.covariance.of(names), tuple(records), tuple(dict.fromkeys(warnings))
    )


def _labelled(name: str, warnings: Sequence[Notice], projects: int) -> list[Notice]:
    return [f"{name}: " + warning if projects > 1 else warning for warning in warnings]


def _observed(
    projects: list[Project],
    paths: list[list[str]],
    parameters: list[Parameter],
    readings: Given | Sequence[Given] | None,
    at: str | None,
    options: ReadOptions | None,
    warnings: list[Notice],
) -> list[Observation]:
    if readings is None:
        readings = [named_readings(project, options) for project in projects]
    given = [readings] if isinstance(readings, Readings | LabFile) else list(readings)
    if len(given) != len(projects):
        raise InputError(
            f"has {len(given)} entries for {len(projects)} projects. Give one for each.",
            "readings",
            code="conflict",
        )
    names = soil_names(
        project.source.stem if project.source else project.title or "project" for project in projects
    )
    start, observed = {each.name: each.start for each in parameters}, []
    for name, project, own, source in zip(names, projects, paths, given, strict=True):
        one, notes = source.only() if isinstance(source, LabFile) else source, tests_of(source)[1]
        notes += [
            Notice("not-determined", f"It has no {path}, so it says nothing of that.")
            for path in start
            if path not in own
        ]
        observed.append(observe(name, project, own, one, at, start, notes))
        warnings += _labelled(name, notes, len(projects))
    return observed


def _up_to(observed: Observation, until: float | str | None) -> NDArray[np.bool_]:
    readings = observed.readings
    if until is None:
        return np.ones(len(readings.time), dtype=bool)
    dated = observed.project.replace({"analysis.start_date": readings.start_date})
    try:
        day = dated.variable("analysis.duration").parse(until)
    except InputError as error:
        raise error.replace(key="until") from None
    if np.sum(readings.time <= day) < 2:
        raise InputError(
            f"day {day:g} leaves {observed.name} fewer than two readings. Give a later one.",
            "until",
            code="out-of-range",
        )
    return readings.time <= day


def _best_fit(
    observed: list[Observation],
    shown: list[NDArray[np.bool_]],
    parameters: list[Parameter],
    stages: _Stages,
    to_the_end: bool = False,
) -> tuple[Fit, NDArray[np.bool_]]:
    data = [
        (each.readings.time[seen], each.readings.values[seen])
        for each, seen in zip(observed, shown, strict=True)
    ]
    series = np.repeat(np.arange(len(data)), [len(time) for time, _ in data])
    if len(series) <= len(parameters):
        raise InputError(
            f"{len(series)} readings cannot give {len(parameters)} parameters. Free fewer.",
            "free",
            code="too-large",
        )

    @lru_cache(maxsize=4 * len(parameters) + 4)  # the intervals need the slopes that the last step took
    def solved(numbers: tuple[tuple[str, float], ...], accuracy: float) -> Array:
        values = dict(numbers)
        if to_the_end and (fault := _fault(observed, values, accuracy)):
            raise fault
        return np.concatenate(
            [
                read - each.predict(values, time, accuracy)
                for each, (time, read) in zip(observed, data, strict=True)
            ]
        )

    def residuals(values: Values, accuracy: float = 0.0) -> Array:
        return solved(tuple(values.items()), accuracy)

    span = max(each.span for each in observed)
    # A step of one standard error changes the sum of squares by about one part in the count of readings.
    close = Problem(residuals, Space(parameters), _STEP, min(0.1 / len(series), 2e-3), stages.report)
    rough = replace(close, function=lambda values: residuals(values, _ROUGH), step=2 * _STEP, tolerance=3e-3)
    forgiving, ends = _FORGIVING * span, []
    for start in search.starts(rough, forgiving):
        stages.next()
        ends.append(rough.descend(start, forgiving=forgiving, steps=25))
    best, _ = min(ends, key=lambda end: search.cost(end[1], forgiving))
    # At the edge of what can be run, the closer solver may refuse what the rough one took.
    retreat = (best + share * (close.space.start - best) for share in (0, 0.01, 0.05, 0.2, 1))
    best = next((point for point in retreat if close.at(point) is not None), best)
    stages.done = search.STARTS + 1
    solver_error = span * max(each.project.analysis.accuracy for each in observed) / 100
    return search.polish(close, best, Scatter(series, least=solver_error))


def _fault(observed: list[Observation], values: Values, accuracy: float = 0.0) -> InputError | None:
    """Why a project cannot be run to its end with these values, as they would be saved."""
    saved = {name: tidy(value) for name, value in values.items()}
    for each in observed:
        try:
            each.run(saved, np.array([max(each.project.analysis.duration, each.readings.time[-1])]), accuracy)
        except InputError as error:
            found = ", ".join(f"{path} = {values[path]:.4g}" for path in each.paths)
            problem = Text(
                f"The project cannot be run to its end with {found}. Check the loads and the readings, or "
                "keep the fit in a range with ",
                Option("free", "LOW:HIGH", "PATH"),
                f". The run says: {error.key}: ",
                error.problem,
            )
            return InputError(problem, file=each.project.source, code="no-answer")
    return None


def _record(
    observed: Observation, fit: Fit, used: NDArray[np.bool_], wild: NDArray[np.bool_], stages: _Stages
) -> FittedRecord:
    readings, values = observed.readings, fit.values
    changes: dict[str, Any] = {path: values[path] for path in observed.paths} | uncertainty_changes(
        observed, fit
    )
    changes |= (
        {"observed.at": observed.at}
        if observed.project.observed and observed.at != observed.project.observed.at
        else {}
    )
    project = observed.project.replace(changes)
    return FittedRecord(
        observed.name,
        project,
        changes,
        readings,
        observed.predict(values, readings.time),
        used,
        wild,
        values[observed.zero.name] if observed.zero else None,
        onward(observed, fit, readings.time[used], readings.values[used], stages.report),
        observed.ultimate(values),
        extrapolations(readings.time[used], readings.values[used], works_end(project)[-1]),
    )


def _review(observed: Observation, record: FittedRecord, fit: Fit) -> list[Notice]:
    warnings, readings = [], record.readings
    if record.wild.any():
        days = ", ".join(f"{day:.4g}" for day in readings.time[record.wild][:10])
        warnings.append(Notice("wild", f"{record.wild.sum()} wild reading(s) are left out, at day {days}."))
    may_be_buried = observed.at == "surface" and observed.project.fills and observed.project.layers
    if record.rmse > _POOR * (span := float(np.ptp(readings.values[record.used]))):
        warnings.append(
            Notice(
                "poor-fit",
                f"The fit is poor: it misses by {record.rmse:.3g} m (rms) in readings that span {span:.3g} "
                "m. Check the readings' unit and datum, the loads and the drainage, or free other numbers."
                + (' If the plate lies under the fills, add at = "ground".' if may_be_buried else ""),
                level=Level.SERIOUS,
            )
        )
    if observed.paths and not record.changes.get("uncertainty.covariance"):
        warnings.append(
            Notice(
                "no-uncertainty",
                "With a value undetermined or on its bound, the fitted project gets no [uncertainty].",
                level=Level.NOTE,
            )
        )
    return [*warnings, *observed.run(fit.values, record.forecast.time[-1:]).warnings]
