"""TOML, with errors that show the line and the cure."""

import copy
import re
import tomllib
from functools import lru_cache
from typing import Any

from mudline.common.errors import InputError
from mudline.common.files.disk import MEGABYTE, PathLike, read_bytes
from mudline.common.files.encoding import decode

LARGEST_TOML = 5 * MEGABYTE

_SHORT = 50_000  # characters
_recently = lru_cache(maxsize=4)(tomllib.loads)  # one move of a slider reads the same text three times
_WRONG_FILE = "Check that it is the right file."


def parse_toml(text: str, if_empty: str = _WRONG_FILE) -> dict[str, Any]:
    if not text.strip():
        raise InputError(f"is empty. {if_empty}", code="missing")
    if "\0" in text:
        raise InputError(f"is not a text file, so it is not TOML. {_WRONG_FILE}", code="unreadable")
    try:
        return copy.deepcopy(_recently(text)) if len(text) < _SHORT else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        if "\xa0" in text:  # a no-break space, pasted from a page or a report
            return parse_toml(text.replace("\xa0", " "))
        place = re.search(r" \(at line (\d+), column \d+\)", str(error))
        line = int(place[1]) if place else None
        written = text.split("\n")[line - 1].strip()[:60] if line else ""
        shown = f" in: {written if written.isprintable() else repr(written)}" if written else ""
        cause = str(error).replace(place[0], "") if place else str(error)
        problem = f"is not valid TOML ({cause}{shown}). {_toml_cure(cause)}"
        raise InputError(problem, line=line, code="unreadable") from None


def _toml_cure(cause: str) -> str:
    if any(word in cause for word in ("overwrite", "twice", "Duplicate")):
        return (
            "Give each key once in its table, and start each entry of a repeated table with its [[heading]]."
        )
    if any(word in cause for word in ("Unescaped", "hex value")):
        return "Write a path with / in place of \\, or in 'single quotes'."
    if "end of document)" in cause:
        return "Close the last bracket or quote, and check that the file is not cut short."
    return (
        "Write key = value, with a decimal point in numbers, and straight quotes round text and units: "
        '"150 mm".'
    )


def read_toml(path: PathLike, if_empty: str = _WRONG_FILE) -> dict[str, Any]:
    try:
        return parse_toml(decode(read_bytes(path, LARGEST_TOML)), if_empty)
    except InputError as error:
        raise error.in_file(path) from None
