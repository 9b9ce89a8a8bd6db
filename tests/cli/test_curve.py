import csv

import pytest
from pytest import approx

SOILS = """
[soils.mud]
specific_gravity = 2.68
liquid_limit = 62.4
sand = { content = 40, specific_gravity = 2.63, min_void_ratio = 0.601 }
compression = { law = "sandy-clay", clay_water_content = 86.9, delta = 0.24 }

[soils."<b>=sand"]
compression = { law = "gap-graded", void_ratio = 0.8, fines = 20, alpha = 0.002, inactive_void_ratio = 0.4, lambda = 0.5 }
"""  # noqa: E501

POND = """
[soils.mud]
specific_gravity = 2.68
liquid_limit = 62.4
[[layers]]
soil = "mud"
thickness = 1
[[fills]]
soil = "mud"
thickness = 1
water_content = 86.9
[[fills]]
soil = "mud"
thickness = 1
water_content = 120
[[fills]]
soil = "mud"
thickness = 2
water_content = 86.9
[analysis]
duration = 10
"""


@pytest.fixture
def soils(tmp_path):
    (tmp_path / "soils.toml").write_text(SOILS)
    return tmp_path / "soils.toml"


def test_a_file_of_soils_alone(cli, soils):
    answer = cli("curve", soils, "mud", "--stress", "0.5,10,1 bar,1000", "--json").json
    assert answer["stress"] == [0.5, 10, 100, 1000]
    assert answer["void_ratio"] == approx([1.3868, 1.0919, 0.7304, 0.4421], abs=5e-5)
    water = 100 * answer["void_ratio"][1] * (0.4 / 2.63 + 0.6 / 2.68)
    assert answer["remoulded_strength"][1] == approx(1.72 * (water / (62.4 * 0.62)) ** -6)
    assert all(k > 0 for k in answer["permeability"])
    assert "permeability is estimated" in answer["warnings"][0]


def test_what_is_unknown_is_null(cli, soils):
    answer = cli("curve", soils, "<b>=sand", "--stress", "100,1000,10000", "--json").json
    assert answer["void_ratio"] == approx([0.6819, 0.3057, 0.2600], abs=5e-5)
    assert answer["permeability"] == answer["remoulded_strength"] == [None] * 3
    assert answer["intergranular_void_ratio"][0] == approx(0.8819 / 0.8, abs=1e-4)


def test_each_different_fill_and_the_ground_get_their_own_line(cli, tmp_path):
    (tmp_path / "pond.toml").write_text(POND)
    answer = cli("curve", tmp_path / "pond.toml", "mud", "--stress", "0.1,100", "--json").json
    first, second, ground = answer["curves"]
    assert answer["void_ratio"] == first["void_ratio"] == approx([2.3289, 1.1277], abs=5e-5)
    assert second["void_ratio"][0] == approx(2.68 * 1.2)
    assert ground["void_ratio"][1] == approx(2.59 * (2.715 * 0.624) ** 0.577 * 100**-0.194)


def test_sand_contents_are_compared_at_one_clay_water_content(cli):
    options = ("--water-content", 86.9, "--sand", "0,40,60", "--stress", 100, "--json")
    found = cli("curve", "hong-kong-marine", *options).json["curves"]
    assert [one["void_ratio"][0] for one in found] == approx([1.1277, 0.7304, 0.6168], abs=5e-5)


def test_sand_does_not_change_a_measured_law_and_that_is_said(cli):
    answer = cli("curve", "busan-low", "--sand", "0,40", "--json").json
    assert answer["curves"][0]["void_ratio"] == answer["curves"][1]["void_ratio"]
    assert any("sand does not change it" in warning for warning in answer["warnings"])


def test_soils_and_presets_share_one_page_and_table(cli, soils, tmp_path):
    outcome = cli("curve", soils, "mud", "<b>=sand", "busan-high", "--out", tmp_path / "out")
    assert outcome.status == 0
    assert "e = 4.3·σ′^-0.2" in outcome.stdout
    assert "warning: busan-high" in outcome.stderr
    page = (tmp_path / "out" / "curves.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;=sand" in page
    assert "<b>=sand" not in page
    with open(tmp_path / "out" / "curves.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    at_1_kpa = next(
        row for row in rows if (row["Soil"], row["Effective stress (kPa)"]) == ("busan-high", "1")
    )
    assert (at_1_kpa["Void ratio"], at_1_kpa["Remoulded Cu (kPa)"]) == ("4.3", "")


def test_set_changes_a_file_of_soils(cli, soils):
    answer = cli("curve", soils, "mud", "--set", "soils.mud.sand.content=60", "--stress", 100, "--json").json
    assert answer["void_ratio"] == approx([0.6168], abs=5e-5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_notepad_gives_the_same_answer(cli, soils, encoding):
    clean = cli("curve", soils, "--json").json
    soils.write_bytes(f"# café{SOILS}".replace("\n", "\r\n").encode(encoding))
    assert cli("curve", soils, "--json").json == clean


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["mudd"], 'Did you mean "mud"'),
        (["mud", "--stress", "1,ten"], '--stress: "ten" is not a number'),
        (["mud", "--stress", "-1"], "-1 kPa is not an effective stress"),
        (["mud", "--stress", ""], "0 stresses"),
        (["mud", "--stress", "1e7"], "reaches a void ratio of zero"),
        (["mud", "--sand", "120"], "sand.content: 120"),
        (["busan-low", "--stress", "0"], "no void ratio at 0 kPa"),
        (["bentonite"], "--water-content"),
        (["bentonite", "--water-content", "7.4"], "written 740"),
    ],
)
def test_bad_requests(cli, soils, arguments, words):
    outcome = cli("curve", soils, *arguments)
    assert (outcome.status, outcome.stdout) == (2, "")
    assert words in outcome.stderr


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[soils.mud]\n\nliquid_limt = 60", "soils.toml: line 3: soils.mud.liquid_limt"),
        ("[soil.mud]\nliquid_limit = 60", 'Did you mean "soils"'),
        ("format = 2\n[soils.mud]\nliquid_limit = 60", "newer"),
        ("[soils]", "is empty"),
        ("", "is empty"),
    ],
)
def test_bad_files(cli, soils, text, words):
    soils.write_text(text)
    outcome = cli("curve", soils)
    assert outcome.status == 2
    assert words in outcome.stderr


def test_a_repeated_option_adds_to_its_list(cli):
    answer = cli("curve", "busan-high", "--stress", "1,10", "--stress", "0.1 MPa", "--json").json
    assert answer["stress"] == [1, 10, 100]


def test_a_preset_in_place_of_the_file_is_found_in_any_case_or_suggested(cli):
    assert cli("curve", "Busan-High", "--stress", "1", "--json").json["void_ratio"] == [4.3]
    assert 'Did you mean "busan-high"?' in cli("curve", "busan-hgh").stderr


def test_water_content_may_carry_its_unit_and_is_named_when_wrong(cli):
    command = "curve", "hong-kong-marine", "--stress", "100", "--json", "--water-content"
    assert cli(*command, "86.9 %").json["void_ratio"] == approx([1.1277], abs=5e-5)
    assert cli(*command, "0.869").stderr.startswith("error: --water-content: 0.869")
