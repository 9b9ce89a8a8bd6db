"""A soil's laws in words, in the units of the report."""

from mudline.project.laws.base import Law
from mudline.project.laws.compression import LogLaw, PowerLaw, TableLaw
from mudline.project.laws.permeability import CarrierFlowLaw, LogFlowLaw, PowerFlowLaw, TableFlowLaw
from mudline.project.soils import Soil
from mudline.report.pages.units import unit_for

_PSF = unit_for("kPa", True)
_WITH_A_UNIT: dict[type[Law], tuple[str, str]] = {
    LogLaw: ("stress", "kPa"),
    TableLaw: ("stress", "kPa"),
    PowerFlowLaw: ("C", "m/day"),
    CarrierFlowLaw: ("E", "m/day"),
    LogFlowLaw: ("k", "m/day"),
    TableFlowLaw: ("k", "m/day"),
}


def compression_text(soil: Soil, placed_void_ratio: float | None, is_us: bool) -> str:
    if is_us and soil.mv:
        return f"mv = {unit_for('1/kPa', True).brief(soil.mv)}"
    if soil.is_reported or not is_us:
        return soil.describe(placed_void_ratio)
    return _measured_in_us_units(soil.compression) or _as_published(soil.describe(placed_void_ratio))


def flow_text(law: Law, is_us: bool) -> str:
    return (_measured_in_us_units(law) or _as_published(law.describe())) if is_us else law.describe()


def _measured_in_us_units(law: Law) -> str | None:
    if isinstance(law, PowerLaw):  # A stays the number that the project holds
        stress = f"(σ′ + {_PSF.brief(law.Z)})" if law.Z else "σ′"
        return f"e = {law.A:g}·({stress}/{_PSF.brief(1)})^{law.B:g}"
    if type(law) not in _WITH_A_UNIT:
        return None
    key, name = _WITH_A_UNIT[type(law)]
    unit, value = unit_for(name, True), getattr(law, key)

    def shown(number: float) -> float:
        return float(f"{number / unit.size:.4g}")

    converted = tuple(map(shown, value)) if isinstance(value, tuple) else shown(value)
    return law.unchecked({key: converted}).describe().replace(name, unit.name)


def _as_published(correlation: str) -> str:
    return f"{correlation}. Its constants are for kPa and m/day"
