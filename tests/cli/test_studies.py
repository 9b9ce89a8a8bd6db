import csv
import runpy
import struct
from pathlib import Path

import numpy as np
import pytest

import mudline

EXAMPLES = Path(__file__).parents[2] / "examples"


def rows(path):
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_a_chart_gives_the_numbers_of_run(cli, cases, tmp_path):
    project = cases / "fox-pu.toml"
    vary = ["--vary", "loads.0.pressure=100, 0.4 MPa", "--vary", "layers.0.thickness=6:10:3"]
    found = cli("chart", project, *vary, "--json", "--out", tmp_path).json
    settlement = cli("run", project, "--json").json["settlement"][-1]
    assert found["results"]["settlement"][1][2] == [settlement]
    table = rows(tmp_path / "chart.csv")
    assert [row["layers.0.thickness (m)"] for row in table] == ["6", "8", "10"] * 2
    assert float(table[-1]["Settlement at 60 years (m)"]) == pytest.approx(settlement)
    assert '"side": "top", "text": "Layer 1: thickness"' in (tmp_path / "report.html").read_text(
        encoding="utf-8"
    )


def test_a_chart_of_choices_and_times(cli, cases, tmp_path):
    options = [
        "--vary",
        "drainage.bottom=sealed,drained",
        "--result",
        "settlement",
        "--at",
        "1 year,100 years",
    ]
    outcome = cli("chart", cases / "fox-pu.toml", *options, "--out", tmp_path)
    assert "Settlement at 100 years (m)" in outcome.stdout
    sealed, drained = (float(row["Settlement at 365 days (m)"]) for row in rows(tmp_path / "chart.csv"))
    assert drained / sealed == pytest.approx(2, rel=0.15)  # two faces drain, in place of one


def test_design_prints_a_value_that_meets_its_target(cli, cases, tmp_path):
    project = cases / "townsend-a.toml"
    asked = ["--vary", "fills.0.thickness=1:20", "--target", "thickness=3", "--at", "10 years"]
    value = cli("design", project, *asked, "--json", "--out", tmp_path).json["value"]
    settings = [f"fills.0.thickness={value}", "analysis.duration=10 years", "analysis.times="]
    again = cli("run", project, *(f"--set={setting}" for setting in settings), "--json").json
    assert again["thickness"][-1] == pytest.approx(3, abs=1e-3 * again["settlement"][-1])
    assert len(rows(tmp_path / "trials.csv")) > 17


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("design --vary loads.0.pressure=10:20 --target settlement=5", "10 kPa gives"),
        ("design --vary loads.0.pressure=10 --target settlement=5", "LOW:HIGH"),
        ("design --vary loads.0.pressure=1:2 --target setlement=5", 'Did you mean "settlement"'),
        ("design --vary loads.0.pressure=1:2 --target settlement=5 --at 2030-01-01", "start_date"),
        ("design --vary drainage.top=1:2 --target settlement=5", "not a number"),
        ("design --vary loads.0.pressure=1:2 --vary layers.0.pop=1:2 --target settlement=5", "--vary: is"),
        ("design --vary loads.0.pressure=1:2 --target settlement=5 --target thickness=5", "--target: is"),
        ("design --vary loads.0.pressure=1:2 --target settlement=5 --at 10 --at 20", "--at: is given 2"),
        ("chart --vary loads.0.pressure=2:2:10", "both ends of the range are 2"),
        ("chart --vary load.0.pressure=1,2", 'Did you mean "loads.0.pressure"'),
        ("chart --vary loads.0.pressure", "is not complete"),
        ("chart --vary loads.0.pressure=1:2:2000000", "the limit is 1,000,000"),
        ("chart --vary loads.0.pressure=1,2 --workers 0", "not a number of threads"),
        ("site", "site.boundary: is missing"),
    ],
)
def test_bad_input_exits_2(cli, cases, arguments, message):
    outcome = cli(*arguments.split(), cases / "fox-pu.toml")
    assert outcome.status == 2
    assert message in outcome.stderr


def test_run_shows_the_bands(cli, tmp_path):
    quick = [
        "run",
        EXAMPLES / "uncertainty.toml",
        "--set=uncertainty.samples=16",
        "--set=analysis.accuracy=1",
    ]
    found = cli(*quick, "--json", "--out", tmp_path).json
    spread = found["uncertainty"]
    assert spread["time"] == found["time"]
    assert spread["settlement"]["5"][-1] < found["settlement"][-1] < spread["settlement"]["95"][-1]
    assert float(rows(tmp_path / "bands.csv")[-1]["settlement 50 % (m)"]) == pytest.approx(
        spread["settlement"]["50"][-1]
    )
    assert "5 to 95 %" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Percentiles of 16 runs" in cli(*quick).stdout
    assert "uncertainty" not in cli(*quick, "--set=uncertainty=", "--json").json


def test_a_fitted_project_gives_the_bands_of_its_covariance(cli, tmp_path):
    """Cc and k are so closely tied that, drawn apart, they would make the early band three times as wide."""
    free = ["--free", "soils.clay.compression.Cc", "--free", "soils.clay.permeability.k"]
    assert cli("fit", "settlement", EXAMPLES / "embankment.toml", *free, "--out", tmp_path).status == 0
    quick = {"uncertainty.samples": 128, "analysis.times": [420, 3650]}
    project = mudline.load(tmp_path / "embankment-fitted.toml", quick)
    table = project.uncertainty.covariance
    assert all(table.logarithmic)

    def settlement(path, change):
        return mudline.run(project.replace({path: project.get(path) * np.exp(change)})).settlement

    slopes = np.array([(settlement(path, 0.05) - settlement(path, -0.05)) / 0.1 for path in table.paths])
    spread = np.sqrt(np.einsum("it,ij,jt->t", slopes, table.matrix, slopes))
    band = mudline.bands(project).to_dict()["settlement"]
    assert np.subtract(band["95"], band["5"]) == pytest.approx(2 * 1.645 * spread, rel=0.15)


def test_a_terminal_shows_a_progress_bar(cli, cases, monkeypatch):
    chart = ["chart", cases / "fox-pu.toml", "--vary", "loads.0.pressure=100,200"]
    assert "100%" not in cli(*chart).stderr
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert "100%" in cli(*chart).stderr


def read_tiff(content):
    """Tags and pixels, by the TIFF 6.0 specification."""
    assert content[:4] == b"II*\0"
    (start,) = struct.unpack_from("<I", content, 4)
    tags = {}
    for entry in range(start + 2, start + 2 + 12 * struct.unpack_from("<H", content, start)[0], 12):
        tag, kind, count, offset = struct.unpack_from("<HHII", content, entry)
        layout = f"<{count}{ {2: 's', 3: 'H', 4: 'I', 12: 'd'}[kind] }"
        tags[tag] = struct.unpack_from(layout, content, offset if struct.calcsize(layout) > 4 else entry + 8)
    return tags, np.frombuffer(content, "<f4", tags[279][0] // 4, tags[273][0]).reshape(
        *tags[257], *tags[256]
    )


def test_the_site_example_writes_rasters_that_lie_on_its_table(cli, tmp_path):
    quick = ["--set=site.cell=110", "--set=analysis.accuracy=1"]
    outcome = cli("site", EXAMPLES / "site" / "pond.toml", *quick, "--out", tmp_path)
    assert "187,799 m²" in outcome.stdout  # 187,800 on the grid
    assert "exchange no water" in outcome.stdout
    tags, pixels = read_tiff((tmp_path / "maps" / "settlement_day_10957.5.tif").read_bytes())
    assert tags[34735][-4:] == (3072, 0, 1, 5187)
    (west, north), cell, table = tags[33922][3:5], tags[33550][0], rows(tmp_path / "columns.csv")
    assert (pixels != -9999).sum() == len(table) < pixels.size
    for row in table:
        pixel = pixels[int((north - float(row["y (m)"])) // cell), int((float(row["x (m)"]) - west) // cell)]
        assert pixel == pytest.approx(float(row["settlement_day_10957.5 (m)"]))


def test_a_site_may_be_given_on_the_command_line(cli, cases):
    settings = ["--set=site.boundary=[[0, 0], [10, 0], [10, 40]]", "--set=site.cell=20", "--json"]
    assert cli("site", cases / "fox-pu.toml", *settings).json["area"] == pytest.approx(200)


def test_the_korean_charts_example(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.argv", ["design_charts.py", str(tmp_path)])
    runpy.run_path(str(EXAMPLES / "design_charts.py"), run_name="__main__")
    table = rows(tmp_path / "chart.csv")
    assert len({row["soils.dredged.preset"] for row in table}) == 6
    for row in table:
        assert 0 < float(row["Ultimate thickness (m)"]) < float(row["fills.0.thickness (m)"])
        assert float(row["Time to 90 % (days)"]) > 0
