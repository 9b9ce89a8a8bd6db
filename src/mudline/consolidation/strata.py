"""A project's layers and fills as the kernel's strata, from the base up."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from mudline.common.errors import InputError
from mudline.consolidation.kernel.inputs import Stratum
from mudline.consolidation.sampling import (
    DENSEST,
    SOFTEST,
    Sampled,
    sample_fill,
    sample_ground,
    sample_permeability,
)
from mudline.project.project import Project
from mudline.project.soils import Soil
from mudline.soil.numerics import LN10

_SWELLING_DECADES = 7


class Source(NamedTuple):
    """Where a stratum is in the project."""

    table: str
    number: int
    soil: str
    placed_void_ratio: float | None

    @property
    def path(self) -> str:
        return f"{self.table}.{self.number}"


@dataclass(slots=True)
class Strata:
    sources: list[Source] = field(default_factory=list)
    rows: list[Stratum] = field(default_factory=list)
    laws: list[Sampled] = field(default_factory=list)


def strata_of(project: Project, least_load: float, greatest_load: float) -> Strata:
    """The loads bound what the ground can carry besides the column's own weight."""
    soils, strata = project.soils, Strata()
    placed = [fill.placed(soils[fill.soil].solids_gravity) for fill in project.fills]
    greatest = _greatest_stress(project, placed, greatest_load)
    known: dict[tuple[str, float | None], tuple[float | int, ...]] = {}

    def add(source: Source, thickness: float, dries_from: float, *placing: float) -> None:
        kind = source.soil, source.placed_void_ratio
        if kind not in known:
            try:
                known[kind] = _soil_fields(project, source, least_load, greatest, strata.laws)
            except InputError as error:
                raise error.under(f"soils.{source.soil}") from None
        strata.sources.append(source)
        strata.rows.append(Stratum(thickness, *known[kind], dries_from, *placing))  # type: ignore[arg-type,call-arg]

    drying = project.drying
    for number in reversed(range(len(project.layers))):
        layer = project.layers[number]
        history = layer.ocr or 1.0, layer.pop or 0.0, layer.preconsolidation or 0.0, layer.age or 0.0
        source = Source("layers", number, layer.soil, None)
        add(source, layer.thickness, drying.start if drying else math.inf, 0.0, 0.0, *history)
    for number, (fill, (thickness, void_ratio)) in enumerate(zip(project.fills, placed, strict=True)):
        dries_from = math.inf
        if drying:
            usual = max(drying.start, fill.start + fill.duration + drying.delay)
            dries_from = usual if fill.drying_start is None else fill.drying_start
        add(Source("fills", number, fill.soil, void_ratio), thickness, dries_from, fill.start, fill.duration)
    return strata


def _greatest_stress(project: Project, placed: list[tuple[float, float]], load: float) -> float:
    """No cell's effective or preconsolidation stress passes this, but for creep and drying."""
    analysis, soils = project.analysis, project.soils
    water = analysis.water_unit_weight * analysis.gravity
    emerges = 0.0 if project.water is None and project.drying is None else 1.0
    stress = load
    for fill, (thickness, void_ratio) in zip(project.fills, placed, strict=True):
        stress += water * thickness * ((soils[fill.soil].solids_gravity - 1) / (1 + void_ratio) + emerges)
    greatest = stress
    for layer in project.layers:
        stress += water * layer.thickness * (soils[layer.soil].solids_gravity - 1 + emerges)
        past = (layer.ocr or 1.0) * stress + (layer.pop or 0.0)
        greatest = max(greatest, past, layer.preconsolidation or 0.0)
    return max(1.1 * greatest, 1e3 * SOFTEST)


def _soil_fields(
    project: Project, source: Source, least: float, greatest: float, laws: list[Sampled]
) -> tuple[float | int, ...]:
    """The fields of a Stratum that follow from its soil. Its sampled laws are added to `laws`."""
    soil, placed = project.soils[source.soil], source.placed_void_ratio
    material, creep = soil.material(placed), soil.creep
    if project.drying:
        dried = float(material.compression.stress(soil.desiccation_limit))
        greatest = max(greatest, min(1.1 * dried, 1e5))
    if creep:
        greatest *= _ageing(project, soil)
    if placed is None:
        compression = sample_ground(material.compression, least, greatest)
    else:
        compression = sample_fill(material.compression, placed, greatest)
    loosest, densest = float(compression.values[0]), float(compression.values[-1])
    if placed is None and compression.law.origin != material.compression.yield_stress:
        loosest += _SWELLING_DECADES * ((soil.Cr or 0.0) + (soil.swelling_ratio or 0.0) * loosest)
    densest = max(0.9 * (min(densest, soil.desiccation_limit) if project.drying else densest), DENSEST)
    first = len(laws)
    laws += compression, sample_permeability(material.permeability, densest, loosest)
    horizontal = material.horizontal_permeability if project.drains else None
    if horizontal:
        laws.append(sample_permeability(horizontal, densest, loosest))
    return (
        material.specific_gravity,
        first,
        first + 1,
        len(laws) - 1,
        1.0 if horizontal else soil.anisotropy,
        (soil.Cr or 0.0) / LN10,
        soil.swelling_ratio or 0.0,
        creep.ratio if creep else 0.0,
        creep.reference_time if creep else 1.0,
        loosest if placed is None else placed,
        soil.saturation_limit,
        soil.desiccation_limit,
        compression.fault.stress * (1 - 1e-9) if compression.fault else math.inf,
    )


def _ageing(project: Project, soil: Soil) -> float:
    """The most that creep can multiply a preconsolidation stress by."""
    assert soil.creep
    oldest = project.analysis.duration + max((layer.age or 0.0 for layer in project.layers), default=0.0)
    return (2 + oldest / soil.creep.reference_time) ** (2 * soil.creep.ratio)
