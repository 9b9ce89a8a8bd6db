from pathlib import Path
from typing import Annotated

import typer

from mudline.cli import options, output
from mudline.common.errors import InputError


def command(
    project: options.ProjectFile = Path("project.toml"),
    x: Annotated[
        str | None,
        typer.Option(
            "--x", metavar="LOW:HIGH:COUNT", help="Where the columns stand; or a list, as in 0,10,20."
        ),
    ] = None,
    *,
    changes: options.Changes,
    outputs: options.Outputs,
) -> None:
    """Forecast settlement along a line, across a dike, a road or a yard."""
    from mudline.forecast.sections import section

    places = None if x is None else _places(x)
    forecast = section(changes.load(project), places)
    if outputs.folder:
        from mudline.report.section.page import section_files

        outputs.save(section_files(forecast))
    if outputs.as_json:
        output.print_json(forecast.to_dict())
        return
    from mudline.report.pages.title_block import title_of
    from mudline.report.section.page import LIMITS, section_answers, section_table

    answers, table = section_answers(forecast), section_table(forecast)
    print(f"{title_of(forecast.project)}\n")
    output.print_pairs([(label, value, answers.notes.get(label, "")) for label, value in answers.items])
    print()
    output.print_table(table.header, table.rows)
    print(f"({table.caption})\n\n{LIMITS}")
    output.warn(forecast.warnings)


def _places(text: str) -> list[float]:
    import numpy as np

    from mudline.common.units import LENGTH
    from mudline.forecast.sections import USUAL_COLUMNS
    from mudline.project.section import MOST_COLUMNS

    try:
        if ":" not in text:
            return [LENGTH.parse(one) for one in options.listed([text])]
        low, high, count, *more = (part.strip() for part in (*text.split(":"), str(USUAL_COLUMNS)))
        if len(more) > 1 or not count.isdecimal() or not 1 <= int(count[:9]) <= MOST_COLUMNS:
            problem = (
                f'"{text}" is not LOW:HIGH:COUNT, with 1 to {MOST_COLUMNS} columns. Write it as -30:30:61.'
            )
            raise InputError(problem, code="wrong-type")
        return np.linspace(LENGTH.parse(low), LENGTH.parse(high), int(count)).round(9).tolist()
    except InputError as error:
        raise error.under("--x") from None
