"""Judging a finished run: what must be refused, and what the engineer should be told."""

import math
from collections.abc import Iterator

from mudline.common.errors import InputError, SolverError
from mudline.consolidation.encoding import Encoded
from mudline.consolidation.kernel.inputs import SAMPLES_PER_PIECE, Stratum
from mudline.consolidation.sampling import SOFTEST
from mudline.consolidation.strata import Source

Seen = tuple[float, float, float, float, float, float]
"""One row of the kernel's Extremes."""


def refuse_unsound(encoded: Encoded, extremes: list[Seen], failed_at: float) -> None:
    strata = encoded.strata
    for source, row, (_, _, memory, *_) in zip(strata.sources, strata.rows, extremes, strict=True):
        fault = strata.laws[row.compression_law].fault
        if fault and memory >= row.fault_stress:
            raise InputError(
                f"{fault.problem}, and {source.path} reaches {max(memory, fault.stress):.3g} kPa. Give a law "
                "whose void ratio falls with stress and stays above zero that far, or reduce the load.",
                f"soils.{source.soil}.compression",
            )
        if _is_unstressed(encoded, source, row):
            raise InputError(
                "has no effective stress on day 0, since its solids weigh nothing under water, and its law "
                "gives no void ratio there. Add analysis.initial_load or a preconsolidation stress.",
                source.path,
            )
    if not math.isnan(failed_at):
        raise SolverError(
            f"The solver could not take a step at day {failed_at:g}. Check that the soils' laws are "
            "plausible from the placed void ratio to the greatest stress."
        )


def _is_unstressed(encoded: Encoded, source: Source, row: Stratum) -> bool:
    if row.specific_gravity > 1 or source.path != "layers.0" or encoded.project.water:
        return False
    if encoded.case.initial_load or row.pop or row.preconsolidation:
        return False
    law, void_ratios, _ = encoded.strata.laws[row.compression_law]
    doubled = SAMPLES_PER_PIECE << law.halvings
    return law.origin <= SOFTEST and void_ratios[0] - void_ratios[doubled] > 1e-4


def warnings_of(encoded: Encoded, extremes: list[Seen], error: float) -> tuple[str, ...]:
    project, strata = encoded.project, encoded.strata
    warnings = [*project.warnings, *_soils(encoded, extremes)]
    for source, row, (*_, fluidises_at) in zip(strata.sources, strata.rows, extremes, strict=True):
        if not math.isnan(fluidises_at):
            warnings.append(
                f"From about day {fluidises_at:.4g}, upward flow lifts {source.path} and its effective "
                "stress falls below zero. It would fluidise or channel, and drain faster than forecast."
            )
        if row.creep_ratio and source.table == "layers" and _is_young(row):
            warnings.append(
                f"{source.path} creeps and is normally consolidated, so it is taken to be only "
                f"{row.reference_time:g} day(s) old and settles with no load. Give it an age, ocr or pop."
            )
    if project.fills and encoded.ramps:
        warnings += _loads_under_fills(encoded)
    if error > project.analysis.accuracy:
        warnings.append(
            f"The numerical error is estimated at {error:.2g} % of the largest settlement. The solver "
            f"stopped short of the {project.analysis.accuracy:g} % asked for, which would take too long."
        )
    return tuple(warnings)


def _loads_under_fills(encoded: Encoded) -> list[str]:
    """A load or vacuum always acts on the top of the column, even if a fill came after it."""
    first = encoded.case.layers
    for source, fill in zip(encoded.strata.sources[first:], encoded.strata.rows[first:], strict=True):
        earlier = [ramp for ramp in encoded.ramps if ramp.start < fill.start + fill.duration]
        if sum(ramp.pressure + ramp.surface_suction for ramp in earlier) > 1e-9:
            when = ", once it has all been pumped in" if fill.duration else ""
            return [
                f"{source.path} is placed while a load or vacuum is on. These act on the top of the column, "
                f"so the fill carries them too{when}. To bury a blanket, model it as a fill."
            ]
    return []


def _is_young(layer: Stratum) -> bool:
    return layer.ocr == 1 and not (layer.pop or layer.preconsolidation or layer.age)


def _soils(encoded: Encoded, extremes: list[Seen]) -> Iterator[str]:
    """Each soil's own doubts, once for all the strata that it was placed alike in."""
    ranges: dict[tuple[str, float | None], tuple[float, ...]] = {}
    for source, (low, high, _, densest, loosest, _) in zip(encoded.strata.sources, extremes, strict=True):
        kind = source.soil, source.placed_void_ratio
        seen = low, -high, densest, -loosest
        ranges[kind] = tuple(map(min, ranges[kind], seen)) if kind in ranges else seen
    said = set()
    for (name, placed), (low, high, densest, loosest) in ranges.items():
        for warning in encoded.project.soils[name].warnings(placed, (low, -high), (densest, -loosest)):
            if (name, warning) not in said:
                said.add((name, warning))
                yield f'Soil "{name}": {warning}'
