"""The compiled entry: try slip surfaces, and move each downhill in its factor of safety."""

import math
from collections.abc import Callable
from pathlib import Path

from mudline.common.arrays import Array
from mudline.common.compile_cache import EntryPoint, digest
from mudline.consolidation.kernel.compiling import compiled
from mudline.strength.slip.equilibrium import bishop, sliding_block, spencer
from mudline.strength.slip.slices import Work, cut
from mudline.strength.slip.surfaces import ENTRY, EXIT, draw_circle, draw_wedge

BISHOP, SPENCER, WEDGE = range(3)
SAFETY, CENTRE_X, CENTRE_Z, RADIUS, IS_UNBALANCED = range(5)
_MOST_MOVES = 120
_GAIN = 1 - 1e-6


@compiled
def _safety(work: Work, numbers: Array, method: int, found: Array) -> float:
    """Infinite for a surface that does not exist, or that nothing drives."""
    if not work.slope.x[0] <= numbers[EXIT] < numbers[ENTRY] <= work.slope.x[-1]:
        return math.inf
    if method == WEDGE:
        exists = draw_wedge(work, numbers)
    else:
        found[CENTRE_X], found[CENTRE_Z], found[RADIUS] = draw_circle(work, numbers)
        exists = found[RADIUS] > 0
    slices = work.slices[: cut(work) if exists else 0]
    if len(slices) == 0:
        return math.inf
    first = sliding_block(slices) if method == WEDGE else bishop(slices, found[CENTRE_Z], found[RADIUS])
    if method == BISHOP or first == math.inf:
        return first
    # On a wedge, shear that runs against the slip between slices gives factors far below the true ones.
    safety = spencer(slices, first, 0.0 if method == WEDGE else -math.inf)
    found[IS_UNBALANCED] = math.isnan(safety)
    if math.isnan(safety):  # a circle still has its balance of moments
        return math.inf if method == WEDGE else first
    return safety


@compiled
def _explore(
    work: Work, numbers: Array, steps: Array, scale: float, method: int, found: Array, least: float
) -> float:
    """Move each number a step up or down, where that lowers the factor."""
    for index in range(len(numbers)):
        before = numbers[index]
        for _ in range(2):
            numbers[index] = before + scale * steps[index]
            safety = _safety(work, numbers, method, found)
            if safety < _GAIN * least:
                least = safety
                break
            numbers[index], steps[index] = before, -steps[index]
    return least


@compiled
def _move_both_ends(
    work: Work, numbers: Array, steps: Array, scale: float, method: int, found: Array, least: float
) -> float:
    """Along a kink, such as that of a circle which enters upright, neither end can move alone."""
    left, right = numbers[EXIT], numbers[ENTRY]
    for way in range(4):
        numbers[EXIT] = left + scale * steps[EXIT] * (1 - 2 * (way % 2))
        numbers[ENTRY] = right + scale * steps[ENTRY] * (1 - 2 * (way // 2))
        safety = _safety(work, numbers, method, found)
        if safety < _GAIN * least:
            return safety
    numbers[EXIT], numbers[ENTRY] = left, right
    return least


@compiled
def _descend(work: Work, numbers: Array, steps: Array, halvings: int, method: int, found: Array) -> None:
    """Hooke & Jeeves's pattern search. It leaves the best surface in `numbers`, `found` and `work.points`."""
    least, scale, trial = _safety(work, numbers, method, found), 1.0, work.trial[: len(numbers)]
    for index in range(len(numbers)):
        trial[index] = numbers[index]
    at_trial, has_leapt = least, False
    for _ in range(_MOST_MOVES if halvings > 0 else 0):
        safety = _explore(work, trial, steps, scale, method, found, at_trial)
        if not (has_leapt or safety < _GAIN * least):
            safety = _move_both_ends(work, trial, steps, scale, method, found, least)
        is_better = safety < _GAIN * least
        if not (is_better or has_leapt):
            scale, halvings = scale / 2, halvings - 1
            if halvings == 0:
                break
        for index in range(len(numbers)):
            move = trial[index] - numbers[index] if is_better else 0.0
            numbers[index] += move
            trial[index] = numbers[index] + move
        least, has_leapt = min(least, safety), is_better
        at_trial = _safety(work, trial, method, found) if is_better else least
    found[SAFETY] = least if halvings < 0 else _safety(work, numbers, method, found)


def _entry(source_digest: str) -> Callable[[Work, Array, Array, int, int, Array], None]:
    def descend_all(
        work: Work, trials: Array, steps: Array, halvings: int, method: int, found: Array
    ) -> None:
        """Improve each row of `trials` until its steps have been halved so often; −1 only tries them."""
        source_digest  # noqa: B018  Numba keys its cache on this file and the closure alone.
        for row in range(len(trials)):
            _descend(work, trials[row], steps[row], halvings, method, found[row])

    return EntryPoint(descend_all, "the search for slip surfaces", source_digest)


descend_all = _entry(digest([*Path(__file__).parent.glob("*.py"), Path(__file__).parents[1] / "slope.py"]))
