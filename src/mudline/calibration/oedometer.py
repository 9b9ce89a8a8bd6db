"""Compression and permeability laws from oedometer tests."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.calibration import laws, soil_files
from mudline.calibration.joint import JointFit, fit_jointly
from mudline.calibration.laws import Law, LawFit
from mudline.calibration.parameters import tidy
from mudline.calibration.problem import Progress
from mudline.calibration.soil_files import Keys
from mudline.common.errors import InputError, suggest
from mudline.common.plain import plain
from mudline.lab.oedometer import OedometerTest
from mudline.lab.reduction import OedometerReduction, reduce_oedometer
from mudline.lab.source import Tests, tests_of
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


@dataclass(frozen=True, eq=False)
class OedometerFit:
    """`soils` holds the joint fit's soils if there is one, and else each test's own."""

    tests: tuple[SpecimenFit, ...]
    joint: JointFit | None
    soils: dict[str, Keys]
    warnings: tuple[str, ...]
    _tests_by_soil: dict[str, SpecimenFit]

    @property
    def changes(self) -> dict[str, Keys]:
        """For `Project.replace`."""
        return soil_files.as_changes(self.soils)

    def to_toml(self) -> str | None:
        """A project that holds the soils, and loads one as its test did; None if there is no soil."""
        if not self.soils:
            return None
        name = soil_files.runnable(self.soils) or next(iter(self.soils))
        found = self._tests_by_soil[name].reduction
        stress = found.test.stress[found.first_loading]
        start = tidy(stress[0] / 2)
        past = {"preconsolidation": tidy(found.preconsolidation)} if found.preconsolidation else {}
        column = {
            "layers": [{"soil": name, "thickness": 1, **past}],
            "loads": [{"pressure": tidy(stress[-1] - start)}],
            "analysis": {"duration": "10 years", "initial_load": start},
        }
        return soil_files.trial_project(self.soils, column)

    def to_dict(self) -> dict[str, Any]:
        tests, joint = [test.to_dict() for test in self.tests], self.joint and self.joint.fit.to_dict()
        return plain({"tests": tests, "joint": joint, "soils": self.soils, "warnings": self.warnings})


def fit_oedometer(
    tests: Tests[OedometerTest],
    *,
    method: str = "becker",
    law: str | None = None,
    soil: Soil | Mapping[str, Soil] | None = None,
    free: Sequence[str] = (),
    progress: Progress | None = None,
) -> OedometerFit:
    """Reduce each test, and rank the laws on its virgin line. Its soil gets `law`, or the better general one.

    Given a sandy-clay or gap-graded `soil`, or one for each test, the keys `free` of that law are also
    fitted to all the tests together.
    """
    if law not in (None, *LAWS):
        raise InputError(f'"{law}" is not a law that can be fitted. {suggest(str(law), LAWS)}', "law")
    if free and soil is None:
        raise InputError("names keys of a soil's law, and no soil is given. Add --soil.", "free")
    specimens, warnings = tests_of(tests)
    fits = []
    for done, test in enumerate(specimens):
        if progress:
            progress(done, len(specimens))
        fits.append(_specimen(reduce_oedometer(test, method), law))
    by_soil = dict(zip(soil_files.soil_names(fit.name for fit in fits), fits, strict=True))
    soils = {name: fit.soil for name, fit in by_soil.items() if fit.soil}
    warnings += _gathered(fits)
    joint = None
    if soil is not None:
        joint = fit_jointly({name: fit.reduction for name, fit in by_soil.items()}, soil, free)
        soils = {name: _with_measured(keys, soils.get(name, {})) for name, keys in joint.soils.items()}
        warnings += joint.warnings
    if soils and not soil_files.runnable(soils):
        warnings.append(soil_files.CANNOT_RUN)
    if progress:
        progress(len(fits), len(fits))
    return OedometerFit(tuple(fits), joint, soils, tuple(warnings), by_soil)


def _gathered(fits: Sequence[SpecimenFit]) -> list[str]:
    """Each warning once, under the names of the tests that have it."""
    named: dict[str, list[str]] = {}
    for fit in fits:
        for warning in fit.warnings:
            named.setdefault(warning, []).append(fit.name)
    return [
        ", ".join(names[:3]) + f" and {len(names) - 3} more" * (len(names) > 3) + f": {warning}"
        for warning, names in named.items()
    ]


def _with_measured(described: Keys, own: Keys) -> Keys:
    """A described soil, with what only its test has measured."""
    swells = "Cr" in described or "swelling_ratio" in described
    return {key: own[key] for key in ("permeability", "Cr")[: 2 - swells] if key in own} | described


def _specimen(found: OedometerReduction, wanted: str | None) -> SpecimenFit:
    reasons, warnings = dict(found.reasons), list(found.warnings)
    compression, permeability = _compression(found, reasons), _permeability(found)
    chosen = next(
        (each for each in compression if each.law.name in ((wanted,) if wanted else _GENERAL)), None
    )
    if chosen is None:
        warnings.append(f"No soil is made of it. {reasons.get(wanted or 'log')}")
        return SpecimenFit(found, compression, permeability, None, reasons, tuple(warnings))
    warnings += [f"{chosen.law.name} law: {warning}" for warning in chosen.fit.warnings]
    slope = next(each.fit.values["Cc"] for each in compression if each.law.name == "log")
    if found.Cc and slope < 0.8 * found.Cc:
        warnings.append(
            f"The laws are fitted to points with a mean slope of {slope:.3g}, below Cc = {found.Cc:.3g}. "
            "They understate settlement at higher stresses."
        )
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
