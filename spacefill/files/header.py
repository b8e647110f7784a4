"""Tell a block's header and row names from its runs."""

import re
from pathlib import Path

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill._utils.options import option
from spacefill.files.block import Block
from spacefill.files.cells import Line
from spacefill.files.writing import without_guard

UNIT = re.compile(r"-|\[.*\]|\(.*\)")  # a sign that a line gives units, under the names


def columns_share_levels(table: Floats) -> bool:
    """Whether all columns hold the same values, each equally often, as a design's factors do."""
    ordered = np.sort(table, axis=0)
    counts = np.unique(ordered[:, 0], return_counts=True)[1]
    return len(counts) > 1 and np.ptp(counts) == 0 and bool((ordered == ordered[:, :1]).all())


def counts_up(values: Floats) -> bool:
    """Whether the values count in steps of one, from 0 or from 1."""
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _drop_first_line(block: Block) -> None:
    block.above.append(block.lines.pop(0))
    block.numbers = block.numbers[1:, : max(len(line.cells) for line in block.lines)]


def _states_the_size(block: Block) -> bool:
    """Whether the first line gives the numbers of runs and factors, as in some catalogs' files."""
    first, rest = block.lines[0], block.lines[1:]
    sizes = [len(rest), len(rest[0].cells)] if rest else []
    stated = block.numbers[0, : len(first.cells)].tolist()
    return stated in (sizes, sizes[::-1]) and (
        len(rest[0].cells) > 2 or columns_share_levels(block.numbers[1:])
    )


def _numbers_are_header(block: Block, path: Path) -> bool:
    """Whether a first line of 0, 1, 2 is pandas' header. A run may look just the same."""
    first, rest = block.numbers[0], block.numbers[1:]
    if len(rest) and not block.lines[0].cells[0] and block.lines[1].cells[0]:
        return counts_up(first[1:])
    if (
        not len(rest)
        or not counts_up(first)
        or columns_share_levels(block.numbers)
        or columns_share_levels(block.numbers.T)
    ):
        return False
    if columns_share_levels(rest) or (len(first) > 2 and (rest % 1 > 0).any()):
        return True
    is_below_the_rest = (first < np.nanmin(rest, axis=0, initial=np.inf)).all()
    outside = is_below_the_rest and np.nanmax(rest) > len(rest) + 1
    if first[0] or not (outside or (rest % 1 > 0).any()):
        return False
    raise ValueError(
        f"{path}, line {block.lines[0].number}, may be a header or a run. "
        f"Say which with {option('header', True)} or {option('header', False)}."
    )


def _is_a_sentence(line: Line) -> bool:
    """Whether a line is a title that spaces have split, such as "trial of 5 runs"."""
    return 0 < sum(map(str.isdigit, line.cells)) < len(line.cells) / 2


def find_header(block: Block, has_header: bool | None, path: Path) -> list[str] | None:
    """The names above the numbers, with an empty one over the row names if R left it out."""
    if not block.above and has_header is None and _states_the_size(block):
        _drop_first_line(block)
        return None
    if (
        not block.above
        and len(block.lines) > 1
        and (_numbers_are_header(block, path) if has_header is None else has_header)
    ):
        _drop_first_line(block)
    width = block.numbers.shape[1]
    candidates = block.above[::-1][:2] if has_header is not False else []
    if (
        len(candidates) == 2
        and len(candidates[1].cells) == width
        and any(map(UNIT.fullmatch, candidates[0].cells))
    ):
        candidates.reverse()
    for line in candidates:
        names = list(map(without_guard, line.cells))
        names = names[1:] if names[0] in ("#", "%") and len(names) > width else names
        if len(names) > width and _is_a_sentence(line):
            continue
        if len(names) >= width and sum(map(bool, names)) >= width - 1:
            return names
        if len(names) == width - 1 and names_rows(block.numbers):
            return ["", *names]
    return None


def names_rows(numbers: Floats) -> bool:
    """Whether the first column is words, or a count that is unlike the factors beside it."""
    first = numbers[:, 0]
    return bool(np.isnan(first).all()) or (counts_up(first) and not columns_share_levels(numbers))
