"""Mudline as a new user meets it: installed away from the checkout."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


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
def test_a_clean_install_runs_its_first_project(source, tmp_path):
    call(sys.executable, "-m", "venv", tmp_path / "env")
    scripts, package = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin"), f"git+{ROOT.as_uri()}"
    if source == "wheel":
        call(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT)
        (package,) = tmp_path.glob("*.whl")
    call(scripts / "pip", "install", package)
    call(scripts / "mudline", "init", cwd=tmp_path)
    first = call(scripts / "mudline", "run", "--out", "report", cwd=tmp_path)
    again = call(scripts / "mudline", "run", "--json", cwd=tmp_path)
    assert "Compiling" in first.stderr
    assert "Compiling" not in again.stderr
    assert json.loads(again.stdout)["ultimate"]["settlement"] > 0
    assert (tmp_path / "report" / "report.html").exists()
    call(scripts / "mudline", "verify", cwd=tmp_path)
    call(scripts / "mudline", "umat", "zhanjiang", "--out", "umat", cwd=tmp_path)
