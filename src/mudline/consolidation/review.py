"""Solving a project, and refusing the answers that cannot stand."""

from collections.abc import Iterator

import numpy as np

from mudline.common.arrays import Array, at_row, greatest
from mudline.common.errors import InputError, SolverError
from mudline.consolidation.kernel.inputs import OWN_LAW, SAMPLES_PER_PIECE
from mudline.consolidation.kernel.outputs import Answers
from mudline.consolidation.levels import with_thicknesses
from mudline.consolidation.sampling import DENSEST, SOFTEST
from mudline.consolidation.solution import Solution, Values
from mudline.consolidation.topping_up import with_top_ups
from mudline.project.checks import refuse_unspread
from mudline.project.project import Project

_MOST_PAST_PORES = 0.01  # of the settlement

Faults = dict[int, InputError | SolverError]


def solve(
    project: Project,
    values: Values,
    times: Array,
    profiles: bool = False,
    is_section: bool = False,
    ends: bool = False,
) -> tuple[Solution, Faults]:
    """The variants of a project that these values make, and why each unsound one is so, by its row.

    An input that stops any of them from being run at all is raised.
    """
    for index in range(len(project.fills)):
        refuse_unspread(project, index)
    project, values = with_top_ups(project, values)
    found, faults = with_thicknesses(project, values), Faults()
    for path in found.keys() - values.keys():
        problem = (
            "is out of reach: no thickness brings the surface there. Give a lower level, or place it sooner."
        )
        unreached = InputError(problem, path.replace("thickness", "level"), code="out-of-reach")
        faults |= dict.fromkeys(np.flatnonzero(np.isnan(found[path])).tolist(), unreached)
    found = {path: np.nan_to_num(numbers) for path, numbers in found.items()} if faults else found
    solution = Solution(
        project, found, times, profiles=profiles, ends=ends or is_section, together=is_section
    )
    has_end = solution.columns.strata["fault_stress"].min(initial=np.inf) < np.inf
    for answers in (
        (solution.answers, solution.primary) if has_end and solution.creeps else [solution.answers]
    ):
        for row, fault in _unsound(solution, answers, has_end):
            faults.setdefault(row, fault)
    return solution, {row: _placed(fault, project) for row, fault in faults.items()}


def _placed(fault: InputError | SolverError, project: Project) -> InputError | SolverError:
    return fault.in_file(project.source) if isinstance(fault, InputError) else fault


def _unsound(
    solution: Solution, answers: Answers, has_end: bool
) -> Iterator[tuple[int, InputError | SolverError]]:
    strata, seen, failed_at = solution.columns.strata, answers.extremes, answers.summaries["failed_at"]
    if has_end:
        for row, index in np.argwhere(seen["greatest_preconsolidation"] >= strata["fault_stress"]).tolist():
            yield row, _past_its_law(solution, answers, row, index)
    if solution.base.layers and strata["buoyant_weight"].min() <= 0:
        yield from _unstressed(solution)
    if (lost := seen["past_pores"]).any():
        movement = np.maximum(seen["movement"].sum(axis=1), solution.columns.cases["least_settlement"])
        for row in np.flatnonzero(lost.sum(axis=1) > _MOST_PAST_PORES * movement).tolist():
            source = solution.strata.sources[lost[row].argmax()]
            problem = (
                f"would squeeze {source.path} by {1000 * lost[row].sum():.3g} mm more than its pores hold, "
                "which is over 1 % of the settlement. Check its compressibility and void ratio. Near the "
                "surface, give the layer its pop, or give the soil as isotache, whose strain slows as it "
                "grows."
            )
            yield row, InputError(problem, f"soils.{source.soil}", code="past-pores")
    if any(load.level is not None for load in solution.base.loads):
        for row in np.flatnonzero(answers.readings["blanket"].min(axis=1) < -1e-3).tolist():
            problem = (
                "take off more blanket than filling to a level has placed. Take it off with until, "
                "or to a level."
            )
            yield row, InputError(problem, "loads", code="excess-removal")
    for row in np.flatnonzero(~np.isnan(failed_at)).tolist():
        problem = (
            f"The solver could not take a step at day {failed_at[row]:g}. Check that the soils' laws are "
        )
        yield row, SolverError(f"{problem}plausible from the placed void ratio to the greatest stress.")


def _past_its_law(solution: Solution, answers: Answers, row: int, index: int) -> InputError:
    source, stratum = solution.strata.sources[index], solution.columns.strata[row, index]
    stress, beyond = (at_row(numbers, row) for numbers in solution.strata.curves[stratum.compression].fault)
    what = (
        "rises with stress"
        if beyond > DENSEST
        else "reaches a void ratio of zero"
        if beyond <= DENSEST
        else "gives no number"
    )
    seen = answers.extremes[row, index]
    applied = max(seen.greatest_total, seen.greatest_stress, stratum.preconsolidation)
    applied = applied if applied >= stress else seen.greatest_preconsolidation
    return InputError(
        f"{what} at about {stress:.3g} kPa, and {source.path} reaches {max(applied, stress):.3g} kPa. Give "
        "a law whose void ratio falls with stress and stays above zero that far, or reduce the load.",
        f"soils.{source.soil}.compression",
        code="past-law-end",
        stress=applied,
    )


def _unstressed(solution: Solution) -> Iterator[tuple[int, InputError]]:
    """A top layer with no weight and no load on it, whose law needs some stress."""
    index = len(solution.base.layers) - 1
    top, cases = solution.columns.strata[:, index], solution.columns.cases
    if top[0].compression < 0 or solution.base.water:
        return
    curve = solution.strata.curves[top[0].compression]
    if greatest(curve.origin) > SOFTEST:
        return
    needs_stress = curve.values[..., 0] - curve.values[..., SAMPLES_PER_PIECE << curve.halvings] > 1e-4
    is_bare = (top["buoyant_weight"] <= 0) & (cases["initial_load"] == 0)
    is_bare &= (top["pop"] + top["preconsolidation"] == 0) | (top["strain"] != OWN_LAW)
    problem = (
        "has no effective stress on day 0, since its solids weigh nothing under water, and its law "
        "gives no void ratio there. Add analysis.initial_load or a preconsolidation stress."
    )
    for row in np.flatnonzero(is_bare & needs_stress).tolist():
        yield row, InputError(problem, "layers.0", code="no-stress")
