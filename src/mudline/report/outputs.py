"""The files that `mudline run --out` writes."""

from pathlib import Path

from mudline.common.files import PathLike, write_outputs
from mudline.consolidation.result import Result
from mudline.report import tables
from mudline.report.forecast import forecast_page


def forecast_files(result: Result) -> dict[str, str]:
    """The report, the tables and the project as run: each file's text, by its name."""
    return {
        "report.html": forecast_page(result).html(),
        "history.csv": tables.history_csv(result),
        "shares.csv": tables.shares_csv(result),
        "profiles.csv": tables.profiles_csv(result),
        "project-as-run.toml": result.project.to_toml(),
    }


def write_forecast(result: Result, folder: PathLike, *, overwrite: bool = False) -> list[Path]:
    """Write `forecast_files` into a folder. Only with `overwrite` is a file of the user's own replaced."""
    files = forecast_files(result)
    write_outputs(folder, files, overwrite=overwrite)
    return [Path(folder, name) for name in files]
