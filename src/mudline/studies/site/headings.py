"""Which of the project's numbers a column of borehole data gives."""

import difflib
import re
from typing import NamedTuple

from mudline.common.errors import InputError
from mudline.common.units import LENGTH
from mudline.project.project import SCHEMA, Project
from mudline.project.variables import Variable
from mudline.studies.variants import number_at, sets_timing, whole_path
from mudline.tables.header_text import parts_of
from mudline.tables.quantity import IDENTITY, Quantity, meaning
from mudline.tables.unit_text import SHARE, is_unit, worth
from mudline.tables.words import key, words

_BED = (
    "bed",
    *(
        f"{surface} {height}"
        for surface in ("bed", "seabed", "ground", "floor", "mudline")
        for height in ("level", "elevation", "RL")
    ),
)
_SAND = ("sand content", "sand fraction", "percent sand", "sand")
_BED_LEVEL = Quantity(
    "bed level",
    LENGTH,
    "bed level, ground level, bed height on_datum, ground height on_datum, depth below; bed",
    allows="on_datum below downward upward water initial",
)
_SAND_CONTENT = Quantity("sand content", SHARE, "sand")
POSITIONS = ("x", "y", "easting", "northing", "longitude", "latitude", "lon", "lat")
_LABELS = ("", "name", "id", "fid", "no", "borehole", "point", "label", "notes", "remarks", *POSITIONS)
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^)\]]*[^)\]\d][^)\]]*|)[)\]]")


class Heading(NamedTuple):
    path: str
    variable: Variable
    unit: str
    is_depth: bool = False
    """Whether it is a level that counts downward, as "m below CD" does."""


def is_label(header: str) -> bool:
    names_only = all(word.terms and IDENTITY.issuperset(word.terms) for word in words(header))
    return key(header) in _LABELS or names_only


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
        raise InputError(f"could be either of two layers. {cure}", header, code="ambiguous")
    known = {key(name): path for name, path in short.items()}
    known |= {key(path): path for path in project.variables()}
    for name, unit in readings:
        if key(name) in known:
            return _heading(project, known[key(name)], unit, header)
    if found := _by_meaning(project, header, short):
        return found
    name, unit = readings[-1]
    if re.fullmatch(r"layer[ _]?\d+[ _]?thickness", name, re.I):
        cure = "Count them from 1 at the top, and add any that is missing to [[layers]]."
        raise InputError(
            f"is not a layer: the project has {len(project.layers)}. {cure}", header, code="unknown-name"
        )
    if "." in name and difflib.get_close_matches(
        name.split(".")[0].casefold(), SCHEMA.children(), cutoff=0.75
    ):
        return _heading(project, name, unit, header)
    if near := difflib.get_close_matches(name.casefold().replace("_", " "), short, n=1, cutoff=0.85):
        raise InputError(
            f'is not a known column. Did you mean "{near[0]}"? If not, rename or remove it.',
            header,
            code="unknown-key",
        )
    return None


def _readings(header: str) -> list[tuple[str, str]]:
    """The ways to split it into a name and a unit."""
    if bracketed := _BRACKETED.fullmatch(header):
        return [(bracketed[1], bracketed[2].strip())]
    trailing = re.fullmatch(r"(.+?)[ _,]+([^ _,]+)", header)
    if trailing and (is_unit(trailing[2]) or worth(trailing[2], LENGTH)):
        return [(header, ""), (trailing[1], trailing[2])]
    return [(header, "")]


def _by_meaning(project: Project, header: str, short: dict[str, str]) -> Heading | None:
    """The bed's level or the sand content in other words, or in another language."""
    for quantity in (each for each in (_BED_LEVEL, _SAND_CONTENT) if each.name in short):
        read = meaning(header, quantity)
        if not read or read.label or read.terms >= {"ground", "below", "depth"}:
            continue
        if quantity is _BED_LEVEL and not read.terms & {"bed", "level", "on_datum"}:
            continue
        if read.terms & {"height", "depth"} and not read.terms & {"on_datum", "below"}:
            continue  # a thickness, or a depth under something that is not stated
        if "water" not in read.terms or "depth" in read.terms:
            found = _heading(project, short[quantity.name], read.unit, header)
            return found._replace(is_depth=bool(read.terms & {"below", "downward"}))
    return None


def _heading(project: Project, path: str, note: str, header: str) -> Heading:
    """`note` is what stands in the header's brackets: a unit, perhaps with words after it."""
    variable = number_at(project, path, 1.0)
    if variable is None or sets_timing(path):
        problem = "cannot be interpolated between points. Set it once, in the project."
        raise InputError(problem, path, code="unsupported")
    parts = parts_of(f"({note})", SHARE if variable.unit == "%" else variable.dimension, ())
    terms = {term for word in parts.words for term in word.terms}
    path, is_depth = whole_path(project, path), bool(terms & {"below", "downward"})
    if is_depth and (not path.endswith("level") or "ground" in terms):
        problem = "is measured down from something that the project does not have. Give a level on its datum."
        raise InputError(problem, header, code="unsupported")
    unit = parts.unit or ("" if terms else note)
    return Heading(path, variable, unit if unit not in ("", "-") else variable.unit, is_depth)
