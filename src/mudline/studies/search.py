"""The search behind a design: scan the range, close in on each crossing, and judge what was found."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from mudline.common import units
from mudline.common.errors import InputError, SolverError
from mudline.project.project import Project
from mudline.studies.batch import run_batch
from mudline.studies.engine import Progress, Runner
from mudline.studies.measures import MEASURES, RESIDUAL

MOST_TRIALS = 100
_CLOSER_LOOKS = 3
_FINER = 10  # times closer, for the check
_FINEST = 0.001
_LOOSER = 10  # a strength or a time moves this much more than the settlement that the accuracy bounds
_AIM = 0.01  # of the tolerance
_UNFINISHED = 0.1  # of a residual


class Trial(NamedTuple):
    miss: float
    tolerance: float
    to_come: float
    """Primary settlement still left at the time asked about."""
    warnings: tuple[str, ...]


def tidy(value: float) -> float:
    """So that the value as printed is the value that was run."""
    return float(f"{value:.6g}")


@dataclass
class Search:
    project: Project
    path: str
    unit: str
    name: str
    goal: float
    at: tuple[float, ...]
    runner: Runner | None
    progress: Progress | None
    trials: dict[float, Trial] = field(default_factory=dict)
    others: list[float] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)

    @property
    def day(self) -> float | None:
        analysis = self.project.analysis
        usual = analysis.handover if self.name == RESIDUAL else analysis.duration
        return (self.at[0] if self.at else usual) if MEASURES[self.name].timed else None

    def run(self, values: Sequence[float], again: bool = False) -> list[Trial]:
        if new := [value for value in dict.fromkeys(values) if again or value not in self.trials]:
            self.trials |= zip(new, self._trials(self.project, new), strict=True)
        return [self.trials[value] for value in values]

    def finer(self, value: float) -> float:
        accuracy = max(self.project.analysis.accuracy / _FINER, _FINEST)
        try:
            return (
                self.goal
                + self._trials(self.project.replace({"analysis.accuracy": accuracy}), [value])[0].miss
            )
        except SolverError:
            return math.nan

    def _trials(self, project: Project, values: list[float]) -> list[Trial]:
        def report(done: int, _: int) -> None:
            if self.progress:
                self.progress(min(len(self.trials) + done, MOST_TRIALS - 1), MOST_TRIALS)

        # Only the scan is worth a cluster, or saving.
        runner = None if self.trials else self.runner
        names = (self.name, "settlement", "ultimate_settlement")
        batch = run_batch(project, {self.path: values}, names, self.at, runner=runner, progress=report)
        self.gaps += [f"No result at {one.values[self.path]:g}: {one.message}" for one in batch.failures]
        found, settled, ultimate = (batch.results[name].ravel() for name in names)
        dimension = MEASURES[self.name].dimension
        scales: dict[units.Dimension, Any] = {
            units.LENGTH: np.maximum(abs(settled), abs(ultimate)),
            units.PERCENT: 100.0,
        }
        scale = scales.get(dimension, _LOOSER * abs(self.goal))
        tolerance = np.broadcast_to(np.maximum(scale * project.analysis.accuracy / 100, 1e-9), found.shape)
        to_come = ultimate - settled - (found if self.at else 0)
        rows = np.column_stack([found - self.goal, tolerance, to_come]).tolist()
        return [Trial(*row, batch.warnings) for row in rows]  # type: ignore[call-arg]

    def answer(self) -> float:
        for _ in range(_CLOSER_LOOKS):
            if self._brackets() or not self._known():
                break
            self._look_closer()
        brackets = self._brackets()
        roots = [self._root(*bracket) for bracket in brackets[:4]]
        met = [value for value in roots or self._nearest() if self._meets(value)]
        if not met:
            raise self._jump(roots[0]) if roots else self._out_of_reach()
        # Crossings with no real departure between them are the solver's jitter.
        self.others = [
            later
            for earlier, later in pairwise(met)
            if not all(self._meets(value) for value in self._known() if earlier < value < later)
        ]
        return met[0]

    def _known(self) -> list[float]:
        return sorted(value for value, trial in self.trials.items() if math.isfinite(trial.miss))

    def _meets(self, value: float) -> bool:
        return abs(self.trials[value].miss) <= self.trials[value].tolerance

    def _nearest(self) -> list[float]:
        return sorted(self._known(), key=lambda value: abs(self.trials[value].miss))[:1]

    def _brackets(self) -> list[tuple[float, float]]:
        return [(a, b) for a, b in pairwise(self._known()) if self.trials[a].miss * self.trials[b].miss <= 0]

    def _look_closer(self) -> None:
        """A response that turns back may cross its target between two values of the scan."""
        tried = sorted(self.trials)
        place = tried.index(self._nearest()[0])
        low, high = tried[max(place - 1, 0)], tried[min(place + 1, len(tried) - 1)]
        self.run([tidy(value) for value in np.linspace(low, high, 8)[1:-1]])

    def _root(self, low: float, high: float) -> float:
        from scipy.optimize import brentq

        def miss(value: float) -> float:
            (trial,) = self.run([value if value in (low, high) else min(max(tidy(value), low), high)])
            return trial.miss if abs(trial.miss) > _AIM * trial.tolerance else 0.0

        brentq(miss, low, high, xtol=1e-7 * (high - low), rtol=1e-6, maxiter=60, disp=False)
        within = [value for value in self._known() if low <= value <= high]
        return min(within, key=lambda value: abs(self.trials[value].miss))

    def _gives(self, value: float) -> str:
        given = self.goal + self.trials[value].miss
        answer = f"{given:.5g} {MEASURES[self.name].unit}" if math.isfinite(given) else "no result"
        return f"{f'{value:g} {self.unit}'.strip()} gives {answer}"

    def _wanted(self) -> str:
        when = "" if self.day is None else f" {'from' if self.name == RESIDUAL else 'at'} day {self.day:g}"
        return f"{self.name} = {self.goal:g} {MEASURES[self.name].unit}{when}"

    def _out_of_reach(self) -> InputError:
        ends = min(self.trials), max(self.trials)
        said = [f"no value in the range gives {self._wanted()}: {' and '.join(map(self._gives, ends))}."]
        for value in self._nearest():
            trial = self.trials[value]
            if not any(abs(self.trials[end].miss) <= abs(trial.miss) + trial.tolerance for end in ends):
                said.append(f"Nearest, {self._gives(value)}.")
        said += [*self._fraction(), *self.gaps[:1], "Widen the range, or change the target or its time."]
        return InputError(" ".join(said), self.path)

    def _jump(self, near: float) -> InputError:
        across = min(self._brackets(), key=lambda pair: abs(pair[0] - near))
        return InputError(
            f"the result jumps past {self._wanted()}: {' and '.join(map(self._gives, across))}. "
            "Choose a time clear of any sudden lift or load, or a closer analysis.accuracy.",
            self.path,
        )

    def _fraction(self) -> Iterator[str]:
        if MEASURES[self.name].dimension is units.PERCENT and 0 < self.goal <= 1:
            yield f"The target is read as {self.goal:g} %. If it is a fraction, write {100 * self.goal:g}."

    def doubts(self, value: float, checked: float) -> Iterator[str]:
        trial, unit = self.trials[value], MEASURES[self.name].unit
        yield from self._fraction()
        yield from self.gaps[:3]
        if self.others:
            also = ", ".join(f"{other:g}" for other in self.others)
            yield f"The target is also met at {also}. The lowest is given; narrow the range for another."
        if near := [one for one in self._known() if self._meets(one)]:
            span = max(self.trials) - min(self.trials)
            if not self.others and near[-1] - near[0] > 0.05 * span:
                yield f"The result hardly changes here: {near[0]:g} to {near[-1]:g} all meet the target."
        if not abs(checked - self.goal) <= trial.tolerance:
            yield f"A finer run gives {checked:.5g} {unit}, off the target. Tighten analysis.accuracy."
        if self.name == RESIDUAL and trial.to_come > max(_UNFINISHED * abs(self.goal), trial.tolerance):
            yield (
                f"A further {trial.to_come:.3g} m of primary settlement comes after analysis.duration, "
                "and is not counted as residual."
            )
