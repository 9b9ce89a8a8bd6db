"""Reading files within a limit, and writing them without ever losing one."""

import hashlib
import json
import os
import shutil
import uuid
from collections.abc import Mapping
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TypeAlias

from mudline.common.errors import InputError
from mudline.common.messages import Option, Text

PathLike: TypeAlias = str | os.PathLike[str]

MEGABYTE = 1_000_000
_LEDGER = ".mudline-outputs.json"


def read_bytes(path: PathLike, limit: int) -> bytes:
    """The file's content, refused unread if it is longer than `limit` bytes."""
    try:
        with open(path, "rb") as file:
            content = b"" if os.fstat(file.fileno()).st_size > limit else file.read(limit + 1)
            size = max(len(content), os.fstat(file.fileno()).st_size)
    except OSError as error:
        problem = f"cannot be read ({error.strerror}). Check the path."
        raise InputError(problem, file=path, code="unreadable") from None
    if size > limit:
        raise InputError(
            f"is {size / MEGABYTE:.1f} MB, and the limit for this kind of file is {limit / MEGABYTE:g} MB. "
            "Check that it is the right file, or split it.",
            file=path,
            code="too-large",
        )
    return content


def write_file(path: PathLike, content: str | bytes, *, overwrite: bool = False) -> Path:
    """Write atomically, and only over an existing file if asked to."""
    if not overwrite and os.path.lexists(path):
        raise _in_the_way(path, "exists already. Choose another name")
    _replace_all({Path(path): _as_bytes(content)})
    return Path(path)


def write_outputs(folder: PathLike, files: Mapping[str, str | bytes], *, overwrite: bool = False) -> None:
    """Write a command's files into `folder`, or none of them if one is locked or holds a user's work.

    A ledger of checksums in the folder tells Mudline's own earlier output, which a rerun replaces, from a
    file that the user put there or has edited since. Nothing is lost by
    replacing a file with its own content.
    """
    ledger_path = Path(folder, _LEDGER)
    try:
        ledger = dict(json.loads(ledger_path.read_bytes()))
    except (OSError, ValueError, TypeError):
        ledger = {}
    contents = {Path(folder, name): _as_bytes(content) for name, content in files.items()}
    checksums = {name: hashlib.sha256(contents[Path(folder, name)]).hexdigest() for name in files}
    for name, checksum in checksums.items():
        path = Path(folder, name)
        if os.path.lexists(path) and not overwrite and not _has_checksum(path, checksum, ledger.get(name)):
            raise _in_the_way(path, "exists, and is not as Mudline left it. Choose another folder")
    _replace_all(contents | {ledger_path: json.dumps(ledger | checksums).encode()})


def _in_the_way(path: PathLike, problem: str) -> InputError:
    cure = Text(", or replace it with ", Option("overwrite", True), ".")
    return InputError(problem + cure, file=path, code="exists")


def _has_checksum(path: Path, *checksums: str | None) -> bool:
    try:
        return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() in checksums
    except OSError as error:
        raise _unwritable(path, error) from None


def _unwritable(path: Path, error: OSError) -> InputError:
    problem = f"cannot be written ({error.strerror}). Close it if it is open, or choose another place."
    return InputError(problem, file=path, code="unwritable")


def _as_bytes(content: str | bytes) -> bytes:
    # A report may quote a file name that is not valid Unicode.
    return content.encode(errors="backslashreplace") if isinstance(content, str) else content


def _replace_all(contents: Mapping[Path, bytes]) -> None:
    """Replace every file or none. Windows refuses to replace one that Excel has open."""
    for path in contents:
        for blocker in filter(os.path.isfile, path.parents):
            problem = "is a file, where a folder is needed. Choose another name for it."
            raise InputError(problem, file=blocker, code="exists")
    try:
        with ExitStack() as tidying, ExitStack() as undoing:
            drafts = {}
            for path, content in contents.items():
                drafts[path] = _spare_beside(path, tidying)
                drafts[path].write_bytes(content)
            for path, draft in drafts.items():
                _replace(path, draft, _spare_beside(path, tidying), undoing)
            undoing.pop_all()
    except OSError as error:
        raise _unwritable(path, error) from None


def _spare_beside(path: Path, tidying: ExitStack) -> Path:
    """A free name in the same folder, from which a rename is atomic. `tidying` removes what is left there."""
    path.parent.mkdir(parents=True, exist_ok=True)
    spare = path.parent / f".{uuid.uuid4().hex}.part"
    tidying.callback(spare.unlink, missing_ok=True)
    return spare


def _replace(path: Path, draft: Path, backup: Path, undoing: ExitStack) -> None:
    if path.is_file():
        shutil.copy2(path, backup)
        shutil.copymode(path, draft)
    draft.replace(path)
    undoing.callback(partial(backup.replace, path) if backup.exists() else path.unlink)
