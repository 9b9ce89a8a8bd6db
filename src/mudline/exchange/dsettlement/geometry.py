"""A `.sli` file's layers and piezometric lines, each as levels against x."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.geometry import polyline
from mudline.exchange.dsettlement.blocks import Block, Blocks, damaged
from mudline.project.shapes import FARTHEST, refuse_doubling_back

NO_PRESSURE, INTERPOLATED = 0, 99
"""Numbers that stand in place of a piezometric line's."""
ROUNDING = 2e-3  # m: levels are written to the millimetre


class Line(NamedTuple):
    """Straight between its points, and level beyond them."""

    x: Array
    level: Array

    def at(self, x: Array) -> Array:
        return np.interp(x, self.x, self.level)


class Layer(NamedTuple):
    soil: str
    top: Line
    base: Line
    line: int


class WaterState(NamedTuple):
    """From a time on: the numbers of the phreatic line, and of each layer's lines at its top and base."""

    time: float
    phreatic: int
    heads: list[tuple[int, int]]
    line: int


class Geometry(NamedTuple):
    layers: list[Layer]
    """From the top down, as are the heads."""
    piezometric: dict[int, Line]
    water: list[WaterState]


def line_through(points: list[list[float]], block: Block, what: str) -> Line:
    if np.abs(points).max() > FARTHEST:
        raise block.fault(f"{what} lies over {FARTHEST:g} m from the origin.")
    try:
        refuse_doubling_back(points, what)
    except InputError as error:
        problem = f"{what} {error.problem.partition('. List')[0]}. Draw it from left to right."
        raise InputError(problem, f"[{block.name}]", line=block.line, code=error.code) from None
    return Line(*polyline(points))


def read_geometry(blocks: Blocks, is_2d: bool, soils: list[str]) -> Geometry:
    geometry = _in_2d(blocks) if is_2d else _in_1d(blocks.one("GEOMETRY 1D DATA"), soils)
    block = blocks.optional("WATER LOADS")
    later = [_water_load(block, len(geometry.layers)) for _ in block.items("water loads")]
    states = [*geometry.water, *sorted(later, key=lambda state: state.time)]
    for state in states:
        used = {state.phreatic} | {number for pair in state.heads for number in pair} - {INTERPOLATED}
        for number in used - {NO_PRESSURE, *geometry.piezometric}:
            raise damaged(f"Piezometric line {number} is used, and is not drawn.", line=state.line)
    # One from before day 0 is the initial state.
    return geometry._replace(water=states[sum(state.time < 0 for state in later) :])


def _water_load(block: Block, layers: int) -> WaterState:
    block.text("a water load's name")
    time, line, phreatic = block.number("its time"), block.line, block.integer("its phreatic line")
    heads = []
    for _ in block.items("layers", to_the_end=False):
        top, base = (block.whole(one, "a line's number") for one in block.numbers(2, "a layer's two lines"))
        heads.append((top, base))
    if len(heads) != layers:
        raise block.fault(f"gives heads for {len(heads)} layer(s), and there are {layers}.")
    return WaterState(time, phreatic, heads[::-1], line)


def _in_2d(blocks: Blocks) -> Geometry:
    points, curves = {}, {}
    block = blocks.one("POINTS")
    for _ in block.items("points"):
        number, x, level, _z = block.numbers(4, "a point's number, X, Y and Z")
        points[block.whole(number, "a point's number")] = [x, level]
    block = blocks.one("CURVES")
    for _ in block.items("curves"):
        curve = block.integer("a curve's number")
        curves[curve] = block.integers("points")
        if len(curves[curve]) < 2 or not points.keys() >= set(curves[curve]):
            raise block.fault(f"Curve {curve} does not join two of the points.")
    boundaries = _lines(blocks.one("BOUNDARIES"), "Boundary", curves, points)
    piezometric = _lines(blocks.optional("PIEZO LINES"), "Piezometric line", curves, points)
    phreatic, block = blocks.one("PHREATIC LINE").integer("the phreatic line's number"), blocks.one("LAYERS")
    first, layers, heads = block.line, list[Layer](), []
    for _ in block.items("layers"):
        block.integer("a layer's number")
        soil, line = block.text("its material"), block.line
        heads.append((block.integer("the line at its top"), block.integer("the line at its base")))
        top, base = block.integer("the boundary at its top"), block.integer("the boundary at its base")
        if not {top, base} <= boundaries.keys():
            raise block.fault(f'The layer of "{soil}" lies on a boundary that is not drawn.')
        layers.append(Layer(soil, boundaries[top], boundaries[base], line))
    if not layers:
        raise block.fault("has no layers.")
    _refuse_overlaps(layers, block.name)
    return Geometry(layers[::-1], piezometric, [WaterState(-1.0, phreatic, heads[::-1], first)])


def _lines(
    block: Block, kind: str, curves: dict[int, list[int]], points: dict[int, list[float]]
) -> dict[int, Line]:
    lines = {}
    for _ in block.items("lines"):
        number, own = block.integer("a line's number"), block.integers("curves")
        if not own or not curves.keys() >= set(own):
            raise block.fault(f"{kind} {number} is not made of the file's curves.")
        parts = [[points[point] for point in curves[curve]] for curve in own]
        chain = parts[0][:: -1 if len(parts) > 1 and parts[0][0] in parts[1] else 1]
        for part in parts[1:]:
            if chain[-1] not in (part[0], part[-1]):
                raise block.fault(f"{kind} {number} has a gap at x = {chain[-1][0]:g}.")
            chain += part[1:] if part[0] == chain[-1] else part[-2::-1]
        lines[number] = line_through(chain, block, f"{kind} {number}")
    return lines


def _refuse_overlaps(layers: list[Layer], block: str) -> None:
    """They are listed from the bottom up, each on the one before."""
    for below, layer in zip([None, *layers], layers, strict=False):
        x = np.concatenate([layer.top.x, layer.base.x, below.top.x if below else []])
        # A vertical face is a hair wide, and two that coincide may differ within it.
        x = np.concatenate([x - ROUNDING / 10, x + ROUNDING / 10])
        gap = np.abs(layer.base.at(x) - below.top.at(x)).max() if below else 0.0
        if max(gap, (layer.base.at(x) - layer.top.at(x)).max()) > ROUNDING:
            raise damaged(
                f'The layer of "{layer.soil}" does not lie on the one before it.', block, layer.line
            )


def _in_1d(block: Block, soils: list[str]) -> Geometry:
    """Each layer's top and material, from the top down; then a code, the phreatic level and the base."""
    levels, materials, first = list[float](), list[tuple[str, int]](), block.line
    for _ in block.items("layers", to_the_end=False):
        level = block.number("a layer's top")
        while materials and block.peek() not in soils:
            level = block.number("a layer's top")
        levels.append(level)
        materials.append((block.text("its material"), block.line))
    block.number("the geometry's code")
    water, base = block.number("the phreatic level"), block.number("the bottom level")
    if not levels or any(lower > upper for upper, lower in pairwise([*levels, base])):
        raise block.fault("The layers' levels do not fall from the top to the bottom.")
    lines = [line_through([[0.0, level]], block, "A level") for level in (*levels, base, water)]
    layers = [
        Layer(soil, lines[index], lines[index + 1], line) for index, (soil, line) in enumerate(materials)
    ]
    return Geometry(layers, {1: lines[-1]}, [WaterState(-1.0, 1, [(1, 1)] * len(layers), first)])
