"""How far consolidation has gone, by the degrees that engineers mean, and when settlement alone misleads."""

import numpy as np

from mudline.common.arrays import Array
from mudline.forecast.result import Result
from mudline.project.works import Stage
from mudline.report.forecast.smooth import smoothed
from mudline.report.pages.scale import Scale
from mudline.report.pages.strata import filling_end, sized
from mudline.report.pages.units import figures

DONE = 90  # percent
_MISLEADING = 15  # points of degree between two measures


def time_to_stay_above(time: Array, degree: Array, wanted: float = DONE) -> float | None:
    """When a degree rises past a value for the last time. Each new load sets it back."""
    known = np.isfinite(degree)
    time, degree = time[known], degree[known]
    below = np.flatnonzero(degree < wanted)
    if not len(degree) or degree[-1] < wanted:
        return None
    if not len(below):
        return float(time[0])
    step = slice(below[-1], below[-1] + 2)
    return float(np.interp(wanted, degree[step], time[step]))


def unloading(result: Result) -> float | None:
    """When the last load or vacuum starts to come off, if none is added between then and handover."""
    project = sized(result)
    handover = project.handover or project.analysis.duration
    stages: list[tuple[Stage, bool]] = [(load, load.takes_off) for load in project.loads]
    stages += [(vacuum, vacuum.suction < 0) for vacuum in project.vacuum]
    added = [one.start for one, takes_off in stages if not takes_off and one.start < handover]
    last_on = max([filling_end(project), *added])
    offs = [one.start if takes_off else one.until for one, takes_off in stages]
    return min((off for off in offs if off and last_on <= off <= project.analysis.duration), default=None)


def caution(result: Result, scale: Scale) -> list[str]:
    """Most of the ultimate settlement can have taken place while the water still carries most of the load."""
    curve, reached = smoothed(result), result.time_to_degree[DONE]
    if not reached or reached > curve.time[-1]:
        return []
    filled = filling_end(result.project)
    day = min(max(reached, filled), curve.time[-1])

    def then(values: Array) -> float:
        return float(np.interp(day, curve.time, values))

    degree, to_come = then(curve.degree_by_pore_pressure), then(curve.settlement_to_come)
    if not degree < DONE - _MISLEADING:
        return []
    stress = ""
    if solution := vars(curve).get("_solution"):  # a saved result has none
        gain, whole = (then(solution.at_rest[name][0]) for name in ("stress_gain", "rest_stress_gain"))
        stress = ", the mean effective stress has gained "
        stress += f"{figures(gain / scale.stress.size, 2)} of {scale.stress.brief(whole, 2)}"
    return [
        f"Settlement runs ahead of consolidation. {DONE} % of the ultimate settlement is reached at "
        f"{scale.when(reached)}. {'When filling ends' if filled > reached else 'At that time'}, the degree "
        f"by pore pressure is only {degree:.0f} %{stress}, and {scale.length(to_come).text(to_come)} of "
        "settlement is still to come."
    ]
