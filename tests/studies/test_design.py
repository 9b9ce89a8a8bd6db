import numpy as np
import pytest

import mudline
from mudline import InputError
from mudline.report.studies.design import design_answers
from mudline.studies import search
from mudline.studies.batch import Batch
from mudline.studies.design import design


def again(found, days):
    duration = max(found.project.analysis.duration, *days)
    return mudline.run(found.project.replace({"analysis.times": days, "analysis.duration": duration}))


def test_the_load_for_a_settlement_matches_the_closed_form(clay):
    weightless = clay.replace({"soils.clay.specific_gravity": 1})
    found = design(weightless, "loads.0.pressure", (0, "1 MPa"), "settlement", "2000 mm", "200 years")
    assert found.value == pytest.approx(40 * 10 ** (2 * 3.7 / 10) - 40, rel=2e-3)


@pytest.mark.parametrize(("name", "target"), [("thickness", 3), ("elevation", 2.5), ("settlement", 1)])
def test_a_fill_run_again_meets_its_target(slurry, name, target):
    found = design(slurry, "fills.0.thickness", (0, 20), name, target, "2028-01-01")
    result = again(found, [30, 365, 3000])
    assert found.at == 365
    assert getattr(result, name)[1] == pytest.approx(target, abs=1e-3 * result.settlement.max())


def test_the_drain_spacing_for_90_percent(clay):
    drained = clay.replace({"drains": {"spacing": 2, "diameter": 0.066}})
    found = design(drained, "drains.spacing", (0.5, 4), "Degree of consolidation", "90 %", "1 year")
    assert again(found, [365.25]).degree_of_consolidation[0] == pytest.approx(90, abs=0.1)


def test_a_surcharge_is_taken_off_as_it_was_put_on(clay):
    loads = [{"pressure": 100}, {"pressure": 50}, {"pressure": -50, "start": 3000}]
    project = clay.replace({"loads": loads})
    found = design(project, "loads.1.pressure,-loads.2.pressure", (0, 200), "residual_settlement", 0.1, 3000)
    assert found.project.get("loads.2.pressure") == -found.value
    start, end = again(found, [3000, 21900]).settlement
    assert end - start == pytest.approx(0.1, abs=1e-3 * end)
    alone = design(project, "loads.1.pressure", (0, 200), "settlement", 1.5)
    assert "vary loads.1.pressure,-loads.2.pressure" in alone.warnings[0]


def test_the_load_for_a_strength(clay):
    with pytest.raises(InputError, match=r"soils\.clay\.liquid_limit"):
        design(clay, "loads.0.pressure", (0, 400), "strength", 5)
    project = clay.replace({"soils.clay.liquid_limit": 90})
    found = design(project, "loads.0.pressure", (0, 400), "undisturbed_strength", 50)
    # Su = 0.22·σ′, and the top metre's own weight adds about 3 kPa.
    assert found.value == pytest.approx(50 / 0.22 - 40 - 3, abs=0.5)
    found = design(project, "loads.0.pressure", (0, 400), "strength", 5, 3650)
    assert again(found, [3650]).strength.remoulded[0] == pytest.approx(5, rel=0.01)


def test_a_range_with_no_answer_says_what_its_ends_give(clay):
    weightless = clay.replace({"soils.clay.specific_gravity": 1})
    # 10 m × lg(400/40) / 3.7
    with pytest.raises(InputError, match=r"0 kPa gives -?0 m and 360 kPa gives 2\.70\d* m"):
        design(weightless, "loads.0.pressure", (0, 360), "settlement", 5)


def test_a_residual_needs_time_to_be_counted_over(clay):
    with pytest.raises(InputError, match=r"lengthen analysis\.duration"):
        design(clay, "loads.0.pressure", (0, 400), "residual_settlement", 0.1, "70 years")


def test_a_level_far_from_its_datum_is_met_and_shown_to_the_tolerance(slurry):
    high = slurry.replace({"analysis.ground_level": 1520, "fills.0.thickness": 0.5})
    found = design(high, "analysis.ground_level", (1500, 1540), "elevation", 1525.1234)
    result = again(found, [7305])
    assert result.elevation[0] == pytest.approx(1525.1234, abs=1e-3 * result.settlement[0])
    assert design_answers(found).items[1][1].startswith("1525.1234")


def test_an_elevation_under_a_blanket_is_pointed_out(slurry):
    covered = slurry.replace({"loads": [{"thickness": 1, "unit_weight": 18, "start": 700}]})
    for name, at, expected in (("elevation", None, 1), ("elevation", 365, 0), ("surface", None, 0)):
        found = design(covered, "fills.0.thickness", (1, 10), name, 3, at)
        assert sum("under the blanket" in text for text in found.warnings) == expected


def test_an_answer_that_is_a_moment_is_given_its_date(slurry):
    found = design(slurry, "fills.0.start", ("2027-01-01", "2027-12-01"), "settlement", 1, "2028-01-01")
    date = np.datetime64("2027-01-01") + np.timedelta64(int(found.value), "D")
    assert design_answers(found).items[0][1].endswith(f"days ({date})")


def test_a_design_has_one_time(clay):
    with pytest.raises(InputError, match="several times"):
        design(clay, "loads.0.pressure", (0, 400), "settlement", 1, [365, 730])


def test_a_time_past_the_forecast_is_named_as_such(clay):
    with pytest.raises(InputError, match=r"100 m gives a time beyond analysis\.duration"):
        design(clay, "layers.0.thickness", (10, 100), "time_to_90", 1)


@pytest.fixture
def solve(clay, monkeypatch):
    """Design against a known curve in place of the solver. Its tolerance is 0.001."""

    def run(curve, target):
        def batch(project, inputs, names, at, **_):
            values = np.array(inputs["loads.0.pressure"])
            ones = np.ones_like(values)
            results = {"thickness": curve(values), "settlement": ones, "ultimate_settlement": ones}
            return Batch(inputs, np.array(at), results, (), ())

        monkeypatch.setattr(search, "run_batch", batch)
        return design(clay, "loads.0.pressure", (0, 16), "thickness", target)

    return run


def test_of_two_answers_the_lower_is_given_and_the_other_named(solve):
    found = solve(lambda x: (x - 8) ** 2, 6.25)
    assert found.value == pytest.approx(5.5, abs=1e-3)
    assert "also met at 10.5" in found.warnings[0]


def test_an_answer_hidden_between_the_values_scanned_is_found(solve):
    assert solve(lambda x: (x - 7.5) ** 2, 0.01).value == pytest.approx(7.4, abs=1e-3)
    with pytest.raises(InputError, match=r"Nearest, 7\.(49|50)"):
        solve(lambda x: (x - 7.5) ** 2, -1)


def test_jitter_is_no_second_answer_and_a_jump_is_no_answer(solve):
    found = solve(lambda x: x / 10 + 4e-4 * np.sign(np.sin(1e4 * x)), 0.555)
    assert found.value == pytest.approx(5.55, abs=0.01)
    assert not found.warnings
    with pytest.raises(InputError, match="jumps past"):
        solve(lambda x: 1.0 * (x > 5.3), 0.5)


def test_values_with_no_result_are_stepped_over(solve):
    assert solve(lambda x: np.where(abs(x - 5.2) < 0.25, np.nan, x), 5.5).value == pytest.approx(
        5.5, abs=1e-3
    )
    with pytest.raises(InputError):
        solve(lambda x: np.where(abs(x - 5.2) < 0.25, np.nan, x), 5.2)


def test_many_answers_are_not_passed_off_as_four(solve):
    assert "and again past" in solve(lambda x: np.sin(1.5 * x), 0.5).warnings[0]


def test_a_near_miss_is_given_with_a_warning(solve):
    found = solve(lambda x: x, 16.0005)
    assert found.value == 16
    assert "quite reaches" in found.warnings[0]
