"""Running projects."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from mudline.common.errors import InputError, SolverError
from mudline.consolidation.encoding import Encoded, encode, pack
from mudline.consolidation.kernel.outputs import Answer
from mudline.consolidation.profiles import Snapshots
from mudline.consolidation.result import HISTORIES, Result, Ultimate
from mudline.consolidation.review import refuse_unsound, warnings_of
from mudline.project.project import Project

_FINER = 10  # times closer, for a check


def run(project: Project, *, check: bool = False) -> Result:
    """Forecast a project's settlement, to its `analysis.accuracy`.

    With `check`, the result's error estimate is its difference from a run ten times as accurate.
    """
    if not isinstance(project, Project):
        raise TypeError(
            f"run takes a Project, not {type(project).__name__}. mudline.load reads one from a file."
        )
    (result,) = run_each([project])
    if isinstance(result, Exception):
        raise result
    return _checked(result) if check else result


def run_each(
    projects: Sequence[Project], *, profiles: bool = True
) -> list[Result | InputError | SolverError]:
    """Each project's result, or the error that stopped it.

    They are solved in one call that releases the GIL, so threads with a few dozen each run side by side.
    Without `profiles`, results have neither those nor a strength.
    """
    from mudline.consolidation.kernel.entry import solve_all

    outcomes: dict[int, Result | InputError | SolverError] = {}
    batch: dict[int, Encoded] = {}
    for index, project in enumerate(projects):
        try:
            batch[index] = encode(project, profiles)
        except InputError as error:
            outcomes[index] = error.in_file(project.source)
    answers = solve_all(*pack(list(batch.values()))) if batch else []
    for (index, encoded), answer in zip(batch.items(), answers, strict=True):
        try:
            outcomes[index] = _decode(encoded, answer)
        except InputError as error:
            outcomes[index] = error.in_file(encoded.project.source)
        except SolverError as error:
            outcomes[index] = error
    return [outcomes[index] for index in range(len(projects))]


def _decode(encoded: Encoded, answer: Answer) -> Result:
    project, times, sources = encoded.project, encoded.times, encoded.strata.sources
    failed_at, settlement, _, imbalance, error, *crossings = answer.summary.item(0)[:8]
    extremes = answer.extremes.tolist()
    refuse_unsound(encoded, extremes, failed_at)
    readings, shares, residual = answer.readings, answer.shares, None
    snapshots = Snapshots(times[readings["profile"] >= 0], answer.profiles, sources)
    if project.analysis.handover is not None:
        residual = float(
            np.diff(readings["settlement"][times.searchsorted([project.analysis.handover, times[-1]])])[0]
        )
    if times is not encoded.reported:
        shown = times.searchsorted(encoded.reported)
        readings, shares = readings[shown], shares[shown]
    thickness = sum([row.thickness for row in encoded.strata.rows]) - settlement
    return Result(
        project,
        encoded.reported,
        *[readings[name] for name in HISTORIES],
        shares={source.path: share for source, share in zip(sources, shares.T, strict=True)},  # type: ignore[misc]
        ultimate=Ultimate(thickness, settlement, encoded.case.base_level + thickness),
        time_to_degree={
            degree: None if math.isnan(time) else time
            for degree, time in zip((50, 90, 95), crossings, strict=True)
        },
        residual_settlement=residual,
        mass_balance_error=imbalance,
        error_estimate=100 * error,
        checked=False,
        warnings=warnings_of(encoded, extremes, 100 * error),
        _snapshots=snapshots,
    )


def _checked(result: Result) -> Result:
    project = result.project
    finer = run(project.variant({"analysis.accuracy": project.analysis.accuracy / _FINER}))
    largest = max(np.abs(finer.settlement).max(), 1e-9 * finer.ultimate.thickness)
    # The finer run has an error of its own, about a tenth as large.
    error = 100 * float(np.abs(result.settlement - finer.settlement).max() / largest) * _FINER / (_FINER - 1)
    doubt = f"A finer run differs by {error:.2g} %, more than the accuracy asked for. Ask for a closer one."
    warnings = (*result.warnings, doubt) if error > project.analysis.accuracy else result.warnings
    return dataclasses.replace(result, error_estimate=error, checked=True, warnings=warnings)
