from pathlib import Path
from typing import Annotated

import typer

from mudline.cli import fitting, options, output


def command(
    files: Annotated[
        list[Path], typer.Argument(metavar="PROJECT...", help="Projects that share the free numbers.")
    ],
    free: Annotated[
        list[str],
        typer.Option(metavar="PATH[=LOW:HIGH]", help="A number to fit, such as soils.mud.permeability.C."),
    ],
    readings: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="One for each project, in place of its observed.file."),
    ] = None,
    until: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Fit up to this day or date, and only compare the rest."),
    ] = None,
    *,
    changes: options.Changes,
    reading: options.Reading,
    outputs: options.Outputs,
) -> None:
    """Back-analyse settling-column, centrifuge or plate readings, and forecast onward."""
    from mudline.calibration.settlement import fit_settlement
    from mudline.common.errors import InputError
    from mudline.exchange.loading import load
    from mudline.report.fits.settlement import settlement_files, settlement_page

    settings = changes.parsed()
    if readings and len(readings) != len(files):
        raise InputError(
            f"is given {len(readings)} times for {len(files)} projects. Give it once for each.",
            "--readings",
            code="conflict",
        )
    named = [{"observed.file": str(file.resolve())} for file in readings] if readings else [{}] * len(files)
    projects = [load(file, settings | own) for file, own in zip(files, named, strict=True)]
    split = (text.partition("=") for text in free)
    ranges = {
        path.strip(): options.low_and_high("--free", limits) if ranged else None
        for path, ranged, limits in split
    }
    with output.progress_bar("Fitting") as progress:
        fit = fit_settlement(projects, ranges, until=until, options=reading.options(), progress=progress)
    fitting.show(fit, lambda: settlement_page(fit), settlement_files(fit, outputs.folder, settings), outputs)
