"""What a factor of safety against a slip leaves unsaid."""

from collections.abc import Iterator, Sequence

import numpy as np

from mudline.common.messages import Level, Notice, first_few
from mudline.forecast.slope_result import Instant
from mudline.project.embankments import profile
from mudline.project.project import Project
from mudline.strength.crest import SETBACK
from mudline.strength.sections import is_dead_weight, ponded_fills
from mudline.strength.slope import Slip

_NOTICEABLY_LOWER = 0.95
_SKIN = 0.1  # m
_TOUCHING = 0.02  # m
_DEEP_CRACK = 0.25  # of the bank's thickness


def slope_doubts(project: Project, moments: Sequence[Instant]) -> Iterator[Notice]:
    worst = min(moments, key=lambda moment: moment.safety)
    yield from _shortfall(project, moments, worst)
    if worst.slip:
        yield from _weak_layer(project, worst)
        yield from _depth(worst, worst.slip)
    if unbalanced := [moment.time for moment in moments if moment.slip and moment.slip.is_unbalanced]:
        yield Notice(
            "unbalanced",
            f"Spencer's method finds no balance of forces on the worst circle on day {unbalanced[0]:g}, as "
            "happens on steep faces. Bishop's factor stands in.",
            level=Level.NOTE,
        )
    if any(moment.slope.mud.any() for moment in moments):
        yield Notice(
            "assumed",
            f"The mud of {first_few(ponded_fills(project))} counts as a liquid while nothing stands on it. "
            "It weighs and pushes on the dike, and its own slopes are not checked. To count it as a soil, "
            "give its undrained_strength.",
            level=Level.NOTE,
        )
    yield from _machines(project, moments, worst)
    yield from _loads(project)


def _shortfall(project: Project, moments: Sequence[Instant], worst: Instant) -> Iterator[Notice]:
    needed = 1.0 if worst.safety < 1 else project.stability.safety or 1.0
    if short := [moment for moment in moments if moment.safety < needed]:
        text = (
            f"The factor of safety is under {needed:g} on day {short[0].time:g}, and least on day "
            f"{worst.time:g}: {worst.safety:.{3 if worst.safety > needed - 0.005 else 2}f}."
        )
        if worst.safety < 1:
            text += " The slope would fail, and the forecast after that does not hold."
        yield Notice("unstable", text, level=Level.SERIOUS)


def _weak_layer(project: Project, worst: Instant) -> Iterator[Notice]:
    from mudline.strength.search import worst_wedge

    asked = project.stability
    wedge = asked.method != "noncircular" and worst_wedge(worst.slope, asked.least_depth)
    if wedge and wedge.safety < _NOTICEABLY_LOWER * worst.safety:
        yield Notice(
            "weak-layer",
            f"A slip that is no circle, along weak soil near level {wedge.z.min():.1f} m, has a factor of "
            f"{wedge.safety:.2f} on day {worst.time:g}, where the worst circle has {worst.safety:.2f}. Use "
            'the method "noncircular".',
            level=Level.SERIOUS,
        )


def _depth(worst: Instant, slip: Slip) -> Iterator[Notice]:
    base, surface = (
        np.interp(slip.x, worst.slope.x, worst.slope.levels[:, boundary]) for boundary in (0, -1)
    )
    if (surface - slip.z).max() < _SKIN:
        text = "The worst slip is a skin on a face with no cohesion, whatever the ground below does."
        yield Notice("skin-slip", f"{text} To see deeper ones, give stability.least_depth.", level=Level.NOTE)
    elif (slip.z - base).min() < _TOUCHING:
        yield Notice(
            "slip-at-base",
            f"The worst slip reaches the base of the last layer, at {slip.z.min():.1f} m, which is taken as "
            "firm. If soft soil goes deeper, add it.",
            level=Level.NOTE,
        )


def _machines(project: Project, moments: Sequence[Instant], worst: Instant) -> Iterator[Notice]:
    fixed = sum(machine.on_crest and machine.x is not None for machine in project.machines)
    if fixed == sum(machine.on_crest for machine in project.machines):
        return
    if any(len(moment.machines) > fixed for moment in moments):
        text = f"Each machine with no x is tried in turn on the crest, {SETBACK:g} m from its edge."
        yield Notice("assumed", f"{text} Give its x, or on_crest = false, to change that.", level=Level.NOTE)
    elif worst.slip:
        text = "No embankment has a crest for the machines to stand on, so those with no x are left out."
        yield Notice("left-out", f"{text} Give each its x.", level=Level.SERIOUS)


def _loads(project: Project) -> Iterator[Notice]:
    for index, load in enumerate(project.loads):
        name, line, strength = f"loads.{index}", profile(load), load.shear_strength()
        if load.footprint and not load.edges_on(project.analysis.y):
            text = f"{name} lies beside the section, and drives no slip in it."
            yield Notice("beside-the-loads", text, level=Level.NOTE)
        elif load.footprint and not load.strip:
            text = f"{name} is taken as endless in y, which errs on the safe side."
            yield Notice("assumed", text, level=Level.NOTE)
        if is_dead_weight(load):
            text = f"{name} has upright sides and no cohesion, so it counts as a weight with no strength."
            yield Notice("assumed", f"{text} Draw its section to count that.", level=Level.NOTE)
        elif line and strength and load.unit_weight:
            crack = 2 * strength[0] / load.unit_weight * np.tan(np.radians(45 + strength[1] / 2))
            if crack > _DEEP_CRACK * line[1].max() > 0:
                yield Notice(
                    "tension-crack",
                    f"{name} may crack {min(crack, line[1].max()):.1f} m deep, yet its whole cohesion is "
                    "counted. On soft ground, check it with less.",
                )
