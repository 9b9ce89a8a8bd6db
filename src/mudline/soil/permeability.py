"""Permeability laws: k in m/day against void ratio."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from mudline.common.arrays import Array


class Permeability(ABC):
    smooth: ClassVar[bool] = True
    """False if the law may have corners, so that the solver tabulates it more finely."""

    @abstractmethod
    def k(self, void_ratio: Array) -> Array: ...


@dataclass(frozen=True)
class PowerPermeability(Permeability):
    """k = C·e^D."""

    C: float
    D: float

    def k(self, void_ratio: Array) -> Array:
        return self.C * void_ratio**self.D


@dataclass(frozen=True)
class LogPermeability(Permeability):
    """e = e_ref + Ck·lg(k/k_ref)."""

    reference_k: float
    reference_void_ratio: float
    Ck: float

    def k(self, void_ratio: Array) -> Array:
        return self.reference_k * 10 ** ((void_ratio - self.reference_void_ratio) / self.Ck)
