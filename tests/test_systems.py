"""Containers, Python without Numba's compiler, and what can be tried here of Windows."""

import os
import pwd
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest
from support import FORMAT_1, RELEASES

from spacefill.publish.folder import staged
from spacefill.search import jit
from spacefill.store.joining import address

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


def test_sqlite_takes_the_address_of_a_catalog_on_a_share():
    assert address(PureWindowsPath(r"C:\a b\c#.db"), "ro") == "file:///C:/a%20b/c%23.db?mode=ro"
    assert address(PureWindowsPath(r"\\lab\all\c.db"), "ro") == "file:////lab/all/c.db?mode=ro"
    # Here two leading slashes mean one, so a "share" named after the first folders can be opened.
    shared = PureWindowsPath(f"/{FORMAT_1}")
    with pytest.raises(sqlite3.OperationalError, match="authority"):
        sqlite3.connect(shared.as_uri(), uri=True)
    with closing(sqlite3.connect(address(shared, "ro"), uri=True)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (1,)


def test_publish_needs_neither_links_nor_to_delete_or_move_an_open_file(tmp_path, monkeypatch):
    def refuse(*arguments, **options):
        raise OSError("A required privilege is not held by the client")

    def unless_open(function):
        def guarded(path, *arguments, **options):
            if Path(path) in {it.resolve() for it in Path("/proc/self/fd").iterdir()}:
                raise PermissionError("The file is being used by another process")
            return function(path, *arguments, **options)

        return guarded

    monkeypatch.setattr(os, "symlink", refuse)
    for name in ("chown", "setxattr"):
        monkeypatch.delattr(os, name, raising=False)
    for name in ("unlink", "rename", "replace"):
        monkeypatch.setattr(Path, name, unless_open(getattr(Path, name)))
    for name in ("a", "b"):
        with staged(tmp_path) as stage:
            (stage / name).touch()
    assert [it.name for it in tmp_path.glob("[!.]*")] == ["b"]


@pytest.mark.parametrize(
    ("lacking", "options", "message"),
    [("bash", [], "needs a POSIX system"), ("sbatch", ["--slurm"], "needs SLURM")],
)
def test_a_build_is_refused_where_it_cannot_run(
    cli, tmp_path, monkeypatch, lacking, options, message
):
    monkeypatch.setattr("shutil.which", lambda name: None if name == lacking else name)
    command = [
        "build",
        "--config",
        RELEASES["0.3.0"] / "build.yaml",
        "--out",
        tmp_path / "out",
        *options,
    ]
    assert message in cli(*command).err
    assert not cli(*command, "--dry-run").failed
    assert not (tmp_path / "out").exists()
