"""Oedometer tests from a table or an AGS file."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from mudline.common import units
from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.units import DIFFUSIVITY, LENGTH, NUMBER, PERCENT, VELOCITY
from mudline.lab.ags import is_ags
from mudline.lab.columns import Layout
from mudline.lab.find_tables import find_tables
from mudline.lab.headers import AT_THE_END, SHARE, Quantity, stated_unit
from mudline.lab.load_order import out_of_order
from mudline.lab.numerals import is_missing
from mudline.lab.oedometer import IndexTests, OedometerTest, unlabel_percent
from mudline.lab.oedometer_ags import ags_specimens
from mudline.lab.source import LabFile, ReadOptions, Source, gather, load
from mudline.lab.table import Table

STRESS = Quantity(
    "stress",
    "effective stress, effective vertical stress, vertical effective stress, pressure, axial stress, "
    "normal stress, consolidation pressure, consolidation stress, σ, "
    "σv, σvc, sigv, sv, cons incf; load, loading, p",
    units.STRESS,
    "kPa",
)
VOID_RATIO = Quantity(
    "void_ratio",
    "voids ratio, void ratios, e, cons ince; ef, e end, e100, e eop, void, voids",
    NUMBER,
    small=True,
)
STRAIN = Quantity("strain", "axial strain, ε, εa, εv, ε1, epsilon, volumetric strain", SHARE, "%", True)
HEIGHT = Quantity("height", "specimen height, sample height, thickness, specimen thickness; h", LENGTH, "mm")
SETTLEMENT = Quantity(
    "settlement",
    "cumulative settlement, compression, deformation, displacement, change in height, height change, "
    "Δh, dh; s, dial, dial gauge, gauge",
    LENGTH,
    "mm",
)
CV = Quantity(
    "cv",
    "coefficient of consolidation, coefficient consolidation, coeff of consolidation; cv log, cv log time, "
    "cv t50; cv root, cv root time, cv t90",
    DIFFUSIVITY,
)
K = Quantity(
    "k", "kv, k20, permeability, hydraulic conductivity, coefficient of permeability", VELOCITY, "m/day"
)
INCREMENT = Quantity(
    "increment",
    "increment no, increment number, inc, step, stage, load step, loading step, load stage, load increment, "
    "load no, cons incn; no",
    NUMBER,
)
START = Quantity("initial_void_ratio", "initial voids ratio, e0, eo", NUMBER, small=True)
START_HEIGHT = Quantity("initial_height", "initial specimen height, initial thickness, h0", LENGTH, "mm")
SOLIDS = Quantity("solids_height", "height of solids, equivalent height of solids, hs", LENGTH, "mm")
WATER = Quantity("water_content", "initial water content, initial moisture content, w0", SHARE, "%")
GRAVITY = Quantity("specific_gravity", "gs, particle density", NUMBER, small=True)
LIQUID_LIMIT = Quantity("liquid_limit", "ll, wl", SHARE, "%")
SAND = Quantity("sand", "sand content, sand fraction, percent sand", SHARE, "%", True)
FINES = Quantity("fines", "fines content, fine content, fines fraction, percent fines; fc", SHARE, "%", True)
LOCATION = Quantity("location", "borehole, hole, bh")
DEPTH = Quantity("depth", "sample depth, specimen depth, depth m")
SPECIMEN = Quantity("specimen", "specimen name, specimen id, name, test name; sample, test, soil, series, id")
_LABELS = (LOCATION, DEPTH, SPECIMEN)
_STATES = (VOID_RATIO, STRAIN, HEIGHT, SETTLEMENT)
_LAYOUT = Layout(
    ((STRESS,), _STATES),
    (CV, K, INCREMENT, START, START_HEIGHT, SOLIDS, WATER, GRAVITY, LIQUID_LIMIT, SAND, FINES, *_LABELS),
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
            parts = (part for table in tables for part in _specimens(table))
            builders = [(part.name, partial(_test, part)) for part in parts]
    except InputError as error:
        raise error.in_file(file.name) from None
    return gather(file.name, builders, warnings, options.select)


def _specimens(table: Table) -> list[Table]:
    """Depth enters the names only where nothing else tells the specimens apart."""
    return max(table.named(LOCATION, SPECIMEN), table.named(*_LABELS), key=len)


def _state(table: Table) -> Quantity:
    """The first column that follows the test. Another may only state where it began."""
    counts = {
        each: len({c for c in table.cells(each) if not is_missing(c)})
        for each in _STATES
        if each in table.columns
    }
    return max(counts, key=lambda each: min(counts[each], 2))


def _test(whole: Table, name: str) -> OedometerTest:
    warnings: list[str] = []
    state = _state(whole)
    water, gravity, limit = (_optional(whole, each, warnings) for each in (WATER, GRAVITY, LIQUID_LIMIT))
    sand, fines = (_optional(whole, each, warnings) for each in (SAND, FINES))
    index = IndexTests(limit, water_content=water, specific_gravity=gravity, sand=sand, fines=fines)
    table = whole.complete(STRESS, state)
    numbered = _by_increment(table)
    table = numbered or _loading_first(table, warnings)
    stress, initial = table.numbers(STRESS), whole.constant(START)
    if state is VOID_RATIO:
        void_ratio = table.numbers(VOID_RATIO)
        if PERCENT.factor(table.unit(VOID_RATIO)):
            void_ratio = unlabel_percent(void_ratio, warnings)
    else:
        height = None if state is STRAIN else _start_height(table, state, stress)
        initial = initial or _initial_void_ratio(table, index, state, height, warnings)
        void_ratio = initial - (1 + initial) * _strain(table, state, stress, height, warnings)
    if not numbered:
        _refuse_shuffled(table, stress, void_ratio)
    if void_ratio[np.argmax(stress)] > void_ratio[0]:
        warnings.append(
            "The void ratio is higher at the greatest stress than at the first. Check the columns."
        )
    cv, k = (_rates(table, each, warnings) for each in (CV, K))
    return OedometerTest(name, stress, void_ratio, initial, cv, k, index=index, warnings=tuple(warnings))


def _by_increment(table: Table) -> Table | None:
    """None unless each row has its own number."""
    column = table.columns.get(INCREMENT)
    # "Load increment (kPa)" is no count.
    counted = column and not STRESS.factor(column.unit or stated_unit(column.header, STRESS))
    try:
        numbers = table.numbers(INCREMENT) if counted else np.array([np.nan])
    except InputError:
        numbers = np.array([np.nan])  # stages named in words
    if len(set(numbers)) == len(numbers) and np.all(numbers % 1 == 0):
        return replace(table, rows=[table.rows[n] for n in np.argsort(numbers)])
    return None


def _loading_first(table: Table, warnings: list[str]) -> Table:
    """No test begins by unloading."""
    if len(table.rows) > 2 and np.all(np.diff(table.numbers(STRESS)) < 0):
        warnings.append("The stress only falls, so the rows are read from last to first, as loading.")
        return replace(table, rows=table.rows[::-1])
    return table


def _refuse_shuffled(table: Table, stress: Array, void_ratio: Array) -> None:
    if (n := out_of_order(stress, void_ratio)) is not None:
        raise InputError(
            f"the rows do not follow one test, as from {stress[n]:g} to {stress[n + 1]:g} kPa. List them in "
            'the order of loading, name each specimen, or number the rows in a column headed "increment".',
            line=table.rows[n + 1].line,
        )


def _optional(table: Table, quantity: Quantity, warnings: list[str]) -> float | None:
    """A property of the specimen before the test."""
    stated = quantity.name in table.options.columns or quantity.name in table.options.values
    if quantity in table.columns and not stated and AT_THE_END.search(table.columns[quantity].header):
        return None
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


def _start_height(table: Table, state: Quantity, stress: Array) -> float:
    height = table.constant(START_HEIGHT)
    if height is None and table.has(HEIGHT) and (state is not HEIGHT or stress[0] == 0):
        height = table.constant(HEIGHT)
    if not height or height < 0:
        problem = 'needs the height before loading. Add a column, or give --value "initial_height=20 mm".'
        raise table.error(problem, state)
    return height


def _initial_void_ratio(
    table: Table, index: IndexTests, state: Quantity, height: float | None, warnings: list[str]
) -> float:
    if table.has(VOID_RATIO) and (stated := table.numbers(VOID_RATIO)[0]) > 0:
        return float(stated)
    if height and (solids := table.constant(SOLIDS)):
        return height / solids - 1
    if not (index.water_content and index.specific_gravity):
        raise table.error(
            "gives void ratios only with the initial void ratio, which is not stated. Add a column for it, "
            "or give it with --value initial_void_ratio=1.5.",
            state,
        )
    warnings.append("No initial void ratio is given, so it is w·Gs, as if the specimen were saturated.")
    return index.water_content / 100 * index.specific_gravity


def _strain(table: Table, state: Quantity, stress: Array, height: float | None, warnings: list[str]) -> Array:
    """Compression as a fraction of the initial height."""
    values = table.numbers(state)
    if state is SETTLEMENT and stress[0] == 0:
        values = values - values[0]  # a gauge need not start at zero
    elif state is SETTLEMENT and re.search("dial|gauge", table.columns[state].header, re.I):
        raise table.error("has no reading before loading. Add it, in a first row at zero stress.", state)
    strain = values / 100 if height is None else 1 - values / height if state is HEIGHT else values / height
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
