"""What the kernel reports."""

from typing import Any, NamedTuple, TypeAlias

from mudline.common.arrays import Array
from mudline.consolidation.kernel.inputs import layout

Records: TypeAlias = Any
"""A record array, whose rows Numba and NumPy both let us read by attribute."""


class Reading:
    """The column at one report time."""

    settlement: float
    ground_settlement: float
    thickness: float
    elevation: float
    water_released: float
    evaporation: float
    load: float
    blanket: float
    suction: float
    water_level: float
    crust: float
    profile: int  # its row among the profiles, or −1


class Slice:
    """One cell in a profile. Rows past the top of the column have no solids."""

    stratum: int
    solids: float
    void_ratio: float
    saturation: float
    stress: float
    preconsolidation: float
    pressure: float
    permeability: float


class Extremes:
    """The range that one stratum went through."""

    least_stress: float
    greatest_stress: float
    greatest_memory: float  # preconsolidation stress
    least_void_ratio: float
    greatest_void_ratio: float
    fluidises_at: float  # NaN if it never does


class Summary:
    failed_at: float  # NaN if no step failed
    ultimate: float
    largest: float  # reported settlement
    imbalance: float  # relative
    error: float  # estimated, relative
    time_to_50: float
    time_to_90: float
    time_to_95: float
    cells: int
    steps: int
    iterations: int


class Span:
    """Settlement over one time step: start + θ·change + θ·(θ − 1)·sag, for θ from 0 to 1."""

    time: float  # of its start
    origin: float
    clock: float
    step: float
    start: float
    change: float
    sag: float


class Answer(NamedTuple):
    summary: Records  # one row
    readings: Records
    shares: Array  # settlement in each stratum, time after time
    profiles: Records
    extremes: Records


class Answers(NamedTuple):
    """The rows of many cases, one case after another. Handing each array to Python would hold the GIL."""

    summaries: Records
    readings: Records
    shares: Array
    extremes: Records


READING, SLICE, EXTREMES, SUMMARY, SPAN = map(layout, (Reading, Slice, Extremes, Summary, Span))
