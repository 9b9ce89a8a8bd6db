"""The title block that heads every report."""

import base64
import datetime
import re
from contextlib import suppress
from pathlib import Path

from mudline.common.errors import InputError
from mudline.common.files import read_bytes, read_toml
from mudline.exchange.loading import load
from mudline.project.project import Project
from mudline.project.title_block import LARGEST_LOGO, Report
from mudline.report.pages.units import shows_us

_PICTURES = {"png": rb"\x89PNG", "jpeg": rb"\xff\xd8\xff", "svg+xml": rb"(?s).{0,2000}?<svg[\s>]"}
_EMBEDDED = re.compile(r"data:image/(png|jpeg|svg\+xml);base64,[A-Za-z0-9+/=]+")


def title_of(project: Project) -> str:
    return project.title or (project.source.stem if project.source else "Settlement forecast")


def particulars(report: Report) -> dict[str, str]:
    """Each box by its label. One that is left empty can be filled in by hand."""
    return {
        "Client": report.client,
        "Job": report.job,
        "Revision": report.revision,
        "Date": report.date or datetime.date.today().isoformat(),
        "Prepared by": report.prepared_by,
        "Checked by": report.checked_by,
    }


def title_block_of(project: Project) -> Report:
    """For another report of the same job: with its logo in it, and its units settled."""
    own = {"logo": logo_of(project.report, project.source), "units": "us" if shows_us(project) else "si"}
    return project.report.unchecked(own)


def read_title_block(file: Path) -> Report:
    """The [report] table of any project file, even an unfinished one, with its logo in it."""
    with suppress(InputError):
        return title_block_of(load(file))
    table = read_toml(file).get("report")
    if table is None:
        raise InputError(
            "is missing. Add it, with the client, the job and so on.", "report", file, code="missing"
        )
    try:
        report = Report.parse(table)
    except InputError as error:
        raise error.under("report").in_file(file) from None
    return report.unchecked({"logo": logo_of(report, file)})


def logo_of(report: Report, source: Path | None) -> str | None:
    """As a data URL. Only a project that was itself loaded from a file may name another."""
    if not (logo := report.logo):
        return None
    if _EMBEDDED.fullmatch(logo):
        return logo
    if source is None:
        return None
    try:
        content = read_bytes(source.parent / logo.replace("\\", "/"), LARGEST_LOGO)
    except InputError as error:
        raise InputError(f'"{logo[:200]}" {error.problem}', "report.logo", source, code=error.code) from None
    for kind, start in _PICTURES.items():
        if re.match(start, content):
            return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
    problem = f'"{logo}" is not a PNG, JPEG or SVG picture. Save it as one of those.'
    raise InputError(problem, "report.logo", source, code="unsupported")
