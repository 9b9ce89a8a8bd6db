"""The workbook, as another program reads it."""

import datetime
import io
import math

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mudline
from mudline.common.files import csv_text, tables
from mudline.common.files.workbook import workbook_bytes
from mudline.report.pages.files import workbook
from mudline.report.pages.page import Page

FORMULA = '=HYPERLINK("x")'


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def columns(sheet):
    return {header: list(cells) for header, *cells in zip(*sheet.values, strict=True)}


def test_its_numbers_are_those_of_the_json(cli, cases, tmp_path):
    point = 'points.0={name = "P1", depth = 1}'
    answer = cli("run", cases / "three-lifts.toml", "--set", point, "--json", "--out", tmp_path).json
    book = opened((tmp_path / "report.xlsx").read_bytes())
    histories = {header.split()[0]: cells for header, cells in columns(book["Histories"]).items()}
    assert len(histories.keys() & answer.keys()) > 15
    assert all(histories[name] == answer[name] for name in histories.keys() & answer.keys())
    assert columns(book["Shares"])["Fill 2 (m)"] == answer["shares"]["fills.1"]
    assert columns(book["Points"])["pore_pressure (kPa)"] == answer["points"]["P1"]["pore_pressure"]
    void_ratios = [e for profile in answer["profiles"] for e in profile["void_ratio"][::-1]]
    assert columns(book["Profiles"])["void_ratio"] == void_ratios
    single = {name: values for name, *values in book["Answers"].values}
    assert single["ultimate settlement"][0] == answer["ultimate"]["settlement"]
    assert single["time_to_degree 90"][1] == answer["time_to_degree"]["90"]


def test_a_site_s_and_a_design_s_are_too(cli, request, tmp_path):
    examples = request.config.rootpath / "examples"
    site = cli(
        "site", examples / "site/pond.toml", "--set", "site.cell=100", "--json", "--out", tmp_path
    ).json
    book = opened((tmp_path / "report.xlsx").read_bytes())
    assert columns(book["Summary"])["settlement mean (m)"] == site["settlement"]["mean"]
    assert columns(book["Volumes"])["volume (m3)"] == site["placed"]["fills"]["volume"]
    design = mudline.design(
        mudline.load(examples / "embankment.toml"), "loads.0.pressure", (10, 100), "settlement", 0.5
    )
    assert columns(opened(mudline.workbook(design))["Answer"])["Load: pressure (kPa)"] == [design.value]


def test_in_us_units_it_has_feet_and_keeps_the_metres(cases):
    result = mudline.run(mudline.load(cases / "fox-pu.toml", {"report.units": "us"}))
    book = opened(mudline.workbook(result))
    assert columns(book["Histories"])["settlement (ft)"] == pytest.approx(result.settlement / 0.3048)
    assert columns(book["Histories (SI)"])["settlement (m)"] == result.settlement.tolist()


def test_users_text_stays_text(cases):
    changes = {
        "title": FORMULA,
        "report.job": "007",
        "fills.0.name": "=1+1",
        "points": [{"name": "@P", "depth": 0.01}],
    }
    book = opened(mudline.workbook(mudline.run(mudline.load(cases / "centrifuge.toml", changes))))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert {FORMULA, "007", "=1+1: thickness", "@P"} <= {cell.value for cell in cells}


@settings(max_examples=40)
@given(
    st.lists(
        st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]), min_size=1) | st.floats(), max_size=30
    ),
    st.text(),
)
def test_any_row_reads_back_under_any_name(row, name):
    book = opened(workbook_bytes({name: [["first", *row]], f"{name} ": [["x"]], "History": [["x"]]}))
    kept = [cell if isinstance(cell, str) or math.isfinite(cell) else None for cell in row]
    assert [book.worksheets[0].cell(1, at + 2).value for at in range(len(row))] == kept
    assert len({title.casefold() for title in book.sheetnames} - {"history"}) == 3


def test_a_date_is_a_date_and_a_control_character_does_not_spoil_the_file():
    _, (date, text) = opened(
        workbook_bytes({"a": [["x"], [datetime.date(2027, 3, 1), "a\x00b"]]})
    ).active.values
    assert (date, text) == (datetime.datetime(2027, 3, 1), "a\ufffdb")


def test_a_table_too_large_for_a_sheet_is_left_to_its_csv(monkeypatch):
    monkeypatch.setattr(tables, "MOST_KEPT", 10)
    text = csv_text(["a", "b"], ([n, n] for n in range(20)))
    assert len(text.splitlines()) == 21
    assert "big.csv" in opened(workbook(Page("", "", []), {"big.csv": text}))["Big"]["A1"].value


def test_a_section_in_us_units_has_its_places_and_its_fill_in_them():
    dike = mudline.loads(
        mudline.example_text("dike"), {"report.units": "us", "analysis.accuracy": 5, "analysis.times": [400]}
    )
    found = mudline.section(dike, [3.048])
    book = opened(mudline.workbook(found))
    assert columns(book["Section"])["x (ft)"] == pytest.approx([10])
    in_yards = found.extra_fill * 0.3048 / 0.9144**3
    assert columns(book["Histories"])["extra fill (yd³/ft)"] == pytest.approx(in_yards)
