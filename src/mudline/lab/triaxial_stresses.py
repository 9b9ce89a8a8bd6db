"""The effective confining stress and the deviator, from whichever stresses a triaxial table gives."""

import re

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Option, Text
from mudline.common.units import NUMBER, STRESS
from mudline.lab.quantities import (
    BACK_PRESSURE,
    EXCESS_PRESSURE,
    PORE_PRESSURE,
    stress_in_names,
    warn_of_unread_water,
)
from mudline.tables.cells import text_of
from mudline.tables.quantity import Quantity
from mudline.tables.table import Table
from mudline.tables.words import terms_of

DEVIATOR = Quantity(
    "deviator",
    STRESS,
    "deviator, q",
    prefers="corrected net",
    allows="stress axial effective",
    avoids="increment change raw",
    assumed="kPa",
)
HALF_DEVIATOR = Quantity(
    "shear_stress",
    STRESS,
    "half_deviator, q half_deviator, q mit",
    by_unit="t",
    allows="effective extreme",
    assumed="kPa",
)
MAJOR = Quantity(
    "major_stress",
    STRESS,
    "major stress, s1; axial stress, vertical stress",
    prefers="effective corrected",
    allows="total",
    avoids="raw",
    assumed="kPa",
)
STRESS_RATIO = Quantity(
    "stress_ratio", NUMBER, "stress_ratio; stress ratio", prefers="effective", avoids="total", small=True
)
MEAN = Quantity(
    "mean_stress",
    STRESS,
    "average stress, p; circle_centre, s",
    prefers="effective",
    allows="total vertical",
    assumed="kPa",
)
CONFINING = Quantity(
    "confining",
    STRESS,
    "cell stress, minor stress, radial stress, cell, s3, consolidation stress",
    prefers="effective net minor",
    allows="total initial end shear stage",
    avoids="saturation change",
    assumed="kPa",
)
SHEAR = (DEVIATOR, HALF_DEVIATOR, MAJOR, STRESS_RATIO)
OTHERS = (CONFINING, MEAN, BACK_PRESSURE, PORE_PRESSURE, EXCESS_PRESSURE)

_UNDRAINED = re.compile(r"(?<![A-Za-z])(?:C[IAK]?[0o]?U[CE]?|UU|ICU)(?![A-Za-z])(?!\W{0,3}\d+[.,]\d)")
_STEADY = 0.15  # of the confining stress: the most that it, or the pore pressure, moves in a drained test


def stresses(table: Table) -> tuple[Array, Array]:
    """Each row's effective confining stress, NaN if it is not stated, and its deviator."""
    confining = _confining(table)
    if table.has(DEVIATOR) or table.has(HALF_DEVIATOR):
        q = table.numbers(DEVIATOR) if table.has(DEVIATOR) else 2 * table.numbers(HALF_DEVIATOR)
        q = q * _convention(table, q, confining) if table.has(DEVIATOR) else q
        return _confining_from_path(table, q) if np.isnan(confining).all() else confining, q
    if table.has(MAJOR):
        return confining, _from_major(table, confining)
    if table.has(STRESS_RATIO):
        return confining, _from_ratio(table, confining)
    raise table.error(
        "missing", "has no values. Fill the column in.", next(q for q in SHEAR if q in table.columns)
    )


def refuse_undrained(table: Table, confining: Array, changes_volume: bool) -> None:
    """The model is of drained soil. The numbers count first, and a title only if volume was not measured."""
    size = np.nanmax(confining, initial=0) + 1
    sign = None
    for pressure in (each for each in (EXCESS_PRESSURE, PORE_PRESSURE) if table.has(each)):
        if (moved := _spread(table.quiet().numbers(pressure))) > _STEADY * size + 2:
            sign = f'"{table.header(pressure)}" moves by {moved:.3g} kPa during shear'
    if not sign and (moved := _spread(confining)) > _STEADY * size + 2:
        sign = f"its effective confining stress moves by {moved:.3g} kPa during shear"
    if not sign and not changes_volume:
        words = [text_of(cell) for cell in table.rows[0].cells if isinstance(cell, str)]
        texts = (*table.origin.titles, table.origin.sheet, *words)
        sign = next((f'it is headed "{text}"' for text in texts if _says_undrained(text)), None)
    if sign:
        problem = (
            f"is an undrained test, or one not at constant cell pressure: {sign}. The fit needs drained "
            "tests."
        )
        raise table.error("unsupported", problem)


def not_stated(table: Table) -> InputError:
    cure = Text(
        "is not stated. Add a column for it, or give it with ", Option("values", 100, CONFINING.name), "."
    )
    return table.error("missing", cure, CONFINING)


def _says_undrained(text: str) -> bool:
    terms = terms_of(text)
    is_a_property = "other" in terms and bool(re.search(r"\d", text))  # "Undrained strength: 25 kPa"
    return ("undrained" in terms or bool(_UNDRAINED.search(text))) and not is_a_property


def _spread(values: Array) -> float:
    known = values[np.isfinite(values)]
    return float(np.ptp(known)) if len(known) else 0.0


def _confining(table: Table) -> Array:
    if CONFINING.name in table.options.values:
        return table.carried(CONFINING)
    if table.has(CONFINING) or CONFINING in table.constants:
        return _effective(table, CONFINING, table.carried(CONFINING))
    stated = (
        None
        if table.has(MEAN) or (table.has(MAJOR) and table.has(DEVIATOR))
        else stress_in_names(table, CONFINING)
    )
    return (
        np.full(len(table.rows), np.nan)
        if stated is None
        else _effective(table, CONFINING, np.full(len(table.rows), stated))
    )


def _effective(table: Table, quantity: Quantity, stress: Array) -> Array:
    """Less the pressure of the water, unless it is marked as effective."""
    if table.says(quantity, "effective", "net", "consolidation"):
        return stress
    stated = [
        each
        for each in (BACK_PRESSURE, PORE_PRESSURE)
        if table.is_chosen(each) or table.has(each) or each in table.constants
    ]
    water = next((each for each in stated if np.any(np.nan_to_num(table.quiet().carried(each)) > 0)), None)
    if water is None:
        if not stated:
            warn_of_unread_water(table)
        return stress
    pressure = np.nan_to_num(table.carried(water))
    remaining, name = stress - pressure, "the stated stress"
    if quantity in table.columns:
        name = f'"{table.header(quantity)}"'
    elif quantity in table.constants:
        name = f'"{table.constants[quantity][0].label}"'
    if np.nanmin(remaining) <= 0 < np.nanmin(pressure):
        table.warn(
            "pore-pressure", f"The {water.label} is no less than {name}, which is so taken as effective."
        )
        return stress
    note = f"The {water.label} is taken off {name}, which is not marked as effective."
    table.warn("pore-pressure", note, level=Level.NOTE)
    return remaining


def _from_major(table: Table, confining: Array) -> Array:
    """σ1 − σ3. An "axial stress" that starts from nothing is the deviator itself."""
    major = table.numbers(MAJOR)
    if not table.says(MAJOR, "major", "s1") and np.nanmin(np.abs(major)) < 0.5 * np.nanmin(
        confining, initial=np.inf
    ):
        table.warn(
            "column-guessed",
            f'"{table.header(MAJOR)}" starts below the confining stress, so it is read as the deviator.',
        )
        return major
    q = _effective(table, MAJOR, major) - confining
    is_plain = not table.says(MAJOR, "major", "s1")
    if np.nanmin(q, initial=np.inf) > (0.1 if is_plain else 0.9) * np.nanmax(q, initial=0):
        problem = (
            "does not start at the confining stress, so it may be total, effective or the deviator. Give "
            "the deviator."
        )
        raise table.error("ambiguous", problem, MAJOR)
    return q


def _from_ratio(table: Table, confining: Array) -> Array:
    """(σ1/σ3 − 1)·σ3, with σ3 effective or total as the ratio is."""
    ratio = table.numbers(STRESS_RATIO)
    if np.nanmin(ratio) < 0.8:
        raise table.error("ambiguous", "starts below 1, so it is not σ1/σ3. Give the deviator.", STRESS_RATIO)
    has_water = any(np.any(table.quiet().carried(each) > 0) for each in (BACK_PRESSURE, PORE_PRESSURE))
    if has_water and not table.says(STRESS_RATIO, "effective"):
        problem = "may be of total or of effective stresses. Mark it as effective, or give the deviator."
        raise table.error("ambiguous", problem, STRESS_RATIO)
    return (ratio - 1) * confining


def _convention(table: Table, q: Array, confining: Array) -> float:
    """2 if q is MIT's (σ1 − σ3)/2, and 1 if it is the deviator, as the other stresses show."""
    if table.says(DEVIATOR, "deviator") or table.is_chosen(DEVIATOR):
        return 1.0
    if any(terms_of(title) & {"half_deviator"} and "q" in title.casefold() for title in table.origin.titles):
        table.warn("convention", "A title says that q is (σ1 − σ3)/2, so it is doubled.", level=Level.NOTE)
        return 2.0
    quiet = table.quiet()
    if table.has(MAJOR) and table.has(CONFINING):
        is_half = abs(_slope(q, quiet.numbers(MAJOR) - quiet.carried(CONFINING), confining) - 2) < 0.2
    elif table.has(MAJOR):
        is_half = abs(_slope(q, quiet.numbers(MAJOR), confining) - 2) < 0.2
    elif table.has(STRESS_RATIO):
        is_half = abs(_slope(q, quiet.numbers(STRESS_RATIO) * confining, confining) - 2) < 0.2
    else:
        is_half = table.has(MEAN) and abs(_slope(q, quiet.numbers(MEAN), confining) - 1) < 0.1
    if is_half:
        note = f'The other stresses show that "{table.header(DEVIATOR)}" is (σ1 − σ3)/2, so it is doubled.'
        table.warn("convention", note, level=Level.NOTE)
    return 2.0 if is_half else 1.0


def _slope(q: Array, other: Array, confining: Array) -> float:
    """The usual rise in another stress for a rise in q, within one test."""
    rise, steps = np.diff(other), np.diff(q)
    counts = np.isfinite(rise) & (np.abs(steps) > 0) & ~(np.abs(np.diff(confining)) > 0.1 * confining[1:] + 2)
    if not counts.any():
        return np.nan
    order = np.argsort(rise[counts] / steps[counts])
    # The median is weighted by the size of each step, short of those that start another test.
    weights = np.cumsum(np.maximum(steps[counts], 0)[order])
    return float((rise[counts] / steps[counts])[order][np.searchsorted(weights, weights[-1] / 2)])


def _confining_from_path(table: Table, q: Array) -> Array:
    """σ3 = σ1 − q, or p − q/3, or s − q/2. In an undrained test it drifts."""
    unknown = np.full(len(q), np.nan)
    if table.has(MAJOR):
        return _effective(table, MAJOR, table.numbers(MAJOR) - q)
    if not table.has(MEAN):
        return unknown
    mean = table.numbers(MEAN)
    is_centre = table.says(MEAN, "circle_centre", "s") or abs(_slope(q, mean, unknown) - 1 / 2) < 0.05
    return _effective(table, MEAN, mean - q / (2 if is_centre else 3))
