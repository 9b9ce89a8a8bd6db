"""Oedometer specimens in a table: the end of each load, readings against time, or a continuous test."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice
from mudline.lab.index_tests import IndexTests
from mudline.lab.load_order import against_the_load, off_schedule, out_of_order, starts_again
from mudline.lab.oedometer import OedometerTest
from mudline.lab.oedometer_files import constant_rate, states
from mudline.lab.oedometer_files import quantities as known
from mudline.lab.oedometer_files.loads import (
    Loading,
    Rows,
    applied_stress,
    net_of_water,
    rows_of_each_load,
    since_loading,
    stress_of,
    times_of,
    water_pressure,
)
from mudline.lab.oedometer_files.particulars import draining_faces, index_tests, reported_rates
from mudline.lab.oedometer_files.quantities import ELAPSED, INCREMENT, MEAN_STRESS, STRESS
from mudline.lab.oedometer_files.rows import (
    by_increment,
    loading_first,
    tidied,
    with_loads_stacked,
    with_range_ends,
    with_unloading,
)
from mudline.lab.quantities import BACK_PRESSURE, PORE_PRESSURE, warn_of_unread_water
from mudline.lab.source import Builders
from mudline.lab.time_curves import TimeCurve
from mudline.tables.naming import things_in
from mudline.tables.quantity import Quantity
from mudline.tables.table import Table

_FALLING = (known.VOID_RATIO, known.SPECIFIC_VOLUME, known.HEIGHT)


def table_specimens(tables: list[Table]) -> Builders[OedometerTest]:
    parts = (
        things_in(_without_false_count(table), _load(table), _is_several)
        for table in with_loads_stacked(tables)
    )
    return [(part.name, partial(_test, part)) for own in parts for part in own]


def _load(table: Table) -> Quantity:
    """A mean stress serves a continuous test, and only if it is effective or there is no other."""
    if STRESS not in table.columns:
        return MEAN_STRESS
    is_better = (
        table.says(MEAN_STRESS, "effective")
        and not table.says(STRESS, "effective")
        and not table.is_chosen(STRESS)
    )
    return (
        MEAN_STRESS
        if is_better and table.has(MEAN_STRESS) and len(table.rows) > 40 and table.has(ELAPSED)
        else STRESS
    )


def _without_false_count(table: Table) -> Table:
    """A "No." that many rows share, with no times, numbers the specimens and not the loads."""
    if (
        table.has(INCREMENT)
        and not table.says(INCREMENT, "increment", "stage", "load")
        and not table.has(ELAPSED)
    ):
        return table.without(INCREMENT) if 3 * len(set(table.cells(INCREMENT))) <= len(table.rows) else table
    return table


def _level(state: Quantity, readings: Array, stress: Array) -> Array:
    """The readings, turned so that they fall under load."""
    return readings if state in _FALLING or readings[np.argmax(stress)] < readings[0] else -readings


def _is_several(table: Table) -> bool:
    try:
        load, state = _load(table), states.state_of(table)
        table = tidied(table, load, state)
        stress, readings = table.numbers(load), states.readings_of(table, state, [])
    except InputError:
        return False
    level = _level(state, readings, stress) / (np.ptp(readings) or 1)
    is_doubled = not table.has(ELAPSED) and bool(2 * np.count_nonzero(np.diff(stress)) < len(stress))
    leaps_back = bool(np.diff(level).max(initial=0) > 0.4)
    return is_doubled or leaps_back or starts_again(stress) or len(against_the_load(stress, level)) > 1


class _Course(NamedTuple):
    """The specimen in each row: the test's ordinate, and its height in m if that is known."""

    ordinate: Array
    height: Array | None
    initial_void_ratio: float | None
    in_strain: bool

    def fields(self, ordinate: Array) -> dict[str, Any]:
        if self.in_strain:
            return {"strain": -100 * ordinate}
        return {"void_ratio": ordinate, "initial_void_ratio": self.initial_void_ratio}


def _test(whole: Table, name: str) -> OedometerTest:
    warnings: list[Notice] = []
    load, state = _load(whole), states.state_of(whole)
    table = tidied(whole, load, state)
    numbered = by_increment(table, load)
    table = with_range_ends(numbered or loading_first(table, load, warnings), load)
    table = with_unloading(table, whole, state).with_values_of(whole.without(*known.RATES))
    readings = states.readings_of(table, state, warnings)
    stress = applied_stress(table, load, _level(state, readings, np.abs(table.numbers(load))), warnings)
    may_be_continuous = constant_rate.is_continuous(table, stress)
    time = (
        times_of(table, warnings) if may_be_continuous or len(stress) > 2 * _count_of_loads(stress) else None
    )
    loads, index = rows_of_each_load(stress, time), index_tests(table, stress[0] == 0, warnings)
    if may_be_continuous and not loads:
        stress, excess = constant_rate.effective_stress(table, load, stress, warnings)
        course = _course(table, readings, Loading(stress, None, True), index, warnings)
        _refuse_a_jump(table, course.ordinate)
        points = constant_rate.points(stress, excess, course.ordinate, time, course.height, warnings)
        found = {"stress": points.stress, "is_constant_rate": True, **course.fields(points.ordinate)}
        found |= {"k": points.k, "cv": points.cv}
    else:
        stress = _held_stress(table, load, stress, loads, warnings)
        starts_unloaded = stress[0] == 0 or (
            loads and time is not None and _is_read_at_loading(time, loads[0])
        )
        loading = Loading(stress, loads, bool(starts_unloaded))
        course = _course(table, readings, loading, index, warnings)
        curves = _curves(table, loads, time, course) if loads and time is not None else ()
        if numbered is None:
            rows = loading.last if curves else np.arange(len(stress))
            is_summed = state is known.MV or any(each.code == "increments" for each in warnings)
            in_steps = not loads and (is_summed or table.says(state, "increment", "stage", "change"))
            _refuse_shuffled(table, stress, course.ordinate, rows, in_steps)
        found = {
            "stress": stress[loading.last],
            "curves": curves,
            **course.fields(course.ordinate[loading.last]),
        }
        found |= reported_rates(table, loading, course.in_strain, warnings)
    if course.ordinate[np.argmax(stress)] > course.ordinate[0] and stress.max() > stress[0]:
        doubt = "The specimen is taller at the greatest stress than at the first. Check the columns."
        warnings.append(Notice("order", doubt, level=Level.SERIOUS))
    return OedometerTest(name, index=index, warnings=tuple(warnings), columns=table.record(), **found)


def _course(
    table: Table, readings: Array, loading: Loading, index: IndexTests, warnings: list[Notice]
) -> _Course:
    state = states.state_of(table)
    height = states.start_height(table, state, loading.starts_unloaded)
    if state in (known.VOID_RATIO, known.SPECIFIC_VOLUME):
        e, e0 = states.void_ratios(table, state, readings, loading, warnings)
        return _Course(e, height * (1 + e) / (1 + (e0 or e[0])) if height else None, e0, False)
    strain = states.strains(table, state, readings, loading, height, warnings)
    e0 = states.initial_void_ratio(table, index, height, warnings)
    ordinate = -strain if e0 is None else e0 - (1 + e0) * strain
    return _Course(ordinate, height * (1 - strain) if height else None, e0, e0 is None)


def _count_of_loads(stress: Array) -> int:
    return 1 + int(np.sum(np.abs(np.diff(stress)) > 0.15 * stress[1:]))


def _is_read_at_loading(time: Array, rows: Rows) -> bool:
    return bool(time[rows[0]] == 0 or time[rows[0]] > 0.2 * time[rows[-1]])


def _held_stress(
    table: Table, load: Quantity, stress: Array, loads: list[Rows] | None, warnings: list[Notice]
) -> Array:
    """The effective stress that each row's load comes to."""
    if load is MEAN_STRESS and not table.is_chosen(load):
        raise table.error(
            "missing", "is an average over each increment. Add the stress at the end of each.", load
        )
    if not loads and table.has(ELAPSED) and 5 * len(set(stress)) <= len(stress):
        problem = (
            'has the readings of each load scattered. List them in order, or add a column headed "increment".'
        )
        raise table.error("order", problem, load)
    water = water_pressure(table)
    is_stated = any(
        each in table.columns or each in table.constants for each in (BACK_PRESSURE, PORE_PRESSURE)
    )
    if not (water or is_stated or table.says(load, "effective", "net")):
        warn_of_unread_water(table)
    if loads:
        stress = np.concatenate([np.full(len(rows), stress_of(stress[rows])) for rows in loads])
        water = water and (
            water[0],
            np.concatenate([np.full(len(rows), water[1][rows[-1]]) for rows in loads]),
        )
    return net_of_water(table, load, stress, *water, warnings) if water and water[1].any() else stress


def _curves(table: Table, loads: list[Rows], time: Array, course: _Course) -> tuple[TimeCurve | None, ...]:
    ordinate, heights = course.ordinate, course.height
    faces = draining_faces(table) if heights is not None else 2
    curves = []
    for rows in loads:
        since = since_loading(time, ordinate, rows)
        if len(rows) > 5 and 3 * len(np.unique(since)) <= 2 * len(rows):
            problem = (
                "repeats its times under one load, as if for two specimens. Add a column that names each."
            )
            raise table.error("ambiguous", problem, line=table.rows[rows[0]].line)
        path = None if heights is None else float(heights[rows[0]] + heights[rows[-1]]) / 2 / faces
        curves.append(TimeCurve(since, ordinate[rows], path) if len(rows) > 2 else None)
    return tuple(curves)


def _refuse_a_jump(table: Table, ordinate: Array) -> None:
    if np.diff(ordinate).max() > 0.3 * np.ptp(ordinate):
        problem = "the rows do not follow one test. List them in order of time, and name each specimen."
        raise table.error("order", problem, line=table.rows[np.argmax(np.diff(ordinate)) + 1].line)


def _refuse_shuffled(table: Table, stress: Array, ordinate: Array, rows: Rows, in_steps: bool) -> None:
    n = out_of_order(stress[rows], ordinate[rows])
    if (n := off_schedule(stress[rows], in_steps) if n is None else n) is not None:
        problem = (
            f"the rows do not follow one test, as from {stress[rows[n]]:g} to {stress[rows[n + 1]]:g} kPa. "
            "List them in the order of loading, name each specimen, or number the rows in a column headed "
            '"increment".'
        )
        raise table.error("order", problem, line=table.rows[rows[n + 1]].line)
