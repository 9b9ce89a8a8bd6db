"""The columns that give a plate's load: beside its readings, or in a table of their own."""

import datetime
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice, Option
from mudline.common.units import LENGTH, STRESS, UNIT_WEIGHT
from mudline.lab.clock import CLOCK, ELAPSED, clock_of, days_of
from mudline.lab.readings import FILL, PLATE, READINGS, THICKNESS, fill_in, plate_tables
from mudline.lab.settlements import SETTLEMENT
from mudline.monitoring.plates import Plate
from mudline.tables.columns import Layout
from mudline.tables.quantity import Quantity
from mudline.tables.search import find_tables
from mudline.tables.source import Document, ReadOptions, TableSource
from mudline.tables.table import Table, filled_down

_OF_A_LOAD = "total cumulative vertical surface top average predicted"
PRESSURE = Quantity(
    "pressure", STRESS, "load, stress; fill", prefers="total cumulative", allows=_OF_A_LOAD, assumed="kPa"
)
SUCTION = Quantity(
    "suction",
    STRESS,
    "suction",
    allows=f"stress load below {_OF_A_LOAD}",
    avoids="pump",
    assumed="kPa",
    is_repeated=True,
)
GROUND = Quantity(
    "ground_level",
    LENGTH,
    "ground level, fill level, fill top, ground height on_datum, fill height on_datum; ground",
    allows="surface top on_datum sand",
    assumed="m",
)
WEIGHT = Quantity(
    "unit_weight", UNIT_WEIGHT, "bulk_density", allows="fill sand", assumed="kN/m3", is_shared=True
)
_LOADS = (PRESSURE, FILL, GROUND, SUCTION)
_LIST_OF_LOADS = Layout(
    {"time or date": READINGS.along, "load": (PRESSURE, FILL, SUCTION)},
    (WEIGHT, CLOCK, PLATE, *READINGS.measured),
    dated=READINGS.dated,
)
_LEAST_FILL = 0.2  # m


def with_a_fill(table: Table) -> Table:
    """Beside a settlement, a bare "Height" that grows is the fill's, since the ground's own would fall."""
    if not (table.has(SETTLEMENT) and table.has(THICKNESS)) or table.is_chosen(THICKNESS) or table.has(FILL):
        return table
    try:
        heights = table.quiet().complete(THICKNESS).numbers(THICKNESS)
    except InputError:
        return table
    if table.says(THICKNESS, "plate", "gauge") or not 2 * abs(heights[0]) + _LEAST_FILL < heights.max():
        return table
    doubt = f'"{table.header(THICKNESS)}" is read as the fill thickness. To name another load, use '
    table.warn("column-guessed", doubt, Option("columns", "HEADER", FILL.name), ".")
    return replace(table, columns=table.without(THICKNESS).columns | {FILL: table.columns[THICKNESS]})


def loads_in(table: Table) -> list[Quantity]:
    return [each for each in _LOADS if table.has(each) and not _is_a_gauge(table, each)]


def _is_a_gauge(table: Table, quantity: Quantity) -> bool:
    """Such as "PZ1 pressure": a pressure under a name that is not the plate's is a piezometer's."""
    label = table.columns[quantity].meaning.label
    return quantity is PRESSURE and not (
        label in table.name or table.is_chosen(quantity) or table.says(quantity, "load", "fill")
    )


def load_columns(table: Table, loads: list[Quantity], order: NDArray[np.intp]) -> dict[str, Array]:
    """The mean suction, and one column of weight: the user's, or the one that says it most directly."""
    loads = [each for each in loads if table.has(each)]
    weights = [each for each in loads if each is not SUCTION]
    columns = {
        each.name: fill_in(table, order) if each is FILL else table.numbers(each)[order]
        for each in sorted(weights, key=lambda one: not table.is_chosen(one))[:1]
    }
    if SUCTION in loads:
        columns["suction"] = np.abs(table.mean(SUCTION))[order]
        if "pressure" in columns and table.says(PRESSURE, "total"):
            columns["pressure"] = np.maximum(columns["pressure"] - np.nan_to_num(columns["suction"]), 0)
    elif "pressure" in columns and np.nanmean(columns["pressure"]) < 0:
        columns["suction"] = np.abs(columns.pop("pressure"))
    return columns


def unit_weight(table: Table) -> float | None:
    weight = table.constant(WEIGHT)
    if weight is not None and not 0 < weight <= 50:
        raise table.error("out-of-range", f"{weight:g} kN/m³ is no weight of a fill. Correct it.", WEIGHT)
    return weight


class ListedLoads(NamedTuple):
    """Loads with no readings beside them. `time` is in days, from `day` if they are dated."""

    name: str
    place: str
    time: Array
    day: datetime.date | None
    columns: dict[str, Array]
    unit_weight: float | None


def read_loads(source: TableSource, options: ReadOptions, warnings: list[Notice]) -> list[ListedLoads]:
    """From a sheet or a file of their own, or from columns with their own times."""
    names = {each.name for each in _LIST_OF_LOADS.quantities}
    own = replace(
        options,
        columns={},
        units={name: unit for name, unit in options.units.items() if name in names},
        values={name: value for name, value in options.values.items() if name in names},
    )
    try:
        tables = find_tables(Document(source), _LIST_OF_LOADS, own, [])
    except InputError:  # it lists none
        return []
    found = []
    for table in (part for each in tables if _is_a_list_of_loads(each) for part in plate_tables(each)):
        try:
            found.append(_listed(table))
        except InputError as error:
            lost = Notice("left-out", "A list of loads is left out: ", error.message, level=Level.SERIOUS)
            warnings.append(lost)
    return found


def _is_a_list_of_loads(table: Table) -> bool:
    """With no plate beside it, a bare "Pressure" may be a piezometer's."""
    is_a_load = table.has(FILL) or table.has(SUCTION) or table.says(PRESSURE, "load", "fill")
    return is_a_load and not any(map(table.has, READINGS.measured))


def _listed(table: Table) -> ListedLoads:
    clock = clock_of(table, ELAPSED, True, [])
    table = table.complete(clock)
    time, day = days_of(table, clock, ELAPSED, None, [])
    order, place = np.argsort(time, kind="stable"), table.origin.sheet or table.origin.stem
    columns = load_columns(table, loads_in(table), order)
    return ListedLoads(table.name, place, time[order], day, columns, unit_weight(table))


def with_listed_loads(plate: Plate, listed: ListedLoads) -> Plate:
    """With a row for each change of load. Times still count from the plate's own first row."""
    if (plate.start is None) != (listed.day is None):
        doubt = f'The loads in "{listed.place}" are not used: only they or the readings have dates.'
        return replace(plate, warnings=(*plate.warnings, Notice("not-used", doubt, level=Level.SERIOUS)))
    days = listed.time + (plate.day_of(listed.day, "date") if listed.day else -plate.first_day)
    added = np.flatnonzero(days > 0)
    order = np.argsort(np.append(days[added], plate.time), kind="stable")

    def merged(own: Array, theirs: Array | None = None) -> Array:
        return np.append(np.full(len(added), np.nan) if theirs is None else theirs[added], own)[order]

    loads = {}
    for name, column in listed.columns.items():
        column = filled_down(column)
        known = np.isfinite(column)
        loads[name] = merged(np.interp(plate.time, days[known], column[known], left=0), column)
    note = Notice("as-built", f'Its loads are those in "{listed.place}".', level=Level.NOTE)
    return replace(
        plate,
        time=merged(plate.time, days),
        settlement=merged(plate.settlement),
        loads=loads,
        unit_weight=plate.unit_weight or listed.unit_weight,
        rod_top=None if plate.rod_top is None else merged(plate.rod_top),
        warnings=(*plate.warnings, note),
    )
