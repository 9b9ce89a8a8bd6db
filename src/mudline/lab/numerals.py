"""Numbers as people write them: 1,234.5, 1.234,5, 1 234,5, (12), 12- and 12 mm."""

import re
from itertools import pairwise
from typing import NamedTuple

from mudline.lab.grids import Cell

_MISSING = re.compile(r"|[-—.?/*]+|n\.?/?[ad]\.?|nan|null|none|nr|nil|missing|#[a-z/0_ ]+[!?]?", re.I)
_NUMERAL = re.compile(
    r"'?(?P<sign>[-+(]?) ?(?P<digits>[.,]?\d(?:[\d.,]|[ '’](?=\d{3}))*)"
    r"(?:(?:[eEdD]| ?[x×*] ?10\^?)(?P<power>[-+]?\d{1,3}))?(?P<after>[-)]?) ?(?P<unit>(?:%|[^\W\d]).*)?"
)
_STYLES = {
    style: re.compile(rf"(\d*|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)(?:[{mark}](\d*))?")
    for style, mark, group in (("point", ".", ","), ("comma", ",", "."))
}


class Numeral(NamedTuple):
    """A cell's value under each decimal mark that can explain it, and any unit after it."""

    values: dict[str, float]
    unit: str = ""
    mark: str = ""  # the decimal mark, if its one point or comma is not a thousands separator

    @property
    def ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_MISSING.fullmatch(cell))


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


def shown_marks(numerals: list[Numeral], small: bool) -> set[str]:
    """The decimal marks that these cells prove. A `small` quantity never has a thousands separator."""
    proved = {next(iter(each.values)) for each in numerals if len(each.values) == 1}
    return proved | {each.mark for each in numerals if small and each.ambiguous}


def continues_in_thousands(numerals: list[Numeral]) -> bool:
    """Whether a column runs like 400, 800, 1,600, which only a thousands separator makes one series."""
    edges = [(a, b) if a.ambiguous else (b, a) for a, b in pairwise(numerals) if a.ambiguous != b.ambiguous]
    sizes = [[max(map(abs, each.values.values())) for each in edge] for edge in edges]
    return bool(sizes) and all(marked <= 10 * whole and whole < 1000 for marked, whole in sizes)
