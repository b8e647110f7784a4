"""Replace a file so that readers, and a crash, see either all of the old one or all of the new."""

import glob
import os
import shutil
import stat
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from spacefill._utils.warning import warn

_WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_ACCESS_LIST = "system.posix_acl_access"  # where Linux keeps what `setfacl` grants


def _scratch_name(path: Path, mark: str) -> str:
    return f".{path.stem}.{mark}.partial{path.suffix}"


def remove_abandoned(path: Path) -> None:
    """Delete what killed writers of this path left. The caller must be its only writer."""
    for scratch in path.parent.glob(_scratch_name(Path(glob.escape(path.name)), "[0-9a-f]" * 8)):
        scratch.unlink()


def check_replaceable(path: Path) -> None:
    """Refuse a read-only or special file, which a rename would replace without complaint."""
    if not path.exists():
        return
    if not path.is_file():
        raise OSError(f"{path} is not a plain file, so it is not replaced.")
    if not (path.stat().st_mode & _WRITE_BITS and os.access(path, os.W_OK)):
        raise PermissionError(f"{path} is read-only, so it is not replaced.")


def _owners(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_uid, status.st_gid


def prepare_successor(new: Path, old: Path) -> None:
    """Put the new file on disk, with the owner, group and permissions of any old one."""
    with open(new, "r+b") as file:
        os.fsync(file.fileno())
    if not old.exists():
        return
    if hasattr(os, "chown"):
        user, group = _owners(old)
        with suppress(OSError):
            os.chown(new, -1, group)  # its members may do this
            os.chown(new, user, -1)  # and only root this
    shutil.copymode(old, new)
    if hasattr(os, "setxattr"):
        with suppress(OSError):
            os.setxattr(new, _ACCESS_LIST, os.getxattr(old, _ACCESS_LIST))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path to write. It takes the place of `path` if the block succeeds."""
    path = path.resolve()
    if not path.parent.is_dir():
        raise FileNotFoundError(f"The folder {path.parent} does not exist.")
    check_replaceable(path)
    if not os.access(path.parent, os.W_OK):
        raise PermissionError(f"The folder {path.parent} is read-only.")
    scratch = path.with_name(_scratch_name(path, uuid.uuid4().hex[:8]))
    try:
        yield scratch
        prepare_successor(scratch, path)
        changes_hands = path.exists() and _owners(path) != _owners(scratch)
        try:
            scratch.replace(path)
        except PermissionError:
            raise PermissionError(
                f"{path} cannot be replaced. Another program has it open, "
                "or its folder lets only its owner do that."
            ) from None
    finally:
        scratch.unlink(missing_ok=True)
    if changes_hands:
        warn(
            f"{path} now belongs to you, since only root can give a file away. "
            "Its permissions are kept, and so is its group if you are in it."
        )
