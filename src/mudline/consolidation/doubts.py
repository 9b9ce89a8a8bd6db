"""What an engineer should be told of a finished run, with the size of each effect where that is cheap."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mudline.common.arrays import given
from mudline.common.messages import Level, Notice, most_serious_first
from mudline.consolidation.kernel.inputs import Stratum
from mudline.consolidation.kernel.outputs import Extremes
from mudline.consolidation.solution import Solution
from mudline.consolidation.strata import Source
from mudline.project.cautions import cautions
from mudline.project.project import Project
from mudline.project.soils import Soil
from mudline.project.strength_checks import strength_notes
from mudline.soil.numerics import LN10

USUAL_SWELLING_RATIO, USUAL_CREEP_RATIO = 0.1, 0.04  # Cr/Cc, and Cα/Cc (Mesri & Castro 1987)
_NOTICEABLE, _NOTICEABLE_SHARE = (
    0.01,
    0.05,
)  # an effect matters above this many m and this share of the answer
_STILL = 1e-6  # m
_IDLE_SHARE = 0.15  # of the settlement, above which creep that needs no load is told


class Part(NamedTuple):
    """One layer or fill of one variant."""

    source: Source
    soil: Soil
    stratum: Stratum
    seen: Extremes

    def compression_index(self) -> float:
        """Cc, over the tenfold rise in stress up to the greatest that it met."""
        stress = max(self.seen.greatest_stress, 1e-3)
        if not self.soil.is_reported:
            law = self.soil.compression_law(self.source.placed_void_ratio)
            return float(law.void_ratio(stress / 3) - law.void_ratio(stress)) / math.log10(3)
        reported = self.soil.compressibility
        has_index = reported is not None and reported.kind != "elastic"
        return LN10 * reported.virgin * (1 + self.stratum.first_void_ratio) if reported and has_index else 0.0

    def solids(self) -> float:
        return self.stratum.thickness / (1 + (self.seen.least_void_ratio + self.seen.greatest_void_ratio) / 2)


def warnings_of(solution: Solution, row: int, with_strength: bool = False) -> tuple[Notice, ...]:
    """Of one variant, most serious first. Those on strength come only if strength is asked for."""
    project = solution.project if solution.count == 1 else solution.variant(row)
    summary, strata = solution.answers.summaries[row], solution.columns.strata[row].tolist()
    parts = []
    for source, fields, seen in zip(
        solution.strata.sources, strata, solution.answers.extremes[row].tolist(), strict=True
    ):
        stratum = Stratum(*fields)
        if source.soil and stratum.thickness > 0:
            placed = stratum.first_void_ratio if source.table == "fills" else None
            parts.append(
                Part(
                    source._replace(placed_void_ratio=placed),
                    project.soils[source.soil],
                    stratum,
                    Extremes(*seen),
                )
            )
    with_strength |= bool(project.machines)
    largest, residual = float(summary["largest"]), float(summary["residual"])
    answer = largest if math.isnan(residual) else min(largest, abs(residual))
    noticeable = max(_NOTICEABLE, _NOTICEABLE_SHARE * answer)
    return most_serious_first(
        [
            *solution.typed_warnings,
            *cautions(project),
            *_reached_levels(solution.base, project),
            *_fluidising(parts),
            *_no_swelling(parts, noticeable),
            *_unconsolidated(project, parts, noticeable),
            *_no_creep(project, parts, noticeable),
            *_idle_creep(project, parts, abs(float(summary["final"]))),
            *_out_of_range(parts, with_strength or project.analysis.target_strength is not None),
            *(strength_notes(project) if with_strength else ()),
            *_inaccuracy(100 * float(summary["error"]), project.analysis.accuracy),
        ]
    )


def _millimetres(length: float) -> str:
    return f"{float(f'{1000 * length:.2g}'):,.0f} mm"


def _by_soil(parts: list[Part], effects: list[float]) -> dict[str, float]:
    sums: dict[str, float] = {}
    for part, effect in zip(parts, effects, strict=True):
        sums[part.source.soil] = sums.get(part.source.soil, 0.0) + effect
    return sums


def _reached_levels(base: Project, built: Project) -> Iterator[Notice]:
    for index, (fill, placed) in enumerate(zip(base.fills, built.fills, strict=True)):
        if fill.level is not None and placed.thickness == 0:
            text = f"The surface is above the level of fills.{index} already, so none of it is placed."
            yield Notice("level-reached", text, level=Level.SERIOUS)


def _fluidising(parts: list[Part]) -> Iterator[Notice]:
    for source, _, _, seen in parts:
        if not math.isnan(seen.fluidises_at):
            yield Notice(
                "fluidises",
                f"From about day {seen.fluidises_at:.4g}, upward flow lifts {source.path} and its effective "
                "stress falls below zero. It would fluidise or channel, and drain faster than forecast.",
                level=Level.SERIOUS,
            )


def _no_swelling(parts: list[Part], noticeable: float) -> Iterator[Notice]:
    rigid = [
        part
        for part in parts
        if part.seen.unloading + part.seen.reloading > noticeable
        and given(part.soil.Cr, given(part.soil.RR, given(part.soil.swelling_ratio, part.soil.isotache)))
        is None
    ]
    ratio = USUAL_SWELLING_RATIO / LN10
    effects = [
        ratio * part.compression_index() * max(part.seen.unloading, part.seen.reloading) for part in rigid
    ]
    for name, effect in _by_soil(rigid, effects).items():
        key = next("RR" if part.soil.CR else "Cr" for part in rigid if part.source.soil == name)
        if effect > noticeable:
            yield Notice(
                "no-swelling-index",
                f'Soil "{name}" has no {key}, so it neither swells nor recompresses below its '
                "preconsolidation stress. At a tenth of its virgin slope, it would move by about "
                f"{_millimetres(effect)} there. Give its {key}, or {key} = 0 if it is meant to be rigid.",
                level=Level.SERIOUS,
                effect=effect,
            )


def _unconsolidated(project: Project, parts: list[Part], noticeable: float) -> Iterator[Notice]:
    for part in parts:
        source, above = part.source, part.seen.above_preconsolidation
        is_stated = above > 0 and "still_consolidating" in project.layers[source.number].model_fields_set
        if above > 0 and not is_stated and (effect := above * part.compression_index() / LN10) > noticeable:
            yield Notice(
                "under-consolidated",
                f"{source.path} carries more on day 0 than its preconsolidation stress, "
                f"{part.stratum.preconsolidation:g} kPa, and is taken to have finished settling under that. "
                f"If it has not, about {_millimetres(effect)} is still to come: add still_consolidating = "
                "true.",
                level=Level.SERIOUS,
                effect=effect,
            )


def _no_creep(project: Project, parts: list[Part], noticeable: float) -> Iterator[Notice]:
    """It matters where the residual settlement is asked for, or a ground report would have given it."""
    is_loaded = sum(part.seen.movement for part in parts) > _STILL
    silent = [
        part
        for part in parts
        if (project.handover is not None or part.soil.is_reported)
        and is_loaded
        and not (part.soil.creep or part.soil.free_draining or part.soil.creep_coefficient() is not None)
    ]
    effects = [USUAL_CREEP_RATIO * part.compression_index() * part.solids() for part in silent]
    for name, effect in _by_soil(silent, effects).items():
        keys = {"Cc": ("C_alpha", "C_alpha = 0"), "CR": ("C_alpha_strain", "C_alpha_strain = 0")}
        key, none = keys.get(project.soils[name].family or "", ("creep ratio", "creep = { ratio = 0 }"))
        if effect > noticeable:
            yield Notice(
                "no-creep",
                f'Soil "{name}" does not creep. At a usual Cα/Cc of {USUAL_CREEP_RATIO}, it would settle by '
                f"about {_millimetres(effect)} more for each tenfold of time. Give its {key}, or {none} if "
                "none is meant.",
                effect=effect,
            )


def _idle_creep(project: Project, parts: list[Part], settlement: float) -> Iterator[Notice]:
    """Ground that creeps does so with no load too, at a rate that its preconsolidation sets."""
    young = [
        part
        for part in parts
        if part.source.table == "layers" and part.stratum.creep_ratio and not part.stratum.age
    ]
    if not young or any(part.stratum.still_consolidating or part.stratum.middle_excess for part in parts):
        return
    water = project.water and project.water.model_copy(update={"changes": ()})
    bare = project.model_copy(
        update={"fills": (), "vacuum": (), "drains": None, "drying": None, "water": water}
        | {"loads": tuple(load for load in project.loads if load.initial and load.until is None)}
        | {"layers": tuple(layer.model_copy(update={"head_changes": ()}) for layer in project.layers)}
    )
    idle = Solution(
        bare, {"analysis.accuracy": np.array([2.0])}, np.array([project.analysis.duration]), ends=True
    )
    shares = dict(
        zip((source.path for source in idle.strata.sources), idle.answers.shares[0, 0], strict=True)
    )
    creep = sum(shares[part.source.path] for part in young)
    if creep > max(_NOTICEABLE, _IDLE_SHARE * settlement):
        most = max(young, key=lambda part: shares[part.source.path])
        yield Notice(
            "creep-without-load",
            f"The ground would creep by about {_millimetres(creep)} by day {project.analysis.duration:g} "
            "with no load at all, and the forecast includes that. The preconsolidation of "
            f"{most.source.path} implies an age of only {_age(most)}. If it has lain there longer, give its "
            "age instead.",
            level=Level.SERIOUS,
            effect=creep,
        )


def _age(layer: Part) -> str:
    """At its middle: the reference time × OCR^((Cc − Cr)/Cα)."""
    stratum, index = layer.stratum, layer.compression_index()
    stress = max((layer.seen.least_stress + layer.seen.greatest_first_stress) / 2, 1e-3)
    ocr = max(stratum.ocr + stratum.pop / stress, stratum.preconsolidation / stress, 1.0)
    swelling = stratum.swelling_ratio + LN10 * stratum.swelling_index / index
    days = stratum.reference_time * math.exp(
        min(math.log(ocr) * max(1 - swelling, 0.0) / stratum.creep_ratio, 30)
    )
    if days < 1.5:
        return "a day"
    number, unit = (days, "days") if days < 730 else (days / 365.25, "years")
    return f"{float(f'{number:.2g}'):,.0f} {unit}"


def _out_of_range(parts: list[Part], with_strength: bool) -> Iterator[Notice]:
    """Each soil's own doubts, once for all the strata that it was placed alike in."""
    alike: dict[tuple[str, float | None], list[Part]] = {}
    for part in parts:
        alike.setdefault((part.source.soil, part.source.placed_void_ratio), []).append(part)
    for (name, placed), some in alike.items():
        seen = [part.seen for part in some]
        stresses = min(one.least_stress for one in seen), max(one.greatest_stress for one in seen)
        void_ratios = min(one.least_void_ratio for one in seen), max(one.greatest_void_ratio for one in seen)
        if stresses[0] == math.inf:
            continue
        soil = some[0].soil
        for warning in (
            *soil.warnings(placed, stresses, void_ratios),
            *(soil.strength_warnings(void_ratios) if with_strength else ()),
        ):
            yield f'Soil "{name}": ' + (
                warning if isinstance(warning, Notice) else Notice("outside-range", warning)
            )


def _inaccuracy(error: float, accuracy: float) -> Iterator[Notice]:
    if error > accuracy:
        yield Notice(
            "inaccurate",
            f"The numerical error is estimated at {error:.2g} % of the largest settlement. The solver "
            f"stopped short of the {accuracy:g} % asked for, which would take too long.",
        )
