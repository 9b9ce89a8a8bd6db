"""What the kernel is told. Each class is the layout of one row of a record array.

Lengths are in m, times in days and stresses in kPa. `solids` is a height of solid particles alone.
"""

from typing import NamedTuple, get_type_hints

import numpy as np

SAMPLES_PER_PIECE = 3


class Case(NamedTuple):
    """One column. Its strata, ramps, laws and numbers follow the previous case's in the same arrays."""

    strata: int
    layers: int  # the first strata, from the base up; the rest are fills
    ramps: int
    laws: int
    samples: int
    times: int
    events: int
    months: int  # 12 numbers, the water that drying can take in each month from day 0; or none
    profiles: int  # at most this many of the times get a profile

    accuracy: float  # as a fraction
    duration: float
    first_report: float
    last_report: float
    gravity: float
    water_weight: float  # at 1 g
    initial_load: float
    heaviest_load: float
    base_level: float
    top_resistance: float  # 0 if drained, inf if sealed
    base_resistance: float
    hydrostatic: bool  # load is only added, and every excess pore pressure ends at zero
    sudden: bool  # no load or suction is raised gradually
    follows_surface: bool  # weights or heads depend on how far the column has settled
    creeps: bool
    creep_gate: float  # 0 if creep does not wait

    water_level: float = np.inf
    perched: bool = False
    base_head: float = np.nan  # the water's own

    drain_start: float = np.inf
    drain_density: float = 0.0  # 8/De²
    drain_resistance: float = 1.0  # μ
    well_resistance: float = 0.0  # π/qw
    drain_depth: float = np.inf
    drain_head: float = np.nan
    vacuum_loss: float = 0.0

    month_length: float = 30.0
    month_offset: float = 0.0  # of day 0
    max_crust: float = 0.0
    crust_saturation: float = 1.0


class Stratum(NamedTuple):
    """A layer of ground or a fill."""

    thickness: float
    specific_gravity: float
    compression_law: int
    vertical_law: int
    horizontal_law: int
    anisotropy: float
    swelling: float  # Cr/ln 10
    swelling_ratio: float
    creep_ratio: float
    reference_time: float
    loosest: float  # a fill's placed void ratio; for ground, the most it can swell to
    saturation_limit: float
    desiccation_limit: float
    fault_stress: float  # from which its compression law cannot be used
    dries_from: float

    start: float = 0.0
    duration: float = 0.0

    ocr: float = 1.0
    pop: float = 0.0
    preconsolidation: float = 0.0
    age: float = 0.0


class Ramp(NamedTuple):
    """A linear change in what acts on the column."""

    start: float
    duration: float
    pressure: float = 0.0  # with a blanket's buoyant weight
    blanket: float = 0.0
    surface_suction: float = 0.0
    drain_suction: float = 0.0
    water_rise: float = 0.0


class Law(NamedTuple):
    """A law sampled from `origin` upward, evenly within each of 2**`halvings` pieces an octave."""

    origin: float
    halvings: int
    pieces: int
    is_permeability: bool


def layout(fields: type) -> np.dtype:
    """The record type that has a class's annotated fields."""
    return np.dtype((np.record, list(get_type_hints(fields).items())), align=True)


CASE, STRATUM, RAMP, LAW = map(layout, (Case, Stratum, Ramp, Law))
