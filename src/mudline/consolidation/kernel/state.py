"""What the kernel keeps while it works."""

from typing import NamedTuple

import numpy as np

from mudline.common.arrays import Array
from mudline.consolidation.kernel.inputs import Case, layout
from mudline.consolidation.kernel.outputs import Records


class Piece:
    """A cubic in the distance from `start`."""

    start: float
    value: float
    slope: float
    square: float
    cube: float


class Curve:
    """Where a tabulated law's pieces are."""

    scale: float  # 1/origin
    shift: int
    first: int
    last: int


class Cell:
    """A fixed set of solid particles."""

    # The water that it has lost, for each square metre, and the divided differences of that in time
    volume: float
    rate: float
    bend: float
    trial: float  # at the end of the step being tried

    stratum: int
    compression_law: np.uint64  # unsigned, so that indexing need not allow for a negative
    vertical_law: np.uint64
    solids: float
    full_solids: float  # more than `solids` while it is being pumped in
    solids_below: float  # within its stratum
    first_void_ratio: float
    saturation: float
    growing: bool

    # Its memory, as of the last accepted step
    preconsolidation: float
    yield_void_ratio: float  # at the preconsolidation stress
    swelling: float  # Cr/ln 10
    slack: float  # the stress below which it swells no further
    least_slack: float
    creep_exponent: float  # 0 while it does not creep
    reference_time: float
    last_stress: float
    stress_rate: float
    stress_bend: float
    last_total: float

    # The step being tried
    total: float  # stress, less the hydrostatic pore pressure
    stress: float
    kink: float  # where it turns from stiff to soft
    reach: float  # the preconsolidation stress that `stress` would leave
    void_ratio: float
    slope: float  # de/dσ′
    virgin_slope: float  # at `reach`
    drag: float  # ρ = √(γw·(1+e)/k)
    drag_slope: float  # dρ/dσ′
    held: float  # the void ratio by the balance of water
    carried: float  # the volume that it would have lost if no water flowed
    target: float  # its void ratio then

    lean: float  # of the face above it: 1 toward this cell, −1 toward the next

    # The drains
    drained_share: float
    drain_pressure: float
    well: float
    sink: float
    sink_slope: float

    # Thomas's algorithm
    upper: float
    right: float


class State:
    count: int  # cells in the column, from the base up
    wet: int  # those below the crust
    full: int  # those that have stopped growing
    laid: int  # those, and any that are growing or still to be pumped in
    placed: int  # strata begun
    earlier_thickness: float  # as placed, of all but the latest fill
    placed_thickness: float
    days_per_cell: float  # that the latest fill is pumped in
    drains_installed: bool

    # Time is an event plus what has elapsed since, so that a step of 1e-12 days still counts after 1e7.
    origin: float
    elapsed: float
    clock: float  # √elapsed, which steps and divided differences are measured in
    last_step: float
    step_before: float
    steps_since_event: int

    changing: bool  # whether weights or pressures change between these two events
    load: float
    blanket: float
    surface_suction: float
    drain_suction: float
    water_level: float
    base_pressure: float

    creeping: bool
    loaded_at: float
    peak_pressure: float

    crust: float
    air: float
    evaporated: float

    scale: float  # the settlement that errors are measured against
    tolerance: float  # of one step, relative
    next_report: int
    most_settlement: float
    lifting_steps: int


class Column(NamedTuple):
    case: Case
    state: State
    strata: Records
    ramps: Records
    curves: Records
    pieces: Records
    cells: Records
    # More cells, with no solids, tally water by the same rule as the others.
    lost: Cell  # by all the cells together
    drained: Cell  # through both faces and into the drains
    surfaced: Cell  # through the top alone
    # A record does not keep its array alive.
    state_memory: Records
    tally_memory: Records


class Schedule(NamedTuple):
    events: Array
    times: Array
    months: Array


PIECE, CURVE, CELL, STATE = map(layout, (Piece, Curve, Cell, State))
