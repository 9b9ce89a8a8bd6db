import shutil

import pytest

from mudline.triaxial.source import duncan_chang_preset
from mudline.triaxial.umat import user_material


@pytest.fixture(scope="session")
def clay():
    return duncan_chang_preset("zhanjiang")


@pytest.fixture(scope="session")
def fortran(clay, tmp_path_factory):
    """umat.f90, alone in a folder."""
    if not shutil.which("gfortran"):
        pytest.skip("gfortran is not installed, so the UMAT cannot be compiled")
    source = tmp_path_factory.mktemp("umat") / "umat.f90"
    source.write_text(user_material(clay).files["umat.f90"])
    return source
