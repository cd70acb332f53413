"""An edit anywhere in the solver must never leave a stale kernel in use."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import solver

KERNEL = """
from solver.factor import FACTOR
from solver.kernels import kernel

@kernel
def scaled(figure):
    return FACTOR * figure
"""
PROGRAM = """
from solver.scaling import scaled
{meanwhile}
print(scaled(10), "loaded" if scaled.stats.cache_hits else "compiled")
"""


@pytest.fixture
def package(tmp_path):
    """The solver's own cache and decorators, with a kernel whose constant is in another file."""
    copy = tmp_path / "solver"
    copy.mkdir()
    for name in ("kernels.py", "kernel_cache.py"):
        shutil.copy(Path(solver.__file__).with_name(name), copy)
    for name, text in {"__init__": "", "scaling": KERNEL, "factor": "FACTOR = 2"}.items():
        (copy / f"{name}.py").write_text(text)
    return copy


def run(package, meanwhile=""):
    environment = {name: text for name, text in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-B", "-c", PROGRAM.format(meanwhile=meanwhile)]
    return subprocess.check_output(command, cwd=package.parent, env=environment, text=True).strip()


def test_a_kernel_is_compiled_again_after_an_edit_to_another_file(package):
    assert [run(package), run(package)] == ["20 compiled", "20 loaded"]
    before = set(package.rglob("*.nb[ic]"))
    (package / "factor.py").write_text("FACTOR = 3")
    assert [run(package), run(package)] == ["30 compiled", "30 loaded"]
    after = set(package.rglob("*.nb[ic]"))
    assert len(after) == len(before) and not after & before


def test_a_kernel_compiled_while_the_sources_change_is_not_kept(package):
    assert run(package, "open('solver/factor.py', 'w').write('FACTOR = 3')") == "20 compiled"
    assert not list(package.rglob("*.nb[ic]"))
