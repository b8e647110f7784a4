"""Join the volumes in git into the one catalog that the library reads.

A volume has a catalog's tables, with the rows that one campaign added or changed. The package's
build hook runs this file on its own, so it imports only the standard library.
"""

import os
import sqlite3
from contextlib import closing
from pathlib import Path, PurePath

RESCORED = "rescored"  # a volume's table of new criteria's scores, for earlier volumes' designs


def volumes(folder: Path) -> list[Path]:
    return sorted(folder.glob("[0-9]*.sqlite"))


def address(path: PurePath, mode: str) -> str:
    """SQLite's URI for an absolute path. It refuses a host, so a share's server joins the path."""
    uri = path.as_uri()
    if not uri.startswith("file:///"):
        uri = uri.replace("file://", "file:////", 1)
    return f"{uri}?mode={mode}"


def _read_only(path: Path) -> str:
    return address(path.absolute(), "ro")


def _open(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(_read_only(path), uri=True)


def _columns(connection: sqlite3.Connection, schema: str, table: str) -> list[str]:
    found = connection.execute("SELECT name FROM pragma_table_info(?, ?)", (table, schema))
    return [f'"{name}"' for (name,) in found]


def _lay_out(joined: sqlite3.Connection, newest: Path) -> list[str]:
    """Create the tables of the newest volume in the joined catalog, and return their names."""
    with closing(_open(newest)) as volume:
        for pragma in ("page_size", "application_id", "user_version"):
            [(value,)] = volume.execute(f"PRAGMA {pragma}")
            joined.execute(f"PRAGMA {pragma} = {value}")
        parts = volume.execute(
            "SELECT type, name, sql FROM sqlite_master WHERE sql NOT NULL AND tbl_name != ?",
            (RESCORED,),
        ).fetchall()
    for _, _, statement in parts:
        joined.execute(statement)
    return [name for kind, name, _ in parts if kind == "table"]


def _add(joined: sqlite3.Connection, volume: Path, tables: list[str]) -> None:
    joined.execute("ATTACH ? AS volume", (_read_only(volume),))
    with joined:
        for table in tables:
            columns = ", ".join(_columns(joined, "volume", table))
            joined.execute(
                f"REPLACE INTO main.{table} ({columns}) SELECT {columns} FROM volume.{table}"
            )
        scores = ", ".join(_columns(joined, "volume", RESCORED)[1:])
        if scores:
            joined.execute(
                f"UPDATE main.designs SET ({scores}) = "
                f"(SELECT {scores} FROM volume.{RESCORED} AS new WHERE new.id = designs.id) "
                f"WHERE id IN (SELECT id FROM volume.{RESCORED})"
            )
        joined.execute("INSERT INTO volumes VALUES (?)", (volume.name,))
    joined.execute("DETACH volume")


def join(folder: Path, target: Path) -> None:
    """Write the volumes as one catalog, whole or not at all. Later rows replace earlier ones."""
    found = volumes(folder)
    scratch = target.with_name(f".{target.stem}.{os.urandom(4).hex()}.partial{target.suffix}")
    try:
        with closing(sqlite3.connect(":memory:", uri=True)) as joined:
            tables = _lay_out(joined, found[-1])
            joined.execute("CREATE TABLE volumes (name TEXT)")
            for volume in found:
                _add(joined, volume, tables)
            joined.execute("VACUUM INTO ?", (str(scratch.absolute()),))
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def is_joined(folder: Path, target: Path) -> bool:
    """Whether the target holds just these volumes, as they are now."""
    found = volumes(folder)
    try:
        with closing(_open(target)) as joined:
            names = [name for (name,) in joined.execute("SELECT name FROM volumes")]
    except sqlite3.Error:
        return False
    is_newer = all(volume.stat().st_mtime <= target.stat().st_mtime for volume in found)
    return is_newer and names == [volume.name for volume in found]
