"""The whole of `mudline.run` on real jobs, warm and on one thread, as a ratio to plain SciPy."""

import json
import subprocess
import sys
import time
from pathlib import Path

import baseline
import numpy as np
from ucla_geotech_tools import ipyconsol

import mudline

CASES = Path(__file__).parents[1] / "tests" / "cases"
REFERENCE = json.loads((CASES / "reference.json").read_text())
ICONSOL = {
    "N": 20, "H": 10, "Ntime": 50, "tmax": 1.892e9, "Cc": 1, "Cr": 0.1, "sigvref": 40, "esigvref": 2.7,
    "Gs": 2.78, "kref": 2e-8, "ekref": 4.3, "Ck": 1.3, "Ca": 0, "tref": 86400, "qo": 40, "dsigv": 400,
    "ocrvoidratiotype": 0, "ocrvoidratio": 1,
}  # fmt: skip
FIRST_RELEASE = {
    "reclamation": 23,
    "busan-pond": 2.3,
    "steady-pumping": 1.6,
    "three-lifts": 0.85,
    "drains-vacuum": 0.66,
}
PEAK_MEMORY = """
import resource, sys, mudline
mudline.run(mudline.loads(sys.stdin.read())).profiles
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
"""


def best_times(work, rounds):
    """The least time of each. They take turns, so that a busy moment favours none."""
    best = dict.fromkeys(work, np.inf)
    for _ in range(rounds):
        for name, job in work.items():
            for _ in range(3):
                start = time.perf_counter()
                job()
                best[name] = min(best[name], time.perf_counter() - start)
    return best


def running(project):
    return lambda: mudline.run(project)


def error(name, project):
    expected = np.array(REFERENCE[name]["settlement"])
    return 100 * np.abs(mudline.run(project).settlement - expected).max() / expected.max()


def with_lifts(project, count):
    lifts = [
        {"soil": "dredged", "thickness": 1, "void_ratio": 8, "start": 60 * index} for index in range(count)
    ]
    return project.replace({"fills": lifts, "analysis.times": None})


def with_times(project, count):
    return project.replace({"analysis.times": np.linspace(18, 21900, count).tolist()})


def shell(*arguments, text=None):
    return subprocess.run(
        [sys.executable, *arguments], input=text, text=True, capture_output=True, check=True
    ).stdout


if __name__ == "__main__":
    cases = {name: mudline.load(CASES / f"{name}.toml") for name in REFERENCE}
    errors = {name: error(name, project) for name, project in cases.items()}
    rivals = {"SciPy": baseline.settlement, "iConsol": lambda: ipyconsol.compute(**ICONSOL)}
    jobs = cases | {
        name: mudline.loads(mudline.example_text(name)) for name in ("reclamation", "busan-pond", "preload")
    }
    took = best_times(rivals | {name: running(project) for name, project in jobs.items()}, rounds=15)
    gains = {name: ratio * took["SciPy"] / took[name] for name, ratio in FIRST_RELEASE.items()}
    for name, seconds in took.items():
        print(
            f"{name:16} {1000 * seconds:8.3f} ms {seconds / took['SciPy']:7.2f} of SciPy's"
            + (f"   error {errors[name]:.3f} %" if name in errors else "")
        )

    lifts = {count: with_lifts(cases["three-lifts"], count) for count in (10, 100)}
    grown = {f"{count} lifts": running(project) for count, project in lifts.items()}
    grown |= {f"{count} times": running(with_times(cases["fox-pu"], count)) for count in (1000, 10_000)}
    grown["shell"] = lambda: shell("-m", "mudline", "run", CASES / "three-lifts.toml")
    took |= best_times(grown, rounds=3)
    at_least = {
        "Gain on the first release, geometric mean": (np.exp(np.log(list(gains.values())).mean()), 2),
        "Gain on the reclamation": (gains["reclamation"], 4),
        "SciPy over fox-pu": (took["SciPy"] / took["fox-pu"], 4),
        "iConsol over fox-pu": (took["iConsol"] / took["fox-pu"], 150),
    }
    at_most = {
        "Worst error, %": (max(errors.values()), 0.1),
        "townsend-a over SciPy": (took["townsend-a"] / took["SciPy"], 1.5),
        "drains-vacuum over townsend-a": (took["drains-vacuum"] / took["townsend-a"], 5),
        "10,000 report times over 1,000": (took["10000 times"] / took["1000 times"], 10),
        "100 lifts over 10": (took["100 lifts"] / took["10 lifts"], 100),
        "100 lifts, s": (took["100 lifts"], 5),
        "100 lifts, MB": (float(shell("-c", PEAK_MEMORY, text=lifts[100].to_toml())), 500),
        "mudline run from the shell, s": (took["shell"], 1.5),
    }
    for bound, rows in ("at least", at_least), ("at most", at_most):
        for name, (value, target) in rows.items():
            print(f"{name}: {value:.3g} (target {bound} {target})")
    met = [value >= target for value, target in at_least.values()]
    met += [value <= target for value, target in at_most.values()]
    sys.exit(0 if all(met) else 1)
