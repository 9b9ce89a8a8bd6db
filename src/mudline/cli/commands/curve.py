from pathlib import Path
from typing import Annotated

import typer

from mudline.cli import output


def command(
    project: Annotated[Path, typer.Argument(help="A project, a file of soils alone, or a preset's name.")],
    soils: Annotated[
        list[str] | None, typer.Argument(help="Soils or presets to show. Default: all in the file.")
    ] = None,
    stress: Annotated[
        str | None, typer.Option(metavar="LIST", help="Effective stresses in kPa, such as 1,10,100.")
    ] = None,
    sand: Annotated[
        str | None, typer.Option(metavar="LIST", help="Sand contents in percent to compare, such as 0,20,40.")
    ] = None,
    water_content: Annotated[
        float | None,
        typer.Option(help="The soil's water content as placed, in percent. Default: its fills'."),
    ] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="PATH=VALUE", help="Change a value in the file.")
    ] = None,
    as_json: output.AsJson = False,
    out: output.Out = None,
    force: output.Force = False,
) -> None:
    """Print and plot soils' laws: void ratio, permeability and strength against stress."""
    from mudline.common import units
    from mudline.common.errors import InputError
    from mudline.project.curves import Soils, curves, load_soils
    from mudline.project.file import parse_changes
    from mudline.report import curves as report
    from mudline.soil.presets import PRESETS

    def numbers(option: str, text: str, dimension: units.Dimension) -> list[float]:
        try:
            return [dimension.parse(item) for item in text.split(",") if item.strip()]
        except InputError as error:
            raise error.under(option) from None

    stresses = None if stress is None else numbers("--stress", stress, units.STRESS)
    contents = numbers("--sand", sand or "", units.PERCENT)
    is_preset = str(project) in PRESETS and not project.is_file()
    if is_preset and settings:
        raise InputError(f'needs a file. Write one with preset = "{project}" under [soils.NAME].', "--set")
    source = Soils(soils={}) if is_preset else load_soils(project, parse_changes(settings or ()))
    names = [str(project)] * is_preset + (soils or [])
    try:
        found = curves(source, names, stress=stresses, sand=contents, water_content=water_content)
    except InputError as error:
        hint = " --water-content also gives it." * ("no fill to take it from" in error.problem)
        file = project if error.key and not is_preset else None
        raise InputError(error.problem + hint, error.key, file) from None

    warnings = report.warnings(found)
    if out:
        files = {"curves.html": report.curves_page(found).html(), "curves.csv": report.curves_csv(found)}
        output.save(out, files, force)
    if as_json:
        each = [{"name": one.name, **report.columns(one), "warnings": one.warnings} for one in found]
        output.print_json({**each[0], "curves": each, "warnings": warnings})
        return
    for one in found:
        compression, permeability = report.laws(one)
        table = report.table(one)
        print(f"{one.name}\n  Compression: {compression}\n  Permeability: {permeability}\n")
        output.print_table(table.header, table.rows)
        print()
    output.warn(warnings)
