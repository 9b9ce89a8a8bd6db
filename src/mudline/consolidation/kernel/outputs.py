"""What the kernel reports."""

from typing import NamedTuple

from mudline.common.arrays import Array
from mudline.consolidation.kernel.inputs import Records, layout


class Reading:
    """The column at one report time."""

    settlement: float
    placed: float  # the thickness of all that has been placed so far, ground included
    air: float  # in the crust
    evaporation: float
    crust: float
    load: float
    blanket: float
    suction: float
    water_level: float
    water_table: float
    stress_gain: float  # the mean rise of σ′ in the soil that consolidates
    rest_stress_gain: float  # what it would come to if nothing changed, and the next likewise
    rest_settlement: float
    profile: int  # its row among the profiles, or −1


class Slice:
    """One cell in a profile. Rows past the top of the column have no solids."""

    stratum: int
    solids: float
    first_void_ratio: float
    void_ratio: float
    saturation: float
    is_dried: bool
    first_stress: float
    first_preconsolidation: float
    stress: float
    preconsolidation: float
    pressure: float  # excess
    rest_pressure: float  # less the hydrostatic
    permeability: float


class Extremes(NamedTuple):
    """The range that one stratum went through."""

    least_stress: float
    greatest_stress: float
    greatest_first_stress: float
    greatest_total: float  # less the hydrostatic pore pressure
    greatest_preconsolidation: float
    least_void_ratio: float
    greatest_void_ratio: float
    movement: float  # the greatest sum of its cells' compression or swelling
    unloading: float  # the greatest sum of solids·ln(σp/σ′) that was not there on day 0
    reloading: float  # the greatest sum of solids·ln(σ′/σ′0) up to the first σp
    above_preconsolidation: float  # the sum of solids·ln(σ′0/σp), where the given σp is the lower
    past_pores: float  # the compression that it would have gone on to, had it more pores
    fluidises_at: float  # NaN if it never does


class Summary:
    failed_at: float  # NaN if no step failed
    ultimate: float
    final: float  # settlement at the duration
    residual: float  # from handover to then
    largest: float  # reported settlement
    imbalance: float  # relative
    error: float  # estimated, relative
    time_to_50: float
    time_to_90: float
    time_to_95: float
    has_stalled: bool  # a finer pass failed, though it had work to spare
    passes: int
    cells: int  # in the last pass, as are the next two
    steps: int
    iterations: int
    work: int  # cells times iterations, in all passes


class Span:
    """Settlement over one time step: start + θ·change + θ·(θ − 1)·curvature, for θ from 0 to 1."""

    time: float  # of its start
    origin: float
    clock: float
    step: float
    start: float
    change: float
    curvature: float


class Answer(NamedTuple):
    """Of one pass."""

    summary: Records  # one row
    readings: Records
    shares: Array  # settlement at each time in each stratum
    extremes: Records
    profiles: Records


class Answers(NamedTuple):
    """Each array has a row for each column."""

    summaries: Records
    readings: Records
    shares: Array
    extremes: Records


READING, SLICE, EXTREMES, SUMMARY, SPAN = map(layout, (Reading, Slice, Extremes, Summary, Span))
