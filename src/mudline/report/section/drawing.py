"""The section itself, to scale: as it is drawn, and as it ends up."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from mudline.common.arrays import Array, given
from mudline.forecast.section_result import SectionForecast, first_day
from mudline.project.along import line_of
from mudline.project.embankments import corners, pressure_at, share_in_place, stacking_order, thickness_at
from mudline.project.project import Project
from mudline.report.pages import plot
from mudline.report.pages.names import name_of
from mudline.report.pages.plot import Figure, Trace
from mudline.report.pages.scale import Scale

_FILLS = (plot.SAND, "#e8d084")
_SHORTFALL = plot.colour(1)
_FLATTEST = 12.0  # width over height, beyond which heights are exaggerated
_WIDTH = 680  # px of the plot on a printed page
_MOST_DRAINS, _MOST_NAMED = 45, 5


class Drawings(NamedTuple):
    before: Figure
    after: Figure
    exaggeration: int
    """Of heights."""


def drawings(section: SectionForecast, scale: Scale) -> Drawings:
    """Both on the same axes."""
    whole, project = section.whole, section.as_placed
    x = np.union1d(whole.x, corners(project.loads, project.analysis.y).clip(whole.x[0], whole.x[-1]))
    before, after = (list(_traces(whole, x, scale, is_settled)) for is_settled in (False, True))
    levels = [one for trace in (*before, *after) for one in trace["y"] if one is not None]
    across, height = scale.height.of(x[[0, -1]]), 1.12 * (max(levels) - min(levels))
    exaggeration = next(
        one for one in (1, 2, 5, 10, 20, 50, 100, 1000, 10**9) if np.ptp(across) / one <= _FLATTEST * height
    )
    pixels = min(_WIDTH * exaggeration * height / np.ptp(across), 420)

    def figure(traces: list[Trace]) -> Figure:
        fixed: dict[str, Any] = {"autorange": False, "constrain": "domain", "showgrid": False}
        heights = [min(levels), min(levels) + height]
        return plot.figure(
            traces,
            plot.axis(scale.height.heading("x"), range=across.tolist(), **fixed),
            plot.axis(
                scale.height.heading("Elevation"),
                range=heights,
                scaleanchor="x",
                scaleratio=exaggeration,
                **fixed,
            ),
            height=round(pixels) + 115,
        )

    return Drawings(figure(before), figure(after), exaggeration)


def _traces(whole: SectionForecast, x: Array, scale: Scale, is_settled: bool) -> Iterator[Trace]:
    project, unit, day = whole.as_placed, scale.height, float(whole.time[-1])
    y, named = project.analysis.y, set[str]()

    def at(values: Array) -> Array:
        return np.interp(x, whole.x, values)

    def area(base: Array, top: Array, name: str, shade: str) -> Trace:
        is_there = np.convolve(np.abs(top - base) > 1e-9, np.ones(3))[1:-1] > 0
        runs = np.flatnonzero(np.diff(is_there, prepend=False, append=False)).reshape(-1, 2)
        outline = [
            np.vstack(
                [
                    np.c_[x, top][first:end],
                    np.c_[x, base][first:end][::-1],
                    np.c_[x, top][first],
                    [np.nan] * 2,
                ]
            )
            for first, end in runs
        ]
        across, up = unit.of(np.vstack([np.empty((0, 2)), *outline])).T
        trace = plot.line(across, up, name, plot.MUTED)
        style = {"fill": "toself", "fillcolor": shade, "hoveron": "fills", "hoverinfo": "name"}
        trace |= style | {
            "showlegend": name not in named and len(runs) > 0,
            "line": {"color": plot.MUTED, "width": 0.6},
        }
        named.add(name)
        return trace

    soils, order, top = list(project.soils), stacking_order(project), at(whole.base_level)
    soil_top = first_ground = top
    for path in _from_the_base_up(whole):
        table, number, *is_blanket = path.split(".")
        entry, base = getattr(project, table)[int(number)], top
        if table != "loads":
            thickness = at(whole.thicknesses[path][:, -1] + (0 if is_settled else whole.shares[path][:, -1]))
            top, soil_top = top + thickness, soil_top + thickness
            if table == "layers" or entry.start <= first_day(whole.project):
                first_ground = soil_top
            soil = "Buried blanket" if is_blanket else entry.soil
            yield area(
                base,
                top,
                soil,
                _FILLS[0] if is_blanket else plot.EARTHS[soils.index(soil) % len(plot.EARTHS)],
            )
            continue
        is_top_up = whole.project.loads[int(number)].top_up
        share = share_in_place(entry, day) if is_settled else float(not is_top_up)
        top = top + share * thickness_at(entry, x, y)
        name = name_of(project, path) if len(order) <= _MOST_NAMED else "Embankment"
        shade = _FILLS[order.index(int(number)) % 2]
        trace = area(base, top, *(("Taken off", "white") if entry.takes_off else (name, shade)))
        yield trace | ({"opacity": 0.5} if entry.until is not None else {})
    yield from _drains(project, x, soil_top, at(whole.base_level), scale)
    if is_settled:
        drawn = sum(thickness_at(load, x, y) * share_in_place(load, day) for load in whole.project.loads)
        design = first_ground + at(whole.sunk[:, -1]) + drawn
        is_covered = np.convolve(drawn + np.zeros(len(x)) > 1e-9, np.ones(3))[1:-1] > 0
        yield area(
            top, np.where(is_covered, np.maximum(design, top), top), "Extra fill", "rgba(200,100,27,0.45)"
        )
        yield plot.line(unit.of(x), unit.of(design), "As drawn", _SHORTFALL, "dash")
    yield from _pressures(project, x, top, day if is_settled else None, scale)
    if project.water:
        level = (
            at(whole.water_level[:, -1])
            if is_settled
            else line_of(project, "water.level", project.water.level, x)
        )
        if level.max() >= whole.base_level.min():
            yield plot.line(unit.of(x), unit.of(level), "Water level", plot.WATER, "dot")


def _from_the_base_up(whole: SectionForecast) -> list[str]:
    """The paths of the layers, fills and loads. A later fill lies over a dike, but under a wide blanket."""
    project = whole.as_placed

    def placed_on(path: str) -> float:
        table, number = path.split(".")[:2]
        entry = getattr(project, table)[int(number)]
        if table == "layers" or (table == "loads" and entry.initial):
            return -math.inf
        is_under_a_fill = table == "loads" and any(fill.start > entry.start for fill in project.fills)
        return math.inf if is_under_a_fill and entry.is_plain else entry.start

    return sorted(
        [*whole.thicknesses, *(f"loads.{index}" for index in stacking_order(project))], key=placed_on
    )


def _drains(project: Project, x: Array, top: Array, base: Array, scale: Scale) -> Iterator[Trace]:
    """A sample of them, from the surface to the level of their tips."""
    for number, drains in enumerate(project.installations().values()):
        step = drains.spacing * math.ceil(np.ptp(x) / drains.spacing / _MOST_DRAINS)
        places = np.arange(x[0] + step / 2, x[-1], step)
        places = places[np.broadcast_to(drains.covers(places, project.analysis.y), places.shape)]
        tops, bases = np.interp(places, x, top), np.interp(places, x, base)
        ground = line_of(project, "analysis.ground_level", project.analysis.ground_level, places)
        tips = np.maximum(
            np.maximum(ground, tops) - given(drains.depth, np.inf), given(drains.tip_level, -np.inf)
        )
        ends = np.c_[
            np.minimum(tops, given(drains.top_level, np.inf)),
            np.maximum(tips, bases),
            np.full(len(places), np.nan),
        ]
        trace = plot.line(
            scale.height.of(places.repeat(3)), scale.height.of(ends.ravel()), "Drains (schematic)"
        )
        yield trace | {
            "line": {"color": plot.COLOURS[0], "width": 0.6},
            "showlegend": not number,
            "hoverinfo": "skip",
        }


def _pressures(project: Project, x: Array, top: Array, day: float | None, scale: Scale) -> Iterator[Trace]:
    """A row of arrowheads where any pressure acts."""
    places = np.linspace(x[0], x[-1], 90)
    pressure = np.zeros(len(places))
    for load in project.loads:
        pressure += pressure_at(load, places, project.analysis.y) * (
            1.0 if day is None else share_in_place(load, day)
        )
    if (acts := pressure > 1e-9).any():
        name, unit = f"Pressure, up to {scale.stress.brief(pressure.max())}", scale.height
        above = np.interp(places[acts], x, top) + np.ptp(x) / 150
        yield plot.points(unit.of(places[acts]), unit.of(above), name, plot.INK, "triangle-down")
