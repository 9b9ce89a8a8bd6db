"""Residuals as a function of parameters, and the descent to their least sum of squares."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from mudline.calibration.parameters import Space, Values
from mudline.common.arrays import Array
from mudline.common.errors import InputError, SolverError

Function: TypeAlias = Callable[[Values], Array]
Progress: TypeAlias = Callable[[int, int], None]


@dataclass(frozen=True)
class Problem:
    """`function` may refuse a set of values by raising, and the search then steps back."""

    function: Function
    space: Space
    step: float = 1e-6
    """For differences. A function that jitters, as the solver's results do, needs a wide one."""
    tolerance: float = 1e-9
    tick: Callable[[], None] = lambda: None
    """Called before each evaluation. What it raises is not caught."""

    def at(self, point: Array) -> Array | None:
        self.tick()
        try:
            with np.errstate(all="ignore"):
                found = self.function(self.space.values(point))
        except (InputError, SolverError):
            return None
        return found if np.isfinite(found).all() else None

    def slopes(self, point: Array, here: Array, *, central: bool = True) -> Array:
        """The Jacobian, one-sided at a bound or where the function refuses."""
        columns = []
        for axis in range(len(point)):
            ends = [(point[axis], here)]
            for way in (1, -1):
                moved = point.copy()
                moved[axis] += way * min(self.step, (self.space.high - self.space.low)[axis] / 3)
                wanted = central or len(ends) == 1
                allowed = self.space.low[axis] <= moved[axis] <= self.space.high[axis]
                if wanted and allowed and (there := self.at(moved)) is not None:
                    ends.append((moved[axis], there))
            (a, at_a), (b, at_b) = ends[-2:] if len(ends) > 1 else (ends[0], (point[axis] + 1, here))
            columns.append((at_b - at_a) / (b - a))
        return np.array(columns).T

    def is_hemmed_in(self, point: Array, axis: int) -> bool:
        """Whether a step along this axis, within the bounds, is refused."""
        step = self.step * (np.arange(len(point)) == axis)
        near = (
            each
            for each in (point + step, point - step)
            if self.space.low[axis] <= each[axis] <= self.space.high[axis]
        )
        return any(self.at(each) is None for each in near)

    def descend(
        self, point: Array, *, forgiving: float | None = None, central: bool = False, steps: int = 200
    ) -> tuple[Array, Array]:
        """The best point downhill, and its residuals. Those past `forgiving` count as |r|, not r²."""
        from scipy.optimize import least_squares

        inside = self.space.inside(point)
        if (first := self.at(inside)) is None:
            return point, self.function(self.space.values(point))  # which says why, if it refuses this too
        last = {inside.tobytes(): first}
        # The tolerances are for residuals near 1.
        size = forgiving or float(np.sqrt(np.mean(first**2))) or 1.0

        def residuals(x: Array) -> Array:
            if x.tobytes() not in last:
                found = self.at(x)
                last.clear()
                last[x.tobytes()] = np.full(len(first), np.nan) if found is None else found
            return last[x.tobytes()]

        found = least_squares(
            lambda x: residuals(x) / size,
            inside,
            lambda x: self.slopes(x, residuals(x), central=central) / size,
            bounds=(self.space.low, self.space.high),
            loss="soft_l1" if forgiving else "linear",
            ftol=self.tolerance,
            xtol=self.tolerance / 10,
            gtol=1e-12,
            max_nfev=steps,
        )
        return found.x, found.fun * size
