"""Permeability laws, for the whole mixture unless they say that they are the clay matrix's."""

import operator
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from mudline.common.errors import InputError
from mudline.common.messages import Notice
from mudline.common.schema import Number, Velocity
from mudline.project.laws.base import (
    Law,
    Makeup,
    PythonFunction,
    Use,
    check_lengths,
    check_order,
    live,
    name_of,
)
from mudline.project.laws.compression import LOOSEST
from mudline.project.limits import MOST_TABLE_ROWS
from mudline.soil import estimates, sandy_clay
from mudline.soil.permeability import (
    CarrierPermeability,
    FunctionPermeability,
    LogPermeability,
    MixturePermeability,
    Permeability,
    PowerPermeability,
    TablePermeability,
)
from mudline.soil.ranges import Range

_FASTEST = 1e6  # m/day
_TIGHTEST = 1e-8  # m/day: below any natural clay, but usual for one in m/s
_MATRIX_FILLS_VOIDS = replace(
    sandy_clay.SAND,
    basis="in which clay fills the sand's voids",
    advice="Water may bypass the clay, and flow far faster than estimated.",
)


def _through_sand(matrix: Permeability, soil: Makeup) -> Permeability:
    mixture = soil.mixture
    if mixture.sand >= 100:
        raise InputError(
            "is taken from the clay matrix, and a clean sand has none. Give the sand's own law.",
            code="conflict",
        )
    return MixturePermeability(matrix, mixture) if mixture.sand else matrix


class MeasuredFlowLaw(Law):
    of: Literal["mixture", "matrix"] = Field(
        "mixture", description="What was tested: the whole mixture, or its clay matrix without the sand."
    )

    @abstractmethod
    def _as_tested(self) -> Permeability: ...

    @abstractmethod
    def _equation(self) -> str: ...

    def build(self, soil: Makeup) -> Permeability:
        return self._as_tested() if self.of == "mixture" else _through_sand(self._as_tested(), soil)

    def describe(self) -> str:
        return self._equation() + (", for the clay matrix" if self.of == "matrix" else "")

    def slips(self, soil: Makeup, use: Use) -> Iterator[Notice]:
        if (k := float(self.build(soil).k(use.void_ratios[0]))) < _TIGHTEST:
            yield (
                Notice(
                    "likely-slip",
                    f"the permeability falls to {k:.2g} m/day, which is tighter than natural clay. Check "
                    'that it was not measured per second: a bare number is in m/day, and "2e-9 m/s" also '
                    "works.",
                )
            )

    def warnings(self, soil: Makeup, use: Use) -> Iterator[Notice]:
        if self.of == "matrix" and soil.mixture.sand:
            yield from _MATRIX_FILLS_VOIDS.check(soil.mixture.sand)
            yield (
                Notice(
                    "estimated",
                    "the permeability is estimated from the clay matrix's, by Maxwell's factor for grains "
                    "that only block the flow. That step is theory, and its scatter has not been measured.",
                )
            )


class PowerFlowLaw(MeasuredFlowLaw):
    """k = C·e^D."""

    unbounded = takes_arrays = True

    law: Literal["power"] = Field("power", description="k = C·e^D.")
    C: Velocity = Field(gt=0, le=_FASTEST, description="The permeability at a void ratio of 1.")
    D: Number = Field(ge=0, le=50, description="The exponent; about 5 for a marine clay.")

    def _as_tested(self) -> Permeability:
        return PowerPermeability(self.C, self.D)

    def _equation(self) -> str:
        return f"k = {self.C:g}·e^{self.D:g} m/day"


class CarrierFlowLaw(MeasuredFlowLaw):
    """k = E·e^F/(1 + e), after Carrier et al. (1983)."""

    unbounded = takes_arrays = True

    law: Literal["carrier"] = Field("carrier", description="k = E·e^F/(1 + e).")
    E: Velocity = Field(gt=0, le=_FASTEST, description="Twice the permeability at a void ratio of 1.")
    F: Number = Field(ge=1, le=50, description="The exponent; 3 is the Kozeny–Carman equation's.")

    def _as_tested(self) -> Permeability:
        return CarrierPermeability(self.E, self.F)

    def _equation(self) -> str:
        return f"k = {self.E:g}·e^{self.F:g}/(1 + e) m/day"


class LogFlowLaw(MeasuredFlowLaw):
    """A straight line of e against lg k."""

    unbounded = takes_arrays = True

    law: Literal["log"] = Field("log", description="A straight line of e against lg k.")
    k: Velocity = Field(gt=0, le=_FASTEST, description="The permeability at one point on the line.")
    void_ratio: Number = Field(gt=0, le=LOOSEST, description="The void ratio at that point.")
    Ck: Number = Field(gt=0, description="The rise in void ratio over a tenfold rise in permeability.")

    def _as_tested(self) -> Permeability:
        return LogPermeability(self.k, self.void_ratio, self.Ck)

    def _equation(self) -> str:
        return f"k = {self.k:g}·10^((e − {self.void_ratio:g})/{self.Ck:g}) m/day"


class TableFlowLaw(MeasuredFlowLaw):
    """Points, joined with lg k straight in e and extended along the end segments."""

    law: Literal["table"] = Field("table", description="Points, joined with lg k straight in e.")
    void_ratio: tuple[Annotated[Number, Field(gt=0, le=LOOSEST)], ...] = Field(
        min_length=2, max_length=MOST_TABLE_ROWS, description="Void ratios, all rising or all falling."
    )
    k: tuple[Annotated[Velocity, Field(gt=0, le=_FASTEST)], ...] = Field(
        min_length=2, max_length=MOST_TABLE_ROWS, description="The permeability at each void ratio."
    )

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        check_lengths(void_ratio=self.void_ratio, k=self.k)
        rising = self.void_ratio[0] < self.void_ratio[-1]
        in_order = "The table is out of order: list each void ratio once, all rising or all falling."
        check_order("void_ratio", self.void_ratio, operator.lt if rising else operator.gt, in_order)
        together = "Permeability must rise with void ratio. Correct the row, or drop it."
        check_order("k", self.k, operator.le if rising else operator.ge, together)
        return self

    def _as_tested(self) -> Permeability:
        return TablePermeability(self.void_ratio, self.k)

    def _equation(self) -> str:
        return (
            f"a table of {len(self.k)} rows, from k = {self.k[0]:.3g} m/day at e = {self.void_ratio[0]:.4g} "
            f"to {self.k[-1]:.3g} at {self.void_ratio[-1]:.4g}"
        )

    def warnings(self, soil: Makeup, use: Use) -> Iterator[Notice]:
        yield from super().warnings(soil, use)
        low, high = sorted((self.void_ratio[0], self.void_ratio[-1]))
        quantity, reached = "the void ratio", list(use.void_ratios)
        if self.of == "matrix":
            quantity, reached = (
                "the matrix's void ratio",
                [soil.mixture.matrix_void_ratio(e) for e in reached],
            )
        covered = Range(quantity, low, high, "", "of the permeability table", "Its end segment is extended.")
        yield from covered.check(*reached)


class FunctionFlowLaw(MeasuredFlowLaw):
    """A Python function from void ratio to k in m/day, or a `Permeability` object. Not for files."""

    unbounded = True

    law: Literal["function"] = Field("function", description="A Python function; not for files.")
    function: PythonFunction = Field(description="From void ratio to permeability in m/day.")

    def _as_tested(self) -> Permeability:
        if isinstance(self.function, Permeability):
            return self.function
        return FunctionPermeability(live(self.function))

    def _equation(self) -> str:
        return f"k = {name_of(self.function)}(e), given in Python"


class LiquidLimitFlowLaw(Law):
    """An estimate from the clay's liquid limit, converted to the mixture."""

    law: Literal["liquid-limit"] = Field("liquid-limit", description="Estimated from the liquid limit.")

    def build(self, soil: Makeup) -> Permeability:
        if soil.clay_liquid_limit is None:
            raise InputError(
                'is missing. Add it, such as { law = "power", C = 9e-6, D = 5.5 }, or add the clay\'s '
                "liquid_limit to have it estimated.",
                code="missing",
            )
        return _through_sand(estimates.permeability_from_liquid_limit(soil.clay_liquid_limit), soil)

    def describe(self) -> str:
        return (
            "k = 3.5e-5·eL^−2.61·e^4.75 m/day for the clay matrix, with eL = 2.715·wL: an estimate, "
            f"to a factor of {estimates.PERMEABILITY_SCATTER}"
        )

    def source(self) -> str:
        return estimates.SOURCE

    def warnings(self, soil: Makeup, use: Use) -> Iterator[Notice]:
        if soil.clay_liquid_limit is None or soil.mixture.sand >= 100:
            return
        sand = ", before an untested allowance for the sand" if soil.mixture.sand else ""
        yield (
            Notice(
                "estimated",
                "the permeability is estimated from the liquid limit, with a scatter (rms) of a factor of "
                f"{estimates.PERMEABILITY_SCATTER}{sand}. Times are as uncertain; measure it before design.",
            )
        )
        yield from estimates.LIQUID_LIMIT.check(soil.clay_liquid_limit)
        yield from _MATRIX_FILLS_VOIDS.check(soil.mixture.sand)
