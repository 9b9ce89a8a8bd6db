"""One plate under two lifts and a vacuum, as surveyors and loggers write it down."""

import datetime

import numpy as np
import pytest
from pytest import approx

import mudline
from mudline.monitoring.gathering import gather_plates
from mudline.monitoring.record import record_of
from tests.lab.specimens import columns, table, workbook
from tests.monitoring.files import DAYS, barron

DATES = [datetime.date(2026, 3, 1) + datetime.timedelta(day) for day in DAYS]
CORNERS, HEIGHTS = [0, 20, 50, 70], [0, 2, 2, 4]
FILL, VACUUM = np.interp(DAYS, CORNERS, HEIGHTS), np.full(len(DAYS), 80.0)
S = (barron(DAYS, 0.5) + barron(DAYS - 55, 0.5)).round(3)
ROD, ADDED = np.where(DAYS < 60, 2.0, 3.5), [1.5 if day == 60 else "" for day in DAYS]
BLANK = [""] * (len(DAYS) - 4)


def records(*files):
    plates, failures, _ = gather_plates(list(files), mudline.ReadOptions())
    assert not failures
    return list(map(record_of, plates))


def assert_as_built(record, fill=FILL, vacuum=0 * VACUUM):
    assert (record.time, record.settlement) == (approx(DAYS), approx(S, abs=2e-4))
    loading = record.loading.at(DAYS)
    assert (loading.weight, loading.suction) == (approx(18 * fill, abs=0.1), approx(vacuum))


UNDER_FILL = {
    "a rod's length": columns(
        "Date,Top of rod (mOD),Rod length (m),Ground level (mOD)", DATES, 1 + ROD - S, ROD, 1 + FILL - S
    ),
    "extensions": columns("Date,Top of pipe (m),Extension (m),Fill (m)", DATES, ROD - S, ADDED, FILL),
    "a platform": columns("Date,Platform level (mCD),Plate RL (mCD)", DATES, 4 + FILL - S, 4 - S),
    "sand fill": columns("Date,Sand fill elevation (m),Plate elevation (m)", DATES, 2 + FILL - S, 2 - S),
    "lifts": columns("Date,Lift thickness (m),Settlement (m)", DATES, np.diff(FILL, prepend=0), S),
    "a depth of fill": columns("Date,Depth of fill (m),Settlement (m)", DATES, FILL, S),
    "symbols": columns("t (days),H (m),S (m)", DAYS, FILL, S),
    "each with its own times": columns(
        "Time (days),Settlement (m),Time (days),Fill height (m)", DAYS, S, CORNERS + BLANK, HEIGHTS + BLANK
    ),
}
WITH_VACUUM = {
    "abbreviated": columns("t (d),p_vac (kPa),p_fill (kPa),S (m)", DAYS, VACUUM, 18 * FILL, S),
    "the pump's too": columns(
        "Date,Vacuum at pump (kPa),Vacuum under membrane (kPa),Fill (m),Settlement (m)",
        DATES,
        VACUUM + 9,
        VACUUM,
        FILL,
        S,
    ),
    "two gauges": columns(
        "Date,Vacuum VG1 (kPa),Vacuum VG2 (kPa),Fill (m),Settlement (m)",
        DATES,
        -VACUUM - 3,
        3 - VACUUM,
        FILL,
        S,
    ),
    "parts and total": columns(
        "Day,Vacuum (kPa),Surcharge load (kPa),Total load (kPa),Settlement (m)",
        DAYS,
        VACUUM,
        18 * FILL,
        VACUUM + 18 * FILL,
        S,
    ),
    "a logger's": [
        "TOA5,Site7,CR1000X,1234",
        "TIMESTAMP,RECORD,Vac_kPa_Avg,Fill_m,Settle_mm",
        "TS,RN,kPa,m,mm",
        *columns(",,Avg,Smp,Smp", DATES, range(len(DAYS)), -VACUUM, FILL, 1000 * S),
    ],
}


@pytest.mark.parametrize("case", UNDER_FILL)
def test_under_fill(case):
    assert_as_built(*records(table(*UNDER_FILL[case])))


@pytest.mark.parametrize("case", WITH_VACUUM)
def test_with_a_vacuum(case):
    assert_as_built(*records(table(*WITH_VACUUM[case])), vacuum=VACUUM)


def test_dates_in_chinese_do_not_hide_the_encoding():
    dates = [f"{date.year}年{date.month}月{date.day}日" for date in DATES]
    rows = columns("日期,真空压力(MPa),堆载高度(m),累计沉降量(cm)", dates, -VACUUM / 1000, FILL, -100 * S)
    assert_as_built(*records(table(*rows, encoding="gbk")), vacuum=VACUUM)


def test_plates_side_by_side_keep_their_own_vacuum():
    header = "Day,SP1 vacuum (kPa),SP1 settlement (m),SP2 vacuum (kPa),SP2 settlement (m)"
    found = records(table(*columns(header, DAYS, VACUUM, S, VACUUM - 20, S)))
    assert [each.loading.suction[-1] for each in found] == [80, 60]


def test_a_sheet_of_loads_serves_every_plate_and_gives_the_plan():
    dates = [DATES[0] + datetime.timedelta(day) for day in (-30, *CORNERS, 300, 300)]
    book = workbook(
        Readings=columns("Date,SP1 (m),SP2 (m)", DATES, S, S),
        Loading=columns("Date,Fill height (m)", dates, [0, *HEIGHTS, 4, 3]),
    )
    _, second = records(book)
    assert_as_built(second)
    assert second.loading.at(np.array([299.9, 300.1])).weight == approx([72, 54])


def test_a_file_of_loads_may_name_the_plates():
    readings = table(*columns("Day,SP1 (m),SP2 (m)", DAYS, S, S))
    heights = [*HEIGHTS, *np.divide(HEIGHTS, 2)]
    loads = table(*columns("Plate,Day,Fill (m)", ["SP1"] * 4 + ["SP2"] * 4, CORNERS * 2, heights))
    first, second = records(readings, loads)
    assert_as_built(first)
    assert_as_built(second, FILL / 2)


def test_a_piezometers_sheet_is_no_load():
    book = workbook(
        SP1=columns("Day,Settlement (m)", DAYS, S), PZ1=columns("Day,Pressure (kPa)", DAYS, VACUUM)
    )
    assert not records(book)[0].has_load


def test_dates_may_run_across_after_each_plates_position():
    rows = [
        "Settlement (m)",
        ("Plate", "Easting", "Northing", *DATES),
        ("SP1", 10, 20, *S),
        ("SP2", 50, 25, *S),
    ]
    found = records(table(*rows))
    assert [each.plate.position for each in found] == [(10, 20), (50, 25)]
    assert found[1].settlement == approx(S)
