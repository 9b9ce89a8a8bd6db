"""Dotted paths, such as `fills.0.thickness`: the one way to read or change any part of a project."""

import re
from collections.abc import Callable, Collection, Mapping, MutableMapping
from functools import lru_cache
from typing import Any, TypeAlias

from mudline.common.errors import InputError, suggest
from mudline.common.schema import Model
from mudline.project.keys import Key, attributes, rivals

Steps: TypeAlias = tuple[str, ...]
Changes: TypeAlias = Mapping[str, Any]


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


def _past_the_end(steps: Steps, depth: int, length: int) -> InputError:
    held = {0: "no entries", 1: "one entry, numbered 0"}.get(length, f"entries 0 to {length - 1}")
    return InputError(f"does not exist: {'.'.join(steps[:depth])} has {held}.", ".".join(steps))


def read(node: Any, steps: Steps) -> Any:
    """The value in validated data, at a path that the schema allows; None under a table that is left out."""
    for depth, step in enumerate(steps):
        if isinstance(node, tuple):
            if int(step) >= len(node):
                raise _past_the_end(steps, depth, len(node))
            node = node[int(step)]
        elif isinstance(node, Model | dict):
            names = attributes(type(node)) if isinstance(node, Model) else node
            if step not in names:
                raise misspelt(steps, depth, names)
            node = getattr(node, names[step]) if isinstance(node, Model) else node[step]
        else:
            return None
    return node


def as_given(value: Any) -> Any:
    """A fresh copy in dicts and lists, with models as the keys that they were given."""
    if isinstance(value, Model):
        return as_given(value.given())
    if isinstance(value, Mapping):
        return {key: as_given(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple | range):
        return [item if type(item) is float else as_given(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


def apply(
    root: Key, data: Any, changes: Changes, dress: Callable[[Any, Steps], Any] = lambda value, _: value
) -> None:
    """Change unvalidated `data` in place. None removes a key or an entry; `dress` formats what is stored."""
    soils = data.get("soils") if isinstance(data.get("soils"), Mapping) else {}
    steps_of = {path: split(path, soils) for path in changes}
    spoken_for = set(steps_of.values())
    # A whole table goes in before the keys inside it. Removals come last and from the end, so that
    # every index means what it did before the changes.
    removed = sorted((path for path in changes if changes[path] is None), key=lambda p: _rank(steps_of[p]))
    added = sorted((path for path in changes if changes[path] is not None), key=lambda p: len(steps_of[p]))
    for path in (*added, *reversed(removed)):
        steps, value = steps_of[path], as_given(changes[path])
        keys = follow(root, steps)
        _refuse_unknown_soil(data, steps, changes)
        if keys[-1].entry and not keys[-1].models and not isinstance(value, list | None):
            value = [value]
        node, depth = _deepest(data, steps, keys, dress)
        if value is None:
            _remove(node, steps, depth)
            continue
        if isinstance(node, MutableMapping) and depth == len(steps) - 1:
            for name in _displaced(node, keys[depth], steps[depth], value):
                if name in node and (*steps[:depth], name) not in spoken_for:
                    del node[name]
        _store(node, steps, depth, dress(_nested(value, steps, keys, depth), steps[: depth + 1]))


def _rank(steps: Steps) -> list[tuple[int, str]]:
    return [(len(step), step) for step in steps]


def _refuse_unknown_soil(data: Any, steps: Steps, changes: Changes) -> None:
    """A key of a new soil that nothing uses would change nothing, so it is taken for a misspelling."""
    soils = data.get("soils")
    if steps[0] == "soils" and len(steps) > 2 and isinstance(soils, Mapping) and steps[1] not in soils:
        used = (value for value in changes.values() if isinstance(value, str))
        if steps[1] not in used:
            raise misspelt(steps, 1, soils)


def _deepest(data: Any, steps: Steps, keys: list[Key], dress: Callable[[Any, Steps], Any]) -> tuple[Any, int]:
    """The last table or list on the path that exists, and the number of steps to it."""
    node = data
    for depth, step in enumerate(steps[:-1]):
        key = keys[depth + 1]
        if isinstance(node, list):
            child = node[int(step)] if int(step) < len(node) else None
        else:
            if step not in node and isinstance(key.default, tuple) and key.default:
                node[step] = dress(list(key.default), steps[: depth + 1])
            child = node.get(step)
        if not isinstance(child, list if key.entry and steps[depth + 1].isdecimal() else Mapping):
            if child is not None and key.entry:
                raise InputError("is not a list. Head each entry with [[ ]].", ".".join(steps[: depth + 1]))
            return node, depth
        node = child
    return node, len(steps) - 1


def _displaced(table: Mapping[str, Any], key: Key, name: str, value: Any) -> Collection[str]:
    """The keys that give way to `name`: other ways to say it, or the numbers of the law it replaces."""
    if name == "law" and table.get("law", value) != value:
        return list(table)
    return key.rivals(name)


def _nested(value: Any, steps: Steps, keys: list[Key], depth: int) -> Any:
    """`value` inside the tables and lists that are missing below `depth`."""
    for inner in range(len(steps) - 1, depth, -1):
        is_list = keys[inner].entry and steps[inner].isdecimal()
        if is_list and int(steps[inner]) > 0:
            raise _past_the_end(steps, inner, 0)
        value = [value] if is_list else {steps[inner]: value}
    return value


def _store(node: Any, steps: Steps, depth: int, value: Any) -> None:
    if not isinstance(node, list):
        node[steps[depth]] = value
    elif int(steps[depth]) < len(node):
        node[int(steps[depth])] = value
    # Only a whole entry extends a list: `loads.1.pressure` beside a single load is more likely a miscount.
    elif int(steps[depth]) == len(node) and (depth == len(steps) - 1 or not node):
        node.append(value)
    else:
        raise _past_the_end(steps, depth, len(node))


def _remove(node: Any, steps: Steps, depth: int) -> None:
    if isinstance(node, list):
        if int(steps[depth]) >= len(node):
            raise _past_the_end(steps, depth, len(node))
        if depth == len(steps) - 1:
            del node[int(steps[depth])]
    elif depth == len(steps) - 1 and steps[depth] in node:
        del node[steps[depth]]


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
