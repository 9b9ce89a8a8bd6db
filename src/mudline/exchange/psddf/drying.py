"""PSDDF gives each schedule line a day and a month for drying to start; Mudline keeps one calendar."""

from itertools import pairwise
from typing import Any

from mudline.common.errors import InputError
from mudline.common.messages import Notice
from mudline.common.units import DAYS_PER_MONTH
from mudline.exchange.conversion import difference
from mudline.exchange.psddf.reader import Entry, Psi
from mudline.exchange.psddf.scale import Scale
from mudline.project.works import Drying


def drying_starts(schedule: list[Entry], notes: list[Notice]) -> dict[Entry, Entry]:
    """For each lift that dries within the schedule, the line that starts it."""
    starts: dict[Entry, Entry] = {}
    lift = None
    for entry, following in pairwise(schedule):
        lift = entry if entry.thickness else lift
        if lift is None:
            continue
        if lift in starts and entry.drying_day > entry.day:
            notes.append(
                difference(
                    f"Line {entry.line} stops drying until day {entry.drying_day:g}. "
                    "In Mudline a lift that has begun to dry goes on until it is covered.",
                )
            )
        elif lift not in starts and entry.drying_day < following.day:
            starts[lift] = entry._replace(drying_day=max(entry.drying_day, entry.day))
            if entry.drying_day < entry.day:
                notes.append(
                    difference(
                        f"Line {entry.line} starts drying on day {entry.drying_day:g}, before its own "
                        f"day. Days count from the first lift, so it starts at once, on day {entry.day:g}.",
                    )
                )
    return starts


def drying_table(
    psi: Psi, scale: Scale, starts: dict[Entry, Entry], notes: list[Notice]
) -> dict[str, Any] | None:
    lifts = list(starts) or [entry for entry in psi.schedule if entry.thickness][-1:]
    if not lifts:
        return None
    material, climate = psi.materials[lifts[0].material], psi.climate
    crusts = {(m.crust_depth, m.crust_saturation) for m in (psi.materials[lift.material] for lift in lifts)}
    if len(crusts) > 1:
        notes.append(
            difference(
                "The materials that dry differ in crust depth or saturation. Mudline has one of each, "
                f"and takes those of material {lifts[0].material}.",
            )
        )
    month_length, first_month = _calendar(list(starts.values()) or lifts, climate.month_length, notes)
    table = {
        "evaporation": list(map(scale.length, climate.evaporation)),
        "rain": list(map(scale.length, climate.rain)),
        "first_month": first_month,
        "month_length": month_length,
        "efficiency": climate.evaporation_efficiency,
        "drainage_efficiency": climate.drainage_efficiency,
        "max_crust": scale.length(material.crust_depth),
        "saturation": material.crust_saturation,
    }
    try:
        Drying.parse(table)
    except InputError as error:
        if not starts or all(depth == 0 for depth, _ in crusts):
            notes.append(
                difference(
                    f"Nothing dries in this file, and [drying] is left out for its values ({error})",
                )
            )
            return None
    return table


def _calendar(starts: list[Entry], month_length: float, notes: list[Notice]) -> tuple[float, int]:
    """The length of a month, and the month of day 0, that put each start of drying in its stated month."""

    def misfit(calendar: tuple[float, int]) -> float:
        length, first = calendar
        return max(abs((first + s.drying_day / length - s.drying_month + 6) % 12 - 6) for s in starts)

    def best(*lengths: float) -> tuple[float, int]:
        return min(((length, first) for length in lengths for first in range(1, 13)), key=misfit)

    if month_length <= 0:
        return month_length, 1
    calendar = best(month_length)
    if misfit(calendar) > 1 and misfit(best(DAYS_PER_MONTH)) <= 1:
        calendar = best(DAYS_PER_MONTH)
        notes.append(
            difference(
                f"Months are {DAYS_PER_MONTH:g} days long, not {month_length:g}, so that every lift starts "
                "to dry in its stated month.",
            )
        )
    elif misfit(calendar) > 1:
        notes.append(
            difference(
                "The months in which drying starts do not follow from their days. Mudline keeps one "
                f"calendar, which is up to {misfit(calendar):.1f} months from the file's. Check "
                "drying.first_month."
            )
        )
    return calendar
