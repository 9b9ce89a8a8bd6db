"""Sand grains in a clay matrix that holds all the water."""

from dataclasses import dataclass

from mudline.common.arrays import Array
from mudline.soil.phases import Values

CLAY_GRAVITY, SAND_GRAVITY, SAND_MIN_VOID_RATIO = 2.70, 2.65, 0.6


@dataclass(frozen=True)
class Mixture:
    """`sand` is ψ, in percent of the dry mass; `min_void_ratio` is the clean sand's densest packing."""

    sand: float = 0.0
    clay_gravity: float = CLAY_GRAVITY
    sand_gravity: float = SAND_GRAVITY
    min_void_ratio: float = SAND_MIN_VOID_RATIO

    @property
    def sand_volume(self) -> float:
        """s, the sand's share of the solids' volume."""
        sand = self.sand * self.clay_gravity
        return sand / (sand + (100 - self.sand) * self.sand_gravity)

    @property
    def specific_gravity(self) -> float:
        """Of all the solids."""
        return self.clay_gravity + self.sand_volume * (self.sand_gravity - self.clay_gravity)

    @property
    def packed_void_ratio(self) -> float:
        """The void ratio with the sand at its densest packing; negative if that is never reached."""
        return self.sand_volume * (1 + self.min_void_ratio) - 1

    def void_ratio(self, clay_water_content: Values) -> Values:
        """e = (1 − s)·Gc·wc, with the matrix's water content in percent."""
        return (1 - self.sand_volume) * self.clay_gravity * clay_water_content / 100

    def clay_water_content(self, void_ratio: Values) -> Values:
        return 100 * self.matrix_void_ratio(void_ratio) / self.clay_gravity

    def matrix_void_ratio(self, void_ratio: Values) -> Values:
        return void_ratio / (1 - self.sand_volume)

    def matrix_share(self, void_ratio: Array) -> Array:
        """φ, the matrix's share of the whole volume."""
        return 1 - self.sand_volume / (1 + void_ratio)
