"""One soil's curves, to stand beside its form."""

from typing import Any

import numpy as np

from mudline.common.errors import InputError
from mudline.common.files import parse_toml
from mudline.project.curves import curves
from mudline.project.file import loads
from mudline.project.project import Project
from mudline.project.soil_file import Soils
from mudline.report.pages.units import shows_us, unit_for
from mudline.report.soils.curves import curve_figure

_STRESSES = np.geomspace(0.1, 300, 50)  # kPa, for mud
_RISES = np.geomspace(1, 10, 50)  # of the first stress, for ground as a report gives it


def soil_data(text: str, name: str) -> dict[str, Any]:
    source = _source(text, name)
    is_us = isinstance(source, Project) and shows_us(source)
    (usual, *_) = curves(source, [name])
    stresses = np.union1d(usual.stress, usual.stress[0] * _RISES) if usual.soil.is_reported else _STRESSES
    try:
        drawn = curves(source, [name], stress=stresses)
    except InputError:  # the law does not reach so far
        drawn = curves(source, [name])
    figures = [curve_figure([(one, one) for one in drawn], key, is_us) for key in ("void_ratio", "cv")]
    weights, unit = usual.unit_weight, unit_for("kN/m³", is_us)
    stress = unit_for("kPa", is_us)
    about = " and ".join(
        f"{unit.brief(weights[at], 3)} at {stress.brief(usual.stress[at], 3)}" for at in (0, -1)
    )
    return {"figures": [one for one in figures if one["data"]], "about": f'"{name}" weighs {about}.'}


def _source(text: str, name: str) -> Project | Soils:
    """The project, for the soil's state in place. While that is unfinished, the soil alone."""
    try:
        return loads(text)
    except InputError:
        soils = parse_toml(text.lstrip("\ufeff")).get("soils")
        return Soils.parse(
            {"soils": {name: soils[name]} if isinstance(soils, dict) and name in soils else {}}
        )
