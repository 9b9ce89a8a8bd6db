"""The report of a section: how far it settles, how unevenly, and the fill that this takes."""

from collections.abc import Iterator

import numpy as np

from mudline.common.arrays import evenly
from mudline.common.files import csv_text
from mudline.forecast.section_result import SectionForecast
from mudline.project.along import unit_of
from mudline.report.forecast.method import SPREADS
from mudline.report.pages import plot
from mudline.report.pages.files import report_files
from mudline.report.pages.inputs import input_tables
from mudline.report.pages.names import label_of, name_of
from mudline.report.pages.page import Block, Facts, Page, Plots, Section, Table, Warnings
from mudline.report.pages.plot import Figure
from mudline.report.pages.scale import Scale, span
from mudline.report.pages.title_block import title_of
from mudline.report.pages.units import Unit, figures
from mudline.report.section.drawing import drawings

LIMITS = (
    "Each column drains only vertically or to drains: no water flows from one to the next. Undrained "
    "spreading of the soil, which adds settlement under an embankment and heave beside it, is not included."
)
_MOST_TIMES, _MOST_ROWS, _MOST_CURVES = 5, 15, 5
_TRACE = 1e-7  # m: a settlement that is none to speak of


def section_files(section: SectionForecast) -> dict[str, str | bytes]:
    """The report, its workbook and its tables: each file's content, by its name."""
    columns = section.settlement, section.ground_settlement, section.surface
    rows = (
        (section.x[row], section.y[row], day, *(values[row, index] for values in columns))
        for row in range(len(section.x))
        for index, day in enumerate(section.time)
    )
    header = ["x (m)", "y (m)", "time (days)", "settlement (m)", "ground's settlement (m)", "surface (m)"]
    histories = {
        "time (days)": section.time,
        "greatest settlement (m)": section.whole.settlement.max(axis=0),
        "steepest slope (%)": section.steepest_slope,
        "steepest at (m)": section.steepest_at,
        "extra fill (m³/m)": section.extra_fill,
    }
    files = {
        "section.csv": csv_text(header, rows),
        "history.csv": csv_text(list(histories), zip(*histories.values(), strict=True)),
    }
    return report_files(section_page(section), files)


def section_page(section: SectionForecast) -> Page:
    project, scale = section.project, Scale.of(section.project)
    sections = [
        Section("Forecast", [section_answers(section), *_drawn(section, scale)]),
        Section(
            "Settlement",
            [Plots([("Settlement against time.", _histories(section, scale))]), section_table(section)],
        ),
        Section("Warnings", [Warnings(section.warnings)]),
        Section("Inputs", [*_along(section, scale), *input_tables(project)]),
        Section("Method", _method(section)),
    ]
    return Page(
        title_of(project),
        f"Settlement along a section for {span(project.analysis.duration)}",
        sections,
        project=project,
    )


def section_answers(section: SectionForecast) -> Facts:
    scale, day = Scale.of(section.project), float(section.time[-1])
    deepest = max(section, section.whole, key=lambda one: np.abs(one.settlement[:, -1]).max())
    row = int(np.abs(deepest.settlement[:, -1]).argmax())
    settlement, label = deepest.settlement[row, -1], f"Greatest settlement at {scale.moment(day)}"
    items, notes = (
        [(label, scale.length(settlement).text(settlement))],
        {label: f"at x = {_place(deepest.x[row], scale)}"},
    )
    if (residual := deepest.residual_settlement) is not None and np.isfinite(residual).all():
        items.append(("Greatest residual settlement", scale.length(residual.max()).text(residual.max())))
        notes[items[-1][0]] = f"from {scale.moment(section.project.handover or 0.0)}"
    if (slope := section.steepest_slope[-1]) > 100 * _TRACE:
        items.append(("Steepest slope of the trough", f"{figures(slope)} %"))
        notes[items[-1][0]] = f"1 in {figures(100 / slope)}, at x = {_place(section.steepest_at[-1], scale)}"
        if _is_at_the_edge_of_drains(section):
            notes[items[-1][0]] += ", where the drains or vacuum end; in the ground it is gentler"
    if (volume := section.extra_fill[-1]) > _TRACE:
        items.append(("Fill that settlement swallows", scale.unit("m³/m").brief(volume, 3)))
        placed = sum(section.top_ups.values())
        notes[items[-1][0]] = (
            f"top-ups give {scale.unit('m³/m').brief(placed, 3)}" if placed else "beyond the drawn section"
        )
    return Facts(items, notes)


def _is_at_the_edge_of_drains(section: SectionForecast) -> bool:
    """The columns exchange no water, so settlement jumps there."""
    project, x = section.project, section.whole.x
    after = int(x.searchsorted(section.steepest_at[-1]))
    zones = [zone for zone in (*project.vacuum, *project.installations().values()) if zone.footprint]
    return any(
        zone.covers(x[after - 1], project.analysis.y) != zone.covers(x[after], project.analysis.y)
        for zone in zones
    )


def section_table(section: SectionForecast) -> Table:
    scale, unit, times = Scale.of(section.project), _settlement_unit(section), _telling_times(section)
    residual = section.residual_settlement
    count = len(section.x)
    rows = evenly(count, count if count <= 2 * _MOST_ROWS else _MOST_ROWS)
    places = {"x": section.x} | ({"y": section.y} if np.ptp(section.y) else {})
    header = [*map(scale.height.heading, places), *(scale.moment(section.time[index]) for index in times)]
    cells = [
        [
            *(
                f"{one[row] / scale.height.size:.10g}" if not scale.is_us else scale.height.number(one[row])
                for one in places.values()
            ),
            *(unit.number(section.settlement[row, index]) for index in times),
            *([] if residual is None else [unit.number(residual[row])]),
        ]
        for row in rows
    ]
    some = "" if len(rows) == count else f", at {len(rows)} of the {count} columns"
    return Table([*header, *["Residual"] * (residual is not None)], cells, f"Settlement in {unit.name}{some}")


def _place(x: float, scale: Scale) -> str:
    return f"{round(x / scale.height.size, 1) + 0.0:.10g} {scale.height.name}"


def _settlement_unit(section: SectionForecast) -> Unit:
    return Scale.of(section.project).length(float(np.abs(section.settlement).max()))


def _telling_times(section: SectionForecast) -> list[int]:
    """Those asked for or, of a smooth curve, the eve of each stage, handover and the end."""
    project, time = section.project, section.time
    if len(time) <= _MOST_TIMES:
        return list(range(len(time)))
    days = [one.start for one in project.changes if one.start > min(other.start for other in project.changes)]
    days = sorted({*days, *(load.until for load in project.loads if load.until)}) or [
        time[-1] / 100,
        time[-1] / 10,
    ]
    days = [*days[:: -(-len(days) // (_MOST_TIMES - 2))], project.handover or time[-1], time[-1]]
    return sorted({int(np.abs(time - day).argmin()) for day in days})


def _drawn(section: SectionForecast, scale: Scale) -> Iterator[Block]:
    if len(section.whole.x) == 1:
        return
    before, after, exaggeration = drawings(section, scale)
    how = "to scale" if exaggeration == 1 else f"with heights exaggerated {exaggeration} times"
    yield Plots([(f"The section as drawn, before any settlement, {how}.", before)])
    yield Plots([(f"The section at {scale.moment(section.time[-1])}, {how}.", after)])
    yield Plots([("The settlement trough.", _trough(section, scale))])


def _trough(section: SectionForecast, scale: Scale) -> Figure:
    whole, unit, across = section.whole, _settlement_unit(section.whole), scale.height
    traces = [
        plot.line(
            across.of(whole.x),
            unit.of(whole.settlement[:, index]),
            scale.moment(whole.time[index]),
            plot.colour(place),
        )
        for place, index in reversed(list(enumerate(reversed(_telling_times(section)))))
    ]
    on_line = section.y == section.project.analysis.y
    if section is not whole and len(section.x) <= 2 * _MOST_ROWS:
        traces.append(
            plot.points(
                across.of(section.x[on_line]), unit.of(section.settlement[on_line, -1]), "Columns asked for"
            )
        )
    if section.steepest_slope[-1] > 100 * _TRACE:
        x = section.steepest_at[-1:]
        there = np.interp(x, whole.x, whole.settlement[:, -1])
        traces.append(plot.points(across.of(x), unit.of(there), "Steepest", plot.INK, "diamond"))
    return plot.figure(
        traces,
        plot.axis(across.heading("x")),
        plot.axis(unit.heading("Settlement"), downward=True),
        height=290,
    )


def _histories(section: SectionForecast, scale: Scale) -> Figure:
    """Of columns that span the range of the settlement."""
    final, unit, largest = (
        section.settlement[:, -1],
        _settlement_unit(section),
        np.abs(section.settlement).max(axis=0),
    )
    later = (section.time > 0) & (section.time >= section.time[(largest >= largest.max() / 100).argmax()] / 3)
    rows = {
        int(np.abs(final - aim).argmin()): None for aim in np.linspace(final.max(), final.min(), _MOST_CURVES)
    }
    days = scale.times(section.time[later], log=True)
    traces = [
        plot.line(
            days,
            unit.of(section.settlement[row, later]),
            f"x = {_place(section.x[row], scale)}",
            plot.colour(place),
        )
        | ({"mode": "lines+markers"} if section.project.analysis.times else {})
        for place, row in enumerate(rows)
    ]
    return plot.figure(
        traces,
        scale.time_axis(log=True),
        plot.axis(unit.heading("Settlement"), downward=True),
        showlegend=True,
    )


def _along(section: SectionForecast, scale: Scale) -> Iterator[Block]:
    project = section.project
    if not (project.section and project.section.along):
        return
    rows = []
    for path, points in project.section.along.items():
        unit = scale.unit(unit_of(path, project))
        listed = "; ".join(
            f"{unit.brief(float(value), 5)} at {_place(float(x), scale)}" for x, value in points[:12]
        )
        rows.append(
            [label_of(project, path), listed + (f"; and {len(points) - 12} more" if len(points) > 12 else "")]
        )
    yield Table(
        ["Input", "Value at each x"],
        rows,
        "What varies along the section. It is straight between these points",
    )
    yield f"The tables that follow give these inputs at x = {_place(project.analysis.x, scale)}."


def _method(section: SectionForecast) -> list[str]:
    project = section.project
    sinking = (
        " An embankment loses weight as it sinks below the water. For each column, the whole embankment is "
        "taken to have sunk as far as that column has."
    )
    sinks = project.water and project.water.submerging and any(load.unit_weight for load in project.loads)
    unit, spread = Scale.of(project).unit("m³/m"), SPREADS[project.analysis.stress_spread]
    top_ups = [
        f"{name_of(project, path)} takes {unit.brief(volume, 3)}, with the settlement that it causes itself."
        for path, volume in section.top_ups.items()
        if np.isfinite(volume)
    ]
    return [
        "The section is a row of columns, each solved by one-dimensional finite-strain consolidation "
        f"(Gibson's equation). Each load's stress spreads by {spread} unless the load names another, to "
        f"the depths that the soil has when the load starts.{sinking if sinks else ''} {LIMITS}",
        "The slope is the difference in settlement between neighbouring columns, of "
        f"{len(section.whole.x)} across the loads. Beside a vertical edge it grows as the columns are "
        "brought closer. The fill that settlement swallows is the area of the trough under the fill, since "
        "that was begun. Placing it would cause more settlement, which is included only where the project "
        "has a top-up. " + " ".join(top_ups),
        f"The target for the numerical error was {project.analysis.accuracy:g} % of the largest settlement. "
        "The forecast is no better than the soils' laws.",
    ]
