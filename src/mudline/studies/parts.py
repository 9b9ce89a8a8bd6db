"""What a job gives back for some of its rows, and how such parts are joined."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from mudline.common.arrays import Array

_NUMBERS = re.compile(r'[-+]?\d[\d.]*(?:e[-+]?\d+)?|preset "[^"]*"')


class Fault(NamedTuple):
    """Why a row has no values."""

    message: str
    is_input: bool


@dataclass
class Part:
    values: Array
    """A row for each of the job's rows; NaN where it failed."""
    faults: dict[int, Fault] = field(default_factory=dict)
    remarks: dict[str, tuple[str, int]] = field(default_factory=dict)
    """For each kind of warning, its first wording and how many rows gave it."""

    def fail(self, row: int, error: Exception) -> None:
        self.values[row] = float("nan")
        self.faults[row] = Fault(str(error), isinstance(error, ValueError))

    def note(self, warnings: Iterable[str]) -> None:
        """Count one row's warnings. Those that differ only in numbers or presets are one kind."""
        for kind, text in {_NUMBERS.sub("#", text): text for text in warnings}.items():
            self._count(kind, text, 1)

    def absorb(self, part: "Part", first_row: int) -> None:
        """Take in another part's faults and remarks."""
        self.faults |= {first_row + row: fault for row, fault in part.faults.items()}
        for kind, (text, count) in part.remarks.items():
            self._count(kind, text, count)

    def warnings(self, noun: str) -> tuple[str, ...]:
        total = len(self.values)
        return tuple(
            text if count == total else f"In {count:,} of {total:,} {noun}, as here: {text}"
            for text, count in self.remarks.values()
        )

    def _count(self, kind: str, text: str, count: int) -> None:
        first, before = self.remarks.get(kind, (text, 0))
        self.remarks[kind] = first, before + count


class Job(Protocol):
    """Turns rows of inputs into rows of results. A row's results depend on nothing but that row."""

    @property
    def width(self) -> int: ...

    def __call__(self, rows: Array) -> Part: ...
