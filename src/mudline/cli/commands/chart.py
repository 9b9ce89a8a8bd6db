from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mudline.cli import options, output, studies
from mudline.common.messages import Notice

if TYPE_CHECKING:
    from mudline.project.project import Project

_USUAL_STEPS = 11


def command(
    vary: Annotated[
        list[str],
        typer.Option(
            "--vary", metavar="PATH=V1,V2,...", help="An input's values, or LOW:HIGH:COUNT. Up to three."
        ),
    ],
    project: options.ProjectFile = Path("project.toml"),
    results: Annotated[
        list[str] | None,
        typer.Option(
            "--result", metavar="NAME", help="What to chart; default thickness, settlement and more."
        ),
    ] = None,
    at: Annotated[
        list[str] | None, typer.Option("--at", metavar="TIME", help="When; default the end of the forecast.")
    ] = None,
    *,
    changes: options.Changes,
    outputs: options.Outputs,
    running: studies.Running,
) -> None:
    """Chart results against one, two or three varied inputs."""
    from mudline.common.errors import InputError
    from mudline.common.units import TIME
    from mudline.report.studies.chart import chart_outputs, chart_table
    from mudline.studies.charts import chart

    loaded, axes = changes.load(project), {}
    slips = list(studies.lone_unit(_listed(at), TIME))
    for text in vary:
        path, values = options.assignment("--vary", text, "fills.0.thickness=2,4,6")
        if path in axes:
            raise InputError("is varied twice. Give all its values in one --vary.", path, code="conflict")
        axes[path], doubts = _values(loaded, path, values)
        slips += doubts
    with studies.study("Runs", running, outputs.folder) as how:
        found = chart(loaded, axes, _listed(results) or None, _listed(at) or None, **how)
        found = replace(found, warnings=(*slips, *found.warnings))
        if outputs.folder:
            outputs.save(chart_outputs(found))
    if outputs.as_json:
        output.print_json(found.to_dict())
        return
    table = chart_table(found)
    output.print_table(table.header, table.rows)
    if table.caption:
        print(f"({table.caption})")
    output.warn(found.warnings)


def _listed(texts: list[str] | None) -> list[str]:
    return [item.strip().strip("\"'") for text in texts or () for item in text.split(",") if item.strip()]


def _values(project: "Project", path: str, text: str) -> tuple[Any, list[Notice]]:
    """An input's values, and warnings about how they were typed."""
    import numpy as np

    from mudline.common.errors import InputError
    from mudline.project.file import parse_changes
    from mudline.studies.engine import MOST_RUNS, refuse_too_many
    from mudline.studies.variants import number_at

    is_range = text.count(":") in (1, 2) and "," not in text
    parts = text.split(":") if is_range else _listed([text.strip("[]")])
    variable = number_at(project, path, parts[1 if is_range else 0]) if parts else None
    if variable is None:
        choices = _listed([text.strip("[]")])
        return [parse_changes([f"{path}={one}"])[path] if one.isdecimal() else one for one in choices], []
    slips = list(studies.lone_unit(parts[:2] if is_range else parts, variable.dimension))
    if not is_range:
        return parts, slips
    count = parts[2].strip() if parts[2:] else str(_USUAL_STEPS)
    if not count.isdecimal() or int(count) < 2:
        raise InputError(
            f'"{count}" is not a count of values. Write LOW:HIGH:COUNT, with 2 or more.',
            path,
            code="wrong-type",
        )
    refuse_too_many(int(count), MOST_RUNS, "variants", "Give fewer values.", path)
    low, high = map(variable.parse, parts[:2])
    if low == high:
        raise InputError(
            f"both ends of the range are {low:g}. Write LOW:HIGH:COUNT, as in 2:10:5.",
            path,
            code="out-of-range",
        )
    return np.linspace(low, high, int(count)), slips
