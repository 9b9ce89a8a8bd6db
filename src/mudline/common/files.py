"""Reading text as people save it, and writing files without ever losing one."""

import codecs
import csv
import hashlib
import io
import json
import locale
import math
import os
import re
import tomllib
import uuid
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from mudline.common.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

MEGABYTE = 1_000_000
LARGEST_TOML = 5 * MEGABYTE

_WRONG_FILE = "Check that it is the right file."
_LEDGER = ".mudline-outputs.json"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY = re.compile("[\udc80-\udcff]")  # how surrogateescape holds a byte that is not UTF-8


def read_bytes(path: PathLike, limit: int) -> bytes:
    """The file's content, refused unread if it is longer than `limit` bytes."""
    try:
        with open(path, "rb") as file:
            content = b"" if os.fstat(file.fileno()).st_size > limit else file.read(limit + 1)
            size = max(len(content), os.fstat(file.fileno()).st_size)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the path.", file=path) from None
    if size > limit:
        raise InputError(
            f"is {size / MEGABYTE:.1f} MB, and the limit for this kind of file is {limit / MEGABYTE:g} MB. "
            "Check that it is the right file, or split it.",
            file=path,
        )
    return content


def decode(content: bytes) -> str:
    """Text with plain line ends, from UTF-8, UTF-16 or UTF-32 or, failing those, Windows' ANSI.

    ANSI is this computer's own code page if the text fits it, and the Western one if not. A stray byte in
    UTF-8, such as a pasted °, is read as Western ANSI by itself.
    """
    encoding = _encoding(content) or "cp1252"
    if encoding == "utf-8":
        text = content.decode(errors="surrogateescape")
        text = _STRAY.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    else:
        text = content.decode(encoding, errors="replace")
    # DOS programs end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(content: bytes) -> str | None:
    """None if nothing points to one."""
    if marked := next((name for mark, name in _MARKS if content.startswith(mark)), None):
        return marked
    if content[:200].count(0) > len(content[:200]) / 4:
        return "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
    if _length_in("utf-8", content) is not None:
        return "utf-8"
    local = locale.getencoding()
    length = _length_in(local, content)
    # Anything fits a code page of single bytes, but to fit one of pairs, such as Korea's, is evidence.
    if length in (None, len(content)) and _is_mostly_utf8(content):
        return "utf-8"
    return None if length is None else local


def _length_in(encoding: str, content: bytes) -> int | None:
    try:
        return len(content.decode(encoding))
    except (UnicodeDecodeError, LookupError):
        return None


def _is_mostly_utf8(content: bytes) -> bool:
    sound = content.decode(errors="ignore")
    beyond_ascii = len(sound) - len(sound.encode("ascii", errors="ignore"))
    return beyond_ascii >= len(content) - len(sound.encode())


def encoding_doubts(content: bytes) -> tuple[str, ...]:
    """A warning if `decode` had to fall back on Western ANSI, and got what no Western language writes."""
    if _encoding(content) or b"\0" in content:
        return ()
    if not re.search(rb"[\x80-\xff]{3}|\xc3[\x80-\xbf]|[\x81-\x83].[\x81-\x83]", content):
        return ()
    return ("The file is not UTF-8, and its names and titles may be misread. Save it as UTF-8.",)


def parse_toml(text: str, if_empty: str = _WRONG_FILE) -> dict[str, Any]:
    if not text.strip():
        raise InputError(f"is empty. {if_empty}")
    if "\0" in text:
        raise InputError(f"is not a text file, so it is not TOML. {_WRONG_FILE}")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        if "\xa0" in text:  # a no-break space, pasted from a page or a report
            return parse_toml(text.replace("\xa0", " "))
        place = re.search(r" \(at line (\d+), column \d+\)", str(error))
        line = int(place[1]) if place else None
        written = text.split("\n")[line - 1].strip()[:60] if line else ""
        shown = f" in: {written if written.isprintable() else repr(written)}" if written else ""
        cause = str(error).replace(place[0], "") if place else str(error)
        raise InputError(f"is not valid TOML ({cause}{shown}). {_toml_cure(cause)}", line=line) from None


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


def write_file(path: PathLike, content: str | bytes, *, overwrite: bool = False) -> Path:
    """Write atomically, and only over an existing file if asked to."""
    if not overwrite and os.path.lexists(path):
        raise InputError("exists already. Choose another name, or replace it with --force.", file=path)
    _replace(Path(path), _as_bytes(content))
    return Path(path)


def write_outputs(folder: PathLike, files: Mapping[str, str | bytes], *, overwrite: bool = False) -> None:
    """Write a command's files into `folder`, or none of them if that would lose a user's work.

    A ledger of checksums in the folder tells Mudline's own earlier output, which a rerun replaces, from a
    file that the user put there or has edited since.
    """
    ledger_path = Path(folder, _LEDGER)
    try:
        ledger = dict(json.loads(ledger_path.read_bytes()))
    except (OSError, ValueError, TypeError):
        ledger = {}
    for name in files:
        path = Path(folder, name)
        if os.path.lexists(path) and not overwrite and not _has_checksum(path, ledger.get(name)):
            raise InputError(
                "exists, and is not as Mudline left it. Choose another folder, or replace it with --force.",
                file=path,
            )
    for name, content in files.items():
        _replace(Path(folder, name), _as_bytes(content))
        ledger[name] = hashlib.sha256(_as_bytes(content)).hexdigest()
        _replace(ledger_path, json.dumps(ledger).encode())


def _has_checksum(path: Path, checksum: str | None) -> bool:
    return bool(checksum) and path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == checksum


def _as_bytes(content: str | bytes) -> bytes:
    return content.encode() if isinstance(content, str) else content


def _replace(path: Path, content: bytes) -> None:
    for blocker in filter(os.path.isfile, path.parents):
        raise InputError("is a file, where a folder is needed. Choose another name for it.", file=blocker)
    draft = path.parent / f".{uuid.uuid4().hex}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            if path.is_file():
                draft.chmod(path.stat().st_mode)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot be written ({error.strerror}). Close it if it is open, or choose another place.",
            file=path,
        ) from None


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table that a spreadsheet opens safely: text is never taken for a formula, and NaN is blank."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return out.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    if isinstance(value, float):
        return f"{value:.10g}" if math.isfinite(value) else ""
    return value
