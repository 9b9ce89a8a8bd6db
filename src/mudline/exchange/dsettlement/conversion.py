"""A D-Settlement input as a commented project, with a list of whatever could not be carried over."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from mudline.common.errors import InputError
from mudline.common.files import PathLike, decode, encoding_doubts
from mudline.common.messages import Level
from mudline.exchange.conversion import Conversion, commented, content_of, on_its_line
from mudline.exchange.dsettlement.draft import MINUTES_IN_A_DAY, Draft, Table
from mudline.exchange.dsettlement.ground import levels_of, soils_and_layers, water_table
from mudline.exchange.dsettlement.reader import TANK, Sli, read_sli
from mudline.exchange.dsettlement.works import drains_and_vacuum, loads_of
from mudline.project.embankments import pressure_at, thickness_at
from mudline.project.project import FORMAT, Project
from mudline.project.works import Load

_FIRST_STEP = 0.1  # D-Settlement reports from this long after each load
_COMMENTS = {
    "soils": "The materials that the layers use.",
    "layers": "From the top down. What changes with x is under [section], and the values there hold.",
    "loads": "Non-uniform loads, each as its thickness on the surface before it; then the other loads.",
    "drains": "There is one entry for each water level that the drains have.",
    "vacuum": "The under-pressure in the drains.",
    "drainage": "Under Darcy's method both faces drain. Under Terzaghi's, the dispersion conditions decide.",
    "water": "The phreatic line. With submerging = false, no weight changes as it sinks.",
    "analysis": "x is the vertical that `mudline run` follows.",
    "section": "x holds the verticals that `mudline section` follows. Delete it for columns right across.",
}


def convert_dsettlement(path: PathLike | None = None, *, text: str | None = None) -> Conversion:
    """Convert an input of Deltares' D-Settlement, with NEN-Bjerrum or isotache soils.

    Args:
        path: The `.sli` file.
        text: Its text, in place of a path.

    Returns:
        The project and its commented file. `project.warnings` names all that was not carried over.

    >>> import mudline
    >>> try:
    ...     mudline.convert_dsettlement(text="[VERSION]")
    ... except mudline.InputError as error:
    ...     print(error.code)
    damaged
    """
    lines: dict[str, int] = {}
    try:
        content = content_of(path, text)
        draft = Draft(read_sli(decode(content)), lines=lines, notes=list(encoding_doubts(content)))
        data = _project_data(draft)
        _note_differences(draft)
        notes = tuple(dict.fromkeys(draft.notes))
        project = Project.parse(data).read_from(Path(path) if path else None, notes)
    except InputError as error:
        raise on_its_line(error, lines).in_file(path) from None
    return Conversion(project, commented("D-Settlement", data, notes, _COMMENTS))


def _project_data(draft: Draft) -> Table:
    sli, options = draft.sli, draft.sli.options
    loads = loads_of(draft)
    parsed = [_parsed(load, index) for index, load in enumerate(loads)]
    levels = levels_of(sli.geometry, [x for x, _ in sli.verticals])
    soils, layers = soils_and_layers(draft, levels, [load for load in parsed if load.initial])
    drains, vacuum = drains_and_vacuum(draft, sli.drains) if sli.drains else ([], [])
    faces = {"top": options.top_drains, "bottom": options.base_drains}
    draft.lines["analysis.duration"] = options.line
    data = {
        "format": FORMAT,
        "title": sli.title,
        "soils": soils,
        "layers": layers,
        "loads": loads,
        "drains": drains[0] if len(drains) == 1 else drains,
        "vacuum": vacuum,
        "drainage": {
            face: "drained" if is_open or not sli.model.is_terzaghi else "sealed"
            for face, is_open in faces.items()
        },
        "water": water_table(draft, levels),
        "analysis": {
            "duration": draft.days(options.duration),
            "resolution": draft.days(_FIRST_STEP),
            "ground_level": draft.varying("analysis.ground_level", levels.x, levels.faces[0, 0]),
            "water_unit_weight": sli.water_weight,
            "stress_spread": "boussinesq" if options.is_boussinesq else "buisman",
            **_most_loaded(draft, parsed),
        },
        "section": _section(draft),
    }
    return {key: value for key, value in data.items() if value or key == "soils"}


def _parsed(load: Table, index: int) -> Load:
    try:
        return Load.parse(load)
    except InputError as error:
        raise error.under(f"loads.{index}") from None


def _most_loaded(draft: Draft, loads: list[Load]) -> Table:
    """The vertical that a run of one column follows."""
    if not draft.sli.verticals:
        return {}
    weights = [
        sum(
            pressure_at(load, x, y) + (load.unit_weight or 0) * thickness_at(load, x, y)
            for load in loads
            if not load.initial
        )
        for x, y in draft.sli.verticals
    ]
    x, y = draft.sli.verticals[int(np.argmax(np.round(weights, 6)))]
    if len(weights) > 1:
        draft.note(
            f"Of the {len(weights)} verticals, a run of one column follows the most loaded, at x = {x:g}.",
            Level.NOTE,
        )
    return {"x": x, "y": y}


def _section(draft: Draft) -> Table:
    x, y = ([vertical[side] for vertical in draft.sli.verticals] for side in range(2))
    section = {"x": x, "y": y if len(set(y)) > 1 else None, "along": draft.along}
    return {key: value for key, value in section.items() if value}


def _serious_differences(sli: Sli) -> Iterator[str]:
    if sli.options.has_imaginary_surface:
        yield "The imaginary surface is not carried over: stress spreads from each load's own base."
    if sli.options.uses_fit_factors:
        yield "The fit factors are not applied: the soils are as the file lists them."
    if sli.model.swells_slowly:
        yield "Secondary swelling is not carried over: unloaded soil swells without delay."
    for name in sli.unread:
        yield f"[{name}] is not read, and whatever it holds is left out."


def _doubts(sli: Sli) -> Iterator[str]:
    if sli.model.is_terzaghi:
        yield (
            "The file uses Terzaghi's method, which scales the final settlement by a degree of "
            "consolidation. Mudline couples flow and creep, as Darcy's method does. Early settlements "
            "differ, and the last can by 10 %."
        )
    if sli.options.spreads_within_loads and sli.embankments:
        yield "Stress distribution within the loads is not simulated: each presses straight down on its base."
    if sli.options.reference_time == MINUTES_IN_A_DAY:
        yield (
            "The reference time is 1440, so the file's times are taken as minutes and turned into days. cv "
            "is still taken in m²/s, and k in m/day."
        )
    if any(load.kind == TANK for load in sli.other_loads):
        yield (
            "A tank is taken as its contents on a circle, and its wall's pressure on a ring round that. "
            "This has not been checked against a result of D-Settlement's."
        )
    if not sli.model.is_2d and len(sli.geometry.layers) > 1:
        yield (
            "A 1D geometry's levels are not labelled in the file, and only those of single layers have been "
            "checked. Compare the layers and the water level with D-Settlement's."
        )


def _other_analyses(sli: Sli) -> Iterator[str]:
    if sli.model.fits_plate:
        yield "The fit to settlement plates is not carried over. Mudline fits readings under [observed]."
    if sli.model.is_probabilistic:
        yield "The reliability analysis is not carried over: the soils have their mean values."
    if sli.model.moves_sideways:
        yield "Horizontal displacements are not calculated."
    if sli.residual_times:
        yield "The residual times are not carried over. Give analysis.handover for a residual settlement."


def _note_differences(draft: Draft) -> None:
    kinds = {Level.SERIOUS: _serious_differences, Level.DOUBT: _doubts, Level.NOTE: _other_analyses}
    for level, differences in kinds.items():
        for text in differences(draft.sli):
            draft.note(text, level)
