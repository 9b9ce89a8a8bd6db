"""The report of drained triaxial tests: their curves, and the strength regained at rest."""

import math
from collections.abc import Sequence

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.files import csv_text
from mudline.report.pages import plot
from mudline.report.pages.page import Facts, Page, Plots, Section, Table, Warnings
from mudline.report.pages.units import Unit, figures, unit_for
from mudline.triaxial.conditions import FAILURE_STRAIN
from mudline.triaxial.drained import StrengthWait, TriaxialTest, age_text, days_text, triaxial_test
from mudline.triaxial.model import LARGEST_POISSON, DuncanChang

_METHOD = (
    "The deviator follows Duncan and Chang's hyperbola at a constant confining stress. The strength is "
    "Mohr–Coulomb's. With thixotropy, strength and stiffness grow with the logarithm of time at rest."
)


def triaxial_page(
    model: DuncanChang, tests: Sequence[TriaxialTest], waits: Sequence[StrengthWait] = (), is_us: bool = False
) -> Page:
    """Where the tests have only one age or one confining stress, the figures add others to compare with."""
    if not tests:
        raise InputError("is empty. Give at least one test.", "tests", code="missing")
    first = tests[0]
    ages = _to_compare([test.age for test in tests], model.tested_ages or (1, 100))
    stresses = _to_compare([test.confining for test in tests], model.tested_confining or (100, 300))
    strain = np.linspace(0, max(FAILURE_STRAIN, *(test.axial_strain.max() for test in tests)), 121)

    stress = unit_for("kPa", is_us)
    answers = [wait_fact(wait, stress) for wait in waits] or _first_test(first, stress)
    sections = [
        Section("Results", [Facts(answers), summary_table(tests, stress)]),
    ]
    at_age = f", at {days_text(first.age)}" if model.thixotropic else ""
    by_stress = _tests(model, {f"{one:g} kPa": (one, first.age) for one in stresses}, strain)
    sections.append(
        Section(f"Effect of confining stress{at_age}", [Plots([_deviator(by_stress), _volume(by_stress)])])
    )
    if model.thixotropic:
        by_age = _tests(model, {days_text(age): (first.confining, age) for age in ages}, strain)
        oldest = max(10, *ages, *(wait.days or 1 for wait in waits))
        unchanged = "Volumetric strain is the same at every age."
        plots = Plots([_deviator(by_age), _regained(model, stresses, oldest, waits)])
        sections.append(Section(f"Effect of age, at {stress.brief(first.confining, 5)}", [unchanged, plots]))
    sections += [
        Section("Inputs", [_parameters(model)]),
        Section("Warnings", [Warnings(all_warnings([*tests, *waits]))]),
        Section("Method", [_METHOD]),
    ]
    method = "Duncan–Chang model" + (
        " with thixotropy (Tang, Liu and Zhou 2022)" if model.thixotropic else ""
    )
    return Page(
        f"Drained triaxial test: {model.name or 'unnamed soil'}", f"{method}, in closed form", sections
    )


def all_warnings(results: Sequence[TriaxialTest | StrengthWait]) -> list[str]:
    return list(dict.fromkeys(warning for result in results for warning in result.warnings))


def wait_fact(wait: StrengthWait, stress: Unit) -> tuple[str, str]:
    strength, confining = (stress.brief(one, 5) for one in (wait.strength, wait.confining))
    label = f"Age for a strength of {strength}, confined at {confining}"
    return label, "never" if wait.days is None else days_text(wait.days)


def _first_test(test: TriaxialTest, stress: Unit) -> list[tuple[str, str]]:
    return [
        (f"Strength, confined at {stress.brief(test.confining, 5)}", stress.text(test.strength)),
        ("Initial modulus", stress.brief(test.initial_modulus)),
        ("Friction angle", f"{test.friction_angle:.1f}°"),
    ]


def summary_table(tests: Sequence[TriaxialTest], stress: Unit) -> Table:
    columns = {
        stress.heading("Confining"): [figures(test.confining / stress.size, 5) for test in tests],
        "Age (days)": [age_text(test.age) for test in tests],
        stress.heading("c"): [stress.number(test.cohesion) for test in tests],
        "φ (°)": [f"{test.friction_angle:.2f}" for test in tests],
        stress.heading("Ei"): [f"{test.initial_modulus / stress.size:.0f}" for test in tests],
        stress.heading("Strength"): [stress.number(test.strength) for test in tests],
    }
    return Table.of(columns, "Each test")


def curves_csv(tests: Sequence[TriaxialTest]) -> str:
    header = ("confining (kPa)", "age (days)", "axial strain (%)", "deviator (kPa)", "volumetric strain (%)")
    rows = (
        (test.confining, test.age, *point)
        for test in tests
        for point in zip(test.axial_strain, test.deviator, test.volumetric_strain, strict=True)
    )
    return csv_text(header, rows)


def _to_compare(given: list[float], tested: tuple[float, float]) -> list[float]:
    return sorted({*given} if len({*given}) > 1 else {*given, *filter(None, tested)})


def _tests(
    model: DuncanChang, cases: dict[str, tuple[float, float]], strain: Array
) -> dict[str, TriaxialTest]:
    """A test for each (confining, age) at which the soil has any strength."""
    return {
        name: triaxial_test(model, *case, strain) for name, case in cases.items() if model.strength(*case)
    }


def _deviator(tests: dict[str, TriaxialTest]) -> tuple[str, plot.Figure]:
    traces = []
    for index, (name, test) in enumerate(tests.items()):
        traces += _dotted_past(test.failure_strain, test.axial_strain, test.deviator, name, index)
    figure = plot.figure(traces, plot.axis("Axial strain (%)"), plot.axis("Deviator stress (kPa)"))
    return "Deviator stress, dotted past the strength.", figure


def _volume(tests: dict[str, TriaxialTest]) -> tuple[str, plot.Figure]:
    traces = []
    for index, (name, test) in enumerate(tests.items()):
        # The run to infinity at ε1 = 1/D would flatten everything else in the figure.
        volume = np.where(test.volumetric_strain > -1, test.volumetric_strain, np.nan)
        traces += _dotted_past(test.poisson_limit_strain, test.axial_strain, volume, name, index)
    figure = plot.figure(
        traces, plot.axis("Axial strain (%)"), plot.axis("Volumetric strain (%)", downward=True)
    )
    return f"Loss of volume, dotted past a Poisson's ratio of {LARGEST_POISSON}.", figure


def _dotted_past(bound: float, x: Array, y: Array, name: str, index: int) -> list[plot.Trace]:
    split = max(int(np.searchsorted(x, bound, side="right")), 1)
    group = {"legendgroup": name}
    solid = plot.line(x[:split], y[:split], name, plot.colour(index)) | group
    dotted = plot.line(x[split - 1 :], y[split - 1 :], name, plot.colour(index), "dot") | group
    return [solid, dotted | {"showlegend": False}]


def _regained(
    model: DuncanChang, stresses: list[float], oldest: float, waits: Sequence[StrengthWait]
) -> tuple[str, plot.Figure]:
    ages = np.geomspace(1, oldest, 121)
    tested = model.tested_ages[1] if model.tested_ages else math.inf
    traces = [
        trace
        for index, stress in enumerate(stresses)
        for trace in _dotted_past(tested, ages, model.strength(stress, ages), f"{stress:g} kPa", index)
    ]
    if reached := [(wait.days, wait.strength) for wait in waits if wait.days]:
        days, strengths = np.transpose(reached)
        traces.append(plot.points(days, strengths, "Target", plot.INK))
    figure = plot.figure(
        traces,
        plot.axis("Age (days)", log=True, dtick=1, exponentformat="none"),
        plot.axis("Strength qf (kPa)"),
    )
    return "Strength regained at rest" + (
        ", dotted past the tested ages." if oldest > tested else "."
    ), figure


def _parameters(model: DuncanChang) -> Table:
    values = model.model_dump(exclude={"name"}, exclude_none=True)
    rows = [
        (key, "–".join(f"{x:.5g}" for x in np.ravel(value)), DuncanChang.model_fields[key].description or "")
        for key, value in values.items()
    ]
    return Table(("Key", "Value", "Meaning"), rows, "Pa = 101.325 kPa, and strain is a fraction.")
