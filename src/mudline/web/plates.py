"""Routes for settlement plates: their readings as they were read, and forecasts from them."""

import math

import numpy as np
from fastapi import APIRouter, Response

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.monitoring.plates import Plate
from mudline.monitoring.reading import read_plates
from mudline.monitoring.record import record_of
from mudline.monitoring.running import monitor
from mudline.project.quantities import days
from mudline.report.fits.shared import columns_tables
from mudline.report.pages import plot
from mudline.report.pages.page import Block, Page, Plots, Section, Table, Warnings
from mudline.studies.engine import Progress
from mudline.tables.record import by_sheet
from mudline.web import limits
from mudline.web.fits import in_the_forms_words, worded_for_forms
from mudline.web.jobs import AppJobs, Outcome
from mudline.web.messages import LabRequest, MonitorChoices, MonitorRequest, Series
from mudline.web.replies import page_data, reply

router = APIRouter(prefix="/api", tags=["plates"])


@router.post("/readings")
def preview(request: LabRequest) -> Response:
    """A `page` of the readings as they were read, and their `series`, for a forecast to draw."""
    try:
        files = [read_plates(file.upload(), request.reading.options()) for file in request.files]
    except InputError as error:
        raise error.replace(problem=worded_for_forms(error.problem)) from None
    plates = [plate for file in files for plate in file.tests]
    drawn = plates[: limits.MOST_SERIES]
    blocks: list[Block] = [
        Plots([("The readings, before any jump of a rod is taken out", _figure(drawn))]),
        _extent(plates),
        *columns_tables(by_sheet(plate.columns for plate in plates)),
    ]
    warnings = [worded_for_forms(warning) for file in files for warning in file.warnings]
    sections = [Section("Readings", blocks), Section("Warnings", [Warnings(warnings)])]
    page = Page("What was read", ", ".join(file.name for file in request.files), sections)
    return reply({"page": page_data(page), "series": [_series(plate).model_dump() for plate in drawn]})


@router.post("/monitor")
def start_monitor(request: MonitorRequest, jobs: AppJobs) -> Response:
    """Start a job that forecasts each plate from its readings and, if `text` is given, from the project."""
    project = limits.bounded_project(request.text) if request.text else None
    if project and project.drying:
        limits.refuse_late(project, days(project, request.end), "end")
    choices = request.model_dump(include=set(MonitorChoices.model_fields))

    def work(progress: Progress) -> Outcome:
        files = [file.upload() for file in request.files]
        found = monitor(
            files, project=project, options=request.reading.options(), progress=progress, **choices
        )
        return Outcome.of_data(found, request.title_block())

    return jobs.start(in_the_forms_words(work))


def _readings(plate: Plate) -> tuple[Array, Array]:
    """Without the rows that only plan a load."""
    is_read = np.isfinite(plate.settlement)
    return plate.time[is_read], plate.settlement[is_read]


def _figure(plates: list[Plate]) -> plot.Figure:
    traces = [plot.points(*_readings(one), one.name, plot.colour(at)) for at, one in enumerate(plates)]
    y_axis = plot.axis("Settlement (m)", downward=True)
    return plot.figure(traces, plot.axis("Days from the first row"), y_axis, height=300)


def _extent(plates: list[Plate]) -> Table:
    def row(plate: Plate) -> list[str]:
        time, settlement = _readings(plate)
        loads = ", ".join(name.replace("_", " ") for name in plate.loads) or "none"
        return [plate.name, f"{len(time)}", *map(plate.when, time[[0, -1]]), f"{settlement[-1]:.3f}", loads]

    return Table(["Plate", "Readings", "First", "Last", "Last reading (m)", "Loads"], [*map(row, plates)])


def _series(plate: Plate) -> Series:
    """With any jump of the rod taken out. It is thinned from the last reading, which matters most."""
    try:
        record = record_of(plate)
        time, settlement = record.time, record.settlement
    except InputError:  # too little to forecast from, but enough to draw
        time, settlement = _readings(plate)
    kept = np.arange(len(time))[:: -math.ceil(len(time) / limits.MOST_READINGS)][::-1]
    days, values = (time[kept] + plate.first_day).tolist(), settlement[kept].tolist()
    return Series(name=plate.name, time=days, settlement=values, start_date=plate.date_of(0))
