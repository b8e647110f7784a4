"""Write a table in the format that its file's ending names. Floats read back exactly."""

import contextlib
import csv
import datetime
import itertools
import json
import math
import os
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, TextIO

import numpy as np
from numpy.typing import ArrayLike

from spacefill._utils.arrays import Array
from spacefill._utils.atomic import replacing
from spacefill._utils.options import option
from spacefill._utils.warning import warn
from spacefill.errors import unknown
from spacefill.files.columns import Columns, as_columns

if TYPE_CHECKING:
    import pandas as pd

_ENDINGS = (".csv", ".tsv", ".json", ".parquet", ".npy", ".xlsx")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")

# What a workbook can hold.
_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT = 2**20, 2**14, 32_767
_LARGEST_WHOLE, _FIRST_YEAR = 2**53, 1900
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_COLUMN_WIDTH = 19  # a date with its time


def _rows(columns: Columns) -> Iterator[Sequence[Any]]:
    return itertools.chain([list(columns)], zip(*columns.values(), strict=True))


def texts_in(columns: Columns) -> list[str]:
    """The names and the cells that are text, each once."""
    cells = itertools.chain(columns, *columns.values())
    return list(dict.fromkeys(cell for cell in cells if isinstance(cell, str)))


def inert(cell: Any) -> Any:
    """Guard a cell with an apostrophe, if it is text that a spreadsheet would run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def without_guard(cell: str) -> str:
    """The text that `inert` was given."""
    return cell[1:] if cell.startswith("'") and cell.startswith(_FORMULA_STARTS, 1) else cell


def print_delimited(
    columns: Columns, file: TextIO, delimiter: str = ",", *, plain: bool = False
) -> None:
    """Write CSV or TSV to an open file, with formulas guarded unless `plain`."""
    rows = _rows(columns)
    guarded = [] if plain else [text for text in texts_in(columns) if inert(text) != text]
    if guarded:
        warn(
            f"Text such as {guarded[0]!r} gets an apostrophe before it, so that a spreadsheet "
            f"does not run it. For a program to read, give {option('plain', True)}."
        )
        rows = (list(map(inert, row)) for row in rows)
    # The writer quotes a carriage return only if its own lines end with one.
    lines = SimpleNamespace(write=lambda line: file.write(line.removesuffix("\r\n") + "\n"))
    csv.writer(lines, delimiter=delimiter, lineterminator="\r\n").writerows(rows)


def _delimited(columns: Columns, path: Path, delimiter: str, plain: bool) -> None:
    # Excel takes a file for UTF-8 only by its byte-order mark, which some programs trip over.
    needs_mark = not plain and not all(map(str.isascii, texts_in(columns)))
    with open(path, "w", encoding="utf-8-sig" if needs_mark else "utf-8", newline="") as file:
        print_delimited(columns, file, delimiter, plain=plain)


def _json(columns: Columns, path: Path) -> None:
    def finite(value: Any) -> Any:
        # JSON has no word for infinity.
        return str(value) if isinstance(value, float) and math.isinf(value) else value

    encode = json.JSONEncoder(default=str).encode
    rows = zip(*columns.values(), strict=True)
    runs = (encode(dict(zip(columns, map(finite, row), strict=True))) for row in rows)
    path.write_text("[\n" + ",\n".join(runs) + "\n]\n")


def _of_one_type(values: list[Any]) -> Any:
    """A column as an Arrow array, and as text if its types are mixed.

    Arrow would turn True among numbers into 1, and cut times among dates to their days.
    """
    import pyarrow as pa

    present = (value for value in values if value is not None)
    kinds = {float if isinstance(value, float) else type(value) for value in present}
    if len(kinds) < 2 or kinds == {int, float}:
        with contextlib.suppress(pa.ArrowException, OverflowError):
            return pa.array(values)
    return pa.array([None if value is None else str(value) for value in values])


def _parquet(columns: Columns, path: Path, table: Any) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    arrow = pa.table({name: _of_one_type(values) for name, values in columns.items()})
    # pandas' own types, such as categories and whole numbers with gaps, come back as they were.
    if hasattr(table, "set_axis") and not any(dtype.name == "object" for dtype in table.dtypes):
        frame = table.set_axis(list(columns), axis=1)
        with contextlib.suppress(pa.ArrowException, TypeError):  # as for complex numbers
            arrow = pa.Table.from_pandas(frame, preserve_index=False)
    pq.write_table(arrow, path)


def _would_be_rounded(column: list[Any]) -> bool:
    """Whether a column has whole numbers that floats cannot hold."""
    return any(isinstance(value, int) and abs(value) > _LARGEST_WHOLE for value in column)


def _array(column: list[Any]) -> Array:
    if all(isinstance(value, int | float | None) for value in column):
        array = np.array([np.nan if value is None else value for value in column])
        if array.dtype.kind in "iu" or not _would_be_rounded(column):
            return array
    return np.array(["" if value is None else str(value) for value in column])


def _numpy(columns: Columns, path: Path) -> None:
    """A plain matrix, or an array of records if one type cannot hold all columns."""
    arrays = [_array(column) for column in columns.values()]
    kinds = {array.dtype.kind for array in arrays}
    if "U" in kinds or (len(kinds) > 1 and any(map(_would_be_rounded, columns.values()))):
        fields = [(name, array.dtype) for name, array in zip(columns, arrays, strict=True)]
        table: Array = np.rec.fromarrays(arrays, fields)
    else:
        table = np.column_stack(arrays)
    # It would warn that names outside Latin-1 need NumPy 1.17.
    with open(path, "wb") as file, warnings.catch_warnings(action="ignore"):
        np.save(file, table, allow_pickle=False)


def _check_fits_a_workbook(columns: Columns) -> None:
    if len(columns) > _MOST_COLUMNS or max(map(len, columns.values())) >= _MOST_ROWS:
        raise ValueError(
            f"A workbook holds at most {_MOST_ROWS:,} rows and {_MOST_COLUMNS:,} columns."
        )
    for text in texts_in(columns):
        if _NOT_IN_XML.search(text):
            raise ValueError(f"A workbook cannot hold the control character in {text!r}.")
        if len(text) > _LONGEST_TEXT:
            raise ValueError(
                f"A workbook's cell holds at most {_LONGEST_TEXT:,} characters, "
                f"and {text[:20]!r}... has {len(text):,}."
            )


def _workbook(columns: Columns, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    _check_fits_a_workbook(columns)
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Runs")
    for k, name in enumerate(columns, 1):  # a date in a narrow column shows as ####
        sheet.column_dimensions[get_column_letter(k)].width = max(len(name) + 2, _COLUMN_WIDTH)

    def cell(value: Any) -> Any:
        # Left alone, openpyxl would take "=A1" as a formula, and keep only 16 digits of a number.
        if isinstance(value, bool | datetime.date | datetime.time | datetime.timedelta | None):
            is_early = getattr(value, "year", _FIRST_YEAR) < _FIRST_YEAR
            return str(value) if is_early or getattr(value, "tzinfo", None) else value
        is_exact_whole = isinstance(value, int) and abs(value) <= _LARGEST_WHOLE
        is_number = is_exact_whole or (isinstance(value, float) and math.isfinite(value))
        made = WriteOnlyCell(sheet, repr(value) if is_number else str(value))
        made.data_type = "n" if is_number else "s"
        return made

    with open(path, "wb") as file:  # so that a folder that is closed to us is found at once
        for row in _rows(columns):
            sheet.append([cell(value) for value in row])
        book.save(file)


def check_destination(path: Path) -> None:
    """Refuse a bad file name early, so that a long search is not lost to it."""
    if path.suffix.lower() not in _ENDINGS:
        raise unknown("file ending", path.suffix, _ENDINGS)
    if not path.absolute().parent.is_dir():
        raise ValueError(f"The folder {path.parent} does not exist.")


def write_table(
    table: "pd.DataFrame | Mapping[str, Any] | ArrayLike",
    path: str | os.PathLike[str],
    *,
    plain: bool = False,
) -> None:
    """Write a run sheet or a design to a file, from which its floats read back exactly.

    The file appears whole or not at all, so a failure leaves any older file as it was.

    Args:
        table: A frame of pandas, Polars or Arrow; a mapping from names to columns; a list of runs,
            each a mapping; or a `Design`, an array or rows, whose columns are named x1, x2 and so
            on. A frame's index is left out.
        path: The file. Its ending sets the format: .csv, .tsv, .json, .parquet, .npy or .xlsx.
        plain: Whether CSV and TSV are for a program to read. By default they are for a
            spreadsheet: text such as `-O2` gets an apostrophe before it, with a warning, and a
            file that is not ASCII gets a byte-order mark.

    Raises:
        ValueError: If the ending is unknown or the folder does not exist; if `table` is no table,
            or its columns differ in length; or if a workbook cannot hold it.
        OSError: If the file cannot be written.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "runs.csv")
        ...     write_table({"temp": [310.5, 390.0], "solver": ["cg", "lu"]}, path)
        ...     print(path.read_text(), end="")
        temp,solver
        310.5,cg
        390.0,lu
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError(
            f"write_table takes the table and then a file's name, not {type(path).__name__}."
        )
    path = Path(path)
    check_destination(path)
    columns = as_columns(table)
    try:
        with replacing(path) as scratch:
            match path.suffix.lower():
                case ".csv":
                    _delimited(columns, scratch, ",", plain)
                case ".tsv":
                    _delimited(columns, scratch, "\t", plain)
                case ".json":
                    _json(columns, scratch)
                case ".parquet":
                    _parquet(columns, scratch, table)
                case ".npy":
                    _numpy(columns, scratch)
                case ".xlsx":
                    _workbook(columns, scratch)
    except OSError as error:
        if error.errno is None:
            raise
        # The user knows nothing of the scratch file that it names.
        raise OSError(error.errno, os.strerror(error.errno), str(path)) from None
