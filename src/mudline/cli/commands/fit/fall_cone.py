from pathlib import Path
from typing import Annotated

import typer

from mudline.cli import fitting, options


def command(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Water content against penetration, or liquid limits."),
    ],
    *,
    reading: options.Reading,
    heading: options.Heading,
    outputs: options.Outputs,
) -> None:
    """Liquid limits, the strength law and the sand skeleton, from an 80 g or a 60 g cone."""
    from mudline.calibration.fall_cone import fit_drops_or_limits

    fit = fit_drops_or_limits(files, reading.options())
    fitting.finish(fit, outputs, heading)
