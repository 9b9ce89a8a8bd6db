"""Compression laws drawn from index tests: the liquid limit, the water content, and the sand."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from mudline.common.arrays import Array
from mudline.common.errors import InputError, suggest
from mudline.common.messages import Notice
from mudline.common.schema import Model, Number, Stress, shown
from mudline.project.laws.base import Law, Makeup, Use, WaterContent, other_start
from mudline.soil import estimates, sandy_clay
from mudline.soil.compression import Compression, ExtendedCompression, PowerCompression
from mudline.soil.sandy_clay import CORRECTED, PRINTED, Coefficients

_NAMED_COEFFICIENTS = {"corrected": CORRECTED, "printed": PRINTED}


class OwnCoefficients(Model):
    """e1000 = e0_factor·e0 + eL_factor·eL and σy = yield_factor·(e0/eL)^yield_exponent."""

    e0_factor: Number = Field(CORRECTED.e0_factor, ge=-1, lt=1, description="Of e0, in e1000.")
    eL_factor: Number = Field(CORRECTED.eL_factor, ge=-1, le=5, description="Of eL, in e1000.")
    yield_factor: Stress = Field(CORRECTED.yield_factor, gt=0, lt=1000, description="σy at the liquid limit.")
    yield_exponent: Number = Field(CORRECTED.yield_exponent, ge=-20, le=0, description="Of e0/eL, in σy.")


def _named_or_own(value: Any) -> Any:
    if isinstance(value, dict):
        return OwnCoefficients(**value)
    if isinstance(value, list | tuple) and len(value) == len(OwnCoefficients.model_fields):
        return OwnCoefficients(**dict(zip(OwnCoefficients.model_fields, value, strict=True)))
    if isinstance(value, OwnCoefficients) or (isinstance(value, str) and value in _NAMED_COEFFICIENTS):
        return value
    raise InputError(
        f"{shown(value)} is not a set of coefficients. {suggest(str(value), _NAMED_COEFFICIENTS)} "
        f"Or give a table with any of {', '.join(OwnCoefficients.model_fields)}.",
        code="unknown-name",
    )


def _liquid_limit(soil: Makeup) -> float:
    assert soil.clay_liquid_limit is not None, "Soil refuses these laws without one"
    return soil.clay_liquid_limit


def _sand_warnings(soil: Makeup, use: Use) -> Iterator[Notice]:
    """For the laws that take the sand to float in the clay."""
    mixture = soil.mixture
    if mixture.sand not in sandy_clay.SAND:
        yield from sandy_clay.SAND.check(mixture.sand)
    elif soil.preset != "bentonite":
        yield from sandy_clay.SAND_IN_MARINE_CLAY.check(mixture.sand)
    if use.void_ratios[0] < mixture.packed_void_ratio:
        yield (
            Notice(
                "outside-range",
                f"the void ratio falls to {use.void_ratios[0]:.3g}, below the "
                f"{mixture.packed_void_ratio:.3g} at which the sand is at its densest packing, so "
                "settlement is overstated. Model 2 (`delta`) stops there.",
            )
        )


class SandyClayLaw(Law):
    """Yang et al.'s clay line, from the liquid limit and the water content as placed."""

    law: Literal["sandy-clay"] = Field("sandy-clay", description="Sand floating in clay, from index tests.")
    clay_water_content: WaterContent | None = Field(
        None, gt=0, le=5000, description="Water over the clay's dry mass, as placed; default from each fill."
    )
    delta: Number | None = Field(
        None, ge=0, le=2, description="δ, the sand's stiffening; about 0.2. It selects Model 2."
    )
    model: Literal[1, 2] | None = Field(None, description="1 sets a preset's delta aside.")
    coefficients: Annotated[
        Literal["corrected", "printed"] | OwnCoefficients, BeforeValidator(_named_or_own)
    ] = Field("corrected", description='The clay line\'s: "corrected", "printed", or a table of your own.')

    @model_validator(mode="after")
    def _has_delta(self) -> Self:
        if self.model == 2 and self.delta is None:
            raise InputError(
                "is missing, and Model 2 needs it. Add it; about 0.2 is usual.", "delta", code="missing"
            )
        return self

    @property
    def _delta(self) -> float | None:
        return None if self.model == 1 else self.delta

    def _start(self, soil: Makeup, placed: float | None) -> float:
        if self.clay_water_content is not None:
            return soil.mixture.void_ratio(self.clay_water_content)
        if placed is None:
            raise InputError(
                "is missing, and there is no fill to take it from. Add the water content that the clay "
                'was laid down at, or use law = "liquid-limit".',
                "clay_water_content",
                code="missing",
            )
        return placed

    def build(self, soil: Makeup, placed: float | None) -> Compression:
        given, e0, mixture = self.coefficients, self._start(soil, placed), soil.mixture
        line = _NAMED_COEFFICIENTS[given] if isinstance(given, str) else Coefficients(**given.__dict__)
        # Wetter slurry sheds its extra water under next to no stress, and then follows the wettest line.
        wettest = mixture.void_ratio(sandy_clay.WETNESS.high * _liquid_limit(soil))
        start = e0 if self.clay_water_content else min(e0, wettest)
        law: Compression
        if self._delta is None or not mixture.sand:
            law = sandy_clay.model_1(start, _liquid_limit(soil), mixture, line)
        else:
            law = sandy_clay.Model2(start, _liquid_limit(soil), mixture, self._delta, line)
        return law if start == e0 else ExtendedCompression(law, e0)

    def equivalent_void_ratio(self, soil: Makeup, void_ratio: Array) -> Array:
        """NaN under Model 1, which has no δ."""
        if self._delta is None:
            return void_ratio * float("nan")
        return sandy_clay.equivalent_void_ratio(void_ratio, soil.mixture, self._delta)

    def describe(self) -> str:
        given, water = self.coefficients, self.clay_water_content
        line = _NAMED_COEFFICIENTS[given] if isinstance(given, str) else given
        model = 1 if self._delta is None else 2
        return (
            f"sandy clay, Model {model}{'' if model == 1 else f' with δ = {self._delta:g}'}, from "
            f"{f'a clay water content of {water:g} %' if water else 'the water content as placed'}: e1000 = "
            f"{line.e0_factor:g}·e0 + {line.eL_factor:g}·eL, σy = "
            f"{line.yield_factor:g}·(e0/eL)^{line.yield_exponent:g} kPa; an estimate, with a stated error "
            f"of {sandy_clay.STATED_ERROR[model]} % in e"
        )

    def source(self) -> str:
        return sandy_clay.SOURCE + (", corrected" if self.coefficients == "corrected" else "")

    def warnings(self, soil: Makeup, use: Use) -> Iterator[Notice]:
        e0, liquid_limit = self._start(soil, use.placed), _liquid_limit(soil)
        water = soil.mixture.clay_water_content(e0)
        for warning in sandy_clay.WETNESS.check(water / liquid_limit):
            is_capped = water > liquid_limit and not self.clay_water_content
            capped = " The line is that of twice the liquid limit, carried back to the wetter slurry."
            yield warning + f" The two are {water:.4g} % and {liquid_limit:g} %.{capped if is_capped else ''}"
        yield from sandy_clay.LIQUID_LIMIT.check(liquid_limit)
        yield from sandy_clay.STRESS.check(use.stresses[1])
        yield from _sand_warnings(soil, use)
        yield from other_start("clay_water_content", e0, use.placed)
        if self.coefficients == "printed":
            yield (
                Notice(
                    "misprint",
                    'coefficients = "printed" takes e1000 = 0.05·e0 + 0.88·eL from the paper, which we '
                    "infer is a misprint for 0.33·eL. It understates settlement.",
                )
            )


class LiquidLimitLaw(Law):
    """An estimate from the clay's liquid limit alone, converted to the mixture."""

    law: Literal["liquid-limit"] = Field("liquid-limit", description="Estimated from the liquid limit.")

    def build(self, soil: Makeup, placed: float | None) -> Compression:
        matrix = estimates.compression_from_liquid_limit(_liquid_limit(soil))
        return PowerCompression((1 - soil.mixture.sand_volume) * matrix.A, matrix.B)

    def describe(self) -> str:
        return (
            "e = 2.59·eL^0.577·σ′^−0.194 for the clay matrix, with eL = 2.715·wL: an estimate, "
            f"to {estimates.VOID_RATIO_SCATTER} % in e"
        )

    def source(self) -> str:
        return estimates.SOURCE

    def warnings(self, soil: Makeup, use: Use) -> Iterator[Notice]:
        yield (
            Notice(
                "estimated",
                "the compression law is estimated from the liquid limit alone, with a scatter (rms) of "
                f"{estimates.VOID_RATIO_SCATTER} % in void ratio. Measure it before design.",
            )
        )
        yield from estimates.LIQUID_LIMIT.check(_liquid_limit(soil))
        yield from estimates.STRESS.check(use.stresses[1])
        yield from _sand_warnings(soil, use)


_FOR_FILL, _FOR_GROUND = SandyClayLaw.model_construct(), LiquidLimitLaw.model_construct()


class EstimatedLaw(Law):
    """What a soil with no compression law gets: sandy-clay Model 1 in a fill, else liquid-limit."""

    law: Literal["estimated"] = Field("estimated", description="The default: the best that index tests give.")

    @staticmethod
    def chosen(placed: float | None) -> SandyClayLaw | LiquidLimitLaw:
        return _FOR_GROUND if placed is None else _FOR_FILL

    def build(self, soil: Makeup, placed: float | None) -> Compression:
        return self.chosen(placed).build(soil, placed)

    def describe(self) -> str:
        return (
            f"an estimate: in a fill, sandy clay Model 1 (to {sandy_clay.STATED_ERROR[1]} % in e); in "
            f"ground, e = 2.59·eL^0.577·σ′^−0.194 for the clay matrix (to {estimates.VOID_RATIO_SCATTER} %)"
        )

    def source(self) -> str:
        return f"{_FOR_FILL.source()}, in a fill, or else {_FOR_GROUND.source()}"

    def warnings(self, soil: Makeup, use: Use) -> Iterator[Notice]:
        if use.placed is not None:
            yield (
                Notice(
                    "estimated",
                    "the compression law is estimated from the liquid limit and the placed water content, by "
                    f"sandy-clay Model 1, with a stated error of {sandy_clay.STATED_ERROR[1]} % in void "
                    "ratio. Measure it before design.",
                )
            )
        yield from self.chosen(use.placed).warnings(soil, use)
