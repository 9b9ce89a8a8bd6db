"""The files that `mudline run --out` writes."""

from pathlib import Path

from mudline.common.files import PathLike, write_outputs
from mudline.common.version import __version__
from mudline.forecast.result import Result
from mudline.forecast.storage import storable_project
from mudline.report.forecast import tables
from mudline.report.forecast.bands import bands_csv
from mudline.report.forecast.page import forecast_page
from mudline.report.forecast.points import points_csv
from mudline.report.pages.files import report_files
from mudline.report.pages.title_block import logo_of, title_of
from mudline.studies.uncertainty import Bands


def forecast_files(result: Result, bands: Bands | None = None) -> dict[str, str]:
    """The report, the tables and the project as run: each file's text, by its name.

    `mudline.workbook` gives the workbook, which is not text.

    Args:
        result: The forecast.
        bands: Its bands, if it has them.

    >>> import mudline
    >>> result = mudline.run(mudline.loads(mudline.example_text("three-lifts")))
    >>> "report.html" in mudline.forecast_files(result)
    True
    """
    return {"report.html": forecast_page(result, bands).html(), **_tables(result, bands)}


def forecast_outputs(result: Result, bands: Bands | None = None) -> dict[str, str | bytes]:
    """All that `mudline run --out` writes."""
    return report_files(
        forecast_page(result, bands), _tables(result, bands), {"Answers": tables.single_numbers(result)}
    )


def write_forecast(
    result: Result, folder: PathLike, *, bands: Bands | None = None, overwrite: bool = False
) -> list[Path]:
    """Write a forecast's report, workbook and tables. The arguments are those of `write_report`.

    >>> import mudline
    >>> result = mudline.run(mudline.loads(mudline.example_text("three-lifts")))
    >>> mudline.write_forecast(result, "lifts")[0].name
    'report.html'
    """
    files = forecast_outputs(result, bands)
    write_outputs(folder, files, overwrite=overwrite)
    return [Path(folder, name) for name in files]


def _tables(result: Result, bands: Bands | None) -> dict[str, str]:
    return {
        "history.csv": tables.history_csv(result),
        "shares.csv": tables.shares_csv(result),
        "profiles.csv": tables.profiles_csv(result),
        **({"points.csv": points_csv(result)} if result.points else {}),
        "project-as-run.toml": _project_as_run(result),
        **({"bands.csv": bands_csv(bands)} if bands else {}),
    }


def _project_as_run(result: Result) -> str:
    project, notes = storable_project(result.project, result._snapshots)
    remarks = [f"The project as Mudline {__version__} ran it. Run this file to make the report again."]
    remarks += [*notes, *project.warnings]
    comments = "".join(f"# {''.join(filter(str.isprintable, remark))}\n" for remark in remarks)
    # Without its own title and logo, the report would take this file's name, and look for the logo beside it.
    own = {
        "title": title_of(project),
        **({"report.logo": logo_of(project.report, project.source)} if project.report.logo else {}),
    }
    return comments + project.replace(own).to_toml()
