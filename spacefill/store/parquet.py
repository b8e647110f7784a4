"""A catalog as a folder of Parquet files, one for each table, with the values as plain lists."""

import hashlib
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import sqlalchemy as sa

from spacefill.atomic import replacing
from spacefill.errors import CatalogError
from spacefill.limits import checked_catalog_size
from spacefill.store import codec, database, rows, schema
from spacefill.store.catalog import Catalog, design_columns, read_tables
from spacefill.store.rows import Row
from spacefill.store.writing import insert

_TYPES = {int: pa.int64(), float: pa.float64(), str: pa.string(), bool: pa.bool_()}
_VALUES = [pa.field("matrix", pa.list_(pa.int32())), pa.field("points", pa.list_(pa.float64()))]
_ROWS_PER_GROUP = 1024
_MOST_VALUES = 500_000_000


def _types(table: sa.Table) -> dict[str, type]:
    return {column.name: column.type.python_type for column in table.columns}


def _fields(table: sa.Table, types: dict[str, type]) -> list[Any]:
    plain = (name for name in types if name not in ("bits", "packed"))
    fields = [pa.field(name, _TYPES[types[name]]) for name in plain]
    return fields + _VALUES if table is schema.designs else fields


def _unpacked(row: Row) -> Row:
    design = rows.to_design(row)
    flat = design.values.ravel()
    if design.levels is None:
        return {**row, "points": flat}
    return {**row, "matrix": flat.astype(np.int32)}


def export(catalog: Catalog, folder: Path) -> None:
    """Each file carries a mark of the whole, so that a mix of two exports is noticed."""
    tables = list(schema.metadata.tables.values())
    contents = dict(zip(tables, read_tables(catalog, *tables), strict=True))
    mark = hashlib.sha256(
        repr([contents[schema.origins], contents[schema.best]]).encode()
    ).hexdigest()
    about = {"spacefill_format": str(schema.FORMAT_VERSION), "spacefill_export": mark[:16]}
    folder.mkdir(parents=True, exist_ok=True)
    for table, found in contents.items():
        types = _types(table) | (design_columns(catalog) if table is schema.designs else {})
        layout = pa.schema(_fields(table, types), about)
        with (
            replacing(folder / f"{table.name}.parquet") as scratch,
            pq.ParquetWriter(scratch, layout, compression="zstd") as writer,
        ):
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
    """`designs` may have fewer criteria than this version, or more."""
    usual = _fields(table, _types(table))
    if table is not schema.designs:
        return bool(layout.equals(pa.schema(usual)))
    lacking = {field.name for field in usual if field not in layout}
    others = (field for field in layout if field not in usual)
    are_scores = all(field.type in (_TYPES[int], _TYPES[float]) for field in others)
    return are_scores and lacking <= schema.NO_LATE_COLUMNS.keys() - set(layout.names)


def _read(path: Path, table: sa.Table) -> tuple[list[Row], bytes]:
    try:
        file = pq.ParquetFile(path)
        about = file.schema_arrow.metadata or {}
        database.check_version(path, int(about[b"spacefill_format"]))
        if not _has_its_columns(file.schema_arrow, table):
            raise ValueError("its columns are not those of a catalog")
        found = _packed_designs(file) if table is schema.designs else file.read().to_pylist()
        return found, about[b"spacefill_export"]
    except CatalogError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError, pa.ArrowException) as error:
        raise CatalogError(f"{path} is damaged, or is no part of a catalog: {error}") from None


def read_into_memory(folder: Path) -> sa.Engine:
    if not (folder / "designs.parquet").exists():
        raise CatalogError(f"The folder {folder} holds neither catalog.sqlite nor designs.parquet.")
    engine = sa.create_engine(
        "sqlite://", poolclass=sa.StaticPool, connect_args={"check_same_thread": False}
    )
    marks = set()
    with database.explained(folder), engine.begin() as connection:
        schema.create(connection)
        for table in schema.metadata.tables.values():
            found, mark = _read(folder / f"{table.name}.parquet", table)
            marks.add(mark)
            for name in (name for name in (found or [{}])[0] if name not in table.c):
                schema.add_column(connection, sa.Column(name, sa.Float))
            insert(connection, table.name, found)
    if len(marks) > 1:
        raise CatalogError(f"The files in {folder} come from different exports. Export it again.")
    return engine
