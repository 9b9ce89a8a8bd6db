"""A forecast's answers, each in words and with the result whose band goes with it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mudline.forecast.result import Result
from mudline.report.forecast.degrees import DONE, time_to_stay_above, unloading
from mudline.report.forecast.smooth import smoothed
from mudline.report.forecast.strength import kinds_of, shown_strength
from mudline.report.pages.scale import Scale
from mudline.report.pages.strata import filling_end, has_levels


class Answer(NamedTuple):
    kind: str
    """The name of its result in a study, where it has one."""
    label: str
    value: str


def answers_of(result: Result) -> list[Answer]:
    scale = Scale.of(result)
    groups = _at_the_end, _residual, _degrees, _pond, _machines, _strength, _ultimate
    return [answer for group in groups for answer in group(result, scale)]


def _at_the_end(result: Result, scale: Scale) -> Iterator[Answer]:
    last = scale.moment(result.time[-1])
    yield Answer("settlement", f"Settlement at {last}", scale.settlement.text(result.settlement[-1]))
    yield Answer("thickness", f"Thickness at {last}", scale.height.text(result.thickness[-1]))
    if has_levels(result.project):
        yield Answer("surface", f"Surface level at {last}", scale.height.text(result.surface[-1]))


def _residual(result: Result, scale: Scale) -> Iterator[Answer]:
    project, residual = result.project, result.residual_settlement
    if residual is not None and project.handover is not None:
        period = f"{scale.stage_time(project.handover)} to {scale.moment(project.analysis.duration)}"
        yield Answer(
            "residual_settlement", f"Residual settlement, {period}", scale.length(residual).text(residual)
        )


def _degrees(result: Result, scale: Scale) -> Iterator[Answer]:
    """Where a load comes off, the degrees just before; otherwise when each is 90 % for good."""
    curve, off = smoothed(result), unloading(result)
    for kind, words in (("degree_under_load", "under load"), ("degree_by_pore_pressure", "by pore pressure")):
        degree = getattr(curve, kind)
        if off is not None:
            before = degree[max(int(curve.time.searchsorted(off)) - 1, 0)]
            if np.isfinite(before):
                yield Answer(
                    kind, f"Degree {words} before unloading, {scale.stage_time(off)}", f"{before:.0f} %"
                )
        elif np.isfinite(degree).any():
            reached = scale.reached(time_to_stay_above(curve.time, degree), curve.time[-1])
            yield Answer(kind, f"Time to {DONE} % consolidation {words}", reached)


def _pond(result: Result, scale: Scale) -> Iterator[Answer]:
    curve, plan = smoothed(result), result.project.pond
    if not (pond := curve.pond):
        return
    filled = min(int(curve.time.searchsorted(filling_end(result.project))), len(curve.time) - 1)
    for row, kind in {len(curve.time) - 1: "last_bulking_factor", filled: "bulking_factor"}.items():
        if np.isfinite(factor := pond.bulking_factor[row]):
            yield Answer(kind, f"Bulking factor at {scale.moment(curve.time[row])}", f"{factor:.2f}")
    if np.isfinite(pond.freeboard).any():
        row = int(np.nanargmin(pond.freeboard))
        label = f"Least freeboard over the ponding water, at {scale.moment(curve.time[row])}"
        yield Answer("least_freeboard", label, scale.height.text(pond.freeboard[row]))
    if pond.time_to_full is not None:
        yield Answer("time_to_full", "The pond is full at", scale.when(pond.time_to_full))
    elif plan and plan.yearly_volume and plan.crest is not None:
        yield Answer("time_to_full", "The pond is full", "not within 100 more years")


def _machines(result: Result, scale: Scale) -> Iterator[Answer]:
    for machine in result.machines:
        label = f"{machine.name} is carried, with a factor of {machine.required:g}, from"
        yield Answer(
            "time_to_carry", label, scale.reached(machine.time_to_carry, result.project.analysis.duration)
        )
        label = f"Its factor at {scale.moment(result.time[-1])}"
        yield Answer("machine_safety", label, f"{machine.safety[-1]:.2f}")


def _strength(result: Result, scale: Scale) -> Iterator[Answer]:
    strength, analysis = shown_strength(result), result.project.analysis
    for kind in kinds_of(strength):
        last = getattr(strength, kind)[-1]
        if analysis.target_strength is not None:
            label = f"Top metre reaches {scale.stress.brief(analysis.target_strength)}, {kind} (estimate)"
            yield Answer(
                f"time_to_{kind}",
                label,
                scale.reached(getattr(strength, f"time_to_{kind}"), analysis.duration),
            )
        elif np.isfinite(last):
            label = f"Top metre at {scale.moment(result.time[-1])}, {kind} (estimate)"
            yield Answer(kind, label, scale.stress.brief(last, 2))


def passes_ultimate(result: Result) -> bool:
    """As it does with creep, or with a load that is taken off."""
    return bool((result.degree_of_consolidation > 100.5).any())


def _ultimate(result: Result, scale: Scale) -> Iterator[Answer]:
    """Where the settlement passes it, the ultimate state is not called so, and is no measure of progress."""
    ultimate = result.ultimate
    if passes_ultimate(result):
        label = "Primary settlement under the last load, without creep"
        yield Answer("ultimate_settlement", label, scale.settlement.text(ultimate.settlement))
        return
    yield Answer("ultimate_settlement", "Ultimate settlement", scale.settlement.text(ultimate.settlement))
    yield Answer("ultimate_thickness", "Ultimate thickness", scale.height.text(ultimate.thickness))
    if not np.isnan(result.degree_of_consolidation).all():
        for degree, time in result.time_to_degree.items():
            reached = scale.reached(time, result.project.analysis.duration)
            yield Answer(f"time_to_{degree}", f"Time to {degree} % of ultimate settlement", reached)
