"""A forecast's table against time. Its rows fall on the stages and on round times."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np

from mudline.common.arrays import Array, evenly
from mudline.consolidation.round_times import round_times
from mudline.forecast.result import Result
from mudline.project.project import Project
from mudline.project.works import Stage
from mudline.report.pages.names import name_of
from mudline.report.pages.page import Table
from mudline.report.pages.scale import Scale, elapsed, roughly
from mudline.report.pages.strata import has_levels, sized
from mudline.report.pages.units import fixed

MOST_ROWS = 40
_MOST_STAGES = 16
_NEAR = 0.08  # of its own time: a round time this close to a stage's gets no row


def stages(project: Project) -> dict[float, str]:
    """What has just been done on each day, in order. Of very many, an even choice."""
    done: dict[float, list[str]] = {}
    for day, words in _events(project):
        if day <= project.analysis.duration:
            done.setdefault(day, []).append(words)
    days = sorted(done)
    return {days[at]: "; ".join(done[days[at]][:3]) for at in evenly(len(days), _MOST_STAGES)}


def _events(project: Project) -> Iterator[tuple[float, str]]:
    for at, fill in enumerate(project.fills):
        yield fill.start + fill.duration, f"{name_of(project, f'fills.{at}')} placed"
    for at, load in enumerate(project.loads):
        if not load.initial:
            yield from _on_and_off(load, name_of(project, f"loads.{at}"), load.takes_off and "Load taken off")
    for at, vacuum in enumerate(project.vacuum):
        yield from _on_and_off(
            vacuum, name_of(project, f"vacuum.{at}"), vacuum.suction < 0 and "Vacuum let off"
        )
    for at, drains in enumerate(project.installations().values()):
        yield drains.start, f"{name_of(project, f'drains.{at}')} in"
    if project.handover is not None:
        yield project.handover, "Handover"


def _on_and_off(stage: Stage, name: str, removal: str | Literal[False]) -> Iterator[tuple[float, str]]:
    yield stage.start + stage.duration, (stage.name or removal) if removal else f"{name} on"
    if stage.until is not None:
        yield stage.until, f"{name} off"


def key_rows(result: Result) -> list[int]:
    """The times worth a row: those asked for or, from a smooth curve, the stages and a few round times."""
    count, analysis = len(result.time), result.project.analysis
    if analysis.times:
        return evenly(count, MOST_ROWS)
    fixed_days = [*stages(sized(result)), analysis.duration]
    others = round_times(analysis.duration, analysis.start_date)
    wanted = fixed_days + [day for day in others if all(abs(day - one) > _NEAR * day for one in fixed_days)]
    nearest = ((int(np.abs(result.time - day).argmin()), day) for day in wanted)
    return sorted({row for row, day in nearest if math.isclose(result.time[row], day)})


def time_columns(days: Array, scale: Scale, *, are_given: bool = True) -> dict[str, list[str]]:
    dates = {"Date": [scale.date(day) for day in days]} if scale.dated else {}
    return dates | {"Time": [*map(elapsed if are_given else roughly, days)]}


def history_table(result: Result) -> Table:
    scale, project, rows = Scale.of(result), sized(result), key_rows(result)
    columns, done = (
        time_columns(result.time[rows], scale, are_given=bool(project.analysis.times)),
        stages(project),
    )
    if any(day in done for day in result.time[rows].tolist()):
        columns["Stage"] = [done.get(day, "") for day in result.time[rows].tolist()]
    for label, unit, values, applies in (
        ("Settlement", scale.settlement, result.settlement, True),
        ("Ground's share", scale.settlement, result.ground_settlement, project.layers and project.fills),
        ("Thickness", scale.height, result.thickness, True),
        ("Surface level", scale.height, result.surface, has_levels(project)),
    ):
        if applies:
            columns[unit.heading(label)] = [*map(unit.number, values[rows])]
    columns["Degree under load (%)"] = [fixed(degree, 1) for degree in result.degree_under_load[rows]]
    columns["By pore pressure (%)"] = [fixed(degree, 1) for degree in result.degree_by_pore_pressure[rows]]
    is_cut = project.analysis.times and len(rows) < len(result.time)
    some = f", at {len(rows)} of the {len(result.time)} times asked for; history.csv has them all"
    return Table.of(columns, "The forecast against time" + (some if is_cut else ""))
