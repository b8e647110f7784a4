"""The table in a user's file: its header and its rows, without the titles and footers."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from spacefill.files.block import Block, find_block
from spacefill.files.cells import Line, Sheet
from spacefill.files.columns import Columns, unused_name
from spacefill.files.formats import read_sheet
from spacefill.files.header import find_header
from spacefill.files.numerals import as_written, decimal_mark
from spacefill.files.table_ends import first_table, warn_of_a_second_table
from spacefill.files.text import GUESSES, warn_if_guessed
from spacefill.files.titles import find_titles
from spacefill.files.writing import without_guard

_MOST_LINES_NAMED = 8
_GARBLED = re.compile("[^\0-\x7f]{3}")  # Western words seldom have so many accents in a row


def _looks_garbled(line: Line) -> bool:
    return bool(_GARBLED.search(",".join(line.cells)))


@dataclass
class Table:
    """The header and the rows that were found in a sheet."""

    path: Path
    sheet: Sheet
    decimal: str
    names: list[str] | None
    lines: list[Line]

    @cached_property
    def width(self) -> int:
        return max(len(self.names or ()), *(len(line.cells) for line in self.lines))

    @property
    def labels(self) -> list[str]:
        """A name for each column, which may be empty."""
        return [*(self.names or ()), *[""] * self.width][: self.width]

    @property
    def passed_over(self) -> list[int]:
        """The numbers of the lines that are neither the header nor a row."""
        rows = {line.number for line in self.lines}
        last_name = self.names[-1] if self.names else ""
        others = (line for line in self.sheet.lines if line.number not in rows)
        return [line.number for line in others if without_guard(line.cells[-1]) != last_name]

    def cells(self, column: int) -> list[Any]:
        """A column as trimmed text, or in the types that the file has. An empty cell is None."""

        def cell(line: Line) -> Any:
            if not (text := line.cell(column)):
                return None
            value = line.values[column]
            return without_guard(text) if isinstance(value, str) else value

        return list(map(cell, self.lines))

    def values(self, column: int) -> list[Any]:
        """The column as it is to be written again."""
        values = [line.values[column] if line.cell(column) else None for line in self.lines]
        if self.sheet.encoding is None:
            return values
        return [text and as_written(without_guard(text.strip()), self.decimal) for text in values]

    def columns(self, factors: Mapping[int, tuple[str, list[Any]]]) -> Columns:
        """All columns in their order. `factors` gives names and values to some, by their places."""
        columns: Columns = {}
        taken = {name for name, _ in factors.values()}
        for place, label in enumerate(self.labels):
            if place in factors:
                name, values = factors[place]
                columns[name] = values
            elif any(line.cell(place) for line in self.lines) or label:
                title = label if self.names else f"column {place + 1}"
                columns[unused_name(title, {*columns, *taken})] = self.values(place)
        return columns

    def account(self, notes: list[str]) -> str:
        """Say how the table was read, with these notes on its columns."""
        parts = [self.sheet.form]
        if self.decimal == ",":
            parts.append("decimal commas")
        parts.append("a header" if self.names else "no header")
        parts += notes
        if lines := self.passed_over:
            listed = ", ".join(map(str, lines[:_MOST_LINES_NAMED]))
            parts.append(f"no runs in {'lines' if len(lines) > 1 else 'line'} {listed}")
        return f"Read {self.path.name} as {', '.join(parts)}"


@dataclass(frozen=True)
class Source:
    """A file, and what the user has said of it. What is None is worked out."""

    path: Path
    header: bool | None = None
    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip: int = 0
    row_names: bool | None = None

    def _split(self, names: Collection[str] = ()) -> Sheet:
        sheet = read_sheet(
            self.path,
            sheet=self.sheet,
            encoding=self.encoding,
            separator=self.separator,
            skip=self.skip,
            names=names,
        )
        if sheet.encoding in GUESSES and any(map(_looks_garbled, sheet.lines)):
            warn_if_guessed(self.path, sheet.encoding, self.encoding)
        return sheet._replace(holds_more=True) if self.skip else sheet

    def _decimal(self, sheet: Sheet) -> str:
        return decimal_mark(sheet.lines, self.path, self.decimal, sheet.separator == ";")

    def table_of_numbers(self) -> tuple[Table, Block]:
        """The table as the look of its lines shows it, and its block of numbers."""
        sheet = self._split()
        decimal = self._decimal(sheet)
        block = find_block(sheet.lines, decimal, self.path)
        warn_of_a_second_table(block.below, self.path)
        has_header = sheet.has_header if self.header is None else self.header
        names = find_header(block, has_header, self.path)
        return Table(self.path, sheet, decimal, names, block.lines), block

    def table_under(self, names: Collection[str]) -> Table | None:
        """The table under the line that has most of these names, if any line has one."""
        sheet = self._split(names)
        header, count = find_titles(sheet.lines, names)
        if not count or self.header is False:
            return None
        original = next(line for line in sheet.lines if line.number == header.number)
        below = [line for line in sheet.lines if line.number > header.number]
        own = first_table(below, original)
        warn_of_a_second_table(below[len(own) :], self.path)
        titles = header.cells
        rows = [line for line in own if line.cells != original.cells]
        if not rows:
            raise ValueError(f"{self.path} has no runs under its header, line {header.number}.")
        is_one_short = all(len(row.cells) > len(titles) for row in rows)
        if titles[0] == "#" and sheet.separator == " ":
            titles = titles[1:]
        elif is_one_short and all(row.cells[0] == str(k) for k, row in enumerate(rows, 1)):
            titles = ["", *titles]  # R writes no title over the row names
        return Table(self.path, sheet, self._decimal(sheet), titles, rows)
