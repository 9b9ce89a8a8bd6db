"""The forecast's report."""

from mudline.consolidation.result import Result
from mudline.report import summary
from mudline.report.page import Page, Section, Warnings


def forecast_page(result: Result) -> Page:
    sections = [
        Section("Forecast", [summary.answers(result), summary.history_table(result)]),
        Section("Warnings", [Warnings(result.warnings)]),
    ]
    return Page(summary.title(result.project), "Settlement forecast", sections)
