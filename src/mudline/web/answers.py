"""The answer to each question: a whole day or centimetre on the safe side, and what it then gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from mudline.common.errors import InputError
from mudline.common.units import PERCENT
from mudline.forecast.result import Result
from mudline.forecast.running import run
from mudline.project.project import Project
from mudline.project.quantities import Quantity, amount
from mudline.report.forecast.degrees import time_to_stay_above
from mudline.report.forecast.histories import degree_figure
from mudline.report.forecast.method import column_method
from mudline.report.forecast.smooth import smoothed
from mudline.report.forecast.strength import machine_blocks
from mudline.report.pages.inputs import input_tables
from mudline.report.pages.names import name_of
from mudline.report.pages.page import Block, Facts, Page, Plots, Section, Warnings
from mudline.report.pages.scale import Scale, date_of
from mudline.report.pages.title_block import title_of
from mudline.report.studies.design import design_page
from mudline.studies.batch import run_batch
from mudline.studies.design import Design, design
from mudline.studies.engine import Progress
from mudline.studies.measures import MEASURES, RESIDUAL
from mudline.web.jobs import Outcome

_DEGREE = "degree_by_pore_pressure"  # which settlement can run well ahead of
_METHOD = (
    "The answer is the first day, or the size, at which the forecast meets the target. It is rounded to a "
    "whole day or centimetre on the safe side, and has no margin for the uncertainty of the inputs."
)


class Asked(NamedTuple):
    words: str
    project: Project
    path: str
    target: Quantity
    at: Quantity | None
    progress: Progress

    @property
    def stage(self) -> str:
        return self.path.rpartition(".")[0]

    @property
    def subject(self) -> str:
        return subject_of(self.project, self.path)

    def design(self, project: Project, result: str, between: tuple[float, float] | None = None) -> Design:
        return design(project, self.path, between, result, self.target, self.at, progress=self.progress)


@dataclass(frozen=True)
class Answer:
    path: str
    value: float
    warnings: Sequence[str]

    def to_dict(self) -> dict[str, Any]:
        return vars(self)


def subject_of(project: Project, path: str) -> str:
    stage = path.rpartition(".")[0]
    return name_of(project, "drains.0" if stage == "drains" else stage)


def as_typed(project: Project, day: float) -> float | str:
    """A whole day is a date, if the project has a start date."""
    date = date_of(project.analysis.start_date, day)
    return date.isoformat() if date and day == int(day) else day


def removal(asked: Asked) -> Outcome:
    project, stage = asked.project, asked.project.get(asked.stage)
    day, found = _first_day(asked, project, stage.start + stage.duration, RESIDUAL, sign=-1)
    said = f"{asked.subject} can come off at", Scale.of(project).exactly(day)
    return _outcome(asked, day, said, {asked.path: as_typed(project, day)}, found)


def height(asked: Asked) -> Outcome:
    return _length(asked, found := asked.design(asked.project, "surface"), math.ceil(100 * found.value) / 100)


def spacing(asked: Asked) -> Outcome:
    found = asked.design(asked.project, _DEGREE)
    return _length(asked, found, math.floor(100 * found.value) / 100)


def waiting(asked: Asked) -> Outcome:
    project, start = asked.project, asked.project.get(asked.path)
    later = [path for path in _stages(project) if project.get(f"{path}.start") >= start]
    kept = {"analysis.times": None, "analysis.handover": None}
    before = run(project.replace(kept | dict.fromkeys(path for path in later if _is_weight(path))))
    wanted = amount(project, asked.target, PERCENT, "target")
    reached = time_to_stay_above(before.time, getattr(before, _DEGREE), wanted)
    if reached is None:
        problem = f"of {wanted:g} % is not reached within the forecast. Add drains, or ask for less."
        raise InputError(problem, "target", code="out-of-range")
    day = math.ceil(max(reached, _end_of_earlier(project, start)))
    figure = degree_figure(before, until=1.5 * day or None)
    shown = Plots(
        [(f"Without {asked.subject} and what follows it. The degree by pore pressure decides.", figure)]
    )
    return _start(asked, day, [shown])


def staging(asked: Asked) -> Outcome:
    project, index = asked.project, int(asked.stage.partition(".")[2])
    start = project.loads[index].start
    # What follows must not be in place when this stage is tried on a later day.
    end = project.analysis.duration
    later = {n: one for n, one in enumerate(project.loads) if one.start > start or n == index}
    changes: dict[str, Any] = {f"loads.{n}.until": None for n in later}
    changes |= {f"loads.{n}.start": end for n in later if n != index}
    first, last = _end_of_earlier(project, start), end - project.loads[index].duration - 1
    day, found = _first_day(asked, project.replace(changes), first, f"stage_safety.{index}", last=last)
    return _start(asked, day, found)


def machine(asked: Asked) -> Outcome:
    changes = {asked.path: asked.target}
    result, index = run(asked.project.replace(changes)), int(asked.stage.partition(".")[2])
    day, scale = result.machines[index].time_to_carry, Scale.of(result)
    when = (
        scale.reached(None, result.project.analysis.duration)
        if day is None
        else scale.exactly(math.ceil(day))
    )
    blocks = [Facts([(f"{asked.subject} can go on at", when)]), *machine_blocks(smoothed(result), scale)]
    value = math.nan if day is None else math.ceil(day)
    return _shown(asked, result.project, Answer(asked.path, value, result.warnings), blocks, {})


def _first_day(
    asked: Asked, project: Project, first: float, result: str, sign: int = 1, last: float | None = None
) -> tuple[int, Design | list[Block]]:
    """From day `first`, until a result has risen to its target or, with a `sign` of −1, fallen to it."""
    goal, last = (
        amount(project, asked.target, MEASURES[result].dimension, "target"),
        last or project.analysis.duration,
    )
    days = [math.ceil(first)]
    # Most answers lie within months, so the wait is doubled until it is enough.
    while True:
        asked.progress(0, 0)
        trial = project.replace({asked.path: days[-1]})
        (value,) = run_batch(trial, {asked.path: days[-1:]}, [result]).results[result].ravel()
        if sign * value >= sign * goal:
            break
        if days[-1] >= math.floor(last):
            unit = MEASURES[result].unit
            problem = f"is not met however long the wait: on day {days[-1]} it is {value:.3g} {unit}".strip()
            raise InputError(f"{problem}. Change the design, or the target.", "target", code="out-of-range")
        days.append(min(days[0] + max(2 * (days[-1] - days[0]), 60), math.floor(last)))
    if len(days) == 1:
        return days[0], ["There is no need to wait: the target is met on the first day that the works allow."]
    found = asked.design(trial, result, (days[-2], days[-1]))
    return math.ceil(found.value), found


def _stages(project: Project) -> list[str]:
    counts = {table: len(project.get(table) or ()) for table in ("fills", "loads", "vacuum", "water.changes")}
    return [
        *(f"{table}.{n}" for table, count in counts.items() for n in range(count)),
        *project.installations(),
    ]


def _is_weight(stage: str) -> bool:
    return not stage.startswith("drains")


def _end_of_earlier(project: Project, start: float) -> float:
    return max((one.start + one.duration for one in project.changes if one.start < start), default=0.0)


def _start(asked: Asked, day: int, found: Design | list[Block]) -> Outcome:
    """The stages that follow move with it, and so do the days on which they end."""
    project, start = asked.project, asked.project.get(asked.path)
    moved = [path for path in _stages(project) if project.get(f"{path}.start") >= start and _is_weight(path)]
    moved += [path for path in project.installations() if project.get(f"{path}.start") > start]
    times = {
        f"{path}.{key}": getattr(project.get(path), key, None) for path in moved for key in ("start", "until")
    }
    changes = {asked.path: as_typed(project, day)}
    changes |= {path: as_typed(project, old + day - start) for path, old in times.items() if old is not None}
    said = f"{asked.subject} can start at", Scale.of(project).exactly(day)
    return _outcome(asked, day, said, changes, found)


def _length(asked: Asked, found: Design, value: float) -> Outcome:
    said = f"{asked.subject}: {asked.path.rpartition('.')[2]}", Scale.of(asked.project).height.brief(value, 5)
    return _outcome(asked, value, said, {asked.path: value}, found)


def _outcome(
    asked: Asked, value: float, said: tuple[str, str], changes: dict[str, Any], found: Design | list[Block]
) -> Outcome:
    """The answer, with what the project gives once it is in place."""
    try:
        result = run(asked.project.replace(changes))
    except InputError as error:  # such as a stage that now comes after the forecast's end
        raise error.replace(problem=f"{error.problem} {said[0]} {said[1]}.") from None
    searched, shown = _search(found) if isinstance(found, Design) else ((), found)
    answer = Answer(asked.path, value, [*dict.fromkeys([*searched, *result.warnings])])
    return _shown(
        asked, result.project, answer, [Facts([said, *_consequences(result)]), *shown], {"changes": changes}
    )


def _search(found: Design) -> tuple[Sequence[str], list[Block]]:
    """Its warnings, and its figure of the values tried."""
    return found.warnings, [next(one for one in design_page(found).blocks() if isinstance(one, Plots))]


def _consequences(result: Result) -> list[tuple[str, str]]:
    curve, scale, handover = smoothed(result), Scale.of(result), result.project.handover
    facts = [(f"Surface level at {scale.moment(curve.time[-1])}", scale.height.text(curve.surface[-1]))]
    if (residual := result.residual_settlement) is not None and handover is not None:
        facts.append(
            (f"Residual settlement from {scale.moment(handover)}", scale.length(residual).text(residual))
        )
    return facts


def _shown(
    asked: Asked, project: Project, answer: Answer, blocks: list[Block], use: dict[str, Any]
) -> Outcome:
    sections = [
        Section("Answer", blocks),
        Section("Warnings", [Warnings(answer.warnings)]),
        Section("Inputs, with the answer in place", input_tables(project)),
        Section("Method", [_METHOD, *column_method(project)]),
    ]
    return Outcome(
        Page(
            title_of(project),
            asked.words.format(subject=asked.subject, target=asked.target, at=asked.at),
            sections,
            project,
        ),
        answer,
        dict,
        use,
    )
