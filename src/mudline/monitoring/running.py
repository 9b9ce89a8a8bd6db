"""Forecasts for every plate in a set of files."""

import datetime
import math
from collections.abc import Callable, Sequence

import numpy as np

from mudline.common.errors import InputError
from mudline.common.files import PathLike
from mudline.common.messages import Level, Notice, most_serious_first
from mudline.common.units import LENGTH, STRESS
from mudline.monitoring.forecasting import Questions, forecast_of
from mudline.monitoring.gathering import files_in, gather_plates
from mudline.monitoring.outlook import Outlook
from mudline.monitoring.plates import Plate, When
from mudline.monitoring.record import Record, record_of
from mudline.monitoring.results import Monitoring
from mudline.monitoring.unknown_ground import UnknownGround
from mudline.project.project import Project
from mudline.tables.source import ReadOptions, TableSource

_MOST_TIMES = 5000


def monitor(
    readings: TableSource | Sequence[TableSource],
    project: Project | PathLike | None = None,
    *,
    until: When | None = None,
    at: When | Sequence[When] | None = None,
    since: When | None = None,
    end: When | None = None,
    remove_on: When | None = None,
    surcharge: float | str | None = None,
    limit: float | str | None = None,
    options: ReadOptions | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Monitoring:
    """Forecast settlement plates from their readings, beside Asaoka's (1978) and the hyperbolic method.

    A time is days from a plate's first row, text with a unit such as "2 years", or a date.

    Args:
        readings: Tables, workbooks, folders or data frames. Rows with a load and no settlement are the plan.
        project: A project or its file. Its values and uncertainty are the prior, and its loads the plan.
            Readings under the names of its points, of pore pressure or settlement, count too.
        until: Use no reading after this time. The later loads still count, as the plan.
        at: The times to report. By default, a curve from the last reading to the `end`.
        since: Where Asaoka's and the hyperbolic method start. By default, when the present load was reached.
        end: When the design life ends. By default, with the project, or else 30 years after the last reading.
        remove_on: When the surcharge comes off. By default, when the plan says, or else once it is all there.
        surcharge: What comes off besides any vacuum: kPa, or a thickness such as "2 m". By default, what the
            plan takes off.
        limit: The greatest residual settlement that will do, in m or with its unit.
        options: What the files do not say of themselves, such as the fill's `unit_weight`.
        progress: Called with the count of plates done, and of all.

    Returns:
        Each plate's forecast in m, with its 90 % band. A plate that cannot be forecast is left out with a
        warning, unless all are.

    >>> import mudline
    >>> rows = b"Day,Settlement (mm),Fill (m)\\n0,0,3\\n20,330,3\\n40,550,3\\n60,700,3\\n80,800,3"
    >>> plate = mudline.monitor(mudline.Upload("SP1.csv", rows), at=[160]).plates[0]
    >>> bool(0.8 < plate.low[0] < plate.settlement[0] < plate.high[0])
    True
    """
    asked = Questions(until, _times(at), since, end, remove_on, _limit(limit))
    pressure, thickness = _surcharge(surcharge)
    files = files_in(readings)
    plates, failures, warnings = gather_plates(files, options or ReadOptions())
    site = None
    if project is not None and plates:
        from mudline.monitoring.site import site_of  # the solver is loaded only for a project

        site, plates = site_of(project, files, plates, options or ReadOptions(), failures, warnings)

    def update(plate: Plate) -> tuple[Record, Outlook]:
        weight = None if surcharge is None else pressure + thickness * plate.fill_weight
        if site:
            from mudline.monitoring.known_ground import updated

            return updated(site, plate, weight)
        return (record := record_of(plate)), UnknownGround(record, weight)

    found = []
    for done, plate in enumerate(plates):
        if progress:
            progress(done, len(plates))
        try:
            found.append(forecast_of(plate, asked, update, site.end(plate) if site else None))
        except InputError as error:
            placed = error.replace(key=", ".join(filter(None, [plate.name, error.key])))
            failures[plate.name] = placed.in_file(plate.columns.file if plate.columns else None)
    if progress:
        progress(len(plates), len(plates))
    if not found:
        raise next(reversed(failures.values()))
    warnings += [f"{plate.name}: " + warning for plate in found for warning in plate.warnings]
    left_out: dict[str, str] = {name: error.message for name, error in failures.items()}
    lost = [Notice("left-out", "Left out: ", why, level=Level.SERIOUS) for why in left_out.values()]
    return Monitoring(
        tuple(found),
        left_out,
        asked.limit,
        site.project if site else None,
        most_serious_first([*lost, *warnings]),
    )


def _times(at: When | Sequence[When] | None) -> list[When] | None:
    if at is None:
        return None
    times = [at] if isinstance(at, str | datetime.date) or np.ndim(at) == 0 else list(at)  # type: ignore[arg-type]
    if not 0 < len(times) <= _MOST_TIMES:
        raise InputError(f"has {len(times)} times. Give from 1 to {_MOST_TIMES}.", "at", code="out-of-range")
    return times  # type: ignore[return-value]


def _limit(limit: float | str | None) -> float | None:
    try:
        value = None if limit is None else LENGTH.parse(str(limit))
    except InputError as error:
        raise error.under("limit") from None
    if value is not None and not 0 < value < math.inf:
        raise InputError(f"{limit} is no settlement. Give one above 0.", "limit", code="out-of-range")
    return value


def _surcharge(surcharge: float | str | None) -> tuple[float, float]:
    """As a pressure and a thickness, of which one is zero."""
    for dimension in (STRESS, LENGTH):
        try:
            amount = dimension.parse(str(surcharge or 0))
        except InputError:
            continue
        if 0 <= amount < math.inf:
            return (amount, 0.0) if dimension is STRESS else (0.0, amount)
    problem = f'"{surcharge}" is not a load. Give a pressure such as "40 kPa", or a thickness such as "2 m".'
    raise InputError(problem, "surcharge", code="wrong-type")
