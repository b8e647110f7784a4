"""Where one table ends and another follows in the same file."""

import itertools
from collections.abc import Sequence
from pathlib import Path

from spacefill._utils.options import option
from spacefill._utils.warning import warn
from spacefill.files.cells import Line
from spacefill.files.numerals import is_a_numeral
from spacefill.files.words import is_label, is_missing


def _numbers_in(line: Line) -> int:
    return sum(map(is_a_numeral, line.cells))


def _is_a_header(line: Line) -> bool:
    words = [cell for cell in line.cells if not is_missing(cell)]
    return len(words) > 1 and not is_label(words[0]) and not _numbers_in(line)


def first_table(lines: list[Line], header: Line | None) -> list[Line]:
    """The lines up to a blank one after which come other titles, or rows of another width."""

    def width(line: Line) -> int:
        # Under a header, a row whose last cells are empty may only lack its results.
        return line.span if header else len(line.cells)

    gaps = [k for k in range(2, len(lines)) if lines[k].number > lines[k - 1].number + 1]
    widths = {width(header)} if header else set()
    seen = 0
    for start, end in itertools.pairwise([*gaps, len(lines)]):
        widths.update(map(width, lines[seen:start]))
        seen = start
        part = lines[start:end]
        if len(part) < 2 or is_label(part[-1].cells[0]) or not _numbers_in(part[-1]):
            continue
        above = list(itertools.takewhile(lambda line: not _numbers_in(line), part))
        is_resumed = header and any(line.cells == header.cells for line in above)
        has_titles = any(map(_is_a_header, above)) and _numbers_in(lines[start - 1])
        if not is_resumed and (has_titles or widths.isdisjoint(map(width, part))):
            return lines[:start]
    return lines


def warn_of_a_second_table(below: Sequence[Line], path: Path) -> None:
    """Warn if the lines below a table hold another. A footer's lines are words, or have labels."""
    rows = (line for line in below if not is_label(line.cells[0]) and _numbers_in(line) > 1)
    if len(list(itertools.islice(rows, 2))) == 2:
        first = below[0].number
        warn(
            f"In {path}, another table follows from line {first}. Only the one above is read. "
            f"For the other, give {option('skip', first - 1)}."
        )
