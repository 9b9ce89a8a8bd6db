"""A sketch of the column: as placed and, for a result, as it ends up."""

import math
from typing import Any, NamedTuple

import numpy as np

from mudline.consolidation.schedule import progress, ramps_of
from mudline.forecast.result import Result
from mudline.project.embankments import thickness_at
from mudline.project.project import Project
from mudline.project.strength_checks import soils_used
from mudline.project.works import Drains
from mudline.report.pages import plot
from mudline.report.pages.plot import Figure, Trace
from mudline.report.pages.scale import Scale
from mudline.report.pages.strata import Band, bands, drains_at_the_column, sized

_HALF_WIDTH = 0.36
_LABELLED = 0.045  # of the sketch's height: a thinner block has no room for its name


class Block(NamedTuple):
    name: str
    material: str
    shade: str
    thickness: float


class Stack(NamedTuple):
    heading: str
    blocks: list[Block]
    water_level: float
    drains: list[tuple[float, float]]
    """The elevations of their tips and tops."""


def column_figure(subject: Project | Result, *, scale: Scale | None = None) -> Figure:
    project = sized(subject)
    scale, base = scale or Scale.of(subject), project.base_level
    stacks = [_as_placed(project, with_drains=not isinstance(subject, Result))]
    if isinstance(subject, Result):
        stacks.append(_at_the_end(subject, scale))
    tallest = max(sum(block.thickness for block in stack.blocks) for stack in stacks)
    traces: list[Trace] = []
    notes: list[dict[str, Any]] = []
    for x, stack in enumerate(stacks):
        level = base
        for block in stack.blocks:
            label = plot.text(f"{block.name}: {scale.height.text(block.thickness)}")
            low, high = scale.height.of([level, level + block.thickness]).tolist()
            traces.append(_rectangle(x, low, high, block, label))
            if block.thickness >= _LABELLED * tallest:
                notes.append(_note(x, (low + high) / 2, label))
            level += block.thickness
        traces += _water_and_drains(x, stack, scale)
        notes.append(_note(x, base / scale.height.size, f"{project.drainage.bottom} base", yanchor="top"))
        if project.drainage.top == "sealed":
            notes.append(_note(x, level / scale.height.size, "sealed top", yanchor="bottom"))
    headings: dict[str, Any] = {
        "tickvals": list(range(len(stacks))),
        "ticktext": [stack.heading for stack in stacks],
    }
    x_axis = plot.axis("", autorange=False, range=[-0.55, len(stacks) - 0.45], showgrid=False, **headings)
    y_axis = plot.axis(f"Elevation ({scale.height.name})")
    return plot.figure(_listed_once(traces), x_axis, y_axis, annotations=notes, showlegend=True)


def _block(project: Project, band: Band, thickness: float) -> Block:
    if not band.soil:
        return Block(band.name, "Blanket", plot.SAND, thickness)
    return Block(
        band.name,
        band.soil,
        plot.EARTHS[list(soils_used(project)).index(band.soil) % len(plot.EARTHS)],
        thickness,
    )


def _blanket(thickness: float) -> list[Block]:
    return [Block("Blanket", "Blanket", plot.SAND, thickness)] if thickness > 1e-9 else []


def _as_placed(project: Project, with_drains: bool) -> Stack:
    strata, ramps = bands(project), ramps_of(project)
    blocks = [_block(project, one, one.placed_by()) for one in strata]
    # The blanket at its thickest, less what a fill has buried by then.
    buried = [one for one in strata if not one.soil]
    lying = (
        sum(ramp.blanket * progress(ramp.start, ramp.duration, day, after) for ramp in ramps)
        - sum(one.placed_by(day) for one in buried)
        for day in {ramp.start + ramp.duration for ramp in ramps}
        for after in (True, False)
        if day >= max((one.parts[0].start for one in buried), default=0.0)
    )
    x, y = project.analysis.x, project.analysis.y
    shaped = sum(max(float(thickness_at(load, x, y)), 0.0) for load in project.loads if not load.is_plain)
    blocks += _blanket(float(max(lying, default=0.0)) + shaped)
    drains = [
        _reach(
            one, project.base_level, project.base_level + sum(band.placed_by(one.start) for band in strata)
        )
        for one in drains_at_the_column(project)
        if with_drains
    ]
    return Stack(
        "As placed, with no settlement", blocks, project.water.level if project.water else math.inf, drains
    )


def _reach(drains: Drains, base: float, surface: float) -> tuple[float, float]:
    """The elevations of the tips and tops when installed."""
    tip = surface - (drains.depth or math.inf) if drains.tip_level is None else drains.tip_level
    return max(tip, base), surface if drains.top_level is None else min(drains.top_level, surface)


def _at_the_end(result: Result, scale: Scale) -> Stack:
    project, day = sized(result), result.time[-1]
    strata = [one for one in bands(project) if one.placed_by(day)]
    blocks = [_block(project, one, one.placed_by(day) - one.settlement(result)) for one in strata]
    installed = (one for one in drains_at_the_column(project) if one.start <= day)
    drains = [_drains_at_the_end(result, strata, one) for one in installed]
    return Stack(
        f"At {scale.when(day)}", blocks + _blanket(result.blanket[-1]), result.water_level[-1], drains
    )


def _drains_at_the_end(result: Result, strata: list[Band], drains: Drains) -> tuple[float, float]:
    """Drains move with the soil, so they keep about the same share of the strata that they were put in."""
    base, pierced = result.project.base_level, [one for one in strata if one.placed_by(drains.start)]
    height = sum(one.placed_by(result.time[-1]) - one.settlement(result) for one in pierced)
    then = max(float(np.interp(drains.start, result.time, result.thickness)), 1e-9)
    tip, top = (base + (level - base) * height / then for level in _reach(drains, base, base + then))
    return tip, result.elevation[-1] if drains.top_level is None and drains.through_later_fill else top


def _rectangle(x: int, low: float, high: float, block: Block, label: str) -> Trace:
    left, right = x - _HALF_WIDTH, x + _HALF_WIDTH
    outline = plot.line([left, right, right, left, left], [low, low, high, high, low], block.material)
    edge = {"color": plot.MUTED, "width": 0.6}
    hover = {"text": label, "hoveron": "fills", "hoverinfo": "text"}
    return outline | hover | {"fill": "toself", "fillcolor": block.shade, "line": edge}


def _water_and_drains(x: int, stack: Stack, scale: Scale) -> list[Trace]:
    traces = []
    if math.isfinite(stack.water_level):
        either_side = x + np.array([-0.49, -_HALF_WIDTH, math.nan, _HALF_WIDTH, 0.49])
        traces.append(
            plot.line(either_side, scale.height.of([stack.water_level] * 5), "Water level", plot.WATER)
        )
    for reach in stack.drains:
        across = np.repeat(x + _HALF_WIDTH * np.array([-0.9, -0.7, 0.7, 0.9]), 3)
        down = scale.height.of([*reach, math.nan] * 4)
        traces.append(plot.line(across, down, "Drains", plot.INK, "dot") | {"hoverinfo": "skip"})
    return traces


def _note(x: int, y: float, words: str, **options: str) -> dict[str, Any]:
    return {"x": x, "y": y, "text": words, "showarrow": False, "font": {"size": 11}, **options}


def _listed_once(traces: list[Trace]) -> list[Trace]:
    first = {trace["name"]: trace for trace in reversed(traces)}
    return [
        trace | {"legendgroup": trace["name"], "showlegend": first[trace["name"]] is trace}
        for trace in traces
    ]
