"""Locks that end with their process, and that every user of a shared folder can take."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

_ANYONE = 0o666  # the file holds nothing, and must be opened for writing to be locked


def _open_to_all(path: Path) -> None:
    """Let every user take a lock that an earlier version left to its maker.

    Only the maker can do this. No link is followed.
    """
    with suppress(OSError):
        descriptor = os.open(path, os.O_RDWR | os.O_NOFOLLOW)
        try:
            if os.fstat(descriptor).st_nlink == 1:
                os.fchmod(descriptor, _ANYONE)
        finally:
            os.close(descriptor)


@contextmanager
def locked(path: Path, seconds: float = -1) -> Iterator[None]:
    """Hold the lock. After `seconds` of waiting, by default for ever, raise `filelock.Timeout`."""
    if os.name == "posix":
        _open_to_all(path)
    lock = FileLock(path, timeout=seconds, mode=_ANYONE)
    try:
        lock.acquire()
    except PermissionError:
        if not path.exists():
            raise PermissionError(f"The folder {path.parent} is read-only.") from None
        raise PermissionError(
            f"The lock {path} belongs to another user. If nobody is writing there, delete it."
        ) from None
    try:
        yield
    finally:
        lock.release()
