"""What is asked of a run."""

import datetime
from typing import Annotated, Literal

from pydantic import Field

from mudline.common.schema import Length, Model, Number, Stress, Time, UnitWeight
from mudline.project.limits import HEAVIEST, LONGEST, MOST_TIMES


class Analysis(Model):
    duration: Time = Field(gt=0, le=LONGEST, description="How long to forecast: the end of the design life.")
    times: tuple[Annotated[Time, Field(ge=0)], ...] | None = Field(
        None, min_length=1, max_length=MOST_TIMES, description="Report exactly these; default a smooth curve."
    )
    start_date: datetime.date | None = Field(
        None, description="The date of day 0, so that times may be dates."
    )
    initial_load: Stress = Field(0.0, ge=0, le=HEAVIEST, description="On the ground since long before day 0.")
    ground_level: Length = Field(0.0, description="Elevation of the original ground, or of the pond's floor.")
    gravity: Number = Field(1.0, gt=0, le=1000, description="30 for a centrifuge at 30 g.")
    water_unit_weight: UnitWeight = Field(9.81, ge=5, le=20, description="At 1 g.")
    accuracy: Number = Field(
        0.1, ge=0.001, le=10, description="Target error, in percent of the largest settlement."
    )
    handover: Time | None = Field(
        None, ge=0, description="Residual settlement is counted from here to the end."
    )
    target_strength: Stress | None = Field(
        None, gt=0, description="Report when the top metre first has this."
    )
    creep_waits_for: Stress | None = Field(
        None, gt=0, description="After each lift, creep waits until no excess pore pressure is above this."
    )


class Observed(Model):
    """Readings to fit the project to."""

    file: str = Field(
        description="A table of time and settlement, thickness or elevation, beside the project."
    )
    at: Literal["surface", "ground"] = Field("surface", description="Where the plate lies.")
