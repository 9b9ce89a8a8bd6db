"""From what a table measured to void ratio or strain: dials, settlements, heights and increments."""

from dataclasses import replace

import numpy as np

from mudline.common.arrays import Array
from mudline.common.messages import Level, Notice, Option, Text
from mudline.common.units import PERCENT
from mudline.lab.index_tests import IndexTests
from mudline.lab.oedometer import height_ratios, start_of_curve, unlabel_percent
from mudline.lab.oedometer_files.loads import Loading
from mudline.lab.oedometer_files.quantities import (
    CORRECTION,
    DIAL,
    DRY_DENSITY,
    HEIGHT,
    LEAST_COUNT,
    MV,
    SETTLEMENT,
    SOLIDS,
    SPECIFIC_VOLUME,
    START,
    START_DIAL,
    STATES,
    STRAIN,
    VOID_RATIO,
)
from mudline.lab.oedometer_files.running_total import running_total
from mudline.lab.quantities import START_HEIGHT
from mudline.tables.numerals import is_missing
from mudline.tables.quantity import Quantity
from mudline.tables.table import Table
from mudline.tables.unit_text import DIVISIONS, in_english
from mudline.tables.words import terms_of


def state_of(table: Table) -> Quantity:
    """The column that follows the test most directly. Another may only state where it began."""

    def standing(state: Quantity) -> tuple[bool, ...]:
        read, values = (
            table.columns[state].meaning,
            {cell for cell in table.cells(state) if not is_missing(cell)},
        )
        is_direct = state in (VOID_RATIO, SPECIFIC_VOLUME)
        return (
            state.name not in table.options.columns,
            not values,
            len(values) < 2,
            not read.suits,
            state is MV,
            table.says(state, "raw"),
            read.guessed,
            not is_direct,
            not table.says(state, "corrected", "net"),
            table.says(state, "increment", "stage") and not is_direct,
            table.says(state, "change") and not table.says(state, "cumulative", "total"),
        )

    return min((state for state in STATES if state in table.columns), key=standing)


def readings_of(table: Table, state: Quantity, warnings: list[Notice]) -> Array:
    """The column in Mudline's units, with a dial's divisions worth what the file says."""
    if state in (DIAL, SETTLEMENT):
        return _lengths(table, state)
    values = table.numbers(state)
    return (
        unlabel_percent(values, warnings)
        if state is VOID_RATIO and PERCENT.factor(table.unit(state))
        else values
    )


def _lengths(table: Table, quantity: Quantity, like: Quantity | None = None) -> Array:
    unit = table.unit(quantity) or (table.unit(like) if like else "")
    count = table.constant(LEAST_COUNT) if in_english(unit) in ("", DIVISIONS) else None
    # With no unit, readings that could be millimetres are taken as such.
    if count and (unit or _span(table, like or quantity) > 0.9 * (table.constant(START_HEIGHT) or 0.02)):
        units = {
            **table.options.units,
            quantity.name: f"{count * 1000:.9f}".rstrip("0").ljust(3, "0") + " mm",
        }
        return replace(table, options=replace(table.options, units=units)).numbers(quantity)
    if in_english(unit) == DIVISIONS:
        cure = Text(
            'State it above the table as "Least count: 0.002 mm", or with ',
            Option("values", "0.002 mm", LEAST_COUNT.name),
        )
        raise table.error(
            "missing", "is in divisions, and what one is worth is not stated. " + cure + ".", quantity
        )
    return table.numbers(quantity, unit)


def _span(table: Table, quantity: Quantity) -> float:
    values = table.quiet().numbers(quantity)
    return float(np.nanmax(values) - np.nanmin(values))


def void_ratios(
    table: Table, state: Quantity, readings: Array, loading: Loading, warnings: list[Notice]
) -> tuple[Array, float | None]:
    """From void ratios or specific volumes: each row's, and the initial one if it is known."""
    e, e0, last = readings - 1 if state is SPECIFIC_VOLUME else readings, table.constant(START), loading.last
    if e0 and e.min() > 0:
        return e, start_of_curve(
            e0, "The stated initial void ratio", loading.stress[last], e[last], np.nan, warnings
        )
    return e, e0 or (float(e[0]) if loading.starts_unloaded else None)


def initial_void_ratio(
    table: Table, index: IndexTests, height: float | None, warnings: list[Notice]
) -> float | None:
    """As stated, or from the height of solids, or from the densities, or from the water content."""
    if e0 := table.constant(START):
        return e0
    if table.has(VOID_RATIO) and (stated := table.numbers(VOID_RATIO)[0]) > 0:
        return float(stated)
    if height and (solids := table.constant(SOLIDS)):
        return height / solids - 1
    water, gravity = index.water_content, index.specific_gravity
    dry = table.constant(DRY_DENSITY) if gravity else None
    dry = dry or (index.bulk_density / (1 + water / 100) if water and index.bulk_density else None)
    if gravity and dry and gravity > dry:
        note = "No initial void ratio is given, so it is computed from the densities."
        warnings.append(Notice("initial-void-ratio", note, level=Level.NOTE))
        return gravity / dry - 1
    if water and gravity:
        doubt = "No initial void ratio is given, so it is w·Gs, as if the specimen were saturated."
        warnings.append(Notice("initial-void-ratio", doubt))
        return water / 100 * gravity
    return None


def start_height(table: Table, state: Quantity, starts_unloaded: bool) -> float | None:
    """In m. A column of heights gives it if its first row is before loading, or if it has but one value."""
    height = table.constant(START_HEIGHT)
    if (
        height is None
        and table.has(HEIGHT)
        and (starts_unloaded or len(set(table.cells(HEIGHT)) - {""}) == 1)
    ):
        height = table.constant(HEIGHT)
    if height is None and state is HEIGHT and (solids := table.constant(SOLIDS)):
        e0 = table.constant(START)
        height = solids * (1 + e0) if e0 else table.constant(HEIGHT)
    if state in (HEIGHT, SETTLEMENT, DIAL) and (not height or height < 0):
        cure = Option("values", "20 mm", START_HEIGHT.name)
        raise table.error(
            "missing", Text("needs the height before loading. Add a column, or give ", cure, "."), state
        )
    return height


def strains(
    table: Table,
    state: Quantity,
    readings: Array,
    loading: Loading,
    height: float | None,
    warnings: list[Notice],
) -> Array:
    """Compression since the start, as a fraction of the initial height."""
    stress, loads, starts_unloaded = loading
    if state is MV:
        return 1 - height_ratios(stress, readings)
    if state is HEIGHT:
        strain = 1 - readings / (height or 1)
    else:
        if state is DIAL and not starts_unloaded:
            readings = readings - _dial_zero(table)
        elif starts_unloaded and state is not STRAIN:
            readings = readings - readings[0]  # a gauge need not start at zero
        whole = 100 if state is STRAIN else height or 1
        compression = running_total(table, state, readings, stress, loads, whole, warnings)
        strain = _less_correction(table, state, compression, warnings) / whole
    if state is STRAIN and _is_natural(table):
        warnings.append(
            Notice("convention", "The strain is natural, and is converted to linear.", level=Level.NOTE)
        )
        strain = -np.expm1(-strain)
    if not np.all(np.abs(strain) < 1):
        problem = "changes by more than the specimen's height. Check the units of both, and the rows' order."
        raise table.error("out-of-range", problem, state)
    return strain


def _is_natural(table: Table) -> bool:
    """By its header, or by a title such as "Strains are natural"."""
    titles = (terms_of(title) for title in table.origin.titles)
    is_titled = any(terms >= {"natural", "strain"} and "linear" not in terms for terms in titles)
    return table.says(STRAIN, "natural", "log") or (is_titled and not table.says(STRAIN, "linear"))


def _dial_zero(table: Table) -> float:
    if table.has(START_DIAL):
        return float(_lengths(table, START_DIAL, like=DIAL)[0])
    if START_DIAL.name in table.options.values:
        return table.constant(START_DIAL) or 0.0
    if START_DIAL in table.constants:
        return float(_lengths(table.of_constant(START_DIAL), START_DIAL, like=DIAL)[0])
    cure = Text("Add it in a first row at zero stress, or give ", Option("values", 0, START_DIAL.name), ".")
    raise table.error("missing", "has no reading before loading. " + cure, DIAL)


def _less_correction(table: Table, state: Quantity, compression: Array, warnings: list[Notice]) -> Array:
    if state is STRAIN or not table.has(CORRECTION) or table.says(state, "corrected", "net"):
        return compression
    note = (
        f'"{table.header(CORRECTION)}" is taken off "{table.header(state)}", which is not marked as '
        "corrected."
    )
    warnings.append(Notice("correction", note))
    return compression - np.abs(np.nan_to_num(_lengths(table, CORRECTION, like=state)))
