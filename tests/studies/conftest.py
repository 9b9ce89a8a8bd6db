import pytest

import mudline


@pytest.fixture
def clay(cases):
    """Fox and Pu's layer, which is the quickest case to run."""
    return mudline.load(cases / "fox-pu.toml")


@pytest.fixture
def slurry():
    return mudline.Project(
        soils={"mud": {"preset": "busan-low"}},
        fills=[{"soil": "mud", "thickness": 4, "void_ratio": 5}],
        analysis={"duration": "20 years", "start_date": "2027-01-01"},
    )
