"""The units of a `.psi` file."""

from typing import NamedTuple

from mudline.common.errors import InputError
from mudline.common.messages import Notice
from mudline.exchange.conversion import difference
from mudline.exchange.psddf.reader import Psi


class Scale(NamedTuple):
    """A consistent set of units, known by what water weighs in it. Time is always in days."""

    water: float
    flag: int
    length_unit: str
    stress_unit: str
    weight_unit: str
    factor: float = 1.0
    """From the file's forces to those of the two units above."""

    def length(self, value: float) -> float | str:
        return _written(value, self.length_unit)

    def stress(self, value: float) -> float | str:
        return _written(value * self.factor, self.stress_unit)

    def unit_weight(self, value: float) -> float | str:
        return _written(value * self.factor, self.weight_unit)

    def permeability(self, value: float) -> float | str:
        return _written(value, f"{self.length_unit}/day")


_SCALES = (
    Scale(62.4, 1, "ft", "psf", "pcf"),
    Scale(0.0624, 1, "ft", "psf", "pcf", 1000),  # kips
    Scale(0.0312, 1, "ft", "psf", "pcf", 2000),  # short tons
    Scale(9.81, 2, "m", "kPa", "kN/m3"),
    Scale(9810, 2, "m", "Pa", "N/m3"),
    Scale(1000, 2, "m", "t/m2", "t/m3", 0.001),  # kilograms
)


def scale_of(psi: Psi, notes: list[Notice]) -> Scale:
    """PSDDF computes in any consistent units and never applies its flag, so the weight of water decides."""
    water = psi.base.water_unit_weight
    scale = next((scale for scale in _SCALES if 0.9 < water / scale.water < 1.2), None)
    if scale is None:
        raise InputError(
            f"water weighs {water:g}, which does not tell the file's units. Give it in ft and lb (62.4), "
            "or in m and kN (9.81), N (9810) or kg (1000), with the stresses to match.",
            line=psi.base.line,
            code="unit",
        )
    if psi.units_flag != scale.flag:
        notes.append(
            difference(
                f"The units flag is {psi.units_flag:g} (1 is English, 2 is SI), but water weighs "
                f"{water:g}, so lengths were read in {scale.length_unit}. Check the units.",
            )
        )
    return scale


def _written(value: float, unit: str) -> float | str:
    """The file's own figure with its unit, so that the project can be checked against it by eye."""
    return float(f"{value:.10g}") if unit in ("m", "kPa", "kN/m3", "m/day") else f"{value:.10g} {unit}"
