"""Compression laws that give their own numbers, for the whole mixture."""

import math
import operator
from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from mudline.common import units
from mudline.common.errors import InputError
from mudline.common.messages import Notice
from mudline.common.schema import Number, Stress, Unit
from mudline.project.laws.base import (
    Law,
    Makeup,
    PythonFunction,
    Use,
    check_lengths,
    check_order,
    live,
    name_of,
    refuse,
)
from mudline.project.limits import MOST_TABLE_ROWS
from mudline.soil.compression import (
    Compression,
    FunctionCompression,
    LogCompression,
    PowerCompression,
    TableCompression,
)

LOOSEST = 1e4
_MUST_FALL = "Void ratio must fall as stress rises"
_Negative = Annotated[
    float,
    refuse(
        lambda B: B >= 0, lambda B: f"{B:g} is not negative. {_MUST_FALL}: give B such as {-B or -0.2:g}."
    ),
    Unit(units.NUMBER),
]
_Positive = Annotated[
    float,
    refuse(lambda Cc: Cc <= 0, lambda Cc: f"{Cc:g} is not positive. {_MUST_FALL}: give Cc above 0."),
    Unit(units.NUMBER),
]


class PowerLaw(Law):
    """e = A·(σ′ + Z)^B, with σ′ in kPa."""

    unbounded = takes_arrays = True

    law: Literal["power"] = Field("power", description="e = A·σ′^B, with σ′ in kPa.")
    A: Number = Field(gt=0, le=LOOSEST, description="The void ratio where σ′ + Z is 1 kPa.")
    B: _Negative = Field(ge=-5, lt=0, description="The exponent; about −0.2 for a marine clay.")
    Z: Stress = Field(0.0, ge=0, le=1e4, description="Added to σ′, so that e is finite under no stress.")

    def build(self, soil: Makeup, placed: float | None) -> Compression:
        return PowerCompression(self.A, self.B, self.Z)

    def describe(self) -> str:
        stress = f"(σ′ + {self.Z:g} kPa)" if self.Z else "σ′"
        return f"e = {self.A:g}·{stress}^{self.B:g}"

    def slips(self, soil: Makeup, use: Use) -> Iterator[Notice]:
        if self.Z and use.placed and use.placed > 1.01 * (unloaded := self.A * self.Z**self.B):
            yield (
                Notice(
                    "sheds-water",
                    f"the fill is placed at a void ratio of {use.placed:.4g}, above the {unloaded:.4g} "
                    "that its compression law gives under no load, so it sheds the difference unloaded.",
                )
            )
        if soil.Cr and soil.Cr > (Cc := -self.B * math.log(10) * use.void_ratios[0]):
            yield (
                Notice(
                    "inconsistent-soil",
                    f"Cr = {soil.Cr:g} is above the law's own slope, which falls to {Cc:.3g}, so the soil "
                    "would swell more than it compressed. Check Cr, or give swelling_ratio.",
                )
            )


class LogLaw(Law):
    """A straight line of e against lg σ′."""

    unbounded = takes_arrays = True

    law: Literal["log"] = Field("log", description="A straight line of e against lg σ′.")
    void_ratio: Number = Field(gt=0, le=LOOSEST, description="At one point on the virgin line.")
    stress: Stress = Field(gt=0, description="The effective stress at that point.")
    Cc: _Positive = Field(gt=0, le=100, description="The fall in void ratio over a tenfold rise in stress.")

    def build(self, soil: Makeup, placed: float | None) -> Compression:
        return LogCompression(self.void_ratio, self.stress, self.Cc)

    def describe(self) -> str:
        return f"e = {self.void_ratio:g} − {self.Cc:g}·lg(σ′/{self.stress:g} kPa)"


class TableLaw(Law):
    """Points on the virgin line, joined straight in lg σ′ and extended along the end segments."""

    law: Literal["table"] = Field("table", description="Points, joined straight in lg σ′.")
    stress: tuple[Annotated[Stress, Field(ge=0)], ...] = Field(
        min_length=2,
        max_length=MOST_TABLE_ROWS,
        description="Effective stresses, rising; the first may be 0.",
    )
    void_ratio: tuple[Annotated[Number, Field(gt=0, le=LOOSEST)], ...] = Field(
        min_length=2, max_length=MOST_TABLE_ROWS, description="The void ratio at each stress."
    )

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        check_lengths(stress=self.stress, void_ratio=self.void_ratio)
        in_order = "The table is out of order: list each stress once, rising, and leave out any unloading."
        check_order("stress", self.stress, operator.lt, in_order)
        check_order("void_ratio", self.void_ratio, operator.ge, f"{_MUST_FALL}. Correct the row, or drop it.")
        return self

    def build(self, soil: Makeup, placed: float | None) -> Compression:
        return TableCompression(self.stress, self.void_ratio)

    def describe(self) -> str:
        return (
            f"a table of {len(self.stress)} rows, from e = {self.void_ratio[0]:.4g} at {self.stress[0]:.4g} "
            f"kPa to {self.void_ratio[-1]:.4g} at {self.stress[-1]:.4g} kPa"
        )

    def warnings(self, soil: Makeup, use: Use) -> Iterator[Notice]:
        covered = f"outside the compression table's {self.stress[0]:.4g}–{self.stress[-1]:.4g} kPa"
        if use.stresses[1] > self.stress[-1] * 1.001:
            reached = f"the effective stress reaches {use.stresses[1]:.4g} kPa"
            yield Notice("extrapolated", f"{reached}, {covered}. Its last segment is extended.")
        # Fresh fill starts at no stress, but is off the table only if it is looser than the first row.
        starts_level = self.stress[0] == 0 or self.void_ratio[1] == self.void_ratio[0]
        if not starts_level and use.void_ratios[1] > self.void_ratio[0] * 1.001:
            yield (
                Notice(
                    "extrapolated",
                    f"the void ratio reaches {use.void_ratios[1]:.4g}, above the first row's "
                    f"{self.void_ratio[0]:.4g} and so {covered}. Its first segment is extended.",
                )
            )
        if starts_level and use.placed and use.placed > self.void_ratio[0] * 1.001:
            yield (
                Notice(
                    "sheds-water",
                    f"the fill is placed at a void ratio of {use.placed:.4g}, above the "
                    f"{self.void_ratio[0]:.4g} that its compression table gives under no load, so it sheds "
                    "the difference unloaded.",
                )
            )


class FunctionLaw(Law):
    """A Python function from stress in kPa to void ratio, or a `Compression` object. Not for files."""

    unbounded = True

    law: Literal["function"] = Field("function", description="A Python function; not for files.")
    function: PythonFunction = Field(description="From effective stress in kPa to void ratio.")

    @model_validator(mode="after")
    def _compresses(self) -> Self:
        if callable(self.function):
            stresses = np.logspace(-1, 3, 17)
            void_ratios = FunctionCompression(self.function).void_ratio(stresses)
            stresses, e = stresses[np.isfinite(void_ratios)], void_ratios[np.isfinite(void_ratios)]
            if not len(e):
                raise InputError(
                    "gives no number from 0.1 to 1000 kPa. Return the void ratio at a stress.",
                    code="unusable-law",
                )
            if e[-1] > e[0] and np.all(np.diff(e) >= 0):
                raise InputError(
                    f"rises from e = {e[0]:.4g} at {stresses[0]:.3g} kPa to {e[-1]:.4g} at "
                    f"{stresses[-1]:.4g} kPa. {_MUST_FALL}.",
                    code="unusable-law",
                )
        return self

    def build(self, soil: Makeup, placed: float | None) -> Compression:
        if isinstance(self.function, Compression):
            return self.function
        return FunctionCompression(live(self.function))

    def describe(self) -> str:
        return f"e = {name_of(self.function)}(σ′), given in Python"
