"""Cc, Cr, preconsolidation, cv, creep and permeability from an oedometer test."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from mudline.common.arrays import Array, straight_line
from mudline.common.errors import InputError, suggest
from mudline.common.messages import Level, Notice, Option, Text
from mudline.lab.load_order import against_the_load, starts_again
from mudline.lab.oedometer import OedometerTest
from mudline.lab.preconsolidation import METHODS, LoadingCurve
from mudline.lab.rates import Rates, creep_ratio, permeability, rates_of

_SHORTEST_CHORD = 1.4  # a ratio of stresses; slopes between closer readings are mostly noise
_STRAIGHT_AFTER, _STRAIGHT_BEFORE = 0.75, 0.9  # shares of the line's slope that a chord needs to join it
_CLEAR_BEND = 0.5
_NO_VOID_RATIO = Text(
    "The test has no void ratio, so it gives CR and RR. For Cc and Cr, state the initial one or give ",
    Option("values", 1.5, "initial_void_ratio"),
    ".",
)


@dataclass(frozen=True, eq=False)
class OedometerReduction:
    """What a test shows. Where it cannot tell, the value is None and `reasons` says why under its name.

    `CR` and `RR` are Cc and Cr in strain: Cc/(1 + e0). `line` marks the points that Cc is drawn through, and
    `virgin` those and the later ones on first loading. `k` (m/day) is at `k_void_ratio` and `k_stress`; all
    are empty if the test has neither cv nor k. `creep_ratio` is Cα/Cc on the virgin line.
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
    warnings: tuple[Notice, ...]
    CR: float | None
    RR: float | None
    k_stress: Array
    rates: Rates
    creep_ratio: float | None

    @property
    def first_loading(self) -> NDArray[np.bool_]:
        """Marks the points at a stress never carried before."""
        return _first_loading(self.test.stress)

    @property
    def cv(self) -> Array:
        """In m²/day, for each stress; NaN where it is not known."""
        return self.rates.cv

    @property
    def virgin_cv(self) -> float | None:
        """The geometric mean along the virgin line, or else that of the increment that ends on it."""
        cv = self.cv[self.virgin]
        known = cv[1:][cv[1:] > 0] if np.any(cv[1:] > 0) else cv[cv > 0]
        return float(np.exp(np.log(known).mean())) if len(known) else None

    @property
    def C_alpha(self) -> Array:
        """The fall in void ratio per tenfold time, for each stress; NaN where it is not known."""
        return self.rates.C_alpha

    @property
    def C_alpha_strain(self) -> Array:
        return self.rates.C_alpha_strain


class _CannotTell(Exception):
    pass


@np.errstate(all="ignore")
def reduce_oedometer(test: OedometerTest, method: str = "becker") -> OedometerReduction:
    """Reduce a test to Cc and Cr, or CR and RR, its preconsolidation stress in kPa, and its cv, creep and k.

    `method` is the construction that `preconsolidation` reports: "becker" (Becker et al. 1987), "casagrande"
    (1936) or "pacheco-silva" (1970).

    >>> import mudline
    >>> found = mudline.reduce_oedometer(mudline.read_oedometer("examples/data/oedometer.csv").only())
    >>> round(found.Cc, 2), round(found.Cr, 2)
    (0.7, 0.08)
    """
    if method not in METHODS:
        raise InputError(
            f'"{method}" is not a method. {suggest(method, METHODS)}', "method", code="unknown-name"
        )
    reasons: dict[str, str] = {}
    warnings = [] if test.is_constant_rate else _doubts_of_order(test)
    first = _first_loading(test.stress)
    virgin, line = first.copy(), np.zeros_like(first)
    slope = rebound = None
    by_method: dict[str, float | None] = dict.fromkeys(METHODS)
    try:
        curve = _loading_curve(test, first)
        slope, straight = float(curve.Cc), curve.stress[curve.straight]
        virgin &= test.stress >= straight[0]
        line = virgin & (test.stress <= straight[-1])
        if len(straight) == 2 and straight[-1] == curve.stress[-1]:
            doubt = "Cc rests on the last load increment alone, so the virgin line may be steeper."
            warnings.append(Notice("short-line", doubt))
        by_method = _preconsolidations(curve, _rounding(test, first))
        if by_method[method] is None:
            raise _CannotTell("The construction falls outside the stresses of the test.")
    except _CannotTell as reason:
        reasons |= dict.fromkeys(
            ("Cc", "preconsolidation") if slope is None else ("preconsolidation",), str(reason)
        )
    try:
        rebound = _swelling_index(test)
    except _CannotTell as reason:
        reasons["Cr"] = str(reason)
    if slope and rebound and rebound > slope / 2:
        doubt = "Cr is over half of Cc, so the test may not have reached the virgin line."
        warnings.append(Notice("short-line", doubt))
    rates = rates_of(test, reasons)
    flow = permeability(test, rates, first, _rounding(test, first), reasons)
    ratio = creep_ratio(test, rates, virgin & (slope is not None), reasons)
    (Cc, CR), (Cr, RR) = _in_both_measures(test, slope), _in_both_measures(test, rebound)
    if test.void_ratio is None:
        reasons |= {"CR": reasons["Cc"]} if CR is None else {}
        reasons |= {"RR": reasons["Cr"]} if RR is None else {}
        reasons |= {"Cc": _NO_VOID_RATIO, "Cr": _NO_VOID_RATIO}
    return OedometerReduction(
        test,
        Cc,
        Cr,
        by_method[method],
        method,
        by_method,
        virgin,
        line,
        flow.k,
        flow.void_ratio,
        flow.source,
        reasons,
        tuple(warnings),
        CR,
        RR,
        flow.stress,
        rates,
        ratio,
    )


def _in_both_measures(test: OedometerTest, slope: float | None) -> tuple[float | None, float | None]:
    """A slope of the test's ordinate, in void ratio and in strain."""
    start = test.initial_ordinate
    in_strain = None if slope is None or start is None else slope / (1 + start)
    return None if test.void_ratio is None else slope, in_strain


def _doubts_of_order(test: OedometerTest) -> list[Notice]:
    doubts: list[Notice] = []
    for n in against_the_load(test.stress, test.ordinate)[:1]:
        doubt = (
            f"From {test.stress[n]:g} to {test.stress[n + 1]:g} kPa the specimen moves against the load, so "
            "the results are doubtful. Look for a wrong reading, rows out of order, or two specimens under "
            "one name."
        )
        doubts.append(Notice("order", doubt, level=Level.SERIOUS))
    if starts_again(test.stress):
        doubt = "Its loads start again, and are read as reloading. If a second specimen begins, name each."
        doubts.append(Notice("order", doubt, level=Level.SERIOUS))
    return doubts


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
    stress, e = test.stress[points[::-1]], test.ordinate[points[::-1]]
    x = np.log10(stress)
    slopes = -np.diff(e) / np.diff(x)
    rounding = _rounding(test, first)
    straight = _straight_part(x, e, slopes, rounding)
    if e[straight][0] - e[straight][-1] <= rounding:
        raise _CannotTell("It compresses by no more than the rounding of its readings.")
    slope, intercept = straight_line(x[straight], e[straight])
    initial = float(e[0]) if test.initial_ordinate is None else test.initial_ordinate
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
    if test.void_ratio is None:
        e, digits = test.ordinate, (0.001, 0.0001)
    else:
        refined = test.ordinate != test.void_ratio
        e, digits = (
            test.ordinate if 2 * refined[points].sum() > points.sum() else test.void_ratio,
            (0.01, 0.001),
        )
    steps = (step for step in digits if np.allclose(e / step, np.round(e / step), rtol=0))
    return 1.001 * next(steps, 1e-9)


def _swelling_index(test: OedometerTest) -> float:
    """Rebound per log cycle, between the ends of every unloading taken together."""
    kept = (test.stress > 0) & np.append(np.diff(test.stress) != 0, True)
    x, e = np.log10(test.stress[kept]), test.ordinate[kept]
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
        raise _CannotTell("It swells by no more than the rounding of its readings.")
    return float(rebound / np.sum(x[tops] - x[bottoms]))
