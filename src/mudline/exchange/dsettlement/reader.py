"""A `.sli` file in D-Settlement's own terms. Its Y is an elevation, and its Z is Mudline's y."""

from dataclasses import dataclass
from typing import NamedTuple

from mudline.common.errors import suggest
from mudline.exchange.dsettlement.blocks import Block, Blocks, blocks_of, damaged, unsupported
from mudline.exchange.dsettlement.geometry import Geometry, Line, line_through, read_geometry

KOPPEJAN, BJERRUM, ISOTACHE = range(3)
TRAPEZIUM, CIRCLE, RECTANGLE, UNIFORM, TANK = range(5)
STRIPS, COLUMNS, SAND_WALL = range(3)
NO_DEWATERING, SIMPLE_DEWATERING, DETAILED_DEWATERING = range(3)

_NUMBERS_OF_LOAD = {TRAPEZIUM: (3, 5), CIRCLE: (3, 4), RECTANGLE: (3, 5), UNIFORM: (4,), TANK: (4, 5)}
_READ = {
    *("MODEL", "SOIL", "VERTICALS", "RUN IDENTIFICATION", "CALCULATION OPTIONS", "RESIDUAL TIMES"),
    *("POINTS", "CURVES", "BOUNDARIES", "PIEZO LINES", "PHREATIC LINE", "LAYERS", "GEOMETRY 1D DATA"),
    *("WATER", "NON-UNIFORM LOADS", "WATER LOADS", "OTHER LOADS", "VERTICAL DRAIN"),
}
_WITHOUT_EFFECT = {
    *("VERSION", "ACCURACY", "WORLD CO-ORDINATES", "CALCULATION OPTIONS PORE PRESSURES"),
    *("FIT", "FIT OPTIONS", "FIT CALCULATION", "FILTER BAND WIDTH"),
    *("USE PROBABILISTIC DEFAULTS BOUNDARIES", "STDV BOUNDARIES", "DISTRIBUTION BOUNDARIES"),
    *("PROBABILISTIC DATA", "PROBABILISTIC DEFAULTS"),
}
"""On the mean settlement, unless a choice in [MODEL] or [CALCULATION OPTIONS] brings them in."""


class Model(NamedTuple):
    is_2d: bool
    is_terzaghi: bool
    soil_model: int
    has_drains: bool
    fits_plate: bool
    is_probabilistic: bool
    moves_sideways: bool
    swells_slowly: bool


@dataclass(frozen=True)
class Material:
    """Its keys are read when asked for, since each model uses only some."""

    name: str
    block: Block
    values: dict[str, tuple[int, str]]

    def __getitem__(self, key: str) -> float:
        if f"soil{key}".lower() not in self.values:
            raise damaged(f'"{self.name}" has no Soil{key}.', "SOIL", self.block.line)
        line, word = self.values[f"soil{key}".lower()]
        return Block("SOIL", line, []).number_in(word, f"Soil{key}")

    def choice(self, key: str, most: int) -> int:
        return self.block.whole(self[key], f"a Soil{key}", most)


class Embankment(NamedTuple):
    """A non-uniform load: all that lies between its outline and the surface before it."""

    name: str
    time: float
    dry_weight: float
    wet_weight: float
    until: float | None
    outline: Line
    line: int


class OtherLoad(NamedTuple):
    name: str
    kind: int
    time: float
    numbers: list[float]
    line: int


class Superelevation(NamedTuple):
    name: str
    time: float
    dry_weight: float
    wet_weight: float


class Options(NamedTuple):
    has_imaginary_surface: bool
    submerging: bool
    superelevation: Superelevation | None
    top_drains: bool
    base_drains: bool
    is_boussinesq: bool
    spreads_within_loads: bool
    duration: float
    reference_time: float
    uses_fit_factors: bool
    line: int


class Drains(NamedTuple):
    kind: int
    tip: float
    left: float
    right: float
    spacing: float
    diameter: float
    width: float
    thickness: float
    grid: int
    schedule: list[tuple[float, float, float]]
    """From each time on, the suction and the water level in them."""
    line: int


class Sli(NamedTuple):
    title: str
    model: Model
    materials: dict[str, Material]
    geometry: Geometry
    verticals: list[list[float]]
    water_weight: float
    embankments: list[Embankment]
    other_loads: list[OtherLoad]
    options: Options
    drains: Drains | None
    residual_times: list[float]
    unread: list[str]


def read_sli(text: str) -> Sli:
    blocks = blocks_of(text)
    model, materials = _model(blocks.one("MODEL")), _materials(blocks)
    geometry = read_geometry(blocks, model.is_2d, list(materials))
    for layer in geometry.layers:
        if layer.soil not in materials:
            raise damaged(
                f'"{layer.soil}" is not in [SOIL COLLECTION]. {suggest(layer.soil, materials)}',
                line=layer.line,
            )
    embankments, others, times = map(blocks.optional, ("NON-UNIFORM LOADS", "OTHER LOADS", "RESIDUAL TIMES"))
    return Sli(
        ": ".join(line for _, line in blocks.optional("RUN IDENTIFICATION").rows[:2]),
        model,
        materials,
        geometry,
        _verticals(blocks.one("VERTICALS")),
        blocks.one("WATER").number("the unit weight of water"),
        [_embankment(embankments) for _ in embankments.items("loads")],
        [_other_load(others) for _ in others.items("loads")],
        _options(blocks.one("CALCULATION OPTIONS")),
        _drains(blocks.one("VERTICAL DRAIN")) if model.has_drains else None,
        [times.number("a time") for _ in times.items("times")],
        [name for name in blocks if name not in _READ | _WITHOUT_EFFECT and not _is_empty(blocks[name][0])],
    )


def _is_empty(block: Block) -> bool:
    return not block.rows or block.rows[0][1].split()[0] == "0"


def _model(block: Block) -> Model:
    is_2d, is_terzaghi = block.flag("dimension"), block.flag("consolidation model")
    if (soil_model := block.integer("the choice of soil model", ISOTACHE)) == KOPPEJAN:
        problem = (
            "uses the NEN-Koppejan model, which Mudline does not have. In D-Settlement, choose "
            "NEN-Bjerrum or Isotache, convert the soils' parameters, and save it again."
        )
        raise unsupported(problem, block.name, block.line)
    block.flag("strain")  # only Koppejan's model has a choice
    drains, fit, probabilistic = map(block.flag, ("drains", "a fit", "reliability"))
    sideways, swelling = (bool(block.peek()) and block.flag(what) for what in ("displacements", "swelling"))
    return Model(is_2d, is_terzaghi, soil_model, drains, fit, probabilistic, sideways, swelling)


def _materials(blocks: Blocks) -> dict[str, Material]:
    materials = {}
    for block in blocks.get("SOIL", ()):
        name, values = block.text("the soil's name"), dict[str, tuple[int, str]]()
        if name in materials:
            raise block.fault(f'Two soils are called "{name}".')
        for line, text in block.rows[1:]:
            key, _, word = (part.strip() for part in text.partition("="))
            if values.setdefault(key.lower(), (line, word))[1] != word:
                raise damaged(f'"{name}" has two values of {key}.', block.name, line)
        materials[name] = Material(name, block, values)
    return materials


def _verticals(block: Block) -> list[list[float]]:
    if "mesh" in block.peek().lower():
        block.number("the size of the mesh")
    return [block.numbers(2, "a vertical's X and Z") for _ in block.items("verticals")]


def _embankment(block: Block) -> Embankment:
    name, line = block.text("a load's name"), block.line
    time, dry, wet, is_temporary, end = block.numbers(5, "its time, two unit weights, a flag and its end")
    until = end if block.whole(is_temporary, "the flag of a temporary load", 1) else None
    points = [block.numbers(2, "a point's X and Y") for _ in block.items("points", to_the_end=False)]
    if len(points) < 2:
        raise block.fault(f'The load "{name}" has fewer than two points.')
    return Embankment(name, time, dry, wet, until, line_through(points, block, f'The load "{name}"'), line)


def _other_load(block: Block) -> OtherLoad:
    name, line, kind = block.text("a load's name"), block.line, block.integer("a kind of load", TANK)
    time, *numbers = (
        one for count in _NUMBERS_OF_LOAD[kind] for one in block.numbers(count, "the load's size")
    )
    return OtherLoad(name, kind, time, numbers, line)


def _options(block: Block) -> Options:
    first = block.line
    block.integer("the choice of preconsolidation", 5)  # only Koppejan's model has a choice
    is_imaginary = block.flag("an imaginary surface")
    if is_imaginary and "submerging" not in block.peek().lower():
        block.number("the imaginary surface's layer")
    submerging, _, maintains = map(block.flag, ("submerging", "a fit's end", "maintaining the profile"))
    name = "" if "= time" in block.peek().lower() else block.text("the superelevation's name")
    superelevation = Superelevation(
        name, *(block.number("the superelevation's time or weight") for _ in range(3))
    )
    top, base, is_boussinesq, within = map(
        block.flag, ("top drainage", "base drainage", "stress spread", "load spread")
    )
    for _ in range(7):
        block.number("a tolerance or a column's width")
    duration, _, reference_time = map(
        block.number, ("the end of consolidation", "the steps", "the reference time")
    )
    block.flag("dissipation")
    block.number("the X of dissipation")
    uses_fit = block.flag("fit factors")
    kept = superelevation if maintains else None
    return Options(
        is_imaginary,
        submerging,
        kept,
        top,
        base,
        is_boussinesq,
        within,
        duration,
        reference_time,
        uses_fit,
        first,
    )


def _drains(block: Block) -> Drains:
    kind, line = block.integer("a kind of drain", SAND_WALL), block.line
    if kind == SAND_WALL:
        problem = "has a sand wall, whose plane flow Mudline does not model. Use strip or column drains."
        raise unsupported(problem, block.name, line)
    tip, _, left, right, spacing, diameter, width, thickness = (
        block.number("the drains' size") for _ in range(8)
    )
    grid = block.integer("a kind of grid", 2)
    begin, end, suction, _, start, level, lowered, _ = (
        block.number("the drains' schedule") for _ in range(8)
    )
    dewatering = block.integer("a kind of schedule", DETAILED_DEWATERING)
    rows = [block.numbers(4, "a time, two pressures and a level") for _ in block.items("times")]
    schedule = [(start, 0.0, level)]
    if dewatering == SIMPLE_DEWATERING and end > max(begin, start):
        schedule += [(max(begin, start), suction, lowered), (end, 0.0, level)]
    elif dewatering == DETAILED_DEWATERING and rows:
        schedule = sorted(((row[0], row[1], row[2]) for row in rows), key=lambda row: row[0])
    return Drains(kind, tip, left, right, spacing, diameter, width, thickness, grid, schedule, line)
