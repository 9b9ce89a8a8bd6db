"""Drawing a project's uncertain inputs: scrambled Sobol points, through each input's inverse distribution."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Notice
from mudline.project.links import leading
from mudline.project.project import Project
from mudline.project.uncertainty import Covariance, Uncertain, Uncertainty
from mudline.project.variables import Variable
from mudline.soil.presets import PRESETS
from mudline.studies.variants import sets_timing

_NOTABLE_CUT = 0.005
_FAR = 2.0  # standard deviations
_SURE_PERMEABILITY = 1e-3  # a cv that no test gives, and that an sd in m/s read as m/day does
_WIDEST = 10  # sd over mean, as for cv itself


def draw(project: Project) -> tuple[dict[str, Array | list[Any]], list[Notice]]:
    """Each input's samples by dotted path, and warnings."""
    from scipy.special import ndtri
    from scipy.stats import qmc

    table, scatter = project.uncertainty or Uncertainty.parse({}), scatter_of(project)
    for key, path in table.paths():
        if sets_timing(path):
            problem = f"{path} says when to report, so it cannot be uncertain. Compare its values in a chart."
            raise InputError(problem, f"uncertainty.{key}", code="not-variable")
    if table.is_empty and not scatter:
        raise InputError(
            "has nothing uncertain. Add inputs, a covariance or specimens.", "uncertainty", code="missing"
        )
    soils = list(dict.fromkeys(table.specimens))
    count = len(soils) + len(table.inputs) + len(table.covariance.paths if table.covariance else ())
    count += len(scatter)
    sobol = qmc.Sobol(count, seed=table.seed).random_base2(math.ceil(math.log2(table.samples)))
    shares = iter(np.clip(sobol[: table.samples], 1e-12, 1 - 1e-12).T)
    samples: dict[str, Array | list[Any]] = {}
    warnings: list[Notice] = []
    for name in soils:
        group = PRESETS[str(project.soils[name].preset)].specimens
        samples[f"soils.{name}.preset"] = [group[int(share * len(group))] for share in next(shares)]
        warnings += _own_laws(project, name)
    for index, one in enumerate(table.inputs):
        variable = project.variable(leading(one.path))
        try:
            samples[one.path] = _independent(one, variable, next(shares), warnings)
        except InputError as error:
            raise error.under(f"uncertainty.inputs.{index}") from None
        warnings += _far_from_project(variable, samples[one.path])
    if table.covariance:
        samples |= _correlated(
            project, table.covariance, np.array([next(shares) for _ in table.covariance.paths]), warnings
        )
    for path, spread in scatter.items():
        factor = project.variable(path)
        samples[path] = np.clip(
            project.get(path) * np.exp(spread * ndtri(next(shares))), factor.low, factor.high
        )
    return samples, warnings


def scatter_of(project: Project) -> dict[str, float]:
    """The soils' own scatter by path, as that of a logarithm. A given distribution replaces it."""
    stated = {path for _, path in project.uncertainty.paths()} if project.uncertainty else set()
    used = dict.fromkeys(stratum.soil for stratum in project.strata)
    every = {
        f"soils.{name}.{key}": spread
        for name in used
        for key, spread in project.soils[name].scatter().items()
    }
    return {path: spread for path, spread in every.items() if path not in stated}


def _own_laws(project: Project, name: str) -> Iterator[Notice]:
    assert project.uncertainty
    given, paths = project.given()["soils"][name], [path for _, path in project.uncertainty.paths()]
    for law in ("compression", "permeability"):
        if law in given or any(path.startswith(f"soils.{name}.{law}.") for path in paths):
            yield Notice(
                "conflict",
                f'Soil "{name}" has its own {law} numbers, which override those of each specimen drawn.',
            )


def _far_from_project(variable: Variable, samples: ArrayLike) -> Iterator[Notice]:
    low, high = np.min(samples), np.max(samples)
    if variable.value is not None and abs(variable.value - (low + high) / 2) > high - low:
        drawn = f"{low:.3g} to {high:.3g} {variable.unit}".strip()
        yield Notice(
            "off-centre",
            f"{variable.path} is drawn from {drawn}, far from the project's {variable.value:g}, so "
            "the bands do not centre on the forecast. Check the distribution and its units.",
        )


def _given(one: Uncertain, key: str, variable: Variable, default: float | None) -> float:
    text = getattr(one, key)
    if text is None and default is None:
        raise InputError(
            f"is missing, and the project has no {one.path} to take. Add one of them.", key, code="missing"
        )
    try:
        return variable.parse(default if text is None else text)  # type: ignore[arg-type]
    except InputError as error:
        raise InputError(error.problem, key, code=error.code) from None


def _independent(one: Uncertain, variable: Variable, shares: Array, warnings: list[Notice]) -> Array:
    low = -math.inf if one.low is None else _given(one, "low", variable, None)
    high = math.inf if one.high is None else _given(one, "high", variable, None)
    if low >= high:
        raise InputError(f"{high:g} is not above low, {low:g}. Swap them?", "high", code="order")
    if "normal" in one.distribution:
        return _bell(one, variable, (low, high), shares, warnings)
    for key, end in (("low", low), ("high", high)):
        if not variable.low <= end <= variable.high:
            raise InputError(
                f"{end:g} is beyond what {one.path} may be. {_bounds(variable)}", key, code="out-of-range"
            )
    if one.distribution == "uniform":
        return low + (high - low) * shares
    mode = _given(one, "mode", variable, variable.value)
    if not low <= mode <= high:
        raise InputError(
            f"the peak, {mode:g}, is not between {low:g} and {high:g}. Give one that is.",
            "mode",
            code="out-of-range",
        )
    rising = low + np.sqrt(shares * (high - low) * (mode - low))
    falling = high - np.sqrt((1 - shares) * (high - low) * (high - mode))
    return np.where(shares < (mode - low) / (high - low), rising, falling)


def _bounds(variable: Variable) -> str:
    return f"Keep it between {variable.low:g} and {variable.high:g}."


def _deviation(one: Uncertain, variable: Variable, mean: float) -> float:
    if re.match(r"\s*\d{4}-\d\d-\d\d", str(one.sd)):
        raise InputError(
            f'{one.sd} is a date, and a spread is a length of time, such as "2 months".',
            "sd",
            code="wrong-type",
        )
    sd = abs(mean) * one.cv / 100 if one.cv else _given(one, "sd", variable, None)
    if sd <= 0:
        raise InputError(
            f"the standard deviation is {sd:g}. Give an sd above 0.",
            "cv" if one.cv else "sd",
            code="out-of-range",
        )
    return sd


def _deviation_doubts(one: Uncertain, unit: str, mean: float, sd: float) -> Iterator[Notice]:
    if one.cv and one.cv < 1:
        yield Notice(
            "likely-slip",
            f"cv of {one.path} is read as {one.cv:g} %. If it is a fraction, write {100 * one.cv:g}.",
        )
    is_narrow = unit == "m/day" and sd < _SURE_PERMEABILITY * mean
    is_wide = one.distribution == "lognormal" and sd > _WIDEST * abs(mean)
    if unit and isinstance(one.sd, float) and (is_narrow or is_wide):
        yield Notice(
            "likely-slip",
            f"sd of {one.path} is read as {sd:g} {unit}, beside a mean of {mean:.3g} {unit}. "
            "If it is in another unit, write that unit.",
        )


def _bell(
    one: Uncertain, variable: Variable, cut: tuple[float, float], shares: Array, warnings: list[Notice]
) -> Array:
    """A normal or lognormal, cut off at the user's limits and at the key's own."""
    from scipy.special import ndtr, ndtri

    mean = _given(one, "mean", variable, variable.value)
    sd = _deviation(one, variable, mean)
    warnings += _deviation_doubts(one, variable.unit, mean, sd)
    is_log, sign = one.distribution == "lognormal", math.copysign(1, mean)
    if is_log and not mean:
        raise InputError(
            "is 0, which no lognormal has. Give another mean or distribution.", "mean", code="out-of-range"
        )
    sigma = math.sqrt(math.log1p((sd / mean) ** 2)) if is_log else sd
    centre = math.log(abs(mean)) - sigma**2 / 2 if is_log else mean

    def share_below(value: float) -> float:
        if not is_log:
            return ndtr((value - centre) / sigma)
        return ndtr(sign * ((math.log(sign * value) if sign * value > 0 else -math.inf) - centre) / sigma)

    first, last = share_below(max(cut[0], variable.low)), share_below(min(cut[1], variable.high))
    if last - first < 0.01:
        raise InputError(
            f"almost none of the distribution lies within its limits. {_bounds(variable)}",
            "mean",
            code="out-of-range",
        )
    if (lost := 1 - (last - first) / (share_below(cut[1]) - share_below(cut[0]))) > _NOTABLE_CUT:
        warnings.append(
            Notice(
                "cut-off",
                f"{100 * lost:.2g} % of the distribution of {one.path} is impossible and is cut off, "
                "which moves its mean. Give it a narrower or a lognormal one.",
            )
        )
    normal = ndtri(first + (last - first) * shares)
    return sign * np.exp(centre + sign * sigma * normal) if is_log else centre + sigma * normal


def _correlated(
    project: Project, table: Covariance, shares: Array, warnings: list[Notice]
) -> dict[str, Array]:
    from scipy.special import ndtri

    matrix = np.array(table.matrix)
    spread = np.sqrt(np.diag(matrix))
    # The symmetric root of the correlations is unique, and exists when a fit leaves them singular.
    sizes, axes = np.linalg.eigh(matrix / np.maximum(np.outer(spread, spread), 1e-300))
    normals = (axes * np.sqrt(sizes.clip(0))) @ axes.T @ ndtri(shares)
    samples = {}
    for index, path in enumerate(table.paths):
        value, is_log = project.variable(path).value, bool(table.logarithmic and table.logarithmic[index])
        own = (math.log(abs(value)) if value else None) if is_log else value
        mean = table.means[index] if table.means else own
        if mean is None:
            problem = f"is missing, and the project has no usable {path} to take. Add one of them."
            raise InputError(problem, "uncertainty.covariance.means", code="missing")
        if own is not None and abs(own - mean) > _FAR * spread[index] + 1e-4 * abs(mean):
            warnings.append(
                Notice(
                    "off-centre",
                    f"The project's {path} is far from the covariance's mean, on which the bands centre.",
                )
            )
        drawn = mean + spread[index] * normals[index]
        samples[path] = math.copysign(1, value or 1) * np.exp(drawn.clip(-700, 700)) if is_log else drawn
    return samples
