"""Permeability in a soil given by cv. With k = cv·mv·γw, it jumps from a low value to the virgin one at σp.

The flow laws use the virgin k. Each function here gives the share of it that acts.
"""

import math

from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.inputs import Stratum
from mudline.consolidation.kernel.state import Cell, Column

_YIELD_BAND = 0.002  # of the pressure that drives flow to a drain
_CREEP_BAND = 2.5  # in the logarithm of the creep rate, either way
_KEPT_YIELD = 0.04  # of the greatest stress


@inlined
def virgin_share(upstream: Cell, stratum: Stratum, drop: float) -> tuple[float, float, float]:
    """With k = cv·mv·γw, the mean k along a drop in pressure, over the virgin k; and that k at each end.

    Water that leaves a cell passes soil under more and more stress, which yields part of the way along.
    """
    recompressing, least = upstream.virgin_flow_from - upstream.stress, stratum.recompression_flow
    if recompressing <= 0:
        return 1.0, 1.0, 1.0
    if recompressing >= drop:
        return least, least, least
    return 1 - (1 - least) * recompressing / drop, least, 1.0


@compiled
def drop_within_soil(
    upstream: Cell, downstream: Cell, stratum: Stratum, drop: float
) -> tuple[float, float, float]:
    """The drop that would drive the same flow at the virgin k, and its slope against each cell's pressure.

    The soil between them recompresses on one side of a front and yields on the other. The flow q that is
    steady through both parts solves a quadratic. Where only the pore pressure changes, it is that of
    `virgin_share`.
    """
    rise = downstream.total - upstream.total - (downstream.virgin_flow_from - upstream.virgin_flow_from)
    tilt, least = abs(rise), stratum.recompression_flow
    recompressing = upstream.virgin_flow_from - upstream.stress + max(-rise, 0.0)
    yielding = drop + tilt - recompressing
    if recompressing <= 0:
        return drop, 1.0, 1.0
    if yielding <= 0 or drop == 0:
        return least * drop, least, least
    linear = tilt * (1 + least) - least * recompressing - yielding
    root = math.sqrt(linear**2 + 4 * least * tilt * drop)
    q = (root - linear) / 2 if linear < 0 else 2 * least * tilt * drop / (root + linear + 1e-300)
    return q, least * (q + tilt) / (root + 1e-300), (q + least * tilt) / (root + 1e-300)


@compiled
def drop_between_soils(
    below: Cell, above: Cell, lower: Stratum, upper: Stratum, resistance_ratio: float
) -> tuple[float, float, float]:
    """The same between two soils, whose half cells resist in `resistance_ratio` at their virgin k.

    Each half cell passes the difference of its potential, ∫k·du. That has a corner at the pressure where the
    soil yields, so the pressure at the face is the highest that any pair of straight branches gives.
    """
    drop = (below.total - below.stress) - (above.total - above.stress)
    # Pressures are measured from the upper cell's, and conductances against that of both halves in series.
    low, high = 1 + 1 / resistance_ratio, 1 + resistance_ratio
    low_tight, high_tight = low * lower.recompression_flow, high * upper.recompression_flow
    low_corner = drop - (below.virgin_flow_from - below.stress) if low_tight < low else 0.0
    high_corner = above.stress - above.virgin_flow_from if high_tight < high else 0.0
    in_below = low_tight if drop > low_corner else low
    in_above = high_tight if high_corner < 0 else high
    from_below = in_below * (drop - low_corner)
    potentials, face, under, over = from_below - in_above * high_corner, -math.inf, low, high
    for one in low, low_tight:
        for other in high, high_tight:
            pressure = (potentials + one * low_corner + other * high_corner) / (one + other)
            if pressure > face:
                face, under, over = pressure, one, other
    flow = from_below - under * (face - low_corner)
    return flow, in_below * over / (under + over), in_above * under / (under + over)


@inlined
def set_radial_share(
    cell: Cell, stratum: Stratum, expected: float, days: float, of_change: float, of_last_change: float
) -> None:
    """With kh = ch·mv·γw, σ′ rises smoothly through σp while kh jumps, so kh follows the expected path.

    The virgin kh comes on over a narrow band below σp or, where creep rounds the corner, a wide one. Its mean
    over the step is carried on to the step's end with the time formula's own weights.
    """
    band = _YIELD_BAND * max(cell.last_total - cell.last_stress - cell.drain_pressure, 0.0) + 1e-12
    start = cell.virgin_flow_from - band
    if cell.creep_exponent > 0 and cell.virgin_flow_from > 0:
        band = 2 * _CREEP_BAND / cell.creep_exponent * cell.virgin_flow_from
        start = cell.virgin_flow_from - band / 2
    first, last = (cell.last_stress - start) / band, (expected - start) / band
    cell.yielding = min(max(last, 0.0), 1.0)
    if abs(last - first) > 1e-4 and min(first, last) < 1:
        cell.yielding = (_ramp_integral(last) - _ramp_integral(first)) / (last - first)
    cell.yielding += min(cell.missed_yielding / days, 2.0)
    trend = of_change * (cell.yielding - cell.last_yielding) - of_last_change * cell.yielding_change
    at_end = max(cell.yielding + trend, 0.0)
    cell.radial_share = stratum.recompression_flow + (1 - stratum.recompression_flow) * at_end


@inlined
def remember_yielding(cell: Cell, days: float) -> None:
    # A front from a drained face can take a cell past σp unforeseen, on average half way through the step.
    has_crossed = cell.last_stress < cell.virgin_flow_from < cell.stress and cell.yielding == 0
    cell.missed_yielding = days / 2 if has_crossed else 0.0
    cell.yielding_change, cell.last_yielding = cell.yielding - cell.last_yielding, cell.yielding


@compiled
def raise_virgin_flow(column: Column) -> None:
    """At an event: soil is tight again if it is unloaded by more than the pressure that is left to drain.

    Were it tight after any unloading, a skin at each outlet would seal in the water of the soil that is still
    consolidating. The pressure behind it would build, and unload the skin further.
    """
    cells = column.cells[: column.state.covered]
    highest, lowest = -math.inf, cells[-1].top_pressure if len(cells) else 0.0
    for cell in cells:
        pressure = cell.last_total - cell.last_stress
        highest = max(highest, pressure)
        lowest = min(lowest, cell.drain_pressure, pressure)
    for cell in cells:
        if column.strata[cell.stratum].recompression_flow < 1:
            kept = max(_KEPT_YIELD, _CREEP_BAND / cell.creep_exponent if cell.creep_exponent > 0 else 0.0)
            cell.virgin_flow_from = max(
                cell.virgin_flow_from, (1 - kept) * cell.last_stress - max(highest - lowest, 0.0)
            )


@inlined
def _ramp_integral(x: float) -> float:
    return x - 0.5 if x > 1 else max(x, 0.0) ** 2 / 2
