from pathlib import Path
from typing import Annotated

import typer

from mudline.cli import options, output


def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A PSDDF .psi file, or a D-Settlement .sli file.")
    ],
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE", help="Write the project to this file, or into this folder."),
    ] = None,
    as_json: options.AsJson = False,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Turn a PSDDF or D-Settlement input into a commented project file. Without --out, it is printed."""
    from mudline.exchange.loading import converter_for

    conversion = converter_for(file)(file)
    project = conversion.project
    if out:
        if out.is_dir() or not out.suffix:
            out = out / f"{file.stem}.toml"
        output.save_project(out, conversion.text, force)
        output.say(f"Wrote {out}")
    output.warn(project.warnings)
    if as_json:
        output.print_json(
            {"project": project.to_dict(), "toml": conversion.text, "warnings": project.warnings}
        )
    elif not out:
        print(conversion.text, end="")
