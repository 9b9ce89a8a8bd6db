"""A page of sections, rendered to one self-contained HTML file that opens offline and prints well."""

import importlib.util
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeAlias

from mudline.common.messages import Level, most_serious_first
from mudline.common.version import __version__
from mudline.project.project import Project
from mudline.project.title_block import Report
from mudline.report.pages.names import with_names
from mudline.report.pages.plot import Figure
from mudline.report.pages.title_block import logo_of, particulars
from mudline.report.pages.units import asks_for_us, in_us_units, shows_us

_MOST_LEADING = 3  # warnings on the first page
_NUMBER = r"[-−+]?\d[\d.,]*(e[-−+]?\d+)?"
_RANGE = rf"{_NUMBER}(( to |–){_NUMBER})?"
_NUMERIC = re.compile(rf"–|([<>] )?{_RANGE}( %)?( \({_RANGE}\))?")


@dataclass(frozen=True)
class Facts:
    """Headline answers, as (label, value) pairs."""

    items: Sequence[tuple[str, str]]
    notes: Mapping[str, str] = field(default_factory=dict)
    """By label, a line to go under the value, such as its band."""


@dataclass(frozen=True)
class Table:
    """With no header, the first cell of each row names that row."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""

    @classmethod
    def of(cls, columns: Mapping[str, Sequence[str]], caption: str = "") -> "Table":
        return cls(list(columns), list(zip(*columns.values(), strict=True)), caption)

    def without_blank_columns(self) -> "Table":
        kept = [at for at in range(len(self.header)) if any(row[at] not in ("", "–") for row in self.rows)]
        return Table(
            [self.header[at] for at in kept], [[row[at] for at in kept] for row in self.rows], self.caption
        )


@dataclass(frozen=True)
class Plots:
    """(caption, figure) pairs, side by side."""

    items: Sequence[tuple[str, Figure]]


@dataclass(frozen=True)
class Warnings:
    items: Sequence[str]


Block: TypeAlias = str | Facts | Table | Plots | Warnings


def in_pairs(figures: Iterable[tuple[str, Figure]]) -> list[Block]:
    listed = list(figures)
    return [Plots(listed[at : at + 2]) for at in range(0, len(listed), 2)]


@dataclass(frozen=True)
class Section:
    heading: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Page:
    """All text is plain, and is escaped when shown."""

    title: str
    subtitle: str
    sections: Sequence[Section]
    project: Project | None = None
    """It gives the title block, and the names and units in which warnings are worded."""
    title_block: Report | None = None
    """In place of the project's, as for a lab test that has no project."""

    @property
    def is_us(self) -> bool:
        return shows_us(self.project) if self.project else asks_for_us(self.title_block)

    def particulars(self) -> dict[str, str]:
        return particulars(self.title_block or (self.project.report if self.project else Report.parse({})))

    def blocks(self) -> Iterator[Block]:
        return (block for section in self.sections for block in section.blocks)

    def warnings(self) -> list[str]:
        """Most serious first, as the page words them."""
        return list(map(self.worded, self._raw_warnings()))

    def figures(self) -> dict[str, Figure]:
        """Each figure by its number and caption."""
        captioned = (
            (caption or section.heading, figure)
            for section in self.sections
            for block in section.blocks
            if isinstance(block, Plots)
            for caption, figure in block.items
        )
        return {f"Figure {n}. {caption}": figure for n, (caption, figure) in enumerate(captioned, 1)}

    def html(self) -> str:
        """Figures, tables and sections are numbered, and the warnings that matter go on the first page."""
        import jinja2

        templates = jinja2.Environment(loader=jinja2.PackageLoader("mudline.report.pages"), autoescape=True)
        templates.filters |= {
            "whole_dates": _whole_dates,
            "worded": self.worded,
            "numeric": _numeric_columns,
            "most_serious_first": most_serious_first,
        }
        warnings = self._raw_warnings()
        serious = [one for one in warnings if getattr(one, "level", Level.DOUBT) > Level.NOTE]
        leading = serious[:_MOST_LEADING]
        is_all_said = bool(leading) and len(leading) == len(warnings)
        return templates.get_template("page.html").render(
            page=self,
            sections=[one for one in self.sections if one.blocks and not (is_all_said and _is_warnings(one))],
            leading=leading,
            more=len(warnings) - len(leading),
            particulars=self.particulars(),
            logo=self._logo(),
            figures=itertools.count(1).__next__,
            tables=itertools.count(1).__next__,
            plotly=plotly_script().read_text(encoding="utf-8"),
            version=__version__,
        )

    def _logo(self) -> str | None:
        if self.title_block:
            return logo_of(self.title_block, None)
        return logo_of(self.project.report, self.project.source) if self.project else None

    def _raw_warnings(self) -> tuple[str, ...]:
        return most_serious_first(
            one for block in self.blocks() if isinstance(block, Warnings) for one in block.items
        )

    def worded(self, warning: str) -> str:
        return worded_for(self.project, warning, self.is_us)

    def with_blocks(self, change: Callable[[Block], Block]) -> "Page":
        return replace(
            self, sections=[Section(one.heading, [*map(change, one.blocks)]) for one in self.sections]
        )

    def reworded(self, wording: Callable[[str], str]) -> "Page":
        """With the options that its text and warnings name spelt as one front end spells them."""

        def block(one: Block) -> Block:
            if isinstance(one, Warnings):
                return Warnings([wording(warning) for warning in one.items])
            return wording(one) if isinstance(one, str) else one

        return self.with_blocks(block)


def worded_for(project: Project | None, warning: str, is_us: bool) -> str:
    """With the project's own names, and in the units that are shown."""
    warning = in_us_units(warning) if is_us else warning
    return with_names(project, warning) if project else warning


def _is_warnings(section: Section) -> bool:
    return all(isinstance(block, Warnings) for block in section.blocks)


def _numeric_columns(table: Table) -> list[bool]:
    """Numbers are set to the right, so that their decimal points line up."""
    columns = itertools.zip_longest(table.header, *table.rows, fillvalue="")
    return [
        bool(table.header)
        and at > 0
        and any(cells)
        and all(_NUMERIC.fullmatch(str(cell)) for cell in cells if cell)
        for at, (_, *cells) in enumerate(columns)
    ]


def _whole_dates(words: str) -> str:
    """Escaped text in which no date breaks at a hyphen."""
    from markupsafe import Markup, escape

    return Markup(re.sub(r"\(?\d{4}-\d\d-\d\d\)?", r'<span class="date">\g<0></span>', str(escape(words))))


def plotly_script() -> Path:
    """Plotly's JavaScript bundle, found without the cost of importing Plotly."""
    package = importlib.util.find_spec("plotly")
    assert package and package.origin
    return Path(package.origin).parent / "package_data" / "plotly.min.js"
