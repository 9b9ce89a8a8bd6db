"""Figures of the column's state with depth."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError, suggest
from mudline.consolidation.profiles import Profile
from mudline.forecast.result import Result
from mudline.report.forecast.rows import key_rows
from mudline.report.pages import plot
from mudline.report.pages.plot import Figure
from mudline.report.pages.scale import Scale, elapsed
from mudline.report.pages.strata import filling_end
from mudline.report.pages.units import Unit, unit_for

_MEASURED = {
    "void_ratio": ("Void ratio", ""),
    "water_content": ("Water content", "%"),
    "effective_stress": ("Effective stress", "kPa"),
    "excess_pore_pressure": ("Excess pore pressure", "kPa"),
    "density": ("Bulk density", "t/m³"),
    "permeability": ("Permeability", "m/day"),
    "remoulded_strength": ("Remoulded strength, estimated", "kPa"),
    "undisturbed_strength": ("Undisturbed strength, estimated", "kPa"),
    "dry_density": ("Dry density", "t/m³"),
    "preconsolidation": ("Preconsolidation stress", "kPa"),
    "pore_pressure": ("Pore pressure", "kPa"),
    "total_stress": ("Total stress", "kPa"),
}
QUANTITIES = {key: unit_for(unit, False).heading(label) for key, (label, unit) in _MEASURED.items()}
_MOST_CURVES = 5


def profile_figure(
    result: Result, quantity: str, times: float | Sequence[float] | None = None, *, scale: Scale | None = None
) -> Figure:
    """One of `QUANTITIES` against elevation, at the result's nearest to each of `times`, in days."""
    if quantity not in QUANTITIES:
        raise InputError(
            f'"{quantity}" is not in a profile. {suggest(quantity, QUANTITIES)}', code="unknown-name"
        )
    scale = scale or Scale.of(result)
    profiles = nearest_profiles(result, telling_times(result) if times is None else times)
    unit = scale.unit(_MEASURED[quantity][1])
    traces = [
        plot.line(
            getattr(one, quantity) / unit.size,
            scale.height.of(one.elevation),
            elapsed(one.time) if _is_round(one.time) and not scale.dated else scale.moment(one.time),
            plot.colour(at),
        )
        for at, one in enumerate(profiles)
    ]
    values = np.concatenate([[np.nan], *(getattr(one, quantity) for one in profiles)])
    x_axis = _axis(quantity, unit, values[np.isfinite(values)] / unit.size)
    return plot.figure(traces, x_axis, plot.axis(f"Elevation ({scale.height.name})"), showlegend=True)


def _is_round(day: float) -> bool:
    return not elapsed(day).endswith("days")


def _axis(quantity: str, unit: Unit, values: Array) -> dict[str, Any]:
    """With room at both ends, since fresh slurry plots as an upright line at the very end of the range."""
    is_log = quantity == "permeability"
    axis = plot.axis(unit.heading(_MEASURED[quantity][0]), log=is_log, tickangle=0)
    values = np.log10(values[values > 0]) if is_log else values
    if not len(values):
        return axis
    low, high = float(values.min()), float(values.max())
    if is_log:
        low, high = math.floor(low), math.ceil(high)
        axis["dtick"] = max(math.ceil((high - low) / 4), 1)
    elif _MEASURED[quantity][1] == "kPa":
        low, high = min(low, 0.0), max(high, 0.0)
    room = 0.04 * (high - low) if high - low > 1e-3 else max(0.1 * abs(high), 0.1)
    return axis | {"autorange": False, "range": [low - room, high + room]}


def nearest_profiles(result: Result, times: float | Sequence[float]) -> list[Profile]:
    """The profiles nearest to `times`, each once and in order."""
    held = np.array([profile.time for profile in result.profiles])
    if not len(held):
        return []
    nearest = {int(np.abs(held - time).argmin()) for time in np.atleast_1d(times)}
    return [result.profiles[index] for index in sorted(nearest)]


def telling_times(result: Result) -> list[float]:
    """A few of the table's times: at even steps of settlement, at the end of filling, and the last."""
    rows, project = key_rows(result), result.project
    time = result.time[rows]
    if len(time) <= _MOST_CURVES:
        return time.tolist()
    travelled = np.concatenate([[0.0], np.abs(np.diff(result.settlement[rows])).cumsum()])
    chosen = [time[travelled.searchsorted(share * travelled[-1])] for share in (0.1, 0.4, 0.65, 0.9)]
    if 0 < (filled := filling_end(project)) < time[-1]:
        chosen[int(np.abs(np.array(chosen) - filled).argmin())] = filled
    return sorted({*map(float, chosen), float(time[-1])})
