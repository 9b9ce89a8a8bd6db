from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]

Numbers: TypeAlias = Any
"""One number or, in a batch, a column of them with a row for each variant."""


def given(value: Numbers | None, default: Numbers) -> Numbers:
    """`value or default`, for what may be zero or an array."""
    return default if value is None else value


def greatest(values: Numbers) -> float:
    """Of all the variants."""
    return values if isinstance(values, float | int) else float(values.max())


def least(values: Numbers) -> float:
    return values if isinstance(values, float | int) else float(values.min())


def at_row(values: Numbers, row: int) -> float:
    return float(values[row, 0]) if np.ndim(values) == 2 else float(values)


def power_of_two_below(values: Numbers) -> Numbers:
    return np.ldexp(0.5, np.frexp(values)[1])


def straight_line(x: Array, y: Array) -> tuple[float, float]:
    """The least-squares slope and intercept."""
    dx = x - x.mean()
    slope = dx @ (y - y.mean()) / (dx @ dx)
    return slope, y.mean() - slope * x.mean()
