"""The report of anything that Mudline works out: its figures one by one, its workbook, or all its files."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from mudline.calibration.fall_cone import FallConeFit
from mudline.calibration.limits import LimitsFit
from mudline.calibration.oedometer import OedometerFit
from mudline.calibration.region import RegionFit
from mudline.calibration.settlement_result import SettlementFit
from mudline.calibration.triaxial import TriaxialFit
from mudline.common.files import PathLike, write_outputs
from mudline.exchange.ags.investigation import Ground
from mudline.forecast.result import Result
from mudline.forecast.section_result import SectionForecast
from mudline.forecast.slope_result import Stability
from mudline.monitoring.results import Monitoring
from mudline.project.title_block import Report
from mudline.report.fits.fall_cone import fall_cone_page
from mudline.report.fits.limits import limits_page
from mudline.report.fits.oedometer import oedometer_files, oedometer_page
from mudline.report.fits.region import region_page
from mudline.report.fits.settlement import settlement_files, settlement_page
from mudline.report.fits.shared import fit_outputs, soils_file
from mudline.report.fits.triaxial import triaxial_fit_page
from mudline.report.forecast.files import forecast_outputs
from mudline.report.forecast.page import forecast_page
from mudline.report.ground.page import ground_files, ground_page
from mudline.report.monitoring.files import monitoring_tables
from mudline.report.monitoring.page import monitoring_page
from mudline.report.pages.customary import headed
from mudline.report.pages.files import WORKBOOK
from mudline.report.pages.page import Page
from mudline.report.pages.units import asks_for_us
from mudline.report.section.page import section_files, section_page
from mudline.report.site.page import site_files, site_page
from mudline.report.stability.page import stability_files, stability_page
from mudline.report.studies.chart import chart_outputs, chart_page
from mudline.report.studies.design import design_outputs, design_page
from mudline.studies.charts import Chart
from mudline.studies.design import Design
from mudline.studies.site.forecast import SiteForecast
from mudline.studies.uncertainty import Bands

Files: TypeAlias = dict[str, str | bytes]


class _Kind(NamedTuple):
    page: Callable[..., Page]
    files: Callable[..., Mapping[str, str | bytes]]


_OF_PROJECTS: dict[type, _Kind] = {
    Result: _Kind(forecast_page, forecast_outputs),
    SectionForecast: _Kind(section_page, section_files),
    Stability: _Kind(stability_page, stability_files),
    Chart: _Kind(chart_page, chart_outputs),
    Design: _Kind(design_page, design_outputs),
    SiteForecast: _Kind(site_page, site_files),
    SettlementFit: _Kind(
        settlement_page, lambda fit: fit_outputs(fit, settlement_page(fit), settlement_files(fit))
    ),
}
"""Their projects head them. Their `files` are all that there are."""
_OF_DATA: dict[type, _Kind] = {
    Monitoring: _Kind(monitoring_page, monitoring_tables),
    OedometerFit: _Kind(oedometer_page, oedometer_files),
    FallConeFit: _Kind(fall_cone_page, soils_file),
    LimitsFit: _Kind(limits_page, lambda fit: {}),
    TriaxialFit: _Kind(triaxial_fit_page, lambda fit: {"duncan-chang.toml": fit.to_toml()}),
    RegionFit: _Kind(region_page, soils_file),
    Ground: _Kind(ground_page, ground_files),
}
"""They may be given a title block. Their `files` are those beside the report and its workbook."""


def figures(subject: object, bands: Bands | None = None, title_block: Report | None = None) -> dict[str, Any]:
    """The figures of a report, one by one.

    Args:
        subject: A forecast's `Result`, or what any study or fit gives.
        bands: For a forecast, its bands.
        title_block: For what has no project, such as a lab's fit: the title block and the units.

    Returns:
        Each as a Plotly figure, by its number and caption in the report.

    >>> import mudline
    >>> drawn = mudline.figures(mudline.run(mudline.loads(mudline.example_text("three-lifts"))))
    >>> next(iter(drawn)).startswith("Figure 1.")
    True
    """
    from plotly.graph_objects import Figure

    return {
        caption: Figure(figure).update_layout(template="none")
        for caption, figure in page_of(subject, bands, title_block).figures().items()
    }


def workbook(subject: object, bands: Bands | None = None, title_block: Report | None = None) -> bytes:
    """The content of a report's `.xlsx` workbook. The arguments are those of `figures`.

    >>> import mudline
    >>> mudline.workbook(mudline.run(mudline.loads(mudline.example_text("three-lifts"))))[:2]
    b'PK'
    """
    content = files_of(subject, bands, title_block)[WORKBOOK]
    assert isinstance(content, bytes)
    return content


def write_report(
    subject: object,
    folder: PathLike,
    *,
    bands: Bands | None = None,
    title_block: Report | None = None,
    overwrite: bool = False,
) -> list[Path]:
    """Write a report, its workbook and its tables into a folder.

    Args:
        subject: A forecast's `Result`, or what any study or fit gives.
        folder: It is made if need be.
        bands: For a forecast, its bands.
        title_block: For what has no project, such as a lab's fit: the title block and the units.
        overwrite: Also replace a file that you have edited, or that Mudline did not write.

    Returns:
        The files, with the report first.

    >>> import mudline, tempfile
    >>> result = mudline.run(mudline.loads(mudline.example_text("three-lifts")))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [file.name for file in mudline.write_report(result, folder)[:2]]
    ['report.html', 'report.xlsx']
    """
    files = files_of(subject, bands, title_block)
    write_outputs(folder, files, overwrite=overwrite)
    return [Path(folder, name) for name in files]


def page_of(subject: object, bands: Bands | None = None, title_block: Report | None = None) -> Page:
    kind = _kind(subject, bands, title_block)
    if type(subject) in _OF_DATA:
        return headed(kind.page(subject, is_us=asks_for_us(title_block)), title_block)
    return kind.page(subject, bands) if bands else kind.page(subject)


def files_of(subject: object, bands: Bands | None = None, title_block: Report | None = None) -> Files:
    kind = _kind(subject, bands, title_block)
    if type(subject) in _OF_DATA:
        return fit_outputs(subject, page_of(subject, None, title_block), kind.files(subject))
    return dict(kind.files(subject, bands) if bands else kind.files(subject))


def data_files(subject: object) -> Mapping[str, str | bytes]:
    """Those of a lab's fit, of boreholes or of plates, without the report and its workbook."""
    return _OF_DATA[type(subject)].files(subject)


def _kind(subject: object, bands: Bands | None, title_block: Report | None) -> _Kind:
    kinds, name = _OF_PROJECTS | _OF_DATA, type(subject).__name__
    if type(subject) not in kinds:
        raise TypeError(
            f"{name} has no report. Give one of these: {', '.join(one.__name__ for one in kinds)}."
        )
    if bands and not isinstance(subject, Result):
        raise TypeError(f"bands go with a Result, not with {name}.")
    if title_block and type(subject) in _OF_PROJECTS:
        raise TypeError(f"{name} takes its title block from its project. Set the project's report.")
    return kinds[type(subject)]
