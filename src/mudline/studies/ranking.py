"""Which inputs matter: first-order Sobol indices, from the samples that the bands already ran."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.common.arrays import Array

_FEWEST, _ENOUGH = 8, 4096  # samples
_MOST_CURVES = 200  # in one fit


@dataclass(frozen=True)
class Influence:
    """The percentage of a result's variance that one input explains alone."""

    path: str
    share: float
    correlation: float | None
    """Of ranks, for its direction; None for a choice among specimens."""


def influences(
    inputs: Mapping[str, Any], results: Array, correlated: Collection[str] = (), noise: float = 0.0
) -> tuple[Influence, ...]:
    """The most telling first. There are none if the results differ by no more than the solver's `noise`.

    Independent inputs line up a little by chance, so each is judged with the others' effects taken out.
    """
    known = np.flatnonzero(np.isfinite(results))[:_ENOUGH]
    if len(known) < _FEWEST or np.ptp(results[known]) <= noise:
        return ()
    drawn = {path: np.asarray(values)[known] for path, values in inputs.items()}
    centred = results[known] - results[known].mean()
    effects, found = _strongest_effects(drawn, centred), []
    for path, values in drawn.items():
        own = correlated if path in correlated else [path]
        left = centred - sum(effect for other, effect in effects.items() if other not in own)
        share = min(100 * _explained(values, left) / float(centred.var(ddof=1)), 100.0)
        correlation = None if _is_choice(values) else float(np.corrcoef(_ranks(values), _ranks(left))[0, 1])
        found.append(Influence(path, share, correlation))
    return tuple(sorted(found, key=lambda one: -one.share))


def _strongest_effects(drawn: Mapping[str, Array], results: Array) -> dict[str, Array]:
    """The terms of one additive fit, of as many inputs as the samples can bear."""
    curves: dict[str, Array] = {}
    room = min(len(results) // 2, _MOST_CURVES)
    for path in sorted(drawn, key=lambda path: -_explained(drawn[path], results)):
        one = _curves(drawn[path])
        if curves and one.shape[1] > room:
            break
        curves[path], room = one, room - one.shape[1]
    weights = np.linalg.lstsq(np.hstack(list(curves.values())), results, rcond=None)[0]
    edges = np.cumsum([one.shape[1] for one in curves.values()])
    return {path: curves[path] @ own for path, own in zip(curves, np.split(weights, edges[:-1]), strict=True)}


def _explained(values: Array, results: Array) -> float:
    """The results' variance less that about the best mix of an input's curves, each unbiased."""
    curves = _curves(values)
    weights, _, used, _ = np.linalg.lstsq(curves, results, rcond=None)
    left = results - curves @ weights
    return max(float(results.var(ddof=1) - left @ left / max(len(left) - int(used), 1)), 0.0)


def _curves(values: Array) -> Array:
    """Broken lines through an input's quantiles, and two powers for the tails, where much variance lies."""
    from scipy.special import ndtri

    if _is_choice(values):
        return 1.0 * (values[:, None] == np.unique(values))
    shares = (_ranks(values) + 0.5) / len(values)
    knots = ndtri(np.linspace(shares.min(), shares.max(), round(len(shares) ** (1 / 3))))
    score = ndtri(shares)
    lines = [np.interp(score, knots, hat) for hat in np.eye(len(knots))]
    return np.column_stack([*lines, score**2, score**3])


def _is_choice(values: Array) -> bool:
    return bool(values.dtype.kind == "U" or np.ptp(values) == 0)


def _ranks(values: Array) -> Array:
    return values.argsort().argsort().astype(float)
