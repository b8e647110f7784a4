"""Export a catalog as a folder of Parquet files."""

import hashlib
from pathlib import Path

from spacefill._utils.atomic import remove_abandoned
from spacefill.store import parquet, schema
from spacefill.store.catalog import Catalog, design_columns, read_tables
from spacefill.store.staging import replacing_files


def export(catalog: Catalog, folder: Path) -> None:
    """Write a file for each table. All carry one mark, so that a mix of two exports is noticed."""
    tables = list(schema.metadata.tables.values())
    contents = dict(zip(tables, read_tables(catalog, *tables), strict=True))
    checksums = {table: parquet.checksum(found) for table, found in contents.items()}
    mark = hashlib.sha256("".join(checksums.values()).encode()).hexdigest()[:16]
    with replacing_files(folder) as (new, _):
        for table, found in contents.items():
            name = parquet.file_name(table)
            remove_abandoned(folder / name)  # earlier versions wrote each file beside its place
            columns = design_columns(catalog) if table is schema.designs else {}
            parquet.write(new / name, table, columns, found, parquet.Seal(mark, checksums[table]))
