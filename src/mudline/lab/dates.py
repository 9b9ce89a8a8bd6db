"""A column of dates in any usual spelling. Day and month are never told apart by a guess."""

import re
from datetime import datetime, timedelta

from mudline.common.errors import InputError
from mudline.lab.grids import Cell, text_of

_MONTH_NAMES = (
    "jan ene|feb fev fév|mar mär maa mrt|apr avr abr|may mai mei|jun juin|"
    "jul juil|aug ago aoû|sep|oct okt|nov|dec dez déc dic"
)
_MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES.split("|"), 1) for name in names.split()}
_CLOCK = re.compile(
    r"[ t,]*(?<!\d)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)? ?"
    r"(?:z|utc|gmt)?(?:([-+])(\d\d):?(\d\d)?)?$"
)
_NOISE = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)\b|[年月日년월일]")
_DURATION = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_SERIAL_ZERO, _UNIX_ZERO = datetime(1899, 12, 30), datetime(1970, 1, 1)
_ORDERS = ("dmy", "mdy", "ymd")


def duration(cell: Cell) -> float | None:
    """Days in hours:minutes or hours:minutes:seconds."""
    match = _DURATION.fullmatch(text_of(cell))
    return int(match[1]) / 24 + int(match[2]) / 1440 + float(match[3] or 0) / 86400 if match else None


def is_date(cell: Cell) -> bool:
    """Whether the cell is spelt as a date; a bare number is not."""
    spelt = isinstance(cell, str) and not re.fullmatch(r"[\d ]*[.,]?\d*", cell)
    return spelt and any(_moment(cell, order) for order in _ORDERS)


def stated_order(header: str) -> str | None:
    """The order in a header such as "Date (dd/mm/yyyy)"."""
    found = re.search(r"\b(d|m)\1?[-/. ](?!\1)([dm])\2?[-/. ]yy", header.casefold())
    return found and f"{found[1]}{found[2]}y"


def read_dates(cells: list[tuple[int, Cell]], order: str | None) -> list[datetime]:
    """The moment in each (line, cell), under the one order of day and month that fits them all."""
    readings = {each: [_moment(cell, each) for _, cell in cells] for each in ([order] if order else _ORDERS)}
    whole = {each: [m for m in moments if m] for each, moments in readings.items() if all(moments)}
    if not whole:
        line, cell = cells[min(readings.values(), key=lambda moments: moments.count(None)).index(None)]
        wanted = f"in the order {order}" if order else "in the same order as the others"
        raise InputError(f'"{text_of(cell)}" is not a date {wanted}. Write it as 2024-01-31.', line=line)
    # Most dates with a two-digit year also parse year first, which spreads a month's days over decades.
    spans = {each: max(moments) - min(moments) for each, moments in whole.items()}
    if spans.get("ymd", timedelta()) > min(spans.values()):
        del whole["ymd"]
    for (line, cell), *moments in zip(cells, *whole.values(), strict=True):
        if len(set(moments)) > 1:
            meanings = " or ".join(dict.fromkeys(f"{m.day} {m:%B %Y}" for m in moments))
            raise InputError(
                f'"{text_of(cell)}" could be {meanings}, and no other date tells day from month. '
                f"State the order with {' or '.join(f'--date-order {each}' for each in whole)}.",
                line=line,
            )
    return next(iter(whole.values()))


def _moment(cell: Cell, order: str) -> datetime | None:
    text = (cell if isinstance(cell, str) else f"{cell:f}").casefold()
    try:
        if re.fullmatch(r"\d+([.,]\d+)?", text):
            return _from_number(float(text.replace(",", ".")))
        clock = _CLOCK.search(text) if len(text) < 60 else None
        day = _day(_NOISE.sub(" ", text[: clock.start()] if clock else text), order)
        return day + _time_of_day(clock) if day and clock else day
    except (ValueError, OverflowError):
        return None


def _from_number(number: float) -> datetime | None:
    if 15_000 < number < 80_000:
        return _SERIAL_ZERO + timedelta(seconds=round(number * 86400))
    if 19_000_000 < number < 22_000_000:
        return datetime.strptime(f"{number:.0f}", "%Y%m%d")
    if 1e8 < number < 1e13:
        return _UNIX_ZERO + timedelta(seconds=number if number < 1e10 else number / 1000)
    return None


def _day(text: str, order: str) -> datetime | None:
    parts = re.findall(r"\d+|[^\W\d]+", text)
    words = [part for part in parts if not part.isdigit()]
    if len(parts) != 3 or len(words) > 1:
        return None
    if len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    elif words:
        order = "mdy" if parts[0] in words else "dmy"
    elif len(parts[2]) == 4 and order == "ymd":
        return None
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if len(year) not in (2, 4):
        return None
    century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
    number = int(month) if month.isdigit() else _MONTHS.get(month[:4], _MONTHS.get(month[:3], 0))
    return datetime(century + int(year), number, int(day))


def _time_of_day(clock: re.Match[str]) -> timedelta:
    hours, minutes, seconds, half, sign, zone_hours, zone_minutes = clock.groups("0")
    hour = int(hours) if half == "0" else int(hours) % 12 + 12 * (half == "pm")
    zone = timedelta(hours=int(zone_hours), minutes=int(zone_minutes)) * (-1 if sign == "-" else 1)
    return timedelta(hours=hour, minutes=int(minutes), seconds=float(seconds.replace(",", "."))) - zone
