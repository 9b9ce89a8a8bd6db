"""Figures as plain Plotly dictionaries: one serves the report, the notebook and the browser.

Building them without importing Plotly keeps a redraw to microseconds and start-up short.
"""

import html
import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

Trace: TypeAlias = dict[str, Any]
Figure: TypeAlias = dict[str, Any]

INK, MUTED, GRID = "#1c2730", "#66737f", "#e3e7ea"
COLOURS = ("#14567a", "#c8641b", "#2f8a62", "#a2386b", "#7d6b1e", "#5b55b0", "#3d9bc4", "#66737f")
EARTHS = ("#a9b7c0", "#d3b591", "#b5c4a1", "#c9a9a6", "#b9b0cc", "#9fc3c0", "#cfc58f")
SAND, WATER = "#f3e3a6", "#3d9bc4"


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def text(words: str) -> str:
    """Plotly reads a subset of HTML in labels, so users' words are escaped."""
    return html.escape(words, quote=False)


def numbers(values: ArrayLike) -> list[Any]:
    """Values as JSON can hold them: null where there is no finite number, and NumPy dates as text."""
    if isinstance(values, np.ndarray) and values.dtype.kind == "M":
        return np.datetime_as_string(values).tolist()
    array = np.asarray(values, dtype=float)
    return np.where(np.isfinite(array), array, None).tolist()  # type: ignore[call-overload]


def line(x: ArrayLike, y: ArrayLike, name: str, colour: str = COLOURS[0], dash: str = "solid") -> Trace:
    style = {"color": colour, "dash": dash, "width": 2}
    return {
        "type": "scatter",
        "mode": "lines",
        "x": numbers(x),
        "y": numbers(y),
        "name": text(name),
        "line": style,
    }


def points(x: ArrayLike, y: ArrayLike, name: str, colour: str = COLOURS[0], symbol: str = "circle") -> Trace:
    style = {"color": colour, "symbol": symbol, "size": 7}
    return {
        "type": "scatter",
        "mode": "markers",
        "x": numbers(x),
        "y": numbers(y),
        "name": text(name),
        "marker": style,
    }


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, name: str, colour: str = COLOURS[0]) -> Trace:
    there_and_back = np.concatenate([np.asarray(x), np.asarray(x)[::-1]])
    outline = line(there_and_back, [*np.asarray(low), *np.asarray(high)[::-1]], name)
    return outline | {
        "fill": "toself",
        "fillcolor": colour,
        "opacity": 0.18,
        "line": {"width": 0},
        "hoverinfo": "skip",
    }


def axis(title: str, *, log: bool = False, downward: bool = False, **options: Any) -> dict[str, Any]:
    return {
        "title": {"text": text(title), "standoff": 8, "font": {"size": 12}},
        "type": "log" if log else "linear",
        "autorange": "reversed" if downward else True,
        "exponentformat": "power",
        "gridcolor": GRID,
        "linecolor": MUTED,
        "showline": True,
        "zeroline": False,
        "ticks": "outside",
        "automargin": True,
        **options,
    }


def ticked(axis: dict[str, Any], traces: list[Trace], side: str) -> dict[str, Any]:
    """Left to itself, Plotly labels a short logarithmic axis 3, 4, 5 … 10², 2, 3."""
    if axis["type"] != "log" or axis.get("dtick"):
        return axis
    values = [value for trace in traces for value in trace[side] if value and value > 0]
    if not values:
        return axis
    low, high = min(values), max(values)
    if high > 100 * low:
        return axis | {"dtick": 1} | ({"exponentformat": "none"} if low >= 1e-3 and high < 1e6 else {})
    powers = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 1)
    ticks = [
        size * 10.0**power
        for power in powers
        for size in ((1, 2, 5) if high > 6 * low else (1, 1.5, 2, 3, 5, 7))
    ]
    return axis | {"tickvals": ticks, "ticktext": [f"{tick:g}" for tick in ticks]}


def figure(traces: list[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    return {
        "data": traces,
        "layout": {
            "xaxis": ticked(x, traces, "x"),
            "yaxis": ticked(y, traces, "y"),
            "height": 340,
            "margin": {"l": 56, "r": 16, "t": 12, "b": 44},
            "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "showlegend": len(traces) > 1,
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "font": {"size": 11}},
            **layout,
        },
    }


def stacked(upper: Figure, lower: Figure) -> Figure:
    """One figure above another, on the lower one's x axis and with its legend."""
    above, below = upper["layout"], lower["layout"]
    top = above["height"] - above["margin"]["t"] - above["margin"]["b"]
    bottom = below["height"] - below["margin"]["t"] - below["margin"]["b"]
    split, gap = bottom / (top + bottom), 8 / (top + bottom)
    layout = {
        "height": below["height"] + top,
        "yaxis": below["yaxis"] | {"domain": [0, split - gap]},
        "yaxis2": above["yaxis"] | {"domain": [split, 1], "anchor": "x"},
    }
    traces = [*lower["data"], *(trace | {"yaxis": "y2"} for trace in upper["data"])]
    return {"data": traces, "layout": below | layout}


def beside(panels: list[Figure]) -> Figure:
    """Figures in a row, on the first one's y axis and with its legend."""
    layout, traces, gap = dict(panels[0]["layout"]), [], 0.055
    width = (1 + gap) / len(panels)
    for at, panel in enumerate(panels):
        suffix, domain = str(at + 1) if at else "", [at * width, min((at + 1) * width - gap, 1.0)]
        layout[f"xaxis{suffix}"] = panel["layout"]["xaxis"] | {"domain": domain, "anchor": "y"}
        traces += [
            trace | {"xaxis": f"x{suffix}", "legendgroup": trace["name"], "showlegend": not at}
            for trace in panel["data"]
        ]
    return {"data": traces, "layout": layout}
