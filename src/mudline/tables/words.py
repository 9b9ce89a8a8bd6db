"""A header as terms of the vocabulary, whatever its language: "Eff. Vertikalspannung" is three."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

_IDEOGRAPH = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
"""Chinese, Japanese and Korean, in which words are found character by character."""
_ATOM = re.compile(rf"[{_IDEOGRAPH}α-ωΑ-Ωϵ∆√/+^]|\d+|[^\W\d_{_IDEOGRAPH}α-ωΑ-Ωϵ]+")
_GREEK = {"σ": "sigma", "ε": "eps", "δ": "delta", "∆": "delta", "α": "alpha", "ψ": "psi", "γ": "gamma"}
_SPELT = str.maketrans(_GREEK)
_PRIME = re.compile(r"(?<=[\w)])['′’`]")
_ELISION = re.compile(r"\b[dlDL]['’](?=\w{3})")
_ENDINGS = ("", "s", "e", "es", "en", "er", "n")
_JOINS = ("", "-", "_", ".")  # within a name such as SP-1
_MOST_ATOMS = 10
_LONGEST_SYMBOL = 3


class Word(NamedTuple):
    """Its `terms`, or none if it is not in the vocabulary."""

    text: str
    terms: tuple[str, ...] = ()

    @property
    def is_identifier(self) -> bool:
        """Whether it looks like the name of one thing among several, as SP-1 does."""
        return not self.terms and any(map(str.isdigit, self.text))

    @property
    def is_short(self) -> bool:
        """Whether it may be a symbol."""
        return (
            not self.terms
            and len(self.text) <= _LONGEST_SYMBOL
            and not re.search(f"[{_IDEOGRAPH}]", self.text)
        )


def fold(text: str) -> str:
    """In lower case, with no accents."""
    if not text.isascii():
        bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
        text = unicodedata.normalize("NFC", bare)
    return text.casefold()


@lru_cache(maxsize=8192)
def key(text: str) -> str:
    """One spelling for "Bed level", BED_LEVEL and bedLevel."""
    return re.sub(r"[\W_]", "", fold(text).translate(_SPELT))


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[Word, ...]:
    """The longest phrases that the vocabulary has, and the words between them. A prime means "effective"."""
    text, primes = _PRIME.subn("", _ELISION.sub("", text))
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)
    atoms = list(_ATOM.finditer(text))
    keys = [_atom_key(atom[0]) for atom in atoms]
    found: list[Word] = []
    start, unknown_from = 0, None
    while start < len(atoms):
        end, terms = _longest_phrase(keys, start)
        if keys[start] in ("/", "+") and not terms:
            terms = ("ratio",) if _is_between_symbols(keys, start) else ("filler",)
        joins = (
            not terms
            and unknown_from is not None
            and text[atoms[start - 1].end() : atoms[start].start()] in _JOINS
        )
        if joins:
            found.pop()
        begin = unknown_from if joins else atoms[start].start()
        found.append(Word(text[begin : atoms[end - 1].end()], terms))
        start, unknown_from = end, None if terms else begin
    return (*found, Word("′", ("effective",))) if primes else tuple(found)


def terms_of(text: str) -> set[str]:
    return {term for word in words(text) for term in word.terms}


def familiarity(text: str) -> int:
    """How many characters beyond ASCII stand in distinct known words, or are signs that tables use."""
    cells = {cell[:100] for cell in re.split(r"[\n\t,;|]", text) if not cell.isascii()}
    known = {word.text for cell in sorted(cells)[-2000:] for word in words(cell) if word.terms}
    letters = sum(not letter.isascii() for word in known if len(word) > 1 for letter in word)
    return letters + len(re.findall(r"[σεΔ](?=[\w'′])|(?<=m)[²³]|[㎪㎫㎜㎝㎡㎠]|(?<=\d)°", text))


@cache
def unit_words() -> dict[str, str]:
    """Words for units, in any language, and Mudline's own for each."""
    return {fold(name): unit for unit, name in _entries("units")}


@cache
def qualifiers() -> frozenset[str]:
    """The terms that say which of a quantity's columns this is, and name no quantity themselves."""
    return frozenset(terms for terms, _ in _entries("qualifiers") if " " not in terms)


@cache
def lexicon() -> dict[str, tuple[str, ...]]:
    entries = (*_entries("names"), *_entries("qualifiers"))
    return {"".join(map(_atom_key, _ATOM.findall(name))): tuple(terms.split()) for terms, name in entries}


@cache
def _entries(file: str) -> list[tuple[str, str]]:
    tables = tomllib.loads(
        (Path(__file__).parent / "vocabulary" / f"{file}.toml").read_text(encoding="utf-8")
    )
    return [
        (terms, name.strip())
        for terms, languages in tables.items()
        for names in languages.values()
        for name in names.split(",")
    ]


def _atom_key(atom: str) -> str:
    return fold(atom).translate(_SPELT).replace("epsilon", "eps")


def _longest_phrase(keys: list[str], start: int) -> tuple[int, tuple[str, ...]]:
    """Where it ends, and its terms. An unknown word is one atom with no terms."""
    for end in range(min(len(keys), start + _MOST_ATOMS), start, -1):
        phrase = "".join(keys[start:end])
        # A letter that stands by itself is a symbol, and no ending.
        if terms := _inflected(phrase) if len(keys[end - 1]) > 2 else lexicon().get(phrase):
            return end, terms
    return start + 1, _compound(keys[start])


def _inflected(word: str) -> tuple[str, ...]:
    known = lexicon()
    if len(word) < 5 or word in known:
        return known.get(word, ())
    stems = (word.removesuffix(ending) for ending in _ENDINGS)
    return next((known[stem] for stem in stems if len(stem) > 3 and stem in known), ())


@lru_cache(maxsize=4096)
def _compound(word: str) -> tuple[str, ...]:
    """The terms of a word made only of known ones, as German and Dutch make them."""
    for cut in range(len(word) - 4, 2, -1) if len(word) < 40 else ():
        if (first := _inflected(word[:cut])) and (rest := _inflected(word[cut:]) or _compound(word[cut:])):
            return first + rest
    return ()


def _is_between_symbols(keys: list[str], sign: int) -> bool:
    """Whether a sign is a formula's, as in q/p, and does not part two names, as in Date/Time."""
    sides = [*keys[max(sign - 1, 0) : sign], *keys[sign + 1 : sign + 2]]
    symbols = [
        side
        for side in sides
        if side in _GREEK.values() or (len(side) < 3 and side.isascii() and side.isalnum())
    ]
    return len(symbols) == 2
