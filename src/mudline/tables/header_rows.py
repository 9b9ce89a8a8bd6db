"""The rows of a grid that head a table: under any titles, merged, run over several rows, or over units."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from mudline.tables.cells import ALIGNED, SPACES, Grid, Row, text_of
from mudline.tables.columns import Candidates, Column, Layout, candidates
from mudline.tables.dates import is_date
from mudline.tables.header_text import stresses_in
from mudline.tables.numerals import is_missing, is_text, is_value
from mudline.tables.quantity import IDENTITY, Quantity, chosen_meaning, meaning
from mudline.tables.unit_text import is_unit
from mudline.tables.words import key, qualifiers, terms_of, words

_MOST_HEADER_ROWS = 4
_MOST_PARTICULARS = 8  # columns, such as a plate's position, that may come before dates that run across
_MOST_MISSES, _MOST_TRIED = 300, 20


class Header(NamedTuple):
    start: int
    body: int
    """The indices, among the grid's rows, of the header's first row and of the row after its last."""
    texts: list[str]
    candidates: Candidates
    lacking: list[str]
    """The groups of the layout, and the user's columns, that it does not have."""
    assumed: Quantity | None = None
    """What its unnamed columns are taken for, if no title says."""


class Nearest(NamedTuple):
    """The row that came closest to being a header."""

    closeness: tuple[bool, int, int]
    line: int | None
    header: Header

    @property
    def is_delimited(self) -> bool:
        """Whether it stands over a row of as many cells, which are values."""
        return self.closeness[0]


class HeaderSearch:
    """Looks for a layout's headers, in as many grids as it is shown. `chosen` are the user's own columns."""

    def __init__(self, layout: Layout, chosen: Mapping[str, str]) -> None:
        self.layout, self.chosen = layout, chosen
        self.nearest: Nearest | None = None

    def headers(self, grid: Grid) -> list[Header]:
        """One from each run of text rows that ends in a header."""
        headers: list[Header] = []
        misses, start = 0, 0
        for end in range(len(grid.rows) + 1):
            if end < len(grid.rows) and is_text(grid.rows[end]):
                continue
            if start < end:
                header = self._header_within(grid, start, end)
                headers += [header] if header else []
                misses = 0 if header else misses + 1
            if misses > _MOST_MISSES:
                break
            start = end + 1
        return headers

    def _header_within(self, grid: Grid, start: int, end: int) -> Header | None:
        """The last header among these text rows. Remarks, or a section's title, may come after it."""
        rows = reversed(range(max(start, end - _MOST_MISSES), end))
        for last in islice((n for n in rows if n == start or _continues_a_header(grid.rows[n])), _MOST_TRIED):
            header = self._ending_at(grid, start, last, end)
            self._remember(header, grid, end)
            if not header.lacking:
                return header
        return None

    def _ending_at(self, grid: Grid, first: int, last: int, values: int) -> Header:
        """The row at `last`, with as many of the rows above it as belong to it."""
        firsts = grid.rows[values : values + (_MOST_PARTICULARS if grid.transposed else 1)] or [Row(0, [])]
        below = next((row for row in firsts if is_date(row.at(0))), firsts[0])
        best = self._read(grid, last, last, below)
        for start in reversed(range(max(first, last + 1 - _MOST_HEADER_ROWS), last)):
            if grid.separator in (ALIGNED, SPACES) and len(grid.rows[start].cells) != len(
                grid.rows[last].cells
            ):
                break  # with no delimiter, nothing shows which cell is over which
            taller = self._read(grid, start, last, below)
            if self._is_better(taller, best, grid.rows[start], grid.rows[last]):
                best = taller
            elif not best.lacking:
                break
        return self._with_unnamed(best, grid) if best.lacking else best

    def _read(self, grid: Grid, start: int, last: int, below: Row) -> Header:
        texts = self._joined(grid.rows[start : last + 1])
        found = candidates(texts, self.layout, self.chosen)
        dated = self.layout.dated
        if dated and not found.keys() & set(self.layout.along):
            texts += [""] * (len(below.cells) - len(texts)) if is_date(below.at(0)) else []
            for n in (n for n in range(len(texts)) if is_date(below.at(n))):
                found.setdefault(dated, []).append(Column(n, texts[n], chosen_meaning("", dated)))
        return Header(start, last + 1, texts, found, self._lacking(found))

    def _is_better(self, taller: Header, shorter: Header, top: Row, bottom: Row) -> bool:
        if any(
            re.search(r"[:=] ?\S", text_of(cell)) and not stresses_in(text_of(cell)) for cell in top.filled
        ):
            return False  # it states a value
        if len(top.filled) == 1 and top.cells[0] != "":  # a title, unless the cell under it needs it
            return (
                len(taller.lacking) < len(shorter.lacking) and not terms_of(shorter.texts[0]) - qualifiers()
            )
        if _is_all_qualifiers(top) or (_is_units(bottom) and taller.start == taller.body - 2):
            return True  # "Pore" over "pressure" counts, even if it leaves no stress to read
        faults = [(len(each.lacking), self._ties(each)) for each in (taller, shorter)]
        if faults[0] != faults[1]:
            return faults[0] < faults[1]
        gained = taller.candidates.keys() - shorter.candidates.keys()
        if gained & set(self.layout.measured) and taller.candidates.keys() > shorter.candidates.keys():
            return len(top.filled) >= len(bottom.filled)  # "Void" over "Ratio"
        is_known = all(word.terms for cell in top.filled for word in words(_unbracketed(text_of(cell))))
        return is_known and len(taller.candidates) >= len(shorter.candidates)

    def _ties(self, header: Header) -> int:
        """How many columns cannot be told from the likeliest for their quantity."""
        return sum(
            (other.standing, other.meaning.label) == (columns[0].standing, columns[0].meaning.label)
            for quantity, columns in header.candidates.items()
            if quantity in self.layout.measured
            or (quantity in self.layout.needed and not self._is_wide(header))
            for other in columns[1:]
        )

    def _is_wide(self, header: Header) -> bool:
        return any(len(header.candidates.get(each, ())) > 1 for each in self.layout.measured)

    def _joined(self, rows: Sequence[Row]) -> list[str]:
        """Each column's texts from top to bottom. A merged cell is blank in all its columns but the first."""
        width = max(len(row.cells) for row in rows)
        texts = [""] * width
        for row in reversed(rows):
            repeats, spanning = Counter(texts), ""
            for n, lower in enumerate(list(texts)):
                own = text_of(row.at(n))
                own = "" if own != "-" and is_missing(own) else own
                if own or not lower:
                    spanning = own if lower else ""
                elif not is_unit(lower) and (repeats[lower] > 1 or not self._stands_alone(lower)):
                    own = spanning
                texts[n] = _above(own, lower, is_first=row is rows[0])
        return texts

    def _stands_alone(self, text: str) -> bool:
        return any(meaning(text, each) for each in self.layout.quantities) or "aside" in terms_of(text)

    def _with_unnamed(self, header: Header, grid: Grid) -> Header:
        """Columns headed only "SP-1" or "50 kPa" hold what a title says, or else the usual quantity."""
        usual = self.layout.unnamed
        if usual is None or header.lacking != list(self.layout.needs)[-1:]:
            return header
        above = grid.rows[max(header.start - 10, 0) : header.start]
        titles = [text_of(cell) for row in reversed(above) if is_text(row) for cell in row.filled]
        titled = (found for title in [*titles, grid.sheet] if (found := self._measured_in(title)))
        quantity, title = next(titled, (usual, ""))
        taken = {column.position for columns in header.candidates.values() for column in columns}
        columns = []
        for n, text in enumerate(header.texts):
            if n not in taken and _is_only_a_name(text, quantity):
                own, whole = chosen_meaning(text, quantity), chosen_meaning(title, quantity)
                read = own._replace(unit=own.unit or whole.unit, terms=own.terms | whole.terms)
                columns.append(Column(n, text, read))
        if not columns:
            return header
        whole_header = header.candidates | {quantity: columns}
        return header._replace(candidates=whole_header, lacking=[], assumed=None if title else quantity)

    def _measured_in(self, title: str) -> tuple[Quantity, str] | None:
        """The quantity that a title names, and the part of it that does."""
        for part in (title, *re.split(r" - |[,;:] ", title)):
            found = candidates([part], self.layout, {})
            for quantity in self.layout.measured:
                if quantity in found and found[quantity][0].meaning.suits:
                    return quantity, part
        return None

    def _lacking(self, found: Candidates) -> list[str]:
        chosen = [
            each.name for each in self.layout.quantities if each.name in self.chosen and each not in found
        ]
        return chosen + [name for name, group in self.layout.needs.items() if not found.keys() & set(group)]

    def _remember(self, header: Header, grid: Grid, values: int) -> None:
        # A row that heads columns of values shows the separator, whatever another split of it may spell.
        first = grid.rows[values].cells if values < len(grid.rows) else []
        heads = len(first) == len(header.texts) and sum(map(is_value, first)) > 1
        closeness = (heads, -len(header.lacking), sum(map(bool, header.texts)) if header.lacking else 0)
        if self.nearest and grid.transposed and (self.nearest.is_delimited or not heads):
            return
        if self.nearest and grid.separator == SPACES and not heads:
            return
        if not self.nearest or closeness > self.nearest.closeness:
            self.nearest = Nearest(
                closeness, None if grid.transposed else grid.rows[header.start].line, header
            )


def _continues_a_header(row: Row) -> bool:
    """A lone cell at the left is a remark or a section's title, unless it is a unit."""
    cells = [cell for cell in row.cells if not is_missing(cell)]
    return len(cells) > 1 or _is_units(row) or (bool(cells) and row.cells[0] == "")


def _is_units(row: Row) -> bool:
    texts = [text_of(cell) for cell in row.cells if not is_missing(cell)]
    units = [
        text for text in texts if is_unit(text) and text.casefold() not in ("a", "h", "s", "t", "v", "y")
    ]
    return bool(units) and 2 * len(units) >= len(texts)


def _is_all_qualifiers(row: Row) -> bool:
    found = [word.terms for cell in row.filled for word in words(text_of(cell))]
    return (
        all(terms and qualifiers().issuperset(terms) for terms in found)
        and set(found) - {("filler",)} != set()
    )


def _is_only_a_name(text: str, quantity: Quantity) -> bool:
    read = chosen_meaning(text, quantity)
    is_name = bool(re.search(r"\d", read.label) or (read.label and read.terms & IDENTITY))
    return is_name and read.terms <= IDENTITY | {"filler", "load", "stage", "on_datum"} and read.suits


def _above(upper: str, lower: str, is_first: bool) -> str:
    if key(upper) and key(upper) == key(lower):
        return lower
    if upper.endswith((")", "]")) and (
        lower == "(-)" or (lower.startswith("(") and key(upper).endswith(key(lower)))
    ):
        return upper  # it has its unit already
    is_bare_unit = upper == "-" or (is_unit(upper) and not upper.startswith(("(", "[")))
    return f"{f'({upper})' if is_bare_unit and not is_first else upper} {lower}".strip()


def _unbracketed(text: str) -> str:
    return re.sub(r"[(\[][^)\]]*[)\]]", "", text)
