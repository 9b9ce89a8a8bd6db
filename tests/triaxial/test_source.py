import tomllib

import pytest
from pytest import approx

from mudline.common.errors import InputError
from mudline.triaxial.drained import triaxial_test
from mudline.triaxial.model import DuncanChang
from mudline.triaxial.source import duncan_chang_toml, load_duncan_chang, parse_duncan_chang

SAND = {"K": 300, "n": 0.5, "Rf": 0.8, "phi0": 30, "G": 0.3, "F": 0.1, "D": 4}
AS_PRINTED = {"phi0": 0.3311, "A": 9.466, "B": 0.02252, "C": 2.4, "K": 5.544, "n": 0.4314, "D": 0.01874}
AS_PRINTED |= {"G": 0.5921, "F": 0.1471, "Rf": 0.75}


def refusal(table):
    with pytest.raises(InputError) as error:
        parse_duncan_chang(table)
    return error.value


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_written_file_loads_as_the_same_soil(clay, tmp_path, encoding):
    for soil in (clay, DuncanChang(**SAND, Kur=500, name='Pit "7"\nK = 1')):
        text = duncan_chang_toml(soil)
        assert tomllib.loads(text)["format"] == 1
        (tmp_path / "soil.toml").write_text(text, encoding=encoding)
        assert load_duncan_chang(tmp_path / "soil.toml") == soil


def test_keys_override_a_preset_and_may_carry_units(clay):
    soil = parse_duncan_chang({"preset": "Zhanjiang", "c0": "0.005 MPa", "phi0": "0.5 rad"})
    assert (soil.c0, soil.phi0, soil.K) == approx((5, 28.6479, clay.K))
    assert soil.name == "Zhanjiang clay, modified"


@pytest.mark.parametrize("key", SAND)
def test_a_missing_parameter_is_named(key):
    assert str(refusal({name: SAND[name] for name in SAND if name != key})).startswith(f"{key}: is missing")


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *[(key, -1.5) for key in (*SAND, "c0", "Kur", "A", "B", "C", "age_limit")],
        ("K", float("nan")),
        ("K", True),
        ("Rf", 1.2),
        ("phi0", 0),
        ("phi0", 90),
        ("G", 0.6),
        ("Kur", 200),
        ("B", 15),
        ("tested_ages", [100, 1]),
        ("format", 2),
        ("preset", "zhanjang"),
        ("Pa", 1),
        ("phi", 30),
        ("soils", {"mud": {}}),
    ],
)
def test_a_bad_parameter_is_named(key, value):
    assert refusal(SAND | {key: value}).key == key


def test_the_papers_table_is_refused_with_its_conversion():
    problem = refusal(AS_PRINTED).problem
    assert "Pa = 1 kPa, strain in percent" in problem
    assert 'K = 40.121, C = 240, D = 1.874, G = 0.29706, phi0 = "0.3311 rad" and B = "0.02252 rad"' in problem


def test_a_stiffer_soil_in_the_papers_convention_is_refused_too():
    assert (
        "K = 300, C = 0, D = 4, G = 0.31" in refusal(SAND | {"K": 30.1981, "D": 0.04, "G": 0.51057}).problem
    )


def test_an_angle_in_radians_is_refused():
    assert '"0.52 rad"' in refusal(SAND | {"phi0": 0.52}).problem


@pytest.mark.parametrize("key", ["K", "C", "D", "B"])
def test_one_value_left_in_the_papers_convention_is_questioned(clay, key):
    (warning,) = triaxial_test(clay.replace(**{key: AS_PRINTED[key]}), 150, 10, [1]).warnings
    assert warning.startswith(f"{key} = ")


def test_a_high_G_is_accepted_for_a_soil_tested_at_high_stress():
    rockfill = DuncanChang(**SAND | {"G": 0.55, "F": 0.2}, tested_confining=(400, 2000))
    assert rockfill.initial_poisson_ratio(1013.25) == approx(0.35)


def test_errors_name_the_file_or_the_nearest_preset(tmp_path):
    (tmp_path / "soil.toml").write_text("format = 1\nK = 300\n")
    with pytest.raises(InputError, match=r"soil\.toml: n: is missing"):
        load_duncan_chang(tmp_path / "soil.toml")
    with pytest.raises(InputError, match='Did you mean "zhanjiang"'):
        load_duncan_chang("zhanjang")
