"""What the pages of all the fits share."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import PurePath
from statistics import median
from typing import Any, TypeAlias

from mudline.calibration.parameters import Estimate
from mudline.common.messages import first_few
from mudline.report.pages import plot
from mudline.report.pages.files import report_files
from mudline.report.pages.page import Block, Facts, Page, Section, Table, Warnings
from mudline.report.pages.plot import Figure, Trace
from mudline.report.pages.units import figures, unit_for, with_unit
from mudline.tables.record import ColumnsRead

Headline: TypeAlias = tuple[str, str, str]
"""A label, a value and a line to go under it."""

EXTRAPOLATIONS = {"asaoka": "Asaoka", "hyperbolic": "Hyperbolic"}
FILES_READ = "Inputs: the files"
INTERVALS = (
    "Intervals are Student's, from the scatter about the fit and the slopes at the best point. They allow "
    "for the scatter of these readings, not for a wrong model or for ground that was not tested."
)


def number(value: float | None, count: int = 3) -> str:
    return figures(math.nan if value is None else value, count)


def _figures(estimate: Estimate) -> int:
    """Enough to show the width of the interval to a figure or two."""
    width = abs((estimate.high or 0) - (estimate.low or 0))
    return (
        min(max(2 + math.floor(math.log10(abs(estimate.value) / width)), 3), 5)
        if width and estimate.value
        else 3
    )


def value(estimate: Estimate) -> str:
    return number(estimate.value, _figures(estimate))


def interval(estimate: Estimate) -> str:
    if estimate.low is None or estimate.high is None:
        return "–"
    return " to ".join(number(end, _figures(estimate)) for end in (estimate.low, estimate.high))


def in_brief(estimates: Mapping[str, Estimate], units: Mapping[str, str], is_us: bool) -> str:
    def one(name: str, each: Estimate, unit: str) -> str:
        notes = "; ".join(filter(None, [None if each.low is None else interval(each), each.doubt]))
        return f"{name} = {value(each)} {unit}".strip() + (f" ({notes})" if notes else "")

    return ", ".join(one(name, *each) for name, each in in_units(estimates, units, is_us).items())


def in_units(
    estimates: Mapping[str, Estimate], units: Mapping[str, str], is_us: bool
) -> dict[str, tuple[Estimate, str]]:
    """Each estimate as it is shown, with the name of its unit. `units` has Mudline's, for those with one."""
    shown = {}
    for name, each in estimates.items():
        unit = unit_for(units.get(name, ""), is_us)
        numbers = {key: getattr(each, key) for key in ("value", "low", "high")}
        shown[name] = (
            replace(each, **{key: one and one / unit.size for key, one in numbers.items()}),
            unit.name,
        )
    return shown


def estimates_table(
    estimates: Mapping[str, Estimate], caption: str = "", units: Mapping[str, str] = {}, is_us: bool = False
) -> Table:
    rows = [
        (with_unit(name, unit), value(each), interval(each), each.doubt or "")
        for name, (each, unit) in in_units(estimates, units, is_us).items()
    ]
    width = 4 if any(each.doubt for each in estimates.values()) else 3
    return Table(
        ("Parameter", "Value", "90 % interval", "Doubt")[:width], [row[:width] for row in rows], caption
    )


def estimate_answers(
    estimates: Mapping[str, Estimate], units: Mapping[str, str] = {}, is_us: bool = False
) -> Iterator[Headline]:
    for name, (each, unit) in in_units(estimates, units, is_us).items():
        yield (
            name,
            f"{value(each)} {unit}".strip(),
            f"90 % interval:\n{interval(each)}" * (each.low is not None),
        )


def typical(
    label: str, values: Iterable[float | None], unit: str = "", is_us: bool = False
) -> Iterator[Headline]:
    """One test's value, or the median and the range of several. Nothing if no test has one."""
    shown, known = unit_for(unit, is_us), [one for one in values if one is not None and math.isfinite(one)]
    if known:
        ends = f"{figures(min(known) / shown.size)} to {shown.brief(max(known), 3)}"
        yield label, shown.brief(median(known), 3), f"Median of {len(known)}:\n{ends}" * (len(known) > 1)


def headlines(answers: Iterable[Headline]) -> list[Block]:
    """The first four, to head a page."""
    first = list(islice(answers, 4))
    notes = {label: note for label, _, note in first if note}
    return [Facts([(label, text) for label, text, _ in first], notes)] if first else []


def with_residuals(
    fitted: list[Trace], residuals: list[Trace], x: dict[str, object], y: dict[str, object], unit: str = ""
) -> Figure:
    """The data and the fit, over a strip of measured less fitted."""
    strip = plot.axis(
        f"Residual ({unit})" if unit else "Residual", zeroline=True, zerolinecolor=plot.MUTED, nticks=5
    )
    lower = plot.figure([unlisted(trace) for trace in residuals], x, strip, height=150, showlegend=True)
    upper = plot.figure(fitted, x, y, height=310)
    lower["layout"]["xaxis"] = upper["layout"]["xaxis"]
    return plot.stacked(upper, lower)


def unlisted(trace: Trace) -> Trace:
    return trace | {"showlegend": False}


def columns_tables(records: Sequence[ColumnsRead]) -> list[Table]:
    """What each column was read as. Files and sheets that were read alike share a table."""
    alike: dict[tuple[tuple[str, str, str], ...], list[str]] = {}
    for record in records:
        alike.setdefault(_column_rows(record), []).append(
            PurePath(record.file).name + (f" ({record.sheet})" if record.sheet else "")
        )
    return [
        Table(("Column", "Read as", "Unit"), rows, f"Read from {first_few(list(dict.fromkeys(places)))}")
        for rows, places in alike.items()
    ]


def _column_rows(record: ColumnsRead) -> tuple[tuple[str, str, str], ...]:
    taken: dict[tuple[str, str], list[str]] = {}
    for each in sorted(record.taken, key=lambda each: each.column or math.inf):
        taken.setdefault((each.quantity, each.unit), []).append(each.header or f"column {each.column}")
    rows = [
        (first_few(list(dict.fromkeys(headers))), quantity.replace("_", " "), unit)
        for (quantity, unit), headers in taken.items()
    ]
    return (*rows, *((each.header, f"left: {each.reason}", "") for each in record.left))


def closing(warnings: Sequence[str], *method: str, read: Sequence[ColumnsRead] = ()) -> list[Section]:
    files = [Section(FILES_READ, columns_tables(read))] if read else []
    return [*files, Section("Warnings", [Warnings(warnings)]), Section("Method", list(method))]


def soils_file(fit: Any) -> dict[str, str]:
    """Nothing if the fit gave no soil."""
    return {"soils.toml": text} if (text := fit.to_toml()) else {}


def fit_outputs(fit: Any, page: Page, files: Mapping[str, str | bytes]) -> dict[str, str | bytes]:
    """The report and `files`. The workbook also has each fitted value, at its place in the JSON."""
    header = "parameter", "value", "low", "high", "doubt"
    rows = list(_estimates(fit.to_dict()))
    return report_files(page, files, {"Parameters": [header, *rows]} if rows else {})


def _estimates(data: object, place: str = "") -> Iterator[tuple[object, ...]]:
    if (
        isinstance(data, dict)
        and data.keys() >= {"value", "low", "high"}
        and not isinstance(data["value"], list)
    ):
        yield place, data["value"], data["low"], data["high"], data.get("doubt")
    elif isinstance(data, dict | list):
        for key, item in data.items() if isinstance(data, dict) else enumerate(data, 1):
            own = item.get("name") or key if isinstance(item, dict) and isinstance(key, int) else key
            yield from _estimates(item, f"{place} / {own}" if place else str(own))
