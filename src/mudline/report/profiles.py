"""Figures of the column's state with depth."""

from collections.abc import Sequence

import numpy as np

from mudline.common.errors import InputError, suggest
from mudline.consolidation.profiles import Profile
from mudline.consolidation.result import Result
from mudline.report import plot
from mudline.report.plot import Figure
from mudline.report.scale import Scale
from mudline.report.sequence import works_end

QUANTITIES = {
    "void_ratio": "Void ratio",
    "water_content": "Water content (%)",
    "effective_stress": "Effective stress (kPa)",
    "excess_pore_pressure": "Excess pore pressure (kPa)",
    "density": "Bulk density (t/m³)",
    "permeability": "Permeability (m/day)",
    "remoulded_strength": "Remoulded strength, estimated (kPa)",
    "undisturbed_strength": "Undisturbed strength, estimated (kPa)",
    "dry_density": "Dry density (t/m³)",
    "preconsolidation": "Preconsolidation stress (kPa)",
}
_MOST_CURVES = 5


def profile_figure(
    result: Result, quantity: str, times: float | Sequence[float] | None = None, *, scale: Scale | None = None
) -> Figure:
    """One of `QUANTITIES` against elevation, at the result's nearest to each of `times`, in days."""
    if quantity not in QUANTITIES:
        raise InputError(f'"{quantity}" is not in a profile. {suggest(quantity, QUANTITIES)}')
    scale = scale or Scale.of(result)
    profiles = nearest_profiles(result, telling_times(result) if times is None else times)
    traces = [
        plot.line(
            getattr(one, quantity), scale.height.of(one.elevation), scale.moment(one.time), plot.colour(at)
        )
        for at, one in enumerate(profiles)
    ]
    is_log = quantity == "permeability"
    from_zero = {} if is_log or "density" in quantity else {"rangemode": "tozero"}
    x_axis = plot.axis(QUANTITIES[quantity], log=is_log, **from_zero)
    return plot.figure(traces, x_axis, plot.axis(f"Elevation ({scale.height.name})"), showlegend=True)


def nearest_profiles(result: Result, times: float | Sequence[float]) -> list[Profile]:
    """The profiles nearest to `times`, each once and in order."""
    held = np.array([profile.time for profile in result.profiles])
    if not len(held):
        return []
    nearest = {int(np.abs(held - time).argmin()) for time in np.atleast_1d(times)}
    return [result.profiles[index] for index in sorted(nearest)]


def telling_times(result: Result) -> list[float]:
    """A few times that show the column changing: even steps of settlement, the end of filling, the last."""
    time, project = result.time, result.project
    if len(time) <= _MOST_CURVES:
        return time.tolist()
    travelled = np.concatenate([[0.0], np.abs(np.diff(result.settlement)).cumsum()])
    chosen = [time[travelled.searchsorted(share * travelled[-1])] for share in (0.1, 0.4, 0.65, 0.9)]
    filled = max((fill.start + fill.duration for fill in project.fills), default=0.0)
    for event in {filled, works_end(project)} - {0.0}:
        if event < time[-1]:
            chosen[int(np.abs(np.array(chosen) - event).argmin())] = event
    return sorted({*map(float, chosen), float(time[-1])})
