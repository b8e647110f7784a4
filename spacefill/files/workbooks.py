"""The table in a workbook: xlsx through openpyxl, and xls and ods through calamine.

Calamine reads xlsx too, and faster, but it blanks errors such as #REF! and cannot tell 2 from 2.0.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from spacefill._utils.options import option
from spacefill.errors import unknown
from spacefill.files import ods, xlsx
from spacefill.files.cells import Line, Sheet, as_lines, check_extent, or_damaged
from spacefill.files.text import check_unpacked_size

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LAST_ROW = 2**20


class _Book(NamedTuple):
    sheets: list[str]
    visible: list[str]
    rows: Callable[[str], Iterator[Sequence[Any]]]
    has_formulas: bool


def _with_openpyxl(archive: zipfile.ZipFile, path: Path) -> _Book:
    import openpyxl

    file, has_formulas = xlsx.prepared(archive, path)
    with or_damaged(path, "a workbook"):
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)

    def rows(name: str) -> Iterator[Sequence[Any]]:
        with or_damaged(path, "a workbook"):
            book[name].reset_dimensions()  # many programs state them wrongly
            yield from book[name].iter_rows(values_only=True)

    visible = [page.title for page in book.worksheets if page.sheet_state == "visible"]
    return _Book(book.sheetnames, visible, rows, has_formulas)


def _whole_as_int(value: Any) -> Any:
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return int(value) if is_whole else value


def _with_calamine(data: bytes, path: Path) -> _Book:
    import python_calamine as calamine

    kind = "a workbook without a password"
    with or_damaged(path, kind):
        book = calamine.load_workbook(io.BytesIO(data))

    def rows(name: str) -> Iterator[Sequence[Any]]:
        with or_damaged(path, kind):
            page = book.get_sheet_by_name(name)
        check_extent(path, width=page.width, cells=page.width * page.height)
        if page.start:
            indent = [None] * page.start[1]
            with or_damaged(path, kind):
                yield from ([*indent, *map(_whole_as_int, row)] for row in page.iter_rows())

    shown = (calamine.SheetTypeEnum.WorkSheet, calamine.SheetVisibleEnum.Visible)
    visible = [page.name for page in book.sheets_metadata if (page.typ, page.visible) == shown]
    return _Book(book.sheet_names, visible, rows, has_formulas=True)  # for all that we can tell


def _opened(data: bytes, path: Path) -> _Book:
    if data.startswith(XLS_MARK):
        return _with_calamine(data, path)
    with or_damaged(path, "a workbook"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    check_unpacked_size(path, sum(part.file_size for part in archive.infolist()))
    if "content.xml" in archive.namelist():
        with or_damaged(path, "a workbook"):
            content = archive.read("content.xml")
        ods.check_size(content, path)
        return _with_calamine(data, path)
    return _with_openpyxl(archive, path)


def _within_a_sheet(rows: Iterator[Sequence[Any]], path: Path) -> Iterator[Sequence[Any]]:
    cells = 0
    for number, row in enumerate(rows, 1):
        cells += len(row)  # blank ones take time too
        check_extent(path, cells=cells)
        if number > _LAST_ROW:
            raise ValueError(f"{path} is damaged: it has a row past the last, {_LAST_ROW:,}.")
        yield row


def _looks_like_a_table(lines: list[Line]) -> bool:
    """Whether several lines have several cells and a digit, as a sheet of notes does not."""
    wide = ("".join(line.cells) for line in lines if len(line.cells) > 1)
    return sum(bool(re.search(r"\d", text)) for text in wide) > 1


def split_workbook(data: bytes, path: Path, sheet: str | None, skip: int) -> Sheet:
    """The named sheet of a workbook, or else its only visible sheet with a table."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # of styles that it would not save
        book = _opened(data, path)
        if sheet is not None and sheet not in book.sheets:
            raise unknown("sheet", sheet, book.sheets)
        wanted = [sheet] if sheet else book.visible
        found = {}
        for name in wanted:
            if lines := as_lines(_within_a_sheet(book.rows(name), path), path, skip):
                found[name] = lines
    tables = {name: lines for name, lines in found.items() if _looks_like_a_table(lines)} or found
    if len(tables) > 1:
        raise ValueError(
            f"{path} has several sheets: {', '.join(tables)}. Choose one with {option('sheet')}."
        )
    name, lines = next(iter(tables.items()), ("", []))
    lines = [line._replace(span=0) for line in lines]  # no row of a workbook ends before another
    holds_more = book.has_formulas or len(book.sheets) > 1
    return Sheet(lines, f"workbook, sheet {name!r}", holds_more=holds_more)
