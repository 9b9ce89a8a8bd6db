"""The plasticity and activity charts, and Cc and Ck against the liquid limit, as in Jun & Kwon (2020)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mudline.lab.index_tests import HIGH_PLASTICITY, NORMAL_ACTIVITY, SILTY_CLAY, IndexTests, a_line, u_line
from mudline.report.fits.shared import number, unlisted
from mudline.report.pages import plot
from mudline.report.pages.page import Block, Table, in_pairs
from mudline.report.pages.plot import Figure, Trace

METHOD = (
    "On the plasticity chart, clays (C) lie above the A-line, PI = 0.73·(LL − 20), and silts and organic "
    "soils (M) below it. Plasticity is high (H) from a liquid limit of 50 %. A point above the U-line is "
    "doubtful. Activity is the plasticity index over the share finer than 2 µm; from 0.75 to 1.25 is normal."
)
_LIQUID_LIMIT, _PLASTICITY = "Liquid limit (%)", "Plasticity index (%)"
_WIDEST = 200.0  # a liquid limit past which a peat would crowd the clays into a corner


@dataclass(frozen=True)
class Specimen:
    name: str
    index: IndexTests
    group: str = "Specimens"
    Cc: float | None = None
    Ck: float | None = None


def classes_table(specimens: Sequence[Specimen]) -> list[Table]:
    """Nothing if no specimen has a class."""
    rows = [
        (
            name,
            *map(number, (index.liquid_limit, index.plasticity_index, index.clay)),
            number(index.activity, 2),
            kind,
        )
        for name, index in ((each.name, each.index) for each in specimens)
        if (kind := index.classification)
    ]
    return (
        [
            Table(
                ("Specimen", _LIQUID_LIMIT, _PLASTICITY, "Clay (%)", "Activity", "Class"),
                rows,
                "Classification",
            )
        ]
        if rows
        else []
    )


def charts(specimens: Sequence[Specimen]) -> list[Block]:
    """Those for which there are points, two to a row."""
    figures = [
        ("Plasticity chart", _plasticity(specimens)),
        ("Activity chart", _activity(specimens)),
        ("Compression index against the liquid limit", _against_limit(specimens, "Cc")),
        ("Permeability index, Δe/Δlg k, against the liquid limit", _against_limit(specimens, "Ck")),
    ]
    return in_pairs((caption, figure) for caption, figure in figures if figure)


def _points(specimens: Sequence[Specimen], x: str, y: str) -> list[Trace]:
    groups: Mapping[str, list[tuple[float, float, str]]] = {each.group: [] for each in specimens}
    for each in specimens:
        at = [getattr(each if key in ("Cc", "Ck") else each.index, key) for key in (x, y)]
        if None not in at:
            groups[each.group].append((at[0], at[1], plot.text(each.name)))
    return [
        plot.points([p[0] for p in own], [p[1] for p in own], group, plot.colour(n))
        | {"text": [p[2] for p in own], "showlegend": len(groups) > 1}
        for n, (group, own) in enumerate(groups.items())
        if own
    ]


def _most(points: list[Trace], axis: str) -> float:
    return max(max(trace[axis]) for trace in points)


def _label(x: float, y: float, words: str) -> dict[str, object]:
    return {"x": x, "y": y, "text": words, "showarrow": False, "font": {"color": plot.MUTED}}


def _plasticity(specimens: Sequence[Specimen]) -> Figure | None:
    if not (points := _points(specimens, "liquid_limit", "plasticity_index")):
        return None
    usual = [limit for trace in points for limit in trace["x"] if limit < _WIDEST]
    right = max(100, 1.08 * max(usual or [_most(points, "x")]))
    low, high = SILTY_CLAY
    along_a, along_u = (
        np.array([20 + low / 0.73, 1.08 * max(right, _most(points, "x"))]),
        np.array([16, right]),
    )
    lines = [
        plot.line(along_a, a_line(along_a), "A-line", plot.INK),
        plot.line(along_u, u_line(along_u), "U-line", plot.MUTED, "dash"),
        unlisted(plot.line([HIGH_PLASTICITY] * 2, [0, u_line(HIGH_PLASTICITY)], "", plot.MUTED, "dot")),
        unlisted(
            plot.line(
                [along_a[0], 12, 16, 20 + high / 0.73], [low, low, high, high], "CL-ML", plot.MUTED, "dot"
            )
        ),
    ]
    beyond = sum(limit > right for trace in points for limit in trace["x"])
    title = _LIQUID_LIMIT + (f", with {beyond} more to the right" if beyond else "")
    top = max(
        0.75 * right, *(1.05 * y for t in points for x, y in zip(t["x"], t["y"], strict=True) if x <= right)
    )
    return plot.figure(
        [*lines, *points],
        plot.axis(title, autorange=False, range=[0, right]),
        plot.axis(_PLASTICITY, autorange=False, range=[0, top]),
        annotations=[
            _label(*each) for each in ((44, 25, "CL"), (80, 54, "CH"), (44, 6, "ML"), (80, 20, "MH"))
        ],
    )


def _activity(specimens: Sequence[Specimen]) -> Figure | None:
    if not (points := _points(specimens, "clay", "plasticity_index")):
        return None
    clay = np.array([0, min(100, max(40, 1.15 * _most(points, "x")))])
    lines = [
        plot.line(clay, activity * clay, f"Activity {activity:g}", plot.MUTED, dash)
        for activity, dash in zip(NORMAL_ACTIVITY, ("dot", "dash"), strict=True)
    ]
    return plot.figure([*lines, *points], plot.axis("Finer than 2 µm (%)"), plot.axis(_PLASTICITY))


def _against_limit(specimens: Sequence[Specimen], key: str) -> Figure | None:
    points = _points(specimens, "liquid_limit", key)
    if sum(len(trace["x"]) for trace in points) < 2:
        return None
    is_wide = _most(points, "x") > _WIDEST
    axes = (plot.axis(title, log=is_wide) for title in (_LIQUID_LIMIT, key))
    return plot.figure(points, *axes)
