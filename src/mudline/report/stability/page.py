"""The stability report's answers, its page and its files."""

import math
from collections.abc import Iterator

import numpy as np

from mudline.common.files import csv_text
from mudline.forecast.slope_result import Instant, Stability
from mudline.forecast.slopes import critical_times
from mudline.project.safety import PartialFactors
from mudline.report.pages.files import report_files
from mudline.report.pages.inputs import input_tables
from mudline.report.pages.names import name_of
from mudline.report.pages.page import Facts, Page, Plots, Section, Table, Warnings
from mudline.report.pages.scale import Scale
from mudline.report.pages.title_block import title_of
from mudline.report.stability.figures import safety_figure, slip_figure

METHODS = {
    "bishop": "Bishop's simplified method, on circles",
    "spencer": "Spencer's method, on circles",
    "noncircular": "Spencer's method, on circles and along weak layers",
}
LIMITS = (
    "There is no seismic load, and no partial factor unless one is given. Forecast strengths are no "
    "substitute for those measured on site."
)
_MOST_ROWS, _MOST_DRAWN = 25, 6


def factor(safety: float) -> str:
    return f"{safety:.2f}" if math.isfinite(safety) else "no slip"


def answers(found: Stability) -> Facts:
    scale, worst, needed = Scale.of(found.project), found.worst, found.project.stability.safety
    items = [(f"Least factor of safety, at {scale.moment(worst.time)}", factor(worst.safety))]
    if needed:
        items.append((f"The factor needed, {needed:g}", "met" if worst.safety >= needed else "not met"))
    if worst is not found.moments[-1]:
        items.append((f"Factor at {scale.moment(found.time[-1])}", factor(found.safety[-1])))
    return Facts(items)


def _stages_ending(found: Stability, moment: Instant) -> str:
    project = found.project
    ending = (
        index
        for index, load in enumerate(project.loads)
        if not load.initial and load.start + load.duration == moment.time
    )
    return ", ".join(name_of(project, f"loads.{index}") for index in ending)


def slips_table(found: Stability) -> Table:
    """At every time if they are few, and otherwise where a change starts or ends."""
    scale, events = Scale.of(found.project), critical_times(found.project)
    length, rows = scale.height._replace(decimals=scale.height.decimals - 1), []
    for one in found.moments:
        if len(found.moments) <= _MOST_ROWS or one.time in events or one is found.worst:
            slip, circle = one.slip, one.slip and one.slip.circle
            rows.append(
                (
                    scale.moment(one.time),
                    _stages_ending(found, one),
                    factor(one.safety),
                    slip.side if slip else "",
                    length.number(slip.z.min()) if slip else "",
                    *(map(length.number, circle) if circle else [""] * 3),
                    ", ".join(machine.name for machine in one.machines),
                )
            )
    places = map(length.heading, ("Lowest level", "Centre x", "Centre level", "Radius"))
    header = ("Time", "Just placed", "Factor", "Slides", *places, "Machines")
    return Table(header, rows, "The worst slip at each time").without_blank_columns()


def stability_page(found: Stability) -> Page:
    project, scale = found.project, Scale.of(found.project)

    def drawn(moment: Instant) -> Plots:
        stage = _stages_ending(found, moment)
        when = scale.moment(moment.time) + (stage and f", with {stage} just placed")
        caption = f"The worst slip at {when}, to scale."
        is_mixed = moment.slope.friction.any() and not moment.slope.friction.all()
        return Plots(
            [
                (
                    caption + " Soil with a friction angle is sand-coloured." * bool(is_mixed),
                    slip_figure(project, moment, scale),
                )
            ]
        )

    curve = [
        Plots(
            [
                (
                    "The factor of safety against time. Stages are shaded while they are placed.",
                    safety_figure(found, scale),
                )
            ]
        )
    ]
    others = [one for one in found.moments if one is not found.worst and one.slip]
    others = [one for one in others if _stages_ending(found, one) or one is found.moments[-1]][-_MOST_DRAWN:]
    sections = [
        Section(
            "Stability", [answers(found), *(curve if len(found.moments) > 1 else []), drawn(found.worst)]
        ),
        Section("Slips", [slips_table(found), *map(drawn, others)]),
        Section("Warnings", [Warnings(found.warnings)]),
        Section("Inputs", input_tables(project)),
        Section("Method", list(_method(found))),
    ]
    return Page(
        title_of(project), f"Stability by {METHODS[project.stability.method]}", sections, project=project
    )


def _method(found: Stability) -> Iterator[str]:
    factors = found.project.stability.partial_factors
    yield (
        f"Limit equilibrium in plane strain, by {METHODS[found.project.stability.method]}. Both sides are "
        "searched at each time, in the settled geometry, with free water and any machine on the crest. No "
        "slip passes below the last layer. No tension crack or reinforcement is included."
    )
    yield (
        "Stresses and pore pressures come from a row of columns, each in one-dimensional finite-strain "
        "consolidation. Clay and mud have their undrained strength: S·σ′·OCR^m, and no less than the "
        "remoulded strength; or the measured strength, with what that rule has added since day 0. Other "
        "soil has c′ + σ′·tan φ′."
    )
    if factors != PartialFactors.parse({}):
        yield (
            "The strengths drawn and the factors found are after the partial factors that are listed in "
            "the inputs."
        )
    yield LIMITS


def stability_files(found: Stability) -> dict[str, str | bytes]:
    """What `mudline stability --out` writes: each file's content, by its name."""
    slipping = [(one, one.slip) for one in found.moments if one.slip]
    rows = [(one.time, slip.safety, slip.side, *(slip.circle or [math.nan] * 3)) for one, slip in slipping]
    points = [
        (one.time, *point) for one, slip in slipping for point in np.column_stack([slip.x, slip.z]).tolist()
    ]
    tables = {
        "safety.csv": csv_text(
            ["time (days)", "safety", "slides", "centre x (m)", "centre level (m)", "radius (m)"], rows
        ),
        "slips.csv": csv_text(["time (days)", "distance (m)", "level (m)"], points),
    }
    return report_files(stability_page(found), tables)
