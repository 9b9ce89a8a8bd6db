import numpy as np
import pytest

import mudline
from mudline import InputError

BANK = [[-20, 0], [-8, 4], [8, 4], [20, 0]]
CLAY = {
    "unit_weight": 15,
    "CR": 0.25,
    "RR": 0.03,
    "C_alpha_strain": 0,
    "cv": "3 m2/year",
    "cv_applies": "virgin",
}
DRAINS = {"spacing": 1.5, "diameter": 0.06}
TIMES = [0, 30, 100, 400, 2000, 100_000]


def ground(*loads, analysis=None, **tables):
    usual = {
        "soils": {"clay": CLAY},
        "layers": [{"soil": "clay", "thickness": 8, "pop": 10}],
        "water": {"level": -0.3},
        "drainage": {"bottom": "drained"},
    }
    return mudline.Project(
        loads=list(loads),
        analysis={"duration": TIMES[-1], "times": TIMES} | (analysis or {}),
        **usual | tables,
    )


def springy(*loads, **tables):
    """Drained and elastic, with the water at the ground: it settles mv times the area under the stress."""
    soils = {"clay": {"unit_weight": 12, "mv": 2e-3, "free_draining": True}}
    return ground(*loads, **{"soils": soils, "water": {"level": 0}} | tables)


def settlement(project):
    return mudline.run(project).settlement


def assert_alike(found, expected, share=1e-3):
    np.testing.assert_allclose(found, expected, atol=share * np.abs(expected).max())


def test_the_bund(cases):
    section = mudline.section(mudline.load(cases / "bund.toml"), [0, 10, 20, 30])
    # The last figure is given only to a tenth of a millimetre.
    assert section.settlement[:, -1] == pytest.approx([0.6520, 0.5294, 0.0581, 0.0032], rel=3e-3, abs=5e-5)


FILL = {"unit_weight": 20, "unit_weight_above_water": 17, "start": 10, "duration": 50, "until": 5000}


@pytest.mark.parametrize(
    "shape",
    [
        {"thickness": 3, "strip": [-1e6, 1e6]},
        {"thickness": 3, "rectangle": [-1e6, -1e6, 1e6, 1e6]},
        {"thickness": 3, "circle": [5, 5, 1e6]},
        {"thickness": 3, "polygon": [[-1e6, -1e6], [1e6, -1e6], [0, 1e6]]},
        {"section": [[0, 3], [1, 3]]},
        {"section": [[-1e6 - 9, 0], [-1e6, 3], [1e6, 3], [1e6 + 9, 0]]},
    ],
)
@pytest.mark.parametrize("method", ["boussinesq", "buisman", "westergaard", "2:1"])
def test_a_very_wide_shape_is_a_wide_load(shape, method):
    wide = mudline.run(ground(FILL | {"thickness": 3}))
    shaped = mudline.run(ground(FILL | shape, analysis={"stress_spread": method}))
    assert wide.elevation.min() < -0.45  # so it has sunk below the water
    for name in "settlement", "load", "surface":
        assert_alike(getattr(shaped, name), getattr(wide, name))


def test_stages_stand_on_each_other_and_a_trim_takes_the_top():
    sizes = [(0.5, 0), (2, 50), (-1, 300)]
    wide = [{"unit_weight": 19, "thickness": size, "start": start, "duration": 20} for size, start in sizes]
    for shape in {"strip": [-1e6, 1e6]}, {"circle": [0, 0, 1e6]}:
        assert_alike(settlement(ground(*(load | shape for load in wide))), settlement(ground(*wide)))


def strip_stress(left, right, x, z):
    near, far = np.arctan((x - right) / z), np.arctan((x - left) / z)
    return (far - near + np.sin(far - near) * np.cos(far + near)) / np.pi


def by_hand(x, sunk):
    """On `springy` ground, under BANK at 18 kN/m³, where each of its narrow strips has sunk by `sunk`."""
    edges, z = np.linspace(-20, 20, 401), (np.arange(200) + 0.5) * 8 / 200
    middles = (edges[:-1] + edges[1:]) / 2
    thickness = np.interp(middles, *np.transpose(BANK))
    pressures = 18 * thickness - 9.81 * np.minimum(sunk(middles), thickness)
    return 2e-3 * 8 * strip_stress(edges[:-1], edges[1:], x, z[:, None]).mean(axis=0) @ pressures


def test_an_embankment_loses_weight_as_it_sinks():
    x = np.linspace(-24, 24, 25)
    found = mudline.section(springy({"unit_weight": 18, "section": BANK}), x).settlement[:, -1]
    own, neighbours = np.zeros((2, len(x)))
    for _ in range(7):
        own = np.array([by_hand(one, lambda _, sunk=sunk: sunk) for one, sunk in zip(x, own, strict=True)])
        neighbours = np.array([by_hand(one, lambda at, all=neighbours: np.interp(at, x, all)) for one in x])
    assert found.max() < 0.9 * by_hand(0, lambda _: 0)
    assert_alike(found, own)
    # The manual's figure for what is lost by taking the whole embankment to sink as the column does.
    assert_alike(found, neighbours, 0.012)


def test_an_embankment_in_a_ditch_is_submerged_there():
    """The column stands on the bank beside the ditch, where the ground is dry."""
    along = {"analysis.ground_level": [[-6, 0], [-6, -3], [-1, -3], [-1, 0]]}
    tables = {"section": {"along": along}, "water": {"level": -1, "submerging": False}}
    fill = springy({"unit_weight": 20, "thickness": 3, "strip": [-6, -1]}, **tables)
    assert_alike(
        settlement(fill), settlement(springy({"pressure": 60 - 2 * 9.81, "strip": [-6, -1]}, **tables))
    )


def test_a_later_fill_does_not_lift_an_embankment_out_of_the_water():
    soils = {
        "clay": {"unit_weight": 12, "mv": 1e-4, "free_draining": True},
        "sand": {"unit_weight": 20, "free_draining": True},
    }
    tables = {"soils": soils, "fills": [{"soil": "sand", "thickness": 5, "start": 50}], "water": {"level": 4}}
    bund = ground({"unit_weight": 19.81, "thickness": 3, "strip": [2, 9]}, **tables)
    assert_alike(settlement(bund), settlement(ground({"pressure": 30, "strip": [2, 9]}, **tables)), 1e-5)


def test_an_initial_load_has_done_its_settling():
    later = {"pressure": 30, "start": 10}
    initial = ground({"pressure": 25, "initial": True}, later)
    assert_alike(settlement(initial), settlement(ground(later, analysis={"initial_load": 25})))
    assert np.abs(settlement(ground({"unit_weight": 18, "section": BANK, "initial": True}))).max() < 1e-6


def test_drains_and_vacuum_act_only_where_they_lie():
    load, area = {"pressure": 20}, {"rectangle": [-10, -5, 10, 5]}
    zones = [{"suction": 70} | area, {"suction": 60, "circle": [100, 0, 5]}]
    found = mudline.section(ground(load, drains=DRAINS | area, vacuum=zones), [0, 10, 11]).settlement
    assert_alike(found[:2], [settlement(ground(load, drains=DRAINS, vacuum=[{"suction": 70}]))] * 2, 1e-9)
    assert_alike(found[2], settlement(ground(load)), 1e-9)


def test_layers_and_levels_vary_along_the_line():
    soils = {"clay": CLAY, "sand": {"unit_weight": 20, "free_draining": True}}
    along = {
        "layers.1.thickness": [[0, 0], [10, "200 cm"]],
        "water.level": [[0, 0], [10, -2]],
        "soils.clay.CR": [[10, 0.3], [0, 0.2]],
    }
    clay, load = {"soil": "clay", "thickness": 4, "pop": 10}, {"pressure": 50}
    project = ground(load, soils=soils, layers=[clay, {"soil": "sand"}, clay], section={"along": along})
    found = mudline.section(project, [-5, 2.5]).settlement

    def column(sand, level, CR):
        layers = [clay, *[{"soil": "sand", "thickness": sand}] * bool(sand), clay]
        return settlement(
            ground(load, soils=soils | {"clay": CLAY | {"CR": CR}}, layers=layers, water={"level": level})
        )

    assert_alike(found, [column(0, 0, 0.2), column(0.5, -0.5, 0.225)])
    for moved in (
        project.at(2.5),
        project.replace({"analysis.x": 2.5}),
        mudline.loads(project.at(2.5).to_toml()),
    ):
        assert_alike(settlement(moved), found[1], 1e-6)


def test_the_ground_may_thin_to_nothing():
    project = ground({"pressure": 50}, section={"along": {"layers.0.thickness": [[0, 0], [10, 8]]}})
    found = mudline.section(project, [-1, 1e-9, 10]).settlement
    assert_alike(found, [np.zeros(len(TIMES)), np.zeros(len(TIMES)), settlement(ground({"pressure": 50}))])
    with pytest.raises(InputError, match="thinned to nothing"):
        mudline.run(project)


def test_heads_change():
    """Lowering the head at the base by 2 m adds a triangle of effective stress."""
    layer = {"soil": "clay", "thickness": 8, "head": 0, "head_changes": [{"start": 30, "head": [0, -2]}]}
    soils = {"clay": {"unit_weight": 16, "mv": 1e-4, "cv": 0.05}}
    found = settlement(ground(soils=soils, layers=[layer], water={"level": 0, "submerging": False}))
    assert found[1] == pytest.approx(0, abs=1e-9)
    assert 0 < found[2] < 0.7 * found[-1]
    assert found[-1] == pytest.approx(1e-4 * 8 * 9.81, rel=1e-3)


@pytest.mark.parametrize("timing", [{"start": 370, "duration": 30}, {"start": 30, "design_time": 2000}])
def test_a_top_up_brings_the_embankment_to_its_drawn_levels(timing):
    project = ground(
        {"unit_weight": 18, "section": BANK}, {"top_up": True, "unit_weight": 18} | timing, drains=DRAINS
    )
    x, index = np.array([-18, -8, 0, 12]), TIMES.index(timing.get("design_time", 400))
    section = mudline.section(project, x)
    assert section.surface[:, index] == pytest.approx(np.interp(x, *np.transpose(BANK)), abs=0.003)
    assert section.top_ups["loads.1"] == pytest.approx(section.extra_fill[index], rel=0.01)
    assert_alike(settlement(project), section.settlement[2], 1e-6)


def test_each_variant_of_a_batch_has_its_own_shape_and_top_up():
    project = ground({"unit_weight": 18, "section": BANK}, {"top_up": True, "unit_weight": 18, "start": 400})
    inputs = {"loads.0.section.1.1": [1.0, 6.0], "water.level": [1.0, -2.0], "analysis.x": [-8.0, 3.0]}
    batch = mudline.run_batch(project, inputs, at=TIMES).results["settlement"]
    for row in range(2):
        assert_alike(
            batch[row], settlement(project.replace({path: values[row] for path, values in inputs.items()}))
        )


def test_the_slope_and_the_extra_fill():
    section = mudline.section(
        springy({"unit_weight": 18, "section": BANK}, water={"level": -50, "submerging": False}), [0]
    )
    x = np.linspace(-20, 20, 81)
    trough = np.array([by_hand(one, lambda _: 0) for one in x])
    assert section.extra_fill[-1] == pytest.approx((trough[1:] + trough[:-1]).sum() / 4, rel=3e-3)
    assert section.steepest_slope[-1] == pytest.approx(100 * np.abs(np.diff(trough)).max() / 0.5, rel=0.01)
    assert abs(section.steepest_at[-1]) == pytest.approx(14, abs=1.5)


def test_the_extra_fill_leaves_out_what_had_settled_before():
    earlier, bank = {"pressure": 20}, {"unit_weight": 18, "section": BANK, "start": 50}
    dry = {"water": {"level": -50, "submerging": False}}
    alone, later = (mudline.section(springy(*loads, **dry)) for loads in ([bank], [earlier, bank]))
    assert later.time.tolist() == TIMES
    assert later.settlement[:, -1].min() > 0.3
    assert later.extra_fill == pytest.approx(alone.extra_fill, rel=0.01)


def test_loads_act_at_their_coordinates_in_a_site():
    east, north = 200_000, 450_000
    boundary = [[east + x, north + y] for x, y in [(0, 0), (40, 0), (40, 30), (0, 30)]]
    tank = ground(
        {"pressure": 80, "circle": [east + 15, north + 5, 8]}, site={"boundary": boundary, "cell": 10}
    )
    site = mudline.map_site(tank)
    for (x, y), found in zip(site.grid.centres, site.maps["settlement"], strict=True):
        assert_alike(found, settlement(tank.replace({"site": None}).at(x, y)), 1e-6)
    assert site.grid.centres[site.maps["settlement"][:, -1].argmax()].tolist() == [east + 15, north + 5]
    lost = mudline.map_site(tank.replace({"loads.0.circle": [15, 5, 8]}))
    assert any("No column stands under loads.0" in warning for warning in lost.warnings)


def test_a_column_or_a_line_beside_the_loads_is_told():
    project = ground({"pressure": 80, "circle": [50, 40, 8]})
    assert "beside-the-loads" in [warning.code for warning in mudline.run(project).warnings]
    assert any("along y = 0" in warning for warning in mudline.section(project, [50]).warnings)
    assert not mudline.section(project.replace({"analysis.y": 40}), [50]).warnings


@pytest.mark.parametrize(
    ("load", "key", "code"),
    [
        ({"pressure": 9, "polygon": [[0, 0], [9, 9], [9, 0], [0, 9]]}, "polygon", "bad-shape"),
        ({"pressure": 9, "polygon": [[0, 0], [5, 0], [9, 0]]}, "polygon", "bad-shape"),
        ({"pressure": 9, "circle": [0, 0, 0]}, "circle", "bad-shape"),
        ({"pressure": 9, "strip": [3, 3]}, "strip", "bad-shape"),
        ({"pressure": 9, "strip": [0, 3], "circle": [0, 0, 1]}, "circle", "conflict"),
        ({"unit_weight": 18, "section": [[0, 0], [9, 3], [7, 3], [20, 0]]}, "section.2", "bad-shape"),
        ({"unit_weight": 18, "section": [*BANK, BANK[0]]}, "section.4", "bad-shape"),
        ({"section": BANK}, "unit_weight", "missing"),
        ({"unit_weight": 18, "level": 3, "strip": [0, 3]}, "level", "conflict"),
        ({"unit_weight": 18, "section": BANK, "top_up": True}, "top_up", "conflict"),
        ({"pressure": -9, "circle": [40, 40, 3]}, "pressure", "excess-removal"),
        ({"unit_weight": 18, "top_up": True}, "top_up", "missing"),
    ],
)
def test_a_bad_shape_is_refused(load, key, code):
    with pytest.raises(InputError) as caught:
        mudline.run(ground(load))
    assert (caught.value.key, caught.value.code) == (f"loads.0.{key}", code)


@pytest.mark.parametrize(
    ("along", "words"),
    [
        ({"layers.0.thickness": [[0, 3], [9, -1]]}, "at x = 9"),
        ({"layers.0.thickness": [[0, 3], [9, 4], [5, 4], [20, 4]]}, "doubles back"),
        ({"layers.0.thicknes": [[0, 3]]}, 'Did you mean "layers.0.thickness"'),
        ({"layers.0.thickness": [[0, "3 kPa"]]}, "kPa"),
        ({"layers.4.thickness": [[0, 3]]}, "does not exist"),
        ({"analysis.duration": [[0, 3]]}, "cannot vary"),
    ],
)
def test_a_bad_line_is_refused(along, words):
    with pytest.raises(InputError, match=words) as caught:
        ground(section={"along": along})
    assert caught.value.key.startswith("section.along")


def test_a_change_that_the_section_would_override_is_refused():
    project = ground(section={"along": {"layers.0.thickness": [[0, 3], [9, 4]]}})
    for change in project.replace, lambda changes: mudline.loads(project.to_toml(), changes):
        with pytest.raises(InputError, match="varies along the section"):
            change({"layers.0.thickness": 5})


def test_the_command(cli, cases, tmp_path):
    answer = cli("section", cases / "bund.toml", "--x", "0:30:4", "--json", "--out", tmp_path).json
    assert answer["x"] == [0, 10, 20, 30]
    assert [row[-1] for row in answer["settlement"]] == pytest.approx(
        [0.6520, 0.5294, 0.0581, 0.0032], abs=2e-4
    )
    assert len(answer["time"]) == len(answer["settlement"][0])
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("as drawn", "to scale", "Steepest slope", "settlement swallows"))
    assert (tmp_path / "report.xlsx").exists()
    assert "2.14 ft" in cli("section", cases / "bund.toml", "--x", "0", "--units", "us").stdout
    for bad in "0:30:0", "0:30:x", "a:b", "0:1:2:3", "0:30:99999":
        outcome = cli("section", cases / "bund.toml", "--x", bad)
        assert (outcome.status, "--x" in outcome.stderr) == (2, True)
