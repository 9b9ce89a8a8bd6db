"""What the API's requests hold. The page makes its forms from these, as it does from the project's schema."""

import datetime
import json
import re
from typing import Annotated, Any, Literal

from pydantic import Base64Bytes, BaseModel, ConfigDict, Field, WithJsonSchema, model_validator

from mudline.common.errors import InputError
from mudline.lab.source import ReadOptions, Upload
from mudline.project.title_block import Report
from mudline.report.pages.title_block import title_block_of
from mudline.web.limits import MOST_CHANGES, MOST_FILES, MOST_READINGS, MOST_SERIES, bounded_project
from mudline.web.replies import escaped

Quantity = Annotated[float | str, WithJsonSchema({"oneOf": [{"type": "number"}, {"type": "string"}]})]
"""A number in Mudline's unit, or text with its own unit, or a date."""

_SURROGATE = re.compile("[\ud800-\udfff]")


class Message(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_half_characters(cls, request: Any) -> Any:
        """JSON can spell half of a surrogate pair, which no reply or file can hold."""
        for key, value in request.items() if isinstance(request, dict) else ():
            if half := _SURROGATE.search(json.dumps([key, value], ensure_ascii=False, default=repr)):
                problem = (
                    f"holds U+{ord(half[0]):X}, which is half of a character. Delete it, or type it again."
                )
                raise InputError(problem, escaped(key), code="unreadable")
        return request


class File(Message):
    name: str = Field(max_length=255, description="Only shown, never opened.")
    content: Base64Bytes = Field(description="The file's bytes, in Base64.")

    def upload(self) -> Upload:
        return Upload(self.name, self.content)


class ProjectText(Message):
    text: str = Field(description="The text of a project file.")


class View(Message):
    """Which figures to draw."""

    show: Literal["history", "profiles", "questions", "nothing"] = "history"
    brief: bool = Field(
        False, description="Leave out the answers, the table and the column, which are slower."
    )
    history: str = Field("settlement", description="One of the catalog's `curves`.")
    axis: Literal["whole", "works", "log", "best"] = Field("whole", description="The time axis.")
    time: float | None = Field(None, description="The profiles' day; default the end.")
    quantities: list[str] = Field(["void_ratio", "effective_stress", "excess_pore_pressure"], max_length=4)


class Series(Message):
    """One plate's readings, in days from its `start_date` and in m."""

    name: str
    time: list[float] = Field(max_length=MOST_READINGS)
    settlement: list[float] = Field(max_length=MOST_READINGS)
    start_date: datetime.date | None = None


class WithBands(ProjectText):
    bands: str | None = Field(None, description="A finished bands job; ignored if it is another project's.")


class ForecastRequest(WithBands):
    changes: dict[str, Any] = Field(
        {}, max_length=MOST_CHANGES, description="New values by dotted path; null removes a key."
    )
    last_good: str | None = Field(None, description="A project to answer for, if this one is refused.")
    pinned: str | None = Field(None, description="A project to compare with.")
    readings: list[Series] = Field([], max_length=MOST_SERIES, description="To draw on the settlement.")
    view: View = View()


class Goal(Message):
    path: str = Field(title="Vary", description="The number to solve for.")
    low: Quantity | None = Field(
        None, title="From", description="One end of the range, in that number's unit."
    )
    high: Quantity | None = Field(None, title="To", description="The other end.")
    result: str = Field(title="So that", description="The result that has a target.")
    target: Quantity = Field(title="Equals", description="The target, with a unit or in the result's own.")
    at: Quantity | None = Field(
        None, description="A day or a date; default the end. Residual settlement is counted from here."
    )


class DesignRequest(ProjectText, Goal):
    pass


class QuestionRequest(ProjectText):
    question: str = Field(description="The `name` of one of a forecast's `questions`.")
    subject: str = Field(description="One of that question's `subjects`.")
    target: Quantity
    at: Quantity | None = None


class BandsRequest(ProjectText):
    curve: str = Field("settlement", description="Which of the catalog's `curves` they are for.")


class SoilRequest(ProjectText):
    soil: str = Field(description="The name of one of the project's soils.")


class SiteRequest(ProjectText):
    boundary: File | None = Field(None, description="In place of site.boundary.")
    points: File | None = Field(None, description="In place of site.points.")
    decimal: Literal["point", "comma"] | None = Field(None, description="The tables' decimal mark.")


class Reading(Message):
    """What a file does not say about itself."""

    columns: dict[str, str] = Field({}, title="Column", description="NAME=HEADER, or the column's number.")
    units: dict[str, str] = Field({}, title="Unit", description="NAME=UNIT, such as stress=psf.")
    values: dict[str, str] = Field({}, title="Value", description="A constant, such as initial_height=20 mm.")
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(None, description="The order of day and month.")
    decimal: Literal["point", "comma"] | None = Field(None, description="The decimal mark.")
    select: str | None = Field(None, description="Keep the tests or plates whose names contain this.")

    def options(self) -> ReadOptions:
        return ReadOptions(**self.model_dump())


class Headed(Message):
    heading: str | None = Field(None, description="A project, for the report's title block and units.")

    def title_block(self) -> Report | None:
        """None while that project is unfinished."""
        try:
            return title_block_of(bounded_project(self.heading)) if self.heading else None
        except InputError:
            return None


class LabRequest(Headed):
    files: list[File] = Field(min_length=1, max_length=MOST_FILES)
    reading: Reading = Reading()


class OedometerChoices(Message):
    method: Literal["becker", "casagrande", "pacheco-silva"] = Field(
        "becker", description="For the preconsolidation stress."
    )
    law: Literal["log", "power", "offset-power", "sandy-clay", "gap-graded"] | None = Field(
        None, description="The soil's compression law; default the better of log and power."
    )
    permeability_law: Literal["log", "power", "carrier"] | None = Field(
        None, description="Default the better of log and power."
    )


class OedometerRequest(LabRequest, OedometerChoices):
    pass


class PlateChoices(Message):
    at: Literal["surface", "ground"] | None = Field(
        None, title="Plate on", description="Where the plate lies; default observed.at, or the surface."
    )
    until: Quantity | None = Field(None, description="Fit up to this day or date, and compare the rest.")


class SettlementRequest(ProjectText, PlateChoices, LabRequest):
    free: list[str] = Field(max_length=MOST_CHANGES, description="The dotted paths of the numbers to fit.")


class MonitorChoices(Message):
    limit: Quantity | None = Field(
        None, title="Residual limit", description="Find when the residual settlement is within this."
    )
    surcharge: Quantity | None = Field(None, description='What comes off, such as "40 kPa" or "2 m".')
    remove_on: Quantity | None = Field(None, title="Off on", description="Default when the plan says.")
    until: Quantity | None = Field(None, title="Read until", description="Use no reading after this.")
    since: Quantity | None = Field(
        None, title="Asaoka from", description="Start Asaoka's and the hyperbolic method here."
    )
    end: Quantity | None = Field(None, title="Life ends", description="The end of the design life.")


class MonitorRequest(LabRequest, MonitorChoices):
    text: str | None = Field(None, description="A project for the readings to update.")


class GroundRequest(Headed):
    file: File
    hole: str | None = Field(None, description="Keep one borehole. Its soils still draw on the others.")


class TriaxialConditions(Message):
    confining: list[Quantity] = Field([100], description="Confining stresses, in kPa.", min_length=1)
    age: list[Quantity] = Field([1], description="Days at rest since remoulding.", min_length=1)
    strength: Quantity | None = Field(None, description="Find the age at which σ1 − σ3 reaches this, in kPa.")


class TriaxialRequest(TriaxialConditions):
    parameters: dict[str, Any] = Field(
        description="A parameter file's keys; `preset` names a published soil."
    )
