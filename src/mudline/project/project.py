"""The project: plain validated data that describes one column and its history."""

from pydantic import Field

from mudline.common.schema import Model
from mudline.project.analysis import Analysis, Observed
from mudline.project.column import Fill, Layer
from mudline.project.limits import MOST_LOADS, MOST_STRATA
from mudline.project.soils import Soil
from mudline.project.works import Drainage, Drains, Drying, Load, Vacuum, Water

FORMAT = 1


class Project(Model):
    format: int = FORMAT
    title: str = ""
    soils: dict[str, Soil]
    layers: tuple[Layer, ...] = Field((), max_length=MOST_STRATA)
    fills: tuple[Fill, ...] = Field((), max_length=MOST_STRATA)
    loads: tuple[Load, ...] = Field((), max_length=MOST_LOADS)
    drainage: Drainage = Drainage()
    drains: Drains | None = None
    vacuum: tuple[Vacuum, ...] = Field((), max_length=MOST_LOADS)
    water: Water | None = None
    drying: Drying | None = None
    analysis: Analysis
    observed: Observed | None = None
