"""A PSDDF input as a commented project, with a list of whatever could not be carried over."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mudline.common.errors import InputError
from mudline.common.files import PathLike, decode, encoding_doubts
from mudline.common.messages import Notice
from mudline.exchange.conversion import Conversion, commented, content_of, difference, on_its_line
from mudline.exchange.psddf.drying import drying_starts, drying_table
from mudline.exchange.psddf.reader import Entry, Foundation, Material, Psi, read_psi
from mudline.exchange.psddf.scale import Scale, scale_of
from mudline.project.project import FORMAT, Project

_COMMENTS = {
    "soils": "PSDDF's materials, with their tables as the file gives them.",
    "layers": "The compressible foundation, from the top down; PSDDF lists it from the bottom up.",
    "fills": "The lifts, each placed at once.",
    "drainage": "PSDDF's incompressible foundation is a boundary here, and no part of the thickness.",
    "water": "perched keeps the mud buoyant above this level, as in PSDDF. Without it, that mud weighs more.",
    "drying": "January first. Each lift starts to dry on its own drying_start.",
    "analysis": "times are the days of the schedule. Delete that line for a smooth curve.",
}


def convert_psddf(path: PathLike | None = None, *, text: str | None = None) -> Conversion:
    """Convert a PSDDF `.psi` input, given as a file or as its text.

    Args:
        path: The file, in feet and pounds or in metric units. The project is in m, kPa and days.
        text: Its text, in place of `path`.

    >>> import mudline
    >>> converted = mudline.convert_psddf("examples/data/pond.psi")
    >>> mudline.loads(converted.text).fills == converted.project.fills
    True
    """
    try:
        content = content_of(path, text)
        psi = read_psi(decode(content))
        notes = [*encoding_doubts(content), *psi.notes]
        data = _project_data(psi, scale_of(psi, notes), notes)
        notes.extend(map(difference, _differences(psi)))
        project = _validated(data, psi).read_from(Path(path) if path else None, tuple(notes))
    except InputError as error:
        raise error.in_file(path) from None
    return Conversion(project, commented("PSDDF", data, notes, _COMMENTS))


def _project_data(psi: Psi, scale: Scale, notes: list[Notice]) -> dict[str, Any]:
    base, starts = psi.base, drying_starts(psi.schedule, notes)
    creeps = base.tolerance > 0 and any(material.creep_ratio for material in psi.materials.values())
    drying = drying_table(psi, scale, starts, notes)
    data = {
        "format": FORMAT,
        "title": psi.title,
        "soils": {_name(n): _soil(material, scale, creeps) for n, material in psi.materials.items()},
        "layers": [_layer(layer, scale) for layer in reversed(psi.foundation)],
        "fills": [_fill(lift, psi, starts, scale, bool(drying)) for lift in _lifts(psi)],
        "drainage": _drainage(psi, scale),
        "water": {"level": scale.length(base.water_level), "perched": True},
        "drying": drying,
        "analysis": {
            "duration": psi.schedule[-1].day,
            "times": sorted({entry.day for entry in psi.schedule}),
            "ground_level": scale.length(base.level + sum(layer.thickness for layer in psi.foundation)),
            "water_unit_weight": scale.unit_weight(base.water_unit_weight),
            **({"creep_waits_for": scale.stress(base.tolerance)} if creeps else {}),
        },
    }
    return {key: value for key, value in data.items() if value}


def _name(material: int) -> str:
    return f"material-{material}"


def _lifts(psi: Psi) -> list[Entry]:
    return [entry for entry in psi.schedule if entry.thickness]


def _soil(material: Material, scale: Scale, creeps: bool) -> dict[str, Any]:
    void_ratios = [row.void_ratio for row in material.rows]
    optional = {
        "swelling_ratio": material.swelling_ratio,
        "creep": creeps and material.creep_ratio and {"ratio": material.creep_ratio},
        "saturation_limit": material.saturation_limit,
        "desiccation_limit": material.desiccation_limit,
    }
    return {
        "specific_gravity": material.specific_gravity,
        **{key: value for key, value in optional.items() if value},
        "compression": {
            "law": "table",
            "stress": [scale.stress(row.stress) for row in material.rows],
            "void_ratio": void_ratios,
        },
        "permeability": {
            "law": "table",
            "void_ratio": void_ratios,
            "k": [scale.permeability(row.permeability) for row in material.rows],
        },
    }


def _layer(layer: Foundation, scale: Scale) -> dict[str, Any]:
    history = {"ocr": layer.ocr} if layer.ocr > 1 else {}
    return {"soil": _name(layer.material), "thickness": scale.length(layer.thickness), **history}


def _fill(lift: Entry, psi: Psi, starts: dict[Entry, Entry], scale: Scale, dries: bool) -> dict[str, Any]:
    fill = {
        "soil": _name(lift.material),
        "thickness": scale.length(lift.thickness),
        "void_ratio": lift.void_ratio,
        "start": lift.day,
    }
    if lift in starts:
        day = starts[lift].drying_day
    else:  # not before it is covered, or the schedule ends
        covered = next((other for other in _lifts(psi) if other.line > lift.line), psi.schedule[-1])
        day = max(lift.drying_day, covered.day)
    return {**fill, "drying_start": day} if dries else fill


def _drainage(psi: Psi, scale: Scale) -> dict[str, Any]:
    base = psi.base
    if base.permeability == 0:
        return {"bottom": "sealed"}
    if base.drainage_length == 0:
        return {"bottom": "drained"}
    return {
        "bottom": "leaky",
        "leakage_length": scale.length(base.drainage_length),
        "leakage_permeability": scale.permeability(base.permeability),
    }


def _differences(psi: Psi) -> Iterator[str]:
    for number, placed in dict.fromkeys((lift.material, lift.void_ratio) for lift in _lifts(psi)):
        yield from _placed_off_the_table(number, placed, psi.materials[number])
    for layer in psi.foundation:
        if layer.ocr < 1:
            yield (
                f"The foundation layer on line {layer.line} has an OCR of {layer.ocr:g}: it is still "
                "consolidating. It is taken as normally consolidated and at rest, and so settles less. To "
                "count what is left, give the layer that ocr and still_consolidating = true."
            )
    if psi.schedule[-1].thickness:
        yield "The last line of the schedule has a lift. Mudline places it; PSDDF stops before it does."
    if any(material.creep_ratio for material in psi.materials.values()):
        yield (
            "Creep waits for the file's tolerance, as in PSDDF. But PSDDF then jumps to the end of primary "
            "consolidation and Mudline does not, so later levels differ."
            if psi.base.tolerance > 0
            else "The tolerance for secondary compression is 0, so it never starts. Ca/Cc is left out."
        )
    yield (
        "Not carried over, as the forecast does not depend on them: the numbers of sublayers, the print and "
        f"output flags, and the incompressible foundation's void ratio ({psi.base.void_ratio:g})."
    )


def _placed_off_the_table(number: int, placed: float, material: Material) -> Iterator[str]:
    loosest, densest = material.rows[0].void_ratio, material.rows[-1].void_ratio
    if placed > loosest:
        place, effect = "outside and above", "extends the table as given"
    elif placed < densest:
        place, effect = "outside and below", "extends the table, and the lift is all but rigid"
    elif placed < loosest:
        place = "below the first row of"
        effect = "keeps the table, and the lift is rigid until stress reaches it"
    else:
        return
    yield (
        f"Material {number} is placed at a void ratio of {placed:g}, {place} its table ({loosest:g} to "
        f"{densest:g}). PSDDF rescales the table's void ratios to start at {placed:g}; Mudline {effect}. "
        "Settlements will differ."
    )


def _validated(data: dict[str, Any], psi: Psi) -> Project:
    try:
        return Project.parse(data)
    except InputError as error:
        lines = {
            **{f"soils.{_name(number)}": material.line for number, material in psi.materials.items()},
            **{f"layers.{index}": layer.line for index, layer in enumerate(reversed(psi.foundation))},
            **{f"fills.{index}": lift.line for index, lift in enumerate(_lifts(psi))},
            **dict.fromkeys(("drainage", "water", "analysis.ground_level"), psi.base.line),
            "analysis.duration": psi.schedule[-1].line,
        }
        raise on_its_line(error, lines) from None
