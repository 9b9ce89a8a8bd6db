"""Soils as a ground report gives them, against hand sums and closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import mudline
from mudline import InputError, Project, Soil
from mudline.forecast.verification.closed_forms import hansbo, terzaghi

CLAY = {"unit_weight": 15.5, "void_ratio": 2, "Cc": 0.7, "Cr": 0.08, "C_alpha": 0, "cv": 0.004}
DRAINS = {"spacing": 1.2, "diameter": 0.066}
FACTORS = np.geomspace(0.003, 1.5, 12)


def ground(changes=None):
    return Project.parse(
        {
            "soils": {"clay": CLAY},
            "layers": [{"soil": "clay", "thickness": 10, "pop": 20}],
            "loads": [{"pressure": 80}],
            "water": {"level": 0},
            "analysis": {"duration": 10_000},
        }
    ).replace(changes or {})


def uniformly_stressed(ocr, load, days, changes=None):
    thin = {"layers.0": {"soil": "clay", "thickness": 1, "ocr": ocr}, "loads.0.pressure": load}
    return ground(
        thin | {"analysis": {"initial_load": 2000, "duration": days[-1], "times": days}} | (changes or {})
    )


def test_a_ground_report_gives_the_conventional_sum(cases):
    assert mudline.run(mudline.load(cases / "ground-report.toml")).settlement[-1] == approx(0.9331, rel=2e-3)


def test_a_seam_that_drains_halves_the_path(cases):
    result = mudline.run(mudline.load(cases / "sand-seam.toml"))
    assert result.settlement == approx([0.1845, 0.6045, 0.8268, 1.2789], abs=2e-3 * 1.2789)


@pytest.mark.parametrize(("ocr", "load", "index"), [(1, 1, 0.7), (2, 1, 0.08), (1, -1, 0.08)])
def test_cv_gives_terzaghis_curve_on_either_side_of_the_preconsolidation_stress(ocr, load, index):
    result = mudline.run(uniformly_stressed(ocr, load, FACTORS / 0.004))
    whole = index / 3 * math.log10(1 + load / 2002.8)
    assert result.settlement / whole == approx(terzaghi(FACTORS), abs=5e-3)
    assert result.degree_by_pore_pressure / 100 == approx(terzaghi(FACTORS), abs=5e-3)
    assert result.degree_under_load / 100 == approx(terzaghi(FACTORS), abs=5e-3)


@pytest.mark.parametrize("ocr", [1, 2])
def test_ch_gives_hansbos_curve(ocr):
    radial = {"soils.clay.ch": 0.01, "drains": DRAINS, "drainage.top": "sealed"}
    result = mudline.run(uniformly_stressed(ocr, 1, FACTORS * 1.3536**2 / 0.01, radial))
    exact = hansbo(FACTORS, np.array([math.log(1.3536 / 0.066) - 0.75]))
    assert result.settlement / result.ultimate.settlement == approx(exact, abs=5e-3)


def test_stress_rises_smoothly_through_the_preconsolidation_stress_under_radial_flow():
    """With kh = ch·mv·γw, the pore pressure decays as Hansbo's whatever mv does."""
    radial = {"soils.clay.ch": 0.01, "drains": DRAINS, "drainage.top": "sealed"}
    result = mudline.run(uniformly_stressed(1.005, 20, FACTORS * 1.3536**2 / 0.01, radial))
    stress = 2002.8 + 20 * hansbo(FACTORS, np.array([math.log(1.3536 / 0.066) - 0.75]))
    past = 2002.8 * 1.005
    exact = (
        0.08 * np.log10(np.minimum(stress, past) / 2002.8) + 0.7 * np.log10(np.maximum(stress / past, 1))
    ) / 3
    assert result.settlement == approx(exact, abs=5e-3 * exact.max())


def test_a_load_that_partly_comes_off_early_does_not_seal_the_layer():
    def settlement(off):
        loads = [{"pressure": 70}, {"pressure": -off, "start": 30}]
        return mudline.run(ground({"loads": loads, "analysis.duration": 400})).settlement[-1]

    # By superposition, it lies between the load that stays and the whole load, each acting from day 0.
    stays = mudline.run(ground({"loads": [{"pressure": 63}], "analysis.duration": 400})).settlement[-1]
    assert stays < settlement(7) < settlement(1e-6)


def test_recompression_is_faster_if_cv_is_the_virgin_one():
    days = FACTORS / 0.004 * 0.08 / 0.7
    result = mudline.run(uniformly_stressed(2, 1, days, {"soils.clay.cv_applies": "virgin"}))
    assert result.settlement / result.ultimate.settlement == approx(terzaghi(FACTORS), abs=5e-3)


@pytest.mark.parametrize("creep", [0, 0.025])
@pytest.mark.parametrize("drains", [None, DRAINS])
def test_a_staged_preload_meets_its_accuracy(creep, drains):
    loads = [
        {"pressure": 30, "duration": 30},
        {"pressure": 50, "start": 100, "duration": 30, "until": 340 if drains else None},
    ]
    project = ground({"soils.clay.C_alpha": creep, "drains": drains, "loads": loads})
    assert mudline.run(project, check=True).error_estimate < 0.1


@settings(max_examples=10)
@given(st.floats(1, 3.5), st.floats(0.1, 0.25), st.floats(5, 40), st.floats(10, 120))
def test_each_way_of_giving_a_soil_gives_the_hand_sum(void_ratio, ratio, pop, load):
    stress = (15.5 - 9.81) * 10 * (np.arange(20_000) + 0.5) / 20_000
    strain = ratio / 8 * np.log10(1 + min(pop, load) / stress) + ratio * np.log10(
        np.maximum((stress + load) / (stress + pop), 1)
    )
    by_index = {"void_ratio": void_ratio, "Cc": ratio * (1 + void_ratio), "Cr": ratio * (1 + void_ratio) / 8}
    for keys in by_index, {"CR": ratio, "RR": ratio / 8}:
        changes = {
            "soils.clay": {"unit_weight": 15.5, "cv": 0.004, **keys},
            "layers.0.pop": pop,
            "loads.0.pressure": load,
        }
        assert mudline.run(ground(changes)).ultimate.settlement == approx(10 * strain.mean(), rel=2e-3)


def test_mv_and_isotache_soils_give_their_own_sums():
    elastic = ground({"soils.clay": {"unit_weight": 17, "mv": "0.4 m2/MN", "cv": 0.01}})
    assert mudline.run(elastic).ultimate.settlement == approx(10 * 4e-4 * 80, rel=1e-3)
    abc = {"unit_weight": 12, "isotache": {"a": 0.02, "b": 0.2, "c": 0}, "cv": 0.01}
    result = mudline.run(uniformly_stressed(1.5, 4000, [1e4], {"soils.clay": abc}))
    assert result.settlement[0] == approx(1 - math.exp(-0.02 * math.log(1.5) - 0.2 * math.log(2)), rel=2e-3)


def test_strain_past_the_pores_is_refused_only_if_it_matters():
    assert mudline.run(ground({"layers.0.pop": 0})).ultimate.settlement > 1
    with pytest.raises(InputError, match="pores") as refusal:
        mudline.run(ground({"layers.0.pop": 0, "layers.0.thickness": 1, "soils.clay.Cc": 1.2}))
    assert refusal.value.code == "past-pores"


def test_a_layers_own_heads_set_its_first_stress():
    result = mudline.run(ground({"layers.0.head": [0, -2], "loads": None, "analysis.times": [1e4]}))
    profile = result.profiles[0]
    assert profile.effective_stress == approx((15.5 - 9.81 + 0.2 * 9.81) * profile.depth, rel=1e-3, abs=1e-3)
    assert abs(result.settlement[0]) < 1e-6


def test_a_point_reads_terzaghis_pore_pressure_and_the_total_stress():
    base = {"points": [{"name": "base", "depth": 1}, {"name": "middle", "level": -0.5}]}
    points = mudline.run(uniformly_stressed(1, 1, [50, 200], base)).points
    roots = (np.arange(50) + 0.5) * np.pi
    exact = [(2 / roots * np.sin(roots / 2) * np.exp(-(roots**2) * 0.004 * day)).sum() for day in (50, 200)]
    assert points["middle"].excess_pore_pressure == approx(exact, abs=5e-3)
    assert points["middle"].total_stress == approx(2001 + 15.5 / 2, abs=0.01)
    assert points["base"].settlement == approx(0, abs=1e-9)


def test_a_sound_job_has_no_warning():
    preload = {"thickness": 4, "unit_weight": 18, "duration": 30, "until": 400}
    changes = {
        "soils.clay.C_alpha": 0.02,
        "loads": [preload],
        "drains": DRAINS | {"tip_level": -9, "start": 30},
    }
    assert mudline.run(ground(changes)).warnings == ()


def test_a_curve_shows_the_cv_and_unit_weight_that_a_soil_implies():
    (found,) = mudline.curves(ground({"soils.clay.k": 1e-4}), stress=[28.45, 100])
    assert found.void_ratio == approx(
        [2, 2 - 0.08 * math.log10(48.45 / 28.45) - 0.7 * math.log10(100 / 48.45)]
    )
    assert found.cv[1] == approx(1e-4 * 3 * math.log(10) * 100 / (0.7 * 9.81))
    assert found.unit_weight[0] == approx(15.5)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"soils.clay.cv": 1.5}, "likely-slip"),
        ({"soils.clay.k": 1e-9}, "likely-slip"),
        ({"soils.clay.unit_weight": 19}, "inconsistent-soil"),
    ],
)
def test_a_likely_slip_is_questioned(changes, code):
    assert [warning.code for warning in ground(changes).warnings] == [code]


LAW = {"compression": {"law": "log", "void_ratio": 2, "stress": 20, "Cc": 0.7}}


@pytest.mark.parametrize(
    ("keys", "key", "advice"),
    [
        (CLAY | {"ocr": 2}, "ocr", r"\[\[layers\]\]"),
        (LAW | {"OCR": 2}, "OCR", r"\[\[layers\]\]"),
        (LAW | {"CR": 0.2}, "CR", "both say how the soil compresses"),
        (LAW | {"cv": 0.1}, "cv", "permeability law"),
        (CLAY | {"RR": 0.02, "Cr": None}, "RR", r"Give Cr, which is RR times \(1 \+ e0\)"),
        ({"unit_weight": 15, "CR": 0.2, "Cr": 0.05, "cv": 1}, "Cr", "Give RR"),
        (CLAY | {"Ca": 0.02}, "Ca", "C_alpha"),
        (CLAY | {"cr": 0.02}, "cr", '"Cr" for the swelling index, or "CR"'),
        (CLAY | {"cv": None}, "cv", "is missing"),
    ],
)
def test_a_key_in_the_wrong_place_or_family_gets_the_right_advice(keys, key, advice):
    with pytest.raises(InputError, match=advice) as refusal:
        Soil(**keys)
    assert refusal.value.key == key
    assert "Did you mean" not in refusal.value.problem


@pytest.mark.parametrize(
    ("table", "key", "home"),
    [("layers", "Cc", "[soils.NAME]"), ("loads", "suction", "[[vacuum]]"), ("layers", "cv", "[soils.NAME]")],
)
def test_a_key_under_the_wrong_heading_is_sent_to_its_own(table, key, home):
    data = ground().to_dict()
    data[table][0][key] = 1
    with pytest.raises(InputError) as refusal:
        Project.parse(data)
    assert f"It belongs under {home}" in refusal.value.problem
