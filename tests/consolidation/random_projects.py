"""Seeded random projects that an engineer could plausibly write."""

import math
import random

from mudline import Project


def random_project(seed, improved=False, everything=False, rare=True):
    """Layers, fills and loads; if `improved`, also drains, vacuum, water levels, creep and drying.

    With `everything`, also soils from a ground report, heads, levels, `until`, more drains and points; and,
    if `rare`, the keys that few jobs have, and loads with a shape.
    """
    dice = Dice(seed)
    duration = dice.between(300, 40_000)
    data = {
        "soils": {},
        "drainage": {"bottom": dice.choice(["sealed", "drained"])},
        "analysis": {"duration": duration, "times": [duration * part for part in dice.report_parts()]},
    }
    layers, fills = dice.choice(
        [(0, 1), (0, 2), (0, 4), (1, 0), (1, 1), (1, 3), (2, 0), (2, 2), (3, 1), (4, 0)]
    )
    data["layers"] = [_layer(dice, data["soils"]) for _ in range(layers)]
    data["fills"] = _fills(dice, data["soils"], fills, duration)
    data["loads"] = _loads(dice, duration, at_least=0 if fills else 1)
    if layers and dice.chance(0.5):
        data["analysis"]["initial_load"] = dice.between(1, 60)
    if data["drainage"]["bottom"] == "drained" and dice.chance(0.1):
        data["drainage"]["top"] = "sealed"
    if improved or everything:
        _improve(dice, data, duration)
    if everything:
        _vary_ground(dice, data)
        _vary_works(dice, data, duration)
        if rare:
            _vary_rarer_keys(dice, data, duration)
    return Project.parse(data)


def drains_within_a_layer(seed):
    """One layer under one load, with drains that stop inside it."""
    dice, soils = Dice(seed), {}
    duration, layer = (
        dice.between(100, 20_000),
        {"soil": _name(soils, _clay(dice)), "thickness": dice.between(4, 30)},
    )
    drains = _drains(dice, duration, None) | {"depth": layer["thickness"] * dice.uniform(0.1, 0.95)}
    return Project.parse(
        {
            "soils": soils,
            "layers": [layer | dice.choice([{}, {"ocr": dice.uniform(1, 2)}, {"pop": dice.between(2, 40)}])],
            "loads": [{"pressure": dice.between(20, 200), **dice.ramp(duration)}],
            "drains": drains,
            "drainage": {"bottom": dice.choice(["sealed", "drained"])},
            "analysis": {
                "duration": duration,
                "times": [duration * part for part in dice.report_parts()],
                "initial_load": dice.choice([0, dice.between(2, 60)]),
            },
        }
    )


def only_adds_load(project):
    plain = not (project.vacuum or project.water or project.drying)
    plain = plain and not any(load.until or load.level for load in project.loads)
    plain = plain and not any(layer.excess_pore_pressure for layer in project.layers)
    creeps = any(soil.creep_ratio for soil in project.soils.values())
    return plain and not creeps and all((load.pressure or load.thickness) > 0 for load in project.loads)


class Dice(random.Random):
    def between(self, low, high):
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def chance(self, probability):
        return self.random() < probability

    def report_parts(self):
        first, last = self.between(1e-4, 1e-2), 1 if self.chance(0.9) else 0.05
        return [last * first ** (1 - index / 39) for index in range(40)]

    def ramp(self, duration):
        start = 0 if self.chance(0.3) else self.between(1e-3, 0.3) * duration
        return {"start": start, "duration": 0 if self.chance(0.5) else self.between(1e-3, 0.1) * duration}


def _name(soils, soil):
    soils[f"soil{len(soils)}"] = soil
    return f"soil{len(soils) - 1}"


def _clay(dice):
    void_ratio = dice.uniform(1.2, 3.5)
    index = void_ratio * dice.uniform(0.15, 0.27)
    return {
        "specific_gravity": dice.uniform(2.5, 2.8),
        "Cr": index * dice.uniform(0.05, 0.25) if dice.chance(0.7) else None,
        "compression": {"law": "log", "void_ratio": void_ratio, "stress": 10, "Cc": index},
        "permeability": {
            "law": "log",
            "k": dice.between(2e-5, 5e-3),
            "void_ratio": void_ratio,
            "Ck": void_ratio * dice.uniform(0.3, 0.6),
        },
    }


def _sand(dice):
    return {
        "compression": {"law": "log", "void_ratio": 0.75, "stress": 10, "Cc": dice.uniform(0.01, 0.05)},
        "permeability": {"law": "power", "C": dice.between(0.1, 30), "D": 3},
    }


def _slurry(dice):
    soil = {
        "specific_gravity": dice.uniform(2.5, 2.8),
        "Cr": dice.uniform(0.02, 0.12) if dice.chance(0.3) else None,
        "compression": {"law": "power", "A": dice.uniform(1.6, 6), "B": -dice.uniform(0.12, 0.28)},
        "permeability": {"law": "power", "C": dice.between(1e-6, 5e-5), "D": dice.uniform(3.5, 6.5)},
    }
    if dice.chance(0.15):
        law, stress = soil["compression"], [0.01, 0.1, 1, 5, 20, 100, 500, 5000]
        points = [law["A"] * point ** law["B"] for point in stress]
        soil["compression"] = {"law": "table", "stress": stress, "void_ratio": points}
    return soil


def _layer(dice, soils):
    soil = dice.choices([_clay, _slurry, _sand], [7, 2, 1])[0](dice)
    history = dice.choice([{}, {"ocr": dice.uniform(1, 3)}, {"pop": dice.between(2, 60)}])
    return {"soil": _name(soils, soil), "thickness": dice.between(0.5, 12), **history}


def _fills(dice, soils, count, duration):
    fills, free = [], 0.0
    for _ in range(count):
        if fills and dice.chance(0.1):
            placed = {"soil": _name(soils, _sand(dice)), "void_ratio": 0.8, "thickness": dice.between(0.3, 2)}
        else:
            same = fills and fills[-1]["void_ratio"] > 1 and dice.chance(0.5)
            soil = fills[-1]["soil"] if same else _name(soils, _slurry(dice))
            placed = {"soil": soil, "void_ratio": dice.between(3, 15), "thickness": dice.between(0.5, 12)}
        ramp = dice.ramp(duration / 2)
        fills.append({**placed, "start": free + ramp["start"] * bool(fills), "duration": ramp["duration"]})
        free = fills[-1]["start"] + fills[-1]["duration"]
    return fills


def _loads(dice, duration, at_least):
    count = dice.choice([at_least, at_least, 1, 2, 3])
    loads = [{"pressure": dice.between(2, 200), **dice.ramp(duration)} for _ in range(count)]
    if loads and dice.chance(0.25):
        loads.append(_taken_off(dice, loads[0], "pressure", duration))
    return loads


def _taken_off(dice, ramp, key, duration):
    start = ramp["start"] + ramp["duration"] + dice.between(0.01, 0.3) * duration
    return {**ramp, **dice.ramp(duration), "start": start, key: -ramp[key] * dice.choice([1, dice.random()])}


def _improve(dice, data, duration):
    if dice.chance(0.5):
        data["water"] = {"level": dice.uniform(-2, 5), "perched": dice.chance(0.3)}
        if dice.chance(0.4):
            data["water"]["changes"] = [{"level": dice.uniform(-3, 5), **dice.ramp(duration)}]
        if dice.chance(0.2):
            data["drainage"] |= {
                "bottom": "drained",
                "bottom_head": data["water"]["level"] - dice.uniform(0, 3),
            }
    if dice.chance(0.15):
        leak = {"leakage_length": dice.between(1, 20), "leakage_permeability": dice.between(1e-5, 1e-2)}
        data["drainage"] |= {"bottom": "leaky", **leak}
    if dice.chance(0.6):
        data["drains"] = _drains(dice, duration, data.get("water"))
    if dice.chance(0.4) and ("drains" in data or "top" not in data["drainage"]):
        data["vacuum"] = [{"suction": dice.uniform(20, 90), **dice.ramp(duration)}]
        if dice.chance(0.5):
            data["vacuum"].append(_taken_off(dice, data["vacuum"][0], "suction", duration))
    if dice.chance(0.3):
        blanket = {"thickness": dice.between(0.3, 4), "unit_weight": 18, **dice.ramp(duration)}
        data["loads"] += [blanket, _taken_off(dice, blanket, "thickness", duration)][: dice.choice([1, 2])]
    if dice.chance(0.4):
        for soil in data["soils"].values():
            soil["creep"] = {"ratio": dice.uniform(0.02, 0.06)}
        if dice.chance(0.25):
            data["analysis"]["creep_waits_for"] = dice.between(0.1, 2)
    if dice.chance(0.3) and "top" not in data["drainage"]:
        evaporation = [dice.uniform(0.02, 0.2) for _ in range(12)]
        data["drying"] = {"evaporation": evaporation, "rain": [0.08] * 12, "delay": dice.between(5, 200)}
        data["drying"]["drainage_efficiency"] = dice.uniform(0.5, 1)


def _drains(dice, duration, water):
    drains = {
        "spacing": dice.uniform(0.8, 3),
        "pattern": dice.choice(["square", "triangular"]),
        "diameter": 0.066,
        "smear_ratio": dice.uniform(1, 4),
        "smear_permeability_ratio": dice.uniform(1, 4),
        "start": dice.ramp(duration)["start"],
    }
    extras = {
        "depth": dice.between(1, 12),
        "discharge_capacity": dice.between(0.01, 2),
        "vacuum_loss": dice.uniform(5, 50),
        "water_level": water
        and min(one["level"] for one in (water, *water.get("changes", ()))) - dice.uniform(0, 4),
    }
    return drains | {key: value for key, value in extras.items() if dice.chance(0.25)}


def _reported(dice):
    void_ratio, ratio = dice.uniform(1, 4), dice.uniform(0.08, 0.25)
    swelling, creep = dice.uniform(0.05, 0.2), dice.choice([0, dice.uniform(0.02, 0.06)])
    Cc, b = ratio * (1 + void_ratio), ratio / 2
    compressibility = dice.choice(
        [
            {"void_ratio": void_ratio, "Cc": Cc, "Cr": swelling * Cc, "C_alpha": creep * Cc},
            {"water_content": 100 * void_ratio / 2.7, "Cc": Cc},
            {"CR": ratio, "RR": swelling * ratio, "C_alpha_strain": creep * ratio},
            {"isotache": {"a": swelling * b, "b": b, "c": creep * b}},
            {"mv": dice.between(1e-4, 6e-4)},
        ]
    )
    cv = dice.between(0.5, 20) / 365
    flow = dice.choice(
        [{"cv": cv}, {"cv": cv, "ch": 2 * cv}, {"cv": cv, "cv_applies": "virgin"}, {"k": cv / 30}]
    )
    return {"unit_weight": 9.81 * (2.7 + void_ratio) / (1 + void_ratio), **compressibility, **flow}


FREE_SAND = {"unit_weight": 20, "unit_weight_above_water": 18, "free_draining": True}


def _vary_ground(dice, data):
    water = data.get("water")
    for layer in data["layers"]:
        if dice.chance(0.15):
            data["soils"][layer["soil"]] = FREE_SAND | dice.choice([{}, {"mv": 2e-5}])
            layer |= {"head": water["level"] + dice.uniform(-2, 0)} if water and dice.chance(0.4) else {}
            continue
        if dice.chance(0.6):
            data["soils"][layer["soil"]] = _reported(dice)
            layer |= {"ocr": None, "pop": dice.between(5, 40)}
        if water and dice.chance(0.1):
            layer["head"] = [water["level"], water["level"] - dice.uniform(0, 2)]
        elif dice.chance(0.1):
            layer["excess_pore_pressure"] = [0, dice.uniform(0.2, 1) * layer["thickness"], 0]
        elif dice.chance(0.05):
            layer |= {"pop": None, "ocr": dice.uniform(0.6, 0.95), "still_consolidating": True}
    if water and dice.chance(0.1):
        water["submerging"] = False
    if dice.chance(0.1):
        data["analysis"]["water_unit_weight"] = 10.05


def _vary_works(dice, data, duration):
    height = 0
    for fill in data["fills"]:
        height += fill["thickness"] / 2
        if fill["void_ratio"] < 1 and dice.chance(0.7):
            data["soils"][fill["soil"]], fill["void_ratio"] = FREE_SAND, None
        elif dice.chance(0.1):
            fill |= {"thickness": None, "level": height}
        elif dice.chance(0.1):
            data["pond"] = {"area": 1e5, "crest": 30, "ponding": 0.5}
            fill |= {
                "thickness": None,
                "dredged_volume": 4e4 * fill["thickness"],
                "dredged_water_content": 90,
            }
    if dice.chance(0.3):
        ramp, size = (
            dice.ramp(duration),
            dice.choice([{"thickness": dice.between(0.5, 4)}, {"level": height + 2}]),
        )
        until = ramp["start"] + ramp["duration"] + dice.between(0.01, 0.3) * duration
        if "thickness" in size or not any("thickness" in load for load in data["loads"]):
            data["loads"].append({"unit_weight": 19, "until": dice.choice([None, until]), **size, **ramp})
    if "drains" in data and dice.chance(0.5):
        second = _drains(dice, duration, None) | {"depth": None, "tip_level": dice.uniform(-10, -1)}
        second |= dice.choice([{}, {"until": second["start"] + duration / 5}, {"top_level": 0}])
        data["drains"] = dice.choice([second, [data["drains"], second]])
    if "drying" in data and dice.chance(0.3) and sum(fill["duration"] for fill in data["fills"]) < 1000:
        del data["drying"]["delay"]
    if data["layers"] and dice.chance(0.2):
        data["points"] = [{"name": "piezometer", "depth": data["layers"][0]["thickness"] / 2}]


def _vary_rarer_keys(dice, data, duration):
    soil = dice.choice(list(data["soils"].values()))
    if "compression" in soil and dice.chance(0.1):
        soil |= {"void_ratio_factor": dice.uniform(0.95, 1.2), "permeability_factor": dice.between(0.4, 2.4)}
    if dice.chance(0.05):
        data["analysis"]["water_density"] = 1.025
    if data["fills"] and "water" in data and dice.chance(0.1):
        dice.choice(data["fills"])["perched"] = dice.chance(0.5)
    if isinstance(drains := data.get("drains"), dict) and "top_level" not in drains and dice.chance(0.1):
        drains |= dice.choice([{"through_later_fill": False}, {"strip": [-10, 10]}])
    if data["layers"] and "water" in data and "bottom_head" not in data["drainage"] and dice.chance(0.05):
        level = data["water"]["level"]
        for layer in data["layers"]:
            layer["head"] = level
        data["layers"][-1]["head_changes"] = [{"head": level - dice.uniform(0, 3), **dice.ramp(duration)}]
    if data["layers"] and not data["fills"] and dice.chance(0.3):
        size, pressure = dice.between(2, 30), {"pressure": dice.between(5, 100)}
        bank = [[-2 * size, 0], [-size, 2], [size, 2], [2 * size, 0]]
        shapes = [
            pressure | {"strip": [-size, size]},
            pressure | {"circle": [0, 0, size]},
            pressure | {"polygon": [[-size, -size], [size, -size], [0, size]]},
            {"section": bank, "unit_weight": 18},
        ]
        data["loads"].append(dice.choice(shapes) | dice.ramp(duration))
        spread = dice.choice(["boussinesq", "buisman", "westergaard", "2:1"])
        data["analysis"] |= {"x": dice.uniform(0, 1.5 * size), "stress_spread": spread}


def preload_with_drains(seed):
    """Clay from a ground report, given by cv, under a fill and a surcharge that comes off."""
    dice = Dice(seed)
    void_ratio, cv, day = dice.uniform(1.3, 2.5), dice.between(0.8, 5) / 365, dice.between(20, 90)
    Cc = void_ratio * dice.uniform(0.25, 0.35)
    clay = {"void_ratio": void_ratio, "Cc": Cc, "Cr": Cc / dice.uniform(6, 10), "cv": cv, "ch": 2 * cv}
    history = dice.choice([{"ocr": dice.uniform(1.1, 1.8)}, {"pop": dice.uniform(5, 30)}])
    surcharge = {"start": 2 * day, "duration": day, "until": 3 * day + dice.between(150, 600)}
    return Project.parse(
        {
            "soils": {"clay": clay | {"C_alpha": dice.choice([0, 0.035 * Cc])}},
            "layers": [{"soil": "clay", "thickness": dice.uniform(5, 18), **history}],
            "water": {"level": dice.uniform(-1.5, -0.3)},
            "loads": [
                {"thickness": dice.uniform(1, 4), "unit_weight": 18, "duration": day},
                {"thickness": dice.uniform(1, 3), "unit_weight": 18, **surcharge},
            ],
            "drains": {"spacing": dice.uniform(1, 2), "diameter": 0.066, "start": day},
            "analysis": {"duration": 10_000},
        }
    )
