"""Test Mudline on other versions than the checkout's own, each in an environment under build/versions.

    versions.py start    the lowest versions that pyproject.toml states: start the app and run a forecast
    versions.py lowest   the same versions, with all the tests
    versions.py newest   the newest Python that the dependencies have wheels for, and their newest versions

Further arguments go to pytest.
"""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

from uv import find_uv_bin

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build" / "versions"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
OLDEST_MINOR = int(PROJECT["requires-python"].removeprefix(">=3."))
DEVELOPERS_EXTRAS = ("bench", "dev", "test", "xslope")
# python-ags4, which only the tests use, would hold these two back.
UNCAPPED = "pandas\nrich\n"


def uv(*arguments, **options):
    return subprocess.run([find_uv_bin(), "--quiet", *map(str, arguments)], cwd=ROOT, text=True, **options)


def users_requirements():
    extras = PROJECT["optional-dependencies"]
    optional = [one for name in extras if name not in DEVELOPERS_EXTRAS for one in extras[name]]
    return [*PROJECT["dependencies"], *optional]


def lowest(requirements):
    """Pinned exactly, so that a floor that cannot be installed fails, where a resolver would raise it."""
    if unstated := [one for one in requirements if ">=" not in one]:
        sys.exit(f"pyproject.toml states no lowest version for {', '.join(unstated)}.")
    return [re.sub(r">=([^,;]+)", r"==\1", one, count=1) for one in requirements]


def has_wheels(minor):
    asked = ("pip", "compile", "-", f"--python-version=3.{minor}", "--only-binary=:all:")
    done = uv(*asked, "--no-python-downloads", input="\n".join(users_requirements()), capture_output=True)
    if done.returncode and "No solution found" not in done.stderr:
        sys.exit(done.stderr)
    return done.returncode == 0


def newest_minor():
    minor = OLDEST_MINOR
    while has_wheels(minor + 1):
        minor += 1
    return minor


def python(minor):
    """One that is installed, or else conda-forge's. With neither, its version, which uv then downloads."""
    version, folder = f"3.{minor}", BUILD / f"python-3.{minor}"
    if (
        found := uv("python", "find", "--system", "--no-project", version, capture_output=True)
    ).returncode == 0:
        return found.stdout.strip()
    if not (conda := shutil.which("micromamba") or shutil.which("conda")):
        return version
    if not folder.exists():
        create = [conda, "create", "--quiet", "--yes", "--prefix", folder, "--override-channels"]
        subprocess.run([*create, "--channel", "conda-forge", f"python={version}"], check=True)
    return folder


def tested(name, minor, requirements, pytest, **variables):
    environment = BUILD / name
    uv("venv", "--clear", "--python", python(minor), environment, check=True)
    interpreter = environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    uv(
        "pip",
        "install",
        "--python",
        interpreter,
        "--only-binary=:all:",
        "--no-binary=mudline",
        *requirements,
        check=True,
    )
    installed = uv("pip", "freeze", "--python", interpreter, capture_output=True, check=True).stdout.split()
    names = {re.match(r"[\w-]+", one)[0] for one in users_requirements()}
    print(
        f"{name}: Python 3.{minor},", *(one for one in installed if one.split("==")[0] in names), flush=True
    )
    # Two versions of Numba would each throw away the other's compiled solver.
    variables = os.environ | {"NUMBA_CACHE_DIR": str(BUILD / f"{name}-solver")} | variables
    command = [interpreter, "-m", "pytest", "--quiet", "-p", "no:cacheprovider", *pytest]
    return subprocess.run(command, cwd=ROOT, env=variables).returncode


def main(name="", *pytest):
    BUILD.mkdir(parents=True, exist_ok=True)
    if name == "start":
        requirements = ["-e", ".", *lowest(PROJECT["dependencies"]), "httpx", "hypothesis", "pytest"]
        # Numba still types and compiles all of the solver, but LLVM does not optimise it.
        return tested(name, OLDEST_MINOR, requirements, ["tests/test_smoke.py", *pytest], NUMBA_OPT="0")
    if name == "lowest":
        return tested(name, OLDEST_MINOR, ["-e", ".[test]", *lowest(users_requirements())], pytest)
    if name == "newest":
        (overrides := BUILD / "uncapped.txt").write_text(UNCAPPED, encoding="utf-8")
        requirements = ["-e", ".[test]", *users_requirements(), "--upgrade", "--overrides", overrides]
        return tested(name, newest_minor(), requirements, pytest)
    return __doc__


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
