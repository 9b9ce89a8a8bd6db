"""For a costly function with a poor start: several searches, then a polish without the wild readings."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mudline.calibration.least_squares import Fit, Scatter, assess
from mudline.calibration.problem import Problem
from mudline.common.arrays import Array

STARTS = 3
_TRIED_FOR_EACH = 6  # points, for each parameter
_WILD = 4.5  # standard deviations
_MOST_WILD = 0.2
_NEIGHBOURS = 7  # whose median outvotes three wild readings in a row


def starts(problem: Problem, forgiving: float) -> list[Array]:
    """The given start, and the best of a seeded Latin hypercube about it."""
    space, random = problem.space, np.random.default_rng(0)
    count = _TRIED_FOR_EACH * len(space.names)
    cube = np.array([random.permutation(np.linspace(-1, 1, count)) for _ in space.names]).T
    spread = np.array([each.spread for each in space.parameters])
    low, high = np.maximum(space.start - spread, space.low), np.minimum(space.start + spread, space.high)
    tried = ((point, problem.at(point)) for point in low + (cube + 1) / 2 * (high - low))
    costs = [(cost(found, forgiving), point) for point, found in tried if found is not None]
    return [space.start, *(point for _, point in sorted(costs, key=lambda each: each[0])[: STARTS - 1])]


def cost(residuals: Array, forgiving: float) -> float:
    return float(np.sum(np.hypot(1, residuals / forgiving)))


def polish(problem: Problem, point: Array, scatter: Scatter) -> tuple[Fit, NDArray[np.bool_]]:
    """The least-squares fit of the readings that are not wild, and which those are."""
    assert scatter.series is not None
    residuals = problem.function(problem.space.values(point))
    # A wild reading drags the fit less as the scale that forgives it closes on the others' scatter.
    for _ in range(3):
        scale = max(_robust_deviation(residuals, len(point)), scatter.least)
        if not _wild(residuals, scatter, 0.8 * scale, len(point)).any():
            break
        point, residuals = problem.descend(point, forgiving=scale, steps=10)
    scale = max(_robust_deviation(residuals, len(point)), scatter.least)
    wild = _wild(residuals, scatter, scale, len(point))
    while True:
        kept = ~wild
        tame = replace(problem, function=lambda values, kept=kept: problem.function(values)[kept])  # type: ignore[misc]
        point, left = tame.descend(point, central=True, steps=30)
        # The median's scale is itself uncertain, so each reading gets a second hearing.
        deviation = np.sqrt(left @ left / (len(left) - len(point)))
        if wild.any():
            wild &= np.abs(problem.function(problem.space.values(point))) > _WILD * deviation
        if np.array_equal(wild, ~kept):
            return assess(tame, point, left, replace(scatter, series=scatter.series[kept])), kept


def _robust_deviation(residuals: Array, fitted: int) -> float:
    """From the median, without the smallest residuals, which a fit can bring to zero."""
    return 1.4826 * float(np.median(np.sort(np.abs(residuals))[fitted - 1 :]))


def _wild(residuals: Array, scatter: Scatter, scale: float, fitted: int) -> NDArray[np.bool_]:
    """Far from both the fit and their neighbours. A whole stretch that is off is the model's fault."""
    assert scatter.series is not None
    excess = np.zeros(len(residuals))
    for label in np.unique(scatter.series):
        own = residuals[scatter.series == label]
        width = min(_NEIGHBOURS, len(own))
        medians = np.median(np.lib.stride_tricks.sliding_window_view(own, width), axis=1)
        near = medians[np.clip(np.arange(len(own)) - width // 2, 0, len(medians) - 1)]
        limit = _WILD * max(scale, 1.4826 * float(np.median(np.abs(own))) / 2)
        excess[scatter.series == label] = np.minimum(np.abs(own), np.abs(own - near)) / limit
    most = min(int(_MOST_WILD * len(excess)), (len(excess) - fitted) // 3)
    return excess > max(1.0, np.sort(excess)[-most - 1])
