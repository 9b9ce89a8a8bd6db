from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mudline.cli import options, output, studies

if TYPE_CHECKING:
    from mudline.forecast.result import Result
    from mudline.studies.uncertainty import Bands


def command(
    project: options.ProjectFile = Path("project.toml"),
    check: Annotated[
        bool, typer.Option("--check", help="Estimate the error from a run ten times as accurate.")
    ] = False,
    *,
    changes: options.Changes,
    outputs: options.Outputs,
    running: studies.Running,
) -> None:
    """Forecast a project's settlement, with bands if it has [uncertainty]."""
    from mudline.forecast.running import run
    from mudline.studies.uncertainty import bands, has_bands

    result = run(changes.load(project), check=check)
    spread = None
    if result.project.uncertainty and has_bands(result.project):
        with studies.study("Samples", running, outputs.folder) as how:
            spread = bands(result.project, **how)
            _save(result, spread, outputs)
    else:
        _save(result, None, outputs)
    (_print_json if outputs.as_json else _print_summary)(result, spread)


def _save(result: "Result", spread: "Bands | None", outputs: options.Outputs) -> None:
    if outputs.folder:
        from mudline.report.forecast.files import forecast_outputs

        outputs.save(forecast_outputs(result, spread))


def _warnings(result: "Result", spread: "Bands | None") -> list[str]:
    from mudline.report.forecast.summary import warnings

    is_idle = result.project.uncertainty and not spread
    idle = ["[uncertainty] has no inputs, covariance or specimens, so there are no bands."] if is_idle else []
    return [*warnings(result, spread), *idle]


def _print_json(result: "Result", spread: "Bands | None") -> None:
    bands = {"uncertainty": spread.to_dict()} if spread else {}
    output.print_large_json({**result.to_dict(), "warnings": _warnings(result, spread), **bands})


def _print_summary(result: "Result", spread: "Bands | None") -> None:
    from mudline.report.forecast import summary
    from mudline.report.forecast.rows import history_table
    from mudline.report.pages.title_block import title_of

    print(f"{title_of(result.project)}\n")
    output.print_pairs(summary.answers(result).items)
    tables = [history_table(result)]
    if spread:
        from mudline.report.forecast.bands import band_tables

        tables += band_tables(spread)
    for table in tables:
        print(f"\n{table.caption}")
        output.print_table(table.header, table.rows)
    print("", *summary.notes(result), summary.accuracy(result), sep="\n")
    output.warn(_warnings(result, spread))
