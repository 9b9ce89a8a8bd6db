import gc
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mudline.cli import output, studies

if TYPE_CHECKING:
    from mudline.consolidation.result import Result
    from mudline.studies.uncertainty import Bands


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
    workers: studies.Workers = None,
    scheduler: studies.Scheduler = None,
    resume: studies.Resume = None,
) -> None:
    """Forecast a project's settlement, with bands if it has [uncertainty]."""
    with _no_garbage_collection():
        from mudline.consolidation.forecast import run
        from mudline.project.file import load, parse_changes

        result = run(load(project, parse_changes(settings or ())), check=check)
    spread, table = None, result.project.uncertainty
    if table and not table.is_empty:
        from mudline.studies.uncertainty import bands

        with studies.running("Samples", workers, scheduler, resume, out) as how:
            spread = bands(result.project, **how)
            _save(result, spread, out, force)
    with _no_garbage_collection():
        if spread is None:
            _save(result, None, out, force)
        (_print_json if as_json else _print_summary)(result, spread)


def _save(result: "Result", spread: "Bands | None", out: Path | None, force: bool) -> None:
    if out:
        from mudline.report.outputs import forecast_files

        output.save(out, forecast_files(result, spread), force)


def _warnings(result: "Result", spread: "Bands | None") -> list[str]:
    is_idle = result.project.uncertainty and not spread
    idle = ["[uncertainty] has no inputs, covariance or specimens, so there are no bands."] if is_idle else []
    return list(dict.fromkeys([*result.warnings, *(spread.warnings if spread else idle)]))


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Sweeping Numba's objects, as they load and again at exit, would take a third of a warm run."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _print_json(result: "Result", spread: "Bands | None") -> None:
    """Profiles run to a million numbers, which pydantic writes several times as fast as `json` does."""
    from pydantic_core import to_json

    answer = result.to_dict() | {"warnings": _warnings(result, spread)}
    text = to_json(answer | ({"uncertainty": spread.to_dict()} if spread else {})).decode()
    # Escapes survive any console's code page.
    print(text if text.isascii() else re.sub(r"[^\x00-\x7f]+", lambda run: json.dumps(run[0])[1:-1], text))


def _print_summary(result: "Result", spread: "Bands | None") -> None:
    from mudline.report import summary

    print(f"{summary.title(result.project)}\n")
    first, *others = summary.answers(result).items
    output.print_table(first, others)
    tables = [summary.history_table(result)]
    if spread:
        from mudline.report.bands import band_tables

        tables += band_tables(spread)
    for table in tables:
        print()
        output.print_table(table.header, table.rows)
        if table.caption:
            print(f"({table.caption})")
    print("", *summary.notes(result), summary.accuracy(result), sep="\n")
    output.warn(_warnings(result, spread))
