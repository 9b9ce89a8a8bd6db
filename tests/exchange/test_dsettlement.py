"""The reader of `.sli` files, on a synthetic file and the projects that it should mean."""

import random
from pathlib import Path

import numpy as np
import pytest

import mudline
from mudline import InputError

FILE = Path(__file__).parents[2] / "examples" / "data" / "road.sli"
ROAD = FILE.read_text()
NO_OTHERS = "[OTHER LOADS]\n    0 = number of items"


def converted(*changes):
    text = ROAD
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    return mudline.convert_dsettlement(text=text).project


def with_load(lines):
    return converted((NO_OTHERS, f"[OTHER LOADS]\n1 = number of items\nExtra\n{lines}")).to_dict()["loads"][
        2:
    ]


def test_it_runs_as_the_project_that_an_engineer_would_write():
    fill = {"unit_weight": 20, "unit_weight_above_water": 18}
    clay = {
        "unit_weight": 15,
        "unit_weight_above_water": 14.5,
        "CR": 0.22,
        "RR": 0.03,
        "C_alpha_strain": 0.008,
    }
    by_hand = mudline.Project(
        soils={
            "clay": clay | {"cv": "5e-8 m2/s", "ch": "1e-7 m2/s", "cv_applies": "virgin"},
            "sand": fill | {"CR": 0.002, "RR": 0.0005, "free_draining": True},
        },
        layers=[{"soil": "clay", "thickness": 6.75, "pop": 15}, {"soil": "sand", "thickness": 5.25}],
        loads=[
            fill | {"section": [[-14, 0], [-8, 2], [8, 2], [14, 0]]},
            fill
            | {"section": [[-8, 0], [-5, 1.5], [5, 1.5], [8, 0]], "start": 60, "until": 300, "base_level": 2},
        ],
        drains={"spacing": 1.5, "pattern": "triangular", "width": 0.1, "thickness": 0.004, "tip_level": -5.5},
        drainage={"bottom": "drained"},
        water={"level": -0.5},
        analysis={"duration": 10000, "times": [30, 299, 10000], "x": -10, "stress_spread": "buisman"},
    )
    section = mudline.section(mudline.load(FILE, {"analysis.times": [30, 299, 10000]}))
    assert section.x.tolist() == [20, 0, -10]
    assert section.settlement[2] == pytest.approx(mudline.run(by_hand).settlement, rel=1e-3)


def test_the_commands_take_it(cli, tmp_path):
    section = cli("section", FILE, "--json").json
    assert cli("run", FILE, "--json").json["settlement"] == pytest.approx(section["settlement"][1], abs=1e-3)
    assert cli("convert", FILE, "--out", tmp_path).status == 0
    assert cli("section", tmp_path / "road.toml", "--json").json["settlement"] == section["settlement"]
    assert cli("convert", FILE, "--out", tmp_path / "road.sli").status == 2


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("0 : T\n5 20 2\n3 4 1 -10 0", [{"section_pressure": [[-10, 0], [-7, 40], [-3, 40], [-2, 0]]}]),
        (
            "1 : C\n5 30 0.5\n1 2 3 4",
            [{"pressure": 30, "centre_ratio": 0.5, "circle": [1, 3, 4], "base_level": 2}],
        ),
        ("2 : R\n5 30 1\n1 0 3 4 6", [{"pressure": 30, "rectangle": [-1, 0, 3, 6]}]),
        ("3 : U\n5 20 1.5 -2", [{"pressure": 30, "base_level": -2}]),
        (
            "4 : T\n5 90 30 1\n0 0 0 5 0.25",
            [
                {"pressure": size, "circle": [0, 0, radius]}
                for size, radius in [(30, 5), (90, 5.25), (-90, 5)]
            ],
        ),
    ],
)
def test_each_kind_of_load(lines, expected):
    assert with_load(lines) == [{"name": "Extra", "start": 5} | load for load in expected]


def test_negative_weights_dig():
    project = converted(
        ("60        18.00        20.00    1  300", "60 -18 -20 0 0"),
        ("-5.000        3.500", "-5 0.5"),
        ("5.000        3.500", "5 0.5"),
    )
    assert project.loads[1].section == ((-8, 0), (-5, -1.5), (5, -1.5), (8, 0))
    assert mudline.run(project.at(0)).blanket[-1] == pytest.approx(0.5)


def test_maintaining_the_profile_is_a_top_up():
    project = converted(("0 : Maintain", "1 : Maintain"))
    assert mudline.run(project).surface[-1] == pytest.approx(2, abs=2e-3)


def test_a_water_load_changes_the_heads():
    load = "[WATER LOADS]\n1\nPumping\n400 = Time\n1 = Phreatic line\n2\n2 2\n1 99"
    project = converted(("[WATER LOADS]\n    0 = number of items", load))
    assert [(one.start, one.head) for layer in project.layers for one in layer.head_changes] == [
        (400, (-0.5, -1.5)),
        (400, (-1.5, -1.5)),
    ]
    assert mudline.run(project).settlement[-1] > mudline.run(converted()).settlement[-1]


def test_dewatering():
    simple = converted(("0 : Dewatering", "1 : Dewatering"))
    assert [(one.start, one.until, one.water_level) for one in simple.drains] == [
        (0, 30, -0.5),
        (30, 200, -2),
        (200, None, -0.5),
    ]
    assert [(one.start, one.until, one.suction, one.at) for one in simple.vacuum] == [(30, 200, 40, "drains")]
    detailed = converted(("0 : Dewatering", "2 : Dewatering"), ("0 : Kind of drain", "1 : Kind of drain"))
    assert (detailed.drains.start, detailed.drains.water_level, detailed.drains.diameter) == (10, -1, 0.2)
    assert detailed.vacuum[0].suction == 25


def test_a_detailed_schedule_with_no_rows_keeps_the_drains():
    no_rows = ROAD[ROAD.index("1 = number of items\n    10.000") : ROAD.index("[END OF VERTICAL DRAIN]")]
    assert converted(("0 : Dewatering", "2 : Dewatering"), (no_rows, "0\n")).drains == converted().drains


def test_the_zeros_that_d_settlement_allows_are_taken():
    project = converted(("HorFactor=2.000", "HorFactor=0"), ("0        18.00        20.00", "0 18 0"))
    assert [project.soils["Clay"].anisotropy, project.loads[0].unit_weight] == pytest.approx([0, 0], abs=1e-6)


def test_the_ways_to_give_a_soil():
    def final(project):
        return mudline.run(project).settlement[-1]

    assert final(converted(("SoilCompRatio=1", "SoilCompRatio=0"))) == pytest.approx(
        final(converted()), rel=1e-3
    )
    assert converted(("1 : Model", "2 : Model")).soils["Clay"].isotache.b == 0.11
    assert converted(("SoilUseEquivalentAge=0", "SoilUseEquivalentAge=1")).layers[0].age == 10000
    middle = 0.5 * 14.5 + 3 * (15 - 9.81)
    assert converted(("IsotacheType=2", "IsotacheType=1")).layers[0].pop == pytest.approx(40 - middle)
    soil = converted(("SoilStorageType=0", "SoilStorageType=2")).soils["Clay"]
    after_strain = soil.void_ratio - 0.25 * (1 + soil.void_ratio)
    assert soil.permeability_law().k(after_strain) == pytest.approx(1e-5, rel=1e-5)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("0 : Calculation", "1 : Calculation", "Terzaghi"),
        ("0 : Probabilistic", "1 : Probabilistic", "reliability"),
        ("0 : Secondary swelling", "1 : Secondary swelling", "Secondary swelling"),
        ("0 : Horizontal", "1 : Horizontal", "Horizontal"),
        ("0 : Imaginary surface = FALSE", "1 : Imaginary surface = TRUE\n1 = Its layer", "imaginary surface"),
        ("0 : Use fit factors", "1 : Use fit factors", "fit factors"),
        ("0 : Stress distribution loads", "1 : Stress distribution loads", "within the loads"),
        ("1.000 = Reference time", "1440 = Reference time", "minutes"),
        ("[WATER]", "[EPS]\n1 = number of items\n[END OF EPS]\n[WATER]", "[EPS]"),
        ("-5.000        3.500", "-5 1", '"Surcharge" lies below'),
    ],
)
def test_what_is_not_carried_over_is_named(old, new, words):
    assert not any(words in warning for warning in converted().warnings)
    assert any(words in warning for warning in converted((old, new)).warnings)


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        ("1 : Model", "0 : Model", "unsupported", "Koppejan"),
        ("0 : Kind of drain", "2 : Kind of drain", "unsupported", "sand wall"),
        ("      -5.000        3.500", "6 3.5", "bad-shape", "Surcharge"),
        ("SoilCv=5.00E-08", "SoilCv=5,00E-08", "damaged", "decimal point"),
        ("    2 = number of items\nRoad", "    1 = number of items\nRoad", "damaged", "more loads"),
        ("         Clay", "         Cley", "damaged", 'Did you mean "Clay"'),
        ("0.000         -7.000", "0 -13", "damaged", "does not lie on"),
        ("SoilRRatio=0.0300000", "SoilRRatio=0.9", "conflict", "virgin line"),
    ],
)
def test_a_refusal_names_the_cause_and_the_line(old, new, code, words):
    with pytest.raises(InputError, match=words) as caught:
        converted((old, new))
    assert caught.value.code == code
    assert caught.value.line


def test_a_file_cut_short_anywhere_is_refused():
    for end in range(30, ROAD.index("[END OF INPUT DATA]"), 97):
        with pytest.raises(InputError, match="cut short"):
            mudline.convert_dsettlement(text=ROAD[:end])


def test_files_as_they_are_saved(tmp_path):
    for encoding in "utf-8-sig", "utf-16", "cp1252":
        (tmp_path / "ROAD.SLI").write_bytes(
            ROAD.replace("Road", "Één weg").replace("\n", " \r\n\r\n").encode(encoding)
        )
        assert mudline.load(tmp_path / "ROAD.SLI") == converted(("Road", "Één weg"), ("Road", "Één weg"))


def mutated(text, chance):
    lines, words = (
        text.split("\n"),
        ["0", "1", "2", "3", "-1", "99", "0.0001", "1e9", "-1e9", "1e400", "nan", "x", "", "1,5"],
    )
    for _ in range(chance.randint(1, 3)):
        at, action = chance.randrange(len(lines)), chance.random()
        if action < 0.1:
            del lines[at]
        elif action < 0.2:
            lines.insert(at, chance.choice(lines))
        elif lines[at].startswith("Soil"):
            lines[at] = f"{lines[at].partition('=')[0]}={chance.choice(words)}"
        elif parts := lines[at].split():
            parts[chance.randrange(min(len(parts), 3))] = chance.choice(words)
            lines[at] = " ".join(parts)
    return "\n".join(lines)


def fuzz(texts, count):
    chance, results = random.Random(0), 0
    for _ in range(count):
        try:
            conversion = mudline.convert_dsettlement(text=mutated(chance.choice(texts), chance))
            assert mudline.loads(conversion.text) == conversion.project
            section = mudline.section(conversion.project.replace({"analysis.accuracy": 3}))
        except InputError as error:
            assert error.problem.endswith((".", "?"))
        else:
            assert np.isfinite(section.settlement).all()
            results += 1
    assert count / 10 < results < count


def test_a_damaged_file_gives_a_result_or_a_clear_error():
    fuzz([ROAD], 100)


@pytest.mark.long
def test_damaged_benchmarks_give_results_or_clear_errors(shared_data):
    files = sorted((shared_data / "dsettlement" / "inputs").glob("*.sli"))
    unused = ("SoilStd", "SoilDist", "SoilCor", "ProbDef")
    texts = [
        "\n".join(line for line in file.read_text().split("\n") if not line.startswith(unused))
        for file in files
    ]
    fuzz([ROAD] * 10 + texts, 3000)
