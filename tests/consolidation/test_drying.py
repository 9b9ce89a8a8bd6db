"""Drying's limiting cases. It has not been compared with measurements."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mudline
from tests.consolidation.columns import WATER, pond

MONTH = 30.4375
TIMES = {"analysis.times": [100, 400, 1000, 3650]}


def drying(evaporation=0.15, **more):
    return {"drying": {"evaporation": [evaporation] * 12, **more}}


@pytest.mark.parametrize(
    "climate",
    [
        drying(0),
        drying(0.1, rain=[0.25] * 12, drainage_efficiency=0.5),
        drying(start=5000),
        drying() | {"water": {"level": 10}},
    ],
    ids=["no evaporation", "more rain", "not started", "under water"],
)
def test_nothing_dries_without_net_evaporation_on_a_bare_surface(climate):
    result, wet = mudline.run(pond(TIMES | climate)), mudline.run(pond(TIMES))
    assert result.evaporation.max() == result.crust.max() == 0
    assert result.settlement == pytest.approx(wet.settlement, abs=1e-3 * wet.settlement[-1])


def test_water_that_consolidation_brings_up_is_evaporated_first():
    result = mudline.run(pond(drying(0.05) | {"analysis.times": [2 * MONTH]}))
    assert result.settlement[0] > 2 * 0.75 * 0.05
    assert result.evaporation[0] == 0


def test_a_still_surface_gives_up_each_months_demand():
    """A fill too dense to consolidate, so the crust follows from the monthly rule alone."""
    rigid = {"fills.0.void_ratio": 5, "soils.mud.compression.A": 40}
    result = mudline.run(pond(rigid | drying(0.1) | {"analysis.times": [MONTH * n for n in (1, 2, 3)]}))
    crust, evaporated, expected = 0.0, 0.0, []
    for _ in range(3):
        water = 0.75 * 0.1 * (1 - crust / 0.25)
        crust, evaporated = crust + water / (5 - 0.49 * 3.1) * 4.1, evaporated + water
        expected.append((crust, evaporated, crust / 4.1 * (5 - 3.1)))
    assert np.column_stack([result.crust, result.evaporation, result.settlement]) == pytest.approx(
        np.array(expected)
    )


def test_months_follow_the_calendar():
    july = {"drying": {"evaporation": [0] * 6 + [0.1] + [0] * 5}, "analysis.start_date": "2027-05-16"}
    rigid = {"fills.0.void_ratio": 5, "soils.mud.compression.A": 40}
    result = mudline.run(pond(rigid | july | {"analysis.times": ["2027-06-30", "2027-08-02"]}))
    assert result.evaporation == pytest.approx([0, 0.075])


@given(st.floats(0.02, 0.5), st.floats(0.05, 0.6), st.floats(2, 3.5))
def test_drying_never_passes_its_limits_and_conserves_water(evaporation, max_crust, limit):
    changes = drying(evaporation, max_crust=max_crust) | {"soils.mud.desiccation_limit": limit}
    result = mudline.run(pond(TIMES | changes | {"analysis.accuracy": 1, "fills.0.thickness": 2}))
    assert 0 < result.crust[-1] <= max_crust * (1 + 1e-12)
    assert np.diff(result.crust).min() >= 0
    last = result.profiles[-1]
    crust = last.depth < result.crust[-1]
    assert last.void_ratio[-1] == pytest.approx(limit)
    # Only the weight on it takes soil past the desiccation limit.
    assert (
        last.void_ratio[crust] >= np.minimum(limit, 4.3 * last.preconsolidation[crust] ** -0.2) - 1e-4
    ).all()
    air = last.thickness[crust] @ (0.51 * last.void_ratio[crust] / (1 + last.void_ratio[crust]))
    assert result.water_released[-1] == pytest.approx(result.settlement[-1] + air, rel=1e-9)
    assert result.mass_balance_error < 1e-9


def test_the_crust_loads_the_mud_with_its_full_weight():
    last = mudline.run(pond(drying() | {"analysis.duration": 2e4})).profiles[-1]
    crust = last.water_content < 0.5 * 100 * last.void_ratio / 2.7
    under = np.flatnonzero(~crust)[-1]
    own = WATER * (last.density[under] - 1) * last.thickness[under] / 2
    assert last.effective_stress[under] == pytest.approx(
        WATER * last.thickness[crust] @ last.density[crust] + own, rel=1e-3
    )


def test_the_next_lift_buries_the_crust_which_stays_dense():
    second = {"soil": "mud", "thickness": 1, "void_ratio": 8, "start": 2000, "drying_start": 1e4}
    result = mudline.run(pond(drying() | {"fills.1": second, "analysis.times": [1999, 2000, 3650]}))
    assert result.crust[0] > 0.2
    assert result.crust[1:].tolist() == [0, 0]
    buried = result.profiles[-1].void_ratio[result.profiles[-1].stratum == 0][-1]
    assert buried == pytest.approx(3.1, abs=1e-6)
    assert result.water_released[-1] == pytest.approx(result.settlement[-1], rel=1e-9)
