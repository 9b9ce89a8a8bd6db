"""Long work, on threads: each job reports its progress, can be cancelled, and keeps its outcome a while."""

import logging
import secrets
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, TypeAlias

from fastapi import APIRouter, Depends, HTTPException, Request, Response

from mudline.common.errors import InputError, SolverError
from mudline.project.title_block import Report
from mudline.report.catalog import data_files, files_of, page_of
from mudline.report.fits.shared import fit_outputs
from mudline.report.pages.page import Page
from mudline.studies.engine import Progress
from mudline.web import limits
from mudline.web.replies import attachment, error_data, page_data, refusal, reply, zipped

_PATIENCE = 0.25  # seconds that a question about a job waits for it to end


@dataclass(frozen=True)
class Outcome:
    page: Page
    found: Any
    """The library's own result; its `to_dict` is what the command prints with --json."""
    files: Callable[[], Mapping[str, str | bytes]]
    """What the command writes with --out. They are made only if they are asked for."""
    use: dict[str, Any] = field(default_factory=dict)
    """What can be carried into a project."""
    whole_page: Callable[[], Page] | None = None
    """The report to download, where `page` shows only a part of it."""

    @classmethod
    def of(cls, found: object, **use: Any) -> "Outcome":
        """With the library's own report of it."""
        return cls(page_of(found), found, lambda: files_of(found), use)

    @classmethod
    def of_data(cls, found: object, title_block: Report | None, **use: Any) -> "Outcome":
        """The same for what has no project of its own."""
        return cls(page_of(found, title_block=title_block), found, lambda: data_files(found), use)


Work: TypeAlias = Callable[[Progress], Outcome]


class _Cancelled(Exception):
    pass


class Job:
    def __init__(self) -> None:
        self.id = secrets.token_urlsafe(16)
        self.state, self.done, self.total = "waiting", 0, 0
        self.outcome: Outcome | None = None
        self.error: InputError | SolverError | None = None
        self.cancelled, self.ended = threading.Event(), threading.Event()
        self._deadline = float("inf")

    def run(self, work: Work, turn: threading.Semaphore) -> None:
        try:
            self._wait_for(turn)
            try:
                self.state, self._deadline = "running", time.monotonic() + limits.LONGEST_JOB
                self.outcome = work(self._progress)
            finally:
                turn.release()
            self.state = "done"
        except _Cancelled:
            self.state = "cancelled"
        except (InputError, SolverError) as error:
            self.error, self.state = error, "failed"
        except Exception as error:
            logging.getLogger(__name__).exception("A job failed")
            self.error, self.state = SolverError(f"Unexpected {type(error).__name__}: {error}"), "failed"
        finally:
            self.ended.set()

    def _wait_for(self, turn: threading.Semaphore) -> None:
        while not turn.acquire(timeout=0.05):
            self._progress(0, 0)

    def _progress(self, done: int, total: int) -> None:
        if self.cancelled.is_set():
            raise _Cancelled
        if time.monotonic() > self._deadline:
            limit = f"{limits.LONGEST_JOB / 60:g} minutes"
            problem = f"The work ran past the app's limit of {limit}. Use the command line for it."
            raise InputError(problem, code="too-large")
        self.done, self.total = done, total

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {name: getattr(self, name) for name in ("id", "state", "done", "total")}
        if outcome := self.outcome:
            data |= {"page": page_data(outcome.page), "answer": outcome.found.to_dict(), "use": outcome.use}
        return data | {"error": self.error and error_data(self.error)}


class Jobs:
    def __init__(self) -> None:
        self._jobs: dict[str, Job] = {}
        self._lock, self._turn = threading.Lock(), threading.Semaphore(limits.RUNNING_JOBS)

    def start(self, work: Work) -> Response:
        job = Job()
        with self._lock:
            ended = [one.id for one in self._jobs.values() if one.ended.is_set()]
            if len(self._jobs) - len(ended) >= limits.OPEN_JOBS:
                return refusal(429, f"{limits.OPEN_JOBS} jobs are under way. Wait for one, or cancel it.")
            for oldest in ended[: -limits.KEPT_JOBS]:
                del self._jobs[oldest]
            self._jobs[job.id] = job
        threading.Thread(target=job.run, args=(work, self._turn), daemon=True).start()
        return reply({"id": job.id, "state": "waiting", "done": 0, "total": 0, "error": None})

    def find(self, id: str | None) -> Job | None:
        return self._jobs.get(id or "")

    def cancel_all(self) -> None:
        with self._lock:
            for job in self._jobs.values():
                job.cancelled.set()


async def _jobs_of(request: Request) -> Jobs:
    return request.app.state.jobs


AppJobs = Annotated[Jobs, Depends(_jobs_of)]
router = APIRouter(prefix="/api/jobs", tags=["jobs"])


@router.get("/{id}")
def job_state(id: str, jobs: AppJobs) -> Response:
    """`state` is waiting, running, done, failed, cancelled or, for a job no longer kept, unknown."""
    if (job := jobs.find(id)) is None:
        return reply({"id": id, "state": "unknown", "error": None})
    job.ended.wait(_PATIENCE)
    return reply(job.to_dict())


@router.delete("/{id}")
def cancel_job(id: str, jobs: AppJobs) -> Response:
    """The job stops when the runs in hand end."""
    if job := jobs.find(id):
        job.cancelled.set()
    return job_state(id, jobs)


@router.get("/{id}/report.html")
def job_report(id: str, jobs: AppJobs) -> Response:
    outcome = _outcome(id, jobs)
    return attachment("report.html", (outcome.whole_page() if outcome.whole_page else outcome.page).html())


@router.get("/{id}/files.zip")
def job_files(id: str, jobs: AppJobs) -> Response:
    """The report, and the tables that the command writes."""
    outcome = _outcome(id, jobs)
    files = outcome.files()
    if "report.html" not in files:
        files = fit_outputs(outcome.found, outcome.page, files)
    return attachment("files.zip", zipped(files))


def _outcome(id: str, jobs: Jobs) -> Outcome:
    job = jobs.find(id)
    if job is None or job.outcome is None:
        raise HTTPException(404, "That result is not kept any more. Run it again.")
    return job.outcome
