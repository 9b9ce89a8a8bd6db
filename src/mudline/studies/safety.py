"""Strength and factors of safety, for every variant of a batch."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from mudline.common.arrays import Array, given
from mudline.common.errors import InputError
from mudline.common.messages import Notice
from mudline.consolidation.solution import Solution
from mudline.forecast.slopes import critical_times, judge, refuse_no_slope
from mudline.project.project import Project
from mudline.project.strength_checks import soils_used
from mudline.strength import machines
from mudline.strength.top_metre import time_to_target, top_means

Reader: TypeAlias = Callable[[Solution], Array]

OF_SLOPES = ("safety", "least_safety", "stage_safety")
OF_MACHINES = ("machine_safety", "time_to_carry")
NUMBERED = {"stage_safety": "loads", "machine_safety": "machines", "time_to_carry": "machines"}
"""A result that may name one entry of a table, as `stage_safety.1` does."""


def family(name: str) -> str:
    return name.partition(".")[0]


def number(name: str) -> int | None:
    return int(name.partition(".")[2]) if "." in name else None


def top_metre(which: int) -> Reader:
    """0 is the remoulded strength, and 1 the undisturbed."""
    return lambda run: _at_times(run, _top_means(run)[which])


def time_to_top_metre(which: int) -> Reader:
    def read(run: Solution) -> Array:
        found = (
            time_to_target(run.variant(row), run.profiled.times, mean)
            for row, mean in enumerate(_top_means(run)[which])
        )
        return np.array([[given(day, np.nan)] for day in found])

    return read


def _top_means(run: Solution) -> list[Array]:
    return [mean.reshape(run.count, -1) for mean in top_means(run.profiled.project, run.profiled.snapshots)]


def _at_times(run: Solution, table: Array) -> Array:
    """From the profiled times to the run's own."""
    if np.array_equal(run.times, run.profiled.times):
        return table
    return np.array([np.interp(run.times, run.profiled.times, row) for row in table])


def machine_safety(index: int | None = None) -> Reader:
    """Of one machine, or the least of all."""
    return lambda run: _at_times(
        run, np.min([machines.safety_of(run, one) for one in _chosen(run, index)], axis=0)
    )


def time_to_carry(index: int | None = None) -> Reader:
    """One machine, or all."""

    def read(run: Solution) -> Array:
        found = [
            machines.time_to_carry(run, one, machines.safety_of(run, one)) for one in _chosen(run, index)
        ]
        return np.max(found, axis=0)[:, None]

    return read


def _chosen(run: Solution, index: int | None) -> Sequence[int]:
    return range(len(run.base.machines)) if index is None else [index]


def slope_safeties(
    project: Project, names: Sequence[str], at: Array
) -> tuple[dict[str, Array], tuple[Notice, ...]]:
    """Of one variant: these results, from one forecast of its section, and the warnings on them."""

    def times_of(name: str) -> Array:
        if family(name) != "stage_safety":
            return at if name == "safety" else critical_times(project)
        stage = project.loads[given(number(name), -1)]
        return np.array([stage.start + stage.duration])

    wanted = {name: times_of(name) for name in names}
    found = judge(project, np.unique(np.concatenate(list(wanted.values()))))
    safety = np.where(np.isinf(found.safety), np.nan, found.safety)
    results = {name: safety[found.time.searchsorted(times)] for name, times in wanted.items()}
    least = {name: np.fmin.reduce(values) for name, values in results.items() if name != "safety"}
    return results | least, found.warnings


def has_strength(project: Project) -> bool:
    """Whether it has a remoulded one."""
    return any(soil.liquid_limit for soil in soils_used(project).values())


def refuse_unanswerable(project: Project, name: str) -> None:
    kind, index = family(name), number(name)
    if name in ("strength", "time_to_strength") and not has_strength(project):
        soil = project.fills[-1].soil if project.fills else project.layers[0].soil
        other = name.replace("strength", "undisturbed_strength")
        problem = f"is missing, and the remoulded strength is estimated from it. Add it, or ask for {other}."
        raise InputError(problem, f"soils.{soil}.liquid_limit", code="missing")
    if name.startswith("time_to") and name.endswith("strength") and project.analysis.target_strength is None:
        raise InputError(
            f"is missing, and {name} needs it. Add it.", "analysis.target_strength", code="missing"
        )
    if kind in OF_SLOPES:
        refuse_no_slope(project)
    if kind in NUMBERED and (count := len(getattr(project, NUMBERED[kind]))) <= given(index, 0):
        problem = f"has only {count}, numbered from 0, so there is no {name}."
        raise InputError(
            problem if count else f"is missing, and {name} needs it. Add one.", NUMBERED[kind], code="missing"
        )
