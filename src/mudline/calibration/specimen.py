"""One oedometer test's laws, ranked, and the soil that they make."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import geometric_mean
from typing import Any

import numpy as np

from mudline.calibration import laws
from mudline.calibration.laws import Law, LawFit
from mudline.calibration.parameters import tidy
from mudline.calibration.soil_files import LIGHTEST, Keys
from mudline.common.arrays import straight_line
from mudline.common.errors import InputError
from mudline.common.messages import Notice, Option, Text
from mudline.common.units import GRAVITY
from mudline.lab.oedometer import OedometerTest
from mudline.lab.reduction import OedometerReduction
from mudline.project.soils import Soil
from mudline.soil.mixture import CLAY_GRAVITY

LAWS = ("log", "power", "sandy-clay", "gap-graded", "offset-power")
_GENERAL = LAWS[:2]
"""The others are each for one kind of soil, and a close fit does not show that this is the kind."""
WHOLE_CURVE = ("gap-graded", "offset-power")
"""These have no virgin line, and are fitted to all of first loading."""
FLOW_LAWS = {
    "log": laws.log_permeability,
    "power": laws.power_permeability,
    "carrier": laws.carrier_permeability,
}
"""Over one test's range Carrier's law cannot be told from the power law, so it must be asked for."""
_USUAL_CK = 0.5  # times the initial void ratio
_LOOSEST_SAND = 2.0
_SAME_SLOPE = 0.05
_LEAST_CREEP, _USUAL_CREEP = 0.002, (0.01, 0.1)  # Cα/Cc
_REDUCED = (
    *("Cc", "Cr", "CR", "RR", "preconsolidation", "method", "preconsolidation_by_method"),
    *("k", "k_void_ratio", "k_stress", "k_source", "creep_ratio"),
)
_RATES = ("cv", "cv_method", "cv_root_time", "cv_log_time", "end_of_primary", "C_alpha", "C_alpha_strain")


@dataclass(frozen=True, eq=False)
class SpecimenFit:
    """One test's laws, best first. `reasons` says why a value or a law is missing, under its name.

    `soil_Cc` is the slope of the soil's own law over the loads that Cc is drawn through. Where the two differ
    by over 5 %, `reasons["soil_Cc"]` says why.
    """

    reduction: OedometerReduction
    compression: tuple[LawFit, ...]
    permeability: tuple[LawFit, ...]
    soil: Keys | None
    reasons: Mapping[str, str]
    warnings: tuple[Notice, ...]
    soil_Cc: float | None = None

    @property
    def name(self) -> str:
        return self.reduction.test.name

    @property
    def Ck(self) -> float | None:
        """Δe/Δlg k, where the test shows it."""
        slope = next(
            (each.fit.parameters["Ck"] for each in self.permeability if each.law.name == "log"), None
        )
        return slope.value if slope and not slope.doubt else None

    def to_dict(self) -> dict[str, Any]:
        found, test = self.reduction, self.reduction.test
        return {
            **{
                key: getattr(test, key)
                for key in ("name", "stress", "void_ratio", "strain", "initial_void_ratio")
            },
            **{key: getattr(found, key) for key in _REDUCED},
            **{key: getattr(found.rates, key) for key in _RATES},
            "Ck": self.Ck,
            "index": test.index.to_dict(),
            "compression": [law.to_dict() for law in self.compression],
            "permeability": [law.to_dict() for law in self.permeability],
            "soil": self.soil,
            "soil_Cc": self.soil_Cc,
            "reasons": self.reasons,
            "warnings": (*test.warnings, *self.warnings),
        }


def fit_specimen(
    found: OedometerReduction, wanted: str | None, alone: bool, flow: str | None = None
) -> SpecimenFit:
    """Unless it stands `alone`, a joint law replaces the test's own, whose faults are then no matter."""
    reasons, warnings = dict(found.reasons), list(found.warnings)
    if found.CR and found.test.void_ratio is None:
        soil = _soil_in_strain(found, warnings)
        return SpecimenFit(found, (), (), soil, dict.fromkeys(LAWS, reasons["Cc"]) | reasons, tuple(warnings))
    compression, permeability = _compression(found, wanted, reasons), _permeability(found, flow)
    chosen = next(
        (each for each in compression if each.law.name in ((wanted,) if wanted else _GENERAL)), None
    )
    if chosen is None:
        warnings.append(Notice("no-soil", "No soil is made of it. ", reasons[wanted or "log"]))
        return SpecimenFit(found, compression, permeability, None, reasons, tuple(warnings))
    warnings += _doubts(found, chosen) if alone else []
    index = found.test.index
    keys: Keys = {}
    for key, value in (
        ("specific_gravity", index.specific_gravity),
        ("liquid_limit", index.liquid_limit),
        ("compression", chosen.keys),
        ("Cr", found.Cr),
        ("permeability", _flow_law(found, permeability, flow, warnings)),
        ("creep", _creep(found, warnings)),
    ):
        _add(keys, key, tidy(value) if isinstance(value, float) else value, warnings)
    slope = _slope_along_line(found, chosen, reasons)
    return SpecimenFit(found, compression, permeability, keys, reasons, tuple(warnings), slope)


def _soil_in_strain(found: OedometerReduction, warnings: list[Notice]) -> Keys | None:
    """As a ground report gives it, which needs a weight and a rate besides CR."""
    assert found.CR
    index, creep = found.test.index, _creep(found, warnings)
    weight = GRAVITY * (index.bulk_density or 0)
    rate = (
        {"cv": found.virgin_cv}
        if found.virgin_cv
        else {"k": geometric_mean(found.k) if len(found.k) else None}
    )
    values = {
        **({"unit_weight": weight} if weight > LIGHTEST else {"water_content": index.water_content}),
        "CR": found.CR,
        "RR": found.RR,
        "C_alpha_strain": creep and creep["ratio"] * found.CR,
        "reference_time": creep and creep.get("reference_time"),
        **rate,
        "liquid_limit": index.liquid_limit,
    }
    keys: Keys = {key: tidy(value) for key, value in values.items() if value}
    keys |= {"cv_applies": "virgin"} if "cv" in keys else {}
    if not keys.keys() & {"unit_weight", "water_content"}:
        why = Text(
            "With CR it needs a weight: state one, or give ", Option("values", 1.6, "bulk_density"), "."
        )
    elif not keys.keys() & {"cv", "k"}:
        why = Text("With CR it needs a cv or a k, and the test has neither.")
    else:
        try:
            Soil.parse(keys)
            return keys
        except InputError as error:
            why = error.message
    warnings.append(Notice("no-soil", "No soil is made of it. ", why))
    return None


def _doubts(found: OedometerReduction, chosen: LawFit) -> list[Notice]:
    doubts = [f"{chosen.law.name} law: " + warning for warning in chosen.fit.warnings]
    if (
        found.preconsolidation is None
        and np.any(found.first_loading & ~found.virgin)
        and chosen.law.name in _GENERAL
    ):
        doubt = (
            "Its soil is the virgin line, and the test is stiffer under its first loads. Give the layer a "
            "preconsolidation stress, or small loads will settle too much."
        )
        doubts.append(Notice("no-preconsolidation", doubt))
    return doubts


def _slope_along_line(found: OedometerReduction, chosen: LawFit, reasons: dict[str, str]) -> float:
    assert found.Cc
    stress = found.test.stress[found.line]
    slope = -float(straight_line(np.log10(stress), chosen.curve(stress))[0])
    if abs(slope / found.Cc - 1) > _SAME_SLOPE:
        last = found.test.stress[found.virgin][-1]
        why = f"follows the curve as it flattens, up to {last:.4g} kPa" if last > stress[-1] else "is curved"
        why = why if chosen.law.name in _GENERAL else "has a shape of its own"
        reasons["soil_Cc"] = (
            f"Cc is the steepest part, {stress[0]:.4g} to {stress[-1]:.4g} kPa. The {chosen.law.name} law "
            f"{why}."
        )
    return slope


def _creep(found: OedometerReduction, warnings: list[Notice]) -> Keys | None:
    """The compression law is of the soil at the end of each load, which is so its reference time."""
    ratio = found.creep_ratio
    if ratio is None or ratio < _LEAST_CREEP:
        return None
    if not _USUAL_CREEP[0] <= ratio <= _USUAL_CREEP[1]:
        doubt = (
            f"Cα/Cc is {ratio:.2g}, where most soils have 0.01 to 0.1. Check whether Cα is in strain or "
            "void ratio."
        )
        warnings.append(Notice("outside-range", doubt))
    held = [
        curve.time[-1]
        for curve, on_line in zip(found.test.curves, found.virgin, strict=False)
        if curve and on_line
    ]
    days = float(f"{np.median(held):.2g}") if held else 1.0
    return {"ratio": float(f"{ratio:.3g}")} | ({} if 0.9 <= days <= 1.1 else {"reference_time": days})


def _add(keys: Keys, key: str, value: Any, warnings: list[Notice]) -> None:
    """Add a key to a soil, unless a project would refuse it."""
    if value is None:
        return
    try:
        Soil.parse({"liquid_limit": 50, **keys, key: value})
        keys[key] = value
    except InputError as error:
        warnings.append(Notice("left-out", "Left out of the soil: ", error.message))


def _compression(
    found: OedometerReduction, wanted: str | None, reasons: dict[str, str]
) -> tuple[LawFit, ...]:
    if found.Cc is None:
        reasons |= dict.fromkeys(LAWS, reasons["Cc"])
        return ()
    test, fits = found.test, []
    for law in _candidates(found, wanted, reasons):
        points = found.first_loading if law.name in WHOLE_CURVE else found.virgin
        try:
            fit = laws.fit_compression(law, test.stress[points], test.best_void_ratio[points])
            needed = {
                "liquid_limit": test.index.liquid_limit,
                "specific_gravity": test.index.specific_gravity,
            }
            Soil.parse({"compression": fit.keys, **(needed if law.name == "sandy-clay" else {})})
            fit.curve(test.stress[points])  # with its values rounded, a nearly flat line may be refused
            fits.append(fit)
        except InputError as error:
            reasons[law.name] = "It cannot follow these points: " + error.problem
    return tuple(
        sorted(fits, key=partial(_misfit, found, any(each.law.name in WHOLE_CURVE for each in fits)))
    )


def _misfit(found: OedometerReduction, is_whole: bool, fit: LawFit) -> float:
    """Over the same points for every law. Laws that all pass through them keep the order of LAWS."""
    stress, e = found.test.stress[found.first_loading], found.test.best_void_ratio[found.first_loading]
    return round(float(np.sqrt(np.mean((e - fit.curve(stress)) ** 2))) if is_whole else fit.fit.rmse, 6)


def _candidates(found: OedometerReduction, wanted: str | None, reasons: dict[str, str]) -> Iterator[Law]:
    test, index = found.test, found.test.index
    stress, e, e0 = test.stress[found.virgin], test.best_void_ratio[found.virgin], test.initial_void_ratio
    yield laws.log_compression(stress, e)
    yield laws.power_compression(stress, e)
    if wanted == "offset-power" and found.first_loading.sum() > 2:
        yield laws.offset_power_compression(
            test.stress[found.first_loading], test.best_void_ratio[found.first_loading]
        )
    elif wanted == "offset-power":
        reasons[wanted] = "Its three parameters need three loads."
    if e0 and index.liquid_limit and index.liquid_limit >= 10:
        yield laws.clay_line(stress, e, e0, index.liquid_limit, index.specific_gravity or CLAY_GRAVITY)
    else:
        reasons["sandy-clay"] = "It needs the initial void ratio and the liquid limit."
    if not e0 or e0 > _LOOSEST_SAND:
        reasons["gap-graded"] = (
            f"It needs an initial void ratio that a sand can have, {_LOOSEST_SAND:g} or less."
        )
    elif wanted == "gap-graded" or _is_sand(test):
        yield laws.clean_sand(stress, e, e0)
    else:
        reasons["gap-graded"] = Text(
            "It is for sand, and nothing shows this to be one. Ask for it with ",
            Option("law", "gap-graded"),
            ".",
        )


def _is_sand(test: OedometerTest) -> bool:
    """By its grading or its description, and never if it is plastic. Logs put the main soil in capitals."""
    index = test.index
    if index.liquid_limit and not index.non_plastic:
        return False
    if index.fines is not None or index.sand is not None:
        return (100 - (index.sand or 0) if index.fines is None else index.fines) < 35
    return bool(re.search(r"\bSAND\b", test.description)) and not re.search(
        "CLAY|SILT|PEAT", test.description
    )


def _permeability(found: OedometerReduction, flow: str | None) -> tuple[LawFit, ...]:
    e, k = found.k_void_ratio, found.k
    if len(np.unique(e)) < 2 or found.test.void_ratio is None:
        return ()
    fits = []
    for name in dict.fromkeys(("log", "power", flow or "log")):
        fit = laws.fit_permeability(FLOW_LAWS[name](e, k), e, k)
        fits += [fit] if np.isfinite(fit.fit.rmse) else []
    return tuple(sorted(fits, key=lambda each: round(each.fit.rmse, 6)))


def _flow_law(
    found: OedometerReduction, fits: Sequence[LawFit], flow: str | None, warnings: list[Notice]
) -> Keys | None:
    """The best law, or the one asked for, if its slope is known; else a usual slope through the points."""
    if not len(found.k):
        return None
    slope = next((each.fit.parameters["Ck"] for each in fits if each.law.name == "log"), None)
    fits = [each for each in fits if flow in (None, each.law.name)]
    pinned = not fits or any(each.doubt == "on its bound" for each in fits[0].fit.parameters.values())
    if slope and slope.low is not None and not slope.doubt and not pinned:
        warnings += [f"{fits[0].law.name} permeability law: " + warning for warning in fits[0].fit.warnings]
        return fits[0].keys
    Ck = tidy(_USUAL_CK * (found.test.initial_void_ratio or found.test.best_void_ratio[0]))
    warnings.append(
        Notice(
            "assumed",
            f"The test does not show how k changes with void ratio, so the soil assumes Ck = {_USUAL_CK}·e0.",
        )
    )
    k, e = tidy(np.exp(np.log(found.k).mean())), tidy(found.k_void_ratio.mean())
    return {"law": "log", "k": k, "void_ratio": e, "Ck": Ck}
