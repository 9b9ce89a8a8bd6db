"""Another program's input as a project, and as the commented text of its file."""

import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from mudline.common.errors import InputError
from mudline.common.files import LARGEST_TOML, PathLike, read_bytes
from mudline.common.messages import Level, Notice
from mudline.project.editing import as_toml
from mudline.project.project import Project


@dataclass(frozen=True)
class Conversion:
    """A converted PSDDF or D-Settlement input. `project.warnings` lists what was not carried over.

    >>> import mudline
    >>> converted = mudline.convert_dsettlement("examples/data/road.sli")
    >>> "[[layers]]" in converted.text, len(converted.project.layers) > 0
    (True, True)
    """

    project: Project
    text: str
    """The commented project file."""


def content_of(path: PathLike | None, text: str | None) -> bytes:
    return read_bytes(path, LARGEST_TOML) if text is None and path else (text or "").encode(errors="replace")


def difference(text: str, level: Level = Level.DOUBT) -> Notice:
    """Something that was not carried over exactly."""
    return Notice("conversion", text, level=level)


def on_its_line(error: InputError, lines: Mapping[str, int]) -> InputError:
    """A project's error, on the line of the other program's file that its table came from."""
    key = f"{error.key}.".removeprefix("section.along.")
    found = (line for table, line in lines.items() if key.startswith(f"{table}."))
    return error.replace(line=error.line or next(found, None))


def commented(
    program: str, data: Mapping[str, Any], notes: Iterable[Notice], comments: Mapping[str, str]
) -> str:
    """The notes come first, and each table follows its comment."""
    heading = [f"# Converted from a {program} input. A bare number is in m, kPa, days or m/day.", "#"]
    for note in notes:
        printable = "".join(letter if letter.isprintable() else " " for letter in note)
        heading += textwrap.wrap(printable, 108, initial_indent="# - ", subsequent_indent="#   ")
    parts = ["\n".join(heading), as_toml({key: data[key] for key in data if key not in comments})]
    parts += [f"# {comment}\n{as_toml({key: data[key]})}" for key, comment in comments.items() if key in data]
    return "\n\n".join(part.strip() for part in parts) + "\n"
