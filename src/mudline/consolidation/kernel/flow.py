"""Darcy's flow between cells, to outlets and to drains, each with its slopes against effective stress.

Per metre of solids a soil resists by ρ² = γw·(1+e)/k. Flow is driven by the excess pressure u = total − σ′.
"""

import math

import numpy as np

from mudline.consolidation.kernel import tuning
from mudline.consolidation.kernel.compiling import compiled, inlined
from mudline.consolidation.kernel.compression import least_stress, virgin_void_ratio
from mudline.consolidation.kernel.curves import look_up
from mudline.consolidation.kernel.inputs import ELASTIC, OWN_LAW, Records, Stratum
from mudline.consolidation.kernel.state import Cell
from mudline.consolidation.kernel.yielding import drop_between_soils, drop_within_soil, virgin_share

_MOST_UNEQUAL = 10.0  # in size
_MOST_LOOSER = 0.05  # of the void ratio
_FURTHEST_UNLOADING = 0.1  # of the first stress: below it, k = cv·mv·γw would grow without bound


@inlined
def root_resistivity(
    cell: Cell, stratum: Stratum, curves: Records, pieces: Records, stress: float, void_ratio: float
) -> tuple[float, float, float]:
    """ρ and its slopes against e and σ′. Where cv is given, k = cv·mv·γw with the virgin mv."""
    if stratum.permeability >= 0:
        root, slope = look_up(curves[np.uint64(stratum.permeability)], pieces, void_ratio)
        return root, slope, 0.0
    least = max(least_stress(cell), _FURTHEST_UNLOADING * cell.first_stress)
    scale = 1.0 if stratum.strain == ELASTIC else max(stress, least)
    root = math.sqrt((1 + void_ratio) * scale / stratum.cv_index)
    return root, root / (2 + 2 * void_ratio), root / (2 * scale) if scale == stress > least else 0.0


@inlined
def find_resistivity(cell: Cell, stratum: Stratum, curves: Records, pieces: Records) -> None:
    root, by_void_ratio, by_stress = root_resistivity(
        cell, stratum, curves, pieces, cell.stress, cell.void_ratio
    )
    cell.root_resistivity, cell.root_resistivity_slope = root, by_void_ratio * cell.slope + by_stress


@compiled
def mean_weight(stratum: Stratum, curves: Records, pieces: Records) -> float:
    """w in the mean resistance between two cells, w·(ρ² + ρ⁺²) + (1 − 2w)·ρρ⁺.

    Where ρ² goes as σ′ⁿ, w = (2 − n)/6n is close to the mean that is exact for steady flow, even across a
    front.
    """
    if stratum.permeability < 0 or stratum.compression < 0 or stratum.strain != OWN_LAW:
        return 1 / 6
    law, resistance = curves[stratum.compression], curves[stratum.permeability]
    low = max(pieces[law.first].start, 1.0)
    first, last = look_up(law, pieces, low)[0], look_up(law, pieces, 4 * low)[0]
    power = math.log2(look_up(resistance, pieces, last)[0] / look_up(resistance, pieces, first)[0])
    power = min(max(tuning.POWER_SHARE * power, tuning.LEAST_POWER), 1.0)
    return (2 - power) / (6 * power)


@compiled
def set_face_weights(cells: Records) -> None:
    """Two soils resist in series. So do very unequal cells, whose weighted mean could fall below zero."""
    for index in range(len(cells) - 1):
        below, above = cells[index], cells[index + 1]
        is_alike = below.stratum == above.stratum and below.growing == above.growing
        ratio = max(below.full_solids, above.full_solids) / min(below.full_solids, above.full_solids)
        below.face_weight = 2 * below.own_weight if is_alike and ratio < _MOST_UNEQUAL else 1.0


@inlined
def between_cells(below: Cell, above: Cell, lower: Stratum, upper: Stratum, days: float) -> None:
    """Set the upward flow through a face, and its slopes against each stress."""
    drop = (below.total - below.stress) - (above.total - above.stress)
    own, shared = below.face_weight, (1 - below.face_weight) * (below.solids + above.solids) / 2
    from_below = (own * below.solids * below.root_resistivity + shared * above.root_resistivity) / 2
    from_above = (own * above.solids * above.root_resistivity + shared * below.root_resistivity) / 2
    lower_half, upper_half = from_below * below.root_resistivity, from_above * above.root_resistivity
    by_below = by_above = 1.0
    if min(lower.recompression_flow, upper.recompression_flow) < 1:
        if below.stratum != above.stratum:
            drop, by_below, by_above = drop_between_soils(below, above, lower, upper, lower_half / upper_half)
        elif drop > 0:
            drop, by_below, by_above = drop_within_soil(below, above, lower, drop)
        else:
            drop, by_above, by_below = drop_within_soil(above, below, lower, -drop)
            drop = -drop
    conductance = 1 / (lower_half + upper_half)
    flow = below.flow = conductance * drop
    lower_drag = flow * (2 * from_below * below.root_resistivity_slope)
    upper_drag = flow * (2 * from_above * above.root_resistivity_slope)
    # A soft cell downstream would reverse its slope's sign, and Newton would oscillate from cell to cell.
    if upper_drag > by_above:
        cut_off = (1 - by_above / upper_drag) * min(from_above / from_below, 1.0)
        lower_drag *= 1 + cut_off * _in_step(below, days * conductance * lower_drag)
    below.flow_slope = -conductance * max(by_below + lower_drag, 0.0)
    below.flow_slope_above = conductance * max(by_above - upper_drag, 0.0)
    below.flow_per_rise = conductance * (by_below * (below.total_per_rise - above.total_per_rise))


@inlined
def _in_step(upstream: Cell, passed: float) -> float:
    """How nearly two cells change as one, where a kPa in the first holds back `passed` metres of water.

    They do if a step carries a change through many cells. The slope that was cut off downstream then belongs
    upstream: without it, Newton would go twice as far as it should, and never settle.
    """
    return max(1 + upstream.solids * upstream.slope / (passed + 1e-300), 0.0)


@inlined
def lean_upstream(below: Cell, above: Cell) -> None:
    """The void ratio at a rising face is interpolated, but leans as far as keeps it from oscillating."""
    below.rising_weight = above.solids / (below.solids + above.solids)
    if below.face_speed * below.rising_weight * below.slope < below.flow_slope:
        below.rising_weight = below.flow_slope / (below.face_speed * below.slope)


@inlined
def through_rising_face(below: Cell, above: Cell) -> None:
    """A face that rises through the solids passes soil down, with the water that it has already lost.

    That soil is never much looser than the cell it leaves, which would lose more water than it has.
    """
    speed, weight = below.face_speed, below.rising_weight
    looser, by_below, by_above = weight * (below.void_ratio - above.void_ratio), weight, 1 - weight
    if looser > _MOST_LOOSER * above.void_ratio:
        looser, by_below, by_above = _MOST_LOOSER * above.void_ratio, 0.0, 1 + _MOST_LOOSER
    below.flow += speed * (below.first_void_ratio - above.void_ratio - looser)
    below.flow_slope -= speed * by_below * below.slope
    below.flow_slope_above -= speed * by_above * above.slope


@compiled
def to_outlet(
    cell: Cell,
    stratum: Stratum,
    curves: Records,
    pieces: Records,
    pressure: float,
    resistance: float,
    per_rise: float,
) -> None:
    """Add a cell's flow to an outlet at its face, whose pressure changes by `per_rise` as the surface rises.

    The soil at an open face is consolidated from the start, and resists as a neighbouring cell would.
    """
    root = at_face = cell.root_resistivity
    drop = cell.total - cell.stress - pressure
    if resistance == 0 and stratum.compression >= 0:
        stress = cell.stress + max(drop, 0.0) if stratum.permeability >= 0 else cell.stress + drop
        void_ratio = virgin_void_ratio(cell, stratum, curves, pieces, stress)
        at_face = root_resistivity(cell, stratum, curves, pieces, stress, min(void_ratio, cell.void_ratio))[0]
    share, by_own = stratum.recompression_flow, stratum.recompression_flow
    if drop > 0:
        share, by_own, _ = virgin_share(cell, stratum, drop)
    length, own, shared = cell.solids / 2, cell.own_weight, 1 - 2 * cell.own_weight
    soil = length * (own * (root**2 + at_face**2) + shared * root * at_face)
    soil_slope = length * (2 * own * root + shared * at_face) * cell.root_resistivity_slope
    conductance = 1 / (soil / share + resistance)
    cell.outflow += conductance * drop
    cell.outflow_slope -= conductance * max(by_own + conductance * drop * soil_slope, 0.1 * by_own) / share
    cell.outflow_per_rise += conductance * (cell.total_per_rise - per_rise)


@inlined
def to_drains(cell: Cell, stratum: Stratum, curves: Records, pieces: Records, darcy_weight: float) -> None:
    """Add Hansbo's radial flow, (1+e)·8·kh·(u − ud)/(γw·De²·μ), with well resistance in μ."""
    root, root_slope, volume = cell.root_resistivity, cell.root_resistivity_slope, 1 + cell.void_ratio
    if stratum.horizontal_permeability >= 0:
        curve = curves[np.uint64(stratum.horizontal_permeability)]
        root, root_slope = look_up(curve, pieces, cell.void_ratio)
        root_slope *= cell.slope
    drop, ratio = cell.total - cell.stress - cell.drain_pressure, stratum.anisotropy
    if stratum.recompression_flow < 1:  # water that comes from a drain swells the soil beside it
        ratio *= cell.radial_share if drop > 0 else stratum.recompression_flow
    well = ratio * cell.well_factor * darcy_weight
    ease = 1 / (root**2 + well * volume)
    per_volume = cell.solids * cell.radial_factor * ratio * volume * ease
    conductance = per_volume * volume
    by_stress = 2 * cell.slope * per_volume - conductance * (2 * root * root_slope + well * cell.slope) * ease
    cell.outflow += conductance * drop
    cell.outflow_slope += min(by_stress * drop, 0.0) - conductance
    cell.outflow_per_rise += conductance * cell.total_per_rise
