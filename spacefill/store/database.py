"""Open a catalog's SQLite file, and say plainly what is wrong with one that will not open."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from spacefill.errors import CatalogError
from spacefill.store.joining import address
from spacefill.store.schema import APPLICATION_ID, FORMAT_VERSION

_MAGIC = b"SQLite format 3\0"


def check_version(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise CatalogError(
            f"{path} has catalog format {version}, which is newer than this spacefill reads "
            f"({FORMAT_VERSION}). Upgrade spacefill."
        )


def check_header(path: Path) -> None:
    """Refuse a file that is not a catalog, is too new, or is cut off."""
    try:
        with open(path, "rb") as file:
            header = file.read(100)
            size = file.seek(0, os.SEEK_END)
    except OSError as error:
        raise CatalogError(f"The catalog {path} cannot be read: {error.strerror}.") from None

    def field(offset: int, length: int = 4) -> int:
        return int.from_bytes(header[offset : offset + length])

    # The offsets are those of SQLite's file format.
    page_size, page_count = field(16, 2), field(28)
    version, application = field(60), field(68)
    if not header.startswith(_MAGIC) or application != APPLICATION_ID or not version:
        raise CatalogError(f"{path} is not a spacefill catalog, or is damaged.")
    check_version(path, version)
    if size < page_size * page_count:
        raise CatalogError(f"The catalog {path} is damaged: it is cut off.")


def engine(path: Path, *, writable: bool = False) -> sa.Engine:
    """An engine that opens the file for each use, so threads, forks and new files need no care."""
    uri = address(path.absolute(), "rwc" if writable else "ro")

    def connect() -> sqlite3.Connection:
        connection = sqlite3.connect(uri, uri=True)
        connection.execute("PRAGMA trusted_schema = OFF")
        return connection

    return sa.create_engine("sqlite://", creator=connect, poolclass=sa.NullPool)


@contextmanager
def explained(path: Path, doing: str = "is damaged") -> Iterator[None]:
    """Turn the database's errors into a `CatalogError` that names the file."""
    try:
        yield
    except sa.exc.SQLAlchemyError as error:
        raise CatalogError(
            f"The catalog {path} {doing}: {getattr(error, 'orig', error)}."
        ) from None


def check_structure(connection: sa.Connection, path: Path) -> None:
    """Refuse damaged pages or indexes, and SQL in the file that its use would set running."""
    verdict = connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar()
    if verdict != "ok":
        raise CatalogError(f"The catalog {path} is damaged: {' '.join(str(verdict).split())}.")
    check_passive(connection, path)


def check_passive(connection: sa.Connection, path: Path) -> None:
    """Refuse a trigger, or a view in a table's place, since using it would run the file's SQL."""
    found = connection.exec_driver_sql(
        "SELECT name FROM sqlite_master WHERE type = 'trigger' OR type = 'view' AND lower(name) IN "
        "('designs', 'origins', 'best', 'profiles', 'methods', 'criteria')"
    ).scalar()
    if found:
        raise CatalogError(
            f"The catalog {path} holds a trigger or view, {found!r}, which is not run."
        )
