import pytest

from mudline.triaxial.source import duncan_chang_preset


@pytest.fixture(scope="session")
def clay():
    return duncan_chang_preset("zhanjiang")
