"""Find the tables in a file: each header, the values stated above it, and the rows below."""

from dataclasses import replace

from mudline.common.errors import InputError, suggest
from mudline.common.messages import Level, Notice, Option, Text
from mudline.tables.blocks import Block, Body
from mudline.tables.cells import ALIGNED, MOST_COLUMNS, SPACES, Cell, Grid, Row, listed, text_of
from mudline.tables.choosing import with_columns
from mudline.tables.columns import Layout
from mudline.tables.constants import Constants, constants_in
from mudline.tables.header_rows import Header, HeaderSearch
from mudline.tables.numerals import is_text, is_value
from mudline.tables.origin import Origin
from mudline.tables.quantity import Quantity
from mudline.tables.reshaping import over_columns, transposed, unpivoted, with_numbers_as_names
from mudline.tables.source import Document, ReadOptions
from mudline.tables.table import Table
from mudline.tables.words import key

_MOST_TITLES = 100


def find_tables(
    document: Document, layout: Layout, options: ReadOptions, warnings: list[Notice]
) -> list[Table]:
    """Every table of this layout, on every sheet."""
    try:
        tables = _Finder(document, layout, _checked(options, layout), warnings).tables()
    except InputError as error:
        raise error.in_file(document.name) from None
    warnings += document.doubts
    return tables


def _checked(options: ReadOptions, layout: Layout) -> ReadOptions:
    names = {key(quantity.name): quantity.name for quantity in layout.quantities}
    for name in (*options.columns, *options.units, *options.values):
        if key(name) not in names:
            problem = f'"{name}" is not a quantity of this test. {suggest(name, names.values())}'
            raise InputError(problem, code="unknown-name")
    return replace(
        options,
        columns={names[key(name)]: str(header) for name, header in options.columns.items()},
        units={names[key(name)]: unit for name, unit in options.units.items()},
        values={names[key(name)]: value for name, value in options.values.items()},
    )


class _Finder:
    def __init__(
        self, document: Document, layout: Layout, options: ReadOptions, warnings: list[Notice]
    ) -> None:
        self.document, self.layout, self.options, self.warnings = document, layout, options, warnings
        self.search = HeaderSearch(layout, options.columns)

    def tables(self) -> list[Table]:
        failure = None
        for grids in self.document.arrangements():
            separator = grids[0].separator if grids else ""
            # Once a delimiter has put a header over values, splitting at spaces can only garble them.
            if separator == ALIGNED and self.search.nearest and self.search.nearest.is_delimited:
                break
            try:
                if tables := self._tables_in(grids):
                    return tables
            except InputError as error:
                failure = failure or error
                if separator != ALIGNED and error.code != "missing":
                    break
        raise failure or self._not_found()

    def _tables_in(self, grids: list[Grid]) -> list[Table]:
        found = [headed for grid in grids if (headed := self._headed(grid))]
        used = {grid.sheet for grid, _ in found}
        others = [grid for grid in grids if grid.rows and grid.sheet not in used] if found else []
        tables: list[Table] = []
        failures = []
        for grid, headers in found:
            try:
                tables += self._tables_of(grid, headers, grid.sheet if len(found) > 1 else "")
            except InputError as error:
                failures.append((grid.sheet, error))
        if failures and not tables:
            sheet, first = failures[0]
            raise first.replace(key=first.key or (sheet and f'sheet "{sheet}"') or None)
        for sheet, failure in failures:
            left_out = Notice(
                "left-out", f'Sheet "{sheet}" is left out: ', failure.message, level=Level.SERIOUS
            )
            self.warnings.append(left_out)
        if others:
            names = ", ".join(f'"{grid.sheet}"' for grid in others)
            self.warnings.append(
                Notice("no-table", f"No such table was found on sheet {names}.", level=Level.NOTE)
            )
        return self._with_front_sheet(tables, others)

    def _with_front_sheet(self, tables: list[Table], others: list[Grid]) -> list[Table]:
        """A sheet of particulars serves a lone table, and gives several what they can share."""
        short = [row for grid in others if len(grid.rows) < _MOST_TITLES for row in grid.rows]
        stated = constants_in(short, self.layout.extras)
        own = _shared(stated) if len({table.origin.sheet for table in tables}) > 1 else stated
        titles = _texts(short)
        return [
            replace(
                each,
                constants=own | each.constants,
                origin=replace(each.origin, titles=titles + each.origin.titles, particulars=stated),
            )
            for each in tables
        ]

    def _headed(self, grid: Grid) -> tuple[Grid, list[Header]] | None:
        """The grid as a header over rows, whichever way it was laid out, and its headers."""
        upright = with_numbers_as_names(self._with_a_header(grid), self.layout)
        headers = self.search.headers(upright)
        if any(header.body < len(upright.rows) for header in headers):
            return upright, headers
        if (long := unpivoted(grid, self.layout)) and (down := self.search.headers(long)):
            return long, down
        turned = transposed(grid) if not self._is_numbered() else None
        turned = turned and with_numbers_as_names(turned, self.layout)
        if turned and (across := self.search.headers(turned)):
            return turned, across
        return (upright, headers) if headers else None

    def _is_numbered(self) -> bool:
        return bool(self.options.columns) and all(map(str.isdigit, self.options.columns.values()))

    def _with_a_header(self, grid: Grid) -> Grid:
        """With a header put above the first values, if it has none and needs none."""
        if self._is_numbered():
            first = next((n for n, row in enumerate(grid.rows) if sum(map(is_value, row.cells)) > 1), None)
            if first is None or (first and len(grid.rows[first - 1].cells) >= len(grid.rows[first].cells)):
                return grid
            header: list[Cell] | None = [f"column {n + 1}" for n in range(len(grid.rows[first].cells))]
        elif header := self.layout.headerless(grid):
            first = next((n for n, row in enumerate(grid.rows) if sum(map(is_value, row.cells)) > 3), 0)
        return replace(grid, rows=[Row(0, header), *grid.rows[first:]]) if header else grid

    def _tables_of(self, grid: Grid, headers: list[Header], name: str) -> list[Table]:
        blocks, after = self._blocks(grid, headers)
        if not blocks:
            raise InputError("has a header but no readings under it. Export it again.", code="missing")
        stated = [self._constants(block.titles, grid) for _, block in blocks]
        below = self._constants(after, grid, self.layout.extras)
        # What is stated for the first table and for no other is the whole file's.
        once = {
            each: own for each, own in stated[0].items() if not any(each in later for later in stated[1:])
        }
        common = below if len(blocks) == 1 else _shared(below | once)
        tables = []
        for (header, block), own in zip(blocks, stated, strict=True):
            titles = [text_of(row.filled[0]) for row in block.titles if is_text(row)]
            origin = Origin(
                self.document.name,
                grid.sheet,
                grid.separator,
                grid.transposed,
                line=grid.rows[header.start].line,
                headers=tuple(header.texts),
                titles=_texts([*after, *block.titles] if len(blocks) == 1 else block.titles),
                sections=block.sections,
            )
            title = titles[-1] if titles and len(blocks) > 1 else name or origin.stem
            bare = Table(title, origin, {}, common | own, block.rows, self.options, self.warnings)
            things = with_columns(bare, header.candidates, self.layout, grid.hidden_columns)
            tables += self._with_own_values(things, block.titles, grid) if len(things) > 1 else things
            self._remark_on(tables[-1], header, block.remarks)
        if unread := [row for row in after if not self._constants([row], grid)][:_MOST_TITLES]:
            tables[-1].warn("row-left-out", f"No reading was found on {tables[-1].lines(unread)}: left out.")
        self._remark_on_sheet(tables[0], grid)
        return tables

    def _with_own_values(self, things: list[Table], titles: list[Row], grid: Grid) -> list[Table]:
        """Things that stand side by side may each have a value, such as e0, over their own columns."""
        shared = set.intersection(*({one.position for one in each.columns.values()} for each in things))
        starts = [min({one.position for one in each.columns.values()} - shared, default=0) for each in things]
        stated = []
        for start in starts:
            end = min((other for other in starts if other > start), default=MOST_COLUMNS)
            stated.append(self._constants([over_columns(row, start, end) for row in titles], grid))
        each_has = set.intersection(*map(set, stated))
        return [
            replace(thing, constants=thing.constants | {each: own[each] for each in each_has})
            for thing, own in zip(things, stated, strict=True)
        ]

    def _blocks(self, grid: Grid, headers: list[Header]) -> tuple[list[tuple[Header, Block]], list[Row]]:
        """Each block under its header, and the rows after the last."""
        blocks, between = [], grid.rows[: headers[0].start]
        for header, following in zip(headers, [*headers[1:], None], strict=True):
            body = Body(header, self.layout, grid.separator)
            rows = grid.rows[header.body : following and following.start]
            own = body.blocks(between, rows)
            blocks += [(header, block) for block in own]
            between = body.after if own else [*between, *body.after]
        return blocks, between[:_MOST_TITLES]

    def _constants(self, rows: list[Row], grid: Grid, quantities: tuple[Quantity, ...] = ()) -> Constants:
        return constants_in(rows, quantities or self.layout.statable, grid.separator in (ALIGNED, SPACES))

    def _remark_on(self, table: Table, header: Header, remarks: list[Row]) -> None:
        if remarks:
            table.warn("row-left-out", f"No reading was found on {table.lines(remarks)}: left out.")
        if header.assumed:
            doubt = f"No title says what the columns hold, so they are read as {header.assumed.label}."
            table.warn("column-guessed", doubt, " If they are not, name the quantity in a row above them.")
        for quantity, column in table.columns.items():
            if quantity.dimension and not table.has(quantity):
                table.warn("not-used", f'"{column.header}" has no values.', level=Level.NOTE)

    def _remark_on_sheet(self, table: Table, grid: Grid) -> None:
        if grid.hidden_lines:
            rows = listed(list(grid.hidden_lines), "row")
            table.warn("hidden", f"The workbook hides {rows}: left out. Unhide a row to have it read.")
        if any(row.at(MOST_COLUMNS) != "" for row in grid.rows[:_MOST_TITLES]):
            problem = f"Only the first {MOST_COLUMNS} columns are read. Split the table."
            table.warn("too-large", problem, level=Level.SERIOUS)

    def _not_found(self) -> InputError:
        nearest = self.search.nearest
        if not nearest:
            firsts = [group[0].name for group in self.layout.needs.values()]
            numbered = [
                part for n, name in enumerate(firsts, 1) for part in (" ", Option("columns", n, name))
            ]
            problem = Text("has no header row. Add one, or number the columns, as in", *numbered, ".")
            return InputError(problem, code="missing", lacking=next(iter(self.layout.needs)))
        lacking = nearest.header.lacking[0]
        seen = ", ".join(f'"{text[:40]}"' for text in nearest.header.texts[:15] if text)
        wanted = self.options.columns.get(lacking)
        name = lacking if wanted else self.layout.needs[lacking][0].name
        what = f'"{wanted}"' if wanted else f"for {lacking}"
        problem = Text(
            f"has no column {what} among {seen}. Name it with ", Option("columns", "HEADER", name), "."
        )
        return InputError(problem, line=nearest.line, code="missing", lacking=lacking)


def _shared(constants: Constants) -> Constants:
    return {quantity: stated for quantity, stated in constants.items() if quantity.is_shared}


def _texts(rows: list[Row]) -> tuple[str, ...]:
    return tuple(" ".join(map(text_of, row.filled))[:300] for row in rows[-_MOST_TITLES:])
