"""One plate in under 1 s, and a workbook of a hundred in under a minute, with its report and replays.

Each plate is synthetic: two lifts, radial consolidation and creep, read weekly for a year with 3 mm of noise.
"""

import io
import sys
import time

import numpy as np
import openpyxl

import mudline
from mudline.report.catalog import files_of

DAYS = np.arange(0, 365, 7.0)
ASKED = {"surcharge": "1 m", "limit": "150 mm"}


def workbook(count):
    random, book = np.random.default_rng(0), openpyxl.Workbook()
    book.active.append(["Plate", "x", "y", "Day", "Settlement (m)", "Fill thickness (m)"])
    for n in range(count):
        size, rate = random.uniform(0.3, 1), random.uniform(0.005, 0.03)
        ages = np.maximum(DAYS - np.array([[0], [60]]), 0)
        read = size * (-np.expm1(-rate * ages) + 0.04 * np.log1p(rate * ages)).sum(axis=0)
        for day, value in zip(DAYS, read + random.normal(0, 0.003, len(DAYS)), strict=True):
            book.active.append(
                [f"SP{n + 1}", 50 * (n % 10), 50 * (n // 10), day, value, 2 if day < 60 else 4]
            )
    book.save(content := io.BytesIO())
    return mudline.Upload("plates.xlsx", content.getvalue())


def timed(job):
    started = time.perf_counter()
    return job(), time.perf_counter() - started


def main():
    one, hundred = workbook(1), workbook(100)
    first = mudline.monitor(one, **ASKED)
    again, alone = timed(lambda: mudline.monitor(one, **ASKED))
    found, together = timed(lambda: mudline.monitor(hundred, **ASKED))
    _, report = timed(lambda: files_of(found))
    print("Job                              Time  Over one plate")
    for job, took in (
        ("One plate", alone),
        ("A hundred", together),
        ("With report and replays", together + report),
    ):
        print(f"{job:<28} {took:6.2f} s  {took / alone:6.1f}")
    is_same = first.to_dict() == again.to_dict()
    print(f"The same file gives the same numbers: {is_same}")
    return not (is_same and alone < 1 and together + report < 60 and len(found.plates) == 100)


if __name__ == "__main__":
    sys.exit(main())
