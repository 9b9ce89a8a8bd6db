"""Routes that fit uploaded files. Each starts a job, whose `use` says what to carry into a project."""

from dataclasses import replace
from functools import partial

from fastapi import APIRouter, Response

from mudline.calibration.fall_cone import FallConeFit, fit_drops_or_limits
from mudline.calibration.oedometer import fit_oedometer
from mudline.calibration.settlement import fit_settlement
from mudline.calibration.triaxial import fit_triaxial
from mudline.common.errors import InputError
from mudline.common.messages import Option, worded
from mudline.lab import read_oedometer, read_readings, read_triaxial
from mudline.report.fits.settlement import settlement_files, settlement_page
from mudline.studies.engine import Progress
from mudline.web import limits
from mudline.web.jobs import AppJobs, Outcome, Work
from mudline.web.messages import LabRequest, OedometerRequest, SettlementRequest

router = APIRouter(prefix="/api/fit", tags=["fits"])

_FIELDS = {"columns": "Column", "units": "Unit", "values": "Value"}


def _field(option: Option) -> str:
    """An option as the form shows it: the field's title, and what to type there."""
    title = _FIELDS.get(option.name, option.name.replace("_", " ").capitalize())
    typed = option.value if option.entry is None else f"{option.entry}={option.value}"
    return f'"{title}"' if typed is None else f'"{typed}" under "{title}"'


worded_for_forms = partial(worded, spelling=_field)


def in_the_forms_words(work: Work) -> Work:
    def reworded_work(progress: Progress) -> Outcome:
        try:
            outcome = work(progress)
        except InputError as error:
            raise error.replace(problem=worded_for_forms(error.problem)) from None
        return replace(outcome, page=outcome.page.reworded(worded_for_forms))

    return reworded_work


@router.post("/oedometer")
def start_oedometer(request: OedometerRequest, jobs: AppJobs) -> Response:
    def work(progress: Progress) -> Outcome:
        tests = [read_oedometer(file.upload(), request.reading.options()) for file in request.files]
        fit = fit_oedometer(
            tests,
            method=request.method,
            law=request.law,
            permeability_law=request.permeability_law,
            progress=progress,
        )
        return Outcome.of_data(fit, request.title_block(), soils=fit.soils)

    return jobs.start(in_the_forms_words(work))


@router.post("/fall-cone")
def start_fall_cone(request: LabRequest, jobs: AppJobs) -> Response:
    def work(progress: Progress) -> Outcome:
        fit = fit_drops_or_limits([file.upload() for file in request.files], request.reading.options())
        progress(1, 2)
        return Outcome.of_data(
            fit, request.title_block(), soils=fit.soils if isinstance(fit, FallConeFit) else {}
        )

    return jobs.start(in_the_forms_words(work))


@router.post("/triaxial")
def start_triaxial(request: LabRequest, jobs: AppJobs) -> Response:
    def work(progress: Progress) -> Outcome:
        tests = [read_triaxial(file.upload(), request.reading.options()) for file in request.files]
        progress(1, 2)
        fit = fit_triaxial(tests)
        return Outcome.of_data(fit, request.title_block(), parameters=fit.model.model_dump(exclude_none=True))

    return jobs.start(in_the_forms_words(work))


@router.post("/settlement")
def start_settlement(request: SettlementRequest, jobs: AppJobs) -> Response:
    """Back-analyse the project on one file of readings. Its own [observed] file is never opened."""
    project = limits.bounded_project(request.text)
    if len(request.files) > 1:
        raise InputError("One project is fitted to one file of readings. Keep one.", code="conflict")

    def work(progress: Progress) -> Outcome:
        file, options = request.files[0].upload(), request.reading.options()
        readings = read_readings(file, options, start_date=project.analysis.start_date)
        limits.refuse_late(project, readings.only().time.tolist(), file.name)
        fit = fit_settlement(
            project, request.free, readings, until=request.until, at=request.at, progress=progress
        )
        (record,) = fit.records
        commented = {f"{record.name}-fitted.toml": record.to_toml(request.text)}
        use = {"changes": record.changes}
        return Outcome(settlement_page(fit), fit, lambda: settlement_files(fit) | commented, use)

    return jobs.start(in_the_forms_words(work))
