"""Input that is possible but may be a slip. Every run asks for these, so they are kept cheap."""

from collections.abc import Iterator, Sequence
from typing import Any

from mudline.common import units
from mudline.common.messages import Level, Notice
from mudline.common.schema import Unit
from mudline.project.embankments import pressure_at, thickness_at
from mudline.project.omissions import omissions
from mudline.project.soils import Soil
from mudline.project.strength_checks import thixotropy_notes
from mudline.project.tables import Tables
from mudline.project.works import Drains, Drying

_STRONGEST_PUMP = 95.0  # kPa
_WETTEST_MONTH = 1.5  # m of rain
_DRIEST_MONTH = 0.6  # m of pan evaporation
_QUICKEST_CLAY, _STIFFEST_CLAY = 0.28, 0.04  # cv in m²/day, and strain for each unit of ln σ′
_TIGHTEST_CLAY = 2e-7  # m/day
_LIGHTEST_GRAINS, _HEAVIEST_GRAINS, _LIGHTEST_PEAT, _LOOSEST_MINERAL = 2.0, 3.3, 1.05, 2.5


def cautions(project: Tables) -> Iterator[Notice]:
    yield from _late_events(project)
    yield from _drainage(project)
    yield from _loads(project)
    yield from _weights(project)
    yield from _gravity(project.analysis.gravity)
    for name, soil in project.soils.items():
        yield from doubts_of(name, soil)
    for path, drains in project.installations().items():
        yield from _drains(project, path, drains)
    if project.drying:
        yield from _drying(project, project.drying)
    yield from omissions(project)
    yield from thixotropy_notes(project)


def reordered_times(given: Sequence[Any] | None, kept: Sequence[float] | None) -> tuple[Notice, ...]:
    days: list[Any] = list(map(Unit(units.TIME, may_be_date=True).convert, given or ()))
    if len(days) == len(kept or ()) and days == sorted(days):
        return ()
    text = "analysis.times is out of order or repeats a time. Each is reported once, in order."
    return (Notice("reordered", text, level=Level.NOTE),)


def _late_events(project: Tables) -> Iterator[Notice]:
    end = project.analysis.duration
    changes = project.water.changes if project.water else ()
    tables: dict[str, Sequence[Any]] = {
        "fills": project.fills,
        "loads": project.loads,
        "vacuum": project.vacuum,
        "water.changes": changes,
    }
    late = [
        f"{table}.{index}"
        for table, events in tables.items()
        for index, event in enumerate(events)
        if (getattr(event, "until", None) or event.start + event.duration) > end * (1 + 1e-9)
    ]
    late += [path for path, drains in project.installations().items() if drains.start > end]
    if late:
        named = ", ".join(late[:4]) + (f" and {len(late) - 4} more" if len(late) > 4 else "")
        yield Notice(
            "ends-early",
            f"The forecast ends on day {end:g}, before the end of {named}. "
            "Lengthen analysis.duration to see the whole effect.",
        )


def _unused(text: str) -> Notice:
    return Notice("not-used", text)


def _slip(text: str) -> Notice:
    """A number that is likely to be in another unit than it was read in."""
    return Notice("likely-slip", text, level=Level.SERIOUS)


def _drainage(project: Tables) -> Iterator[Notice]:
    drainage = project.drainage
    has_outlet = project.drains or any(soil.free_draining for soil in project.soils.values())
    if drainage.top == drainage.bottom == "sealed" and not has_outlet:
        text = "Both faces are sealed and there are no drains, so no water leaves and nothing settles."
        yield Notice("no-outlet", text, level=Level.SERIOUS)
    if drainage.bottom != "leaky" and (drainage.leakage_length or drainage.leakage_permeability):
        yield _unused(f'The base is {drainage.bottom}, not "leaky", so its leakage keys are not used.')
    if drainage.bottom == "sealed" and drainage.bottom_head is not None:
        yield _unused("drainage.bottom_head is not used, since the base is sealed.")
    if project.analysis.initial_load and not project.layers:
        yield _unused(
            "analysis.initial_load lies on the original ground, and there are no [[layers]]. "
            "To load a fill, add [[loads]]."
        )


def _weights(project: Tables) -> Iterator[Notice]:
    weighed: dict[str, Any] = {f"soils.{name}": soil for name, soil in project.soils.items()}
    weighed |= {f"loads.{index}": load for index, load in enumerate(project.loads)}
    for path, one in weighed.items():
        if one.unit_weight and (one.unit_weight_above_water or 0) > one.unit_weight:
            yield Notice(
                "inconsistent-soil",
                f"{path} weighs more above the water, {one.unit_weight_above_water:g} kN/m³, than its "
                f"saturated unit_weight of {one.unit_weight:g} kN/m³, which no soil does. Are they swapped?",
                level=Level.SERIOUS,
            )


def _loads(project: Tables) -> Iterator[Notice]:
    for index, load in enumerate(project.loads):
        if load.unit_weight and load.unit_weight < 3:
            yield _slip(
                f"loads.{index}.unit_weight is {load.unit_weight:g} kN/m³, lighter than any soil. "
                f'If it is a density, write "{load.unit_weight:g} t/m3".'
            )
    analysis, shaped = project.analysis, [load for load in project.loads if not (load.is_wide or load.top_up)]
    is_over = any(
        thickness_at(load, analysis.x, analysis.y) or pressure_at(load, analysis.x, analysis.y)
        for load in shaped
    )
    if shaped and not is_over and not analysis.model_fields_set & {"x", "y"}:
        yield Notice(
            "beside-the-loads",
            "The column stands at x = 0 and y = 0, beside the loads of limited extent and under "
            "none of them. "
            "Give analysis.x and analysis.y.",
            level=Level.SERIOUS,
        )
    if any(vacuum.suction > _STRONGEST_PUMP for vacuum in project.vacuum):
        text = f"A suction above {_STRONGEST_PUMP:g} kPa is hard to hold on site, where 80 kPa is usual."
        yield Notice("outside-range", text)


def _gravity(gravity: float) -> Iterator[Notice]:
    if 9.75 < gravity < 9.85 or 32.1 < gravity < 32.25:  # the Earth's, in m/s² or ft/s²
        yield _slip(
            f"analysis.gravity = {gravity:g} is a centrifuge at {gravity:g} g, where everything weighs that "
            "many times as much. For a real site, leave it out."
        )


def doubts_of(name: str, soil: Soil) -> Iterator[Notice]:
    law = soil.compressibility
    is_soft = law and law.virgin > (_STIFFEST_CLAY / 100 if law.kind == "elastic" else _STIFFEST_CLAY)
    for key, value in ("cv", soil.cv), ("ch", soil.ch):
        if value and value > _QUICKEST_CLAY and is_soft:
            yield _slip(
                f"soils.{name}.{key} is {365.25 * value:,.0f} m²/year, which is very fast for so "
                "soft a soil. "
                f'A bare number is in m²/day; "{value:g} m2/year" also works.'
            )
    if soil.k and soil.k < _TIGHTEST_CLAY:
        yield _slip(
            f"soils.{name}.k is {soil.k / 86400:.2g} m/s, tighter than soft ground is. A bare number is in "
            f'm/day; "{soil.k:g} m/s" also works.'
        )
    if soil.unit_weight and (soil.void_ratio or soil.water_content):
        gravity = soil.implied_gravity()
        is_peat = soil.first_void_ratio() > _LOOSEST_MINERAL
        if (
            not (_LIGHTEST_PEAT if is_peat else _LIGHTEST_GRAINS)
            < gravity
            < max(_HEAVIEST_GRAINS, 1.2 * soil.specific_gravity)
        ):
            yield Notice(
                "inconsistent-soil",
                f'Soil "{name}": a saturated unit weight of {soil.unit_weight:g} kN/m³ at a void ratio of '
                f"{soil.first_void_ratio():.3g} means a specific gravity of {gravity:.2f}. Check both.",
            )


def _drains(project: Tables, path: str, drains: Drains) -> Iterator[Notice]:
    if 0 < drains.vacuum_loss < 1:
        yield _slip(
            f"{path}.vacuum_loss is {drains.vacuum_loss:g} %. If it is a fraction, "
            f"write {100 * drains.vacuum_loss:g}."
        )
    if drains.smear_ratio == 1 and drains.smear_permeability_ratio > 1:
        yield _unused(f"{path}.smear_permeability_ratio has no effect while smear_ratio is 1.")
    if (ratio := drains.cell_diameter / drains.equivalent_diameter) < 5:
        yield Notice(
            "outside-range",
            f"The drains' cell is only {ratio:.2g} times as wide as a drain. Hansbo's μ is meant for "
            "ratios above about 5, and below that makes consolidation too quick.",
        )
    if project.water and drains.water_level is not None and drains.water_level > project.water.level:
        yield _slip(
            f"{path}.water_level is above the water table on day 0. It is an elevation, not a drawdown."
        )
    if (
        drains.tip_level is not None
        and not project.fills
        and drains.tip_level >= project.analysis.ground_level
    ):
        yield _slip(
            f"{path}.tip_level is above the ground, so the drains do nothing. It is an elevation, "
            "not a depth."
        )


def _drying(project: Tables, drying: Drying) -> Iterator[Notice]:
    for key, most, usual in (
        ("evaporation", max(drying.evaporation), _DRIEST_MONTH),
        ("rain", max(drying.rain), _WETTEST_MONTH),
    ):
        if most > usual:
            yield _slip(
                f'drying.{key} reaches {most:g} m in a month. A bare number is in m; "120 mm" also works.'
            )
    if project.drainage.top == "sealed":
        yield Notice("conflict", "The surface is sealed, yet [drying] is given. Check that both are meant.")
