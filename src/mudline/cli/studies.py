"""The options of every command that makes many runs."""

import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from itertools import count, pairwise
from pathlib import Path
from typing import Annotated, Any

import typer

from mudline.cli import output
from mudline.common.messages import Notice
from mudline.common.units import NUMBER_AND_UNIT, Dimension

INTERRUPTED = 130
_LOG_EVERY = 5  # seconds
_SAVED = ".mudline-progress"


@dataclass(frozen=True)
class Running:
    workers: Annotated[
        int | None, typer.Option("--workers", metavar="N", help="Threads to use; default one for each core.")
    ] = None
    scheduler: Annotated[
        str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None
    resume: Annotated[
        Path | None,
        typer.Option(
            "--resume",
            metavar="DIR",
            help="Save finished runs here, and carry on from them. --out does so too.",
        ),
    ] = None


def lone_unit(texts: Sequence[str], dimension: Dimension) -> Iterator[Notice]:
    """A warning for "1,2,5 years", in which only the last is in years."""
    found = [match for text in texts if (match := NUMBER_AND_UNIT.fullmatch(text))]
    if len(found) < max(len(texts), 2) or any(match[2] for match in found[:-1]) or not found[-1][2]:
        return
    *bare, _ = numbers = [float(match[1]) for match in found]
    is_one_series = all(a < b for a, b in pairwise(numbers))
    if any(bare) and is_one_series and dimension.factor(found[-1][2]) not in (None, 1):
        yield Notice(
            "likely-slip",
            f"Only the last of {', '.join(text.strip() for text in texts)} has a unit. "
            f"The rest are read in {dimension.unit}; give each its unit if that is not meant.",
        )


@contextmanager
def study(label: str, running: Running, out: Path | None) -> Iterator[dict[str, Any]]:
    """A study's `runner` and `progress`. What is saved in `out` goes once the block ends well."""
    from mudline.studies.engine import Runner
    from mudline.studies.journal import SUFFIX

    folder = running.resume or (out and out / _SAVED)
    runner, finished = Runner(running.workers, running.scheduler, folder), False
    try:
        with output.progress_bar(label) if sys.stderr.isatty() else nullcontext(_logged(label)) as progress:
            yield {"runner": runner, "progress": _noting_resume(progress)}
        finished = True
    except KeyboardInterrupt:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # a second Ctrl-C does not wait for the runs under way
        output.say("Stopped." + " The same command carries on from here." * bool(folder))
        raise typer.Exit(INTERRUPTED) from None
    finally:
        if folder and not running.resume:
            with suppress(OSError):
                for file in folder.glob(f"*{SUFFIX}") if finished else ():
                    file.unlink()
                folder.rmdir()


def _noting_resume(progress: Callable[[int, int], None]) -> Callable[[int, int], None]:
    """What is done at the first report was read from disk."""
    calls = count()

    def report(done: int, total: int) -> None:
        if next(calls) == 0 and done:
            output.say("Carrying on from the saved runs.")
        progress(done, total)

    return report


def _logged(label: str) -> Callable[[int, int], None]:
    """Progress as an occasional line, for a log file."""
    last = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last > _LOG_EVERY:
            last = time.monotonic()
            output.say(f"{label}: {done:,} of {total:,}")

    return report
