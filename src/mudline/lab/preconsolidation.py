"""Three constructions of the preconsolidation stress, on the first-loading curve."""

from dataclasses import dataclass

import numpy as np

from mudline.common.arrays import Array, straight_line


@dataclass(frozen=True)
class LoadingCurve:
    """First loading, with its `flat` part before yield and its `straight` part, e = intercept − Cc·lg σ′."""

    stress: Array
    void_ratio: Array
    initial_void_ratio: float
    flat: slice
    straight: slice
    Cc: float
    intercept: float

    def stress_on_line(self, void_ratio: float) -> float:
        return np.power(10.0, (self.intercept - void_ratio) / self.Cc)


def becker(curve: LoadingCurve) -> float:
    """Becker et al. (1987): where the lines of work against stress, before and after yield, cross.

    Work is per volume of solids, not per current volume as in the paper. That keeps it linear in stress
    wherever e is linear in lg σ′; the paper's form curves at large strain, and overestimates yield.
    """
    stress = curve.stress
    work = np.append(0, np.cumsum((stress[1:] + stress[:-1]) / 2 * -np.diff(curve.void_ratio)))
    before, after = (straight_line(stress[part], work[part]) for part in (curve.flat, curve.straight))
    return (before[1] - after[1]) / (after[0] - before[0])


def pacheco_silva(curve: LoadingCurve) -> float:
    """Pacheco Silva (1970): from the virgin line at e0, down to the curve, and across to the line again."""
    start = curve.stress_on_line(curve.initial_void_ratio)
    return curve.stress_on_line(float(np.interp(np.log10(start), np.log10(curve.stress), curve.void_ratio)))


def casagrande(curve: LoadingCurve) -> float:
    """Casagrande (1936): where the bisector at the sharpest bend meets the virgin line.

    The construction depends on the drawing's scale. Here a unit of void ratio is as long as a log cycle.
    """
    x, e = np.log10(curve.stress), curve.void_ratio
    angles = np.arctan(-np.diff(e) / np.diff(x))
    lengths = np.hypot(np.diff(x), np.diff(e))
    curvature = np.diff(angles) / (lengths[1:] + lengths[:-1])
    bend = int(np.argmax(curvature[: curve.straight.start])) + 1
    bisector = np.tan((angles[bend - 1] + angles[bend]) / 4)
    return np.power(10.0, (curve.intercept - e[bend] - bisector * x[bend]) / (curve.Cc - bisector))


METHODS = {"becker": becker, "casagrande": casagrande, "pacheco-silva": pacheco_silva}
