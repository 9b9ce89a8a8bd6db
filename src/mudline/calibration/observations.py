"""One project beside its readings: what the model says that each reading should be."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mudline.calibration.parameters import Parameter, Values
from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Notice, Option, Text
from mudline.forecast.result import Result
from mudline.forecast.running import run
from mudline.lab.readings import Readings, read_readings
from mudline.lab.source import LabFile
from mudline.project.project import Project
from mudline.tables.source import ReadOptions

_MOST_TIMES = 1000  # that are solved for; a logger's other readings are interpolated
_SLIGHT = 0.02  # of the range of the readings


@dataclass(frozen=True, eq=False)
class Observation:
    """`zero`, where the readings have a zero of their own, is the parameter that is added to the model."""

    name: str
    project: Project
    paths: Sequence[str]
    readings: Readings
    at: str
    zero: Parameter | None = None

    @cached_property
    def span(self) -> float:
        """The range of the readings, which a wild one does not stretch."""
        values = self.readings.values
        low, high = np.percentile(values, [15, 85])
        return float(min(np.ptp(values), 2 * (high - low)) or np.ptp(values))

    def fitted(self, values: Values) -> Project:
        return self.project.replace({path: values[path] for path in self.paths})

    def run(self, values: Values, times: Array, accuracy: float = 0.0) -> Result:
        """At these times, whatever the project's own, and no closer than `accuracy`."""
        project, times = self.fitted(values), np.unique(times)
        if len(times) > _MOST_TIMES:
            thinned = times[np.linspace(0, len(times) - 1, _MOST_TIMES // 2).astype(int)]
            times = np.union1d(times[: _MOST_TIMES // 2], thinned)
        asked = {"times": tuple(times.tolist()), "duration": float(times[-1]), "handover": None}
        asked["accuracy"] = max(accuracy, project.analysis.accuracy)
        analysis = project.analysis.model_copy(update=asked)
        return run(project.model_copy(update={"analysis": analysis}))

    def predict(self, values: Values, times: Array, accuracy: float = 0.0) -> Array:
        result = self.run(values, times, accuracy)
        zero = values[self.zero.name] if self.zero else 0.0
        return np.interp(times, result.time, self._as_read(result)) + zero

    def ultimate(self, values: Values) -> float | None:
        """The reading at the end of primary consolidation; None for a plate under fills."""
        result, kind = self.run(values, np.array([self.project.analysis.duration])), self.readings.kind
        zero = values[self.zero.name] if self.zero else 0.0
        if self.at == "surface":
            return getattr(result.ultimate, kind) + zero
        if self.project.fills:
            return None
        still_to_come = result.ultimate.settlement - result.settlement[-1]
        return float(self._as_read(result)[-1] + (1 if kind == "settlement" else -1) * still_to_come + zero)

    def _as_read(self, result: Result) -> Array:
        kind, project = self.readings.kind, result.project
        if self.at == "surface":
            return getattr(result, kind)
        if kind == "settlement":
            return result.ground_settlement
        thickness = sum(layer.thickness for layer in project.layers)
        return (
            thickness if kind == "thickness" else project.analysis.ground_level
        ) - result.ground_settlement


def named_readings(project: Project, options: ReadOptions | None) -> LabFile[Readings]:
    """From the file that the project names."""
    if project.observed_file is None:
        raise InputError(
            'is missing, so there is nothing to fit to. Add [observed] with file = "plate.csv", or give '
            + Text(Option("readings", "FILE"), "."),
            "observed",
            project.source,
            code="missing",
        )
    return read_readings(project.observed_file, options, start_date=project.analysis.start_date)


def observe(
    name: str,
    project: Project,
    paths: Sequence[str],
    readings: Readings,
    at: str | None,
    start: Values,
    warnings: list[Notice],
) -> Observation:
    at = at or (project.observed.at if project.observed else "surface")
    if at not in ("surface", "ground"):
        raise InputError(f'"{at}" is not "surface" or "ground".', "at", code="unknown-name")
    if at == "ground" and not project.layers:
        problem = 'is "ground", but there are no [[layers]] to settle. Add them, or use "surface".'
        raise InputError(problem, "observed.at", project.source, code="conflict")
    if at == "surface" and readings.fill_thickness is not None and project.fills and project.layers:
        warnings.append(
            Notice(
                "plate-position",
                'The readings have a fill thickness. If the plate is under the fills, add at = "ground".',
            )
        )
    found = Observation(name, project, paths, _on_the_clock(project, readings, warnings), at)
    return replace(found, zero=_own_zero(found, start, warnings))


def _on_the_clock(project: Project, readings: Readings, warnings: list[Notice]) -> Readings:
    """Counted from the project's day 0."""
    time, day_zero = readings.time, project.analysis.start_date
    if readings.start_date and day_zero:
        time = time + (readings.start_date.toordinal() - day_zero.toordinal())
    elif readings.start_date:
        warnings.append(
            Notice(
                "day-zero",
                f"Day 0 is taken as {readings.start_date:%Y-%m-%d}, the first reading's date. If the works "
                "began on another, give analysis.start_date.",
            )
        )
    kept = time >= 0
    if kept.sum() < 2 or time[-1] <= 0 or np.ptp(readings.values[kept]) == 0:
        raise InputError(
            f"{readings.name} shows no movement after day 0, so there is nothing to fit. Check the readings, "
            "and analysis.start_date.",
            file=project.source,
            code="no-answer",
        )
    if not kept.all():
        warnings.append(
            Notice("row-left-out", f"{np.sum(~kept)} reading(s) come before day 0, and are left out.")
        )
    return Readings(
        readings.name,
        time[kept],
        readings.values[kept],
        readings.kind,
        None,
        day_zero or readings.start_date,
        columns=readings.columns,
    )


def _own_zero(found: Observation, start: Values, warnings: list[Notice]) -> Parameter | None:
    readings = found.readings
    first, span = readings.values[0], float(np.ptp(readings.values))
    expected = found.predict(start, np.append(0, readings.time), accuracy=1)
    if readings.kind == "settlement" and _zeroed_late(readings):
        warnings.append(
            Notice(
                "datum",
                f"Settlement is about zero at the first reading, on day {readings.time[0]:.4g}, so it is "
                "taken to count from then. What came before is fitted too.",
            )
        )
    elif readings.kind != "elevation" or _has_datum(found):
        return None
    elif _datum_unknown(found, expected):
        warnings.append(
            Notice(
                "datum",
                "The readings are levels and analysis.ground_level is not given, so their datum is fitted "
                "too.",
            )
        )
    else:
        if found.project.layers and readings.time[0] > 0:
            warnings.append(
                Notice(
                    "datum",
                    "The levels are taken from the original ground. If not, give analysis.ground_level.",
                )
            )
        return None
    zero = float(first - expected[1])
    reach = 100 * max(span, float(np.ptp(expected)))
    return Parameter(
        f"the zero of {found.name}", zero, zero - reach, zero + reach, size=reach / 100, spread=0.01
    )


def _zeroed_late(readings: Readings) -> bool:
    """Whether the first reading is zero, where a line back to day 0 says that it would not be."""
    time, values = readings.time, readings.values
    if time[0] == 0:
        return False
    span = float(np.ptp(np.percentile(values, [10, 90])))
    risen = int(np.argmax(values > 0.1 * span))
    missed = values[risen] * time[0] / time[risen]
    return bool(
        values[0] == 0 or (missed > _SLIGHT * span and abs(values[0]) < min(missed / 4, _SLIGHT * span))
    )


def _has_datum(found: Observation) -> bool:
    return "ground_level" in found.project.analysis.model_fields_set or "analysis.ground_level" in found.paths


def _datum_unknown(found: Observation, expected: Array) -> bool:
    """A project that states no level is on the readings' datum only if its surface starts near them."""
    readings = found.readings
    if found.at == "ground":
        return True
    if readings.time[0] == 0:
        return bool(abs(readings.values[0] - expected[0]) > 0.1 * np.ptp(readings.values))
    lowest = min(0.0, float(expected.min() - np.ptp(expected)))
    return bool(not lowest < np.median(readings.values) < expected.max() + np.ptp(expected))
