"""The conditions of a test, checked, and what to say when they lie outside what is known of the soil."""

from typing import Annotated

from pydantic import Field

from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice
from mudline.common.schema import Duration, Model, Percent, Stress
from mudline.triaxial.convention import convention_warnings
from mudline.triaxial.model import LEAST_CONFINING, DuncanChang

FAILURE_STRAIN = 15.0
"""The axial strain, in percent, at which a test is usually stopped."""


class Conditions(Model):
    confining: Stress = Field(ge=0, le=1e6)
    age: Duration = Field(1.0, ge=0)
    strain: tuple[Annotated[Percent, Field(ge=0, lt=100)], ...] = Field(
        (0,), min_length=1, max_length=100_000
    )
    strength: Stress = Field(1.0, gt=0)


def refuse_no_strength(model: DuncanChang, confining: float, age: float) -> None:
    if model.strength(confining, age) <= 0:
        raise InputError(
            f"{confining:g} kPa leaves the soil no strength, as it has no cohesion at this age. "
            "Give a stress above 0.",
            "confining",
            code="out-of-range",
        )


def range_warnings(model: DuncanChang, confining: float, age: float) -> list[Notice]:
    return [*convention_warnings(model), *_confining_warnings(model, confining), *_age_warnings(model, age)]


def _confining_warnings(model: DuncanChang, confining: float) -> list[Notice]:
    warnings = []
    low, high = model.tested_confining or (confining, confining)
    if not low <= confining <= high:
        text = f"A confining stress of {confining:g} kPa is outside the tested {low:g}–{high:g} kPa."
        warnings.append(Notice("outside-range", text))
    if confining < LEAST_CONFINING:
        text = f"Under {LEAST_CONFINING:.2f} kPa, stiffness is taken as that at this stress."
        warnings.append(Notice("least-confining", text))
    return warnings


def _age_warnings(model: DuncanChang, age: float) -> list[Notice]:
    if not model.thixotropic:
        return []
    if age < 1:
        text = f"An age of {age:g} days is under one day. The one-day values are used, and may be too high."
        return [Notice("outside-range", text)]
    warnings = []
    low, high = model.tested_ages or (age, age)
    if not low <= age <= high:
        risk = (
            ": real clay levels off, so the gain may be overstated"
            if min(age, model.age_limit) > high
            else ""
        )
        text = f"An age of {age:.5g} days is outside the tested {low:g}–{high:g} days{risk}."
        warnings.append(Notice("outside-range", text))
    if age > model.age_limit:
        text = f"Nothing is gained after age_limit, {model.age_limit:g} days."
        warnings.append(Notice("age-limit", text, level=Level.NOTE))
    return warnings
