"""Seeded random projects that an engineer could plausibly write."""

import math
import random

from mudline import Project


def random_project(seed, improved=False):
    """Layers, fills and loads; if `improved`, also drains, vacuum, water levels, creep and drying."""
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
    if improved:
        _improve(dice, data, duration)
    return Project.parse(data)


def only_adds_load(project):
    plain = not (project.vacuum or project.water or project.drying)
    creeps = any(soil.creep for soil in project.soils.values())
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
        "water_level": water and water["level"] - dice.uniform(0, 4),
    }
    return drains | {key: value for key, value in extras.items() if dice.chance(0.25)}
