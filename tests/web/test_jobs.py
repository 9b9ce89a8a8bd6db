"""Whole jobs in real Chromium: templates, grids, pastes and questions."""

import datetime
import struct
import tomllib

import pytest
from playwright.sync_api import expect

import mudline

YEAR = 365.25


def test_a_reclamation_from_a_new_project_to_the_date_of_handover(app, cli, tmp_path):
    def fact(label):
        return app.page.locator(".job:visible .facts div", has_text=label).first.locator("dd").inner_text()

    app.start("A dredged pond")
    clay = {"Thickness": "12", "γ": "15.5", "e0": "1.9", "Cc": "0.7", "cv": "1.5"}
    for column, value in clay.items():
        app.type(f"Layer 1: {column}", value)
    app.enter("analysis.ground_level", "-4")
    app.section("Analysis")
    app.enter("analysis.start_date", "2027-03-01")
    app.section("Soils")
    app.press("mud")
    app.enter("soils.mud.liquid_limit", "65")
    app.section("Stages")
    app.type("Fill 1: Amount", "3")
    app.type("Fill 1: Takes", "1 year")
    for stage in ("Blanket", "Drains", "Surcharge"):
        app.press(f"+ {stage}")
    app.view("Questions")
    app.press("Ask: removal")
    app.page.get_by_role("button", name="Use in the project").wait_for(timeout=240_000)
    day, level = fact("Surcharge can come off"), fact("Surface level")
    app.press("Use in the project")

    project = mudline.load(saved := app.download("Project", tmp_path))
    assert project.soils["clay"].cv == pytest.approx(1.5 / YEAR)
    assert (project.base_level, project.water.level, project.fills[0].level) == (-16, 0, 3)
    assert [project.loads[0].start, project.drains.start, project.loads[1].start] == [366, 396, 396]
    until = project.loads[1].until
    assert day == f"{datetime.date(2027, 3, 1) + datetime.timedelta(until)} (day {until:g})"
    found = cli("run", saved, "--json").json
    assert level == f"{found['surface'][-1]:.3f} m"
    assert found["residual_settlement"] == pytest.approx(0.15, abs=0.01)


def test_a_ground_report_is_pasted_with_its_headings(app):
    app.start("A preload on soft ground")
    table = [
        ["Stratum", "From (ft)", "To (ft)", '"Unit weight\n(pcf)"', "CR", "RR", "cv", "POP (kPa)", "Notes"],
        ["Soft clay", "0", "10", "100", "0,25", "0,030", "1,500", "20", "grey"],
        ["Sand", "10", "13", "125", "", "", "-", "", ""],
        ["Soft clay", "13", "30", "102", "0,2", "0,030", "2", "15", ""],
    ]
    app.paste("Layer 1: Soil", table)
    expect(app.page.locator("#alert-notice")).to_contain_text('no such column: "Notes"')
    expect(app.page.locator("#alert-notice")).to_contain_text("cv is in m²/yr")
    expect(app.cell("Layer 3: CR")).to_have_value("0.2")
    project = mudline.loads(app.text())
    assert [layer.thickness for layer in project.layers] == pytest.approx([3.048, 0.9144, 5.1816])
    assert [layer.pop for layer in project.layers] == [20, None, 15]
    upper, sand, lower = (project.soils[layer.soil] for layer in project.layers)
    assert (upper.CR, upper.RR, lower.CR, upper.Cc) == (0.25, 0.03, 0.2, None)
    assert (upper.cv, upper.unit_weight) == pytest.approx((1.5 / YEAR, 15.709), rel=1e-4)
    assert sand.free_draining and len(project.soils) == 3


@pytest.mark.long
def test_cells_are_pasted_from_the_cursor_and_undone_in_one_step(app):
    app.start("A preload on soft ground")
    before = app.text()
    app.section("Ground")
    app.paste("Layer 2: Thickness", [["6", "15"], ["4", "17"]])
    project = mudline.loads(app.text())
    rows = [(layer.thickness, project.soils[layer.soil].unit_weight) for layer in project.layers]
    assert rows == [(1.5, 18), (6, 15), (4, 17)]
    app.press("Undo")
    assert app.text() == before

    app.section("Ground")
    app.paste("Layer 2: Cc", [["OCR"], ["5"], ["2"]])
    assert [(one.soil, one.ocr) for one in mudline.loads(app.text()).layers] == [("crust", 5), ("clay", 2)]

    app.section("Ground")
    app.paste("Layer 1: Thickness", [["1,500"], ["2"]])  # one and a half, or fifteen hundred?
    expect(app.cell("Layer 1: Thickness")).to_have_attribute("aria-invalid", "true")


def test_stages_are_pasted_and_each_starts_after_the_last(app):
    app.start("A preload on soft ground")
    table = [
        ["Stage", "Thickness (m)", "Unit weight", "Spacing (m)", "Suction", "Duration (weeks)", "Until"],
        ["Sand platform", "1.5", "18", "", "", "2", ""],
        ["Wick drains", "", "", "1.2", "", "", ""],
        ["Pumps on", "", "", "", "70", "1", "300"],
        ["Preload", "2", "20", "", "", "4", "300"],
    ]
    app.section("Stages")
    app.paste("Load 1: Name", table)
    app.press("+ Load")
    project = mudline.loads(app.text())
    loads = [(one.name, one.thickness, one.unit_weight, one.start, one.until) for one in project.loads]
    assert loads == [
        ("Sand platform", 1.5, 18, 0, None),
        ("Preload", 2, 20, 21, 300),
        (None, None, None, 300, None),
    ]
    assert (project.drains.spacing, project.drains.start, project.vacuum[0].suction) == (1.2, 14, 70)


@pytest.mark.long
def test_changing_a_law_and_back_loses_nothing(app, text):
    def there_and_back(menu, *choices):
        for choice in choices:
            menu.select_option(choice)
            app.settle()

    app.section("Soils")
    app.press("dredged")
    there_and_back(app.field("soils.dredged.compression.law"), "log")
    app.enter("soils.dredged.compression.Cc", "1.25")
    app.page.reload()
    app.press("dredged")
    there_and_back(app.field("soils.dredged.compression.law"), "table", "log")
    expect(app.field("soils.dredged.compression.Cc")).to_have_value("1.25")
    there_and_back(app.field("soils.dredged.compression.law"), "power")
    there_and_back(app.cell("Described by"), "CR", "preset", "index", "laws")
    app.section("Stages")
    there_and_back(app.cell("Fill 1: Given as"), "level")
    app.type("Fill 1: Amount", "3")
    there_and_back(app.cell("Fill 1: Given as"), "thickness")
    assert tomllib.loads(app.text()) == tomllib.loads(text)


@pytest.mark.long
def test_a_soils_curves_follow_its_edits(app):
    def void_ratios():
        return app.page.locator(".soil-curves .plot").first.evaluate("plot => plot.data[0].y")

    app.start("A dredged pond")
    app.type("Layer 1: Cc", "0.9")
    app.type("Layer 1: OCR", "1")
    app.type("Layer 1: γ", "15.9")
    expect(app.page.locator(".soil-curves")).to_contain_text("weighs 15.9")
    first, *_, last = void_ratios()
    assert (first, last) == pytest.approx((1.7, 1.7 - 0.9), abs=0.005)  # over a tenfold rise in stress

    app.section("Analysis")
    app.page.wait_for_timeout(200)
    app.section("Ground")
    expect(app.page.locator(".soil-curves .js-line")).to_have_count(2)


@pytest.mark.long
def test_the_curve_has_most_of_a_laptops_screen_and_is_saved_as_a_picture(app, tmp_path):
    (file := tmp_path / "job.toml").write_text(mudline.example_text("reclamation"), encoding="utf-8")
    app.open(file, mudline.load(file).title)
    curve = app.page.locator("#history").evaluate(
        "({ _fullLayout: axes }) => [axes.xaxis._length, axes.yaxis._length]"
    )
    assert curve[0] > 1366 / 2 and curve[1] > 768 / 2
    for kind in ("PNG", "SVG"):
        with app.page.expect_download() as started:
            app.page.locator(".chart:has(#history)").get_by_label(f"Save as {kind}").click()
        started.value.save_as(tmp_path / started.value.suggested_filename)
    assert struct.unpack(">4s12xI", (tmp_path / "job-settlement.png").read_bytes()[:20]) == (b"\x89PNG", 1800)
    assert ">Ground<" in (tmp_path / "job-settlement.svg").read_text("utf-8")
