import math

import pytest
from pytest import approx

from mudline.soil.mixture import Mixture
from mudline.soil.permeability import (
    FunctionPermeability,
    LogPermeability,
    MixturePermeability,
    PowerPermeability,
    TablePermeability,
)


def test_power_and_log_laws():
    assert PowerPermeability(1e-5, 3).k([1, 2]) == approx([1e-5, 8e-5])
    assert LogPermeability(1e-4, 2, 0.5).k([1, 2, 2.5]) == approx([1e-6, 1e-4, 1e-3])


@pytest.mark.parametrize("way", [1, -1])
def test_a_table_is_straight_in_lg_k_either_way_and_past_its_ends(way):
    law = TablePermeability((1, 2, 4)[::way], (1e-6, 1e-4, 1e-3)[::way])
    assert law.k([0.5, 1, 1.5, 3, 6]) == approx([1e-7, 1e-6, 1e-5, 10**-3.5, 1e-2])
    assert not law.smooth


def test_a_function_of_one_number_serves_arrays():
    assert FunctionPermeability(lambda e: 1e-5 * math.exp(e)).k([0, 1]) == approx([1e-5, 1e-5 * math.e])


def test_sand_blocks_the_flow_by_maxwells_factor():
    matrix = PowerPermeability(1e-5, 4)
    # Half the solids are sand. At e = 1 the matrix has e = 2 and fills three quarters of the volume.
    assert MixturePermeability(matrix, Mixture(50, 2.7, 2.7)).k(1.0) == approx(16e-5 * 1.5 / 2.25)
    assert MixturePermeability(matrix, Mixture(0)).k(2.0) == approx(16e-5)
    assert not MixturePermeability(FunctionPermeability(math.exp), Mixture(10)).smooth
