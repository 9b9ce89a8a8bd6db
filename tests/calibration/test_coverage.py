"""Over 200 seeded trials, each 90 % interval must hold the truth 83–97 % of the time. -s shows the rates."""

import numpy as np
import pytest

from mudline.calibration.fall_cone import fit_fall_cone
from mudline.calibration.oedometer import fit_oedometer
from mudline.calibration.region import fit_region
from mudline.calibration.settlement import fit_settlement
from mudline.calibration.triaxial import fit_triaxial
from mudline.lab import OedometerTest
from mudline.project.soils import Soil
from tests.calibration import synthetic

pytestmark = pytest.mark.long
TRIALS = 200


def check(trial, truth):
    found = [trial(np.random.default_rng(seed)) for seed in range(TRIALS)]
    rates = {
        name: 100
        * sum(name in each and each[name].low <= value <= each[name].high for each in found)
        / TRIALS
        for name, value in truth.items()
    }
    print(rates)
    assert all(83 <= rate <= 97 for rate in rates.values()), rates


def law(fits, name):
    return next(each.fit.parameters for each in fits if each.law.name == name)


def test_oedometer_power_laws():
    def trial(random):
        (test,) = fit_oedometer(synthetic.power_clay(random)).tests
        return law(test.compression, "power") | law(test.permeability, "power")

    check(trial, {"A": 3.1, "B": -0.19, "C": 9e-6, "D": 5.5})


def test_oedometer_log_law():
    check(
        lambda random: law(fit_oedometer(synthetic.log_clay(random)).tests[0].compression, "log"), {"Cc": 0.7}
    )


def test_oedometer_log_permeability():
    def trial(random):
        e = np.linspace(2.2, 1, 10)
        k = 1e-4 * 10 ** ((e - 1.6) / 0.9) * np.exp(random.normal(0, 0.1, 10))
        return law(fit_oedometer(OedometerTest("t", synthetic.LOADS, e, k=k)).tests[0].permeability, "log")

    check(trial, {"k": 1e-4, "Ck": 0.9})


@pytest.mark.parametrize(
    ("tests", "soil", "truth"),
    [
        (synthetic.sandy_clays, {"preset": "hong-kong-marine"}, {"delta": 0.3}),
        (synthetic.pure_clays, {"liquid_limit": 60}, synthetic.OWN_LINE),
        (synthetic.silty_sands, {"preset": "toyoura-sand"}, synthetic.SAND),
    ],
)
def test_oedometer_joint_fits(tests, soil, truth):
    check(lambda random: fit_oedometer(tests(random), soil=Soil(**soil)).joint.fit.parameters, truth)


def test_fall_cone_limits():
    def trial(random):
        fit = fit_fall_cone(synthetic.cone_series(random))
        return fit.series[2].line.parameters | fit.dilution.parameters

    check(trial, {"liquid_limit": 79 * 0.82, "clay_liquid_limit": 79, "R": 0.9})


def test_fall_cone_strength():
    def trial(random):
        return fit_fall_cone(synthetic.power_law_cone_series(random)).strength.parameters

    check(trial, {"b": -6})


def test_triaxial():
    check(lambda random: fit_triaxial(synthetic.triaxial_tests(random)).parameters, synthetic.DUNCAN_CHANG)


def test_region():
    def trial(random):
        (group,) = fit_region(synthetic.harbour(random)).groups
        return group.compression.parameters | group.permeability.parameters

    check(trial, {"A": 3, "B": -0.19, "C": 1e-5, "D": 5.5})


def test_settlement():
    curves, projects = (
        synthetic.centrifuge_curves(),
        [synthetic.column("busan-low", *run) for run in synthetic.RUNS],
    )
    free = list(synthetic.BS_A)
    check(
        lambda random: fit_settlement(projects, free, synthetic.noisy(curves, random)).parameters,
        synthetic.BS_A,
    )
