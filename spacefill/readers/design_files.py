"""Read anyone's design from a file, with nothing said of its factors, and say how it was read."""

import os
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill.axes import CONTINUOUS, Axis
from spacefill.design import Design
from spacefill.factors.moments import as_datetime, in_days
from spacefill.files.dates import date_readings
from spacefill.files.header import has_like_columns
from spacefill.files.numerals import typed
from spacefill.files.table import Source, Table
from spacefill.files.titles import composed, loosely
from spacefill.readers import guessing
from spacefill.readers.factor_columns import chosen_columns, factor_columns
from spacefill.sheets.coding import Coding, interpret, level_design
from spacefill.sheets.runs import Runs

_MOST_NAMES_LISTED = 20
_WORD = re.compile(r"[^\W\d]\S*")  # as against a remark, or a number with its unit


class Reading(NamedTuple):
    coding: Coding
    names: list[str]
    numbers: Floats  # as the file has them; categories are numbered, and dates are counted in days
    account: str  # how the file was read

    @property
    def design(self) -> Design:
        return self.coding.design


@dataclass(frozen=True)
class ParsedDesignFile:
    """A reading, with what else was found in the file."""

    reading: Reading
    table: Table
    places: list[int]  # the factors' columns in the table; none if each factor is a line
    words: dict[int, list[Any]]  # by a factor's number: its categories or dates, run by run

    @property
    def values(self) -> dict[str, list[Any]]:
        """Each factor's column, in which a number is whole only if it is written so."""
        columns = self.reading.numbers.T.tolist()
        for k, place in enumerate(self.places):
            cells = self.table.cells(place)
            columns[k] = self.words.get(k) or [typed(it, self.table.decimal) for it in cells]
        return dict(zip(self.reading.names, columns, strict=True))

    @property
    def runs(self) -> Runs:
        design = self.reading.design
        categories = _categories(self.words)
        axes = [
            Axis(len(set(categories[k])), ordered=False) if k in categories else CONTINUOUS
            for k in range(design.p)
        ]
        if categories:  # the sheet is then known to be mixed, so shared values are no fault
            counts = [max(len(np.unique(column)), 2) for column in design.points.T]
            axes = [it if it.size else Axis(m) for it, m in zip(axes, counts, strict=True)]
        return Runs(design, tuple(axes), design.points)


def _are_dates(words: list[Any]) -> bool:
    return all(map(as_datetime, words))


def _categories(words: dict[int, list[Any]]) -> dict[int, list[Any]]:
    return {k: column for k, column in words.items() if not _are_dates(column)}


def _bad_cell(table: Table, run: int, place: int, fault: str, advice: str = "") -> ValueError:
    column = table.labels[place] or place + 1
    return ValueError(
        f"{table.path}, line {table.lines[run].number}, column {column!r}: {fault}. "
        f"Mend it, or choose the factors with --columns or --factors.{advice}"
    )


def _dates(table: Table, place: int, cells: list[str]) -> list[Any] | None:
    """If most of the cells are dates, all must be."""
    readings = date_readings(cells)
    unread = [
        run for run, it in enumerate(readings[0] if readings else cells) if not as_datetime(it)
    ]
    if not readings or len(unread) >= len(cells) / 2:
        return None
    for run in unread:
        fault = f"{cells[run]!r} is not a date" if cells[run] else "the cell is empty"
        raise _bad_cell(table, run, place, fault)
    if len(readings) > 1:
        raise ValueError(
            f"{table.path}, column {table.labels[place]!r}: its dates may have the day or the "
            "month first. Write them as 2024-03-01, or give --factors."
        )
    return readings[0]


def _words(table: Table, place: int) -> list[Any] | None:
    """The dates or the categories in a column with no numbers."""
    cells = [line.cell(place) for line in table.lines]
    if not table.names:
        return None
    if dates := _dates(table, place, cells):
        return dates
    are_categories = len(set(cells)) < len(cells) or all(map(_WORD.fullmatch, cells))
    if not (all(cells) and are_categories):
        return None
    if len(set(map(loosely, cells))) < len(set(map(composed, cells))):
        warnings.warn(
            f"Column {table.labels[place]!r} has categories that differ only in letter case or "
            "spacing. They are kept apart. To join them, give --factors.",
            stacklevel=4,
        )
    return [composed(it) if isinstance(it, str) else it for it in table.cells(place)]


def _numbered(words: list[Any]) -> Floats:
    if _are_dates(words):
        return in_days(words)
    texts = list(map(str, words))  # in a NumPy array, each would take as much room as the longest
    numbers = {text: k for k, text in enumerate(sorted(set(texts)))}
    return np.array([numbers[text] for text in texts], float)


def _check_cells(table: Table, numbers: Floats, places: list[int]) -> None:
    for run, k in np.argwhere(np.isnan(numbers))[:1]:
        cell = table.lines[run].cell(places[k])
        fault = f"{cell!r} is not a number" if cell else "the cell is empty"
        may_be_a_header = cell and np.isnan(numbers[run]).all()
        advice = f" If the table starts here, give --skip {table.lines[run].number - 1}."
        raise _bad_cell(table, run, places[k], fault, advice if may_be_a_header else "")


def _coded(numbers: Floats, categories: list[int], coding: str | None) -> Coding:
    """The numbers of categories say nothing of how the other factors are coded."""
    if not categories:
        return interpret(numbers, coding)
    p, counts = numbers.shape[1], numbers.max(axis=0) + 1
    others, points = np.setdiff1d(np.arange(p), categories), (numbers + 0.5) / counts
    if not len(others):
        return Coding(level_design(numbers.astype(np.int64)), "units", "categories")
    coded = interpret(numbers[:, others], coding)
    points[:, others] = coded.design.points
    return Coding(Design(points, None), coded.kind, f"{coded.description}, and categories")


def survey(
    source: Source,
    *,
    columns: str | Sequence[str | int] | None = None,
    transpose: bool | None = None,
    coding: str | None = None,
) -> ParsedDesignFile:
    table, block = source.table_of_numbers()
    width = block.numbers.shape[1]
    if transpose is None:
        is_wide = not table.names and width > len(block.lines) > 1
        transpose = (
            is_wide and has_like_columns(block.numbers.T) and not has_like_columns(block.numbers)
        )
    if columns is None:
        places, notes = factor_columns(block, table.names, source.row_names, transpose, table.path)
    else:
        places, notes = chosen_columns(columns, table.labels[:width]), []
    numbers, words = block.numbers[:, places], {}
    for k in np.flatnonzero(np.isnan(numbers).all(axis=0) & (not transpose)).tolist():
        if found := _words(table, places[k]):
            words[k], numbers[:, k] = found, _numbered(found)
    _check_cells(table, numbers, places)
    if transpose:
        numbers, places = numbers.T, []
        notes.append("one line for each factor")

    categories = list(_categories(words))
    coded, (n, p) = _coded(numbers, categories, coding), numbers.shape
    given = [table.labels[place] for place in places] if table.names else []
    names = given if len(set(given)) == p and all(given) else [f"x{k + 1}" for k in range(p)]
    for doubt in guessing.doubts(numbers, names, categories, coded, chosen=columns is not None):
        warnings.warn(doubt, stacklevel=3)
    listed = f" ({', '.join(given)})" if 0 < len(given) <= _MOST_NAMES_LISTED else ""
    account = f"{table.account(notes)}: {n} runs x {p} factors{listed}, {coded.description}."
    return ParsedDesignFile(Reading(coded, names, numbers, account), table, places, words)


def read_design(
    path: str | os.PathLike[str],
    *,
    columns: str | Sequence[str | int] | None = None,
    header: bool | None = None,
    row_names: bool | None = None,
    transpose: bool | None = None,
    sheet: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    coding: str | None = None,
    skip: int = 0,
) -> Reading:
    """Read text, a workbook, JSON, Parquet or a NumPy file. What is left as None is worked out.

    `skip` is a number of lines to pass over at the top.

    The result has the `design`, the factors' `names`, and an `account` of how it was read. A guess
    that could mislead is a warning.
    """
    source = Source(Path(path), header, sheet, separator, decimal, encoding, skip, row_names)
    return survey(source, columns=columns, transpose=transpose, coding=coding).reading
