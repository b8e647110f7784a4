"""Find the block of numbers in a sheet, among its titles, header, row names and footers."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from spacefill.arrays import Array, Floats
from spacefill.files.cells import Line
from spacefill.files.numerals import parse

_MISSING = re.compile(
    r"|[-?.]|[-+]?(na|n/a|nan|inf|infinity|null|none)|#[a-z/0]+[!?]?", re.IGNORECASE
)
_LABEL = re.compile(
    r".*[:=]|(grand )?(totals?|sum|mean|average|avg|sd|std|stdev|var|variance|"
    r"min|max|count|median)|(\#|//|%)(\D.*)?",
    re.IGNORECASE,
)


@dataclass
class Block:
    above: list[Line]
    lines: list[Line]
    below: list[Line]
    numbers: Floats  # NaN where a cell holds none


def is_missing(cell: str) -> bool:
    """Whether it stands for no value, as NA and a spreadsheet's errors do."""
    return bool(_MISSING.fullmatch(cell))


def is_label(cell: str) -> bool:
    """Whether a line that starts so is likely a total, a score or a comment."""
    return bool(_LABEL.fullmatch(cell))


def _is_text(line: Line, values: Floats, numeric: Array, width: int, categories: set[str]) -> bool:
    """Whether a line is a title, header or footer, and not a run with a bad cell."""
    cells = line.cells + [""] * (len(values) - len(line.cells))
    words = [k for k, cell in enumerate(cells) if np.isnan(values[k]) and not is_missing(cell)]
    first = next(k for k, cell in enumerate(cells) if cell)
    if first in words and is_label(cells[first]) and cells[first] not in categories:
        return True
    misplaced, numbers = sum(bool(numeric[k]) for k in words), int(np.isfinite(values).sum())
    if not numbers:
        return bool(words) or set(cells) <= {"", "-"}  # a row of units may be all dashes
    if len(line.cells) == width and np.isfinite(values[numeric][0]):
        return False
    return misplaced > numbers or (
        first in words and bool(numeric[first]) and len(line.cells) != width
    )


def _outdented(line: Line, indent: int, width: int) -> Line:
    """A header may have a label in its corner, over the empty columns."""
    is_aligned = len(line.cells) >= width or not any(line.cells[:indent])
    return line.without(indent) if is_aligned else line


def _block_of_words(lines: list[Line], path: Path) -> Block:
    """A table of categories alone: a header, and lines as wide as it."""
    width = len(lines[-1].cells)
    top = next(k for k, line in enumerate(lines) if len(line.cells) == width)
    runs = lines[top + 1 :]
    if len({line.cells[-1] for line in runs}) in (len(runs), 0):
        raise ValueError(f"{path} holds no numbers. Is its --separator or --decimal unusual?")
    return Block(lines[: top + 1], runs, [], np.full((len(runs), width), np.nan))


def find_block(lines: list[Line], decimal: str, path: Path) -> Block:
    values = np.full((len(lines), max(len(line.cells) for line in lines)), np.nan)
    for row, line in zip(values, lines, strict=True):
        row[: len(line.cells)] = [parse(cell, decimal) for cell in line.cells]
    found = ~np.isnan(values)
    if not found.any():
        return _block_of_words(lines, path)
    # The runs are the lines that look alike and, together, hold the most numbers.
    shapes: Counter[tuple[int, bytes]] = Counter()
    patterns, counts = [row.tobytes() for row in found], found.sum(axis=1).tolist()
    for line, own, count in zip(lines, patterns, counts, strict=True):
        shapes[len(line.cells), own] += count
    width, pattern = shapes.most_common(1)[0][0]
    numeric = np.frombuffer(pattern, bool)
    # Where runs start with words that repeat, "max" and "mean" are categories like any other.
    words = [it.cells[0] for it, own in zip(lines, patterns, strict=True) if own == pattern]
    categories = set(words) if len(set(words)) < len(words) else set()
    text = [
        count < len(line.cells) and _is_text(line, row, numeric, width, categories)
        for line, row, count in zip(lines, values, counts, strict=True)
    ]
    runs = [k for k, own in enumerate(patterns) if own == pattern and not text[k]]
    if not runs:
        raise ValueError(f"{path} holds no table of numbers.")
    first = max((k + 1 for k in range(runs[0]) if text[k]), default=0)
    last = min((k for k in range(runs[-1], len(lines)) if text[k]), default=len(lines))
    repeated = [line.cells for line in lines[:first]]
    kept = [
        k
        for k in range(first, last)
        if lines[k].cells not in repeated and not (text[k] and lines[k].cells[0].startswith("#"))
    ]
    # The table may start some columns in.
    indent = min(next(k for k, cell in enumerate(lines[row].cells) if cell) for row in kept)
    end = max(len(lines[k].cells) for k in kept)
    above = [_outdented(line, indent, end) for line in lines[:first]]
    runs_found = [lines[k].without(indent) if indent else lines[k] for k in kept]
    return Block(above, runs_found, lines[last:], values[kept, indent:end])
