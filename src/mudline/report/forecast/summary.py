"""A forecast's answer in engineers' words, for the terminal, the app and the first page of the report."""

import numpy as np

from mudline.common.messages import Notice, most_serious_first
from mudline.forecast.result import Result
from mudline.project.strength_checks import soils_used
from mudline.report.forecast.answers import Answer, answers_of, passes_ultimate
from mudline.report.forecast.degrees import caution
from mudline.report.pages.page import Facts
from mudline.report.pages.scale import Scale
from mudline.report.pages.units import figures
from mudline.studies.measures import RESIDUAL
from mudline.studies.parts import kinds_of
from mudline.studies.uncertainty import Bands

_FROM_INDEX_TESTS = ("estimated", "sandy-clay", "liquid-limit")
_MOST_HEADLINES = 4
_BY_IMPORTANCE = (
    ("settlement",),
    ("surface", "thickness"),
    (RESIDUAL,),
    ("time_to_full",),
    ("least_freeboard", "bulking_factor"),
    ("time_to_carry",),
    ("degree_under_load",),
    ("time_to_undisturbed",),
    ("degree_by_pore_pressure",),
)
"""Of each group, the first that a forecast has."""


def answers(result: Result) -> Facts:
    return Facts([(one.label, one.value) for one in answers_of(result)])


def headline(result: Result, bands: Bands | None = None) -> Facts:
    """The three or four answers that the job asks for, each with its band if there is one."""
    found = {one.kind: one for one in reversed(answers_of(result))}
    firsts = (next((found[kind] for kind in group if kind in found), None) for group in _BY_IMPORTANCE)
    chosen = [one for one in firsts if one][:_MOST_HEADLINES]
    spreads = {one.label: spread for one in chosen if bands and (spread := _band(one, result, bands))}
    return Facts([(one.label, one.value) for one in chosen], spreads)


def _band(answer: Answer, result: Result, bands: Bands) -> str | None:
    scale = Scale.of(result)
    kind = "elevation" if answer.kind == "surface" and "surface" not in bands.percentiles else answer.kind
    units = {
        "settlement": scale.settlement,
        **dict.fromkeys(("thickness", "elevation", "surface"), scale.height),
        RESIDUAL: scale.length(result.residual_settlement or 0.0),
    }
    if kind not in units or kind not in bands.percentiles:
        return None
    low, _, high = bands.at(kind, None if kind == RESIDUAL else float(result.time[-1]))
    return f"90 % band:\n{units[kind].between(low, high)}"


def notes(result: Result) -> list[str]:
    """What a reader needs to know to take the answers rightly."""
    project, said = result.project, []
    for name, soil in soils_used(project).items():
        keys = ("compression",) if soil.free_draining else ("compression", "permeability")
        laws = [key for key in keys if getattr(soil, key).law in _FROM_INDEX_TESTS]
        if laws and not soil.is_reported:
            said.append(f'the {" and ".join(laws)} of "{name}"')
    lines = (
        [f"This forecast is an estimate: it takes {', and '.join(said)} from index tests."] if said else []
    )
    if not passes_ultimate(result):
        lines += caution(result, Scale.of(result))
    elif np.fmax.reduce(result.degree_under_load) > 100.5:
        lines.append("A degree under load of over 100 % comes from creep, or from a load that was taken off.")
    noise = 1e-9 * result.ultimate.thickness
    if min(result.ultimate.settlement, result.residual_settlement or 0.0) < -max(
        noise, 1e-4 * abs(result.settlement[-1])
    ):
        lines.append("A negative settlement is heave.")
    if max(np.abs(result.settlement).max(), abs(result.ultimate.settlement)) <= noise:
        lines.append(
            "Nothing settles: either no water can leave, or the soil is already as dense as its stresses "
            "would make it."
        )
    return lines


def warnings(result: Result, bands: Bands | None) -> tuple[Notice, ...]:
    """The forecast's own, and those of its samples that are of another kind."""
    own = kinds_of(result.warnings)
    sampled = kinds_of(bands.warnings if bands else ())
    others = (text for kind, text in sampled.items() if kind.split(", as here: ")[-1] not in own)
    return most_serious_first([*result.warnings, *others])


def accuracy(result: Result) -> str:
    against = "a run ten times as accurate" if result.checked else "a coarser run"
    return (
        f"Numerical error: about {figures(result.error_estimate, 2)} % of the largest settlement, "
        f"estimated from {against}."
    )
