import pytest
from pytest import approx
from python_ags4 import AGS4

from mudline.lab import Upload, read_oedometer
from mudline.lab.ags import read_groups

REAL = {
    "portadown_2": (15, 75, "ABH02 2.00 m U15/2", 22.947, "20 40 80 1 80", "20.89 18.27 15.42 17.44 15.15"),
    "portadown_3": (10, 50, "MBH04 4.00 m UT21/1", 0.871, "80 160 320 1 320", ".75 .70 .64 .72 .63"),
    "lurgan": (3, 15, "FC2-BH01 3.00 m U18/5", 0.826, "33 60 120 1 120", ".83 .82 .79 .85 .78"),
    "dlr_woolwich": (
        2, 14, "BH101 9.20 m U27", 1.094, "75 150 75 100 150 950 500", ".89 .83 .84 .83 .83 .63 .63"
    ),
    "badbury_park": (1, 6, "BH01 1.50 m UT C60876", 0.813, "25 50 100 200 100 50", ".78 .77 .75 .73 .73 .73"),
    "brearley_bridge_ags3": (
        2, 14, "BH1 4.30 m U16", 0.73, "12.5 25 50 100 200 400 200 50", ".67 .65 .62 .59 .56 .52 .52 .53"
    ),
}  # fmt: skip

UNTIDY = """"GROUP","CONG"
"HEADING","LOCA_ID","SAMP_TOP","CONG_REM","CONG_MCI","CONG_BDEN","CONG_DDEN","CONG_PDEN"
"UNIT","","m","","%","kN/m3","Mg/m3","Mg/m3"
"DATA","A ","1.0","a 3" ring, cut
by hand","-12","17.65","13.0","#2.65"
"DATA","B","2.00","","","","",""

"GROUP","CONS"
"HEADING","LOCA_ID","SAMP_TOP","CONS_INCN","CONS_INCF","CONS_INCE","CONS_CVRT"
"UNIT","","m","","MPa","%","m2/yr"
"DATA","A","1.00","10","0.2","0.80","3.6525"
"DATA","A","1.00","9","0.1","0.90",""
"DATA","B","2.00","1","-0.1","0.90",""

"GROUP","LLPL"
"HEADING","LOCA_ID","SAMP_TOP","LLPL_LL","LLPL_PL"
"DATA","A","1.00","31","NP"
"""


@pytest.mark.parametrize("site", REAL)
def test_real_files(shared_data, site):
    specimens, increments, name, initial, stress, void_ratio = REAL[site]
    tests = {test.name: test for test in read_oedometer(shared_data / "ags" / f"{site}.ags").tests}
    assert (len(tests), sum(len(test.stress) for test in tests.values())) == (specimens, increments)
    assert tests[name].initial_void_ratio == initial
    assert list(tests[name].stress) == [float(each) for each in stress.split()]
    assert list(tests[name].void_ratio) == [float(each) for each in void_ratio.split()]


@pytest.mark.parametrize("site", list(REAL)[:5])
def test_rows_agree_with_python_ags4(shared_data, site):
    path = shared_data / "ags" / f"{site}.ags"
    theirs, _ = AGS4.AGS4_to_dict(path, encoding="utf-8-sig")
    for group, records in read_groups(path.read_bytes(), ("CONG", "CONS", "LLPL"), []).items():
        rows = (
            dict(zip(theirs[group], row, strict=True)) for row in zip(*theirs[group].values(), strict=True)
        )
        data = [row for row in rows if row.pop("HEADING") == "DATA"]
        assert [r.values for r in records] == [
            {k: v.strip() for k, v in d.items() if v.strip()} for d in data
        ]


@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\r"), ("utf-16", "\r\n")])
def test_an_untidy_file(encoding, line_end):
    file = read_oedometer(Upload("site.txt", UNTIDY.replace("\n", line_end).encode(encoding)))
    test = file.only()
    assert (test.name, test.stress, test.void_ratio) == ("A 1.00 m", approx([100, 200]), approx([0.9, 0.8]))
    assert test.initial_void_ratio == approx(2.65 / (13 / 9.80665) - 1)
    assert test.cv[1] == approx(0.01)
    index = test.index
    assert (index.liquid_limit, index.non_plastic, index.water_content) == (31, True, None)
    assert index.bulk_density == approx(1.8, abs=0.001)
    assert file.warnings[0].startswith("B 2.00 m is left out")


def test_ags3_continuation_rows():
    text = '"**CONS"\n"*HOLE_ID","*CONS_REM",\n"*CONS_INCF","*CONS_INCE"\n'
    text += '"A","so","50",""\n"<CONT>","ft","","1.2"'
    (record,) = read_groups(text.encode(), ["CONS"], [])["CONS"]
    assert record.values == {"HOLE_ID": "A", "CONS_REM": "soft", "CONS_INCF": "50", "CONS_INCE": "1.2"}


def test_increments_without_a_specimen_depth_find_their_specimen():
    text = UNTIDY.replace('"CONG_REM"', '"SPEC_DPTH"').replace('"a 3" ring, cut\nby hand"', '"1.05"')
    (test,) = read_oedometer(Upload("site.ags", text.encode())).tests
    assert (test.name, test.index.specific_gravity) == ("A 1.00 m", 2.65)
