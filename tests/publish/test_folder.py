"""A site replaces its own files in a folder, all or none, and touches no others."""

import os
from pathlib import Path

import pytest
from support import bytes_in

from spacefill._utils.paths import SITE_RECORD
from spacefill.publish import folder
from spacefill.publish.folder import staged


def put(out, **files):
    with folder.staged(out) as stage:
        for name, text in files.items():
            (stage / name).write_text(text)


def test_only_its_own_files_are_replaced_or_removed(tmp_path):
    (tmp_path / "mine").write_text("mine")
    put(tmp_path, a="1", b="1")
    put(tmp_path, a="2")
    with pytest.raises(ValueError, match="mine is in the way"):
        put(tmp_path, a="3", mine="3")
    assert {file.name: file.read_text() for file in tmp_path.glob("[!.]*")} == {
        "mine": "mine",
        "a": "2",
    }


def test_a_failed_run_leaves_the_previous_site_whole(tmp_path, monkeypatch):
    put(tmp_path, a="1", b="1")
    before, rename = bytes_in(tmp_path), Path.rename
    with pytest.raises(TypeError):
        put(tmp_path, a="2", b=None)

    def fail_at_c(source, target):
        if source.name == "c":
            raise OSError("No space left")
        rename(source, target)

    monkeypatch.setattr(Path, "rename", fail_at_c)
    with pytest.raises(OSError, match="No space"):
        put(tmp_path, a="2", c="2")
    assert bytes_in(tmp_path) == before


def test_publish_needs_neither_links_nor_to_delete_or_move_an_open_file(tmp_path, monkeypatch):
    def refuse(*arguments, **options):
        raise OSError("A required privilege is not held by the client")

    def unless_open(function):
        def guarded(path, *arguments, **options):
            if Path(path) in {link.resolve() for link in Path("/proc/self/fd").iterdir()}:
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
    assert [path.name for path in tmp_path.glob("[!.]*")] == ["b"]


def test_a_record_cannot_have_a_file_outside_the_folder_removed(tmp_path):
    (tmp_path / "mine").write_text("mine")
    out = tmp_path / "site"
    put(out, a="1")
    (out / SITE_RECORD).write_text('["a", "../mine"]')
    put(out, a="2")
    assert (tmp_path / "mine").read_text() == "mine"
