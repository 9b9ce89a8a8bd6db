"""A project's inputs as a report's tables. A key that no table words for itself is listed as it was given."""

import calendar
import itertools
from collections.abc import Iterator

from mudline.forecast.result import Result
from mudline.project.column import Layer
from mudline.project.project import Project
from mudline.project.strength_checks import soils_used
from mudline.project.works import Drains, Drying, Load, Stage, Vacuum
from mudline.report.pages.names import key_words, name_of
from mudline.report.pages.page import Table
from mudline.report.pages.quoting import Entry
from mudline.report.pages.scale import Scale, span
from mudline.report.pages.soil_inputs import Pairs, soil_table
from mudline.report.pages.strata import placed_fills, sized
from mudline.report.pages.units import figures
from mudline.soil import phases

_MOST_FILLS_SINGLY, _MOST_OTHERS = 12, 24
_SUCTION_ACTS = {"both": "", "drains": ", in the drains only", "surface": ", at the surface only"}
_ELSEWHERE = ("format", "title", "soils", "report", "uncertainty", "site", "observed")


def input_tables(subject: Project | Result) -> list[Table]:
    """A result also gives the thickness of each stage that was filled to a level."""
    project = subject.project if isinstance(subject, Result) else subject
    placed = sized(subject) if isinstance(subject, Result) else project
    whole = Entry(project, project.given(), Scale.of(subject))
    tables = [
        *(soil_table(project, name, whole.named("soils", name)) for name in soils_used(project)),
        _layers(project, whole),
        _fills(placed, whole),
        _works(placed, whole),
        Table((), [*_conditions(project, whole), *_others(project, whole)], "Conditions"),
        *([_climate(project.drying, whole.scale)] if project.drying else []),
    ]
    return [table for table in tables if table.rows]


def _joined(*parts: str) -> str:
    return "; ".join(filter(None, parts))


def _layers(project: Project, whole: Entry) -> Table:
    rows = [
        (
            entry("name") or f"Layer {number}",
            entry("soil"),
            entry("thickness"),
            _joined(_history(layer, entry), *entry.rest()),
        )
        for number, (layer, entry) in enumerate(zip(project.layers, whole.each("layers"), strict=True), 1)
    ]
    return Table(("Layer", "Soil", "Thickness", "On day 0"), rows, "Ground, from the top down")


def _history(layer: Layer, entry: Entry) -> str:
    words = {
        "pop": "preconsolidated by",
        "preconsolidation": "preconsolidated to",
        "age": "aged",
        "ocr": "OCR",
    }
    said = (f"{word} {entry(key)}" for key, word in words.items() if getattr(layer, key) is not None)
    return next(said, "normally consolidated")


def _over(stage: Entry, duration: float) -> str:
    stage.skip("duration")
    return stage("duration") if duration else "at once"


def _fills(project: Project, whole: Entry) -> Table:
    fills, placed, entries, rows = project.fills, placed_fills(project), whole.each("fills"), []
    for run in _alike(project):
        fill, entry, (thickness, void_ratio) = fills[run[0]], entries[run[0]], placed[run[0]]
        gravity, brine = project.soils[fill.soil].solids_gravity, project.analysis.pore_water_density
        name, start = entry("name") or f"Fill {run[0] + 1}", entry("start")
        is_known = thickness > 0 and (fill.level is None or fill.thickness is not None)
        size = entry("thickness") or (whole.scale.height.brief(thickness) if is_known else "")
        size = _joined(size, entry("level") and f"to a level of {entry('level')}")
        if len(run) > 1:
            name, size = f"Fills {run[0] + 1}–{run[-1] + 1}", f"{size} each"
            start += f", then every {fills[run[1]].start - fill.start:.6g} days"
        entry.skip("void_ratio", "water_content")
        water = figures(float(phases.water_content(void_ratio, gravity) * brine))
        state = f"e = {void_ratio:.3g}, w = {water} %"
        cells = name, entry("soil"), size, start, _over(entry, fill.duration)
        rows.append((*cells, _joined(state, *entry.rest())))
    return Table(("Fill", "Soil", "Thickness", "Start", "Placed over", "As placed"), rows, "Fills")


def _alike(project: Project) -> list[list[int]]:
    """The fills' positions, in runs that differ only by starting at even intervals."""
    fills = project.fills
    if len(fills) <= _MOST_FILLS_SINGLY:
        return [[at] for at in range(len(fills))]
    gaps = [round(later.start - earlier.start, 6) for earlier, later in itertools.pairwise(fills)]
    runs = [[0]]
    for at in range(1, len(fills)):
        first = runs[-1][0]
        if {**fills[at].__dict__, "start": 0} == {**fills[first].__dict__, "start": 0} and (
            gaps[at - 1] == gaps[first]
        ):
            runs[-1].append(at)
        else:
            runs.append([at])
    return runs


def _works(project: Project, whole: Entry) -> Table:
    rows: list[tuple[float, str, str, str, str]] = []

    def add(name: str, stage: Stage, entry: Entry, what: str) -> None:
        start, over, until = entry("start"), _over(entry, stage.duration), entry("until")
        entry.skip("name")
        if getattr(stage, "initial", False):
            entry.skip("initial")
            start, over = "long before day 0", ""
        rows.append((stage.start, name, _joined(what, *entry.rest()), start, over))
        if stage.until is not None:
            rows.append((stage.until, name, "taken off", until, "at once"))

    for at, (load, entry) in enumerate(zip(project.loads, whole.each("loads"), strict=True)):
        add(name_of(project, f"loads.{at}"), load, entry, _load(load, entry))
    for at, (vacuum, entry) in enumerate(zip(project.vacuum, whole.each("vacuum"), strict=True)):
        add(name_of(project, f"vacuum.{at}"), vacuum, entry, _vacuum(vacuum, entry))
    if project.water:
        for change, entry in zip(project.water.changes, whole.inner("water").each("changes"), strict=True):
            what = f"goes to {entry('level')}"
            rows.append((change.start, "Water level", what, entry("start"), _over(entry, change.duration)))
    for at, (drains, entry) in enumerate(
        zip(project.installations().values(), whole.each("drains"), strict=True)
    ):
        name = name_of(project, f"drains.{at}")
        rows.append((drains.start, name, "installed", entry("start"), "at once"))
        if drains.until is not None:
            rows.append((drains.until, name, "stop working", entry("until"), "at once"))
    rows.sort(key=lambda row: row[0])
    return Table(("Stage", "What is done", "Start", "Over"), [row[1:] for row in rows], "Works")


def _placed_or_off(size: str, on: str, off: str) -> str:
    return f"{size[1:]} {off}" if size.startswith(("-", "−")) else f"{size} {on}"


def _load(load: Load, entry: Entry) -> str:
    if load.pressure is not None:
        return _placed_or_off(entry("pressure"), "applied", "taken off")
    size = entry("thickness") or ("" if load.thickness is None else entry.scale.height.brief(load.thickness))
    if load.section_pressure:
        entry.skip("section_pressure")
        height, stress = entry.scale.height, entry.scale.stress
        return ", ".join(
            f"{stress.brief(size)} at x = {height.brief(x)}" for x, size in load.section_pressure
        )
    words = [
        entry("section") and f"a section, as (x, thickness): {entry('section')}",
        size and _placed_or_off(size, "placed", "taken off"),
        entry("level") and f"to a level of {entry('level')}",
        entry("unit_weight") and f"at {entry('unit_weight')}",
    ]
    return ", ".join(filter(None, words))


def _vacuum(vacuum: Vacuum, entry: Entry) -> str:
    entry.skip("at")
    return (
        _placed_or_off(entry("suction"), "of suction applied", "of suction let off")
        + _SUCTION_ACTS[vacuum.at]
    )


def _conditions(project: Project, whole: Entry) -> Pairs:
    analysis, asked, faces = project.analysis, whole.inner("analysis"), whole.inner("drainage")
    yield "Drainage", _joined(f"top {faces('top')}", f"base {faces('bottom')}", *faces.rest())
    if water := project.water:
        perched = "mud above it holds its own water" if water.perched and project.fills else ""
        fixed = "" if water.submerging else "weights stay as they were when placed"
        yield "Water level", _joined(f"{whole.inner('water')('level')} on day 0", perched, fixed)
    else:
        yield "Water level", "the pond is decanted" if project.drying else "water covers everything"
    for at, (drains, entry) in enumerate(
        zip(project.installations().values(), whole.each("drains"), strict=True)
    ):
        yield name_of(project, f"drains.{at}"), _joined(*_drains(drains, entry))
    if project.drying:
        yield "Drying", _joined(*_drying(project.drying, whole.inner("drying")))
    if analysis.initial_load:
        yield "Initial load", f"{asked('initial_load')}, since long before day 0"
    if analysis.gravity != 1:
        yield "Gravity", f"{asked('gravity')}; lengths and times are the model's"
    if analysis.creep_waits_for:
        yield "Creep", f"waits until no excess pore pressure is above {asked('creep_waits_for')}"
    floor = "the original ground" if project.layers else "the floor"
    yield "Datum", f"{floor} is at an elevation of {asked('ground_level')}"
    yield "Unit weight of water", asked("water_unit_weight")
    since = f" from {analysis.start_date}" if analysis.start_date else ""
    handover = "" if project.handover is None else f"handover at {whole.scale.exactly(project.handover)}"
    asked.skip("duration", "start_date", "handover", "times", "accuracy", "gravity", "initial_load")
    yield "Period", _joined(f"{span(analysis.duration)}{since}", handover)
    yield from (
        (f"The column's {key}" if key in ("x", "y") else key_words(key).capitalize(), asked(key))
        for key in asked.unsaid()
    )


def _others(project: Project, whole: Entry) -> Pairs:
    """Such as the pond, the points and the machines."""
    whole.skip(*_ELSEWHERE, "water", "drying", "section")
    for key in whole.unsaid():
        entries, kind = whole.each(key), key_words(key).capitalize()
        for entry in entries[:_MOST_OTHERS]:
            name = f": {entry('name')}" if getattr(entry.model, "name", None) else ""
            yield (kind.removesuffix("s") + name if name else kind), _joined(*entry.rest()) or "as by default"
        if len(entries) > _MOST_OTHERS:
            yield kind, f"and {len(entries) - _MOST_OTHERS} more"


def _drains(drains: Drains, entry: Entry) -> Iterator[str]:
    yield f"{entry('pattern')} grid at {entry('spacing')}"
    if drains.diameter:
        yield f"diameter {entry('diameter')}"
    else:
        yield f"bands of {entry('width')} × {entry('thickness')}"
        yield f"equivalent diameter {entry.scale.unit('mm').brief(1000 * drains.equivalent_diameter, 3)}"
    if drains.tip_level is None:
        yield f"{entry('depth')} deep" if drains.depth else "down to the base"
    yield f"smear s = {entry('smear_ratio')}, κ = {entry('smear_permeability_ratio')}"
    yield f"μ = {drains.resistance:.3g}"
    yield "" if drains.discharge_capacity else "no well resistance"
    entry.skip("name", "start", "until")
    yield from entry.rest()


def _drying(drying: Drying, entry: Entry) -> Iterator[str]:
    yield f"from {entry('start')}"
    yield "also while mud is pumped" if drying.delay is None else f"{entry('delay')} after each lift"
    yield f"{entry('efficiency')} of pan evaporation"
    yield f"{100 * drying.drainage_efficiency:g} % of rain runs off"
    yield f"crust up to {entry('max_crust')}, at a saturation of {entry('saturation')}"
    yield f"day 0 is in {calendar.month_name[drying.first_month]}" if drying.first_month else ""
    entry.skip("evaporation", "rain", "drainage_efficiency", "first_month")
    yield from entry.rest()


def _climate(drying: Drying, scale: Scale) -> Table:
    unit = scale.unit("mm")
    rows = [
        (name, *(unit.number(1000 * depth) for depth in months))
        for name, months in (("Pan evaporation", drying.evaporation), ("Rain", drying.rain))
    ]
    return Table(("", *calendar.month_abbr[1:]), rows, f"Climate ({unit.name} in each month)")
