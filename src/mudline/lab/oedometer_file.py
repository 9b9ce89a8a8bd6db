"""Oedometer tests from a table or an AGS file."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from mudline.common import units
from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.units import DIFFUSIVITY, LENGTH, NUMBER, PERCENT, VELOCITY
from mudline.lab.ags import is_ags
from mudline.lab.find_tables import Layout, find_tables
from mudline.lab.headers import SHARE, Quantity
from mudline.lab.oedometer import IndexTests, OedometerTest, unlabel_percent
from mudline.lab.oedometer_ags import ags_specimens
from mudline.lab.source import LabFile, ReadOptions, Source, gather, load
from mudline.lab.table import Table

STRESS = Quantity(
    "stress",
    "effective stress, effective vertical stress, vertical effective stress, pressure, axial stress, "
    "normal stress, consolidation pressure, consolidation stress, σ, σv, sigv, sv; load, p",
    units.STRESS,
    "kPa",
)
VOID_RATIO = Quantity("void_ratio", "voids ratio, void ratios, e; ef, e end", NUMBER, small=True)
STRAIN = Quantity("strain", "axial strain, ε, εa, εv, ε1, epsilon, volumetric strain", SHARE, "%", True)
HEIGHT = Quantity("height", "specimen height, sample height, thickness, specimen thickness; h", LENGTH, "mm")
SETTLEMENT = Quantity(
    "settlement",
    "cumulative settlement, compression, deformation, displacement, change in height, height change, "
    "Δh, dh; s",
    LENGTH,
    "mm",
)
CV = Quantity("cv", "coefficient of consolidation, coefficient consolidation; cv log, cv t50", DIFFUSIVITY)
K = Quantity("k", "kv, permeability, hydraulic conductivity, coefficient of permeability", VELOCITY, "m/day")
INCREMENT = Quantity("increment", "increment no, increment number, step, stage, load step", NUMBER)
START = Quantity("initial_void_ratio", "initial voids ratio, e0, eo", NUMBER, small=True)
START_HEIGHT = Quantity("initial_height", "initial specimen height, initial thickness, h0", LENGTH, "mm")
WATER = Quantity("water_content", "initial water content, initial moisture content, w0", SHARE, "%")
GRAVITY = Quantity("specific_gravity", "gs, particle density", NUMBER, small=True)
LIQUID_LIMIT = Quantity("liquid_limit", "ll, wl", SHARE, "%")
SAND = Quantity("sand", "sand content, sand fraction, percent sand", SHARE, "%", True)
FINES = Quantity("fines", "fines content, fine content, fines fraction, percent fines; fc", SHARE, "%", True)
LOCATION = Quantity("location", "borehole, hole, bh")
SPECIMEN = Quantity("specimen", "specimen name, specimen id, name, test name; sample, test, soil, series, id")
_STATES = (VOID_RATIO, STRAIN, HEIGHT, SETTLEMENT)
_LAYOUT = Layout(
    ((STRESS,), _STATES),
    (CV, K, INCREMENT, START, START_HEIGHT, WATER, GRAVITY, LIQUID_LIMIT, SAND, FINES, LOCATION, SPECIMEN),
)


def read_oedometer(source: Source, options: ReadOptions | None = None) -> LabFile[OedometerTest]:
    """Every specimen in a table, a workbook or an AGS file."""
    file, options = load(source), options or ReadOptions()
    warnings: list[str] = []
    builders: list[tuple[str, Callable[[str], OedometerTest]]]
    try:
        if is_ags(file.content):
            builders = ags_specimens(file.content, warnings)
            if options.columns or options.units or options.values:
                warnings.append("An AGS file states its own columns and units, so those given are not used.")
        else:
            tables = find_tables(file, _LAYOUT, options, warnings)
            parts = (part for table in tables for part in table.named(LOCATION, SPECIMEN))
            builders = [(part.name, partial(_test, part)) for part in parts]
    except InputError as error:
        raise error.in_file(file.name) from None
    return gather(file.name, builders, warnings, options.select)


def _test(whole: Table, name: str) -> OedometerTest:
    warnings: list[str] = []
    present = [each for each in _STATES if each in whole.columns]
    state = next((each for each in present if whole.has(each)), present[0])
    water, gravity, limit = (_optional(whole, each, warnings) for each in (WATER, GRAVITY, LIQUID_LIMIT))
    sand, fines = (_optional(whole, each, warnings) for each in (SAND, FINES))
    index = IndexTests(limit, water_content=water, specific_gravity=gravity, sand=sand, fines=fines)
    table = _in_order(whole.complete(STRESS, state))
    stress, initial = table.numbers(STRESS), whole.constant(START)
    if state is VOID_RATIO:
        void_ratio = table.numbers(VOID_RATIO)
        if PERCENT.factor(table.unit(VOID_RATIO)):
            void_ratio = unlabel_percent(void_ratio, warnings)
    else:
        initial = initial or _saturated_void_ratio(table, index, state, warnings)
        void_ratio = initial - (1 + initial) * _strain(table, state, stress, warnings)
    if void_ratio[np.argmax(stress)] > void_ratio[0]:
        warnings.append(
            "The void ratio is higher at the greatest stress than at the first. Check the columns."
        )
    cv, k = (_rates(table, each, warnings) for each in (CV, K))
    return OedometerTest(name, stress, void_ratio, initial, cv, k, index=index, warnings=tuple(warnings))


def _in_order(table: Table) -> Table:
    """By increment number, where each row has its own."""
    try:
        numbers = table.numbers(INCREMENT) if table.has(INCREMENT) else np.array([np.nan])
    except InputError:
        return table  # stages named in words
    if np.isnan(numbers).any() or len(set(numbers)) < len(numbers):
        return table
    return replace(table, rows=[table.rows[n] for n in np.argsort(numbers)])


def _optional(table: Table, quantity: Quantity, warnings: list[str]) -> float | None:
    try:
        value = table.constant(quantity)
    except InputError as error:
        warnings.append(f"Left out: {error}")
        return None
    if value is not None and not (0 <= value <= 100 if quantity in (SAND, FINES) else value > 0):
        warnings.append(f"Left out: {quantity.name} is {value:g}, which cannot be.")
        return None
    return value


def _rates(table: Table, quantity: Quantity, warnings: list[str]) -> Array | None:
    try:
        values = table.numbers(quantity) if table.has(quantity) else None
    except InputError as error:
        warnings.append(f"Left out: {error}")
        return None
    return None if values is None else np.where(values > 0, values, np.nan)


def _saturated_void_ratio(table: Table, index: IndexTests, state: Quantity, warnings: list[str]) -> float:
    if not (index.water_content and index.specific_gravity):
        raise table.error(
            "gives void ratios only with the initial void ratio, which is not stated. Add a column for it, "
            "or give it with --value initial_void_ratio=1.5.",
            state,
        )
    warnings.append("No initial void ratio is given, so it is w·Gs, as if the specimen were saturated.")
    return index.water_content / 100 * index.specific_gravity


def _strain(table: Table, state: Quantity, stress: Array, warnings: list[str]) -> Array:
    """Compression as a fraction of the initial height."""
    values = table.numbers(state)
    if state is STRAIN:
        strain = values / 100
    else:
        height = table.constant(START_HEIGHT)
        if height is None and state is HEIGHT and stress[0] == 0:
            height = values[0]
        if not height or height < 0:
            raise table.error(
                'needs the height before loading. Add a column, or give --value "initial_height=20 mm".',
                state,
            )
        strain = 1 - values / height if state is HEIGHT else values / height
    if state is not HEIGHT and strain[np.argmax(stress)] < min(0, strain[0]):
        warnings.append(f"The {state.name} is negative under load, so its sign is reversed.")
        strain = -strain
    if not np.all(np.abs(strain) < 1):
        raise table.error("changes by more than the specimen's height. Check the units of both.", state)
    loading = strain[: np.argmax(stress) + 1][np.diff(stress[: np.argmax(stress) + 1], prepend=-1) > 0]
    if state is not HEIGHT and np.all(np.diff(stress[: len(loading)]) > 0) and loading[-1] < loading.max():
        raise table.error(
            "falls as the load rises, as if given for each increment. Give the running total.", state
        )
    return strain
