"""The page of a table of Atterberg limits."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from mudline.calibration.limits import MOST_SAND, LimitsFit, Mixtures
from mudline.report.fits import classification
from mudline.report.fits.shared import (
    INTERVALS,
    Headline,
    closing,
    estimate_answers,
    headlines,
    interval,
    number,
    typical,
    unlisted,
    value,
    with_residuals,
)
from mudline.report.pages import plot
from mudline.report.pages.page import Block, Page, Plots, Section, Table
from mudline.report.pages.plot import Figure
from mudline.soil.strength import DILUTION, mixture_liquid_limit

_METHOD = (
    f"wL = wcL·(1 − R·ψ) is fitted in ln wL to the mixtures with up to {MOST_SAND:g} % sand, after Wang "
    f"et al. (2025), who found R = {DILUTION}. In a project, R is the soil's sand.dilution."
)


def limits_page(fit: LimitsFit, is_us: bool = False) -> Page:
    """It has only percentages, which are the same in US units."""
    specimens = [
        classification.Specimen(test.name, test.index, test.grain_size or "Specimens") for test in fit.tests
    ]
    good, classes = [each for each in fit.series if each.fit], classification.classes_table(specimens)
    summary: list[Block] = [_table(fit)] if good else [*classes]
    summary += [f"No R for {each.name}. {each.reason}" for each in fit.series if each.reason]
    if not summary:
        summary.append("The table has no plastic limits to classify by, and no sand contents to find R from.")
    figures: list[Block] = [Plots([("The liquid limit against sand", _figure(good))])] if good else []
    figures += [*classification.charts(specimens), *(classes if good else [])]
    methods = [*([_METHOD, INTERVALS] if good else []), *([classification.METHOD] if classes else [])]
    sections = [Section("Results", [*headlines(_answers(fit)), *summary]), Section("Figures", figures)]
    return Page(
        "Atterberg limits",
        f"{len(fit.tests)} specimens",
        [*sections, *closing(fit.warnings, *methods, read=fit.columns)],
    )


def _answers(fit: LimitsFit) -> Iterator[Headline]:
    indices = [test.index for test in fit.tests]
    yield from typical("Liquid limit", (one.liquid_limit for one in indices), "%")
    yield from typical("Plasticity index", (one.plasticity_index for one in indices), "%")
    for kind, count in Counter(filter(None, (one.classification for one in indices))).most_common(1):
        yield "Commonest class", kind, f"{count} of {len(indices)} specimens"
    if fit.overall and fit.overall.fit:
        yield from estimate_answers({"R, by which sand lowers the limit": fit.overall.fit.parameters["R"]})
    yield from typical("Activity", (one.activity for one in indices))


def _table(fit: LimitsFit) -> Table:
    rows = [
        (
            each.name,
            str(each.fitted.sum()),
            value(each.fit.parameters["clay_liquid_limit"]),
            value(each.fit.parameters["R"]),
            interval(each.fit.parameters["R"]),
            number(100 * each.fit.rmse if each.fit.rmse > 1e-7 else 0, 2),
        )
        for each in dict.fromkeys([*fit.series, fit.overall])
        if each and each.fit
    ]
    return Table(
        ("Series", "Limits fitted", "wcL (%)", "R", "90 % interval", "Rms error (%)"),
        rows,
        "wL = wcL·(1 − R·ψ)",
    )


def _figure(series: list[Mixtures]) -> Figure:
    traces, residuals = [], []
    for index, each in enumerate(series):
        assert each.fit
        clay, R, colour = each.fit.values["clay_liquid_limit"], each.fit.values["R"], plot.colour(index)
        symbols = {
            "marker": {
                "color": colour,
                "size": 7,
                "symbol": np.where(each.fitted, "circle", "circle-open").tolist(),
            }
        }
        line = np.array([mixture_liquid_limit(clay, sand, R) for sand in each.sand])
        traces.append(plot.points(each.sand, each.liquid_limit, each.name) | symbols)
        traces.append(unlisted(plot.line(each.sand[each.fitted], line[each.fitted], each.name, colour)))
        residuals.append(plot.points(each.sand, each.liquid_limit - line, each.name) | symbols)
    return with_residuals(traces, residuals, plot.axis("Sand (%)"), plot.axis("Liquid limit (%)"), "%")
