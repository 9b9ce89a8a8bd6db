"""The shapes of the API's replies: JSON, errors, pages and downloads."""

import io
import zipfile
from collections.abc import Mapping
from typing import Any

from pydantic_core import to_json
from starlette.responses import Response

from mudline.common.errors import InputError, SolverError
from mudline.common.plain import plain
from mudline.report.pages.page import Block, Page, Warnings

_CODES = {
    400: "unreadable",
    403: "forbidden",
    404: "unknown-name",
    405: "unsupported",
    411: "missing",
    413: "too-large",
    429: "busy",
    500: "unexpected",
}


def reply(content: Mapping[str, Any], status: int = 200) -> Response:
    """FastAPI's own encoder takes longer over a figure than the solver takes over its forecast."""
    return Response(to_json(content, inf_nan_mode="null", fallback=plain), status, None, "application/json")


def refusal(status: int, problem: str, key: str | None = None) -> Response:
    return reply({"error": error_data(InputError(problem, key, code=_CODES.get(status, "invalid")))}, status)


def error_data(error: InputError | SolverError) -> dict[str, Any]:
    found = error if isinstance(error, InputError) else InputError(str(error), code=error.code)
    data = {name: getattr(found, name) for name in ("problem", "code", "key", "file", "line")}
    data["message"] = str(found)
    # An error quotes its input, which may not be valid Unicode.
    return {name: escaped(value) if isinstance(value, str) else value for name, value in data.items()}


def escaped(text: str) -> str:
    """With any lone surrogate written as its number."""
    return text.encode(errors="backslashreplace").decode()


def page_data(page: Page) -> dict[str, Any]:
    def named(block: Block) -> Block:
        return Warnings([*map(page.worded, block.items)]) if isinstance(block, Warnings) else block

    sections = [
        {"heading": one.heading, "blocks": [block_data(named(block)) for block in one.blocks]}
        for one in page.sections
    ]
    return {"title": page.title, "subtitle": page.subtitle, "sections": sections}


def block_data(block: Block) -> dict[str, Any]:
    if isinstance(block, str):
        return {"kind": "Text", "text": block}
    return {"kind": type(block).__name__, **vars(block)}


def attachment(name: str, content: str | bytes) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, headers=headers, media_type="application/octet-stream")


def zipped(files: Mapping[str, str | bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
