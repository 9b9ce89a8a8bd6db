"""The batch engine: a job's rows, in chunks, on threads or a cluster, saved as they finish."""

from collections.abc import Callable, Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from mudline.common.arrays import Array
from mudline.common.cores import cores
from mudline.common.errors import InputError
from mudline.common.files import PathLike
from mudline.studies.journal import Journal
from mudline.studies.parts import Job, Part

MOST_RUNS = 1_000_000
MOST_VALUES = 50_000_000
MOST_WORKERS = 1024
_LARGEST_CHUNK = 640
_FEWEST_CHUNKS = 16

Progress: TypeAlias = Callable[[int, int], None]
"""Called with the rows done and their total, first before any is run. It may raise, to stop the study."""


@dataclass(frozen=True)
class Runner:
    """Where a study runs. No choice here changes its numbers.

    `workers` is the number of threads, by default one for each core. `scheduler` is the address of a Dask
    scheduler to use instead. `resume` is a folder in which finished runs are saved, and from which the
    same study takes them up again.

    >>> import mudline
    >>> project = mudline.loads(mudline.example_text("three-lifts"))
    >>> runner = mudline.Runner(workers=1, resume="saved-runs")
    >>> mudline.run_batch(project, {"fills.0.thickness": [3, 5]}, runner=runner).failures
    ()
    """

    workers: int | None = None
    scheduler: str | None = None
    resume: PathLike | None = None

    def __post_init__(self) -> None:
        if self.workers is not None and not 1 <= self.workers <= MOST_WORKERS:
            raise InputError(
                f"{self.workers} is not a number of threads. Give 1 to {MOST_WORKERS}.",
                "workers",
                code="out-of-range",
            )
        if self.workers and self.scheduler:
            raise InputError(
                "counts this computer's threads, which a scheduler replaces. Keep one.",
                "workers",
                code="conflict",
            )


def refuse_too_many(count: int, limit: int, noun: str, cure: str, key: str | None = None) -> None:
    if count > limit:
        raise InputError(
            f"the study has {count:,} {noun}, and the limit is {limit:,}. {cure}", key, code="too-large"
        )


def execute(job: Job, rows: Array, runner: Runner | None = None, progress: Progress | None = None) -> Part:
    """The job's results for every row, in the rows' order."""
    runner, progress, total = runner or Runner(), progress or _quietly, len(rows)
    refuse_too_many(
        total * job.width, MOST_VALUES, "numbers to keep", "Ask for fewer runs, times or results."
    )
    size = min(max(total // _FEWEST_CHUNKS, 1), _LARGEST_CHUNK)
    waiting = {first: rows[first : first + size] for first in range(0, total, size)}
    whole, parts, done = Part(np.empty((total, job.width))), {}, 0

    def keep(first: int, part: Part) -> int:
        parts[first], place = part, whole.values[first : first + size]
        place[:] = part.values
        part.values = place
        return len(waiting.pop(first))

    with ExitStack() as stack:
        journal = stack.enter_context(Journal(runner.resume, job, rows)) if runner.resume else None
        for first, part in journal.read() if journal else ():
            done += keep(first, part) if first in waiting else 0
        progress(done, total)
        for first, part in stack.enter_context(closing(_finished(job, dict(waiting), runner))):
            if journal:
                journal.add(first, part)
            done += keep(first, part)
            progress(done, total)
    for first in sorted(parts):
        whole.absorb(parts[first], first)
    return whole


def _quietly(done: int, total: int) -> None:
    pass


def _finished(job: Job, chunks: Mapping[int, Array], runner: Runner) -> Generator[tuple[int, Part]]:
    """Each chunk's part as it comes. Closing this drops the chunks that have not begun."""
    if runner.scheduler and chunks:
        from mudline.studies.cluster import on_cluster

        yield from on_cluster(job, chunks, runner.scheduler)
        return
    pool = ThreadPoolExecutor(runner.workers or cores())
    try:
        futures = {pool.submit(job, rows): first for first, rows in chunks.items()}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
