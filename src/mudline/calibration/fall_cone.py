"""Liquid limits, their fall with sand, the strength law and the sand skeleton, after Wang et al. (2025)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.calibration import soil_files
from mudline.calibration.least_squares import Fit, Scatter, least_squares
from mudline.calibration.limits import LimitsFit, fit_dilution, fit_limits
from mudline.calibration.parameters import Parameter, tidy
from mudline.calibration.soil_files import Keys
from mudline.common.arrays import Array, straight_line
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice, Option, Text
from mudline.common.plain import plain
from mudline.lab.fall_cone import CONES, FallConeSeries, read_fall_cone
from mudline.lab.limits import read_limits
from mudline.lab.source import Tests, columns_of, tests_of
from mudline.project.soils import Soil
from mudline.soil import strength
from mudline.tables.record import ColumnsRead
from mudline.tables.source import ReadOptions, TableSource

SKELETON_RATIO = 1.25
"""A mixture has left the clay's curve once it is this much stronger: past the paper's scatter, 0.8–1.2."""
_SAME_CLAY = 1.1
_ONE_LINE = 0.075  # of the penetration at the limit (rms); the 80 g cone's drops repeat within about 1 mm


@dataclass(frozen=True, eq=False)
class SeriesFit:
    """`line` is h = hL + slope·(w − liquid_limit), with hL the cone's penetration at the limit.

    It is None, with a `reason`, if h does not rise.
    """

    series: FallConeSeries
    line: Fit | None
    reason: str | None = None

    @property
    def liquid_limit(self) -> float | None:
        return self.line.parameters["liquid_limit"].value if self.line else None

    @property
    def strength(self) -> Array:
        """Of each drop, in kPa."""
        cone = CONES[self.series.cone]
        return strength.fall_cone_strength(self.series.penetration_mm, cone.mass, cone.factor)

    @property
    def clay_water_content(self) -> Array:
        return self.series.water_content / (1 - (self.series.sand or 0) / 100)


@dataclass(frozen=True, eq=False)
class FallConeFit:
    """What `fit_fall_cone` gives: limits and sand contents in percent, and strengths in kPa.

    The laws are those of Wang et al. (2025). Where the drops cannot give a value it is None, and `reasons`
    says why under its name.

    >>> import mudline
    >>> mudline.fit_fall_cone(mudline.read_fall_cone("examples/data/fall-cone.csv")).skeleton
    (40.0, 60.0)
    """

    series: tuple[SeriesFit, ...]
    dilution: Fit | None
    """wL = clay_liquid_limit·(1 − R·ψ)."""
    strength: Fit | None
    """Cu = a·(w/wL)^b, over every series."""
    strength_ratios: dict[str, float]
    """Each mixture's strength over the pure clay's, at the same water content of the clay."""
    skeleton: tuple[float, float] | None
    """The sand contents between which a skeleton forms."""
    soils: dict[str, Keys]
    reasons: dict[str, str]
    warnings: tuple[Notice, ...]

    @property
    def changes(self) -> dict[str, Keys]:
        """For `Project.replace`."""
        return soil_files.as_changes(self.soils)

    @property
    def columns(self) -> tuple[ColumnsRead, ...]:
        """Which of the files' columns were read as what."""
        return columns_of(each.series for each in self.series)

    def to_toml(self) -> str | None:
        """A project that holds the soils, and places the first at 1.5 times its liquid limit."""
        if not self.soils:
            return None
        soil = Soil.parse(self.soils[soil_files.trial_soil(self.soils)])
        placed = round(1.5 * (soil.mixture_liquid_limit or 0) / 100 * soil.solids_gravity, 3)
        return soil_files.trial_project(
            self.soils, lambda name: soil_files.loaded_fill(name, void_ratio=placed)
        )

    def to_dict(self) -> dict[str, Any]:
        series = [
            {
                "name": each.series.name,
                "sand": each.series.sand,
                "cone": each.series.cone,
                "liquid_limit": each.liquid_limit,
                "parameters": each.line and each.line.parameters,
                "strength_ratio": self.strength_ratios.get(each.series.name),
                "reason": each.reason,
            }
            for each in self.series
        ]
        fits = {"dilution": self.dilution, "strength": self.strength}
        return plain(
            {"series": series, "R": self.dilution and self.dilution.parameters["R"].value}
            | {key: fit and fit.to_dict() for key, fit in fits.items()}
            | {key: getattr(self, key) for key in ("skeleton", "soils", "reasons", "columns", "warnings")}
        )


def fit_fall_cone(series: Tests[FallConeSeries]) -> FallConeFit:
    """Liquid limits in percent, and the strength law, from drops on one clay and its mixtures with sand.

    The method is that of Wang et al. (2025), for the 80 g, 30° cone or the 60 g, 60° one.

    >>> import mudline
    >>> fit = mudline.fit_fall_cone(mudline.read_fall_cone("examples/data/fall-cone.csv"))
    >>> round(fit.series[0].liquid_limit), fit.skeleton
    (62, (40.0, 60.0))
    """
    given, warnings = tests_of(series)
    lines = tuple(_line(each, warnings) for each in given)
    good = [each for each in lines if each.line]
    mixes = [each for each in good if each.series.sand is not None]
    reasons: dict[str, str] = {}
    dilution, law, ratios, skeleton = None, _strength_law(good) if good else None, {}, None
    if why := _not_one_clay(mixes):
        reasons |= {"R": why, "skeleton": why}
    else:
        dilution, ratios = _dilution(mixes), _strength_ratios(mixes)
        skeleton = _skeleton(mixes, ratios, reasons)
    for label, fit in (("Liquid limit against sand", dilution), ("Strength law", law)):
        warnings += [f"{label}: " + warning for warning in fit.warnings] if fit else []
    soils = {}
    for name, each in zip(soil_files.soil_names(each.series.name for each in good), good, strict=True):
        keys = _soil(each, dilution)
        try:
            Soil.parse(keys)
            soils[name] = keys
        except InputError as error:
            warnings.append(Notice("no-soil", f"{each.series.name}: No soil is made of it: {error}"))
    return FallConeFit(lines, dilution, law, ratios, skeleton, soils, reasons, tuple(warnings))


def fit_drops_or_limits(files: Sequence[TableSource], options: ReadOptions) -> FallConeFit | LimitsFit:
    """A laboratory may report the cone's drops, or only the liquid limits that they gave."""
    try:
        return fit_fall_cone([read_fall_cone(file, options) for file in files])
    except InputError as error:
        if error.code not in ("missing", "unknown-name"):
            raise
        try:
            limits = [read_limits(file, options) for file in files]
        except InputError as other:
            raise (error if other.code in ("missing", "unknown-name") else other) from None
    return fit_limits(limits)


def _line(series: FallConeSeries, warnings: list[Notice]) -> SeriesFit:
    w, h, at_limit = series.water_content, series.penetration_mm, CONES[series.cone].limit_penetration
    slope, intercept = straight_line(w, h) if np.ptp(w) else (0.0, 0.0)
    if slope < 1e-4 or not 1 < (limit := (at_limit - intercept) / slope) < 5000:
        reason = (
            f"Penetration does not rise through {at_limit:g} mm with water content, so there is no liquid "
            "limit."
        )
        warnings.append(Notice("no-answer", f"{series.name}: {reason}", level=Level.SERIOUS))
        return SeriesFit(series, None, reason)
    fit = least_squares(
        lambda v: h - at_limit - v["slope"] * (w - v["liquid_limit"]),
        (Parameter("liquid_limit", limit, 1, 5000), Parameter("slope", slope, 1e-5, 1000)),
    )
    warnings += [f"{series.name}: " + warning for warning in fit.warnings]
    if fit.rmse > _ONE_LINE * at_limit:
        warnings.append(
            Notice(
                "poor-fit",
                f"{series.name}: The drops lie {fit.rmse:.2g} mm (rms) off one line, so the liquid limit is "
                "doubtful. Look for a wrong drop, or tell two soils apart with ",
                Option("columns", "HEADER", "series"),
                ".",
                level=Level.SERIOUS,
            )
        )
    if not h.min() <= at_limit <= h.max():
        warnings.append(
            Notice(
                "extrapolated",
                f"{series.name}: The drops reach {h.min():g}–{h.max():g} mm, so the liquid limit, at "
                f"{at_limit:g} mm, is extrapolated.",
            )
        )
    return SeriesFit(series, fit)


def _not_one_clay(mixes: Sequence[SeriesFit]) -> str | None:
    limits: dict[float | None, list[float]] = {}
    for each in mixes:
        limits.setdefault(each.series.sand, []).append(each.liquid_limit or 0)
    if len(limits) < 2:
        return "It needs series at two or more stated sand contents."
    if any(max(alike) > _SAME_CLAY * min(alike) for alike in limits.values()):
        return Text(
            "Series with the same sand content differ in liquid limit by over 10 %, so they are not of one "
            "clay. Keep one clay with ",
            Option("select"),
            ".",
        )
    return None


def _dilution(mixes: Sequence[SeriesFit]) -> Fit:
    return fit_dilution(*np.array([(each.series.sand, each.liquid_limit) for each in mixes], dtype=float).T)


def _strength_law(fits: Sequence[SeriesFit]) -> Fit:
    wetness = np.concatenate([each.series.water_content / (each.liquid_limit or 1) for each in fits])
    Cu = np.concatenate([each.strength for each in fits])
    return least_squares(
        lambda v: np.log(Cu / strength.RemouldedStrength(v["a"], v["b"]).strength(wetness, 1)),
        (Parameter("a", 1.7, 0.01, 100, log=True), Parameter("b", -6, -30, -0.01)),
        Scatter(uneven=len(Cu) >= 15),
    )


def _at_limit(fit: SeriesFit) -> float:
    return CONES[fit.series.cone].limit_penetration


def _strength_ratios(mixes: Sequence[SeriesFit]) -> dict[str, float]:
    """Cu goes with 1/h², so each drop is set against the pure clay's line at the same clay water content."""
    pure = [(each.line.values, _at_limit(each)) for each in mixes if each.line and each.series.sand == 0]
    if not pure:
        return {}

    def ratio(mix: SeriesFit) -> float:
        # Each penetration is over its own cone's at the liquid limit, where both cones meet one strength.
        rises = [
            line["slope"] * (mix.clay_water_content - line["liquid_limit"]) / depth for line, depth in pure
        ]
        in_clay = np.maximum(1 + np.mean(rises, axis=0), 0.05)
        return float(np.exp(2 * np.log(in_clay * _at_limit(mix) / mix.series.penetration_mm).mean()))

    return {each.series.name: ratio(each) for each in mixes}


def _skeleton(
    mixes: Sequence[SeriesFit], ratios: dict[str, float], reasons: dict[str, str]
) -> tuple[float, float] | None:
    """From the most sand that is still on the clay's curve, to the next content tested."""
    if not ratios:
        reasons["skeleton"] = "It needs a series on the clay without sand."
        return None
    sand, ratio = np.array([(each.series.sand, ratios[each.series.name]) for each in mixes], dtype=float).T
    contents = np.unique(sand)
    last = max(share for share in contents if share == 0 or ratio[sand == share].mean() <= SKELETON_RATIO)
    if last == contents[-1]:
        reasons["skeleton"] = f"None has formed by {last:g} % sand, the most tested."
        return None
    return float(last), float(contents[contents > last][0])


def _soil(fit: SeriesFit, dilution: Fit | None) -> Keys:
    """A soil that gives back this series' own liquid limit and strength."""
    sand, R = fit.series.sand or 0, dilution.values["R"] if dilution else strength.DILUTION
    clay = (fit.liquid_limit or 0) / strength.mixture_liquid_limit(1, sand, R)
    mixed = {"sand": {"content": sand, "dilution": R}} if sand else {}
    return {"liquid_limit": tidy(clay), **mixed, "remoulded_strength": _strength_law([fit]).values}
