"""A design's page and files."""

from mudline.common.files import csv_text
from mudline.common.files.workbook import Rows
from mudline.forecast.running import run
from mudline.report.forecast import histories
from mudline.report.forecast.method import column_method
from mudline.report.forecast.rows import history_table
from mudline.report.forecast.smooth import smoothed
from mudline.report.forecast.summary import headline
from mudline.report.pages import plot
from mudline.report.pages.files import report_files
from mudline.report.pages.inputs import input_tables
from mudline.report.pages.names import label_of
from mudline.report.pages.page import Facts, Page, Plots, Section, Warnings
from mudline.report.pages.plot import Figure
from mudline.report.pages.scale import Scale, roughly
from mudline.report.pages.title_block import title_of
from mudline.report.pages.units import Unit, shows_us, unit_for, with_unit
from mudline.report.studies.chart import date_note, result_label
from mudline.studies.design import Design
from mudline.studies.measures import MEASURES, RESIDUAL
from mudline.studies.targets import to_tolerance

_METHOD = (
    "The forecast is run over the input's range, and the lowest value that meets the target is then found to "
    "within the tolerance. A run ten times as accurate checks it. All other inputs are held, and the answer "
    "has no margin for their uncertainty."
)


def design_answers(design: Design) -> Facts:
    """The input goes by its path, to be copied into the project."""
    given, unit = _units(design)
    value = f"{design.value:.9g} {design.unit}".strip() if given.size == 1 else given.brief(design.value, 5)
    achieved, checked = (
        f"{to_tolerance(one / unit.size, design.tolerance / unit.size)} {unit.name}".strip()
        for one in (design.achieved, design.checked)
    )
    return Facts(
        [
            (design.path, value + date_note(design.project, design.path, design.value)),
            (_label(design), achieved),
            ("Target", f"{design.target / unit.size:.6g} ± {unit.brief(design.tolerance, 2)}"),
            ("A run ten times as accurate", checked),
        ]
    )


def design_page(design: Design) -> Page:
    project, name = design.project, label_of(design.project, design.path)
    result, ((_, value), met, target, checked) = run(project), design_answers(design).items
    besides = [fact for fact in headline(result).items if fact[0] != met[0]][:2]
    rounded = roughly(design.value) if design.unit == "days" else _units(design)[0].brief(design.value)
    answers = Facts(
        [(name, rounded + date_note(project, design.path, design.value)), met, *besides],
        {met[0]: f"Target:\n{target[1]}"},
    )
    settlement = histories.settlement_figure(smoothed(result), asked=result)
    sections = [
        Section("Answer", [answers, Plots([("Every value that was tried.", _trials(design, name))])]),
        Section(
            "The forecast, with the answer in place",
            [
                history_table(result),
                Plots([("Settlement against time.", settlement)]),
            ],
        ),
        Section("Inputs, with the answer in place", input_tables(result)),
        Section("Warnings", [Warnings(design.warnings)]),
        Section(
            "Method",
            [
                f"{_METHOD} Unrounded, the answer is {value}, and the more accurate run gives {checked[1]}.",
                *column_method(project),
            ],
        ),
    ]
    return Page(title_of(project), f"Design. {name}", sections, project=project)


def design_files(design: Design) -> dict[str, str]:
    """The report and the table of trials: each file's text, by its name.

    >>> import mudline
    >>> project = mudline.loads(mudline.example_text("three-lifts"))
    >>> found = mudline.design(project, "fills.2.thickness", (1, 8), "thickness", 13)
    >>> "report.html" in mudline.design_files(found)
    True
    """
    return {"report.html": design_page(design).html(), **_tables(design)}


def design_outputs(design: Design) -> dict[str, str | bytes]:
    """All that `mudline design --out` writes."""
    names = "target", "achieved", "tolerance", "checked"
    header = [
        with_unit(design.path, design.unit),
        *(with_unit(one, MEASURES[design.result].unit) for one in names),
    ]
    answer: Rows = [header, [design.value, *(getattr(design, one) for one in names)]]
    return report_files(design_page(design), _tables(design), {"Answer": answer})


def _tables(design: Design) -> dict[str, str]:
    header = with_unit(design.path, design.unit), with_unit(_label(design), MEASURES[design.result].unit)
    return {
        "trials.csv": csv_text(header, zip(design.tried.tolist(), design.responses.tolist(), strict=True))
    }


def _trials(design: Design, name: str) -> Figure:
    x, y = _units(design)
    tried = design.tried / x.size
    traces = [
        plot.line(tried, design.responses / y.size, "Runs") | {"mode": "lines+markers"},
        plot.line(tried[[0, -1]], [design.target / y.size] * 2, "Target", plot.MUTED, "dash"),
        plot.points([design.value / x.size], [design.achieved / y.size], "Answer", plot.colour(1), "diamond"),
    ]
    traces[-1]["marker"]["size"] = 12
    x_axis = plot.axis(x.heading(name), log=bool(0 < 50 * tried[0] < tried[-1]))
    # The time from which a residual settlement counts may be the very thing that is varied.
    label = MEASURES[design.result].label if design.result == RESIDUAL else _label(design)
    return plot.figure(traces, x_axis, plot.axis(y.heading(label)))


def _units(design: Design) -> tuple[Unit, Unit]:
    """Of the input, and of the result."""
    is_us = shows_us(design.project)
    return unit_for(design.unit, is_us), unit_for(MEASURES[design.result].unit, is_us)


def _label(design: Design) -> str:
    return result_label(design.result, Scale.of(design.project).moment(design.at or 0.0))
