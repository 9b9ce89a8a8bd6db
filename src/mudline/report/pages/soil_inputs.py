"""A soil's inputs, with where its numbers came from."""

from collections.abc import Iterator

from mudline.project.project import Project
from mudline.project.soils import Soil
from mudline.report.pages.laws import compression_text, flow_text
from mudline.report.pages.names import key_words
from mudline.report.pages.page import Table
from mudline.report.pages.quoting import Entry
from mudline.report.pages.scale import elapsed

Pairs = Iterator[tuple[str, str]]
_WEIGHT = ("unit_weight", "unit_weight_above_water", "void_ratio", "water_content", "specific_gravity")
_COMPRESSIBILITY = ("Cc", "Cr", "C_alpha", "CR", "RR", "C_alpha_strain", "isotache", "mv", "swelling_ratio")
_FLOW = ("free_draining", "cv", "ch", "k", "anisotropy", "cv_applies")


def soil_table(project: Project, name: str, entry: Entry) -> Table:
    soil = project.soils[name]
    rows = list(_as_reported(soil, entry) if soil.is_reported else _by_laws(project, name, entry))
    if "horizontal_permeability" in entry.unsaid() and soil.horizontal_permeability:
        rows.append(("Horizontal permeability", _flow(soil, entry, "horizontal_permeability")))
    entry.skip("preset", "compression", "permeability", "horizontal_permeability")
    if rest := "; ".join(entry.rest()):
        rows.append(("Also", rest))
    if not soil.is_reported:
        rows.append(("Source", soil.source))
    return Table((), rows, f'Soil "{name}"')


def _flow(soil: Soil, entry: Entry, key: str = "permeability") -> str:
    return flow_text(getattr(soil, key), entry.scale.is_us, entry.typed(key))


def _as_reported(soil: Soil, entry: Entry) -> Pairs:
    def given(keys: tuple[str, ...]) -> str:
        unsaid = entry.unsaid()
        return "; ".join(f"{key_words(key)} = {entry(key)}" for key in keys if key in unsaid)

    yield "In place", given(_WEIGHT)
    yield "Compression", given(_COMPRESSIBILITY) or "none"
    entry.skip("free_draining")
    law = _flow(soil, entry) if "permeability" in soil.model_fields_set else ""
    yield "Flow", "; ".join(filter(None, ["free-draining" if soil.free_draining else law, given(_FLOW)]))


def _by_laws(project: Project, name: str, entry: Entry) -> Pairs:
    soil = project.soils[name]
    states: list[float | None] = [None] * any(layer.soil == name for layer in project.layers)
    states += [project.placed(at)[1] for at, fill in enumerate(project.fills) if fill.soil == name][:1]
    laws = list(
        dict.fromkeys(
            compression_text(soil, state, entry.scale.is_us, entry.typed("compression")) for state in states
        )
    )
    for law, label in zip(laws, ["Compression"] if len(laws) == 1 else ["As ground", "As fill"], strict=True):
        yield label, law
    entry.skip("free_draining", "anisotropy")
    yield (
        "Permeability",
        "free-draining" if soil.free_draining else _flow(soil, entry),
    )
    if project.drains and not soil.horizontal_permeability:
        yield "Horizontal permeability", f"{soil.anisotropy:g} times the vertical"
    exposed = [fill.soil for fill in project.fills] + [layer.soil for layer in project.layers[:1]]
    yield "Properties", "; ".join(_properties(soil, project.drying is not None and name in exposed))
    entry.skip("specific_gravity", "liquid_limit", "sand", "swelling_ratio", "Cr", "creep", "C_alpha")
    entry.skip("saturation_limit", "desiccation_limit")
    fitted = soil.remoulded_strength
    remoulded = f"; remoulded, {entry.scale.stress.brief(fitted.a)}·(w/wL)^{fitted.b:g}" if fitted else ""
    if not (soil.is_frictional or soil.undrained_strength):
        entry.skip("strength_ratio", "strength_exponent", "remoulded_strength")
        yield "Strength", f"undisturbed, {soil.strength_ratio:g}·σ′·OCR^{soil.strength_exponent:g}{remoulded}"


def _properties(soil: Soil, dries: bool) -> Iterator[str]:
    yield f"specific gravity {soil.specific_gravity:g}"
    if soil.liquid_limit:
        yield f"liquid limit {soil.liquid_limit:g} %"
    if sand := soil.sand:
        yield (
            f"{sand.content:g} % sand, of specific gravity {sand.specific_gravity:g} and least void ratio "
            f"{sand.min_void_ratio:g}"
        )
    if soil.swelling_ratio:
        yield f"Cr/Cc = {soil.swelling_ratio:g}"
    else:
        yield f"Cr = {soil.Cr:g}" if soil.Cr else "no swelling"
    creep = soil.creep
    yield (
        f"Cα/Cc = {creep.ratio:g}, reference time {elapsed(creep.reference_time)}"
        if creep and creep.ratio
        else "no creep"
    )
    if dries:
        yield f"saturation limit e = {soil.saturation_limit:g}"
        yield f"desiccation limit e = {soil.desiccation_limit:g}"
