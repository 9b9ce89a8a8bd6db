import shutil

import httpx
import pytest

from mudline import example_text
from tests.web.chromium import LAPTOP, running_browser, running_server
from tests.web.user import App

BLANK = '<link rel="icon" href="data:,">'
FORGET = """() => {
  localStorage.clear();
  sessionStorage.clear();
  indexedDB.deleteDatabase("mudline");
}"""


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


@pytest.fixture(scope="module")
def page():
    """One for all of a module's tests, since a new window costs far more than a test does."""
    if not shutil.which("chromium"):
        pytest.skip("chromium is not on the PATH")
    with running_browser() as browser:
        page = browser.new_page(viewport=LAPTOP)
        page.set_default_timeout(30_000)
        yield page


@pytest.fixture
def app(page, address):
    """As on a first visit. It also fails the test on a console error, or a request to another host."""
    page.route(f"{address}blank", lambda route: route.fulfill(body=BLANK, content_type="text/html"))
    page.goto(f"{address}blank")  # the app saves its work as it is left
    page.unroute_all()
    page.evaluate(FORGET)
    own, faults = (address, f"blob:{address}", "data:"), []
    listeners = {
        "console": lambda message: message.type == "error" and faults.append(message.text),
        "pageerror": lambda error: faults.append(error.stack),
        "request": lambda request: request.url.startswith(own) or faults.append(request.url),
    }
    for event, listener in listeners.items():
        page.on(event, listener)
    page.goto(address, timeout=120_000)
    app = App(page)
    app.settle()
    yield app
    for event, listener in listeners.items():
        page.remove_listener(event, listener)
    assert faults == []


@pytest.fixture
def command_gives(cli, project_file):
    """The last settlement from `mudline run`."""

    def run(*settings, file=project_file):
        return cli("run", file, "--json", *(f"--set={one}" for one in settings)).json["settlement"][-1]

    return run
