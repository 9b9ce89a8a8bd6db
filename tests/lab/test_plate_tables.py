"""Settlement readings, as surveyors head them and lay them out."""

import datetime

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from mudline.common.errors import InputError
from mudline.lab import Upload, read_readings
from tests.lab.specimens import columns, table, workbook

DAYS = np.array([0, 14, 28, 42, 56, 70, 84, 98])
DATES = [datetime.date(2024, 1, 2) + datetime.timedelta(int(day)) for day in DAYS]
MM = np.array([0.0, 90, 160, 215, 258, 291, 317, 337])
STEPS = np.diff(MM, prepend=0)
ONE_PLATE = {
    "this period and to date": columns(
        "Date,Settlement this period (mm),Settlement to date (mm)", DATES, STEPS, MM
    ),
    "a word that is not known": columns("Date,Settlement (mm),Aggregate settlement (mm)", DATES, STEPS, MM),
    "increments alone": columns("Date,Incremental settlement (mm)", DATES, ["", *STEPS[1:]]),
    "intervals": columns(
        "Interval (days),Elapsed (days),Settlement (mm),Rate (mm/day)",
        np.diff(DAYS, prepend=0),
        DAYS,
        MM,
        STEPS / 14,
    ),
    "predicted": columns("Date,Predicted settlement (mm),Measured settlement (mm)", DATES, 1.2 * MM, MM),
    "lateral": columns("Date,Horizontal displacement (mm),Vertical displacement (mm)", DATES, MM / 9, -MM),
    "merged": ["Date,Settlement (mm),", *columns(",Increment,Total", DATES, STEPS, MM)],
    "surveyors": columns(
        "Date,Read by,Crew,Settlement (mm)", DATES, ["AB", "CD"] * 4, ["day", "night"] * 4, MM
    ),
    "two instruments": columns(
        "Instrument,Plate,Date,Settlement (mm)", ["Level"] * 4 + ["GPS"] * 4, ["P"] * 8, DATES, MM
    ),
    "symbols": columns("Date,Δs (mm),Σs (mm)", DATES, STEPS, MM),
    "feet": columns("Elapsed days,Settlement (ft)", DAYS, MM / 304.8),
    "Korean": columns(
        "계측일자,경과일수,금회침하량(cm),누적침하량(cm)",
        [f"{d:%Y년 %m월 %d일}" for d in DATES],
        DAYS,
        STEPS / 10,
        MM / 10,
    ),
    "Chinese": columns("观测日期,本次沉降(mm),累计沉降(mm),沉降速率(mm/d)", DATES, STEPS, MM, STEPS / 14),
    "Japanese": columns("経過日数,累計沈下量(mm)", DAYS, MM),
    "Dutch": columns("Tijd [dagen],Zetting [m]", DAYS, MM / 1000),
    "German": columns(
        "Datum,Setzungszuwachs [mm],Gesamtsetzung [mm]", [f"{d:%d.%m.%Y}" for d in DATES], STEPS, MM
    ),
    "French": columns("Jours,Tassement cumulé (mm)", DAYS, MM),
    "Spanish": columns("Fecha,Asentamiento parcial (mm),Asentamiento acumulado (mm)", DATES, STEPS, MM),
    "Portuguese": columns("Data,Recalque acumulado (mm)", DATES, MM),
}


@pytest.mark.parametrize("case", ONE_PLATE)
def test_the_same_plate(case):
    plate = read_readings(table(*ONE_PLATE[case])).only()
    assert (plate.time, plate.values) == (approx(DAYS), approx(MM / 1000, rel=1e-4))


BOTH = np.ravel([MM, 2 * MM], "F")
TWO_PLATES = {
    "an odd header": columns("Tag,Date,Settlement (mm)", ["SP1", "SP2"] * 8, np.repeat(DATES, 2), BOTH),
    "no header": columns(",Date,Settlement (mm)", ["SP1"] * 8 + ["SP2"] * 8, DATES * 2, [*MM, *2 * MM]),
    "settlement plate": columns(
        "Settlement plate,Date,Settlement (mm)", ["SP1", "SP2"] * 8, np.repeat(DATES, 2), BOTH
    ),
    "dated once": columns(
        "Date,Plate,Settlement (mm)", [x for d in DATES for x in (d, "")], ["SP1", "SP2"] * 8, BOTH
    ),
    "increments": columns(
        "Plate,Date,Settlement increment (mm)",
        ["SP1", "SP2"] * 8,
        np.repeat(DATES, 2),
        np.ravel([STEPS, 2 * STEPS], "F"),
    ),
    "a column each": columns(
        "Date,SP1 settlement (mm),SP2 settlement (mm),Average settlement (mm)", DATES, MM, 2 * MM, 1.5 * MM
    ),
    "names alone": columns("Date,SP1 (mm),SP2 (mm)", DATES, MM, 2 * MM),
    "under a title": ["Settlement (mm)", *columns("Date,SP1,SP2", DATES, MM, 2 * MM)],
    "over units": ["Date,SP1,SP2", *columns(",mm,mm", DATES, MM, 2 * MM)],
    "names over quantities": [
        "Date,SP1,,SP2,",
        *columns(
            ",Fill (m),Settlement (mm),Fill (m),Settlement (mm)", DATES, DAYS / 50, MM, DAYS / 25, 2 * MM
        ),
    ],
    "own dates": [
        "SP1,,SP2,",
        *columns("Date,Settlement (mm),Date,Settlement (mm)", DATES, MM, DATES, 2 * MM),
    ],
    "dates across": ["Settlement (mm)", ("Plate", *DATES), ("SP1", *MM), ("SP2", *2 * MM)],
    "stacked": [
        "SP1",
        *columns("Date,Settlement (mm)", DATES, MM),
        "",
        "SP2",
        *columns("Date,Settlement (mm)", DATES, 2 * MM),
    ],
    "titles among the rows": [
        "Date,Settlement (mm)",
        "SP1",
        *zip(DATES, MM, strict=True),
        "SP2",
        *zip(DATES, 2 * MM, strict=True),
    ],
}


@pytest.mark.parametrize("case", TWO_PLATES)
def test_two_plates_are_kept_apart(case):
    first, second = read_readings(table(*TWO_PLATES[case])).tests
    assert (first.name, first.time, first.values) == ("SP1", approx(DAYS), approx(MM / 1000))
    assert (second.name, second.time, second.values) == ("SP2", approx(DAYS), approx(MM / 500))
    assert first.fill_thickness is None or second.fill_thickness == approx(DAYS / 25)


@pytest.mark.parametrize(
    "rows",
    [
        columns("Chainage,Date,Settlement (mm)", [100, 150] * 8, np.repeat(DATES, 2), BOTH),
        columns(
            "Section,Side,Date,Settlement (mm)", ["A"] * 16, ["left", "right"] * 8, np.repeat(DATES, 2), BOTH
        ),
        ["Settlement (mm)", *columns("Date,101,102", DATES, MM, 2 * MM)],
        ["Date,Settlement (mm),", *columns(",North,South", DATES, MM, 2 * MM)],
        ["Date,Settlement (mm),", *columns(",A,B", DATES, MM, 2 * MM)],
    ],
)
def test_plates_with_plain_names(rows):
    assert [plate.values[-1] for plate in read_readings(table(*rows)).tests] == approx([0.337, 0.674])


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (columns("Date,Settlement (mm)", np.repeat(DATES, 2), BOTH), "more than one record"),
        (columns("Day,Settlement (mm)", [*DAYS, *DAYS + 3], [*MM, *2 * MM]), "more than one record"),
        (columns("Date,Settlement (mm)", DATES, STEPS), "for each interval"),
        (columns("Date,Settlement", DATES, MM), "no unit"),
        (columns("Date,Settlement rate (mm/day)", DATES, STEPS / 14), "no column for settlement"),
    ],
)
def test_readings_that_cannot_be_one_plates_total_are_refused(rows, words):
    with pytest.raises(InputError, match=words):
        read_readings(table(*rows))


@pytest.mark.parametrize(
    ("header", "sign"), [("Level (m below CD)", -1), ("Plate level (mAOD)", 1), ("Hoogte (m NAP)", 1)]
)
def test_a_level_below_datum_is_a_depth(header, sign):
    plate = read_readings(table(*columns(f"Day,{header}", DAYS, sign * (-2 - MM / 1000)))).only()
    assert (plate.kind, plate.values) == ("elevation", approx(-2 - MM / 1000))


@pytest.mark.parametrize("name", ["Dödä-Süd", "Нибу", "Pré 3"])
def test_a_name_in_utf8_is_kept(name):
    assert (
        read_readings(table(*columns("Plate,Day,Settlement (mm)", [name] * 8, DAYS, MM))).only().name == name
    )


def test_one_plates_dates_settle_the_order_for_another():
    rows = [
        "Plate,Date,Settlement (mm)",
        "A,01/02/2024,0",
        "A,01/03/2024,5",
        "B,01/02/2024,0",
        "B,20/02/2024,9",
    ]
    assert [plate.time[-1] for plate in read_readings(table(*rows)).tests] == [29, 19]


def test_a_hidden_column_loses_to_a_visible_one():
    def hide(book):
        book["Plates"].column_dimensions["B"].hidden = True

    book = workbook(hide, Plates=columns("Day,Settlement (mm),Settlement (mm)", DAYS, 3 * MM, MM))
    assert read_readings(book).only().values == approx(MM / 1000)


@pytest.mark.parametrize("shown", ["d h:mm", "[h]:mm", "dd hh:mm:ss"])
def test_elapsed_time_in_a_workbooks_formats(shown):
    def format_times(book):
        for (cell,) in book["Column"].iter_rows(min_row=2, max_col=1):
            cell.number_format = shown

    days = [0, 0.25, 1.25, 59.5, 61.5, 400]
    book = workbook(format_times, Column=columns("Elapsed time,Height (mm)", days, 500 - MM[:6]))
    assert read_readings(book).only().time == approx(days)


FRAMES = {
    "plain": lambda: pd.DataFrame({"Date": pd.to_datetime(DATES), "Settlement (mm)": MM}),
    "indexed": lambda: pd.DataFrame({"Settlement (mm)": MM}, index=pd.to_datetime(DATES)),
    "time deltas": lambda: pd.DataFrame(
        {"time": pd.to_timedelta(DAYS, "D"), "settlement_mm": MM.astype(int)}
    ),
    "with gaps": lambda: pd.DataFrame(
        {"Days": pd.array([*DAYS, None], "Int64"), "Settlement (mm)": [*MM, np.nan]}
    ),
    "two levels": lambda: pd.DataFrame({("Settlement", "mm"): MM}, index=pd.Index(DAYS, name="Days")),
    "no header": lambda: pd.DataFrame(
        [["Survey", None], ["Days", "Settlement (mm)"], *zip(DAYS, MM, strict=True)]
    ),
}


@pytest.mark.parametrize("case", FRAMES)
def test_a_data_frame(case):
    plate = read_readings(FRAMES[case]()).only()
    assert (plate.time, plate.values) == (approx(DAYS), approx(MM / 1000))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b'<?xml version="1.0"?>\n<test><stress>1,2</stress></test>', "XML"),
        ("<Diggs xmlns='d'>\n</Diggs>".encode("utf-16"), "XML"),
        (b"<!DOCTYPE html><table><tr><td>1</td></tr></table>", "HTML"),
        (b'{"date": [1, 2], "settlement": [0, 1]}', "JSON"),
        (b"#GEFID= 1, 1, 0\n#COLUMN= 2\n", "GEF"),
        (b"%PDF-1.7\n", "PDF"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"\.xls"),
        (b'"GROUP","LOCA"\n"HEADING","LOCA_ID"\n', "AGS"),
    ],
)
def test_another_format_is_refused_by_its_name(content, name):
    with pytest.raises(InputError, match=name) as error:
        read_readings(Upload("readings.csv", content))
    assert error.value.code == "unsupported"


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("extended", [2, 4, 7])
def test_an_extended_rod_is_named_and_does_not_turn_the_sign(sign, extended):
    read = MM - 1000 * (np.arange(8) >= extended)
    plate = read_readings(table(*columns("Day,Settlement (mm)", DAYS, sign * read))).only()
    assert plate.values == approx(read / 1000)
    assert [warning.code for warning in plate.warnings] == ["sign"] * (sign < 0) + ["rod"]


@pytest.mark.parametrize("cell", ["no access", "Damaged", "-9999", "-9999.0"])
def test_an_excuse_for_a_reading_is_a_gap(cell):
    file = read_readings(table(*columns("Day,Settlement (mm)", DAYS, [*MM[:3], cell, "258*", *MM[5:]])))
    assert file.only().values == approx(np.delete(MM, 3) / 1000)
    assert f'has "{cell}" on line 5' in file.warnings[0]
