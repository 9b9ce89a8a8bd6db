"""The pressure under which a track breaks into level, layered ground.

The track may fail the soil at the surface, or push all that lies above some depth into the soil below. The
least pressure over every such depth is the bearing capacity. It is net: the ground beside the track weighs as
much.
"""

import math

import numpy as np

from mudline.common.arrays import Array
from mudline.common.compile_cache import EntryPoint
from mudline.consolidation.kernel.compiling import compiled

THICKNESS, TOP_STRENGTH, BASE_STRENGTH, TOP_STRESS, BASE_STRESS, FRICTION_ANGLE = range(6)
"""A bed's columns. Its strength (su or c′) and its effective stress are straight from top to base."""

NC = 2 + math.pi

# Davis & Booker's (1973) problem, a smooth strip on su = su0 + k·z, solved by characteristics.
# At these k·B/su0, q/su0 is 1 + π + k·B/(4·su0) and this much more.
_SOLVED = {0: 1, 0.5: 1.325, 1: 1.590, 2: 2.019, 4: 2.677, 10: 4.02, 25: 6.12, 100: 11.4, 400: 21.3}
_RATIOS = np.expm1(np.linspace(0, math.log(401), 400))
_MORE = np.exp(np.interp(np.log1p(_RATIOS), np.log1p([*_SOLVED]), np.log([*_SOLVED.values()])))
_LINES = np.vstack([np.column_stack([np.ones(400), _RATIOS, NC - 1 + _RATIOS / 4 + _MORE]), [0, 1, 1 / 4]])
"""su0, k·B and q, to any one scale. With no strength at the surface, q = k·B/4."""
_SHEARED_DEPTH = 0.4  # of the width: no deeper soil takes part in that mechanism
_FIRM = 1 / 3.5  # of the pressure: nor does any below soil as strong as this
_SQUARE = 0.12  # what a square bears more than a strip, on uniform clay (Salgado et al. 2004)
_PUNCHING = 0.75  # of su, on the sides of the plug (Brown & Meyerhof 1969)
_WALL = 2 / 3  # δ/φ′ on those sides, in sand (Meyerhof 1974)
_THIN = 0.2  # of the width: sand that is thinner is gripped between the track and the clay
_HARMLESS, _EDGE_LOSS = 0.15, 0.9  # chosen to keep `_under_sand` below the lower bounds of plasticity


@compiled
def _capacity(beds: Array, width: float, squareness: float) -> float:
    """`beds` run from the top, and the last goes on for ever. `squareness` is width over length."""
    least, depth, punching, shear = math.inf, 0.0, 0.0, 0.0
    of_sand = math.inf  # what any sand on the surface bears by itself
    for index in range(len(beds)):
        bed = beds[index]
        if bed[THICKNESS] <= 0:
            continue
        angle, parts = bed[FRICTION_ANGLE], min(math.ceil(4 * bed[THICKNESS] / (width + depth)), 40)
        if depth == 0 and angle > 0:
            gripped = max(_THIN * width / _sand_thickness(beds[index:]), 1.0)
            of_sand = max(gripped * _own_capacity(bed, 0.0, width, squareness), 1e-9)
        for part in range(parts + 1):
            share = part / parts
            if part > 0:
                strength, stress = _within(bed, share - 0.5 / parts)
                step, passive = bed[THICKNESS] / parts, math.tan(math.pi / 4 + angle / 2) ** 2
                punching += step * (_PUNCHING * strength + passive * stress * math.tan(_WALL * angle))
                shear += step * (strength + stress * math.sin(angle))
                depth += step
            plug = 2 * punching * (1 + squareness) / width
            below = _own_capacity(bed, share, width, squareness)
            if angle == 0:
                below = _under_sand(below, of_sand)
                if below + min(plug, _slab(shear, depth, below) / width) < least:
                    rising = _rising_capacity(beds[index:], share, width, squareness)
                    below = max(below, _under_sand(rising, of_sand))
            least = min(least, below + min(plug, _slab(shear, depth, below) / width))
    return least if depth > 0 else 0.0


@compiled
def _sand_thickness(beds: Array) -> float:
    """Down to the first clay."""
    thickness = 0.0
    for index in range(len(beds)):
        if beds[index, THICKNESS] > 0 and beds[index, FRICTION_ANGLE] == 0:
            break
        thickness += beds[index, THICKNESS]
    return thickness


@compiled
def _under_sand(of_clay: float, of_sand: float) -> float:
    """Sand carries little at a track's edges, so a firm clay below it is loaded over less than the width."""
    return of_clay / (1 + _EDGE_LOSS * max(of_clay / of_sand - _HARMLESS, 0.0))


@compiled
def _slab(shear: float, depth: float, below: float) -> float:
    """Over far weaker soil, the cover breaks like a beam, at three hinges: P = 4·√(M·q), M = su·H²/2."""
    return 4 * math.sqrt(shear * depth / 2 * below)


@compiled
def _within(bed: Array, share: float) -> tuple[float, float]:
    strength = bed[TOP_STRENGTH] + share * (bed[BASE_STRENGTH] - bed[TOP_STRENGTH])
    return strength, bed[TOP_STRESS] + share * (bed[BASE_STRESS] - bed[TOP_STRESS])


@compiled
def _own_capacity(bed: Array, share: float, width: float, squareness: float) -> float:
    """Of a great depth of the soil found so far down the bed: q = c·Nc + σ′·(Nq − 1) + γ′·B·Nγ/2."""
    (strength, stress), angle = _within(bed, share), bed[FRICTION_ANGLE]
    if angle == 0:
        return NC * strength * (1 + _SQUARE * squareness)
    nq = math.exp(math.pi * math.tan(angle)) * math.tan(math.pi / 4 + angle / 2) ** 2
    weight = max(bed[BASE_STRESS] - bed[TOP_STRESS], 0.0) / bed[THICKNESS]
    # Nγ = (Nq − 1)·tan(1.32·φ′), after Salgado (2008).
    by_weight = weight * width / 2 * math.tan(1.32 * angle) * (1 - 0.3 * squareness)
    return (nq - 1) * (strength / math.tan(angle) + stress + by_weight)


@compiled
def _rising_capacity(beds: Array, share: float, width: float, squareness: float) -> float:
    """On the best straight line of strength that lies under the true one, from so far down the first bed.

    Weaker soil further down does not count here, since punching into it is tried as well.
    """
    best = 0.0
    for index in range(len(_LINES)):
        start, rise, factor = _LINES[index, 0], _LINES[index, 1], _LINES[index, 2]
        reach = width * min(_SHEARED_DEPTH, (_FIRM * factor - start) / max(rise, 1e-9))
        shaped = NC * start * (1 + _SQUARE * squareness) + (factor - NC * start) * (1 - squareness / 3)
        capacity = shaped * _scale_under(beds, share, start, rise / width, reach, width)
        if capacity < 0.9 * best:
            break
        best = max(best, capacity)
    return best


@compiled
def _scale_under(
    beds: Array, share: float, start: float, gradient: float, reach: float, width: float
) -> float:
    """The greatest multiple of start + gradient·z that is nowhere above the strength, down to `reach`."""
    scale, strongest, depth = math.inf, 0.0, 0.0
    for index in range(len(beds)):
        bed, first = beds[index], share if index == 0 else 0.0
        if bed[THICKNESS] <= 0:
            continue
        last = min(first + (reach - depth) / bed[THICKNESS], 1.0)
        for place in first, last:
            strongest = max(strongest, _own_capacity(bed, place, width, 0.0) / NC)
            line = start + gradient * (depth + (place - first) * bed[THICKNESS])
            scale = min(scale, strongest / line) if line > 0 else scale
        depth += (last - first) * bed[THICKNESS]
        if last < 1:
            break
    return min(scale, strongest / (start + gradient * reach))


def _fill_in(beds: Array, widths: Array, squareness: Array, found: Array) -> None:
    for row in range(len(beds)):
        found[row] = _capacity(beds[row], widths[row], squareness[row])


_capacities = EntryPoint(_fill_in, "the check on bearing")


def bearing_capacity(beds: Array, width: Array | float, length: Array | float = math.inf) -> Array:
    """In kPa, for each row of beds. A width or a length is one number, or one for each row."""
    sides = np.sort([np.resize(width, len(beds)), np.resize(length, len(beds))], axis=0).astype(float)
    found = np.empty(len(beds))
    _capacities(np.ascontiguousarray(beds, float), sides[0], sides[0] / sides[1], found)
    return found
