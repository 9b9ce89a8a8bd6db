"""Creep, and the one-layer benchmarks of D-Settlement 23.2 (Deltares' GEOLib, MIT licence)."""

import math

import numpy as np
import pytest

import mudline
from mudline import Project
from tests.consolidation.columns import ground, pond

CREEPS = {"soils.clay.creep": {"ratio": 0.04}, "soils.clay.Cr": 0.06}
FREE_DRAINING = {"soils.clay.permeability.k": 1e4}
PER_DECADE = 10 / 3 * 0.04 * 0.6


def test_young_ground_creeps_with_no_load_and_warns():
    result = mudline.run(ground(CREEPS | FREE_DRAINING | {"analysis.times": [9, 99, 999]}))
    assert result.settlement == pytest.approx(PER_DECADE * np.array([1, 2, 3]), abs=3e-3 * PER_DECADE)
    assert result.ultimate.settlement == pytest.approx(0, abs=1e-9)
    assert any("layers.0" in warning and "age" in warning for warning in result.warnings)


def test_old_ground_carries_on_from_its_age():
    result = mudline.run(ground(CREEPS | FREE_DRAINING | {"layers.0.age": 1e4, "analysis.times": [9e4]}))
    assert result.settlement[0] == pytest.approx(10 * 0.024 / (3 - 4 * 0.024), rel=2e-3)
    assert result.warnings == ()


def test_residual_settlement_runs_from_handover_to_the_end():
    asked = {"analysis.handover": 99, "analysis.duration": 9999, "analysis.times": [5]}
    result = mudline.run(ground(CREEPS | FREE_DRAINING | asked))
    assert result.residual_settlement == pytest.approx(2 * PER_DECADE, rel=2e-3)
    assert result.time.tolist() == [5]


def test_creep_is_slower_after_a_surcharge():
    asked = CREEPS | FREE_DRAINING | {"analysis.handover": 400, "analysis.duration": 4000}
    surcharge = [{"pressure": 100}, {"pressure": -50, "start": 365}]
    without = mudline.run(ground(asked | {"loads": [{"pressure": 50}]})).residual_settlement
    assert 0 < mudline.run(ground(asked | {"loads": surcharge})).residual_settlement < 0.05 * without


def test_the_ultimate_state_has_no_creep():
    creeping = mudline.run(pond({"soils.mud.creep": {"ratio": 0.04}, "analysis.duration": 1e5}))
    assert creeping.ultimate.settlement == pytest.approx(mudline.run(pond()).ultimate.settlement, rel=1e-3)
    assert creeping.degree_of_consolidation[-1] > 105


def test_creep_that_waits_starts_at_the_gate_and_then_follows_log_time():
    loaded = {"loads": [{"pressure": 100}], "analysis.times": [1e4, 1e6, 1e7], "analysis.duration": 1e7}
    primary = mudline.run(ground(loaded | {"soils.clay.Cr": 0.06})).settlement
    waiting = mudline.run(ground(loaded | CREEPS | {"analysis.creep_waits_for": 1})).settlement
    assert waiting[0] == pytest.approx(primary[0], rel=1e-3)
    assert waiting[2] - waiting[1] == pytest.approx(PER_DECADE, rel=0.02)


@pytest.mark.parametrize("duration", [1e3, 1e7])
def test_creep_does_not_wait_for_a_load_under_the_gate(duration):
    light = {"loads": [{"pressure": 1e-5}], "analysis.times": [10, 1e3], "analysis.duration": duration}
    quick = light | CREEPS | {"soils.clay.permeability.k": 1e3}
    waiting = mudline.run(ground(quick | {"analysis.creep_waits_for": 1}))
    assert waiting.settlement == pytest.approx(mudline.run(ground(quick)).settlement, rel=2e-3)


def test_creep_waits_while_a_load_is_raised():
    raised = {"loads": [{"pressure": 100, "duration": 1e6}], "analysis.times": [1e5, 1e6]}
    primary = mudline.run(ground(raised | {"soils.clay.Cr": 0.06})).settlement
    waiting = mudline.run(ground(raised | CREEPS | {"analysis.creep_waits_for": 50})).settlement
    assert waiting == pytest.approx(primary, rel=1e-3)


def one_layer(soil, thickness, unit_weight, void_ratio, water_weight, **rest):
    """D-Settlement has a unit weight and no void ratio, so any void ratio will do that gives that weight."""
    gravity = unit_weight / water_weight * (1 + void_ratio) - void_ratio
    layer = {"soil": "soil", "thickness": thickness, **rest.pop("history", {})}
    analysis = rest.pop("analysis") | {"water_unit_weight": water_weight}
    soils = {"soil": soil | {"specific_gravity": gravity}}
    return Project.parse(
        {"soils": soils, "layers": [layer], "drainage": {"bottom": "drained"}, "analysis": analysis, **rest}
    )


def percent_of_final(project, theirs):
    return 100 * np.abs(mudline.run(project).settlement - theirs) / theirs[-1]


def dsettlement_a():
    a, b, c, at_yield = 0.03466, 0.1128, 0.03439, 2.0
    soil = {
        "compression": lambda stress: (1 + at_yield) * (stress / 10) ** -b - 1,
        "permeability": {"law": "power", "C": 6e-8 * 86400 * 9.81 * a / 1.04, "D": 0},
        "swelling_ratio": a / b,
        "creep": {"ratio": c / b},
    }
    times = [0.1, 0.3281, 0.946, 2.831, 9.66, 24.88, 80]
    analysis = {"initial_load": 1, "duration": 80, "times": times}
    history = {"preconsolidation": 10}
    project = one_layer(
        soil, 0.02, 14, 2.24, 9.81, history=history, loads=[{"pressure": 20}], analysis=analysis
    )
    return percent_of_final(
        project, np.array([2.2321, 2.5946, 3.0633, 3.6263, 4.2796, 4.7768, 5.3734]) / 1000
    )


def dsettlement_b():
    RR, CR, Calpha, first = 0.022, 0.22, 0.01, 1.0
    at_yield = first - RR * (1 + first) * math.log10(5.28 / 0.28)
    soil = {
        "compression": {"law": "log", "void_ratio": at_yield, "stress": 5.28, "Cc": CR * (1 + first)},
        "permeability": {"law": "power", "C": 10, "D": 0},
        "Cr": RR * (1 + first),
        "creep": {"ratio": Calpha / CR, "reference_time": 4},
    }
    steps = np.diff([0, 5, 0, 5, 10, 5, 10, 20, 40])
    loads = [{"pressure": float(step), "start": day} for day, step in enumerate(steps)]
    analysis = {"initial_load": 0.2, "duration": 8, "times": list(range(1, 9))}
    project = one_layer(soil, 0.02, 18, first, 10, history={"pop": 5}, loads=loads, analysis=analysis)
    return percent_of_final(
        project, np.array([0.5822, 0.0194, 0.5981, 1.7151, 1.5878, 1.7753, 3.0128, 4.3234]) / 1000
    )


def thick_layer(**works):
    first, Cc, cv = 3.0, 0.7 * 4, 2e-6 * 86400

    def permeability(e):
        """Keeps cv constant over the layer's first thickness, as a small-strain program does."""
        stress = 1050 * 10 ** ((first - e) / Cc)
        return cv * 10 * Cc / (math.log(10) * stress) * (1 + e) / (1 + first) ** 2

    compression = {"law": "log", "void_ratio": first, "stress": 1050, "Cc": Cc}
    soil = {"compression": compression, "permeability": permeability, "Cr": Cc, "anisotropy": 0.5}
    times = [0.93932, 2.8007, 7.4892, 19.299, 49.045, 78.006, 123.97, 196.92, 496.44, 1250.9, 10000]
    analysis = {"initial_load": 1000, "duration": 10000, "times": times}
    return one_layer(soil, 20, 15, first, 10, loads=[{"pressure": 200}], analysis=analysis, **works)


def dsettlement_c():
    darcy = [0.0478, 0.0818, 0.1332, 0.2133, 0.3392, 0.4270, 0.5350, 0.6614, 0.9141, 1.0424, 1.0608]
    return percent_of_final(thick_layer(), darcy)


def dsettlement_d():
    darcy = [0.0686, 0.1463, 0.2963, 0.5640, 0.9363, 1.1141, 1.2436, 1.3083, 1.3274, 1.3274, 1.3274]
    drains = {"spacing": 5 / 1.128, "diameter": 0.5, "water_level": -5}
    project = thick_layer(water={"level": 0}, drains=drains, vacuum=[{"suction": 35, "at": "drains"}])
    return percent_of_final(project, darcy)


@pytest.mark.parametrize("case", [dsettlement_a, dsettlement_b])
def test_dsettlement_creep_within_two_percent(case):
    assert case().max() <= 2


@pytest.mark.parametrize("case", [dsettlement_c, dsettlement_d])
def test_dsettlement_thick_layer_within_five_percent_and_one_at_the_end(case):
    differences = case()
    assert differences.max() <= 5
    assert differences[-1] <= 1
