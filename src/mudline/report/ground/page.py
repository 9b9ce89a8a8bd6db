"""The page and the files of a ground investigation."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from mudline.calibration.soil_files import soil_names
from mudline.common.arrays import given
from mudline.common.files import csv_text
from mudline.common.messages import Option, Text
from mudline.common.units import DAYS_PER_YEAR
from mudline.exchange.ags.boreholes import Borehole
from mudline.exchange.ags.descriptions import describe
from mudline.exchange.ags.investigation import Ground
from mudline.exchange.ags.measurements import Measurement
from mudline.exchange.ags.strata import Stratum
from mudline.exchange.ags.stresses import ANY_WEIGHT
from mudline.lab.index_tests import IndexTests
from mudline.report.fits import classification
from mudline.report.fits.shared import Headline, closing, headlines, number, typical
from mudline.report.ground.figures import depth_figures, logs_figure
from mudline.report.pages.names import key_words
from mudline.report.pages.page import Block, Page, Plots, Section, Table
from mudline.report.pages.units import Unit, in_us_units, unit_for

_LOGS_IN_A_ROW, _MOST_LOGS, _MOST_DRAWN = 16, 160, 12
_SHOWN = {
    "unit_weight": ("γ", "kN/m³"),
    "void_ratio": ("e0", ""),
    "CR": ("CR", ""),
    "RR": ("RR", ""),
    "cv": ("cv", "m²/year"),
    "creep_ratio": ("Cα/Cc", ""),
}
_TABLES = {
    "Strata with oedometer tests": ("Tests", "unit_weight", "void_ratio", "OCR"),
    "Their compressibility": ("CR", "RR", "cv", "creep_ratio"),
}
_UNITS = {
    **dict.fromkeys(("water_content", "liquid_limit", "plastic_limit", "clay"), "%"),
    **dict.fromkeys(("undrained_strength", "preconsolidation"), "kPa"),
    "unit_weight": "kN/m3",
    "cv": "m2/day",
    "k": "m/day",
}
_METHOD = (
    "Layers are one stratum if they agree in formation, main soil and consistency. With no formation, their "
    "descriptions must agree word for word. A stratum's soil is the mean of the tests in its layers, and for "
    "cv and k the geometric mean; the range is in brackets. CR and RR are Cc and Cr over 1 + e0. Remoulded "
    "specimens are left out.",
    "Preconsolidation is by Becker's method. Today's stress is from the measured unit weights and the hole's "
    f"own water level. Under untested layers it is a band: {ANY_WEIGHT[0]:g} to {ANY_WEIGHT[1]:g} kN/m³.",
)


def ground_page(found: Ground, is_us: bool = False) -> Page:
    holes, length = found.holes, unit_for("m", is_us)._replace(decimals=2)
    summary: list[Block] = [
        *headlines(_answers(found, is_us)),
        _layers_table(holes[0], is_us) if len(holes) == 1 else _holes_table(holes, length),
    ]
    summary += _strata_tables(found, is_us)
    rows = (holes[at : at + _LOGS_IN_A_ROW] for at in range(0, min(len(holes), _MOST_LOGS), _LOGS_IN_A_ROW))
    sections = []
    if len(holes) > 1:
        logs = [Plots([("Logs, hatched where not fully tested", logs_figure(row))]) for row in rows]
        sections += [Section("Logs", logs), Section("All holes against depth", _profiles(found, holes))]
    if charts := classification.charts(_classified(found)):
        sections.append(Section("Classification", charts))
    tested = {each.hole for stratum in found.strata.values() for each in stratum.specimens}
    drawn = [hole for hole in holes if hole.name in tested or len(holes) == 1]
    for hole in drawn[:_MOST_DRAWN]:
        table = [_layers_table(hole, is_us)] if len(holes) > 1 else []
        sections.append(Section(hole.name, [*_profiles(found, [hole]), *table]))
    if len(drawn) > _MOST_DRAWN:
        note = f"The report draws up to {_MOST_DRAWN} holes with oedometer tests singly. Choose any with "
        summary.append(Text(note, Option("hole", "NAME"), "."))
    sections = [
        Section("Results", summary),
        *sections,
        Section("Inputs", [_counts(found)]),
        *closing(
            found.warnings,
            *(map(in_us_units, _METHOD) if is_us else _METHOD),
            *([classification.METHOD] if charts else []),
        ),
    ]
    return Page("Ground model", PurePath(found.name).name, sections)


def _answers(found: Ground, is_us: bool) -> Iterator[Headline]:
    holes, strata = found.holes, found.strata.values()
    yield "Boreholes", str(len(holes)), f"{sum(not hole.missing for hole in holes)} with every soil tested"
    yield from typical("Depth logged", (max(one.base for one in hole.layers) for hole in holes), "m", is_us)
    yield from typical(
        "Depth to water", (hole.log.water and hole.log.water.depth for hole in holes), "m", is_us
    )
    tested = f"In {sum(bool(one.specimens) for one in strata)} of {len(strata)} strata"
    yield "Oedometer tests", str(sum(len(one.specimens) for one in strata)), tested


def ground_files(found: Ground) -> dict[str, str]:
    """A project for each hole, and every measurement as a table."""
    # Some file systems do not tell BH1a from BH1A.
    stems, files = soil_names(hole.name for hole in found.holes), dict[str, str]()
    taken: set[str] = set()
    for stem, hole in zip(stems, found.holes, strict=True):
        while stem.casefold() in taken:
            stem += "_"
        taken.add(stem.casefold())
        files[f"{stem}.toml"] = hole.to_toml()
    rows = [
        (name, each.hole, each.depth, each.quantity, each.value, _UNITS.get(each.quantity, ""), each.specimen)
        for name, stratum in found.strata.items()
        for each in stratum.measurements
    ]
    header = ("Stratum", "Hole", "Depth (m)", "Quantity", "Value", "Unit", "Oedometer test")
    return files | {"measurements.csv": csv_text(header, rows)}


def _counts(found: Ground) -> Table:
    measured = Counter(each.quantity for stratum in found.strata.values() for each in stratum.measurements)
    rows = [
        ("Logs", str(len(found.holes))),
        *((key_words(name), str(count)) for name, count in measured.items()),
    ]
    return Table(("What was read", "How many"), rows, f"From {PurePath(found.name).name}")


def _profiles(found: Ground, holes: Sequence[Borehole]) -> list[Block]:
    names = {hole.name for hole in holes}
    own: list[Measurement] = [
        each for stratum in found.strata.values() for each in stratum.measurements if each.hole in names
    ]
    return [Plots([("Measurements against depth", figure)]) for figure in depth_figures(holes, own)]


def _classified(found: Ground) -> list[classification.Specimen]:
    """What was measured at one depth of one hole is of one sample."""
    names, samples = {hole.name for hole in found.holes}, dict[tuple[str, float, str], dict[str, float]]()
    for stratum in found.strata.values():
        soil = describe(stratum.description).soil or "other"
        for each in (one for one in stratum.measurements if one.hole in names):
            samples.setdefault((each.hole, each.depth, soil), {})[each.quantity] = each.value
    return [
        classification.Specimen(
            f"{hole} {depth:g} m",
            IndexTests(values.get("liquid_limit"), values.get("plastic_limit"), clay=values.get("clay")),
            f"Logged as {soil}",
            values.get("Cc"),
        )
        for (hole, depth, soil), values in samples.items()
    ]


def _holes_table(holes: Sequence[Borehole], length: Unit) -> Table:
    rows = [
        (
            hole.name,
            length.number(given(hole.log.ground_level, math.nan)),
            length.number(max(layer.base for layer in hole.layers)),
            length.number(hole.log.water.depth if hole.log.water else math.nan),
            str(len(hole.layers)),
            f"{len(hole.missing)} of {len(hole.used)} soils to fill in" if hole.missing else "complete",
        )
        for hole in holes
    ]
    header = "Hole", *map(length.heading, ("Level", "Depth", "To water")), "Layers", "Project"
    return Table(header, rows, "Boreholes")


def _layers_table(hole: Borehole, is_us: bool) -> Table:
    length, rows = unit_for("m", is_us)._replace(decimals=2), []
    for layer in hole.layers:
        history = ", ".join(
            f"{key_words(key)} {unit_for('' if key == 'ocr' else 'kPa', is_us).brief(value, 3)}"
            for key, value in hole.history(layer).items()
        )
        missing = ", ".join(map(key_words, hole.missing.get(layer.stratum, ())))
        text = layer.description if len(layer.description) <= 60 else layer.description[:57] + "..."
        rows.append(
            (length.number(layer.top), length.number(layer.base), text, layer.stratum, history, missing)
        )
    header = *map(length.heading, ("Top", "Base")), "Description", "Stratum", "Yield", "Not tested"
    return Table(header, rows, f"Layers of {hole.name}").without_blank_columns()


def _strata_tables(found: Ground, is_us: bool) -> list[Block]:
    """A column that no stratum has a value for is left out."""
    tested = {name: stratum for name, stratum in found.strata.items() if stratum.specimens}
    if not tested:
        return ["No stratum has an oedometer test."]
    columns = {
        "Tests": ("Tests", [str(len(one.specimens)) for one in tested.values()]),
        "OCR": ("OCR", [_range([each.ocr for each in found.yields[name] if each.ocr]) for name in tested]),
    }
    for quantity, (label, name) in _SHOWN.items():
        unit = unit_for(name, is_us)
        columns[quantity] = (
            unit.heading(label),
            [_mean_and_range(one, quantity, unit) for one in tested.values()],
        )
    return [
        Table.of({"Stratum": [*tested]} | dict(columns[key] for key in keys), caption).without_blank_columns()
        for caption, keys in _TABLES.items()
    ]


def _range(values: Sequence[float]) -> str:
    ends = (
        dict.fromkeys(number(end, 2 if end < 10 else 3) for end in (min(values), max(values)))
        if values
        else "–"
    )
    return "–".join(ends)


def _mean_and_range(stratum: Stratum, quantity: str, unit: Unit) -> str:
    if (each := stratum.scatter.get(quantity)) is None:
        return "–"
    scale = (DAYS_PER_YEAR if quantity == "cv" else 1) / unit.size
    spread = _range([scale * each.low, scale * each.high])
    return number(scale * each.mean) + (f" ({spread})" if "–" in spread else "")
