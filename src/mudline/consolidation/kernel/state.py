"""What the kernel keeps while it works."""

from typing import NamedTuple

import numpy as np

from mudline.common.arrays import Array
from mudline.consolidation.kernel.inputs import Case, Ramp, Records, layout


class Piece:
    """A cubic in the distance from `start`."""

    start: float
    value: float
    slope: float
    square: float
    cube: float


class Curve:
    """Where a sampled curve's pieces are."""

    scale: float  # 1/origin
    shift: int
    offset: int
    first: int
    last: int


class Segment:
    """A stretch of one stratum that is meshed as a whole. Its ends are shares of the stratum's solids."""

    stratum: int
    bottom: float
    top: float
    cells: int  # at a fineness of 1


class Cell:
    """A fixed set of solid particles. What every step uses comes first, so that it shares cache lines."""

    stratum: np.uint32  # unsigned, so that indexing need not allow for a negative
    drains_freely: bool
    growing: bool
    is_dried: bool
    is_split: bool  # its base was cut by the base of a crust
    solids: float

    # Its first state
    first_void_ratio: float
    first_stress: float
    line_offset: float  # of its own virgin line from the soil's

    # The water that it has lost, for each square metre, and the divided differences of that in time
    lost: float
    lost_rate: float
    lost_curvature: float
    trial_lost: float  # at the end of the step being tried

    # Its memory, as of the last accepted step. In natural strain, `yield_void_ratio` is ln(1 + e).
    preconsolidation: float
    yield_void_ratio: float  # at the preconsolidation stress
    swelling_index: float  # Cr/ln 10
    swelling_floor: float  # the stress below which it swells no further
    creep_exponent: float  # 0 while it does not creep
    greatest_stress: float  # since day 0
    virgin_flow_from: float  # the stress from which cv goes with the virgin mv
    last_law_void_ratio: float
    surplus: float  # of the void ratio that it holds over that
    last_stress: float
    stress_rate: float
    stress_curvature: float
    last_total: float

    # The step being tried
    total: float  # stress, less the pore pressure at rest
    total_per_rise: float  # its change as the surface rises
    stress: float
    trial_preconsolidation: float
    trial_yield_void_ratio: float
    yield_gain: float  # the slope of that preconsolidation against the stress
    log_ocr: float  # only while it creeps
    law_void_ratio: float
    void_ratio: float
    slope: float  # de/dσ′
    virgin_slope: float  # at the trial preconsolidation
    root_resistivity: float  # ρ = √(γw·(1+e)/k)
    root_resistivity_slope: float  # dρ/dσ′
    face_weight: float  # twice `own_weight`, or 1 if it and the cell above resist in series
    stress_before: float  # this iteration
    expected_swell: float
    balanced_void_ratio: float  # by the balance of water
    carried_lost: float  # what it would have lost by the formula, if no water flowed
    carried_void_ratio: float
    flow: float  # up through the face above it
    flow_slope: float
    flow_slope_above: float
    flow_per_rise: float
    outflow: float  # to outlets and drains
    outflow_slope: float
    outflow_per_rise: float

    # Thomas's algorithm
    upper: float
    change: float
    change_per_rise: float

    # Its place in the column
    full_solids: float  # more than `solids` while it is being pumped in
    bottom: float  # its stratum's index plus the share of that stratum's solids below it; the next likewise
    top: float
    face_speed: float  # at which its top face rises through the solids, while it grows
    rising_weight: float  # of its own void ratio, in that of the soil which comes down through that face
    height_share: float  # of its layer, below its centre on day 0
    elevation: float
    saturation: float
    first_preconsolidation: float
    own_weight: float  # of its ρ² in the mean resistance to a neighbour of the same soil

    # Loads with a shape, and heads
    shaped_load: float
    shaped_load_per_rise: float
    rest_pressure: float  # its pore pressure at rest, less the hydrostatic
    top_pressure: float  # of an outlet at its top face or, if it drains freely, of its own water
    base_pressure: float
    top_rest_pressure: float  # what of those two drives no flow
    base_rest_pressure: float

    # Creep
    reference_time: float
    creep_rate: float  # (σ′/σp)^m
    last_creep_rate: float
    last_creep_stress: float
    kept_preconsolidation: float  # of a growing cell, whose soil moves on

    # Drains
    radial_factor: float
    well_factor: float
    drain_pressure: float
    radial_share: float  # kh over the virgin kh
    yielding: float  # the share of this step in which it has the virgin permeability, and of the last
    last_yielding: float
    missed_yielding: float  # days of it that the last step did not foresee
    yielding_change: float  # from the step before that


class Tally:
    """Water that is integrated by the same formula as a cell's."""

    lost: float
    lost_rate: float
    lost_curvature: float
    trial_lost: float


class StratumState:
    top_head: float
    base_head: float
    top_head_rate: float
    base_head_rate: float
    # Its settlement over the step being read, as in a Span
    start: float
    change: float
    curvature: float


class ShapeState:
    strata: int  # that it lies on; 0 until it has been spread
    progress: float  # at the last event
    rate: float
    pressure: float  # now on the cells
    pressure_per_rise: float


class DrainsState:
    installed: bool
    working: bool
    tip: float  # placed as a cell's faces are, so that both move with the soil
    top: float


class State:
    count: int  # cells in the column, from the base up
    wet: int  # those below the crust
    full: int  # those that have stopped growing
    laid: int  # those, and any that are growing
    placed: int  # strata begun
    earlier_thickness: float  # as placed, of all but the latest fill
    placed_thickness: float
    pumped_share: float  # of the latest fill, at the last event
    pumping_rate: float  # share a day
    segments_laid: int
    growing_from: float  # the ends of the segment being pumped, as shares of its fill
    growing_to: float
    grown_at: float  # when it is complete

    # Time is an event plus what has elapsed since, so that a step of 1e-12 days still counts after 1e7.
    last_event: float  # of those seen coming
    origin: float
    elapsed: float
    clock: float  # √elapsed, which steps and divided differences are measured in
    last_step: float
    step_before: float
    steps_since_event: int
    next_step: float
    days: float  # in the step being tried

    acting: Ramp  # the sum of the ramps at the last event
    rates: Ramp  # and its change in a day
    settled: Tally  # by all the cells together
    surfaced: Tally  # through the top alone
    stress_gain: Tally  # not water, but read between steps in the same way

    ramping: bool  # whether a load, a level or a fill changes between these two events
    keeps_load: bool  # whether a load that comes off at this instant is left on
    frozen: bool  # whether all that acts is held as it was at the last event
    reweighs: bool  # whether weights or pressures may change from step to step
    follows_surface: bool  # whether they depend on where the surface now is
    has_drains: bool
    has_free_soil: bool
    covered: int  # the cells below any free-draining cover
    lift: float  # the suction that it takes to raise water from its table to the surface
    outflow: float
    last_outflow: float
    leak: float  # of water, by rounding, in the step being tried
    leaked: float
    moved: float  # the water that all cells lose or gain in that step
    imbalance: float
    water_level: float  # outside, as last weighed
    water_table: float
    table_depth: float  # below the surface, where mud holds its own water; else inf
    outside_per_rise: float  # change of an outside head's excess pressure, as the surface rises
    top_outflow: float
    top_outflow_slope: float
    top_outflow_per_rise: float

    creeping: bool
    creep_waits: bool
    creep_has_waited: bool
    loaded_at: float
    peak_pressure: float

    crust: float
    air: float
    evaporated: float
    drying_since: float  # NaN while nothing dries
    surfaced_before: float

    scale: float  # the settlement that errors are measured against
    tolerance: float  # of one step, relative
    is_scouting: bool
    next_report: int
    next_rest: int  # the first reading that has no state of rest yet
    most_settlement: float
    least_stress: float  # at the last step
    lifting_steps: int
    steps: int
    iterations: int
    work: int
    most_work: float
    failed: bool


class Problem(NamedTuple):
    """One column's inputs."""

    case: Case
    strata: Records
    ramps: Records
    shapes: Records
    drains: Records
    curves: Records
    pieces: Records
    months: Array
    times: Array


class Column(NamedTuple):
    case: Case
    strata: Records
    ramps: Records
    shapes: Records
    drains: Records
    curves: Records
    pieces: Records

    state: State
    cells: Records
    strata_now: Records
    shapes_now: Records
    drains_now: Records
    shares: Array  # of each shape's pressure, in each cell
    state_memory: Records  # a record does not keep its array alive


PIECE, CURVE, SEGMENT, CELL = map(layout, (Piece, Curve, Segment, Cell))
STRATUM_STATE, SHAPE_STATE, DRAINS_STATE, STATE = map(layout, (StratumState, ShapeState, DrainsState, State))
