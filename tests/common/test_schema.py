import dataclasses
import datetime
import json
import math
import pickle
from pathlib import Path
from typing import Literal

import numpy as np
import pytest
from pydantic import Field

from mudline.common.errors import InputError, suggest
from mudline.common.plain import plain
from mudline.common.schema import Duration, Length, Model, Time, counting_from


class Round(Model):
    shape: Literal["round"] = "round"
    diameter: Length = Field(gt=0, le=2)


class Flat(Model):
    shape: Literal["flat"] = "flat"


class Pile(Model):
    alternatives = (("top", "length"),)

    top: Length | None = None
    length: Length | None = Field(None, gt=0)
    section: Round | Flat | None = Field(None, discriminator="shape")
    driven: Time = 0.0
    rest: Duration = 0.0
    joints: tuple[Length, ...] = Field((), max_length=2)
    end: Literal["open", "closed"] = "open"


@pytest.mark.parametrize(
    ("data", "key", "words"),
    [
        ({"lenght": 3}, "lenght", 'given 3.*"length"'),
        ({"top": 1, "length": 2}, "length", "top = 1 and length = 2"),
        ({"length": "-5 mm"}, "length", '"-5 mm".*above 0 m'),
        ({"length": math.nan}, "length", "nan"),
        ({"length": True}, "length", "true is not a number"),
        ({"end": "opne"}, "end", '"opne".*"open"'),
        ({"joints": [1, "2 kPa"]}, "joints.1", "not a length"),
        ({"joints": [1, 2, 3]}, "joints", "limit is 2"),
        ({"section": {"shape": "round", "diameter": 3}}, "section.diameter", "at most 2 m"),
        ({"section": {"shape": "round"}}, "section.diameter", "missing"),
        ({"section": {"shape": "rond"}}, "section.shape", '"round"'),
        ({"section": {"diameter": 1}}, "section.shape", "missing"),
        ({"driven": "2027-03-01"}, "driven", "Add start_date"),
        ({"driven": "01/03/2027"}, "driven", "year-month-day"),
        ({"driven": "2027-02-30"}, "driven", "not a real date"),
        ({"rest": datetime.date(2027, 3, 1)}, "rest", "length of time"),
    ],
)
def test_errors_name_key_value_and_cure(data, key, words):
    with pytest.raises(InputError, match=words) as error:
        Pile(**data)
    assert error.value.key == key


@pytest.mark.parametrize(
    "date", [datetime.date(2028, 3, 1), "2028-03-01", "2028/3/1", "2028. 3. 1.", "2028-03-01T00:00:00"]
)
def test_dates_count_from_day_zero(date):
    with counting_from(datetime.date(2028, 2, 1)):
        assert Pile(driven=date).driven == 29


def test_json_schema_has_standard_bounds_and_units():
    length = Pile.model_json_schema()["properties"]["length"]
    assert (length["unit"], length["anyOf"][0]["exclusiveMinimum"]) == ("m", 0)


def test_given_keys_build_it_again():
    assert Round(diameter="1 cm").given() == {"shape": "round", "diameter": 0.01}


def test_an_error_keeps_its_place_across_processes():
    error = pickle.loads(pickle.dumps(InputError("bad.", "b", line=3).under("a").in_file("f").in_file("g")))
    assert str(error) == "f: line 3: a.b: bad."


def test_suggest():
    assert suggest("CC", ["Cc", "Ck"]) == 'Did you mean "Cc"?'
    assert suggest("zzz", ["a", "b"]) == "Choose from: a, b."
    assert suggest("zzz", map(str, range(1000))).endswith("39 and 960 more.")


def test_plain_is_strict_json():
    point = dataclasses.make_dataclass("Point", ["x"])(np.array([1.0, np.nan]))
    data = {1: point, "on": datetime.date(2027, 3, 1), "n": (np.int64(2), Path("a"))}
    assert json.dumps(plain(data)) == '{"1": {"x": [1.0, null]}, "on": "2027-03-01", "n": [2, "a"]}'


class Event(Model):
    start: Time


@pytest.mark.parametrize("text", ["4 April 2028", "4-Apr-2028", "April 4, 2028", "4th apr. 2028"])
def test_a_date_may_name_its_month(text):
    with counting_from(datetime.date(2028, 3, 1)):
        assert Event(start=text).start == 34


@pytest.mark.parametrize("text", ["31 April 2028", "April 2028", "2028-04", "4-Apr-28"])
def test_part_of_a_date_is_not_called_a_wrong_unit(text):
    with counting_from(datetime.date(2028, 3, 1)), pytest.raises(InputError, match="not a real date"):
        Event(start=text)
