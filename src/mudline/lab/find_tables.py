"""Find the tables in a file: each header, its units, the values stated above it and the rows below."""

import re
from collections.abc import Iterator
from dataclasses import replace

from mudline.common.errors import InputError, suggest
from mudline.lab.columns import Layout
from mudline.lab.grids import ALIGNED, SPACES, Cell, Grid, Row, layouts, text_of
from mudline.lab.header_rows import SUMMARY_ROW, Header, HeaderSearch, check_widths, is_text, is_value
from mudline.lab.headers import AT_THE_END, VAGUE, Quantity, is_unit, key, match
from mudline.lab.numerals import numeral
from mudline.lab.source import ReadOptions, Upload, stem
from mudline.lab.table import Column, Table, list_lines


def find_tables(file: Upload, layout: Layout, options: ReadOptions, warnings: list[str]) -> list[Table]:
    """Every table of this layout, on every sheet."""
    try:
        return _Finder(layout, _checked(options, layout), warnings).tables(file)
    except InputError as error:
        raise error.in_file(file.name) from None


def _checked(options: ReadOptions, layout: Layout) -> ReadOptions:
    names = {key(quantity.name): quantity.name for quantity in layout.quantities}
    for name in (*options.columns, *options.units, *options.values):
        if key(name) not in names:
            raise InputError(f'"{name}" is not a quantity of this test. {suggest(name, names.values())}')
    return replace(
        options,
        columns={names[key(name)]: str(header) for name, header in options.columns.items()},
        units={names[key(name)]: unit for name, unit in options.units.items()},
        values={names[key(name)]: value for name, value in options.values.items()},
    )


class _Finder:
    def __init__(self, layout: Layout, options: ReadOptions, warnings: list[str]) -> None:
        self.layout, self.options, self.warnings = layout, options, warnings
        self.search = HeaderSearch(layout, options.columns)

    def tables(self, file: Upload) -> list[Table]:
        failure, delimited = None, False
        for grids in layouts(file.content):
            if grids and grids[0].separator == ALIGNED:
                delimited = bool(self.search.nearest and self.search.nearest.heads_values)
            headed = map(self._headed, grids)
            found = [(grid, headers) for grid in headed if (headers := self.search.headers(grid))]
            tables = []
            for grid, headers in found:
                name = grid.sheet if len(found) > 1 else stem(file.name)
                try:
                    tables += list(self._blocks(grid, headers, name))
                except InputError as error:
                    failure = failure or (error.under(grid.sheet) if grid.sheet else error)
                    self.warnings += [f'Sheet "{grid.sheet}" is left out: {error}'] if grid.sheet else []
            if tables:
                used = {grid.sheet for grid, _ in found}
                others = [f'"{grid.sheet}"' for grid in grids if grid.rows and grid.sheet not in used]
                self.warnings += [f"No such table was found on sheet {', '.join(others)}."] if others else []
                return tables
            if failure and grids[0].separator in (ALIGNED, SPACES) and delimited:
                failure = None
            elif failure and grids[0].separator != ALIGNED:
                break
        raise failure or self._not_found()

    def _headed(self, grid: Grid) -> Grid:
        """The grid, with a header put above the first values if it has none and needs none."""
        chosen = self.options.columns.values()
        if chosen and all(map(str.isdigit, chosen)):
            first = next((n for n, row in enumerate(grid.rows) if sum(map(is_value, row.cells)) > 1), None)
            if first is None or (first and len(grid.rows[first - 1].cells) >= len(grid.rows[first].cells)):
                return grid
            header: list[Cell] | None = [f"column {n + 1}" for n in range(len(grid.rows[first].cells))]
        else:
            header = self.layout.headerless(grid)
            first = next((n for n, row in enumerate(grid.rows) if sum(map(is_value, row.cells)) > 3), 0)
        return replace(grid, rows=[Row(0, header), *grid.rows[first:]]) if header else grid

    def _blocks(self, grid: Grid, headers: list[Header], name: str) -> Iterator[Table]:
        above = grid.rows[: headers[0].start]
        for number, header in enumerate(headers, 1):
            rows = grid.rows[header.body : headers[number].start if number < len(headers) else None]
            columns = self._columns(header, grid.rows[header.start].line)
            needed = [
                columns[each].position for group in self.layout.needs for each in group if each in columns
            ]
            end = len(rows)
            while end and self._is_note(rows[end - 1], needed):
                end -= 1
            body = [row for row in rows[:end] if not self._is_note(row, needed)]
            check_widths(body, header.texts, grid.separator)
            titles = [text_of(row.cells[0]) for row in above if is_text(row) and len(headers) > 1]
            title = (titles[-1] if titles else "") or name
            constants = (self._constants(rows[end:]) if len(headers) == 1 else {}) | self._constants(above)
            table = Table(
                title, grid.sheet, grid.separator, columns, constants, body, self.options, self.warnings
            )
            notes = rows if number == len(headers) else rows[:end]
            if lines := sorted({row.line for row in notes} - {row.line for row in body}):
                table.warn(f"No reading was found on {list_lines(lines)}: left out.")
            for quantity, column in columns.items():
                if body and quantity.dimension and not table.has(quantity):
                    table.warn(f'"{column.header}" has no values.')
                elif column.guessed:
                    table.warn(
                        f'"{column.header}" is read as the {quantity.name.replace("_", " ")}. '
                        f"If it is not, use --column {quantity.name}=HEADER."
                    )
            above = rows[end:]
            if body:
                yield table
        if headers[-1].body >= len(grid.rows) and len(headers) == 1:
            raise InputError("has a header but no readings under it. Export it again.")

    def _is_note(self, row: Row, needed: list[int]) -> bool:
        """Whether the row is a remark, a total or a stated constant, and not a reading."""
        first = text_of(next(cell for cell in row.cells if cell != ""))
        if is_value(first):
            return not any(any(map(str.isdigit, text_of(row.at(n)))) for n in needed)
        values = sum(is_value(row.at(n)) for n in needed)
        labelled = values == 1 and bool(self._constants([row]))
        return not values or labelled or bool(SUMMARY_ROW.fullmatch(first)) or first.startswith("# ")

    def _columns(self, header: Header, line: int) -> dict[Quantity, Column]:
        for quantity, columns in header.candidates.items():
            if len(columns) > 1:
                names = " and ".join(f'"{each.header}" (column {each.position + 1})' for each in columns[:4])
                problem = (
                    f"{names} could each be the {quantity.name.replace('_', ' ')}. "
                    f"Choose with --column {quantity.name}=HEADER, or give the column's number."
                )
                if any(quantity in group for group in self.layout.needs):
                    raise InputError(problem, line=line)
                if quantity.dimension:
                    self.warnings.append(f"{problem} Neither is read.")
        return {
            each: found[0] for each, found in header.candidates.items() if not (found[1:] and each.dimension)
        }

    def _constants(self, rows: list[Row]) -> dict[Quantity, tuple[Cell, str]]:
        """Values such as "Initial height: 20 mm", in one cell or in neighbours."""
        found = {}
        for row in rows[-50:]:
            split = (re.split("[:=]", cell) if isinstance(cell, str) else [cell] for cell in row.cells)
            cells = [text for parts in split for part in parts if (text := _stripped(part)) != ""]
            for label, value, after in zip(cells, cells[1:], [*cells[2:], ""], strict=False):
                value, after = (after, value) if value == "-" or is_unit(text_of(value)) else (value, after)
                for quantity in (
                    self.layout.extras if numeral(value) and not AT_THE_END.search(text_of(label)) else ()
                ):
                    if (
                        quantity.dimension
                        and (known := match(text_of(label), quantity))
                        and known.rank < VAGUE
                    ):
                        unit = text_of(after) if quantity.factor(text_of(after)) else ""
                        found[quantity] = (value, known.unit or unit)
        return found

    def _not_found(self) -> InputError:
        if not self.search.nearest:
            numbered = " ".join(
                f"--column {group[0].name}={n}" for n, group in enumerate(self.layout.needs, 1)
            )
            return InputError(f"has no header row. Add one, or number the columns, as in {numbered}.")
        row, lacking = self.search.nearest.row, self.search.nearest.lacking
        if not lacking:
            return InputError("has a header but no readings under it. Export it again.", line=row.line)
        group, seen = (
            lacking[0],
            ", ".join(f'"{text_of(cell)[:40]}"' for cell in row.cells[:15] if cell != ""),
        )
        wanted = self.options.columns.get(group[0].name)
        what = (
            f'"{wanted}"' if wanted else "for " + " or ".join(each.name.replace("_", " ") for each in group)
        )
        return InputError(
            f"has no column {what} among {seen}. Name it with --column {group[0].name}=HEADER.", line=row.line
        )


def _stripped(cell: Cell) -> Cell:
    return cell.strip("# ") if isinstance(cell, str) else cell
