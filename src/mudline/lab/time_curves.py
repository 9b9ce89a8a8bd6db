"""cv, the end of primary consolidation and creep, from one load's readings against time.

The root-time construction is Taylor's (1948), and the log-time one Casagrande and Fadum's (1940).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mudline.common.arrays import Array, straight_line

T50, T90 = 0.197, 0.848
"""Terzaghi's time factors."""
TAYLOR_STRETCH = 1.15
NO_HEIGHT = "It needs the specimen's height."

_PARABOLIC = 0.6  # the degree of consolidation up to which compression goes with √t
_AFTER_STEEPEST = 7.0  # times the time of the steepest point, when under 0.1 % of primary is left
_AFTER_T90 = 3.3  # the same moment, in t90
_SHORTEST_CREEP = 2.5  # a ratio of times; the slope over less is mostly scatter
_CLEAR_BEND = 0.75  # the tail's slope over the steepest
_LEAST_READINGS = 5
_LEAST_STEPS = 10  # of the gauge's last digit
_PER_CYCLE = 20  # readings; a logger's are averaged down to this


@dataclass(frozen=True, eq=False)
class TimeCurve:
    """The readings under one load: days since it was put on, and the test's `ordinate` at each.

    `drainage_path`, in m, is half the mean height if both faces drain. It is None if the height is not known.
    """

    time: Array
    ordinate: Array
    drainage_path: float | None = None


class Line(NamedTuple):
    slope: float
    intercept: float

    def at(self, x: Array | float) -> Array:
        return self.intercept + self.slope * np.asarray(x)


class Tail(NamedTuple):
    """The `line` against lg t through the readings from day `start` on."""

    line: Line
    start: float


class RootTime(NamedTuple):
    """`line` is the early straight part, against √t. Times are in days."""

    line: Line
    t90: float

    @property
    def stretched(self) -> Line:
        return Line(self.line.slope / TAYLOR_STRETCH, self.line.intercept)

    @property
    def primary(self) -> float:
        return self.stretched.slope * np.sqrt(self.t90) / 0.9


class LogTime(NamedTuple):
    """`start` is the corrected zero. The steepest `tangent` against lg t meets the tail at `t100`."""

    start: float
    tangent: Line
    t50: float
    t100: float

    @property
    def primary(self) -> float:
        return float(self.tangent.at(np.log10(self.t100))) - self.start


@dataclass(frozen=True, eq=False)
class Construction:
    """Both constructions on one load. Lines are in `movement`, which counts from the first reading.

    `direction` is −1 where the ordinate falls, under load, and 1 where it swells. `tail` is the line of creep
    against lg t. What cannot be drawn is None, and `reason` says why there is no cv.
    """

    curve: TimeCurve
    direction: float
    root: RootTime | None = None
    log: LogTime | None = None
    tail: Tail | None = None
    end_of_primary: float | None = None
    reason: str = ""

    @property
    def movement(self) -> Array:
        return self.direction * (self.curve.ordinate - self.curve.ordinate[0])

    @property
    def cv_root_time(self) -> float:
        """In m²/day, or NaN."""
        path = self.curve.drainage_path
        return T90 * path**2 / self.root.t90 if self.root and path else np.nan

    @property
    def cv_log_time(self) -> float:
        path = self.curve.drainage_path
        return T50 * path**2 / self.log.t50 if self.log and path else np.nan

    @property
    def creep(self) -> float:
        """The fall of the ordinate per tenfold time after primary consolidation, or NaN."""
        if not self.tail or self.direction > 0 or self.curve.time[-1] < _SHORTEST_CREEP * self.tail.start:
            return np.nan
        return max(self.tail.line.slope, 0.0)


def construct(curve: TimeCurve) -> Construction:
    direction = 1.0 if curve.ordinate[-1] > curve.ordinate[0] else -1.0
    if np.any(np.diff(curve.time) < 0):
        return Construction(curve, direction, reason="Its times go backwards. Give the time since loading.")
    time, movement = _averaged(curve.time, direction * (curve.ordinate - curve.ordinate[0]))
    if len(time) < _LEAST_READINGS:
        return Construction(
            curve, direction, reason=f"It has fewer than {_LEAST_READINGS} readings after loading."
        )
    if movement[-1] - movement[0] <= _LEAST_STEPS * _resolution(curve.ordinate):
        return Construction(
            curve, direction, reason="It moves too little for the gauge's resolution or scatter."
        )
    at = _interpolation(time, movement)
    root = _root_time(time, movement, at)
    log, tail = _log_time(time, movement, at)
    tail = tail or _tail_without_bend(time, movement, at, root)
    end = log.t100 if log else root and _time_of(root.line.intercept + root.primary, time, at)
    reason = "" if root or log else "Its readings miss the start or the end of primary consolidation."
    if not reason and not curve.drainage_path:
        reason = NO_HEIGHT
    return Construction(curve, direction, root, log, tail, end, reason)


def _averaged(time: Array, movement: Array) -> tuple[Array, Array]:
    """The readings after loading. Those that are close together in log time become one."""
    later = time > 0
    bins = np.unique(np.round(_PER_CYCLE * np.log10(time[later])), return_inverse=True)[1]
    count = np.bincount(bins)
    return 10 ** (np.bincount(bins, np.log10(time[later])) / count), np.bincount(
        bins, movement[later]
    ) / count


def _resolution(readings: Array) -> float:
    """The gauge's last digit or the readings' scatter, whichever is more."""
    moves = np.diff(readings)
    steps = np.abs(moves[np.abs(moves) > 1e-12])
    if not len(steps):
        return 0.0
    is_digit = np.allclose(steps / steps.min(), np.round(steps / steps.min()), atol=1e-3, rtol=0)
    backwards = np.abs(moves[moves * (readings[-1] - readings[0]) < 0])
    scatter = np.median(backwards) if 5 * len(backwards) > len(moves) else 0.0
    return float(max(steps.min() if is_digit else 0.0, scatter))


_Curve = Callable[[Array], Array]


def _interpolation(time: Array, movement: Array) -> _Curve:
    """The smooth curve that one would draw through the readings."""
    from scipy.interpolate import PchipInterpolator

    through = PchipInterpolator(np.log10(time), movement)
    return lambda t: through(np.log10(t))


def _fine(time: Array) -> Array:
    return np.geomspace(time[0], time[-1], 600)


def _time_of(level: float, time: Array, at: _Curve) -> float | None:
    """When the curve first reaches this movement."""
    fine = _fine(time)
    reached = np.maximum.accumulate(at(fine))
    return (
        float(np.exp(np.interp(level, reached, np.log(fine)))) if reached[0] <= level <= reached[-1] else None
    )


def _root_time(time: Array, movement: Array, at: _Curve) -> RootTime | None:
    """The straight part ends at 60 % of primary, which the construction itself gives, so it is repeated."""
    found, end = None, movement[0] + 0.5 * (movement[-1] - movement[0])
    tried = set()
    while (count := max(int(np.argmax(movement > end)), 2)) not in tried:
        tried.add(count)
        # The first readings lag while the load goes on, and are left out where there are many.
        bedded = movement[:count] >= movement[0] + 0.15 * (movement[count - 1] - movement[0])
        used = np.flatnonzero(bedded) if bedded.sum() > 5 else np.arange(count)
        line = Line(*straight_line(np.sqrt(time[used]), movement[used]))
        fine = _fine(time[count - 1 :])
        gap = at(fine) - Line(line.slope / TAYLOR_STRETCH, line.intercept).at(np.sqrt(fine))
        if line.slope <= 0 or gap[-1] >= 0 or gap.max() <= 0:
            return None
        last = np.flatnonzero(gap > 0)[-1]
        found = RootTime(line, float(np.interp(0, -gap[last : last + 2], fine[last : last + 2])))
        end = line.intercept + _PARABOLIC * found.primary
    assert found
    is_seen = movement[1] <= found.line.intercept + (_PARABOLIC + 0.03) * found.primary
    return found if is_seen and _is_primary(found, movement) else None


def _is_primary(found: RootTime, movement: Array) -> bool:
    """Creep alone also bends away from a line, but then most of the movement is still to come."""
    return found.primary > 0.25 * (movement[-1] - found.line.intercept)


def _log_time(time: Array, movement: Array, at: _Curve) -> tuple[LogTime | None, Tail | None]:
    """The construction and its tail, which need an S-curve and readings well past its steepest point."""
    lg, half = np.log10(_fine(time)), 0.12
    lg = lg[(lg >= lg[0] + half) & (lg <= lg[-1] - half)]
    slopes = (at(10 ** (lg + half)) - at(10 ** (lg - half))) / (2 * half)
    flattens = np.minimum.accumulate(slopes[::-1])[::-1] < _CLEAR_BEND * slopes
    if not flattens.any():
        return None, None
    steepest = int(np.argmax(np.where(flattens, slopes, -np.inf)))
    tail = _tail(time, movement, _AFTER_STEEPEST * 10 ** lg[steepest])
    if tail is None or tail.line.slope > _CLEAR_BEND * slopes[steepest]:
        return None, None
    tangent = Line(slopes[steepest], float(at(10 ** lg[steepest])) - slopes[steepest] * lg[steepest])
    lg100 = (tail.line.intercept - tangent.intercept) / (tangent.slope - tail.line.slope)
    # On the parabola, the movement from t to 4t is as much as that from the start to t.
    early = time[4 * time <= 0.75 * 10 ** lg[steepest]]
    if not len(early) or not lg[steepest] < lg100 < lg[-1]:
        return None, tail
    early = early[early >= early[-1] / 10]
    start = float(np.median(2 * at(early) - at(4 * early)))
    t50 = _time_of((start + float(tail.line.at(lg100))) / 2, time, at)
    return (LogTime(start, tangent, t50, float(10**lg100)) if t50 else None), tail


def _tail(time: Array, movement: Array, earliest: float) -> Tail | None:
    """Through the last log cycle of the readings, or as much of it as comes after `earliest`."""
    late = time >= max(earliest, min(time[-1] / 10, time[-2]))
    if late.sum() < 2 or time[-1] < 1.45 * time[late][0]:
        return None
    return Tail(Line(*straight_line(np.log10(time[late]), movement[late])), float(time[late][0]))


def _tail_without_bend(time: Array, movement: Array, at: _Curve, root: RootTime | None) -> Tail | None:
    """With no S-curve, as in peat, root time or a steady slope shows that the tail is creep."""
    if root:
        return _tail(time, movement, _AFTER_T90 * root.t90)
    if time[-1] < 100 * time[0]:
        return None
    before, last = np.diff(at(time[-1] / np.array([100.0, 10, 1])))
    return _tail(time, movement, 0) if 0.7 * before <= last <= 1.5 * before else None
