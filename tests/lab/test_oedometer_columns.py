"""Which of an oedometer table's columns is taken, in any language."""

import numpy as np
import pytest
from pytest import approx

from mudline.common.errors import InputError
from mudline.lab import ReadOptions, read_oedometer
from tests.lab.one_test import (
    BEFORE,
    E_BEFORE,
    MACHINE,
    STEPS,
    TOP,
    TSF,
    N,
    P,
    assert_same_curve,
    from_zero,
    same,
)
from tests.lab.specimens import (
    E0,
    SETTLEMENT,
    STRAIN,
    E,
    columns,
    table,
)

SECOND = E - 0.3
RIVALS = {
    "total and effective": columns("Total stress (kPa),Effective stress (kPa),e", P + 300, P, E),
    "primed": columns("σv (kPa),σ'v (kPa),e", P + 200, P, E),
    "effective in brackets": columns("Stress (total) (kPa),Stress (effective) (kPa),e", P + 200, P, E),
    "effective after the unit": columns("Stress (kPa),Stress (kPa eff.),e", P + 200, P, E),
    "effective among odd words": columns("Stress (kPa),Effective platen stress (kPa),e", P + 200, P, E),
    "net": columns("Applied pressure (kPa),Net pressure (kPa),e", P + 50, P, E),
    "back pressure column": columns("Axial stress (kPa),Back pressure (kPa),e", P + 300, same(300), E),
    "pore pressure column": columns("Total stress (kPa),PWP (kPa),e", P + 300, same(300), E),
    "back pressure above": ["Back pressure 300 kPa", *columns("Vertical stress (kPa),e", P + 300, E)],
    "already net": ["Back pressure: 300 kPa", *columns("Vertical stress (kPa),e", P, E)],
    "cell and back": columns("Cell pressure (kPa),Back pressure (kPa),e", P + 300, same(300), E),
    "mean": columns(
        "Mean stress (kPa),Load (kPa),Mean void ratio,Void ratio", (P + BEFORE) / 2, P, (E + E_BEFORE) / 2, E
    ),
    "rise and total": columns("Load increment (kPa),Total load (kPa),e", P - BEFORE, P, E),
    "rise, unmarked": columns("Load (kPa),Pressure (kPa),e", P - BEFORE, P, E),
    "rise alone": columns("Δσ (kPa),e", P - BEFORE, E),
    "called an increment": columns("Load increment (kPa),e", P, E),
    "two units": columns("Pressure (tsf),Pressure (kPa),e", P / TSF, P, E),
    "hanger": columns("Load (kg),Hanger load (N),Pressure (kPa),e", P / 25, P / 2.5, P, E),
    "logarithm": columns("log p,p (kPa),1+e,e", np.log10(P), P, 1 + E, E),
    "start and end": columns("Start stress (kPa),End stress (kPa),e start,e end", BEFORE, P, E_BEFORE, E),
    "same header twice": columns("Stress (kPa),Void ratio,Void ratio", P, E_BEFORE, E),
    "change in void ratio": columns("Stress (kPa),Δe,Change in void ratio,e", P, E0 - E, E_BEFORE - E, E),
    "raw": [
        *TOP,
        *columns("Load (kPa),Raw deformation (mm),Deformation (mm)", P, SETTLEMENT + MACHINE, SETTLEMENT),
    ],
    "net settlement": [
        *TOP,
        *columns(
            "Load (kPa),Settlement (mm),Machine deflection (mm),Net settlement (mm)",
            P,
            SETTLEMENT + MACHINE,
            MACHINE,
            SETTLEMENT,
        ),
    ],
    "correction to make": [
        *TOP,
        *columns("Load (kPa),Settlement (mm),Machine correction (mm)", P, SETTLEMENT + MACHINE, MACHINE),
    ],
    "corrected dial": [
        *TOP,
        *from_zero(
            "Load (kPa),Deformation (mm),Corr. dial (mm)", (0, 0, 5), P, SETTLEMENT + MACHINE, 5 + SETTLEMENT
        ),
    ],
    "each and total": [*TOP, *columns("Load (kPa),ΔH (mm),ΣΔH (mm)", P, STEPS, SETTLEMENT)],
    "each and total, unmarked": [
        *TOP,
        *columns("Load (kPa),Compression (mm),Settlement (mm)", P, STEPS, SETTLEMENT),
    ],
    "both strains": [
        *TOP,
        *columns(
            "Load (kPa),Natural strain (%),Linear strain (%)", P, -100 * np.log(1 - STRAIN), 100 * STRAIN
        ),
    ],
    "true": [
        *TOP,
        *columns(
            "Load (kPa),Measured deformation (mm),True deformation (mm)", P, SETTLEMENT + MACHINE, SETTLEMENT
        ),
    ],
    "corrected for": [
        *TOP,
        *columns(
            "Load (kPa),Total deformation (mm),Deformation corrected for compliance (mm)",
            P,
            SETTLEMENT + MACHINE,
            SETTLEMENT,
        ),
    ],
    "a stage number": columns(
        "Load stage,Total stress (kPa),Back pressure (kPa),e", N, P + 300, same(300), E
    ),
    "saturation": ["Saturation back pressure: 300 kPa", *columns("Axial stress (kPa),e", P + 300, E)],
    "empty rival": columns("Stress (kPa),Effective stress (kPa),e", P, same(""), E),
}


@pytest.mark.parametrize("case", RIVALS)
def test_the_same_curve(case):
    assert_same_curve(RIVALS[case])


@pytest.mark.parametrize(
    ("header", "top", "encoding"),
    [
        (
            "전응력(kPa),압밀압력(kPa),평균압밀압력(kPa),침하량(mm)",
            ("초기높이: 20 mm", "초기간극비: 1.9"),
            "cp949",
        ),
        (
            "总应力(kPa),固结压力(kPa),平均压力(kPa),累计变形量(mm)",
            ("试样初始高度：20 mm", "初始孔隙比：1.9"),
            "gbk",
        ),
        (
            "總應力(kPa),有效應力(kPa),平均壓力(kPa),沉陷量(mm)",
            ("初始高度：20 mm", "初始孔隙比：1.9"),
            "big5",
        ),
        (
            "全応力(kN/m2),圧密圧力(kN/m2),平均圧密圧力(kN/m2),圧密量(mm)",
            ("供試体高さ 20 mm", "初期間隙比 1.9"),
            "cp932",
        ),
        (
            "全応力(kPa),圧密圧力(kPa),平均圧密圧力(kPa),沈下量(mm)",
            ("初期高さ: 20 mm", "初期間隙比: 1.9"),
            "euc_jp",
        ),
        (
            "全応力(kPa),圧密圧力(kPa),平均圧密圧力(kPa),沈下量(mm)",
            ("初期高さ: 20 mm", "初期間隙比: 1.9"),
            "iso2022_jp",
        ),
        (
            "Totaalspanning [kPa],Korrelspanning [kPa],Gem. spanning [kPa],Zetting [mm]",
            ("Beginhoogte: 20 mm", "Initieel poriëngetal: 1.9"),
            "cp1252",
        ),
        (
            "Gesamtspannung in kN/m²,Vertikalspannung in kN/m²,Mittlere Spannung in kN/m²,Setzung in mm",
            ("Anfangshöhe: 20 mm", "Anfangsporenzahl: 1.9"),
            "cp850",
        ),
        (
            "Contrainte totale (kPa),Contrainte effective (kPa),Contrainte moyenne (kPa),Tassement (mm)",
            ("Hauteur initiale de l'éprouvette : 20 mm", "Indice des vides initial : 1.9"),
            "mac_roman",
        ),
        (
            "Esfuerzo total (kPa),Presión efectiva (kPa),Presión media (kPa),Deformación (mm)",
            ("Altura inicial: 20 mm", "Relación de vacíos inicial: 1.9"),
            "cp1252",
        ),
        (
            "Tensão total (kPa),Tensão efetiva (kPa),Tensão média (kPa),Recalque (mm)",
            ("Altura inicial: 20 mm", "Índice de vazios inicial: 1.9"),
            "cp850",
        ),
    ],
)
def test_other_languages_in_their_own_encodings(header, top, encoding):
    rows = [*top, *columns(header, P + 300, P, (P + BEFORE) / 2, SETTLEMENT)]
    for each in ("utf-8", encoding):
        file = read_oedometer(table(*rows, encoding=each))
        assert (file.only().stress, file.only().void_ratio) == (approx(P), approx(E, abs=5e-4))
        assert file.warnings == ()


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (columns("Average pressure (kPa),e", (P + BEFORE) / 2, E), "is an average"),
        (columns("Stress (kPa),Pressure (kPa),e", P, 2 * P + 7, E), "could each be the stress"),
        (columns("Pore pressure (kPa),e", P, E), "no column for stress"),
        (["Pore,Vertical", *columns("pressure,strain", P, E)], "no column for stress"),
        (columns("Load (kN),e", P, E), '"kN" is not a unit of stress'),
        (columns("Stress increment (kPa),e", P[:8], E[:8]), "or the rise"),
        ([*TOP, *from_zero("Load (kPa),Dial (div)", (0, 0), P, SETTLEMENT / 0.002)], "what one is worth"),
        ([*TOP, *columns("Load (kPa),Settlement (mm)", P[:8], STEPS[:8])], "for each increment"),
        (
            [*TOP, "Initial void ratio: 1.2", *columns("Load (kPa),Strain (%)", P, 100 * STRAIN)],
            "stated as both",
        ),
        (columns("Stress (kPa),e", P.repeat(2), np.ravel([E, SECOND], "F")), "name each specimen"),
        (columns("Stress (kPa),e", P.repeat(3), np.ravel([E, SECOND, E - 0.5], "F")), "name each specimen"),
    ],
)
def test_what_cannot_be_known_is_asked(rows, words):
    with pytest.raises(InputError, match=words):
        read_oedometer(table(*rows))


def test_a_back_pressure_that_is_not_understood_is_named():
    file = read_oedometer(
        table("Target back pressure: 300 kPa", *columns("Stress (kPa),e", P[:8] + 300, E[:8]))
    )
    assert [warning.code for warning in file.warnings] == ["pore-pressure"]


@pytest.mark.parametrize("rival", ["Ram stress (kPa)", "Effective stress at the base (kPa)"])
def test_a_rival_with_other_words_is_named(rival):
    file = read_oedometer(table(*columns(f"Stress (kPa),{rival},e", P, P + 9, E)))
    assert file.only().stress == approx(P)
    assert f'and not "{rival}"' in file.warnings[0]


def test_what_was_taken_and_left_is_recorded():
    rows = [
        *TOP,
        *columns(
            "Step,Total stress (kPa),σ'v (tsf),Settlement,Temp", N, P + 9, P / TSF, SETTLEMENT, same(20)
        ),
    ]
    (read,) = read_oedometer(table(*rows), ReadOptions(values={"liquid_limit": 60})).columns
    assert {(each.quantity, each.header, each.unit, each.column) for each in read.taken} == {
        ("increment", "Step", "", 1),
        ("stress", "σ'v (tsf)", "tsf", 3),
        ("settlement", "Settlement", "mm", 4),
        ("initial_height", "Initial height", "mm", None),
        ("initial_void_ratio", "Initial void ratio", "", None),
        ("liquid_limit", "given as 60", "", None),
    }
    assert [(each.header, each.reason) for each in read.left] == [
        ("Total stress (kPa)", "another column is the stress"),
        ("Temp", "not used"),
    ]
