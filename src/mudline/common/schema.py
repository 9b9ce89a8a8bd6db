"""Validated data: a base model whose numbers may carry units and whose errors read like advice."""

import datetime
import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self, get_args, get_origin

from pydantic import ConfigDict, GetCoreSchemaHandler, GetJsonSchemaHandler, ValidationError
from pydantic_core import CoreSchema, core_schema

from mudline.common import units
from mudline.common.complaints import explain, shown
from mudline.common.dates import as_date, is_like_a_date
from mudline.common.errors import InputError, suggest

if TYPE_CHECKING:
    from mudline.common.base_model import BaseModel
else:
    from pydantic import BaseModel

start_date: ContextVar[datetime.datetime | None] = ContextVar("start_date", default=None)
"""Day 0 of the project being validated, which turns its dates into days."""

_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}


@contextmanager
def counting_from(date: datetime.date | None) -> Iterator[None]:
    """Within this, a time may be a date, and `date` is day 0."""
    token = start_date.set(as_date(date))
    try:
        yield
    finally:
        start_date.reset(token)


@dataclass(frozen=True)
class Unit:
    """Marks a float as a quantity: it may be given as text with a unit, and the JSON schema names its own."""

    dimension: units.Dimension
    may_be_date: bool = False

    def convert(self, value: object) -> object:
        if isinstance(value, bool):
            raise InputError(f"{shown(value)} is not a number. Give {self.dimension.one}.", code="wrong-type")
        if isinstance(value, float | int):
            return value
        if isinstance(value, datetime.timedelta) and self.dimension is units.TIME:
            return value / datetime.timedelta(days=1)
        if date := as_date(value):
            if self.may_be_date:
                return _days_since_start(date)
            cure = (
                "Give a length of time, such as 90 days" if self.dimension is units.TIME else "Give a number"
            )
            raise InputError(f"{date:%Y-%m-%d} is a date. {cure}.", code="wrong-type")
        if self.may_be_date and isinstance(value, str) and is_like_a_date(value):
            raise unclear_date(value)
        return self.dimension.parse(value) if isinstance(value, str) else value

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self.convert, handler(source))

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        return {**handler(schema), "unit": self.dimension.unit}


Number = Annotated[float, Unit(units.NUMBER)]
Length = Annotated[float, Unit(units.LENGTH)]
Duration = Annotated[float, Unit(units.TIME)]
Time = Annotated[float, Unit(units.TIME, may_be_date=True)]
Stress = Annotated[float, Unit(units.STRESS)]
Velocity = Annotated[float, Unit(units.VELOCITY)]
Diffusivity = Annotated[float, Unit(units.DIFFUSIVITY)]
Compliance = Annotated[float, Unit(units.COMPLIANCE)]
Area = Annotated[float, Unit(units.AREA)]
Volume = Annotated[float, Unit(units.VOLUME)]
Discharge = Annotated[float, Unit(units.DISCHARGE)]
UnitWeight = Annotated[float, Unit(units.UNIT_WEIGHT)]
Density = Annotated[float, Unit(units.DENSITY)]
MassPerArea = Annotated[float, Unit(units.MASS_PER_AREA)]
Acceleration = Annotated[float, Unit(units.ACCELERATION)]
Percent = Annotated[float, Unit(units.PERCENT)]
Angle = Annotated[float, Unit(units.ANGLE)]


def unclear_date(value: object) -> InputError:
    return InputError(
        f"{shown(value)} is not a real date written as year-month-day. Write it as 2027-03-01.", code="date"
    )


def _days_since_start(date: datetime.datetime) -> float:
    start = start_date.get()
    if start is None:
        raise InputError(
            f"{date:%Y-%m-%d} is a date, but day 0 has none. Add start_date to [analysis].", code="missing"
        )
    if date < start:
        raise InputError(
            f"{date:%Y-%m-%d} is before start_date, {start:%Y-%m-%d}. Move one of the two.", code="order"
        )
    return (date - start) / datetime.timedelta(days=1)


def _tidy_json_schema(schema: dict[str, Any], model: type) -> None:
    """Give bounds their standard names, which pydantic misses on optional numbers, and units one place."""

    def tidy(part: dict[str, Any]) -> None:
        for ours, standard in _BOUNDS.items():
            if ours in part:
                part[standard] = part.pop(ours)
        for inner in filter(None, [*part.get("anyOf", ()), part.get("items")]):
            tidy(inner)
            if "unit" in inner:
                part.setdefault("unit", inner["unit"])

    for field in schema.get("properties", {}).values():
        tidy(field)
    if model.__doc__:  # the rest of a docstring is for Python's users
        schema["description"] = inspect.cleandoc(model.__doc__).partition("\n\n")[0]


class Model(BaseModel):
    """Frozen, validated data. Bad input raises InputError, naming the key.

    A field's description is its help, in forms, in the reference and at the end of the docstring.
    """

    # No defer_build: two threads that first use a class at once, as the web app's do, would break it.
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        populate_by_name=True,
        json_schema_extra=_tidy_json_schema,
    )

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Groups of keys that say the same thing in different ways; at most one of each may be given."""

    one_number_is_all: ClassVar[bool] = False
    """Whether a bare number that is set in place of this table drops its other keys."""

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        """`help` lists the keys, so that no docstring repeats them."""
        if cls.__doc__ and cls.model_fields:
            cls.__doc__ = f"{inspect.cleandoc(cls.__doc__)}\n\n{_arguments(cls)}"

    def __init__(self, /, **data: Any) -> None:
        self._refuse_unknown_keys(data)
        self._refuse_doubled_keys(data)
        try:
            super().__init__(**data)
        except ValidationError as error:
            raise explain(error, data, _units(type(self))) from None

    @classmethod
    def parse(cls, data: dict[str, Any]) -> Self:
        if not isinstance(data, dict):
            raise InputError(f"{shown(data)} is not a table. Give keys and their values.", code="wrong-type")
        return cls(**data)

    def unchecked(self, values: dict[str, Any]) -> Self:
        """A copy with new values, which are not validated."""
        return self.model_copy(update=values)

    def given(self) -> dict[str, Any]:
        """The keys that would build this again: those it was given, and the tag that names its kind."""
        return {
            field.alias or name: getattr(self, name)
            for name, field in type(self).model_fields.items()
            if name in self.model_fields_set
            or (get_origin(field.annotation) is Literal and len(get_args(field.annotation)) == 1)
        }

    @classmethod
    def _refuse_unknown_keys(cls, data: dict[str, Any]) -> None:
        fields = cls.model_fields
        known = [field.alias or name for name, field in fields.items()]
        for key, value in data.items():
            if key not in fields and key not in known:
                given = "" if isinstance(value, dict | list) else f" (given {shown(value)})"
                complaint = f"is not a known key{given}."
                problem = f"{complaint} {suggest(key, known)}"
                raise InputError(problem, key, code="unknown-key", complaint=complaint, known=known)

    @classmethod
    def _refuse_doubled_keys(cls, data: dict[str, Any]) -> None:
        for group in cls.alternatives:
            given = [key for key in group if data.get(key) is not None]
            if len(given) > 1:
                both = " and ".join(f"{key} = {shown(data[key])}" for key in given)
                raise InputError(f"{both} say the same thing. Keep one.", given[-1], code="conflict")


def _arguments(model: type[Model]) -> str:
    units, lines = _units(model), ["Args:"]
    for name, field in model.model_fields.items():
        key = field.alias or name
        notes = ", ".join(filter(None, (units.get(key), "required" if field.is_required() else None)))
        lines.append(f"    {name}{f' ({notes})' if notes else ''}: {field.description or ''}".rstrip())
    return "\n".join(lines)


def _units(model: type[Model]) -> dict[str, str]:
    """The unit of each key that holds a number or a list of them."""

    def within(*annotations: Any) -> Iterator[Unit]:
        for annotation in annotations:
            yield from [annotation] if isinstance(annotation, Unit) else within(*get_args(annotation))

    return {
        field.alias or name: unit.dimension.unit
        for name, field in model.model_fields.items()
        for unit in within(field.annotation, *field.metadata)
    }
