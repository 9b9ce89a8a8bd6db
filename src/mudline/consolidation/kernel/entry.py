"""The kernel's one door: any number of cases in one call, compiled once and cached."""

import hashlib
import logging
from collections.abc import Callable
from pathlib import Path

import numba
from numba.core import event

from mudline.common.arrays import Array
from mudline.consolidation.kernel.compiling import allocating
from mudline.consolidation.kernel.outputs import Answers, Records
from mudline.consolidation.kernel.refinement import solve
from mudline.consolidation.kernel.state import Schedule

Solver = Callable[[Records, Records, Records, Records, Array, Answers], list[Records]]


@allocating
def _put(rows: Records, space: Records) -> Records:
    """Copy rows to the start of `space`, and give what is left of it."""
    for index in range(len(rows)):
        space[index] = rows[index]
    return space[len(rows) :]


def _solver(source_digest: str) -> Solver:
    def solve_all(
        cases: Records, strata: Records, ramps: Records, laws: Records, numbers: Array, answers: Answers
    ) -> list[Records]:
        """Fill in `answers`, and give the profiles of the cases that ask for some."""
        source_digest  # noqa: B018  Numba keys its cache on this file and the closure alone.
        summaries, readings, shares, extremes = answers
        profiles = []
        for case in cases:
            samples, numbers = numbers[: case.samples], numbers[case.samples :]
            events, numbers = numbers[: case.events], numbers[case.events :]
            times, numbers = numbers[: case.times], numbers[case.times :]
            months, numbers = numbers[: case.months], numbers[case.months :]
            own_strata, strata = strata[: case.strata], strata[case.strata :]
            own_ramps, ramps = ramps[: case.ramps], ramps[case.ramps :]
            own_laws, laws = laws[: case.laws], laws[case.laws :]
            answer = solve(case, own_strata, own_ramps, own_laws, samples, Schedule(events, times, months))
            summaries, readings = _put(answer.summary, summaries), _put(answer.readings, readings)
            shares, extremes = _put(answer.shares, shares), _put(answer.extremes, extremes)
            if case.profiles:
                profiles.append(answer.profiles)
        return profiles

    try:
        return numba.njit(nogil=True, cache=True)(solve_all)
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        return numba.njit(nogil=True)(solve_all)


class _Announcer(event.Listener):
    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"] is solve_all:
            logging.getLogger("mudline").warning(
                "Compiling the solver, which takes about half a minute. Later runs load it from a cache."
            )

    def on_end(self, ended: event.Event) -> None:
        pass


_sources = sorted(Path(__file__).parent.glob("*.py"))
solve_all = _solver(hashlib.sha256(b"".join(path.read_bytes() for path in _sources)).hexdigest())
event.register("numba:compile", _Announcer())
