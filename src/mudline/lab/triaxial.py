"""Triaxial tests: deviator stress and volume change against axial strain."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mudline.common.arrays import Array
from mudline.common.errors import InputError
from mudline.common.units import STRESS, TIME
from mudline.lab.columns import Layout
from mudline.lab.find_tables import find_tables
from mudline.lab.headers import SHARE, VAGUE, Quantity, match
from mudline.lab.source import LabFile, ReadOptions, Source, freeze_arrays, gather, load
from mudline.lab.table import Table

AXIAL = Quantity("axial_strain", "ea, e1, εa, ε1, epsilon a, epsilon 1, ε axial; strain", SHARE, "%", True)
DEVIATOR = Quantity(
    "deviator",
    "deviator stress, deviatoric stress, dev stress, q, σd, σ1-σ3, "
    "stress difference, principal stress difference",
    STRESS,
    "kPa",
)
VOLUMETRIC = Quantity(
    "volumetric_strain",
    "volume strain, vol strain, ev, εv, εvol, epsilon v; volume change, dv/v, Δv/v, Δv/v0",
    SHARE,
    "%",
    True,
)
RADIAL = Quantity("radial_strain", "lateral strain, er, e3, εr, ε3, epsilon r, epsilon 3", SHARE, "%", True)
CONFINING = Quantity(
    "confining",
    "effective confining stress, effective confining pressure, effective cell pressure, confining stress, "
    "confining pressure, σ3, σc, s3; cell pressure, consolidation pressure, consolidation stress, "
    "radial stress, cell",
    STRESS,
    "kPa",
)
BACK_PRESSURE = Quantity("back_pressure", "", STRESS, "kPa")
AGE = Quantity(
    "age",
    "curing time, curing age, curing period, curing, ageing time, aging time; "
    "consolidation time; time, t, days",
    TIME,
    "days",
)
TEST = Quantity("test", "test name, name; specimen, sample, series")
_LAYOUT = Layout(((AXIAL,), (DEVIATOR,)), (VOLUMETRIC, RADIAL, CONFINING, BACK_PRESSURE, AGE, TEST))
_SAME_PRESSURE = 0.05


@dataclass(frozen=True, eq=False)
class TriaxialRecord:
    """Strains in percent and stresses in kPa, compression positive; age in days. NaN is a gap in volume."""

    name: str
    axial_strain: Array
    deviator: Array
    confining: float
    age: float | None = None
    volumetric_strain: Array | None = None
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self, ("axial_strain", "deviator"), ("volumetric_strain",))
        if len(self.deviator) < 3:
            raise InputError("has fewer than three readings. A test needs its stress–strain curve.")
        if not 0 < self.axial_strain.max() < 100:
            raise InputError(
                f"peaks at {self.axial_strain.max():g} %. Check its unit and sign.", "axial_strain"
            )
        if not 0 <= self.confining < np.inf:
            raise InputError(f"{self.confining:g} kPa is not a compression. Correct it.", "confining")
        if self.age is not None and not 0 <= self.age < np.inf:
            raise InputError(f"{self.age:g} days is not an age. Correct it.", "age")

    @property
    def radial_strain(self) -> Array | None:
        """εr = (εv − εa)/2, negative as the specimen bulges."""
        return None if self.volumetric_strain is None else (self.volumetric_strain - self.axial_strain) / 2


def read_triaxial(source: Source, options: ReadOptions | None = None) -> LabFile[TriaxialRecord]:
    """One test for each name, confining stress and age in a table."""
    file, options = load(source), options or ReadOptions()
    warnings: list[str] = []
    builders = []
    try:
        for table in find_tables(file, _LAYOUT, options, warnings):
            for named in _without_clock(table).named(TEST):
                parts = _runs(named)
                builders += [(_name(part, len(parts) > 1), partial(_test, part)) for part in parts]
    except InputError as error:
        raise error.in_file(file.name) from None
    return gather(file.name, builders, warnings, options.select)


def _without_clock(table: Table) -> Table:
    """A column headed "Time" is the age only if it is in days or longer, and stands still through a test."""
    if AGE not in table.columns or AGE.name in table.options.columns:
        return table
    known = match(table.columns[AGE].header, AGE)
    steady = 3 * len(set(table.cells(AGE))) <= len(table.rows)
    if not known or known.rank < VAGUE or (steady and (AGE.factor(table.unit(AGE)) or 0) >= 1):
        return table
    return replace(table, columns={each: column for each, column in table.columns.items() if each is not AGE})


def _runs(table: Table) -> list[Table]:
    """Split by age and confining stress, which wavers where it is logged."""
    try:
        confining, ages = table.carried(CONFINING), table.carried(AGE)
    except InputError:
        return [table]  # reported when the test is built, so that the others are still read
    levels, level = {}, -np.inf
    for pressure in np.unique(confining[~np.isnan(confining)]):
        level = level if pressure <= level * (1 + _SAME_PRESSURE) + 1 else pressure
        levels[pressure] = level
    return table.split(
        (levels.get(pressure), str(age)) for pressure, age in zip(confining, ages, strict=True)
    )


def _name(table: Table, one_of_several: bool) -> str:
    conditions = ((CONFINING, "kPa"), (AGE, "days")) if one_of_several else ()
    stated = (f"{table.constant(each):g} {unit}" for each, unit in conditions if table.has(each))
    return ", ".join([table.name, *stated])


def _test(whole: Table, name: str) -> TriaxialRecord:
    confining, age = _confining(whole), whole.constant(AGE)
    table = whole.complete(AXIAL, DEVIATOR)
    axial, deviator = table.numbers(AXIAL), table.numbers(DEVIATOR)
    warnings = []
    sign = -1.0 if np.median(axial) < 0 else 1.0
    if sign < 0:
        warnings.append("Axial strain is negative, so the file is read as having compression negative.")
        axial, deviator = -axial, -deviator if np.median(deviator) < 0 else deviator
    if np.any(axial < np.maximum.accumulate(axial) - 0.5 * axial.max()):
        problem = "starts again part-way, as if a second test began. Add a column that names each test."
        raise table.error(problem, AXIAL)
    volumetric = _volumetric(table, axial, sign, warnings)
    return TriaxialRecord(name, axial, deviator, confining, age, volumetric, tuple(warnings))


def _confining(table: Table) -> float:
    confining = table.constant(CONFINING)
    if confining is None:
        problem = "is not stated. Add a column for it, or give it with --value confining=100."
        raise table.error(problem, CONFINING)
    if CONFINING.name in table.options.values:
        return confining
    header = table.columns[CONFINING].header.casefold() if table.has(CONFINING) else ""
    confining = float(np.nanmedian(table.numbers(CONFINING))) if header else confining
    back = table.constant(BACK_PRESSURE)
    if back and not any(sign in header for sign in ("eff", "'", "′", "’")):
        table.warn("The back pressure is taken off the confining stress, which is not marked as effective.")
        return confining - back
    return confining


def _volumetric(table: Table, axial: Array, sign: float, warnings: list[str]) -> Array | None:
    like_axial = table.unit(AXIAL) or "%"
    if table.has(VOLUMETRIC):
        volumetric = sign * table.numbers(VOLUMETRIC, like_axial)
        early = volumetric[np.isfinite(volumetric) & (axial > 0)][:3]
        if len(early) and early.max() < 0:
            warnings.append(
                "The specimen dilates from the start. Check that volume loss has axial strain's sign."
            )
        return volumetric
    if not table.has(RADIAL):
        return None
    radial = sign * table.numbers(RADIAL, like_axial)
    if np.nansum(radial) > 0:
        warnings.append("Radial strain has the sign of axial strain, and is read as bulging.")
        radial = -radial
    return axial + 2 * radial
