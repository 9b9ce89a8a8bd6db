"""A tolerant reader for AGS4 and AGS3. It splits only the groups that it is asked for."""

import csv
import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from mudline.common.files import decode

_GROUP = re.compile(r'^ *"?(?:GROUP"? *([,;\t]) *"?|\*\*\??)([A-Z0-9]{3,4})"?[,;\t" ]*$', re.M | re.I)
_AGS4_ROW = re.compile(r' *"?(HEADING|UNIT|TYPE|DATA)"? *[,;\t]', re.I)
_AGS_HEADING = re.compile(r'^ *"?(?:HEADING"? *[,;\t] *"?|\*\??)[A-Z0-9]{3,4}_', re.M | re.I)


class Record(NamedTuple):
    line: int
    values: dict[str, str]
    units: dict[str, str]


def is_ags(content: bytes) -> bool:
    start = decode(content[:20_000])
    return bool(_GROUP.search(start) and _AGS_HEADING.search(start))


def read_groups(content: bytes, wanted: Collection[str], warnings: list[str]) -> dict[str, list[Record]]:
    """The data rows of each wanted group, without their blank fields."""
    text = decode(content)
    groups: dict[str, list[Record]] = {name: [] for name in wanted}
    starts = list(_GROUP.finditer(text))
    line, counted = 1, 0
    for start, following in zip(starts, [*starts[1:], None], strict=False):
        if (name := start[2].upper()) in groups:
            line, counted = line + text.count("\n", counted, start.end()), start.end()
            lines = enumerate(text[start.end() : following and following.start()].split("\n"), line)
            rows = _ags4_rows(lines, start[1]) if start[1] else _ags3_rows(lines)
            groups[name] += _records(name, rows, warnings)
    return groups


_Rows = Iterator[tuple[int, str, list[str]]]


def _records(group: str, rows: _Rows, warnings: list[str]) -> list[Record]:
    records: list[Record] = []
    headings: list[str] = []
    units: dict[str, str] = {}
    skipped = False
    for line, kind, fields in rows:
        if kind == "HEADING":
            headings += [name for each in fields if (name := each.lstrip("*?").upper())]
            continue
        values = {name: value for name, value in zip(headings, fields, strict=False) if value}
        if len(fields) < len(headings) or any(fields[len(headings) :]):
            warnings.append(
                f"Line {line} has {len(fields)} fields under {group}'s {len(headings)}: left out."
            )
            skipped = True
        elif kind == "UNIT":
            units.update(values)
        elif kind == "DATA":
            records.append(Record(line, values, units))
            skipped = False
        elif kind == "CONT" and records and not skipped:
            above = records[-1].values
            above.update({name: above.get(name, "") + value for name, value in values.items()})
    return records


def _ags4_rows(lines: Iterator[tuple[int, str]], separator: str) -> _Rows:
    rows: list[tuple[int, list[str]]] = []
    for line, text in lines:
        if _AGS4_ROW.match(text):
            rows.append((line, [text]))
        elif rows and text.strip(" ,;\t") and _is_open(rows[-1][1][-1]):
            rows[-1][1].append(text)
    width = 0
    for line, parts in rows:
        kind, *fields = _fields(" ".join(parts), separator, width)
        width = width or len(fields) + 1
        yield line, kind.upper(), fields


def _is_open(text: str) -> bool:
    """Whether a line stops inside a field."""
    text = text.rstrip()
    return not text.endswith('"') or text.endswith(',"') or text.count('"') % 2 == 1


def _ags3_rows(lines: Iterator[tuple[int, str]]) -> _Rows:
    rows: list[tuple[int, list[str]]] = []
    for line, text in lines:
        above = rows[-1][1] if rows else [""]
        wrapped_units = above[0].startswith('"<UNITS>') and above[-1].endswith(",")
        broken = above[0].startswith('"') and not text.lstrip().startswith('"') and _is_open(above[-1])
        if text.strip(" ,") and (wrapped_units or broken):
            above.append(text.strip() if wrapped_units else " " + text)
        elif text.strip(" ,"):
            rows.append((line, [text.strip()]))
    width = 0
    for line, parts in rows:
        fields = _fields("".join(parts), ",", width)
        if fields[0].startswith("*"):
            width += sum(map(bool, fields))
            yield line, "HEADING", fields
        elif kind := {"<UNITS>": "UNIT", "<CONT>": "CONT"}.get(fields[0].upper()):
            yield line, kind, ["", *fields[1:]]
        else:
            yield line, "DATA", fields


def _fields(text: str, separator: str, width: int) -> list[str]:
    """Split on "," where that gives the right count, which bare quotes do not upset, or else as CSV."""
    text = text.strip()
    fields = text.removeprefix('"').removesuffix('"').split(f'"{separator}"')
    if len(fields) != width or width == 1:
        try:
            fields = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            fields = text.split(separator)
    return [field.replace('""', '"').strip() for field in fields]
