"""The plates in a set of files, with the loads and the places that other sheets or files list."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mudline.common.errors import InputError
from mudline.common.messages import Level, Notice
from mudline.monitoring.load_columns import ListedLoads, read_loads, with_listed_loads
from mudline.monitoring.plates import Plate
from mudline.monitoring.reading import read_places, read_plates
from mudline.tables.source import ReadOptions, TableSource
from mudline.tables.words import key

_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm")
_NOT_READINGS = (".", "~$", "readme", "licen")
_MOST_FILES, _MOST_PLATES = 5000, 5000


def files_in(sources: TableSource | Sequence[TableSource]) -> list[TableSource]:
    """With each folder replaced by the tables in it."""
    files: list[TableSource] = []
    for source in sources if isinstance(sources, list | tuple) else [sources]:
        if not (isinstance(source, str | os.PathLike) and Path(source).is_dir()):
            files.append(source)  # type: ignore[arg-type]
            continue
        tables = (file for file in sorted(Path(source).iterdir()) if file.suffix.lower() in _SUFFIXES)
        if not (own := [file for file in tables if not file.name.lower().startswith(_NOT_READINGS)]):
            problem = f"holds no file that ends in {', '.join(_SUFFIXES)}. Name the files themselves."
            raise InputError(problem, file=source, code="missing")
        files += own
    if not 0 < len(files) <= _MOST_FILES:
        problem = f"There are {len(files)} files of readings. Give from 1 to {_MOST_FILES}."
        raise InputError(problem, code="too-large" if files else "missing")
    return files


def gather_plates(
    files: list[TableSource], options: ReadOptions
) -> tuple[list[Plate], dict[str, InputError], list[Notice]]:
    """The plates under names of their own, the files that gave none, and the readers' warnings."""
    plates: dict[str, Plate] = {}
    places: dict[str, tuple[tuple[float, float], bool]] = {}
    failures, loads, warnings = {}, list[ListedLoads](), list[Notice]()
    for file in files:
        try:
            read = read_plates(file, options)
        except InputError as error:
            if not files[1:]:
                raise
            own_places, own_loads = read_places(file), read_loads(file, options, warnings)
            places, loads = places | own_places, loads + own_loads
            if not (own_places or own_loads):
                failures[str(error.file)] = error
            continue
        if any(warning.code == "no-table" for warning in read.warnings):
            places |= read_places(file)
        own_loads = [] if all(plate.loads for plate in read.tests) else read_loads(file, options, warnings)
        loads += own_loads
        for warning in read.warnings:
            if not (own_loads and warning.code == "no-table"):
                warnings.append(f"{read.name}: " + warning if files[1:] else warning)
        for plate in read.tests:
            names = plate.name, *(f"{plate.name} ({n})" for n in range(2, len(plates) + 2))
            name = next(name for name in names if name not in plates)
            plates[name] = replace(plate, name=name)
    if len(plates) > _MOST_PLATES:
        raise InputError(f"There are {len(plates)} plates. Give up to {_MOST_PLATES}.", code="too-large")
    for name, plate in plates.items():
        if not plate.position and key(name) in places:
            plates[name] = replace(plate, position=places[key(name)][0], in_degrees=places[key(name)][1])
    return _loaded(list(plates.values()), loads, warnings), failures, warnings


def _loaded(plates: list[Plate], loads: list[ListedLoads], warnings: list[Notice]) -> list[Plate]:
    """A plate with no load takes the list of its name, or else the one list that has no plate's name."""
    names, by_name = {key(plate.name) for plate in plates}, {key(each.name): each for each in loads}
    common = [each for each in loads if key(each.name) not in names]
    if len(common) > 1:
        doubt = f"{len(common)} lists of loads name no plate, and are not used. Name each, or keep one."
        warnings.append(Notice("not-used", doubt, level=Level.SERIOUS))
    chosen = (by_name.get(key(plate.name), common[0] if len(common) == 1 else None) for plate in plates)
    return [
        with_listed_loads(plate, listed) if listed and not plate.loads else plate
        for plate, listed in zip(plates, chosen, strict=True)
    ]
