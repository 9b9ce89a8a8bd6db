from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mudline.cli import options, output

if TYPE_CHECKING:
    from mudline.project.project import Project
    from mudline.project.soil_file import Soils


def command(
    project: Annotated[Path, typer.Argument(help="A project, a file of soils alone, or a preset's name.")],
    soils: Annotated[
        list[str] | None, typer.Argument(help="Soils or presets to show. Default: all in the file.")
    ] = None,
    stress: Annotated[
        list[str] | None, typer.Option(metavar="LIST", help="Effective stresses in kPa, such as 1,10,100.")
    ] = None,
    sand: Annotated[
        list[str] | None,
        typer.Option(metavar="LIST", help="Sand contents in percent to compare, such as 0,20,40."),
    ] = None,
    water_content: Annotated[
        str | None,
        typer.Option(metavar="PERCENT", help="The soil's water content as placed. Default: its fills'."),
    ] = None,
    *,
    changes: options.Changes,
    outputs: options.Outputs,
) -> None:
    """Print and plot soils' laws: void ratio, permeability and strength against stress."""
    from mudline.common import units
    from mudline.common.errors import InputError
    from mudline.project.curves import curves
    from mudline.project.project import Project
    from mudline.report.pages.files import workbook
    from mudline.report.pages.units import shows_us
    from mudline.report.soils import curves as report

    def numbers(option: str, texts: list[str] | None, dimension: units.Dimension) -> list[float]:
        return [options.number(option, text, dimension) for text in options.listed(texts) if text]

    stresses = numbers("--stress", stress, units.STRESS) if stress else None
    contents = numbers("--sand", sand, units.PERCENT)
    water = options.number("--water-content", water_content, units.PERCENT) if water_content else None
    source, preset = _source(project, changes.settings or [])
    shown_in = options.system_of(changes.shown_units)
    if shown_in and isinstance(source, Project):
        source = source.replace({"report.units": shown_in})
    try:
        found = curves(source, [*preset, *(soils or ())], stress=stresses, sand=contents, water_content=water)
    except InputError as error:
        if error.key == "water_content":
            raise InputError(error.problem, "--water-content", code=error.code) from None
        hint = (
            " --water-content also gives it."
            if str(error.key).endswith("clay_water_content") and error.code == "missing"
            else ""
        )
        raise InputError(
            error.problem + hint, error.key, project if error.key and not preset else None, code=error.code
        ) from None

    warnings, whole = report.warnings(found), source if isinstance(source, Project) else None
    is_us = shown_in == "us" or shows_us(whole)
    if outputs.folder:
        page, tables = report.curves_page(found, whole, is_us), {"curves.csv": report.curves_csv(found)}
        outputs.save({"curves.html": page.html(), "curves.xlsx": workbook(page, tables), **tables})
    if outputs.as_json:
        each = [{"name": one.name, **report.columns(one), "warnings": one.warnings} for one in found]
        output.print_json({**each[0], "curves": each, "warnings": warnings})
        return
    for one in found:
        compression, permeability = report.laws(one, is_us)
        table = report.table(one, is_us)
        print(f"{one.name}\n  Compression: {compression}\n  Permeability: {permeability}\n")
        output.print_table(table.header, table.rows)
        print()
    output.warn(warnings)


def _source(project: Path, settings: list[str]) -> "tuple[Project | Soils, list[str]]":
    """The soils in the file or, if a preset is named in its place, none and that preset's name."""
    from mudline.common.errors import InputError, suggest
    from mudline.exchange.loading import load_soils
    from mudline.project.file import parse_changes
    from mudline.project.soil_file import Soils
    from mudline.soil.presets import PRESETS

    name = str(project).casefold()
    if project.is_file() or project.suffix or project.parent.name:
        return load_soils(project, parse_changes(settings)), []
    if name not in PRESETS:
        raise InputError(
            f'"{project}" is neither a file nor a preset. {suggest(name, PRESETS)}', code="unknown-name"
        )
    if settings:
        raise InputError(
            f'needs a file. Write one with preset = "{name}" under [soils.NAME].', "--set", code="missing"
        )
    return Soils(soils={}), [name]
