"""A plate's outlook with a project: the draws of its prior, weighed against the plate and the instruments."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mudline.calibration.importance import resampled, tempered
from mudline.calibration.onward import slow_tails
from mudline.calibration.updating import (
    OUTCOMES,
    Evidence,
    load_clock,
    on_days,
    thinned,
    with_slow_tail,
)
from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice
from mudline.monitoring import works
from mudline.monitoring.loading import Loading, Surcharge
from mudline.monitoring.plates import Plate
from mudline.monitoring.prior import DRAWS, Runs
from mudline.monitoring.record import FEWEST_READINGS, Record, record_of
from mudline.monitoring.site import Site, loading_of
from mudline.project.project import Project

_FEWEST, _FOLLOWED = 12, 40  # draws that must count, and that are run on into the future
_PRESSURE_DEVIATION = 0.1  # of the size of a piezometer's response, which the known load sets
_LEAST_PRESSURE = 1.0  # kPa: no piezometer is taken as closer
_ASTRAY = 0.25  # of its range: an instrument that the best draw misses by more has failed
_UNSEEN = 0.1  # a rate error
_POOR = 0.3  # a rate error
_FAR = 1.6  # a scale beyond which the project is not this ground's


class KnownGround:
    """An `Outlook`."""

    def __init__(self, site: Site, project: Project, record: Record, weight: float | None) -> None:
        self.site, self.project, self.weight, self.doubts = site, project, weight, list[Notice]()
        self.loading, self.now, self.offset = record.loading, record.now, site.offset(record.plate)
        self.surcharge = Surcharge.of(self.loading, self.now, weight)
        self.buried = _over_the_plate(project, self.offset)
        kept = thinned(len(record.time))
        time, prior = record.time[kept], site.prior
        evidence = Evidence(time, record.settlement[kept], self._clock(time), prior.scale_deviation)
        tails, chances = (np.repeat(each, DRAWS) for each in slow_tails(project))
        rows = np.arange(len(tails)) % DRAWS
        curves = self._curves(site.runs(project, site.latest), rows, tails, time)
        is_sound = np.isfinite(curves).all(axis=1)
        if not is_sound.any() or np.ptp(curves[is_sound], axis=1).max() < 1e-3 * np.ptp(record.settlement):
            problem = (
                "settles, and the project does not while it is read. Check its loads and its start_date."
            )
            raise InputError(problem, code="no-answer")
        rows, tails, chances, curves = rows[is_sound], tails[is_sound], chances[is_sound], curves[is_sound]
        likelihood = evidence.log_likelihood(curves) + self._instruments(record.plate.cut)[rows]
        weights = tempered(likelihood, np.log(chances), _FEWEST)
        order = np.argsort(rows, kind="stable")  # so that few draws need be run, each with several tails
        chosen = order[resampled(weights[order], _FOLLOWED)]
        self.rows, self.tails = rows[chosen], tails[chosen]
        self.outcomes = evidence.outcomes(curves[chosen], np.arange(OUTCOMES) % _FOLLOWED)
        unread = self.outcomes.scale * curves[chosen, 0][self.outcomes.curve]
        self.settled: Array | float = unread + record.settlement[-1] - record.settlement[0]
        self._review()

    def paths(self, end: float, removal: float | None = None) -> tuple[Array, Array]:
        loading, project, surcharge = self.loading, self.project, self.surcharge
        is_planned = self.weight is None and removal == surcharge.planned
        if removal is not None and surcharge.weight + surcharge.suction > 0 and not is_planned:
            loading = surcharge.off_on(removal)
            weight = self.weight and surcharge.weight
            project = works.with_removal(project, self.now + self.offset, removal + self.offset, weight)
        runs = self.site.runs(project, max(end + self.offset, project.analysis.duration))
        ahead = np.append(self.now, (runs.times - self.offset)[runs.times > self.now + self.offset])
        curves = self._curves(runs, self.rows, self.tails, ahead)
        sound = np.flatnonzero(np.isfinite(curves).all(axis=1))
        if len(sound) < _FOLLOWED / 2:
            problem = "fits only soils on which the project's later loads cannot be run. Check those loads."
            raise InputError(problem, code="no-answer")
        # A draw that fails under a later load follows its nearest sound neighbour.
        curves = curves[sound[np.minimum(sound.searchsorted(np.arange(_FOLLOWED)), len(sound) - 1)]]
        return ahead, self.outcomes.onward(curves[self.outcomes.curve], self._clock(ahead, loading), _UNSEEN)

    def primary_to_come(self) -> Array:
        left: dict[int, float] = {}
        runs = Runs(self.site.prior, self.project, np.array([self.now + self.offset]))
        for solution, places in runs.solutions(np.unique(self.rows)):
            at_rest = solution.primary_at_rest[:, -1]
            left |= {
                row: at_rest["rest_settlement"][n] - at_rest["settlement"][n] for row, n in places.items()
            }
        column = np.array([left.get(row, np.median(list(left.values()))) for row in self.rows])
        return self.outcomes.scale * (column * self._own_share())[self.outcomes.curve]

    def _own_share(self) -> Array | float:
        """The part of the column's coming settlement that lies under the plate."""
        if not self.buried:
            return 1.0
        runs = self.site.runs(self.project, self.project.analysis.duration)
        days = [self.now + self.offset, runs.times[-1]]
        own, whole = (
            np.diff(on_days(runs.times, runs.settlement(self.rows, each), days))[:, 0]
            for each in (self.buried, frozenset[str]())
        )
        return np.clip(np.nan_to_num(own / np.where(whole > 0, whole, np.nan), nan=1.0), 0, 1)

    def _curves(self, runs: Runs, rows: NDArray[np.intp], tails: Array, days: Array) -> Array:
        curves = with_slow_tail(runs.times, runs.settlement(rows, self.buried), tails, self.now + self.offset)
        return on_days(runs.times, curves, days + self.offset)

    def _clock(self, days: Array, loading: Loading | None = None) -> Array:
        loading = loading or self.loading
        whole = loading.at(np.union1d(days, [*np.linspace(-self.offset, self.now, 30), *loading.corners()]))
        return load_clock(whole.time, whole.total)[np.searchsorted(whole.time, days)]

    def _instruments(self, until: float) -> Array:
        """The log likelihood of each draw."""
        total = np.zeros(DRAWS)
        for each, curves in zip(self.site.instruments, self.site.gauges(self.project), strict=True):
            shown = np.flatnonzero((each.time <= until + self.offset) & np.isfinite(curves).any(axis=0))
            shown = shown[thinned(len(shown))]
            if len(shown) < FEWEST_READINGS or not np.ptp(each.values[shown]):
                doubt = f"{each.point} is not used: it shows too little while it is in the soil."
                self.doubts.append(Notice("not-used", doubt))
                continue
            time, curves = each.time[shown] - self.offset, curves[:, shown]
            is_pressure = each.reads != "settlement"
            deviation = _PRESSURE_DEVIATION if is_pressure else self.site.prior.scale_deviation
            evidence = Evidence(time, each.values[shown], self._clock(time), deviation)
            own = evidence.log_likelihood(np.nan_to_num(curves))
            if is_pressure:
                own += _left_to_drain(each.values[shown], curves, each.reads == "excess_pore_pressure")
            if np.std(each.values[shown] - curves[own.argmax()]) > _ASTRAY * np.ptp(each.values[shown]):
                doubt = f"{each.point} is not used: no draw of the project follows it. Check its depth."
                self.doubts.append(Notice("not-used", doubt, level=Level.SERIOUS))
                continue
            # So few draws seldom come within a gauge's precision, so it keeps its best several.
            total += np.log(tempered(own, 0 * own, 2 * _FEWEST) + 1e-300)
        return total

    def _review(self) -> None:
        scale, error = np.median(self.outcomes.scale), np.median(self.outcomes.rate_deviation)
        if not 1 / _FAR < scale < _FAR or error > _POOR:
            what = f"moves {scale:.2g} times as far as" if error <= _POOR else "does not follow"
            doubt = f"It {what} the project. Check the soils, loads and drains, or forecast with no project."
            self.doubts.append(Notice("poor-fit", doubt, level=Level.SERIOUS))


def _left_to_drain(values: Array, curves: Array, is_excess: bool) -> Array:
    """The log likelihood of where a piezometer now stands, which its steps alone say little of.

    A total pressure counts from its first reading, since the project's water table may be off.
    """
    missed = values - np.nan_to_num(curves)
    off = missed[:, -3:].mean(axis=1) - (0 if is_excess else missed[:, 0])
    return -((off / np.hypot(_LEAST_PRESSURE, _PRESSURE_DEVIATION * np.ptp(values))) ** 2) / 2


def _over_the_plate(project: Project, first_day: float) -> frozenset[str]:
    """The fills that lie on it: as [observed] says, or else those not complete at its first row."""
    at = project.observed.at if project.observed else None
    later = {
        n for n, fill in enumerate(project.fills) if at == "ground" or fill.start + fill.duration > first_day
    }
    has_soil_below = project.layers or len(later) < len(project.fills)
    return frozenset(f"fills.{n}" for n in later if has_soil_below and at != "surface")


def updated(site: Site, plate: Plate, surcharge: float | None) -> tuple[Record, KnownGround]:
    """The plate's record, under the loads that its outlook follows."""
    offset, notes = site.offset(plate), list[Notice]()
    site.refuse_outside(plate, offset)
    designed = replace(site.designed, time=site.designed.time - offset)
    record = record_of(plate, designed if designed.total.any() else None)
    if not record.has_load:
        problem = "has no column of load, and the project has no loads or fills. Give one of them."
        raise InputError(problem, code="no-load")
    project, loading = site.project, designed
    if record.loading is not designed and not works.agree(plate, record.loading, designed):
        if works.can_be_rebuilt(project):
            read = replace(record.loading, time=record.loading.time + offset)
            project = works.as_built(project, plate, read, site.designed, record.now + offset)
            loading = loading_of(project)
            loading = replace(loading, time=loading.time - offset)
            if site.designed.total.any():
                notes.append(Notice("as-built", "Its loads differ from the project's, and are used instead."))
        else:
            note = "The project's fills and shaped loads are used, and not the file's column of load."
            notes.append(Notice("as-designed", note, level=Level.NOTE))
    record = replace(record, loading=loading, steady_since=loading.steady_since(record.now))
    ground = KnownGround(site, project, record, surcharge)
    return replace(record, warnings=(*record.warnings, *notes, *ground.doubts)), ground
