"""A soil as the project describes it, and the laws that follow from the description."""

from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from mudline.common.schema import Model, Number, Stress, Velocity
from mudline.soil.compression import Compression, LogCompression, PowerCompression
from mudline.soil.permeability import LogPermeability, Permeability, PowerPermeability


class PowerLaw(Model):
    law: Literal["power"] = "power"
    A: Number = Field(gt=0)
    B: Number = Field(lt=0)

    def build(self) -> Compression:
        return PowerCompression(self.A, self.B)


class LogLaw(Model):
    law: Literal["log"] = "log"
    void_ratio: Number = Field(gt=0)
    stress: Stress = Field(gt=0)
    Cc: Number = Field(gt=0)

    def build(self) -> Compression:
        return LogCompression(self.void_ratio, self.stress, self.Cc)


class PowerFlowLaw(Model):
    law: Literal["power"] = "power"
    C: Velocity = Field(gt=0)
    D: Number = Field(ge=0)

    def build(self) -> Permeability:
        return PowerPermeability(self.C, self.D)


class LogFlowLaw(Model):
    law: Literal["log"] = "log"
    k: Velocity = Field(gt=0)
    void_ratio: Number = Field(gt=0)
    Ck: Number = Field(gt=0)

    def build(self) -> Permeability:
        return LogPermeability(self.k, self.void_ratio, self.Ck)


class Creep(Model):
    ratio: Number = Field(gt=0, le=0.5, description="Cα/Cc; about 0.04 for inorganic clay.")
    reference_time: Number = Field(1.0, gt=0, description="The age of the soil on its compression law.")


@dataclass(slots=True)
class Material:
    """The laws of one layer or fill, for the whole mixture."""

    specific_gravity: float
    compression: Compression
    permeability: Permeability
    horizontal_permeability: Permeability | None


class Soil(Model):
    alternatives = (("Cr", "swelling_ratio"),)

    specific_gravity: Number = Field(2.7, ge=1, le=6)
    compression: PowerLaw | LogLaw = Field(discriminator="law")
    permeability: PowerFlowLaw | LogFlowLaw = Field(discriminator="law")
    horizontal_permeability: PowerFlowLaw | LogFlowLaw | None = None
    anisotropy: Number = Field(1.0, gt=0, description="Horizontal over vertical permeability.")
    Cr: Number | None = Field(None, ge=0, description="Swelling index, e against lg σ′.")
    swelling_ratio: Number | None = Field(None, ge=0, lt=1, description="Cr as a share of the local Cc.")
    creep: Creep | None = None
    saturation_limit: Number = Field(6.7, gt=0, description="Void ratio at the end of first-stage drying.")
    desiccation_limit: Number = Field(3.1, gt=0, description="Void ratio of the crust.")

    @property
    def solids_gravity(self) -> float:
        """Specific gravity of all the solids, sand included."""
        return self.specific_gravity

    def material(self, placed_void_ratio: float | None = None) -> Material:
        """The laws of this soil when placed at a void ratio, or as existing ground."""
        horizontal = self.horizontal_permeability
        return Material(
            self.solids_gravity,
            self.compression.build(),
            self.permeability.build(),
            horizontal.build() if horizontal else None,
        )
