"""Units are converted once, here, to m, kPa, days, degrees and percent."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

from mudline.common.errors import InputError

GRAVITY = 9.80665
DAYS_PER_YEAR = 365.25
DAYS_PER_MONTH = DAYS_PER_YEAR / 12
FOOT = 0.3048
SURVEY_FOOT = 1200 / 3937
POUND = 0.45359237
_POUND_FORCE = POUND * GRAVITY / 1000
_MILLIMETRE_OF_MERCURY = 0.133322387415

NUMBER_AND_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)


def _spelling(unit: str) -> str:
    """One spelling for kN/m², KN/m^2, kn / m2 and kN·m⁻²."""
    plain = unicodedata.normalize("NFKC", unit).casefold().replace(" per ", "/")
    plain = re.sub(r"[\s·*.]+([a-z]+)\^?[-−](\d)$", lambda power: f"/{power[1]}{power[2].strip('1')}", plain)
    return re.sub(r"[\s^]|\*\*", "", plain)


@dataclass(frozen=True, eq=False)
class Dimension:
    """A kind of quantity, Mudline's own unit for it, and what other units are worth in that one."""

    name: str
    unit: str
    factors: dict[str, float]
    examples: str

    @property
    def one(self) -> str:
        """The name with its article."""
        return f"{'an' if self.name.startswith('a') else 'a'} {self.name}"

    @cached_property
    def _by_spelling(self) -> dict[str, float]:
        return {_spelling(name): value for names, value in self.factors.items() for name in names.split()}

    def factor(self, unit: str) -> float | None:
        """What one `unit` is worth in Mudline's unit, or None if it is not a unit of this kind."""
        return self._by_spelling.get(_spelling(unit))

    def parse(self, text: str) -> float:
        """A bare number, or a number with its unit such as "150 mm", in Mudline's unit."""
        match = NUMBER_AND_UNIT.fullmatch(text.replace("−", "-"))
        if not match or match[2].startswith(","):
            with_unit = f", alone or with a unit ({self.examples})" if self.factors else ""
            problem = f'"{text}" is not a number. Write one with a decimal point{with_unit}.'
            raise InputError(problem, code="wrong-type")
        factor = self.factor(match[2]) if match[2] else 1.0
        if factor is None:
            cure = f"Use {self.examples}." if self.factors else "Leave the unit out."
            raise InputError(
                f'"{text}" is not {self.one}: "{match[2]}" is not a unit of one. {cure}', code="unit"
            )
        return float(match[1]) * factor


def _ratios(above: dict[str, float], below: dict[str, float], suffix: str = "") -> dict[str, float]:
    return {
        " ".join(f"{a}{suffix}/{b}" for a in tops.split() for b in bottoms.split()): top / bottom
        for tops, top in above.items()
        for bottoms, bottom in below.items()
    }


def _powers(power: int) -> dict[str, float]:
    return {f"{name}{power}": _LENGTHS[names] ** power for names in _LENGTHS for name in names.split()[:1]}


_LENGTHS = {
    "m metre metres meter meters": 1.0,
    "cm": 0.01,
    "mm": 0.001,
    "µm um micron microns": 1e-6,
    "km": 1000.0,
    "ft foot feet": FOOT,
    "ftUS USft us-ft USfoot USfeet surveyfoot surveyfeet USsurveyft USsurveyfoot USsurveyfeet": SURVEY_FOOT,
    "in inch inches": 0.0254,
    "yd yard yards": 3 * FOOT,
}
_TIMES = {
    "d day days": 1.0,
    "s sec secs second seconds": 1 / 86400,
    "min mins minute minutes": 1 / 1440,
    "h hr hrs hour hours": 1 / 24,
    "wk week weeks": 7.0,
    "mo month months": DAYS_PER_MONTH,
    "y yr yrs year years a": DAYS_PER_YEAR,
}
_STRESSES = {
    "kPa kN/m2": 1.0,
    "Pa N/m2": 0.001,
    "MPa MN/m2 N/mm2": 1000.0,
    "bar daN/cm2": 100.0,
    "N/cm2": 10.0,
    "mbar hPa": 0.1,
    "mmHg": _MILLIMETRE_OF_MERCURY,
    "inHg": 25.4 * _MILLIMETRE_OF_MERCURY,
    "atm": 101.325,
    "psf lb/ft2 lbf/ft2": _POUND_FORCE / FOOT**2,
    "ksf kip/ft2": 1000 * _POUND_FORCE / FOOT**2,
    "tsf ton/ft2 t/ft2": 2000 * _POUND_FORCE / FOOT**2,
    "psi lb/in2 lbf/in2": _POUND_FORCE / 0.0254**2,
    "kgf/cm2 kg/cm2 kp/cm2": 10 * GRAVITY,
    "tf/m2 t/m2 ton/m2": GRAVITY,
}

NUMBER = Dimension("plain number", "", {}, "")
LENGTH = Dimension("length", "m", _LENGTHS, "m, cm, mm, ft or in")
TIME = Dimension("time", "days", _TIMES, "s, min, hours, days, weeks, months or years")
STRESS = Dimension("stress", "kPa", _STRESSES, "kPa, Pa, MPa, bar, psf or psi")
VELOCITY = Dimension("length per time", "m/day", _ratios(_LENGTHS, _TIMES), "m/day, m/s, cm/s or ft/day")
DIFFUSIVITY = Dimension("area per time", "m²/day", _ratios(_powers(2), _TIMES), "m2/day, m2/year or cm2/s")
DISCHARGE = Dimension(
    "volume per time", "m³/day", _ratios({**_powers(3), "l": 0.001}, _TIMES), "m3/day, m3/year or cm3/s"
)
AREA = Dimension("area", "m²", {**_powers(2), "ha": 1e4, "acre acres": 43560 * FOOT**2}, "m2, ha or acres")
VOLUME = Dimension("volume", "m³", {**_powers(3), "cy": 27 * FOOT**3}, "m3, yd3 or ft3")
COMPLIANCE = Dimension(
    "compressibility",
    "1/kPa",
    {
        "1/kPa /kPa m2/kN": 1.0,
        "1/MPa /MPa m2/MN": 0.001,
        "cm2/kgf cm2/kg": 1 / (10 * GRAVITY),
        "1/tsf /tsf ft2/ton": FOOT**2 / (2000 * _POUND_FORCE),
        "1/ksf /ksf ft2/kip": FOOT**2 / (1000 * _POUND_FORCE),
    },
    "m2/MN or m2/kN",
)
UNIT_WEIGHT = Dimension(
    "unit weight",
    "kN/m³",
    {"kN/m3": 1.0, "N/m3": 0.001, "pcf lb/ft3 lbf/ft3": _POUND_FORCE / FOOT**3, "tf/m3 t/m3": GRAVITY},
    "kN/m3 or pcf",
)
STRESS_GRADIENT = Dimension("stress per length", "kPa/m", _ratios(_STRESSES, _LENGTHS), "kPa/m or psf/ft")
DENSITY = Dimension(
    "density",
    "t/m³",
    {
        "t/m3 Mg/m3 g/cm3 g/cc kg/l": 1.0,
        "kg/m3 g/l": 0.001,
        "kN/m3": 1 / GRAVITY,
        "pcf lb/ft3": POUND / 1000 / FOOT**3,
    },
    "t/m3, kg/m3, g/l or pcf",
)
MASS_PER_AREA = Dimension(
    "mass per area",
    "t/m²",
    {"t/m2 Mg/m2": 1.0, "kg/m2": 0.001, "lb/ft2": POUND / 1000 / FOOT**2},
    "t/m2 or kg/m2",
)
ACCELERATION = Dimension("acceleration", "g", {"g": 1.0, "m/s2": 1 / GRAVITY}, "g or m/s2")
PERCENT = Dimension("percentage", "%", {"% percent": 1.0}, "%")
ANGLE = Dimension(
    "angle", "°", {"° deg degree degrees": 1.0, "rad radian radians": 180 / math.pi}, "deg or rad"
)
