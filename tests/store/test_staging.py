"""A folder whose writer is killed holds all of its old files or all of the new ones."""

import itertools
import multiprocessing
import os
import signal
import subprocess
import sys
from functools import partial

import pytest
from support import FORMAT_1, answers, latin, stored

from spacefill import Catalog, Design
from spacefill.publish.folder import staged
from spacefill.store import staging
from spacefill.store.exporting import export

FORK = multiprocessing.get_context("fork")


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
        left = {path.relative_to(out).as_posix() for path in out.rglob("*") if not path.is_dir()}
        assert left == {*seen(out), "mine", ".spacefill-files.json", ".spacefill-stage.lock"}
        assert not any(path.is_symlink() for path in out.rglob("*"))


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
