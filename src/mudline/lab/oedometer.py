"""An oedometer test, as the laboratory reports it."""

from dataclasses import dataclass, field

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.lab.source import freeze_arrays

LOOSEST = 40.0  # fibrous peat reaches a void ratio of about 30


@dataclass(frozen=True)
class IndexTests:
    """Limits and contents in percent, and bulk density in t/m³; None where not measured."""

    liquid_limit: float | None = None
    plastic_limit: float | None = None
    non_plastic: bool = False
    water_content: float | None = None
    specific_gravity: float | None = None
    bulk_density: float | None = None
    sand: float | None = None
    fines: float | None = None


@dataclass(frozen=True, eq=False)
class OedometerTest:
    """Effective stress (kPa) and void ratio at the end of each increment, in order. The first may be at 0.

    `cv` (m²/day) and measured `k` (m/day) are NaN where an increment has none. `refined_void_ratio` is the
    same curve to more decimals, where a file gives it twice.
    """

    name: str
    stress: Array
    void_ratio: Array
    initial_void_ratio: float | None = None
    cv: Array | None = None
    k: Array | None = None
    refined_void_ratio: Array | None = None
    index: IndexTests = field(default_factory=IndexTests)
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self, ("stress", "void_ratio"), ("cv", "k", "refined_void_ratio"))
        if not len(self.stress):
            raise InputError("has no increment with both a stress and a void ratio.")
        if self.stress.min() < 0:
            raise InputError(
                f"{self.stress.min():g} kPa is negative. Give compression as positive.", "stress"
            )
        if self.initial_void_ratio is None and self.stress[0] == 0:
            object.__setattr__(self, "initial_void_ratio", float(self.void_ratio[0]))
        start = [] if self.initial_void_ratio is None else [self.initial_void_ratio]
        for value in (self.void_ratio.min(), self.void_ratio.max(), *start):
            if not 0 < value <= LOOSEST:
                raise InputError(
                    f"{value:g} is not between 0 and {LOOSEST:g}. Check the column and its unit.",
                    "void_ratio",
                )

    @property
    def best_void_ratio(self) -> Array:
        """The void ratios to compute with."""
        refined = self.void_ratio if self.refined_void_ratio is None else self.refined_void_ratio
        return np.where(np.isnan(refined), self.void_ratio, refined)


def unlabel_percent(void_ratio: Array, warnings: list[str]) -> Array:
    """Void ratios that are labelled as percent, which they seldom are."""
    if np.any(void_ratio > LOOSEST):
        warnings.append("Void ratio is given in percent, and is divided by 100.")
        return void_ratio / 100
    warnings.append(
        "Void ratio is labelled as percent but has the size of a plain ratio, and is read as one."
    )
    return void_ratio
