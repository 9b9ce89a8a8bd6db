"""The verification table, computed now."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.forecast.running import run
from mudline.forecast.verification import closed_forms, fox_pu
from mudline.project.project import Project

WATER = 9.81
_TIME_FACTORS = np.geomspace(0.002, 2, 16)


@dataclass(frozen=True)
class Check:
    """How far the solver is from an answer found without it, and how far it may be.

    `against` names that answer. `difference` and `limit` are in `unit`.

    >>> import mudline
    >>> mudline.Check("Settlement", "Terzaghi's series", difference=0.02, limit=0.1, unit="%").passed
    True
    """

    name: str
    against: str
    difference: float
    limit: float
    unit: str

    @property
    def passed(self) -> bool:
        return self.difference <= self.limit


def verify() -> list[Check]:
    """Solve problems with published or exact answers. Percentages are of the largest settlement.

    Returns:
        A `Check` for each, which names the source of its answer.

    >>> import mudline
    >>> all(check.passed for check in mudline.verify())
    True
    """
    return [*_fox_pu(), *_xie_leo(), _terzaghi(), *_slurry(), *_hansbo(), _creep()]


def _percent(name: str, against: str, found: Array, exact: Array, limit: float = 0.1) -> Check:
    return Check(name, against, float(100 * np.abs(found - exact).max() / np.abs(exact).max()), limit, "%")


def _weightless(soil: dict[str, Any], load: float, times: Array, **more: Any) -> Project:
    """10 m of soil whose solids weigh nothing under water, at rest under 100 kPa."""
    return Project.parse(
        {
            "soils": {"soil": {"specific_gravity": 1, **soil}},
            "layers": [{"soil": "soil", "thickness": 10}],
            "loads": [{"pressure": load}],
            "analysis": {"initial_load": 100, "duration": times[-1], "times": times.tolist()},
            **more,
        }
    )


def _clay(k: float) -> tuple[dict[str, Any], float]:
    """A soil, and its mv at 100 kPa."""
    soil = {
        "compression": {"law": "log", "void_ratio": 2, "stress": 100, "Cc": 0.6},
        "permeability": {"law": "log", "k": k, "void_ratio": 2, "Ck": 1},
    }
    return soil, 0.6 / (math.log(10) * 100 * 3)


def _fox_pu() -> Iterator[Check]:
    for (gravity, overconsolidated), published in fox_pu.SETTLEMENT.items():
        found = run(fox_pu.project(gravity, overconsolidated)).settlement
        name = f"{'Over' if overconsolidated else 'Normally '}consolidated clay, Gs = {gravity:g}"
        yield Check(
            name, "Fox & Pu (2015), 12 values", float(1000 * np.abs(found - published).max()), 2, "mm"
        )


def _xie_leo() -> Iterator[Check]:
    compressibility, k = 0.004, 1e-4
    soil = {
        "compression": lambda stress: 4 * np.exp(-compressibility * (stress - 100)) - 1,
        "permeability": lambda void_ratio: k * ((1 + void_ratio) / 4) ** 2,
    }
    project = _weightless(soil, 100, _TIME_FACTORS * compressibility * WATER * 10**2 / k)
    exact = closed_forms.xie_leo(10, compressibility, 100, _TIME_FACTORS)
    errors, cells = [], []
    for accuracy in 0.1, 0.01, 0.001:
        result = run(project.replace({"analysis.accuracy": accuracy}))
        check = _percent(
            f"33 % strain, accuracy = {accuracy:g}", "Xie & Leo (2004)", result.settlement, exact, accuracy
        )
        errors.append(result.error_estimate)  # the mesh's own, since extrapolating raises the order unevenly
        cells.append(len(result.profiles[0].height))
        yield check
    order = -np.polyfit(np.log(cells), np.log(errors), 1)[0]
    yield Check(f"Order of convergence, {order:.2f}", "second order", float(abs(order - 2)), 0.2, "")


def _terzaghi() -> Check:
    (soil, mv), load = _clay(k=1e-4), 0.001
    result = run(_weightless(soil, load, _TIME_FACTORS * mv * WATER * 10**2 / 1e-4))
    return _percent(
        "A small load", "Terzaghi", result.settlement, 10 * mv * load * closed_forms.terzaghi(_TIME_FACTORS)
    )


def _slurry() -> Iterator[Check]:
    A, B, C, D, gravity, placed, scale = 3.44, -0.241, 1.42e-5, 5.22, 2.718, 5.4, 30
    soil = {
        "specific_gravity": gravity,
        "compression": {"law": "power", "A": A, "B": B},
        "permeability": {"law": "power", "C": C, "D": D},
    }
    days = np.geomspace(1, 1000, 16)
    prototype = Project.parse(
        {
            "soils": {"mud": soil},
            "fills": [{"soil": "mud", "thickness": 4.5, "void_ratio": placed}],
            "analysis": {"duration": days[-1], "times": days.tolist()},
        }
    )
    spun = {"gravity": scale, "duration": days[-1] / scale**2, "times": (days / scale**2).tolist()}
    full, model = run(prototype), run(prototype.replace({"fills.0.thickness": 4.5 / scale, "analysis": spun}))
    yield _percent("150 mm at 30 g", "its 4.5 m prototype", scale * model.settlement, full.settlement)
    height = closed_forms.slurry_height(A, B, placed, 4.5 / (1 + placed), (gravity - 1) * WATER)
    ultimate = np.array(full.ultimate.settlement)
    yield _percent(
        "A slurry's ultimate settlement", "the integral of its law", ultimate, np.array(4.5 - height)
    )
    yield Check(
        "Water released (true by construction)", "settlement", full.mass_balance_error, 1e-9, "relative"
    )


def _hansbo() -> Iterator[Check]:
    (soil, mv), load, kh, cell, capacity = _clay(k=1e-7), 0.001, 1e-4, 1.128, 0.01
    drains = {"spacing": 1, "diameter": 0.066, "smear_ratio": 3, "smear_permeability_ratio": 2}
    smear, depth = math.log(cell / 0.066 / 3) + 2 * math.log(3) - 0.75, np.linspace(0.01, 9.99, 500)
    for name, well, resistance in (
        ("Drains with smear", {}, np.array([smear])),
        (
            "and well resistance",
            {"discharge_capacity": capacity},
            smear + np.pi * depth * (20 - depth) * kh / capacity,
        ),
    ):
        times = _TIME_FACTORS * mv * WATER * cell**2 / kh
        # The faces are sealed and the soil is tight vertically, so all the flow is radial.
        project = _weightless(
            {**soil, "anisotropy": 1000}, load, times, drains=drains | well, drainage={"top": "sealed"}
        )
        exact = 10 * mv * load * closed_forms.hansbo(_TIME_FACTORS, resistance)
        yield _percent(name, "Hansbo (1981)", run(project).settlement, exact)


def _creep() -> Check:
    (soil, _), days = _clay(k=1e5), np.geomspace(1, 1e4, 16)
    project = _weightless({**soil, "Cr": 0.06, "creep": {"ratio": 0.04}}, 60, days).replace(
        {"layers.0.ocr": 1.5}
    )
    first = 2 - (0.6 - 0.06) * math.log10(1.5)
    exact = 10 * closed_forms.isotache(0.6, 0.06, 0.04 * 0.6, 1.6, 1.5, days) / (1 + first)
    return _percent(
        "Creep of a free-draining layer", "the isotache closed form", run(project).settlement, exact
    )
