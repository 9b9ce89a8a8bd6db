"""The files of a report: its page, its tables as CSV, and one workbook that holds them all."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import PurePath

from mudline.common.files.tables import MOST_KEPT, Csv
from mudline.common.files.workbook import Rows, workbook_bytes
from mudline.common.version import __version__
from mudline.project.project import Project
from mudline.report.pages.names import label_of
from mudline.report.pages.page import Facts, Page
from mudline.report.pages.units import Unit, customary_heading, shows_us, unit_for

WORKBOOK = "report.xlsx"
_PATH_AND_REST = re.compile(r"((\w+)\.\S.*?)( \([^()]*\)| safety)?")


def report_files(
    page: Page, files: Mapping[str, str | bytes], sheets: Mapping[str, Rows] | None = None
) -> dict[str, str | bytes]:
    """The page and the workbook, with `files`. Each of those that `csv_text` made becomes a sheet."""
    return {"report.html": page.html(), WORKBOOK: workbook(page, files, sheets), **files}


def workbook(page: Page, files: Mapping[str, str | bytes], sheets: Mapping[str, Rows] | None = None) -> bytes:
    """`sheets` are further tables, header first. In US units, each table is given in SI as well."""
    tables = {_tab(name): _rows(name, text) for name, text in files.items() if isinstance(text, Csv)}
    tables |= sheets or {}
    if page.project:
        tables = {name: _with_names(page.project, rows) for name, rows in tables.items()}
    if page.is_us:
        on_a_grid = ("x", "y") if "Section" not in tables else ()
        converted = {name: _in_us_units(rows, on_a_grid) for name, rows in tables.items()}
        tables = converted | {
            f"{name} (SI)": rows for name, rows in tables.items() if rows is not converted[name]
        }
    inputs = {"Inputs": list(_inputs(page.project))} if page.project else {}
    return workbook_bytes({"Report": list(_summary(page)), **tables, **inputs})


def _tab(file: str) -> str:
    name = PurePath(file).stem.replace("-", " ")
    return "Histories" if name == "history" else name[:1].upper() + name[1:]


def _rows(name: str, table: Csv) -> Rows:
    if table.rows is None:
        return [[f"This table has over {MOST_KEPT:,} cells. It is in {name}."]]
    return [table.header, *table.rows]


def _with_names(project: Project, rows: Rows) -> Rows:
    """A CSV file has paths such as `fills.2`, for programs. A workbook is for people."""

    def heading(words: str) -> str:
        found = _PATH_AND_REST.fullmatch(words)
        return (
            label_of(project, found[1]) + (found[3] or "") if found and hasattr(project, found[2]) else words
        )

    header, *body = rows
    if "stratum" in header:
        at = header.index("stratum")
        names = {path: label_of(project, str(path)) for path in {row[at] for row in body}}
        body = [[*row[:at], names[row[at]], *row[at + 1 :]] for row in body]
    return [[heading(str(one)) for one in header], *body]


def _in_us_units(rows: Rows, on_a_grid: Collection[str]) -> Rows:
    """By the unit in brackets at the end of each heading. A map's coordinates stay on their own grid."""
    header, units = list(rows[0]), dict[int, Unit]()
    for column, heading in enumerate(rows[0]):
        if found := customary_heading(str(heading), on_a_grid):
            header[column], units[column] = found

    def converted(row: Sequence[object]) -> list[object]:
        return [
            value / units[column].size if column in units and isinstance(value, int | float) else value
            for column, value in enumerate(row)
        ]

    return [header, *map(converted, rows[1:])] if units else rows


def _summary(page: Page) -> Iterator[Sequence[object]]:
    yield page.title, page.subtitle
    yield from page.particulars().items()
    yield "Made with", f"Mudline {__version__}"
    yield ()
    for block in page.blocks():
        if isinstance(block, Facts):
            yield from ((label, value, block.notes.get(label)) for label, value in block.items)
    yield ()
    yield from (("Warning", warning) for warning in page.warnings())


def _inputs(project: Project) -> Iterator[Sequence[object]]:
    """Every number of the project, with the defaults that were taken."""
    yield "Input", "Value", "Unit", "Path"
    is_us = shows_us(project)
    for path, variable in project.variables().items():
        unit = unit_for(variable.unit, is_us)
        yield (
            label_of(project, path),
            (math.nan if variable.value is None else variable.value) / unit.size,
            unit.name,
            path,
        )
