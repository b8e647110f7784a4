"""A catalog as a folder of Parquet files, one for each table, with the values as plain lists."""

import hashlib
import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import sqlalchemy as sa

from spacefill._utils.limits import checked_catalog_size
from spacefill.errors import CatalogError
from spacefill.store import codec, database, rows, schema
from spacefill.store.rows import Row
from spacefill.store.writing import insert

_TYPES = {int: pa.int64(), float: pa.float64(), str: pa.string(), bool: pa.bool_()}
_VALUES = [pa.field("matrix", pa.list_(pa.int32())), pa.field("points", pa.list_(pa.float64()))]
_ROWS_PER_GROUP = 1024
_MOST_VALUES = 500_000_000
# Designs and their ids hardly compress, so a file that unpacks to more than this is no catalog.
_MOST_GROWTH, _FREE_BYTES = 1000, 32_000_000
_PACKING = ("bits", "packed")
_FORMAT, _EXPORT, _CHECKSUM = b"spacefill_format", b"spacefill_export", b"spacefill_checksum"
_ADVICE = "Copy the folder again, or delete it and run its build."


class Seal(NamedTuple):
    """The marks in a file's metadata by which damage, or a mix of exports, is noticed."""

    export: str  # the same in all the files that were written together
    checksum: str  # of its rows; empty in an older export


def file_name(table: sa.Table) -> str:
    return f"{table.name}.parquet"


def checksum(found: list[Row]) -> str:
    """A hash of a table's rows.

    Parquet's own checksums leave out the headers that say how its pages are to be read. A design's
    values are covered by its id. Numbers count as floats, whichever type they have.
    """
    digest = hashlib.sha256()
    for row in found:
        cells = {
            name: float(value) if isinstance(value, int) else value
            for name, value in row.items()
            if value is not None and name not in _PACKING
        }
        digest.update(json.dumps(cells, sort_keys=True, default=repr).encode())
    return digest.hexdigest()


def _types(table: sa.Table) -> dict[str, type]:
    return {column.name: column.type.python_type for column in table.columns}


def _fields(table: sa.Table, types: dict[str, type]) -> list[Any]:
    plain = (name for name in types if name not in _PACKING)
    fields = [pa.field(name, _TYPES[types[name]]) for name in plain]
    return fields + _VALUES if table is schema.designs else fields


def _unpacked(row: Row) -> Row:
    design = rows.to_design(row)
    flat = design.values.ravel()
    if design.levels is None:
        return {**row, "points": flat}
    return {**row, "matrix": flat.astype(np.int32)}


def write(
    path: Path, table: sa.Table, columns: dict[str, type], found: list[Row], seal: Seal
) -> None:
    """Write one table, with any `columns` that a later version has added to it."""
    about = {_FORMAT: str(schema.FORMAT_VERSION), _EXPORT: seal.export, _CHECKSUM: seal.checksum}
    layout = pa.schema(_fields(table, _types(table) | columns), about)
    with pq.ParquetWriter(path, layout, compression="zstd", write_page_checksum=True) as writer:
        for first in range(0, len(found), _ROWS_PER_GROUP):
            group = found[first : first + _ROWS_PER_GROUP]
            group = list(map(_unpacked, group)) if table is schema.designs else group
            writer.write_table(pa.Table.from_pylist(group, layout))


def _packed_designs(file: Any) -> list[Row]:
    sizes = file.read(["n", "p"]).to_pylist()
    declared = sum(np.prod(checked_catalog_size(row["n"], row["p"])) + 1 for row in sizes)
    groups = (file.metadata.row_group(index) for index in range(file.num_row_groups))
    held = sum(
        max(group.column(k).num_values for k in range(group.num_columns)) for group in groups
    )
    if held > min(declared, _MOST_VALUES):
        raise ValueError(f"it holds {held:,} values, more than its designs declare or than is read")
    found: list[Row] = []
    for batch in file.iter_batches(_ROWS_PER_GROUP):
        plain = batch.drop_columns(["matrix", "points"]).to_pylist()
        for row, matrix, points in zip(plain, batch["matrix"], batch["points"], strict=True):
            levels = rows.levels_of(row)
            values = (points if levels is None else matrix).values.to_numpy()
            row["bits"], row["packed"] = codec.encode(values, levels)
            found.append(row)
    return found


def _has_its_columns(layout: Any, table: sa.Table) -> bool:
    """Whether a file has the table's columns. `designs` may have fewer criteria, or more."""
    usual = _fields(table, _types(table))
    if table is not schema.designs:
        return bool(layout.equals(pa.schema(usual)))
    lacking = {field.name for field in usual if field not in layout}
    others = (field for field in layout if field not in usual)
    are_scores = all(field.type in (_TYPES[int], _TYPES[float]) for field in others)
    return are_scores and lacking <= schema.NO_LATE_COLUMNS.keys() - set(layout.names)


def _unpacks_within(path: Path, file: Any, most_bytes: int) -> bool:
    """Whether the file would fit in so many bytes, found without unpacking it."""
    groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
    chunks = [group.column(k) for group in groups for k in range(group.num_columns)]
    size = sum(chunk.total_uncompressed_size + 8 * chunk.num_values for chunk in chunks)
    if size > most_bytes:
        return False
    # A text that is stored once may be used in every row.
    names = [field.name for field in file.schema_arrow if field.type == _TYPES[str]]
    with pq.ParquetFile(path, read_dictionary=names) as coded:
        for texts in (part for column in coded.read(names).columns for part in column.chunks):
            size += pc.sum(pc.binary_length(texts.dictionary).take(texts.indices)).as_py() or 0
    return bool(size <= most_bytes)


def _read(path: Path, table: sa.Table) -> tuple[list[Row], Seal]:
    if not path.is_file():
        raise CatalogError(f"{path} is missing. {_ADVICE}")
    try:
        with open(path, "rb") as source:
            file = pq.ParquetFile(source, page_checksum_verification=True)
            about = file.schema_arrow.metadata or {}
            database.check_version(path, int(about[_FORMAT]))
            if not _has_its_columns(file.schema_arrow, table):
                raise CatalogError(f"{path} is damaged: its columns are not those of a catalog.")
            if not _unpacks_within(path, file, _FREE_BYTES + _MOST_GROWTH * path.stat().st_size):
                raise CatalogError(f"{path} unpacks to far more than a catalog of its size does.")
            found = _packed_designs(file) if table is schema.designs else file.read().to_pylist()
        seal = Seal(about[_EXPORT].decode(), about.get(_CHECKSUM, b"").decode())
    except (CatalogError, PermissionError):
        raise
    except (OSError, KeyError, TypeError, AttributeError, UnicodeError, pa.ArrowException):
        raise CatalogError(f"{path} is damaged, or is no part of a catalog. {_ADVICE}") from None
    except ValueError as error:
        raise CatalogError(f"{path} is damaged: {str(error).rstrip('.')}.") from None
    if seal.checksum and seal.checksum != checksum(found):
        raise CatalogError(f"{path} is damaged: its rows do not match their checksum. {_ADVICE}")
    return found, seal


def _read_folder(folder: Path) -> dict[sa.Table, list[Row]]:
    contents, seals = {}, {}
    for table in schema.metadata.tables.values():
        contents[table], seals[table] = _read(folder / file_name(table), table)
    if len({seal.export for seal in seals.values()}) > 1:
        raise CatalogError(f"The files in {folder} come from different exports. {_ADVICE}")
    if not any(seal.checksum for seal in seals.values()):
        # An older export has no checksums, but its mark is a hash of these two tables.
        marked = repr([contents[schema.origins], contents[schema.best]]).encode()
        if hashlib.sha256(marked).hexdigest()[:16] != seals[schema.best].export:
            raise CatalogError(f"{folder}: best.parquet or origins.parquet is damaged. {_ADVICE}")
    return contents


def read_into_memory(folder: Path) -> sa.Engine:
    """Load a folder of Parquet files into a SQLite database in memory."""
    if not (folder / "designs.parquet").exists():
        raise CatalogError(f"The folder {folder} holds neither catalog.sqlite nor designs.parquet.")
    engine = sa.create_engine(
        "sqlite://", poolclass=sa.StaticPool, connect_args={"check_same_thread": False}
    )
    with database.explained(folder), engine.begin() as connection:
        schema.create(connection)
        for table, found in _read_folder(folder).items():
            if not found:
                continue
            for name in found[0]:
                if name not in table.c:  # a criterion of a later version
                    schema.add_column(connection, sa.Column(name, sa.Float))
            insert(connection, table.name, found)
    return engine
