"""What a wrong dotted path may have meant: its steps respelt, and tables or numbers left out put back."""

from collections.abc import Iterator
from difflib import SequenceMatcher

from mudline.project.keys import Key

_LEFT_OUT, _FURTHEST = 0.15, 0.4  # costs; that of respelling is the share of letters that differ
_MOST_GUESSES, _LONGEST_PATH = 5, 200


def likeliest(root: Key, steps: tuple[str, ...]) -> list[str]:
    """The paths in the schema that are nearest to these steps; none if nothing is near."""
    if sum(map(len, steps)) > _LONGEST_PATH:
        return []
    costs = {".".join(path): round(cost, 6) for cost, path in _readings(root, steps)}
    least = min(costs.values(), default=0)
    return [path for path, cost in costs.items() if cost == least][:_MOST_GUESSES]


def _readings(key: Key, steps: tuple[str, ...]) -> Iterator[tuple[float, tuple[str, ...]]]:
    if not steps:
        yield 0.0, ()
        return
    for cost, name, child, rest in _moves(key, steps):
        for further, path in _readings(child, rest):
            yield cost + further, (name, *path)


def _moves(key: Key, steps: tuple[str, ...]) -> Iterator[tuple[float, str, Key, tuple[str, ...]]]:
    """Each way one level down: its cost, its name, its key, and the steps still to place."""
    step, rest = steps[0], steps[1:]
    for name, child in key.children().items():
        if (cost := 1 - SequenceMatcher(None, name.casefold(), step.casefold()).ratio()) <= _FURTHEST:
            yield cost, name, child, rest
        yield _LEFT_OUT, name, child, steps
    if key.entry:
        yield (0.0, step, key.entry, rest) if step.isdecimal() else (0.0, "0", key.entry, steps)
    if key.named:
        yield _LEFT_OUT, "NAME", key.named, steps
        if rest:
            yield 0.0, step, key.named, rest
