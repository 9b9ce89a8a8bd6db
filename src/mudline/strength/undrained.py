"""The undrained strength of every cell at every time, in kPa."""

from collections.abc import Iterator

import numpy as np

from mudline.common.arrays import Array
from mudline.common.messages import Notice
from mudline.consolidation.kernel.inputs import Records
from mudline.consolidation.profiles import Snapshots
from mudline.consolidation.strata import Source
from mudline.project.project import Project
from mudline.project.soils import Soil
from mudline.project.steps import one_row

_HARDEST_DRYING = 1e5  # kPa


def undrained_strengths(project: Project, snapshots: Snapshots) -> tuple[Array, Array]:
    """Remoulded and undisturbed, by time and cell. Each is NaN in a soil that has none.

    In a batch, the project's numbers may be columns with a row for each of the snapshots.
    """
    slices = snapshots.slices
    remoulded, undisturbed = np.full((2, *slices.shape), np.nan)
    for index, source in enumerate(snapshots.sources):
        inside = (slices["stratum"] == index) & (slices["solids"] > 0)
        if not (source.soil and inside.any()) or project.soils[source.soil].is_frictional:
            continue
        cells = slice(*np.flatnonzero(inside.any(axis=0))[[0, -1]] + [0, 1])
        found = _of_stratum(project, source, snapshots.times[:, None], slices[:, cells], inside[:, cells])
        for table, values in zip((remoulded, undisturbed), found, strict=True):
            np.copyto(table[:, cells], values, where=inside[:, cells])
    return remoulded, undisturbed


@np.errstate(invalid="ignore")  # in the cells of other strata
def _of_stratum(
    project: Project, source: Source, times: Array, cells: Records, inside: Array
) -> tuple[Array, Array]:
    soil = project.soils[source.soil]
    preconsolidation = _with_drying(soil, source, cells, inside)
    remoulded, by_stress = soil.strength(cells["void_ratio"], cells["stress"], preconsolidation)
    undisturbed, unrested = np.fmax(by_stress, remoulded), remoulded
    if measured := soil.undrained_strength:
        thickness = np.where(inside, cells["solids"] * (1 + cells["first_void_ratio"]), 0.0)
        depth = thickness.sum(axis=1, keepdims=True) - thickness.cumsum(axis=1) + thickness / 2
        unrested = np.maximum(measured.top + measured.gradient * depth, 0.0)
        # A fill takes up its first stresses without losing water, so it gains only once it yields.
        is_fill, yielding = source.table == "fills", cells["first_preconsolidation"]
        at_first = soil.strength(
            cells["first_void_ratio"], yielding if is_fill else cells["first_stress"], yielding
        )
        undisturbed = np.maximum(unrested + undisturbed - np.fmax(*at_first), unrested * is_fill)
    if soil.thixotropy and source.table == "fills":
        fill = project.fills[source.number]
        undisturbed = np.maximum(
            undisturbed, unrested * soil.thixotropy.gain(times - fill.start - fill.duration)
        )
    return remoulded, undisturbed


def overstated_gains(project: Project, snapshots: Snapshots) -> Iterator[Notice]:
    """A layer much stronger than its σp implies is overconsolidated, and will not gain as the rule says."""
    slices, thickness = snapshots.slices[-1], snapshots.thickness()[-1]
    for index, (table, number, name, _) in enumerate(snapshots.sources):
        if table != "layers" or not (measured := project.soils[name].undrained_strength):
            continue
        inside = (slices["stratum"] == index) & (slices["solids"] > 0)
        cells, weights = slices[inside], thickness[inside]
        states = (
            ("first_void_ratio", "first_stress", "first_preconsolidation"),
            ("void_ratio", "stress", "preconsolidation"),
        )
        first, last = (
            np.average(np.fmax(*project.soils[name].strength(*(cells[key] for key in keys))), weights=weights)
            for keys in states
        )
        mean = measured.top + measured.gradient * project.layers[number].thickness / 2
        if mean > 2 * first and last - first > 0.1 * mean:
            yield Notice(
                "gain-overstated",
                f"layers.{number} is measured at {mean:.3g} kPa, but its stress history gives only "
                f"{first:.2g} kPa. If it is overconsolidated, it gains less than the {last - first:.2g} kPa "
                "counted. Check its pop or ocr, and its strength_ratio.",
            )


def _with_drying(soil: Soil, source: Source, cells: Records, inside: Array) -> Array:
    """A crust is preconsolidated to the stress that would make it as dense. Rain may end its suction."""
    preconsolidation, is_crust = cells["preconsolidation"].copy(), inside & (cells["saturation"] < 1)
    rows = np.flatnonzero(is_crust.any(axis=1) & (not soil.is_reported))
    is_one_law = one_row(soil, 0) is soil and not isinstance(source.placed_void_ratio, np.ndarray)
    for same in [rows] if is_one_law and len(rows) else rows[:, None]:
        first = float(cells["first_void_ratio"][same[0]][is_crust[same[0]]][0])
        placed = first if source.table == "fills" else None
        stress = one_row(soil, same[0]).compression_law(placed).stress(cells["void_ratio"][same])
        preconsolidation[same] = np.where(
            is_crust[same], np.minimum(stress, _HARDEST_DRYING), preconsolidation[same]
        )
    return preconsolidation
