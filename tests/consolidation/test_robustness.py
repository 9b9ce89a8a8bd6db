"""Plausible input never fails. A slice runs with the other tests, and the whole behind `make long`."""

import itertools
import time

import numpy as np
import pytest

import mudline
from tests.consolidation.random_projects import (
    drains_within_a_layer,
    only_adds_load,
    preload_with_drains,
    random_project,
)

SPECIMENS = [preset.name for preset in mudline.presets() if preset.name[:3] in ("bs-", "gy-", "ic-")]
SIZES = [(0.075, 60), (0.225, 20), (1, 1), (8, 1), (30, 1)]


def whole_and_slice(count, quick, step):
    """Ranges of seeds, of which those past `quick` are long."""
    return [
        pytest.param(
            range(first, first + step), id=f"from {first}", marks=[pytest.mark.long] * (first >= quick)
        )
        for first in range(0, count, step)
    ]


def assert_sound(project, label):
    result = mudline.run(project)
    assert np.isfinite([result.settlement, result.thickness, result.water_released]).all(), label
    assert result.mass_balance_error < 1e-9, label
    for profile in result.profiles[::10]:
        assert np.isfinite([profile.effective_stress, profile.excess_pore_pressure]).all(), label
        assert (profile.void_ratio > 0).all(), label
    if only_adds_load(project):
        # Nothing smooths the curve, so it may turn back by as much as its accuracy allows.
        accuracy = 1e-3 * result.ultimate.settlement + 1e-9
        assert (np.maximum.accumulate(result.settlement) - result.settlement).max() <= accuracy, label
        assert result.settlement.max() <= result.ultimate.settlement + accuracy, label


def test_there_are_23_specimens():
    assert len(SPECIMENS) == 23


@pytest.mark.parametrize("specimen", SPECIMENS)
def test_every_specimen_at_every_size(specimen):
    for void_ratio, (thickness, gravity) in itertools.product([3, 5, 9, 15], SIZES):
        project = {
            "soils": {"mud": {"preset": specimen}},
            "fills": [{"soil": "mud", "thickness": thickness, "void_ratio": void_ratio}],
            "drainage": {"bottom": "drained" if void_ratio == 9 else "sealed"},
            "analysis": {"gravity": gravity, "duration": 36500 / gravity**2},
        }
        assert_sound(mudline.Project.parse(project), (void_ratio, thickness))


@pytest.mark.parametrize("seeds", whole_and_slice(2000, quick=50, step=50))
def test_random_layered_projects(seeds):
    for seed in seeds:
        assert_sound(random_project(seed), seed)


@pytest.mark.parametrize("seeds", whole_and_slice(1000, quick=25, step=25))
def test_random_projects_with_drains_vacuum_water_creep_and_drying(seeds):
    for seed in seeds:
        assert_sound(random_project(seed, improved=True), seed)


def run_to_the_end(seed, rare=True):
    """No pass of the solution may fail, even where an earlier one could stand in for it."""
    result = mudline.run(random_project(seed, everything=True, rare=rare))
    assert np.isfinite([result.settlement, result.thickness, result.water_released]).all(), seed
    assert result.mass_balance_error < 1e-6, seed
    assert not result._solution.summary("has_stalled").any(), seed
    return result


@pytest.mark.parametrize("seeds", whole_and_slice(20_000, quick=10, step=10))
def test_random_projects_with_every_key(seeds, record_property):
    slowest = 0, None
    for seed in seeds:
        start = time.process_time()
        run_to_the_end(seed)
        slowest = max(slowest, (time.process_time() - start, seed))
    record_property("slowest", slowest)


ONCE_CYCLED = {
    899: "rigid clay given by cv is unloaded by the slurry above it",
    1766: "water from below lifts a slurry one cell at a time",
    2435: "the stress in slurry that creeps falls through zero",
    3108: "drains feed water to clay that lies at its preconsolidation stress",
    3128: "slurry creeps and swells under less than the least swelling stress",
    3131: "a crust leaves a sliver of a cell beside a thick one",
    4458: "clay given by cv yields beside another soil",
    5302: "unperched slurry is pumped above the water",
    6818: "a rigid zone lies under a sealed top",
    8473: "artesian water lifts clay given by cv",
    12665: "the first mud seals a sand that has its own head",
}


@pytest.mark.parametrize("seed", ONCE_CYCLED, ids=ONCE_CYCLED.values())
def test_newtons_method_converges_where(seed):
    assert run_to_the_end(seed, rare=False).error_estimate <= 0.1


ONCE_FAILED = {
    3884: "a tight cell in a growing fill lies on lifted slurry",
    9800: "a pumped segment ends as a ramp does, but for rounding",
    13531: "less water moves than rounding loses",
    16270: "drains end inside a fill that creeps as it is pumped",
    19420: "a pumped segment ends as drains start, but for rounding",
}


@pytest.mark.parametrize("seed", ONCE_FAILED, ids=ONCE_FAILED.values())
def test_no_pass_fails_where(seed):
    assert run_to_the_end(seed).error_estimate <= 0.1


def test_weights_are_those_of_the_surface_that_a_step_ends_at():
    """An iteration that sinks lifted mud far under water once left it buoyant, and it never settled."""
    project = random_project(17644, everything=True)
    assert run_to_the_end(17644).settlement[-1] > 0.1 * project.fills[0].thickness


def test_newtons_method_is_quick_where_a_step_carries_a_change_through_many_cells():
    """With the slope downstream merely cut off, each step here takes dozens of iterations."""
    changes = {"analysis.accuracy": 0.5, "fills.0.thickness": 4}
    project = random_project(12784, everything=True, rare=False).replace(changes)
    summary = mudline.run(project)._solution.answers.summaries[0]
    assert summary.iterations < 8 * summary.steps


def test_a_skin_of_slurry_under_a_sudden_load_keeps_its_voids():
    assert_sound(random_project(914, improved=True), "a cell of microns overshoots its load")


def test_creep_that_stops_for_a_load_moves_no_water():
    project = random_project(332, improved=True).replace({"analysis.accuracy": 0.02})
    assert mudline.run(project).error_estimate <= 0.02


def error_of(project):
    """In percent of the largest settlement, against a much closer run; and the solver's own estimate."""
    result, finer = mudline.run(project), mudline.run(project.replace({"analysis.accuracy": 0.015}))
    largest = max(np.abs(finer.settlement).max(), 1e-6)
    return 100 * np.abs(result.settlement - finer.settlement).max() / largest, result.error_estimate


def can_be_judged(project):
    """Where slurry fluidises, the closer run may stop short of 0.1 % itself, and is then no reference."""
    finer = mudline.run(project.replace({"analysis.accuracy": 0.015}))
    return finer.error_estimate <= 0.1 or "fluidises" not in [warning.code for warning in finer.warnings]


@pytest.mark.parametrize("seeds", whole_and_slice(1000, quick=25, step=25))
def test_drains_that_stop_within_a_layer_meet_the_accuracy(seeds):
    assert [seed for seed in seeds if max(error_of(drains_within_a_layer(seed))) > 0.1] == []


def test_the_first_step_of_a_ramp_shrinks_with_the_mesh():
    assert max(error_of(drains_within_a_layer(148))) <= 0.1


@pytest.mark.parametrize("improved", [False, True])
@pytest.mark.parametrize("seeds", whole_and_slice(100, quick=10, step=10))
def test_random_projects_meet_their_accuracy_or_say_that_they_do_not(seeds, improved):
    errors = {seed: error_of(random_project(seed, improved)) for seed in seeds}
    missed = [seed for seed, (error, estimate) in errors.items() if error > 0.1 >= estimate]
    assert [seed for seed in missed if can_be_judged(random_project(seed, improved))] == []


@pytest.mark.parametrize("seeds", whole_and_slice(200, quick=2, step=2))
def test_preloads_on_clay_given_by_cv_meet_the_accuracy(seeds):
    assert [seed for seed in seeds if max(error_of(preload_with_drains(seed))) > 0.1] == []
