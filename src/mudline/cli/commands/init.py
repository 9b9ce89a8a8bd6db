from pathlib import Path
from typing import Annotated

import typer

from mudline.cli import options, output


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Where to write it.")] = Path("project.toml"),
    example: Annotated[
        str, typer.Option("--example", metavar="NAME", help="The packaged example to start from.")
    ] = "busan-pond",
    as_json: options.AsJson = False,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a commented project that runs as it is."""
    from mudline.examples import example_text

    if file.is_dir():
        file = file / "project.toml"
    output.save_project(file, example_text(example), force)
    name = f'"{file}"' if " " in str(file) else file
    output.say(f"Wrote {file}. Edit it, or run it as it is: mudline run {name} --out report")
    if as_json:
        output.print_json({"file": str(file)})
