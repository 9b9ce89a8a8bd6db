"""The page of a fall-cone fit."""

from collections.abc import Iterator

import numpy as np

from mudline.calibration.fall_cone import SKELETON_RATIO, FallConeFit, SeriesFit
from mudline.calibration.least_squares import Fit
from mudline.report.fits.shared import (
    INTERVALS,
    Headline,
    closing,
    estimate_answers,
    estimates_table,
    headlines,
    interval,
    number,
    typical,
    unlisted,
    value,
    with_residuals,
)
from mudline.report.pages import plot
from mudline.report.pages.page import Block, Page, Section, Table, in_pairs
from mudline.report.pages.plot import Figure
from mudline.soil.strength import RemouldedStrength, mixture_liquid_limit

_METHOD = (
    "Penetration h is taken as linear in water content. With the 80 g, 30° cone the liquid limit is at 20 "
    "mm and Cu = 0.85·W/h², after Wang et al. (2025). With the 60 g, 60° cone it is at 10 mm, where the "
    f"strength is taken to be the same. A skeleton has formed where a mixture is over {SKELETON_RATIO} "
    "times as strong as the pure clay at the same water content of the clay."
)


def fall_cone_page(fit: FallConeFit, is_us: bool = False) -> Page:
    header = ("Series", "Cone", "Sand (%)", "Liquid limit (%)", "90 % interval", "Strength over the clay's")
    rows = [
        (
            each.series.name,
            each.series.cone,
            number(each.series.sand),
            value(each.line.parameters["liquid_limit"]) if each.line else "–",
            interval(each.line.parameters["liquid_limit"]) if each.line else "–",
            number(fit.strength_ratios.get(each.series.name)),
        )
        for each in fit.series
    ]
    summary: list[Block] = [*headlines(_answers(fit, is_us)), Table(header, rows, "Each series of drops")]
    good = [each for each in fit.series if each.line]
    plots = [("Penetration", _penetration(fit))]
    if fit.dilution:
        summary.append(
            estimates_table(
                {"wcL": fit.dilution.parameters["clay_liquid_limit"], "R": fit.dilution.parameters["R"]},
                "wL = wcL·(1 − R·ψ)",
                {"wcL": "%"},
            )
        )
        plots.append(("The liquid limit against sand", _dilution(good, fit.dilution)))
    if fit.strength:
        summary.append(
            estimates_table(
                fit.strength.parameters, "Cu = a·(w/wL)^b, over all the series", {"a": "kPa"}, is_us
            )
        )
        plots.append(("The strength law", _strength(good, fit.strength)))
    if fit.strength_ratios:
        plots.append(("A mixture that leaves the pure clay's curve has a skeleton", _skeleton(good)))
    if fit.skeleton:
        summary.append("A sand skeleton forms between {:g} and {:g} % sand.".format(*fit.skeleton))
    summary += [f"No {key}. " + reason for key, reason in fit.reasons.items()]
    sections = [
        Section("Results", summary),
        Section("Figures", in_pairs(plots)),
    ]
    return Page(
        "Fall-cone fit",
        f"{len(fit.series)} series",
        [*sections, *closing(fit.warnings, _METHOD, INTERVALS, read=fit.columns)],
    )


def _answers(fit: FallConeFit, is_us: bool) -> Iterator[Headline]:
    if fit.dilution:
        clay, dilution = "Liquid limit of the clay", "R, by which sand lowers it"
        found = {clay: fit.dilution.parameters["clay_liquid_limit"], dilution: fit.dilution.parameters["R"]}
        yield from estimate_answers(found, {clay: "%"})
    else:
        yield from typical("Liquid limit", (each.liquid_limit for each in fit.series), "%")
    if fit.skeleton:
        yield "A sand skeleton forms at", "{:g} to {:g} % sand".format(*fit.skeleton), ""
    if fit.strength:
        exponent, at_limit = "b, in Cu = a·(w/wL)^b", "Strength at the liquid limit"
        found = {exponent: fit.strength.parameters["b"], at_limit: fit.strength.parameters["a"]}
        yield from estimate_answers(found, {at_limit: "kPa"}, is_us)


def _penetration(fit: FallConeFit) -> Figure:
    traces, residuals = [], []
    for index, each in enumerate(fit.series):
        w, h, name = each.series.water_content, each.series.penetration_mm, each.series.name
        traces.append(plot.points(w, h, name, plot.colour(index)))
        if each.line:
            traces.append(unlisted(plot.line(w, h - each.line.residuals, name, plot.colour(index))))
            residuals.append(plot.points(w, each.line.residuals, name, plot.colour(index)))
    return with_residuals(
        traces, residuals, plot.axis("Water content (%)"), plot.axis("Penetration (mm)"), "mm"
    )


def _dilution(series: list[SeriesFit], fit: Fit) -> Figure:
    sand, limits = np.array([(s.series.sand, s.liquid_limit) for s in series if s.series.sand is not None]).T
    fitted = mixture_liquid_limit(fit.values["clay_liquid_limit"], sand, fit.values["R"])
    traces = [plot.points(sand, limits, "Series", plot.INK), plot.line(sand, fitted, "Fit")]
    residuals = [plot.points(sand, limits - fitted, "Series", plot.INK)]
    return with_residuals(traces, residuals, plot.axis("Sand (%)"), plot.axis("Liquid limit (%)"), "%")


def _strength(series: list[SeriesFit], fit: Fit) -> Figure:
    law, traces, residuals = RemouldedStrength(**fit.values), [], []
    wetness = [each.series.water_content / (each.liquid_limit or 1) for each in series]
    for index, (each, at) in enumerate(zip(series, wetness, strict=True)):
        traces.append(plot.points(at, each.strength, each.series.name, plot.colour(index)))
        residuals.append(
            plot.points(
                at, 100 * (each.strength / law.strength(at, 1) - 1), each.series.name, plot.colour(index)
            )
        )
    at = np.linspace(min(map(min, wetness)), max(map(max, wetness)), 30)
    traces.append(plot.line(at, law.strength(at, 1), "Fit", plot.INK))
    return with_residuals(traces, residuals, plot.axis("w/wL"), plot.axis("Cu (kPa)"), "%")


def _skeleton(series: list[SeriesFit]) -> Figure:
    traces = [
        plot.points(each.clay_water_content, each.strength, each.series.name, plot.colour(index))
        for index, each in enumerate(series)
    ]
    return plot.figure(traces, plot.axis("Water content of the clay (%)"), plot.axis("Cu (kPa)"), height=404)
