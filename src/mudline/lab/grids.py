"""A text file or a workbook as rows of cells, told apart by content."""

import csv
import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from mudline.common.errors import InputError
from mudline.common.files import MEGABYTE, decode
from mudline.lab.source import refuse_larger

LARGEST_TABLE = 10 * MEGABYTE
LARGEST_UNPACKED = 30 * MEGABYTE
MOST_ROWS = 200_000
MOST_COLUMNS = 256

Cell: TypeAlias = str | float

ALIGNED, SPACES = "aligned", "spaces"
_WORD = re.compile(
    r'"([^"]*)"|((?:\d\d? [A-Za-z]{3,9} \d{4}\b|[A-Za-z]{3,9} \d\d?, \d{4}\b|\S+)'
    r"(?: [(\[][^)\]\d-][^)\]]{0,30}[)\]]| \(-\)| \d\d?:\d\d\S*(?: [AP]M)?)?)"
)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff\0"))


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """Rows that are not empty. A workbook's grid has a `sheet`, a text file's a `separator`."""

    rows: list[Row]
    sheet: str = ""
    separator: str = ""


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.12g}"


def clean(text: str) -> str:
    if not text.isascii() or "\0" in text:
        text = unicodedata.normalize("NFKC", text).translate(_INVISIBLE).replace("−", "-").replace("–", "-")
    return " ".join(text.split())


def layouts(content: bytes) -> Iterator[list[Grid]]:
    """Each way the file might be laid out: a workbook's sheets, or the text under each separator in turn."""
    refuse_larger(len(content), LARGEST_TABLE, "a table")
    if content.startswith(b"PK\x03\x04"):
        yield _sheets(content)
        return
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old .xls workbook, or has a password. Save it as plain .xlsx or CSV.")
    text = decode(content)
    if not text.strip():
        raise InputError("is empty. Export it again.")
    if content.startswith(b"%PDF") or text[:2000].count("\0") > 4:
        raise InputError("is not a table. Give CSV, TSV or .xlsx.")
    _refuse_long(text.count("\n"))
    lines = text.split("\n")
    for separator in "\t;,|":
        if separator in text:
            yield [Grid(_filled(_delimited(lines, separator)), separator=separator)]
    aligned = (re.split(r"\s{2,}|\t", line.strip()) for line in lines)
    words = ([quoted or bare for quoted, bare in _WORD.findall(line)] for line in lines)
    yield [Grid(_filled(enumerate(aligned, 1)), separator=ALIGNED)]
    yield [Grid(_filled(enumerate(words, 1)), separator=SPACES)]


def _refuse_long(rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"has more than {MOST_ROWS:,} rows, the limit for a table. Thin or split it.")


def _delimited(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Records with their first lines. An unclosed quote spoils one line, not all that follow it."""
    start = 0
    while start < len(lines):
        cells, used = lines[start].split(separator, MOST_COLUMNS), 1
        if '"' in lines[start]:
            span = (line + "\n" for line in lines[start : start + 10])
            try:
                reader = csv.reader(span, delimiter=separator, skipinitialspace=True, strict=True)
                cells, used = next(reader), reader.line_num
            except csv.Error:
                cells = _loosely(lines[start], separator)
        yield start + 1, cells
        start += used


def _loosely(line: str, separator: str) -> list[str]:
    cell = rf'(?:^|[{separator}]) *(?:"([^"]*)" *(?=[{separator}]|$)|([^{separator}]*))'
    return [quoted or bare.strip('"') for quoted, bare in re.findall(cell, " " + line)]


def _filled(records: Any) -> list[Row]:
    rows = (
        Row(line, [clean(cell) if isinstance(cell, str) else cell for cell in cells[:MOST_COLUMNS]])
        for line, cells in records
    )
    return [row for row in rows if any(cell != "" for cell in row.cells)]


def _sheets(content: bytes) -> list[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(part.file_size for part in archive.infolist())
        refuse_larger(size, LARGEST_UNPACKED, "a workbook once unpacked")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return [Grid(_filled(_sheet_rows(sheet)), sheet=sheet.title) for sheet in shown]
    except InputError:
        raise
    except Exception:  # zipfile, zlib, the XML parser and openpyxl each fail in their own ways
        raise InputError("is not a readable .xlsx workbook. Save it again as .xlsx or CSV.") from None


def _sheet_rows(sheet: Any) -> Iterator[tuple[int, list[Cell]]]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut the table short
    for line, cells in enumerate(sheet.iter_rows(), 1):
        if any(cell.value is not None for cell in cells[:MOST_COLUMNS]) or line > 2**20:
            _refuse_long(line)
            yield line, [_sheet_cell(cell) for cell in cells[:MOST_COLUMNS]]


def _sheet_cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    # A cell that shows 45 % holds 0.45.
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
        return f"{value * 100:.12e} %"
    return float(value)
