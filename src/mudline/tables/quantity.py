"""What a reader looks for, and how well a header names it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from mudline.common.units import NUMBER, Dimension
from mudline.tables.header_text import Parts, parts_of, suits
from mudline.tables.unit_text import DIVISIONS, SHARE, in_english, worth
from mudline.tables.words import Word, key

IDENTITY = frozenset({"specimen", "test", "soil", "clay", "borehole", "plate", "gauge", "name", "number"})
"""Terms that say which thing was measured, and so may stand beside any quantity."""

_LONGEST_HEADER = 120


@dataclass(frozen=True, eq=False)
class Quantity:
    """A column that a reader knows, in the terms of `vocabulary/`. With no `dimension` it holds text.

    A header names it if it holds one of its names, and no term but those listed here. Words that the
    vocabulary lacks make the match a guess.
    """

    name: str
    dimension: Dimension | None
    names: str
    """Between commas, each one term or several together, or a symbol. Those after a semicolon rank lower."""
    prefers: str = ""
    """Qualifiers that put a column before the others, the weightiest first."""
    allows: str = ""
    avoids: str = ""
    """Qualifiers that make a column a last resort, the worst first."""
    by_unit: str = ""
    """Names that count only with a unit that suits: "Compression (%)" is a strain."""
    stated_as: str = ""
    """Names that count only for a value above the table, where "Height" is the initial one."""
    assumed: str = ""
    """The unit when none is stated. With none assumed, one must be stated."""
    small: bool = False
    """Whether it is always under a thousand, so that 1,250 is a decimal."""
    is_label: bool = False
    """Whether it names things, and so splits a table."""
    is_repeated: bool = False
    """Whether several columns for one thing are repeats of one measurement, to be averaged."""
    is_shared: bool = False
    """Whether a value stated once, at the top of a file, holds for each table in it."""

    @property
    def label(self) -> str:
        return self.name.replace("_", " ")

    def factor(self, unit: str) -> float | None:
        """What `unit` is worth in Mudline's own."""
        return worth(unit, self.dimension) if self.dimension else None

    @cached_property
    def own_terms(self) -> frozenset[str]:
        """All that its names are made of."""
        tiers = _tiers(f"{self.names};{self.by_unit};{self.stated_as}")
        return frozenset(term for _, name in tiers for term in name)

    @cached_property
    def known_terms(self) -> frozenset[str]:
        qualifiers = f"{self.prefers} {self.allows} {self.avoids} filler".split()
        return self.own_terms | IDENTITY | frozenset(qualifiers)


class Meaning(NamedTuple):
    """A header, read as one quantity."""

    unit: str
    terms: frozenset[str] = frozenset()
    label: str = ""
    """The words that tell this column from its like, such as "SP-1" or "50 kPa"."""
    guessed: bool = False
    """Whether the header has words that are not known, which might change what it means."""
    suits: bool = True
    """False if its unit is another quantity's, or is not known."""
    tier: int = 0
    specificity: int = 1
    """How many terms the name that it holds has."""
    rank: tuple[int, ...] = ()
    """By its qualifiers and its name. The column with the lowest is the one to read."""


@lru_cache(maxsize=16384)
def meaning(header: str, quantity: Quantity, stated: bool = False) -> Meaning | None:
    """None if the header does not name the quantity. `stated` is for the label of a value above a table."""
    if not header or len(header) > _LONGEST_HEADER:
        return None
    parts = parts_of(header, quantity.dimension, quantity.own_terms)
    terms, others = _terms(parts, quantity)
    fits = _fits(parts.unit, quantity)
    by_unit, stated_as = quantity.by_unit if parts.unit and fits else "", quantity.stated_as if stated else ""
    spelt = f"{quantity.names};{by_unit};{stated_as}"
    held = [(tier, -len(name)) for tier, name in _tiers(spelt) if name <= terms]
    if not held or not terms <= quantity.known_terms:
        return None
    if quantity.dimension is SHARE and not parts.unit and parts.words[-1].terms in (("number",), ("name",)):
        return None  # "Sand no." says which sand, and not how much
    guessed = any(not (word.is_short or word.is_identifier) for word in others)
    if others and not _bears(others, guessed, parts, quantity):
        return None
    if not fits and (quantity.is_label or quantity.dimension in (NUMBER, None)):
        return None
    tier, specificity = min(held)[0], -min(size for _, size in held)
    avoided = (int(term in terms) for term in quantity.avoids.split())
    preferred = (int(term not in terms) for term in quantity.prefers.split())
    rank = (int(not fits), *avoided, tier, *preferred)
    return Meaning(parts.unit, terms, _label(parts, others), guessed, fits, tier, specificity, rank)


def chosen_meaning(header: str, quantity: Quantity) -> Meaning:
    """What a header says of a column that is known to hold the quantity, whatever its name."""
    parts = parts_of(header[:_LONGEST_HEADER], quantity.dimension, quantity.own_terms)
    terms, others = _terms(parts, quantity)
    return Meaning(parts.unit, terms, _label(parts, others), suits=_fits(parts.unit, quantity))


def _bears(others: list[Word], guessed: bool, parts: Parts, quantity: Quantity) -> bool:
    """Whether the rest of the header is evidence enough, beside words that are not known."""
    spelt_out = {term for word in parts.words for term in word.terms}
    if quantity.is_label:
        return False
    if spelt_out & IDENTITY or all(word.is_identifier for word in others):
        return True  # they name a specimen or a plate
    if not spelt_out & quantity.own_terms:
        return False  # a symbol alone means too many things
    return not guessed or quantity.dimension in (NUMBER, None) or suits(parts.unit, quantity.dimension)


def _fits(unit: str, quantity: Quantity) -> bool:
    in_divisions = in_english(unit) == DIVISIONS and bool(quantity.factor("mm"))
    return unit in ("", "-") or suits(unit, quantity.dimension) or in_divisions


def _terms(parts: Parts, quantity: Quantity) -> tuple[frozenset[str], list[Word]]:
    """The header's terms with the quantity's own symbols, and the words that are neither."""
    terms, others = set[str](), []
    for word in parts.words:
        if word.terms or key(word.text) in quantity.own_terms:
            terms.update(word.terms or [key(word.text)])
        else:
            others.append(word)
    return frozenset(terms), others


def _label(parts: Parts, others: list[Word]) -> str:
    naming = (
        word
        for word in parts.words
        if word in others or (others and IDENTITY.issuperset(word.terms) and word.terms)
    )
    return " ".join(filter(None, [*(word.text for word in naming), parts.at]))


@lru_cache(maxsize=1024)
def _tiers(names: str) -> list[tuple[int, frozenset[str]]]:
    return [
        (tier, frozenset(name.split()))
        for tier, group in enumerate(names.split(";"))
        for name in group.split(",")
        if name.strip()
    ]
