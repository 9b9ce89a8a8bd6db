"""Routes for the studies, which are jobs, and for the triaxial curves, which are instant."""

from functools import partial

from fastapi import APIRouter, Response

from mudline.common.errors import InputError, suggest
from mudline.project.quantities import days
from mudline.report.catalog import files_of, page_of
from mudline.report.forecast.bands import bands_section
from mudline.report.pages.files import report_files
from mudline.report.pages.page import Page
from mudline.report.pages.title_block import title_of
from mudline.report.soils.triaxial import curves_csv, triaxial_page
from mudline.studies.design import design
from mudline.studies.engine import Progress
from mudline.studies.site.maps import map_site, site_size
from mudline.studies.site.survey import read_survey
from mudline.studies.uncertainty import bands, has_bands
from mudline.studies.variants import changes_of
from mudline.triaxial.drained import TriaxialTest, time_to_strength, triaxial_test
from mudline.triaxial.model import DuncanChang
from mudline.triaxial.source import duncan_chang_toml, parse_duncan_chang
from mudline.web import limits
from mudline.web.curves import CURVES
from mudline.web.jobs import AppJobs, Outcome
from mudline.web.live import solved
from mudline.web.messages import BandsRequest, DesignRequest, QuestionRequest, SiteRequest, TriaxialRequest
from mudline.web.overlays import measure_of, sampled
from mudline.web.questions import answer
from mudline.web.replies import attachment, page_data, reply, zipped

router = APIRouter(prefix="/api", tags=["studies"])


@router.post("/design")
def start_design(request: DesignRequest, jobs: AppJobs) -> Response:
    """Start a job that finds the value of one input that meets a target."""
    project = limits.bounded_project(request.text)
    limits.refuse_varied_effort([request.path], "path")
    limits.refuse_late(project, days(project, request.at), "at")
    between = None if request.low is None or request.high is None else (request.low, request.high)
    if (request.low is None) != (request.high is None):
        key = "low" if request.low is None else "high"
        raise InputError("is missing. Give both ends of the range, or neither.", key, code="missing")

    def work(progress: Progress) -> Outcome:
        goal = request.result, request.target, request.at
        found = design(project, request.path, between, *goal, progress=progress)
        return Outcome.of(found, changes=changes_of({found.path: found.value}))

    return jobs.start(work)


@router.post("/ask")
def start_question(request: QuestionRequest, jobs: AppJobs) -> Response:
    """Start a job that answers one of a forecast's `questions`."""
    project = limits.bounded_project(request.text)
    limits.refuse_late(project, days(project, request.at), "at")
    return jobs.start(partial(answer, project, request))


@router.post("/bands")
def start_bands(request: BandsRequest, jobs: AppJobs) -> Response:
    """Start a job that samples the project's [uncertainty]."""
    project = sampled(limits.bounded_project(request.text))
    table = project.uncertainty
    if request.curve not in CURVES:
        raise InputError(f"is not a curve. {suggest(request.curve, CURVES)}", "curve", code="unknown-name")
    if table is None or not has_bands(project):
        raise InputError("names nothing that is uncertain. Add an input.", "uncertainty", code="missing")
    limits.refuse_over(table.samples, limits.MOST_SAMPLES, "samples", "uncertainty.samples")
    limits.refuse_varied_effort((path for _, path in table.paths()), "uncertainty")
    limits.refuse_late(project, (target.at for target in table.targets), "uncertainty.targets")

    def work(progress: Progress) -> Outcome:
        found = bands(project, also=[*map(measure_of, CURVES[request.curve].shows)], progress=progress)
        page = Page(title_of(project), "Uncertainty bands", [bands_section(found)], project)
        result = solved(request.text).result
        return Outcome(page, found, partial(files_of, result, found), {}, partial(page_of, result, found))

    return jobs.start(work)


@router.post("/site")
def start_site(request: SiteRequest, jobs: AppJobs) -> Response:
    """Start a job that maps the project's [site]. Files that it names must be sent with it."""
    project, decimal = limits.bounded_project(request.text), request.decimal
    boundary, points = (file.upload() if file else None for file in (request.boundary, request.points))
    if site := project.site:
        limits.refuse_late(project, (*(site.times or ()), site.grade_time), "site.times")

    def work(progress: Progress) -> Outcome:
        columns = site_size(project, boundary=boundary, decimal=decimal)
        limits.refuse_over(columns, limits.MOST_COLUMNS, "columns", "site.cell")
        limits.refuse_varied_effort(read_survey(project, boundary, points, decimal).values, "site.points")
        found = map_site(project, boundary=boundary, points=points, decimal=decimal, progress=progress)
        return Outcome.of(found)

    return jobs.start(work)


@router.post("/triaxial")
def triaxial(request: TriaxialRequest) -> Response:
    """Drained triaxial tests on a Duncan–Chang soil, at each confining stress and age."""
    model, tests, page = _triaxial(request)
    return reply({"page": page_data(page), "tests": tests, "resolved": model.model_dump(exclude_none=True)})


@router.post("/triaxial/files.zip")
def triaxial_files(request: TriaxialRequest) -> Response:
    """The report, the curves and the parameter file."""
    model, tests, page = _triaxial(request)
    files = report_files(page, {"triaxial.csv": curves_csv(tests)})
    return attachment("files.zip", zipped(files | {"duncan-chang.toml": duncan_chang_toml(model)}))


def _triaxial(request: TriaxialRequest) -> tuple[DuncanChang, list[TriaxialTest], Page]:
    model, strength = parse_duncan_chang(request.parameters), request.strength
    for key in ("confining", "age"):
        limits.refuse_over(len(getattr(request, key)), limits.MOST_TRIAXIAL_VALUES, "values", key)
    tests = [triaxial_test(model, stress, age) for stress in request.confining for age in request.age]
    waits = [] if strength is None else [time_to_strength(model, strength, one) for one in request.confining]
    return model, tests, triaxial_page(model, tests, waits)
