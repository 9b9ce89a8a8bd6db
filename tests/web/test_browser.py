"""The app in real Chromium. Every test also fails on a console error or a request to another host."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

import mudline
from tests.project.test_psddf import SI

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_change_a_thickness_enter_a_bad_value_and_recover(app, command_gives):
    app.shows(command_gives())
    app.enter("fills.0.thickness", "6")
    app.shows(command_gives("fills.0.thickness=6"))

    app.select("Fill 2")
    app.enter("fills.1.thickness", "-2")
    for _ in ("before a reload", "and after it"):
        expect(app.field("fills.1.thickness")).to_have_attribute("aria-invalid", "true")
        expect(app.page.locator('.field:has([name="fills.1.thickness"]) .problem')).to_contain_text("above 0")
        app.shows(command_gives("fills.0.thickness=6"))
        app.page.reload()
        app.select("Fill 2")

    app.enter("fills.1.thickness", "250 cm")
    app.shows(command_gives("fills.0.thickness=6", "fills.1.thickness=2.5"))
    expect(app.page.locator(".problem:visible, .alert")).to_have_count(0)

    app.cell("Fill 3: Amount").fill("5")  # typed, and never entered
    app.page.reload()
    app.shows(command_gives("fills.0.thickness=6", "fills.1.thickness=2.5", "fills.2.thickness=5"))


def test_download_and_reopen(app, command_gives, text, tmp_path):
    title = "<script>window.ran = 1</script><img src=x> & Co"
    app.enter("fills.0.thickness", "5.5")
    app.section("Analysis")
    app.enter("title", title)
    saved = app.download("Project", tmp_path)
    assert saved.read_text("utf-8") == text.replace("thickness = 4 ", "thickness = 5.5 ").replace(
        "Three lifts on soft seabed", title
    )
    assert "<script>window.ran" not in app.download("Report", tmp_path).read_text("utf-8")

    (psi := tmp_path / "bay.psi").write_text(SI)
    app.open(psi, mudline.load(psi).title)
    app.shows(command_gives(file=psi))
    app.open(saved, title)
    app.shows(command_gives(file=saved))
    assert app.page.evaluate("window.ran") is None


def test_drag_pin_undo_and_scrub(app, command_gives):
    app.press("Pin this run")
    slider = app.page.get_by_label("Drag fills.0.thickness").bounding_box()
    middle, level = slider["x"] + slider["width"] / 2, slider["y"] + slider["height"] / 2
    app.page.mouse.move(middle, level)
    app.page.mouse.down()
    app.page.mouse.move(middle + 50, level, steps=8)
    app.page.mouse.up()
    dragged = float(app.field("fills.0.thickness").input_value())
    assert dragged > 5
    app.shows(expected := command_gives(f"fills.0.thickness={dragged}"))
    curves = app.curves()
    assert curves["Settlement"]["y"][-1] == pytest.approx(expected, rel=2e-3)
    assert curves["Settlement, pinned"]["y"][-1] == pytest.approx(command_gives(), rel=2e-3)
    app.press("Undo")  # the whole drag is one step
    app.shows(command_gives())

    app.view("Profiles")
    app.page.locator("#scrubber").press("Home")
    expect(app.page.locator("#moment")).to_have_text("0 days")
    assert max(app.curves("profiles")["0 days"]["y"]) == pytest.approx(4, abs=0.01)  # the first lift's top


def test_a_late_reply_never_replaces_a_newer_one(app, command_gives, tmp_path):
    held = []
    app.page.route("**/api/forecast", lambda route: held.append(route), times=1)
    for thickness in ("5", "6", "7"):
        app.field("fills.0.thickness").fill(thickness)
        app.field("fills.0.thickness").press("Enter")
    held.pop().continue_()
    app.shows(command_gives("fills.0.thickness=7"))

    app.settle()
    app.page.route("**/api/forecast", lambda route: held.append(route), times=1)
    app.field("fills.0.thickness").fill("9")
    app.field("fills.0.thickness").press("Enter")
    (other := tmp_path / "other.toml").write_text(mudline.example_text("index-tests"), encoding="utf-8")
    app.open(other, mudline.load(other).title)
    held.pop().continue_()
    app.page.wait_for_timeout(400)
    app.shows(command_gives(file=other))


def test_fit_uploaded_files_and_use_them(app, cli, command_gives, tmp_path):
    app.view("Fit")
    app.page.set_input_files("#lab-file", EXAMPLES / "data/oedometer.csv")
    expect(app.page.locator(".job:visible .scatterlayer").first).to_be_visible()
    app.page.get_by_label("Soil to change").select_option("seabed")
    app.press("Use in the project")
    (soil,) = cli("fit", "oedometer", EXAMPLES / "data/oedometer.csv", "--json").json["soils"].values()
    assert float(app.field("soils.seabed.compression.Cc").input_value()) == soil["compression"]["Cc"]

    app.open(EXAMPLES / "embankment.toml", "Trial embankment")
    app.page.get_by_label("Kind of data").select_option("settlement")
    app.page.set_input_files("#lab-file", EXAMPLES / "data/embankment-plate.csv")
    expect(app.page.locator(".job:visible h2")).to_contain_text("Back-analysis")
    app.page.reload()
    app.press("Use in the project")
    assert float(app.field("soils.clay.compression.Cc").input_value()) == pytest.approx(0.9, rel=0.1)
    app.view("Forecast")
    app.shows(command_gives(file=app.download("Project", tmp_path)))


def test_a_surcharge_is_designed_with_its_removal(app, cases, tmp_path):
    loads = [{"pressure": 100}, {"pressure": 50}, {"pressure": -50, "start": 3000}]
    project = mudline.load(cases / "fox-pu.toml", {"title": "Surcharge", "loads": loads})
    (tmp_path / "surcharge.toml").write_text(project.to_toml(), encoding="utf-8")
    app.open(tmp_path / "surcharge.toml", "Surcharge")
    app.view("Questions")
    app.page.get_by_text("Ask about any other input").click()
    app.field("path").select_option(label="Load 2: pressure, taken off by Load 3: pressure (kPa)")
    app.field("result").select_option("residual_settlement")
    for key, text in {"low": "0", "high": "200", "target": "100 mm", "at": "3000"}.items():
        app.enter(key, text)
    app.press("Solve")
    app.press("Use in the project")
    designed = mudline.load(app.download("Project", tmp_path), {"analysis.times": [3000, 21900]})
    assert designed.get("loads.2.pressure") == -designed.get("loads.1.pressure")
    start, end = mudline.run(designed).settlement
    assert end - start == pytest.approx(0.1, abs=1e-3 * end)


def test_design_site_triaxial_and_bands(app):
    page = app.page
    app.view("Questions")
    app.page.get_by_text("Ask about any other input").click()
    app.enter("target", "13")
    app.press("Solve")
    app.press("Use in the project")
    app.view("Site")
    app.press("Try a synthetic site")
    expect(page.locator(".job:visible .heatmaplayer image").first).to_be_visible()
    app.view("Triaxial")
    app.enter("confining", "150")
    expect(page.locator("#views .legendtext:visible", has_text="150 kPa").first).to_be_visible()

    app.view("Forecast")
    assert mudline.run(mudline.loads(app.text())).thickness[-1] == pytest.approx(13, abs=0.01)
    page.get_by_label("Bands", exact=True).check()
    expect(page.locator(".note:visible")).to_contain_text("No band. Every input is given as certain.")
    app.press("Add trial scatter")
    expect(page.locator(".key:visible", has_text="5 to 95 %")).to_be_visible()
    app.enter("uncertainty.samples", "4096")
    expect(page.locator(".key:visible", has_text="5 to 95 %")).to_have_count(0)
    app.press("Cancel")
    expect(page.get_by_label("Bands", exact=True)).not_to_be_checked()


def test_the_keyboard_alone_edits_a_project(app, command_gives):
    def tab_to(selector):
        for _ in range(40):
            app.page.keyboard.press("Tab")
            if app.page.locator(f"{selector}:focus").count():
                return
        pytest.fail(f"Tab never reaches {selector}")

    keys = app.page.keyboard
    tab_to("#sections button")
    keys.press("Home")
    tab_to('[name="layers.0.thickness"]')
    keys.press("PageUp")
    app.shows(command_gives("layers.0.thickness=8.5"))
    app.page.get_by_role("button", name="+ Layer").focus()
    keys.press("Enter")
    expect(app.cell("Layer 2: Thickness")).to_have_value("8.5")
    expect(app.page.locator("#editor :focus")).to_have_count(1)
    keys.press("Control+z")
    keys.press("Control+z")
    app.shows(command_gives())
    tab_to("#tabs button")
    keys.press("ArrowRight")
    tab_to("#scrubber")


def test_forms_build_what_a_project_lacks(app, command_gives):
    app.press("+ Drains")
    app.type("Drains 1: Start", "0")
    for key, value in (
        ("diameter", "0.05"),
        ("width", "90 mm"),
    ):  # a band's thickness comes back with its width
        app.page.get_by_label("Given as", exact=True).first.select_option(key)
        app.enter(f"drains.{key}", value)
    app.enter("drains.thickness", "4 mm")
    app.field("drains.width").press("PageUp")
    app.section("Analysis")
    app.field("analysis.times").press("Control+End")
    app.page.get_by_label("Drag analysis.times").press("ArrowLeft")
    app.select("Fill 1")
    app.page.locator('[id="stage-fills.0.void_ratio-as"]').select_option("water_content")
    app.enter("fills.0.water_content", "200")
    app.press("Remove Fill 3")
    app.section("Soils")
    app.press("seabed")
    app.cell("Described by").select_option("preset")
    app.field("soils.seabed.preset").select_option("busan-low")
    app.press("dredged")
    app.field("soils.dredged.compression.law").select_option("log")
    for key, value in (("void_ratio", "3"), ("stress", "10"), ("Cc", "1")):
        app.enter(f"soils.dredged.compression.{key}", value)
    app.shows(
        command_gives(
            'drains={spacing = 1.5, pattern = "triangular", width = "95 mm", thickness = "4 mm"}',
            "drains.smear_ratio=2",
            "drains.smear_permeability_ratio=2",
            "analysis.times.9=18200",
            'soils.seabed={preset = "busan-low", Cr = 0.08}',
            "fills.0.water_content=200",
            "fills.2=",
            'soils.dredged.compression={law = "log", void_ratio = 3, stress = 10, Cc = 1}',
        )
    )


def test_a_ground_reports_soil_with_two_installations_of_drains(app, cases, command_gives, tmp_path):
    file = cases / "ground-report.toml"
    app.open(file, "ground-report")
    app.section("Soils")
    app.press("clay")
    app.enter("soils.clay.cv", "2 m2/year")
    app.section("Stages")
    app.press("+ Drains")
    app.press("+ Drains")
    app.enter("drains.1.spacing", "2")
    saved = app.download("Project", tmp_path)
    assert [one.spacing for one in mudline.load(saved).drains] == [1.5, 2]
    app.shows(command_gives(file=saved))


def test_a_dragged_curve_is_drawn_before_the_answers_follow(app):
    def depth():
        return app.page.locator("#history .subplot.xy .js-line").first.evaluate(
            "line => line.getBBox().height"
        )

    before, held = depth(), []
    app.page.route(
        "**/api/forecast",
        lambda route: (
            route.continue_() if route.request.post_data_json["view"]["brief"] else held.append(route)
        ),
    )
    app.page.evaluate(
        "() => void document.getElementById('history').once('plotly_afterplot', () => (window.drawn = true))"
    )
    app.field("fills.0.thickness").press("ArrowUp")
    app.page.wait_for_function("() => window.drawn")
    thickness = float(app.field("fills.0.thickness").input_value())
    project = mudline.loads(mudline.example_text("three-lifts"), {"analysis.times": None})
    assert thickness > 4 and depth() > before  # on the same axis
    expect(app.page.locator("#history .textpoint").first).to_have_text(f"{thickness:g} m")
    assert app.curves()["Settlement"]["y"][-1] == pytest.approx(
        mudline.run(project.replace({"fills.0.thickness": thickness})).settlement[-1]
    )
