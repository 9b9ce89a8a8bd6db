"""Three triaxial tests, as laboratories head them and lay them out."""

import numpy as np
import pytest
from pytest import approx

from mudline.common.errors import InputError
from mudline.lab import read_triaxial
from tests.lab.specimens import columns, table, workbook

EA = np.array([0, 0.5, 1, 2, 4, 6, 9, 12, 15])
EA3, S3 = np.tile(EA, 3), np.repeat([50.0, 100, 200], 9)
Q = EA3 / (0.5 / S3**0.7 / 4.5 + EA3 / (2.4 * S3))
EACH = Q.reshape(3, 9)
U = np.full(27, 300.0)
ONCE = [f"{s:g}" if ea == 0 else "" for s, ea in zip(S3, EA3, strict=True)]


def stacked(title, header="Axial strain (%),Deviator stress (kPa)", add=0):
    blocks = (
        [title.format(s + add), header, *zip(EA, q, strict=True)] for s, q in zip(S3[::9], EACH, strict=True)
    )
    return [row for block in blocks for row in block]


TRIAXIAL = {
    "back pressure": columns(
        "Cell pressure (kPa),Back pressure (kPa),Axial strain (%),q (kPa)", S3 + U, U, EA3, Q
    ),
    "u": columns("σ3 (kPa),u (kPa),εa (%),q (kPa)", S3 + U, U + np.sin(EA3), EA3, Q),
    "total and effective": columns("σ3 (kPa),σ3' (kPa),u (kPa),εa (%),q (kPa)", S3 + U, S3, U, EA3, Q),
    "excess near nought": columns(
        "σ3' (kPa),Excess pore pressure (kPa),εa (%),q (kPa)", S3, EA3 / 10, EA3, Q
    ),
    "corrected": columns(
        "σ3 (kPa),εa (%),Deviator stress (kPa),Corrected deviator stress (kPa)", S3, EA3, Q + EA3, Q
    ),
    "σ1 and σ3": columns("εa (%),σ1' (kPa),σ3' (kPa)", EA3, S3 + Q, S3),
    "total σ1, effective σ3": columns(
        "εa (%),σ1 (kPa),σ3' (kPa),Pore pressure (kPa)", EA3, S3 + Q + U, S3, U
    ),
    "axial and radial": columns("Axial strain (%),Axial stress (kPa),Radial stress (kPa)", EA3, S3 + Q, S3),
    "axial stress from nought": columns(
        "Axial strain (%),Axial stress (kPa),Cell pressure (kPa)", EA3, Q, S3
    ),
    "σ1 and q": columns("εa (%),σ1' (kPa),q (kPa)", EA3, S3 + Q, Q),
    "Cambridge": columns("εa (%),p' (kPa),q (kPa)", EA3, S3 + Q / 3, Q),
    "Cambridge with σ3": columns(
        "σ3' (kPa),εa (%),p' (kPa),q (kPa),q/p'", S3, EA3, S3 + Q / 3, Q, Q / (S3 + Q / 3)
    ),
    "mean effective stress": columns(
        "Axial strain (%),Mean effective stress (kPa),Deviator (kPa)", EA3, S3 + Q / 3, Q
    ),
    "MIT": columns("εa (%),p' (kPa),q (kPa)", EA3, S3 + Q / 2, Q / 2),
    "MIT with σ3": columns("σ3 (kPa),εa (%),p (kPa),q (kPa)", S3, EA3, S3 + Q / 2, Q / 2),
    "s and t": columns("εa (%),s' (kPa),t (kPa)", EA3, S3 + Q / 2, Q / 2),
    "halves spelt out": columns("εa (%),(σ1'+σ3')/2 (kPa),(σ1-σ3)/2 (kPa)", EA3, S3 + Q / 2, Q / 2),
    "q spelt out": columns("σ3 (kPa),εa (%),q = (σ1-σ3)/2 (kPa)", S3, EA3, Q / 2),
    "q defined above": ["q = (σ1-σ3)/2", *columns("σ3 (kPa),εa (%),q (kPa)", S3, EA3, Q / 2)],
    "at the start of shear": [
        "Pore pressure at start of shear: 300 kPa",
        *columns("σ3 (kPa),εa (%),q (kPa)", S3 + U, EA3, Q),
    ],
    "shear stress": columns("σ3 (kPa),εa (%),Shear stress (kPa)", S3, EA3, Q / 2),
    "ratio": columns("Confining stress (kPa),Strain (%),Principal stress ratio", S3, EA3, 1 + Q / S3),
    "ratio beside": columns("σ3' (kPa),εa (%),σ1'/σ3',σ1'-σ3' (kPa)", S3, EA3, 1 + Q / S3, Q),
    "pounds": columns(
        "Cell pressure (psi),Axial strain (in/in),Deviator stress (psf)",
        S3 / 6.89476,
        EA3 / 100,
        Q / 0.0478803,
    ),
    "displacement": [
        "Specimen height: 76 mm",
        *columns("σ3 (kPa),Axial displacement (mm),q (kPa)", S3, 0.76 * EA3, Q),
    ],
    "stated once": columns("Cell pressure (kPa),Axial strain (%),q (kPa)", ONCE, EA3, Q),
    "a column each": columns(
        "Axial strain (%),q at 50 kPa (kPa),q at 100 kPa (kPa),q at 200 kPa (kPa)", EA, *EACH
    ),
    "under a merged header": [
        "Axial strain (%),Deviator stress (kPa),,",
        *columns(",σ3 = 50 kPa,σ3 = 100 kPa,σ3 = 200 kPa", EA, *EACH),
    ],
    "side by side": [
        "σ3 = 50 kPa,,σ3 = 100 kPa,,σ3 = 200 kPa,",
        *columns(",".join(["εa (%),q (kPa)"] * 3), *(x for q in EACH for x in (EA, q))),
    ],
    "stacked": stacked("σ3 = {:g} kPa"),
    "stacked under one back pressure": [
        "Back pressure: 300 kPa",
        *stacked("Cell pressure: {:g} kPa", add=300),
    ],
    "stacked under one header": ["εa (%),q (kPa)", *stacked("Confining pressure {:g} kPa", header="")],
    "titles": stacked("Drained test at {:g} kPa"),
    "an undrained strength above": [
        "Undrained shear strength: 25 kPa",
        "Cu = 3.2",
        *columns("σ3 (kPa),εa (%),q (kPa)", S3, EA3, Q),
    ],
    "Korean": columns("구속압(kPa),배압(kPa),축변형률(%),축차응력(kPa)", S3 + U, U, EA3, Q),
    "Chinese": columns("围压(kPa),孔隙水压力(kPa),轴向应变(%),主应力差(kPa)", S3 + U, U, EA3, Q),
    "Japanese": columns("セル圧(kN/m2),背圧(kN/m2),軸ひずみ(%),主応力差(kN/m2)", S3 + U, U, EA3, Q),
    "Dutch": columns(
        "Celdruk [kPa],Waterspanning [kPa],Axiale rek [%],Deviatorspanning [kPa]", S3 + U, U, EA3, Q
    ),
    "German": columns(
        "Zelldruck [kPa],Porenwasserdruck [kPa],Axialdehnung [%],Deviatorspannung [kPa]", S3 + U, U, EA3, Q
    ),
    "French": columns(
        "Pression de confinement (kPa),Contre-pression (kPa),Déformation axiale (%),Déviateur (kPa)",
        S3 + U,
        U,
        EA3,
        Q,
    ),
    "Spanish": columns(
        "Presión de cámara (kPa),Presión de poros (kPa),Deformación axial (%),Esfuerzo desviador (kPa)",
        S3 + U,
        U,
        EA3,
        Q,
    ),
    "Portuguese": columns(
        "Tensão confinante (kPa),Contrapressão (kPa),Deformação axial (%),Tensão desvio (kPa)",
        S3 + U,
        U,
        EA3,
        Q,
    ),
}


@pytest.mark.parametrize("case", TRIAXIAL)
def test_the_same_three_triaxial_tests(case):
    tests = read_triaxial(table(*TRIAXIAL[case])).tests
    assert [test.confining for test in tests] == approx([50, 100, 200], rel=0.01)
    assert np.array([test.deviator for test in tests]) == approx(EACH, abs=0.05)
    assert tests[0].axial_strain == approx(EA)


@pytest.mark.parametrize(
    ("title", "name"),
    [("Cell pressure (kPa),100", "a.csv"), ("", "CD_100kPa.csv"), ("Test T2 - 100 kPa", "b.csv")],
)
def test_a_file_for_each_confining_stress(title, name):
    assert (
        read_triaxial(table(title, *columns("εa (%),q (kPa)", EA, EACH[1]), name=name)).only().confining
        == 100
    )


def test_a_sheet_for_each_confining_stress():
    sheets = {f"{s:g}_kPa": columns("εa (%),q (kPa)", EA, q) for s, q in zip(S3[::9], EACH, strict=True)}
    assert [test.confining for test in read_triaxial(workbook(**sheets)).tests] == [50, 100, 200]


@pytest.mark.parametrize(
    "rows",
    [
        ["CU triaxial", *columns("σ3 (kPa),εa (%),q (kPa)", S3, EA3, Q)],
        ["Unconsolidated undrained", *columns("σ3 (kPa),εa (%),q (kPa)", S3, EA3, Q)],
        ["压缩试验：固结不排水", *columns("σ3 (kPa),εa (%),q (kPa)", S3, EA3, Q)],
        columns("Type,σ3 (kPa),εa (%),q (kPa)", ["CIU"] * 27, S3, EA3, Q),
        columns("Cell pressure (kPa),Pore pressure (kPa),εa (%),q (kPa)", S3 + U, U + Q / 4, EA3, Q),
        columns("σ3' (kPa),εa (%),q (kPa)", S3 - Q / 4, EA3, Q),
        columns("p' (kPa),εa (%),q (kPa)", S3 - Q / 10, EA3, Q),
        columns("σ3' (kPa),Δu (kPa),εa (%),q (kPa)", S3, -Q / 3, EA3, Q),
    ],
)
def test_an_undrained_test_is_refused_by_name(rows):
    with pytest.raises(InputError, match="undrained") as error:
        read_triaxial(table(*rows))
    assert error.value.code == "unsupported"


def test_specimens_side_by_side_each_have_the_pressure_over_them():
    titles = ("Effective cell pressure (kPa),50,,Effective cell pressure (kPa),100",)
    rows = columns("Strain (%),q (kPa),,Strain (%),q (kPa)", EA, EACH[0], [""] * 9, EA, EACH[1])
    assert [test.confining for test in read_triaxial(table(*titles, *rows)).tests] == [50, 100]
