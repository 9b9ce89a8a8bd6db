from pathlib import Path
from typing import Annotated

import typer

from mudline.cli import fitting, options


def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE.ags", help="A ground investigation, in AGS4 or AGS3.")
    ],
    hole: Annotated[
        str | None, typer.Option(metavar="ID", help="Keep one borehole. Its soils still draw on the others.")
    ] = None,
    *,
    heading: options.Heading,
    outputs: options.Outputs,
) -> None:
    """Turn an AGS file's boreholes into projects, with soils pooled from its tests."""
    from mudline.exchange.ags.investigation import ground

    fitting.finish(ground(file, hole), outputs, heading)
