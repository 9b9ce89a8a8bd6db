from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from mudline.cli import options, output, studies


def command(
    vary: Annotated[
        list[str],
        typer.Option("--vary", metavar="PATH[=LOW:HIGH]", help="The input and, if you wish, its range."),
    ],
    target: Annotated[
        list[str],
        typer.Option(
            "--target",
            metavar="NAME=VALUE",
            help="Such as degree_under_load, residual_settlement, surface, thickness or freeboard.",
        ),
    ],
    project: options.ProjectFile = Path("project.toml"),
    at: Annotated[
        list[str] | None,
        typer.Option(
            "--at", metavar="TIME", help="When; default the end. Residual settlement is counted from here."
        ),
    ] = None,
    *,
    changes: options.Changes,
    outputs: options.Outputs,
    running: studies.Running,
) -> None:
    """Find the value of one input that meets a target."""
    from mudline.common.errors import InputError
    from mudline.project.links import leading
    from mudline.studies.design import design

    # As single options, all but the last would be dropped without a word.
    for option, given in {"--vary": vary, "--target": target, "--at": at or []}.items():
        if len(given) > 1:
            problem = f"is given {len(given)} times, and a design solves for one input, target and time."
            raise InputError(
                f"{problem} Keep one, or compare several in `mudline chart`.", option, code="conflict"
            )
    path, ends = (
        options.assignment("--vary", vary[0], "fills.0.thickness=1:20") if "=" in vary[0] else (vary[0], "")
    )
    name, value = options.assignment("--target", target[0], "thickness=3")
    between = options.low_and_high("--vary", ends) if ends else None
    loaded = changes.load(project)
    with studies.study("Search", running, outputs.folder) as how:
        found = design(loaded, path, between, name, value, at[0] if at else None, **how)
        slips = studies.lone_unit(between, found.project.variable(leading(path)).dimension) if between else ()
        found = replace(found, warnings=(*slips, *found.warnings))
        if outputs.folder:
            from mudline.report.studies.design import design_outputs

            outputs.save(design_outputs(found))
    if outputs.as_json:
        output.print_json(found.to_dict())
        return
    from mudline.report.studies.design import design_answers

    output.print_pairs(design_answers(found).items)
    output.warn(found.warnings)
