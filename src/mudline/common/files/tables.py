"""Tables as CSV."""

import csv
import io
import itertools
import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from mudline.common.arrays import Array

# Where Excel splits on semicolons or tabs it takes no notice of our quotes, so a cell can start after either,
# or after a line break. East Asian Excel also takes the full-width signs.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=(?:[^\S\t\r\n]|")*[=+\-@＝＋－＠])""")
MOST_KEPT = 2_000_000  # cells


class Csv(str):
    """A table's text. It keeps the cells as they were given, for a workbook, unless there are too many."""

    header: Sequence[str]
    rows: Sequence[Sequence[object]] | None


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table that a spreadsheet opens safely: text is never taken for a formula, and NaN is blank."""
    out, rest = io.StringIO(), iter(rows)
    most = MOST_KEPT // max(len(header), 2)
    kept = list(itertools.islice(rest, most + 1))
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows(map(_cell, row) for row in itertools.chain([header], kept, rest))
    text = Csv(out.getvalue())
    text.header, text.rows = header, kept if len(kept) <= most else None
    return text


def csv_of_numbers(header: Sequence[str], numbers: Array) -> str:
    """The same text, several times as fast, from a row of numbers for each line."""
    line = ",".join(["%.10g"] * len(header)) + "\n"
    lines = "".join(line % tuple(row.tolist()) for row in np.where(np.isfinite(numbers), numbers, np.nan))
    text = Csv(csv_text(header, ()) + lines.replace("nan", ""))
    text.header, text.rows = header, numbers.tolist() if numbers.size <= MOST_KEPT else None
    return text


def _cell(value: object) -> object:
    if isinstance(value, str):
        return _FORMULA_START.sub(r"\1'", value)
    if isinstance(value, float):
        return f"{value:.10g}" if math.isfinite(value) else ""
    return value
