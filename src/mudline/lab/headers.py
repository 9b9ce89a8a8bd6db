"""Which quantity a column holds, and in what unit, from its header."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from mudline.common.units import LENGTH, NUMBER, PERCENT, STRESS, TIME, Dimension

SHARE = Dimension(
    "percentage",
    "%",
    {"% percent pct pc": 1.0, "- fraction decimal mm/mm m/m in/in g/g": 100.0},
    "% or fraction",
)

VAGUE = 4
"""The rank of a name after a second semicolon, which often means something else."""

_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_FILLERS = re.compile(
    r"\b(end (of )?(the |each )?(load )?(increment|stage|step)|the|of|at|no|nr|number|id|ref|name|type|"
    r"applied|measured|observed|average|mean|cumulative|total|vertical|effective|eff|vert|corrected|final|"
    r"end|reading|value)\b"
)
_ANOTHER_THING = re.compile(
    r"\b(rate|inc|incr|increment\w*|change|delta|diff\w*|interval|since (last|prev\w*)|daily|weekly|monthly|"
    r"initial|(?<!since )start|before|from|previous|log\d*|lg|ln|root|sqrt|norm\w*|relative|max\w*|minimum|"
    r"peak|ultimate|residual|remaining|error|pore|back|cell|\w*water|"
    r"piezo\w*|sea|tide|solids?|rod|pipe|fill|preconsolidation|"
    r"yield|overburden|situ|swelling|horizontal|lateral|radial|shear|secondary|creep|elastic|plastic|machine|"
    r"correction|predicted|calc\w*|computed|fitted|forecast|design|prototype|limit|natural)\b"
)
"""Words that make a header mean something other than the quantity that it mentions."""
_AT_START = re.compile(r"(at )?(initial|start|before)( of \w+)?|increment(al)?", re.I)
AT_THE_END = re.compile(r"\b(final|after|end)\b", re.I)
_DATUMS = r"(?:a?od|nap|a?msl|cd|pd|rl|el|dl|lat|asl|ahd|navd ?(?:88)?|ngvd ?(?:29)?)"
_DATUM = re.compile(rf"(?i)^(?:(?:el|dl|rl)[ .,]+(m|ft)|(m|ft)[ +,]*{_DATUMS})$")
_TENTHS = re.compile(r"[x×]? ?(?:(0[.,]0*1)|1/(10+)) ?([a-z]+)", re.I)
_SCALED = re.compile(r"[x×*]? ?(?:10\^?|1e)([-+]\d\d?|(?<=[\^e])\d\d?) ?(.+)", re.I)
_SCALE = re.compile(
    r"[(\[]? ?(?:(?:[x×*·] ?)?10 ?(?:\^|\*\*)[({]?([-−–+]?\d\d?)[)}]?|[x×*·] ?10([-−–]\d\d?)|"
    r"(?:[x×*·] ?)?10(⁻?[⁰¹²³⁴-⁹]{1,2})|(?:[x×*·] ?|\b)1?e([-−–+]\d\d?))(?!\d) ?[)\]]?",
    re.I,
)
_SPELT = str.maketrans({"σ": "sigma", "ε": "eps", "ϵ": "eps", "δ": "delta", "ψ": "psi"})


@dataclass(frozen=True, eq=False)
class Quantity:
    """A column that a reader knows. With no `dimension` it holds text or dates.

    `headers` are its usual names; those after a semicolon count only if no column has one before it.
    `assumed` is the unit when none is stated; with none assumed, a unit must be stated.
    """

    name: str
    headers: str
    dimension: Dimension | None = None
    assumed: str = ""
    small: bool = False

    @cached_property
    def ranks(self) -> dict[str, int]:
        names = [(group, 2 * n) for n, group in enumerate(f"{self.name},{self.headers}".split(";"))][::-1]
        return {key(name): rank for group, rank in names for name in group.split(",") if key(name)}

    def factor(self, unit: str) -> float | None:
        """What `unit` is worth, also when written as m2_yr, "m NAP" or "1e-9 m/s"."""
        assert self.dimension
        if scaled := _SCALED.fullmatch(unit):
            factor = self.dimension.factor(scaled[2])
            return factor and factor * 10.0 ** int(scaled[1])
        if part := _TENTHS.fullmatch(unit):
            factor = self.dimension.factor(part[3])
            return factor and factor * (float(part[1].replace(",", ".")) if part[1] else 1 / int(part[2]))
        unit = re.sub(r"^in (?=\S)", "", unit.strip(" ."), flags=re.I)
        divided = re.sub(r"[ _·.]+(?:per[ _])?(\w+?)(?:\^?-1)?$", r"/\1", unit, flags=re.I)
        squared = re.sub(r"(?i)^sq\.? ?([a-z]+)", r"\g<1>2", unit)
        spellings = [unit, divided, _DATUM.sub(r"\1\2", unit), squared]
        # Words may follow a unit, as in "mm, positive down"; a multiplier may not.
        if remark := re.fullmatch(r"([^ ,;]+)(?:[,;] ?[^\d/]+| [^\d/]{3,})", unit):
            spellings += [] if " per " in unit else [remark[1]]
        return next(filter(None, map(self.dimension.factor, spellings)), None)


class Match(NamedTuple):
    rank: int
    unit: str


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold().translate(_SPELT))


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    text = text.strip("()[] ")
    known = any(dimension.factor(text) for dimension in (LENGTH, TIME, STRESS, SHARE))
    return known or bool(re.fullmatch(r"[a-z]+[23]?/[a-z]+[23]?", text, re.I))


@lru_cache(maxsize=4096)
def match(header: str, quantity: Quantity) -> Match | None:
    """How well `header` names the quantity (0 is best), and the unit that it states."""
    if not header or len(header) > 100:
        return None
    scale = _SCALE.search(header) if quantity.dimension else None
    if scale and (known := match(_without(scale), quantity)):
        return Match(known.rank, _scaled(known.unit, scale))
    name, bracketed = _BRACKETS.sub(" ", header), _bracketed_unit(header, quantity)
    notes = _BRACKETS.findall(header)
    if not key(name) and notes:  # as in "(σ1-σ3) (kPa)"
        name = notes[0]
    name = " ".join([*(note for note in notes if _AT_START.fullmatch(note)), name])
    gaps = re.finditer(r"[ _,/:.-]+|(?=%)|(?<=[a-z])(?=[A-Z])", name) if quantity.dimension else ()
    splits = [(name[: gap.start()], name[gap.end() :].strip()) for gap in gaps]
    # A column headed "Days" or "Hours" is named by its unit.
    own = name.strip() if quantity.dimension is TIME and TIME.factor(name) else ""
    readings = [
        *((start, bracketed or end) for start, end in splits if quantity.factor(end)),
        (name, bracketed or own),
        *(
            (start, end)
            for start, end in splits
            if is_unit(end) and (quantity.dimension is not NUMBER or PERCENT.factor(end))
        ),
    ]
    ranked = ((_rank(start, quantity), unit) for start, unit in readings)
    return next((Match(rank, unit) for rank, unit in ranked if rank is not None), None)


@lru_cache(maxsize=4096)
def mention(header: str, quantity: Quantity) -> int:
    """The length of the longest usual name among the header's words, or 0 if they mean another thing."""
    if len(header) > 100 or not (quantity.dimension or quantity.name == "date"):
        return 0
    words = _words(header).split()
    runs = (
        (start, end)
        for start in range(len(words))
        for end in range(start + 1, min(start + 4, len(words)) + 1)
    )
    names = (
        name
        for start, end in runs
        if quantity.ranks.get(name := key("".join(words[start:end]))) == 0
        and (len(name) > 3 or name in ("cv", "age"))
        and not _ANOTHER_THING.search(_FILLERS.sub(" ", " ".join(words[:start] + words[end:])))
    )
    return max(map(len, names), default=0)


def _words(name: str) -> str:
    return re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z][a-z])", " ", name).casefold()


def _without(scale: re.Match[str]) -> str:
    """The header without its power of ten. A bracket that also holds the unit stays."""
    brackets = re.sub(r"[^(\[)\]]", "", scale[0])
    kept = "" if len(brackets) % 2 == 0 else brackets[0] if scale[0][0] in "([" else brackets[-1]
    return f"{scale.string[: scale.start()]} {kept}{scale.string[scale.end() :]}".strip()


def _scaled(unit: str, scale: re.Match[str]) -> str:
    """The unit with the header's power of ten: "k x10^-9 (m/s)" is in 1e-9 m/s."""
    power = int(re.sub("[−–]", "-", unicodedata.normalize("NFKC", next(filter(None, scale.groups())))))
    in_brackets = re.search(r"[(\[][^)\]]*$", scale.string[: scale.start() + 1])
    # "k ×10^9" may say what k was multiplied by, or what the cells are worth. No reader takes this unit.
    if power > 0 and not (in_brackets and unit):
        return f"{scale[0].strip('()[] ')} {unit}, which may multiply or divide"
    return f"1e{power:+d} {unit}".strip()


def stated_unit(header: str, quantity: Quantity) -> str:
    """The unit in a header that the user chose, whatever its name."""
    if known := match(header, quantity):
        return known.unit
    if quantity.dimension and (scale := _SCALE.search(header[:100])):
        return _scaled(stated_unit(_without(scale), quantity), scale)
    tails = (header[gap.end() :] for gap in re.finditer(r"[ _,/]+", header[:100]))
    first = header.split()[:1] if quantity.dimension is TIME else []  # as in "Days since filling"
    trailing = (tail for tail in (*tails, *first) if quantity.dimension and quantity.factor(tail))
    return _bracketed_unit(header, quantity) or next(trailing, "")


def _bracketed_unit(header: str, quantity: Quantity) -> str:
    notes = [note.strip() for note in _BRACKETS.findall(header)]
    if quantity.dimension is None:
        return ""
    if quantity.dimension is NUMBER:
        return next((note for note in notes if PERCENT.factor(note)), "")
    unknown = (note for note in reversed(notes) if key(note) not in quantity.ranks)
    return next((note for note in notes if quantity.factor(note)), next(unknown, ""))


@lru_cache(maxsize=4096)
def _without_fillers(name: str) -> tuple[str, list[tuple[str, ...]]]:
    """The name's key, and the keys of its halves at every cut between words."""
    parts = _words(name).split()
    cuts = ((parts[:cut], parts[cut:]) for cut in range(1, len(parts)))
    halves = [tuple(key(_FILLERS.sub(" ", " ".join(half))) for half in cut) for cut in cuts]
    return key(_FILLERS.sub(" ", " ".join(parts))), halves


def _rank(name: str, quantity: Quantity) -> int | None:
    ranks = quantity.ranks
    if key(name) in ranks:
        return ranks[key(name)]
    core, halves = _without_fillers(name)
    if core in ranks:
        return ranks[core] + 1
    # A name with its symbol: "Water content, w".
    for first, second in halves:
        if first in ranks and second in ranks:
            return min(ranks[first], ranks[second]) + 1
    return None
