"""Write a table in the format that its file's ending names. Floats read back exactly."""

import csv
import datetime
import json
import math
import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import numpy as np
from numpy.typing import ArrayLike

from spacefill.arrays import Array
from spacefill.atomic import replacing
from spacefill.errors import unknown

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, list[Any]]

_COLUMN_WIDTH = 19  # in a workbook: a date with its time


def numbered(values: Array) -> Columns:
    """An array's columns, named x1, x2 and so on."""
    return {f"x{k}": column.tolist() for k, column in enumerate(values.T, 1)}


def _plain(value: Any) -> Any:
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]")
    if isinstance(value, np.generic):
        return _plain(value.item())
    # NaN and pandas' missing time do not equal themselves, and its NA will not say.
    return value if isinstance(value, np.ndarray) or (value == value) is True else None


def plain_values(column: Any) -> list[Any]:
    """Python's own types, with None for all that is missing. Times, all at midnight, are dates."""
    if isinstance(dtype := getattr(column, "dtype", None), np.dtype) and dtype.kind in "iubf":
        return [value if value == value else None for value in column.tolist()]
    values = [_plain(value) for value in column]
    times = [value for value in values if isinstance(value, datetime.datetime)]
    if times and all(time.time() == datetime.time() and not time.tzinfo for time in times):
        return [it.date() if isinstance(it, datetime.datetime) else it for it in values]
    return values


def as_columns(table: Any) -> Columns:
    return {str(name): plain_values(column) for name, column in table.items()}


def _rows(columns: Columns) -> list[Any]:
    return [list(columns), *zip(*columns.values(), strict=True)]


def inert(cell: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    return (
        f"'{cell}"
        if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r"))
        else cell
    )


def without_guard(cell: str) -> str:
    """The text that `inert` was given."""
    return cell[1:] if cell.startswith(("'-", "'=", "'+", "'@")) else cell


def print_delimited(columns: Columns, file: TextIO, delimiter: str = ",") -> None:
    writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
    writer.writerows(map(inert, row) for row in _rows(columns))


def _delimited(delimiter: str, columns: Columns, path: Path) -> None:
    with open(path, "w", encoding="utf-8", newline="") as file:
        print_delimited(columns, file, delimiter)


def _json(columns: Columns, path: Path) -> None:
    runs = (dict(zip(columns, row, strict=True)) for row in _rows(columns)[1:])
    path.write_text("[\n" + ",\n".join(json.dumps(run, default=str) for run in runs) + "\n]\n")


def _texts(column: list[Any]) -> list[str | None]:
    return [None if value is None else str(value) for value in column]


def _parquet(columns: Columns, path: Path) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    def array(column: list[Any]) -> Any:
        try:
            return pa.array(column)
        except (pa.ArrowException, OverflowError):  # a column has one type
            return pa.array(_texts(column))

    pq.write_table(pa.table({name: array(column) for name, column in columns.items()}), path)


def _array(column: list[Any]) -> Array:
    array = np.array([np.nan if value is None else value for value in column])
    return array if array.dtype.kind in "biuf" else np.array([it or "" for it in _texts(column)])


def _numpy(columns: Columns, path: Path) -> None:
    """A plain matrix, or an array of records if some column is text."""
    arrays = [_array(column) for column in columns.values()]
    if any(array.dtype.kind == "U" for array in arrays):
        fields = [(name, array.dtype) for name, array in zip(columns, arrays, strict=True)]
        table: Array = np.rec.fromarrays(arrays, fields)
    else:
        table = np.column_stack(arrays)
    with open(path, "wb") as file:
        np.save(file, table, allow_pickle=False)


def _workbook(columns: Columns, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.utils import get_column_letter

    rows = _rows(columns)
    for text in (cell for row in rows for cell in row if isinstance(cell, str)):
        if ILLEGAL_CHARACTERS_RE.search(text):
            raise ValueError(f"A workbook cannot hold the control character in {text!r}.")
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Runs")
    for k, name in enumerate(columns, 1):  # a date in a narrow column shows as ####
        sheet.column_dimensions[get_column_letter(k)].width = max(len(name) + 2, _COLUMN_WIDTH)

    def cell(value: Any) -> Any:
        # Left alone, openpyxl would take "=A1" as a formula, and keep only 16 digits of a number.
        is_native = isinstance(value, bool | datetime.date | datetime.time | None)
        if is_native and not getattr(value, "tzinfo", None):
            return value
        is_number = isinstance(value, int | float) and abs(value) != math.inf
        made = WriteOnlyCell(sheet, repr(value) if is_number else str(value))
        made.data_type = "n" if is_number else "s"
        return made

    for row in rows:
        sheet.append([cell(value) for value in row])
    book.save(path)


_WRITERS: dict[str, Callable[[Columns, Path], None]] = {
    ".csv": partial(_delimited, ","),
    ".tsv": partial(_delimited, "\t"),
    ".json": _json,
    ".parquet": _parquet,
    ".npy": _numpy,
    ".xlsx": _workbook,
}


def check_destination(path: Path) -> None:
    """So that a long search is not lost to a slip in the name of its file."""
    if path.suffix.lower() not in _WRITERS:
        raise unknown("file ending", path.suffix, _WRITERS)
    if not path.absolute().parent.is_dir():
        raise ValueError(f"The folder {path.parent} does not exist.")


def write_table(
    table: "pd.DataFrame | Mapping[str, Any] | ArrayLike", path: str | os.PathLike[str]
) -> None:
    """Write a run sheet or a design as .csv, .tsv, .json, .parquet, .npy or .xlsx, atomically."""
    path = Path(path)
    check_destination(path)
    columns = as_columns(table if hasattr(table, "items") else numbered(np.asarray(table)))
    with replacing(path) as scratch:
        _WRITERS[path.suffix.lower()](columns, scratch)
