from typing import Annotated

import typer

from mudline.cli import fitting, options


def command(
    sources: Annotated[list[str], typer.Argument(metavar="FILE|PRESET...", help="The soils to combine.")],
    split: Annotated[
        float | None, typer.Option(metavar="PERCENT", help="Make two groups, divided at this liquid limit.")
    ] = None,
    stress: Annotated[
        str, typer.Option(metavar="LOW:HIGH", help="The stresses to average over, in kPa.")
    ] = "1:100",
    name: Annotated[str, typer.Option(help="Of the soil that is made.")] = "region",
    *,
    heading: options.Heading,
    outputs: options.Outputs,
) -> None:
    """One representative pair of power laws from several soils."""
    from mudline.calibration.region import fit_region
    from mudline.common.units import STRESS
    from mudline.exchange.soils import read_soils

    low, high = (
        options.number("--stress", text, STRESS) for text in options.low_and_high("--stress", stress)
    )
    fit = fit_region(read_soils(sources), split=split, stress=(low, high), name=name)
    fitting.finish(fit, outputs, heading)
