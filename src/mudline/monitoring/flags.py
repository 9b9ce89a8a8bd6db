"""What is odd in a plate's readings: a rod that was reset or extended, a step backwards, a speeding up."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mudline.calibration.updating import scatter_of, thinned
from mudline.common.arrays import Array
from mudline.monitoring.loading import Loading

_CLEAR = 6.0  # standard deviations of an increment
_SHIFT = 0.05  # m: a rise of this much, or of a tenth of the movement, is no error of levelling
_LENGTH_OF_ROD = 0.4  # m: the least that is added or cut off
_NOTICEABLE = 0.02  # m


@dataclass(frozen=True)
class Flag:
    """`kind` is "rod", "wild", "backwards", "speeding-up" or "outage". `time` is in days."""

    kind: str
    time: float
    text: str
    is_corrected: bool = False
    """Whether the later readings were moved because of it."""


def wild_readings(time: Array, values: Array) -> NDArray[np.bool_]:
    """Those far outside both their neighbours, which agree with each other."""
    off = np.abs(values[1:-1] - np.median([values[:-2], values[1:-1], values[2:]], axis=0))
    is_wild = off > _CLEAR * np.sqrt(2) * scatter_of(time, values) + np.abs(values[2:] - values[:-2])
    is_wild = np.pad(is_wild, 1)
    return is_wild & ~np.roll(is_wild, 1) & ~np.roll(is_wild, -1)  # two together are the sides of a jump


def without_jumps(time: Array, values: Array, loading: Loading) -> tuple[Array, list[Flag]]:
    """The readings with each jump of the rod taken out, and a flag for each jump and each step backwards."""
    moves, steps = np.diff(values), np.diff(time)
    noise, rates = np.sqrt(2) * _scatter_beside_a_jump(time, values), moves / steps
    loads, wobble = loading.at(time).total, loading.wobble(time[-1])
    moved, flags = np.sort(np.abs(moves))[:-1].sum(), []
    for n in np.flatnonzero((moves < 0) | (moves >= _LENGTH_OF_ROD)):
        reach = 1 if n in (1, len(moves) - 2) else 2
        others = np.append(rates[max(n - reach, 0) : n], rates[n + 1 : n + 1 + reach])
        usual, change = steps[n] * np.median(others), loads[n + 1] - loads[max(n - 2, 0) : n + 1]
        jump, day = moves[n] - max(usual, 0), float(time[n + 1])
        is_rebound = change.min() < -wobble and -moves[n] < 0.25 * moved
        is_apart = abs(jump) > _CLEAR * noise and abs(jump) > 4 * abs(min(usual, 0))
        rises = -moves[n] > min(_SHIFT, 0.1 * moved) and not is_rebound
        drops = n > 0 and moves[n] > 8 * abs(usual) and moves[n] > 0 and change.max() <= wobble
        if is_apart and (rises or drops):
            way = "down" if drops else "up"
            text = f"The reading jumps {way} by {abs(jump):.3f} m, as if the rod was reset, extended or cut."
            flags.append(
                Flag("rod", day, f"{text} The jump is taken out of this and all later readings.", True)
            )
            moves[n] -= jump
        elif -moves[n] > min(3.5 * noise, max(_NOTICEABLE, 1.5 * noise)) and not is_rebound:
            text = f"The plate steps backwards by {-1000 * moves[n]:.3g} mm, with no load taken off."
            flags.append(Flag("backwards", day, text))
    if not any(flag.kind == "rod" for flag in flags):
        return values, flags
    return values[0] + np.append(0, np.cumsum(moves)), flags


def _scatter_beside_a_jump(time: Array, values: Array) -> float:
    """Among few readings one jump would pass for scatter, so the largest step back is closed up first."""
    moves = np.diff(values)
    if (back := moves.min()) > -_LENGTH_OF_ROD / 2:
        return scatter_of(time, values)
    return scatter_of(time, values - back * (np.arange(len(values)) > moves.argmin()))


def changes_of_rod(time: Array, rod_top: Array, settlement: Array) -> list[Flag]:
    """Where the rod's top shows that its length changed, and the file's settlement allows for that."""
    known = np.isfinite(rod_top + settlement)
    changes = np.diff((rod_top + settlement)[known])
    return [
        Flag("rod", float(day), f"The rod's length changes by {change:+.2f} m. The settlement allows for it.")
        for day, change in zip(time[known][1:], changes, strict=True)
        if abs(change) >= _LENGTH_OF_ROD
    ]


def speeding_up(time: Array, values: Array, scatter: float) -> list[Flag]:
    """The clearest case of a stretch that settles half as fast again as the one before it."""
    kept = thinned(len(time))
    time, values = time[kept], values[kept]
    clearest, flags = _CLEAR, []
    for count in (count for count in (3, 5, 9, 17) if 2 * count - 1 <= len(time)):
        days, read = (np.lib.stride_tricks.sliding_window_view(each, count) for each in (time, values))
        days = days - days.mean(axis=1, keepdims=True)
        spread = (days**2).sum(axis=1)
        rates = (days * read).sum(axis=1) / spread
        before, after = np.maximum(rates[: 1 - count], 0), rates[count - 1 :]
        error = scatter * np.sqrt(1 / spread[: 1 - count] + 1 / spread[count - 1 :])
        clarity = np.where(after > 1.5 * before, (after - before) / error, 0)
        if clarity[n := clarity.argmax()] > clearest:
            text = f"It speeds up from {1000 * before[n]:.2g} to {1000 * after[n]:.2g} mm a day."
            clearest, flags = clarity[n], [Flag("speeding-up", float(time[n + count - 1]), text)]
    return flags
