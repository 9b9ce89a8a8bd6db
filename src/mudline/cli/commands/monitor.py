from pathlib import Path
from typing import Annotated, Any

import typer

from mudline.cli import fitting, options, output


def _time(help: str) -> Any:
    return typer.Option(metavar="TIME", help=help)


def command(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Tables, workbooks or folders of plate readings.")
    ],
    project: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A project, as the prior and for the plan.")
    ] = None,
    until: Annotated[str | None, _time("Use no reading after this day or date.")] = None,
    at: Annotated[list[str] | None, typer.Option(metavar="TIME,...", help="The times to report.")] = None,
    since: Annotated[str | None, _time("Start Asaoka's and the hyperbolic method here.")] = None,
    end: Annotated[
        str | None, _time("The end of the design life; default the project's, or 30 years on.")
    ] = None,
    remove_on: Annotated[str | None, _time("When the surcharge comes off; default as planned.")] = None,
    surcharge: Annotated[
        str | None, typer.Option(metavar="LOAD", help='What comes off besides a vacuum: "40 kPa" or "2 m".')
    ] = None,
    limit: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="Find when the residual settlement is within this.")
    ] = None,
    *,
    reading: options.Reading,
    heading: options.Heading,
    outputs: options.Outputs,
) -> None:
    """Forecast settlement plates from their readings, and say when a surcharge can go."""
    from mudline.monitoring.running import monitor
    from mudline.report.monitoring.files import monitoring_tables
    from mudline.report.monitoring.page import monitoring_page
    from mudline.report.pages.customary import headed
    from mudline.report.pages.page import Page
    from mudline.report.pages.units import asks_for_us

    loaded = options.Changes(shown_units=heading.shown_units).load(project) if project else None
    title_block = heading.report() if heading.title_block or not loaded else None
    with output.progress_bar("Forecasting") as progress:
        found = monitor(
            files,
            loaded,
            until=until,
            at=options.listed(at) or None,
            since=since,
            end=end,
            remove_on=remove_on,
            surcharge=surcharge,
            limit=limit,
            options=reading.options(),
            progress=progress,
        )

    def page() -> Page:
        return headed(
            monitoring_page(found, asks_for_us(title_block), replays=bool(outputs.folder)), title_block
        )

    fitting.show(found, page, monitoring_tables(found) if outputs.folder else {}, outputs)
