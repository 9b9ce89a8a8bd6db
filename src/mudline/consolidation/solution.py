"""The kernel's answers for a project or its variants. What costs another run waits until asked for."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mudline.common.arrays import Array
from mudline.common.messages import Notice
from mudline.consolidation.encoding import encode
from mudline.consolidation.kernel.inputs import Columns, Records
from mudline.consolidation.kernel.outputs import EXTREMES, READING, SLICE, SUMMARY, Answers
from mudline.consolidation.profiles import Snapshots
from mudline.consolidation.schedule import after_each_event, smooth_times
from mudline.project.project import Project, typed_warnings

MOST_PROFILES = 1000
_FEW_COLUMNS, _ROUGH = 12, 0.05
_LOOSER = 5  # for a run made only for its states of rest, which need few cells
_IDLE_STRAIN = 1e-4  # a column of a section that settles less is not worth refining

Values = Mapping[str, Array]
"""For each dotted path, a number for each variant."""


def with_columns(base: Project, values: Values) -> Project:
    """All the variants as one project, whose varied numbers are columns."""
    return base.holding({path: numbers[:, None] for path, numbers in values.items()})


class Profiled(NamedTuple):
    """Cells at some times. All but `times` have a row for each time of each variant in turn."""

    times: Array
    project: Project
    snapshots: Snapshots
    readings: Records


class Solution:
    """Every array has a row for each variant. Nothing is validated, and every thickness must be known."""

    def __init__(
        self,
        base: Project,
        values: Values,
        times: Array,
        *,
        profiles: bool = False,
        ends: bool = False,
        least_settlement: Array | float = 0.0,
        together: bool = False,
    ) -> None:
        """`profiles` keeps them from the first run, which saves a second. `ends` skips the ultimate.

        The accuracy is a share of no less than `least_settlement`. With `together`, the variants are the
        columns of a section, and are held to a share of the largest settlement among them.
        """
        self.base, self.values, self.times = base, values, times
        self.count = len(next(iter(values.values()), [0]))
        self.project = self.variant(0) if self.count == 1 else with_columns(base, values)
        _, self.strata, self.columns = encode(self.project, times, self.count)
        if ends:
            self.columns = self._with(finds_ultimate=False, least_settlement=least_settlement)
        self._wants_only_profiles = profiles
        if together:
            self.columns = self._with(least_settlement=self._settlement_that_matters())
        is_profiled = profiles and self._profile_times is times
        self.answers, self._slices = _solved(
            self._with(profiles=MOST_PROFILES) if is_profiled else self.columns
        )

    def variant(self, row: int) -> Project:
        return self.base.holding({path: float(numbers[row]) for path, numbers in self.values.items()})

    def reading(self, name: str) -> Array:
        """A field of the kernel's Reading, at each time."""
        return self.answers.readings[name]

    def summary(self, name: str) -> Array:
        """A field of the kernel's Summary."""
        return self.answers.summaries[name]

    def given(self, name: str) -> Array:
        """A field of the kernel's Case, as a column."""
        return self.columns.cases[name][:, None]

    @cached_property
    def typed_warnings(self) -> tuple[Notice, ...]:
        return typed_warnings(self.base)

    @cached_property
    def creeps(self) -> bool:
        return bool(self.columns.cases["creeps"].any())

    @cached_property
    def primary(self) -> Answers:
        """With creep off, and run on to the ultimate state."""
        if not self.creeps:
            return self.answers
        # With nothing reported on the way, only the ultimate is held to the accuracy.
        columns = self._with(
            creeps=False,
            finds_ultimate=True,
            duration=1e-3 * self.columns.cases["duration"],
            first_report=0.0,
            last_report=0.0,
            handover=np.nan,
            least_settlement=self.summary("largest") / 2,
        )
        return _solved(columns._replace(times=np.zeros((self.count, 1))))[0]

    @cached_property
    def crossings(self) -> Records:
        """Summaries that hold the times to each degree, which takes knowing the ultimate first."""
        answers = (
            _solved(self._with(ultimate=self.primary.summaries["ultimate"]))[0]
            if self.creeps
            else self.answers
        )
        return answers.summaries

    @cached_property
    def at_rest(self) -> Records:
        """Readings that also say where the column would come to rest, if nothing changed from then on."""
        return _solved(self._with(finds_rest=True))[0].readings

    @cached_property
    def primary_at_rest(self) -> Records:
        if not self.creeps:
            return self.at_rest
        accuracy = _LOOSER * self.columns.cases["accuracy"]
        return _solved(self._with(finds_rest=True, creeps=False, accuracy=accuracy))[0].readings

    @cached_property
    def profiled(self) -> Profiled:
        """Every variant's cells: at the times, and at any others that strength, machines and points need."""
        answers, slices, times = self.answers, self._slices, self._profile_times
        if not slices:
            columns = self._with(profiles=MOST_PROFILES)._replace(times=np.tile(times, (self.count, 1)))
            answers, slices = _solved(columns)
        kept = answers.readings["profile"][0] >= 0
        times, readings = times[kept], answers.readings[:, kept].ravel()
        shares, cells = answers.shares[:, kept], _stacked(slices, len(times))
        snapshots = Snapshots.of(np.tile(times, self.count), cells, self.strata.sources, readings, shares)
        repeated = {path: numbers.repeat(len(times)) for path, numbers in self.values.items()}
        project = self.project if self.count == 1 else with_columns(self.base, repeated)
        return Profiled(times, project, snapshots, readings)

    @cached_property
    def snapshots(self) -> list[Snapshots]:
        """The same, variant by variant."""
        times, _, snapshots, _ = self.profiled
        return [snapshots.at(slice(row * len(times), (row + 1) * len(times))) for row in range(self.count)]

    @cached_property
    def _profile_times(self) -> Array:
        project, more = self.base, [point.start for point in self.base.points]
        seeks_carrying = project.machines and not self._wants_only_profiles
        if seeks_carrying or (project.analysis.target_strength is not None and project.analysis.times):
            more += smooth_times(project).tolist()
        if seeks_carrying:  # a track feels only the top, which changes long before the settlement does
            more += after_each_event(project).tolist()
        return np.union1d(self.times, np.minimum(more, project.analysis.duration)) if more else self.times

    def _settlement_that_matters(self) -> float:
        """By a quick run of a few columns. Those beside a toe, or read early, need not chase microns."""
        ends, height = self.columns.cases["duration"], self.columns.strata["thickness"].sum(axis=1).max()
        rough = self._with(
            accuracy=_ROUGH, first_report=ends, last_report=ends, least_settlement=_IDLE_STRAIN * height
        )
        *tables, samples = rough._replace(times=self.columns.times[:, -1:])
        few = [table[:: max(self.count // _FEW_COLUMNS, 1)].copy() for table in tables]
        answers = _solved(Columns._make([*few, samples]))[0]
        asked, ever = np.nan_to_num(
            [np.abs(answers.readings["settlement"]).max(), answers.summaries["largest"].max()]
        )
        return float(max(asked / 2 * (self.count > _FEW_COLUMNS), ever / 20, _IDLE_STRAIN * height))

    def _with(self, **changes: Any) -> Columns:
        cases = self.columns.cases.copy()
        for name, value in changes.items():
            cases[name] = value
        return self.columns._replace(cases=cases)


def _stacked(slices: list[Records], times: int) -> Records:
    """Each variant's rows in turn, as wide as the widest. A lone variant's can be too large to copy."""
    if len(slices) == 1:
        return slices[0][:times]
    cells = np.zeros((len(slices), times, max(one.shape[1] for one in slices)), SLICE)
    for row, one in enumerate(slices):
        cells[row, :, : one.shape[1]] = one[:times]
    return cells.reshape(len(slices) * times, -1)


def _solved(columns: Columns) -> tuple[Answers, list[Records]]:
    from mudline.consolidation.kernel.entry import solve_all

    (count, times), strata = columns.times.shape, columns.strata.shape[1]
    answers = Answers(
        np.empty(count, SUMMARY),
        np.zeros((count, times), READING),
        np.zeros((count, times, strata)),
        np.empty((count, strata), EXTREMES),
    )
    return answers, solve_all(columns, answers)
