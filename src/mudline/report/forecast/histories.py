"""Figures of a result against time. Each only draws, so it can be redrawn at every move of a slider."""

from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.forecast.result import Result
from mudline.report.forecast.answers import passes_ultimate
from mudline.report.forecast.strength import kinds_of
from mudline.report.pages import plot
from mudline.report.pages.plot import Figure, Trace
from mudline.report.pages.scale import Scale
from mudline.report.pages.strata import filling_end, sized

_MOST_MARKED = 60
_HIGHEST_DEGREE = 150


def settlement_figure(
    result: Result,
    *,
    log: bool = False,
    asked: Result | None = None,
    until: float | None = None,
    scale: Scale | None = None,
) -> Figure:
    """The first trace is the settlement. The times of `asked`, if it is another result, are marked on it."""
    scale = scale or Scale.of(result)
    shown = result.time > 0 if log else np.full(len(result.time), True)
    times = scale.times(result.time[shown], log=log)
    unit = scale.settlement.in_column(result.ultimate.thickness)
    traces = [plot.line(times, unit.of(result.settlement[shown]), "Settlement")]
    if result.project.layers and result.project.fills:
        traces.append(plot.line(times, unit.of(result.ground_settlement[shown]), "Ground", plot.colour(1)))
    if len(times) and not passes_ultimate(result):
        ultimate = unit.of([result.ultimate.settlement] * 2)
        traces.append(_guide(times[[0, -1]], ultimate, "Ultimate"))
    if asked is not None and asked is not result and len(asked.time) <= _MOST_MARKED:
        marked = asked.time > 0 if log else slice(None)
        days, settlements = scale.times(asked.time[marked], log=log), unit.of(asked.settlement[marked])
        traces.append(plot.points(days, settlements, "Reported times") | {"showlegend": False})
    y_axis = plot.axis(f"Settlement ({unit.name})", downward=True, rangemode="tozero")
    return plot.figure(traces, scale.time_axis(log=log, until=until), y_axis)


def degree_figure(result: Result, *, until: float | None = None, scale: Scale | None = None) -> Figure:
    scale = scale or Scale.of(result)
    times = scale.times(result.time)
    # Once a load is off, what is left to reach can be so small that a degree runs away.
    degrees = np.array([result.degree_under_load, result.degree_by_pore_pressure])
    degrees[degrees > _HIGHEST_DEGREE] = np.nan
    traces = [
        plot.line(times, degrees[0], "Under load"),
        plot.line(times, degrees[1], "By pore pressure", plot.colour(1)),
    ]
    most = np.fmax.reduce([100.0, *degrees.flat])
    y_axis = plot.axis("Degree of consolidation (%)", autorange=False, range=[0, 1.04 * most])
    return plot.figure(traces, scale.time_axis(until=until), y_axis)


def residual_figure(result: Result, *, until: float | None = None, scale: Scale | None = None) -> Figure:
    """The settlement still to come, from when the last load before handover is all on."""
    scale, project = scale or Scale.of(result), result.project
    handover, end = project.handover, project.analysis.duration
    ends = [one.start + one.duration for one in sized(result).loads if not one.takes_off]
    first = max(day for day in (0.0, filling_end(project), *ends) if day == 0 or day < (handover or end))
    last = until or (end if handover is None else max(3 * handover - 2 * first, first + (end - first) / 5))
    shown = (result.time >= first) & (result.time <= max(last, first))
    to_come = result.settlement_to_come[shown]
    unit = scale.length(np.fmax.reduce([0.0, *np.abs(to_come)])).in_column(result.ultimate.thickness)
    traces = [plot.line(scale.times(result.time[shown]), unit.of(to_come), "Still to come")]
    if handover is not None and result.residual_settlement is not None:
        traces.append(
            plot.points(
                scale.times([handover]),
                unit.of([result.residual_settlement]),
                "Handover",
                plot.colour(1),
                "diamond",
            )
        )
    return plot.figure(
        traces, scale.time_axis(), plot.axis(unit.heading("Residual settlement"), rangemode="tozero")
    )


def freeboard_figure(result: Result, *, until: float | None = None, scale: Scale | None = None) -> Figure:
    scale, pond, plan = scale or Scale.of(result), result.pond, result.project.pond
    assert pond and plan
    times, unit = scale.times(result.time), scale.height
    traces = [
        plot.line(times, unit.of(pond.freeboard), "Over the ponding water"),
        _guide(times[[0, -1]], unit.of([plan.freeboard] * 2), "Least allowed"),
    ]
    return plot.figure(
        traces, scale.time_axis(until=until), plot.axis(unit.heading("Freeboard"), rangemode="tozero")
    )


def bulking_figure(result: Result, *, until: float | None = None, scale: Scale | None = None) -> Figure:
    scale = scale or Scale.of(result)
    assert result.pond
    trace = plot.line(scale.times(result.time), result.pond.bulking_factor, "Bulking factor")
    return plot.figure(
        [trace], scale.time_axis(until=until), plot.axis("Volume in the pond over volume dredged")
    )


def elevation_figure(result: Result, *, until: float | None = None, scale: Scale | None = None) -> Figure:
    """The first trace is the top of the soil."""
    scale, project = scale or Scale.of(result), result.project
    times, unit = scale.times(result.time), scale.height.in_column(result.ultimate.thickness)
    traces = [plot.line(times, unit.of(result.elevation), "Top of soil")]
    if result.blanket.any():
        top = np.where(result.blanket > 0, result.surface, np.nan)
        traces.append(plot.line(times, unit.of(top), "Top of blanket", plot.colour(4)))
    if project.layers and project.fills:
        ground = project.analysis.ground_level - result.ground_settlement
        traces.append(plot.line(times, unit.of(ground), "Original ground", plot.colour(1)))
    if project.water:
        traces.append(plot.line(times, unit.of(result.water_level), "Water level", plot.WATER, "dash"))
    return plot.figure(traces, scale.time_axis(until=until), plot.axis(f"Elevation ({unit.name})"))


def loading_figure(result: Result, *, until: float | None = None, scale: Scale | None = None) -> Figure:
    scale = scale or Scale.of(result)
    times = scale.times(result.time)
    traces = [plot.line(times, scale.stress.of(result.load), "Load on the surface")]
    if result.project.vacuum:
        traces.append(plot.line(times, scale.stress.of(result.suction), "Suction", plot.colour(3)))
    y_axis = plot.axis(scale.stress.heading("Pressure"), rangemode="tozero")
    return plot.figure(traces, scale.time_axis(until=until), y_axis, showlegend=True)


def drying_figure(result: Result, *, until: float | None = None, scale: Scale | None = None) -> Figure:
    scale = scale or Scale.of(result)
    times, unit = scale.times(result.time), scale.length(max(result.evaporation.max(), result.crust.max()))
    traces = [
        plot.line(times, unit.of(result.crust), "Crust", plot.colour(1)),
        plot.line(times, unit.of(result.evaporation), "Water evaporated", plot.WATER),
    ]
    y_axis = plot.axis(f"Thickness ({unit.name})", rangemode="tozero")
    return plot.figure(traces, scale.time_axis(until=until), y_axis)


def water_figure(result: Result, *, until: float | None = None, scale: Scale | None = None) -> Figure:
    scale = scale or Scale.of(result)
    unit = scale.unit("m³/m²").in_column(result.ultimate.thickness)
    released = unit.of(result.water_released)
    trace = plot.line(scale.times(result.time), released, "Water released", plot.WATER)
    y_axis = plot.axis(unit.heading("Water released"), rangemode="tozero")
    return plot.figure([trace], scale.time_axis(until=until), y_axis)


def strength_figure(result: Result, *, until: float | None = None, scale: Scale | None = None) -> Figure:
    """The top metre's mean undrained strength; empty if there is no mud or clay."""
    scale, strength = scale or Scale.of(result), result.strength
    times, target, traces = scale.times(result.time), result.project.analysis.target_strength, []
    for kind in kinds_of(strength):
        colour = plot.colour(kind == "undisturbed")
        traces.append(plot.line(times, scale.stress.of(getattr(strength, kind)), kind.capitalize(), colour))
    if strength and target:
        traces.append(
            _guide(times[[0, -1]], scale.stress.of([target] * 2), f"Target, {scale.stress.brief(target)}")
        )
    y_axis = plot.axis(scale.stress.heading("Estimated undrained strength"), rangemode="tozero")
    return plot.figure(traces, scale.time_axis(until=until), y_axis)


def _guide(times: Any, values: Array, name: str) -> Trace:
    return plot.line(times, values, name) | {"line": {"color": plot.MUTED, "dash": "dot", "width": 1.2}}
