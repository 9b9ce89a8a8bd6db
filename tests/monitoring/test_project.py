"""A project as the prior. The truth is a run of the same ground with other values."""

import numpy as np
import pytest

import mudline
from tests.monitoring.files import only, upload

DAYS = np.arange(0, 141, 7.0)
PROJECT = mudline.Project(
    soils={"clay": {"unit_weight": 15, "CR": 0.25, "RR": 0.03, "C_alpha_strain": 0, "cv": "2 m2/year"}},
    layers=[{"soil": "clay", "thickness": 6, "pop": 8}],
    loads=[{"pressure": 40, "duration": 14}, {"pressure": 40, "start": 200, "duration": 10, "until": 900}],
    points=[{"name": "PZ1", "depth": 3}, {"name": "EX1", "depth": 2}],
    drainage={"bottom": "drained"},
    analysis={"duration": 4000, "start_date": "2026-01-01", "initial_load": 10, "accuracy": 0.5},
)
GROUND = PROJECT.replace({"soils.clay.cv": "4 m2/year", "soils.clay.CR": 0.3})


def run(project, days):
    return mudline.run(project.replace({"analysis.times": list(days)}))


def noisy(values, deviation):
    return values + np.random.default_rng(len(values)).normal(0, deviation, len(values))


@pytest.fixture(scope="module")
def columns():
    return {"Day": DAYS, "Settlement (m)": noisy(run(GROUND, DAYS).settlement, 0.003)}


def test_readings_update_the_project_which_gives_the_plan(columns):
    plate = only(upload(columns), project=PROJECT, at=[190, 890])
    truth = run(GROUND, [140, 190, 890, 900, 4000])
    assert (plate.low < truth.settlement[1:3]).all() and (truth.settlement[1:3] < plate.high).all()
    assert plate.settlement[0] == pytest.approx(truth.settlement[1], rel=0.03)
    assert plate.degree.low < truth.degree_under_load[0] < plate.degree.high
    assert (plate.end, plate.surcharge, plate.removal) == pytest.approx((4000, 40, 900), abs=0.01)
    assert plate.residual.low < np.diff(truth.settlement)[-1] < plate.residual.high


@pytest.mark.long
def test_the_residual_follows_the_day_of_removal(columns):
    plate = only(upload(columns), project=PROJECT, remove_on=260)
    truth = np.diff(run(GROUND.replace({"loads.1.until": 260}), [260, 4000]).settlement)[0]
    assert plate.residual.low < truth < plate.residual.high


@pytest.mark.long
def test_a_piezometer_and_an_extensometer_narrow_the_band(columns):
    points = run(GROUND, DAYS).points
    pressure, sunk = noisy(points["PZ1"].pore_pressure, 0.2), 1000 * noisy(points["EX1"].settlement, 0.002)
    gauge = upload({"Gauge": "PZ1", "Day": DAYS, "Pore pressure (kPa)": pressure}, "pz.csv")
    alone, beside, apart, both = (
        only(files, project=PROJECT, at=890)
        for files in (
            upload(columns),
            upload(columns | {"PZ-1 pressure (kPa)": pressure}),
            [upload(columns), gauge],
            [upload(columns | {"EX1 (mm)": sunk}), gauge],
        )
    )
    assert beside.settlement == apart.settlement != alone.settlement
    assert both.low < run(GROUND, [890]).settlement < both.high
    assert both.high - both.low < 0.9 * (alone.high - alone.low)


def test_a_piezometer_that_has_failed_is_named_and_not_used(columns):
    found = mudline.monitor(upload(columns | {"PZ1 (kPa)": 30 - DAYS / 20 * (DAYS > 70)}), PROJECT)
    assert "not-used" in [warning.code for warning in found.warnings]


@pytest.mark.long
def test_a_stated_uncertainty_is_the_prior(columns):
    inputs = [{"path": "soils.clay.cv", "cv": 5}, {"path": "soils.clay.CR", "cv": 5}]
    sure = only(upload(columns), project=GROUND.replace({"uncertainty.inputs": inputs}), until=30, at=890)
    unsure = only(upload(columns), project=GROUND, until=30, at=890)
    assert sure.low < run(GROUND, [890]).settlement < sure.high
    assert sure.high - sure.low < 0.7 * (unsure.high - unsure.low)


@pytest.mark.parametrize("first_load", [None, 20])
def test_the_loads_that_were_built_replace_the_projects(columns, first_load):
    project = PROJECT.replace(
        {"loads.0.pressure": 20, "loads.1.pressure": 60} if first_load else {"loads": []}
    )
    plate = only(
        upload(columns | {"Load (kPa)": np.minimum(DAYS / 14, 1) * 40}), project=project, at=[190, 890]
    )
    truth = run(GROUND if first_load else GROUND.replace({"loads.1": None}), [190, 890]).settlement
    assert (plate.low < truth).all() and (truth < plate.high).all()
    assert plate.record.loading.at(np.array([100, 500])).weight == pytest.approx(
        [40, 80 if first_load else 40]
    )


def test_a_plate_that_is_installed_late_is_placed_by_its_dates(columns):
    dates, read = np.datetime64("2026-01-01") + DAYS[4:].astype(int), columns["Settlement (m)"][4:]
    plate = only(upload({"Date": dates, "Settlement (m)": read - read[0]}), project=PROJECT, at="2026-07-10")
    assert plate.time == [162]
    assert plate.low < np.diff(run(GROUND, [28, 190]).settlement) < plate.high


@pytest.mark.parametrize(
    ("year", "words"), [(2020, "the project starts on"), (2040, "after the project ends")]
)
def test_dates_outside_the_project_say_so(columns, year, words):
    dates = np.datetime64(f"{year}-01-01") + DAYS.astype(int)
    with pytest.raises(mudline.InputError, match=words):
        mudline.monitor(upload({"Date": dates, "Settlement (m)": columns["Settlement (m)"]}), PROJECT)


def test_a_project_that_is_not_this_ground_is_doubted(columns):
    found = mudline.monitor(upload(columns | {"Settlement (m)": 0.1 * columns["Settlement (m)"]}), PROJECT)
    assert "poor-fit" in [warning.code for warning in found.warnings]
