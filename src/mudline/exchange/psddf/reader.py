"""A `.psi` file as plain records, in the file's own units. docs/psddf.md gives the layout."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from mudline.common.errors import InputError
from mudline.common.messages import Notice
from mudline.exchange.conversion import difference

_TITLE = re.compile(
    r"\s*\d+[\s,]+(?:['\"‘“](.*)['\"’”]|(.*?))[\s,]*(?<!\d)([12])[\s,]+([12])(?:\s*!.*|[\s,]*)"
)
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?")
_LONGEST_LINE = 1000
_CUT = "The file seems to be cut short: copy or save it again."

_BASE = "void ratio, permeability, drainage length, top level, water level, unit weight of water, tolerance"
_MATERIAL = "material number, specific gravity, Ca/Cc, Cr/Cc"
_DRYING = "desiccation limit, saturation limit, crust depth, crust saturation"
_ENTRY = "thickness, day drying starts, month it starts, print flag"
_LIFT = "void ratio, material number, sublayers"


class Base(NamedTuple):
    void_ratio: float
    permeability: float
    drainage_length: float
    level: float
    water_level: float
    water_unit_weight: float
    tolerance: float
    line: int


class Foundation(NamedTuple):
    thickness: float
    material: int
    ocr: float
    line: int


class Row(NamedTuple):
    void_ratio: float
    stress: float
    permeability: float


class Material(NamedTuple):
    rows: list[Row]
    line: int
    specific_gravity: float
    creep_ratio: float
    swelling_ratio: float
    desiccation_limit: float = 0.0
    saturation_limit: float = 0.0
    crust_depth: float = 0.0
    crust_saturation: float = 0.0


class Entry(NamedTuple):
    """A line of the schedule: a day to report on, with a new lift if it has a thickness."""

    line: int
    day: float
    thickness: float
    drying_day: float
    drying_month: float
    void_ratio: float = 0.0
    material: int = 0


class Climate(NamedTuple):
    month_length: float
    drainage_efficiency: float
    evaporation_efficiency: float
    evaporation: list[float]
    rain: list[float]
    line: int


@dataclass(frozen=True)
class Psi:
    title: str
    units_flag: float
    base: Base
    foundation: list[Foundation]
    """From the bottom up."""
    materials: dict[int, Material]
    schedule: list[Entry]
    climate: Climate
    notes: list[Notice]


class _Lines:
    """The lines that hold anything, taken one at a time."""

    def __init__(self, text: str) -> None:
        numbered = enumerate(text.replace("−", "-").split("\n"), 1)
        self.left = [(number, line) for number, line in numbered if line.strip(" \t\xa0,\x1a")][::-1]
        self.number = 0

    def text(self, what: str) -> str:
        if not self.left:
            problem = f"ends before {what}. {_CUT}"
            raise InputError(
                problem if self.number else "is empty. Check the file.",
                line=self.number or None,
                code="damaged",
            )
        self.number, line = self.left.pop()
        return line[:_LONGEST_LINE]

    def values(self, what: str, names: str, optional: int = 0) -> list[float]:
        """The numbers after the line's label. Words after them are a remark, as they are to Fortran."""
        words = self.text(what).replace(",", " ").split()[1:]
        most = names.count(",") + 1
        count = next((index for index, word in enumerate(words) if not _NUMBER.fullmatch(word)), len(words))
        if most - optional <= count <= most and not re.match(r"[-+.\d]", "".join(words[count : count + 1])):
            numbers = [float(word.lower().replace("d", "e")) for word in words[:count]]
            if all(map(math.isfinite, numbers)):
                return numbers
        cure = " Check its decimal points, and the counts on the lines above." if self.left else ""
        found = " ".join(words)[:80]
        raise self.error(f'should give {what} after its label ({names}), but has "{found}".{cure}')

    def whole(self, value: float, what: str, least: int = 0) -> int:
        if value != int(value) or value < least:
            raise self.error(f"{what} is {value:g}. Give a whole number, {least} or more.")
        return int(value)

    def error(self, problem: str, code: str = "damaged") -> InputError:
        """On the last line, the likeliest cause of any fault is that the rest was lost."""
        return InputError(problem if self.left else f"{problem} {_CUT}", line=self.number, code=code)


def read_psi(text: str) -> Psi:
    lines = _Lines(text)
    title = _title(lines)
    _, _, units_flag = lines.values("the run's flags", "print flag, capping model flag, units")
    base = Base._make([*lines.values("the base and the water", _BASE), lines.number])
    counts = lines.values("the counts", "foundation layers, foundation materials, fill materials")
    layers, ground_materials, fill_materials = (lines.whole(count, "a count") for count in counts)
    foundation = [_foundation(lines) for _ in range(layers)]
    materials: dict[int, Material] = {}
    for _ in range(ground_materials if layers else 0):
        _add_material(lines, materials, f"{_MATERIAL}, table rows")
    for _ in range(fill_materials):
        _add_material(lines, materials, f"{_MATERIAL}, {_DRYING}, table rows")
    schedule = _schedule(lines)
    users: list[Foundation | Entry] = [*foundation, *schedule]
    for user in users:
        if user.thickness and user.material not in materials:
            known = ", ".join(map(str, materials)) or "none"
            raise InputError(
                f"material {user.material} is not in the file. Use one of: {known}.",
                line=user.line,
                code="unknown-name",
            )
    climate = _climate(lines)
    return Psi(title, units_flag, base, foundation, materials, schedule, climate, _ending(lines, text))


def _title(lines: _Lines) -> str:
    match = _TITLE.fullmatch(" ".join(lines.text("the title").split()))
    if not match:
        raise lines.error(
            "does not start as a PSDDF input does, with a label, a title and two flags: 100 'Title' 1 1. "
            "Check that it is a whole .psi file.",
            "wrong-file",
        )
    if match[3] == "2":
        raise lines.error(
            "continues an earlier PSDDF run, whose state is not in this file. Convert that run's .psi, "
            "and add the later lifts to it as [[fills]].",
            "unsupported",
        )
    return (match[1] or match[2] or "").replace("''", "'").strip()


def _foundation(lines: _Lines) -> Foundation:
    thickness, material, _, ocr = lines.values("a foundation layer", "thickness, material, sublayers, OCR")
    return Foundation(thickness, lines.whole(material, "the material's number"), ocr, lines.number)


def _add_material(lines: _Lines, materials: dict[int, Material], names: str) -> None:
    label, *properties, length = lines.values("a material", names)
    number, line = lines.whole(label, "the material's number"), lines.number
    if number in materials:
        raise lines.error(f"material {number} is also on line {materials[number].line}. Renumber one.")
    rows: list[Row] = []
    for index in range(lines.whole(length, "the number of table rows", least=2)):
        what = f"row {index + 1} of the {length:g} of material {number}"
        row = Row(*lines.values(what, "void ratio, effective stress, permeability"))
        if row.void_ratio <= 0 or row.stress < 0 or row.permeability <= 0:
            raise lines.error(
                f"{what} has a value of {min(row):g}. Only the first stress may be 0, and none less."
            )
        if rows and (row.void_ratio >= rows[-1].void_ratio or row.stress <= rows[-1].stress):
            raise lines.error(
                f"void ratio {row.void_ratio:g} at stress {row.stress:g} follows {rows[-1].void_ratio:g} at "
                f"{rows[-1].stress:g}. Down a table, void ratio must fall and stress must rise."
            )
        rows.append(row)
    materials[number] = Material(rows, line, *properties)


def _schedule(lines: _Lines) -> list[Entry]:
    (length,) = lines.values("the length of the schedule", "number of lines")
    count = lines.whole(length, "the number of schedule lines", least=2)
    entries = [_entry(lines, [0.0, *lines.values("the first lift", f"{_ENTRY}, {_LIFT}")])]
    for index in range(1, count):
        what = f"line {index + 1} of the {count} of the schedule"
        entry = _entry(lines, lines.values(what, f"day, {_ENTRY}, {_LIFT}", optional=3))
        if entry.day < entries[-1].day:
            raise lines.error(f"day {entry.day:g} follows day {entries[-1].day:g}. Put the days in order.")
        entries.append(entry)
    return entries


def _entry(lines: _Lines, values: list[float]) -> Entry:
    day, thickness, drying_day, drying_month, _, *lift = values
    entry = Entry(lines.number, day, thickness, drying_day, drying_month)
    if not thickness:
        return entry
    if len(lift) < 3:
        raise lines.error(
            f"places a lift of {thickness:g} without its last three values ({_LIFT}). Add them."
        )
    return entry._replace(void_ratio=lift[0], material=lines.whole(lift[1], "the material's number"))


def _climate(lines: _Lines) -> Climate:
    length, runoff, efficiency = lines.values(
        "the drying factors", "days in a month, drainage efficiency, evaporation efficiency"
    )
    line = lines.number
    months = [lines.values(f"the weather of month {month}", "evaporation, rain") for month in range(1, 13)]
    return Climate(length, runoff, efficiency, [m[0] for m in months], [m[1] for m in months], line)


def _ending(lines: _Lines, text: str) -> list[Notice]:
    if lines.left:
        note = f"Line {lines.left[-1][0]} and all after it follow the twelfth month, and were not read."
        return [difference(note)]
    # A cut inside the very last number leaves a file that still reads.
    *earlier, last = (line.split()[-1] for line in text.split("\n")[-12:] if line.strip())
    if not text[-1].isspace() and all(len(last) < len(word) for word in earlier):
        note = f'The file stops at "{last}" with no line end. Check that December\'s rain is not cut short.'
        return [difference(note)]
    return []
