"""One oedometer test, or two, as laboratories lay them out."""

import numpy as np
import pytest
from pytest import approx

from mudline.lab import read_oedometer, reduce_oedometer
from tests.lab.one_test import (
    BEFORE,
    CV,
    E_BEFORE,
    TOP,
    N,
    P,
    assert_same_curve,
    from_zero,
    same,
)
from tests.lab.specimens import (
    CC,
    E0,
    H0,
    MINUTES,
    SETTLEMENT,
    STRAIN,
    E,
    columns,
    logged,
    table,
    workbook,
)

SHUFFLED = [7, 2, 9, 0, 4, 1, 8, 3, 6, 5]
LAYOUTS = {
    "transposed under titles": [
        "Oedometer test",
        *TOP,
        ("Increment", *N),
        ("Pressure (kPa)", *P),
        ("Settlement (mm)", *SETTLEMENT),
    ],
    "transposed with units": [
        ("Stress", "kPa", *P),
        ("Void ratio", "-", *E),
        ("cv", "m2/yr", *CV[:8], "-", "-"),
    ],
    "transposed with words": [
        ("Stage", *["Load"] * 8, "Unload", "Unload"),
        ("Stress (kPa)", *P),
        ("Void ratio", *E),
        "Checked by,AB",
    ],
    "merged header": [
        "Stress (kPa),,Void ratio,",
        *columns("Total,Effective,Start,End", P + 300, P, E_BEFORE, E),
    ],
    "from and to": ["Pressure (kPa),,Void ratio", *columns("From,To,", BEFORE, P, E)],
    "qualifier over name": ["Pore,Applied,Void", "pressure,load,ratio", *columns("kPa,kPa,-", same(0), P, E)],
    "name, symbol, unit": [
        "Vertical stress,Height,Void ratio",
        "σ'v,H,e",
        *columns("[kPa],[mm],[-]", P, H0 - SETTLEMENT, E),
    ],
    "particulars above": ["Project,Harbour", "Sample,U7", *columns("Stress (kPa),Void ratio", P, E)],
    "particulars across": [
        "Sample,Height (mm),Void ratio,Gs",
        "U7,20,1.9,2.7",
        "",
        *columns("Stress (kPa),Settlement (mm)", P, SETTLEMENT),
    ],
    "particulars in pairs": [
        "Height,H0,mm,20,,Initial void ratio,e0,-,1.9",
        "Final height,,mm,14.6",
        *columns("Stress (kPa),Settlement (mm)", P, SETTLEMENT),
    ],
    "labelled rows": [
        TOP[0],
        "Stage,Stress (kPa),Dial (mm),e",
        "Initial,,5,1.9",
        *zip(
            [f"Load {n}" for n in N[:8]] + ["Unload 1", "Unload 2"], P, 5 + SETTLEMENT, same(""), strict=True
        ),
    ],
    "initial in the stress": from_zero("Stress (kPa),e", ("Initial", E0), P, E),
    "loading and unloading": [
        "Stress (kPa),e",
        "Loading",
        *zip(P[:8], E[:8], strict=True),
        "Unloading",
        *zip(P[8:], E[8:], strict=True),
    ],
    "a column of phases": columns("Richtung,Stress (kPa),e", ["ab"] * 8 + ["auf"] * 2, P, E),
    "phases as tests": columns("Test,Stress (kPa),e", ["Loading"] * 8 + ["Unloading"] * 2, P, E),
    "unloading beside": [
        "Loading,,Unloading,",
        *columns("Stress (kPa),e,Stress (kPa),e", P[:8], E[:8], [*P[8:], *[""] * 6], [*E[8:], *[""] * 6]),
    ],
    "unloading in a column": columns(
        "Stress (kPa),e loading,e unloading", P[:8], E[:8], ["", "", "", E[9], "", E[8], "", ""]
    ),
    "results below": [*columns("Stress (kPa),e", P, E), "Cc,0.7", "Preconsolidation pressure (kPa),63"],
    "another table below": [
        *columns("Stress (kPa),e", P, E),
        "Pressure (kPa),t50 (min)",
        "100,4.5",
        "200,5.1",
    ],
    "shuffled, with gaps": [
        "Step,Stress (kPa),e",
        *(row for n in SHUFFLED for row in ((n + 1, P[n], E[n]), ",,")),
        "11,,",
    ],
    "shuffled, with a start": [
        "Step,Stress (kPa),e",
        *((f"S{n + 1}", P[n], E[n]) for n in SHUFFLED),
        f",0,{E0}",
    ],
    "ranges": columns("Pressure (kPa),e", [f"{a:g}~{b:g}" for a, b in zip(BEFORE, P, strict=True)], E),
    "ranges in words": columns(
        "Load range,e", [f"{a:g} to {b:g} kPa" for a, b in zip(BEFORE, P, strict=True)], E
    ),
    "ranges low to high": columns(
        "Stress range (kPa),e", ["{:g}–{:g}".format(*sorted(x)) for x in zip(BEFORE, P, strict=True)], E
    ),
    "a duration for each": columns(
        "Stress (kPa),Duration (h),Date,e", P, same(24), [f"2024-03-{n:02}" for n in N], E
    ),
    "particulars before and after": [
        "Specimen,Initial,Final",
        "Height (mm),20,15.3",
        "Void ratio,1.9,1.22",
        *columns("Load (kPa),Deformation (mm)", P, SETTLEMENT),
    ],
    "the way in the cell": columns("Stress (kPa),e", [*P[:8], "200 (unload)", "50 (Unload)"], E),
    "printed": [
        "Project: Pier 4          Location: Boston",
        "        Applied         Final        Void      Strain     T50 Fitting",
        "         Stress  Displacement       Ratio      at End     Sq.Rt.",
        "            kPa            mm                       %        min",
        *(
            f"{n + 1:3}{P[n]:12.2f}{SETTLEMENT[n]:14.3f}{E[n]:12.4f}{100 * STRAIN[n]:12.2f}{3.2:11}"
            for n in range(10)
        ),
    ],
}


@pytest.mark.parametrize("case", LAYOUTS)
def test_the_same_curve(case):
    assert_same_curve(LAYOUTS[case])


SECOND = E - 0.3
SEVERAL = {
    "a column each": columns("Stress (kPa),Void ratio A,Void ratio B", P, E, SECOND),
    "under a merged name": ["Stress (kPa),Void ratio,", *columns(",BH1,BH2", P, E, SECOND)],
    "side by side, named": [
        "Sample A,,Sample B,",
        *columns("Stress (kPa),e,Stress (kPa),e", P, E, P, SECOND),
    ],
    "side by side": columns("Stress (kPa),e,,Stress (kPa),e", P, E, same(""), P, SECOND),
    "transposed": [("Stress (kPa)", *P), ("e (BH1)", *E), ("e (BH2)", *SECOND)],
    "an odd header": columns("Tube,Stress (kPa),e", same("left") + same("right"), [*P, *P], [*E, *SECOND]),
    "numbers": columns("No.,Stress (kPa),e", same(1) + same(2), [*P, *P], [*E, *SECOND]),
    "interleaved": columns("Bench,Stress (kPa),e", [7, 9] * 10, P.repeat(2), np.ravel([E, SECOND], "F")),
    "titles among the rows": [
        "Stress (kPa),e",
        "BH1",
        *zip(P, E, strict=True),
        "BH2",
        *zip(P, SECOND, strict=True),
    ],
    "one borehole, two samples": columns(
        "Borehole,Sample,Stress (kPa),e", same("B") * 2, same("U1") + same("U2"), [*P, *P], [*E, *SECOND]
    ),
    "an e0 over each": [
        "e0,1.9,1.6",
        *columns("Stress (kPa),Strain A (%),Strain B (%)", P, 100 * STRAIN, 100 * (E0 - E) / 2.6),
    ],
    "a row each": [("Sample", *(f"e at {p:g} kPa" for p in P)), ("U1", *E), ("U2", *SECOND)],
    "a row each, in Chinese": [
        "土样编号,含水率(%),各级压力下的孔隙比",
        ("", "", *(f"{p:g}kPa" for p in P)),
        ("ZK1-1", 71, *E),
        ("ZK1-2", 60, *SECOND),
    ],
}


@pytest.mark.parametrize("case", SEVERAL)
def test_two_specimens_are_kept_apart(case):
    first, second = read_oedometer(table(*SEVERAL[case])).tests
    assert (first.void_ratio, second.void_ratio) == (approx(E, abs=1e-4), approx(SECOND, abs=1e-4))
    assert first.name != second.name


def test_particulars_on_a_sheet_of_their_own():
    book = workbook(
        Specimen=[("Initial height (mm)", 20), ("e0", 1.9)],
        Data=columns("Load (kPa),Settlement (mm)", P, SETTLEMENT),
    )
    assert read_oedometer(book).only().void_ratio == approx(E)


@pytest.mark.parametrize("title", ["Load from,{:g},kPa,to,{:g},kPa", "Loading from {:g} to {:g} kPa"])
def test_a_block_of_readings_is_under_the_end_of_its_range(title):
    blocks = (
        [title.format(before, stress), *columns("Time (min),Displacement (mm)", MINUTES, read)]
        for before, (stress, read) in zip(BEFORE, logged(loads=slice(8)), strict=False)
    )
    assert read_oedometer(table(*TOP, *(row for block in blocks for row in block))).only().stress == approx(
        P[:8]
    )


def test_a_worksheet_with_a_date_under_each_load():
    stress, read = zip(*logged(), strict=True)
    rows = [("Pressure (kPa)", *stress), ("Date", *(f"{day}/05/2024" for day in range(13, 18)))]
    rows += columns("Elapsed time (min)" + ",Dial (mm)" * 5, MINUTES, *read)
    found = reduce_oedometer(read_oedometer(table(*TOP, *rows)).only())
    assert (found.Cc, found.virgin_cv) == (approx(CC, rel=0.01), approx(0.004, rel=0.1))
