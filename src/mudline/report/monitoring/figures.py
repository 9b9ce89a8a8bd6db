"""A plate's forecast, the two classical constructions, its replay, and the map of all the plates."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mudline.calibration.extrapolation import Extrapolation
from mudline.common.arrays import Array
from mudline.monitoring.results import Curves, PlateForecast
from mudline.report.fits.shared import EXTRAPOLATIONS
from mudline.report.pages import plot
from mudline.report.pages.plot import Figure, Trace
from mudline.report.pages.scale import length_unit, time_unit
from mudline.report.pages.units import Unit

_STYLES = {"asaoka": (plot.colour(2), "dash"), "hyperbolic": (plot.colour(3), "dot")}
_MOST_LABELS = 40


def unit_of(plates: Sequence[PlateForecast], is_us: bool) -> Unit:
    return length_unit(max(plate.record.settlement.max() for plate in plates), metres_from=0.2, is_us=is_us)


class Axes:
    """One plate's time and settlement, up to the day `end`."""

    def __init__(self, plate: PlateForecast, unit: Unit, end: float) -> None:
        self.unit, self.end, self.clock = unit, end, time_unit(end)
        rows = plate.record.plate
        self.start = rows.start if end >= 3 and rows.date_of(end) else None

    def x(self, days: Array) -> NDArray[Any]:
        if self.start is None:
            return self.clock.of(days)
        return np.datetime64(self.start, "s") + np.round(days * 86400).astype("timedelta64[s]")

    def figure(self, traces: list[Trace], label: str = "", **layout: Any) -> Figure:
        x = plot.axis("") | {"type": "date"} if self.start else plot.axis(f"Time ({self.clock.name})")
        y = plot.axis(label, rangemode="tozero", nticks=4)
        return plot.figure(
            traces, x, y if label else plot.axis(f"Settlement ({self.unit.name})", downward=True), **layout
        )

    def readings(self, time: Array, values: Array, name: str, colour: str, symbol: str) -> Trace:
        trace = plot.points(self.x(time), self.unit.of(values), name, colour, symbol)
        return trace | {"marker": trace["marker"] | {"size": 5}}

    def curves(self, curves: Curves) -> list[Trace]:
        days = np.append(curves.time[curves.time < self.end], self.end)
        at = self.x(days)

        def shown(values: Array) -> Array:
            return self.unit.of(np.interp(days, curves.time, values))

        traces = [
            plot.band(at, shown(curves.low), shown(curves.high), "90 % band"),
            plot.line(at, shown(curves.settlement), "Forecast"),
        ]
        for method, name in EXTRAPOLATIONS.items():
            if np.isfinite(getattr(curves, method)[1:]).any():
                traces.append(plot.line(at, shown(getattr(curves, method)), name, *_STYLES[method]))
        return traces


def forecast_figure(plate: PlateForecast, unit: Unit, stress: Unit) -> Figure:
    """Under its load, and on past the end of the plan."""
    record, loading = plate.record, plate.record.loading
    wanted = (
        2 * record.now,
        1.2 * loading.corners().max(initial=0),
        *plate.later[0][-1:],
        min(plate.limit_met or 0, 4 * record.now),
    )
    axes = Axes(plate, unit, min(max(wanted), plate.end))
    traces = [*axes.curves(plate.curves), axes.readings(*record.since(0), "Read", plot.INK, "circle-open")]
    if (shown := plate.later[0] <= axes.end).any():
        time, values = (each[shown] for each in plate.later)
        traces.append(axes.readings(time, values, "Read later", plot.colour(1), "diamond-open"))
    if flagged := [flag.time for flag in plate.flags if flag.time <= record.now]:
        values = np.interp(flagged, record.time, record.settlement)
        traces.append(plot.points(axes.x(np.array(flagged)), unit.of(values), "Flag", plot.colour(1), "x"))
    settlement = axes.figure(traces, height=320)
    if not record.has_load:
        return settlement
    load = loading.at(np.append(loading.time[loading.time < axes.end], axes.end))
    loads = [
        plot.line(axes.x(load.time), stress.of(values), name, colour)
        | {"showlegend": bool(load.suction.any())}
        for name, values, colour in (
            ("Weight", load.weight, plot.MUTED),
            ("Suction", load.suction, plot.colour(6)),
        )
        if values.any()
    ]
    return plot.stacked(axes.figure(loads, stress.name, height=126), settlement)


def replay_figure(plate: PlateForecast, unit: Unit) -> Figure:
    """Each cut's forecast of the last reading, against the time of the cut."""
    record, replays = plate.record, plate.replay
    axes, cuts = Axes(plate, unit, record.now), np.array([each.cut for each in replays])

    def last(name: str) -> Array:
        return unit.of([getattr(each.curves, name)[-1] for each in replays])

    traces = [axes.readings(*record.since(0), "Read", plot.INK, "circle-open")]
    level = unit.of(record.settlement[[-1, -1]])
    traces.append(plot.line(axes.x(record.time[[0, -1]]), level, "Last reading", plot.MUTED, "dot"))
    reach = {"array": last("high") - last("settlement"), "arrayminus": last("settlement") - last("low")}
    bars = {"type": "data", "color": plot.colour(0)} | {
        key: plot.numbers(each) for key, each in reach.items()
    }
    traces.append(plot.points(axes.x(cuts), last("settlement"), "Forecast") | {"error_y": bars})
    for (method, name), symbol in zip(EXTRAPOLATIONS.items(), ("square", "triangle-up"), strict=True):
        traces.append(plot.points(axes.x(cuts), last(method), name, _STYLES[method][0], symbol))
    return axes.figure(traces, height=300)


def construction_figure(method: Extrapolation, unit: Unit) -> Figure:
    assert method.construction and method.ultimate is not None
    x, y, slope, intercept = method.construction
    colour = _STYLES[method.method][0]
    if method.method == "hyperbolic":
        clock, ends = time_unit(x[-1]), np.array([0, x[-1]])
        scale = unit.size / clock.size
        traces = [
            plot.points(clock.of(x), y * scale, "Read", plot.INK, "circle-open"),
            plot.line(
                clock.of(ends), (intercept + slope * ends) * scale, "Fitted to the last two thirds", colour
            ),
        ]
        titles = f"t, from the start ({clock.name})", f"t/s ({clock.name}/{unit.name})"
    else:
        ends = np.array([x.min(), method.ultimate])
        traces = [
            plot.points(unit.of(x), unit.of(y), "At equal steps", plot.INK, "circle-open"),
            plot.line(unit.of(ends), unit.of(intercept + slope * ends), "Fitted", colour),
            plot.line(unit.of(ends), unit.of(ends), "No more settlement", plot.MUTED, "dot"),
        ]
        titles = f"Settlement a step before ({unit.name})", f"Settlement ({unit.name})"
    return plot.figure(traces, *map(plot.axis, titles), height=300)


def map_figure(plates: Sequence[PlateForecast], unit: Unit) -> Figure:
    """The plates, which all have positions of one kind, coloured by the top of their residual's band."""
    rows = [plate.record.plate for plate in plates]
    x, y = np.array([each.position for each in rows]).T
    colours = {
        "color": plot.numbers(unit.of([plate.residual.high for plate in plates])),
        "colorscale": [[0, "#f6e8c3"], [0.5, "#d9822b"], [1, "#6b1d0f"]],
        "colorbar": {"title": {"text": unit.name}, "thickness": 12},
        "size": 14,
        "line": {"color": plot.INK, "width": 1},
    }
    trace = plot.points(x, y, "Plates") | {
        "marker": colours,
        "text": [plot.text(plate.name) for plate in plates],
        "mode": "markers+text" if len(plates) <= _MOST_LABELS else "markers",
        "textposition": "top center",
        "cliponaxis": False,
    }
    titles = ("Longitude", "Latitude") if rows[0].in_degrees else ("x (m)", "y (m)")
    ratio = 1 / max(math.cos(math.radians(y.mean())), 0.01) if rows[0].in_degrees else 1
    east, north = (plot.axis(title, exponentformat="none") for title in titles)
    return plot.figure([trace], east, north | {"scaleanchor": "x", "scaleratio": ratio}, height=420)
