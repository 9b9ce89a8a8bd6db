"""The state of the column with depth."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudline.common.arrays import Array
from mudline.consolidation.kernel.inputs import Records
from mudline.consolidation.strata import Source
from mudline.project.project import Project
from mudline.soil.reported import USUAL_GRAVITY

_TIMES_AT_ONCE = 100  # so that a growing column holds few empty cells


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
    """NaN in a soil with no liquid limit."""
    undisturbed_strength: Array
    """NaN in a soil that has a friction angle in its place."""
    pore_pressure: Array
    total_stress: Array


class Snapshots(NamedTuple):
    """The kernel's cells at some times. All else in a profile follows from them and the soils."""

    times: Array
    slices: Records  # by time and cell
    sources: list[Source]
    water_table: Array
    load: Array  # on the surface

    @classmethod
    def of(
        cls, times: Array, slices: Records, sources: list[Source], readings: Records, shares: Array
    ) -> "Snapshots":
        """The finest mesh's cells, each stratum's scaled to the settlement that extrapolation gave it."""
        slices = slices[: len(times)]
        fall = slices["first_void_ratio"] - slices["void_ratio"]
        free = np.where(slices["is_dried"], 0.0, np.abs(fall))  # a crust stays at its limit
        places = (np.arange(len(times))[:, None] * len(sources) + slices["stratum"]).ravel()
        summed, moved = (
            np.bincount(places, (slices["solids"] * one).ravel(), shares.size) for one in (fall, free)
        )
        scale = np.clip((shares.ravel() - summed) / np.maximum(moved, 1e-300), -1, 1)
        slices["void_ratio"] -= scale[places].reshape(fall.shape) * free
        return cls(times, slices, sources, readings["water_table"], readings["load"])

    def at(self, chosen: NDArray[np.bool_] | NDArray[np.intp] | slice) -> "Snapshots":
        return Snapshots(
            self.times[chosen], self.slices[chosen], self.sources, self.water_table[chosen], self.load[chosen]
        )

    def thickness(self) -> Array:
        return self.slices["solids"] * (1 + self.slices["void_ratio"])

    def depth(self) -> Array:
        thickness = self.thickness()
        return thickness.sum(axis=1, keepdims=True) - thickness.cumsum(axis=1) + thickness / 2

    def pore_pressure(self, project: Project) -> Array:
        """With no water table, from water that stands at the top of the soil."""
        thickness, analysis = self.thickness(), project.analysis
        surface = project.base_level + thickness.sum(axis=1)
        above = np.where(np.isposinf(self.water_table), 0.0, self.water_table - surface)[:, None]
        hydrostatic = analysis.water_unit_weight * analysis.gravity * np.maximum(above + self.depth(), 0.0)
        return hydrostatic + self.slices["rest_pressure"] + self.slices["pressure"]

    def profiles(self, project: Project, remoulded: Array, undisturbed: Array) -> tuple[Profile, ...]:
        """One for each time, with these strengths in its cells."""
        profiles, counts = list[Profile](), (self.slices["solids"] > 0).sum(axis=1)
        for first in range(0, len(self.times), _TIMES_AT_ONCE):
            rows = slice(first, first + _TIMES_AT_ONCE)
            some = self.at(rows)._replace(slices=self.slices[rows, : counts[rows].max()])
            table = some._table(project)
            table |= {"remoulded_strength": remoulded[rows], "undisturbed_strength": undisturbed[rows]}
            columns = [table[field.name] for field in fields(Profile)[1:]]
            for row, (time, count) in enumerate(zip(some.times.tolist(), counts[rows], strict=True)):
                profiles.append(Profile(time, *(column[row, :count] for column in columns)))
        return tuple(profiles)

    def with_permeability(self, project: Project) -> "Snapshots":
        """Sets each cell's k by its soil's law at the scaled void ratio, where it has a law."""
        k = self.slices["permeability"]
        for name in {source.soil for source in self.sources if source.soil}:
            soil, own = project.soils[name], np.array([source.soil == name for source in self.sources])
            inside = own[self.slices["stratum"]] & (self.slices["solids"] > 0)
            if soil.has_permeability and not (soil.cv or soil.free_draining):
                k[inside] = soil.permeability_law().k(self.slices["void_ratio"][inside])
        return self

    def _table(self, project: Project) -> dict[str, Array]:
        slices, thickness = self.slices, self.thickness()
        void_ratio, water = slices["void_ratio"], slices["saturation"] * slices["void_ratio"]
        gravities = [_specific_gravity(project, source) for source in self.sources]
        specific_gravity, brine = np.array(gravities)[slices["stratum"]], project.analysis.pore_water_density
        height = thickness.cumsum(axis=1) - thickness / 2
        return {
            "stratum": slices["stratum"],
            "thickness": thickness,
            "height": height,
            "depth": self.depth(),
            "elevation": project.base_level + height,
            "void_ratio": void_ratio,
            "water_content": 100 * brine * water / specific_gravity,
            "density": (specific_gravity + brine * water) / (1 + void_ratio),
            "dry_density": specific_gravity / (1 + void_ratio),
            "effective_stress": slices["stress"],
            "preconsolidation": slices["preconsolidation"],
            "excess_pore_pressure": slices["pressure"],
            "pore_pressure": (pore_pressure := self.pore_pressure(project)),
            "total_stress": slices["stress"] + pore_pressure,
            "permeability": slices["permeability"],
        }


def _specific_gravity(project: Project, source: Source) -> float:
    """Of a soil from a ground report, that which gives it its unit weight."""
    if not source.soil:
        return USUAL_GRAVITY
    soil, analysis = project.soils[source.soil], project.analysis
    return soil.implied_gravity(analysis.water_unit_weight, analysis.pore_water_density)
