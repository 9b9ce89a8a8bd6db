import csv
import re
from collections import Counter

import pytest

from mudline.soil.korean import SPECIMENS
from mudline.soil.presets import PRESETS, presets


def test_every_published_set_is_there_with_its_source_and_range():
    kinds = Counter(preset.kind for preset in presets())
    assert kinds == {"regional": 6, "specimen": 23, "sandy-clay": 2, "gap-graded": 14}
    assert all(re.search(r"\(20\d\d\), Table \d", preset.source) and preset.ranges for preset in presets())


def test_each_specimen_belongs_to_one_group():
    members = [name for preset in presets() for name in preset.specimens]
    assert sorted(members) == sorted(clay.name for clay in SPECIMENS)
    assert PRESETS["incheon-low"].specimens == ("ic-a", "ic-b")


def test_every_specimen_outside_its_groups_liquid_limits_is_flagged():
    outside = {
        clay.name for clay in SPECIMENS if clay.liquid_limit not in PRESETS[clay.group].ranges["liquid_limit"]
    }
    assert {preset.name for preset in presets() if preset.flag} == outside | {"ic-d", "thames-valley-sand"}


def test_the_specimens_match_the_published_table(shared_data):
    with open(shared_data / "korean-specimens.csv", newline="") as file:
        rows = list(csv.reader(file))[1:]
    for clay, (name, group, *numbers) in zip(SPECIMENS, rows, strict=True):
        own = (clay.liquid_limit, clay.plasticity_index, *clay.gravity, *clay.void_ratio, *clay.height)
        assert (clay.name, clay.group) == (name, group)
        assert [*own, clay.A, clay.B, clay.C, clay.D] == list(map(float, numbers))


def test_the_sands_match_the_published_table(shared_data):
    paper = shared_data.parent / "papers" / "shi-zhao-2020-gap-graded.txt"
    if not paper.is_file():
        pytest.skip("the paper's text is not beside the checkout")
    rows = re.findall(r"\$([\d.]+) \\times 10\^\{(-\d)\}\$\t([\d.]+)\t([\d.]+)", paper.read_text("utf-8"))
    laws = [preset.keys["compression"] for preset in presets() if preset.kind == "gap-graded"]
    assert [(law["alpha"], law["inactive_void_ratio"], law["lambda"]) for law in laws] == [
        (float(f"{digits}e{power}"), float(inactive), float(structure))
        for digits, power, inactive, structure in rows
    ]
