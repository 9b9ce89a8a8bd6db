"""10,000 different variants of Fox and Pu's case at 0.1 %, against plain SciPy and on two threads."""

import sys
import time
from pathlib import Path

import baseline
import numpy as np

import mudline
from mudline import Runner, run_batch
from mudline.consolidation.kernel import entry

VARIANTS, ROUNDS, CHECKED = 10_000, 7, 100
LEAST_GAIN, LEAST_SCALING = 15, 1.8
MOST_IN_PYTHON = 0.1
PROJECT = mudline.load(Path(__file__).parents[1] / "tests" / "cases" / "fox-pu.toml")
PATHS = ("soils.clay.compression.Cc", "soils.clay.permeability.k", "layers.0.thickness", "loads.0.pressure")


def settlements(project, inputs, workers=1):
    batch = run_batch(project, inputs, ["settlement"], baseline.DAYS, runner=Runner(workers))
    assert not batch.failures
    return batch.results["settlement"]


def seconds(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def share_in_python(inputs):
    solve_all, inside = entry.solve_all, []

    def timed(*arguments):
        start = time.perf_counter()
        profiles = solve_all(*arguments)
        inside.append(time.perf_counter() - start)
        return profiles

    entry.solve_all = timed
    whole = seconds(settlements, PROJECT, inputs)
    entry.solve_all = solve_all
    return 1 - sum(inside) / whole


def worst_error(inputs):
    """In percent of the largest settlement, against runs a hundred times as accurate."""
    some = {path: values[:CHECKED] for path, values in inputs.items()}
    found, fine = settlements(PROJECT, some), settlements(PROJECT.replace({"analysis.accuracy": 0.001}), some)
    return 100 * (np.abs(found - fine).max(axis=1) / fine.max(axis=1)).max()


if __name__ == "__main__":
    random = np.random.default_rng(0)
    inputs = {path: PROJECT.get(path) * random.uniform(0.8, 1.2, VARIANTS) for path in PATHS}
    error = worst_error(inputs)
    # The three take turns and each keeps its best, so that a busy moment favours none. A shorter turn would
    # find a quiet moment more easily, so SciPy's is as long as the batch's would be at its target.
    runs = VARIANTS // LEAST_GAIN
    rounds = [
        [
            seconds(lambda: [baseline.settlement() for _ in range(runs)]) / runs,
            *(seconds(settlements, PROJECT, inputs, workers) / VARIANTS for workers in (1, 2)),
        ]
        for _ in range(ROUNDS)
    ]
    scipy, one, two = np.min(rounds, axis=0)
    print(f"Each run: SciPy {1e6 * scipy:.0f} µs, one thread {1e6 * one:.0f} µs, two {1e6 * two:.0f} µs")
    print(f"SciPy over one thread: {scipy / one:.1f} (target {LEAST_GAIN})")
    print(f"One thread over two: {one / two:.2f} (target {LEAST_SCALING})")
    print(f"Worst error of {CHECKED} variants: {error:.3f} % (target {PROJECT.analysis.accuracy})")
    python = share_in_python(inputs)
    print(f"Share of the time in Python: {python:.2f} (target {MOST_IN_PYTHON})")
    is_met = (
        python < MOST_IN_PYTHON
        and scipy / one >= LEAST_GAIN
        and one / two >= LEAST_SCALING
        and error <= PROJECT.analysis.accuracy
    )
    sys.exit(0 if is_met else 1)
