"""The two ways Mudline fails on purpose."""

import difflib
import unicodedata
from collections.abc import Iterable
from os import PathLike

_MOST_CHOICES = 40


class InputError(ValueError):
    """Bad input. `problem` gives the value, the cause and the cure; the other fields give the place."""

    def __init__(
        self,
        problem: str,
        key: str | None = None,
        file: str | PathLike[str] | None = None,
        line: int | None = None,
    ) -> None:
        super().__init__(problem, key, file, line)
        self.problem, self.key, self.line = problem, key, line
        self.file = None if file is None else str(file)

    def __str__(self) -> str:
        place = (self.file, self.line and f"line {self.line}", self.key)
        return ": ".join([*(part for part in place if part), self.problem])

    def in_file(self, file: str | PathLike[str] | None) -> "InputError":
        """The same error, placed in `file` unless it already names one."""
        return InputError(self.problem, self.key, self.file or file, self.line)

    def under(self, parent: str) -> "InputError":
        """The same error, with its key seen from the table `parent`."""
        key = ".".join(part for part in (parent, self.key) if part)
        return InputError(self.problem, key or None, self.file, self.line)


class SolverError(RuntimeError):
    """The input was accepted but the computation could not finish."""


def nearest(word: str, choices: Iterable[str]) -> str | None:
    by_folded = {choice.casefold(): choice for choice in choices}
    found = difflib.get_close_matches(unicodedata.normalize("NFKC", word).casefold(), by_folded, n=1)
    return by_folded[found[0]] if found else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """The cure for a misspelt name: the nearest choice, or all of them."""
    names = list(dict.fromkeys(choices))
    if choice := nearest(word, names):
        return f'Did you mean "{choice}"?'
    if not names:
        return "None is defined."
    more = f" and {len(names) - _MOST_CHOICES} more" if len(names) > _MOST_CHOICES else ""
    return f"Choose from: {', '.join(names[:_MOST_CHOICES])}{more}."
