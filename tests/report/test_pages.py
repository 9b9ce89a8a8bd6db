"""What every report shares: its title block, its numbering, its names and its units."""

import base64
import html
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import mudline
from mudline.report.catalog import page_of
from mudline.report.forecast.page import forecast_page
from mudline.report.pages.inputs import input_tables
from mudline.report.pages.names import label_of, with_names
from mudline.report.pages.page import Plots
from mudline.report.pages.units import in_us_units, unit_for

PNG = b"\x89PNG\r\n\x1a\n"
IN_FEET = """
[soils.clay]
unit_weight = "100 pcf"
CR = 0.25
RR = 0.03
cv = "0.05 ft2/day"
[[layers]]
soil = "clay"
thickness = "30 ft"
[[loads]]
name = "Preload"
pressure = "1500 psf"
until = "2 years"
[drains]
spacing = "5 ft"
diameter = "50 mm"
[analysis]
duration = "10 years"
"""


def words(report):
    """What a reader sees, apart from the figures."""
    return html.unescape(re.sub(r"(?s)<(script|style).*?</\1>|<[^>]+>", " ", report))


@pytest.fixture(scope="module")
def in_feet():
    return mudline.run(mudline.loads(IN_FEET))


def test_a_project_in_feet_is_reported_in_feet_and_psf_throughout(in_feet):
    page = forecast_page(in_feet)
    text = words(page.html())
    assert f"{in_feet.settlement[-1] / 0.3048:.2f} ft" in text
    assert "1500 psf applied" in text and "0.05 ft²/day" in text and "diameter 1.969 in" in text
    titles = [
        axis["title"]["text"]
        for figure in page.figures().values()
        for name, axis in figure["layout"].items()
        if "axis" in name
    ]
    assert not re.findall(r"[\d(] ?(?:mm?|kPa|kN)\b", " ".join([text, *titles]))
    load = next(one for caption, one in page.figures().items() if "Load" in caption)
    assert max(load["data"][0]["y"]) == pytest.approx(1500)


def test_units_us_leaves_json_and_csv_alone(cli, cases, tmp_path):
    si, us = (
        cli("run", cases / "fox-pu.toml", "--units", units, "--json", "--out", tmp_path / units)
        for units in ("si", "us")
    )
    assert si.json == us.json
    assert (tmp_path / "si/history.csv").read_bytes() == (tmp_path / "us/history.csv").read_bytes()
    assert "8.11 ft" in cli("run", cases / "fox-pu.toml", "--units", "US").stdout  # Fox and Pu's 2.473 m
    refusal = cli("run", cases / "fox-pu.toml", "--units", "feet")
    assert refusal.status == 2 and "si or us" in refusal.stderr


@pytest.mark.parametrize(
    ("own", "customary"),
    [
        ("m", "ft"),
        ("kPa", "psf"),
        ("kN/m³", "pcf"),
        ("t/m³", "pcf"),
        ("m³", "yd3"),
        ("m/day", "ft/day"),
        ("t/m²", "lb/ft2"),
    ],
)
def test_what_is_shown_would_be_read_back_the_same(own, customary):
    from mudline.common import units

    dimension = next(
        one for one in vars(units).values() if isinstance(one, units.Dimension) and one.unit == own
    )
    assert unit_for(own, True).size == pytest.approx(dimension.parse(f"1 {customary}"))


def test_a_warning_is_converted_but_not_its_names_days_or_rates():
    said = 'Soil "5 m clay": 100 kPa is outside 0–44 kPa from day 5 to 3.048 m, at 2 m/day.'
    assert (
        in_us_units(said) == 'Soil "5 m clay": 2089 psf is outside 0–919 psf from day 5 to 10 ft, at 2 m/day.'
    )


@given(st.text())
def test_any_words_can_be_converted_and_named(in_feet, text):
    assert with_names(in_feet.project, in_us_units(f"{text} loads.0")).endswith(("Preload", "loads.0"))


def test_things_go_by_their_names(in_feet):
    project = in_feet.project
    assert label_of(project, "loads.0.until") == "Preload: until"
    assert (
        with_names(project, "layers.0 is under loads.0.pressure.") == "Layer 1 is under Preload's pressure."
    )


def test_a_key_with_no_wording_of_its_own_is_still_listed(in_feet):
    changes = {
        "layers.0.excess_pore_pressure": [0, "200 psf", 0],
        "drains.tip_level": "-20 ft",
        "pond.crest": "9 ft",
    }
    cells = str([table.rows for table in input_tables(in_feet.project.replace(changes))])
    assert all(
        said in cells
        for said in ("excess pore pressure 0 psf, 200 psf, 0 psf", "tip level -20 ft", "crest 9 ft")
    )


def test_figures_and_tables_are_numbered_in_order(in_feet):
    page = forecast_page(in_feet)
    report = page.html()
    for kind, tag in (("Figure", "<figure>"), ("Table", "<table ")):
        count = report[: report.index("<footer>")].count(tag)
        assert re.findall(rf"<b>{kind} (\d+)\.</b>", report) == [str(n + 1) for n in range(count)]
    assert len(page.figures()) == sum(len(one.items) for one in page.blocks() if isinstance(one, Plots))


def test_the_title_block_and_its_logo_go_with_the_project_as_run(cli, tmp_path):
    block = '[report]\nclient = "<b>Port</b>"\njob = 2417\ndate = 2027-03-01\nlogo = "logo.png"\n'
    (tmp_path / "p.toml").write_text(IN_FEET + block)
    missing = cli("run", tmp_path / "p.toml", "--out", tmp_path / "a")
    assert missing.status == 2 and "report.logo" in missing.stderr
    (tmp_path / "logo.png").write_bytes(b"not a picture")
    assert "PNG, JPEG or SVG" in cli("run", tmp_path / "p.toml", "--out", tmp_path / "a").stderr
    (tmp_path / "logo.png").write_bytes(PNG)
    cli("run", tmp_path / "p.toml", "--out", tmp_path / "a")
    cli("run", tmp_path / "a/project-as-run.toml", "--out", tmp_path / "b")
    report = (tmp_path / "b/report.html").read_text(encoding="utf-8")
    assert re.search(r"Client +<b>Port</b> +Job +2417 +Revision +Date +2027-03-01", words(report))
    assert base64.b64encode(PNG).decode() in report


def test_a_project_that_has_no_file_opens_no_logo(tmp_path):
    (tmp_path / "logo.png").write_bytes(PNG)
    project = mudline.loads(IN_FEET, {"report.logo": str(tmp_path / "logo.png")})
    assert 'alt="Logo"' not in mudline.forecast_files(mudline.run(project))["report.html"]


def test_the_warnings_that_matter_are_on_the_first_page():
    result = mudline.run(mudline.loads(mudline.example_text("index-tests")))
    text = words(mudline.forecast_files(result)["report.html"])
    assert text.index(with_names(result.project, result.warnings[0])) < text.index("Figure 1.")


@pytest.mark.parametrize(
    "command",
    [
        "chart embankment.toml --vary loads.0.pressure=40,60 --result settlement",
        "design embankment.toml --vary loads.0.pressure=10:100 --target settlement=0.5",
        "site site/pond.toml --set site.cell=100",
        "fit oedometer data/oedometer.csv",
        "fit settlement embankment.toml --free soils.clay.compression.Cc",
        "triaxial zhanjiang",
    ],
)
def test_every_kind_of_report_can_be_sent(cli, command, tmp_path, monkeypatch, request):
    monkeypatch.chdir(request.config.rootpath / "examples")
    assert cli(*command.split(), "--out", tmp_path).status == 0
    text = words((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert all(said in text for said in ("Checked by", "Figure 1.", "Table 1.", "Inputs", "Method"))
    assert not re.findall(r"(?:fills|layers|loads)\.\d", text)
    assert [file.name for file in tmp_path.glob("*.xlsx")] == ["report.xlsx"]


def test_a_series_of_maps_has_one_scale_with_contours_and_named_boreholes(request):
    site = mudline.map_site(
        mudline.load(request.config.rootpath / "examples/site/pond.toml", {"site.cell": 100})
    )
    maps = [one for caption, one in mudline.figures(site).items() if ". Settlement at" in caption]
    settlement = site.maps["settlement"]
    assert len(maps) == 4
    assert {(one.data[0].zmin, one.data[0].zmax) for one in maps} == {(settlement.min(), settlement.max())}
    assert all(one.data[1].type == "contour" and one.data[-1].text[:2] == ("BH1", "BH2") for one in maps)


@pytest.mark.parametrize(
    "command",
    [
        "fit oedometer data/oedometer.csv",
        "fit fall-cone data/fall-cone.csv",
        "fit limits data/limits.csv",
        "fit triaxial data/triaxial.csv",
        "fit region bs-a bs-b bs-c",
        "ground data/ground.ags",
        "triaxial zhanjiang",
    ],
)
def test_a_report_with_no_project_leads_with_its_answers_and_takes_us_units(
    cli, command, tmp_path, monkeypatch, request
):
    monkeypatch.chdir(request.config.rootpath / "examples")
    outcome = cli(*command.split(), "--units", "us", "--out", tmp_path)
    report = (tmp_path / "report.html").read_text(encoding="utf-8").partition("<footer>")[0]
    assert report.index('class="facts few"') < report.index("<table")
    titles = re.findall(r'"title": {[^}]*?}, "standoff": 8, "text": "(.*?)"', report)
    results = outcome.stdout.partition("Read from")[0]  # a file's columns keep the file's units
    assert titles and not re.findall(r"(?:\d |\()(?:m|kPa|kN)\b", " ".join([results, *titles]))


def test_a_labs_figures_and_tables_in_us_units_are_the_same_test(request):
    stresses = [psf * 0.04788026 for psf in (250, 500, 1000, 2000, 4000)]
    fit = mudline.fit_oedometer([mudline.OedometerTest("clay", stresses, [2.0, 1.98, 1.9, 1.7, 1.5])])
    us = mudline.Report(units="us")
    (figure,) = mudline.figures(fit, title_block=us).values()
    assert next(one for one in figure.data if one.name == "Test").x == pytest.approx(
        [250, 500, 1000, 2000, 4000]
    )
    yields = fit.tests[0].reduction.preconsolidation / 0.04788026
    assert f"{yields:.0f} psf" in words(page_of(fit, title_block=us).html())

    ground = mudline.ground(request.config.rootpath / "examples/data/ground.ags")
    logs, in_feet = (
        next(iter(mudline.figures(ground, title_block=one).values())).data[0] for one in (None, us)
    )
    assert [*in_feet.base, *in_feet.y] == pytest.approx([metres / 0.3048 for metres in (*logs.base, *logs.y)])


def test_a_measured_law_is_quoted_in_psf_and_feet_a_day():
    project = mudline.loads(mudline.example_text("three-lifts"), {"report.units": "us"})
    cells = str([table.rows for table in input_tables(project)])
    assert "e = 4.3·(σ′/20.89 psf)^-0.2" in cells and "lg(σ′/417.7 psf)" in cells  # 1 and 20 kPa
    assert "k = 1.969e-05·e^4.5 ft/day" in cells and "kPa" not in cells  # 6e-6 m/day


def test_a_laws_constant_is_quoted_in_the_unit_that_was_typed():
    cells = str([table.rows for table in input_tables(mudline.loads(mudline.example_text("busan-pond")))])
    assert "k = 2e-09·10^((e − 1.9)/0.9) m/s" in cells


def test_a_day_that_a_design_finds_is_shown_as_a_whole_day(in_feet):
    found = mudline.design(in_feet.project, "loads.0.until", (30, 700), "settlement", 1.3)
    answers, _, table, *_ = page_of(found).blocks()
    assert found.value % 1 and answers.items[0] == ("Preload: until", f"{found.value:.0f} days")
    assert (f"{found.value:.0f} days", "Preload off; Handover") in [row[:2] for row in table.rows]
