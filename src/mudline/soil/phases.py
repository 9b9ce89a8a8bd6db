"""Phase relations of a saturated soil. Contents are in percent, and densities in t/m³ with water at 1."""

from typing import TypeVar

from mudline.common.arrays import Array

Values = TypeVar("Values", float, Array)


def water_content(void_ratio: Values, specific_gravity: float) -> Values:
    """Water over dry mass."""
    return 100 * void_ratio / specific_gravity


def solids_content(void_ratio: Values, specific_gravity: float) -> Values:
    """Dry over total mass."""
    return 100 * specific_gravity / (specific_gravity + void_ratio)


def dry_density(void_ratio: Values, specific_gravity: float) -> Values:
    return specific_gravity / (1 + void_ratio)


def bulk_density(void_ratio: Values, specific_gravity: float) -> Values:
    return (specific_gravity + void_ratio) / (1 + void_ratio)


def void_ratio_from_water_content(water_content: Values, specific_gravity: float) -> Values:
    return specific_gravity * water_content / 100


def void_ratio_from_solids_content(solids_content: Values, specific_gravity: float) -> Values:
    return specific_gravity * (100 / solids_content - 1)


def void_ratio_from_dry_density(dry_density: Values, specific_gravity: float) -> Values:
    return specific_gravity / dry_density - 1


def void_ratio_from_bulk_density(bulk_density: Values, specific_gravity: float) -> Values:
    return (specific_gravity - bulk_density) / (bulk_density - 1)
