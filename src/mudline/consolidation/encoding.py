"""A project as the numbers that the kernel takes."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mudline.common.arrays import Array
from mudline.consolidation.kernel.inputs import CASE, LAW, RAMP, STRATUM, Case, Ramp
from mudline.consolidation.kernel.outputs import Records
from mudline.consolidation.schedule import drying_months, events_of, month_offset, ramps_of, smooth_times
from mudline.consolidation.strata import Strata, strata_of
from mudline.project.project import Project

MOST_PROFILES = 1000


class Encoded(NamedTuple):
    project: Project
    case: Case
    strata: Strata
    ramps: list[Ramp]
    numbers: list[Array]
    times: Array
    """Those that the kernel reads the column at: the reported ones, and any that other answers need."""
    reported: Array


def encode(project: Project, profiles: bool) -> Encoded:
    analysis, drainage = project.analysis, project.drainage
    ramps = ramps_of(project)
    heaviest, only_added = _loading(ramps)
    simple_water = project.water is None and project.drying is None
    least = analysis.initial_load if drainage.bottom_head is None else 0.0
    strata = strata_of(project, least, analysis.initial_load + heaviest + _water_range(project, ramps))
    events, months = events_of(project, strata.rows, ramps), drying_months(project)
    reported = np.array(analysis.times) if analysis.times else smooth_times(analysis.duration, events)
    times = _reading_times(project, reported, events)
    samples = [law.values for law in strata.laws]
    has_outlet = drainage.top == "drained" or drainage.bottom != "sealed" or project.drains is not None
    case = Case(
        strata=len(strata.rows),
        layers=len(project.layers),
        ramps=len(ramps),
        laws=len(samples),
        samples=sum(map(len, samples)),
        times=len(times),
        events=len(events),
        months=len(months),
        profiles=MOST_PROFILES if profiles else 0,
        accuracy=analysis.accuracy / 100,
        duration=analysis.duration,
        first_report=reported[0],
        last_report=reported[-1] or analysis.duration,
        gravity=analysis.gravity,
        water_weight=analysis.water_unit_weight,
        initial_load=analysis.initial_load,
        heaviest_load=heaviest,
        base_level=analysis.ground_level - sum([layer.thickness for layer in project.layers]),
        top_resistance=0.0 if drainage.top == "drained" else math.inf,
        base_resistance=_base_resistance(project),
        hydrostatic=only_added and simple_water and has_outlet and not project.vacuum,
        sudden=not any(ramp.duration for ramp in ramps),
        follows_surface=not simple_water,
        creeps=any(row.creep_ratio for row in strata.rows),
        creep_gate=analysis.creep_waits_for or 0.0,
        **_water(project),
        **_drains(project),
        **_drying(project),
    )
    return Encoded(
        project, case, strata, ramps, [*samples, np.array(events), times, np.array(months)], times, reported
    )


def pack(batch: Sequence[Encoded]) -> tuple[Records, Records, Records, Records, Array]:
    """The arguments of one call to the kernel."""
    return (
        np.array([one.case for one in batch], CASE),
        np.array([row for one in batch for row in one.strata.rows], STRATUM),
        np.array([ramp for one in batch for ramp in one.ramps], RAMP),
        np.array([sampled.law for one in batch for sampled in one.strata.laws], LAW),
        np.concatenate([numbers for one in batch for numbers in one.numbers]),
    )


def _loading(ramps: list[Ramp]) -> tuple[float, bool]:
    """All the pressure and suction that is ever added, and whether none is taken off."""
    heaviest, only_added = 0.0, True
    for ramp in ramps:
        heaviest += max(ramp.pressure, 0.0) + max(ramp.surface_suction, ramp.drain_suction, 0.0)
        only_added &= ramp.pressure >= 0
    return heaviest, only_added


def _water_range(project: Project, ramps: list[Ramp]) -> float:
    """A bound on the stress that dry blankets and lowered heads add."""
    if project.water is None and project.drying is None:
        return 0.0
    height = sum(max(ramp.blanket, 0.0) + max(ramp.water_rise, 0.0) for ramp in ramps)
    for head in project.drainage.bottom_head, project.drains and project.drains.water_level:
        if project.water and isinstance(head, float):
            height += max(project.water.level - head, 0.0)
    return height * project.analysis.water_unit_weight * project.analysis.gravity


def _reading_times(project: Project, reported: Array, events: list[float]) -> Array:
    analysis, times = project.analysis, reported
    if analysis.handover is not None:
        times = np.union1d(times, [analysis.handover, analysis.duration])
    if analysis.target_strength is not None and analysis.times:
        times = np.union1d(times, smooth_times(analysis.duration, events))
    return times


def _base_resistance(project: Project) -> float:
    drainage = project.drainage
    if drainage.bottom == "leaky":
        assert drainage.leakage_length and drainage.leakage_permeability
        return project.analysis.water_unit_weight * drainage.leakage_length / drainage.leakage_permeability
    return 0.0 if drainage.bottom == "drained" else math.inf


def _water(project: Project) -> dict[str, Any]:
    if project.water:
        head = project.drainage.bottom_head
        level, perched = project.water.level, project.water.perched
        return {"water_level": level, "perched": perched, "base_head": math.nan if head is None else head}
    # A pond that dries has been decanted, and its mud holds its own water.
    return {"water_level": -math.inf, "perched": True} if project.drying else {}


def _drains(project: Project) -> dict[str, Any]:
    drains = project.drains
    if drains is None:
        return {}
    return {
        "drain_start": drains.start,
        "drain_density": 8 / drains.cell_diameter**2,
        "drain_resistance": drains.resistance,
        "well_resistance": math.pi / (drains.discharge_capacity or math.inf),
        "drain_depth": drains.depth or math.inf,
        "drain_head": math.nan if drains.water_level is None else drains.water_level,
        "vacuum_loss": drains.vacuum_loss / 100,
    }


def _drying(project: Project) -> dict[str, Any]:
    drying = project.drying
    if drying is None:
        return {}
    return {
        "month_length": drying.month_length,
        "month_offset": month_offset(project),
        "max_crust": drying.max_crust,
        "crust_saturation": drying.saturation,
    }
