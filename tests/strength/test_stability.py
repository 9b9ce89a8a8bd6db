"""`mudline.stability`, from a project to its factors."""

import csv
import json

import numpy as np
import pytest

import mudline
from mudline import InputError
from mudline.forecast import slopes
from mudline.strength.search import worst_slip
from tests.strength.slopes import Stratum, slope

SPENCER = {
    "acads-1a": [0.984],
    "uniform-clay": [0.756],
    "stronger-with-depth": [1.032],
    "low-bank": [1.276, 1.285],
}


@pytest.fixture
def bank(cases):
    return lambda **changes: mudline.load(
        cases / "slopes" / "low-bank.toml",
        {path.replace("__", "."): value for path, value in changes.items()},
    )


@pytest.fixture(scope="module")
def dike():
    return mudline.loads(mudline.example_text("staged-dike"))


def safety(project, at=0, method=None):
    return mudline.stability(project, at, method).safety[0]


def codes(found):
    return {warning.code for warning in found.warnings}


@pytest.mark.parametrize("name", SPENCER)
def test_published_slopes(name, cases, cli):
    file, bishop = (
        cases / "slopes" / f"{name}.toml",
        json.loads((cases / "slopes" / "reference.json").read_text())[name],
    )
    found = cli("stability", file, "--at", 0, "--json").json
    assert (found["time"], found["safety"]) == ([0], [pytest.approx(bishop, rel=0.002)])
    (spencer,) = cli("stability", file, "--at", 0, "--method", "spencer", "--json").json["safety"]
    assert SPENCER[name] == pytest.approx([spencer] * len(SPENCER[name]), rel=0.01)


def test_a_mirrored_section_is_the_same_at_every_time(bank):
    left, right = (
        mudline.stability(bank(loads__0__section=[[0, 0], [side * 9, 3.5]]), [0, 200]) for side in (1, -1)
    )
    assert right.safety == pytest.approx(left.safety, rel=1e-3)
    assert (left.worst.slip.side, right.worst.slip.side) == ("left", "right")


def test_the_steeper_side_governs(bank):
    found = mudline.stability(bank(loads__0__section=[[-60, 0], [-30, 3.048], [-6.096, 3.048], [0, 0]]), 0)
    assert (found.safety[0], found.worst.slip.side) == (pytest.approx(1.305, rel=0.002), "right")


@pytest.mark.parametrize("water", [{"level": 20}, None])
@pytest.mark.parametrize("method", ["bishop", "spencer"])
def test_a_submerged_slope_is_the_dry_one_at_buoyant_weight(cases, water, method):
    dry = mudline.load(cases / "slopes" / "acads-1a.toml")
    submerged = dry.replace({"water": water, "soils.ground.unit_weight": 29.81, "loads.0.unit_weight": 29.81})
    assert safety(submerged, method=method) == pytest.approx(safety(dry, method=method), rel=1e-4)


def test_water_part_way_up_a_face_with_lighter_fill_above_it(cases):
    changes = {"water.level": 4, "loads.0.unit_weight_above_water": 17}
    by_hand = slope([(0, 0), (20, 10)], -10, [Stratum(4, 20, 3, 19.6), Stratum(10, 17, 3, 19.6)], 4)
    assert safety(mudline.load(cases / "slopes" / "acads-1a.toml", changes)) == pytest.approx(
        worst_slip(by_hand).safety, rel=0.01
    )


def test_a_strip_on_clay_fails_on_fellenius_s_circle(bank):
    strip = bank(loads=[{"pressure": 50, "strip": [0, 4]}], soils__ground__undrained_strength=10)
    assert safety(strip) == pytest.approx(5.52 * 10 / 50, rel=0.003)
    factors = {"stability.partial_factors": {"undrained_strength": 1.4, "pressure": 1.3}}
    assert safety(strip.replace(factors)) == pytest.approx(5.52 * 10 / 50 / 1.4 / 1.3, rel=0.003)


def test_ground_that_slopes_needs_no_load(cases):
    along = {"analysis.ground_level": [[0, 0], [20, 10]], "layers.0.thickness": [[0, 10], [20, 20]]}
    hill = mudline.load(cases / "slopes" / "acads-1a.toml", {"loads": None, "section.along": along})
    assert safety(hill) == pytest.approx(0.985, rel=0.002)


def test_soil_under_the_bank_gains_and_soil_beside_the_toe_barely_does(bank):
    project = bank(
        layers__0__pop=None,
        soils__ground__undrained_strength=None,
        soils__ground__strength_ratio=0.3,
        water__level=0,
    )
    project = project.replace(
        {"water.submerging": False, "loads.0.unit_weight": 15, "analysis.duration": "300 years"}
    )
    before, after = (
        one.slope.at(np.array([-4.0, 50.0])) for one in mudline.stability(project, [0, "300 years"]).moments
    )
    near_top = np.flatnonzero(before.levels[0, 1:] <= -0.5)[-1]
    beside = after.cohesion[0, near_top].mean() - before.cohesion[0, near_top].mean()
    under = after.cohesion[1, 0, 0] - before.cohesion[1, 0, 0]  # at the base, which is the same soil in both
    assert under == pytest.approx(0.3 * 15 * 3.048, rel=0.01)
    assert 0 <= beside < 0.01 * under


def test_the_geometry_is_the_settled_one(dike):
    (moment,) = mudline.stability(dike, 900).moments
    settlement = mudline.run(dike.replace({"analysis.times": [900]})).settlement[0]
    height = sum(load.section[1][1] for load in dike.loads)
    assert np.interp(0, moment.slope.x, moment.slope.levels[:, -1]) == pytest.approx(
        height - settlement, abs=0.005
    )


@pytest.mark.parametrize("edge", [10, 14.4])
def test_the_end_of_the_drains_is_no_cliff(dike, edge):
    """The columns on its two sides settle 0.3 m apart. Drains can only help, and more drains more."""
    first = dike.replace({"loads": dike.given()["loads"][:1], "machines": None})
    none, some, whole = (
        safety(first.replace(change), 200)
        for change in ({"drains": None}, {"drains.strip": [-edge, edge]}, {})
    )
    assert 0.99 * none < some < whole


@pytest.fixture
def pond(dike):
    """The first stage, and then mud against its right face."""
    mud = {"soil": "mud", "thickness": 2, "void_ratio": 5, "start": 100, "duration": 50}
    changes = {"loads": dike.given()["loads"][:1], "machines": None, "drains": None, "fills": [mud]}
    along = {"fills.0.thickness": [[15, 0], [21, 2]]}
    return dike.replace(changes | {"soils.mud": {"preset": "busan-high"}, "section.along": along})


def test_mud_behind_a_dike_is_a_liquid_on_its_face(pond):
    found = mudline.stability(pond, [120, 150])
    empty = mudline.stability(pond.replace({"fills": None, "section": None}), [120, 150])
    assert found.safety == pytest.approx(empty.safety, rel=0.01)
    assert {moment.slip.side for moment in found.moments} == {"left"}
    assert any("liquid" in warning for warning in found.warnings)


def test_a_later_fill_lies_over_a_dike_and_not_under_it(pond):
    firm = pond.replace({"soils.mud.undrained_strength": 3})
    face = mudline.stability(firm, 150).worst.slope.at(np.array([18.0]))
    is_there = np.diff(face.levels[0]) > 1e-6
    assert not face.mud.any()
    assert face.friction[0, is_there][-1] == 0
    assert face.cohesion[0, is_there][-1].mean() == pytest.approx(3, rel=0.2)
    on_face = {"analysis.x": 18, "analysis.times": [150], "machines": [{"pressure": 20, "width": 0.5}]}
    assert mudline.run(firm.replace(on_face)).machines[0].safety[0] == pytest.approx(5.14 * 3 / 20, rel=0.1)


def test_more_columns_and_bands_change_little(dike, monkeypatch):
    times = [load.start + load.duration for load in dike.loads]
    usual = mudline.stability(dike, times).safety
    monkeypatch.setattr(slopes, "_COLUMNS", 130)
    monkeypatch.setattr("mudline.strength.sections._BANDS", 80)
    assert mudline.stability(dike.replace({"analysis.accuracy": 0.02}), times).safety == pytest.approx(
        usual, rel=0.01
    )


def test_a_machine_stands_near_the_crest_s_edge_unless_told(bank):
    machine = {"pressure": 30, "width": 2}
    strip = bank(loads=[*bank().given()["loads"], {"pressure": 30, "strip": [7.096, 9.096]}])
    found = mudline.stability(bank(machines=[machine]), 0)
    assert found.safety[0] == pytest.approx(safety(strip), rel=0.003)
    assert found.worst.machines[0].x == pytest.approx(8.096)
    assert safety(strip) < 0.95 * safety(bank())
    for away in {"x": 40}, {"on_crest": False}:
        assert safety(bank(machines=[machine | away])) == pytest.approx(safety(bank()), rel=0.002)


def test_a_slip_under_one_track_is_found_beside_far_larger_ones(dike):
    """Within the sand, it is the same slip whatever the bank's height."""
    low, higher = mudline.stability(dike, [12, 16]).moments
    assert np.ptp(low.slip.x) < 4
    assert low.safety == pytest.approx(higher.safety, rel=0.03)


def test_a_surcharge_that_is_taken_off_leaves_the_bank_as_it_was(bank):
    extra = bank().given()["loads"][0] | {"section": [[6.096, 0], [9, 1]], "start": 0}
    negative = extra | {
        "section": [[6.096, 0], [9, -1]],
        "start": 1e-3,
        "friction_angle": None,
        "cohesion": None,
    }
    for loads in [extra | {"until": 1e-3}], [extra, negative]:
        on, off = mudline.stability(bank(loads=[*bank().given()["loads"], *loads]), [0, 1e-3]).safety
        assert on < 0.9 * off
        assert off == pytest.approx(1.305, rel=0.004)


def test_a_top_up_has_no_upright_toe(dike):
    top_up = {"top_up": True, "unit_weight": 20, "friction_angle": 34, "start": 700, "duration": 10}
    before, after = mudline.stability(dike.replace({"loads.3": top_up}), [700, 710]).safety
    assert 0.7 * before < after < before


def test_a_thin_weak_layer_is_warned_of_and_can_be_searched(bank):
    soils = {
        name: bank().given()["soils"]["ground"] | {"undrained_strength": su}
        for name, su in (("firm", 40), ("seam", 3))
    }
    layers = [
        {"soil": soil, "thickness": thickness}
        for soil, thickness in (("firm", 1), ("seam", 0.2), ("firm", 5))
    ]
    project = bank(soils=soils, layers=layers, loads__0__section=[[0, 0], [24, 8]], stability__least_depth=1)
    circles, wedges = (mudline.stability(project, 0, method) for method in ("bishop", "noncircular"))
    assert "weak-layer" in codes(circles) - codes(wedges)
    assert wedges.worst.slip.z.min() == pytest.approx(-1.2, abs=0.1)
    assert wedges.safety[0] < 0.9 * circles.safety[0]


def test_the_example_s_stages_each_just_have_their_factor(dike):
    ends = [load.start + load.duration for load in dike.loads]
    found = mudline.stability(dike)
    assert set(ends) <= set(found.time)
    assert np.isinf(found.safety[0])
    assert 1.3 <= found.safety.min() <= found.safety[np.isin(found.time, ends)].max() < 1.36
    assert safety(dike.replace({"loads.1.start": 0, "loads.2.start": 0}), 30) < 1


def test_design_times_a_stage(dike):
    found = mudline.design(dike.replace({"loads.2": None}), "loads.1.start", (30, 320), "stage_safety.1", 1.3)
    assert safety(found.project, found.value + 30) == pytest.approx(1.3, abs=0.003)
    assert found.value == pytest.approx(dike.loads[1].start, abs=15)


def test_a_batch_takes_the_factor_like_any_result(bank):
    path, names = (
        "soils.ground.undrained_strength.top",
        ["safety", "least_safety", "stage_safety", "settlement"],
    )
    batch = mudline.run_batch(bank(), {path: [6, 9.5761]}, names, [0, 100])
    assert batch.results["safety"][1] == pytest.approx(mudline.stability(bank(), [0, 100]).safety, rel=1e-3)
    assert batch.results["least_safety"] == pytest.approx(batch.results["safety"][:, 0])
    assert batch.results["stage_safety"] == pytest.approx(batch.results["safety"][:, 0])


def test_bands_give_the_chance_of_a_factor(bank):
    """On day 0 the factor of a strip is 5.52·su/q, so it is as lognormal as su."""
    scatter = {"path": "soils.ground.undrained_strength.top", "distribution": "lognormal", "cv": 20}
    target = {"result": "safety", "at": 0, "at_least": 5.52 * 10 / 50 / 1.04**0.5}
    strip = bank(loads=[{"pressure": 50, "strip": [0, 4]}], soils__ground__undrained_strength=10)
    bands = mudline.bands(
        strip.replace({"uncertainty": {"inputs": [scatter], "targets": [target], "samples": 16}})
    )
    assert bands.chances[0].percent == pytest.approx(50, abs=7)
    assert len(bands.time) < 30


def test_one_number_never_hides_a_gradient(bank):
    path = "soils.ground.undrained_strength"
    batch = mudline.run_batch(bank().replace({path: 5}), {path: [10, 12]}, ["undisturbed_strength"], 0)
    assert batch.results["undisturbed_strength"].ravel() == pytest.approx([10, 12])
    with pytest.raises(InputError, match="changes with depth"):
        mudline.run_batch(bank(), {path: [10, 12]}, ["safety"], 0)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"loads__0__friction_angle": None, "loads__0__cohesion": None}, "loads.0.friction_angle"),
        (
            {"soils__ground": {"unit_weight": 19, "free_draining": True}, "layers__0__pop": None},
            "soils.ground.friction_angle",
        ),
        ({"loads": [{"pressure": 50}]}, "loads"),
        ({"loads": [{"pressure": 50, "circle": [0, 30, 5]}]}, "analysis.y"),
    ],
)
def test_what_cannot_be_judged_is_refused_by_name(bank, changes, key):
    with pytest.raises(InputError) as refusal:
        mudline.stability(bank(**changes))
    assert refusal.value.key == key


def test_the_command_refuses_a_method_or_a_time_that_it_does_not_know(cli, cases):
    for options in ["--method", "janbu"], ["--at", "-5"], ["--at", "soon"]:
        outcome = cli("stability", cases / "slopes" / "low-bank.toml", *options)
        assert (outcome.status, outcome.stdout) == (2, "")


def test_the_command_prints_and_writes_the_factors(cli, cases, tmp_path):
    outcome = cli(
        "stability",
        cases / "slopes" / "uniform-clay.toml",
        "--at",
        "0,1 year",
        "--out",
        tmp_path,
        "--units",
        "us",
    )
    assert "0.76" in outcome.stdout
    assert "Radius (ft)" in outcome.stdout
    assert "would fail" in outcome.stderr
    with open(tmp_path / "safety.csv", encoding="utf-8-sig") as file:
        first, _ = csv.DictReader(file)
    assert float(first["centre level (m)"]) - float(first["radius (m)"]) == pytest.approx(-6.096, abs=0.02)
    assert "heatmap" in (tmp_path / "report.html").read_text(encoding="utf-8")
