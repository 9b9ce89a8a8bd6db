"""Every value that was measured in an AGS file's boreholes, with its depth."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice, under_names
from mudline.common.units import GRAVITY, STRESS, VELOCITY
from mudline.lab.ags import Groups, Record
from mudline.lab.ags_values import density, depth_of, length, location, number
from mudline.lab.oedometer import OedometerTest
from mudline.lab.oedometer_files.ags import GROUPS as _OEDOMETER
from mudline.lab.oedometer_files.ags import ags_specimens
from mudline.lab.reduction import reduce_oedometer
from mudline.lab.source import gather

_HEADINGS = {
    "unit_weight": ("CONG_BDEN", "LDEN_BDEN", "CLSS_BDEN", "TRIT_BDEN", "TRIX_BDEN", "TRET_BDEN"),
    "water_content": ("LNMC_MC", "CLSS_NMC", "CONG_MCI"),
    "liquid_limit": ("LLPL_LL", "CLSS_LL"),
    "plastic_limit": ("LLPL_PL", "CLSS_PL"),
    "clay": ("GRAG_CLAY",),
    "specific_gravity": ("LPDN_PDEN", "CLSS_PD", "CONG_PDEN"),
    "undrained_strength": ("TRIT_CU", "TRIG_CU", "IVAN_IVAN", "LVAN_VNPK"),
    "k": ("PTST_K",),
}
_POSSIBLE = {
    "unit_weight": (5, 30),
    "specific_gravity": (1, 5),
    "water_content": (0, 5000),
    "liquid_limit": (5, 2000),
}
_STATE = {"CONG": "CONG", "TRIT": "TRIG", "TRIX": "TRIG", "TRIG": "TRIG", "TRET": "TREG", "PTST": "PTST"}
"""For each test that needs soil as it lay, the group that says whether it was remoulded."""
_REMOULDED = re.compile("remou?ld|recon|(re-?)?compact", re.I)
_TESTS = (heading[:4] for headings in _HEADINGS.values() for heading in headings)
GROUPS = tuple(dict.fromkeys([*_OEDOMETER, *_TESTS, *_STATE.values()]))


class Measurement(NamedTuple):
    """`depth` is in m, and `value` in Mudline's unit. `specimen` names an oedometer test."""

    hole: str
    depth: float
    quantity: str
    value: float
    specimen: str = ""


def read_measurements(
    file: str, groups: Groups, warnings: list[Notice]
) -> tuple[list[Measurement], dict[str, OedometerTest]]:
    """And the oedometer tests, by name. Remoulded specimens say nothing of the ground as it lies."""
    remoulded = {
        (group, *_sample(record))
        for group in set(_STATE.values())
        for record in groups[group]
        if any(_REMOULDED.match(record.values.get(key, "")) for key in (f"{group}_COND", "SPEC_PREP"))
    }
    found = list(_index_tests(groups, remoulded, warnings))
    reworked = {
        (location(record), depth_of(record))
        for record in groups["CONG"]
        if ("CONG", *_sample(record)) in remoulded
    }
    tests, doubts = {}, list[tuple[str, Notice]]()
    for test in _oedometer_tests(file, groups, warnings):
        if test.depth is None or (test.location, test.depth) in reworked:
            why = "has no depth" if test.depth is None else "was remoulded"
            warnings.append(Notice("left-out", f"{test.name} {why}, and is left out."))
        else:
            tests[test.name] = test
            values = _reduced(test, doubts).items()
            found += [Measurement(test.location, test.depth, *each, test.name) for each in values]
    warnings += under_names(doubts)
    return found, tests


def _sample(record: Record) -> tuple[str, ...]:
    return location(record), *(record.values.get(key, "") for key in ("SAMP_TOP", "SAMP_REF", "SPEC_REF"))


def _index_tests(
    groups: Groups, remoulded: set[tuple[str, ...]], warnings: list[Notice]
) -> Iterator[Measurement]:
    """One value for each depth, so that the stages of one test count once."""
    for quantity, headings in _HEADINGS.items():
        values = defaultdict(list)
        for heading in headings:
            state = _STATE.get(heading[:4], "")
            for record in (each for each in groups[heading[:4]] if heading in each.values):
                try:
                    value = _value(record, heading, quantity, warnings)
                except InputError as error:
                    warnings.append(Notice("left-out", f"Left out: {heading} ", error.problem))
                    break
                depth = length(record, "IVAN_DPTH") if heading[:4] == "IVAN" else depth_of(record)
                low, high = _POSSIBLE.get(quantity, (0, math.inf))
                if value > high or 0 < value < low:
                    stated = f"{heading} on line {record.line} is {record.values[heading]}"
                    warnings.append(Notice("left-out", f"{stated}, which no soil has: left out."))
                elif value > 0 and depth >= 0 and (state, *_sample(record)) not in remoulded:
                    values[location(record), depth].append(value)
        yield from (Measurement(*place, quantity, fmean(own)) for place, own in values.items())


def _value(record: Record, heading: str, quantity: str, warnings: list[Notice]) -> float:
    if quantity in ("unit_weight", "specific_gravity"):
        return (density(record, heading, warnings) or math.nan) * (
            GRAVITY if quantity == "unit_weight" else 1
        )
    return number(record, heading, {"undrained_strength": STRESS, "k": VELOCITY}.get(quantity))


def _oedometer_tests(file: str, groups: Groups, warnings: list[Notice]) -> tuple[OedometerTest, ...]:
    if not (groups["CONG"] or groups["CONS"]):
        return ()
    try:
        read = gather(file, ags_specimens(file, groups, warnings), [], None)
    except InputError as error:
        problem = error.replace(file=None).message
        warnings.append(Notice("left-out", "No oedometer test can be used: ", problem, level=Level.SERIOUS))
        return ()
    warnings += [each for each in read.warnings if each.code != "borrowed"]
    return read.tests


def _reduced(test: OedometerTest, doubts: list[tuple[str, Notice]]) -> dict[str, float]:
    found = reduce_oedometer(test)
    doubts += [(test.name, warning) for warning in found.warnings]
    if found.Cc is None and found.CR is None:
        doubts.append(
            (test.name, Notice("left-out", "Left out. ", found.reasons.get("CR", found.reasons["Cc"])))
        )
        return {}
    values = {key: getattr(found, key) for key in ("Cc", "Cr", "CR", "RR", "preconsolidation", "creep_ratio")}
    values |= {"void_ratio": test.initial_void_ratio, "cv": found.virgin_cv}
    if found.CR is None:  # with no initial void ratio, the first one measured stands in for it
        e = float(test.best_void_ratio[0])
        values |= {"void_ratio": e, "CR": values["Cc"] / (1 + e), "RR": found.Cr and found.Cr / (1 + e)}
    return {key: float(value) for key, value in values.items() if value and value > 0}
