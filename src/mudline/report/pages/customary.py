"""A lab's or a borehole's figures in US units, by the unit that ends each axis's title."""

from dataclasses import replace
from typing import Any

from mudline.project.title_block import Report
from mudline.report.pages.page import Block, Page, Plots
from mudline.report.pages.plot import Figure, Trace, ticked
from mudline.report.pages.units import customary_heading, in_us_units


def headed(page: Page, title_block: Report | None) -> Page:
    """A page with no project of its own under a title block, and with its figures in that one's units."""
    page = replace(page, title_block=title_block)
    return page.with_blocks(_with_us_figures) if page.is_us else page


def _with_us_figures(block: Block) -> Block:
    if not isinstance(block, Plots):
        return block
    return Plots([(in_us_units(caption), _figure(figure)) for caption, figure in block.items])


def _figure(figure: Figure) -> Figure:
    axes, sizes = {}, {}
    for key, axis in figure["layout"].items():
        title = axis["title"]["text"] if key.startswith(("xaxis", "yaxis")) else ""
        # A cone's penetration is in mm everywhere, and a position stays on its own grid.
        if not title.endswith("(mm)") and (found := customary_heading(title, unless=("x", "y"))):
            heading, unit = found
            sizes[key.replace("axis", "")] = unit.size
            axes[key] = _divided(axis, ["range"], unit.size) | {"title": axis["title"] | {"text": heading}}
    traces = [_trace(one, sizes) for one in figure["data"]]
    for key, axis in axes.items():
        own = [one for one in traces if one.get(f"{key[0]}axis", key[0]) == key.replace("axis", "")]
        axes[key] = ticked(axis, own, key[0])
    return {"data": traces, "layout": figure["layout"] | axes}


def _trace(trace: Trace, sizes: dict[str, float]) -> Trace:
    for side, keys in (("x", ["x"]), ("y", ["y", "base"])):
        if size := sizes.get(trace.get(f"{side}axis", side)):
            trace = _divided(trace, keys, size)
    hover = {"hovertext": [*map(in_us_units, trace["hovertext"])]} if "hovertext" in trace else {}
    return trace | hover | {"name": in_us_units(trace["name"])}


def _divided(table: dict[str, Any], keys: list[str], size: float) -> dict[str, Any]:
    return table | {key: [one and one / size for one in table[key]] for key in keys if key in table}
