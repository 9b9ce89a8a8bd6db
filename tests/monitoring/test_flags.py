import numpy as np
import pytest

from mudline.monitoring.reading import read_plates
from mudline.monitoring.record import record_of
from tests.monitoring.files import DAYS, barron, plain

READ = barron(DAYS) + np.random.default_rng(1).normal(0, 0.002, len(DAYS))


def flagged(values, fill=3.0):
    record = record_of(read_plates(plain(values, fill=fill)).only())
    return record, [(flag.kind, flag.time) for flag in record.flags]


def test_an_ordinary_plate_has_no_flag():
    assert flagged(READ)[1] == []


@pytest.mark.parametrize("day", [20, 80, 200])
@pytest.mark.parametrize("jump", ["reset", -1.2, -2.0, 1.5])
def test_a_jump_of_the_rod_is_flagged_and_taken_out(day, jump):
    record, flags = flagged(READ + (day <= DAYS) * (-barron(day) if jump == "reset" else jump))
    assert flags == [("rod", day)]
    assert record.settlement == pytest.approx(READ, abs=0.01)


def test_a_small_step_backwards_is_flagged_and_left():
    values = READ - 0.035 * (DAYS >= 160)
    record, flags = flagged(values)
    assert flags == [("backwards", 160)] and record.settlement == pytest.approx(values)


def test_a_rebound_or_a_new_stage_is_no_flag():
    assert flagged(READ - 0.08 * (DAYS >= 160), np.where(DAYS >= 160, 1, 3))[1] == []
    assert flagged(READ + barron(DAYS - 115, rate=0.1), np.where(DAYS >= 120, 6, 3))[1] == []


def test_a_wild_reading_is_left_out():
    record, flags = flagged(np.where(DAYS == 90, 10 * READ, READ))
    assert flags == [("wild", 90)] and 90 not in record.time


def test_speeding_up_under_no_new_load_is_flagged():
    ((kind, day),) = flagged(READ + 0.005 * np.maximum(DAYS - 160, 0))[1]
    assert kind == "speeding-up" and 140 <= day <= 170


def test_the_real_rods_that_were_lengthened_are_flagged(shared_data):
    record = record_of(read_plates(shared_data / "plates" / "E990M.csv").only())
    rods = [str(record.plate.date_of(flag.time)) for flag in record.flags if flag.kind == "rod"]
    assert rods == ["2015-01-16", "2015-02-04"] and record.settlement[-1] == 2.011


@pytest.mark.parametrize("count", [6, 9])
def test_an_extended_rod_is_found_among_few_readings(count):
    days = 2 * DAYS[:count]
    record = record_of(read_plates(plain(barron(days) - (np.arange(count) > count / 2), days)).only())
    assert [flag.kind for flag in record.flags] == ["rod"]
    assert record.settlement == pytest.approx(barron(days), abs=0.03)
