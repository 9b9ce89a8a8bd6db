"""A site's page, tables and rasters."""

from collections.abc import Iterator

import numpy as np

from mudline.common.arrays import Array, evenly
from mudline.common.files import csv_of_numbers
from mudline.project.project import SCHEMA
from mudline.project.site import Site
from mudline.project.steps import follow, split
from mudline.report.forecast.method import column_method
from mudline.report.forecast.rows import time_columns
from mudline.report.pages.files import report_files
from mudline.report.pages.inputs import input_tables
from mudline.report.pages.names import label_of, name_of
from mudline.report.pages.page import Block, Facts, Page, Plots, Section, Table, Warnings
from mudline.report.pages.plot import Figure
from mudline.report.pages.scale import Scale
from mudline.report.pages.title_block import title_of
from mudline.report.pages.units import Unit, figures, unit_for, with_unit
from mudline.report.site.maps import MOST_MARKED, site_map
from mudline.report.site.raster import geotiff
from mudline.report.studies.chart import result_label
from mudline.studies.measures import MEASURES, RESIDUAL
from mudline.studies.site import projection
from mudline.studies.site.forecast import INDEPENDENT, SiteForecast

_DIFFERENTIAL = "differential_settlement"
_MOST_DRAWN = {"settlement": 4, "surface": 2, "elevation": 2}  # times; any other map is drawn at the last
_MOST_FILLS, _MOST_LISTED = 6, 60


def site_answers(site: SiteForecast) -> Facts:
    """The most telling first."""
    scale = Scale.of(site.project)
    last = {name: {key: one[-1] for key, one in found.items()} for name, found in site.statistics.items()}
    moment, length = scale.moment(site.time[-1]), _length(scale)
    x, y = site.grid.centres[np.nanargmin(site.maps["surface"][:, -1])]
    items = [
        (f"{label} at {moment}", length.between(last[name]["min"], last[name]["max"]))
        for name, label in (("settlement", "Settlement"), ("surface", "Surface"))
    ]
    notes = {
        items[0][0]: f"Mean {length.text(last['settlement']['mean'])}",
        items[1][0]: f"Mean {length.text(last['surface']['mean'])}",
    }
    items.append(("Steepest differential settlement", _slope(last[_DIFFERENTIAL]["max"])))
    if safety := last.get("machine_safety"):
        items.append(
            (f"Machines' factor of safety at {moment}", f"{safety['min']:.2f} to {safety['max']:.2f}")
        )
    if site.grade and site.to_grade is not None:
        grade, more = site.grade, float(site.total(_more_for_grade(site)))
        wanted = f"{scale.height.brief(grade.level)} at {scale.moment(grade.day)}"
        change = f"{scale.unit('m³').text(abs(more))} {'more' if more >= 0 else 'less'}"
        items.append((f"{_fill_name(site, grade.fill)}, to reach a grade of {wanted}", change))
        items.append(("All the fill that reaches grade", _volume(site, site.to_grade, scale)))
    if site.capacity is not None:
        items.append((f"Capacity left at {moment}", scale.unit("m³").text(site.capacity[-1])))
    if site.project.fills:
        items.append(("Fill as placed", _volume(site, site.placed, scale)))
    items += [
        ("Lowest at x, y", f"{x:.1f}, {y:.1f}"),
        ("Area", scale.unit("m²").text(site.grid.area.sum())),
        ("Columns", f"{len(site.grid.area):,}, {scale.height.brief(site.grid.cell)} wide"),
    ]
    return Facts(items, notes)


def site_table(site: SiteForecast) -> Table:
    scale, found = Scale.of(site.project), site.statistics
    columns, length = time_columns(site.time, scale), _length(scale)
    for name, label in (("settlement", "Settlement"), ("surface", "Surface")):
        ends = zip(found[name]["min"], found[name]["max"], strict=True)
        columns[length.heading(label)] = [
            f"{length.number(low)} to {length.number(high)}" for low, high in ends
        ]
        columns[length.heading(f"Mean {label.lower()}")] = [*map(length.number, found[name]["mean"])]
    columns["Steepest differential"] = [_slope(value) for value in found[_DIFFERENTIAL]["max"]]
    if site.capacity is not None:
        columns[scale.unit("m³").heading("Capacity left")] = [*map(scale.unit("m³").number, site.capacity)]
    return Table.of(columns, "The pond against time")


def site_page(site: SiteForecast) -> Page:
    project, scale, answers = site.project, Scale.of(site.project), site_answers(site)
    series = {name: list(_over_time(site, name, scale)) for name in _mapped(site)}
    first = Plots([series["settlement"].pop()])
    fills = [
        (label, site_map(site, values, _length(scale), shared)) for _, label, values, shared in _fills(site)
    ]
    inputs = [
        (
            f"{label_of(project, path)}, between the points.",
            site_map(site, values, _input_unit(site, path, scale)),
        )
        for path, values in site.inputs.items()
    ]
    sections = [
        Section("Forecast", [Facts(answers.items[:4], answers.notes), first, INDEPENDENT]),
        Section("Results", [site_table(site), Table(("Answer", "Value"), answers.items, "All the answers")]),
        *(Section(_measure(name)[0], _singly(maps)) for name, maps in series.items()),
        Section("Filling", [_volumes(site, scale), *_singly(fills[-_MOST_FILLS:])] if fills else []),
        Section("Inputs: the site", [_pond(site, scale), *_boreholes(site, scale), *_singly(inputs)]),
        Section("Inputs: the typical column", input_tables(project)),
        Section("Warnings", [Warnings(site.warnings)]),
        Section("Method", [*column_method(project), _MAPS]),
    ]
    subtitle = f"Site maps, in {projection.name_of(site.survey.crs)}"
    return Page(title_of(project), subtitle, [one for one in sections if one.blocks], project=project)


_MAPS = (
    "The maps of one result share a scale of colours, and each has contours at its own interval. "
    "Differential settlement is the steepest slope of the settlement between neighbouring columns. "
    "Capacity is the room between the surface and the crest."
)


def site_files(site: SiteForecast) -> dict[str, str | bytes]:
    """What `mudline site --out` writes: each file's content, by its name.

    >>> import mudline
    >>> site = mudline.map_site(mudline.load("examples/site/pond.toml", {"site.cell": 200}))
    >>> "report.html" in mudline.site_files(site)
    True
    """
    maps = [(name, "m", values) for name, _, values, _ in _fills(site)]
    for name in _mapped(site):
        for day, values in zip(site.time, site.maps[name].T, strict=True):
            maps.append((f"{name}_day_{day:.10g}", _measure(name)[1], values))
    x, y = site.grid.centres.T
    columns = [
        ("x", site.grid.unit.symbol, x),
        ("y", site.grid.unit.symbol, y),
        ("area", "m2", site.grid.area),
    ]
    columns += [*((path, _unit(site, path), values) for path, values in site.inputs.items()), *maps]
    totals = {"time (days)": site.time}
    for name in _mapped(site):
        totals |= {f"{name} {key} ({_measure(name)[1]})": one for key, one in site.statistics[name].items()}
    if site.capacity is not None:
        totals["capacity (m3)"] = site.capacity
    files: dict[str, str | bytes] = {
        "summary.csv": _csv(totals),
        "columns.csv": _csv({with_unit(name, unit): values for name, unit, values in columns}),
        **{f"maps/{name}.tif": geotiff(site.grid, values, site.survey.crs) for name, _, values in maps},
    }
    fills = site.volumes(site.placed)["fills"]
    names = [_fill_name(site, at) for at in range(len(site.project.fills))]
    volumes = [
        ("fill", "volume (m3)", "dry_mass (t)"),
        *zip(names, fills["volume"], fills["dry_mass"], strict=True),
    ]
    return report_files(site_page(site), files, {"Volumes": volumes} if names else {})


def _csv(columns: dict[str, Array]) -> str:
    return csv_of_numbers(list(columns), np.column_stack(list(columns.values())))


def _mapped(site: SiteForecast) -> list[str]:
    has_blanket = any(load.unit_weight for load in site.project.loads)
    return [name for name in site.maps if has_blanket or name != "surface"]


def _measure(name: str) -> tuple[str, str]:
    return (
        ("Differential settlement", "%")
        if name == _DIFFERENTIAL
        else (MEASURES[name].label, MEASURES[name].unit)
    )


def _length(scale: Scale) -> Unit:
    """To the centimetre, since no map between boreholes is closer."""
    return scale.unit("m")._replace(decimals=2)


def _unit(site: SiteForecast, path: str) -> str:
    key = follow(SCHEMA, split(path, site.project.soils))[-1]
    return key.unit.dimension.unit if key.unit else ""


def _input_unit(site: SiteForecast, path: str, scale: Scale) -> Unit:
    return unit_for(_unit(site, path), scale.is_us)


def _fills(site: SiteForecast) -> Iterator[tuple[str, str, Array, Array | None]]:
    """Each map's file, caption and values, and those that it shares a scale with."""
    for index, values in enumerate(site.placed.T):
        yield f"placed_fill_{index}", f"{_fill_name(site, index)}, as placed.", values, site.placed
    if site.to_grade is not None:
        yield "more_fill_for_grade", "More fill, as placed, to reach grade.", _more_for_grade(site), None


def _more_for_grade(site: SiteForecast) -> Array:
    """Fills that are planned for after grade's time are no part of it."""
    assert site.grade and site.to_grade is not None
    return (site.to_grade - site.placed)[:, site.grade.fill]


def _fill_name(site: SiteForecast, index: int) -> str:
    return name_of(site.project, f"fills.{index}")


def _pond(site: SiteForecast, scale: Scale) -> Table:
    pond, count = site.project.site or Site.parse({}), len(site.survey.points)
    dots = "; they are the dots on the maps" if 0 < count <= MOST_MARKED else ""
    rows = [("Points", f"{count:,}, with {pond.interpolation} interpolation{dots}" if count else "none")]
    levels = {"Crest": pond.crest, "Grade": pond.grade}
    rows += [(name, scale.height.brief(level)) for name, level in levels.items() if level is not None]
    for fill, level in site.levels.items():
        rows.append((_fill_name(site, fill), f"to a level of {scale.height.brief(level)} all over the pond"))
    rows.append(("The typical column", "gives all that the points and these levels do not"))
    return Table([], rows, "The site")


def _boreholes(site: SiteForecast, scale: Scale) -> list[Block]:
    survey = site.survey
    if not 0 < len(survey.points) <= _MOST_LISTED:
        return []
    columns = {"Point": list(survey.names or map(str, range(1, len(survey.points) + 1)))}
    columns |= {
        name: [f"{one:.1f}" for one in values] for name, values in zip("xy", survey.points.T, strict=True)
    }
    for path, values in survey.values.items():
        unit = _input_unit(site, path, scale)
        columns[unit.heading(label_of(site.project, path))] = [figures(one / unit.size, 4) for one in values]
    return [Table.of(columns, "What was found at each point")]


def _slope(percent: float) -> str:
    return f"1 in {float(f'{100 / percent:.2g}'):,g}" if percent > 1e-3 else "none"


def _volume(site: SiteForecast, placed: Array, scale: Scale) -> str:
    volumes = site.volumes(placed)
    return f"{scale.unit('m³').text(volumes['volume'])}, {scale.unit('t').text(volumes['dry_mass'])} dry"


def _volumes(site: SiteForecast, scale: Scale) -> Table:
    fills, indices = site.volumes(site.placed)["fills"], range(len(site.project.fills))
    length, volume = _length(scale), scale.unit("m³")
    columns = {
        "Fill": [_fill_name(site, n) for n in indices],
        length.heading("Filled to"): [length.number(site.levels.get(n, np.nan)) for n in indices],
    }
    amounts = [("As placed", volume, fills["volume"]), ("Dry mass", scale.unit("t"), fills["dry_mass"])]
    if site.to_grade is not None:
        amounts.append(("To reach grade", volume, site.total(site.to_grade)))
    columns |= {unit.heading(label): [*map(unit.number, values)] for label, unit, values in amounts}
    return Table.of(columns, "Volumes of slurry, as placed")


def _over_time(site: SiteForecast, name: str, scale: Scale) -> Iterator[tuple[str, Figure]]:
    count = len(site.time)
    most = _MOST_DRAWN.get(name, 1)
    # Of the others, the first is often flat, since it is when a level is reached.
    drawn = evenly(count, most) if name == "settlement" else list(range(count))[-most:]
    if name == RESIDUAL:
        drawn = np.flatnonzero(site.time == site.project.handover).tolist()
    for index in drawn:
        moment = scale.moment(float(site.time[index]))
        caption = (
            f"The slope of settlement at {moment}" if name == _DIFFERENTIAL else result_label(name, moment)
        )
        values = site.maps[name]
        yield f"{caption}.", site_map(site, values[:, index], scale.unit(_measure(name)[1]), values[:, drawn])


def _singly(maps: list[tuple[str, Figure]]) -> list[Block]:
    return [Plots([one]) for one in maps]
