"""One oedometer test's laws, ranked, and the soil that they make."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.calibration import laws
from mudline.calibration.laws import Law, LawFit
from mudline.calibration.parameters import tidy
from mudline.calibration.soil_files import Keys
from mudline.common.errors import InputError
from mudline.lab.reduction import OedometerReduction
from mudline.project.soils import Soil
from mudline.soil.mixture import CLAY_GRAVITY

LAWS = ("log", "power", "sandy-clay", "gap-graded")
_GENERAL = LAWS[:2]
"""The others are each for one kind of soil, and a close fit does not show that this is the kind."""
_USUAL_CK = 0.5  # times the initial void ratio
_LOOSEST_SAND = 2.0


@dataclass(frozen=True, eq=False)
class SpecimenFit:
    """One test's laws, best first. `reasons` says why a value or a law is missing, under its name."""

    reduction: OedometerReduction
    compression: tuple[LawFit, ...]
    permeability: tuple[LawFit, ...]
    soil: Keys | None
    reasons: Mapping[str, str]
    warnings: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.reduction.test.name

    def to_dict(self) -> dict[str, Any]:
        found, test = self.reduction, self.reduction.test
        reduced = (
            "Cc",
            "Cr",
            "preconsolidation",
            "method",
            "preconsolidation_by_method",
            "k",
            "k_void_ratio",
        )
        return {
            **{key: getattr(test, key) for key in ("name", "stress", "void_ratio", "initial_void_ratio")},
            **{key: getattr(found, key) for key in (*reduced, "k_source")},
            "index": test.index,
            "compression": [law.to_dict() for law in self.compression],
            "permeability": [law.to_dict() for law in self.permeability],
            "soil": self.soil,
            "reasons": self.reasons,
            "warnings": (*test.warnings, *self.warnings),
        }


def fit_specimen(found: OedometerReduction, wanted: str | None, alone: bool) -> SpecimenFit:
    """Unless it stands `alone`, a joint law replaces the test's own, whose faults are then no matter."""
    reasons, warnings = dict(found.reasons), list(found.warnings)
    compression, permeability = _compression(found, reasons), _permeability(found)
    chosen = next(
        (each for each in compression if each.law.name in ((wanted,) if wanted else _GENERAL)), None
    )
    if chosen is None:
        warnings.append(f"No soil is made of it. {reasons.get(wanted or 'log')}")
        return SpecimenFit(found, compression, permeability, None, reasons, tuple(warnings))
    warnings += _doubts(found, chosen, compression) if alone else []
    index = found.test.index
    keys: Keys = {}
    for key, value in (
        ("specific_gravity", index.specific_gravity),
        ("liquid_limit", index.liquid_limit),
        ("compression", chosen.keys),
        ("Cr", found.Cr),
        ("permeability", _flow_law(found, permeability, warnings)),
    ):
        _add(keys, key, tidy(value) if isinstance(value, float) else value, warnings)
    return SpecimenFit(found, compression, permeability, keys, reasons, tuple(warnings))


def _doubts(found: OedometerReduction, chosen: LawFit, fits: Sequence[LawFit]) -> list[str]:
    doubts = [f"{chosen.law.name} law: {warning}" for warning in chosen.fit.warnings]
    slope = next((each.fit.values["Cc"] for each in fits if each.law.name == "log"), np.inf)
    if found.Cc and slope < 0.8 * found.Cc and found.line[found.virgin][-1]:
        doubts.append("Its laws are over 20 % flatter than Cc, and understate settlement at higher stresses.")
    return doubts


def _add(keys: Keys, key: str, value: Any, warnings: list[str]) -> None:
    """Add a key to a soil, unless a project would refuse it."""
    if value is None:
        return
    try:
        Soil.parse({"liquid_limit": 50, **keys, key: value})
        keys[key] = value
    except InputError as error:
        warnings.append(f"Left out of the soil: {error}")


def _compression(found: OedometerReduction, reasons: dict[str, str]) -> tuple[LawFit, ...]:
    stress, e = found.test.stress[found.virgin], found.test.best_void_ratio[found.virgin]
    if found.Cc is None or len(stress) < 2:
        reasons |= dict.fromkeys(LAWS, reasons.get("Cc", "Fewer than two loads lie past yield."))
        return ()
    fits = []
    for law in _candidates(found, reasons):
        try:
            fit = laws.fit_compression(law, stress, e)
            index = found.test.index
            needed = {"liquid_limit": index.liquid_limit, "specific_gravity": index.specific_gravity}
            Soil.parse({"compression": fit.keys, **(needed if law.name == "sandy-clay" else {})})
            fit.curve(stress)  # with its values rounded, a nearly flat line may be refused
            fits.append(fit)
        except InputError as error:
            reasons[law.name] = f"It cannot follow these points: {error.problem}"
    # Laws that all pass through the points keep the order of LAWS.
    return tuple(sorted(fits, key=lambda each: round(each.fit.rmse, 6)))


def _candidates(found: OedometerReduction, reasons: dict[str, str]) -> Iterator[Law]:
    test, index = found.test, found.test.index
    stress, e, e0 = test.stress[found.virgin], test.best_void_ratio[found.virgin], test.initial_void_ratio
    yield laws.log_compression(stress, e)
    yield laws.power_compression(stress, e)
    if e0 and index.liquid_limit and index.liquid_limit >= 10:
        yield laws.clay_line(stress, e, e0, index.liquid_limit, index.specific_gravity or CLAY_GRAVITY)
    else:
        reasons["sandy-clay"] = "It needs the initial void ratio and the liquid limit."
    if e0 and e0 <= _LOOSEST_SAND:
        yield laws.clean_sand(stress, e, e0)
    else:
        reasons["gap-graded"] = (
            f"It needs an initial void ratio that a sand can have, {_LOOSEST_SAND:g} or less."
        )


def _permeability(found: OedometerReduction) -> tuple[LawFit, ...]:
    e, k = found.k_void_ratio, found.k
    if len(np.unique(e)) < 2:
        return ()
    fits = []
    for declare in (laws.log_permeability, laws.power_permeability):
        fit = laws.fit_permeability(declare(e, k), e, k)
        fits += [fit] if np.isfinite(fit.fit.rmse) else []
    return tuple(sorted(fits, key=lambda each: round(each.fit.rmse, 6)))


def _flow_law(found: OedometerReduction, fits: Sequence[LawFit], warnings: list[str]) -> Keys | None:
    """The best law if its slope is known, and else a usual slope through the middle of the points."""
    if not len(found.k):
        return None
    slope = next((each.fit.parameters["Ck"] for each in fits if each.law.name == "log"), None)
    pinned = fits and any(each.doubt == "on its bound" for each in fits[0].fit.parameters.values())
    if slope and slope.low is not None and not slope.doubt and not pinned:
        warnings += [f"{fits[0].law.name} permeability law: {warning}" for warning in fits[0].fit.warnings]
        return fits[0].keys
    Ck = tidy(_USUAL_CK * (found.test.initial_void_ratio or found.test.void_ratio[0]))
    warnings.append(
        f"The test does not show how k changes with void ratio, so the soil assumes Ck = {_USUAL_CK}·e0."
    )
    k, e = tidy(np.exp(np.log(found.k).mean())), tidy(found.k_void_ratio.mean())
    return {"law": "log", "k": k, "void_ratio": e, "Ck": Ck}
