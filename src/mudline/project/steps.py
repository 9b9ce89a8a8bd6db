"""Following a dotted path, such as `fills.0.thickness`, through the schema and through validated data."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from mudline.common.errors import InputError, nearest, suggest
from mudline.common.schema import Model, fields_of, unchecked_copies
from mudline.project.guesses import likeliest
from mudline.project.keys import Key, attributes, rivals

Steps: TypeAlias = tuple[str, ...]
Branches: TypeAlias = dict[str, "Branches | str"]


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
            raise misspelt(steps, depth, key.children(), likeliest(root, steps))
        elif key.entry:
            example = ".".join((here, "0", *steps[depth:])) if key.entry.models else f"{here}.0"
            raise InputError(f"{here} is a list. Number its entries from 0: {example}.", ".".join(steps))
        else:
            raise InputError(f"{here} is a single value, with nothing under it.", ".".join(steps))
    return keys


def misspelt(steps: Steps, depth: int, choices: Collection[str], guesses: Sequence[str] = ()) -> InputError:
    """With no `guesses` at the whole path, the nearest of `choices` takes the wrong step's place."""
    if not guesses and (choice := nearest(steps[depth], choices)):
        guesses = [".".join((*steps[:depth], choice, *steps[depth + 1 :]))]
    named = " or ".join(f'"{path}"' for path in guesses)
    cure = f"Did you mean {named}?" if guesses else suggest(steps[depth], choices)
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


@lru_cache(maxsize=256)
def branches(paths: tuple[str, ...], soils: tuple[str, ...]) -> Branches:
    """Paths as a tree of their steps, so that a table which holds several is copied once."""
    tree: Branches = {}
    for path in paths:
        *way, last = split(path, soils)
        node: Any = tree
        for step in way:
            node = node.setdefault(step, {})
            if isinstance(node, str):
                raise LookupError(path)
        node[last] = path
    return tree


def with_numbers(node: Any, tree: Branches | str, rows: Sequence[Mapping[str, float]]) -> list[Any]:
    """For each row of numbers, a copy of validated data that holds them and shares the rest.

    LookupError if one has no place.
    """
    if isinstance(tree, str):
        if node is not None and type(node) is not float:
            raise LookupError(tree)
        return [row[tree] for row in rows]
    if isinstance(node, tuple):
        entries = {int(step) if step.isdecimal() else len(node): branch for step, branch in tree.items()}
        return list(map(tuple, _changed(list(node), entries, rows)))
    if isinstance(node, dict):
        return _changed(node, tree, rows)
    if not isinstance(node, Model):
        raise LookupError(tree)
    keys = {attributes(type(node))[step]: branch for step, branch in tree.items()}
    dropped = dict.fromkeys(rival for step in tree for rival in rivals(type(node), step))
    if dropped.keys() & tree.keys():
        raise LookupError(tree)
    return unchecked_copies(node, _changed(fields_of(node) | dropped, keys, rows), [*keys, *dropped])


def _changed(
    table: Any, tree: Mapping[Any, Branches | str], rows: Sequence[Mapping[str, float]]
) -> list[Any]:
    copies = [table.copy() for _ in rows]
    for key, branch in tree.items():
        for copy, value in zip(copies, with_numbers(table[key], branch, rows), strict=True):
            copy[key] = value
    return copies
