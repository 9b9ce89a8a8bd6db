"""Soils' laws side by side: one page, and one table of numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.common.files import csv_text
from mudline.project.curves import Curve, curve
from mudline.project.project import Project
from mudline.project.title_block import Report
from mudline.report.pages import plot
from mudline.report.pages.laws import compression_text, flow_text
from mudline.report.pages.page import Block, Page, Section, Table, Warnings, in_pairs
from mudline.report.pages.units import Unit, by_the_year, unit_for

_QUANTITIES = {
    "stress": ("σ′", "kPa"),
    "void_ratio": ("Void ratio", ""),
    "water_content": ("Water content", "%"),
    "Cc": ("Local Cc", ""),
    "permeability": ("k", "m/day"),
    "remoulded_strength": ("Remoulded Cu", "kPa"),
    "hong_strength": ("Hong's Cu", "kPa"),
    "undisturbed_strength": ("Undisturbed su", "kPa"),
    "intergranular_void_ratio": ("Intergranular e", ""),
    "equivalent_void_ratio": ("Equivalent e", ""),
    "constrained_modulus": ("Constrained modulus", "kPa"),
    "modified_stiffness": ("Modified stiffness", "kPa"),
    "cv": ("cv", "m²/day"),
    "unit_weight": ("Unit weight", "kN/m³"),
    "strain": ("Strain", "%"),
}
_FIRST = ("stress", "strain", "void_ratio", "water_content", "unit_weight", "Cc", "permeability", "cv")
_CHARTS = {
    "void_ratio": "Compression.",
    "permeability": "Permeability.",
    "cv": "The coefficient of consolidation that these imply.",
    "unit_weight": "The saturated unit weight that they imply.",
    "remoulded_strength": "Remoulded undrained strength, an estimate.",
    "constrained_modulus": "Tangent constrained modulus.",
}
_MOST_MARKERS = 40
_METHOD = (
    "A soil with a law is drawn on its virgin line. One from a ground report is loaded from its state at the "
    "middle of its first layer. cv is k/(mv·γw), with the tangent mv at each stress."
)


def columns(one: Curve) -> dict[str, Any]:
    return {key: getattr(one, key) for key in _QUANTITIES}


def _unit(key: str, is_us: bool) -> Unit:
    return by_the_year(is_us) if key == "cv" else unit_for(_QUANTITIES[key][1], is_us)


def shown(one: Curve, keys: Iterable[str], is_us: bool) -> dict[str, Array]:
    """Some of a curve's columns as people read them, by their headings."""
    units = {key: _unit(key, is_us) for key in keys}
    return {unit.heading(_QUANTITIES[key][0]): getattr(one, key) / unit.size for key, unit in units.items()}


def warnings(curves: Sequence[Curve]) -> list[str]:
    """Each once, with one name for all the curves that share it."""
    names: dict[str, list[str]] = {}
    for one in curves:
        for warning in one.warnings:
            names.setdefault(warning.removeprefix(f"{one.name}: "), []).append(one.name)
    return [
        f"{'Every curve' if len(shared) == len(curves) > 1 else '; '.join(shared)}: {warning}"
        for warning, shared in names.items()
    ]


def laws(one: Curve, is_us: bool) -> tuple[str, str]:
    """The compression and permeability laws, in words."""
    soil = one.soil
    if soil.free_draining:
        flow = "free-draining"
    elif soil.cv:
        flow = f"from cv = {_unit('cv', is_us).brief(soil.cv)}"
    elif soil.k:
        flow = f"k = {_unit('permeability', is_us).brief(soil.k)}"
    else:
        flow = flow_text(soil.permeability, is_us) if soil.has_permeability else "unknown"
    return compression_text(soil, one.placed_void_ratio, is_us), flow


def table(one: Curve, is_us: bool = False) -> Table:
    known = [key for key in dict.fromkeys([*_FIRST, *_QUANTITIES]) if not np.isnan(getattr(one, key)).all()]
    values = shown(one, known, is_us)
    return Table(
        list(values),
        [[_figure(value) for value in row] for row in zip(*values.values(), strict=True)],
        one.name,
    )


def _figure(value: float) -> str:
    if np.isnan(value):
        return "–"
    if 1e4 <= value < 1e7:
        return f"{value:.0f}"
    return f"{value:.3e}" if 0 < value < 1e-3 else f"{value:.4g}"


def curves_csv(curves: Sequence[Curve]) -> str:
    header = [
        unit_for(unit, False).heading(label.replace("σ′", "Effective stress"))
        for label, unit in _QUANTITIES.values()
    ]
    rows = ([one.name, *row] for one in curves for row in zip(*columns(one).values(), strict=True))
    return csv_text(["Soil", *header], rows)


def _smooth(one: Curve) -> Curve:
    """The same curve at enough stresses to draw, corners included."""
    positive = one.stress[one.stress > 0]
    if not len(positive) or one.soil.is_reported:  # that one's first state is known only to its project
        return one
    low, high = positive.min(), positive.max()
    corner = np.clip(one.soil.compression_law(one.placed_void_ratio).yield_stress, low, high)
    stresses = np.unique([*np.geomspace(low, high, 100), *positive[:_MOST_MARKERS], corner])
    return curve(one.soil, stresses, one.placed_void_ratio, one.name)


def curve_figure(pairs: Sequence[tuple[Curve, Curve]], quantity: str, is_us: bool = False) -> plot.Figure:
    """Each pair is a curve to mark and the same one to draw. Permeability is against void ratio."""
    keys = "void_ratio" if quantity == "permeability" else "stress", quantity
    traces = []
    for index, (asked, smooth) in enumerate(pairs):
        if np.isfinite(getattr(asked, quantity)).any():
            colour, group = plot.colour(index), {"legendgroup": str(index)}
            x, y = shown(smooth, keys, is_us).values()
            traces.append(plot.line(x, y, asked.name, colour) | group)
            if len(asked.stress) <= _MOST_MARKERS:
                x, y = shown(asked, keys, is_us).values()
                traces.append(plot.points(x, y, asked.name, colour) | group | {"showlegend": False})
    x_axis, y_axis = (_axis(key, is_us, traces, side) for key, side in zip(keys, "xy", strict=True))
    return plot.figure(traces, x_axis, y_axis, showlegend=len(pairs) > 1)


def _axis(key: str, is_us: bool, traces: list[plot.Trace], side: str) -> dict[str, Any]:
    label = _unit(key, is_us).heading("Effective stress" if key == "stress" else _QUANTITIES[key][0])
    values = [value for trace in traces for value in trace[side] if value]
    if key in ("void_ratio", "unit_weight") or not values:
        return plot.axis(label)
    if key != "stress" and max(values) < 10 * min(values):
        return plot.axis(label, rangemode="tozero")
    return plot.axis(label, log=True)


def figures(curves: Sequence[Curve], is_us: bool = False) -> list[tuple[str, plot.Figure]]:
    pairs = [(one, _smooth(one)) for one in curves]
    drawn = ((caption, curve_figure(pairs, quantity, is_us)) for quantity, caption in _CHARTS.items())
    return [(caption, figure) for caption, figure in drawn if figure["data"]]


def _described(curves: Sequence[Curve], is_us: bool) -> list[Table]:
    names: dict[tuple[str, ...], list[str]] = {}
    for one in curves:
        names.setdefault((*laws(one, is_us), one.soil.source), []).append(one.name)
    return [
        Table(("Compression", "Permeability", "Source"), [texts], "; ".join(shared))
        for texts, shared in names.items()
    ]


def _unbroken(numbers: Table) -> Table:
    """A browser breaks a line at the hyphen of 2e-04, but not at a minus sign."""
    return replace(numbers, rows=[[cell.replace("-", "−") for cell in row] for row in numbers.rows])


def curves_page(curves: Sequence[Curve], project: Project | None, is_us: bool) -> Page:
    """The figures, with each soil's laws, their sources and the numbers behind them."""
    values: list[Block] = [_unbroken(table(one, is_us)) for one in curves]
    if any(one.soil.liquid_limit for one in curves):
        values.append(
            "The remoulded strength is a lower bound for clay that has consolidated in place. Hong's "
            "relation for pure clay is shown only to compare. The undisturbed estimate is S·σ′, for a "
            "normally consolidated soil."
        )
    return Page(
        "Soil laws",
        "; ".join(one.name for one in curves),
        [
            Section("Curves", in_pairs(figures(curves, is_us))),
            Section("Laws", _described(curves, is_us)),
            Section("Values", values),
            Section("Warnings", [Warnings(warnings(curves))]),
            Section("Method", [_METHOD]),
        ],
        project,
        None if project else Report.parse({"units": "us" if is_us else "si"}),
    )
