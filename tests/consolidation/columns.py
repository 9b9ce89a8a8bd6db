"""Small projects for limiting cases."""

import math

from mudline import Project

WATER = 9.81
CLAY = {
    "specific_gravity": 2.7,
    "compression": {"law": "log", "void_ratio": 2, "stress": 100, "Cc": 0.6},
    "permeability": {"law": "log", "k": 1e-4, "void_ratio": 2, "Ck": 1},
}
MV = 0.6 / (math.log(10) * 100 * 3)
SLURRY = {
    "specific_gravity": 2.7,
    "compression": {"law": "power", "A": 4.3, "B": -0.2},
    "permeability": {"law": "power", "C": 6e-6, "D": 4.5},
}


def ground(changes=None):
    """10 m of weightless clay at rest under 100 kPa, so that its mv is MV throughout."""
    return Project.parse(
        {
            "soils": {"clay": CLAY | {"specific_gravity": 1}},
            "layers": [{"soil": "clay", "thickness": 10}],
            "analysis": {"initial_load": 100, "duration": 1e6},
        }
    ).replace(changes or {})


def pond(changes=None):
    """4 m of slurry on a sealed floor."""
    return Project.parse(
        {
            "soils": {"mud": SLURRY},
            "fills": [{"soil": "mud", "thickness": 4, "void_ratio": 8}],
            "analysis": {"duration": 3650},
        }
    ).replace(changes or {})
