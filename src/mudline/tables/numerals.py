"""Numbers as people write them: 1,234.5, 1.234,5, 1 234,5, (12), 12- and 12 mm."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from mudline.tables.cells import Cell, Row, text_of
from mudline.tables.dates import duration, is_date
from mudline.tables.unit_text import is_unit

_MISSING = re.compile(r"|[-—―ー.?/*]+|n\.?/?[ad]\.?|nan|null|none|nr|nil|missing|#[a-z/0_ ]+[!?]?", re.I)
_NO_READING = re.compile(r"-9{4,}([.,](0*|9+))?")
_PLAIN = re.compile(r"-?\d{1,15}(?:\.\d{1,20})?")
_DIGITS_AND_A_MARK = re.compile(r"-?\d{1,15}(?:[.,]\d{1,20})?")
_SWAPPED = str.maketrans(".,", ",.")
_NUMERAL = re.compile(
    r"'?(?P<sign>[-+(]?) ?(?P<digits>[.,]?\d(?:[\d.,]|[ '’](?=\d{3}))*)"
    r"(?:(?:[eEdD]| ?[x×*] ?10\^?)(?P<power>[-+]?\d{1,3}))?(?P<after>[-)]?) ?(?P<unit>(?:%|[^\W\d]).*)?"
    r"(?:[*†]{1,3}| ?\((?i:(?:un|re)?load(?:ing)?)\))?"  # the mark of a footnote, or the way a load goes
)
_STYLES = {
    style: re.compile(rf"(\d*|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)(?:[{mark}](\d*))?")
    for style, mark, group in (("point", ".", ","), ("comma", ",", "."))
}
RANGE_MARK = r" ?(?:->|-|~|〜|—|→|to|bis|tot|à|a) ?"
_RANGE = re.compile(rf"(\d[\d.,]*)(?: ?[A-Za-z]{{3}})??{RANGE_MARK}(\d[\d.,]*(?: ?[A-Za-z]\S*)?)")


class Numeral(NamedTuple):
    """A cell's value under each decimal mark that can explain it, and any unit after it."""

    values: dict[str, float]
    unit: str = ""
    mark: str = ""  # the decimal mark, if its one point or comma is not a thousands separator

    @property
    def ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell[:1].isdigit() and bool(_MISSING.fullmatch(cell))


def is_excuse(cell: Cell) -> bool:
    """Whether it is words with no figure, or the row of nines that a logger writes for no reading."""
    text = text_of(cell)
    return bool(_NO_READING.fullmatch(text)) or not (any(map(str.isdigit, text)) or is_missing(cell))


@lru_cache(maxsize=4096)
def numeral(cell: Cell) -> Numeral | None:
    if not isinstance(cell, str):
        return Numeral({"point": cell, "comma": cell})
    match = _NUMERAL.fullmatch(cell) if len(cell) < 60 else None
    if not match or (signs := match["sign"] + match["after"]) not in ("", "+", "-", "()") or signs == ")":
        return None
    values = {}
    for style, pattern in _STYLES.items():
        parts = pattern.fullmatch(match["digits"])
        if parts and (parts[1].isdigit() or not parts[1] or not match["power"]):
            whole = re.sub(r"\D", "", parts[1])
            value = float(f"0{whole}.{parts[2] or 0}e{match['power'] or 0}")
            values[style] = -value if signs in ("-", "()") else value
    mark = "comma" if "," in match["digits"] else "point"
    return Numeral(values, match["unit"] or "", mark) if values else None


def is_plain(cell: Cell) -> bool:
    """Whether it is only digits, with at most a sign and a point. Most cells are, and are read faster."""
    return not isinstance(cell, str) or bool(_PLAIN.fullmatch(cell))


def plain_numbers(cells: list[Cell], mark: str | None) -> list[Cell] | None:
    """The cells as Python reads numbers, if all are plain under this decimal mark."""
    if mark == "comma":
        cells = [cell.translate(_SWAPPED) if isinstance(cell, str) else cell for cell in cells]
    return cells if mark and all(map(is_plain, cells)) else None


def range_ends(cell: Cell) -> tuple[str, str] | None:
    """The two numbers in "25 - 50" or "25 to 50 kPa"."""
    match = _RANGE.fullmatch(cell) if isinstance(cell, str) and len(cell) < 60 else None
    return (match[1], match[2]) if match else None


def is_value(cell: Cell) -> bool:
    """Whether it is a number, a range, a length of time or a date, and not words."""
    if not isinstance(cell, str) or _DIGITS_AND_A_MARK.fullmatch(cell):
        return True
    if not any(map(str.isdigit, cell)):
        return False
    found = numeral(cell)
    if found and (not found.unit or is_unit(found.unit)):
        return True
    return duration(cell) is not None or bool(range_ends(cell)) or is_date(cell)


def is_text(row: Row) -> bool:
    return not any(map(is_plain, row.cells)) and not any(map(is_value, row.cells))


def shown_marks(cells: Iterable[Cell], small: bool) -> set[str]:
    """The decimal marks that these cells prove. A `small` quantity never has a thousands separator."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    marks = set()
    for sign in ".,":
        # Cells with as many digits before and after the mark prove the same, so one of each is enough.
        alike = {(len(text), text.find(sign), text[0] == "0"): text for text in texts if sign in text}
        parts = (part for text in alike.values() for part in range_ends(text) or [text])
        for each in filter(None, map(numeral, parts)):
            marks |= set(each.values) if len(each.values) == 1 else set()
            marks |= {each.mark} if small and each.ambiguous else set()
    return marks


def continues_in_thousands(numerals: list[Numeral]) -> bool:
    """Whether a column runs like 400, 800, 1,600, which only a thousands separator makes one series."""
    edges = [(a, b) if a.ambiguous else (b, a) for a, b in pairwise(numerals) if a.ambiguous != b.ambiguous]
    sizes = [[max(map(abs, each.values.values())) for each in edge] for edge in edges]
    return bool(sizes) and all(marked <= 10 * whole and whole < 1000 for marked, whole in sizes)
