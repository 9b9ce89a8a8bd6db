"""A project's layers, fills and loads as a report names and sizes them."""

import itertools
import math
from typing import NamedTuple

from mudline.consolidation.burial import buried_by
from mudline.consolidation.schedule import progress, ramps_of
from mudline.forecast.result import Result
from mudline.project.project import Project
from mudline.project.works import Drains

_MOST_SHOWN_SINGLY = 12


class Part(NamedTuple):
    """A layer, a fill, or the blanket that a fill buries. Layers are there before day 0."""

    path: str
    thickness: float
    start: float = -math.inf
    duration: float = 0.0


class Band(NamedTuple):
    """One stratum, or a run of neighbours of one soil. A buried blanket has no soil."""

    name: str
    soil: str
    parts: tuple[Part, ...]

    def placed_by(self, day: float = math.inf) -> float:
        return sum(
            one.thickness
            * (float(progress(one.start, one.duration, day)) if day < one.start + one.duration else 1)
            for one in self.parts
        )

    def settlement(self, result: Result) -> float:
        """Within the band, at the result's last time."""
        return float(sum(result.shares[one.path][-1] for one in self.parts if one.path in result.shares))


def sized(subject: Project | Result) -> Project:
    """The project with a thickness beside each level: the result's, or else that if nothing settled."""
    project = subject.project if isinstance(subject, Result) else subject
    if all(fill.level is None for fill in project.fills) and all(
        load.level is None for load in project.loads
    ):
        return project
    placed = subject.placed if isinstance(subject, Result) else _unsettled(project)
    tables = {
        table: tuple(
            stage
            if stage.level is None or stage.thickness is not None
            else stage.model_copy(update={"thickness": placed[f"{table}.{at}"]})
            for at, stage in enumerate(getattr(project, table))
        )
        for table in ("fills", "loads")
    }
    return project.model_copy(update=tables)


def _unsettled(project: Project) -> dict[str, float]:
    stages = [
        (one.start, f"fills.{at}", one.level, project.placed(at)[0], None)
        for at, one in enumerate(project.fills)
    ]
    loads = enumerate(project.loads)
    blankets = [
        (one.start, f"loads.{at}", one.level, one.thickness or 0.0, one.until)
        for at, one in loads
        if one.is_plain
    ]
    lying: dict[str, tuple[float, float | None]] = {}
    for start, path, level, thickness, until in sorted([*stages, *blankets], key=lambda stage: stage[0]):
        top = project.analysis.ground_level + sum(
            size for size, off in lying.values() if off is None or off > start
        )
        size = thickness if level is None else level - top
        lying[path] = max(size, 0.0) if path.startswith("fills") else size, until
    return {path: size for path, (size, _) in lying.items()}


def placed_fills(project: Project) -> list[tuple[float, float]]:
    """Each fill's thickness and void ratio as placed. A volume with no area has no thickness."""
    project = sized(project)
    sizes = (project.placed(index) for index in range(len(project.fills)))
    return [(0.0 if math.isnan(thickness) else float(thickness), float(e)) for thickness, e in sizes]


def bands(project: Project) -> list[Band]:
    """From the base up."""
    project = sized(project)
    singly = [
        Band(one.name or f"Layer {at + 1}", one.soil, (Part(f"layers.{at}", one.thickness),))
        for at, one in enumerate(project.layers)
    ][::-1]
    ramps = ramps_of(project)
    for at, (fill, (thickness, _)) in enumerate(zip(project.fills, placed_fills(project), strict=True)):
        if burial := buried_by(fill.start, ramps):
            ramps.append(burial)
            part = Part(f"fills.{at}.blanket", -float(burial.blanket), fill.start)
            singly.append(Band("Buried blanket", "", (part,)))
        part = Part(f"fills.{at}", thickness, fill.start, fill.duration)
        singly.append(Band(fill.name or f"Fill {at + 1}", fill.soil, (part,)))
    if len(singly) <= _MOST_SHOWN_SINGLY:
        return singly
    runs = itertools.groupby(singly, lambda band: (band.parts[0].path.split(".")[0], band.soil))
    return [_joined(table, list(run)) for (table, _), run in runs]


def _joined(table: str, run: list[Band]) -> Band:
    if len(run) == 1:
        return run[0]
    parts = tuple(band.parts[0] for band in run)
    numbers = [int(part.path.split(".")[1]) + 1 for part in parts]
    return Band(f"{table.capitalize()} {min(numbers)}–{max(numbers)}", run[0].soil, parts)


def drains_at_the_column(project: Project) -> list[Drains]:
    analysis = project.analysis
    return [one for one in project.installations().values() if one.covers(analysis.x, analysis.y)]


def has_levels(project: Project) -> bool:
    """Whether elevations say more than thicknesses do."""
    blanketed = any(load.unit_weight for load in project.loads)
    return bool(project.water or project.pond or project.analysis.ground_level or blanketed)


def filling_end(project: Project) -> float:
    return max((fill.start + fill.duration for fill in project.fills), default=0.0)
