"""The page on a site's plates: their ranking and map, each method's record, and each plate's figures."""

import numpy as np

from mudline.monitoring.answers import Spread
from mudline.monitoring.results import Monitoring, PlateForecast
from mudline.report.fits.shared import EXTRAPOLATIONS, closing
from mudline.report.monitoring import figures
from mudline.report.pages.inputs import input_tables
from mudline.report.pages.page import Block, Facts, Page, Plots, Section, Table, worded_for
from mudline.report.pages.scale import span
from mudline.report.pages.units import Unit, fixed, shows_us, unit_for

_MOST_DRAWN = 20  # plates; a browser takes a second for every few
_WHOLE = Unit("%", 1.0, 0)
_PRIORS = (
    "Thousands of simple models of consolidation and creep are drawn from wide priors, driven by each "
    "plate's load, and weighed by how well they follow the steps between its readings, the recent ones most."
)
_PROJECT = (
    "The project is run with 256 draws of its uncertain numbers. Each is weighed by how well it follows the "
    "steps between a plate's readings, the recent ones most, and those of any piezometers and extensometers."
)
_BAND = (
    "The forecast goes on from the last readings. Its band allows for the models being wrong, and for the "
    "survey's scatter and drift. Far beyond the length of the record, the creep is mostly the prior's."
)
_CLASSICAL = (
    "Asaoka's (1978) and the hyperbolic method extend the readings under the present load, and give nothing "
    "once the plan changes it. Asaoka's limit leaves out creep."
)


def monitoring_page(found: Monitoring, is_us: bool = False, replays: bool = True) -> Page:
    """Without `replays`, only the answers: the page's first section."""
    is_us = shows_us(found.project) if found.project else is_us
    plates, unit, stress = found.ranked, figures.unit_of(found.plates, is_us), unit_for("kPa", is_us)
    sections = [Section("Results", [_headline(found, unit), *_answers(found, unit, stress)])]
    if replays:
        placed = [plate for plate in plates if plate.record.plate.position]
        placed = [
            each for each in placed if each.record.plate.in_degrees == placed[0].record.plate.in_degrees
        ]
        if len(placed) > 1:
            caption = f"The top of the band of residual settlement, at {len(placed)} of {len(plates)} plates"
            sections.append(Section("Map", [Plots([(caption, figures.map_figure(placed, unit))])]))
        sections.append(Section("The methods' record", _record(plates)))
        sections += [Section(plate.name, _plate(plate, unit, is_us)) for plate in plates[:_MOST_DRAWN]]
        if len(plates) > _MOST_DRAWN:
            more = f"Only the first {_MOST_DRAWN} plates are drawn. Select any other by name to draw it."
            sections.append(Section("Other plates", [more]))
        sections += [Section("The project", input_tables(found.project))] if found.project else []
        prior = _PROJECT if found.project else _PRIORS
        sections += closing(found.warnings, prior, _BAND, _CLASSICAL, read=found.columns)
    subtitle = plates[0].name if len(plates) == 1 else f"{len(plates)} plates"
    return Page("Settlement monitoring", subtitle, sections, found.project)


def _when(plate: PlateForecast, day: float) -> str:
    return str(plate.record.plate.date_of(day) or (span(day) if 0 < day < 3 else f"day {day:.0f}"))


def _spread(spread: Spread, unit: Unit) -> str:
    return f"{unit.number(spread.value)} ({unit.number(spread.low)} to {unit.number(spread.high)})"


def _headline(found: Monitoring, unit: Unit) -> Facts:
    """Of the plate that ranks first. The limit must be met at them all."""
    plates, worst = found.plates, found.ranked[0]
    of = f" at {worst.name}" if len(plates) > 1 else ""
    spreads = {
        f"Still to come{of}": (worst.to_come, unit),
        f"Degree under the present load{of}": (worst.degree, _WHOLE),
        f"Residual after {_when(worst, worst.removal)}{of}": (worst.residual, unit),
    }
    items = [(label, own.text(spread.value)) for label, (spread, own) in spreads.items()]
    notes = {
        label: f"90 % band:\n{own.between(each.low, each.high)}" for label, (each, own) in spreads.items()
    }
    if found.limit is not None:
        met = [(plate, plate.limit_met) for plate in plates if plate.limit_met is not None]
        last = max(met, key=lambda one: (str(one[0].record.plate.date_of(one[1])), one[1]), default=None)
        when = _when(*last) if last and len(met) == len(plates) else "not in time"
        items.append((f"Residual within {unit.text(found.limit)} if off from", when))
    return Facts(items, notes)


def _answers(found: Monitoring, unit: Unit, stress: Unit) -> list[Block]:
    plates = found.ranked
    ends = {_when(plate, plate.end) for plate in plates}
    end = (
        ends.pop() if len(ends) == 1 else f"{span(max(each.end - each.record.now for each in plates))} ahead"
    )
    states = [
        (
            plate.name,
            _when(plate, plate.record.now),
            unit.number(plate.record.settlement[-1]),
            _spread(plate.degree, _WHOLE),
            _spread(plate.to_come, unit),
            ", ".join(dict.fromkeys(flag.kind for flag in plate.flags)),
        )
        for plate in plates
    ]
    header = "Plate", "Last read", f"Settled ({unit.name})", "Degree (%)", f"To come ({unit.name})", "Flags"
    state = Table(header, states, f"Under the plan, to {end}, with 90 % bands")
    return [state, _removals(plates, found.limit, unit, stress, end), _methods(plates, unit)]


def _removals(plates: list[PlateForecast], limit: float | None, unit: Unit, stress: Unit, end: str) -> Table:
    header = ["Plate", "Comes off", "On", f"Residual ({unit.name})"]
    rows = [
        [
            plate.name,
            stress.brief(plate.surcharge, 3) if plate.surcharge >= 0.5 else "nothing",
            _when(plate, plate.removal),
            _spread(plate.residual, unit),
        ]
        for plate in plates
    ]
    if limit is not None:
        header.append(f"Within {unit.text(limit)} if off from")
        for row, plate in zip(rows, plates, strict=True):
            row.append("not in time" if plate.limit_met is None else _when(plate, plate.limit_met))
    return Table(header, rows, f"Residual settlement to {end}, the greatest first")


def _methods(plates: list[PlateForecast], unit: Unit) -> Table:
    """At the times asked for, or else at the end."""
    rows = []
    for plate in plates:
        for n in [-1] if plate.time is plate.curves.time else range(len(plate.time)):
            spread = Spread(plate.settlement[n], plate.low[n], plate.high[n])
            classical = (unit.number(getattr(plate, method)[n]) for method in EXTRAPOLATIONS)
            rows.append((plate.name, _when(plate, plate.time[n]), _spread(spread, unit), *classical))
    return Table(("Plate", "At", "Forecast", *EXTRAPOLATIONS.values()), rows, f"Settlement ({unit.name})")


def _record(plates: list[PlateForecast]) -> list[Block]:
    replays = [each for plate in plates for each in plate.replay]
    if not replays:
        return ["The records are too short to be cut and replayed."]
    read, rows = np.array([each.read[-1] for each in replays]), []
    low, high = (np.array([getattr(each.curves, end)[-1] for each in replays]) for end in ("low", "high"))
    names = {"settlement": "Forecast"} | EXTRAPOLATIONS
    forecasts = np.array([[getattr(each.curves, key)[-1] for each in replays] for key in names])
    errors = 100 * np.abs(forecasts / read - 1)
    for name, own in zip(names.values(), errors, strict=True):
        answered, shared = own[np.isfinite(own)], own[np.isfinite(errors).all(axis=0)]
        medians = (fixed(np.median(each), 1) if len(each) else "–" for each in (answered, shared))
        rows.append((name, f"{len(answered)} of {len(replays)}", *medians))
    caption = "Blind forecasts of each plate's last reading, from earlier cuts of its record"
    return [
        Table(("Method", "Answered", "Median error (%)", "Where all three answered (%)"), rows, caption),
        f"The 90 % band held the last reading in {np.sum((low <= read) & (read <= high))} of {len(replays)}.",
    ]


def _plate(plate: PlateForecast, unit: Unit, is_us: bool) -> list[Block]:
    blocks: list[Block] = [
        Plots(
            [("The readings and the forecast", figures.forecast_figure(plate, unit, unit_for("kPa", is_us)))]
        )
    ]
    constructions = []
    for each in plate.extrapolations:
        if each.ultimate is None:
            blocks.append(f"No {EXTRAPOLATIONS[each.method]} estimate. {each.reason}")
            continue
        name = EXTRAPOLATIONS[each.method]
        caption = f"{name}, from {_when(plate, each.since)}: {unit.text(each.ultimate)} in the end"
        constructions.append((caption, figures.construction_figure(each, unit)))
    blocks += [Plots(constructions)] if constructions else []
    rows = [
        (
            _when(plate, each.cut),
            _spread(Spread(each.curves.settlement[-1], each.curves.low[-1], each.curves.high[-1]), unit),
            *(unit.number(getattr(each.curves, method)[-1]) for method in EXTRAPOLATIONS),
            unit.number(each.read[-1]),
        )
        for each in plate.replay
    ]
    if rows:
        caption = "What each method would have forecast for the last reading, from the readings up to there"
        blocks.append(Plots([(caption, figures.replay_figure(plate, unit))]))
        caption = f"Forecasts for {_when(plate, plate.record.now)} ({unit.name})"
        blocks.append(
            Table(("From readings up to", "Forecast", *EXTRAPOLATIONS.values(), "Then read"), rows, caption)
        )
    if plate.flags:
        flags = [(_when(plate, each.time), worded_for(None, each.text, is_us)) for each in plate.flags]
        blocks.append(Table(("Flagged", "Why"), flags, "Flags"))
    return blocks
