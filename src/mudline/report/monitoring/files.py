"""The files of a monitoring run."""

from collections.abc import Iterator

from mudline.common.files import csv_text
from mudline.monitoring.results import Curves, Monitoring, PlateForecast

_CURVES = ("Time (days)", "Date", "Settlement (m)", "Low (m)", "High (m)", "Asaoka (m)", "Hyperbolic (m)")


def monitoring_tables(found: Monitoring) -> dict[str, str]:
    plates = found.ranked
    answers = [_answers(plate) for plate in plates]
    forecasts = ((plate.name, *row) for plate in plates for row in _rows(plate, plate))
    replays = (
        (plate.name, each.cut, *row, read)
        for plate in plates
        for each in plate.replay
        for row, read in zip(_rows(plate, each.curves), each.read, strict=True)
    )
    flags = (
        (plate.name, flag.time, plate.record.plate.date_of(flag.time), flag.kind, flag.text)
        for plate in plates
        for flag in plate.flags
    )
    return {
        "plates.csv": csv_text(list(answers[0]), [list(each.values()) for each in answers]),
        "forecast.csv": csv_text(("Plate", *_CURVES), forecasts),
        "replay.csv": csv_text(("Plate", "Cut (days)", *_CURVES, "Read (m)"), replays),
        "flags.csv": csv_text(("Plate", "Time (days)", "Date", "Flag", "Why"), flags),
    }


def _rows(plate: PlateForecast, curves: Curves) -> Iterator[tuple[object, ...]]:
    dates = map(plate.record.plate.date_of, curves.time)
    columns = curves.settlement, curves.low, curves.high, curves.asaoka, curves.hyperbolic
    return zip(curves.time, dates, *columns, strict=True)


def _answers(plate: PlateForecast) -> dict[str, object]:
    rows = plate.record.plate
    cells: dict[str, object] = {"Plate": plate.name, "Settled (m)": plate.record.settlement[-1]}
    for name, unit, spread in (
        ("Degree", "%", plate.degree),
        ("To come", "m", plate.to_come),
        ("Residual", "m", plate.residual),
    ):
        cells[f"{name} ({unit})"] = spread.value
        cells |= {f"{name}, low ({unit})": spread.low, f"{name}, high ({unit})": spread.high}
    cells["Comes off (kPa)"] = plate.surcharge
    days = {
        "Last read": plate.record.now,
        "Removal": plate.removal,
        "Limit met": plate.limit_met,
        "End": plate.end,
    }
    for name, day in days.items():
        cells |= {f"{name} (days)": day, f"{name} (date)": rows.date_of(day)}
    return cells | dict(zip("xy", rows.position or (None, None), strict=True))
