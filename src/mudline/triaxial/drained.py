"""The drained triaxial compression test in closed form, and its inverse: the wait for a strength."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice
from mudline.triaxial.conditions import FAILURE_STRAIN, Conditions, range_warnings, refuse_no_strength
from mudline.triaxial.model import LARGEST_POISSON, DuncanChang


@dataclass(frozen=True, eq=False)
class TriaxialTest:
    """Stresses in kPa, strains in percent, compression positive.

    The curves are the hyperbolas, unbounded. They pass the strength at an axial strain of `failure_strain`,
    and a tangent Poisson's ratio of 0.49 at `poisson_limit_strain`; either is infinite if they never do.

    >>> import mudline
    >>> round(mudline.triaxial_test(mudline.duncan_chang_preset("zhanjiang"), 150, age=10).cohesion, 3)
    9.466
    """

    confining: float
    age: float
    axial_strain: Array
    deviator: Array
    volumetric_strain: Array
    cohesion: float
    friction_angle: float
    strength: float
    initial_modulus: float
    failure_strain: float
    poisson_limit_strain: float
    warnings: tuple[Notice, ...]


@dataclass(frozen=True)
class StrengthWait:
    """The age at which the soil reaches `strength`: 1 if it has it from the start, None if it never does.

    Stresses are in kPa.

    >>> import mudline
    >>> print(mudline.time_to_strength(mudline.duncan_chang_preset("zhanjiang"), 900, 150).days)
    None
    """

    confining: float
    strength: float
    days: float | None
    warnings: tuple[Notice, ...]


def triaxial_test(
    model: DuncanChang, confining: float | str, age: float | str = 1, strain: ArrayLike | None = None
) -> TriaxialTest:
    """A drained test: q = ε1/(1/Ei + Rf·ε1/qf) and εv = ε1 − 2f·ε1/(1 − D·ε1) (Tang, Liu and Zhou 2022).

    `confining` is in kPa and `age` in days at rest, unless they are text with a unit. `strain` is the axial
    strains in percent, by default from 0 to 15.

    >>> import mudline
    >>> clay = mudline.duncan_chang_preset("zhanjiang")
    >>> triaxial_test(clay, confining=150, age=10, strain=[1, 5]).deviator.round(1).tolist()
    [42.1, 126.4]
    """
    strain = np.linspace(0, FAILURE_STRAIN, 61) if strain is None else strain
    given = _conditions(confining=confining, age=age, strain=np.atleast_1d(strain).tolist())
    confining, age, percent = given.confining, given.age, np.array(given.strain, dtype=float)
    refuse_no_strength(model, confining, age)

    Ei, qf = float(model.initial_modulus(confining, age)), float(model.strength(confining, age))
    f = float(model.initial_poisson_ratio(confining))
    axial = percent / 100
    radial = -f * axial / np.where(model.D * axial < 1, 1 - model.D * axial, np.nan)
    test = TriaxialTest(
        confining=confining,
        age=age,
        axial_strain=percent,
        deviator=axial / (1 / Ei + model.Rf * axial / qf),
        volumetric_strain=100 * (axial + 2 * radial),
        cohesion=float(model.cohesion(age)),
        friction_angle=float(model.friction_angle(age)),
        strength=qf,
        initial_modulus=Ei,
        failure_strain=100 * qf / (Ei * (1 - model.Rf)) if model.Rf < 1 else math.inf,
        poisson_limit_strain=_poisson_limit_strain(f, model.D),
        warnings=(),
    )
    return replace(test, warnings=(*range_warnings(model, confining, age), *_strain_warnings(model, test)))


def time_to_strength(model: DuncanChang, strength: float | str, confining: float | str) -> StrengthWait:
    """Days at rest until the deviator at failure, qf = σ1 − σ3, reaches `strength`.

    `strength` and `confining` are in kPa, unless they are text with a unit. Cohesion and friction grow with
    the logarithm of age (Tang, Liu and Zhou 2022).

    >>> import mudline
    >>> round(time_to_strength(mudline.duncan_chang_preset("zhanjiang"), strength=231.8, confining=150).days)
    90
    """
    from scipy.optimize import brentq

    given = _conditions(confining=confining, strength=strength)
    confining, target = given.confining, given.strength
    first, last = model.strength(confining, [1, model.age_limit])
    days: float | None
    if target <= first:
        text = f"At {confining:g} kPa the strength is already {first:.1f} kPa at one day."
        days, notes = 1.0, [Notice("already-reached", text, level=Level.NOTE)]
    elif target > last:
        why = f"by age_limit, {model.age_limit:g} days" if last > first else "at any age"
        text = f"At {confining:g} kPa the strength is only {last:.1f} kPa {why}."
        days, notes = None, [Notice("never-reached", text, level=Level.NOTE)]
    else:
        days, notes = brentq(lambda age: model.strength(confining, age) - target, 1, model.age_limit), []
    return StrengthWait(confining, target, days, (*range_warnings(model, confining, days or 1), *notes))


def age_text(age: float) -> str:
    return f"{round(age, 1):g}" if age >= 10 else f"{age:.3g}"


def days_text(age: float) -> str:
    return "1 day" if age == 1 else f"{age_text(age)} days"


def _conditions(**given: object) -> Conditions:
    try:
        return Conditions.parse(given)
    except InputError as error:
        raise error.replace(key=(error.key or "").partition(".")[0]) from None


def _poisson_limit_strain(f: float, D: float) -> float:
    """Where f/(1 − D·ε1)² reaches its bound, in percent."""
    if f > LARGEST_POISSON:
        return 0.0
    return 100 * (1 - math.sqrt(f / LARGEST_POISSON)) / D if D else math.inf


def _strain_warnings(model: DuncanChang, test: TriaxialTest) -> list[Notice]:
    warnings, largest = [], test.axial_strain.max()
    if largest > test.failure_strain:
        when = f" and {days_text(test.age)}" if model.thixotropic else ""
        text = (
            f"At {test.confining:g} kPa{when} the hyperbola passes the strength, {test.strength:.1f} kPa, at "
            f"{test.failure_strain:.3g} % strain. The deviator beyond that is more than the soil can carry."
        )
        warnings.append(Notice("past-strength", text))
    if largest > test.poisson_limit_strain:
        text = (
            f"At {test.confining:g} kPa the tangent Poisson's ratio passes {LARGEST_POISSON} at "
            f"{test.poisson_limit_strain:.3g} % strain. The volumetric strain beyond that is unreliable."
        )
        warnings.append(Notice("past-poisson-limit", text))
    if largest * model.D >= 100:
        text = f"The volumetric strain has no value from {100 / model.D:.3g} % strain (1/D) on."
        warnings.append(Notice("past-poisson-limit", text))
    if 0 < largest <= 0.3:
        text = f"Strain is in percent, and the largest is {largest:g} %. For 15 %, give 15."
        warnings.append(Notice("likely-slip", text, level=Level.SERIOUS))
    return warnings
