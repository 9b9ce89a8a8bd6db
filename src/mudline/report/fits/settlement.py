"""The page and the files of a back-analysis."""

import os
from pathlib import Path

import numpy as np

from mudline.calibration.settlement_result import FittedRecord, SettlementFit
from mudline.common.files import LARGEST_TOML, PathLike, csv_text, decode, read_bytes
from mudline.exchange.loading import is_foreign
from mudline.project.paths import Changes
from mudline.report.fits.shared import (
    EXTRAPOLATIONS,
    INTERVALS,
    closing,
    estimates_table,
    with_residuals,
)
from mudline.report.forecast.method import column_method
from mudline.report.pages import plot
from mudline.report.pages.inputs import input_tables
from mudline.report.pages.names import label_of
from mudline.report.pages.page import Block, Facts, Page, Plots, Section, Table
from mudline.report.pages.plot import Figure
from mudline.report.pages.scale import Scale, length_unit, span, time_unit
from mudline.report.pages.units import Unit, shows_us, unit_for

_METHOD = (
    "The finite-strain forecast is fitted to the readings by least squares, from three starts. A reading "
    "over 4.5 standard deviations from both the fit and its neighbours is left out. The band goes on "
    "from the last reading, and the curve is held in it. It weighs other values of the parameters against "
    "the steps between readings, and allows for the model being wrong and for a survey that drifts. "
    "Asaoka's and the hyperbolic estimate extend the readings after the last change of load."
)


def settlement_page(fit: SettlementFit) -> Page:
    first, is_us = fit.records[0], shows_us(fit.records[0].project)
    used, small = sum(record.used.sum() for record in fit.records), unit_for("mm", is_us)
    error = small.brief(1000 * fit.rmse, 3)
    summary: list[Block] = [
        _answers(first, error),
        _parameters(fit, f"Rms error {error}, over {used} readings"),
    ]
    sections, inputs = [], []
    for record in fit.records:
        summary.append(_forecasts(record))
        summary += list(
            dict.fromkeys(
                f"No {EXTRAPOLATIONS[each.method]} estimate. {each.reason}"
                for each in record.extrapolations
                if each.reason
            )
        )
        plots = [
            (f"The fit to {record.name}, and measured less fitted.", _figure(record, onward=False)),
            ("The forecast, in its 90 % band.", _figure(record, onward=True)),
        ]
        if record is first:
            summary.insert(1, Plots(plots))
        else:
            sections.append(Section(record.name, [Plots(plots)]))
        inputs.append(Section(f"Inputs: {record.name}, as fitted", input_tables(record.project)))
    subtitle = ", ".join(record.project.title or record.name for record in fit.records)
    return Page(
        "Back-analysis",
        subtitle,
        [
            Section("Results", summary),
            *sections,
            *inputs,
            *closing(fit.warnings, _METHOD, INTERVALS, *column_method(first.project), read=fit.columns),
        ],
        first.project,
    )


def _answers(record: FittedRecord, error: str) -> Facts:
    forecast, readings, unit, kind = (
        record.forecast,
        record.readings,
        _length(record),
        record.readings.kind.title(),
    )
    last, end = (Scale.of(record.project).moment(days[-1]) for days in (readings.time, forecast.time))
    items = [
        (f"{kind} read at {last}", unit.text(readings.values[-1])),
        (f"{kind} forecast at {end}", unit.text(forecast.value[-1])),
    ]
    if readings.kind == "settlement" and forecast.time[-1] > readings.time[-1]:
        items.append(
            ("Still to come, from that reading", unit.text(forecast.value[-1] - readings.values[-1]))
        )
    band = f"90 % band:\n{unit.between(forecast.low[-1], forecast.high[-1])}"
    return Facts([*items, ("Rms error of the fit", error)], {items[1][0]: band})


def _parameters(fit: SettlementFit, caption: str) -> Table:
    estimates, units = {}, {}
    for path, estimate in fit.parameters.items():
        project = next(record.project for record in fit.records if path in record.changes)
        name = label_of(project, path)
        estimates[name], units[name] = estimate, project.variable(path).unit
    return estimates_table(estimates, caption, units, shows_us(fit.records[0].project))


def settlement_files(
    fit: SettlementFit, folder: PathLike | None = None, settings: Changes | None = None
) -> dict[str, str]:
    """Each fitted project as it should stand in `folder`, with its readings and its forecast as tables.

    A project that came from a file keeps that file's comments. `settings` are those made as it was loaded.
    """
    from mudline.project.editing import edit

    files = {}
    for record in fit.records:
        source = record.project.source
        is_toml = source and not is_foreign(source) and source.is_file()
        original = (
            edit(decode(read_bytes(source, LARGEST_TOML)), settings or {}) if source and is_toml else None
        )
        files[f"{record.name}-fitted.toml"] = record.to_toml(
            original, _seen_from(folder, record.project.observed_file)
        )
        readings, forecast, kind = record.readings, record.forecast, record.readings.kind.title()
        files[f"{record.name}-residuals.csv"] = csv_text(
            ("Time (days)", f"{kind} (m)", "Fitted (m)", "Residual (m)", "Used"),
            zip(
                readings.time,
                readings.values,
                record.fitted,
                record.residuals,
                np.where(record.used, "yes", "no"),
                strict=True,
            ),
        )
        files[f"{record.name}-forecast.csv"] = csv_text(
            ("Time (days)", f"{kind} (m)", "Low (m)", "High (m)"),
            zip(forecast.time, forecast.value, forecast.low, forecast.high, strict=True),
        )
    return files


def _seen_from(folder: PathLike | None, file: Path | None) -> str | None:
    if file is None or folder is None:
        return None
    try:
        return Path(os.path.relpath(file.resolve(), Path(folder).resolve())).as_posix()
    except ValueError:  # on another drive
        return file.resolve().as_posix()


def _length(record: FittedRecord) -> Unit:
    largest, is_us = float(np.abs(record.readings.values[record.used]).max()), shows_us(record.project)
    return length_unit(largest, metres_from=0.1 if is_us else 1.0, is_us=is_us)


def _forecasts(record: FittedRecord) -> Table:
    readings, forecast, unit = record.readings, record.forecast, _length(record)
    times = np.unique([readings.time[-1], forecast.time[-1]])

    def cells(values: object) -> list[str]:
        return [unit.number(value) for value in np.array(values, dtype=float)]

    value, low, high = (
        cells(np.interp(times, forecast.time, each)) for each in (forecast.value, forecast.low, forecast.high)
    )
    unseen = "" if record.used[-1] else ", not fitted"
    rows = [
        (f"Last reading{unseen}", *cells([readings.values[-1], *[None] * len(times)])),
        ("Fit", *value, *cells([record.ultimate])),
        ("90 % band", *(f"{a} to {b}" for a, b in zip(low, high, strict=True)), "–"),
        *(
            (EXTRAPOLATIONS[each.method], *cells([*each.at(times), each.ultimate]))
            for each in record.extrapolations
        ),
    ]
    header = (
        f"{readings.kind.title()} ({unit.name})",
        *(f"At {span(time)}" for time in times),
        "End of primary",
    )
    return Table(header, rows, f"Forecasts for {record.name}")


def _figure(record: FittedRecord, onward: bool) -> Figure:
    readings, forecast, unit = record.readings, record.forecast, _length(record)
    end = forecast.time[-1] if onward else readings.time[-1]
    clock, shown = time_unit(end), forecast.time <= end
    # Readings taken at growing intervals, as in a column test, are seen best against log time.
    log = not onward and bool(np.median(readings.time) < end / 6)
    shown &= forecast.time >= (readings.time[readings.time > 0][0] / 2 if log else 0)
    at = clock.of(forecast.time[shown])
    traces = [plot.band(at, unit.of(forecast.low[shown]), unit.of(forecast.high[shown]), "90 % band")]
    traces.append(plot.line(at, unit.of(forecast.value[shown]), "Fit"))
    residuals, small = [], unit_for("mm", shows_us(record.project))
    for name, which, colour, symbol in (
        ("Readings", record.used, plot.INK, "circle-open"),
        ("Wild", record.wild, plot.colour(3), "x"),
        ("Not fitted", ~record.used & ~record.wild, plot.colour(1), "diamond-open"),
    ):
        time = clock.of(readings.time[which])
        if which.any():
            traces.append(plot.points(time, unit.of(readings.values[which]), name, colour, symbol))
        if which.any() and name != "Wild":
            residuals.append(
                plot.points(time, small.of(1000 * record.residuals[which]), name, colour, symbol)
            )
    x = plot.axis(f"Time ({clock.name})", log=log)
    y = plot.axis(f"{readings.kind.title()} ({unit.name})", downward=readings.kind == "settlement")
    if not onward:
        return with_residuals(traces, residuals, x, y, small.name)
    for each, index, dash in zip(record.extrapolations, (2, 4), ("dash", "dot"), strict=True):
        if each.ultimate is not None:
            traces.append(
                plot.line(
                    at,
                    unit.of(each.at(forecast.time[shown])),
                    EXTRAPOLATIONS[each.method],
                    plot.colour(index),
                    dash,
                )
            )
    return plot.figure(traces, x, y, height=404)
