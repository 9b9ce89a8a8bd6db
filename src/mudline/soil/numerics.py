"""What the laws share: silence at their singular ends, straight-line tables, and users' functions."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from mudline.common.arrays import Array

LN10 = math.log(10)

_Function = TypeVar("_Function", bound=Callable[..., Any])


def quiet(function: _Function) -> _Function:
    """A law is infinite or zero at its ends, and NumPy need not say so."""
    return np.errstate(all="ignore")(function)


def floats(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=float)


def segment(x: ArrayLike, knots: Array) -> Any:
    """The index of the segment that holds each x; the end segments run on for ever."""
    return np.searchsorted(knots[1:-1], x, side="right")


def evaluate(function: Callable[[Any], Any], values: ArrayLike) -> Array:
    """A user's function on an array, even if it takes one number at a time. NaN where it has no answer."""
    x = floats(values)
    try:
        answer = floats(function(x.copy()))
        if answer.shape == x.shape:
            return answer
    except (TypeError, ValueError, ArithmeticError, AttributeError, LookupError):
        pass
    return floats([_evaluate_one(function, one) for one in x.ravel().tolist()]).reshape(x.shape)


def _evaluate_one(function: Callable[[float], Any], x: float) -> float:
    try:
        answer = function(x)
    except (ValueError, ArithmeticError):
        return np.nan
    return np.nan if answer is None or isinstance(answer, complex) else floats(answer).item()
