"""An oedometer test's cv, creep and k for each load, and the constructions that gave them."""

import numpy as np

from mudline.common.units import DAYS_PER_YEAR
from mudline.lab.reduction import OedometerReduction
from mudline.lab.time_curves import Construction
from mudline.report.fits.shared import number, unlisted
from mudline.report.pages import plot
from mudline.report.pages.page import Plots, Table
from mudline.report.pages.plot import Figure, Trace

METHOD = (
    "cv is 0.848·d²/t90 by Taylor's root-time construction, and 0.197·d²/t50 by Casagrande's log-time one, "
    "with d the mean drainage path under that load. Primary consolidation ends where the steepest tangent "
    "in log time meets the line of creep. Cα is that line's slope, over the last tenfold time or what "
    "there is of it. k = cv·mv·γw, with mv from the primary compression."
)

_MINUTES = 1440
_MOST_ROWS, _MOST_LOADS, _MOST_READINGS = 40, 20, 150


def rates_table(found: OedometerReduction) -> list[Table]:
    """One table, or none for a test with nothing to put in it or with no increments."""
    rates, test = found.rates, found.test
    k = np.full(len(test.stress), np.nan)
    for stress, value in zip(found.k_stress, found.k, strict=True):
        k[np.argmax(test.stress == stress)] = value
    columns = {
        "cv (m²/year)": rates.cv * DAYS_PER_YEAR if rates.cv_method == "reported" else k * np.nan,
        "cv, root time (m²/year)": rates.cv_root_time * DAYS_PER_YEAR,
        "cv, log time (m²/year)": rates.cv_log_time * DAYS_PER_YEAR,
        "End of primary (min)": rates.end_of_primary * _MINUTES,
        "Cα": rates.C_alpha,
        "Cα in strain": rates.C_alpha_strain,
        "k (m/day)": k if found.k_source == "cv" else k * np.nan,
    }
    columns = {name: values for name, values in columns.items() if np.isfinite(values).any()}
    if not columns or test.is_constant_rate or len(test.stress) > _MOST_ROWS:
        return []
    loaded = np.flatnonzero(test.stress > 0)
    rows = [[number(test.stress[n], 4), *(number(each[n], 2) for each in columns.values())] for n in loaded]
    own = rates.cv_method in ("root time", "log time") and len(found.k)
    caption = f"Each load. k is from cv by {rates.cv_method}." if own else "Each load"
    return [Table(("Stress (kPa)", *columns), rows, caption)]


def construction_plots(found: OedometerReduction) -> list[Plots]:
    """Root time beside log time, for each load."""
    in_strain = found.test.void_ratio is None
    loads = zip(found.test.stress, found.rates.constructions, strict=True)
    plots = []
    for stress, drawn in [(stress, drawn) for stress, drawn in loads if drawn][:_MOST_LOADS]:
        load, drawing = (
            f"{number(stress, 4)} kPa{', unloading' if drawn.direction > 0 else ''}",
            _Drawing(drawn, in_strain),
        )
        lacking = f"no construction. {drawn.reason}" if drawn.reason else "no construction"
        root = f"t90 = {number(drawn.root.t90 * _MINUTES)} min" if drawn.root else lacking
        log = f"t50 = {number(drawn.log.t50 * _MINUTES)} min" if drawn.log else "no S-curve to construct on"
        plots.append(
            Plots(
                [
                    (f"{load}, root time: {root}", drawing.root_time()),
                    (f"{load}, log time: {log}", drawing.log_time()),
                ]
            )
        )
    return plots


class _Drawing:
    """One load's readings and lines, in void ratio or in strain."""

    def __init__(self, drawn: Construction, in_strain: bool) -> None:
        self.drawn, self.in_strain = drawn, in_strain
        self.time = drawn.curve.time

    def root_time(self) -> Figure:
        root = self.drawn.root
        end = min(4 * root.t90, self.time.max()) if root else self.time.max()
        traces = [self._readings(self.time <= end, np.sqrt(self.time * _MINUTES))]
        if root:
            at = np.sqrt([0, 1.15 * root.t90])
            x = at * np.sqrt(_MINUTES)
            traces += [
                plot.line(x / 1.15, self._y(root.line.at(at / 1.15)), "Straight part"),
                plot.line(x, self._y(root.stretched.at(at)), "× 1.15", plot.colour(1), "dash"),
                self._mark(np.sqrt(root.t90 * _MINUTES), float(root.stretched.at(np.sqrt(root.t90))), "t90"),
            ]
        return plot.figure(traces, plot.axis("√time (√min)", rangemode="tozero"), self._axis(), height=250)

    def log_time(self) -> Figure:
        log, tail = self.drawn.log, self.drawn.tail
        traces = [self._readings(self.time > 0, self.time * _MINUTES)]
        if tail:
            at = np.array([log.t100 / 2 if log else tail.start / 2, self.time.max()])
            traces.append(
                plot.line(at * _MINUTES, self._y(tail.line.at(np.log10(at))), "Creep", plot.colour(2))
            )
        if log:
            at, early = (
                np.array([log.t50 / 1.5, log.t100 * 1.3]),
                np.array([self.time[self.time > 0][0], log.t50]),
            )
            traces += [
                plot.line(at * _MINUTES, self._y(log.tangent.at(np.log10(at))), "Tangent"),
                unlisted(
                    plot.line(early * _MINUTES, self._y(np.full(2, log.start)), "Start", plot.MUTED, "dot")
                ),
                self._mark(log.t50 * _MINUTES, log.start + log.primary / 2, "t50"),
                self._mark(log.t100 * _MINUTES, log.start + log.primary, "t100"),
            ]
        return plot.figure(traces, plot.axis("Time (min)", log=True, dtick=1), self._axis(), height=250)

    def _y(self, movement: np.ndarray | float) -> np.ndarray:
        ordinate = self.drawn.curve.ordinate[0] + self.drawn.direction * np.asarray(movement)
        return -100 * ordinate if self.in_strain else ordinate

    def _axis(self) -> dict[str, object]:
        return plot.axis("Strain (%)", downward=True) if self.in_strain else plot.axis("Void ratio")

    def _readings(self, shown: np.ndarray, x: np.ndarray) -> Trace:
        """A logger's readings are thinned evenly in log time."""
        rows = np.flatnonzero(shown)
        if len(rows) > _MOST_READINGS:
            rows = rows[np.unique(np.geomspace(1, len(rows), _MOST_READINGS).astype(int) - 1)]
        trace = plot.points(
            x[rows], self._y(self.drawn.movement[rows]), "Readings", plot.MUTED, "circle-open"
        )
        return unlisted(trace | {"marker": trace["marker"] | {"size": 5}})

    def _mark(self, x: float, movement: float, name: str) -> Trace:
        trace = plot.points([x], [self._y(movement)], name, plot.colour(3), "diamond")
        side = "bottom right" if self.drawn.direction > 0 else "top right"
        return unlisted(trace | {"mode": "markers+text", "text": [name], "textposition": side})
