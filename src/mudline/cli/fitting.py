"""How a fit, a site's boreholes or its plates are shown and saved."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Protocol

from mudline.cli import output
from mudline.cli.flags import with_flags
from mudline.cli.options import Heading, Outputs
from mudline.common.messages import first_few

if TYPE_CHECKING:
    from mudline.report.pages.page import Page


class _Fit(Protocol):
    @property
    def warnings(self) -> tuple[str, ...]: ...
    def to_dict(self) -> dict[str, Any]: ...


def finish(fit: _Fit, outputs: Outputs, heading: Heading) -> None:
    """With the library's own report of it."""
    from mudline.report.catalog import data_files, page_of

    title_block = heading.report()
    show(fit, lambda: page_of(fit, title_block=title_block), data_files(fit), outputs)


def show(fit: _Fit, page: Callable[[], "Page"], files: Mapping[str, str | bytes], outputs: Outputs) -> None:
    """Write the report and the files, and print the answer: the page's first section, or JSON."""
    from mudline.report.fits.shared import fit_outputs

    if outputs.folder or not outputs.as_json:
        worded = page().reworded(with_flags)
    if outputs.folder:
        outputs.save(fit_outputs(fit, worded, files))
    if outputs.as_json:
        output.print_json(_with_flags_throughout(fit.to_dict()))
        return
    _print(worded)
    output.warn(fit.warnings)
    if files and not outputs.folder:
        output.say(f"Add --out DIR to write the report and {first_few(list(files))}.")


def _print(page: "Page") -> None:
    """Its headline numbers are left out, since the tables hold them too."""
    from mudline.report.fits.shared import FILES_READ
    from mudline.report.pages.page import Table

    first, *others = page.sections
    for section in (first, *(one for one in others if one.heading == FILES_READ)):
        for block in section.blocks:
            if isinstance(block, Table):
                print(block.caption or section.heading)
                output.print_table(block.header, block.rows)
                print()
            elif isinstance(block, str):
                print(f"{block}\n")


def _with_flags_throughout(answer: Any) -> Any:
    """Each test has warnings and reasons of its own."""
    if isinstance(answer, dict):
        return {key: _with_flags_throughout(value) for key, value in answer.items()}
    if isinstance(answer, list):
        return [_with_flags_throughout(value) for value in answer]
    return with_flags(answer) if isinstance(answer, str) else answer
