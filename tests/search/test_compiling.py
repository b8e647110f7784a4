"""The kernels without Numba's compiler, and their cache, also in containers and on Windows."""

import os
import pwd
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

from spacefill.search import jit

UNCOMPILED = """
from spacefill import Space, generate
from spacefill.store import gate

for method in ("maximin", "maxpro", "uniform", "near-orthogonal", "maximin-continuous",
               "maxpro-continuous", "mdle", "omlhd", "nguyen-lin", "periodic"):
    design = gate.admit(generate(8, 2, method, effort=0.002))
    assert method != "maximin" or design.scores["min_l2sq"] == 8
assert len(Space({"x": (0, 1), "kind": ["a", "b"]}).plan(4, effort=0.0005)) == 4
"""


def test_the_search_runs_without_the_compiler():
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", UNCOMPILED]
    env = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.fixture
def homeless(monkeypatch, tmp_path):
    """A user with no name and no home, whose working folder is also the temporary one."""

    def unknown(uid):
        raise KeyError(uid)

    for name in ("HOME", "USER", "LOGNAME", "LNAME", "USERNAME", "XDG_CACHE_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(pwd, "getpwuid", unknown)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("homeless")
@pytest.mark.parametrize("has_user_ids", [True, False], ids=["container", "Windows"])
def test_kernels_are_cached_without_a_users_name(tmp_path, monkeypatch, has_user_ids):
    if not has_user_ids:
        monkeypatch.setattr(jit, "user_cache_dir", lambda name: os.devnull)
        monkeypatch.delattr(os, "getuid")
        monkeypatch.delattr(Path, "owner")
    first, second = (jit.cache_folder.__wrapped__() for _ in range(2))
    monkeypatch.undo()
    assert first == second
    assert list(tmp_path.iterdir()) == [first.parent]


@pytest.mark.usefixtures("homeless")
def test_a_cache_that_another_user_laid_out_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "getuid", lambda: 54321)
    (theirs := tmp_path / "spacefill-54321").mkdir()
    assert not jit.cache_folder.__wrapped__().is_relative_to(theirs)


def test_the_kernel_cache_changes_with_a_papers_own_kernel(tmp_path, monkeypatch):
    package = shutil.copytree(ROOT / "spacefill", tmp_path / "spacefill")
    monkeypatch.setattr(jit, "__file__", str(package / "search" / "jit.py"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    before = jit.cache_folder.__wrapped__()
    with open(package / "methods" / "xiao_xu" / "threshold.py", "a") as kernels:
        kernels.write("# changed\n")
    assert jit.cache_folder.__wrapped__() != before


def test_kernels_compile_once_and_say_so_even_if_the_cache_folder_is_unusable(tmp_path):
    (tmp_path / "file").touch()
    env = os.environ | {
        "NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache"),
        "TMPDIR": str(tmp_path),
    }
    command = [
        sys.executable,
        "-c",
        "import spacefill; spacefill.generate(12, 11, 'nguyen-lin', effort=0.01)",
    ]
    first, second = (
        subprocess.run(command, env=env, capture_output=True, text=True, check=True).stderr
        for _ in range(2)
    )
    assert (first.count("Compiling"), second.count("Compiling")) == (1, 0)
