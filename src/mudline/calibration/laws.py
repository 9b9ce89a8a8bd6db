"""Each law's parameters and bounds, and its fit to one set of points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.calibration.least_squares import Fit, least_squares
from mudline.calibration.parameters import Parameter, Values, tidy
from mudline.common.arrays import Array, straight_line
from mudline.soil.compression import LogCompression, PowerCompression
from mudline.soil.gap_graded import GapGradedCompression
from mudline.soil.numerics import LN10
from mudline.soil.permeability import CarrierPermeability, LogPermeability, PowerPermeability
from mudline.soil.sandy_clay import REFERENCE_STRESS, ClayLine, Coefficients


@dataclass(frozen=True)
class Law:
    """`keys` turns values into the law's table in a project file."""

    name: str
    parameters: Sequence[Parameter]
    curve: Callable[[Values, Array], Array]
    keys: Callable[[Values], dict[str, Any]]


@dataclass(frozen=True, eq=False)
class LawFit:
    """A fitted law. Residuals are in void ratio for compression, and in ln k for permeability."""

    law: Law
    fit: Fit

    @property
    def keys(self) -> dict[str, Any]:
        return {"law": self.law.name, **self.law.keys(self.fit.values)}

    def curve(self, at: Array) -> Array:
        return self.law.curve(self.fit.values, at)

    def to_dict(self) -> dict[str, Any]:
        return {"law": self.law.name, **self.fit.to_dict(), "keys": self.keys, "warnings": self.fit.warnings}


def fit_compression(law: Law, stress: Array, void_ratio: Array) -> LawFit:
    return LawFit(law, least_squares(lambda values: void_ratio - law.curve(values, stress), law.parameters))


def fit_permeability(law: Law, void_ratio: Array, k: Array) -> LawFit:
    return LawFit(
        law, least_squares(lambda values: np.log(k / law.curve(values, void_ratio)), law.parameters)
    )


def log_compression(stress: Array, e: Array) -> Law:
    """Anchored amid the points, where its two parameters are independent."""
    anchor = float(f"{np.exp(np.log(stress).mean()):.2g}")
    slope, middle = straight_line(np.log10(stress / anchor), e)
    return Law(
        "log",
        (Parameter("void_ratio", middle, 1e-3, 100), Parameter("Cc", -slope, 1e-4, 100)),
        lambda v, at: LogCompression(v["void_ratio"], anchor, v["Cc"]).void_ratio(at),
        lambda v: {"stress": anchor, **v},
    )


def power_compression(stress: Array, e: Array) -> Law:
    B, log_A = straight_line(np.log(stress), np.log(e))
    return Law(
        "power",
        (Parameter("A", np.exp(log_A), 1e-2, 1e4, log=True), Parameter("B", B, -5, -1e-4)),
        lambda v, at: PowerCompression(v["A"], v["B"]).void_ratio(at),
        dict,
    )


def offset_power_compression(stress: Array, e: Array) -> Law:
    """For a slurry, whose curve levels off under the first loads."""
    Z = float(stress.min())
    B, log_A = straight_line(np.log(stress + Z), np.log(e))
    return Law(
        "offset-power",
        (
            Parameter("A", np.exp(log_A), 1e-2, 1e4, log=True),
            Parameter("B", B, -5, -1e-4),
            Parameter("Z", Z, 1e-6, 1e4, log=True),
        ),
        lambda v, at: PowerCompression(v["A"], v["B"], v["Z"]).void_ratio(at),
        lambda v: {"law": "power", **v},
    )


def clay_line(stress: Array, e: Array, e0: float, liquid_limit: float, specific_gravity: float) -> Law:
    """Yang's line with the two coefficients that one test can give."""
    eL, usual = specific_gravity * liquid_limit / 100, Coefficients()
    slope, intercept = straight_line(np.log(stress), np.log1p(e))
    slope = min(slope, -1e-3)
    e1000 = np.clip(np.expm1(intercept + slope * np.log(REFERENCE_STRESS)), 0.05 * e0, 0.98 * e0)
    yields = np.exp(np.clip((np.log1p(e0) - intercept) / slope, np.log(1e-3), np.log(500)))
    factor = min(yields / (e0 / eL) ** usual.yield_exponent, 900)
    return Law(
        "sandy-clay",
        (
            Parameter("eL_factor", (e1000 - usual.e0_factor * e0) / eL, -1, 5, size=0.1),
            Parameter("yield_factor", factor, 1e-6, 999, log=True),
        ),
        lambda v, at: ClayLine(e0, eL, Coefficients(**v)).void_ratio(at),
        lambda v: {"clay_water_content": tidy(100 * e0 / specific_gravity), "coefficients": dict(v)},
    )


def clean_sand(stress: Array, e: Array, e0: float) -> Law:
    """Shi & Zhao's law with no fines: one test cannot give λ."""
    return Law(
        "gap-graded",
        (
            Parameter("alpha", 2 / (e0 * stress.max()), 1e-8, 1, log=True),
            Parameter("inactive_void_ratio", 0.9 * min(e.min(), e0), 0, min(e0, 5)),
        ),
        lambda v, at: GapGradedCompression(e0, 0, v["alpha"], v["inactive_void_ratio"], 1).void_ratio(at),
        lambda v: {"void_ratio": tidy(e0), "fines": 0, **v, "lambda": 1},
    )


def log_permeability(e: Array, k: Array) -> Law:
    anchor = float(f"{e.mean():.3g}")
    slope, middle = straight_line(e - anchor, np.log(k))
    return Law(
        "log",
        (
            Parameter("k", np.exp(middle), 1e-16, 1e6, log=True),
            Parameter("Ck", LN10 / max(slope, 0.03), 0.01, 100, log=True),
        ),
        lambda v, at: LogPermeability(v["k"], anchor, v["Ck"]).k(at),
        lambda v: {"void_ratio": anchor, **v},
    )


def power_permeability(e: Array, k: Array) -> Law:
    D = float(np.clip(straight_line(np.log(e), np.log(k))[0], 0, 50))
    C = np.exp(np.mean(np.log(k) - D * np.log(e)))
    return Law(
        "power",
        (Parameter("C", C, 1e-30, 1e6, log=True), Parameter("D", D, 0, 50, size=1)),
        lambda v, at: PowerPermeability(v["C"], v["D"]).k(at),
        dict,
    )


def carrier_permeability(e: Array, k: Array) -> Law:
    F = float(np.clip(straight_line(np.log(e), np.log(k * (1 + e)))[0], 1, 50))
    E = np.exp(np.mean(np.log(k * (1 + e)) - F * np.log(e)))
    return Law(
        "carrier",
        (Parameter("E", E, 1e-30, 1e6, log=True), Parameter("F", F, 1, 50, size=1)),
        lambda v, at: CarrierPermeability(v["E"], v["F"]).k(at),
        dict,
    )
