"""How a forecast was made, in the words of its report. Only what the project uses is mentioned."""

from collections.abc import Iterator

from mudline.forecast.result import Result
from mudline.project.project import Project
from mudline.project.strength_checks import soils_used
from mudline.report.forecast.summary import accuracy

SPREADS = {
    "boussinesq": "Boussinesq's solution",
    "buisman": "Buisman's solution",
    "westergaard": "Westergaard's solution",
    "2:1": "the 2:1 rule",
}


def method(result: Result) -> list[str]:
    project = result.project
    return [
        *column_method(project),
        "Settlement is all that has been placed so far, ground included, less the column's thickness. The "
        "ultimate state is the end of primary consolidation under the last load, without creep. The degree "
        "under load is the settlement so far over the primary settlement that would be reached if all that "
        "acts stayed as it then is. The degree by pore pressure is the mean gain in effective stress over "
        "what it would then come to.",
        f"{accuracy(result)} The target was {project.analysis.accuracy:g} %. Profiles are less exact, most "
        "of all at a slurry's front. The method conserves water by construction, so the water balance is no "
        "test of accuracy. These figures are of the arithmetic alone: the forecast is no better than the "
        "soils' laws.",
    ]


def column_method(project: Project) -> list[str]:
    """How one column is solved, for any report that rests on it."""
    return [" ".join(_theory(project))]


def _theory(project: Project) -> Iterator[str]:
    yield (
        "One-dimensional finite-strain consolidation with self-weight (Gibson's equation), solved by finite "
        "volumes and implicit time steps. Lateral movement is left out."
    )
    if all(load.is_wide for load in project.loads):
        yield "The fill and its loads are taken as wide."
    else:
        spread = SPREADS[project.analysis.stress_spread]
        yield f"A load of limited extent spreads with depth by {spread}, unless it names another method."
    if any(soil.cv for soil in soils_used(project).values()):
        yield "Where a soil is given by cv, its permeability is cv·mv·γw, with the mv of the moment."
    if project.drains:
        yield "Flow to the drains follows Hansbo's unit cell, with each depth's own permeability."
    if project.vacuum:
        yield "Vacuum lowers the pore pressure where it acts, and adds no total stress."
    if any(soil.creep_ratio for soil in soils_used(project).values()):
        when = (
            "starts once the excess pore pressure has all but gone, and then grows with the logarithm of time"
            if project.analysis.creep_waits_for
            else "follows isotaches, during and after primary consolidation"
        )
        yield f"Creep {when}, with Cα a fixed share of the local compression index."
    if project.water and not project.water.perched:
        yield "Soil above the water level weighs its full weight, and regains buoyancy as it sinks."
    if project.drying:
        yield (
            "Drying follows a monthly water balance with two stages of desiccation; it has not been "
            "validated against measurements."
        )
