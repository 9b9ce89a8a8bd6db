"""The page and the table of an oedometer fit."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from mudline.calibration.joint import JointFit
from mudline.calibration.oedometer import OedometerFit
from mudline.calibration.specimen import WHOLE_CURVE, SpecimenFit
from mudline.common.files import csv_text
from mudline.common.messages import Option, Text
from mudline.common.units import DAYS_PER_YEAR
from mudline.lab.preconsolidation import METHODS
from mudline.project.soils import Soil
from mudline.report.fits import classification
from mudline.report.fits.shared import (
    INTERVALS,
    Headline,
    closing,
    estimates_table,
    headlines,
    in_brief,
    number,
    soils_file,
    typical,
    unlisted,
    with_residuals,
)
from mudline.report.fits.time_curves import METHOD as _RATES_METHOD
from mudline.report.fits.time_curves import construction_plots, rates_table
from mudline.report.pages import plot
from mudline.report.pages.page import Block, Page, Plots, Section, Table
from mudline.report.pages.plot import Figure
from mudline.report.pages.units import Unit, unit_for

_MOST_DRAWN, _MOST_CONSTRUCTED = 40, 6
_UNITS = {"Z": "kPa", "k": "m/day", "C": "m/day", "E": "m/day"}
_STRESS = "Effective stress (kPa)"
_METHOD = (
    "Cc is the slope of the steepest straight part of first loading, and Cr the rebound per log cycle. The "
    "compression laws are fitted by least squares in void ratio to that part and the loads after it, and "
    "the permeability laws in ln k. They are ranked by their rms error. CR and "
    "RR are Cc and Cr in strain."
)
_CONSTANT_RATE = (
    "A test at a constant rate of strain r is reduced by the linear theory of Wissa et al. (1971): "
    "σ′ = σ − ⅔·ub and k = γw·r·H0·H/(2·ub), with ub the excess pore pressure at the base."
)


def oedometer_page(fit: OedometerFit, is_us: bool = False) -> Page:
    tests = fit.tests
    summary: list[Block] = [*headlines(_answers(tests, is_us)), _results(fit, is_us), *_reasons(tests)]
    sections = []
    if fit.joint:
        error = number(fit.joint.fit.rmse, 2)
        caption = f"The {fit.joint.law} law on all the tests together: rms error {error} in e"
        summary.append(estimates_table(fit.joint.fit.parameters, caption))
        sections.append(
            Section("Joint fit", [Plots([("First loading of every test", _joint_figure(fit.joint))])])
        )
    if len(tests) == 1 and tests[0].compression:
        summary.append(_laws_table(tests[0], is_us))
    if len(tests) == 1:
        summary += rates_table(tests[0].reduction, is_us)
    specimens = [
        classification.Specimen(test.name, test.reduction.test.index, _kind(test), test.reduction.Cc, test.Ck)
        for test in tests
    ]
    classified: list[Block] = [*classification.charts(specimens), *classification.classes_table(specimens)]
    sections += [Section("Classification", classified)] if classified else []
    logged = [test for test in tests if test.reduction.test.curves][:_MOST_CONSTRUCTED]
    sections += [_section(test, len(tests) > 1, test in logged, is_us) for test in tests[:_MOST_DRAWN]]
    if len(tests) > _MOST_DRAWN or any(test.reduction.test.curves and test not in logged for test in tests):
        most = (
            f"The report draws {_MOST_DRAWN} tests at most, and the readings against time of "
            f"{_MOST_CONSTRUCTED}. "
        )
        summary.append(Text(most, "Choose others with ", Option("select"), "."))
    methods = [_METHOD, *([_RATES_METHOD] if logged else [])]
    methods += [_CONSTANT_RATE] if any(test.reduction.test.is_constant_rate for test in tests) else []
    methods += [classification.METHOD] if classified else []
    subtitle = f"{len(tests)} tests" if len(tests) > 1 else tests[0].name
    return Page(
        "Oedometer fit",
        subtitle,
        [
            Section("Results", summary),
            *sections,
            *closing(fit.warnings, *methods, INTERVALS, read=fit.columns),
        ],
    )


def _kind(test: SpecimenFit) -> str:
    return "Constant rate" if test.reduction.test.is_constant_rate else "Incremental loading"


def oedometer_files(fit: OedometerFit) -> dict[str, str]:
    return soils_file(fit) | {"tests.csv": _csv(fit)}


def _csv(fit: OedometerFit) -> str:
    header = [
        "Test",
        "Initial void ratio",
        "Cc",
        "Cr",
        *(f"Preconsolidation, {name} (kPa)" for name in METHODS),
        "CR",
        "RR",
        "C_alpha/Cc",
        "Ck",
        "Liquid limit (%)",
    ]
    rows = (
        (
            found.test.name,
            found.test.initial_void_ratio,
            found.Cc,
            found.Cr,
            *found.preconsolidation_by_method.values(),
            found.CR,
            found.RR,
            found.creep_ratio,
            Ck,
            found.test.index.liquid_limit,
        )
        for found, Ck in ((test.reduction, test.Ck) for test in fit.tests)
    )
    return csv_text(header, rows)


def _answers(tests: tuple[SpecimenFit, ...], is_us: bool) -> Iterator[Headline]:
    found = [test.reduction for test in tests]
    for name in ("Cc", "Cr") if any(one.Cc for one in found) else ("CR", "RR"):
        yield from typical(name, (getattr(one, name) for one in found))
    yield from typical("Preconsolidation", (one.preconsolidation for one in found), "kPa", is_us)
    rates = (cv * DAYS_PER_YEAR for one in found for cv in one.rates.cv[one.virgin])
    yield from typical("cv, on the virgin line", rates, "m²/year", is_us)
    yield from typical("Cα/Cc", (one.creep_ratio for one in found))


def _results(fit: OedometerFit, is_us: bool) -> Table:
    """A column that no test has a value for is left out."""
    rows = [_row(test, fit.joint, unit_for("kPa", is_us)) for test in fit.tests]
    header = [
        name
        for name in rows[0]
        if name.startswith("Precon") or any(row[name] not in ("", "–") for row in rows)
    ]
    return Table(header, [[row[name] for name in header] for row in rows], "Each test")


def _row(test: SpecimenFit, joint: JointFit | None, stress: Unit) -> dict[str, str]:
    found, in_strain = test.reduction, test.reduction.test.void_ratio is None
    known = [value / stress.size for value in found.preconsolidation_by_method.values() if value]
    differs = "" if joint else test.reasons.get("soil_Cc", "")
    return {
        "Test": test.name,
        "Cc": number(found.Cc),
        "Cr": number(found.Cr, 2),
        "CR": number(found.CR if in_strain else None),
        "RR": number(found.RR if in_strain else None, 2),
        stress.heading(f"Preconsolidation, {found.method.title()}"): number(
            found.preconsolidation and found.preconsolidation / stress.size
        ),
        stress.heading("All methods"): f"{number(min(known))} to {number(max(known))}" if known else "–",
        "Cα/Cc": number(found.creep_ratio, 2),
        "Soil's law": joint.law
        if joint
        else test.soil["compression"]["law"]
        if test.soil and found.Cc
        else "–",
        "Soil's Cc": number(None if joint else test.soil_Cc),
        "Why it differs": differs,
    }


def _reasons(tests: tuple[SpecimenFit, ...]) -> list[str]:
    counts: Counter[tuple[str, str]] = Counter()
    for test in tests:
        slopes = ("Cc", "CR", "RR") if test.reduction.test.void_ratio is None else ("Cc", "Cr")
        keys = (*slopes, "preconsolidation", "cv", "k", "creep")
        counts.update((key, test.reasons[key]) for key in keys if key in test.reasons)
    among = f" in {{}} of {len(tests)} tests" if len(tests) > 1 else ""
    return [f"No {key}{among.format(count)}. " + reason for (key, reason), count in counts.items()]


def _laws_table(test: SpecimenFit, is_us: bool) -> Table:
    rows = [
        (
            f"{each.law.name} {what}",
            f"{number(each.fit.rmse, 2) if each.fit.rmse > 1e-7 else 0} in {of}",
            in_brief(each.fit.parameters, _UNITS, is_us),
        )
        for what, of, fits in (
            ("compression", "e", test.compression),
            ("permeability", "ln k", test.permeability),
        )
        for each in fits
    ]
    stress = unit_for("kPa", is_us)
    anchors = [
        f"void_ratio is at {stress.brief(each.keys['stress'])}"
        for each in test.compression
        if each.law.name == "log"
    ]
    anchors += [
        f"k is at e = {each.keys['void_ratio']:g}" for each in test.permeability if each.law.name == "log"
    ]
    caption = (
        f"Laws, best first. A is at {stress.brief(1)}."
        + f" In a log law, {' and '.join(anchors)}." * bool(anchors)
    )
    return Table(("Law", "Rms error", "Parameters (90 % interval)"), rows, caption)


def _section(test: SpecimenFit, with_tables: bool, with_constructions: bool, is_us: bool) -> Section:
    found = test.reduction
    caption = "Compression, with the laws fitted to the filled points" if test.compression else "Compression"
    plots = [
        (caption, _compression_figure(test) if found.test.void_ratio is not None else _strain_figure(test))
    ]
    if test.permeability:
        source = {"cv": "from cv", "measured": "measured"}.get(found.k_source or "", "by Wissa's method")
        plots.append((f"Permeability, {source}", _permeability_figure(test)))
    blocks: list[Block] = [Plots(plots)]
    if with_tables:
        blocks += [*([_laws_table(test, is_us)] if test.compression else []), *rates_table(found, is_us)]
    return Section(test.name, [*blocks, *(construction_plots(found) if with_constructions else [])])


def _strain_figure(fit: SpecimenFit) -> Figure:
    found, loaded = fit.reduction, fit.reduction.test.stress > 0
    stress, strain = found.test.stress, -100 * found.test.ordinate
    path = plot.points(stress[loaded], strain[loaded], "Test", plot.MUTED, "circle-open")
    traces = [path | {"mode": "lines+markers", "line": {"width": 1, "color": plot.MUTED}}]
    if found.CR:
        on_line = np.log10(stress[found.line])
        at = np.array([on_line[0] - 0.1, on_line[-1] + 0.1])
        traces.append(
            plot.line(10**at, strain[found.line].mean() + 100 * found.CR * (at - on_line.mean()), "CR")
        )
        traces.append(unlisted(plot.points(stress[found.line], strain[found.line], "Fitted", plot.INK)))
    if found.preconsolidation:
        traces.append(plot.line([found.preconsolidation] * 2, [0, strain.max()], "Yield", plot.MUTED, "dot"))
    return plot.figure(traces, plot.axis(_STRESS, log=True), plot.axis("Strain (%)", downward=True))


def _compression_figure(fit: SpecimenFit) -> Figure:
    found = fit.reduction
    stress, e, virgin = found.test.stress, found.test.best_void_ratio, found.virgin
    path = plot.points(stress[stress > 0], e[stress > 0], "Test", plot.MUTED, "circle-open")
    traces = [path | {"mode": "lines+markers", "line": {"width": 1, "color": plot.MUTED}}]
    residuals = []
    for index, each in enumerate(fit.compression):
        own = stress[found.first_loading if each.law.name in WHOLE_CURVE else virgin]
        at = np.geomspace(own.min() / 1.3, own.max() * 1.3, 30)
        traces.append(
            plot.line(at, each.curve(at), each.law.name, plot.colour(index), "dash" if index else "solid")
        )
        residuals.append(plot.points(own, each.fit.residuals.round(7), each.law.name, plot.colour(index)))
    traces.append(unlisted(plot.points(stress[virgin], e[virgin], "Fitted", plot.INK)))
    if found.preconsolidation:
        traces.append(plot.line([found.preconsolidation] * 2, [e.min(), e.max()], "Yield", plot.MUTED, "dot"))
    return with_residuals(traces, residuals, plot.axis(_STRESS, log=True), plot.axis("Void ratio"))


def _permeability_figure(fit: SpecimenFit) -> Figure:
    e, k = fit.reduction.k_void_ratio, fit.reduction.k
    traces, residuals, at = [plot.points(e, k, "Test", plot.INK)], [], np.linspace(e.min(), e.max(), 30)
    for index, each in enumerate(fit.permeability):
        traces.append(
            plot.line(at, each.curve(at), each.law.name, plot.colour(index), "dash" if index else "solid")
        )
        residuals.append(plot.points(e, each.fit.residuals.round(7), each.law.name, plot.colour(index)))
    return with_residuals(
        traces, residuals, plot.axis("Void ratio"), plot.axis("k (m/day)", log=True), "ln k"
    )


def _joint_figure(joint: JointFit) -> Figure:
    traces, residuals = [], []
    for index, (name, (stress, e)) in enumerate(joint.points.items()):
        law, colour = Soil.parse(joint.soils[name]).compression_law(), plot.colour(index)
        at = np.geomspace(stress.min(), stress.max(), 60)
        traces += [
            plot.points(stress, e, name, colour),
            unlisted(plot.line(at, law.void_ratio(at), name, colour)),
        ]
        residuals.append(plot.points(stress, e - law.void_ratio(stress), name, colour))
    return with_residuals(traces, residuals, plot.axis(_STRESS, log=True), plot.axis("Void ratio"))
