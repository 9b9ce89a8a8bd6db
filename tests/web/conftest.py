import httpx
import pytest

from mudline import example_text
from tests.web.chromium import running_server


@pytest.fixture(scope="session")
def server_folder(tmp_path_factory):
    """Where the server runs."""
    return tmp_path_factory.mktemp("server")


@pytest.fixture(scope="session")
def address(server_folder):
    with running_server(server_folder) as address:
        yield address


@pytest.fixture(scope="session")
def http(address):
    with httpx.Client(base_url=address, timeout=60, trust_env=False) as client:
        yield client


@pytest.fixture(scope="session")
def text():
    return example_text("three-lifts")


@pytest.fixture
def project_file(text, tmp_path):
    (tmp_path / "three-lifts.toml").write_text(text, encoding="utf-8")
    return tmp_path / "three-lifts.toml"
