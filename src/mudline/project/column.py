"""What the column is made of: ground that is already there, and fills placed on it."""

from collections.abc import Callable
from typing import Annotated, Self

from pydantic import Field, model_validator

from mudline.common import units
from mudline.common.errors import InputError
from mudline.common.schema import Density, Duration, Length, MassPerArea, Model, Number, Stress, Time, Unit
from mudline.project.laws.base import WaterContent, not_a_fraction
from mudline.project.limits import LONGEST, THICKEST
from mudline.soil import phases

_LOOSEST = 100.0
_TO_VOID_RATIO: dict[str, Callable[[float, float], float]] = {
    "water_content": phases.void_ratio_from_water_content,
    "solids_content": phases.void_ratio_from_solids_content,
    "dry_density": phases.void_ratio_from_dry_density,
    "bulk_density": phases.void_ratio_from_bulk_density,
}
_SolidsContent = Annotated[float, not_a_fraction(1.0), Unit(units.PERCENT)]


class Layer(Model):
    """Ground already there, at rest under the initial load. Layers run from top to bottom."""

    alternatives = (("pop", "ocr", "preconsolidation", "age"),)

    soil: str = Field(description="The name of one of the project's soils.")
    thickness: Length = Field(gt=0, le=THICKEST, description="Thickness on day 0.")
    pop: Stress | None = Field(None, ge=0, description="Preconsolidation stress less today's stress.")
    ocr: Number | None = Field(
        None, ge=1, le=1000, description="Preconsolidation stress over today's stress."
    )
    preconsolidation: Stress | None = Field(None, gt=0, description="One stress for the whole layer.")
    age: Duration | None = Field(None, gt=0, description="How long it has crept under today's stress.")


class Fill(Model):
    """Soil placed on top of the column. Fills run in order of time."""

    alternatives = (
        ("thickness", "dry_mass"),
        ("void_ratio", "water_content", "solids_content", "dry_density", "bulk_density"),
    )

    soil: str = Field(description="The name of one of the project's soils.")
    thickness: Length | None = Field(None, gt=0, le=THICKEST, description="As placed, before settlement.")
    dry_mass: MassPerArea | None = Field(None, gt=0, description="Dry tonnes per square metre.")
    void_ratio: Number | None = Field(None, gt=0, le=_LOOSEST, description="As placed, of the whole mixture.")
    water_content: WaterContent | None = Field(
        None, gt=0, description="Water over all the dry mass, as placed."
    )
    solids_content: _SolidsContent | None = Field(
        None, gt=0, lt=100, description="Dry over total mass, as placed."
    )
    dry_density: Density | None = Field(None, gt=0, description="Dry mass over volume, as placed.")
    bulk_density: Density | None = Field(None, gt=1, description="Total mass over volume, as placed.")
    start: Time = Field(0.0, ge=0, le=LONGEST, description="When placing starts.")
    duration: Duration = Field(0.0, ge=0, le=LONGEST, description="Placed at a steady rate; 0 is at once.")
    drying_start: Time | None = Field(None, ge=0, description="When this lift starts to dry.")

    @model_validator(mode="after")
    def _is_fully_described(self) -> Self:
        for group in self.alternatives:
            if all(getattr(self, key) is None for key in group):
                raise InputError(f"is missing. Add it, or {' or '.join(group[1:])}.", group[0])
        return self

    def placed(self, specific_gravity: float) -> tuple[float, float]:
        """Thickness and void ratio as placed, however they were given."""
        void_ratio = self.void_ratio or self._void_ratio_from_phases(specific_gravity)
        if self.thickness:
            return self.thickness, void_ratio
        assert self.dry_mass
        thickness = self.dry_mass / phases.dry_density(void_ratio, specific_gravity)
        if thickness > THICKEST:
            raise InputError(
                f"{self.dry_mass:g} t/m² would be {thickness:.4g} m high, over the limit of {THICKEST:g} m. "
                "Give dry tonnes per square metre of the pond.",
                "dry_mass",
            )
        return thickness, void_ratio

    def _void_ratio_from_phases(self, specific_gravity: float) -> float:
        key = next(key for key in _TO_VOID_RATIO if getattr(self, key) is not None)
        value = getattr(self, key)
        void_ratio = _TO_VOID_RATIO[key](value, specific_gravity)
        if not 0 < void_ratio <= _LOOSEST:
            unit = 'in t/m³, or as "1300 kg/m3"' if key.endswith("density") else "in percent"
            raise InputError(
                f"{value:g} means a void ratio of {void_ratio:.4g} at a specific gravity of "
                f"{specific_gravity:.4g}, and it must lie between 0 and {_LOOSEST:g}. Give it {unit}.",
                key,
            )
        return void_ratio
