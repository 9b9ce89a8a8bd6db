"""The construction sequence: what is done when."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from mudline.consolidation.schedule import drying_start
from mudline.forecast.result import Result
from mudline.project.project import Project
from mudline.project.works import Stage
from mudline.report.pages import plot
from mudline.report.pages.plot import Figure, Trace
from mudline.report.pages.scale import Scale
from mudline.report.pages.strata import placed_fills, sized

_ROWS = ("Fill", "Drying", "Water level", "Drains", "Vacuum", "Blanket", "Embankment", "Load", "Handover")
_MOST_OWN_ROWS, _LONGEST_NAME = 4, 24
_LETTER = 0.0105  # of the time axis, on a printed page


class Step(NamedTuple):
    row: str
    start: float
    end: float
    label: str
    held_until: float = -math.inf
    """When the next step, or the end of the forecast, takes over what this one leaves acting."""
    own_row: str = ""
    """The name of a stage that has a row to itself."""


def steps_of(project: Project, scale: Scale) -> list[Step]:
    def length(metres: float, sign: str = "") -> str:
        return f"{metres / scale.height.size:{sign}.3g} {scale.height.name}"

    def pressure(size: float) -> str:
        return ("+" if size > 0 else "") + scale.stress.brief(size)

    project, analysis = sized(project), project.analysis
    steps = [
        Step("Fill", fill.start, fill.start + fill.duration, _named(fill.name, length(thickness)))
        for fill, (thickness, _) in zip(project.fills, placed_fills(project), strict=True)
    ]
    for change in project.water.changes if project.water else ():
        steps.append(
            Step("Water level", change.start, change.start + change.duration, f"to {length(change.level)}")
        )
    for drains in project.installations().values():
        label = _named(drains.name, f"at {length(drains.spacing)} centres")
        steps.append(Step("Drains", drains.start, drains.start, label, drains.until or analysis.duration))
    wide = [load for load in project.loads if load.is_wide and not load.initial]
    steps += _shaped(project, scale)
    vacuum = [(one, one.suction, pressure(one.suction)) for one in project.vacuum]
    blankets = [(one, one.thickness, length(one.thickness, "+")) for one in wide if one.thickness]
    loads = [(one, one.pressure, pressure(one.pressure)) for one in wide if one.pressure]
    weights = _added_up("Blanket", blankets, analysis.duration) + _added_up("Load", loads, analysis.duration)
    membranes = _added_up("Vacuum", [one for one in vacuum if one[0].at != "drains"], analysis.duration)
    steps += weights + _added_up("Vacuum", vacuum, analysis.duration) + _drying(project, weights + membranes)
    if (handover := project.handover) is not None:
        steps.append(Step("Handover", handover, handover, scale.stage_time(handover)))
    return [step for step in steps if step.start <= analysis.duration]


def _shaped(project: Project, scale: Scale) -> Iterator[Step]:
    """Loads of limited extent, each by its greatest size. They lie in different places, so do not add up."""
    for load in project.loads:
        if load.is_wide or load.initial:
            continue
        sizes = [size for _, size in load.section or load.section_pressure or ()]
        size = max(sizes or [load.pressure or load.thickness or 0.0], key=abs)
        row, unit = ("Embankment", scale.height) if load.unit_weight else ("Load", scale.stress)
        label = _named(load.name, "top-up" if load.top_up else unit.brief(size, 3))
        held = -math.inf if load.takes_off else load.until or project.analysis.duration
        yield Step(row, load.start, load.start + load.duration, label, held)


def _named(name: str | None, size: str) -> str:
    return f"{name}, {size}" if name else size


def _added_up(row: str, stages: Sequence[tuple[Stage, float, str]], end: float) -> list[Step]:
    """Steps from stages with their amounts and labels. Each is held while their total is above zero."""
    alone = [stage for stage in stages if stage[0].name and stage[0].until is not None][:_MOST_OWN_ROWS]
    own = [
        Step(
            row,
            one.start,
            one.start + one.duration,
            label,
            one.until or 0.0,
            (one.name or "")[:_LONGEST_NAME],
        )
        for one, _, label in alone
    ]
    stages = [stage for stage in stages if stage not in alone]
    changes = [
        (one.start, one.start + one.duration, amount, _named(one.name, label))
        for one, amount, label in stages
    ]
    changes += [(one.until, one.until, -amount, "off") for one, amount, _ in stages if one.until is not None]
    changes.sort(key=lambda change: change[0])
    nexts = [*(start for start, *_ in changes), end][1:]
    totals = itertools.accumulate(amount for _, _, amount, _ in changes)
    return own + [
        Step(row, start, done, label, until if total > 1e-9 else -math.inf)
        for (start, done, _, label), until, total in zip(changes, nexts, totals, strict=True)
    ]


def _drying(project: Project, covers: list[Step]) -> list[Step]:
    """The spells in which the surface is left to dry: between lifts, and while nothing covers it."""
    if project.drying is None:
        return []
    opens = [project.drying.start if project.layers else math.inf]
    opens += [max(float(drying_start(project, at)), fill.start) for at, fill in enumerate(project.fills)]
    closes = [*(fill.start for fill in project.fills), project.analysis.duration]
    spells = list(zip(opens, closes, strict=True))
    for cover in covers:
        before = [(start, min(end, cover.start)) for start, end in spells]
        after = [(max(start, cover.end, cover.held_until), end) for start, end in spells]
        spells = [(start, end) for start, end in before + after if start < end]
    return [Step("Drying", start, start, "", end) for start, end in spells if start < end]


def works_end(project: Project) -> float:
    """When the last thing is done; 0 if all is done at once on day 0."""
    ends = [step.end for step in steps_of(project, Scale.of(project))]
    ends += [one.until for one in (*project.loads, *project.vacuum) if one.until is not None]
    last = max(ends, default=0.0)
    return min(last, project.analysis.duration)


def sequence_figure(
    subject: Project | Result, *, until: float | None = None, scale: Scale | None = None
) -> Figure:
    """A bar chart to day `until`. Dark bars are changes; pale ones are what they leave acting."""
    project = sized(subject)
    scale, until = scale or Scale.of(subject), until or project.analysis.duration
    steps = steps_of(project, scale)
    rows = sorted({(_ROWS.index(step.row), step.own_row) for step in steps})
    traces = []
    for y, (kind, name) in enumerate(rows):
        own = (step for step in steps if (step.row, step.own_row) == (_ROWS[kind], name))
        traces += _row(sorted(own, key=lambda step: step.start), y, plot.colour(kind), until, scale)
    ticks: dict[str, Any] = {
        "tickvals": list(range(len(rows))),
        "ticktext": [plot.text(name) or _ROWS[kind] for kind, name in rows],
        "ticks": "",
        "showgrid": False,
    }
    y_axis = plot.axis("", autorange=False, range=[len(rows) - 0.6, -1.0], fixedrange=True, **ticks)
    x_axis = scale.time_axis(until=until)
    return plot.figure(traces, x_axis, y_axis, height=72 + 27 * len(rows), showlegend=False)


def _row(steps: list[Step], y: int, colour: str, until: float, scale: Scale) -> list[Trace]:
    def bars(spells: list[tuple[float, float]], opacity: float) -> Trace:
        days = [day for start, end in spells for day in (start, end, end)]
        trace = plot.line(scale.times(days), [y, y, math.nan] * len(spells), steps[0].row)
        return trace | {"line": {"color": colour, "width": 9}, "opacity": opacity, "hoverinfo": "x+name"}

    def marks(marked: list[Step]) -> Trace:
        days = scale.times([step.start for step in marked])
        return plot.points(days, np.full(len(marked), y), steps[0].row, colour, "diamond")

    held = [(step.end, step.held_until) for step in steps if step.held_until > step.end]
    brief = [step for step in steps if step.label and step.end - step.start < until / 300]
    labelled = _with_room(steps, until)
    if len(labelled) < len(steps):  # the sizes alone may fit, where the names do not
        unnamed = [step._replace(label=step.label.rpartition(", ")[2]) for step in steps]
        labelled = max(labelled, _with_room(unnamed, until), key=len)
    labels = {
        "mode": "text",
        "y": [y - 0.2] * len(labelled),
        "text": [plot.text(step.label) for step in labelled],
        "textposition": ["top left" if _overruns(step, until) else "top right" for step in labelled],
        "textfont": {"size": 10},
        "hoverinfo": "skip",
    }
    traces = [
        bars(held, 0.3),
        bars([(step.start, step.end) for step in steps if step.end > step.start], 1.0),
        marks(brief) | {"hoverinfo": "x+name"},
        marks(labelled) | labels,
    ]
    return [trace | {"showlegend": False} for trace in traces if trace["x"]]


def _overruns(step: Step, until: float) -> bool:
    return step.start / until + _LETTER * len(step.label) > 1


def _with_room(steps: list[Step], until: float) -> list[Step]:
    """The steps whose labels fit beside each other. A crowd of them gets one label, its count."""
    kept, free_from = [], 0.0
    for step in steps:
        width = _LETTER * (len(step.label) + 1) * until
        left = step.start - width * _overruns(step, until)
        if step.label and free_from <= left and step.start <= until:
            kept.append(step)
            free_from = left + width
    if kept and len(steps) > max(2 * len(kept), 8):
        return [steps[0]._replace(label=f"{len(steps)} steps")]
    return kept
