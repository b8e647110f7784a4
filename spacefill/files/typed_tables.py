"""Tables in NumPy and Parquet files, which state their own names, types and sizes."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from spacefill.files.cells import Sheet, as_lines, check_extent, or_damaged, without_index
from spacefill.files.text import MAX_UNPACKED_BYTES, check_unpacked_size

_ROWS_IN_A_BATCH = 65_536


def split_numpy(path: Path) -> Sheet:
    """The table in a .npy file: a matrix, or an array of records."""
    kind = "a NumPy array of numbers or text, with no objects"
    with or_damaged(path, kind):
        # Objects are pickled, and to load a pickle is to run it.
        array = np.load(path, allow_pickle=False, mmap_mode="r")
    names = array.dtype.names
    if array.ndim != (1 if names else 2):
        raise ValueError(f"{path} holds an array of shape {array.shape}, not a table.")
    check_extent(path, len(array), len(names) if names else array.shape[1])
    with or_damaged(path, kind):
        columns = [array[name] for name in names] if names else [array]
        for column in columns:
            if column.dtype.kind == "U":  # NumPy does not check that its text is Unicode
                column.astype(column.dtype.newbyteorder("<")).tobytes().decode("utf-32-le")
        rows = [names, *array.tolist()] if names else array.tolist()
    return Sheet(as_lines(rows, path), "NumPy array", bool(names))


def _chunks(metadata: Any) -> Iterator[Any]:
    for group in map(metadata.row_group, range(metadata.num_row_groups)):
        yield from map(group.column, range(group.num_columns))


def _longest_row(chunks: list[Any]) -> int:
    """An upper bound on a row's bytes.

    A text that repeats is stored once, so it may be as long as its whole chunk.
    """
    longest: dict[str, int] = {}
    for chunk in chunks:
        if not chunk.physical_type.endswith("BYTE_ARRAY"):
            continue
        name = chunk.path_in_schema
        in_one_cell = chunk.num_values if ".list." in name else 1
        longest[name] = max(longest.get(name, 0), chunk.total_uncompressed_size * in_one_cell)
    return sum(longest.values())


def _batches(file: Any, rows: int, path: Path) -> Iterator[Any]:
    with or_damaged(path, "a Parquet file"):
        yield from file.iter_batches(rows, use_threads=False)


def split_parquet(path: Path, keep_index: bool) -> Sheet:
    """The table in a Parquet file, read in batches so that it cannot unpack past the limit."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    with or_damaged(path, "a Parquet file"):
        file = pq.ParquetFile(path)
        chunks = list(_chunks(file.metadata))
        names = file.schema_arrow.names
        longest_row = _longest_row(chunks)
        index = list((file.schema_arrow.pandas_metadata or {}).get("index_columns", ()))
    values = sum(chunk.num_values for chunk in chunks)
    check_extent(path, file.metadata.num_rows, len(names), values)
    stated_size = sum(chunk.total_uncompressed_size for chunk in chunks)
    check_unpacked_size(path, max(longest_row, stated_size))
    batches = []
    size = 0
    at_once = min(_ROWS_IN_A_BATCH, MAX_UNPACKED_BYTES // max(longest_row, 1))
    for batch in _batches(file, at_once, path):
        # Python would hold a category's text anew for each row.
        with or_damaged(path, "a Parquet file"):
            columns = [
                column.dictionary_decode() if pa.types.is_dictionary(column.type) else column
                for column in batch.columns
            ]
        size += sum(column.nbytes for column in columns)
        check_unpacked_size(path, size)
        batches.append(columns)
    kept = [k for k, name in enumerate(names) if keep_index or name not in index]
    rows: list[Any] = [[names[k] for k in kept]]
    with or_damaged(path, "a Parquet file"):
        for columns in batches:
            rows += zip(*(columns[k].to_pylist() for k in kept), strict=True)
    sheet = Sheet(as_lines(rows, path), "Parquet", has_header=True)
    left_out = [name for k, name in enumerate(names) if k not in kept]
    return without_index(sheet, left_out) if left_out else sheet
