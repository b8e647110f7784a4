"""Read anyone's design from a file, with nothing said of its factors, and say how it was read."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill._utils.options import option
from spacefill._utils.warning import warn
from spacefill.design import Design
from spacefill.factors.moments import as_datetime, in_days
from spacefill.files.dates import date_readings
from spacefill.files.header import columns_share_levels
from spacefill.files.numerals import typed
from spacefill.files.table import Source, Table
from spacefill.files.titles import composed, loosely
from spacefill.readers import doubts
from spacefill.readers.factor_columns import chosen_columns, factor_columns
from spacefill.readers.guessing import are_dates, guessed_axes
from spacefill.sheets.coding import Coding, interpret, level_design
from spacefill.sheets.runs import Runs

_MOST_NAMES_LISTED = 20
_WORD = re.compile(r"[^\W\d]\S*")  # as against a remark, or a number with its unit


class Reading(NamedTuple):
    """What `read_design` found in a file."""

    coding: Coding
    names: list[str]
    numbers: Floats  # as the file has them; categories are numbered, and dates are counted in days
    account: str  # how the file was read

    @property
    def design(self) -> Design:
        """The design that the file's numbers stand for."""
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
        decimal = self.table.decimal
        for k, place in enumerate(self.places):
            cells = self.table.cells(place)
            columns[k] = self.words.get(k) or [typed(cell, decimal) for cell in cells]
        return dict(zip(self.reading.names, columns, strict=True))

    @property
    def runs(self) -> Runs:
        design = self.reading.design
        return Runs(design, guessed_axes(design.points, _categories(self.words)), design.points)


def _categories(words: dict[int, list[Any]]) -> dict[int, list[Any]]:
    return {k: column for k, column in words.items() if not are_dates(column)}


def _bad_cell(table: Table, run: int, place: int, fault: str, advice: str = "") -> ValueError:
    column = table.labels[place] or place + 1
    return ValueError(
        f"{table.path}, line {table.lines[run].number}, column {column!r}: {fault}. "
        f"Mend it, or choose the factors with {option('columns')} or {option('factors')}.{advice}"
    )


def _dates(table: Table, place: int, cells: list[str]) -> list[Any] | None:
    """The dates in a column, if most of its cells are dates. All of them must then be."""
    readings = date_readings(cells)
    if not readings:
        return None
    unread = [run for run, value in enumerate(readings[0]) if not as_datetime(value)]
    if len(unread) >= len(cells) / 2:
        return None
    if unread:
        run = unread[0]
        fault = f"{cells[run]!r} is not a date" if cells[run] else "the cell is empty"
        raise _bad_cell(table, run, place, fault)
    if len(readings) > 1:
        raise ValueError(
            f"{table.path}, column {table.labels[place]!r}: its dates may have the day or the "
            f"month first. Write them as 2024-03-01, or use {option('factors')}."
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
        warn(
            f"Column {table.labels[place]!r} has categories that differ only in letter case or "
            f"spacing. They are kept apart. To join them, use {option('factors')}."
        )
    return [composed(cell) if isinstance(cell, str) else cell for cell in table.cells(place)]


def _numbered(words: list[Any]) -> Floats:
    """Dates in days, or categories by their alphabetical order."""
    if are_dates(words):
        return in_days(words)
    texts = list(map(str, words))  # in a NumPy array, each would take as much room as the longest
    numbers = {text: k for k, text in enumerate(sorted(set(texts)))}
    return np.array([numbers[text] for text in texts], float)


def _check_cells(table: Table, numbers: Floats, places: list[int]) -> None:
    unread = np.isnan(numbers)
    if not unread.any():
        return
    run, k = np.argwhere(unread)[0]
    line = table.lines[run]
    cell = line.cell(places[k])
    fault = f"{cell!r} is not a number" if cell else "the cell is empty"
    may_be_a_header = cell and unread[run].all()
    advice = f" If the table starts here, give {option('skip', line.number - 1)}."
    raise _bad_cell(table, run, places[k], fault, advice if may_be_a_header else "")


def _coded(
    numbers: Floats, names: list[str], categories: list[int], coding: str | None
) -> tuple[Coding, list[str]]:
    """The coding of all factors, and the doubts about it.

    The numbers that stand for categories say nothing of how the other factors are coded.
    """
    numeric = [k for k in range(len(names)) if k not in categories]
    if not numeric:
        return Coding(level_design(numbers.astype(np.int64)), "units", "categories"), []
    own_numbers = numbers[:, numeric] if categories else numbers
    coded = interpret(own_numbers, coding)
    found = list(doubts.about_numbers(own_numbers, [names[k] for k in numeric], coded))
    if not categories:
        return coded, found
    points = (numbers + 0.5) / (numbers.max(axis=0) + 1)
    points[:, numeric] = coded.design.points
    return Coding(Design(points, None), coded.kind, f"{coded.description}, and categories"), found


def _has_a_factor_to_a_line(table: Table, numbers: Floats) -> bool:
    lines, width = numbers.shape
    is_wide = not table.names and width > lines > 1
    return is_wide and columns_share_levels(numbers.T) and not columns_share_levels(numbers)


def parse_design_file(
    source: Source,
    *,
    columns: str | Sequence[str | int] | None = None,
    transpose: bool | None = None,
    coding: str | None = None,
) -> ParsedDesignFile:
    """Find the factors in a file and code them, with a warning for each guess that may mislead."""
    table, block = source.table_of_numbers()
    if transpose is None:
        transpose = _has_a_factor_to_a_line(table, block.numbers)
    if columns is None:
        places, notes = factor_columns(block, table.names, source.row_names, transpose, table.path)
    else:
        places = chosen_columns(columns, table.labels[: block.numbers.shape[1]])
        notes = []
    numbers = block.numbers[:, places]
    words = {}
    for k, place in enumerate(places):
        if not transpose and np.isnan(numbers[:, k]).all() and (found := _words(table, place)):
            words[k] = found
            numbers[:, k] = _numbered(found)
    _check_cells(table, numbers, places)
    if transpose:
        numbers = numbers.T
        places = []
        notes.append("one line for each factor")

    n, p = numbers.shape
    given = [table.labels[place] for place in places] if table.names else []
    names = given if len(set(given)) == p and all(given) else [f"x{k + 1}" for k in range(p)]
    categories = list(_categories(words))
    coded, coding_doubts = _coded(numbers, names, categories, coding)
    column_doubts = doubts.about_columns(names, categories, chosen=columns is not None)
    for doubt in (*column_doubts, *coding_doubts):
        warn(doubt)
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
    """Read a design from a file, whoever wrote it, and say how it was read.

    The format is told from the content: delimited text, a workbook, JSON, Parquet or NumPy. Titles,
    footers and run numbers are passed over. An option that is left as None is worked out, and a
    guess that could mislead gives a warning.

    Args:
        path: The file.
        columns: The columns that are factors, as a list or as text such as "a,b" or "3-9". Each is
            a name, a position counted from 1, or a range of positions.
        header: Whether the first line names the columns.
        row_names: Whether the first column names the runs.
        transpose: Whether each line is a factor, and not a run.
        sheet: The name of the sheet, in a workbook.
        separator: "comma", "semicolon", "tab", "space", "bar" or any one character.
        decimal: The decimal mark, "." or ",".
        encoding: The encoding of a text file, such as "cp1251".
        coding: "points" or "units", to insist that the numbers are points in the unit cube, or
            real units.
        skip: How many lines to pass over at the top of a text file or a sheet.

    Returns:
        A record with the `design`; the factors' `names`; the `numbers` as the file has them, with
        categories numbered and dates counted in days; their `coding`; and an `account`, which says
        in a sentence how the file was read.

    Raises:
        ValueError: If the file is missing, damaged, too large or holds no table; if a factor has
            an empty or unreadable cell; if the file can be read in two ways, when the message
            names the option that settles it; or if an option is invalid.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "runs.csv")
        ...     _ = path.write_text("run;a;b\\n1;1;2\\n2;2;4\\n3;3;1\\n4;4;3\\n")
        ...     reading = read_design(path)
        >>> reading.names, reading.coding.description
        (['a', 'b'], 'levels from 1')
        >>> reading.design.scores["min_l2sq"]
        5
    """
    source = Source(Path(path), header, sheet, separator, decimal, encoding, skip, row_names)
    return parse_design_file(source, columns=columns, transpose=transpose, coding=coding).reading
