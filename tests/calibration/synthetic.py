"""Noisy data with known parameters. Lab curves are written out from the papers, not the package's."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

import mudline
from mudline.lab import FallConeSeries, IndexTests, OedometerTest, Readings, TriaxialRecord
from mudline.project.soils import Soil

LOADS = 6.25 * 2.0 ** np.arange(10)


def power_clay(random, noise=0.004):
    """e = 3.1·σ′^−0.19 and k = 9e-6·e^5.5."""
    e = 3.1 * LOADS**-0.19
    k = 9e-6 * e**5.5 * np.exp(random.normal(0, 25 * noise, len(e)))
    return OedometerTest("power", LOADS, e + random.normal(0, noise, len(e)), k=k)


def log_clay(random, noise=0.004):
    """Cc = 0.7 and Cr = 0.08, with yield at 50 kPa."""
    e = 1.9 - 0.08 * np.log10(LOADS / 50) - 0.62 * np.log10(np.maximum(LOADS / 50, 1))
    return OedometerTest("log", LOADS, e + random.normal(0, noise, len(e)))


def clay_line(stress, e0, eL, line=(0.05, 0.33, 3.21, -2.41)):
    e1000, yields = line[0] * e0 + line[1] * eL, line[2] * (e0 / eL) ** line[3]
    along = np.log(np.maximum(stress / yields, 1)) / np.log(1000 / yields)
    return (1 + e0) * ((1 + e1000) / (1 + e0)) ** along - 1


def sandy_clays(random, delta=0.3, noise=0.003):
    """Hong Kong marine clay with 40, 50 and 60 % sand, by Model 2."""
    tests = []
    for sand in (0.4, 0.5, 0.6):
        s, ec0 = sand * 2.68 / (sand * 2.68 + (1 - sand) * 2.63), 2.68 * 0.869

        def excess(e, ec, sand=sand, s=s):
            phi = 1 - s / (1 + e)
            return e - (1 - sand + ((phi - (1 - phi) * 0.601) ** -delta - 1) * sand) * ec

        e = [brentq(excess, 0.05, 5, args=(ec,)) for ec in clay_line(LOADS[:8], ec0, 2.68 * 0.624)]
        e = np.minimum(e, (1 - s) * ec0) + random.normal(0, noise, 8)
        tests.append(
            OedometerTest(f"S{100 * sand:g}", LOADS[:8], e, (1 - s) * ec0, index=IndexTests(sand=100 * sand))
        )
    return tests


OWN_LINE = {"e0_factor": 0.08, "eL_factor": 0.28, "yield_factor": 2.5, "yield_exponent": -2.0}


def pure_clays(random, noise=0.004):
    eL = 2.7 * 0.6
    curves = ((w, clay_line(LOADS[:8], w * eL, eL, list(OWN_LINE.values()))) for w in (0.9, 1.3, 1.8))
    return [OedometerTest(f"w{w}", LOADS[:8], e + random.normal(0, noise, 8), w * eL) for w, e in curves]


SAND = {"alpha": 0.002, "inactive_void_ratio": 0.4, "lambda": 0.5}


def silty_sands(random, noise=0.003):
    tests = []
    for fines, e0 in ((0, 0.85), (10, 0.8), (20, 0.8)):
        b = 0.5 * fines / 100
        start, er = (e0 + b) / (1 - b), 0.4 - b * 1.4
        e = er + (e0 - er) * np.exp(-0.002 / (1 - b) * start * (1 + start) / (1 + e0) * LOADS)
        tests.append(
            OedometerTest(
                f"F{fines}", LOADS, e + random.normal(0, noise, 10), e0, index=IndexTests(fines=fines)
            )
        )
    return tests


def cone_series(random, noise=0.3, R=0.9):
    """A clay of liquid limit 79 %."""
    wetness = np.linspace(0.88, 1.12, 6)
    return [
        FallConeSeries(
            f"{sand} % sand",
            wetness * 79 * (1 - R * sand / 100),
            20 + 60 * (wetness - 1) + random.normal(0, noise, 6),
            sand,
        )
        for sand in (0, 10, 20, 30, 40, 50)
    ]


def power_law_cone_series(random, noise=0.015):
    """Cu goes with w^−6, and so penetration with w³."""
    return [
        replace(
            each,
            penetration_mm=20
            * (each.water_content / each.water_content.mean()) ** 3
            * np.exp(random.normal(0, noise, 6)),
        )
        for each in cone_series(random)
    ]


DUNCAN_CHANG = {
    "K": 120, "n": 0.5, "Rf": 0.8, "c0": 8, "phi0": 22, "G": 0.3, "F": 0.1, "D": 1.2,
    "A": 6, "B": 1.2, "C": 2000,
}  # fmt: skip
STRAINS = np.array([0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 13.5, 15])


def triaxial_tests(random, noise=0.01, capped=True, stresses=(50, 100, 200), ages=(1, 10, 100)):
    K, n, Rf, c0, phi0, G, F, D, A, B, C = DUNCAN_CHANG.values()
    tests, strain = [], STRAINS / 100
    for age in ages:
        for stress in stresses:
            lg, relative = np.log10(age), stress / 101.325
            c, phi = c0 + A * lg, np.radians(phi0 + B * lg)
            qf = (2 * c * np.cos(phi) + 2 * stress * np.sin(phi)) / (1 - np.sin(phi))
            q = strain / (1 / (C * lg + K * 101.325 * relative**n) + Rf * strain / qf)
            q = (np.minimum(q, qf) if capped else q) * (1 + random.normal(0, noise, len(q)))
            volume = STRAINS * (1 - 2 * (G - F * np.log10(relative)) / (1 - D * strain))
            volume += random.normal(0, 3 * noise, len(q))
            tests.append(TriaxialRecord(f"T{stress}-{age}", STRAINS, q, stress, age, volume))
    return tests


def harbour(random, count=6):
    """Soils scattered about A = 3, B = −0.19, C = 1e-5 and D = 5.5."""
    draws = random.normal([np.log(3), -0.19, np.log(1e-5), 5.5], [0.1, 0.02, 0.5, 0.6], (count, 4))
    return {
        f"s{index}": Soil(
            compression={"law": "power", "A": np.exp(A), "B": B},
            permeability={"law": "power", "C": np.exp(C), "D": D},
        )
        for index, (A, B, C, D) in enumerate(draws)
    }


BS_A = {
    "soils.x.compression.A": 3.44,
    "soils.x.compression.B": -0.241,
    "soils.x.permeability.C": 1.42e-5,
    "soils.x.permeability.D": 5.22,
}
RUNS = ((20, 0.075, 4.08), (30, 0.15, 5.4), (30, 0.2, 6.8))  # g, m and void ratio


def column(preset, gravity, height, void_ratio, duration=1):
    return mudline.Project(
        soils={"x": {"preset": preset, "specific_gravity": 2.718}},
        fills=[{"soil": "x", "thickness": height, "void_ratio": void_ratio}],
        analysis={"gravity": gravity, "duration": duration},
    )


def exact_settlement(project, times):
    changes = {"analysis.times": list(times), "analysis.duration": times[-1], "analysis.accuracy": 0.01}
    return mudline.run(project.replace(changes)).settlement


def centrifuge_curves(preset="bs-a"):
    times = np.geomspace(0.002, 1, 25)
    return [(times, exact_settlement(column(preset, *run), times)) for run in RUNS]


def noisy(curves, random, noise=2e-4):
    return [Readings("run", times, exact + random.normal(0, noise, len(times))) for times, exact in curves]
