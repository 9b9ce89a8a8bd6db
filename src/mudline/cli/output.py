"""How every command speaks: results on stdout, everything else on stderr."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mudline.cli.code_pages import as_printed
from mudline.cli.flags import with_flags
from mudline.common.errors import InputError
from mudline.common.files import write_file, write_outputs
from mudline.common.plain import plain


def say(message: str) -> None:
    print(message, file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"warning: {with_flags(warning)}")


def print_json(answer: Mapping[str, Any]) -> None:
    warnings = [with_flags(warning) for warning in answer.get("warnings", ())]
    print(json.dumps(plain({**answer, "warnings": warnings})))


def print_large_json(answer: dict[str, Any]) -> None:
    """For data that is `plain` already. A run's profiles take `json` seven times as long as pydantic."""
    from pydantic_core import to_json

    text = to_json(answer).decode()
    # Escapes survive any console's code page.
    print(text if text.isascii() else re.sub(r"[^\x00-\x7f]+", lambda run: json.dumps(run[0])[1:-1], text))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Aligned columns that are never cut to fit the terminal, so they survive a pipe."""
    lines = [list(map(as_printed, line)) for line in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


def print_pairs(rows: Sequence[Sequence[str]]) -> None:
    """Labels and their values, aligned."""
    print_table(rows[0], rows[1:])


def save(folder: Path, files: Mapping[str, str | bytes], force: bool) -> None:
    write_outputs(folder, files, overwrite=force)
    say(f"Wrote {', '.join(files)} in {folder}")


def save_project(file: Path, text: str, force: bool) -> None:
    from mudline.exchange.loading import PROGRAMS

    if program := PROGRAMS.get(file.suffix.lower()):
        problem = f"is the name of a {program} input. End the project's name in .toml."
        raise InputError(problem, file=file, code="conflict")
    write_file(file, text, overwrite=force)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """A `progress(done, total)` callback that draws a bar on stderr."""
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
