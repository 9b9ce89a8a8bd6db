import datetime
import re
from pathlib import Path

import pytest

from mudline import InputError, load, loads
from mudline.examples import example_text, list_examples
from mudline.project.file import parse_changes

TEXT = """\
title = "Étang"
[soils."soft clay"]
compression = { law = "power", A = 3, B = -0.2 }
permeability.law = "power"
permeability.C = 1e-5
permeability.D = 5

[[fills]]  # first
soil = "soft clay"
thickness = 4
void_ratio = 8

[[fills]]
soil = "soft clay"
thickness = 3
void_ratio = 7

[analysis]
times = [
    30,
]
duration = 100
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "pond.toml").write_text(TEXT, encoding="utf-8")
    return tmp_path / "pond.toml"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_notepad(file, encoding):
    file.write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert (load(file), load(file).warnings) == (loads(TEXT), ())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("thickness = 3", "thickness = -3", "line 15: fills.1.thickness: -3 is too small"),
        ("thickness = 4", 'thickness = "4 kPa"', 'line 10: fills.0.thickness: "4 kPa" is not a length'),
        ("thickness = 3", "thicknes = 3", "line 15: fills.1.thicknes: is not a known key (given 3). Did you"),
        ("thickness = 3", "", "line 13: fills.1.thickness: is missing"),
        ("A = 3", "A = nan", "line 3: soils.soft clay.compression.A: nan"),
        ("C = 1e-5", "C = 0", "line 5: soils.soft clay.permeability.C: 0"),
        ("30,", "-30,", "line 19: analysis.times.0: -30"),
        ("[analysis]", "[analisys]", 'line 18: analisys: is not a known key. Did you mean "analysis"?'),
        ("title", "format = 2\nnew", "line 1: format: 2 is newer"),
        ("= 7", "= 7,5", "line 16: is not valid TOML"),
        (
            "= 7",
            "= 7\ngravity = 30",
            "line 17: fills.1.gravity: is not a known key (given 30). It belongs under [analysis]",
        ),
        (
            "= 100",
            "= 100\nformat = 1",
            "line 23: analysis.format: is not a known key (given 1). It belongs at the top",
        ),
    ],
)
def test_errors_name_file_line_key_and_value(file, old, new, message):
    file.write_text(TEXT.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=re.escape(f"{file}: {message}")):
        load(file)


def test_changes_come_before_validation(file):
    file.write_text(TEXT.replace("thickness = 4", "thickness = -4"), encoding="utf-8")
    assert load(file, {"fills.0.thickness": 4}) == loads(TEXT)
    with pytest.raises(InputError, match="-5") as error:
        load(file, {"fills.0.thickness": -5})
    assert error.value.line is None


def test_it_remembers_its_file(file):
    project = load(file, {"observed.file": "not-there.csv"})
    for copy in (project, project.replace({"title": "A"}), project.variant({"fills.0.thickness": 1})):
        assert (copy.source, copy.observed_file) == (file, file.parent / "not-there.csv")
    assert loads(project.to_toml()).observed_file == Path("not-there.csv")
    assert str(file.parent) not in f"{project.to_dict()}{project.model_dump()}"
    with pytest.raises(InputError, match=r"pond\.toml: fills\.0\.thickness"):
        project.replace({"fills.0.thickness": 0})


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("fills.0.thickness=6", 6),
        ("fills.0.thickness = 150 mm", "150 mm"),
        ("water.perched=true", True),
        ("analysis.start_date=2027-03-01", datetime.date(2027, 3, 1)),
        ("analysis.times=[1, 2]", [1, 2]),
        ("analysis.times=30, 1 year", [30, "1 year"]),
        ("analysis.times=[30, 1 year]", [30, "1 year"]),
        ("soils.a.creep={ratio = 0.04}", {"ratio": 0.04}),
        ("soils.a.preset=busan-low", "busan-low"),
        ("title=Pond 2, x=1", "Pond 2, x=1"),
        ("title=2027", "2027"),
        ("title=Pond #2", "Pond #2"),
        ("fills.0.thickness=1,5", "1,5"),
        ("drains=", None),
    ],
)
def test_set(setting, value):
    assert parse_changes([setting]) == {setting.split("=")[0].strip(): value}


def test_set_needs_a_value():
    with pytest.raises(InputError, match="PATH=VALUE"):
        parse_changes(["fills.0.thickness"])


@pytest.mark.parametrize("name", list_examples())
def test_packaged_examples_load(name):
    assert loads(example_text(name)).title == list_examples()[name]


def test_the_starters_commented_keys_work():
    text = re.sub(r"^# (?=\[|\w+ = )", "", example_text("busan-pond"), flags=re.MULTILINE)
    project = loads(text)
    assert all([project.loads, project.drains, project.vacuum, project.analysis.start_date])
    assert project.warnings == ()


def test_init_keeps_a_users_file(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("init").status == 0
    assert load("project.toml").warnings == ()
    Path("project.toml").write_text("mine")
    assert (cli("init").status, Path("project.toml").read_text()) == (2, "mine")
    assert cli("init", "--force", "--json").json["file"] == "project.toml"
    assert '"busan-pond"' in cli("init", "a.toml", "--example", "busan").stderr


@pytest.mark.parametrize(
    ("title", "encoding"), [("부산 신항", "cp949"), ("连云港", "gbk"), ("Пруд", "cp1251")]
)
def test_another_countrys_ansi_is_read_there_and_doubted_elsewhere(file, monkeypatch, title, encoding):
    file.write_bytes(TEXT.replace("Étang", title).encode(encoding))
    monkeypatch.setattr("locale.getencoding", lambda: encoding)
    assert (load(file).title, load(file).warnings) == (title, ())
    monkeypatch.setattr("locale.getencoding", lambda: "utf-8")
    assert "Save it as UTF-8" in load(file).warnings[0]


def test_no_break_spaces():
    assert loads(TEXT.replace(" = ", "\xa0=\xa0")) == loads(TEXT)
