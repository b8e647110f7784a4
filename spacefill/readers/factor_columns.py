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
    """As against those of a log, which are in order."""
    readings = date_readings([line.cell(column) for line in block.lines])
    texts = [list(map(str, reading)) for reading in readings]
    return bool(texts) and all(text != sorted(text) for text in texts)


def _row_name_columns(
    block: Block, names: list[str] | None, columns: list[int], path: Path
) -> list[int]:
    """Those with a name such as "Run"; else the first, if its cells look like names."""
    numbers, first = block.numbers[:, columns], columns[0]
    if len(columns) < 2:
        return []

    def is_distinct(k: int) -> bool:
        """Runs that were added later may have no name yet."""
        filled = [line.cell(k) for line in block.lines if line.cell(k)]
        return bool(filled) and len(set(filled)) == len(filled)

    counters = [
        k for k in columns if names and _COUNTER.fullmatch(names[k]) and (names[k] or k == first)
    ]
    counters = [k for k in counters if is_distinct(k) and not (block.numbers[:, k] % 1 > 0).any()]
    for k in counters:
        steps = np.diff(block.numbers[:, k])
        if (
            names
            and np.isfinite(steps).all()
            and (steps < 0).any()
            and np.ptp(block.numbers[:, k]) > len(steps)
        ):
            raise _counter_or_factor(block, names[k], path)
    if np.isnan(numbers[:, 0]).all():
        are_names = is_distinct(first) and not _are_planned_dates(block, first)
        return sorted({*counters, *[first] * are_names})
    if counters or block.has_corner or len(numbers) < 3 or not names_rows(numbers):
        return counters
    if names and not np.isnan(numbers).any():
        raise _counter_or_factor(block, names[first], path)
    return [] if names else [first]


def chosen_columns(columns: str | Sequence[str | int], names: list[str]) -> list[int]:
    """Names, positions from 1, or ranges of positions such as 3-9."""
    chosen: list[int] = []
    for item in (
        str(it).strip() for it in (columns.split(",") if isinstance(columns, str) else columns)
    ):
        span = re.fullmatch(r"(\d{1,6})(?:-(\d{1,6}))?", item)
        if item in names and not span:
            chosen.append(names.index(item))
        elif span and 1 <= int(span[1]) <= int(span[2] or span[1]) <= len(names):
            chosen += range(int(span[1]) - 1, int(span[2] or span[1]))
        else:
            raise unknown("column", item, [*filter(None, names), f"1-{len(names)}"])
    return list(dict.fromkeys(chosen))


def _is_constant(block: Block, column: int, has_header: bool) -> bool:
    """Without a name to report it by, a constant number stays a factor."""
    if any(line.cell(column) != block.lines[0].cell(column) for line in block.lines):
        return False
    return bool(np.isnan(block.numbers[0, column])) or (has_header and len(block.lines) > 1)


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
    for name in (names[k] for k in labelling if names and row_names is None):
        if not _COUNTER.fullmatch(name):
            warn(
                f"Column {name!r} is taken as the names of the runs. "
                f"If it is a factor, use {option('row_names', False)} or {option('factors')}."
            )
    if not (labelling or names or transpose) and counts_up(first):
        advice = f"if it counts the runs, give {option('row_names', True)}"
        notes.append(f"the first column as a factor ({advice})")
    return [k for k in columns if k not in labelling], notes
