"""What uncertainty adds to a forecast's summary, report and tables."""

import math
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from mudline.common.files import csv_text
from mudline.project.links import leading
from mudline.report.pages import plot
from mudline.report.pages.names import label_of
from mudline.report.pages.page import Block, Plots, Section, Table, Warnings
from mudline.report.pages.plot import Figure, Trace
from mudline.report.pages.scale import Scale, span, time_unit
from mudline.report.pages.strata import has_levels
from mudline.report.pages.units import Unit, figures, fixed, shows_us, unit_for, with_unit
from mudline.report.studies.chart import result_label
from mudline.studies.measures import MEASURES, RESIDUAL
from mudline.studies.targets import usual_day
from mudline.studies.uncertainty import PERCENTILES, Bands, Chance, Ranking

_HEADER = tuple(f"{percentile} %" for percentile in PERCENTILES)
_MOST_RANKED = 12
_ABREAST = 4  # rankings in one table
_ROUGH_BELOW = 128  # runs


def band_tables(bands: Bands) -> list[Table]:
    """The spread of the main answers, the chances and the ranking."""
    project, scale = bands.project, Scale.of(bands.project)
    names = ["settlement", "thickness", *["elevation", "surface"] * has_levels(project)]
    names += [*[RESIDUAL] * (project.handover is not None), *_ultimates(bands)]
    rows = [
        [_label(scale, name, usual_day(project, name)), *_values(bands, name, bands.at(name))]
        for name in names
        if name in bands.percentiles
    ]
    tables = [Table(("", *_HEADER), rows, f"Percentiles of {_runs(bands):,} runs")]
    if bands.chances:
        rows = [
            [_wanted(bands, scale, one), _percent(bands, one), *_values(bands, one.result, one.percentiles)]
            for one in bands.chances
        ]
        tables.append(Table(("Target", "Chance", *_HEADER), rows, "The chance of meeting each target"))
    rankings = [ranking for ranking in bands.rankings if ranking.inputs]
    return tables + [
        _ranking(bands, rankings[at : at + _ABREAST]) for at in range(0, len(rankings), _ABREAST)
    ]


def _ultimates(bands: Bands) -> list[str]:
    """None where creep or a surcharge takes the settlement past the ultimate."""
    is_passed = bands.at("settlement")[1] > 1.005 * abs(bands.at("ultimate_settlement")[1])
    return [] if is_passed else ["ultimate_settlement", "time_to_90"]


def bands_section(bands: Bands, *, with_warnings: bool = True) -> Section:
    scale = Scale.of(bands.project)
    blocks: list[Block] = [
        "Nine runs in ten lie within the band at any one time. It shows only the uncertainty of the inputs "
        "listed here, and not that of the model itself.",
        Plots(
            [
                ("The band of settlement against time.", band_figure(bands, scale)),
                ("The same against the logarithm of time.", band_figure(bands, scale, log=True)),
            ]
        ),
        *band_tables(bands),
        _inputs(bands),
    ]
    blocks += [Warnings(bands.warnings)] if bands.warnings and with_warnings else []
    return Section("Uncertainty", blocks)


def band_figure(bands: Bands, scale: Scale, *, log: bool = False) -> Figure:
    shown, unit = _shown(bands, log), scale.settlement.in_column(bands.at("ultimate_thickness")[1])
    median = unit.of(bands.percentiles["settlement"][1, shown])
    traces = [
        band_trace(bands, "settlement", unit, scale, log=log),
        plot.line(scale.times(bands.time[shown], log=log), median, "Median"),
    ]
    y_axis = plot.axis(unit.heading("Settlement"), downward=True, rangemode="tozero")
    return plot.figure(traces, scale.time_axis(log=log), y_axis)


def band_trace(bands: Bands, name: str, unit: Unit, scale: Scale, *, log: bool = False) -> Trace:
    """The band of any of its results, to lay under that result's curve."""
    shown = _shown(bands, log)
    low, _, high = unit.of(bands.percentiles[name][:, shown])
    return plot.band(scale.times(bands.time[shown], log=log), low, high, "5 to 95 %")


def _shown(bands: Bands, log: bool) -> NDArray[np.bool_]:
    return (bands.time <= bands.project.analysis.duration) & ((bands.time > 0) | (not log))


def bands_csv(bands: Bands) -> str:
    timed = {name: values for name, values in bands.percentiles.items() if MEASURES[name].timed}
    header = [with_unit(f"{name} {heading}", MEASURES[name].unit) for name in timed for heading in _HEADER]
    columns = [bands.time, *(row for values in timed.values() for row in values)]
    return csv_text(["time (days)", *header], zip(*(column.tolist() for column in columns), strict=True))


def _runs(bands: Bands) -> int:
    assert bands.project.uncertainty
    return bands.project.uncertainty.samples - len(bands.failures)


def _label(scale: Scale, name: str, day: float | None) -> str:
    return result_label(name, scale.moment(day or 0.0))


def _values(bands: Bands, name: str, values: Collection[float]) -> list[str]:
    if name.startswith("time_to"):
        unit, late = time_unit(min(*values, bands.time[-1])), f"over {span(bands.time[-1])}"
        return [f"{figures(day / unit.size)} {unit.name}" if math.isfinite(day) else late for day in values]
    if MEASURES[name].unit == "m":
        return [*map(Scale.of(bands.project).height.text, values)]
    return [Scale.of(bands.project).unit(MEASURES[name].unit).brief(value, 3) for value in values]


def _wanted(bands: Bands, scale: Scale, chance: Chance) -> str:
    limits = (("at least", chance.at_least), ("at most", chance.at_most))
    said = [
        f"{word} {_values(bands, chance.result, [limit])[0]}" for word, limit in limits if limit is not None
    ]
    return f"{_label(scale, chance.result, chance.at)}: {' and '.join(said)}"


def _percent(bands: Bands, chance: Chance) -> str:
    """So many runs cannot show a certainty."""
    finest = max(100 / _runs(bands), 0.1)
    if finest <= chance.percent <= 100 - finest:
        return f"{chance.percent:.{0 if 1 <= chance.percent <= 99 else 1}f} %"
    return f"< {finest:.1f} %" if chance.percent < 50 else f"> {100 - finest:.1f} %"


def _ranking(bands: Bands, rankings: list[Ranking]) -> Table:
    scale, table = Scale.of(bands.project), bands.project.uncertainty
    notes = ["The share of the variance that each input explains; ↑ goes with more, ↓ with less"]
    if table and table.covariance:
        notes.append("Inputs in the covariance vary together, so each carries the others' effect too")
    if _runs(bands) < _ROUGH_BELOW:
        notes.append("So few runs give only a rough ranking")
    cells: dict[str, list[str]] = {}
    for ranking in rankings:
        for one in ranking.inputs:
            is_clear = one.correlation is not None and abs(one.correlation) > 0.2 and one.share > 0.5
            sign = (" ↑" if one.correlation > 0 else " ↓") if one.correlation and is_clear else ""
            cells.setdefault(label_of(bands.project, one.path), []).append(f"{fixed(one.share, 0)} %{sign}")
    return Table(
        ("Input", *(_label(scale, ranking.result, ranking.at) for ranking in rankings)),
        [[path, *row] for path, row in cells.items()][:_MOST_RANKED],
        ". ".join(notes),
    )


def _inputs(bands: Bands) -> Table:
    table = bands.project.uncertainty
    assert table
    shapes, rows = {one.path: one.distribution for one in table.inputs}, []
    joint = table.covariance.paths if table.covariance else ()
    for path, values in bands.samples.inputs.items():
        if isinstance(values, list):
            rows.append(
                [label_of(bands.project, path), f"one of {', '.join(sorted(set(values)))}", "", "", ""]
            )
        else:
            unit = unit_for(bands.project.variable(leading(path)).unit, shows_us(bands.project))
            spread = (figures(value / unit.size) for value in np.percentile(values, PERCENTILES))
            name = unit.heading(label_of(bands.project, path))
            rows.append(
                [
                    name,
                    shapes.get(
                        path, "from the covariance" if path in joint else "the estimate's own scatter"
                    ),
                    *spread,
                ]
            )
    return Table(("Input", "Distribution", *_HEADER), rows, f"The inputs as drawn, with seed {table.seed}")
