import json
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from mudline.cli.main import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

TESTS = Path(__file__).parent


@pytest.fixture(scope="session")
def cases():
    """The folder of projects with known answers."""
    return TESTS / "cases"


@pytest.fixture(scope="session")
def shared_data():
    """Real files made by others, which are not part of the project."""
    folder = TESTS.parent.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real data files are not beside the checkout, in ../shared/data")
    return folder


@dataclass
class Outcome:
    status: int
    stdout: str
    stderr: str

    @property
    def json(self):
        assert self.status == 0, self.stderr
        return json.loads(self.stdout)


@pytest.fixture
def cli(capsys):
    """Run `mudline ARGUMENTS...` in this process."""

    def invoke(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return invoke


def pytest_terminal_summary(terminalreporter):
    """The slowest of the random projects with every key."""
    reports = terminalreporter.getreports("passed")
    times = [value for report in reports for name, value in report.user_properties if name == "slowest"]
    if times:
        terminalreporter.write_line("Slowest random project: {:.1f} s, seed {}".format(*max(times)))
