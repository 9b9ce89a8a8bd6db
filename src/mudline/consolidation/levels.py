"""Filling or trimming to a level: the thickness that takes it, found by secants on runs that stop there."""

from typing import NamedTuple

import numpy as np

from mudline.common.arrays import Array, Numbers, given, greatest, least
from mudline.consolidation.solution import Solution, Values, with_columns
from mudline.project.column import Fill
from mudline.project.limits import THICKEST
from mudline.project.project import Project
from mudline.project.works import Load

_MOST_TRIES, _MOST_SWEEPS = 30, 8
_ROUGH = 5.0  # percent
_CLOSEST = 2e-5  # m
_SHARE_OF_ACCURACY = 0.3  # since the runs have an error of their own
_FLATTEST = 0.02  # the least that a metre of fill is taken to add to the surface


class Aim(NamedTuple):
    """The fill or load that is resized, and the level that the surface must have on a day."""

    table: str
    number: int
    level: Numbers
    day: Numbers
    with_blanket: bool

    @property
    def path(self) -> str:
        return f"{self.table}.{self.number}.thickness"


def with_thicknesses(base: Project, values: Values) -> Values:
    """The values, with a thickness in place of every level. It is NaN where none was found."""
    if all(fill.level is None for fill in base.fills) and all(load.level is None for load in base.loads):
        return values
    project = with_columns(base, values)
    tables: dict[str, tuple[Fill | Load, ...]] = {"fills": project.fills, "loads": project.loads}
    aims = [
        Aim(table, number, stage.level, stage.start + stage.duration, table == "loads")
        for table, stages in tables.items()
        for number, stage in enumerate(stages)
        if stage.level is not None
    ]
    aims.sort(key=lambda aim: greatest(aim.day))
    levels = {f"{aim.table}.{aim.number}.level" for aim in aims}
    count = len(next(iter(values.values()), [0]))
    found = {path: numbers for path, numbers in values.items() if path not in levels}
    found |= {aim.path: np.zeros(count) for aim in aims}
    # A stage that is still being placed when an earlier one ends bears on that one too.
    starts = [tables[aim.table][aim.number].start for aim in aims]
    overlap = any(np.any(start < aim.day) for index, aim in enumerate(aims) for start in starts[index + 1 :])
    for aim in aims:
        found[aim.path] = _room_under(aim, with_columns(base, found), count)
    is_gradual = any(greatest(aim.day) > 0 for aim in aims)
    scale = _rough_settlement(base, found) / 2 if is_gradual else np.zeros(count)
    for _ in range(_MOST_SWEEPS if overlap else 1):
        before = dict(found)
        for aim in aims:
            found[aim.path] = thickness_for(aim, base, found, scale)
        if all(np.array_equal(found[aim.path], before[aim.path]) for aim in aims):
            break
    return found


def _room_under(aim: Aim, project: Project, count: int) -> Array:
    """A first guess at a thickness: as if nothing settled."""
    start = getattr(project, aim.table)[aim.number].start
    fills = range(aim.number if aim.table == "fills" else len(project.fills))
    top = project.analysis.ground_level + sum(
        project.placed(n)[0] * (project.fills[n].start <= start) for n in fills
    )
    top = top + sum(
        given(load.thickness, 0.0) * (load.start < start)
        for load in project.loads
        if load.is_wide and load.until is None
    )
    return np.maximum(aim.level - top, np.zeros((count, 1)))[:, 0]


def _rough_settlement(base: Project, values: Values) -> Array:
    """The largest of the whole job. A trial stops part of the way, and is held to a share of this."""
    count, analysis = len(next(iter(values.values()))), base.analysis
    last = np.array([analysis.times[-1] if analysis.times else analysis.duration])
    rough = {**values, "analysis.accuracy": np.full(count, _ROUGH)}
    return Solution(base, rough, last, ends=True).summary("largest")


def thickness_for(aim: Aim, base: Project, values: Values, scale: Array) -> Array:
    """From the thickness in `values`, to the accuracy's share of the settlement or of `scale`.

    A fill is never negative, and a trim takes only blanket.
    """
    thickness, project = values[aim.path].copy(), with_columns(base, values)
    stage, count = getattr(project, aim.table)[aim.number], len(thickness)
    level, day = (np.broadcast_to(numbers, (count, 1))[:, 0] for numbers in (aim.level, aim.day))
    is_instant = greatest(aim.day - stage.start) == 0 and not any(
        soil.free_draining for soil in base.soils.values()
    )
    slope = np.full(count, 1.0 if is_instant else 0.9 if aim.table == "loads" else 0.7)
    last, last_miss, low, high = np.full((4, count), [[np.nan], [np.nan], [-np.inf], [THICKEST]])
    rows = np.arange(count)
    for _ in range(_MOST_TRIES):
        tried = thickness[rows]
        run = _run_to(
            aim._replace(day=day[rows, None]),
            base,
            {path: numbers[rows] for path, numbers in values.items()} | {aim.path: tried},
            scale[rows],
        )
        settlement, blanket = run.reading("settlement")[:, 0], run.reading("blanket")[:, 0]
        miss = _surface(aim, run) - level[rows]
        thinnest = tried - blanket if aim.table == "loads" else 0.0
        with np.errstate(divide="ignore", invalid="ignore"):
            secant = (miss - last_miss[rows]) / (tried - last[rows])
        slope[rows] = np.where(secant > 0, np.maximum(secant, _FLATTEST), slope[rows])
        last[rows], last_miss[rows] = tried, miss
        low[rows], high[rows] = np.where(miss < 0, (tried, high[rows]), (low[rows], tried))
        guess = np.maximum(tried - miss / slope[rows], thinnest)
        guess = np.where(
            (low[rows] < guess) & (guess < high[rows]),
            guess,
            (np.maximum(low[rows], thinnest) + high[rows]) / 2,
        )
        tolerance = np.maximum(
            _SHARE_OF_ACCURACY * run.given("accuracy")[:, 0] * np.maximum(np.abs(settlement), scale[rows]),
            _CLOSEST,
        )
        is_met = (np.abs(miss) <= tolerance) | ((np.abs(guess - tried) <= _CLOSEST) & (tried < THICKEST - 1))
        thickness[rows] = np.where(is_met, tried, guess)
        rows = rows[~is_met]
        if is_instant or not len(rows):
            return thickness
    thickness[rows] = np.nan
    return thickness


def surface_for(aim: Aim, base: Project, values: Values, scale: Array) -> Array:
    """The level that these thicknesses give."""
    return _surface(aim, _run_to(aim, base, values, scale))


def _surface(aim: Aim, run: Solution) -> Array:
    top = run.given("base_level") + run.reading("placed") - run.reading("settlement")
    return (top + run.reading("blanket") if aim.with_blanket else top)[:, 0]


def _run_to(aim: Aim, base: Project, values: Values, scale: Array) -> Solution:
    trial = _stopped(base, with_columns(base, values), aim)
    days = aim.day + np.zeros((len(values[aim.path]), 1))
    kept = {path: np.nan_to_num(numbers) for path, numbers in values.items() if _is_in(trial, path)}
    return Solution(
        trial,
        kept | {"analysis.duration": np.maximum(days[:, 0], 1e-3)},
        days,
        ends=True,
        least_settlement=np.maximum(scale, _CLOSEST / (base.analysis.accuracy / 100)),
    )


def _stopped(base: Project, project: Project, aim: Aim) -> Project:
    """The project without the stages that come next at the very instant, or later."""
    start = getattr(project, aim.table)[aim.number].start
    if aim.table == "fills":
        return base.model_copy(update={"fills": base.fills[: aim.number + 1]})
    fills = [
        fill for fill in project.fills if least(fill.start - aim.day) < 0 or least(fill.start - start) <= 0
    ]
    last = max(
        number
        for number, load in enumerate(project.loads)
        if number == aim.number or least(load.start - aim.day) < 0
    )
    return base.model_copy(update={"fills": base.fills[: len(fills)], "loads": base.loads[: last + 1]})


def _is_in(project: Project, path: str) -> bool:
    table, number = [*path.split("."), ""][:2]
    return table not in ("fills", "loads") or int(number) < len(getattr(project, table))
