"""First estimates of a clay's laws from its liquid limit alone, in percent.

They are Mudline's own regression on the 23 Korean specimens, at 1, 3, 10, 30 and 100 kPa. The scatter is
the rms error of the logarithm when each specimen is predicted from the other 22.
"""

from mudline.soil.compression import PowerCompression
from mudline.soil.permeability import PowerPermeability
from mudline.soil.ranges import Range

SOURCE = "Mudline's regression on the 23 clays of Jun & Kwon (2020)"
VOID_RATIO_SCATTER = 17
"""Percent."""
PERMEABILITY_SCATTER = 2.4
"""A factor."""

LIQUID_LIMIT = Range("the liquid limit", 24.8, 94.3, "%", "of the clays behind the liquid-limit estimates")
STRESS = Range("the effective stress", 0, 100, "kPa", "behind the liquid-limit estimates")

_SPECIMENS_GRAVITY = 2.715


def compression_from_liquid_limit(liquid_limit: float) -> PowerCompression:
    """e = 2.59·eL^0.577·σ′^−0.194, with eL = 2.715·wL."""
    return PowerCompression(2.59 * (_SPECIMENS_GRAVITY * liquid_limit / 100) ** 0.577, -0.194)


def permeability_from_liquid_limit(liquid_limit: float) -> PowerPermeability:
    """k = 3.5e-5·eL^−2.61·e^4.75 m/day, with eL = 2.715·wL."""
    return PowerPermeability(3.5e-5 * (_SPECIMENS_GRAVITY * liquid_limit / 100) ** -2.61, 4.75)
