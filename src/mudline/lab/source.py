"""What every reader takes, and what it gives back."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Generic, Protocol, TypeAlias, TypeVar

import numpy as np

from mudline.common.errors import InputError, suggest
from mudline.common.files import MEGABYTE, PathLike, read_bytes

LARGEST_FILE = 100 * MEGABYTE
_LARGEST_VALUE = 1e12


@dataclass(frozen=True)
class Upload:
    """A file held in memory. `name` is only shown, never opened."""

    name: str
    content: bytes = field(repr=False)


Source: TypeAlias = PathLike | Upload


@dataclass(frozen=True)
class ReadOptions:
    """What a file does not say about itself. The mappings are keyed by a quantity's name, such as "stress".

    `columns` gives a header or a column's number from 1, `units` a unit, and `values` a constant such as
    {"initial_height": "20 mm"}. `select` keeps the test of that name, or those whose names contain it.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, str | float] = field(default_factory=dict)
    date_order: str | None = None
    decimal: str | None = None
    select: str | None = None

    def __post_init__(self) -> None:
        for key, choices in (("date_order", ("dmy", "mdy", "ymd")), ("decimal", ("point", "comma"))):
            value = getattr(self, key)
            if value is not None and value.lower() not in choices:
                raise InputError(f'"{value}" is not one of {", ".join(choices)}.', key)
            object.__setattr__(self, key, value and value.lower())


class _Test(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def warnings(self) -> tuple[str, ...]: ...


Test = TypeVar("Test", bound=_Test)


@dataclass(frozen=True)
class LabFile(Generic[Test]):
    """The tests in a file. `warnings` holds the file's own and, under their names, those of each test."""

    name: str
    tests: tuple[Test, ...]
    warnings: tuple[str, ...] = ()

    def only(self) -> Test:
        """The file's test, where exactly one is wanted."""
        if len(self.tests) > 1:
            names = ", ".join(test.name for test in self.tests[:10])
            raise InputError(
                f"holds {len(self.tests)} records ({names}). Keep one, or name it with --select NAME.",
                file=self.name,
            )
        return self.tests[0]


Tests: TypeAlias = LabFile[Test] | Test | Iterable[LabFile[Test] | Test]


def tests_of(given: Tests[Test]) -> tuple[list[Test], list[str]]:
    """The tests in any mix of files and tests, and what their readers had to say."""
    tests: list[Test] = []
    warnings: list[str] = []
    items = list(given) if isinstance(given, Iterable) else [given]
    for item in items:
        if isinstance(item, LabFile):
            tests += item.tests
            warnings += [f"{item.name}: {each}" if len(items) > 1 else each for each in item.warnings]
        else:
            tests.append(item)
            warnings += [f"{item.name}: {each}" for each in item.warnings]
    if not tests:
        raise InputError("There is no test to fit. Give at least one.")
    return tests, warnings


def load(source: Source) -> Upload:
    if not isinstance(source, Upload):
        return Upload(str(source), read_bytes(source, LARGEST_FILE))
    refuse_larger(len(source.content), LARGEST_FILE, "a lab file", source.name)
    return source


def refuse_larger(size: int, limit: int, kind: str, file: str | None = None) -> None:
    if size > limit:
        raise InputError(
            f"is {size / MEGABYTE:.1f} MB, and the limit for {kind} is {limit / MEGABYTE:g} MB. "
            "Check that it is the right file, or split it.",
            file=file,
        )


def stem(name: str) -> str:
    return Path(name.replace("\\", "/")).stem


def gather(
    file: str, builders: Iterable[tuple[str, Callable[[str], Test]]], warnings: list[str], select: str | None
) -> LabFile[Test]:
    """Build each named test. A bad one becomes a warning, unless there is no good one."""
    tests, errors = [], []
    for name, build in _selected(_numbered(builders), select, file):
        try:
            with np.errstate(all="ignore"):
                tests.append(build(name))
        except InputError as error:
            errors.append((name, error))
    if not tests:
        raise (errors[0][1] if errors else InputError("has no readings under its header.")).in_file(file)
    own = [f"{test.name}: {warning}" for test in tests for warning in test.warnings]
    left_out = [f"{name} is left out: {error}" for name, error in errors]
    return LabFile(file, tuple(tests), tuple(dict.fromkeys([*left_out, *warnings, *own])))


_Item = TypeVar("_Item")


def _numbered(items: Iterable[tuple[str, _Item]]) -> list[tuple[str, _Item]]:
    seen: dict[str, int] = {}
    numbered = []
    for name, item in items:
        seen[name] = seen.get(name, 0) + 1
        numbered.append((name if seen[name] == 1 else f"{name} ({seen[name]})", item))
    return numbered


def _selected(items: list[tuple[str, _Item]], select: str | None, file: str) -> list[tuple[str, _Item]]:
    if select is None:
        return items
    exact = [item for item in items if item[0].casefold() == select.casefold()]
    chosen = exact or [item for item in items if select.casefold() in item[0].casefold()]
    if not chosen:
        names = (name for name, _ in items[:30])
        raise InputError(f'has no test named "{select}". {suggest(select, names)}', file=file)
    return chosen


def freeze_arrays(test: object, required: tuple[str, ...], optional: tuple[str, ...] = ()) -> None:
    """Turn a test's lists into read-only arrays of one length. Only optional ones may have gaps (NaN)."""
    for key in (*required, *optional):
        if key in optional and getattr(test, key) is None:
            continue
        try:
            values = np.array(getattr(test, key), dtype=float)
        except (TypeError, ValueError):
            raise InputError("must be a list of numbers.", key) from None
        if values.ndim != 1 or len(values) != len(getattr(test, required[0])):
            raise InputError(f"must be a list with one number for each {required[0]}.", key)
        known = values[~np.isnan(values)] if key in optional else values
        if not np.all(np.abs(known) < _LARGEST_VALUE):
            raise InputError("has a value that is missing or impossibly large. Correct or remove it.", key)
        values.flags.writeable = False
        object.__setattr__(test, key, values if len(known) or key in required else None)
