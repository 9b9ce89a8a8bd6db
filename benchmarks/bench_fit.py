"""Three centrifuge runs with 0.2 mm of noise, fitted together from each other region's preset.

Each fit must give A within 5 %, B within 0.02 and k within 25 % over the tested void ratios, in under 10 s.
"""

import sys
import time

import numpy as np

import mudline
from mudline.calibration.settlement import fit_settlement
from mudline.lab import Readings

TRUE_A, TRUE_B, TRUE_C, TRUE_D = 3.44, -0.241, 1.42e-5, 5.22  # specimen bs-a of Jun & Kwon (2020)
RUNS = ((20, 0.075, 4.08), (30, 0.15, 5.4), (30, 0.2, 6.8))  # g, m and void ratio
FREE = [f"soils.x.{key}" for key in ("compression.A", "compression.B", "permeability.C", "permeability.D")]
TIMES = np.geomspace(0.002, 1, 25)
VOID_RATIOS = np.linspace(1.9, 6.8, 9)


def projects(preset, accuracy=0.1):
    return [
        mudline.Project(
            soils={"x": {"preset": preset, "specific_gravity": 2.718}},
            fills=[{"soil": "x", "thickness": height, "void_ratio": void_ratio}],
            analysis={"gravity": gravity, "duration": 1, "times": TIMES.tolist(), "accuracy": accuracy},
        )
        for gravity, height, void_ratio in RUNS
    ]


def main():
    random, passed = np.random.default_rng(0), True
    exact = [mudline.run(project).settlement for project in projects("bs-a", 0.01)]
    started = time.process_time()
    for project in projects("bs-a") * 10:
        mudline.run(project)
    forward = (time.process_time() - started) / 10
    print("Start            CPU time  Over one run of all three  A        B       k")
    for preset in ("gwangyang-low", "gwangyang-high", "incheon-low", "incheon-high"):
        readings = [Readings("run", TIMES, each + random.normal(0, 2e-4, len(TIMES))) for each in exact]
        started = time.process_time()
        A, B, C, D = fit_settlement(projects(preset), FREE, readings).changes.values()
        took = time.process_time() - started
        errors = (
            abs(A / TRUE_A - 1),
            abs(B - TRUE_B),
            np.abs(C / TRUE_C * VOID_RATIOS ** (D - TRUE_D) - 1).max(),
        )
        shown = f"{errors[0]:<7.1%}  {errors[1]:.4f}  {errors[2]:.1%}"
        print(f"{preset:15}  {took:6.1f} s  {took / forward:<25.0f}  {shown}")
        passed &= took < 10 and all(np.less(errors, (0.05, 0.02, 0.25)))
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
