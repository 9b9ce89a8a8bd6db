"""A new user's first steps, and first slips."""

import datetime
import math
import re

import pytest

import mudline


@pytest.fixture
def starter(cli, tmp_path):
    assert cli("init", tmp_path).status == 0
    return tmp_path / "project.toml"


def test_the_starter_runs_with_every_commented_table_switched_on(starter):
    plain, improvements = starter.read_text("utf-8").split("of a table below.\n")
    project = mudline.loads(plain + re.sub(r"(?m)^# ", "", improvements))
    assert project.loads and project.drains and project.vacuum
    improved, unimproved = mudline.run(project), mudline.run(mudline.loads(plain))
    assert improved.settlement[-1] == pytest.approx(improved.ultimate.settlement, rel=1e-3)
    assert improved.ultimate.settlement > unimproved.ultimate.settlement
    assert improved.error_estimate < project.analysis.accuracy


def test_init_writes_nothing_that_would_be_read_as_psddf(cli, tmp_path):
    assert cli("init", tmp_path / "pond.psi").status == 2
    assert not list(tmp_path.iterdir())


def test_an_empty_file_gets_the_advice_for_its_kind(cli, tmp_path):
    (empty := tmp_path / "empty.toml").touch()
    advice = [cli(command, empty).stderr for command in ("run", "curve", "triaxial")]
    assert ["mudline init" in text for text in advice] == [True, True, False]
    assert "K, n, Rf" in advice[-1]


def test_a_missing_analysis_is_shown_how_to_be_written(cli, starter):
    starter.write_text(starter.read_text("utf-8").partition("[analysis]")[0], "utf-8")
    assert 'duration = "20 years"' in cli("run", starter).stderr


@pytest.mark.parametrize(
    ("gravity", "is_questioned"), [(9.81, True), (32.2, True), (10, False), ("30 g", False)]
)
def test_the_earth_s_acceleration_is_questioned_as_gravity(starter, gravity, is_questioned):
    project = mudline.load(starter, {"analysis.gravity": gravity, "analysis.accuracy": "0.1 %"})
    assert any("centrifuge" in warning for warning in project.warnings) == is_questioned


def test_a_plastic_limit_is_not_taken_for_a_misspelt_liquid_limit():
    with pytest.raises(mudline.InputError, match="plastic_limit: is not used"):
        mudline.Soil(preset="busan-high", plastic_limit=30)


def test_a_preset_named_as_a_fill_s_soil_is_shown_its_place(starter):
    with pytest.raises(mudline.InputError, match=r'\[soils.busan-low\] with preset = "busan-low"'):
        mudline.load(starter, {"fills.0.soil": "busan-low"})


def test_python_takes_what_the_command_line_does(starter):
    assert mudline.load(starter, {"analysis.duration": datetime.timedelta(hours=36)}).analysis.duration == 1.5
    mud = {"mud": mudline.Soil(liquid_limit=60)}
    (one,) = mudline.curves(mud, stress=[1, "0.1 MPa"], sand=40)
    assert (one.stress.tolist(), one.soil.sand.content) == ([1, 100], 40)
    for placed in (0, -1, math.nan):
        with pytest.raises(mudline.InputError, match="placed_void_ratio"):
            mudline.curve(mud["mud"], 10, placed)


def test_ctrl_c_while_a_command_loads_is_quiet(cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("mudline.cli.main._group", interrupt)
    stopped = cli("chart")
    assert (stopped.status, stopped.stderr) == (130, "")
