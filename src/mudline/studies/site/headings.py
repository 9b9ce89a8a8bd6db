"""Which of the project's numbers a column of borehole data gives."""

import difflib
import re
from typing import NamedTuple

from mudline.common.errors import InputError
from mudline.lab.headers import is_unit, key
from mudline.project.project import SCHEMA, Project
from mudline.project.variables import Variable
from mudline.studies.variants import number_at, sets_timing, whole_path

_BED = (
    "bed level",
    "bed",
    "bed elevation",
    "seabed level",
    "ground level",
    "ground elevation",
    "floor level",
)
_LABELS = ",name,id,fid,no,borehole,point,label,notes,remarks,x,y,easting,northing,longitude,latitude,lon,lat"
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^)\]]*[^)\]\d][^)\]]*|)[)\]]")


class Heading(NamedTuple):
    path: str
    variable: Variable
    unit: str


def is_label(header: str) -> bool:
    return key(header) in _LABELS.split(",")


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
        names |= dict.fromkeys(("sand content", "sand"), f"soils.{next(iter(sandy))}.sand.content")
    for soil in project.soils:
        names |= dict.fromkeys((f"{soil} sand content", f"{soil} sand"), f"soils.{soil}.sand.content")
    return names


def heading(project: Project, header: str) -> Heading | None:
    """None for a column that is none of the project's business. One that nearly is, is refused."""
    readings = [(header, "")]
    if bracketed := _BRACKETED.fullmatch(header):
        readings = [(bracketed[1], bracketed[2].strip())]
    elif (trailing := re.fullmatch(r"(.+?)[ _,]+([^ _,]+)", header)) and is_unit(trailing[2]):
        readings.append((trailing[1], trailing[2]))
    short = short_names(project)
    known = {key(name): path for name, path in short.items()}
    known |= {key(path): path for path in project.variables()}
    for name, unit in readings:
        if key(name) in known:
            return _heading(project, known[key(name)], unit)
    name, unit = readings[-1]
    if "." in name and difflib.get_close_matches(
        name.split(".")[0].casefold(), SCHEMA.children(), cutoff=0.75
    ):
        return _heading(project, name, unit)
    if near := difflib.get_close_matches(name.casefold().replace("_", " "), short, n=1, cutoff=0.85):
        raise InputError(
            f'is not a known column. Did you mean "{near[0]}"? If not, rename or remove it.', header
        )
    return None


def _heading(project: Project, path: str, unit: str) -> Heading:
    variable = number_at(project, path, 1.0)
    if variable is None or sets_timing(path):
        raise InputError("cannot be interpolated between points. Set it once, in the project.", path)
    return Heading(whole_path(project, path), variable, unit if unit not in ("", "-") else variable.unit)
