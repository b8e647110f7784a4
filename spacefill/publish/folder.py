"""Put a set of files into a folder that may hold other things, which are never touched."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from spacefill._utils.paths import SITE_RECORD
from spacefill.store.locking import locked
from spacefill.store.staging import files_in, replacing_files

_LOCK = ".spacefill-stage.lock"  # it stays, since another writer may be waiting for it


def _recorded(out: Path) -> set[str]:
    """The files that earlier runs wrote, which alone may be replaced or removed."""
    record = out / SITE_RECORD
    try:
        names = set(json.loads(record.read_bytes())) if record.exists() else set()
        return {name for name in names if (out / name).resolve().is_relative_to(out)}
    except (ValueError, TypeError):
        raise ValueError(f"{record} is damaged. Publish into a new folder.") from None


def _check_unclaimed(path: Path) -> None:
    if path.exists() or path.is_symlink():
        raise ValueError(
            f"{path} is in the way, and was not written by publish. Move it, or use another folder."
        )


@contextmanager
def staged(out: Path) -> Iterator[Path]:
    """Yield an empty folder to fill. Only if the block succeeds do its files move into `out`."""
    out = out.resolve()
    existed = out.exists()
    out.mkdir(parents=True, exist_ok=True)
    try:
        with locked(out / _LOCK), replacing_files(out) as (new, outdated):
            yield new
            ours = _recorded(out)
            names = files_in(new)
            for name in sorted(names - ours):
                _check_unclaimed(out / name)
            outdated.update(ours - names)
            (new / SITE_RECORD).write_bytes(json.dumps(sorted(names), indent=0).encode())
    except BaseException:
        if not existed and {path.name for path in out.iterdir()} <= {_LOCK}:
            with suppress(OSError):
                (out / _LOCK).unlink(missing_ok=True)
                out.rmdir()
        raise
