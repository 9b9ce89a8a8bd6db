"""Compiling a kernel once: announced while it runs, cached, and rebuilt if the cache is damaged."""

import gc
import hashlib
import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from mudline.common.errors import InputError
from mudline.common.files import write_file

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")
_SECONDS_BETWEEN_NEWS = 5
_NEWEST_TRIED = (0, 68)

TAKES_SHORT_CUTS = numba.version_info.short <= _NEWEST_TRIED and not numba.config.DISABLE_JIT
"""They use steps that are private to Numba. Any newer version compiles and loads in the usual way."""


def digest(files: Iterable[Path]) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files))).hexdigest()


class EntryPoint(Generic[_Arguments, _Answer]):
    """A function for Python to call, which releases the GIL. `title` names it while it compiles.

    `source` is a digest of the files that it calls into. What was compiled from others is deleted.
    """

    def __init__(
        self, function: Callable[_Arguments, _Answer], title: str, source: str = "", **options: Any
    ) -> None:
        self._title, self._source, self._lock, self._is_loaded = title, source, threading.Lock(), False
        self._prefix = f"{Path(function.__code__.co_filename).stem}."
        try:
            self._compiled: Any = numba.njit(nogil=True, cache=True, **options)(function)
            if TAKES_SHORT_CUTS:
                self._compiled._cache = _QuickCache(function)
        except RuntimeError:  # neither the install nor the user's cache folder can be written
            self._compiled = numba.njit(nogil=True, **options)(function)

    def __call__(self, *arguments: _Arguments.args, **_: _Arguments.kwargs) -> _Answer:
        if not self._is_loaded and not numba.config.DISABLE_JIT:
            self._load(tuple(map(numba.typeof, arguments)))
        return self._compiled(*arguments)

    def _load(self, signature: tuple[Any, ...]) -> None:
        """Damaged machine code aborts the process as it loads, so the files are checked first."""
        with self._lock:
            if self._is_loaded:
                return
            folder = self._compiled.stats.cache_path
            with suppress(OSError):
                for path in self._unusable(Path(folder)) if folder else ():
                    path.unlink()
            with event.install_listener("numba:compile", _News(self._title)), _without_collecting():
                self._compiled.compile(signature)
            if folder and self._compiled.stats.cache_misses:
                with suppress(OSError, InputError):
                    write_file(self._checksum(Path(folder)), self._digest(Path(folder)), overwrite=True)
            self._is_loaded = True

    def _files(self, folder: Path) -> list[Path]:
        return list(folder.glob(f"{self._prefix}*.nb[ic]"))

    def _checksum(self, folder: Path) -> Path:
        return folder / f"{self._prefix}sha256"

    def _digest(self, folder: Path) -> str:
        return self._source + digest(self._files(folder))

    def _unusable(self, folder: Path) -> list[Path]:
        checksum = self._checksum(folder)
        is_sound = checksum.exists() and checksum.read_bytes() == self._digest(folder).encode()
        return [] if is_sound else self._files(folder)


class _QuickCache(FunctionCache):
    """Before it loads machine code, Numba would import all that it can compile: a third of a warm run."""

    def load_overload(self, signature: Any, target: Any) -> Any:
        rtsys.initialize(target)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, target)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Compiling makes millions of objects that live to its end, and sweeping them takes seconds."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class _News(event.Listener):
    def __init__(self, title: str) -> None:
        self.title, self.functions, self.told_at = title, 0, 0.0

    def on_start(self, started: event.Event) -> None:
        log = logging.getLogger("mudline")
        if not self.functions:
            log.warning(
                f"Compiling {self.title}, which takes under a minute. Later runs load it from a cache."
            )
            self.told_at = time.monotonic()
        elif time.monotonic() > self.told_at + _SECONDS_BETWEEN_NEWS:
            log.warning(f"Still compiling: {self.functions} functions so far.")
            self.told_at = time.monotonic()
        self.functions += 1

    def on_end(self, ended: event.Event) -> None:
        pass
