import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline import InputError, loads
from mudline.examples import example_text
from mudline.project.editing import edit

TEXT = example_text("busan-pond")
CHANGES = {
    "title": 'A "new" pond\n[x]',
    "fills.0.thickness": "12 ft",
    "fills.0.water_content": 250,
    "fills.1": None,
    "fills.3": {"soil": "dredged", "thickness": 1, "void_ratio": 6, "start": 2000},
    "layers.0.pop": None,
    "loads.0": {"pressure": 20},
    "soils.dredged.compression.A": 4.0,
    "soils.seabed.compression.Cc": 0.5,
    "soils.seabed.creep.ratio": 0.04,
    "soils.seabed.permeability": {"law": "table", "void_ratio": list(range(1, 40)), "k": list(range(1, 40))},
    "soils.new": {"preset": "incheon-low"},
    "analysis.times": list(range(100)),
    "water.level": 2,
    "water.changes.0": {"level": 1, "start": 5},
    "drainage": None,
    "drying.evaporation": [0.1] * 12,
    "drying.rain.3": "20 mm",
}


def comments(text):
    return re.findall("#.*", text)


def test_only_the_value_changes():
    assert edit(TEXT, {}) == TEXT
    assert edit(TEXT, {"soils.seabed.compression.Cc": 0.55}) == TEXT.replace("Cc = 0.7", "Cc = 0.55")
    assert edit(TEXT, {"fills.0.thickness": 5}) == TEXT.replace("thickness = 3 ", "thickness = 5 ")


@pytest.mark.parametrize("path", CHANGES)
def test_each_kind_of_edit_is_made_in_place(path):
    edited = edit(TEXT, {path: CHANGES[path]})
    assert re.search(r"^\[\[fills\]\] +# placed on top", edited, re.MULTILINE)
    assert len(comments(edited)) >= len(comments(TEXT)) - 1


@given(st.sets(st.sampled_from(sorted(CHANGES))))
def test_an_edit_means_what_replace_means(chosen):
    chosen |= {"water.level", "drying.evaporation"}
    changes = {path: value for path, value in CHANGES.items() if path in chosen}
    assert loads(edit(TEXT, changes)) == loads(TEXT).replace(changes)


@pytest.mark.parametrize(
    "text",
    [
        'fills = [{ soil = "a", thickness = 1, void_ratio = 5 }]\n'
        'soils.a.preset = "busan-low"\nanalysis.duration = 9',
        '[soils.a]\npreset = "busan-low"\n[analysis]\nduration = 9\n[[fills]]\nsoil = "a"\nthickness = 1\n'
        "void_ratio = 5\n[soils.a.creep]\nratio = 0.03\n",
    ],
)
def test_other_layouts(text):
    lift = {"soil": "a", "thickness": 2, "void_ratio": 5}
    changes = {
        "fills.1": lift,
        "soils.a.creep.ratio": 0.04,
        "soils.a.Cr": 0.1,
        "title": "T",
        "water.level": 1,
    }
    edited = edit(f"# mine\n{text}", changes)
    assert (loads(edited), comments(edited)) == (loads(text).replace(changes), ["# mine"])


def test_the_last_entry_can_go_and_come_back():
    emptied = edit(TEXT, {"layers.0": None})
    assert loads(emptied).layers == ()
    assert loads(edit(emptied, {"layers.0": {"soil": "seabed", "thickness": 4, "pop": 10}})) == loads(TEXT)


def test_paths_are_checked_and_values_are_not():
    assert "thickness = -1 " in edit(TEXT, {"fills.0.thickness": -1})
    with pytest.raises(InputError, match=r"fills\.0\.thickness"):
        edit(TEXT, {"fills.0.thicknes": 1})
