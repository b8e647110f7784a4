"""A user's file as lines of cells, whatever its format, and the limits on their number."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from spacefill._utils.limits import MAX_CELLS, MAX_FACTORS, MAX_RUNS

# With room for titles and responses.
MOST_LINES, WIDEST, MOST_CELLS = MAX_RUNS + 200, MAX_FACTORS + 200, 1.25 * MAX_CELLS
BLANK = " \t\xa0\u2007\u202f\u3000\u200b\ufeff"


class Line(NamedTuple):
    """A line of text, or a row of a table, split into cells."""

    number: int  # in the file, from 1
    cells: list[str]  # trimmed, and with no empty ones at the end
    values: Sequence[Any] = ()  # the same as the file has them: with their types, if it has any
    span: int = 0  # how many cells it has in the file, with the empty ones

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def without(self, columns: int) -> "Line":
        """The line without so many of its first columns."""
        return self._replace(cells=self.cells[columns:], values=self.values[columns:])


class Sheet(NamedTuple):
    """All that a file holds, before its table is found."""

    lines: list[Line]  # those that hold anything
    form: str  # how it was split, in words
    has_header: bool | None = None  # where the format says so
    encoding: str | None = None  # None for a format with types
    holds_more: bool = False  # whether the file has formulas, other sheets or an index too
    separator: str | None = None  # of delimited text


def without_index(sheet: Sheet, names: Iterable[str]) -> Sheet:
    """Note that pandas' index was left out. It may have been a factor, so it is named."""
    listed = "".join(f" {name!r}" for name in names if not name.startswith("__index_level_"))
    return sheet._replace(form=f"{sheet.form} less its index{listed}", holds_more=True)


def check_extent(path: Path, lines: int = 0, width: int = 0, cells: int = 0) -> None:
    """Refuse a file whose table would be too large to hold."""
    if lines > MOST_LINES or width > WIDEST or max(cells, lines * width) > MOST_CELLS:
        raise ValueError(
            f"{path} is past the limit of {MAX_RUNS:,} runs, {MAX_FACTORS:,} factors "
            f"and {MAX_CELLS:,} cells."
        )


def as_lines(rows: Iterable[Sequence[Any]], path: Path, skip: int = 0) -> list[Line]:
    """The rows that hold anything, after the first `skip`."""
    lines, width = [], 0
    for number, row in enumerate(rows, 1):
        if number <= skip or not row:
            continue
        cells = ["" if cell is None else str(cell).replace("\n", " ").strip(BLANK) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            values = cells if cells == row else row[: len(cells)]  # to keep plain text only once
            lines.append(Line(number, cells, values, len(row)))
            width = max(width, len(cells))
            check_extent(path, len(lines), width)
    return lines


@contextmanager
def or_damaged(path: Path, kind: str) -> Iterator[None]:
    """Report any error of a library's reader as a damaged file, since its own words mislead."""
    try:
        yield
    except MemoryError:
        raise
    except Exception:
        raise ValueError(f"{path} is damaged, or is not {kind}.") from None
