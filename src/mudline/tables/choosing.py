"""One column for each quantity: by its header, then by its numbers, and failing both by asking."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.messages import Level, Option, Text
from mudline.common.units import NUMBER
from mudline.tables.cells import text_of
from mudline.tables.columns import Candidates, Column, Layout
from mudline.tables.numerals import is_missing, is_value
from mudline.tables.quantity import Quantity, chosen_meaning
from mudline.tables.table import Table

_COUNT = re.compile(r"(?:no |test )?(?:[1-5](?:st|nd|rd|th)?|[abc]|i{1,3}|first|second|third)?", re.I)
_ANY = re.compile(".*")
_WEIGHTY = frozenset({"effective", "corrected", "net", "cumulative"})
_ROWS_TRIED = 2000
_AGREE = 0.01  # of a column's greatest value, which allows for rounding in another unit


def with_columns(bare: Table, found: Candidates, layout: Layout, hidden: frozenset[int]) -> list[Table]:
    """The table with its columns chosen; or several, if it has a column for each specimen or plate."""
    labels = [(each, column) for each in found if each.is_label for column in found[each]]
    usable = {each: _usable(bare, each, found[each], hidden) for each in found if not each.is_label}
    # A value stated beside the table is surer than a column with words that are not known.
    for each in bare.constants.keys() & usable.keys() - set(layout.needed):
        if usable[each][0].meaning.guessed and not bare.constants[each][0].meaning.guessed:
            del usable[each]
    counted = _repeats({each: usable[each] for each in layout.measured if each in usable}, _COUNT)
    usable |= {each: alike[:1] for each, alike in counted.items()}
    tables = []
    for name, own in _side_by_side(bare, usable, layout):
        repeats, columns = counted | _repeats({each: own[each] for each in own.keys() - layout.measured}), {}
        own = own | {each: alike[:1] for each, alike in repeats.items()}
        for quantity in own:
            column = _choose(bare, quantity, own[quantity], layout)
            if column and not _holds_words(bare, quantity, column, own, layout):
                columns[quantity] = _as_known(column) if name else column  # its unknown words are the name
        read = {column.position for column in columns.values()}
        naming = tuple((each, column) for each, column in labels if column.position not in read)
        rivals = {
            one.position: each
            for each in columns
            for one in found[each]
            if one.position not in read and not _is_among(one, naming)
        }
        origin = replace(bare.origin, rivals=rivals, repeats=repeats, labels=naming)
        tables.append(replace(bare, name=name or bare.name, origin=origin, columns=columns, taken={}))
        _warn_of_better_names(tables[-1], found, layout)
        for column in (column for column in columns.values() if column.position in hidden):
            bare.warn("hidden", f'"{column.header}" is a hidden column, and is read.')
    return tables


def _warn_of_better_names(table: Table, found: Candidates, layout: Layout) -> None:
    """A header that other words ruled out may yet be the effective or corrected one."""
    claimed = {column.position for columns in found.values() for column in columns}
    for quantity in (each for each in layout.needed if each in table.columns and not table.is_chosen(each)):
        lacks = _WEIGHTY.intersection(quantity.prefers.split()) - table.columns[quantity].meaning.terms
        for header in (text for n, text in enumerate(table.origin.headers) if n not in claimed):
            read = chosen_meaning(header, quantity)
            if (
                read.terms & lacks
                and read.terms & table.columns[quantity].meaning.terms & quantity.own_terms
                and read.suits
            ):
                _warn_of_rival(table, quantity, table.columns[quantity].header, header)


def _warn_of_rival(table: Table, quantity: Quantity, header: str, rival: str) -> None:
    choice = f'"{header}" is read as the {quantity.label}, and not "{rival}". To choose, use '
    table.warn("column-guessed", choice, Option("columns", "HEADER", quantity.name), ".", level=Level.SERIOUS)


def _repeats(found: Candidates, label: re.Pattern[str] = _ANY) -> Candidates:
    """The columns that differ only by such a label, as "Penetration 1" and "2nd penetration" do."""
    repeats = {}
    for quantity, columns in found.items():
        best = [
            each for each in columns if quantity.is_repeated and each.standing[0] == columns[0].standing[0]
        ]
        is_labelled = all(label.fullmatch(each.meaning.label) for each in best)
        if is_labelled and len({each.header for each in best}) == len(best) > 1:
            repeats[quantity] = best
    return repeats


def _is_among(column: Column, labels: Sequence[tuple[Quantity, Column]]) -> bool:
    return any(other.position == column.position for _, other in labels)


def _as_known(column: Column) -> Column:
    return column._replace(meaning=column.meaning._replace(guessed=False))


def _holds_values(table: Table, quantity: Quantity, column: Column) -> bool:
    cells = (row.at(column.position) for row in table.rows)
    return any(map(is_value, cells)) if quantity.dimension else any(cells)


def _holds_words(table: Table, quantity: Quantity, column: Column, found: Candidates, layout: Layout) -> bool:
    """Whether a column that can be spared holds only words: "Day" may head weekdays, or "Tag" names."""
    is_only_one = any(found.keys() & set(group) == {quantity} for group in layout.needs.values())
    texts = [text_of(cell) for row in table.rows if not is_missing(cell := row.at(column.position))]
    is_numbered = quantity.dimension is NUMBER and any(map(str.isdigit, "".join(texts)))  # "Step 3"
    return bool(texts) and not (is_only_one or is_numbered or _holds_values(table, quantity, column))


def _usable(table: Table, quantity: Quantity, columns: list[Column], hidden: frozenset[int]) -> list[Column]:
    """Without those that are empty or hidden, while others remain."""
    filled = [each for each in columns if _holds_values(table, quantity, each)] or columns[:1]
    return [each for each in filled if each.position not in hidden] or filled


def _side_by_side(table: Table, found: Candidates, layout: Layout) -> list[tuple[str, Candidates]]:
    """Each thing that has columns of its own, by name. A table of one thing gives one, with no name."""
    for quantity in (each for each in layout.measured if each in found):
        best = [each for each in found[quantity] if each.meaning.rank == found[quantity][0].meaning.rank]
        best.sort(key=lambda column: column.position)
        names = [column.meaning.label for column in best]
        if len(best) > 1 and all(names) and len(set(names)) > 1 and not table.is_chosen(quantity):
            return _by_name(found, best, layout)
        along = [sorted(found[each]) for each in layout.along if len(found.get(each, ())) == len(best) > 1]
        if along and len({column.header for column in best}) == 1:
            starts = [min(pair).position for pair in zip(along[0], best, strict=True)]
            return _by_position(table.name, found, starts)
    return [("", _beside_its_own_time(found, layout))]


def _beside_its_own_time(found: Candidates, layout: Layout) -> Candidates:
    """Where "Time" heads several columns, each starts a series. Only the measured one is kept."""
    measured = next((min(found[each]).position for each in layout.measured if each in found), -1)
    for columns in (sorted(found[each]) for each in layout.along if each in found):
        starts = [column.position for column in columns]
        is_timed = columns[0].meaning.terms & {"time", "date", "t"} and starts[0] < measured
        if (
            is_timed
            and len({column.header for column in columns}) == 1 < len(columns)
            and min(np.diff(starts)) > 1
        ):
            own = max(start for start in starts if start < measured)
            end = min((start for start in starts if start > measured), default=np.inf)
            kept = {each: [one for one in found[each] if own <= one.position < end] for each in found}
            return {quantity: columns for quantity, columns in kept.items() if columns}
    return found


def _by_name(found: Candidates, measured: list[Column], layout: Layout) -> list[tuple[str, Candidates]]:
    names = [column.meaning.label for column in measured]
    things = []
    for column in measured:
        name, own = column.meaning.label, {}
        for quantity, columns in found.items():
            mine = [each for each in columns if each.meaning.label == name]
            if column in columns:  # a load may come twice, on the way up and on the way down
                mine = [each for each in mine if each == column or each not in measured]
            shared = [
                each
                for each in columns
                if each.meaning.label not in names and quantity not in layout.measured
            ]
            own[quantity] = _nearest_of_a_kind(mine or shared, column)
        things.append((name, {quantity: columns for quantity, columns in own.items() if columns}))
    return things


def _nearest_of_a_kind(columns: list[Column], measured: Column) -> list[Column]:
    """Where a header such as "Time" is repeated for each thing, the last one before its own column."""
    before = [each for each in columns if each.position < measured.position]
    return [max(before)] if before and len({each.header for each in columns}) == 1 else columns


def _by_position(name: str, found: Candidates, starts: list[int]) -> list[tuple[str, Candidates]]:
    things = []
    for number, (start, end) in enumerate(zip(starts, [*starts[1:], np.inf], strict=True), 1):
        own = {
            quantity: [each for each in columns if len(columns) == 1 or start <= each.position < end]
            for quantity, columns in found.items()
        }
        things.append(
            (f"{name} {number}", {quantity: columns for quantity, columns in own.items() if columns})
        )
    return things


def _choose(table: Table, quantity: Quantity, columns: list[Column], layout: Layout) -> Column | None:
    """None for a quantity that is not needed, if two columns remain for it."""
    best, *others = columns
    rivals = [each for each in others if each.meaning.suits]
    values = {each: _trial(table, quantity, each) for each in [best, *rivals[:8]]} if rivals else {}
    for rival in rivals[:8]:
        is_tie = rival.standing == best.standing
        if _supersedes(values[rival], values[best], is_tie):
            best = rival
    equals = [each for each in values if each is not best and each.meaning.rank == best.meaning.rank]
    differing = [each for each in equals if not _is_settled(values[best], values[each])]
    option = Option("columns", "HEADER", quantity.name)
    if tied := [each for each in differing if each.standing == best.standing]:
        names = " and ".join(
            f'"{each.header}" (column {each.position + 1})' for each in sorted([best, *tied])[:4]
        )
        problem = Text(
            f"{names} could each be the {quantity.label}. Choose with ",
            option,
            ", or give the column's number.",
        )
        if quantity in layout.needed:
            raise table.error("ambiguous", problem)
        table.warn("ambiguous", problem, " Neither is read.")
        return None
    for other in differing[:1] if quantity in layout.needed else ():
        _warn_of_rival(table, quantity, best.header, other.header)
    return best


def _trial(table: Table, quantity: Quantity, column: Column) -> Array | None:
    if quantity.dimension is None:
        return None
    try:
        return replace(table.quiet(), columns={quantity: column}, rows=table.rows[:_ROWS_TRIED]).numbers(
            quantity
        )
    except InputError:
        return None


def _is_settled(best: Array | None, other: Array | None) -> bool:
    """Whether the numbers show that nothing is lost by leaving the other column."""
    if best is None or other is None:
        return False
    return _agree(best, other) or _supersedes(best, other, True)


def _supersedes(values: Array | None, others: Array | None, is_tie: bool) -> bool:
    """Whether `values` are the running total of `others` or, in a tie, their values a row later."""
    if values is None or others is None or _agree(values, others):
        return False
    is_total = len(values) > 2 and _agree(values[1:], values[:-1] + others[1:])
    return is_total or (is_tie and _agree(values[:-1], others[1:]))


def _agree(a: Array, b: Array) -> bool:
    both = np.isfinite(a) & np.isfinite(b)
    if both.sum() < min(2, len(a)) or not both.any():
        return False
    scale = np.ptp(a[both]) or np.abs(a[both]).max()
    return bool(np.all(np.abs(a - b)[both] <= _AGREE * np.minimum(scale, np.abs(a[both]) + 0.2 * scale)))
