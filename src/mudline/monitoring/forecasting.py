"""One plate's forecast, its answers, and the replay of its history."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from mudline.calibration.extrapolation import Extrapolation, extrapolations
from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice
from mudline.common.units import DAYS_PER_YEAR
from mudline.monitoring import answers
from mudline.monitoring.answers import Spread
from mudline.monitoring.outlook import Outlook
from mudline.monitoring.plates import Plate, When
from mudline.monitoring.record import Record
from mudline.monitoring.results import Curves, PlateForecast, Replay
from mudline.project.limits import LONGEST

DESIGN_LIFE = 30 * DAYS_PER_YEAR
_CUTS = (0.3, 0.5, 0.7)  # of the record
_POINTS = 60

Updater = Callable[[Plate], tuple[Record, Outlook]]
"""Makes a plate's record, and brings what is known of the ground up to date with it."""


@dataclass(frozen=True)
class Questions:
    """As `monitor` describes them."""

    until: When | None = None
    at: Sequence[When] | None = None
    since: When | None = None
    end: When | None = None
    remove_on: When | None = None
    limit: float | None = None


def forecast_of(
    whole: Plate, asked: Questions, update: Updater, stated_end: float | None = None
) -> PlateForecast:
    """`stated_end` is the project's."""
    plate = whole if asked.until is None else whole.until(_day(whole, asked.until, "until"))
    at = None if asked.at is None else np.array([_day(plate, when, "at") for when in asked.at])
    since = None if asked.since is None else _day(plate, asked.since, "since")
    record, outlook = update(plate)
    surcharge, now = outlook.surcharge, record.now
    end = _day(plate, asked.end, "end") if asked.end is not None else stated_end or now + DESIGN_LIFE
    removal = surcharge.planned or surcharge.complete
    removal = (
        min(removal, end) if asked.remove_on is None else max(_day(plate, asked.remove_on, "remove_on"), now)
    )
    if end < max(now, removal):
        what, day = ("last reading", now) if end < now else ("removal", removal)
        problem = f"{plate.when(end)} is before the {what}, on {plate.when(day)}. Give a later end."
        raise InputError(problem, "end", code="out-of-range")
    late = [] if stated_end is None or at is None else at[at > max(stated_end, end)].tolist()
    outside = [
        Notice(
            "outside-project", f"{plate.when(day)} is after the project's end, so its last loads are held."
        )
        for day in late[:1]
    ]
    methods = _classical(record, since)
    corners = outlook.loading.corners()
    days = now + np.expm1(np.linspace(0, np.log1p(20 * (end - now) / now), _POINTS)) * now / 20
    days = np.union1d([*days[:-1], end], corners[(corners > now) & (corners < end)])
    curves = _curves(record, outlook, methods, days)
    last = record.settlement[-1]
    return PlateForecast(
        **vars(curves if at is None else _curves(record, outlook, methods, at)),
        name=plate.name,
        record=record,
        later=_later(whole, record),
        curves=curves,
        extrapolations=methods,
        end=end,
        to_come=Spread(*(float(each[-1] - last) for each in (curves.settlement, curves.low, curves.high))),
        degree=answers.degree(outlook),
        surcharge=surcharge.weight + surcharge.suction,
        removal=removal,
        residual=Spread.of(answers.residuals(outlook, removal, end)),
        limit_met=None
        if asked.limit is None
        else answers.first_day_within(asked.limit, record, outlook, end),
        warnings=(*record.warnings, *_flag_warnings(record), *_doubts(record, outlook), *outside),
        _replay=partial(_replay, record, since, update),
    )


def _day(plate: Plate, when: When, key: str) -> float:
    day = plate.day_of(when, key)
    if day > LONGEST:
        raise InputError(
            f"{when} is over {LONGEST:g} days away. Give an earlier time.", key, code="out-of-range"
        )
    # A date stands for its whole day, whatever the hour of the readings.
    day += (1 - 1e-9) * (key == "until" and plate.is_whole_day(when))
    if day <= (-1 if plate.start else -1e-9) and key in ("until", "at"):
        problem = f"{when} is before the first row, on {plate.when(0)}. Give a later time."
        raise InputError(problem, key, code="out-of-range")
    return max(day, 0.0)


def _classical(record: Record, since: float | None) -> tuple[Extrapolation, Extrapolation]:
    start = record.steady_since if since is None else since
    return extrapolations(record.time, record.settlement, start, is_given=since is not None)


def _curves(record: Record, outlook: Outlook, methods: Sequence[Extrapolation], days: Array) -> Curves:
    classical = (answers.extended(record, outlook, method, days) for method in methods)
    return Curves(days, *answers.band(record, outlook, days), *classical)


def _later(whole: Plate, record: Record) -> tuple[Array, Array]:
    """On the record's own zero."""
    is_later = np.isfinite(whole.settlement) & (whole.time > record.now)
    last = whole.settlement[np.isfinite(whole.settlement) & (whole.time == record.now)][-1]
    return whole.time[is_later], record.settlement[-1] + whole.settlement[is_later] - last


def _flag_warnings(record: Record) -> list[Notice]:
    """One for each kind of flag, which quotes the latest."""
    warnings: list[Notice] = []
    for kind, flag in {flag.kind: flag for flag in record.flags}.items():
        others = sum(each.kind == kind for each in record.flags) - 1
        is_serious = (kind == "speeding-up" and record.has_load) or flag.is_corrected
        more = f" There are {others + 1} such flags." if others else ""
        text = f"{record.plate.when(flag.time)}: {flag.text}{more}"
        warnings.append(Notice(kind, text, level=Level.SERIOUS if is_serious else Level.NOTE))
    return warnings


def _doubts(record: Record, outlook: Outlook) -> list[Notice]:
    loading = outlook.loading
    so_far = loading.at(np.append(loading.time[loading.time < record.now], record.now)).total.max()
    if not 0 < 2 * so_far < loading.total.max():
        return []
    doubt = (
        f"The plan raises the load from {so_far:.3g} to {loading.total.max():.3g} kPa. Readings under so "
        "much less say little of it, above all if the ground has not yet passed its preconsolidation stress."
    )
    return [Notice("extrapolated", doubt)]


def _replay(record: Record, since: float | None, update: Updater) -> tuple[Replay, ...]:
    replays = []
    for share in _CUTS:
        try:
            earlier, outlook = update(record.plate.until(share * record.now))
        except InputError:  # too little had been read by then
            continue
        is_later = record.time > earlier.now
        curves = _curves(earlier, outlook, _classical(earlier, since), record.time[is_later])
        replays.append(Replay(earlier.now, curves, record.settlement[is_later]))
    return tuple({each.cut: each for each in replays}.values())
