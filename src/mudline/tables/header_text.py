"""A header taken apart into its words, its unit, and any stress that it is for."""

import re
from collections.abc import Collection
from typing import NamedTuple

from mudline.common.units import NUMBER, PERCENT, STRESS, TIME, Dimension
from mudline.tables import unit_text
from mudline.tables.unit_text import is_unit, worth
from mudline.tables.words import Word, key, terms_of, words

_BRACKETS = re.compile(r"[(\[{【]([^()\[\]{}【】]*)[)\]}】]")
_GAPS = re.compile(r"^|[ _,/:.-]+|(?=%)|(?<=[a-z]{2})(?=[A-Z])|(?<=[^\x00-\u3000])(?=[A-Za-z])")
_CLOCK_FACE = re.compile(
    r"\b[a-z]{1,3}(?::[a-z]{1,3}){1,2}\b|\b[dmytja]{1,4}(?:[-/. ][dmytja]{1,4}){2}\b", re.I
)
_AT_A_STRESS = re.compile(
    r"(?:(?:σ|sigma|sig)['′]?[ _]?[3cv]['′]? ?= ?)?(?<![^\W_])(?<![.,])(?<!sigma )(?<!σ )"
    r"(?P<stress>\d+(?:[.,]\d+)? ?(?P<unit>[A-Za-z]{2,4}(?:/[a-z]{1,2}2)?))(?![A-Za-z])",
    re.I,
)
_FROM_A_DATUM = re.compile(r" ((?:m|ft) (?:below|above) [\w ]+)$", re.I)
_ONE_DIVISION = re.compile(r"\b1 ?div\w*\.? ?= ?", re.I)
_ALSO_LETTERS = ("a", "d", "h", "s", "y")  # units of time, and symbols or names more often


class Parts(NamedTuple):
    words: tuple[Word, ...]
    unit: str
    at: str
    """The stress in a header such as "q at 50 kPa"."""


def suits(unit: str, dimension: Dimension | None) -> bool:
    if dimension is NUMBER:
        return unit == "-" or bool(PERCENT.factor(unit) or re.fullmatch(r"1e-\d+( -)?", unit))
    return bool(dimension and worth(unit, dimension))


def stresses_in(text: str) -> list[re.Match[str]]:
    """Each stress, with its unit, in a title or a name."""
    return [found for found in _AT_A_STRESS.finditer(text) if STRESS.factor(found["unit"])]


def parts_of(header: str, dimension: Dimension | None, symbols: Collection[str]) -> Parts:
    """The unit is one of this `dimension` if there is one, else any other. `symbols` are never units."""
    power = unit_text.power_of_ten(header) if dimension else None
    text = _ONE_DIVISION.sub("", unit_text.without_power(power) if power else header)
    text = _CLOCK_FACE.sub("", text) if dimension in (TIME, None) else text
    text = _FROM_A_DATUM.sub(r" (\1)", text)
    at = next(iter(stresses_in(text)), None)
    text = f"{text[: at.start()]} {text[at.end() :]}" if at else text
    text, unit = _bracketed(text, dimension, symbols)
    if not suits(unit, dimension):
        text, unit = _bare(text, dimension, symbols, unit)
    found = words(text)
    if unit_text.names_a_datum(unit):
        found += (Word(unit, ("on_datum",)),)
    if not unit and dimension is TIME and "days" in terms_of(text):
        unit = "days"
    return Parts(found, unit_text.with_power(unit, power) if power else unit, at["stress"] if at else "")


def _bracketed(text: str, dimension: Dimension | None, symbols: Collection[str]) -> tuple[str, str]:
    """The text without the unit in its brackets, and that unit. The other words in them stay."""
    units: list[str] = []
    unknown: list[str] = []

    def without_unit(bracket: re.Match[str]) -> str:
        kept = []
        for note in re.split(r"[,;](?!\d) ?| [x×] (?=0[.,])", bracket[1].strip()):
            first, _, remark = note.partition(" ")
            if _is_a_unit(note, dimension, symbols):
                units.append(note)
            elif _is_a_unit(first, dimension, symbols) and not re.search(r"\d|/|^per ", remark):
                units.append(first)
                kept.append(remark)
            else:
                kept.append(note)
                is_strange = any(
                    not (word.terms or word.is_short or word.is_identifier) for word in words(note)
                )
                is_strange |= (
                    bool(re.fullmatch("[a-z]{2,3}", note)) and not terms_of(note) and note not in symbols
                )
                if is_strange or ("/" in note and not terms_of(note) - {"filler", "ratio"}):
                    unknown.append(note)
        return f" {' '.join(kept)} "

    rest = _BRACKETS.sub(without_unit, text)
    if units or not unknown or dimension in (NUMBER, None):
        return rest, max(units, key=lambda unit: suits(unit, dimension), default="")
    return rest.replace(unknown[-1], " "), unknown[-1]  # reading the column says that this is no unit


def _bare(text: str, dimension: Dimension | None, symbols: Collection[str], other: str) -> tuple[str, str]:
    """The same for a unit at either end, as in stress_kPa or "% strain". `other` does not suit."""
    text = text.strip()
    first, _, rest = text.replace("%", "% ").replace("_", " ").partition(" ")
    splits = [(text[: gap.start()], text[gap.end() :].strip()) for gap in _GAPS.finditer(text)]
    splits += [(rest, first)] if len(first) > 2 or first == "%" else []
    splits = [(name, unit) for name, unit in splits if _may_stand_bare(name, unit, dimension, symbols)]
    for name, unit in splits:  # the longest first, so that m/s is not taken for s
        if suits(unit, dimension):
            # A column headed "Days" or "Hours" is named by its unit.
            names_it = (
                dimension is TIME and (len(unit) > 2 or not unit.isascii()) and "age" not in terms_of(name)
            )
            return f"{name} time" if names_it and key(name) not in symbols else name, unit
        if name and (len(unit) > 1 or unit == "%") and unit != "in" and is_unit(unit):
            return (text, other) if other else (name, unit)
    return text, other


def _may_stand_bare(name: str, unit: str, dimension: Dimension | None, symbols: Collection[str]) -> bool:
    if not name and (dimension is not TIME or (len(unit) < 3 and unit.isascii())):
        return False
    if unit.casefold() in ("-", "fraction") or key(unit) in symbols:  # "sand fraction" is no unit
        return False
    is_word = bool(terms_of(unit) - {"ratio", "filler"}) and not re.search("[ /_]", unit)
    return not is_word or (dimension is TIME and suits(unit, TIME))


def _is_a_unit(note: str, dimension: Dimension | None, symbols: Collection[str]) -> bool:
    if suits(note, dimension) or note == "-":
        return True
    return key(note) not in symbols and note.casefold() not in _ALSO_LETTERS and is_unit(note)
