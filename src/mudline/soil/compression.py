"""Virgin compression laws: void ratio against vertical effective stress in kPa."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from mudline.common.arrays import Array


class Compression(ABC):
    """What the solver needs of a law. Void ratio never rises with stress."""

    smooth: ClassVar[bool] = True
    """False if the law may have corners above its yield stress, so that it is tabulated more finely."""

    @property
    def yield_stress(self) -> float:
        """The stress below which the void ratio is constant."""
        return 0.0

    @abstractmethod
    def void_ratio(self, stress: Array) -> Array: ...

    @abstractmethod
    def stress(self, void_ratio: Array) -> Array:
        """The largest stress at which the law is still this loose: 0 if it never is, inf if it always is."""


@dataclass(frozen=True)
class PowerCompression(Compression):
    """e = A·σ′^B."""

    A: float
    B: float

    def void_ratio(self, stress: Array) -> Array:
        return self.A * stress**self.B

    def stress(self, void_ratio: Array) -> Array:
        return (void_ratio / self.A) ** (1 / self.B)


@dataclass(frozen=True)
class LogCompression(Compression):
    """e = e_ref − Cc·lg(σ′/σ′_ref)."""

    reference_void_ratio: float
    reference_stress: float
    Cc: float

    def void_ratio(self, stress: Array) -> Array:
        return self.reference_void_ratio - self.Cc * np.log10(stress / self.reference_stress)

    def stress(self, void_ratio: Array) -> Array:
        return self.reference_stress * 10 ** ((self.reference_void_ratio - void_ratio) / self.Cc)
