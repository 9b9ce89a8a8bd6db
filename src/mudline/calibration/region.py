"""Several soils as one representative pair of power laws, as Jun & Kwon (2020) made their presets."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.calibration import soil_files
from mudline.calibration.parameters import Estimate, tidy
from mudline.calibration.soil_files import Keys
from mudline.common.arrays import Array, straight_line
from mudline.common.errors import InputError
from mudline.common.messages import Notice, Option, Text
from mudline.common.plain import plain
from mudline.project.soils import Soil
from mudline.soil.presets import PRESETS

USUAL_STRESSES = (1.0, 100.0)
_POINTS = 9


@dataclass(frozen=True, eq=False)
class MeanLaw:
    """y = factor·x^exponent through the mean of the soils' `curves` on log–log axes.

    The intervals are of that mean. `scatter` is the factor by which one soil differs from it (rms).
    """

    parameters: dict[str, Estimate]
    r_squared: float
    scatter: float
    x: Array
    curves: dict[str, Array]

    @property
    def y(self) -> Array:
        factor, exponent = (each.value for each in self.parameters.values())
        return factor * self.x**exponent

    @property
    def keys(self) -> Keys:
        return {"law": "power", **{name: tidy(each.value) for name, each in self.parameters.items()}}


@dataclass(frozen=True, eq=False)
class Group:
    name: str
    compression: MeanLaw
    permeability: MeanLaw | None
    specific_gravity: float

    @property
    def soil(self) -> Keys:
        flow = {"permeability": self.permeability.keys} if self.permeability else {}
        return {"specific_gravity": self.specific_gravity, "compression": self.compression.keys, **flow}


@dataclass(frozen=True, eq=False)
class RegionFit:
    """What `fit_region` gives: the mean laws of each group, in kPa and m/day, after Jun & Kwon (2020).

    >>> import mudline
    >>> fit = mudline.fit_region({name: mudline.Soil(preset=name) for name in ("bs-a", "bs-b", "bs-c")})
    >>> len(fit.groups), list(fit.soils)
    (1, ['region'])
    """

    groups: tuple[Group, ...]
    warnings: tuple[Notice, ...]

    @property
    def soils(self) -> dict[str, Keys]:
        return {group.name: group.soil for group in self.groups}

    @property
    def changes(self) -> dict[str, Keys]:
        """For `Project.replace`."""
        return soil_files.as_changes(self.soils)

    def to_toml(self) -> str:
        """A project that holds the soils, and places one at the loosest state compared."""
        name = soil_files.trial_soil(self.soils)
        loosest = next(group.compression.y[0] for group in self.groups if group.name == name)
        return soil_files.trial_project(
            self.soils, lambda soil: soil_files.loaded_fill(soil, void_ratio=round(float(loosest), 2))
        )

    def to_dict(self) -> dict[str, Any]:
        def summary(law: MeanLaw | None) -> Any:
            return law and {key: getattr(law, key) for key in ("parameters", "r_squared", "scatter")}

        groups = [
            {"name": group.name, "members": list(group.compression.curves)}
            | {key: summary(getattr(group, key)) for key in ("compression", "permeability")}
            for group in self.groups
        ]
        return plain({"groups": groups, "soils": self.soils, "warnings": self.warnings})


def fit_region(
    soils: Mapping[str, Soil],
    *,
    split: float | None = None,
    stress: tuple[float, float] = USUAL_STRESSES,
    name: str = "region",
) -> RegionFit:
    """Average soils' laws on log–log axes, after Jun & Kwon (2020), over a range of `stress` in kPa.

    `split` divides them into two groups at a liquid limit, in percent. `name` is that of the soil that is
    made.

    >>> import mudline
    >>> soils = {name: mudline.Soil(preset=name) for name in ("bs-a", "bs-b", "bs-c")}
    >>> mudline.fit_region(soils).soils["region"]["compression"]["law"]
    'power'
    """
    if not 0 < stress[0] < stress[1] < np.inf:
        raise InputError(
            f"{stress[0]:g} to {stress[1]:g} kPa is not a range. Give one such as 1:100.",
            "stress",
            code="out-of-range",
        )
    if len(soils) < 2:
        raise InputError(f"There is {len(soils)} soil to combine. Give two or more.", code="missing")
    (name,) = soil_files.soil_names([name])
    members: dict[str, dict[str, Soil]] = (
        {name: {}} if split is None else {f"{name}-low": {}, f"{name}-high": {}}
    )
    for key, soil in soils.items():
        if soil.is_reported:
            problem = (
                "is given as a ground report gives it, and has no compression law to average. Leave it out."
            )
            raise InputError(problem, f"soils.{key}", code="unsupported")
        if split is not None and soil.liquid_limit is None:
            raise InputError(
                "is missing, and the split needs it. Add it.", f"soils.{key}.liquid_limit", code="missing"
            )
        side = "" if split is None else "-high" if (soil.liquid_limit or 0) >= split else "-low"
        members[name + side][key] = soil
    warnings: list[Notice] = [
        Notice("no-soil", f"No soil falls in {group}.") for group, own in members.items() if not own
    ]
    at = np.geomspace(*stress, _POINTS)
    groups = tuple(_group(group, own, at, warnings) for group, own in members.items() if own)
    if not any(group.permeability for group in groups):
        warnings.append(soil_files.NO_PERMEABILITY)
    return RegionFit(groups, tuple(warnings))


def _group(name: str, soils: Mapping[str, Soil], stress: Array, warnings: list[Notice]) -> Group:
    void_ratios = {}
    for key, soil in soils.items():
        try:
            void_ratios[key] = soil.compression_law().void_ratio(stress)
        except InputError as error:
            raise error.under(f"soils.{key}") from None
        if not void_ratios[key].min() > 0:
            problem = Text(
                f"runs out of voids by {stress[-1]:g} kPa. Give a narrower range with ", Option("stress"), "."
            )
            raise InputError(problem, f"soils.{key}.compression", code="out-of-range")
        if soil.compression.law in ("estimated", "liquid-limit"):
            warnings.append(
                Notice("estimated", f"{key} has no measured compression law, so its estimate is averaged.")
            )
        if soil.preset and PRESETS[soil.preset].flag:
            warnings.append(Notice("flagged-preset", f"{key} is flagged: {PRESETS[soil.preset].flag}."))
    compression = _mean(("A", "B"), stress, void_ratios)
    measured = {key: soil for key, soil in soils.items() if soil.permeability.law != "liquid-limit"}
    if others := [key for key in soils if key not in measured]:
        warnings.append(
            Notice(
                "left-out",
                f"{name}: no measured permeability, so left out of that mean: {', '.join(others)}.",
            )
        )
    k = {key: soil.permeability_law().k(compression.y) for key, soil in measured.items()}
    permeability = _mean(("C", "D"), compression.y, k) if k else None
    if len(soils) == 1:
        warnings.append(
            Notice(
                "no-interval", f"{name} has one soil, so it has no interval and its scatter means nothing."
            )
        )
    for law, most, what in ((compression, 1.3, "void ratio"), (permeability, 5, "permeability")):
        if law and law.scatter > most:
            warnings.append(
                Notice(
                    "scatter",
                    f"{name}: the soils differ in {what} by a factor of {law.scatter:.2g}, so one law stands "
                    "poorly for them. Split them at a liquid limit.",
                )
            )
    return Group(
        name, compression, permeability, round(float(np.mean([s.solids_gravity for s in soils.values()])), 3)
    )


def _mean(names: tuple[str, str], x: Array, curves: dict[str, Array]) -> MeanLaw:
    """The soils are the sample, not the points along them, so each gives one line and those are averaged."""
    from scipy.special import stdtrit

    logs, count = np.log(list(curves.values())), len(curves)
    lines = np.array([straight_line(np.log(x), each)[::-1] for each in logs])
    mean = lines.mean(axis=0)
    misfit = np.mean((logs - mean[0] - mean[1] * np.log(x)) ** 2)
    values, low, high = [float(np.exp(mean[0])), float(mean[1])], [None, None], [None, None]
    if count > 1:
        half = stdtrit(count - 1, 0.95) * lines.std(axis=0, ddof=1) / np.sqrt(count)
        low, high = ([np.exp(end[0]).item(), end[1].item()] for end in (mean - half, mean + half))
    parameters = {name: Estimate(*each) for name, *each in zip(names, values, low, high, strict=True)}  # type: ignore[arg-type]
    return MeanLaw(
        parameters, float(1 - misfit / (logs.var() or 1)), float(np.exp(np.sqrt(misfit))), x, curves
    )
