"""The forecast's report: the answer first, then what it rests on."""

import dataclasses
import math
from collections.abc import Iterator

from mudline.forecast.result import Result
from mudline.report.forecast import histories, summary
from mudline.report.forecast.bands import band_trace, bands_section
from mudline.report.forecast.degrees import time_to_stay_above
from mudline.report.forecast.method import method
from mudline.report.forecast.points import MOST_DRAWN, QUANTITIES, point_figure, points_table
from mudline.report.forecast.profiles import profile_figure, telling_times
from mudline.report.forecast.rows import history_table
from mudline.report.forecast.sequence import sequence_figure, works_end
from mudline.report.forecast.sketch import column_figure
from mudline.report.forecast.smooth import smoothed
from mudline.report.forecast.soils import soil_blocks
from mudline.report.forecast.strength import kinds_of, machine_blocks, shown_strength
from mudline.report.pages import plot
from mudline.report.pages.inputs import input_tables
from mudline.report.pages.page import Block, Page, Plots, Section, Table, Warnings, in_pairs
from mudline.report.pages.plot import Figure
from mudline.report.pages.scale import Scale, span, time_unit
from mudline.report.pages.strata import bands as strata
from mudline.report.pages.strata import sized
from mudline.report.pages.title_block import title_of
from mudline.studies.uncertainty import Bands

_PROFILES = {
    "Void ratio, water content and density": ("void_ratio", "water_content", "density"),
    "Stress, pore pressure and permeability": ("effective_stress", "excess_pore_pressure", "permeability"),
}


def forecast_page(result: Result, bands: Bands | None = None) -> Page:
    project, curve, scale = result.project, smoothed(result), Scale.of(result)
    until = _works_period(result)
    close_up = dataclasses.replace(scale, time=time_unit(until)) if until else scale
    sketch = Plots([("The column, to scale in height only.", column_figure(result, scale=scale))])
    history = history_table(result)
    profiles = [_profiles(result, *row, scale) for row in _PROFILES.items()] if result.profiles else []
    sections = [
        Section("Forecast", list(_first_page(result, bands, until, close_up))),
        Section(
            "Results", [history, Table(("Answer", "Value"), summary.answers(result).items, "All the answers")]
        ),
        Section("Inputs", input_tables(result)),
        Section("What the soils' inputs imply", soil_blocks(result, scale)),
        Section("The column", [sketch, _shares(result, scale)] if len(result.shares) > 1 else [sketch]),
        Section("Settlement and consolidation", in_pairs(_settlement(result, scale, until, close_up))),
        *([bands_section(bands, with_warnings=False)] if bands else []),
        Section("Levels, loads and water", in_pairs(_site(curve, until, close_up))),
        Section("Points", _points(result, until, close_up)),
        Section("Profiles", profiles),
        Section("Machines", machine_blocks(result, scale)),
        Section("Strength (estimated)", _strength(result, until, scale)),
        Section(
            "Warnings",
            [Warnings(summary.warnings(result, bands))],
        ),
        Section("Method", method(result)),
    ]
    start = project.analysis.start_date
    subtitle = f"Settlement forecast for {span(project.analysis.duration)}" + (
        f" from {start}" if start else ""
    )
    return Page(title_of(project), subtitle, [one for one in sections if one.blocks], project=project)


def _works_period(result: Result) -> float | None:
    """A time axis that shows the works and their consolidation, if those would be crowded into a corner."""
    curve, duration = smoothed(result), result.project.analysis.duration
    done = time_to_stay_above(curve.time, curve.degree_under_load)
    end = max(works_end(result.project), done if done is not None and done < duration / 2 else 0.0)
    if not works_end(result.project) or not duration / 500 < end < duration / 2:
        return None
    unit = time_unit(1.3 * end).size
    step = unit * 10 ** max(math.floor(math.log10(1.3 * end / unit / 3)), 0)
    return step * math.ceil(1.3 * end / step)


def _first_page(result: Result, bands: Bands | None, until: float | None, scale: Scale) -> Iterator[Block]:
    yield summary.headline(result, bands)
    if notes := summary.notes(result):
        yield " ".join(notes)
    figure = histories.settlement_figure(smoothed(result), asked=result, until=until, scale=scale)
    if bands:
        figure["data"].append(band_trace(bands, "settlement", scale.settlement, scale))
    figure["layout"]["showlegend"] = True
    if works_end(result.project):
        both = plot.stacked(sequence_figure(result, until=until, scale=scale), figure)
        yield Plots([(f"The construction sequence, and settlement{_period(until)}.", both)])
    else:
        yield Plots([("Settlement against time.", figure)])


def _shares(result: Result, scale: Scale) -> Table:
    day, height, unit, rows = result.time[-1], scale.height, scale.settlement, []
    for band in reversed(strata(sized(result))):
        placed, settled = band.placed_by(day), band.settlement(result)
        rows.append(
            (
                band.name,
                band.soil,
                height.number(placed),
                unit.number(settled),
                height.number(placed - settled),
            )
        )
    header = "", "Soil", height.heading("As placed"), unit.heading("Compression"), height.heading("Thickness")
    return Table(header, rows, f"Each part's share of the settlement at {scale.when(day)}")


def _settlement(
    result: Result, scale: Scale, until: float | None, close_up: Scale
) -> Iterator[tuple[str, Figure]]:
    curve = smoothed(result)
    linear, log = (
        histories.settlement_figure(curve, log=log, asked=result, scale=scale) for log in (False, True)
    )
    is_marked = any(trace["mode"] == "markers" for trace in linear["data"])
    yield "Settlement against time." + (" Dots are the times asked for." if is_marked else ""), linear
    yield "Settlement against the logarithm of time.", log
    yield (
        f"The degree of consolidation{_period(until)}.",
        histories.degree_figure(curve, until=until, scale=close_up),
    )
    end = scale.moment(result.project.analysis.duration)
    caption = f"Residual settlement to {end}, against the date of handover. The stages keep their dates."
    yield caption, histories.residual_figure(curve, scale=scale)


def _site(curve: Result, until: float | None, scale: Scale) -> Iterator[tuple[str, Figure]]:
    project = curve.project
    for caption, draw, applies in (
        ("Levels", histories.elevation_figure, True),
        (
            "Load and suction" if project.vacuum else "Load",
            histories.loading_figure,
            project.loads or project.vacuum,
        ),
        ("Water released", histories.water_figure, project.fills),
        ("Drying", histories.drying_figure, curve.evaporation.any()),
        (
            "Freeboard",
            histories.freeboard_figure,
            curve.pond and project.pond and project.pond.crest is not None,
        ),
        (
            "Bulking",
            histories.bulking_figure,
            curve.pond and any(one.dredged_water_content for one in project.fills),
        ),
    ):
        if applies:
            yield f"{caption}{_period(until)}.", draw(curve, until=until, scale=scale)


def _period(until: float | None) -> str:
    return f" over the first {span(until)}" if until else ""


def _points(result: Result, until: float | None, scale: Scale) -> list[Block]:
    if not result.points:
        return []
    which = f"the first {MOST_DRAWN} points" if len(result.points) > MOST_DRAWN else "each point"
    plots = (
        (
            f"{QUANTITIES[one][0]} at {which}{_period(until)}.",
            point_figure(smoothed(result), one, until=until, scale=scale),
        )
        for one in ("excess_pore_pressure", "pore_pressure", "settlement", "total_stress")
    )
    return [
        "Each point moves with the soil from the day that it is installed.",
        *in_pairs(plots),
        points_table(result),
    ]


def _profiles(result: Result, caption: str, quantities: tuple[str, ...], scale: Scale) -> Plots:
    times = telling_times(result)
    figure = plot.beside([profile_figure(result, one, times, scale=scale) for one in quantities])
    return Plots([(f"{caption}, down the column.", figure)])


def _strength(result: Result, until: float | None, scale: Scale) -> list[Block]:
    if not (strength := shown_strength(result)):
        return []
    if result.project.analysis.target_strength:
        times = [getattr(strength, f"time_to_{kind}") for kind in kinds_of(strength)]
        until = until if until and all(time is not None and time < until for time in times) else None
    close_up = dataclasses.replace(scale, time=time_unit(until)) if until else scale
    history = histories.strength_figure(smoothed(result), until=until, scale=close_up)
    return [
        Plots([(f"The top metre's mean strength{_period(until)}. Any sand on top is left out.", history)]),
        "The remoulded strength is estimated from the water content and the liquid limit. The undisturbed "
        "strength follows the effective stress, from any that was measured. In the mean, no part counts "
        "for more than ten times the median. It does not say what the ground carries: for that, give the "
        "machines. The time to a target strength is its first crossing once the last fill is in, given as "
        "time since day 0.",
        _profiles(
            result, "Undrained strength", tuple(f"{kind}_strength" for kind in kinds_of(strength)), scale
        ),
    ]
