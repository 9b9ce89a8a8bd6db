"""A pond's maps, and the sums over them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.common.frames import frame
from mudline.common.messages import Notice
from mudline.common.plain import plain
from mudline.project.project import Project
from mudline.studies.batch import Failure
from mudline.studies.site.columns import Grade
from mudline.studies.site.grid import Grid
from mudline.studies.site.survey import Survey

FORMAT = 1
INDEPENDENT = (
    "Each column is run alone: columns exchange no water and no shear, and mud does not flow from one to "
    "another. Near dikes and steep changes, real settlement is smoother than the maps."
)


@dataclass(frozen=True, eq=False)
class SiteForecast:
    """What `map_site` gives, in m, kPa, days and percent.

    Each array has a row for each column of the grid, and NaN where that column failed.

    >>> import mudline
    >>> site = mudline.map_site(mudline.load("examples/site/pond.toml", {"site.cell": 200}))
    >>> site.time.tolist(), site.placed.shape[1]
    ([730.5, 1826.25, 3652.5, 10957.5], 3)
    """

    project: Project
    survey: Survey
    grid: Grid
    time: Array
    inputs: dict[str, Array]
    """What was interpolated, by dotted path."""
    maps: dict[str, Array]
    """By result, with a column for each time. "differential_settlement" is a slope, in percent."""
    placed: Array
    """The thickness of each fill as placed."""
    dry_density: Array
    """Of each fill as placed, in t/m³."""
    to_grade: Array | None
    """The thicknesses as placed that bring the surface to `site.grade`."""
    failures: tuple[Failure, ...]
    warnings: tuple[Notice, ...]
    grade: Grade | None = None
    levels: dict[int, float] = field(default_factory=dict)
    """The elevation that each fill was brought to, where it has one."""

    def total(self, values: Array) -> Array:
        """The sum over the pond of a value for each m². A failed column counts as the mean of the others."""
        ran = np.isfinite(self.maps["settlement"][:, 0])
        return self.grid.area[ran] @ values[ran] * (self.grid.area.sum() / self.grid.area[ran].sum())

    @property
    def capacity(self) -> Array | None:
        """The room left under `site.crest` at each time, in m³."""
        crest = self.project.site.crest if self.project.site else None
        return None if crest is None else self.total((crest - self.maps["surface"]).clip(0))

    @cached_property
    def statistics(self) -> dict[str, dict[str, Array]]:
        """Each map's least, area-weighted mean and greatest value at each time."""
        found = {}
        for name, values in self.maps.items():
            weights = np.where(np.isfinite(values), self.grid.area[:, None], 0)
            area = weights.sum(axis=0)
            mean = np.nansum(values * weights, axis=0) / np.where(area > 0, area, np.nan)
            found[name] = {"min": np.fmin.reduce(values), "mean": mean, "max": np.fmax.reduce(values)}
        return found

    def volumes(self, placed: Array) -> dict[str, Any]:
        """What fills of these thicknesses come to: in m³ as placed, and in dry tonnes."""
        volume, mass = self.total(placed), self.total(placed * self.dry_density)
        return {"volume": volume.sum(), "dry_mass": mass.sum(), "fills": {"volume": volume, "dry_mass": mass}}

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with a row for each column of the grid at each time."""
        x, y = self.grid.centres.T
        places = {"x": x, "y": y, "area": self.grid.area, **self.inputs}
        columns = {name: np.repeat(values, len(self.time)) for name, values in places.items()}
        maps = {name: values.ravel() for name, values in self.maps.items()}
        return frame({**columns, "time": np.tile(self.time, len(x)), **maps}, {"time": "days", "area": "m²"})

    def to_dict(self) -> dict[str, Any]:
        """What `mudline site --json` prints. The maps themselves go to files."""
        answer = {
            "format": FORMAT,
            "columns": len(self.grid.area),
            "area": self.grid.area.sum(),
            "cell": self.grid.cell,
            "crs": f"EPSG:{self.survey.crs}" if self.survey.crs else None,
            "xy_unit": self.survey.unit.name,
            "time": self.time,
            **self.statistics,
            "placed": self.volumes(self.placed),
            "levels": {f"fills.{fill}": level for fill, level in self.levels.items()},
            "capacity": self.capacity,
            "to_grade": None if self.to_grade is None else self.volumes(self.to_grade),
            "assumption": INDEPENDENT,
        }
        return plain({**answer, "failures": self.failures, "warnings": self.warnings})
