"""Put rows into a catalog's file, in today's format."""

import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

import sqlalchemy as sa

from spacefill._utils.atomic import replacing
from spacefill.store import database, schema
from spacefill.store.rows import Row, criterion_rows

Additions = Mapping[str, Sequence[Row]]
"""By the name of its table, each row that is new or changed."""


def insert(connection: sa.Connection, table: str, rows: Sequence[Row]) -> None:
    """Insert or replace rows. They may have scores that only a later version knows."""
    if rows:
        names = list(dict.fromkeys(name for row in rows for name in row))
        statement = sa.table(table, *map(sa.column, names)).insert().prefix_with("OR REPLACE")
        connection.execute(statement, [{name: row.get(name) for name in names} for row in rows])


def write(target: Path, additions: Additions, *ddl: sa.Executable) -> None:
    """Add rows to a catalog, which is made if need be. A finished copy takes the file's place."""
    with replacing(target) as copy, database.explained(target, "could not be written"):
        existed = target.exists()
        if existed:
            shutil.copyfile(target, copy)
        with database.engine(copy, writable=True).begin() as connection:
            connection.exec_driver_sql("PRAGMA journal_mode = MEMORY")
            connection.exec_driver_sql("PRAGMA synchronous = OFF")  # `replacing` syncs once
            if existed:
                schema.upgrade(connection)
            else:
                schema.create(connection)
            for statement in ddl:
                connection.execute(statement)
            for table, added in {"criteria": criterion_rows(), **additions}.items():
                insert(connection, table, added)
        if not existed:  # a bulk insert leaves pages half full
            with database.engine(copy, writable=True).connect() as connection:
                connection.exec_driver_sql("VACUUM")
