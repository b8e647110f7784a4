"""Tell which columns of a table are factors, where nothing says so."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from spacefill._utils.options import option
from spacefill._utils.warning import warn
from spacefill.errors import unknown
from spacefill.files.block import Block
from spacefill.files.dates import date_readings
from spacefill.files.header import counts_up, names_rows

_COUNTER = re.compile(
    r"\W*((run|row|eval|trial|sample|case|point|experiment|exp|obs|std|sim|test)"
    r"\W?_?(id|no|nr|number|order)?"
    r"|id|index|idx|no|nr|unnamed: 0|)\W*",
    re.IGNORECASE,
)


def _counter_or_factor(block: Block, name: str, path: Path) -> ValueError:
    return ValueError(
        f"{path}, from line {block.lines[0].number}: column {name!r} may count the runs or be a "
        f"factor. Say which with {option('row_names', True)}, {option('row_names', False)} or "
        f"{option('columns')}."
    )


def _are_planned_dates(block: Block, column: int) -> bool:
    """Whether a column has dates that are out of order. Those in order are taken for a log's."""
    readings = date_readings([line.cell(column) for line in block.lines])
    texts = [list(map(str, reading)) for reading in readings]
    return bool(texts) and all(text != sorted(text) for text in texts)


def _has_distinct_cells(block: Block, column: int) -> bool:
    """Whether no filled cell repeats. Runs that were added later may have no name yet."""
    filled = [line.cell(column) for line in block.lines if line.cell(column)]
    return bool(filled) and len(set(filled)) == len(filled)


def _counters(block: Block, names: list[str], columns: list[int], path: Path) -> list[int]:
    """The columns that have a title such as "Run", and a name or whole number for each run."""
    counters = []
    for k in columns:
        numbers = block.numbers[:, k]
        has_the_title = _COUNTER.fullmatch(names[k]) and (names[k] or k == columns[0])
        if not has_the_title or not _has_distinct_cells(block, k) or (numbers % 1 > 0).any():
            continue
        steps = np.diff(numbers)
        is_shuffled = np.isfinite(steps).all() and (steps < 0).any()
        if is_shuffled and np.ptp(numbers) > len(steps):
            raise _counter_or_factor(block, names[k], path)
        counters.append(k)
    return counters


def _row_name_columns(
    block: Block, names: list[str] | None, columns: list[int], path: Path
) -> list[int]:
    """The columns that name the runs: counters, or the first if its cells look like names."""
    if len(columns) < 2:
        return []
    first = columns[0]
    numbers = block.numbers[:, columns]
    counters = _counters(block, names, columns, path) if names else []
    if np.isnan(numbers[:, 0]).all():
        are_names = _has_distinct_cells(block, first) and not _are_planned_dates(block, first)
        return sorted({first, *counters}) if are_names else counters
    if counters or block.has_corner or len(numbers) < 3 or not names_rows(numbers):
        return counters
    if names and not np.isnan(numbers).any():
        raise _counter_or_factor(block, names[first], path)
    return [] if names else [first]


def chosen_columns(columns: str | Sequence[str | int], names: list[str]) -> list[int]:
    """The places of columns that are given by name, by position from 1, or as in 3-9."""
    given = columns.split(",") if isinstance(columns, str) else columns
    chosen: list[int] = []
    for column in given:
        text = str(column).strip()
        span = re.fullmatch(r"(\d{1,6})(?:-(\d{1,6}))?", text)
        if text in names and not span:
            chosen.append(names.index(text))
        elif span and 1 <= int(span[1]) <= int(span[2] or span[1]) <= len(names):
            chosen += range(int(span[1]) - 1, int(span[2] or span[1]))
        else:
            raise unknown("column", text, [*filter(None, names), f"1-{len(names)}"])
    return list(dict.fromkeys(chosen))


def _is_constant(block: Block, column: int, has_header: bool) -> bool:
    """Whether to leave a column out as constant. A number stays, unless a header can name it."""
    if any(line.cell(column) != block.lines[0].cell(column) for line in block.lines):
        return False
    return bool(np.isnan(block.numbers[0, column])) or (has_header and len(block.lines) > 1)


def _warn_of_row_names(titles: list[str]) -> None:
    for title in titles:
        if not _COUNTER.fullmatch(title):
            warn(
                f"Column {title!r} is taken as the names of the runs. "
                f"If it is a factor, use {option('row_names', False)} or {option('factors')}."
            )


def factor_columns(
    block: Block, names: list[str] | None, row_names: bool | None, transpose: bool, path: Path
) -> tuple[list[int], list[str]]:
    """The columns that hold factors, and notes on the others."""
    width = block.numbers.shape[1]
    columns = [k for k in range(width) if not _is_constant(block, k, bool(names) and not transpose)]
    columns = columns or list(range(width))
    notes = [
        f"column {name!r} left out"
        for k, name in enumerate(names or ())
        if name and k not in columns
    ]
    first = block.numbers[:, columns[0]]
    if row_names is None and not (transpose and np.isfinite(first).all()):
        labelling = _row_name_columns(block, names, columns, path)
    else:
        labelling = columns[:1] if row_names else []
    notes += [f"row names in column {k + 1}" for k in labelling]
    if names and row_names is None:
        _warn_of_row_names([names[k] for k in labelling])
    if not (labelling or names or transpose) and counts_up(first):
        advice = f"if it counts the runs, give {option('row_names', True)}"
        notes.append(f"the first column as a factor ({advice})")
    return [k for k in columns if k not in labelling], notes
