"""Slopes drawn by hand, with no forecast behind them."""

from typing import NamedTuple

import numpy as np

from mudline.strength.slope import Slope

WATER = 9.81


class Stratum(NamedTuple):
    """It reaches up to `top`, or to the surface where that is lower. `gradient` counts down from `top`."""

    top: float
    unit_weight: float
    cohesion: float = 0.0
    friction_angle: float = 0.0
    gradient: float = 0.0


def slope(outline, base, strata, water=-1e3, pressure=None, reach=None):
    """The outline, the pressure and any line that is not level are lists of (x, value). Strata run upward."""
    corners, heights = np.array(outline, float).T
    lines = [line for line in (pressure, water, base) if np.ndim(line)]
    reach = reach or 4 * (heights.max() - np.min(np.array(base)[..., 1] if np.ndim(base) else base))
    x = [corners[0] - reach, *corners, corners[-1] + reach, *(point[0] for line in lines for point in line)]
    for top in (stratum.top for stratum in strata):
        for at in np.flatnonzero((heights[:-1] - top) * (heights[1:] - top) < 0):
            x.append(corners[at] + (top - heights[at]) / np.diff(heights)[at] * np.diff(corners)[at])
    x = np.unique(x)

    def along(line):
        return np.interp(x, *np.array(line, float).T) if np.ndim(line) else np.full(len(x), float(line))

    top, weight, cohesion, angle, gradient = np.array(strata, float).T
    levels = np.column_stack([along(base), np.minimum(top, along(outline)[:, None])])
    ends = np.stack([levels[:, :-1], levels[:, 1:]], axis=-1)
    ones = np.ones((len(x), 1))
    return Slope(
        x,
        levels,
        ones * weight,
        cohesion[:, None] + gradient[:, None] * (top[:, None] - ends),
        ones * np.tan(np.radians(angle)),
        along(water)[:, None, None] + np.zeros_like(ends),
        along(water),
        along(0.0),
        along(0.0),
        along(pressure or 0.0),
        WATER,
    )


def random_embankment(seed):
    """The arguments of `slope`: a bank of sand or firm fill on two soft clays."""
    random = np.random.default_rng(seed).uniform
    height, depth = random(2, 6), random(4, 14)
    fill = Stratum(height, random(17, 21), random(0, 8), random(28, 38))
    upper = Stratum(0, random(14, 17), random(8, 25), 0, random(0, 2))
    lower = Stratum(-depth * random(0.3, 0.7), random(14, 18), random(10, 35), 0, random(0, 2))
    return [(0, 0), (height * random(1.5, 3.5), height)], -depth, [lower, upper, fill]
