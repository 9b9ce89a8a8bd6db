"""What the column is made of: ground that is already there, and fills placed on it."""

from typing import Self

from pydantic import Field, model_validator

from mudline.common.errors import InputError
from mudline.common.schema import Density, Duration, Length, MassPerArea, Model, Number, Percent, Stress, Time
from mudline.project.limits import LONGEST, THICKEST


class Layer(Model):
    """Ground already there, at rest under the initial load. Layers run from top to bottom."""

    alternatives = (("pop", "ocr", "preconsolidation", "age"),)

    soil: str = Field(description="The name of one of the project's soils.")
    thickness: Length = Field(gt=0, le=THICKEST, description="Thickness on day 0.")
    pop: Stress | None = Field(None, ge=0, description="Preconsolidation stress less today's stress.")
    ocr: Number | None = Field(None, ge=1, description="Preconsolidation stress over today's stress.")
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
    void_ratio: Number | None = Field(None, gt=0, le=100, description="As placed.")
    water_content: Percent | None = Field(None, gt=0, description="Water over dry mass, as placed.")
    solids_content: Percent | None = Field(None, gt=0, lt=100, description="Dry over total mass, as placed.")
    dry_density: Density | None = Field(None, gt=0, description="As placed.")
    bulk_density: Density | None = Field(None, gt=1, description="As placed.")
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
        assert self.thickness and self.void_ratio
        return self.thickness, self.void_ratio
