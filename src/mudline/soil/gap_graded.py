"""Clayey and silty sand below its transitional fines content, after Shi & Zhao (2020)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mudline.common.arrays import Array
from mudline.soil.compression import Compression
from mudline.soil.numerics import LN10, floats, quiet
from mudline.soil.phases import Values
from mudline.soil.ranges import Range

SOURCE = "Shi & Zhao (2020)"
STATED_ERROR = "±0.02 to ±0.03 in e"
USUAL_TRANSITION = 30.0
"""Percent fines: the most that the paper tested in any soil but one."""


def fines_range(transitional_fines: float) -> Range:
    return Range(
        "the fines content",
        0,
        transitional_fines,
        "%",
        f"below the transitional fines content (10–50 % among the soils of {SOURCE})",
        'Above it use "sandy-clay". In the gap between the two models neither is validated.',
    )


def equivalent_void_ratio(void_ratio: Values, fines: float, structure: float) -> Values:
    """(e + b)/(1 − b): the share b = (1 − λ)·fc of the solids carries no load, and counts as void."""
    idle = (1 - structure) * fines / 100
    return (void_ratio + idle) / (1 - idle)


def intergranular_void_ratio(void_ratio: Values, fines: float) -> Values:
    """(e + fc)/(1 − fc): all the fines count as void."""
    return equivalent_void_ratio(void_ratio, fines, 0.0)


@dataclass(frozen=True)
class GapGradedCompression(Compression):
    """e = er_eq + (e0 − er_eq)·exp(−rate·σ′), with `fines` in percent and `structure` the paper's λ.

    A soil that starts at or below er_eq has no voids left to lose, and keeps e0. Where er_eq is
    negative, the law stops at zero.
    """

    e0: float
    fines: float
    alpha: float
    inactive_void_ratio: float
    structure: float

    @property
    def _idle(self) -> float:
        return (1 - self.structure) * self.fines / 100

    @property
    def equivalent_inactive_void_ratio(self) -> float:
        """er_eq = er − b·(1 + er)."""
        return self.inactive_void_ratio - self._idle * (1 + self.inactive_void_ratio)

    @property
    def rate(self) -> float:
        """α_eq·e_eq0·(1 + e_eq0)/(1 + e0) per kPa, with α_eq = α/(1 − b)."""
        start = equivalent_void_ratio(self.e0, self.fines, self.structure)
        return self.alpha / (1 - self._idle) * start * (1 + start) / (1 + self.e0)

    @property
    def _active(self) -> float:
        """The part of e0 that load can close."""
        return max(self.e0 - self.equivalent_inactive_void_ratio, 0.0)

    @quiet
    def void_ratio(self, stress: ArrayLike) -> Array:
        return np.maximum(self.e0 + self._active * np.expm1(-self.rate * floats(stress)), 0.0)

    @quiet
    def stress(self, void_ratio: ArrayLike) -> Array:
        e = floats(void_ratio)
        closed = (self.e0 - e) / self._active
        on_line = np.where((closed < 1) & (e >= 0), -np.log1p(-closed) / self.rate, np.inf)
        return np.where(e > self.e0, 0.0, on_line)

    @quiet
    def _compressibility(self, stress: ArrayLike) -> Array:
        """−de/dσ′."""
        on_line = self.rate * self._active * np.exp(-self.rate * floats(stress))
        return np.where(self.void_ratio(stress) > 0, on_line, 0.0)

    def slope(self, stress: ArrayLike) -> Array:
        return LN10 * floats(stress) * self._compressibility(stress)

    @quiet
    def constrained_modulus(self, stress: ArrayLike) -> Array:
        """The tangent dσ′/dε = −(1 + e0)·dσ′/de in kPa, with strain taken on the initial height."""
        return (1 + self.e0) / self._compressibility(stress)

    @quiet
    def modified_stiffness(self, stress: ArrayLike) -> Array:
        """The paper's K = −dσ′/((1 + e0)·de) in kPa: a state variable, and not a modulus to design with."""
        return 1 / ((1 + self.e0) * self._compressibility(stress))
