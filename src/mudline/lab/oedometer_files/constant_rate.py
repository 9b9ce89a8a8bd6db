"""A test at a constant rate of strain, by the linear steady-state theory of Wissa et al. (1971).

    σ′ = σ − ⅔·ub        k = γw·r·H0·H/(2·ub)

ub is the excess pore pressure at the sealed base, and r the rate of strain on the initial height H0.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudline.common.arrays import Array
from mudline.common.messages import Level, Notice
from mudline.lab.oedometer_files.loads import net_of_water
from mudline.lab.quantities import BACK_PRESSURE, EXCESS_PRESSURE, PORE_PRESSURE
from mudline.lab.rates import WATER_UNIT_WEIGHT
from mudline.tables.quantity import Quantity
from mudline.tables.table import Table
from mudline.tables.words import terms_of

_LEAST_ROWS = 20
_MOST_POINTS = 200
_BIN = 0.05  # in ln σ′: a logger's readings are averaged over this
_STEADY_STATE = 0.4  # the least F, below which the start's transient has not died away
_LINEAR = 0.2  # ub/σ at which k by the linear theory is 10 % from k by the non-linear one


class Points(NamedTuple):
    """Effective stress, the test's ordinate, and k and cv where they can be had."""

    stress: Array
    ordinate: Array
    k: Array
    cv: Array


def is_continuous(table: Table, stress: Array) -> bool:
    """For a table whose stress is never held. A summary of increments has few rows, far apart."""
    is_titled = any(
        "constant_rate" in terms_of(title) for title in (*table.origin.titles, table.origin.sheet)
    )
    steps = np.abs(np.diff(np.log(np.maximum(stress, 1e-3))))
    has_base = table.has(EXCESS_PRESSURE) or table.says(PORE_PRESSURE, "base")
    least_rows, longest_step = (8, 0.45) if has_base else (_LEAST_ROWS, 0.2)
    is_fine = (
        len(stress) >= least_rows
        and np.median(steps) < longest_step
        and np.count_nonzero(steps) > 0.6 * len(steps)
    )
    return len(stress) > 3 and bool(is_titled or is_fine)


def effective_stress(
    table: Table, load: Quantity, stress: Array, warnings: list[Notice]
) -> tuple[Array, Array]:
    """The mean effective stress, and the excess pressure at the base, which is NaN if it was not measured."""
    back = np.nan_to_num(table.carried(BACK_PRESSURE))
    if table.has(EXCESS_PRESSURE):
        excess = table.carried(EXCESS_PRESSURE)
    elif table.has(PORE_PRESSURE):
        base = table.carried(PORE_PRESSURE)
        # Before loading there is no excess, so a base that starts under pressure shows the back pressure.
        if not back.any() and base[0] > max(10, 0.5 * stress[0]):
            back = np.full(len(base), base[0])
            doubt = (
                f"No back pressure is stated, so it is taken as the first pore pressure, {base[0]:.4g} kPa."
            )
            warnings.append(Notice("pore-pressure", doubt))
        excess = base - back
    else:
        excess = np.full(len(stress), np.nan)
    if table.says(load, "effective"):
        return stress, excess
    stress = net_of_water(table, load, stress, BACK_PRESSURE, back, warnings) if back.any() else stress
    if np.isnan(excess).all():
        doubt = (
            "The load rises without pause and no pore pressure is given, so the stress is taken as effective."
        )
        warnings.append(Notice("pore-pressure", doubt, level=Level.SERIOUS))
    return stress - 2 / 3 * np.nan_to_num(excess), excess


def points(
    stress: Array,
    excess: Array,
    ordinate: Array,
    time: Array | None,
    height: Array | None,
    warnings: list[Notice],
) -> Points:
    """`height` is the specimen's at each row, in m."""
    columns = [
        stress,
        excess,
        ordinate,
        *(np.full(len(stress), np.nan) if each is None else each for each in (time, height)),
    ]
    stress, excess, ordinate, time, height = _averaged([each[stress > 0] for each in columns])
    if len(stress) < 3:
        return Points(stress, ordinate, np.full(len(stress), np.nan), np.full(len(stress), np.nan))
    shortening = -_slope(height, time)  # r·H0
    k = WATER_UNIT_WEIGHT * shortening * height / (2 * excess)
    total = stress + 2 / 3 * excess
    F = 1 - (excess - excess[0]) / (total - total[0])
    is_loading = (shortening > 0) & (stress >= np.maximum.accumulate(stress))
    is_sound = is_loading & (excess > _least_excess(excess)) & (F > _STEADY_STATE) & _is_steady(shortening)
    k = np.where(is_sound & np.isfinite(k), k, np.nan)
    mv = -_slope(ordinate, stress) / (1 + ordinate)
    if np.isfinite(k).any() and (ratio := np.median((excess / total)[np.isfinite(k)])) > _LINEAR:
        doubt = (
            f"The base's excess pressure is {100 * ratio:.0f} % of the stress. Over 20 %, the test is too "
            "fast for the linear theory."
        )
        warnings.append(Notice("outside-range", doubt))
    if np.isfinite(excess).any() and not np.isfinite(k).any():
        why = (
            "the time and the specimen's height"
            if np.isnan(shortening).all()
            else "a measurable excess pressure"
        )
        warnings.append(Notice("no-answer", f"k needs {why}.", level=Level.NOTE))
    return Points(stress, ordinate, k, np.where(mv > 0, k / (mv * WATER_UNIT_WEIGHT), np.nan))


def _averaged(columns: list[Array]) -> list[Array]:
    """A long record as means over small ranges of stress, so that scatter is not taken for unloading."""
    if len(columns[0]) <= _MOST_POINTS:
        return columns
    scatter = 1.5 * float(np.median(np.abs(np.diff(columns[0], 2))))
    starts, first = [0], columns[0][0]
    for n, stress in enumerate(columns[0].tolist()):
        if abs(stress - first) > max(_BIN * first, 4 * scatter):
            starts.append(n)
            first = stress
    count = np.diff([*starts, len(columns[0])])
    return [np.add.reduceat(column, starts) / count for column in columns]


def _slope(y: Array, x: Array) -> Array:
    """Over two points on either side."""
    at = np.arange(len(x))
    before, after = np.maximum(at - 2, 0), np.minimum(at + 2, len(x) - 1)
    return (y[after] - y[before]) / (x[after] - x[before])


def _is_steady(rate: Array) -> NDArray[np.bool_]:
    """Not next to a pause or a reversal."""
    padded = np.pad(rate, 2, mode="edge")
    return (np.abs(padded[4:] / rate - 1) < 0.3) & (np.abs(padded[:-4] / rate - 1) < 0.3)


def _least_excess(excess: Array) -> float:
    """About seven times the transducer's scatter, and no less than 0.5 kPa."""
    known = excess[np.isfinite(excess)]
    return max(0.5, 4 * float(np.median(np.abs(np.diff(known, 2))))) if len(known) > 2 else np.inf
