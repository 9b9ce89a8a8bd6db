"""What the schema says about each key: which tables, lists and numbers it may hold."""

import types
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from mudline.common.schema import Model, Unit


@dataclass
class Key:
    """All that may stand at one place in a project. A law's key has a model for each law."""

    models: list[type[Model]] = field(default_factory=list)
    entry: "Key | None" = None
    """What a list holds."""
    named: "Key | None" = None
    """What a table of names chosen by the user holds."""
    marks: list[Any] = field(default_factory=list)
    """The unit and the bounds of a number."""
    default: Any = None
    is_text: bool = False

    @property
    def unit(self) -> Unit | None:
        return next((mark for mark in self.marks if isinstance(mark, Unit)), None)

    def bound(self, *names: str) -> float | None:
        """The first of the bounds `gt`, `ge`, `lt` or `le` that the number has."""
        found = (getattr(mark, name, None) for mark in self.marks for name in names)
        return next((float(bound) for bound in found if bound is not None), None)

    def children(self) -> dict[str, "Key"]:
        return keys_of(*self.models)

    def shorthand(self) -> str | None:
        """The key that a bare number stands for, in a table that needs no other: `sand = 40`."""
        if len(self.models) != 1:
            return None
        needed = [name for name, info in self.models[0].model_fields.items() if info.is_required()]
        return needed[0] if len(needed) == 1 and self.children()[needed[0]].unit else None

    def rivals(self, name: str) -> set[str]:
        return {rival for model in self.models for rival in rivals(model, name)}


@cache
def keys_of(*models: type[Model]) -> dict[str, Key]:
    """The keys of a table that may be any of `models`, as a file spells them."""
    keys: dict[str, Key] = {}
    for model in models:
        for name, info in model.model_fields.items():
            key = keys.setdefault(info.alias or name, Key(default=info.default))
            _gather(key, info.annotation, info.metadata)
    return keys


@cache
def attributes(model: type[Model]) -> dict[str, str]:
    """The attribute behind each key. They differ where a key, such as `lambda`, is a word of Python's."""
    return {info.alias or name: name for name, info in model.model_fields.items()}


@cache
def rivals(model: type[Model], name: str) -> tuple[str, ...]:
    """The keys that say in another way what `name` says."""
    return tuple(other for group in model.alternatives if name in group for other in group if other != name)


def _gather(key: Key, annotation: Any, marks: list[Any]) -> Key:
    key.marks.extend(_flat(marks))
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        _gather(key, inner[0], list(inner[1:]))
    elif origin in (Union, types.UnionType):
        for option in inner:
            _gather(key, option, [])
    elif origin in (tuple, list):
        key.entry = _gather(key.entry or Key(), inner[0], [])
    elif origin is dict:
        key.named = _gather(key.named or Key(), inner[1], [])
    elif origin is None and isinstance(annotation, type) and issubclass(annotation, Model):
        key.models.append(annotation)
    key.is_text |= annotation is str
    return key


def _flat(marks: list[Any]) -> Iterator[Any]:
    for mark in marks:
        yield from mark.metadata if isinstance(mark, FieldInfo) else [mark]
