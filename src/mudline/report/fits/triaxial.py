"""The page of a Duncan–Chang fit."""

import numpy as np

from mudline.calibration.triaxial import TriaxialFit
from mudline.report.fits.shared import (
    INTERVALS,
    closing,
    estimate_answers,
    estimates_table,
    headlines,
    number,
    unlisted,
    with_residuals,
)
from mudline.report.pages import plot
from mudline.report.pages.page import Block, Page, Plots, Section, Table
from mudline.report.pages.plot import Figure
from mudline.report.pages.units import unit_for

_UNITS = {"c0": "kPa", "phi0": "degrees", "A": "kPa", "B": "degrees", "C": "kPa"}
_METHOD = (
    "All the tests are fitted together up to 15 % strain, each weighted by its peak deviator, and the volume "
    "changes separately. Pa is one standard atmosphere, and strain in the parameters is a fraction."
)


def triaxial_fit_page(fit: TriaxialFit, is_us: bool = False) -> Page:
    stress = unit_for("kPa", is_us)
    summary: list[Block] = [
        *headlines(estimate_answers(fit.parameters, _UNITS, is_us)),
        estimates_table(
            fit.parameters, f"Rms error {stress.brief(fit.rmse, 2)} in the deviator", _UNITS, is_us
        ),
    ]
    if held := [
        f"{name} = {unit_for(_UNITS.get(name, ''), is_us).brief(one, 6)}" for name, one in fit.held.items()
    ]:
        summary.append(f"Held, not fitted: {', '.join(held)}.")
    summary.append(
        Table(
            ("Test", *map(stress.heading, ("Effective confining stress", "Peak deviator"))),
            [
                (one.name, number(one.confining / stress.size), number(one.deviator.max() / stress.size))
                for one in fit.tests
            ],
            "The tests",
        )
    )
    rows = []
    for age in sorted({test.age or 1 for test in fit.tests}):
        when = f" at {age:g} {'day' if age == 1 else 'days'}" if any(test.age for test in fit.tests) else ""
        plots = [(f"Deviator{when}", _figure(fit, age, volume=False))]
        if any(test.volumetric_strain is not None for test in fit.tests if (test.age or 1) == age):
            plots.append((f"Volume change{when}", _figure(fit, age, volume=True)))
        rows.append(Plots(plots))
    sections = [Section("Results", summary), Section("Figures", rows)]
    return Page(
        "Duncan–Chang fit",
        f"{len(fit.tests)} triaxial tests" if len(fit.tests) > 1 else fit.tests[0].name,
        [*sections, *closing(fit.warnings, _METHOD, INTERVALS, read=fit.columns)],
    )


def _figure(fit: TriaxialFit, age: float, volume: bool) -> Figure:
    traces, residuals = [], []
    alike = [(test, used) for test, used in zip(fit.tests, fit.used, strict=True) if (test.age or 1) == age]
    for index, (test, used) in enumerate(alike):
        measured = test.volumetric_strain if volume else test.deviator
        if measured is None:
            continue
        name, colour, strain = f"{test.confining:.4g} kPa", plot.colour(index), test.axial_strain[used]
        at = np.linspace(0, strain.max(), 60)
        traces.append(plot.points(test.axial_strain, measured, name, colour, "circle-open"))
        traces.append(unlisted(plot.line(at, fit.curves(test, at)[volume], name, colour)))
        residuals.append(plot.points(strain, measured[used] - fit.curves(test, strain)[volume], name, colour))
    y, unit = ("Volumetric strain (%)", "%") if volume else ("Deviator (kPa)", "kPa")
    return with_residuals(traces, residuals, plot.axis("Axial strain (%)"), plot.axis(y), unit)
