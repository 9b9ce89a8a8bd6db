"""One oedometer test in each measure of compression, and its cv and creep."""

import numpy as np
import pytest
from pytest import approx

from mudline.lab import OedometerTest, read_oedometer, reduce_oedometer
from tests.lab.one_test import (
    BEFORE,
    CV,
    E_BEFORE,
    STEPS,
    TOP,
    TSF,
    P,
    assert_same_curve,
    from_zero,
    same,
)
from tests.lab.specimens import (
    CC,
    CR,
    E0,
    H0,
    SETTLEMENT,
    STRAIN,
    E,
    columns,
    table,
)

MEASURES = {
    "Hencky strain": [*TOP, *columns("Stress (kPa),Hencky strain (-)", P, -np.log(1 - STRAIN))],
    "natural by its title": [
        *TOP,
        "Strains are natural",
        *columns("Stress (kPa),Strain (%)", P, -100 * np.log(1 - STRAIN)),
    ],
    "a dial described": [
        *TOP,
        "Dial gauge: 0.002 mm/div",
        *columns("Load (ksc),Compression (div)", P / 98.0665, SETTLEMENT / 0.002),
    ],
    "log strain": [*TOP, *columns("Stress (kPa),Logarithmic strain (%)", P, -100 * np.log(1 - STRAIN))],
    "compression in percent": [*TOP, *columns("Stress (kPa),Compression (%)", P, 100 * STRAIN)],
    "ΔH/H0": [*TOP, *columns("Stress (kPa),ΔH/H0 (%)", P, 100 * STRAIN)],
    "strain of each load": [*TOP, *columns("Stress (kPa),Incremental strain (%)", P, 100 * STEPS / H0)],
    "increments, unmarked": [*TOP, *columns("Stress (kPa),Settlement (mm)", P, STEPS)],
    "increments, negative down": [*TOP, *columns("Stress (kPa),Height change (mm)", P, -STEPS)],
    "increments with no sign": [*TOP, *columns("Stress (kPa),Settlement per stage (mm)", P, np.abs(STEPS))],
    "change that is a total": [*TOP, *columns("Stress (kPa),Change in height (mm)", P, SETTLEMENT)],
    "specific volume": columns("Stress (kPa),Specific volume", P, 1 + E),
    "mv": [
        *TOP,
        *columns("Stress (kPa),mv (m2/MN)", P, 1000 * (E_BEFORE - E) / (1 + E_BEFORE) / (P - BEFORE)),
    ],
    "height of solids": [
        f"Hs = {H0 / (1 + E0):.5f} mm",
        *columns("Stress (kPa),Final height (mm)", P, H0 - SETTLEMENT),
    ],
    "densities": [
        f"w = 60 %; Gs = 2.7; Bulk density = {2.7 * 1.6 / 2.9:.4f} g/cm3",
        *columns("Stress (kPa),Strain (%)", P, 100 * STRAIN),
    ],
    "inches": [
        "Specimen height: 0.7874 in",
        "eo = 1.9",
        *columns("Load (T/sq ft),Deformation (in.)", P / TSF, SETTLEMENT / 25.4),
    ],
    "kips": columns("Pressure (kips/ft²),Void Ratio", 2 * P / TSF, E),
    "pounds": columns("Pressure (lbs/sq. ft.),Void Ratio", 2000 * P / TSF, E),
    "ten-thousandths": [
        *TOP,
        *from_zero("Load (tsf),Dial (x10^-4 in)", (0, 100), P / TSF, 100 + SETTLEMENT / 0.00254),
    ],
    "division in the header": [
        *TOP,
        *from_zero("Load (kPa),Dial reading (1 div = 0.002 mm)", (0, 0), P, SETTLEMENT / 0.002),
    ],
    "division as the unit": [
        *TOP,
        *from_zero("Load (kPa),Dial (0.01 mm/div)", (0, 900), P, 900 - SETTLEMENT / 0.01),
    ],
    "division above": [
        *TOP,
        "1 div = 0.002 mm",
        *from_zero("Load (kPa),Dial gauge reading", (0, 50), P, 50 + SETTLEMENT / 0.002),
    ],
    "dial constant": [
        *TOP,
        "Dial constant,0.0001,in/div",
        *from_zero("Load (kPa),Reading (divisions)", (0, 0), P, SETTLEMENT / 0.00254),
    ],
    "dial zero above": [
        *TOP,
        "Least count (mm): 0.01",
        "Initial dial reading: 900",
        *columns("Load (kPa),Dial (div)", P, 900 - SETTLEMENT / 0.01),
    ],
    "dial before and after": [
        *TOP,
        *columns("Load (kPa),Initial dial (mm),Final dial (mm)", P, 9 - SETTLEMENT + STEPS, 9 - SETTLEMENT),
    ],
    "compression negative": [*TOP, *columns("Stress (kPa),Strain (%)", -P, -100 * STRAIN)],
    "a formula in the header": [
        "Height of solids Hs = 6.897 mm",
        *columns(
            "Load (kPa),Height (mm),Height of voids H-Hs (mm),Void ratio e=(H-Hs)/Hs",
            P,
            H0 - SETTLEMENT,
            6.897 * E,
            E,
        ),
    ],
    "a doubtful column and a stated value": [
        "Hs = 6.8966 mm",
        *columns("Load (kPa),Height (mm),Height beyond Hs (mm)", P, H0 - SETTLEMENT, 6.897 * E),
    ],
}


@pytest.mark.parametrize("case", MEASURES)
def test_the_same_curve(case):
    assert_same_curve(MEASURES[case])


@pytest.mark.parametrize(
    "rows",
    [
        columns("Stress (kPa),e,cv (m2/yr)", P, E, CV),
        columns("Stress (kPa),e,cv root time (m2/yr),cv log time (m2/yr)", P, E, 2 * CV, CV),
        ["Stress,Void ratio,cv (m²/year),", *columns("kPa,,t90,t50", P, E, 2 * CV, CV)],
        columns("Stress (kPa),e,Cv x10^-4 (cm²/s)", P, E, CV / 365.25 / 86400 * 1e8),
        columns("Stress (kPa),e,Cv (ft²/day)", P, E, CV / 365.25 / 0.3048**2),
        columns("Belasting (kPa),Poriëngetal,cv (m2/jaar)", P, E, CV),
        [
            "Stress (kPa),e,cv (m2/yr)",
            f"0,{E0}",
            *(row for n in range(10) for row in (("", "", CV[n]), (P[n], E[n]))),
        ],
        [
            "Stress (kPa),e,cv (m2/yr)",
            *(r for n in range(10) for r in ((f"{BEFORE[n]}-{P[n]}", "", CV[n]), (P[n], E[n]))),
        ],
    ],
)
def test_cv_stays_with_its_increment(rows):
    assert read_oedometer(table(*rows)).only().cv[-10:] * 365.25 == approx(CV, rel=1e-4)


@pytest.mark.parametrize(
    ("header", "value"), [("Cα", 0.029), ("C alpha e", 0.029), ("Csec", 0.01), ("Cαε", 0.01), ("Cα (%)", 1.0)]
)
def test_creep_is_in_void_ratio_or_in_strain_as_its_header_says(header, value):
    found = reduce_oedometer(
        read_oedometer(table(*TOP, *columns(f"Stress (kPa),e,{header}", P, E, same(value)))).only()
    )
    assert (found.C_alpha, found.C_alpha_strain) == (approx(same(0.029)), approx(same(0.01)))
    assert found.creep_ratio == approx(0.029 / CC, rel=1e-3)


def test_strain_alone_gives_the_ratios():
    found = reduce_oedometer(
        read_oedometer(table(*columns("Stress (kPa),Strain (%)", P, 100 * STRAIN))).only()
    )
    in_void_ratio = reduce_oedometer(OedometerTest("t", P, E))
    assert approx((CC / (1 + E0), CR / (1 + E0)), rel=1e-3) == (found.CR, found.RR)
    assert (found.Cc, found.Cr, found.preconsolidation) == (
        None,
        None,
        approx(in_void_ratio.preconsolidation, rel=1e-3),
    )
    assert "no void ratio" in found.reasons["Cc"]


def test_words_in_a_column_of_cv_cost_only_their_own_rows():
    rows = columns("Stress (kPa),e,cv (m2/yr),k_m_per_s", P, E, [*CV[:8], "Swelling", "Swelling"], same(1e-9))
    test = read_oedometer(table(*rows)).only()
    assert (test.cv[:8] * 365.25, test.k) == (approx(CV[:8], rel=1e-4), approx(same(8.64e-5)))
