"""Strength and machines, in a forecast's report."""

import numpy as np

from mudline.forecast.result import Result
from mudline.project.project import Project
from mudline.project.strength_checks import soils_used
from mudline.report.forecast.smooth import smoothed
from mudline.report.pages import plot
from mudline.report.pages.page import Block, Plots, Table
from mudline.report.pages.plot import Figure
from mudline.report.pages.scale import Scale
from mudline.strength.top_metre import Strength


def tells_of_strength(project: Project) -> bool:
    """Whether the project asks for strength, or says something of it."""
    is_told = any(
        soil.liquid_limit or soil.states_undrained_strength for soil in soils_used(project).values()
    )
    return bool(is_told or project.analysis.target_strength or project.machines)


def shown_strength(result: Result) -> Strength | None:
    return result.strength if tells_of_strength(result.project) else None


def machines_figure(result: Result, *, until: float | None = None, scale: Scale | None = None) -> Figure:
    """Each machine's factor of safety against bearing failure, and the factor that it needs."""
    scale = scale or Scale.of(result)
    times, traces = scale.times(result.time), []
    for index, machine in enumerate(result.machines):
        traces.append(plot.line(times, machine.safety, machine.name, plot.colour(index)))
    for needed in sorted({machine.required for machine in result.machines}):
        traces.append(plot.line(times[[0, -1]], [needed] * 2, f"Needed, {needed:g}", plot.MUTED, "dot"))
    y_axis = plot.axis("Factor of safety against bearing failure", rangemode="tozero")
    return plot.figure(traces, scale.time_axis(until=until), y_axis)


def machine_blocks(result: Result, scale: Scale) -> list[Block]:
    if not result.machines:
        return []
    last, rows = scale.moment(result.time[-1]), []
    for machine, found in zip(result.project.machines, result.machines, strict=True):
        sizes = " by ".join(scale.height.brief(size) for size in (machine.width, machine.length) if size)
        platform = scale.height.brief(machine.platform.thickness) if machine.platform else "none"
        carried = scale.reached(found.time_to_carry, result.project.analysis.duration)
        factors = (f"{factor:.2f}" for factor in (found.required, found.safety[-1]))
        rows.append(
            (found.name, f"{scale.stress.brief(machine.pressure)} on {sizes}", platform, *factors, carried)
        )
    header = "Machine", "Each track", "Platform", "Factor needed", f"At {last}", "Carried from"
    return [
        Table(header, rows, "Machines on level ground"),
        Plots(
            [
                (
                    "The pressure at which the ground fails, over each machine's.",
                    machines_figure(smoothed(result), scale=scale),
                )
            ]
        ),
        "A track may fail the soil at the surface, or punch through a platform or a crust into weaker "
        "soil. The weakest way counts. A crust is taken as whole, and one with open cracks carries less. "
        "Forecast strengths are no substitute for those measured on site.",
    ]


def kinds_of(strength: Strength | None) -> list[str]:
    """With no liquid limit, there is no remoulded strength."""
    return [
        kind
        for kind in ("remoulded", "undisturbed")
        if strength and np.isfinite(getattr(strength, kind)).any()
    ]
