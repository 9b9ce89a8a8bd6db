"""Following a dotted path, such as `fills.0.thickness`, through the schema and through validated data."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import Any, TypeAlias

from mudline.common.errors import InputError, suggest
from mudline.common.schema import Model
from mudline.project.keys import Key, attributes, rivals

Steps: TypeAlias = tuple[str, ...]


@lru_cache(maxsize=4096)
def _steps(path: str) -> Steps:
    return tuple(step.strip().strip('"') for step in re.findall(r'\s*"[^"]*"|[^.\[\]]+', path))


def split(path: str, soils: Collection[str] = ()) -> Steps:
    """The steps of a path. A soil's name may hold a dot, with or without quotes round it."""
    steps = _steps(path)
    if len(steps) > 1 and steps[0] == "soils":
        for name in soils:
            if "." in name and f"{path}.".startswith(f"soils.{name}."):
                return ("soils", name, *_steps(path[len(f"soils.{name}") :]))
    if not steps:
        raise InputError(f'"{path}" is not a path. Name a key, such as fills.0.thickness.')
    return steps


def follow(root: Key, steps: Steps) -> list[Key]:
    """The schema's key at the root and after each step. A misspelt step is refused with the right path."""
    keys = [root]
    for depth, step in enumerate(steps):
        key, here = keys[-1], ".".join(steps[:depth])
        found = key.children().get(step) or key.named or (key.entry if step.isdecimal() else None)
        if found:
            keys.append(found)
        elif key.models:
            raise misspelt(steps, depth, key.children())
        elif key.entry:
            example = ".".join((here, "0", *steps[depth:])) if key.entry.models else f"{here}.0"
            raise InputError(f"{here} is a list. Number its entries from 0: {example}.", ".".join(steps))
        else:
            raise InputError(f"{here} is a single value, with nothing under it.", ".".join(steps))
    return keys


def misspelt(steps: Steps, depth: int, choices: Collection[str]) -> InputError:
    def whole_path(choice: str) -> str:
        return ".".join((*steps[:depth], choice, *steps[depth + 1 :]))

    cure = suggest(steps[depth], choices)
    cure = re.sub(r'(?<=^Did you mean ")(.*)(?="\?$)', lambda match: whole_path(match[1]), cure)
    return InputError(f'"{steps[depth]}" is not a known key here. {cure}', ".".join(steps))


def past_the_end(steps: Steps, depth: int, length: int) -> InputError:
    held = {0: "no entries", 1: "one entry, numbered 0"}.get(length, f"entries 0 to {length - 1}")
    return InputError(f"does not exist: {'.'.join(steps[:depth])} has {held}.", ".".join(steps))


def read(node: Any, steps: Steps) -> Any:
    """The value in validated data, at a path that the schema allows; None under a table that is left out."""
    for depth, step in enumerate(steps):
        if isinstance(node, tuple):
            if int(step) >= len(node):
                raise past_the_end(steps, depth, len(node))
            node = node[int(step)]
        elif isinstance(node, Model | dict):
            names = attributes(type(node)) if isinstance(node, Model) else node
            if step not in names:
                raise misspelt(steps, depth, names)
            node = getattr(node, names[step]) if isinstance(node, Model) else node[step]
        else:
            return None
    return node


def with_number(node: Any, steps: Steps, number: float) -> Any:
    """A copy of validated data with one number swapped, sharing the rest. LookupError if it has no place."""
    step = steps[0]
    kind: Any = type(node)
    if kind is tuple and step.isdecimal():
        items = list(node)
        items[int(step)] = _inside(items[int(step)], steps, number)
        return tuple(items)
    if kind is dict:
        return {**node, step: _inside(node[step], steps, number)}
    if not isinstance(node, Model):
        raise LookupError(step)
    name = attributes(kind)[step]
    changed = {name: _inside(node.__dict__[name], steps, number)}
    for rival in rivals(kind, step):
        changed[rival] = None
    return node.unchecked(changed)


def _inside(old: Any, steps: Steps, number: float) -> Any:
    if len(steps) > 1:
        return with_number(old, steps[1:], number)
    if old is not None and not isinstance(old, float):
        raise LookupError(steps[0])
    return number
