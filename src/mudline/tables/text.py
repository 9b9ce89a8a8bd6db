"""Text as rows of cells, under each separator that it might have."""

import csv
import re
from collections.abc import Iterator

from mudline.tables.cells import ALIGNED, MOST_COLUMNS, SPACES, Grid, filled_rows, refuse_long

_CELL = re.compile(r"\S+(?: \S+)*")
_NUMBERS = re.compile(r"[-+.,eE\d ]+")
_MOST_TITLES = 100
_WORD = re.compile(
    r'"([^"]*)"|((?:\d\d? [A-Za-z]{3,9} \d{4}\b|[A-Za-z]{3,9} \d\d?, \d{4}\b|\S+)'
    r"(?: [(\[][^)\]\d-][^)\]]{0,30}[)\]]| \(-\)| \d\d?:\d\d\S*(?: [AP]M)?)?)"
)


def text_grids(text: str) -> Iterator[Grid]:
    refuse_long(text.count("\n"))
    lines = text.split("\n")
    for separator in "\t;,|":
        if separator in text:
            yield Grid(filled_rows(_delimited(lines, separator)), separator=separator)
    aligned = _aligned(lines)
    words = ([quoted or bare for quoted, bare in _WORD.findall(line)] for line in lines)
    yield Grid(filled_rows(enumerate(aligned, 1)), separator=ALIGNED)
    yield Grid(filled_rows(enumerate(words, 1)), separator=SPACES)


def _aligned(lines: list[str]) -> list[list[str]]:
    """Cells between runs of spaces. In a printed table, a header's cells go by where they stand."""
    rows = [re.split(r"\s{2,}|\t", line.strip()) for line in lines]
    first = next((n for n in range(min(len(rows), _MOST_TITLES)) if _is_printed(lines[n : n + 3])), 0)
    columns = [cell.span() for cell in _CELL.finditer(lines[first])]
    for n in reversed(range(first)):
        cells = list(_CELL.finditer(lines[n]))
        places = [_nearest(cell.span(), columns) for cell in cells]
        if len(cells) == 1 or len(set(places)) < len(places) or re.search("[:=]", lines[n]):
            break  # a title
        texts = dict(zip(places, cells, strict=True))
        rows[n] = [texts[place][0] if place in texts else "" for place in range(len(columns))]
    return rows


def _is_printed(lines: list[str]) -> bool:
    """Whether three lines hold only numbers, each under the one above."""
    spans = [[cell.span() for cell in _CELL.finditer(line)] for line in lines if _NUMBERS.fullmatch(line)]
    if len(spans) < 3 or not len(spans[0]) == len(spans[1]) == len(spans[2]) > 1:
        return False
    return all(max(column)[0] < min(end for _, end in column) for column in zip(*spans, strict=True))


def _nearest(span: tuple[int, int], columns: list[tuple[int, int]]) -> int:
    gaps = [max(start, span[0]) - min(end, span[1]) for start, end in columns]
    return gaps.index(min(gaps))


def _delimited(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Records with their first lines. An unclosed quote spoils one line, not all that follow it."""
    start = 0
    while start < len(lines):
        cells, used = lines[start].split(separator, MOST_COLUMNS + 1), 1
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
