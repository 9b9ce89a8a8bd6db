"""The state of the column with depth."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudline.common.arrays import Array
from mudline.consolidation.kernel.outputs import Records
from mudline.consolidation.strata import Source
from mudline.project.project import Project


@dataclass(frozen=True, eq=False)
class Profile:
    """The column at one time, at the centre of each cell from the base up."""

    time: float
    stratum: Array
    """Each cell's layer or fill, as a position among the keys of `Result.shares`."""
    thickness: Array
    height: Array
    """Above the base of the column."""
    depth: Array
    """Below its top."""
    elevation: Array
    void_ratio: Array
    water_content: Array
    density: Array
    """Of soil and water together."""
    dry_density: Array
    effective_stress: Array
    preconsolidation: Array
    excess_pore_pressure: Array
    permeability: Array
    remoulded_strength: Array
    """NaN in a soil with no liquid limit, as is the next."""
    undisturbed_strength: Array


class Snapshots(NamedTuple):
    """The kernel's cells at some times. All else in a profile follows from them and the soils."""

    times: Array
    slices: Records  # by time and cell
    sources: list[Source]

    def thickness(self) -> Array:
        return self.slices["solids"] * (1 + self.slices["void_ratio"])

    def depth(self) -> Array:
        thickness = self.thickness()
        return thickness.sum(axis=1, keepdims=True) - thickness.cumsum(axis=1) + thickness / 2

    def strengths(self, project: Project, wanted: NDArray[np.bool_] | bool = True) -> tuple[Array, Array]:
        """Remoulded and undisturbed strength of the wanted cells."""
        remoulded, undisturbed = np.full((2, *self.slices.shape), np.nan)
        present = (self.slices["solids"] > 0) & wanted
        for name in {source.soil for source in self.sources}:
            inside = (
                present & np.array([source.soil == name for source in self.sources])[self.slices["stratum"]]
            )
            state = (self.slices[key][inside] for key in ("void_ratio", "stress", "preconsolidation"))
            remoulded[inside], undisturbed[inside] = project.soils[name].strength(*state)
        return remoulded, undisturbed

    def profiles(self, project: Project, times: Array) -> tuple[Profile, ...]:
        """Those of the snapshots that were taken at one of `times`."""
        shown = np.isin(self.times, times)
        kept = Snapshots(self.times[shown], self.slices[shown], self.sources)
        table, counts = kept._table(project), (kept.slices["solids"] > 0).sum(axis=1)
        columns = [table[field.name] for field in fields(Profile)[1:]]
        return tuple(
            Profile(time, *(column[row, : counts[row]] for column in columns))
            for row, time in enumerate(kept.times.tolist())
        )

    def _table(self, project: Project) -> dict[str, Array]:
        slices, thickness = self.slices, self.thickness()
        void_ratio, water = slices["void_ratio"], slices["saturation"] * slices["void_ratio"]
        gravities = [project.soils[source.soil].solids_gravity for source in self.sources]
        specific_gravity = np.array(gravities)[slices["stratum"]]
        height = thickness.cumsum(axis=1) - thickness / 2
        base = project.analysis.ground_level - sum(layer.thickness for layer in project.layers)
        remoulded, undisturbed = self.strengths(project)
        return {
            "stratum": slices["stratum"],
            "thickness": thickness,
            "height": height,
            "depth": self.depth(),
            "elevation": base + height,
            "void_ratio": void_ratio,
            "water_content": 100 * water / specific_gravity,
            "density": (specific_gravity + water) / (1 + void_ratio),
            "dry_density": specific_gravity / (1 + void_ratio),
            "effective_stress": slices["stress"],
            "preconsolidation": slices["preconsolidation"],
            "excess_pore_pressure": slices["pressure"],
            "permeability": slices["permeability"],
            "remoulded_strength": remoulded,
            "undisturbed_strength": undisturbed,
        }
