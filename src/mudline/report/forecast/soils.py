"""Each soil's curves over the stresses that it meets, with the cv and unit weight that they imply."""

import math
from collections.abc import Iterator

import numpy as np

from mudline.common.errors import InputError
from mudline.forecast.result import Result
from mudline.project.curves import Curve, curves
from mudline.project.strength_checks import soils_used
from mudline.report.pages.page import Block, Plots, Table
from mudline.report.pages.scale import Scale
from mudline.report.pages.units import figures
from mudline.report.soils.curves import curve_figure, shown

_MOST_CURVES = 8
_IMPLIED = ("stress", "void_ratio", "unit_weight", "Cc", "permeability", "cv")


def soil_blocks(result: Result, scale: Scale) -> list[Block]:
    found = list(_curves(result, scale))[:_MOST_CURVES]
    if not found:
        return []
    plots = [
        (caption, curve_figure([(one, smooth) for one, smooth in found], quantity, scale.is_us))
        for caption, quantity in (
            ("Each soil's compression.", "void_ratio"),
            ("The cv that its laws imply.", "cv"),
        )
    ]
    header, rows = ["Soil"], list[list[str]]()
    for one, _ in found:
        columns = shown(one, _IMPLIED, scale.is_us)
        header[1:] = columns
        rows += [
            ["" if at else one.name, *(figures(value) for value in row)]
            for at, row in enumerate(zip(*columns.values(), strict=True))
        ]
    return [
        "Check these against the ground report and the tests, since a slip in a unit or a law shows here. A "
        "soil from a ground report is loaded from its state at the middle of its first layer.",
        Plots(plots),
        Table(header, rows, "What each soil's inputs imply"),
    ]


def _curves(result: Result, scale: Scale) -> Iterator[tuple[Curve, Curve]]:
    """At a few round stresses, and at enough to draw."""
    project, size = result.project, scale.stress.size
    for name, soil in soils_used(project).items():
        try:
            if soil.is_reported and soil.compressibility:
                usual = curves(project, [name])[0].stress
                few = np.unique([*usual[:2], usual[0] * 3, usual[-1]])
            elif not soil.is_reported and (greatest := _greatest_stress(result, name)) > 0:
                step = 10 ** math.floor(math.log10(greatest / size))
                few = size * step * math.ceil(greatest / size / step) * np.array([0.01, 0.1, 1])
            else:
                continue
            many = np.union1d(np.geomspace(few[0], few[-1], 80), few)
            yield from zip(
                curves(project, [name], stress=few), curves(project, [name], stress=many), strict=True
            )
        except InputError:  # its law ends between the greatest stress and the next round one
            continue


def _greatest_stress(result: Result, soil: str) -> float:
    slices, sources = result._snapshots.slices, result._snapshots.sources
    own = np.array([source.soil == soil for source in sources])[slices["stratum"]] & (slices["solids"] > 0)
    return float(slices["stress"][own].max(initial=0.0))
