"""Grids that are laid out another way, put as a header over rows."""

from dataclasses import replace
from itertools import takewhile

from mudline.common.errors import InputError
from mudline.common.units import STRESS
from mudline.tables.cells import MOST_COLUMNS, Cell, Grid, Row, refuse_long, text_of
from mudline.tables.columns import Layout
from mudline.tables.header_text import parts_of, stresses_in
from mudline.tables.numerals import is_missing, is_text, is_value, numeral, range_ends
from mudline.tables.quantity import meaning
from mudline.tables.words import terms_of

_TITLE_ROWS = 60
_MOST_TRANSPOSED = 2000


def transposed(grid: Grid) -> Grid | None:
    """With the rows that are each a label and its values turned into columns. Titles stay above."""
    if len(grid.rows) > _MOST_TRANSPOSED:
        return None
    series = [row for row in grid.rows if _is_series(row)]
    if len(series) < 2:
        return None
    # Rows of names or remarks belong too, if they run about as far.
    reach = max(3, 0.6 * max(map(_extent, series)))
    block = [row for row in grid.rows if _is_series(row) or (_extent(row) >= reach and is_text(row))]
    if any(row.at(MOST_COLUMNS) != "" for row in block):
        problem = f"runs across more than {MOST_COLUMNS} columns, the limit. Put each quantity in a column."
        raise InputError(problem, code="too-large")
    columns = range(max((len(row.cells) for row in block), default=0))
    turned = [Row(n + 1, [row.at(n) for row in block]) for n in columns if n not in grid.hidden_columns]
    lines = {row.line for row in block}
    titles = [row for row in grid.rows if row.line not in lines]
    rows = [*titles, *(row for row in turned if row.filled)]
    return replace(grid, rows=rows, transposed=True, hidden_columns=frozenset())


def _extent(row: Row) -> int:
    return max(n for n, cell in enumerate(row.cells) if cell != "") + 1


def _is_series(row: Row) -> bool:
    kinds = [is_value(cell) for cell in row.cells if not is_missing(cell)]
    kinds[:1] = [False] if _is_a_load(row.cells[0]) and not _is_a_load(row.filled[-1]) else kinds[:1]
    labels = kinds.index(True) if True in kinds else len(kinds)
    return (
        len(kinds) - labels >= 2
        and sum(kinds[labels:]) > 0.7 * len(kinds[labels:])
        and (labels > 0 or row.cells[0] == "")
    )


def _is_a_load(cell: Cell) -> bool:
    found = numeral(cell)
    return bool(found and STRESS.factor(found.unit))


def unpivoted(grid: Grid, layout: Layout) -> Grid | None:
    """A row for each load, from a row for each specimen under headers such as "e at 50 kPa"."""
    if layout.along[0].dimension is not STRESS:
        return None
    for at, row in enumerate(grid.rows[:_TITLE_ROWS]):
        stresses = ((n, stresses_in(text_of(cell))) for n, cell in enumerate(row.cells))
        loads = {n: found[0] for n, found in stresses if len(found) == 1}
        if len(loads) < 3:
            continue
        # Loads that stand alone are under a merged cell, in the row that has the other headers.
        names = {load.string.replace(load[0], "").strip() for load in loads.values()}
        top = at - 1 if at and names == {""} else at
        name = names.pop() or text_of(grid.rows[top].at(min(loads)))
        if names or not any(meaning(name, each) for each in layout.measured):
            continue
        others = [n for n in range(len(grid.rows[top].cells)) if n not in loads]
        header = Row(row.line, [*(grid.rows[top].at(n) for n in others), "Stress", name])
        long = [
            Row(each.line, [*map(each.at, others), load["stress"], each.at(n)])
            for each in grid.rows[at + 1 :]
            for n, load in loads.items()
            if is_value(each.at(n))
        ]
        refuse_long(len(long))
        return replace(grid, rows=[*grid.rows[:top], header, *long], hidden_columns=frozenset())
    return None


def over_columns(row: Row, start: int, end: int) -> Row:
    """The row's cells in these columns, after its own label if they have none."""
    cells = [cell for cell in row.cells[start:end] if cell != ""]
    label = takewhile(lambda cell: not is_value(cell), row.cells) if cells and is_value(cells[0]) else ()
    return Row(row.line, [*label, *cells])


def with_numbers_as_names(grid: Grid, layout: Layout) -> Grid:
    """With a header's loads or plate numbers written as words, as in "Time, 25 kPa, 50 kPa".

    Such a row would otherwise pass for the first reading.
    """
    if layout.unnamed is None:
        return grid
    rows = list(grid.rows)
    for n, row in enumerate(grid.rows[:_TITLE_ROWS]):
        if cells := _loads_as_names(row, layout):
            rows[n] = Row(row.line, cells)
            rows[:n] = _without_load_title(rows[:n])
            continue
        first = _first_reading(grid.rows, n)
        if first and (cells := _as_names(row, rows[:n], layout)):
            rows[n] = Row(row.line, cells)
            rows[:n] = _without_load_title(rows[:n])
            # Rows between, such as the date of each load, are no part of the header.
            rows[n + 1 : first] = [each if is_text(each) else Row(0, []) for each in rows[n + 1 : first]]
    return replace(grid, rows=[row for row in rows if row.filled])


def _first_reading(rows: list[Row], header: int) -> int | None:
    """The row that starts with a value, under the rest of the header and any rows of particulars."""
    for n, row in enumerate(rows[header + 1 : header + 6], header + 1):
        if is_value(row.filled[0]):
            return None if _is_a_load(row.filled[0]) else n
        if not is_text(row) and not len(row.filled) == len(rows[header].filled) > 3:
            break
    return None


def _loads_as_names(row: Row, layout: Layout) -> list[Cell] | None:
    """For loads with their units, beside the time or the strain, in any order."""
    loads = [cell for cell in row.cells if _is_a_load(cell)]
    if len(loads) < 2 or len(loads) < sum(map(is_value, row.cells)):
        return None
    texts = [text_of(cell) for cell in row.filled if not is_value(cell)]
    if not any(
        meaning(text, each) for text in texts for each in layout.along if each.dimension is not STRESS
    ):
        return None
    return [f"at {cell}" if _is_a_load(cell) else cell for cell in row.cells]


def _as_names(row: Row, above: list[Row], layout: Layout) -> list[Cell] | None:
    start = next((n for n, cell in enumerate(row.cells) if is_value(cell)), 0)
    ends = [(range_ends(cell) or [cell])[-1] for cell in row.cells[start:]]
    numbers = [numeral(cell) for cell in ends if cell != ""]
    if start == 0 or len(numbers) < 2 or not all(numbers):
        return None
    labels = [text_of(cell) for cell in row.cells[:start]]
    nearby = [
        text_of(cell) for each in above[-1:] if is_text(each) and len(each.filled) < 3 for cell in each.filled
    ]
    own_unit = next(filter(None, map(_load_unit, labels)), "")
    is_along = any(meaning(text, each) for text in labels for each in layout.along)
    under_along = not any(labels) and any(meaning(text, each) for text in nearby[:1] for each in layout.along)
    unit = own_unit or next(filter(None, map(_load_unit, nearby[1:] if under_along else nearby)), "")
    has_units = all(_is_a_load(cell) for cell in ends if cell != "")
    if not (has_units or own_unit or is_along or (under_along and unit)):
        return None

    def name(cell: Cell) -> str:
        if has_units or unit:
            return f"at {text_of(cell)} {'' if has_units else unit}".strip()
        return f"no. {text_of(cell)}"

    return [*([""] * start if own_unit else labels), *(name(cell) if cell != "" else "" for cell in ends)]


def _without_load_title(above: list[Row]) -> list[Row]:
    """A "Load (kPa)" over the loads has now been written into each."""
    if not above or not is_text(above[-1]):
        return above
    cells = ["" if _load_unit(text_of(cell)) else cell for cell in above[-1].cells]
    return [*above[:-1], Row(above[-1].line, cells)]


def _load_unit(text: str) -> str:
    """The unit in a label such as "Load (kPa)" or "Cell pressure, kPa"; empty for any other text."""
    terms = terms_of(text)
    parts = parts_of(text, STRESS, ()) if terms & {"load", "stress"} else None
    if not parts or parts.at or terms & {"deviator", "pore", "back", "other"}:
        return ""
    return parts.unit if STRESS.factor(parts.unit) else ""
