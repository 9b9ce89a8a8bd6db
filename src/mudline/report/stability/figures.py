"""The factor of safety against time, and a slip drawn over the strengths that resist it."""

from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.forecast.slope_result import Instant, Stability
from mudline.forecast.slopes import critical_times
from mudline.project.embankments import corners
from mudline.project.project import Project
from mudline.report.pages import plot
from mudline.report.pages.names import name_of
from mudline.report.pages.plot import Figure, Trace
from mudline.report.pages.scale import Scale
from mudline.strength.slope import Slope

_ACROSS, _DOWN = 260, 110  # points of colour
_BLUES = [[0, "#f1f6fa"], [0.5, "#7fb2d3"], [1, "#14567a"]]
_SAND, _MUD, _SLIP, _WATER = "#e6d5a8", "#7a5c3e", "#c0261b", "#3d9bc4"
_LONG_AFTER = 8  # times the construction
_PLOT_WIDTH = 640  # px, on a printed page


def safety_figure(found: Stability, scale: Scale) -> Figure:
    """Each stage is shaded while it is placed."""
    project, times, worst = found.project, scale.times(found.time), found.worst
    traces = [
        plot.line(times, found.safety, "Least factor") | {"mode": "lines+markers", "marker": {"size": 4}},
        plot.line(times[[0, -1]], [1, 1], "Failure", _SLIP, "dot"),
    ]
    if needed := project.stability.safety:
        traces.append(plot.line(times[[0, -1]], [needed] * 2, f"Needed, {needed:g}", plot.MUTED, "dash"))
    spans = {
        name_of(project, f"loads.{index}"): plot.numbers(
            scale.times([load.start, load.start + load.duration])
        )
        for index, load in enumerate(project.loads)
        if found.time[0] <= load.start + load.duration and load.start <= found.time[-1] and not load.initial
    }
    shading = {
        "type": "rect",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "layer": "below",
        "fillcolor": _SAND,
        "opacity": 0.5,
    }
    label = {
        "yref": "paper",
        "y": 1,
        "textangle": -90,
        "xanchor": "left",
        "yanchor": "top",
        "showarrow": False,
    }
    highest = min(found.safety[np.isfinite(found.safety)].max(initial=1.5), 3 * max(worst.safety, 1))
    limits = [min(0.9, 0.9 * worst.safety), 1.25 * max(highest, needed or 1)]
    return plot.figure(
        traces,
        scale.time_axis() | _while_building(found, scale),
        plot.axis("Factor of safety", range=limits) | {"autorange": False},
        shapes=[
            shading | {"x0": start, "x1": end, "line": {"color": _SAND}} for start, end in spans.values()
        ],
        annotations=[
            label | {"x": end, "text": plot.text(name), "font": {"size": 10}}
            for name, (_, end) in spans.items()
            if len(spans) <= 12
        ],
    )


def _while_building(found: Stability, scale: Scale) -> dict[str, Any]:
    """A design life of decades would squeeze the stages into a corner. The table gives its last factor."""
    last = max(*critical_times(found.project)[:-1], found.worst.time)
    if not found.time[0] < last < found.time[-1] / _LONG_AFTER:
        return {}
    return {"range": plot.numbers(scale.times([found.time[0], 2 * last])), "autorange": False}


def slip_figure(project: Project, moment: Instant, scale: Scale) -> Figure:
    """To scale."""
    slope, slip, unit = moment.slope, moment.slip, scale.height
    surface, (left, right) = slope.levels[:, -1], _window(project, moment)
    x = np.union1d([left, right], slope.x[(slope.x > left) & (slope.x < right)])
    top, base, water, mud, pressure = (
        np.interp(x, slope.x, line)
        for line in (surface, slope.levels[:, 0], slope.water_level, slope.mud, slope.pressure)
    )
    height = top.max() - base.min()
    traces = [
        *_strengths(
            slope, np.linspace(left, right, _ACROSS), np.linspace(base.min(), top.max(), _DOWN), scale
        )
    ]
    traces.append(plot.line(unit.of(x), unit.of(top), "Surface", plot.INK))
    traces.append(plot.line(unit.of(x), unit.of(base), "Firm base", plot.MUTED))
    if project.water and water.max() > base.min():
        traces.append(plot.line(unit.of(x), unit.of(water), "Water", _WATER, "dash"))
    if mud.any():
        traces.append(plot.band(unit.of(x), unit.of(top), unit.of(top + mud), "Mud, as a liquid", _MUD))
    if np.ptp(pressure) > 0:
        rise = 0.07 * height * (pressure - pressure.min()) / np.ptp(pressure)
        name = f"Pressure, up to {scale.stress.brief(pressure.max(), 3)}"
        traces.append(
            plot.band(unit.of(x), unit.of(top), unit.of(top + rise), name, plot.INK) | {"opacity": 0.6}
        )
    if slip:
        traces.append(plot.line(unit.of(slip.x), unit.of(slip.z), f"Slip, F = {slip.safety:.2f}", _SLIP))
    levels = [
        base.min() - 0.03 * height,
        max((top + mud).max(), water.max() if project.water else -np.inf) + 0.12 * height,
    ]
    fixed = {"autorange": False, "constrain": "domain", "showgrid": False}
    return plot.figure(
        traces,
        plot.axis(unit.heading("x"), range=plot.numbers(unit.of([left, right]))) | fixed,
        plot.axis(unit.heading("Level"), range=plot.numbers(unit.of(levels)), scaleanchor="x") | fixed,
        height=int(np.clip(_PLOT_WIDTH * (levels[1] - levels[0]) / (right - left), 120, 400)) + 110,
    )


def _window(project: Project, moment: Instant) -> tuple[float, float]:
    """The slip and its surroundings, with the whole embankment unless that would dwarf them."""
    slope = moment.slope
    height, slip = np.ptp(slope.levels), moment.slip.x if moment.slip else slope.x[[len(slope.x) // 2]]
    near = corners(project.loads, project.analysis.y)
    shown = np.append(slip, near[np.abs(near - slip.mean()) < np.ptp(slip) + 3 * height])
    return max(shown.min() - 0.4 * height, slope.x[0]), min(shown.max() + 0.4 * height, slope.x[-1])


def _strengths(slope: Slope, x: Array, z: Array, scale: Scale) -> list[Trace]:
    """Undrained soil in colour. Frictional soil is plain, unless there is no other."""
    fine = slope.at(x)
    ends, verticals = np.stack(fine.strengths(), axis=-1), np.arange(len(x))
    band = (fine.levels[:, 1:-1] <= z[:, None, None]).sum(axis=2)
    bottom, top = fine.levels[verticals, band], fine.levels[verticals, band + 1]
    share = (z[:, None] - bottom) / np.maximum(top - bottom, 1e-9)
    strength = ends[verticals, band, 0] * (1 - share) + ends[verticals, band, 1] * share
    is_soil = (z[:, None] >= fine.levels[:, 0]) & (z[:, None] <= fine.levels[:, -1])
    is_plain = is_soil & (fine.friction[verticals, band] > 0) & (slope.friction == 0).any()
    grid = {
        "type": "heatmap",
        "x": plot.numbers(scale.height.of(x).round(3)),
        "y": plot.numbers(scale.height.of(z).round(3)),
    }
    title = scale.stress.heading("su" if (slope.friction == 0).any() else "c′ + σ′·tan φ′")
    return [
        grid
        | {"z": plot.numbers(np.where(is_plain, 1, np.nan)), "colorscale": [[0, _SAND], [1, _SAND]]}
        | {"showscale": False, "hoverinfo": "skip", "name": "Frictional soil"},
        grid
        | {"z": plot.numbers(np.where(is_soil & ~is_plain, scale.stress.of(strength).round(2), np.nan))}
        | {
            "colorscale": _BLUES,
            "zmin": 0,
            "zmax": float(scale.stress.of(strength[is_soil & ~is_plain].max(initial=1e-3))),
        }
        | {
            "hoverongaps": False,
            "name": title,
            "colorbar": {"title": {"text": title, "side": "right"}, "thickness": 10},
        },
    ]
