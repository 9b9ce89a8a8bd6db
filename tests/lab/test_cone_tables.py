"""One fall-cone series, as laboratories head it and lay it out."""

import numpy as np
import pytest
from pytest import approx

from mudline import fit_fall_cone
from mudline.common.errors import InputError
from mudline.lab import ReadOptions, read_fall_cone
from tests.lab.specimens import columns, table

W = np.array([55.5, 59, 63, 67.5])
H = 20 + 0.75 * (W - 62)
CONE = {
    "two drops": columns("Water content (%),Penetration 1 (mm),Penetration 2 (mm)", W, H - 0.4, H + 0.4),
    "and their mean": columns(
        "w (%),First penetration (mm),Second penetration (mm),Mean penetration (mm)", W, H - 1, H + 0.5, H
    ),
    "a row for each drop": columns(
        "Point,w (%),Penetration (mm)",
        np.repeat([1, 2, 3, 4], 2),
        [x for w in W for x in (w, "")],
        np.ravel([H - 0.3, H + 0.3], "F"),
    ),
    "tins": columns(
        "Container,Tin mass (g),Moisture content (%),Cone penetration (mm)",
        ["A1", "A2", "B1", "B7"],
        W / 3,
        W,
        H,
    ),
    "natural beside": columns("Natural water content (%),Water content (%),Penetration (mm)", [45] * 4, W, H),
    "transposed": [
        "Test no.,1,2,3,4",
        ("Average penetration (mm)", *H),
        "Container no.,A1,A2,B1,B7",
        ("Moisture content (%)", *W),
    ],
    "60 g above": ["Fall cone 60g/60deg", *columns("w (%),Penetration (mm)", W, H / 2)],
    "60 g in cells": ["Cone mass (g),60", *columns("w (%),Penetration (mm)", W, H / 2)],
    "60° alone": ["Cone angle: 60°", *columns("w (%),Penetration (mm)", W, H / 2)],
    "60 g in the header": columns("w (%),Penetration 60 g cone (mm)", W, H / 2),
    "60 g in a column": columns("Cone,w (%),Penetration (mm)", ["60g/60°"] * 4, W, H / 2),
    "80 g above": ["Cone: 80 g / 30°", "Oven: 60 °C", *columns("w (%),Penetration (mm)", W, H)],
    "German": ["Fallkegel 60 g", *columns("Wassergehalt [%],Eindringtiefe [mm]", W, H / 2)],
    "French": columns("Teneur en eau (%),Enfoncement (mm)", W, H),
    "Japanese": columns("含水比(%),貫入量(mm)", W, H),
}


@pytest.mark.parametrize("case", CONE)
def test_the_same_liquid_limit(case):
    fit = fit_fall_cone(read_fall_cone(table(*CONE[case])))
    assert [each.liquid_limit for each in fit.series] == approx([62], abs=0.05)
    assert fit.strength.values["a"] == approx(1.67, rel=0.03)


@pytest.mark.parametrize(
    "rows",
    [
        columns("Depth (m),w (%),Penetration (mm)", [2] * 4 + [5] * 4, [*W, *W + 3.5], [*H, *H]),
        columns(
            "Pit,Test no.,w (%),Penetration (mm)",
            ["TP1", "", "", "", "TP2", "", "", ""],
            [1, 2, 3, 4] * 2,
            [*W, *W + 3.5],
            [*H, *H],
        ),
        columns("Origin,w (%),Penetration (mm)", ["north"] * 4 + ["south"] * 4, [*W, *W + 3.5], [*H, *H]),
        columns("Cone,w (%),Penetration (mm)", ["80 g"] * 4 + ["60 g"] * 4, [*W, *W + 3.5], [*H, *H / 2]),
        ["BH1,,BH2,", *columns("w (%),Penetration (mm),w (%),Penetration (mm)", W, H, W + 3.5, H)],
    ],
)
def test_two_soils_are_kept_apart(rows):
    assert [each.liquid_limit for each in fit_fall_cone(read_fall_cone(table(*rows))).series] == approx(
        [62, 65.5], abs=0.01
    )


def test_a_cone_that_is_not_stated_or_not_known_is_asked_about():
    rows = columns("w (%),Penetration (mm)", W, H / 2)
    with pytest.raises(InputError, match="no cone is stated"):
        read_fall_cone(table(*rows))
    with pytest.raises(InputError, match="not one of the two cones"):
        read_fall_cone(table("Cone: 76 g", *rows))
    assert read_fall_cone(table(*rows), ReadOptions(values={"cone": "60g"})).only().cone == "60g"
