import tomllib

import pytest

from mudline.project.soils import Soil
from mudline.soil.presets import PRESETS


def test_the_list_has_every_preset_with_sources_ranges_and_flags(cli):
    text = cli("soils").stdout
    assert all(f"\n{name}" in text for name in PRESETS)
    assert all(words in text for words in ("Jun & Kwon (2020)", "60–80 %", "ic-d*", "copying error"))


def test_json(cli):
    busan = cli("soils", "--json").json["presets"][1]
    assert (busan["name"], busan["keys"]["compression"]["A"]) == ("busan-high", 4.3)
    assert (busan["ranges"]["liquid_limit"]["low"], busan["specimens"][0]) == (60, "bs-g")


@pytest.mark.parametrize("name", ["busan-high", "ic-d", "bentonite", "toyoura-sand"])
def test_one_preset_is_shown_as_a_soil_to_paste(cli, name):
    pasted = Soil(**tomllib.loads(cli("soils", name).stdout)["soils"][name])
    assert pasted.model_dump() == Soil(preset=name).model_dump() | {"preset": None}


def test_a_misspelt_name(cli):
    outcome = cli("soils", "bentonit")
    assert outcome.status == 2
    assert 'Did you mean "bentonite"' in outcome.stderr
