"""Find the block of numbers in a sheet, among its titles, header, row names and footers."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill._utils.options import option
from spacefill.files.cells import Line
from spacefill.files.numerals import parse_all
from spacefill.files.table_ends import first_table
from spacefill.files.words import is_label, is_missing

_BOUNDS = ("low", "lower", "min", "minimum", "low level")


@dataclass
class Block:
    """The lines that hold the runs, with those above and below them."""

    above: list[Line]
    lines: list[Line]
    below: list[Line]
    numbers: Floats  # NaN where a cell holds none
    has_corner: bool = False  # whether a column for row names has a title, and nothing under it


def _is_text(line: Line, values: Floats, numeric: Array, width: int, categories: set[str]) -> bool:
    """Whether a line is a title, header or footer, and not a run with a bad cell."""
    cells = line.cells + [""] * (len(values) - len(line.cells))
    words = [k for k, cell in enumerate(cells) if np.isnan(values[k]) and not is_missing(cell)]
    first = next(k for k, cell in enumerate(cells) if cell)
    if first in words and is_label(cells[first]) and cells[first] not in categories:
        return True
    misplaced = sum(bool(numeric[k]) for k in words)
    numbers = int(np.isfinite(values).sum())
    if not numbers:
        return bool(words) or set(cells) <= {"", "-"}  # a row of units may be all dashes
    if len(line.cells) == width and np.isfinite(values[numeric][0]):
        return False
    return misplaced > numbers or (
        first in words and bool(numeric[first]) and len(line.cells) != width
    )


def _outdented(line: Line, indent: int, width: int) -> Line:
    """A line above an indented table, moved left with it unless it starts in the margin."""
    is_aligned = len(line.cells) >= width or not any(line.cells[:indent])
    return line.without(indent) if is_aligned else line


def _block_of_words(lines: list[Line], path: Path) -> Block:
    """A table of categories alone: a header, and lines as wide as it."""
    width = len(lines[-1].cells)
    top = next(k for k, line in enumerate(lines) if len(line.cells) == width)
    runs = lines[top + 1 :]
    if len({line.cells[-1] for line in runs}) in (len(runs), 0):
        raise ValueError(
            f"{path} holds no numbers. Is its {option('separator')} or {option('decimal')} unusual?"
        )
    return Block(lines[: top + 1], runs, [], np.full((len(runs), width), np.nan))


def _preamble(lines: list[Line], values: Floats, text: list[bool]) -> int:
    """How many lines are labelled settings, such as bounds, and then the header under them."""
    for k, line in enumerate(lines[:-1]):
        if text[k]:
            is_header = len(line.cells) == len(lines[k + 1].cells) and np.isnan(values[k]).all()
            has_bounds = any(above.cells[0].lower() in _BOUNDS for above in lines[:k])
            is_unlike = not lines[k + 1].cells[0] or np.isfinite(values[k + 1, 0])
            return k + 1 if is_header and (has_bounds or is_unlike) else 0
        if is_missing(line.cells[0]) or np.isfinite(values[k, 0]):
            break
    return 0


def _numbers(lines: list[Line], decimal: str) -> Floats:
    """A row for each line, with NaN where a cell holds no number."""
    values = np.full((len(lines), max(len(line.cells) for line in lines)), np.nan)
    for row, line in zip(values, lines, strict=True):
        row[: len(line.cells)] = parse_all(line.cells, decimal)
    return values


def _classified(lines: list[Line], values: Floats) -> tuple[list[int], list[bool]]:
    """The places of the lines that are surely runs, and for each line whether it is text.

    Those runs are the lines that look alike and, together, hold the most numbers.
    """
    found = ~np.isnan(values)
    patterns = [row.tobytes() for row in found]
    counts = found.sum(axis=1).tolist()
    shapes: Counter[tuple[int, bytes]] = Counter()
    for line, own, count in zip(lines, patterns, counts, strict=True):
        shapes[len(line.cells), own] += count
    width, pattern = shapes.most_common(1)[0][0]
    numeric = np.frombuffer(pattern, bool)
    # Where runs start with words that repeat, "max" and "mean" are categories like any other.
    words = [line.cells[0] for line, own in zip(lines, patterns, strict=True) if own == pattern]
    categories = set(words) if len(set(words)) < len(words) else set()
    text = [
        count < len(line.cells) and _is_text(line, row, numeric, width, categories)
        for line, row, count in zip(lines, values, counts, strict=True)
    ]
    runs = [k for k, own in enumerate(patterns) if own == pattern and not text[k]]
    return runs, text


def find_block(lines: list[Line], decimal: str, path: Path) -> Block:
    """The runs of a sheet's first table, found by the look of their lines."""
    values = _numbers(lines, decimal)
    if np.isnan(values).all():
        return _block_of_words(lines, path)
    runs, text = _classified(lines, values)
    if not runs:
        raise ValueError(f"{path} holds no table of numbers.")
    first = max((k + 1 for k in range(runs[0]) if text[k]), default=0)
    last = min((k for k in range(runs[-1], len(lines)) if text[k]), default=len(lines))
    first += _preamble(lines[first:last], values[first:last], text[first:last])
    header = lines[first - 1] if first and np.isnan(values[first - 1]).all() else None
    last = first + len(first_table(lines[first:last], header))
    repeated = {tuple(line.cells) for line in lines[:first]}
    kept = [
        k
        for k in range(first, last)
        if tuple(lines[k].cells) not in repeated
        and not (text[k] and lines[k].cells[0].startswith("#"))
    ]
    if not kept:
        raise ValueError(f"{path} holds no table of numbers.")
    # The table may start some columns in.
    indent = min(next(k for k, cell in enumerate(lines[row].cells) if cell) for row in kept)
    end = max(len(lines[k].cells) for k in kept)
    above = [_outdented(line, indent, end) for line in lines[:first]]
    runs_found = [lines[k].without(indent) if indent else lines[k] for k in kept]
    has_corner = bool(header and len(header.cells) >= end and any(header.cells[:indent]))
    return Block(above, runs_found, lines[last:], values[kept, indent:end], has_corner)
