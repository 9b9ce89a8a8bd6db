from pathlib import Path
from typing import Annotated

import typer

from mudline.cli import options, output


def command(
    source: Annotated[
        str, typer.Argument(metavar="SOURCE", help="zhanjiang, zhanjiang-printed or a parameter file.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Write the files here.")],
    age: Annotated[str, typer.Option(metavar="DAYS", help="The soil's age when the analysis starts.")] = "1",
    confining: Annotated[str, typer.Option(metavar="KPA", help="Confining stress in the deck.")] = "100",
    host: Annotated[
        str, typer.Option(metavar="NAME", help="The program: calculix, or abaqus (untried).")
    ] = "calculix",
    transition: Annotated[
        float,
        typer.Option(
            metavar="FALL",
            help="Fall in stress level from loading to unloading modulus. Use 0.25 if a mesh unloads.",
        ),
    ] = 0,
    as_json: options.AsJson = False,
    force: options.Force = False,
) -> None:
    """The Duncan–Chang soil as a Fortran user material, with its card and a one-element input deck."""
    from mudline.triaxial.source import load_duncan_chang
    from mudline.triaxial.umat import user_material

    model = load_duncan_chang(source)
    material = user_material(model, age=age, confining=confining, host=host, transition=transition)
    output.save(out, material.files, force)
    if as_json:
        paths = [str(out / name) for name in material.files]
        output.print_json({"files": paths, "props": material.props, "warnings": material.warnings})
    else:
        output.warn(material.warnings)
