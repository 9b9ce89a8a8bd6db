"""Cc, Cr, preconsolidation and permeability from an oedometer test."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from mudline.common.arrays import Array
from mudline.common.errors import InputError, suggest
from mudline.lab.load_order import against_the_load
from mudline.lab.oedometer import OedometerTest
from mudline.lab.preconsolidation import METHODS, LoadingCurve, straight_line

_WATER_UNIT_WEIGHT = 9.81
_SHORTEST_CHORD = 1.4  # a ratio of stresses; slopes between closer readings are mostly noise
_STRAIGHT_AFTER, _STRAIGHT_BEFORE = 0.75, 0.9  # shares of the line's slope that a chord needs to join it
_CLEAR_BEND = 0.5
_OPENING = 4  # loads; a reloading seldom repeats so many of the first


@dataclass(frozen=True, eq=False)
class OedometerReduction:
    """What a test shows. Where it cannot tell, the value is None and `reasons` says why under its name.

    `virgin` marks the test's points on first loading past yield, and `line` those that Cc is drawn through.
    `k` (m/day) is at `k_void_ratio`; both are empty if the test has neither cv nor k.
    """

    test: OedometerTest
    Cc: float | None
    Cr: float | None
    preconsolidation: float | None
    method: str
    preconsolidation_by_method: Mapping[str, float | None]
    virgin: NDArray[np.bool_]
    line: NDArray[np.bool_]
    k: Array
    k_void_ratio: Array
    k_source: str | None
    reasons: Mapping[str, str]
    warnings: tuple[str, ...]

    @property
    def first_loading(self) -> NDArray[np.bool_]:
        """Marks the points at a stress never carried before."""
        return _first_loading(self.test.stress)


class _CannotTell(Exception):
    pass


@np.errstate(all="ignore")
def reduce_oedometer(test: OedometerTest, method: str = "becker") -> OedometerReduction:
    """Reduce a test. `method` is the construction that `preconsolidation` reports."""
    if method not in METHODS:
        raise InputError(f'"{method}" is not a method. {suggest(method, METHODS)}', "method")
    reasons: dict[str, str] = {}
    warnings = [*_against_the_load(test), *_starts_again(test.stress)]
    first = _first_loading(test.stress)
    virgin, line = first.copy(), np.zeros_like(first)
    Cc = Cr = None
    by_method: dict[str, float | None] = dict.fromkeys(METHODS)
    try:
        curve = _loading_curve(test, first)
        Cc, straight = float(curve.Cc), curve.stress[curve.straight]
        line = first & (test.stress >= straight[0]) & (test.stress <= straight[-1])
        if len(straight) == 2 and straight[-1] == curve.stress[-1]:
            warnings.append("Cc rests on the last load increment alone, so the virgin line may be steeper.")
        by_method = _preconsolidations(curve, _rounding(test, first))
        virgin &= test.stress >= min(0.999 * (by_method[method] or np.inf), straight[0])
        if by_method[method] is None:
            raise _CannotTell("The construction falls outside the stresses of the test.")
    except _CannotTell as reason:
        reasons |= dict.fromkeys(
            ("Cc", "preconsolidation") if Cc is None else ("preconsolidation",), str(reason)
        )
    try:
        Cr = _swelling_index(test)
    except _CannotTell as reason:
        reasons["Cr"] = str(reason)
    if Cc and Cr and Cr > Cc / 2:
        warnings.append("Cr is over half of Cc, so the test may not have reached the virgin line.")
    k, k_void_ratio, source = _permeability(test, first)
    if source is None:
        reasons["k"] = "The test has no measured k, and no cv on an increment of first loading."
    return OedometerReduction(
        test, Cc, Cr, by_method[method], method, by_method, virgin, line, k, k_void_ratio, source, reasons,
        tuple(warnings),
    )  # fmt: skip


def _against_the_load(test: OedometerTest) -> list[str]:
    return [
        f"From {test.stress[n]:g} to {test.stress[n + 1]:g} kPa the void ratio moves against the load, so "
        "the results are doubtful. Look for a wrong reading, rows out of order, or two specimens under "
        "one name."
        for n in against_the_load(test.stress, test.void_ratio)[:1]
    ]


def _starts_again(stress: Array) -> list[str]:
    loads = stress[np.diff(stress, prepend=-1) != 0].tolist()
    if any(loads[n : n + _OPENING] == loads[:_OPENING] for n in range(_OPENING, len(loads))):
        return ["Its loads start again, and are read as reloading. If a second specimen begins, name each."]
    return []


def _first_loading(stress: Array) -> NDArray[np.bool_]:
    """Points at a stress never carried before. Of several readings under one load, the last counts."""
    ends = np.flatnonzero(np.append(np.diff(stress) != 0, True))
    first = np.zeros(len(stress), dtype=bool)
    # A reload that overshoots the old maximum by a hair is still on the reloading curve.
    carried = np.maximum.accumulate(np.append(0, stress[ends][:-1]))
    reloading = np.append(0, stress[ends][:-1]) < carried
    first[ends] = stress[ends] > carried * np.where(reloading, 1.02, 1)
    return first


def _loading_curve(test: OedometerTest, first: NDArray[np.bool_]) -> LoadingCurve:
    points: list[int] = []
    for point in np.flatnonzero(first)[::-1]:
        if not points or test.stress[point] * _SHORTEST_CHORD <= test.stress[points[-1]]:
            points.append(int(point))
    if len(points) < 2:
        raise _CannotTell("The test has fewer than two distinct loads on first loading.")
    stress, e = test.stress[points[::-1]], test.best_void_ratio[points[::-1]]
    x = np.log10(stress)
    slopes = -np.diff(e) / np.diff(x)
    rounding = _rounding(test, first)
    straight = _straight_part(x, e, slopes, rounding)
    if e[straight][0] - e[straight][-1] <= rounding:
        raise _CannotTell("The void ratio falls by no more than its rounding under load.")
    slope, intercept = straight_line(x[straight], e[straight])
    initial = test.initial_void_ratio or float(e[0])
    return LoadingCurve(
        stress, e, initial, _flat_part(slopes[: straight.start], -slope), straight, -slope, intercept
    )


def _straight_part(x: Array, e: Array, slopes: Array, rounding: float) -> slice:
    """The steepest chord, and its neighbours while they are nearly as steep, allowing for rounding."""
    start = int(np.argmax(slopes))
    end = start + 1
    at_most = slopes + rounding / np.diff(x)
    while end < len(slopes) and at_most[end] >= _STRAIGHT_AFTER * slopes.max():
        end += 1
    while start and at_most[start - 1] >= _STRAIGHT_BEFORE * (e[start] - e[end]) / (x[end] - x[start]):
        start -= 1
    return slice(start, end + 1)


def _flat_part(slopes: Array, Cc: float) -> slice:
    """The flattest chord before the virgin line and its like, or nothing if the curve has no clear bend."""
    if not len(slopes) or slopes.min() > _CLEAR_BEND * Cc:
        return slice(0, 0)
    flat = slopes <= slopes.min() + (Cc - slopes.min()) / 4
    start = end = int(np.argmin(slopes))
    while start and flat[start - 1]:
        start -= 1
    while end < len(flat) and flat[end]:
        end += 1
    return slice(start, end + 1)


def _preconsolidations(curve: LoadingCurve, rounding: float) -> dict[str, float | None]:
    if len(curve.stress) < 4:
        raise _CannotTell(
            "First loading has fewer than four loads: too few to draw a line each side of yield."
        )
    stress, e = curve.stress[curve.flat], curve.void_ratio[curve.flat]
    if not len(e) or curve.Cc * np.log10(stress[-1] / stress[0]) - (e[0] - e[-1]) <= 2 * rounding:
        raise _CannotTell(
            "The curve has no clear bend: the soil yields below the first loads or above the last."
        )
    found = {name: float(construct(curve)) for name, construct in METHODS.items()}
    return {
        name: each if curve.stress[0] <= each <= curve.stress[-1] else None for name, each in found.items()
    }


def _rounding(test: OedometerTest, points: NDArray[np.bool_]) -> float:
    """The largest difference that rounding alone could make between two of these points."""
    refined = test.best_void_ratio != test.void_ratio
    e = test.best_void_ratio if 2 * refined[points].sum() > points.sum() else test.void_ratio
    steps = (step for step in (0.01, 0.001) if np.allclose(e / step, np.round(e / step), rtol=0))
    return 1.001 * next(steps, 1e-9)


def _swelling_index(test: OedometerTest) -> float:
    """Rebound per log cycle, between the ends of every unloading taken together."""
    kept = (test.stress > 0) & np.append(np.diff(test.stress) != 0, True)
    x, e = np.log10(test.stress[kept]), test.best_void_ratio[kept]
    branches = []
    for falling, run in groupby(range(len(x) - 1), key=lambda n: x[n + 1] < x[n]):
        steps = list(run)
        if falling and x[steps[0]] - x[steps[-1] + 1] >= np.log10(_SHORTEST_CHORD):
            branches.append((steps[0], steps[-1] + 1))
    if not branches:
        raise _CannotTell("The test has no unloading to a stress above zero.")
    tops, bottoms = np.array(branches).T
    rebound = np.sum(e[bottoms] - e[tops])
    ends = np.isin(np.arange(len(kept)), np.flatnonzero(kept)[np.append(tops, bottoms)])
    if rebound <= _rounding(test, ends):
        raise _CannotTell("The void ratio rises by no more than its rounding on unloading.")
    return float(rebound / np.sum(x[tops] - x[bottoms]))


def _permeability(test: OedometerTest, first: NDArray[np.bool_]) -> tuple[Array, Array, str | None]:
    """Measured k, or k = cv·mv·γw with mv = −Δe/((1 + e_start)·Δσ′) at the increment's mean void ratio."""
    e = test.best_void_ratio
    if test.k is not None and np.any(test.k > 0):
        return test.k[test.k > 0], e[test.k > 0], "measured"
    if test.cv is not None:
        start = np.append(test.initial_void_ratio or np.nan, e[:-1])
        mv = (start - e) / (1 + start) / np.diff(test.stress, prepend=0)
        k = test.cv * mv * _WATER_UNIT_WEIGHT
        if np.any(known := first & np.isfinite(k) & (k > 0)):
            return k[known], ((start + e) / 2)[known], "cv"
    return np.empty(0), np.empty(0), None
