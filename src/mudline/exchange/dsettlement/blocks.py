"""The text of a `.sli` file: blocks between [NAME] and [END OF NAME], read line by line.

A line holds numbers and then words that explain them. The words can mislead, so only the numbers are read.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from mudline.common.complaints import shown
from mudline.common.errors import InputError

SAVE_AGAIN = "Open it in D-Settlement and save it again."
MOST_ITEMS = 10_000
_LARGEST = 1e20

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_WORDS = re.compile(r"[=:]|\s-(\s|$)")
_WRAPPERS = {"INPUT DATA", "GEOMETRY DATA", "SOIL COLLECTION"}
_ENDS = {"END OF INPUT FILE", "END OF INPUT DATA"}


def damaged(problem: str, block: str | None = None, line: int | None = None) -> InputError:
    return InputError(f"{problem} {SAVE_AGAIN}", block and f"[{block}]", line=line, code="damaged")


def unsupported(problem: str, block: str, line: int) -> InputError:
    return InputError(problem, f"[{block}]", line=line, code="unsupported")


@dataclass
class Block:
    name: str
    line: int
    """The number of the line that was last read; at first, of the heading."""
    rows: list[tuple[int, str]]
    read: int = 0

    def fault(self, problem: str) -> InputError:
        return damaged(problem, self.name, self.line)

    def peek(self) -> str:
        return self.rows[self.read][1] if self.read < len(self.rows) else ""

    def text(self, what: str) -> str:
        if not self.peek():
            raise self.fault(f"ends before {what}.")
        self.line, text = self.rows[self.read]
        self.read += 1
        return text

    def number_in(self, word: str, what: str) -> float:
        if not _NUMBER.fullmatch(word) or not abs(float(word)) < _LARGEST:
            raise self.fault(
                f"{shown(word)} is not a number with a decimal point, and {what} should be here."
            )
        return float(word)

    def _numbers(self, what: str) -> list[float]:
        text = self.text(what)
        return [self.number_in(word, what) for word in _WORDS.split(text, 1)[0].split() or [text]]

    def numbers(self, count: int, what: str) -> list[float]:
        found = self._numbers(what)
        if len(found) != count:
            raise self.fault(f"has {len(found)} number(s) where {what} should be, which takes {count}.")
        return found

    def number(self, what: str) -> float:
        return self.numbers(1, what)[0]

    def whole(self, number: float, what: str, most: int = 1_000_000) -> int:
        if number != int(number) or not 0 <= number <= most:
            raise self.fault(f"{number:g} is not {what}, which is a whole number from 0 to {most}.")
        return int(number)

    def integer(self, what: str, most: int = 1_000_000) -> int:
        return self.whole(self.number(what), what, most)

    def flag(self, what: str) -> bool:
        return bool(self.integer(f"the choice of {what}", 1))

    def integers(self, what: str) -> list[int]:
        """A count, and then as many whole numbers on as many lines as they take."""
        count, found = self.integer(f"the number of {what}", MOST_ITEMS), list[float]()
        while len(found) < count:
            found += self._numbers(f"the {what}")
        if len(found) > count:
            raise self.fault(f"has {len(found)} {what}, and says that it has {count}.")
        return [self.whole(number, f"one of the {what}") for number in found]

    def items(self, what: str, *, to_the_end: bool = True) -> Iterator[int]:
        """Counts off a list. A line that is left over would be an item dropped, so it is refused."""
        yield from range(self.integer(f"the number of {what}", MOST_ITEMS) if self.rows else 0)
        if to_the_end and self.peek():
            self.text(what)
            raise self.fault(f"has more {what} than it says.")


class Blocks(dict[str, list[Block]]):
    """A file's blocks by name, in capitals."""

    def one(self, name: str) -> Block:
        if name not in self:
            raise damaged("is missing.", name)
        if len(self[name]) > 1:
            raise damaged("comes twice.", name, self[name][1].line)
        return self[name][0]

    def optional(self, name: str) -> Block:
        return self.one(name) if name in self else Block(name, 1, [])


def blocks_of(text: str) -> Blocks:
    rows = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    headings = [
        " ".join(line[1:-1].upper().split()) if line[0] + line[-1] == "[]" else None for _, line in rows
    ]
    if (
        "VERSION" not in headings
        and "SOIL COLLECTION" not in headings
        and "D-SETTLEMENT" not in text[:200].upper()
    ):
        problem = "is not a D-Settlement input: it has no [VERSION] or [SOIL COLLECTION]. Give its .sli file."
        raise InputError(problem, code="wrong-file")
    blocks, block = Blocks(), None
    for (number, line), heading in zip(rows, headings, strict=True):
        if heading in _ENDS:
            if block:
                raise damaged(f"has no [END OF {block.name}].", block.name, block.line)
            return blocks
        if block is None and heading and heading not in _WRAPPERS and not heading.startswith("END OF"):
            block = Block(heading, number, [])
            blocks.setdefault(heading, []).append(block)
        elif block and heading == f"END OF {block.name}":
            block = None
        elif block:
            block.rows.append((number, line))
        elif heading and heading.removeprefix("END OF ") not in _WRAPPERS:
            raise damaged(f"[{heading}] ends a block that has not begun.", line=number)
    place = f"inside [{block.name}]" if block else "before [END OF INPUT FILE]"
    problem = f"is cut short: it stops {place}. Copy the whole file again, or save it again in D-Settlement."
    raise InputError(problem, line=rows[-1][0], code="damaged")
