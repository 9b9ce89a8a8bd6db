"""Routes for the ground beyond one column: a section, its stability, and a site's boreholes."""

from fastapi import APIRouter, Response

from mudline.exchange.ags.investigation import ground
from mudline.forecast.sections import section
from mudline.forecast.slopes import stability
from mudline.studies.engine import Progress
from mudline.web import limits
from mudline.web.fits import in_the_forms_words
from mudline.web.jobs import AppJobs, Outcome
from mudline.web.messages import GroundRequest, ProjectText

router = APIRouter(prefix="/api", tags=["ground"])


@router.post("/section")
def start_section(request: ProjectText, jobs: AppJobs) -> Response:
    """Start a job that forecasts the settlement along the project's section."""
    project = limits.bounded_section(request.text)
    return jobs.start(lambda progress: Outcome.of(section(project)))


@router.post("/stability")
def start_stability(request: ProjectText, jobs: AppJobs) -> Response:
    """Start a job that finds the least factor of safety of the project's section, through time."""
    project = limits.bounded_section(request.text)
    limits.refuse_over(len(project.analysis.times or ()), limits.MOST_SEARCHES, "times", "analysis.times")
    return jobs.start(lambda progress: Outcome.of(stability(project)))


@router.post("/ground")
def start_ground(request: GroundRequest, jobs: AppJobs) -> Response:
    """Start a job that reads an AGS file's boreholes. Its `use` has the text of each one's project."""

    def work(progress: Progress) -> Outcome:
        found = ground(request.file.upload(), request.hole)
        return Outcome.of_data(
            found, request.title_block(), projects={hole.name: hole.to_toml() for hole in found.holes}
        )

    return jobs.start(in_the_forms_words(work))
