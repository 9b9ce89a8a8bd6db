"""A result as a notebook shows it."""

from mudline.consolidation.result import Result
from mudline.report.forecast import forecast_page


def result_html(result: Result) -> str:
    """The whole report, in a frame that keeps its styles and scripts apart from the notebook's."""
    return forecast_page(result)._repr_html_()
