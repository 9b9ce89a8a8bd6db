"""Signs that an oedometer test's rows are not in the order in which it was loaded."""

import numpy as np
from numpy.typing import NDArray

from mudline.common.arrays import Array

_WRONG_WAY = 0.05  # of the range of void ratio
_CLEAR_FALL = 1.4  # a ratio of stresses
_STEEP = 0.6  # of the steepest compression
_PLAIN_CHANGE = 0.1  # in void ratio; a stiff soil may well recover less than this in full
_RECOVERED = 0.85  # of the compression since that stress was first carried
_UNEVEN = 2.0  # a rebound's slope, over the flattest in the test
_LONGEST_RISE = 4.2  # a ratio of stresses
_SEATING = 5.0  # kPa
_OPENING = 4  # loads; a reloading seldom repeats so many of the first


def starts_again(stress: Array) -> bool:
    loads = stress[np.diff(stress, prepend=-1) != 0].tolist()
    return any(loads[n : n + _OPENING] == loads[:_OPENING] for n in range(_OPENING, len(loads)))


def against_the_load(stress: Array, void_ratio: Array) -> NDArray[np.intp]:
    """Steps that swell under more load, or shrink under less. Only the first load may see soil swell."""
    wrong = np.diff(void_ratio) * np.sign(np.diff(stress)) * (np.maximum.accumulate(stress)[:-1] > 0)
    return np.flatnonzero(wrong > _noise(void_ratio))


def out_of_order(stress: Array, void_ratio: Array) -> int | None:
    """The first step that shows it, if any.

    Each sign is of something that soil does not do. In a test of the usual shape it takes two, since one
    reading may be wrong, a soil may collapse on wetting, and a stiff one may rebound steeply.
    """
    moves, turns = np.sign(np.diff(stress)), _turns(stress)
    leaps = np.flatnonzero((moves == 0) & _is_plain(np.abs(np.diff(void_ratio)), void_ratio))
    # Soil may swell when it is wetted under the lightest load, but not under a new and heavier one.
    is_new = (stress == np.maximum.accumulate(stress)) & (stress > np.min(stress[stress > 0], initial=np.inf))
    if len(swells := leaps[is_new[leaps] & (np.diff(void_ratio)[leaps] > 0)]):
        return int(swells[0])
    against, steep = against_the_load(stress, void_ratio), _steep_rebounds(stress, void_ratio)
    undone = _yield_undone(stress, void_ratio)
    signs = [each[0] for each in (against[:1], against[1:], leaps, steep, undone) if len(each)]
    is_unusual = turns > 2 or bool(moves.any() and moves[moves != 0][0] < 0)
    if len(signs) + is_unusual > 1 or (turns > 1 and len(against) + len(undone) > 0):
        return int(min(signs))
    falls = np.flatnonzero(stress[:-1] > _CLEAR_FALL * stress[1:])
    if len(falls) and stress[0] == stress.max():
        return int(falls[0])
    # Unloading to below every other load, as many tests do, has no loading curve to be compared with.
    falls, steep = (steps[stress[steps + 1] > stress.min()] for steps in (falls, steep))
    is_doubtful = sum([len(steep) > 0, turns > 1, _is_one_curve(stress, void_ratio)]) > 1
    return int(falls[0]) if len(falls) and is_doubtful else None


def off_schedule(stress: Array, in_steps: bool) -> int | None:
    """The first step that no usual schedule has. One with loops opens by rising, and never leaps far up.

    A curve that is given `in_steps` follows any order once it is summed, so it is held to a plainer schedule.
    """
    moves, heaviest = np.sign(np.diff(stress)), np.maximum.accumulate(stress)[:-1]
    turns = _turns(stress)
    if turns < (2 if in_steps else 3):
        return None
    is_odd = (stress[1:] > _LONGEST_RISE * (stress[:-1] if in_steps else heaviest)) & (heaviest > _SEATING)
    is_odd[:2] |= moves[:2] < 0
    if in_steps and turns > 3:  # more than one loop
        is_odd |= moves < 0
    return int(is_odd.argmax()) if is_odd.any() else None


def _turns(stress: Array) -> int:
    """From loading to unloading, or back."""
    moves = np.sign(np.diff(stress))
    return int(np.count_nonzero(np.diff(moves[moves != 0])))


def _is_one_curve(stress: Array, void_ratio: Array) -> bool:
    order = np.argsort(stress)
    return bool(np.all(np.diff(stress[order]) > 0) and np.all(np.diff(void_ratio[order]) <= 0))


def _noise(void_ratio: Array) -> float:
    return max(_WRONG_WAY * float(np.ptp(void_ratio)), 0.0201)


def _is_plain(change: Array, void_ratio: Array) -> NDArray[np.bool_]:
    return change > max(_PLAIN_CHANGE, _noise(void_ratio))


def _first_loading(stress: Array, void_ratio: Array) -> tuple[Array, Array, Array]:
    """In whatever order the rows are, the loosest point at each stress traces it.

    Gives lg σ′, the void ratio, and the slope over the doubling up to each, since close readings scatter.
    """
    loads = np.unique(stress[stress > 0])
    loosest = np.full(len(loads), -np.inf)
    np.maximum.at(loosest, loads.searchsorted(stress[stress > 0]), void_ratio[stress > 0])
    is_top = loosest == np.maximum.accumulate(loosest[::-1])[::-1]
    x, top = np.log10(loads[is_top]), loosest[is_top]
    return x, top, (np.interp(x - 0.3, x, top) - top) / 0.3


def _steep_rebounds(stress: Array, void_ratio: Array) -> NDArray[np.intp]:
    """Steps of unloading that climb the virgin line."""
    if len(np.unique(stress[stress > 0])) < 3:
        return np.empty(0, np.intp)
    steepest = _first_loading(stress, void_ratio)[2].max()
    rise, fall = np.diff(void_ratio), -np.diff(np.log10(np.where(stress > 0, stress, np.nan)))
    return np.flatnonzero((fall > 0) & (rise > np.maximum(_STEEP * steepest * fall, _noise(void_ratio))))


def _yield_undone(stress: Array, void_ratio: Array) -> NDArray[np.intp]:
    """Steps back to the flat start of the curve, after a load on the virgin line has left its mark."""
    if len(np.unique(stress[stress > 0])) < 3:
        return np.empty(0, np.intp)
    x, top, slopes = _first_loading(stress, void_ratio)
    heaviest = np.maximum.accumulate(stress)
    now, past = (np.log10(np.maximum(each, 1e-9)) for each in (stress, heaviest))
    regained = void_ratio - np.interp(past, x, top)
    is_back = regained > _RECOVERED * (np.interp(now, x, top) - np.interp(past, x, top))
    has_yielded = np.interp(past, x, slopes) > _STEEP * slopes.max()
    # An expansive clay may swell that far too, but then no step of the test is much flatter.
    runs = np.abs(np.diff(now))
    flattest = np.min(np.abs(np.diff(void_ratio))[runs > 0.1] / runs[runs > 0.1], initial=slopes.max())
    is_abrupt = (now < past) & (regained > _UNEVEN * flattest * (past - now))
    return np.flatnonzero((has_yielded & is_back & is_abrupt & _is_plain(regained, void_ratio))[1:])
