"""The result of a run: plain arrays, in m, kPa, days, m/day, t/m³ and percent."""

from dataclasses import dataclass

from mudline.common.arrays import Array


@dataclass(frozen=True)
class Profile:
    """The column at one time, at the centre of each cell from the base up."""

    time: float
    stratum: Array
    """Which layer or fill each cell belongs to, as an index into `Result.strata`."""
    thickness: Array
    height: Array
    """Above the base of the column."""
    elevation: Array
    void_ratio: Array
    water_content: Array
    density: Array
    effective_stress: Array
    preconsolidation: Array
    excess_pore_pressure: Array
    permeability: Array
    remoulded_strength: Array
    """Wang's; NaN in a soil with no liquid limit, as is the next."""
    undisturbed_strength: Array


@dataclass(frozen=True)
class Ultimate:
    """The end of primary consolidation under the last load, with creep off."""

    thickness: float
    settlement: float
    elevation: float
