from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mudline.cli import fitting, options
from mudline.common.errors import InputError

if TYPE_CHECKING:
    from mudline.tables.source import ReadOptions


def command(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Drained tests at several stresses and ages.")
    ],
    fix: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="Hold a parameter, as in Rf=0.75 or c0=0.")
    ] = None,
    *,
    reading: options.Reading,
    heading: options.Heading,
    outputs: options.Outputs,
) -> None:
    """Duncan–Chang parameters and their time terms."""
    from mudline.calibration.triaxial import fit_triaxial
    from mudline.common.units import NUMBER
    from mudline.lab import read_triaxial

    fixed = {
        name: options.number(f"--fix {name}", text, NUMBER)
        for name, text in options.pairs("--fix", fix).items()
    }
    fit = fit_triaxial([read_triaxial(*each) for each in _with_own_values(files, reading.options())], fixed)
    fitting.finish(fit, outputs, heading)


def _with_own_values(files: list[Path], given: "ReadOptions") -> list[tuple[Path, "ReadOptions"]]:
    """A value may list one for each file, as in confining=50,100,200."""
    lists = {name: options.listed([str(text)]) for name, text in given.values.items()}
    for name, own in lists.items():
        if len(own) not in (1, len(files)):
            problem = f"has {len(own)} values for {len(files)} file(s). Give one, or one for each file."
            raise InputError(problem, f"--value {name}", code="conflict")
    return [
        (file, replace(given, values={name: own[n % len(own)] for name, own in lists.items()}))
        for n, file in enumerate(files)
    ]
