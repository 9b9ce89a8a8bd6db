"""The page of a region's representative laws."""

from collections.abc import Iterator

import numpy as np

from mudline.calibration.region import MeanLaw, RegionFit
from mudline.report.fits.shared import (
    Headline,
    closing,
    estimate_answers,
    estimates_table,
    headlines,
    number,
    unlisted,
    with_residuals,
)
from mudline.report.pages import plot
from mudline.report.pages.page import Page, Plots, Section, Table
from mudline.report.pages.plot import Figure
from mudline.report.pages.units import unit_for

_METHOD = (
    "Each soil's laws are drawn as straight lines on log–log axes, and the lines are averaged, after Jun & "
    "Kwon (2020). Permeability is taken over the void ratios of the mean compression law. The intervals are "
    "of the mean; one soil differs from it by the scatter."
)


def region_page(fit: RegionFit, is_us: bool = False) -> Page:
    summary = headlines(_answers(fit, is_us))
    sections = []
    for group in fit.groups:
        laws = [
            (
                f"e = A·(σ′/{unit_for('kPa', is_us).brief(1)})^B",
                group.compression,
                "Effective stress (kPa)",
                "Void ratio",
            )
        ]
        laws += [("k = C·e^D", group.permeability, "Void ratio", "k (m/day)")] if group.permeability else []
        for equation, law, *_ in laws:
            caption = (
                f"{group.name}: {equation} from {len(law.curves)} of the soils, R² = {law.r_squared:.2f}, "
                f"scatter a factor of {number(law.scatter)}"
            )
            summary.append(estimates_table(law.parameters, caption, {"C": "m/day"}, is_us))
        plots = [(equation, _figure(law, x, y)) for equation, law, x, y in laws]
        sections.append(Section(group.name, [Plots(plots)]))
    soils = Table(
        ("Group", "Soils"),
        [(group.name, ", ".join(group.compression.curves)) for group in fit.groups],
        "The soils that were averaged",
    )
    count = sum(len(group.compression.curves) for group in fit.groups)
    return Page(
        "Representative laws",
        f"{count} soils",
        [Section("Results", summary), *sections, Section("Inputs", [soils]), *closing(fit.warnings, _METHOD)],
    )


def _answers(fit: RegionFit, is_us: bool) -> Iterator[Headline]:
    """A, B, C and D; or of two groups, the A and B of each."""
    for group in fit.groups:
        flow = group.permeability.parameters if group.permeability and len(fit.groups) == 1 else {}
        for name, value, note in estimate_answers(group.compression.parameters | flow, {"C": "m/day"}, is_us):
            yield f"{name} of {group.name}", value, note


def _figure(law: MeanLaw, x: str, y: str) -> Figure:
    traces, residuals = [], []
    for index, (name, curve) in enumerate(law.curves.items()):
        trace = plot.line(law.x, curve, name, plot.colour(index), "dot")
        traces.append(trace if len(law.curves) <= len(plot.COLOURS) else unlisted(trace))
        residuals.append(plot.line(law.x, np.log(curve / law.y), name, plot.colour(index), "dot"))
    traces.append(plot.line(law.x, law.y, "Mean", plot.INK))
    return with_residuals(traces, residuals, plot.axis(x, log=True), plot.axis(y, log=True), "ln")
