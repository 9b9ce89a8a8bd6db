"""Cut the mass above a slip surface into slices.

A slice ends wherever the surface bends, passes a vertical or enters another band, so the factor of safety
changes smoothly as the surface moves. Still water at the lowest free level is in balance by itself. Its
pressure is taken out of every weight and pore pressure, which makes a submerged slope exactly the dry one at
buoyant weight.
"""

import math
from typing import NamedTuple

from mudline.common.arrays import Array
from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.strength.slope import Slope

X, Z, WIDTH, SIN, COS, WEIGHT, THRUST, HEIGHT, COHESION, FRICTION, PORE_PRESSURE = range(11)
"""A slice's columns. X and Z are its base's middle. THRUST is the push of water or mud to the left."""
COLUMNS = 11

_ROUNDING = 1e-7  # m


class Work(NamedTuple):
    """A slope, the limits on its slip surfaces, and room to try one."""

    slope: Slope
    overburden: Array
    still_level: float
    highest_base: float
    least_depth: float
    least_loaded_depth: float
    """Of a surface that carries some of the pressure."""
    points: Array
    slices: Array
    trial: Array


@inlined
def mix(first: float, second: float, share: float) -> float:
    return first + share * (second - first)


@compiled
def locate(x: Array, place: float) -> tuple[int, float]:
    """The vertical to the left of `place`, and how far it is toward the next."""
    left, right = 0, len(x) - 1
    while right - left > 1:
        middle = (left + right) // 2
        if x[middle] <= place:
            left = middle
        else:
            right = middle
    return left, (place - x[left]) / (x[left + 1] - x[left])


@inlined
def along(line: Array, vertical: int, share: float) -> float:
    return mix(line[vertical], line[vertical + 1], share)


@inlined
def across(field: Array, vertical: int, share: float, index: int) -> float:
    return mix(field[vertical, index], field[vertical + 1, index], share)


@compiled
def cut(work: Work) -> int:
    """Slice along `work.points`. Gives the count, or 0 if the surface leaves the ground or is too shallow."""
    x, levels, points = work.slope.x, work.slope.levels, work.points
    top = levels.shape[1] - 1
    vertical = locate(x, points[0, 0])[0]
    count, band, depth, is_loaded = 0, top - 1, 0.0, False
    for chord in range(len(points) - 1):
        left, end = points[chord, 0], points[chord + 1, 0]
        if end <= left:
            continue
        gradient = (points[chord + 1, 1] - points[chord, 1]) / (end - left)
        cos = 1 / math.sqrt(1 + gradient * gradient)
        while left < end:
            while x[vertical + 1] <= left and vertical + 2 < len(x):
                vertical += 1
            right = min(end, x[vertical + 1]) if vertical + 2 < len(x) else end
            spacing = x[vertical + 1] - x[vertical]
            from_share, to_share = (left - x[vertical]) / spacing, (right - x[vertical]) / spacing
            from_z = points[chord, 1] + gradient * (left - points[chord, 0])
            to_z = from_z + gradient * (right - left)
            cover = across(levels, vertical, to_share, top) - to_z
            if cover < -_ROUNDING:
                return 0
            depth = max(depth, cover)
            is_loaded |= work.slope.pressure[vertical] != work.slope.pressure[vertical + 1]
            while band > 0 and from_z < across(levels, vertical, from_share, band):
                band -= 1
            while band < top - 1 and from_z >= across(levels, vertical, from_share, band + 1):
                band += 1
            done = 0.0
            while done < 1 and count < len(work.slices):
                # The boundary that the base crosses next, if it crosses one before `right`.
                step, until = 0, 1.0
                if band > 0 and to_z < across(levels, vertical, to_share, band):
                    step = -1
                elif band < top - 1 and to_z > across(levels, vertical, to_share, band + 1):
                    step = 1
                if step != 0:
                    boundary = band + max(step, 0)
                    before = from_z - across(levels, vertical, from_share, boundary)
                    after = to_z - across(levels, vertical, to_share, boundary)
                    until = min(max(done, before / (before - after)), 1.0)
                if until > done:
                    row, middle = work.slices[count], (done + until) / 2
                    row[X], row[Z] = mix(left, right, middle), mix(from_z, to_z, middle)
                    row[WIDTH], row[SIN], row[COS] = (until - done) * (right - left), gradient * cos, cos
                    _weigh(work, vertical, mix(from_share, to_share, middle), band, row)
                    count += 1
                done, band = until, band + step
            left = right
    return count if depth >= (work.least_loaded_depth if is_loaded else work.least_depth) else 0


@inlined
def _weigh(work: Work, vertical: int, share: float, band: int, row: Array) -> None:
    """Fill in the forces on a slice, and the strength of its base."""
    slope, water, z = work.slope, work.slope.water_weight, row[Z]
    levels, top, after = slope.levels, slope.levels.shape[1] - 1, vertical + 1
    base, surface = across(levels, vertical, share, band), across(levels, vertical, share, top)
    height = min(max((z - base) / max(across(levels, vertical, share, band + 1) - base, 1e-12), 0.0), 1.0)
    soil = mix(
        across(work.overburden, vertical, share, band),
        across(work.overburden, vertical, share, band + 1),
        height,
    )
    ponded = along(slope.mud_weight, vertical, share) + water * max(
        along(slope.water_level, vertical, share) - surface, along(slope.mud, vertical, share)
    )
    still = water * max(work.still_level - z, 0.0)
    stress = soil + ponded + along(slope.pressure, vertical, share) - still
    rise = (levels[after, top] - levels[vertical, top]) / (slope.x[after] - slope.x[vertical])
    row[WEIGHT], row[HEIGHT] = stress * row[WIDTH], surface - z
    row[THRUST] = -(ponded - water * max(work.still_level - surface, 0.0)) * rise * row[WIDTH]
    row[COHESION] = _within(slope.cohesion, vertical, share, band, height)
    row[FRICTION] = across(slope.friction, vertical, share, band)
    pore_pressure = water * max(_within(slope.head, vertical, share, band, height) - z, 0.0) - still
    row[PORE_PRESSURE] = min(pore_pressure, stress)


@inlined
def _within(field: Array, vertical: int, share: float, band: int, height: float) -> float:
    base = mix(field[vertical, band, 0], field[vertical + 1, band, 0], share)
    return mix(base, mix(field[vertical, band, 1], field[vertical + 1, band, 1], share), height)
