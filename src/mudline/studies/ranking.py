"""Which inputs matter: first-order Sobol indices, from the samples that the bands already ran."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mudline.common.arrays import Array

_FEWEST = 8


@dataclass(frozen=True)
class Influence:
    """The percentage of a result's variance that one input explains alone."""

    path: str
    share: float
    correlation: float | None
    """Of ranks, for its direction; None for a choice among specimens."""


def influences(inputs: Mapping[str, Any], results: Array, noise: float = 0.0) -> tuple[Influence, ...]:
    """The most telling first. There are none if the results differ by no more than the solver's `noise`."""
    known = np.isfinite(results)
    if known.sum() < _FEWEST or np.ptp(results[known]) <= noise:
        return ()
    found = (_influence(path, np.asarray(drawn)[known], results[known]) for path, drawn in inputs.items())
    return tuple(sorted(found, key=lambda one: -one.share))


def _influence(path: str, drawn: Array, results: Array) -> Influence:
    if drawn.dtype.kind == "U" or np.ptp(drawn) == 0:
        return Influence(path, _explained(1.0 * (drawn[:, None] == np.unique(drawn)), results), None)
    ranks = drawn.argsort().argsort()
    correlation = float(np.corrcoef(ranks, results.argsort().argsort())[0, 1])
    return Influence(path, _explained(_curves((ranks + 0.5) / len(ranks)), results), correlation)


def _curves(shares: Array) -> Array:
    """Broken lines through an input's quantiles, and two powers for the tails, where much variance lies."""
    from scipy.special import ndtri

    score = ndtri(shares)
    knots = ndtri(np.linspace(shares.min(), shares.max(), round(len(shares) ** (1 / 3))))
    return np.column_stack(
        [*(np.interp(score, knots, hat) for hat in np.eye(len(knots))), score**2, score**3]
    )


def _explained(curves: Array, results: Array) -> float:
    """1 − (variance about the best mix of curves)/(variance), each unbiased, in percent."""
    centred = results - results.mean()
    weights, _, used, _ = np.linalg.lstsq(curves, centred, rcond=None)
    left = centred - curves @ weights
    return 100 * max(1 - float(left @ left / max(len(left) - used, 1) / centred.var(ddof=1)), 0.0)
