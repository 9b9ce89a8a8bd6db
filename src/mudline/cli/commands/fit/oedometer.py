from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from mudline.cli import fitting, options, output


def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Tables, workbooks or AGS files.")],
    method: Annotated[
        str, typer.Option(help="For preconsolidation: becker, casagrande or pacheco-silva.")
    ] = "becker",
    law: Annotated[
        str | None,
        typer.Option(
            help="The soils' law: log, power, offset-power, sandy-clay or gap-graded. "
            "Default: the better of the first two."
        ),
    ] = None,
    permeability_law: Annotated[
        str | None, typer.Option(help="log, power or carrier. Default: the better of the first two.")
    ] = None,
    soil: Annotated[
        str | None,
        typer.Option(
            metavar="FILE|PRESET", help="Sandy-clay or gap-graded soils, to fit to all the tests together."
        ),
    ] = None,
    free: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY", help="What to fit in that law, such as delta or coefficients."),
    ] = None,
    *,
    reading: options.Reading,
    heading: options.Heading,
    outputs: options.Outputs,
) -> None:
    """Cc, Cr, preconsolidation, cv and creep, with compression and permeability laws."""
    from mudline.calibration.oedometer import fit_oedometer
    from mudline.exchange.soils import read_soils
    from mudline.lab import read_oedometer

    tests, described = (
        [read_oedometer(file, reading.options()) for file in files],
        read_soils([soil]) if soil else None,
    )
    is_long = sum(len(file.tests) for file in tests) > 100
    with output.progress_bar("Fitting") if is_long else nullcontext() as progress:
        fit = fit_oedometer(
            tests,
            method=method,
            law=law,
            permeability_law=permeability_law,
            soil=described,
            free=free or (),
            progress=progress,
        )
    fitting.finish(fit, outputs, heading)
