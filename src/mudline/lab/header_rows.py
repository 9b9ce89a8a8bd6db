"""The rows of a grid that head a table: under any titles, run over two rows, or over a row of units."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from mudline.common.errors import InputError
from mudline.lab.columns import Candidates, Layout, candidates
from mudline.lab.dates import duration, is_date
from mudline.lab.grids import ALIGNED, SPACES, Cell, Grid, Row, text_of
from mudline.lab.headers import Quantity, is_unit
from mudline.lab.numerals import numeral

SUMMARY_ROW = re.compile(r"(grand |sub)?(totals?|sum|mean|average|avg|max(imum)?|min(imum)?):?", re.I)
_MOST_TEXT_ROWS = 300


class Header(NamedTuple):
    start: int
    body: int
    """The indices, among the grid's rows, of the header and of the first row of values."""
    texts: list[str]
    units: Row | None
    candidates: Candidates


class Nearest(NamedTuple):
    """The row that came closest to being a header, and the groups of quantities that it lacks."""

    closeness: tuple[bool, int, int]
    row: Row
    lacking: list[tuple[Quantity, ...]]

    @property
    def heads_values(self) -> bool:
        return self.closeness[0]


def is_value(cell: Cell) -> bool:
    if isinstance(cell, str) and not any(map(str.isdigit, cell)):
        return False
    found = numeral(cell)
    if found and (not found.unit or is_unit(found.unit)):
        return True
    return duration(cell) is not None or is_date(cell)


def is_text(row: Row) -> bool:
    return not any(map(is_value, row.cells))


class HeaderSearch:
    """Looks for a layout's headers, in as many grids as it is shown. `chosen` are the user's own columns."""

    def __init__(self, layout: Layout, chosen: Mapping[str, str]) -> None:
        self.layout, self.chosen = layout, chosen
        self.nearest: Nearest | None = None

    def headers(self, grid: Grid) -> list[Header]:
        headers: list[Header] = []
        misses = 0
        for index, row in enumerate(grid.rows):
            if (headers and index < headers[-1].body) or not is_text(row):
                continue
            header = self._header(grid.rows, index)
            headers += [header] if header else []
            misses = 0 if header else misses + 1
            if misses > _MOST_TEXT_ROWS:
                break
        return headers

    def _header(self, rows: list[Row], index: int) -> Header | None:
        """The header at this row: alone, over a row of units, or run over two rows."""
        row, body = rows[index], index + 1
        below = []
        while body < min(len(rows), index + 3) and is_text(rows[body]):
            below.append(rows[body])
            body += 1
        if body < len(rows) and is_text(rows[body]):
            return None
        texts = [text_of(cell) for cell in row.cells]
        units = next((each for each in below if any(is_unit(text_of(cell)) for cell in each.cells)), None)
        found = self._candidates(texts, units)
        if self._lacking(found) and below and below[0] is not units:
            if not self._lacking(self._candidates([text_of(cell) for cell in below[0].cells], None)):
                return None
            texts = [f"{text} {text_of(below[0].at(n))}".strip() for n, text in enumerate(texts)]
            found = max(found, self._candidates(texts, units), key=len)
        lacking = self._lacking(found)
        # A row that heads columns of values shows the separator, whatever another split of it may spell.
        first = rows[body].cells if body < len(rows) else []
        heads = len(first) == len(row.cells) and sum(map(is_value, first)) > 1
        closeness = (heads, -len(lacking), sum(cell != "" for cell in row.cells) if lacking else 0)
        if not self.nearest or closeness > self.nearest.closeness:
            self.nearest = Nearest(closeness, row, lacking)
        if lacking or (below and not units and self._numbered()):
            return None
        return Header(index, body, texts, units, found)

    def _numbered(self) -> bool:
        return any(map(str.isdigit, self.chosen.values()))

    def _lacking(self, found: Candidates) -> list[tuple[Quantity, ...]]:
        chosen = [(each,) for each in self.layout.quantities if each.name in self.chosen]
        return [group for group in (*chosen, *self.layout.needs) if not found.keys() & set(group)]

    def _candidates(self, texts: list[str], units: Row | None) -> Candidates:
        return candidates(texts, units, self.layout, self.chosen)


def check_widths(rows: list[Row], header: list[str], separator: str) -> None:
    """Refuse a row whose cells would land under the wrong headers."""
    for row in rows:
        spilt = separator == "," and any(map(numeral, row.cells[len(header) :]))
        if spilt or (separator in (ALIGNED, SPACES) and len(row.cells) != len(header)):
            cure = "Put quotes round numbers with commas" if spilt else "Fill every gap"
            raise InputError(
                f"has {len(row.cells)} cells under {len(header)} headers. {cure}, or separate with tabs.",
                line=row.line,
            )
