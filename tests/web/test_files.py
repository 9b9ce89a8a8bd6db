"""Each kind of file is known by its content, and the views beyond one column give the commands' numbers."""

import json

import pytest
from playwright.sync_api import expect

import mudline
from tests.project.test_psddf import SI
from tests.web.test_api import EXAMPLES, post, upload, work

POINT = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [5, 5]}, "properties": {"bed": -1}}
UNDRAINED = (
    "Cell pressure (kPa),Axial strain (%),Deviator stress (kPa),Excess pore pressure (kPa)\n"
    + "".join(f"50,{n},{10 * n},{7 * n}\n" for n in range(8))
)


@pytest.fixture(scope="module")
def dike(http):
    text = http.get("api/templates/dike").json()["text"]
    return mudline.edit(text, {"analysis.times": [30, 760], "analysis.accuracy": 1, "soils.clay.C_alpha": 0})


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("data/oedometer.csv", None, "oedometer"),
        ("data/fall-cone.csv", None, "fall-cone"),
        ("data/limits.csv", None, "fall-cone"),
        ("data/triaxial.csv", None, "triaxial"),
        ("data/plate.csv", None, "plates"),
        ("data/plates.csv", None, "plates"),
        ("data/ground.ags", None, "boreholes"),
        ("site/boreholes.csv", None, "points"),
        ("site/boundary.geojson", None, "boundary"),
        ("site/pond.toml", None, "project"),
        ("duncan-chang.toml", None, "parameters"),
        ("a.csv", UNDRAINED, "triaxial"),
        ("a.csv", "Name,Easting,Northing\nA,0,0\nB,90,0\nC,0,90\n", "boundary"),
        ("a.json", json.dumps(POINT), "points"),
        ("a.toml", "[soils.mud]\nliquid_limit = 60", "soils"),
        ("a.toml", "a = = 1", "project"),
        ("A.PSI", SI, "project"),
        ("a.csv", "Item,Price\nTea,3\n", None),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_is_known_by_its_content(http, name, content, kind):
    assert post(http, "recognise", **upload(name, content and content.encode())) == {"kind": kind}


def test_a_saved_result_opens_as_its_project(http, text, tmp_path):
    mudline.run(mudline.loads(text)).save(tmp_path / "run.json")
    file = upload("run.json", (tmp_path / "run.json").read_bytes())
    assert post(http, "recognise", **file) == {"kind": "project"}
    assert mudline.loads(post(http, "open", **file)["text"]) == mudline.loads(text)


def test_a_section_and_its_stability_are_the_librarys(http, dike):
    project = mudline.loads(dike)
    assert (
        work(http, "section", text=dike)["answer"]["settlement"]
        == mudline.section(project).settlement.tolist()
    )
    assert (
        work(http, "stability", text=dike)["answer"]["safety"] == mudline.stability(project).safety.tolist()
    )


def test_dated_readings_are_drawn_on_their_dates(http, text):
    rows = b"Date,Settlement (mm)\n2027-03-11,0\n2027-04-10,250\n"
    series = post(http, "readings", files=[upload("SP1.csv", rows)])["series"]
    dated = mudline.edit(text, {"analysis.start_date": "2027-03-01"})
    figure = post(http, "forecast", text=dated, readings=series)["forecast"]["figures"]["history"]
    (drawn,) = (one for one in figure["data"] if one["name"] == series[0]["name"])
    assert ([x[:10] for x in drawn["x"]], drawn["y"]) == (["2027-03-11", "2027-04-10"], [0, 0.25])


@pytest.mark.long
def test_dropped_files_reach_their_views(app, dike, tmp_path):
    def is_showing(view, title):
        expect(app.page.locator('#tabs [aria-selected="true"]')).to_have_text(view)
        expect(app.page.locator(".page:visible h2").first).to_contain_text(title, timeout=120_000)

    app.drop(EXAMPLES / "data/ground.ags")
    is_showing("Boreholes", "Ground model")
    app.press("Open as a project")
    assert mudline.loads(app.text()) == mudline.ground(EXAMPLES / "data/ground.ags").holes[0].project

    app.drop(EXAMPLES / "embankment.toml", EXAMPLES / "data/embankment-plate.csv")
    is_showing("Plates", "What was read")
    app.press("Forecast them")
    is_showing("Plates", "Settlement monitoring")
    app.view("Forecast")
    (plate,) = mudline.read_readings(EXAMPLES / "data/embankment-plate.csv").tests
    assert app.curves()[plate.name]["y"][-1] == pytest.approx(plate.values[-1])

    app.drop(EXAMPLES / "data/fall-cone.csv")
    is_showing("Fit", "cone")
    app.view("Section")
    expect(app.page.locator(".empty:visible")).to_contain_text("no cross-section")
    (tmp_path / "dike.toml").write_text(dike, encoding="utf-8")
    app.drop(tmp_path / "dike.toml")
    is_showing("Section", "along a section")
    app.view("Stability")
    is_showing("Stability", "Bishop")


def test_a_labs_report_is_headed_as_the_open_project_is(http, text):
    heading = mudline.edit(text, {"report.client": "Example Port", "report.units": "us"})
    job = work(http, "fit/oedometer", files=[upload("data/oedometer.csv")], heading=heading)
    assert "Example Port" in http.get(f"api/jobs/{job['id']}/report.html").text
    assert dict(job["page"]["sections"][0]["blocks"][0]["items"])["Preconsolidation"].endswith("psf")
