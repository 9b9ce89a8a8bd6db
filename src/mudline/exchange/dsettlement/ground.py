"""A `.sli` file's soils, layers and water as a project's."""

from typing import NamedTuple

import numpy as np

from mudline.common.arrays import Array
from mudline.exchange.dsettlement.blocks import damaged
from mudline.exchange.dsettlement.draft import Draft, Table, above_zero, tidy, weights
from mudline.exchange.dsettlement.geometry import INTERPOLATED, NO_PRESSURE, Geometry, WaterState
from mudline.exchange.dsettlement.reader import ISOTACHE, Material
from mudline.project.embankments import pressure_at, thickness_at
from mudline.project.works import Load
from mudline.soil.reported import USUAL_GRAVITY, void_ratio_from_unit_weight

_BY_OCR, _BY_STRESS, _BY_POP = range(3)
_BY_CV, _BY_K, _BY_STRAIN = range(3)
_SAME, _NOTICEABLE = 1e-6, 0.05  # m


class Levels(NamedTuple):
    """Elevations at each of `x`."""

    x: Array
    faces: Array
    """By layer from the top, then its top and base."""
    phreatic: Array
    """By state of the water."""
    heads: Array
    """By state, and then as the faces."""


def levels_of(geometry: Geometry, verticals: list[float]) -> Levels:
    lines = [
        *geometry.piezometric.values(),
        *(face for layer in geometry.layers for face in (layer.top, layer.base)),
    ]
    x = np.unique(np.concatenate([verticals, *(line.x for line in lines)]))
    boundaries = np.minimum.accumulate(
        [*(layer.top.at(x) for layer in geometry.layers), geometry.layers[-1].base.at(x)]
    )
    faces = np.stack([boundaries[:-1], boundaries[1:]], axis=1)
    drawn = {number: line.at(x) for number, line in geometry.piezometric.items()}
    phreatic = np.array(
        [drawn.get(state.phreatic, np.full(len(x), boundaries.min())) for state in geometry.water]
    )
    heads = [
        _heads(state, drawn, faces, table) for state, table in zip(geometry.water, phreatic, strict=True)
    ]
    return Levels(x, faces, phreatic, np.array(heads))


def _heads(state: WaterState, drawn: dict[int, Array], faces: Array, phreatic: Array) -> Array:
    """A head that is to be interpolated lies straight between the nearest given ones above and below it."""
    numbers, levels = np.ravel(state.heads), faces.reshape(-1, faces.shape[-1])
    heads = np.array([drawn.get(int(number), level) for number, level in zip(numbers, levels, strict=True)])
    known = np.flatnonzero(numbers != INTERPOLATED)
    for face in np.flatnonzero(numbers == INTERPOLATED):
        above, below = known[known < face], known[known > face]
        top, top_head = (
            (levels[above[-1]], heads[above[-1]])
            if len(above)
            else (np.minimum(levels[0], phreatic), phreatic)
        )
        base, base_head = (levels[below[0]], heads[below[0]]) if len(below) else (levels[-1], top_head)
        share = np.clip((top - levels[face]) / np.maximum(top - base, _SAME), 0, 1)
        heads[face] = top_head + share * (base_head - top_head)
    heads = heads.reshape(faces.shape)
    for layer, pair in enumerate(state.heads):
        if pair == (NO_PRESSURE, NO_PRESSURE):  # and so it stays, however far the layer sinks
            heads[layer] = faces.min()
    return heads


def water_table(draft: Draft, levels: Levels) -> Table:
    table: Table = {"level": draft.varying("water.level", levels.x, levels.phreatic[0])}
    changes = list[Table]()
    for index, state in enumerate(draft.sli.geometry.water[1:], 1):
        if np.abs(levels.phreatic[index] - levels.phreatic[index - 1]).max() > _SAME:
            level = draft.varying(f"water.changes.{len(changes)}.level", levels.x, levels.phreatic[index])
            changes.append({"start": draft.days(state.time), "level": level})
    return table | {"submerging": draft.sli.options.submerging} | ({"changes": changes} if changes else {})


def soils_and_layers(draft: Draft, levels: Levels, initial: list[Load]) -> tuple[Table, list[Table]]:
    sli, soils, layers = draft.sli, Table(), list[Table]()
    stresses = _stresses_at_middles(draft, levels, initial)
    for index, layer in enumerate(sli.geometry.layers):
        (top, base), material = levels.faces[index], sli.materials[layer.soil]
        thickness, path = top - base, f"layers.{len(layers)}"
        if thickness.max() < _SAME:
            continue
        name, soil = layer.soil, _soil(draft, material)
        if "unit_weight_above_water" in soil and _is_wet_without_pressure(levels, index):
            name = f"{name}, saturated"
            del soil["unit_weight_above_water"]
        elif "unit_weight_above_water" in soil and _is_wet_elsewhere(levels, index):
            draft.note(
                f'A layer of "{name}" is weighed as wet below its own head, and not below the phreatic line.'
            )
        soils[name] = soil
        draft.lines |= {f"soils.{name}": material.block.line, path: layer.line}
        layers.append(
            {"soil": name, "thickness": draft.varying(f"{path}.thickness", levels.x, thickness)}
            | _history(draft, material, soil, path, levels.x, stresses[index])
            | _layer_heads(draft, levels, index, path)
        )
    return soils, layers


def _is_wet_without_pressure(levels: Levels, index: int) -> bool:
    """D-Settlement weighs a layer by the phreatic line, and Mudline by the layer's own head."""
    is_under = (levels.phreatic >= levels.faces[index, 0]).all()
    return bool(is_under and (levels.heads[:, index] < levels.faces[index]).any())


def _is_wet_elsewhere(levels: Levels, index: int) -> bool:
    top, base = levels.faces[index]
    gaps = levels.heads[:, index].clip(base, top) - levels.phreatic[:, None].clip(base, top)
    return bool(np.abs(gaps).min(axis=1).max() > _NOTICEABLE)


def _soil(draft: Draft, material: Material) -> Table:
    soil = weights(material["GamDry"], material["GamWet"])
    soil |= _compressibility(material, draft.sli.model.soil_model)
    if (reference_time := draft.days(draft.sli.options.reference_time)) != 1:
        soil["reference_time"] = reference_time
    if material.choice("Drained", 1):
        return soil | {"free_draining": True}
    soil |= _flow(draft, material, soil)
    return soil | ({"anisotropy": above_zero(material["PermeabilityHorFactor"])} if draft.sli.drains else {})


def _compressibility(material: Material, model: int) -> Table:
    if model == ISOTACHE:
        a, b, c = material["PriCompIndex"], material["SecCompIndex"], material["SecCompRate"]
        return {"isotache": {"a": a, "b": above_zero(b), "c": c}}
    if material.choice("CompRatio", 1):
        return {
            "CR": above_zero(material["CRatio"]),
            "RR": material["RRatio"],
            "C_alpha_strain": material["Ca"],
        }
    # Ca is a strain even beside these indices.
    void_ratio = material["InitialVoidRatio"]
    indices = {"Cc": above_zero(material["CcIndex"]), "Cr": material["CrIndex"]}
    return {"void_ratio": void_ratio, **indices, "C_alpha": round(material["Ca"] * (1 + void_ratio), 12)}


def _flow(draft: Draft, material: Material, soil: Table) -> Table:
    storage = _BY_CV if draft.sli.model.is_terzaghi else material.choice("StorageType", _BY_STRAIN)
    if storage == _BY_CV:
        return {"cv": f"{material['Cv']:.10g} m2/s", "cv_applies": "virgin"}
    if storage == _BY_K:
        return {"k": material["PermeabilityVer"]}
    # k = k0·10^(−strain/modulus), which is a straight line of e against lg k.
    implied = void_ratio_from_unit_weight(soil["unit_weight"], draft.sli.water_weight, USUAL_GRAVITY)
    void_ratio = soil.get("void_ratio", tidy(implied))
    Ck = material["PermeabilityStrainModulus"] * (1 + void_ratio)
    law = {"law": "log", "k": material["PermeabilityVer"], "void_ratio": void_ratio, "Ck": float(f"{Ck:.7g}")}
    return {"void_ratio": void_ratio, "permeability": law}


def _history(draft: Draft, material: Material, soil: Table, path: str, x: Array, stress: Array) -> Table:
    kind = material["PreconIsotacheType"]
    creeps = soil.get("isotache", {}).get("c") or soil.get("C_alpha_strain") or soil.get("C_alpha")
    if creeps and material.choice("UseEquivalentAge", 1):
        return {"age": draft.days(material["EquivalentAge"])}
    if kind == _BY_OCR:
        return {"ocr": material["OCR"]}
    if kind == _BY_POP:
        return {"pop": material["POP"]}
    if kind != _BY_STRESS:
        raise damaged(
            f'"{material.name}" has no OCR, POP or preconsolidation stress chosen.',
            "SOIL",
            material.block.line,
        )
    draft.note(
        f'The preconsolidation stress of "{material.name}", {material["Pc"]:g} kPa, became the pop that '
        "gives it at the middle of each layer. That pop is 0 where the stress on day 0 is greater."
    )
    return {"pop": draft.varying(f"{path}.pop", x, np.maximum(material["Pc"] - stress, 0.0))}


def _stresses_at_middles(draft: Draft, levels: Levels, initial: list[Load]) -> list[Array]:
    """Effective, on day 0. An initial load counts with what it weighs over each x."""
    sli, table, surface = draft.sli, levels.phreatic[0], levels.faces[0, 0]

    def weight(top: Array, base: Array, dry: float, wet: float) -> Array:
        return wet * (top - base) + (dry - wet) * (np.maximum(top, table) - np.maximum(base, table))

    total, stresses = np.zeros(len(levels.x)), []
    for load in initial:
        top, wet = surface + thickness_at(load, levels.x), load.unit_weight or 0.0
        total, surface = total + weight(top, surface, load.unit_weight_above_water or wet, wet), top
    total += sli.water_weight * np.maximum(table - surface, 0.0)
    for layer, (top, base), heads in zip(sli.geometry.layers, levels.faces, levels.heads[0], strict=True):
        dry, wet = (sli.materials[layer.soil][key] for key in ("GamDry", "GamWet"))
        middle = (top + base) / 2
        loads = sum(
            pressure_at(load, levels.x) * (load.base_level is None or load.base_level >= middle)
            for load in initial
        )
        pore_pressure = sli.water_weight * np.maximum(heads.mean(axis=0) - middle, 0.0)
        stresses.append(total + loads + weight(top, middle, dry, wet) - pore_pressure)
        total = total + weight(top, base, dry, wet)
    return stresses


def _layer_heads(draft: Draft, levels: Levels, index: int, path: str) -> Table:
    heads = levels.heads[:, index]
    if np.abs(levels.heads - levels.phreatic[:, None, None]).max() < _SAME:
        return {}

    def pair(key: str, state: int) -> list[float]:
        return [draft.varying(f"{path}.{key}.{face}", levels.x, heads[state, face]) for face in range(2)]

    changes = [
        {"start": draft.days(state.time), "head": pair(f"head_changes.{number}.head", number + 1)}
        for number, state in enumerate(draft.sli.geometry.water[1:])
    ]
    return {"head": pair("head", 0)} | ({"head_changes": changes} if changes else {})
