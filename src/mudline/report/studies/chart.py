"""A design chart's page and files."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import Any, TypeAlias

import numpy as np

from mudline.common.arrays import Array, evenly
from mudline.common.files import csv_text
from mudline.project.links import leading
from mudline.project.project import Project
from mudline.report.forecast.method import column_method
from mudline.report.pages import plot
from mudline.report.pages.files import report_files
from mudline.report.pages.inputs import input_tables
from mudline.report.pages.names import label_of
from mudline.report.pages.page import Block, Facts, Page, Section, Table, Warnings, in_pairs
from mudline.report.pages.plot import Figure
from mudline.report.pages.scale import Scale, date_of, time_unit
from mudline.report.pages.title_block import title_of
from mudline.report.pages.units import figures, fixed, shows_us, unit_for, with_unit
from mudline.studies.charts import START_DATE, Axis, Chart
from mudline.studies.measures import MEASURES, RESIDUAL
from mudline.studies.targets import usual_day

Series: TypeAlias = tuple[str, str, Array]
"""A result at one time: its label, its unit, and its values by axis."""

MOST_ROWS = 200
_MOST_LINES = len(plot.COLOURS)
_MOST_PANELS = 12
_MOST_POINTS = 400
_WIDE = 30  # a range of this ratio gets a logarithmic axis
_METHOD = (
    "The forecast is run once for every mix of the varied inputs. Lines are drawn straight between the runs."
)


def date_note(project: Project, path: str, value: Any) -> str:
    """The date in brackets, for a value that is a moment in a project with a calendar."""
    is_moment = leading(path).endswith(("start", "until", "analysis.duration", "analysis.handover"))
    date = is_moment and isinstance(value, float) and date_of(project.analysis.start_date, value)
    return f" ({date})" if date else ""


def result_label(name: str, moment: str) -> str:
    """Such as "Thickness at 10 years"."""
    measure = MEASURES[name]
    return (
        f"{measure.label} {'from' if name == RESIDUAL else 'at'} {moment}" if measure.timed else measure.label
    )


def chart_page(chart: Chart) -> Page:
    series, project = list(_series(chart, shows_us(chart.project))), chart.project
    axes = [replace(axis, path=label_of(project, axis.path)) for axis in _shown_axes(chart)]
    labels: dict[str, str] = {}  # once all has settled, the ultimate values repeat the last ones
    for label, unit, values in series:
        if _varies(values):
            labels.setdefault(_range(unit, values), label)
    ranges = [(label, spread) for spread, label in labels.items()]
    sections = [
        Section("Charts", [*([Facts(ranges[:4])] if ranges else []), *_figures(axes, series)]),
        Section("Values", [chart_table(chart, [axis.path for axis in axes])]),
        Section("Inputs, before they are varied", input_tables(project)),
        Section("Warnings", [Warnings(chart.warnings)]),
        Section("Method", [_METHOD, *column_method(project)]),
    ]
    return Page(
        title_of(project), f"Design chart. {'; '.join(axis.path for axis in axes)}", sections, project
    )


def chart_files(chart: Chart) -> dict[str, str]:
    """The report and its table: each file's text, by its name. `mudline.workbook` gives the workbook.

    >>> import mudline
    >>> project = mudline.loads(mudline.example_text("three-lifts"))
    >>> sorted(mudline.chart_files(mudline.chart(project, {"fills.0.thickness": [3, 5]}, ["settlement"])))
    ['chart.csv', 'report.html']
    """
    return {"report.html": chart_page(chart).html(), **_tables(chart)}


def chart_outputs(chart: Chart) -> dict[str, str | bytes]:
    """All that `mudline chart --out` writes."""
    return report_files(chart_page(chart), _tables(chart))


def _tables(chart: Chart) -> dict[str, str]:
    return {"chart.csv": csv_text(*_grid(chart.axes, list(_series(chart))))}


def chart_table(chart: Chart, names: Sequence[str] = ()) -> Table:
    """With no `names` for them, the inputs go by their paths."""
    axes, series = _shown_axes(chart), list(_series(chart, shows_us(chart.project)))
    named = [replace(axis, path=name) for axis, name in zip(axes, names, strict=False)]
    header, rows = _grid(named or axes, series)
    total = int(np.prod([len(axis.values) for axis in axes]))
    project, units = _with_one_calendar(chart), [unit for _, unit, _ in series]
    shown = [
        [
            *(_name(one) + date_note(project, axis.path, one) for axis, one in zip(axes, row, strict=False)),
            *map(_number, row[len(axes) :], units),
        ]
        for row in islice(rows, MOST_ROWS)
    ]
    caption = f"{MOST_ROWS} of {total:,} runs; chart.csv has them all" if total > MOST_ROWS else ""
    return Table(header, shown, caption)


def _shown_axes(chart: Chart) -> list[Axis]:
    units = (unit_for(axis.unit, shows_us(chart.project)) for axis in chart.axes)
    return [
        axis if isinstance(axis.values, list) else Axis(axis.path, axis.values / unit.size, unit.name)
        for axis, unit in zip(chart.axes, units, strict=True)
    ]


def _varies(values: Array) -> bool:
    known = values[np.isfinite(values)]
    return bool(len(known) and np.ptp(known) > 1e-3 * np.abs(known).max())


def _range(unit: str, values: Array) -> str:
    unit, values = _in_best_unit(unit, values)
    return f"{figures(np.nanmin(values))} to {figures(np.nanmax(values))} {unit}"


def _in_best_unit(unit: str, values: Array) -> tuple[str, Array]:
    if unit != "days":
        return unit, values
    days = time_unit(float(np.nanmedian(values)))
    return days.name, days.of(values)


def _number(value: float, unit: str) -> str:
    """A level reads to the millimetre, however far it is from its datum."""
    return fixed(value, 3) if unit in ("m", "ft") and abs(value) >= 0.1 else figures(value, 4)


def _with_one_calendar(chart: Chart) -> Project:
    """The project, with no start date if its variants do not share one."""
    project = chart.project
    if all(axis.path != START_DATE for axis in chart.axes):
        return project
    return project.model_copy(update={"analysis": project.analysis.model_copy(update={"start_date": None})})


def _grid(axes: Sequence[Axis], series: list[Series]) -> tuple[list[str], Iterator[list[Any]]]:
    header = [with_unit(axis.path, axis.unit) for axis in axes]
    header += [with_unit(label, unit) for label, unit, _ in series]
    results = np.column_stack([values.ravel() for *_, values in series])
    mixes = product(*(axis.values for axis in axes))
    return header, ([*mix, *row.tolist()] for mix, row in zip(mixes, results, strict=True))


def _series(chart: Chart, is_us: bool = False) -> Iterator[Series]:
    scale = Scale.of(_with_one_calendar(chart))
    for name, values in chart.results.items():
        moments = [scale.moment(day) for day in chart.time] or [_usual_moment(chart, scale, name)]
        if len(set(moments)) < len(moments):
            moments = [f"day {day:.10g}" for day in chart.time]
        by_time = np.moveaxis(values, -1, 0) if MEASURES[name].timed else [values]
        for moment, one in zip(moments, by_time, strict=False):
            unit = unit_for(MEASURES[name].unit, is_us)
            yield result_label(name, moment), unit.name, one / unit.size


def _usual_moment(chart: Chart, scale: Scale, name: str) -> str:
    """In words, if it may differ from run to run."""
    path, words = (
        ("analysis.handover", "the handover") if name == RESIDUAL else ("analysis.duration", "the end")
    )
    day = usual_day(chart.project, name)
    is_varied = any(path in axis.path or axis.path == START_DATE for axis in chart.axes)
    return words if is_varied or day is None else scale.moment(day)


def _name(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _named(axis: Axis, index: int) -> str:
    return f"{_name(axis.values[index])} {axis.unit}".strip()


def _figures(axes: list[Axis], series: list[Series]) -> list[Block]:
    """Numbers run along the x axis. The next input makes the lines, and a third the panels."""
    order = sorted(range(len(axes)), key=lambda n: isinstance(axes[n].values, list))
    across, lines, panels = [*(axes[n] for n in order), None, None][:3]
    assert across
    notes = []
    if (lines and len(lines.values) > _MOST_LINES) or (panels and len(panels.values) > _MOST_PANELS):
        notes.append("Only some of the values are drawn.")
    plots = []
    for label, unit, values in series:
        if not np.isfinite(values).any():
            notes.append(f"{label}: no run gave a value.")
            continue
        if not _varies(values) and any(_varies(other) for *_, other in series):
            notes.append(
                f"{label} is about {figures(float(np.nanmean(values)))} {unit}".strip() + " throughout."
            )
            continue
        values = values.transpose(order).reshape(len(across.values), len(lines.values) if lines else 1, -1)
        unit, values = _in_best_unit(unit, values)
        y_axis = _axis(with_unit(label, unit), values)
        for n in evenly(values.shape[2], _MOST_PANELS):
            caption = f"{label}. {panels.path}, {_named(panels, n)}." if panels else f"{label}."
            plots.append((caption, _figure(across, lines, values[:, :, n], y_axis)))
    return [*([" ".join(notes)] if notes else []), *in_pairs(plots)]


def _axis(label: str, values: Array, *, may_be_log: bool = True) -> dict[str, Any]:
    """One range for all of a result's panels."""
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    is_log = may_be_log and low > 0 and high > _WIDE * low
    low, high = np.log10([low, high]).tolist() if is_log else (low, high)
    margin = 0.06 * max(high - low, min(0.02 * abs(high), 1.0)) or 1.0
    return plot.axis(label, log=is_log) | {"autorange": False, "range": [low - margin, high + margin]}


def _x_axis(across: Axis) -> dict[str, Any]:
    label = with_unit(across.path, across.unit)
    if isinstance(across.values, list):
        return plot.axis(label, type="category")
    # On a logarithmic axis, the first of a row of even steps would be one straight line over most of it.
    steps = np.diff(np.sort(across.values))
    is_even = len(steps) > 1 and np.ptp(steps) < 0.01 * steps.max()
    return _axis(label, across.values, may_be_log=not is_even)


def _figure(across: Axis, lines: Axis | None, values: Array, y_axis: dict[str, Any]) -> Figure:
    traces = []
    for count, n in enumerate(evenly(values.shape[1], _MOST_LINES)):
        name, colour = _named(lines, n) if lines else "", plot.colour(count)
        if isinstance(across.values, list):
            names = [plot.text(_name(value)) for value in across.values]
            traces.append(plot.points([], values[:, n], name, colour) | {"x": names})
        else:
            order = np.argsort(across.values)[evenly(len(across.values), _MOST_POINTS)]
            mode = "lines+markers" if len(order) <= 30 else "lines"
            traces.append(plot.line(across.values[order], values[order, n], name, colour) | {"mode": mode})
    figure = plot.figure(traces, _x_axis(across), y_axis, showlegend=lines is not None)
    if lines:
        figure["layout"]["legend"]["title"] = {
            "text": plot.text(lines.path),
            "side": "top",
            "font": {"size": 11},
        }
    return figure
