import subprocess
import sys

import pytest

from mudline.common.compile_cache import TAKES_SHORT_CUTS

KERNEL = """
from mudline.common.compile_cache import EntryPoint

def double(x):
    return 2 * x

print(EntryPoint(double, "the sum")(21))
"""
KEYED_KERNEL = """
import os
from mudline.common.compile_cache import EntryPoint

def keyed(source):
    def double(x):
        source
        return 2 * x

    return EntryPoint(double, "the sum", source)

print(keyed(os.environ["SOURCE"])(21))
"""


def run(script):
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    return done.stdout.strip(), "Compiling the sum" in done.stderr


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_rebuilt(tmp_path, monkeypatch, suffix):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    script = tmp_path / "kernel.py"
    script.write_text(KERNEL)
    assert run(script) == ("42", True)
    (cached,) = tmp_path.rglob(f"*.{suffix}")
    content = cached.read_bytes()
    cached.write_bytes(content[: len(content) // 3] + bytes(64) + content[len(content) // 3 + 64 :])
    assert [run(script), run(script)] == [("42", True), ("42", False)]


def test_what_was_compiled_from_other_source_is_deleted(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    script = tmp_path / "kernel.py"
    script.write_text(KEYED_KERNEL)
    for source in "old", "new":
        monkeypatch.setenv("SOURCE", source)
        assert run(script) == ("42", True)
    assert len(list(tmp_path.rglob("*.nbc"))) == 1


@pytest.mark.skipif(not TAKES_SHORT_CUTS, reason="a newer Numba loads in its own way")
def test_a_cached_kernel_loads_without_the_compiler(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    script = tmp_path / "kernel.py"
    script.write_text(KERNEL + "import sys; print('numba.np.arraymath' in sys.modules)")
    assert [run(script)[0].split() for _ in range(2)] == [["42", "True"], ["42", "False"]]
