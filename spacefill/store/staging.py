"""Replace several files in a folder at one stroke, and leave its other files alone.

The new files are written in a hidden stage. Each old file then gives way to a link that leads,
through `current`, to its own contents. One rename turns `current` to the new files, and they
move into the links' places. So even after a kill, readers find all old files or all new ones.

Where there are no links, as on Windows, all old files leave before any new one comes. A kill
then leaves some missing, but never a mix. Either way, the next writer first tidies up.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from spacefill._utils.atomic import check_replaceable, prepare_successor

_STAGE = ".spacefill-stage"


class Replacement(NamedTuple):
    new: Path  # an empty folder, for the new files
    outdated: set[str]  # the names of files to remove at the same stroke


def files_in(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def _with_parent(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _has_links(stage: Path) -> bool:
    if os.name != "posix":
        return False
    try:
        (stage / "probe").touch()
        (stage / "hard").hardlink_to(stage / "probe")
        (stage / "soft").symlink_to("probe")
    except OSError:
        return False
    return True


def _switch_by_links(folder: Path, stage: Path, names: list[str]) -> None:
    (stage / "current").symlink_to("old")
    for name in names:
        place = folder / name
        link = _with_parent(stage / "links" / name)
        if place.exists():
            _with_parent(stage / "old" / name).hardlink_to(place.resolve())
        link.symlink_to(os.path.relpath(stage / "current" / name, place.parent.resolve()))
        link.rename(place)
    (stage / "next").symlink_to("new")
    (stage / "next").rename(stage / "current")


def _switch_by_moves(folder: Path, stage: Path, names: list[str]) -> None:
    for name in names:
        if (folder / name).exists():
            (folder / name).rename(_with_parent(stage / "old" / name))
    (stage / "new").rename(stage / "current")


def _settle(folder: Path, stage: Path) -> None:
    """Finish a switch that has been made, or undo one that has not. It may be cut short too."""
    chosen = stage / "current" if (stage / "current").exists() else stage / "old"
    for name in sorted(files_in(chosen)):
        (chosen / name).replace(_with_parent(folder / name))
    for name in files_in(stage / "old") | files_in(stage / "new"):
        if (folder / name).is_symlink() and not (folder / name).exists():
            (folder / name).unlink()
    for leftover in (stage / "old", stage):  # without `current`, old files would be put back
        if leftover.exists():
            shutil.rmtree(leftover)


@contextmanager
def replacing_files(folder: Path) -> Iterator[Replacement]:
    """Yield a stage for new files, which enter the folder only if the block succeeds.

    The caller must be the only writer of these files.
    """
    folder = folder.resolve()
    stage = folder / _STAGE
    _settle(folder, stage)
    try:
        replacement = Replacement(stage / "new", set())
        replacement.new.mkdir(parents=True)
        yield replacement
        written = files_in(replacement.new)
        names = sorted(written | replacement.outdated)
        for name in names:
            check_replaceable(_with_parent(folder / name))
        for name in written:
            prepare_successor(replacement.new / name, folder / name)
        switch = _switch_by_links if _has_links(stage) else _switch_by_moves
        switch(folder, stage, names)
    finally:
        _settle(folder, stage)
