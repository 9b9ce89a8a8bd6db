"""Mudline as a new user meets it: installed away from the checkout."""

import os
import subprocess
import sys

import pytest

from tests.test_docs import ROOT, TUTORIAL, blocks, commands


def call(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done


def test_help_imports_nothing_heavy():
    imported = call(sys.executable, "-X", "importtime", "-m", "mudline", "--help").stderr
    assert "typer" in imported
    assert [name for name in ("numba", "scipy", "plotly", "fastapi") if f" {name}\n" in imported] == []


@pytest.mark.long
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_clean_install_runs_the_tutorial(source, tmp_path):
    call(sys.executable, "-m", "venv", tmp_path / "env")
    scripts, package = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin"), f"git+{ROOT.as_uri()}"
    if source == "wheel":
        call(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT)
        (package,) = tmp_path.glob("*.whl")
    call(scripts / "pip", "install", "--no-compile", package)
    (folder := tmp_path / "job").mkdir()
    away = {"cwd": folder, "env": {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}}
    steps = [arguments for _, script in blocks(TUTORIAL) for arguments in commands(script)]
    _, first, again, *_ = [call(scripts / "mudline", *arguments, **away) for arguments in steps]
    assert "Compiling" in first.stderr and "Compiling" not in again.stderr
    assert (folder / "plates" / "report.html").exists()
    call(scripts / "mudline", "verify", **away)
    call(scripts / "mudline", "umat", "zhanjiang", "--out", "umat", **away)
