"""Split a user's file, of whatever format, into rows of cells."""

import csv
import io
import itertools
import json
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from spacefill.errors import unknown
from spacefill.files.text import MAX_BYTES, decode, read_bytes
from spacefill.limits import MAX_CELLS, MAX_FACTORS, MAX_RUNS, checked_size

# With room for titles and responses.
_MOST_LINES, _WIDEST, _MOST_CELLS = MAX_RUNS + 200, MAX_FACTORS + 200, 1.25 * MAX_CELLS
_MOST_LINES_IN_A_CELL = 20
_SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
_BLANK = " \t\xa0\u2007\u202f\u3000\u200b\ufeff"
_OPEN_CELL = re.compile(r'(^|[,;|\s])"[^"]*$')
_RULE = re.compile(r"[-=:+| ]*(---|===|--:|:--)[-=:+| ]*")  # under a header, as in Markdown
_UNCOMPUTED = re.compile(rb"</f>(<v ?/>|<v></v>|</c>)")
_DECIMAL_COMMA = re.compile(r"[-+\u2212]?[\d.]*\d(,\d+)?([eE][-+]?\d+)?")


class Line(NamedTuple):
    number: int  # in the file, from 1
    cells: list[str]  # trimmed, and with no empty ones at the end
    values: Sequence[Any] = ()  # the same as the file has them: with their types, if it has any

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def without(self, columns: int) -> "Line":
        """Less its first columns."""
        return Line(self.number, self.cells[columns:], self.values[columns:])


class Sheet(NamedTuple):
    lines: list[Line]  # those that hold anything
    form: str  # how it was split, in words
    has_header: bool | None = None  # where the format says so
    encoding: str | None = None  # None for a format with types
    holds_more: bool = False  # whether the file has formulas, other sheets or an index too


def _lines(rows: Iterable[Iterable[Any]], path: Path) -> list[Line]:
    lines, width = [], 0
    for number, row in enumerate(map(list, rows), 1):
        cells = ["" if cell is None else str(cell).replace("\n", " ").strip(_BLANK) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            lines.append(Line(number, cells, row[: len(cells)]))
        _check_extent(path, len(lines), width := max(width, len(cells)))
    return lines


def _check_extent(path: Path, lines: int, width: int = 0) -> None:
    if lines > _MOST_LINES or width > _WIDEST or lines * width > _MOST_CELLS:
        raise ValueError(
            f"{path} is past the limit of {MAX_RUNS:,} runs, {MAX_FACTORS:,} factors "
            f"and {MAX_CELLS:,} cells."
        )


def _has_spaced_decimal_commas(line: str) -> bool:
    """As in "0,5 0,25", where the first word may be the name of the row."""
    first, *words = line.split() or [""]
    numbers = words if "," not in first else [first, *words]
    return bool(words) and all(map(_DECIMAL_COMMA.fullmatch, numbers))


def _guess_separator(lines: list[str]) -> str:
    with_digits = [line for line in lines if re.search(r"\d", line)] or lines
    step = 1 + len(with_digits) // 200
    sample = [re.sub('"[^"]*"', "0", line[:5000]).strip(_BLANK) for line in with_digits[::step]]

    def mostly(test: Any) -> bool:
        return 2 * sum(map(bool, map(test, sample))) > len(sample)

    for mark in ";|\t":
        # A tab may be mere padding after another separator.
        if mostly(lambda line, mark=mark: mark in re.sub(r",\s+|\s+,", ",", line)):
            return mark
    commas = mostly(lambda line: "," in line) and not mostly(_has_spaced_decimal_commas)
    return "," if commas else " "


def _unwrapped(lines: list[str]) -> list[str]:
    """Join a quoted cell that runs over some lines. Any other lone quote is only a character."""
    odd = [k for k, line in enumerate(lines) if line.count('"') % 2]
    for first, last in itertools.pairwise(odd):
        is_open = lines[first].count('"') % 2 and _OPEN_CELL.search(lines[first])
        if is_open and last - first < _MOST_LINES_IN_A_CELL:
            lines[first : last + 1] = "\n".join(lines[first : last + 1]), *[""] * (last - first)
    return lines


def _split_text(data: bytes, path: Path, encoding: str | None, separator: str | None) -> Sheet:
    text = decode(data, path, encoding)
    if path.suffix.lower() == ".json":
        return _split_json(text.content, path)
    _check_extent(path, text.content.count("\n") // 3)  # a line may be blank
    lines = ["" if _RULE.fullmatch(line) else line for line in text.content.split("\n")]
    filled = [line for line in lines if line.strip(_BLANK + ",;")]
    _check_extent(path, len(filled))
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" ")):  # a hint for Excel
        separator, lines[0] = separator or declared[1], ""
    mark = _SEPARATORS.get(separator or "", separator) or _guess_separator(filled)
    if len(mark) != 1:
        raise unknown("separator", mark, _SEPARATORS)
    typical = filled[len(filled) // 2].count(mark) if filled and mark != " " else 0
    _check_extent(path, len(filled), min(typical // 2, _WIDEST))  # some may be in quotes
    if mark == " ":
        lines = [re.sub(f"[{_BLANK}]+", " ", line).strip() for line in lines]
    rows = (
        next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])
        if '"' in line or " " in line
        else line.split(mark)
        for line in _unwrapped(lines)
    )
    name = next((name for name, it in _SEPARATORS.items() if it == mark), repr(mark))
    return Sheet(_lines(rows, path), f"{text.encoding} text, {name}-separated", None, text.encoding)


def _split_json(content: str, path: Path) -> Sheet:
    """A list of runs, or a mapping of columns; so also each layout of pandas' `to_json`."""
    table = json.loads(content)
    if isinstance(table, dict) and {"columns", "data"} <= table.keys():
        return Sheet(_lines([table["columns"], *table["data"]], path), "JSON", True)
    if isinstance(table, dict):
        inner = list(table.values())
        if not all(isinstance(it, list | dict) and len(it) == len(inner[0]) for it in inner):
            raise TypeError("its columns are not lists of one length")
        if inner and isinstance(inner[0], dict) and not all(map(str.isdigit, inner[0])):
            table = inner  # runs, by their names
        else:
            keys = (
                (inner[0] if isinstance(inner[0], dict) else range(len(inner[0]))) if inner else ()
            )
            table = [{name: column[key] for name, column in table.items()} for key in keys]
    if table and isinstance(table[0], dict):
        names = dict.fromkeys(name for run in table for name in run)
        runs = ([run.get(name) for name in names] for run in table)
        return Sheet(_lines([names, *runs], path), "JSON", True)
    return Sheet(_lines(table, path), "JSON", False)


def _looks_like_a_table(lines: list[Line]) -> bool:
    """As against a sheet of notes."""
    wide = ("".join(line.cells) for line in lines if len(line.cells) > 1)
    return sum(bool(re.search(r"\d", text)) for text in wide) > 1


def _split_workbook(data: bytes, path: Path, sheet: str | None) -> Sheet:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > 2 * MAX_BYTES:
            raise ValueError(
                f"{path} unpacks to more than the size limit of {2 * MAX_BYTES // 10**6} MB."
            )
        has_formulas = uncomputed = False
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and b"</f>" in (content := archive.read(name)):
                has_formulas = True
                uncomputed = uncomputed or bool(_UNCOMPUTED.search(content))
    if uncomputed:
        warnings.warn(
            f"{path} has formulas with no saved value, which count as empty. "
            "Open and save it in a spreadsheet.",
            stacklevel=2,
        )
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    if sheet is not None and sheet not in book.sheetnames:
        raise unknown("sheet", sheet, book.sheetnames)
    found = {}
    for page in (
        [book[sheet]] if sheet else [it for it in book.worksheets if it.sheet_state == "visible"]
    ):
        page.reset_dimensions()
        if lines := _lines(page.iter_rows(values_only=True), path):
            found[page.title] = lines
    tables = {name: lines for name, lines in found.items() if _looks_like_a_table(lines)} or found
    if len(tables) > 1:
        raise ValueError(
            f"{path} has several sheets: {', '.join(tables)}. Choose one with --sheet."
        )
    name, lines = next(iter(tables.items()), ("", []))
    holds_more = has_formulas or len(book.sheetnames) > 1
    return Sheet(lines, f"workbook, sheet {name!r}", holds_more=holds_more)


def _split_numpy(path: Path) -> Sheet:
    try:
        array = np.load(path, allow_pickle=False, mmap_mode="r")
    except ValueError as error:
        raise ValueError(f"{path} cannot be read: {error}") from None
    names = array.dtype.names
    if array.ndim != (1 if names else 2):
        raise ValueError(f"{path} holds an array of shape {array.shape}, not a table.")
    checked_size(len(array), len(names) if names else array.shape[1])
    return Sheet(
        _lines([names, *array.tolist()] if names else array.tolist(), path),
        "NumPy array",
        bool(names),
    )


def _split_parquet(path: Path, keep_index: bool) -> Sheet:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(path)
    except ValueError as error:
        raise OSError(error) from None
    _check_extent(path, file.metadata.num_rows, file.metadata.num_columns)
    columns = file.read().to_pydict()
    index = (file.schema_arrow.pandas_metadata or {}).get("index_columns", ())
    kept = {name: it for name, it in columns.items() if keep_index or name not in index}
    lines = _lines([kept, *zip(*kept.values(), strict=True)], path)
    return Sheet(lines, "Parquet", True, holds_more=len(kept) < len(columns))


def read_sheet(
    path: Path,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    keep_index: bool = False,
) -> Sheet:
    """Binary formats are told by their content, since endings are often wrong."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"{path} is an old or encrypted Excel file. Save it as .xlsx or .csv.")
    try:
        if data.startswith(b"PK\x03\x04"):
            result = _split_workbook(data, path, sheet)
        elif data.startswith(b"\x93NUMPY"):
            result = _split_numpy(path)
        elif data.startswith(b"PAR1") and data.endswith(b"PAR1"):
            result = _split_parquet(path, keep_index)
        else:
            result = _split_text(data, path, encoding, separator)
    except (
        zipfile.BadZipFile,
        csv.Error,
        json.JSONDecodeError,
        SyntaxError,
        KeyError,
        TypeError,
        AttributeError,
        RecursionError,
        OSError,
    ) as error:
        raise ValueError(f"{path} is damaged, or holds no table: {error}.") from None
    if not result.lines:
        raise ValueError(f"{path} is empty.")
    return result
