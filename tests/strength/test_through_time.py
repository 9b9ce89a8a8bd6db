"""Strength and machines in a forecast."""

import math
import subprocess
import sys

import numpy as np
import pytest

import mudline
from mudline import InputError

NC = 2 + math.pi
CLAY = """
[soils.clay]
unit_weight = 16
CR = 0.2
RR = 0.02
C_alpha_strain = 0
cv = "5 m2/year"
cv_applies = "virgin"
[[layers]]
soil = "clay"
thickness = 6
[water]
level = 0
[analysis]
duration = "100 years"
times = [0, 200, "100 years"]
"""
STRIP = {"pressure": 25, "width": 1}
DOZER = {"name": "Dozer", "pressure": 25, "width": 0.9, "length": 3}


def clay(**changes):
    return mudline.loads(CLAY, {path.replace("__", "."): value for path, value in changes.items()})


def job(cases, name, **changes):
    return mudline.load(cases / "jobs" / f"{name}.toml", changes)


def test_after_consolidation_strength_is_s_times_the_stress_by_hand():
    first, _, last = mudline.run(clay(loads=[{"pressure": 80}], soils__clay__strength_ratio=0.25)).profiles
    assert first.undisturbed_strength == pytest.approx(0.25 * 6.19 * first.depth, rel=1e-3)
    assert last.undisturbed_strength == pytest.approx(0.25 * (6.19 * first.depth + 80), rel=1e-3)
    assert np.isnan(last.remoulded_strength).all()


def test_a_surcharge_leaves_the_strength_of_its_ocr():
    first, _, last = mudline.run(clay(loads=[{"pressure": 80, "until": "50 years"}])).profiles
    stress = 6.19 * first.depth
    assert last.undisturbed_strength == pytest.approx(0.22 * stress * (1 + 80 / stress) ** 0.8, rel=0.01)


def test_a_measured_strength_holds_on_day_0_and_gains_from_there():
    measured = {
        "soils__clay__undrained_strength": {"top": 4, "gradient": "1.5 kPa/m"},
        "soils__clay__liquid_limit": 400,
    }
    first, *_ = mudline.run(clay(loads=[{"pressure": 80}], **measured)).profiles
    assert first.undisturbed_strength == pytest.approx(4 + 1.5 * first.depth, rel=1e-6)
    first, _, last = mudline.run(
        clay(loads=[{"pressure": 80}], soils__clay__undrained_strength="4 kPa")
    ).profiles
    assert last.undisturbed_strength == pytest.approx(4 + 0.22 * 80, rel=1e-3)


def test_strength_needs_no_liquid_limit(cases):
    result = mudline.run(job(cases, "strength-needs-LL"))
    top = result.profiles[-1]
    by_hand = 0.25 * (60 + np.interp(0.5, top.depth[::-1], (top.total_stress - top.pore_pressure)[::-1] - 60))
    assert result.strength.undisturbed[-1] == pytest.approx(by_hand, rel=0.02)
    assert np.interp(
        result.strength.time_to_undisturbed, result.time, result.strength.undisturbed
    ) == pytest.approx(10)


def test_the_top_metre_is_that_of_the_mud_under_sand(cases):
    assert mudline.run(job(cases, "strength-under-sand-fill")).strength.time_to_undisturbed == pytest.approx(
        1044, rel=0.01
    )


def test_a_thin_crust_on_slurry_carries_nothing(cases):
    result = mudline.run(job(cases, "drying-crust", **{"machines": [DOZER], "analysis.times": [491]}))
    (profile,), (dozer,) = result.profiles, result.machines
    assert dozer.safety[0] < 0.5
    assert dozer.time_to_carry is None
    assert result.strength.remoulded[0] < 0.2
    assert np.all(profile.undisturbed_strength >= profile.remoulded_strength)


def test_a_crust_has_the_strength_of_its_own_density(cases):
    """At e = 0.9, busan-high's law gives σp = (4.3/0.9)^5."""
    (profile,) = mudline.run(
        job(cases, "drying-crust", **{"soils.mud.liquid_limit": None, "analysis.times": [900]})
    ).profiles
    stress = profile.effective_stress[-1]
    assert profile.undisturbed_strength[-1] == pytest.approx(0.22 * stress**0.2 * (4.3 / 0.9) ** 4, rel=0.05)


def test_mud_regains_strength_in_the_proportion_of_tang_s_model(cases):
    mud = {
        "soils.mud.thixotropy": "zhanjiang",
        "soils.mud.undrained_strength": 2,
        "soils.mud.permeability_factor": 0.01,
    }
    times = {
        "analysis.times": [0.5, 30, 112, 300],
        "fills": [{"soil": "mud", "thickness": 8, "void_ratio": 3}],
    }
    result = mudline.run(job(cases, "strength-under-sand-fill", **times, **mud))
    gains = [np.median(one.undisturbed_strength) / 2 for one in result.profiles]

    def peak(age):
        cohesion, angle = 9.466 * math.log10(age), 0.3363 + 0.02252 * math.log10(age)
        return (cohesion * math.cos(angle) + 100 * math.sin(angle)) / (1 - math.sin(angle))

    assert gains == pytest.approx([peak(age) / peak(1) for age in (1, 30, 112, 112)], rel=1e-3)
    assert any("estimate" in warning and "1–112 days" in warning for warning in result.warnings)


@pytest.mark.parametrize(("gradient", "factor"), [(0, NC), (20, 6.661), (100, 10.667)])
def test_a_machine_on_measured_clay(gradient, factor):
    """The factors are Houlsby & Wroth's, for a smooth strip."""
    project = clay(machines=[STRIP], soils__clay__undrained_strength={"top": 10, "gradient": gradient})
    (machine,) = mudline.run(project).machines
    assert machine.safety == pytest.approx([factor * 10 / 25] * 3, rel=0.005)
    assert machine.time_to_carry == 0


def test_a_platform_and_a_blanket_of_the_same_sand_carry_alike():
    sand, soft = (
        {"thickness": 0.6, "unit_weight": 18, "friction_angle": 35},
        {"soils__clay__undrained_strength": 8},
    )
    by_hand = (
        NC * 8 + math.tan(math.radians(62.5)) ** 2 * math.tan(math.radians(35 * 2 / 3)) * 18 * 0.6**2
    ) / 25
    on_platform = mudline.run(clay(machines=[STRIP | {"platform": sand}], **soft)).machines[0].safety[0]
    on_blanket = mudline.run(clay(machines=[STRIP], loads=[sand], **soft)).machines[0].safety[0]
    assert [on_platform, on_blanket] == pytest.approx([by_hand] * 2, rel=0.002)


def test_the_date_is_the_one_from_which_it_stays_carried():
    lift = {"soil": "clay", "thickness": 1, "start": 3000}
    project = clay(
        machines=[STRIP], loads=[{"pressure": 60}], fills=[lift], soils__clay__undrained_strength=5
    )
    day = mudline.run(project).machines[0].time_to_carry
    before, lifted, then = (
        mudline.run(project.replace({"analysis.times": [2999, 3000, day]})).machines[0].safety
    )
    assert before > 2 > lifted
    assert then == pytest.approx(2, rel=0.02)


def test_design_finds_the_platform_that_a_machine_needs():
    project = clay(machines=[STRIP | {"pressure": 5}, DOZER], soils__clay__undrained_strength=4)
    found = mudline.design(project, "machines.1.platform.thickness", (0, 3), "machine_safety.1", 2, at=200)
    assert 0.3 < found.value < 2
    assert mudline.run(found.project).machines[1].safety[1] == pytest.approx(2, rel=0.002)


def test_a_batch_gives_the_numbers_of_run(cases):
    project = job(cases, "drying-crust", machines=[DOZER | {"pressure": 8, "platform": {"thickness": 0.2}}])
    inputs = {
        "soils.mud.liquid_limit": [60, 75],
        "fills.0.void_ratio": [7, 6],
        "machines.0.width": [0.9, 0.6],
    }
    inputs["soils.mud.void_ratio_factor"] = [1, 0.9]
    batch = mudline.run_batch(
        project, inputs, ["machine_safety", "time_to_carry", "undisturbed_strength"], [500, 1500]
    )
    for row in range(2):
        alone = mudline.run(
            project.replace(
                {path: values[row] for path, values in inputs.items()} | {"analysis.times": [500, 1500]}
            )
        )
        assert batch.results["machine_safety"][row] == pytest.approx(alone.machines[0].safety, rel=0.01)
        assert batch.results["time_to_carry"][row] == pytest.approx(alone.machines[0].time_to_carry, rel=0.01)
        assert batch.results["undisturbed_strength"][row] == pytest.approx(
            alone.strength.undisturbed, rel=0.01
        )


def test_machines_are_printed_saved_and_reported(cli, tmp_path):
    project = clay(machines=[DOZER | {"name": "<b>Dozer"}], soils__clay__undrained_strength=12)
    (tmp_path / "p.toml").write_text(project.to_toml(), encoding="utf-8")
    (printed,) = cli("run", tmp_path / "p.toml", "--json", "--out", tmp_path / "out").json["machines"]
    assert printed["safety"] == pytest.approx([NC * 12 * 1.036 / 25] * 3)
    assert "&lt;b&gt;Dozer is carried" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    mudline.run(project).save(tmp_path / "saved.json")
    assert mudline.load_result(tmp_path / "saved.json").to_dict()["machines"] == [printed]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "No strength is given"),
        ({"soils__clay__undrained_strength": 30, "loads": [{"pressure": 50}]}, "gains less"),
        ({"soils__clay__friction_angle": 25}, "only a friction angle"),
        ({"soils__clay__friction_angle": 25, "soils__clay__strength_ratio": 0.3}, "angle is not used"),
        ({"soils__clay__undrained_strength": 20, "water__level": 3}, "3.0 m of water"),
        ({"soils__clay__undrained_strength": 2, "machines__0__platform__thickness": 2}, "may sink"),
    ],
)
def test_what_a_machine_s_factor_rests_on_is_said(changes, words):
    assert any(words in warning for warning in mudline.run(clay(machines=[STRIP], **changes)).warnings)


def test_a_site_maps_a_machine_s_factor():
    path = "soils.clay.undrained_strength.top"
    site = {"boundary": [[0, 0], [20, 0], [20, 10], [0, 10]], "cell": 10, "times": [200]}
    site["points"] = [{"x": 5, "y": 5, path: 5}, {"x": 15, "y": 5, path: 15}]
    maps = mudline.map_site(clay(machines=[STRIP], site=site, soils__clay__undrained_strength=10)).maps
    assert maps["undisturbed_strength"].ravel() == pytest.approx([5, 15])
    assert maps["machine_safety"].ravel() == pytest.approx([NC * 5 / 25, NC * 15 / 25])


SAND = {"unit_weight": 20, "free_draining": True}


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"soils__sand": SAND, "fills": [{"soil": "sand", "thickness": 1}]}, "soils.sand.friction_angle"),
        ({"loads": [{"thickness": 1, "unit_weight": 18}]}, "loads.0.friction_angle"),
        ({"soils__clay__cohesion": 5}, "soils.clay.friction_angle"),
        ({"soils__clay__friction_angle": 0.6}, "soils.clay.friction_angle"),
        ({"soils__clay__undrained_strength": 0}, "soils.clay.undrained_strength.top"),
        (
            {"soils__clay__undrained_strength": {"top": 5, "gradient": -1}},
            "soils.clay.undrained_strength.gradient",
        ),
        ({"soils__clay__thixotropy": "zhanjiang"}, "soils.clay.thixotropy"),
        ({"soils__clay__thixotropy": "busan"}, "soils.clay.thixotropy"),
        ({"machines__0__gauge": 0.5}, "machines.0.gauge"),
    ],
)
def test_what_has_no_strength_is_refused_by_name(changes, key):
    with pytest.raises(InputError) as refusal:
        clay(machines=[STRIP], **changes)
    assert refusal.value.key == key


def test_a_plain_forecast_loads_neither_kernel_of_strength():
    script = (
        "import sys, mudline; mudline.run(mudline.loads(mudline.example_text('three-lifts'))).to_dict(); "
        "print([name for name in sys.modules if 'strength.slip' in name or 'strength.bearing' in name])"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
        == "[]\n"
    )
