"""Which of the project's numbers a column of borehole data gives."""

import difflib
import re
from typing import NamedTuple

from mudline.common.errors import InputError
from mudline.common.units import LENGTH
from mudline.lab.headers import Quantity, is_unit, key
from mudline.project.project import SCHEMA, Project
from mudline.project.variables import Variable
from mudline.studies.variants import number_at, sets_timing, whole_path

_BED = (
    "bed",
    *(
        f"{surface} {height}"
        for surface in ("bed", "seabed", "ground", "floor", "mudline")
        for height in ("level", "elevation", "RL")
    ),
)
_SAND = ("sand content", "sand fraction", "percent sand", "sand")
_HEIGHT = Quantity("height", "", LENGTH)  # its units may name a datum: mAOD
_LABELS = (
    *("", "name", "id", "fid", "no", "borehole", "point", "label", "notes", "remarks"),
    *("x", "y", "easting", "northing", "longitude", "latitude", "lon", "lat"),
)
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^)\]]*[^)\]\d][^)\]]*|)[)\]]")


class Heading(NamedTuple):
    path: str
    variable: Variable
    unit: str


def is_label(header: str) -> bool:
    return key(header) in _LABELS


def short_names(project: Project) -> dict[str, str]:
    """The headers that stand for paths. Layers are named by their soil, or counted from 1 at the top."""
    names = dict.fromkeys(_BED, "analysis.ground_level")
    soils = [layer.soil for layer in project.layers]
    for index, soil in enumerate(soils):
        path = f"layers.{index}.thickness"
        names[f"layer {index + 1} thickness"] = path
        if soils.count(soil) == 1 and all(fill.soil != soil for fill in project.fills):
            names[f"{soil} thickness"] = path
        if len(soils) == 1:
            names["layer thickness"] = path
    sandy = dict.fromkeys([fill.soil for fill in project.fills] or soils)
    if len(sandy) == 1:
        names |= dict.fromkeys(_SAND, f"soils.{next(iter(sandy))}.sand.content")
    for soil in project.soils:
        names |= dict.fromkeys((f"{soil} sand content", f"{soil} sand"), f"soils.{soil}.sand.content")
    return names


def heading(project: Project, header: str) -> Heading | None:
    """None for a column that is none of the project's business. One that nearly is, is refused."""
    readings, short = _readings(header), short_names(project)
    if len(project.layers) > 1 and (number := re.match(r"layer\.(\d+)\.thickness", header, re.I)):
        n = number[1]
        cure = f'Write "layers.{n}.thickness" to count from 0, or "layer {n} thickness" to count from 1.'
        raise InputError(f"could be either of two layers. {cure}", header)
    known = {key(name): path for name, path in short.items()}
    known |= {key(path): path for path in project.variables()}
    for name, unit in readings:
        if key(name) in known:
            return _heading(project, known[key(name)], unit)
    name, unit = readings[-1]
    if re.fullmatch(r"layer[ _]?\d+[ _]?thickness", name, re.I):
        cure = "Count them from 1 at the top, and add any that is missing to [[layers]]."
        raise InputError(f"is not a layer: the project has {len(project.layers)}. {cure}", header)
    if "." in name and difflib.get_close_matches(
        name.split(".")[0].casefold(), SCHEMA.children(), cutoff=0.75
    ):
        return _heading(project, name, unit)
    if near := difflib.get_close_matches(name.casefold().replace("_", " "), short, n=1, cutoff=0.85):
        raise InputError(
            f'is not a known column. Did you mean "{near[0]}"? If not, rename or remove it.', header
        )
    return None


def _readings(header: str) -> list[tuple[str, str]]:
    """The ways to split it into a name and a unit."""
    if bracketed := _BRACKETED.fullmatch(header):
        return [(bracketed[1], bracketed[2].strip())]
    trailing = re.fullmatch(r"(.+?)[ _,]+([^ _,]+)", header)
    if trailing and (is_unit(trailing[2]) or _HEIGHT.factor(trailing[2])):
        return [(header, ""), (trailing[1], trailing[2])]
    return [(header, "")]


def _heading(project: Project, path: str, unit: str) -> Heading:
    variable = number_at(project, path, 1.0)
    if variable is None or sets_timing(path):
        raise InputError("cannot be interpolated between points. Set it once, in the project.", path)
    return Heading(whole_path(project, path), variable, unit if unit not in ("", "-") else variable.unit)
