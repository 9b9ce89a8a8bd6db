import json
from pathlib import Path
from typing import Annotated

import typer

from mudline.cli import output


def command(
    project: Annotated[
        Path, typer.Argument(metavar="[PROJECT]", help="A project file, or a PSDDF .psi file.")
    ] = Path("project.toml"),
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="PATH=VALUE", help="Change a value, as in fills.0.thickness=6."),
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Estimate the error from a run ten times as accurate.")
    ] = False,
    as_json: output.AsJson = False,
    out: output.Out = None,
    force: output.Force = False,
) -> None:
    """Forecast a project's settlement."""
    from mudline.consolidation.forecast import run
    from mudline.project.file import load, parse_changes
    from mudline.report import summary

    result = run(load(project, parse_changes(settings or ())), check=check)
    if out:
        from mudline.report.outputs import forecast_files

        output.save(out, forecast_files(result), force)
    if as_json:
        print(json.dumps(result.to_dict()))  # plain already, and too long to go through twice
        return
    print(f"{summary.title(result.project)}\n")
    first, *others = summary.answers(result).items
    output.print_table(first, others)
    table = summary.history_table(result)
    print()
    output.print_table(table.header, table.rows)
    if table.caption:
        print(f"({table.caption})")
    print("", *summary.notes(result), summary.accuracy(result), sep="\n")
    output.warn(result.warnings)
