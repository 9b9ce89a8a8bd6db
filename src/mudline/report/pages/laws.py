"""A soil's laws in words, with their constants in the units that were typed, or else in the report's."""

from collections.abc import Mapping
from typing import Any

from mudline.common.units import NUMBER_AND_UNIT, STRESS, VELOCITY, Dimension
from mudline.project.laws.base import Law
from mudline.project.laws.compression import LogLaw, PowerLaw, TableLaw
from mudline.project.laws.permeability import CarrierFlowLaw, LogFlowLaw, PowerFlowLaw, TableFlowLaw
from mudline.project.soils import Soil
from mudline.report.pages.units import Unit, is_customary, unit_for

_CONSTANTS: dict[type[Law], tuple[str, Dimension]] = {
    LogLaw: ("stress", STRESS),
    TableLaw: ("stress", STRESS),
    PowerFlowLaw: ("C", VELOCITY),
    CarrierFlowLaw: ("E", VELOCITY),
    LogFlowLaw: ("k", VELOCITY),
    TableFlowLaw: ("k", VELOCITY),
}
"""Of each measured law, the one that has a unit."""


def compression_text(
    soil: Soil, placed_void_ratio: float | None, is_us: bool, typed: Mapping[str, Any] = {}
) -> str:
    if soil.is_reported:
        return f"mv = {unit_for('1/kPa', True).brief(soil.mv)}" if is_us and soil.mv else soil.describe()
    return _measured(soil.compression, is_us, typed) or _published(soil.describe(placed_void_ratio), is_us)


def flow_text(law: Law, is_us: bool, typed: Mapping[str, Any] = {}) -> str:
    return _measured(law, is_us, typed) or _published(law.describe(), is_us)


def _measured(law: Law, is_us: bool, typed: Mapping[str, Any]) -> str | None:
    if isinstance(law, PowerLaw) and is_us:  # A stays the number that the project holds
        psf = unit_for("kPa", True)
        stress = f"(σ′ + {psf.brief(law.Z)})" if law.Z else "σ′"
        return f"e = {law.A:g}·({stress}/{psf.brief(1)})^{law.B:g}"
    if type(law) not in _CONSTANTS:
        return None
    key, dimension = _CONSTANTS[type(law)]
    unit, value = _unit(typed.get(key), dimension, is_us), getattr(law, key)

    def shown(number: float) -> float:
        return float(f"{number / unit.size:.4g}")

    converted = tuple(map(shown, value)) if isinstance(value, tuple) else shown(value)
    return law.unchecked({key: converted}).describe().replace(dimension.unit, unit.name)


def _unit(typed: object, dimension: Dimension, is_us: bool) -> Unit:
    first = typed[0] if isinstance(typed, list) else typed
    found = (
        NUMBER_AND_UNIT.fullmatch(first) if isinstance(first, str) and is_customary(first) == is_us else None
    )
    size = found and dimension.factor(found[2])
    return Unit(found[2], size) if found and size else unit_for(dimension.unit, is_us)


def _published(correlation: str, is_us: bool) -> str:
    return f"{correlation}. Its constants are for kPa and m/day" if is_us else correlation
