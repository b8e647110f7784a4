"""Split text into cells, at a separator that is given, declared or guessed."""

import contextlib
import csv
import itertools
import re
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

from spacefill.errors import unknown
from spacefill.files.cells import BLANK, Line, Sheet, as_lines, check_extent
from spacefill.files.text import Text
from spacefill.files.titles import find_titles

_SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
_UNDERLINES = ("---", "===", "--:", ":--")
_LONGEST_LINE = 1_000_000
_MOST_LINES_IN_A_CELL = 20
_LINES_SAMPLED, _LETTERS_SAMPLED = 200, 5000
_BLANKS = re.compile(f"[{BLANK}]+")
_OPEN_CELL = re.compile(r'(^|[,;|\s])"[^"]*$')
_DECIMAL_COMMA = re.compile(r"[-+\u2212]?[\d.]*\d(,\d+)?([eE][-+]?\d+)?")


def _is_an_underline(line: str) -> bool:
    """Whether a line is only drawn, as the one under a header in Markdown is."""
    return not line.strip("-=:+| ") and any(dashes in line for dashes in _UNDERLINES)


def _sample(lines: list[str]) -> list[str]:
    return lines[:: 1 + len(lines) // _LINES_SAMPLED]


def _has_spaced_decimal_commas(line: str) -> bool:
    """Whether a line is like "0,5 0,25", where the first word may be the name of the row."""
    first, *words = line.split() or [""]
    numbers = words if "," not in first else [first, *words]
    return bool(words) and all(map(_DECIMAL_COMMA.fullmatch, numbers))


def _has_inside_a_cell(mark: str, line: str) -> bool:
    """Whether a line has the mark, other than as padding beside a comma."""
    return any(mark in cell.strip() for cell in line.split(","))


def _guess_separator(lines: list[str]) -> str:
    starts = [line[:_LETTERS_SAMPLED] for line in _sample(lines)]
    with_digits = [line for line in starts if re.search(r"\d", line)] or starts
    sample = [re.sub('"[^"]*"', "0", line).strip(BLANK) for line in with_digits]

    def mostly(test: Callable[..., bool]) -> bool:
        return 2 * sum(map(test, sample)) > len(sample)

    for mark in ";|\t":
        if mostly(partial(_has_inside_a_cell, mark)):
            return mark
    commas = mostly(lambda line: "," in line) and not mostly(_has_spaced_decimal_commas)
    return "," if commas else " "


def _unwrapped(lines: list[str]) -> list[str]:
    """Join a quoted cell that runs over some lines. Any other lone quote is only a character."""
    odd = [k for k, line in enumerate(lines) if line.count('"') % 2]
    for first, last in itertools.pairwise(odd):
        is_open = lines[first].count('"') % 2 and _OPEN_CELL.search(lines[first])
        if is_open and last - first < _MOST_LINES_IN_A_CELL:
            lines[first] = "\n".join(lines[first : last + 1])
            lines[first + 1 : last + 1] = [""] * (last - first)  # later lines keep their numbers
    return lines


def _cells(line: str, mark: str) -> list[str]:
    if mark == " ":
        line = _BLANKS.sub(" ", line).strip()
    if '"' in line or " " in line:
        with contextlib.suppress(csv.Error):  # then its quotes are only characters
            return next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])
    return line.split(mark)


def _split(lines: list[str], mark: str, path: Path) -> list[Line]:
    return as_lines((_cells(line, mark) for line in lines), path)


def _best_for_names(guess: str, lines: list[str], names: Collection[str], path: Path) -> str:
    """The separator that finds most names. Marks inside categories may have misled the guess."""

    def fit(mark: str) -> tuple[int, bool]:
        top = _split(lines[:_LINES_SAMPLED], mark, path)
        header, count = find_titles(top, names)
        return count, all(len(line.cells) <= len(header.cells) for line in top)

    return max((guess, ",", "\t", ";"), key=fit)


def split_text(
    text: Text, path: Path, separator: str | None, skip: int, names: Collection[str]
) -> Sheet:
    """Split delimited text. Any `names` that its header has help to find the separator."""
    check_extent(path, text.content.count("\n") // 3)  # a line may be blank
    lines = text.content.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" ")):  # a hint for Excel
        separator = separator or declared[1]
        lines[0] = ""
    lines = ["" if k < skip or _is_an_underline(line) else line for k, line in enumerate(lines)]
    if max(map(len, lines)) > _LONGEST_LINE:
        raise ValueError(f"{path} has a line past the limit of {_LONGEST_LINE:,} characters.")
    filled = [line for line in _unwrapped(lines) if line.strip(BLANK + ",;")]
    check_extent(path, len(filled))
    mark = _SEPARATORS.get(separator or "", separator) or _guess_separator(filled)
    if len(mark) != 1 or mark in '"\r\n':
        raise unknown("separator", mark, _SEPARATORS)
    if names and not separator:
        mark = _best_for_names(mark, filled, names, path)
    # A sample shows in a moment what splitting it all would show in a minute.
    widths = sorted(len(line.cells) for line in _split(_sample(filled), mark, path)) or [0]
    check_extent(path, len(filled), widths[len(widths) // 2])
    name = next((name for name, known in _SEPARATORS.items() if known == mark), repr(mark))
    form = f"{text.encoding} text, {name}-separated"
    return Sheet(_split(lines, mark, path), form, encoding=text.encoding, separator=mark)
