"""The options that several commands share, in groups. A command takes each group as one argument."""

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mudline.cli import output
from mudline.common.errors import InputError

if TYPE_CHECKING:
    from mudline.common.units import Dimension
    from mudline.project.project import Project
    from mudline.project.title_block import Report
    from mudline.tables.source import ReadOptions

ProjectFile = Annotated[
    Path, typer.Argument(metavar="PROJECT", help="A project file, a PSDDF .psi or a D-Settlement .sli.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of a summary.")]
Force = Annotated[
    bool, typer.Option("--force", help="Replace files that Mudline did not write, or you edited.")
]
_Units = Annotated[
    str | None,
    typer.Option("--units", metavar="si|us", help="With us, show feet and psf. JSON and CSV stay in SI."),
]


def with_groups_spread(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer needs it, with each option of its groups as an argument."""
    parameters = inspect.signature(command).parameters
    groups = [one for one in parameters.values() if is_dataclass(one.annotation)]
    members = {one.name: inspect.signature(one.annotation).parameters for one in groups}

    @functools.wraps(command)
    def spread(**given: Any) -> None:
        for name, options in members.items():
            given[name] = parameters[name].annotation(**{key: given.pop(key) for key in options})
        command(**given)

    every = [
        one.replace(kind=one.KEYWORD_ONLY)
        for name, own in parameters.items()
        for one in members.get(name, {name: own}).values()
    ]
    spread.__signature__ = inspect.Signature(every)  # type: ignore[attr-defined]
    spread.__annotations__ = {one.name: one.annotation for one in every}
    return spread


@dataclass(frozen=True)
class Outputs:
    as_json: AsJson = False
    folder: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="Write the report and tables here.")
    ] = None
    force: Force = False

    def save(self, files: Mapping[str, str | bytes]) -> None:
        assert self.folder
        output.save(self.folder, files, self.force)


@dataclass(frozen=True)
class Changes:
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="PATH=VALUE", help="Change a value, as in fills.0.thickness=6."),
    ] = None
    shown_units: _Units = None

    def parsed(self) -> dict[str, Any]:
        from mudline.project.file import parse_changes

        units = system_of(self.shown_units)
        return {**parse_changes(self.settings or ()), **({"report.units": units} if units else {})}

    def load(self, file: Path) -> "Project":
        from mudline.exchange.loading import load

        return load(file, self.parsed())


@dataclass(frozen=True)
class Heading:
    """Of a report that has no project."""

    title_block: Annotated[
        Path | None,
        typer.Option(
            "--title-block", metavar="PROJECT", help="Head the report as this project's are headed."
        ),
    ] = None
    shown_units: _Units = None

    def report(self) -> "Report | None":
        from mudline.project.title_block import Report
        from mudline.report.pages.title_block import read_title_block

        block = read_title_block(self.title_block) if self.title_block else None
        units = system_of(self.shown_units)
        return (block or Report.parse({})).unchecked({"units": units}) if units else block


def _for_reading(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help)


@dataclass(frozen=True)
class Reading:
    """What a file does not say about itself."""

    columns: Annotated[
        list[str] | None, _for_reading("--column", "NAME=HEADER", "A column, by header or number.")
    ] = None
    units: Annotated[
        list[str] | None, _for_reading("--unit", "NAME=UNIT", "A column's unit, as in stress=psf.")
    ] = None
    values: Annotated[
        list[str] | None, _for_reading("--value", "NAME=VALUE", "A constant that the file lacks.")
    ] = None
    date_order: Annotated[
        str | None, _for_reading("--date-order", "dmy|mdy|ymd", "The order of day and month.")
    ] = None
    decimal: Annotated[str | None, _for_reading("--decimal", "point|comma", "The decimal mark.")] = None
    select: Annotated[
        str | None, _for_reading("--select", "NAME", "Keep the tests whose names contain this.")
    ] = None

    def options(self) -> "ReadOptions":
        from mudline.tables.source import ReadOptions

        named = pairs("--column", self.columns), pairs("--unit", self.units), pairs("--value", self.values)
        return ReadOptions(*named, self.date_order, self.decimal, self.select)


def system_of(units: str | None) -> str | None:
    if units is not None and units.casefold() not in ("si", "us"):
        problem = f'"{units}" is not a system of units. Choose si or us.'
        raise InputError(problem, "--units", code="unknown-name")
    return units and units.casefold()


def listed(options: Iterable[str] | None) -> list[str]:
    """The values of an option that may be repeated, and may hold a list with commas between."""
    return [value.strip() for option in options or () for value in option.strip(", ").split(",")]


def assignment(option: str, text: str, example: str = "NAME=VALUE") -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise InputError(f'"{text}" is not complete. Write it as {example}.', option, code="wrong-type")
    return name, value


def pairs(option: str, texts: Iterable[str] | None) -> dict[str, str]:
    return dict(assignment(option, text) for text in texts or ())


def low_and_high(option: str, text: str) -> tuple[str, str]:
    low, _, high = (part.strip() for part in text.partition(":"))
    if not low or not high or ":" in high:
        raise InputError(f'"{text}" is not a range. Write LOW:HIGH, as in 1:20.', option, code="wrong-type")
    return low, high


def number(option: str, text: str, dimension: "Dimension") -> float:
    try:
        return dimension.parse(text)
    except InputError as error:
        raise error.under(option) from None
