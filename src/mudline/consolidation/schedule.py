"""When things happen, and when the column is read."""

import math

import numpy as np

from mudline.common.arrays import Array
from mudline.consolidation.kernel.inputs import Ramp, Stratum
from mudline.project.project import Project

_SMOOTH_CURVE = 100  # points on a linear time axis, and again on a logarithmic one
_AFTER_EVENTS = 400  # more points, shared among the events
_JUST_BEFORE = 1 - 1e-7


def ramps_of(project: Project) -> list[Ramp]:
    analysis, ramps = project.analysis, []
    for load in project.loads:
        blanket = load.thickness or 0.0
        buoyant = blanket * ((load.unit_weight or 0.0) - analysis.water_unit_weight) * analysis.gravity
        ramps.append(Ramp(load.start, load.duration, (load.pressure or 0.0) + buoyant, blanket))
    for vacuum in project.vacuum:
        surface = vacuum.suction if vacuum.at != "drains" else 0.0
        drains = vacuum.suction if vacuum.at != "surface" else 0.0
        ramps.append(Ramp(vacuum.start, vacuum.duration, surface_suction=surface, drain_suction=drains))
    if project.water:
        level = project.water.level
        for change in project.water.changes:
            ramps.append(Ramp(change.start, change.duration, water_rise=change.level - level))
            level = change.level
    return ramps


def events_of(project: Project, strata: list[Stratum], ramps: list[Ramp]) -> list[float]:
    """Every time at which something starts or stops, in order. The solver lands on each."""
    duration = project.analysis.duration
    events = {duration}
    changes: list[Stratum | Ramp] = [*strata, *ramps]
    for change in changes:
        events.add(change.start)
        events.add(change.start + change.duration)
    if project.drains:
        events.add(project.drains.start)
    if project.drying:
        events.update(stratum.dries_from for stratum in strata if stratum.dries_from < duration)
    return sorted(events)


def smooth_times(duration: float, events: list[float]) -> Array:
    """Enough times for a smooth curve on either axis, with both sides of every jump."""
    edges = sorted({0.0, *(event for event in events if event <= duration)})
    each = min(_AFTER_EVENTS // len(edges), 25)
    parts = [
        np.geomspace(min(edges[1] / 100, duration / 1e4), duration, _SMOOTH_CURVE),
        (np.array(edges[:-1]) + np.diff(edges) * np.linspace(0, 1, each + 2)[1:-1, None] ** 2).ravel(),
    ]
    loose = np.concatenate(parts)
    # Four figures make a tidy table.
    decimals = 10.0 ** (3 - np.floor(np.log10(loose)))
    tidy = np.round(loose * decimals) / decimals
    even = np.round(np.arange(1, _SMOOTH_CURVE) * duration / _SMOOTH_CURVE, 12)
    return np.unique(
        np.concatenate([tidy[tidy < duration], even, edges, np.array(edges[1:-1]) * _JUST_BEFORE])
    )


def drying_months(project: Project) -> list[float]:
    """The water that drying can take from bare mud in each month, starting with the month of day 0."""
    drying, start_date = project.drying, project.analysis.start_date
    if drying is None:
        return []
    first = (drying.first_month or (start_date.month if start_date else 1)) - 1
    months = [
        drying.efficiency * (evaporation - (1 - drying.drainage_efficiency) * rain)
        for evaporation, rain in zip(drying.evaporation, drying.rain, strict=True)
    ]
    return months[first:] + months[:first]


def month_offset(project: Project) -> float:
    """How much of its month has passed by day 0."""
    drying, start_date = project.drying, project.analysis.start_date
    if drying is None or start_date is None or drying.first_month:
        return 0.0
    return min(start_date.day - 1, math.floor(drying.month_length))
