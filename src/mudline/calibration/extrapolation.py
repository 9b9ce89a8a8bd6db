"""Asaoka's and the hyperbolic estimate: readings under the last load, extended with no model of the soil."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mudline.common.arrays import Array, straight_line
from mudline.project.column import Fill
from mudline.project.project import Project
from mudline.project.works import Ramp

_FEWEST = 4
_NOISE = 0.01  # of the movement
_MOST_STEPS = 10  # of Asaoka's; shorter ones turn the readings' noise into a bias


class Construction(NamedTuple):
    """The points that the method plots, and the straight line through them."""

    x: Array
    y: Array
    slope: float
    intercept: float


@dataclass(frozen=True, eq=False)
class Extrapolation:
    """`ultimate` is in the readings' own terms. Where it is None, `reason` says why."""

    method: str
    since: float
    ultimate: float | None
    reason: str | None = None
    _curve: Callable[[Array], Array] | None = field(default=None, repr=False)
    construction: Construction | None = field(default=None, repr=False)

    def at(self, time: Array) -> Array:
        """NaN before `since`, and where there is no estimate."""
        if self._curve is None:
            return np.full(len(time), np.nan)
        return np.where(time >= self.since, self._curve(np.maximum(time, self.since)), np.nan)


def works_end(project: Project) -> list[float]:
    """When each change to the column is complete, in order."""
    ramps: tuple[Fill | Ramp, ...] = (
        *project.fills,
        *project.loads,
        *project.vacuum,
        *(project.water.changes if project.water else ()),
    )
    drains = [one.start for one in project.installations().values()]
    return sorted([0.0, *drains, *(ramp.start + ramp.duration for ramp in ramps)])


@np.errstate(all="ignore")
def extrapolations(
    time: Array, values: Array, since: float, is_given: bool = False
) -> tuple[Extrapolation, Extrapolation]:
    """From `since`. A method that finds no limit from there tries later starts, unless it `is_given`."""
    time, first = np.unique(time, return_index=True)
    time, values = time[time >= since], values[first][time >= since]
    if len(time) < _FEWEST:
        start = "its start" if is_given else "the last change of load"
        reason = f"It needs {_FEWEST} readings after {start}, on day {since:.4g}."
        return Extrapolation("asaoka", since, None, reason), Extrapolation("hyperbolic", since, None, reason)
    shares = np.array([0] if is_given else [0, 0.1, 0.25, 0.5])
    starts = np.minimum(np.searchsorted(time, time[0] + shares * np.ptp(time)), len(time) - _FEWEST)

    def first_answer(method: Callable[[Array, Array], Extrapolation]) -> Extrapolation:
        tried = [method(time[start:], values[start:]) for start in starts]
        return next((each for each in tried if each.ultimate is not None), tried[0])

    return first_answer(asaoka), first_answer(hyperbolic)


def asaoka(time: Array, values: Array) -> Extrapolation:
    """Asaoka (1978): s(t + Δt) = β0 + β1·s(t) at equal steps, which ends at β0/(1 − β1)."""
    steps = np.linspace(time[0], time[-1], min(len(time) - 1, _MOST_STEPS) + 1)
    s = np.interp(steps, time, values)
    ratio, start = straight_line(s[:-1], s[1:])
    if not 0 < ratio < 1:
        return Extrapolation("asaoka", float(time[0]), None, "The readings do not slow toward a limit.")
    ultimate, step = float(start / (1 - ratio)), steps[1] - steps[0]
    if (ultimate - s[-1]) / (s[-1] - s[0]) < -_NOISE:
        return Extrapolation("asaoka", float(time[0]), None, "The readings have passed its limit already.")

    def curve(at: Array) -> Array:
        onward = ultimate - (ultimate - s[-1]) * ratio ** (np.maximum(at - time[-1], 0) / step)
        return np.where(at < time[-1], np.interp(at, steps, s), onward)

    return Extrapolation(
        "asaoka", float(time[0]), ultimate, None, curve, Construction(s[:-1], s[1:], ratio, start)
    )


def hyperbolic(time: Array, values: Array) -> Extrapolation:
    """t/s = a + b·t from the first reading, which ends at 1/b. Only the last two thirds are fitted."""
    t, s = time - time[0], values - values[0]
    way = np.sign(s[-1])
    used = (t >= min(t[-1] / 3, t[-3])) & (s * way > 0)
    b, a = straight_line(t[used], t[used] / s[used]) if used.sum() > 2 else (0.0, 0.0)
    if not (a * way > 0 and b * way > 0):
        return Extrapolation("hyperbolic", float(time[0]), None, "The readings do not slow toward a limit.")

    def curve(at: Array) -> Array:
        return values[0] + (at - time[0]) / (a + b * (at - time[0]))

    drawn = Construction(t[s * way > 0], t[s * way > 0] / s[s * way > 0], b, a)
    return Extrapolation("hyperbolic", float(time[0]), float(values[0] + 1 / b), None, curve, drawn)
