"""Saving a result, with its project, as one JSON file, and opening it again."""

import base64
import dataclasses
import hashlib
import json
import math
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.files import MEGABYTE, PathLike, decode, read_bytes, write_file
from mudline.common.messages import Level, Notice
from mudline.common.version import __version__
from mudline.consolidation.kernel.outputs import SLICE
from mudline.consolidation.profiles import Snapshots
from mudline.consolidation.strata import Source
from mudline.forecast.outputs import HISTORIES, Ultimate
from mudline.forecast.pond import PondForecast
from mudline.project.project import Project
from mudline.project.soils import Soil
from mudline.strength.machines import MachineSafety

FORMAT = 1
KIND = "mudline result"
LARGEST = 1000 * MEGABYTE

_SCALARS = ("placed", "residual_settlement", "mass_balance_error", "error_estimate", "checked")
SAVED = ("shares", "ultimate", "time_to_degree", *_SCALARS, "pond", "machines", "warnings")
"""What a file holds of a result, beside its project, its histories and its cells."""
_STRESSES, _VOID_RATIOS = np.logspace(-6, 5, 1101), np.logspace(-2, 2.3, 861)
_GREATEST_VOID_RATIO, _GREATEST_PERMEABILITY = 1e4, 1e6  # that a table may hold
_SAVE_AGAIN = "Run the project again, and save the result afresh."


def save_fields(result: dict[str, Any], path: PathLike, overwrite: bool) -> None:
    """Write a result and its project to one file, which `load_result` opens."""
    content = _content(result)
    head = {"format": FORMAT, "kind": KIND, "mudline": __version__, "checksum": _checksum(content)}
    write_file(path, json.dumps({**head, "result": content}, allow_nan=False) + "\n", overwrite=overwrite)


def is_saved_result(text: str) -> bool:
    """By how it starts, so a damaged one is known too."""
    return text.lstrip().startswith("{") and KIND in text[:200]


def load_fields(path: PathLike, text: str | None = None) -> dict[str, Any]:
    """With `text`, the file is not opened, and `path` only names it."""
    try:
        return _result(_sound_content(decode(read_bytes(path, LARGEST)) if text is None else text))
    except InputError as error:
        raise error.in_file(path) from None
    except (LookupError, TypeError, ValueError, AttributeError, zlib.error) as error:
        raise InputError(
            f"is damaged ({type(error).__name__}: {error}). {_SAVE_AGAIN}", file=path, code="damaged"
        ) from None


def _sound_content(text: str) -> dict[str, Any]:
    try:
        saved = json.loads(text)
    except (ValueError, RecursionError):
        if KIND in text[:200]:
            raise InputError(f"is damaged or cut short. {_SAVE_AGAIN}", code="damaged") from None
        saved = None
    if not isinstance(saved, dict) or saved.get("kind") != KIND:
        raise InputError("is not a saved result. Open a file that `Result.save` wrote.", code="wrong-file")
    version = saved.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"{version} is newer than this Mudline, which reads format {FORMAT}. Upgrade Mudline.",
            "format",
            code="unsupported",
        )
    if version != FORMAT or saved.get("checksum") != _checksum(saved.get("result")):
        raise InputError(f"is damaged: it has changed since it was saved. {_SAVE_AGAIN}", code="damaged")
    return saved["result"]


def _checksum(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _content(result: dict[str, Any]) -> dict[str, Any]:
    project, notes = storable_project(result["project"], result["_snapshots"])
    pond, warnings = result["pond"], [*result["warnings"], *notes]
    times, slices, sources, water_table, load = result["_snapshots"]
    return {
        "project": project.to_dict(),
        "source": project.source and project.source.as_posix(),
        **{name: _listed(result[name]) for name in ("time", *HISTORIES)},
        "shares": {path: _listed(share) for path, share in result["shares"].items()},
        "ultimate": dataclasses.asdict(result["ultimate"]),
        "time_to_degree": {str(degree): time for degree, time in result["time_to_degree"].items()},
        **{name: result[name] for name in _SCALARS},
        "machines": [vars(one) | {"safety": _listed(one.safety)} for one in result["machines"]],
        "warnings": warnings,
        "warning_kinds": [warning.stored()[1:] for warning in warnings],
        "pond": pond and [_listed(pond.bulking_factor), _listed(pond.freeboard), pond.time_to_full],
        "strata": [source._asdict() for source in sources],
        "profile_times": _listed(times),
        "profile_water_table": _listed(water_table),
        "profile_load": _listed(load),
        "cells_in_a_profile": slices.shape[1],
        "cells": {name: _packed(slices[name]) for name in SLICE.names or ()},
    }


def _result(content: dict[str, Any]) -> dict[str, Any]:
    times = np.array(content["profile_times"], dtype=float)
    shape = len(times), content["cells_in_a_profile"]
    columns = {name: _unpacked(text, shape) for name, text in content["cells"].items()}
    slices = np.zeros(shape, SLICE)
    for name in SLICE.names or ():
        slices[name] = columns.get(name, np.nan)
    try:
        project = Project.parse(content["project"]).read_from(content["source"] and Path(content["source"]))
    except InputError as error:
        raise error.under("project") from None
    content = _brought_up_to_date(content, project)
    pond = content.get("pond")
    sources = [Source(**source) for source in content["strata"]]
    at_profiles = (np.array(content[name], dtype=float) for name in ("profile_water_table", "profile_load"))
    return dict(
        project=project,
        **{name: np.array(content[name], dtype=float) for name in ("time", *HISTORIES)},
        shares={path: np.array(share, dtype=float) for path, share in content["shares"].items()},
        ultimate=Ultimate(**content["ultimate"]),
        time_to_degree={int(degree): time for degree, time in content["time_to_degree"].items()},
        **{name: content[name] for name in _SCALARS},
        pond=pond and PondForecast(np.array(pond[0], dtype=float), np.array(pond[1], dtype=float), pond[2]),
        machines=tuple(
            MachineSafety(**one | {"safety": np.array(one["safety"], dtype=float)})
            for one in content["machines"]
        ),
        warnings=tuple(
            Notice.restored(text, *kind)
            for text, kind in zip(content["warnings"], content["warning_kinds"], strict=True)
        ),
        _snapshots=Snapshots(times, slices, sources, *at_profiles),
    )


def _brought_up_to_date(content: dict[str, Any], project: Project) -> dict[str, Any]:
    """An earlier file lacks the outputs that came later. Those that do not follow from its own are NaN."""
    time, settlement, elevation, blanket = (
        np.array(content[name], dtype=float) for name in ("time", "settlement", "elevation", "blanket")
    )
    ultimate, unknown = Ultimate(**content["ultimate"]), np.full(len(content["profile_times"]), np.nan)
    whole = ultimate.settlement if abs(ultimate.settlement) >= 1e-9 * ultimate.thickness else np.nan
    fills = {f"fills.{index}": project.placed(index)[0] for index in range(len(project.fills))}
    loads = {f"loads.{index}": load.thickness for index, load in enumerate(project.loads) if load.thickness}
    return {
        **dict.fromkeys(HISTORIES, time * np.nan),
        "degree_of_consolidation": 100 * settlement / whole,
        "surface": elevation + blanket,
        "placed": fills | loads,
        "machines": [],
        "profile_water_table": unknown,
        "profile_load": unknown,
        "warning_kinds": [("saved", Level.DOUBT)] * len(content["warnings"]),
        **content,
    }


def _listed(values: Array) -> list[float | str]:
    """JSON has no infinity, so that is written as text, which NumPy reads back."""
    return [value if math.isfinite(value) else str(value) for value in values.tolist()]


def _packed(values: Array) -> str:
    """Little-endian doubles, deflated, in base 64: exact, and a third the size of their digits."""
    return base64.b64encode(zlib.compress(values.astype("<f8").tobytes(), 1)).decode()


def _unpacked(text: str, shape: tuple[int, int]) -> Array:
    size = min(8 * shape[0] * shape[1], LARGEST)
    return np.frombuffer(zlib.decompressobj().decompress(base64.b64decode(text), size + 1), "<f8").reshape(
        shape
    )


def storable_project(project: Project, snapshots: Snapshots) -> tuple[Project, list[Notice]]:
    """The result's project with each Python law as a fine table, and a warning for each."""
    data, notes = project.given(), []
    for name, soil in project.soils.items():
        for key in ("compression", "permeability", "horizontal_permeability"):
            law = getattr(soil, key)
            if law and law.law == "function" and not isinstance(law.function, str):
                data["soils"][name][key] = _table(soil, key, *_typical_state(snapshots, name))
                notes.append(
                    Notice(
                        "saved-as-table",
                        f'Soil "{name}": its {key.replace("_", " ")} law ({law.describe()}) was saved as a '
                        "fine table. The results are the function's own; a new run uses the table.",
                    )
                )
    return (Project.parse(data).read_from(project.source) if notes else project), notes


def _typical_state(snapshots: Snapshots, soil: str) -> tuple[float, float]:
    """A stress and a void ratio at which the soil's laws are known to be sound, since the run used them."""
    slices, sources = snapshots.slices, snapshots.sources
    own = np.array([source.soil == soil for source in sources])[slices["stratum"]] & (slices["solids"] > 0)
    if not own.any():
        return 10.0, 2.0
    return float(slices["stress"][own].max()) / 2, float(np.median(slices["void_ratio"][own]))


def _table(soil: Soil, key: str, stress: float, void_ratio: float) -> dict[str, Any]:
    if key == "compression":
        law = soil.compression_law()
        stresses = np.union1d(_STRESSES, [law.yield_stress or _STRESSES[0]])
        x, y = _monotone(stresses, law.void_ratio(stresses), stress, _GREATEST_VOID_RATIO, sign=-1)
        return {"law": "table", "stress": x, "void_ratio": y}
    k = soil.permeability_law(key).k(_VOID_RATIOS)
    x, y = _monotone(_VOID_RATIOS, k, void_ratio, _GREATEST_PERMEABILITY, sign=1)
    return {"law": "table", "void_ratio": x, "k": y}


def _monotone(
    x: Array, y: Array, sound: float, greatest: float, sign: int
) -> tuple[list[float], list[float]]:
    """The rows that a table can hold. Where a fitted curve turns back, far from `sound`, it stays level."""
    usable = (y > 0) & (y <= greatest)
    x, rising = x[usable], sign * y[usable]
    at = min(int(x.searchsorted(sound)), len(x) - 1)
    below, above = np.minimum.accumulate(rising[at::-1])[:0:-1], np.maximum.accumulate(rising[at:])
    return x.tolist(), (sign * np.concatenate([below, above])).tolist()
