"""Text for people that programs can also read: a warning's code, and the options that a cure names."""

from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from typing import Any, NamedTuple, Self, TypeVar

_Said = TypeVar("_Said", bound=str)


class Option(NamedTuple):
    """An option that a cure names, by its Python keyword. The command line spells it as a flag."""

    name: str
    value: object = None
    entry: str | None = None
    """For an option that is a mapping, such as `columns`, the key that gets the value."""

    def __str__(self) -> str:
        if self.entry is not None:
            return f"{self.name}={{{self.entry!r}: {self.value!r}}}"
        return self.name if self.value is None else f"{self.name}={self.value!r}"


Spelling = Callable[[Option], str]


class Text(str):
    """Words with options among them, spelt for Python. Joining with `+` keeps them; an f-string does not."""

    parts: tuple[str | Option, ...]

    def __new__(cls, *parts: str | Option) -> Self:
        text = super().__new__(cls, "".join(map(str, parts)))
        text.parts = tuple(inner for part in parts for inner in getattr(part, "parts", (part,)))
        return text

    def __add__(self, other: str) -> "Text":
        return Text(self, other)

    def __radd__(self, other: str) -> "Text":
        return Text(other, self)

    def __reduce__(self) -> tuple[Any, ...]:
        return Text, self.parts


def worded(text: str, spelling: Spelling) -> str:
    """The text with its options as one front end spells them. A warning keeps its code and level."""
    parts = getattr(text, "parts", (text,))
    words = "".join(spelling(part) if isinstance(part, Option) else part for part in parts)
    return Notice(text.code, words, level=text.level, **text.fields) if isinstance(text, Notice) else words


class Level(IntEnum):
    """How much a warning matters."""

    NOTE = 1
    """Worth knowing; the answer stands."""
    DOUBT = 2
    """The answer rests on an estimate, or on a model outside its tested range."""
    SERIOUS = 3
    """The answer may not be the one that was meant."""


class Notice(Text):
    """A warning. It is a string, with a `code` for its kind, a `level`, and the `fields` that it quotes.

    It prints as its text. Programs should test `code`, since the wording may change.

    >>> import mudline
    >>> warning = mudline.curve(mudline.Soil(liquid_limit=62), [10]).warnings[0]
    >>> warning.code, warning.level.name
    ('estimated', 'DOUBT')
    """

    code: str
    level: Level
    fields: dict[str, Any]

    def __new__(cls, code: str, *parts: str | Option, level: Level = Level.DOUBT, **fields: Any) -> Self:
        notice = super().__new__(cls, *parts)
        notice.code, notice.level, notice.fields = code, level, fields
        return notice

    def __add__(self, other: str) -> "Notice":
        return Notice(self.code, self, other, level=self.level, **self.fields)

    def __radd__(self, other: str) -> "Notice":
        return Notice(self.code, other, self, level=self.level, **self.fields)

    def __reduce__(self) -> tuple[Any, ...]:
        return Notice, (self.code, *self.parts), vars(self)

    def stored(self) -> tuple[str, str, int]:
        """What a file keeps of it: the text, the code and the level."""
        return str(self), self.code, self.level.value

    @classmethod
    def restored(cls, text: str, code: str, level: int) -> Self:
        return cls(code, text, level=Level(level))


def most_serious_first(warnings: Iterable[_Said]) -> tuple[_Said, ...]:
    """Each warning once. Those of one level keep their order."""
    return tuple(sorted(dict.fromkeys(warnings), key=lambda one: -getattr(one, "level", Level.DOUBT)))


def first_few(names: Sequence[str], most: int = 3) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def under_names(warnings: Iterable[tuple[str, Notice]]) -> list[Notice]:
    """From pairs of a name and a warning: each warning once, after the names of all that have it."""
    named: dict[Notice, list[str]] = {}
    for name, warning in warnings:
        named.setdefault(warning, []).append(name)
    return [f"{first_few(names)}: " + warning for warning, names in named.items()]
