"""Files that several users write, and folders whose writer is killed."""

import itertools
import multiprocessing
import os
import shutil
import signal
import stat
import subprocess
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import pytest
from support import FORMAT_1, answers, latin, stored

from spacefill import Catalog, Design, write_table
from spacefill.publish.folder import staged
from spacefill.store import staging
from spacefill.store.exporting import export

FORK = multiprocessing.get_context("fork")
ANNA, BEN, LAB = 54321, 54322, 54320  # numbers with no names

needs_root = pytest.mark.skipif(os.getuid() != 0, reason="only root can act as two users")


@pytest.fixture
def shared():
    """Anna's catalog, which her group may write, in a folder that others can reach."""
    with tempfile.TemporaryDirectory() as folder:
        # This also imports all that a write needs, from where those users may not read.
        path = stored(Path(folder, "lab.sqlite"), Design(latin(4, 2), 4))
        Path(f"{path}.lock").unlink()
        for place, mode in ((path.parent, 0o775), (path, 0o664)):
            os.chown(place, ANNA, LAB)
            place.chmod(mode)
        yield path


def add_as(user, path, n):
    """In a process of its own. Returns the warnings."""
    os.setgroups([LAB])
    os.setgid(user)
    os.setuid(user)
    os.umask(0o077)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        stored(path, Design(latin(n, 2), n))
    return [str(it.message) for it in said]


def added_by(user, path, n):
    with ProcessPoolExecutor(1, FORK) as process:
        return process.submit(add_as, user, path, n).result()


def access(path):
    status = path.stat()
    return status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode)


@needs_root
def test_users_take_turns_and_none_is_shut_out(shared):
    assert added_by(ANNA, shared, 5) == added_by(0, shared, 6) == []
    assert access(shared) == (ANNA, LAB, 0o664)
    [warning] = added_by(BEN, shared, 7)
    assert "now belongs to you" in warning
    assert access(shared) == (BEN, LAB, 0o664)
    added_by(ANNA, shared, 8)
    assert set(Catalog(shared).table().n) == {4, 5, 6, 7, 8}


@needs_root
def test_a_lock_of_an_earlier_version_is_named_and_its_owner_opens_it(shared):
    (lock := Path(f"{shared}.lock")).touch(0o644)
    os.chown(lock, ANNA, ANNA)
    with pytest.raises(PermissionError, match="belongs to another user"):
        added_by(BEN, shared, 5)
    for n, user in ((6, ANNA), (7, BEN)):
        added_by(user, shared, n)
    assert set(Catalog(shared).table().n) == {4, 6, 7}


@needs_root
def test_a_file_that_only_its_owner_may_write_is_not_replaced_by_another(shared):
    shared.chmod(0o644)
    with pytest.raises(PermissionError, match="read-only"):
        added_by(BEN, shared, 5)


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("c.sqlite", lambda path: stored(path, Design(latin(5, 2), 5))),
        ("runs.csv", lambda path: write_table({"x": [1]}, path)),
        ("best.parquet", lambda path: export(Catalog(FORMAT_1), path.parent)),
    ],
)
def test_a_read_only_file_is_not_replaced(tmp_path, name, write):
    (path := shutil.copyfile(FORMAT_1, tmp_path / name)).chmod(0o444)
    with pytest.raises(PermissionError, match=f"{name} is read-only"):
        write(path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == FORMAT_1.read_bytes()


OLD = {"index.html": "1", "data/a.js": "1", "gone.html": "1"}
NEW = {"index.html": "2", "data/a.js": "2", "more/b.js": "2"}


def put(out, files):
    with staged(out) as stage:
        for name, text in files.items():
            (stage / name).parent.mkdir(exist_ok=True)
            (stage / name).write_text(text)


def run_watched(on_change, function, *arguments):
    """In a process of its own, with a call before each change to a folder. Returns its status."""

    def run():
        changes = itertools.count()

        def watch(event, _):
            if event in ("os.rename", "os.remove", "os.rmdir", "os.link", "os.symlink"):
                on_change(next(changes))

        sys.addaudithook(watch)
        function(*arguments)

    (process := FORK.Process(target=run)).start()
    process.join()
    return process.exitcode


def kill_at(moment, count):
    if count == moment:
        os.kill(os.getpid(), signal.SIGKILL)


def seen(out):
    return {name: (out / name).read_text() for name in OLD | NEW if (out / name).exists()}


@pytest.mark.parametrize("has_links", [True, False])
def test_a_kill_at_any_moment_leaves_no_mixed_site(tmp_path, monkeypatch, has_links):
    monkeypatch.setattr(os, "fsync", lambda file: None)  # it is slow, and a kill needs none
    if not has_links:
        monkeypatch.setattr(staging, "_has_links", lambda stage: False)
    put(site := tmp_path / "site", OLD)
    (site / "mine").write_text("mine")

    def copy_what_a_kill_would_leave(count):
        subprocess.run(["cp", "-a", site, tmp_path / f"moment-{count}"], check=True)

    assert run_watched(copy_what_a_kill_would_leave, put, site, NEW) == 0
    assert seen(site) == NEW
    moments = list(tmp_path.glob("moment-*"))
    assert len(moments) > 10
    for out in moments:
        if has_links:
            assert seen(out) in (OLD, NEW)
        assert len(set(seen(out).values())) <= 1
        with pytest.raises(TypeError):  # even a run that fails tidies up
            put(out, {"index.html": None})
        assert seen(out) in (OLD, NEW)
        left = {it.relative_to(out).as_posix() for it in out.rglob("*") if not it.is_dir()}
        assert left == {*seen(out), "mine", ".spacefill-files.json", ".spacefill-stage.lock"}
        assert not any(it.is_symlink() for it in out.rglob("*"))


def test_a_killed_export_leaves_a_whole_one_and_the_next_tidies_up(tmp_path):
    old, new = Catalog(FORMAT_1), Catalog(stored(tmp_path / "c.sqlite", Design(latin(5, 2), 5)))
    export(old, folder := tmp_path / "parquet")
    files = sorted(folder.iterdir())
    for moment, expected in ((0, old), (11, old), (25, new)):
        assert run_watched(partial(kill_at, moment), export, new, folder) == -signal.SIGKILL
        assert answers(folder) == answers(expected.path)
        (folder / ".best.0123abcd.partial.parquet").touch()  # as earlier versions left them
        export(old, folder)
        assert sorted(folder.iterdir()) == files
