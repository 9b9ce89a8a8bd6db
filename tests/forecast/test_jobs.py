"""Ordinary jobs, written as an engineer would, against a separate solver or a hand calculation."""

import numpy as np
import pytest
from pytest import approx

import mudline
from mudline.common.messages import Level
from mudline.report.forecast import summary


@pytest.fixture
def job(cases):
    return lambda name, changes=None: mudline.load(cases / "jobs" / f"{name}.toml", changes)


def codes(result):
    return [warning.code for warning in result.warnings]


def at(project, day):
    return mudline.run(project.replace({"analysis.times": [day]}))


def test_the_sea_has_no_way_into_mud_above_it(job):
    assert at(job("slurry-above-water"), 180).settlement[0] == approx(1.350, abs=0.003)
    assert mudline.run(job("slurry-above-water")).ultimate.settlement == approx(3.954, abs=0.004)
    assert at(job("slurry-above-water", {"water.perched": False}), 180).settlement[0] == approx(
        3.25, abs=0.01
    )


def test_a_sites_capacity_holds_the_muds_own_water(job):
    assert mudline.map_site(job("site-capacity-water")).to_dict()["placed"]["dry_mass"] == approx(
        284_460, rel=2e-3
    )


@pytest.mark.parametrize(
    ("name", "settlement", "within"),
    [
        ("perched-base-head", 4.68, 0.01),
        ("perched-sand-fill", 3.5, 0.05),
        ("vacuum-water-table", 0.815, 0.003),
    ],
)
def test_water_stands_as_it_really_does(job, name, settlement, within):
    assert mudline.run(job(name)).settlement[-1] == approx(settlement, abs=within)


def test_drains_are_designed_on_the_load_then_acting(job):
    project = job("degree-with-surcharge")
    right = mudline.design(project, "drains.spacing", None, "degree_under_load", 90, "1 year")
    old = mudline.design(project, "drains.spacing", (1, 4), "degree_of_consolidation", 90, "1 year")
    assert (right.value, old.value) == approx((1.72, 3.01), abs=0.01)
    assert old.warnings[0].code == "degree-of-last-load"
    assert not any("last load" in warning for warning in right.warnings)


def test_a_slurry_under_vacuum_settles_long_before_it_gains_stress(job):
    result = mudline.run(job("degree-slurry-vacuum"))
    day = result.time_to_degree[90]
    assert day == approx(388, abs=1)
    assert np.interp(day, result.time, result.degree_by_pore_pressure) == approx(100 * 15 / 93, abs=1.5)
    assert "kPa" in " ".join(summary.notes(result))


def test_tailings_are_a_third_consolidated_when_filling_ends(job):
    result = at(job("tailings"), "20 years")
    assert result.degree_by_pore_pressure[0] == approx(35, abs=2)
    assert result.ultimate.settlement - result.settlement[0] == approx(5.3, abs=0.1)


@pytest.mark.parametrize("solids", [10, 15, 40])
def test_the_same_solids_end_as_thick_however_wet_they_were(job, solids):
    assert mudline.run(job("index-wet-slurry", {"fills.0.solids_content": solids})).thickness[-1] == approx(
        3, abs=0.1
    )


def test_a_slurrys_density_counts_the_sea_water(job):
    result = mudline.run(job("seawater-density"))
    assert result.profiles[0].void_ratio[0] == approx((2.7 - 1.2) / (1.2 - 1.025), abs=0.005)
    assert result.thickness[-1] == approx(3.49, abs=0.01)


def test_a_beach_dries_while_it_is_pumped(job):
    assert mudline.run(job("drying-while-pumping")).thickness[-1] == approx(11.9, abs=0.1)


def test_a_later_fill_buries_a_blanket(job):
    buried = mudline.run(job("blanket-under-fill"))
    sand = {"soils.sand": {"unit_weight": 19, "free_draining": True}, "loads": None}
    project = job("blanket-under-fill", sand)
    as_fill = mudline.run(project.replace({"fills": [{"soil": "sand", "thickness": 1}, *project.fills]}))
    assert buried.settlement[-1] == approx(as_fill.settlement[-1], rel=1e-3)
    assert (buried.blanket[-1], buried.load[-1], buried.warnings) == (0, approx(0, abs=1e-9), ())


def test_drying_ignores_a_load_of_nothing_and_the_ultimate_ignores_the_duration(job):
    result = mudline.run(job("drying-crust"))
    idle = mudline.run(job("drying-crust", {"loads": [{"pressure": 0, "start": 400}]}))
    assert idle.evaporation[-1] == approx(result.evaporation[-1], rel=5e-3)
    short = mudline.run(job("drying-crust", {"analysis.duration": 300}))
    assert short.ultimate.settlement == approx(result.ultimate.settlement, rel=2e-3)


def final(result):
    return result.settlement[-1]


def residual(result):
    return result.residual_settlement


SEAM = {"soils.sand.free_draining": True, "analysis.times": [730]}
RAISED = {"water": {"level": 0, "changes": [{"level": 6}]}}
MEANT = [
    ("sand-seam", "closed-seam", SEAM, final, approx(0.83, abs=0.005)),
    ("drain-depth-blanket", "drain-depth", {"drains.tip_level": -11.1}, residual, approx(0.161, abs=0.015)),
    ("creep-no-load", "creep-without-load", {"layers.0.age": "5000 years"}, final, approx(0, abs=0.002)),
    ("ocr-without-cr", "no-swelling-index", {"soils.clay.Cr": 0.08}, final, approx(0.175, abs=0.002)),
    ("no-cr-reload", "no-swelling-index", {"soils.clay.Cr": 0.08}, residual, approx(0.130, abs=0.003)),
    ("vacuum-drained-base", "vacuum-leaks", {"drains.vacuum_loss": 100}, final, approx(0.81, abs=0.02)),
    (
        "pond-level-day0",
        "standing-pond",
        RAISED,
        lambda result: result.ground_settlement[-1],
        approx(0.53, abs=0.01),
    ),
    (
        "lab-liquid-limit-with-sand",
        "liquid-limit-with-sand",
        {"soils.mud.liquid_limit_of": "mixture"},
        final,
        approx(1.11, abs=0.02),
    ),
]


@pytest.mark.parametrize(("name", "code", "meant", "read", "right"), MEANT, ids=[row[0] for row in MEANT])
def test_a_missing_input_warns_first_and_can_be_given(job, name, code, meant, read, right):
    assert codes(mudline.run(job(name)))[0] == code
    result = mudline.run(job(name, meant))
    assert read(result) == right
    assert code not in codes(result)


def test_creep_is_not_asked_for_until_something_loads_the_ground():
    clay = {"void_ratio": 2, "Cc": 0.8, "Cr": 0.1, "cv": "2 m2/year"}
    ground = {"soils": {"clay": clay}, "layers": [{"soil": "clay", "thickness": 10, "pop": 10}]}
    bare = mudline.Project.parse(ground | {"water": {"level": 0}, "analysis": {"duration": 3650}})
    assert "no-creep" not in codes(mudline.run(bare))
    assert "no-creep" in codes(mudline.run(bare.replace({"loads": [{"pressure": 50}]})))


def test_drains_end_where_they_were_cut_off(job):
    grown = at(job("drains-grow-through-fill"), 400)
    cut = at(job("drains-grow-through-fill", {"drains.top_level": 0}), 400)
    none = at(job("drains-grow-through-fill", {"drains": None}), 400)
    assert (codes(grown), codes(cut)) == (["drains-through-fill"], [])
    assert none.shares["fills.0"][0] < cut.shares["fills.0"][0] < 0.9 * grown.shares["fills.0"][0]
    flagged = at(job("drains-grow-through-fill", {"drains.through_later_fill": False}), 400)
    assert flagged.settlement == approx(cut.settlement, rel=1e-3)


def test_ground_that_is_still_consolidating_settles_by_hand(job):
    assert codes(mudline.run(job("underconsolidated"))) == ["under-consolidated"]
    result = mudline.run(job("underconsolidated", {"layers.0.still_consolidating": True}))
    first = 1.9 - 0.7 * np.log10(30 / 20)
    stress = 40 + 1.7 * 9.81 * 15 / (1 + first) * (np.arange(1000) + 0.5) / 1000
    assert result.ultimate.settlement == approx(
        15 / (1 + first) * 0.7 * np.log10(stress / 30).mean(), rel=1e-3
    )
    assert result.warnings == ()


def test_a_measured_void_ratio_is_kept_by_a_soil_from_a_report(job):
    assert codes(mudline.run(job("e0-on-virgin-line"))) == ["void-ratio-in-place"]
    clay = {"void_ratio": 2, "Cc": 0.8, "Cr": 0.1, "C_alpha": 0, "k": 1e-4}
    result = mudline.run(job("e0-on-virgin-line", {"soils.clay": clay, "water.level": 0}))
    assert result.profiles[0].void_ratio == approx(2)
    assert result.warnings == ()


def test_rain_counts_once_its_run_off_is_given(job):
    ignored = mudline.run(job("drying-rain-ignored"))
    assert codes(ignored)[0] == "rain-ignored"
    counted = mudline.run(job("drying-rain-ignored", {"drying.drainage_efficiency": 0.4}))
    assert counted.evaporation[-1] == 0 < ignored.evaporation[-1]


def test_every_warning_has_a_code_and_the_most_serious_come_first(cases):
    for path in sorted((cases / "jobs").glob("[d-l]*.toml")):
        warnings = mudline.run(mudline.load(path, {"analysis.accuracy": 2})).warnings
        levels = [Level(warning.level) for warning in warnings if warning.code]
        assert levels == sorted(levels, reverse=True)
        assert len(levels) == len(warnings)
