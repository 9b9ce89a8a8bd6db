"""A plate's rows made ready for a forecast: one clean reading a time, and the load in kPa."""

from dataclasses import dataclass, replace

import numpy as np

from mudline.calibration.updating import scatter_of
from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice, Option
from mudline.monitoring.flags import Flag, changes_of_rod, speeding_up, wild_readings, without_jumps
from mudline.monitoring.loading import INSTANT, Loading, levelled, outages
from mudline.monitoring.plates import Plate
from mudline.project.limits import ATMOSPHERE, HEAVIEST
from mudline.tables.table import filled_down

FEWEST_READINGS = 4
_NOMINAL = 50.0  # kPa, for a plate whose load is not given
_LEAST_LIFT = 0.1  # m
_STILL = 4.0  # standard deviations of a reading: less than this is no movement


@dataclass(frozen=True, eq=False)
class Record:
    """`settlement` is in m at each `time`, in days from the first row."""

    plate: Plate
    time: Array
    settlement: Array
    loading: Loading
    has_load: bool
    """If not, `loading` is a guess from the readings."""
    steady_since: float
    flags: tuple[Flag, ...]
    warnings: tuple[Notice, ...]

    @property
    def now(self) -> float:
        return float(self.time[-1])

    def since(self, day: float) -> tuple[Array, Array]:
        return self.time[self.time >= day], self.settlement[self.time >= day]

    def weighed(self) -> tuple[Array, Array]:
        """The readings that the loading can explain."""
        return self.since(0 if self.has_load else min(self.steady_since, self.time[-FEWEST_READINGS]))


def record_of(plate: Plate, loading: Loading | None = None) -> Record:
    """`loading` serves if the plate's own rows give none."""
    warnings: list[Notice] = []
    time, values = _one_a_time(plate)
    wild = wild_readings(time, values)
    text = "The reading is far from both its neighbours, and is left out."
    flags = [Flag("wild", float(day), text) for day in time[wild]]
    if plate.rod_top is not None:
        flags += changes_of_rod(plate.time, plate.rod_top, plate.settlement)
    time, values = time[~wild], values[~wild]
    _refuse_few(len(time))
    rough = _loading(plate, time, values, []) or loading or _guessed_loading(0)
    values, jumps = without_jumps(time, values, rough)
    _refuse_still(time, values)
    loading = _loading(plate, time, values, flags) or loading
    has_load = loading is not None
    loading = loading or _loading_from_readings(plate, time, values, flags, warnings)
    since = loading.steady_since(time[-1]) if has_load else float(loading.time[-1])
    if has_load:
        _refuse_unloaded(loading, time[-1])
        flags += _speeding_up_unloaded(time, values, loading)
        warnings += _lost_load(plate, loading, time)
    flags = sorted([*flags, *jumps], key=lambda flag: flag.time)
    return Record(plate, time, values, loading, has_load, since, tuple(flags), tuple(warnings))


def _one_a_time(plate: Plate) -> tuple[Array, Array]:
    """Of two readings at one time, the later row counts."""
    is_read = np.isfinite(plate.settlement)
    time, last = np.unique(plate.time[is_read][::-1], return_index=True)
    _refuse_few(len(time))
    return time, plate.settlement[is_read][::-1][last]


def _refuse_few(count: int) -> None:
    if count < FEWEST_READINGS:
        problem = f"has too few readings: {count}, where a forecast needs {FEWEST_READINGS}. Wait for more."
        raise InputError(problem, code="too-few")


def _refuse_still(time: Array, values: Array) -> None:
    few = max(len(values) // 10, 1)
    lowest = np.convolve(values, np.ones(few) / few, "valid").max()
    moved, scatter = lowest - min(values[0], values[:few].mean()), scatter_of(time, values)
    if moved > max(_STILL * scatter, 1e-9) or (len(values) < 8 and (np.diff(values) > 0).all()):
        return
    if values[0] - values[-1] > _STILL * scatter:
        problem = f"rises by {values[0] - values[-1]:.3g} m, and only settlement is forecast. Check the sign."
    else:
        problem = f"shows no movement beyond its scatter of {1000 * scatter:.2g} mm. Wait for more readings."
    raise InputError(problem, code="no-movement")


def _refuse_unloaded(loading: Loading, now: float) -> None:
    if loading.wobble(now) <= 0:
        problem = "has had no load yet, so its readings say nothing of the plan. Give its load, or a project."
        raise InputError(problem, code="no-load")


def _loading(plate: Plate, read: Array, settlement: Array, flags: list[Flag]) -> Loading | None:
    """None if the rows give no load. A blank repeats the row above."""
    rows = np.arange(len(plate.time))
    time = plate.time + INSTANT * (rows - np.searchsorted(plate.time, plate.time))
    weight, suction = np.zeros((2, len(time)))
    for name, column in plate.loads.items():
        if name == "ground_level":
            column = _fill_from_levels(time, column, read, settlement)
        column = np.nan_to_num(filled_down(column))
        dead = outages(time, column, read, settlement)
        if dead.any():
            text = f"The {name.replace('_', ' ')} reads about nothing on {dead.sum()} row(s)."
            flags.append(Flag("outage", float(time[dead][0]), f"{text} The gauge is taken to have been out."))
        scatter = float(np.median(np.abs(np.diff(column))))
        column = np.maximum(np.interp(time, time[~dead], levelled(time[~dead], column[~dead])), 0)
        if column.max() < max(2 * scatter, 1e-6) and len(time) > 8:  # the plate came after all the fill
            continue
        if name == "suction":
            suction = column
        else:
            weight = column * (1 if name == "pressure" else plate.fill_weight)
    if suction.max() > 1.1 * ATMOSPHERE or weight.max() > HEAVIEST:
        problem = (
            f"has {weight.max():.4g} kPa of load and {suction.max():.4g} kPa of suction. Check the units."
        )
        raise InputError(problem, code="out-of-range")
    return Loading(time, weight, suction).simplified() if (weight + suction).any() else None


def _fill_from_levels(time: Array, level: Array, read: Array, settlement: Array) -> Array:
    """The rise of the ground plus the settlement. In the plan, a slow fall of the ground is no unloading."""
    given, fill = np.flatnonzero(np.isfinite(level)), np.full(len(time), np.nan)
    fill[given] = level[given] + np.interp(time[given], read, settlement)
    fill -= fill[given[0]]
    past = given[: max(np.searchsorted(time[given], read[-1] + INSTANT), 1)]
    noise = np.median(np.abs(np.diff(fill[past]))) if len(past) > 4 else 0.0
    least, fastest = max(4 * noise, _LEAST_LIFT), np.percentile(np.diff(settlement) / np.diff(read), 90)
    base, before = level[past[-1]], past[-1]
    for row in given[len(past) :]:
        rise, sunk = level[row] - base, min(fastest * (time[row] - time[before]), 5 * _LEAST_LIFT)
        is_work = rise > least or -rise > least + sunk
        fill[row] = fill[before] + is_work * rise
        base, before = level[row] if is_work else min(base, level[row]), row
    return fill


def _guessed_loading(complete: float) -> Loading:
    days = np.unique([0, complete])
    return Loading(days, _NOMINAL * (days == complete), 0.0 * days)


def _loading_from_readings(
    plate: Plate, time: Array, values: Array, flags: list[Flag], warnings: list[Notice]
) -> Loading:
    """With no load given, the last is taken to be complete when the plate last stopped speeding up."""
    start, scatter = 0, scatter_of(time, values)
    while found := speeding_up(time[start:], values[start:], scatter):
        advice = " The file gives no load, so this is taken as a new stage. If it is not, check for a slip."
        flags.append(replace(found[0], text=found[0].text + advice))
        start = int(np.searchsorted(time, found[0].time))
    reach = max(1, min(len(time) // 20, len(time) - start - 1))
    moves, steps = (each[start + reach :] - each[start:-reach] for each in (values, time))
    rates = moves / steps
    fastest = np.argmax(rates - 2 * scatter / steps)
    last = start + int(np.flatnonzero(rates >= rates[fastest] - 0.2 * abs(rates[fastest]))[-1])
    complete = float(time[last + reach // 2]) if last else 0.0
    warnings.append(
        Notice(
            "no-load",
            f"No column shows a load, so it is taken as complete by {plate.when(complete)} and steady "
            "after. If one does, name it with ",
            Option("columns", "HEADER", "fill_thickness"),
            ", or as ground_level, pressure or suction.",
        )
    )
    return _guessed_loading(complete)


def _speeding_up_unloaded(time: Array, values: Array, loading: Loading) -> list[Flag]:
    """Since the load last changed by even a little. The rate may still rise for a reading after that."""
    load = loading.at(time).total
    start = np.flatnonzero(np.abs(load - load[-1]) > 0.4 * loading.wobble(time[-1])).max(initial=-1) + 2
    advice = " The load has not changed. Check for fill that was not recorded, and for a slip."
    found = speeding_up(time[start:], values[start:], scatter_of(time, values))
    return [replace(flag, text=flag.text + advice) for flag in found]


def _lost_load(plate: Plate, loading: Loading, time: Array) -> list[Notice]:
    """A gauge that fails at the last reading cannot be told from a load that is off."""
    before, now = loading.at(time[-2:]).total
    if now > before / 2 or not before or loading.time[-1] > time[-1]:
        return []
    doubt = (
        f"The load falls from {before:.3g} to {now:.3g} kPa at the last reading, on {plate.when(time[-1])}, "
        "and is taken to stay so. If a gauge was out, leave that cell blank."
    )
    return [Notice("load-off", doubt, level=Level.SERIOUS)]
