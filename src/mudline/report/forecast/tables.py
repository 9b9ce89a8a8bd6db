"""A forecast as CSV tables, always in m, kPa, days and percent, with the unit in each header."""

import dataclasses
from collections.abc import Iterator, Sequence

import numpy as np

from mudline.common.files import csv_text
from mudline.common.files.workbook import Rows
from mudline.consolidation.profiles import Profile
from mudline.forecast.outputs import HISTORIES
from mudline.forecast.result import Result
from mudline.report.forecast.profiles import nearest_profiles, telling_times
from mudline.report.forecast.rows import key_rows
from mudline.report.forecast.strength import shown_strength
from mudline.report.pages.names import name_of
from mudline.report.pages.scale import Scale, date_of

_PROFILE = {
    "depth": "m",
    "height": "m",
    "elevation": "m",
    "thickness": "m",
    "void_ratio": "",
    "water_content": "%",
    "density": "t/m3",
    "dry_density": "t/m3",
    "effective_stress": "kPa",
    "preconsolidation": "kPa",
    "excess_pore_pressure": "kPa",
    "permeability": "m/day",
}
_STRENGTHS = {"remoulded_strength": "kPa", "undisturbed_strength": "kPa"}


def history_csv(result: Result) -> str:
    """One row for each time."""
    names = list(HISTORIES)
    later = names.index("surface")  # columns are only ever added at the end, since spreadsheets count them
    columns = _histories(result, names[:later])
    if strength := shown_strength(result):
        columns["estimated top-metre remoulded_strength (kPa)"] = strength.remoulded
        columns["estimated top-metre undisturbed_strength (kPa)"] = strength.undisturbed
    columns |= _histories(result, names[later:])
    if pond := result.pond:
        columns |= {"bulking_factor": pond.bulking_factor, "freeboard (m)": pond.freeboard}
    columns |= {f"machines.{index} safety": machine.safety for index, machine in enumerate(result.machines)}
    return _by_time(result, columns)


def _histories(result: Result, names: list[str]) -> dict[str, np.ndarray]:
    return {f"{name} ({HISTORIES[name].dimension.unit})": getattr(result, name) for name in names}


def shares_csv(result: Result) -> str:
    """The settlement within each layer and fill."""
    return _by_time(result, {f"{path} (m)": share for path, share in result.shares.items()})


def profiles_csv(result: Result) -> str:
    """One row for each cell, from the top down, at the times asked for or else at those in the report."""
    scale, paths = Scale.of(result), list(result.shares)
    units = (
        _PROFILE
        | (_STRENGTHS if shown_strength(result) else {})
        | {"pore_pressure": "kPa", "total_stress": "kPa"}
    )

    def rows() -> Iterator[list[object]]:
        for profile in _tabled_profiles(result):
            stamp = _stamp(scale, profile.time)
            cells = np.column_stack([getattr(profile, name) for name in units])[::-1].tolist()
            for stratum, cell in zip(profile.stratum[::-1].tolist(), cells, strict=True):
                yield [*stamp, paths[stratum], *cell]

    names = [
        "estimated " * (name in _STRENGTHS) + name + (unit and f" ({unit})") for name, unit in units.items()
    ]
    return csv_text([*_stamp_header(scale), "stratum", *names], rows())


def single_numbers(result: Result) -> Rows:
    """The answers that do not change with time, under their names in the JSON. NaN or None is no answer."""
    lengths = {
        **{f"ultimate {name}": value for name, value in dataclasses.asdict(result.ultimate).items()},
        "residual_settlement": result.residual_settlement,
        **{f"placed {name_of(result.project, path)}": size for path, size in result.placed.items()},
    }
    times = {f"time_to_degree {degree}": time for degree, time in result.time_to_degree.items()}
    if strength := shown_strength(result):
        times |= {name: getattr(strength, name) for name in ("time_to_remoulded", "time_to_undisturbed")}
    times |= {f"{one.name} time_to_carry": one.time_to_carry for one in result.machines}
    if result.pond:
        times["time_to_full"] = result.pond.time_to_full
    return [
        ("answer", "length (m)", "time (days)", "share (%)"),
        *((name, value) for name, value in lengths.items()),
        *((name, None, value) for name, value in times.items()),
        ("error_estimate", None, None, result.error_estimate),
    ]


def _tabled_profiles(result: Result) -> Sequence[Profile]:
    if result.project.analysis.times:
        return result.profiles
    return nearest_profiles(result, [*result.time[key_rows(result)], *telling_times(result)])


def _by_time(result: Result, columns: dict[str, np.ndarray]) -> str:
    scale, values = Scale.of(result), np.column_stack(list(columns.values())).tolist()
    rows = ([*_stamp(scale, day), *row] for day, row in zip(result.time.tolist(), values, strict=True))
    return csv_text([*_stamp_header(scale), *columns], rows)


def _stamp_header(scale: Scale) -> list[str]:
    return ["time (days)", "date"] if scale.start_date else ["time (days)"]


def _stamp(scale: Scale, day: float) -> list[object]:
    return [day, date_of(scale.start_date, day)] if scale.start_date else [day]
