"""The search behind a design: scan the range, close in on each crossing, and judge what was found."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mudline.common.errors import InputError, SolverError
from mudline.common.messages import Notice
from mudline.project.project import Project
from mudline.studies.batch import run_batch
from mudline.studies.engine import Progress, Runner
from mudline.studies.measures import MEASURES, RESIDUAL
from mudline.studies.targets import to_tolerance, tolerance, unit_doubts, usual_day

MOST_TRIALS = 100
_CLOSER_LOOKS = 3
_FINER = 10  # times closer, for the check
_FINEST = 0.001
_MOST_ROOTS = 4
_AIM, _CLOSE = 0.01, 0.1  # of the tolerance
_UNFINISHED = 0.1  # of a residual


class Trial(NamedTuple):
    miss: float
    tolerance: float
    to_come: float
    """Primary settlement still left at the time asked about."""
    warnings: tuple[Notice, ...]


_NO_RESULT = Trial(math.nan, math.nan, math.nan, ())


def tidy(value: float, figures: int = 6) -> float:
    """So that the value as printed is the value that was run."""
    return float(f"{value:.{figures}g}")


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
    others: list[str] = field(default_factory=list)
    gaps: list[Notice] = field(default_factory=list)

    def day(self, project: Project) -> float | None:
        return self.at[0] if self.at and MEASURES[self.name].timed else usual_day(project, self.name)

    def scan(self, values: list[float]) -> None:
        """The one batch that is worth a cluster, or saving."""
        self.trials |= zip(values, self._trials(self.project, values, self.runner, self._report), strict=True)
        self.runner = Runner(self.runner.workers) if self.runner else None

    @property
    def crosses(self) -> bool:
        """Whether the target lies between two of the values tried."""
        return bool(self._brackets())

    def run(self, values: Sequence[float]) -> list[Trial]:
        if new := [value for value in dict.fromkeys(values) if value not in self.trials]:
            self._report(0, 0)
            try:
                self.trials |= zip(new, self._trials(self.project, new, self.runner), strict=True)
            except (InputError, SolverError) as error:  # none of them gave a result
                self.gaps.append(Notice("run-failed", str(error)))
                self.trials |= dict.fromkeys(new, _NO_RESULT)
        return [self.trials[value] for value in values]

    def alone(self, value: float) -> Trial:
        """With the warnings of this value only, and not of those that it was scanned with."""
        return self._trials(self.project, [value], self.runner)[0]

    def finer(self, value: float) -> float:
        accuracy = max(self.project.analysis.accuracy / _FINER, _FINEST)
        closer = self.project.replace({"analysis.accuracy": accuracy})
        try:
            batch = run_batch(closer, {self.path: [value]}, [self.name], self.at, runner=self.runner)
        except SolverError:
            return math.nan
        return batch.results[self.name].item()

    def _trials(
        self, project: Project, values: list[float], runner: Runner | None, progress: Progress | None = None
    ) -> list[Trial]:
        names = (self.name, "settlement", "ultimate_settlement")
        batch = run_batch(project, {self.path: values}, names, self.at, runner=runner, progress=progress)
        self.gaps += [
            Notice("run-failed", f"No result at {one.values[self.path]:g}: {one.message}")
            for one in batch.failures
        ]
        return [
            Trial(
                found - self.goal,
                tolerance(project, self.name, self.goal, max(abs(settled), abs(ultimate))),
                ultimate - settled - (found if self.at and self.name == RESIDUAL else 0),
                batch.warnings,
            )
            for found, settled, ultimate in np.column_stack([batch.results[name] for name in names]).tolist()
        ]

    def _report(self, done: int, _: int) -> None:
        if self.progress:
            self.progress(min(len(self.trials) + done, MOST_TRIALS - 1), MOST_TRIALS)

    def answer(self) -> float:
        for _ in range(_CLOSER_LOOKS):
            if self._brackets() or not self._known():
                break
            self._look_closer()
        brackets = self._brackets()
        roots = [self._root(*bracket) for bracket in brackets[:_MOST_ROOTS]]
        met = [value for value in roots or self._nearest() if self._meets(value)]
        if not met:
            raise self._jump(roots[0]) if roots else self._out_of_reach()
        # Crossings with no real departure between them are the solver's jitter.
        self.others = [
            f"{later:g}"
            for earlier, later in pairwise(met)
            if not all(self._meets(value) for value in self._known() if earlier < value < later)
        ]
        if self.others and brackets[_MOST_ROOTS:]:
            self.others.append(f"and again past {brackets[_MOST_ROOTS][0]:g}")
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
        """To six figures, or to nine where those are too coarse, as for an elevation of 1500 m."""
        root = self._closed_in(low, high, 6)
        trial = self.trials[root]
        for below, above in self._brackets():
            if root in (below, above) and abs(trial.miss) > _CLOSE * trial.tolerance:
                return self._closed_in(below, above, 9)
        return root

    def _closed_in(self, low: float, high: float, figures: int) -> float:
        from scipy.optimize import brentq

        def miss(value: float) -> float:
            (trial,) = self.run(
                [value if value in (low, high) else min(max(tidy(value, figures), low), high)]
            )
            return trial.miss if abs(trial.miss) > _AIM * trial.tolerance else 0.0

        brentq(miss, low, high, xtol=1e-7 * (high - low), rtol=10.0**-figures, maxiter=60, disp=False)
        within = [value for value in self._known() if low <= value <= high]
        return min(within, key=lambda value: abs(self.trials[value].miss))

    def _gives(self, value: float) -> str:
        trial = self.trials[value]
        if math.isfinite(trial.miss):
            answer = f"{to_tolerance(self.goal + trial.miss, trial.tolerance)} {MEASURES[self.name].unit}"
        else:
            is_late = self.name.startswith("time_to") and math.isfinite(trial.to_come)
            answer = "a time beyond analysis.duration" if is_late else "no result"
        return f"{f'{value:.9g} {self.unit}'.strip()} gives {answer}"

    def _wanted(self) -> str:
        day = self.day(self.project)
        is_fixed = day is not None and (self.at or not self.path.endswith(("until", "handover")))
        when = "" if not is_fixed else f" {'from' if self.name == RESIDUAL else 'at'} day {day:g}"
        return f"{self.name} = {self.goal:.9g} {MEASURES[self.name].unit}{when}"

    def _out_of_reach(self) -> InputError:
        ends = min(self.trials), max(self.trials)
        said = [f"no value in the range gives {self._wanted()}: {' and '.join(map(self._gives, ends))}."]
        for value in self._nearest():
            trial = self.trials[value]
            if not any(abs(self.trials[end].miss) <= abs(trial.miss) + trial.tolerance for end in ends):
                said.append(f"Nearest, {self._gives(value)}.")
        said += [*unit_doubts(self.name, self.goal), *self.gaps[:1]]
        said.append("Widen the range, or change the target or its time.")
        return InputError(" ".join(said), self.path, code="out-of-reach")

    def _jump(self, near: float) -> InputError:
        across = min(self._brackets(), key=lambda pair: abs(pair[0] - near))
        has_gap = any(across[0] < value < across[1] for value in self.trials)
        cure = "Choose a time clear of any sudden lift or load, or a closer analysis.accuracy."
        return InputError(
            f"the result jumps past {self._wanted()}: {' and '.join(map(self._gives, across))}. "
            + (self.gaps[-1] if has_gap and self.gaps else cure),
            self.path,
            code="out-of-reach",
        )

    def doubts(self, value: float, checked: float) -> Iterator[Notice]:
        trial, unit = self.trials[value], MEASURES[self.name].unit
        yield from unit_doubts(self.name, self.goal)
        yield from self.gaps[:3]
        if self.others:
            also = ", ".join(self.others)
            yield Notice(
                "several-answers",
                f"The target is also met at {also}. The lowest is given; narrow the range for another.",
            )
        if not self._brackets() and abs(trial.miss) > _AIM * trial.tolerance:
            yield Notice(
                "near-target",
                f"No value in the range quite reaches the target. Nearest, {self._gives(value)}, "
                "which is within analysis.accuracy of it.",
            )
        if near := [one for one in self._known() if self._meets(one)]:
            span = max(self.trials) - min(self.trials)
            if not self.others and near[-1] - near[0] > 0.05 * span:
                yield Notice(
                    "several-answers",
                    f"The result hardly changes here: {near[0]:g} to {near[-1]:g} all meet the target.",
                )
        if math.isnan(checked):
            yield Notice("inaccurate", "A finer run gave no result, so the answer is unchecked.")
        elif abs(checked - self.goal) > trial.tolerance:
            finer = to_tolerance(checked, trial.tolerance)
            yield Notice(
                "inaccurate", f"A finer run gives {finer} {unit}, off the target. Tighten analysis.accuracy."
            )
        if self.name == RESIDUAL and trial.to_come > max(_UNFINISHED * abs(self.goal), trial.tolerance):
            yield Notice(
                "ends-early",
                f"A further {trial.to_come:.3g} m of primary settlement comes after analysis.duration, "
                "and is not counted as residual.",
            )
