"""Oedometer specimens in an AGS file, each with its index tests."""

import math
import re
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.units import DENSITY, DIFFUSIVITY, STRESS, Dimension
from mudline.lab.ags import Record, read_groups
from mudline.lab.headers import Quantity
from mudline.lab.numerals import numeral
from mudline.lab.oedometer import IndexTests, OedometerTest, unlabel_percent

_INDEX_GROUPS = ("LLPL", "LNMC", "LPDN", "CLSS")
_NEARBY_CM = 50
_STANDARD_UNITS = {STRESS: "kPa", DIFFUSIVITY: "m2/yr", DENSITY: "Mg/m3"}

_Key = tuple[str, ...]
_Samples = dict[tuple[str, int], list[Record]]


def ags_specimens(content: bytes, warnings: list[str]) -> list[tuple[str, Callable[[str], OedometerTest]]]:
    """The name of each specimen, and how to build it."""
    groups = read_groups(content, ("CONG", "CONS", *_INDEX_GROUPS), warnings)
    general = {_key(record): record for record in groups["CONG"]}
    increments: dict[_Key, list[Record]] = {key: [] for key in general}
    # One group may give the specimen's depth where the other leaves it blank.
    alike: dict[_Key, list[_Key]] = {}
    for key in general:
        alike.setdefault(key[:-1], []).append(key)
    for record in groups["CONS"]:
        key = _key(record)
        owner, *others = alike.get(key[:-1], [key])
        increments.setdefault(key if others or (key[-1] and owner[-1]) else owner, []).append(record)
    if not increments:
        why = warnings[0] if warnings else "Its CONG and CONS groups are missing or empty."
        raise InputError(f"has no oedometer tests. {why}")
    samples: _Samples = {}
    for record in (record for group in _INDEX_GROUPS for record in groups[group]):
        if place := _place(record):
            samples.setdefault(place, []).append(record)
    return [
        (_name(key), partial(_specimen, general.get(key) or Record(0, rows[0].values, {}), rows, samples))
        for key, rows in increments.items()
    ]


def _key(record: Record) -> _Key:
    values = record.values
    top, depth = (
        values.get(heading, "") if math.isnan(value := _number(record, heading)) else f"{value:.2f}"
        for heading in ("SAMP_TOP", "SPEC_DPTH")
    )
    sample = (values.get(heading, "") for heading in ("SAMP_TYPE", "SAMP_REF", "SAMP_ID", "SPEC_REF"))
    return (values.get("LOCA_ID") or values.get("HOLE_ID", ""), top, *sample, depth)


def _name(key: _Key) -> str:
    location, top, kind, reference, identifier, specimen, _ = key
    parts = (location, top and f"{top} m", f"{kind}{reference}", "" if reference else identifier)
    return " ".join(filter(None, parts)) + (f"/{specimen}" if specimen else "")


def _place(record: Record) -> tuple[str, int] | None:
    """The location, and the top of the sample in cm."""
    top = _number(record, "SAMP_TOP")
    location = record.values.get("LOCA_ID") or record.values.get("HOLE_ID", "")
    return (location, round(top * 100)) if abs(top) < 1e6 else None


@lru_cache(maxsize=64)
def _factor(dimension: Dimension, unit: str) -> float | None:
    return Quantity("", "", dimension).factor(unit or _STANDARD_UNITS[dimension])


def _number(record: Record, heading: str, dimension: Dimension | None = None) -> float:
    """The field's value, or NaN. A # marks a value as assumed."""
    text = record.values.get(heading, "").strip("#* ")
    try:
        value = float(text or "nan")
    except ValueError:
        found = numeral(re.sub(r"(?i)\(?assumed\)?", "", text).strip())
        value = (
            next(iter(found.values.values())) if found and not (found.unit or found.ambiguous) else math.nan
        )
    if not math.isfinite(value):
        return math.nan
    factor = _factor(dimension, record.units.get(heading, "")) if dimension else 1.0
    if dimension and factor is None:
        problem = f'"{record.units[heading]}" is not a unit of {dimension.name}. Use {dimension.examples}.'
        raise InputError(problem, heading, line=record.line)
    return value * (factor or 1.0)


def _column(rows: list[Record], heading: str, dimension: Dimension | None = None) -> Array:
    return np.array([_number(row, heading, dimension) for row in rows])


def _specimen(general: Record, rows: list[Record], samples: _Samples, name: str) -> OedometerTest:
    if not rows:
        raise InputError("has no increments in the CONS group.", line=general.line)
    warnings: list[str] = []
    rows = _in_order(rows, warnings)
    stress, index = _column(rows, "CONS_INCF", STRESS), _index(general, samples, warnings)
    starts, ends = (_void_ratios(rows, heading, warnings) for heading in ("CONS_IVR", "CONS_INCE"))
    # An increment ends where the next starts, and laboratories often print the start to more decimals.
    follows = np.append(~(np.diff(_column(rows, "CONS_INCN")) > 1), False)
    next_starts = np.where(follows, np.append(starts[1:], np.nan), np.nan)
    ends = np.where(np.isnan(ends), next_starts, ends)
    mismatch = np.abs(next_starts - ends)
    for n in np.flatnonzero(mismatch > 0.0101):
        warnings.append(
            f"The increment on line {rows[n].line} ends at a void ratio of {ends[n]:g}, "
            f"but the next starts at {next_starts[n]:g}. The end value is used."
        )
    refined = np.where(mismatch <= 0.00501, next_starts, ends)
    kept = np.isfinite(stress) & np.isfinite(ends)
    for n in np.flatnonzero(~kept):
        warnings.append(
            f"The increment on line {rows[n].line} has no readable stress or void ratio: left out."
        )
    initial = _initial_void_ratio(general, starts[0], index, warnings)
    cv = _cv(rows, warnings)[kept]
    notes = tuple(dict.fromkeys(warnings))
    return OedometerTest(name, stress[kept], ends[kept], initial, cv, None, refined[kept], index, notes)


def _in_order(rows: list[Record], warnings: list[str]) -> list[Record]:
    rows = list({tuple(row.values.items()): row for row in rows}.values())
    numbers = _column(rows, "CONS_INCN")
    if np.isnan(numbers).any():
        warnings.append("Not every increment has a number, so they are read in the file's order.")
        return rows
    steps = np.diff(np.sort(numbers))
    if np.any(steps == 0):
        raise InputError("gives two increments one number. Renumber them.", "CONS_INCN", line=rows[0].line)
    if np.any(steps > 1):
        warnings.append("The increments' numbers have a gap, so one may be missing.")
    return [rows[n] for n in np.argsort(numbers)]


def _void_ratios(rows: list[Record], heading: str, warnings: list[str]) -> Array:
    values = _column(rows, heading)
    values[values == 0] = np.nan  # some programs write 0 for a blank
    labelled = rows[0].units.get(heading) == "%" and not np.isnan(values).all()
    return unlabel_percent(values, warnings) if labelled else values


def _initial_void_ratio(
    general: Record, first: float, index: IndexTests, warnings: list[str]
) -> float | None:
    stated = float(_void_ratios([general], "CONG_IVR", warnings)[0])
    if stated > 0 and abs(stated - first) > 0.05 * first > 0:
        warnings.append(
            f"CONG_IVR is {stated:g}, but the first increment starts at {first:g}, which is used."
        )
        return float(first)
    if stated > 0 or first > 0:
        return stated if stated > 0 else float(first)
    dry = _density(general, "CONG_DDEN", warnings)
    if dry and index.specific_gravity and index.specific_gravity > dry:
        warnings.append(
            "No initial void ratio is given, so it is computed from the dry and particle densities."
        )
        return index.specific_gravity / dry - 1
    warnings.append("No initial void ratio is given.")
    return None


def _cv(rows: list[Record], warnings: list[str]) -> Array:
    """The method with the most values; log time before root time, and never a mixture."""
    try:
        methods = [_column(rows, heading, DIFFUSIVITY) for heading in ("CONS_CVLG", "CONS_CVRT", "CONS_INCV")]
    except InputError as error:
        warnings.append(f"cv is left out: {error}")
        return np.full(len(rows), np.nan)
    best = max(methods, key=lambda values: np.count_nonzero(values > 0))
    return np.where(best > 0, best, np.nan)


def _positive(records: list[Record], headings: tuple[str, ...], warnings: list[str]) -> float | None:
    for record in records:
        for heading in headings:
            if (value := _number(record, heading)) > 0:
                return value
            if value < 0:
                warnings.append(f"{heading} on line {record.line} is {value:g}, which cannot be: left out.")
    return None


def _density(record: Record, heading: str, warnings: list[str]) -> float | None:
    """In t/m³. No soil is denser than 6, so a larger value shows its true unit whatever the label."""
    value, unit = _positive([record], (heading,), warnings), record.units.get(heading, "")
    if value is None:
        return None
    labelled = value * (_factor(DENSITY, unit) or 1.0)
    if 0.02 < labelled < 6 and not (labelled < 0.3 and value < 3 and "PD" in heading):
        return labelled
    true_unit = "Mg/m3" if value < 6 else "kN/m3" if value < 60 else "kg/m3"
    warnings.append(f"{heading} on line {record.line} is {value:g}, and is read in {true_unit}.")
    return value * (_factor(DENSITY, true_unit) or 1.0)


def _index(general: Record, samples: _Samples, warnings: list[str]) -> IndexTests:
    """The specimen's own values, then its sample's. Limits may come from a sample close by."""
    location, top = _place(general) or ("", -(10**9))
    reference = general.values.get("SAMP_REF")
    same = sorted(samples.get((location, top), [])[:50], key=lambda r: r.values.get("SAMP_REF") != reference)
    offsets = (sign * step for step in range(1, _NEARBY_CM + 1) for sign in (1, -1))
    nearby = (record for offset in offsets for record in samples.get((location, top + offset), [])[:50])
    headings = {"LLPL_LL", "LLPL_PL", "CLSS_LL", "CLSS_PL"}
    limits = [record for record in same if headings & record.values.keys()][:1]
    if not limits and (other := next((r for r in nearby if headings & r.values.keys()), None)):
        limits = [other]
        warnings.append(f"Its Atterberg limits are those of the sample at {other.values['SAMP_TOP']} m.")
    particle = (
        _density(r, h, warnings) for r in (general, *same) for h in ("CONG_PDEN", "LPDN_PDEN", "CLSS_PD")
    )
    specific_gravity = next(filter(None, particle), None)
    if (saturation := _number(general, "CONG_SATR")) > 110:
        warnings.append(
            f"Saturation is {saturation:g} %, so the particle density and void ratios are doubtful."
        )
    return IndexTests(
        liquid_limit=_positive(limits, ("LLPL_LL", "CLSS_LL"), warnings),
        plastic_limit=_positive(limits, ("LLPL_PL", "CLSS_PL"), warnings),
        non_plastic=any(r.values.get(h, "").upper() == "NP" for r in limits for h in headings),
        water_content=_positive([general, *same], ("CONG_MCI", "LNMC_MC", "CLSS_NMC"), warnings),
        specific_gravity=specific_gravity,
        bulk_density=_density(general, "CONG_BDEN", warnings),
    )
