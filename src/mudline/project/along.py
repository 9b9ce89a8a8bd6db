"""The numbers that vary along a section. A project holds each as it is at its own `analysis.x`."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from mudline.common.arrays import Numbers
from mudline.common.errors import InputError
from mudline.project.paths import apply, as_given
from mudline.project.section import Section, in_own_units
from mudline.project.steps import follow, split
from mudline.project.tables import SCHEMA, Tables

_OF_EVERY_COLUMN = ("analysis.x", "analysis.y", "analysis.duration", "analysis.times", "analysis.handover")
THINNEST = 1e-3  # m: a layer or fill that has thinned to less is absent


def read_section(given: dict[str, Any]) -> Section | None:
    """The section of a project not yet validated, in Mudline's units; None if nothing varies."""
    if not isinstance(given.get("section"), dict) or not given["section"].get("along"):
        return None
    soils = given["soils"] if isinstance(given.get("soils"), dict) else {}
    try:
        section = Section.parse(given["section"])
        along = dict(_read_line(path, points, soils) for path, points in section.along.items())
    except InputError as error:
        raise error.under("section") from None
    return section.model_copy(update={"along": along})


def _read_line(path: str, points: Any, soils: Collection[str]) -> tuple[str, Any]:
    try:
        steps = split(path, soils)
        key = follow(SCHEMA, steps)[-1]
    except InputError as error:
        raise error.under("along") from None
    if steps[0] == "soils" and (name := key.shorthand()):
        steps, key = (*steps, name), key.children()[name]
    path = ".".join(steps)
    if not key.unit or steps[0] in ("section", "site", "uncertainty") or path.startswith(_OF_EVERY_COLUMN):
        cure = "Name a number of the column, such as layers.0.thickness or analysis.ground_level."
        raise InputError(f"cannot vary along a section. {cure}", f"along.{path}", code="not-variable")
    return path, in_own_units(points, key.unit, f"along.{path}")


def validate_along(
    given: dict[str, Any], section: Section, validate: Callable[[dict[str, Any]], object]
) -> dict[str, Any]:
    """Validate the column wherever a number is least or greatest. Gives the input of the first of them."""
    extremes = {
        choose(points, key=lambda point: point[1])[0]
        for points in section.along.values()
        for choose in (min, max)
    }
    columns = [_column_at(given, section, float(x)) for x in sorted(extremes)]
    for x, column in zip(sorted(extremes), columns, strict=True):
        try:
            validate(column)
        except InputError as error:
            if error.key not in section.along:
                raise
            raise error.replace(problem=f"{error.problem} That is at x = {x:g}.").under(
                "section.along"
            ) from None
    return columns[0]


def _column_at(given: dict[str, Any], section: Section, x: float) -> dict[str, Any]:
    """A layer or fill may thin out to nothing, though none may be given so."""
    column = as_given({table: keys for table, keys in given.items() if table != "section"})
    values = {path: section.value_at(path, x) for path in section.along}
    absent = [path for path, value in values.items() if value == 0 and may_thin_out(path)]
    try:
        apply(SCHEMA, column, values | dict.fromkeys(absent, THINNEST))
    except InputError as error:
        raise error.under("section.along") from None
    return column


def may_thin_out(path: str) -> bool:
    """Whether a path may be 0 at some places of a section or a site, though a project refuses that."""
    return path.startswith(("layers.", "fills.")) and path.endswith((".thickness", ".dry_mass"))


def with_values_along(project: Tables, values: Mapping[str, Numbers]) -> Mapping[str, Numbers]:
    """The values and, if they move the column, all that varies with it."""
    section = project.section
    if section is None or "analysis.x" not in values:
        return values

    def is_held(path: str) -> bool:
        """A trial run that seeks a level's thickness has dropped the level, and the later stages."""
        table, number = path.split(".")[:2]
        if table not in ("fills", "loads"):
            return True
        is_resolved = path.endswith(".level") and f"{table}.{number}.thickness" in values
        return int(number) < len(getattr(project, table)) and not is_resolved

    def value_at(path: str) -> Numbers:
        value = section.value_at(path, values["analysis.x"])
        return value * (value >= THINNEST) if may_thin_out(path) else value

    return {path: value_at(path) for path in section.along if is_held(path)} | dict(values)


def refuse_overridden(project: Tables, paths: Collection[str]) -> None:
    """A change to a number that varies along the section would have no effect."""
    for path in paths if project.section else ():
        if project.section and ".".join(split(path, project.soils)) in project.section.along:
            problem = "varies along the section, so a value here would not be used. Change section.along."
            raise InputError(problem, path, code="conflict")


def refuse_bare_column(project: Tables) -> None:
    """A section may pass over rock, but one column there has nothing to forecast."""
    if all(stratum.thickness == 0 for stratum in project.layers) and all(
        fill.thickness == 0 for fill in project.fills
    ):
        problem = f"at {project.analysis.x:g} m, every layer and fill has thinned to nothing. Give another x."
        raise InputError(problem, "analysis.x", code="no-soil")


def unit_of(path: str, project: Tables) -> str:
    unit = follow(SCHEMA, split(path, project.soils))[-1].unit
    return unit.dimension.unit if unit else ""


def line_of(project: Tables, path: str, own: Numbers, x: Numbers) -> Numbers:
    """A number at each x: from `section.along`, or else the project's `own` everywhere."""
    section = project.section
    return section.value_at(path, x) if section and path in section.along else own + np.zeros(np.shape(x))
