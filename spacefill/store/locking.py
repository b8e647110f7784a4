"""Locks that end with their process, and that every user of a shared folder can take."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

_ANYONE = 0o666  # the file holds nothing, and must be opened for writing to be locked


@contextmanager
def locked(path: Path, seconds: float = -1) -> Iterator[None]:
    """Wait so long for the lock, by default for ever, and then raise `filelock.Timeout`."""
    with suppress(OSError):
        if not path.is_symlink():
            path.chmod(_ANYONE)  # an earlier version left it to its maker alone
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
