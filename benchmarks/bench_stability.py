"""One search against xslope's; a curve of 50 times; and what a machine adds to a batch."""

import sys
import time
from pathlib import Path

import numpy as np

import mudline
from mudline.strength.search import worst_slip

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.strength.by_xslope import NO_XSLOPE, python_with_xslope, xslope_searches
from tests.strength.slopes import Stratum, slope

MOST_SEARCH, LEAST_GAIN, MOST_CURVE = 0.05, 100, 3.0
LOW_BANK = (
    [(0, 0), (6.096, 3.048)],
    -9.144,
    [Stratum(0, 15.237, 9.5761, 0, 2.3563), Stratum(3.048, 19.322, 0, 36)],
)
DIKE = mudline.loads(mudline.example_text("staged-dike"))
ROWS = 1000


def best(job, repeats):
    """In processor time, as xslope's is."""
    job()  # loads the kernels
    taken = []
    for _ in range(repeats):
        start = time.process_time()
        job()
        taken.append(time.process_time() - start)
    return min(taken)


def batch(result):
    pond = mudline.loads(
        mudline.example_text("busan-pond"), {"machines": [{"pressure": 25, "width": 0.9, "length": 3}]}
    )
    inputs = {"fills.0.thickness": np.linspace(3, 8, ROWS)}
    return (
        best(lambda: mudline.run_batch(pond, inputs, [result], [100, 365, 1000], runner=mudline.Runner(1)), 2)
        / ROWS
    )


if __name__ == "__main__":
    if not python_with_xslope():
        sys.exit(NO_XSLOPE)
    ((their_factor, theirs),), bank = xslope_searches([(*LOW_BANK, "bishop")]), slope(*LOW_BANK)
    ours, forecast = best(lambda: worst_slip(bank), 20), mudline.stability(DIKE).worst.slope
    in_field = best(lambda: worst_slip(forecast), 40)
    curve = best(lambda: mudline.stability(DIKE, np.linspace(10, 600, 50)), 2)
    print(
        f"The low bank: {worst_slip(bank).safety:.3f} in {1e3 * ours:.1f} ms; xslope {their_factor:.3f} in "
        f"{theirs:.1f} s"
    )
    print(f"xslope over Mudline: {theirs / ours:.0f} (target {LEAST_GAIN})")
    print(
        f"Both sides of the staged dike, in its forecast field: {1e3 * in_field:.0f} ms (target "
        f"{1e3 * MOST_SEARCH:.0f})"
    )
    print(f"The staged dike at 50 times, with its forecast: {curve:.2f} s (target {MOST_CURVE})")
    plain, carried = batch("settlement"), batch("machine_safety")
    print(
        f"A row of a batch: {1e3 * plain:.2f} ms, and {carried / plain:.2f} times that for a machine's safety"
    )
    sys.exit(
        0 if max(ours, in_field) < MOST_SEARCH and theirs / ours >= LEAST_GAIN and curve < MOST_CURVE else 1
    )
