"""A project's values in words, with the units in which they were typed."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from mudline.common.dates import as_date
from mudline.common.schema import Model, Unit
from mudline.common.units import DIFFUSIVITY, NUMBER_AND_UNIT, TIME
from mudline.project.keys import Key, attributes, keys_of
from mudline.report.pages.names import key_words
from mudline.report.pages.scale import Scale, elapsed
from mudline.report.pages.units import INCHES, by_the_year, is_customary, unit_for

_MOST_LISTED = 12
_POWER = re.compile(r"(?<=[a-z])\^?([23])")


class Entry:
    """One table of a project. It remembers the keys that were quoted, so that `rest` gives the others."""

    def __init__(self, model: Model, typed: object, scale: Scale) -> None:
        self.model, self.scale = model, scale
        self._typed = typed if isinstance(typed, Mapping) else {}
        self._said: set[str] = set()

    def __call__(self, key: str) -> str:
        """A key's value with its unit; empty if it has none."""
        self.skip(key)
        return _quoted(self._value(key), self._typed.get(key), keys_of(type(self.model))[key], self.scale)

    def typed(self, key: str) -> Mapping[str, Any]:
        """An inner table as it was typed."""
        return inner if isinstance(inner := self._typed.get(key), Mapping) else {}

    def skip(self, *keys: str) -> None:
        self._said.update(keys)

    def inner(self, key: str) -> "Entry":
        self.skip(key)
        return Entry(self._value(key), self._typed.get(key), self.scale)

    def each(self, key: str) -> list["Entry"]:
        """The tables of a list, or the one table that stands in its place."""
        self.skip(key)
        models, typed = self._value(key), self._typed.get(key)
        if not isinstance(models, tuple):
            return [Entry(models, typed, self.scale)] if models else []
        typed = typed if isinstance(typed, list) and len(typed) == len(models) else [None] * len(models)
        return [Entry(model, one, self.scale) for model, one in zip(models, typed, strict=True)]

    def named(self, key: str, name: str) -> "Entry":
        return Entry(self._value(key)[name], self._typed.get(key, {}).get(name), self.scale)

    def unsaid(self) -> list[str]:
        """The keys that were given, and have not been quoted."""
        fields = self.model.model_fields_set
        given = (key for key, name in attributes(type(self.model)).items() if name in fields)
        return [key for key in given if key not in self._said and self._value(key) not in (None, ())]

    def rest(self) -> Iterator[str]:
        for key in self.unsaid():
            value, words = self._value(key), key_words(key)
            yield (words if value else f"not {words}") if isinstance(value, bool) else f"{words} {self(key)}"

    def _value(self, key: str) -> Any:
        return getattr(self.model, attributes(type(self.model))[key])


def _quoted(value: Any, typed: Any, key: Key, scale: Scale) -> str:
    if isinstance(value, Model):
        return f"({', '.join(Entry(value, typed, scale).rest())})"
    if isinstance(value, tuple):
        typed = typed if isinstance(typed, list) and len(typed) == len(value) else [None] * len(value)
        items = [
            _quoted(*pair, key.entry or key, scale) for pair in zip(value[:_MOST_LISTED], typed, strict=False)
        ]
        more = f" and {len(value) - _MOST_LISTED} more" if len(value) > _MOST_LISTED else ""
        return ", ".join(f"({item})" if isinstance(value[0], tuple) else item for item in items) + more
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float) and key.unit:
        return _quantity(value, typed, key.unit, scale)
    return "" if value is None else str(value)


def _quantity(value: float, typed: object, unit: Unit, scale: Scale) -> str:
    name = unit.dimension.unit
    found = (
        isinstance(typed, str) and not as_date(typed) and NUMBER_AND_UNIT.fullmatch(typed.replace("−", "-"))
    )
    if unit.may_be_date and scale.dated and (date := scale.date(value)):
        return f"{date} (day {value:.6g})"
    is_in_system = is_customary(typed) == scale.is_us or unit_for(name, True).size == 1
    # A section's `along` may have put another value in place of the one that was typed.
    is_in_use = (
        found and unit.dimension.factor(found[2]) and math.isclose(unit.dimension.parse(found[0]), value)
    )
    if found and is_in_use and is_in_system:
        return f"{found[1]} {_POWER.sub(lambda power: '²' if power[1] == '2' else '³', found[2])}"
    if unit.dimension is TIME:
        return f"day {value:.6g}" if unit.may_be_date else elapsed(value)
    is_small = scale.is_us and found and found[2] in ("mm", "cm")
    shown = INCHES if is_small else scale.unit(name)
    if found and unit.dimension is DIFFUSIVITY and "/y" in found[2]:
        shown = by_the_year(scale.is_us)
    return shown.brief(value, 6 if shown.size == 1 else 4).replace(" °", "°")
