from pathlib import Path
from typing import Annotated

import typer

from mudline.cli import fitting, options


def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Tables of Atterberg limits.")],
    *,
    reading: options.Reading,
    heading: options.Heading,
    outputs: options.Outputs,
) -> None:
    """Plasticity and activity charts, and Wang's R by grain size, from Atterberg limits."""
    from mudline.calibration.limits import fit_limits
    from mudline.lab import read_limits

    fit = fit_limits([read_limits(file, reading.options()) for file in files])
    fitting.finish(fit, outputs, heading)
