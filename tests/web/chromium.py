"""A real server and a real browser, for the tests and the benchmark."""

import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
LAPTOP = {"width": 1366, "height": 768}
COMPILING = 180  # seconds that the first forecast may take


@contextmanager
def running_server(folder=None):
    """The address of `mudline serve`, on a free port and with its solver warm."""
    import httpx

    command = [sys.executable, "-m", "mudline", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder) as server:
        try:
            address = re.search(r"http://\S+", server.stdout.readline())[0]
            with httpx.Client(base_url=address, timeout=COMPILING, trust_env=False) as client:
                text = client.get("api/examples/three-lifts").json()["text"]
                client.post("api/forecast", json={"text": text}).raise_for_status()
            yield address
        finally:
            server.kill()


@contextmanager
def running_browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
