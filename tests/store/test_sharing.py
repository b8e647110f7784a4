"""Files that several users write, or that lie on a network share."""

import multiprocessing
import os
import shutil
import sqlite3
import stat
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest
from support import FORMAT_1, latin, stored

from spacefill import Catalog, Design, write_table
from spacefill.store.exporting import export
from spacefill.store.joining import address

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
    return [str(warning.message) for warning in said]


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


def test_sqlite_takes_the_address_of_a_catalog_on_a_share():
    assert address(PureWindowsPath(r"C:\a b\c#.db"), "ro") == "file:///C:/a%20b/c%23.db?mode=ro"
    assert address(PureWindowsPath(r"\\lab\all\c.db"), "ro") == "file:////lab/all/c.db?mode=ro"
    # Here two leading slashes mean one, so a "share" named after the first folders can be opened.
    shared = PureWindowsPath(f"/{FORMAT_1}")
    with pytest.raises(sqlite3.OperationalError, match="authority"):
        sqlite3.connect(shared.as_uri(), uri=True)
    with closing(sqlite3.connect(address(shared, "ro"), uri=True)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (1,)
