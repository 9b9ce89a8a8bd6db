"""The curves that the app offers: the report's figures, then each other history that a forecast has."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from mudline.common.units import LENGTH
from mudline.forecast.outputs import HISTORIES
from mudline.forecast.result import Result
from mudline.project.project import Project
from mudline.report.forecast import histories, points
from mudline.report.forecast.strength import machines_figure, tells_of_strength
from mudline.report.pages import plot
from mudline.report.pages.plot import Figure
from mudline.report.pages.scale import Scale


def _always(project: Project) -> bool:
    return True


class Curve(NamedTuple):
    label: str
    draw: Callable[..., Figure]
    shows: tuple[str, ...]
    """The results in it, to draw bands for."""
    applies: Callable[[Project], object] = _always


def _one_history(name: str, result: Result, *, scale: Scale, until: float | None) -> Figure:
    history = HISTORIES[name]
    unit = scale.height if history.dimension is LENGTH else scale.unit(history.dimension.unit)
    trace = plot.line(scale.times(result.time), unit.of(getattr(result, name)), history.label)
    return plot.figure([trace], scale.time_axis(until=until), plot.axis(unit.heading(history.label)))


def _at_points(quantity: str) -> Curve:
    label = f"{points.QUANTITIES[quantity][0]} at the points"
    return Curve(label, partial(points.point_figure, quantity=quantity), (), lambda one: one.points)


CURVES = {
    "settlement": Curve("Settlement", histories.settlement_figure, ("settlement", "ground_settlement")),
    "levels": Curve("Levels", histories.elevation_figure, ("elevation", "surface", "ground_settlement")),
    "degrees": Curve(
        "Degrees of consolidation", histories.degree_figure, ("degree_under_load", "degree_by_pore_pressure")
    ),
    "residual": Curve("Settlement still to come", histories.residual_figure, ("settlement_to_come",)),
    "loading": Curve(
        "Load and suction", histories.loading_figure, ("load", "suction"), lambda one: one.loads or one.vacuum
    ),
    "water": Curve("Water released", histories.water_figure, ("water_released",)),
    "drying": Curve("Drying", histories.drying_figure, ("crust", "evaporation"), lambda one: one.drying),
    "strength": Curve(
        "Strength", histories.strength_figure, ("strength", "undisturbed_strength"), tells_of_strength
    ),
    "machines": Curve("Machines", machines_figure, (), lambda one: one.machines),
    "freeboard": Curve(
        "Freeboard", histories.freeboard_figure, (), lambda one: one.pond and one.pond.crest is not None
    ),
    "bulking": Curve(
        "Bulking factor",
        histories.bulking_figure,
        (),
        lambda one: any(fill.dredged_volume for fill in one.fills),
    ),
    **{f"points.{name}": _at_points(name) for name in ("excess_pore_pressure", "settlement")},
}
_APPLIES: dict[str, Callable[[Project], object]] = {
    "water_level": lambda one: one.water and one.water.changes,
    "blanket": lambda one: any(load.unit_weight for load in one.loads),
}
CURVES |= {
    name: Curve(history.label, partial(_one_history, name), (name,), _APPLIES.get(name, _always))
    for name, history in HISTORIES.items()
    if not any(name in curve.shows for curve in CURVES.values())
}
