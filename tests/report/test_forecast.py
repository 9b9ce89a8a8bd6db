import datetime
import json
import re
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mudline
from mudline.examples import example_text
from mudline.report.forecast import histories, summary
from mudline.report.forecast.bands import band_figure
from mudline.report.forecast.files import forecast_files, write_forecast
from mudline.report.forecast.method import method
from mudline.report.forecast.page import forecast_page
from mudline.report.forecast.profiles import QUANTITIES, profile_figure
from mudline.report.forecast.rows import history_table
from mudline.report.forecast.sequence import sequence_figure, steps_of
from mudline.report.forecast.sketch import column_figure
from mudline.report.forecast.smooth import smoothed
from mudline.report.pages.inputs import input_tables
from mudline.report.pages.page import Plots
from mudline.report.pages.scale import Scale, span

HOSTILE = '</script><b id="x">&'
NO_SETTLEMENT = [{"drainage.top": "sealed"}, {"fills.0.void_ratio": 1}]
THICK_AND_DENSE = {"fills.0.void_ratio": 0.7, "fills.0.thickness": 20, "analysis.gravity": 1}


@pytest.fixture(scope="module")
def reclamation():
    return mudline.run(mudline.loads(example_text("reclamation")))


@pytest.fixture(scope="module")
def lifts():
    return mudline.run(mudline.loads(example_text("three-lifts")))


@pytest.fixture
def model(cases):
    return mudline.load(cases / "centrifuge.toml")


def figures_of(page):
    return list(page.figures().values())


def test_the_answer_comes_first_and_the_method_last(reclamation):
    first, *others = forecast_page(reclamation).sections
    assert [label.split()[0] for label, _ in first.blocks[0].items] == [
        "Settlement",
        "Surface",
        "Residual",
        "Degree",
    ]
    assert "Inputs" in [section.heading for section in others]
    assert others[-1].heading == "Method"


def test_no_ultimate_settlement_is_shown_below_the_settlement(reclamation):
    assert reclamation.ultimate.settlement < reclamation.settlement[-1]
    assert not [label for label, _ in summary.answers(reclamation).items if "ltimate" in label]


def test_rows_fall_on_stages_and_round_dates(reclamation, lifts):
    dated = history_table(reclamation).rows
    assert all(stage or date.endswith("-01") for date, _, stage, *_ in dated)
    assert ("2031-07-01", "1583 days", "Handover") in [row[:3] for row in dated]
    plain = history_table(smoothed(lifts)).rows
    assert len(plain) > 6 and not [row for row in plain if "." in row[0] and not row[1]]


def test_a_buried_blanket_and_a_fill_to_a_level_stack_up_to_the_surface(lifts):
    fills = [
        {"soil": "dredged", "thickness": 3, "void_ratio": 7},
        {"soil": "dredged", "level": 6, "void_ratio": 7, "start": 400, "duration": 100, "name": "Top-up"},
    ]
    blanket = {"thickness": 0.5, "unit_weight": 18, "start": 200}
    result = mudline.run(
        lifts.project.replace({"fills": fills, "loads": [blanket], "analysis.ground_level": 0})
    )
    blocks = [trace for trace in column_figure(result)["data"] if trace.get("fill")]
    final = [one for one in blocks if round(np.mean(one["x"])) == 1]
    assert [one["text"].split(":")[0] for one in final] == ["Layer 1", "Fill 1", "Buried blanket", "Top-up"]
    assert max(final[-1]["y"]) == pytest.approx(result.surface[-1])


def test_the_pond_s_answers_lead_its_report():
    fill = {
        "soil": "mud",
        "dredged_volume": 2e5,
        "dredged_water_content": 80,
        "water_content": 250,
        "duration": 100,
    }
    pond = {"area": 1e5, "crest": 12, "ponding": 0.5, "yearly_volume": 2e5}
    soils = {"mud": {"preset": "busan-high"}}
    result = mudline.run(
        mudline.Project(soils=soils, fills=[fill], pond=pond, analysis={"duration": "5 years"})
    )
    (_, _, full, freeboard) = summary.headline(result).items
    assert full == ("The pond is full at", span(result.pond.time_to_full))
    assert float(freeboard[1].split()[0]) == pytest.approx(12 - 0.5 - result.surface.max(), abs=1e-3)


def test_a_soil_s_table_gives_back_its_cv_and_unit_weight():
    clay = {"unit_weight": 15.5, "void_ratio": 2, "Cc": 0.7, "Cr": 0.08, "cv": "1.5 m2/year"}
    project = mudline.Project(
        soils={"clay": clay},
        layers=[{"soil": "clay", "thickness": 8}],
        loads=[{"pressure": 50}],
        points=[{"name": "P1", "depth": 4}],
        analysis={"duration": "20 years"},
    )
    page = forecast_page(mudline.run(project))
    (table,) = (one for one in page.blocks() if getattr(one, "caption", "").endswith("inputs imply"))
    first = dict(zip(table.header, table.rows[0], strict=True))
    assert (first["Unit weight (kN/m³)"], first["cv (m²/year)"]) == ("15.5", "1.5")
    assert float(first["σ′ (kPa)"]) == pytest.approx(4 * (15.5 - 9.81), abs=0.05)
    (excess,) = (one for caption, one in page.figures().items() if "Excess pore pressure at" in caption)
    assert max(excess["data"][0]["y"]) == pytest.approx(50, rel=0.02)


def test_every_figure_is_one_that_plotly_accepts(reclamation):
    from plotly.graph_objects import Figure

    for figure in figures_of(forecast_page(reclamation)):
        assert Figure(json.loads(json.dumps(figure, allow_nan=False))).data


def test_few_times_are_marked_on_a_smooth_curve(lifts):
    drawn = forecast_page(lifts).figures()
    curve, *_, marks = next(drawn[caption] for caption in drawn if "Dots are" in caption)["data"]
    assert len(curve["x"]) > 100
    assert marks["x"] == pytest.approx(np.array(lifts.project.analysis.times) / 365.25)
    assert marks["y"] == pytest.approx(np.interp(marks["x"], curve["x"], curve["y"]), abs=0.02)


def test_the_sequence_shows_drying_only_while_the_mud_lies_open(reclamation):
    def day(*date):
        return (datetime.date(*date) - datetime.date(2027, 3, 1)).days

    steps = steps_of(reclamation.project, Scale.of(reclamation))
    spells = {
        row: [(one.start, one.held_until) for one in steps if one.row == row] for row in ("Drying", "Vacuum")
    }
    assert spells["Drying"] == [(day(2029, 1, 1), day(2029, 10, 1))]
    assert spells["Vacuum"] == [(day(2030, 1, 15), day(2031, 4, 1)), (day(2031, 4, 1), -np.inf)]
    growing = reclamation.time[1:][np.diff(reclamation.evaporation) > 0]
    assert day(2029, 1, 1) <= growing.min() and growing.max() <= day(2029, 10, 1)


def test_a_start_date_gives_dates(reclamation):
    assert histories.settlement_figure(reclamation)["data"][0]["x"][-1].startswith("2061-07-01")
    assert "Residual settlement, 2031-07-01 to 2061-07-01" in dict(summary.answers(reclamation).items)
    assert forecast_files(reclamation)["history.csv"].splitlines()[1].startswith("0,2027-03-01,")


def test_the_sketch_stacks_up_to_the_surface(reclamation):
    blocks = [trace for trace in column_figure(reclamation)["data"] if trace.get("fill")]
    placed, final = ([y for one in blocks if round(np.mean(one["x"])) == x for y in one["y"]] for x in (0, 1))
    assert (min(placed), max(placed)) == pytest.approx((-2 - 6, -2 + 5 + 4 + 4))
    assert (min(final), max(final)) == pytest.approx((-8, reclamation.elevation[-1] + 3))


def test_the_sketch_and_sequence_need_no_run(reclamation):
    assert "Drains" in {trace["name"] for trace in column_figure(reclamation.project)["data"]}
    assert "Handover" in sequence_figure(reclamation.project)["layout"]["yaxis"]["ticktext"]


@pytest.mark.parametrize("quantity", QUANTITIES)
def test_a_profile_is_drawn_for_any_one_time(reclamation, quantity):
    (trace,) = profile_figure(reclamation, quantity, 1583.2)["data"]
    (profile,) = (one for one in reclamation.profiles if one.time == 1583)
    assert trace["name"] == "2031-07-01"
    assert trace["x"][-1] == getattr(profile, quantity)[-1]


def test_a_pinned_run_can_take_another_s_units(model, lifts):
    small = mudline.run(model)
    assert histories.settlement_figure(small)["data"][0]["y"] == pytest.approx(1000 * small.settlement)
    pinned = histories.settlement_figure(small, scale=Scale.of(lifts))
    assert pinned["data"][0]["y"] == pytest.approx(small.settlement)


def test_a_hundred_lifts_take_a_row_and_an_odd_one_is_not_hidden(lifts):
    fills = [{"soil": "dredged", "thickness": 0.2, "void_ratio": 7, "start": 30 * at} for at in range(100)]
    fills[50]["thickness"] = 0.5
    project = lifts.project.replace({"fills": fills})
    (table,) = (table for table in input_tables(project) if table.caption.startswith("Fills"))
    assert [(row[0], row[2]) for row in table.rows] == [
        ("Fills 1–50", "0.2 m each"),
        ("Fill 51", "0.5 m"),
        ("Fills 52–100", "0.2 m each"),
    ]
    assert "Fills 1–100: 20.300 m" in [
        note["text"] for note in column_figure(project)["layout"]["annotations"]
    ]


def test_a_strength_that_never_comes_is_said_not_to():
    changes = {"analysis.target_strength": 500, "analysis.duration": "15 years"}
    result = mudline.run(mudline.loads(example_text("index-tests"), changes))
    answers = dict(summary.answers(result).items)
    assert answers["Top metre reaches 500 kPa, remoulded (estimate)"] == "not within 15 years"


@pytest.mark.parametrize(
    "changes",
    [
        {"analysis.times": [0]},
        {"analysis.times": [0], "fills.0.duration": 0.5, "soils.bs-a.liquid_limit": 70},
        {"analysis.times": None, "fills.0.start": 2, "soils.bs-a.liquid_limit": 70},
        {"analysis.times": None, "analysis.duration": 1e7, "analysis.start_date": "2027-01-01"},
        {"soils.bs-a.permeability": lambda e: 1.42e-5 * e**5.22},
        *NO_SETTLEMENT,
    ],
)
def test_odd_projects_still_get_all_their_files(model, changes):
    result = mudline.run(model.replace(changes))
    files = forecast_files(result)
    page = forecast_page(result)
    assert not re.search(r"\bnan\b", str([block for block in page.blocks() if not isinstance(block, Plots)]))
    assert json.dumps(figures_of(page), allow_nan=False)
    again = mudline.run(mudline.loads(files["project-as-run.toml"]))
    assert again.settlement == pytest.approx(result.settlement, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "height"), [*((one, 150) for one in NO_SETTLEMENT), (THICK_AND_DENSE, 20)]
)
def test_no_settlement_is_said_and_drawn_as_none(model, changes, height):
    result = mudline.run(model.replace(changes))
    (note,) = summary.notes(result)
    assert note.startswith("Nothing settles")
    for draw, level in (
        (histories.settlement_figure, 0),
        (histories.water_figure, 0),
        (histories.elevation_figure, height),
    ):
        assert {y for trace in draw(result)["data"] for y in trace["y"]} == {level}


def test_bands_of_no_settlement_are_drawn_level(model):
    uncertainty = {"inputs": [{"path": "fills.0.thickness", "cv": 10}], "samples": 16}
    project = model.replace(THICK_AND_DENSE | {"uncertainty": uncertainty})
    figure = band_figure(mudline.bands(project), Scale.of(mudline.run(project)))
    assert {y for trace in figure["data"] for y in trace["y"]} == {0}


def test_the_method_describes_the_creep_that_was_used(reclamation):
    waiting = mudline.run(reclamation.project.replace({"analysis.creep_waits_for": 1}))
    assert ["isotaches" in method(result)[0] for result in (reclamation, waiting)] == [True, False]


@given(st.floats(1e-4, 1e8))
def test_a_span_reads_back_to_three_figures(days):
    number, unit = span(days).split()
    size = {"minute": 1 / 1440, "hour": 1 / 24, "day": 1, "year": 365.25}[unit.removesuffix("s")]
    assert float(number) * size == pytest.approx(days, rel=5e-3)


def test_a_notebook_shows_a_small_summary(lifts):
    shown = lifts._repr_html_()
    assert f"{lifts.settlement[-1]:.3f} m" in shown
    assert len(shown) < 20_000


def test_the_report_draws_offline_and_keeps_text_as_text(model, tmp_path):
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    data = model.given() | {"title": HOSTILE}
    data["soils"], data["fills"][0]["soil"] = {HOSTILE: data["soils"]["bs-a"]}, HOSTILE
    report, *_ = write_forecast(mudline.run(mudline.Project.parse(data)), tmp_path)
    quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        page, faults, requests = (
            playwright.chromium.launch(executable_path=chromium, args=quiet).new_page(),
            [],
            [],
        )
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report.as_uri())
        assert page.locator("h1").inner_text() == HOSTILE
        assert HOSTILE in page.locator(".legendtext").all_text_contents()
        assert page.locator("figure:has(.scatterlayer .trace)").count() == page.locator("figure").count() > 4
    assert (faults, requests) == ([], [report.as_uri()])
