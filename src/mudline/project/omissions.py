"""Keys that are left out or easily misread, where that is likely to change the answer."""

import math
from collections.abc import Iterator

from mudline.common.messages import Level, Notice
from mudline.project.column import Fill, Layer
from mudline.project.in_place import middles
from mudline.project.laws.compression import LogLaw
from mudline.project.soils import Soil
from mudline.project.tables import Tables
from mudline.project.works import Drains, Load

_SAND_PERMEABILITY, _CONTRAST = 0.01, 300  # m/day under 10 kPa, and how many times its neighbour's k
_NOTICEABLE = 0.5  # m, of blanket or of head
_SAME_STRESS = 0.07  # relative


def omissions(project: Tables) -> Iterator[Notice]:
    yield from _water_table(project)
    yield from _seams(project)
    yield from _pond_level(project)
    yield from _loads_under_fill(project)
    yield from _liquid_limits(project)
    for path, drains in project.installations().items():
        yield from _depth_under_blanket(project, path, drains)
        yield from _later_fill(project, path, drains)
        yield from _leaking_vacuum(project, path, drains)
    yield from _drying(project)


def _serious(code: str, text: str) -> Notice:
    return Notice(code, text, level=Level.SERIOUS)


def _used(project: Tables) -> dict[str, Soil]:
    return {stratum.soil: project.soils[stratum.soil] for stratum in project.strata}


def _permeability(project: Tables, stratum: Layer | Fill) -> float:
    """Under 10 kPa, in m/day."""
    soil = project.soils[stratum.soil]
    if soil.free_draining or not soil.has_permeability:
        return math.inf
    if soil.cv is not None:
        return soil.cv * float(soil.compressibility.mv(10.0)) * 9.81 if soil.compressibility else math.inf
    if soil.is_reported:
        return float(soil.permeability_law().k(soil.first_void_ratio()))
    placed = stratum.placed_void_ratio(soil.solids_gravity) if isinstance(stratum, Fill) else None
    return float(
        soil.permeability_law().k(min(soil.compression_law(placed).void_ratio(10.0), placed or math.inf))
    )


def _water_table(project: Tables) -> Iterator[Notice]:
    if project.water or project.drying:
        return
    if any(load.unit_weight is not None for load in project.loads):
        yield _serious(
            "no-water-table",
            "There is no [water], so the blanket is taken as submerged and only its buoyant weight loads "
            "the soil. Add [water] with its level if the blanket stands dry.",
        )
    elif sands := [fill.soil for fill in project.fills if _permeability(project, fill) > _SAND_PERMEABILITY]:
        yield _serious(
            "no-water-table",
            f'There is no [water], so the fill of "{sands[0]}" is taken as submerged, at about half '
            "its weight. "
            "Add [water] with its level.",
        )
    elif any(project.soils[layer.soil].family for layer in project.layers):
        yield _serious(
            "no-water-table",
            "There is no [water], so the water table is taken at the ground or above it. Each metre lower "
            "adds 10 kPa to the first stress, and so lessens the settlement. Add [water] with its level.",
        )


def _seams(project: Tables) -> Iterator[Notice]:
    """A sand that is not free-draining passes water only up or down."""
    strata = project.strata
    if len({stratum.soil for stratum in strata}) < 2:
        return
    ks, told = [_permeability(project, stratum) for stratum in strata], set()
    for index, (stratum, k) in enumerate(zip(strata, ks, strict=True)):
        is_covered = min(ks[index + 1 :], default=k) < k / _CONTRAST
        is_shut = project.drainage.bottom != "drained" or min(ks[:index], default=k) < k / _CONTRAST
        is_stated = "free_draining" in project.soils[stratum.soil].model_fields_set
        if k > _SAND_PERMEABILITY and is_covered and is_shut and not is_stated and stratum.soil not in told:
            told.add(stratum.soil)
            yield _serious(
                "closed-seam",
                f'Soil "{stratum.soil}" is far more permeable than the soil over it, but is taken as a '
                "closed lens that lets no water out sideways. If it does drain, settlement may come up to "
                "four times as fast. Give it free_draining = true, or false for a lens.",
            )


def _pond_level(project: Tables) -> Iterator[Notice]:
    water, drainage = project.water, project.drainage
    if not (water and project.layers and project.fills) or "changes" in water.model_fields_set:
        return
    heads = [layer.head for layer in project.layers if project.soils[layer.soil].free_draining]
    heads += [drainage.bottom_head] if drainage.bottom != "sealed" else []
    lowest = min((head for head in heads if isinstance(head, float)), default=math.inf)
    if water.level > max(lowest, project.analysis.ground_level) + _NOTICEABLE:
        yield _serious(
            "standing-pond",
            f"The water is taken to have always stood at {water.level:g} m, so the ground has "
            "already settled "
            f"under its seepage down to the head of {lowest:g} m, which is up to "
            f"{project.analysis.water_unit_weight * (water.level - lowest):.0f} kPa. If the pond is "
            "raised on day "
            f"0, give level = {lowest:g} and changes = [{{ level = {water.level:g} }}]. If not, give "
            "changes = [].",
        )


def measured_void_ratio(project: Tables) -> Iterator[Notice]:
    """A log law anchored at the stress in place suggests that its void ratio was measured there."""
    laws = [project.soils[layer.soil].compression for layer in project.layers]
    if not any(isinstance(law, LogLaw) for law in laws):
        return
    states = middles(project.soils, project.layers, project.analysis, project.water)
    for index, (layer, law, middle) in enumerate(zip(project.layers, laws, states, strict=True)):
        if isinstance(law, LogLaw) and abs(law.stress / middle.stress - 1) < _SAME_STRESS:
            fall = (law.Cc - (project.soils[layer.soil].Cr or 0)) * math.log10(
                middle.preconsolidation / middle.stress
            )
            if fall > 0.03 * law.void_ratio:
                yield _serious(
                    "void-ratio-in-place",
                    f'The law of "{layer.soil}" is its virgin line, so the middle of layers.{index}, which '
                    f"is overconsolidated, starts at a void ratio of {law.void_ratio - fall:.2f}, not "
                    f"{law.void_ratio:g}. If {law.void_ratio:g} was measured in place, give the soil as a "
                    "ground report does: unit_weight, void_ratio, Cc and cv. If not, state the law at "
                    "another stress.",
                )


def _left_on(loads: tuple[Load, ...], day: float, key: str, *, since_before: bool = False) -> float:
    """The sum of one key over the loads that have begun by a day, and are not yet off."""
    begun = [
        load
        for load in loads
        if (load.start < day if since_before and (getattr(load, key) or 0) > 0 else load.start <= day)
    ]
    return sum(getattr(load, key) or 0.0 for load in begun if load.until is None or load.until > day)


def _loads_under_fill(project: Tables) -> Iterator[Notice]:
    """A fill buries a blanket that stays. A pressure, or a blanket that comes off, rides on top of it."""
    for index, fill in enumerate(project.fills):
        pressure = _left_on(project.loads, fill.start, "pressure", since_before=True)
        lying = _left_on(project.loads, fill.start, "thickness", since_before=True)
        if pressure > 1e-6 or lying > max(_left_on(project.loads, math.inf, "thickness"), 0.0) + 1e-6:
            yield _serious(
                "load-over-fill",
                f"A load is still on when fills.{index} starts, and is taken to press on top of that fill. "
                "If it lies under the fill, give it as a blanket that is never taken off, or as a fill of "
                "its own.",
            )
            return
        ramps = [*project.loads, *(vacuum for vacuum in project.vacuum if vacuum.at != "drains")]
        is_loaded = any(fill.start <= one.start < fill.start + fill.duration * (1 - 1e-6) for one in ramps)
        if is_loaded and not project.soils[fill.soil].free_draining:
            yield _serious(
                "load-while-pumping",
                f"A load or vacuum starts while fills.{index} is being pumped. That fill takes it up only "
                "once it is all in place, though the soil below does at once. Check the dates.",
            )
            return


def _liquid_limits(project: Tables) -> Iterator[Notice]:
    for name, soil in _used(project).items():
        is_open = soil.liquid_limit and not soil.preset and "liquid_limit_of" not in soil.model_fields_set
        if (
            is_open
            and soil.sand
            and soil.sand.content >= 5
            and (soil.compression.source() or soil.permeability.source())
        ):
            of_clay = soil.model_copy(update={"liquid_limit_of": "mixture"}).clay_liquid_limit
            yield _serious(
                "liquid-limit-with-sand",
                f'Soil "{name}": the liquid limit, {soil.liquid_limit:g} %, is taken as that of the clay '
                "without its sand. A lab's test includes fine sand, and the clay's would then be "
                f'{of_clay:.0f} %. Give liquid_limit_of = "mixture" or "clay".',
            )


def _soil_height(project: Tables, day: float) -> float:
    """As placed; infinite if a fill's thickness is not yet known."""
    fills = [project.placed(index)[0] for index, fill in enumerate(project.fills) if fill.start <= day]
    height = sum(layer.thickness for layer in project.layers) + float(sum(fills))
    return math.inf if math.isnan(height) else height


def _depth_under_blanket(project: Tables, path: str, drains: Drains) -> Iterator[Notice]:
    if drains.depth is None:
        return
    blanket = _left_on(project.loads, drains.start, "thickness")
    to_a_level = any(load.level is not None and load.start <= drains.start for load in project.loads)
    if to_a_level or (
        blanket >= _NOTICEABLE and drains.depth - blanket < _soil_height(project, drains.start)
    ):
        yield _serious(
            "drain-depth",
            f"{path}.depth counts from the top of the soil, under the "
            f"{f'{blanket:.3g} m of ' if blanket else ''}blanket. Drains that are driven that far from the "
            "platform stop short of it, and leave more to settle. Give their tip_level instead.",
        )


def _later_fill(project: Tables, path: str, drains: Drains) -> Iterator[Notice]:
    has_soil = project.layers or any(fill.start + fill.duration <= drains.start for fill in project.fills)
    if not has_soil or drains.top_level is not None or drains.through_later_fill is not None:
        return
    for index, fill in enumerate(project.fills):
        is_later = fill.start + fill.duration > drains.start and fill.start < (drains.until or math.inf)
        if is_later and _permeability(project, fill) <= _SAND_PERMEABILITY:
            yield _serious(
                "drains-through-fill",
                f"{path} are installed before fills.{index} is all placed, and are taken to reach up "
                "through it and drain it. If they end where they were cut off, give their top_level, or "
                "through_later_fill = false. If they are extended, give through_later_fill = true.",
            )
            return


def _leaking_vacuum(project: Tables, path: str, drains: Drains) -> Iterator[Notice]:
    if "vacuum_loss" in drains.model_fields_set or all(vacuum.at == "surface" for vacuum in project.vacuum):
        return
    top = project.base_level + _soil_height(project, drains.start)
    tip = (
        drains.tip_level
        if drains.tip_level is not None
        else top - drains.depth
        if drains.depth
        else -math.inf
    )
    outlets = {"the open base": project.base_level} if project.drainage.bottom == "drained" else {}
    level, is_covered = project.analysis.ground_level, bool(project.fills)
    for index, layer in enumerate(project.layers):
        is_free = project.soils[layer.soil].free_draining
        outlets |= {f"the free-draining layers.{index}": level} if is_free and is_covered else {}
        level, is_covered = level - layer.thickness, is_covered or not is_free
    for name in [name for name, level in outlets.items() if tip <= level + 1e-6][:1]:
        yield _serious(
            "vacuum-leaks",
            f"{path} reach {name}, yet are taken to hold their full suction to the tips. Water drawn in "
            "there would spoil it, and could take a third off the settlement. Stop them a metre or two "
            "short, or give vacuum_loss: 100 if all is lost by the tip, or 0 if none is.",
        )


def _drying(project: Tables) -> Iterator[Notice]:
    drying = project.drying
    if drying is None:
        return
    if any(drying.rain) and "drainage_efficiency" not in drying.model_fields_set:
        yield _serious(
            "rain-ignored",
            f"All the rain, {1000 * sum(drying.rain):,.0f} mm a year, is taken to run off, so it "
            "changes nothing. "
            "Give drying.drainage_efficiency: the share that runs off, from 0 to 1.",
        )
    for name in dict.fromkeys(stratum.soil for stratum in project.fills or project.layers[:1]):
        soil = project.soils[name]
        if not (soil.free_draining or soil.model_fields_set & {"saturation_limit", "desiccation_limit"}):
            yield _serious(
                "no-drying-limits",
                f'Soil "{name}" dries to the default void ratios, {soil.saturation_limit:g} and then '
                f"{soil.desiccation_limit:g}, which suit only a very plastic mud. Give its own "
                "saturation_limit and desiccation_limit.",
            )
