"""A project and its instruments, with the runs that all its plates share."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mudline.calibration.onward import is_silent_on_creep
from mudline.calibration.updating import on_days, thinned
from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.files import PathLike
from mudline.common.messages import Level, Notice
from mudline.consolidation.points import follow
from mudline.exchange.loading import load
from mudline.forecast.running import run
from mudline.monitoring import works
from mudline.monitoring.instruments import Instrument, is_named, read_instruments
from mudline.monitoring.loading import INSTANT, Loading, days_ahead
from mudline.monitoring.plates import Plate
from mudline.monitoring.prior import DRAWS, Prior, Runs
from mudline.monitoring.record import FEWEST_READINGS
from mudline.project.project import Project
from mudline.tables.source import Document, ReadOptions, TableSource

_STEPS = 150  # across the readings


class Site:
    """Times here are the project's."""

    def __init__(self, project: Project, plates: Sequence[Plate], instruments: Sequence[Instrument]) -> None:
        self.prior, self.instruments = Prior(project), instruments
        self.project, self.day_zero = self.prior.project, day_zero(project, plates)
        self.latest = max(self.offset(each) + each.time[np.isfinite(each.settlement)][-1] for each in plates)
        self.latest = min(self.latest, project.analysis.duration)
        self._runs: dict[tuple[str, float], Runs] = {}
        self._gauges: dict[str, list[Array]] = {}
        self.designed = loading_of(self.project)

    def offset(self, plate: Plate) -> float:
        """The day of the plate's first row."""
        if plate.start is None or self.day_zero is None:
            return plate.first_day
        return (plate.start - datetime.datetime.combine(self.day_zero, datetime.time())) / datetime.timedelta(
            1
        )

    def end(self, plate: Plate) -> float:
        """The end of the project, in the plate's days."""
        return self.project.analysis.duration - self.offset(plate)

    def runs(self, project: Project, end: float) -> Runs:
        key = repr((project.loads, project.vacuum)), end
        if key not in self._runs:
            events = np.array(works.events(project))
            sudden = np.append(events, events[events > 0] - INSTANT)
            times = np.union1d(days_ahead(0, end, events, self.latest / 200), sudden[sudden < end])
            times = np.union1d(times, np.linspace(0, self.latest, _STEPS))
            self._runs[key] = Runs(self.prior, project, times)
        return self._runs[key]

    def gauges(self, project: Project) -> list[Array]:
        """What each instrument would read in each draw, at its own times."""
        key = repr((project.loads, project.vacuum))
        if key not in self._gauges and self.instruments:
            times = np.unique(np.concatenate([each.time for each in self.instruments]))
            times = np.union1d(times[thinned(len(times))], [each.start for each in project.points])
            points = {point.name: point for point in project.points}
            found = np.full((len(self.instruments), DRAWS, len(times)), np.nan)
            for solution, places in Runs(self.prior, project, times).solutions(
                np.arange(DRAWS), profiles=True
            ):
                for row, n in places.items():
                    variant, cells = solution.variant(n), solution.snapshots[n]
                    for own, each in zip(found, self.instruments, strict=True):
                        own[row] = getattr(follow(points[each.point], variant, cells, times), each.reads)
            self._gauges[key] = [
                on_days(times, own, each.time) for own, each in zip(found, self.instruments, strict=True)
            ]
        return self._gauges.get(key, [])

    def refuse_outside(self, plate: Plate, offset: float) -> None:
        read, duration = plate.time[np.isfinite(plate.settlement)], self.project.analysis.duration
        if len(read) >= FEWEST_READINGS > np.sum(read + offset >= 0):
            problem = (
                f"is read from {plate.when(read[0])} to {plate.when(read[-1])}, and the project starts on "
            )
            raise InputError(
                f"{problem}{self.day_zero or 'day 0'}. Check analysis.start_date.", code="outside-project"
            )
        if len(read) and read[-1] + offset > duration:
            ends = plate.when(duration - offset)
            problem = f"is read until {plate.when(read[-1])}, after the project ends on {ends}."
            raise InputError(
                f"{problem} Check analysis.start_date, or lengthen analysis.duration.", code="outside-project"
            )


def site_of(
    project: Project | PathLike,
    files: Sequence[TableSource],
    plates: Sequence[Plate],
    options: ReadOptions,
    failures: dict[str, InputError],
    warnings: list[Notice],
) -> tuple[Site, list[Plate]]:
    """The site, and those of the `plates` that are not extensometers. A file of instruments is no failure."""
    project = project if isinstance(project, Project) else load(project)
    start = day_zero(project, plates)
    if start and not project.analysis.start_date:
        note = f"The project is taken to start on {start}, with the rows. If not, give analysis.start_date."
        warnings.append(Notice("day-zero", note))
    deep = [point.name for point in project.points if point.depth != 0]
    plates = [each for each in plates if not any(is_named(name, each.name) for name in deep)] or plates
    names = [
        point.name for point in project.points if not any(is_named(point.name, each.name) for each in plates)
    ]
    instruments = []
    for file in files:
        if found := read_instruments(file, names, start, options, warnings):
            failures.pop(Document(file).name, None)
            instruments += found
    if used := ", ".join(dict.fromkeys(each.point for each in instruments)):
        warnings.append(Notice("instruments", f"The readings of {used} count too.", level=Level.NOTE))
        # The reader of plates knows nothing of them.
        warnings[:] = [each for each in warnings if not _is_about(each, instruments)]
    site = Site(project, plates, instruments)
    warnings += [*project.warnings, *site.prior.warnings]
    if is_silent_on_creep(project):
        note = "The project says nothing of creep, so the band allows for some. Give it, or 0 for none."
        warnings.append(Notice("no-creep", note, level=Level.NOTE))
    weight = works.blanket_weight(project)
    return site, [replace(plate, unit_weight=plate.unit_weight or weight) for plate in plates]


def _is_about(warning: str, instruments: Sequence[Instrument]) -> bool:
    is_loss = getattr(warning, "fields", {}).get("cause") == "too-few"
    return is_loss and any(is_named(each.point, warning) for each in instruments)


def day_zero(project: Project, plates: Sequence[Plate]) -> datetime.date | None:
    """The project's start date, or else the date of the first row of all."""
    return project.analysis.start_date or min(
        (each.start.date() for each in plates if each.start), default=None
    )


def loading_of(project: Project) -> Loading:
    events = np.array(works.events(project))
    times = np.union1d([*events, events[-1] + 1], events[events > 0] - 2 * INSTANT)
    asked = {"times": tuple(times.tolist()), "duration": float(times[-1]), "handover": None, "accuracy": 1.0}
    return works.loading_in(
        run(project.model_copy(update={"analysis": project.analysis.model_copy(update=asked)}))
    )
