import gc
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mudline.cli import output

if TYPE_CHECKING:
    from mudline.consolidation.result import Result


def command(
    project: Annotated[
        Path, typer.Argument(metavar="[PROJECT]", help="A project file, or a PSDDF .psi file.")
    ] = Path("project.toml"),
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="PATH=VALUE", help="Change a value, as in fills.0.thickness=6."),
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Estimate the error from a run ten times as accurate.")
    ] = False,
    as_json: output.AsJson = False,
    out: output.Out = None,
    force: output.Force = False,
) -> None:
    """Forecast a project's settlement."""
    with _no_garbage_collection():
        from mudline.consolidation.forecast import run
        from mudline.project.file import load, parse_changes

        result = run(load(project, parse_changes(settings or ())), check=check)
        if out:
            from mudline.report.outputs import forecast_files

            output.save(out, forecast_files(result), force)
        (_print_json if as_json else _print_summary)(result)


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Sweeping Numba's objects, as they load and again at exit, would take a third of a warm run."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _print_json(result: "Result") -> None:
    """Profiles run to a million numbers, which pydantic writes several times as fast as `json` does."""
    from pydantic_core import to_json

    text = to_json(result.to_dict()).decode()
    # Escapes survive any console's code page.
    print(text if text.isascii() else re.sub(r"[^\x00-\x7f]+", lambda run: json.dumps(run[0])[1:-1], text))


def _print_summary(result: "Result") -> None:
    from mudline.report import summary

    print(f"{summary.title(result.project)}\n")
    first, *others = summary.answers(result).items
    output.print_table(first, others)
    print()
    table = summary.history_table(result)
    output.print_table(table.header, table.rows)
    if table.caption:
        print(f"({table.caption})")
    print("", *summary.notes(result), summary.accuracy(result), sep="\n")
    output.warn(result.warnings)
