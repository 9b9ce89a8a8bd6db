from pathlib import Path
from typing import Annotated

import typer

from mudline.cli import options, output


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write them.")] = Path("examples"),
    as_json: options.AsJson = False,
    force: options.Force = False,
) -> None:
    """Write the manual's sample files: lab tests, boreholes, plates and a site."""
    from mudline.examples import write_examples

    files = write_examples(folder, overwrite=force)
    output.say(f"Wrote {len(files)} files in {folder}. All their data are synthetic.")
    if as_json:
        output.print_json({"files": files})
