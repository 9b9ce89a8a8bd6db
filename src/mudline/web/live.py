"""The live forecast: a project's answers and the report's own figures."""

import dataclasses
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from mudline.forecast.result import Result
from mudline.forecast.running import run
from mudline.report.forecast import histories, summary
from mudline.report.forecast.profiles import nearest_profiles, profile_figure
from mudline.report.forecast.rows import history_table
from mudline.report.forecast.sequence import sequence_figure, works_end
from mudline.report.forecast.sketch import column_figure
from mudline.report.forecast.smooth import smoothed
from mudline.report.pages import plot
from mudline.report.pages.page import worded_for
from mudline.report.pages.plot import Figure, Trace
from mudline.report.pages.scale import Scale, time_unit
from mudline.report.pages.title_block import title_of
from mudline.report.pages.units import shows_us
from mudline.studies.uncertainty import Bands, has_bands
from mudline.web.curves import CURVES, Curve
from mudline.web.limits import bounded_project
from mudline.web.messages import Series, View
from mudline.web.overlays import Draw, as_pinned, band_traces, measure_of, pinned_traces, reading_traces
from mudline.web.questions import questions_of
from mudline.web.replies import block_data

_ROOM = 1.4  # the works, and a little of what follows
_BACKDROP = 8  # faint profiles behind the one in hand


class Solved(NamedTuple):
    result: Result
    """As the command line gives it."""
    curve: Result
    """At enough times to draw."""


@lru_cache(maxsize=8)
def solved(text: str) -> Solved:
    """Remembered, so that scrubbing through time and a pinned run cost no solving."""
    result = run(bounded_project(text))
    return Solved(result, smoothed(result))


def forecast_data(
    now: Solved, pinned: Solved | None, bands: Bands | None, view: View, readings: Sequence[Series] = ()
) -> dict[str, Any]:
    result = now.result
    data = {
        "title": title_of(result.project),
        "time": result.time.tolist(),
        "settlement": result.settlement.tolist(),
        "thickness": result.thickness.tolist(),
    }
    if not view.brief:
        data |= _answers(result, pinned, bands)
    if view.show == "history":
        data |= _history(now, pinned, bands, view, readings)
        data["figures"] |= {} if view.brief else {"column": column_figure(result)}
    if view.show == "profiles" and now.curve.profiles:
        data |= _profiles(now, pinned, view)
    if view.show == "questions":
        data["questions"] = questions_of(result.project)
    return data


def _answers(result: Result, pinned: Solved | None, bands: Bands | None) -> dict[str, Any]:
    return {
        "headline": block_data(summary.headline(result, bands)),
        "pinned_headline": pinned and block_data(summary.headline(pinned.result)),
        "answers": summary.answers(result).items,
        "pinned_answers": pinned and summary.answers(pinned.result).items,
        "table": block_data(history_table(result)),
        "notes": summary.notes(result),
        "accuracy": summary.accuracy(result),
        "warnings": result.warnings,
        "named_warnings": [
            worded_for(result.project, one, shows_us(result.project)) for one in result.warnings
        ],
    }


def _history(
    now: Solved, pinned: Solved | None, bands: Bands | None, view: View, readings: Sequence[Series]
) -> dict[str, Any]:
    """One curve, with the others that this project has and the time axes that suit it."""
    project, scale, until = now.result.project, Scale.of(now.result), None
    names = [name for name, curve in CURVES.items() if curve.applies(project)]
    name, end, last = _among(names, view.history), works_end(project), now.curve.settlement[-1]
    suits = {"works": 0 < end < project.analysis.duration / _ROOM, "whole": True, "log": name == "settlement"}
    axes = [axis for axis, is_suited in suits.items() if is_suited]
    is_mostly_done = abs(np.interp(_ROOM * end, now.curve.time, now.curve.settlement)) > abs(last) / 2
    axis = _among(axes, "whole" if view.axis == "best" and not is_mostly_done else view.axis)
    if axis == "works":
        until = _ROOM * end
        scale = dataclasses.replace(scale, time=time_unit(until))
    curve, log = CURVES[name], {"log": True} if axis == "log" else {}
    draw = partial(curve.draw, scale=scale, until=until, **log)

    figure = draw(now.curve, **({"asked": now.result} if name == "settlement" else {}))
    if pinned and curve.applies(pinned.result.project):
        figure["data"] += pinned_traces(figure, draw, pinned.curve)
    shaded, about_bands = _bands_on(figure, draw, now.curve, bands, curve)
    figure["data"] += shaded
    if name == "settlement":
        figure["data"] += reading_traces(figure, readings, scale, bool(log))
    figure["layout"] |= {"showlegend": True, "height": 420}
    if not log:
        figure = plot.stacked(sequence_figure(now.result, until=until, scale=scale), figure)
    return {
        "histories": names,
        "history": name,
        "axes": axes,
        "axis": axis,
        "bands": about_bands,
        "figures": {"history": figure},
    }


def _among(offered: list[str], wanted: str) -> str:
    return wanted if wanted in offered else offered[0]


def _bands_on(
    figure: Figure, draw: Draw, result: Result, bands: Bands | None, curve: Curve
) -> tuple[list[Trace], dict[str, str]]:
    """The bands, and their `state`. Where there can be none, the `reason` says why."""
    if not has_bands(result.project):
        reason = "Every input is given as certain. Say which are not under Uncertainty."
        return [], {"state": "certain", "reason": reason}
    if not curve.shows:
        return [], {"state": "none", "reason": "This curve is not among the results that are sampled."}
    if bands is None or not all(measure_of(name) in bands.percentiles for name in curve.shows):
        return [], {"state": "to-sample"}
    if shaded := band_traces(figure, draw, result, bands, curve.shows):
        return shaded, {"state": "drawn"}
    return [], {"state": "none", "reason": "No uncertain input changes this curve."}


def _profiles(now: Solved, pinned: Solved | None, view: View) -> dict[str, Any]:
    curve, scale = now.curve, Scale.of(now.result)
    times = [profile.time for profile in curve.profiles]
    day = nearest_profiles(curve, times[-1] if view.time is None else view.time)[0].time
    panels = [_panel(curve, pinned, quantity, day, scale) for quantity in view.quantities or ["void_ratio"]]
    history = histories.settlement_figure(curve, log=True, scale=scale)
    history["layout"]["xaxis"] |= {"dtick": 1, "exponentformat": "none"}
    if day > 0:
        unit = scale.settlement.in_column(curve.ultimate.thickness)
        settled = unit.of([np.interp(day, curve.time, curve.settlement)])
        mark = plot.points(scale.times([day], log=True), settled, scale.moment(day), plot.INK)
        history["data"].append(mark | {"marker": {"color": plot.INK, "size": 11}, "showlegend": False})
    return {
        "moment": {"times": times, "index": times.index(day), "label": scale.when(day)},
        "figures": {"profiles": plot.beside(panels), "cursor": history},
    }


def _panel(curve: Result, pinned: Solved | None, quantity: str, day: float, scale: Scale) -> Figure:
    """Faint profiles from the whole forecast hold the axes still while this one moves."""
    others = [profile.time for profile in curve.profiles[:: len(curve.profiles) // _BACKDROP + 1]]
    figure = profile_figure(curve, quantity, [*others, curve.time[-1], day], scale=scale)
    (current,) = profile_figure(curve, quantity, day, scale=scale)["data"]
    backdrop = {axis: [v for one in figure["data"] for v in (*one[axis], None)] for axis in "xy"}
    faint = {"name": "Other times", "line": {"color": "#ccd4da", "width": 1}, "hoverinfo": "skip"}
    figure["data"] = [current | backdrop | faint, current | {"line": current["line"] | {"width": 3}}]
    if pinned:
        # Named for its own time, which is only the nearest that it has.
        for trace in profile_figure(pinned.curve, quantity, day, scale=scale)["data"]:
            figure["data"].append(as_pinned(trace | {"line": {"color": plot.colour(1)}}))
            figure["layout"]["xaxis"] |= {"autorange": True, "range": None}
    return figure
