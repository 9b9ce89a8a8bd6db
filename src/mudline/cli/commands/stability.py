from pathlib import Path
from typing import Annotated

import typer

from mudline.cli import options, output


def command(
    project: options.ProjectFile = Path("project.toml"),
    at: Annotated[
        list[str] | None,
        typer.Option(
            "--at", metavar="TIME,...", help="When; default about 50 times, with the end of every stage."
        ),
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(
            "--method",
            metavar="NAME",
            help="bishop (the default), spencer, or noncircular for weak layers too.",
        ),
    ] = None,
    *,
    changes: options.Changes,
    outputs: options.Outputs,
) -> None:
    """Find the least factor of safety of a section's slopes, through time."""
    from mudline.forecast.slopes import stability

    loaded = changes.load(project)
    found = stability(loaded, options.listed(at), method)
    if outputs.folder:
        from mudline.report.stability.page import stability_files

        outputs.save(stability_files(found))
    if outputs.as_json:
        output.print_json(found.to_dict())
        return
    from mudline.report.pages.title_block import title_of
    from mudline.report.stability.page import LIMITS, METHODS, answers, slips_table

    table = slips_table(found)
    print(f"{title_of(loaded)}\n")
    output.print_pairs(answers(found).items)
    print()
    output.print_table(table.header, table.rows)
    print(f"\n{METHODS[found.project.stability.method]}. {LIMITS}")
    output.warn(found.warnings)
