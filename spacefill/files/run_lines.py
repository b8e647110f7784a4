"""Tell the runs under a header from the lines that give units, totals or comments."""

from collections.abc import Callable
from typing import Any

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill.files.cells import Line
from spacefill.files.header import UNIT
from spacefill.files.words import is_label, is_missing

_STATISTICS: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(("total", "totals", "sum"), np.sum),
    **dict.fromkeys(("mean", "average", "avg"), np.mean),
    **dict.fromkeys(("sd", "std", "stdev"), lambda runs, axis: np.std(runs, axis, ddof=1)),
    "min": np.min,
    "max": np.max,
    "median": np.median,
}
_ROUNDING = 0.01  # a statistic may be shown with two or three digits


def _first(line: Line) -> str:
    return next(filter(None, line.cells))


def _has_no_run(line: Line, cells: list[str]) -> bool:
    """Whether a line with no valid value is a label, a remark or units, and not a faulty run.

    `cells` are those under the factors' names.
    """
    first = _first(line)
    is_remark = line.cells == [first] and " " in first and len(cells) > 1
    is_named = is_label(first) and not is_missing(first)
    return is_named or is_remark or any(map(UNIT.fullmatch, cells)) or not any(cells)


def _sums_up(line: Line, numbers: Floats, runs: Floats) -> bool:
    """Whether a line is a statistic of the runs. One may be called "max", so its numbers decide."""
    statistic = _STATISTICS.get(_first(line).lower().rstrip(":"))
    shown = np.isfinite(numbers) & np.isfinite(runs).all(axis=0)
    if not (statistic and shown.any() and len(runs) > 1):
        return False
    expected = statistic(runs[:, shown], axis=0)
    return bool(np.allclose(numbers[shown], expected, rtol=_ROUNDING, atol=0))


def run_lines(lines: list[Line], places: list[int], valid: Array, numbers: Floats) -> list[Line]:
    """The lines that are runs, valid or not.

    `places` are the factors' columns. For each line and each of them, `valid` says whether the
    cell holds one of the factor's values, and `numbers` has its number or NaN.
    """
    kept = [
        index
        for index, line in enumerate(lines)
        if valid[index].any() or not _has_no_run(line, list(map(line.cell, places)))
    ]

    def is_footer(index: int, runs: list[int]) -> bool:
        line = lines[index]
        categories = (line.cell(place) for place in np.compress(valid[index], places))
        return _first(line) not in categories and _sums_up(line, numbers[index], numbers[runs])

    for end in range(max(len(kept) - len(_STATISTICS), 1), len(kept)):
        if all(is_footer(index, kept[:end]) for index in kept[end:]):
            return [lines[k] for k in kept[:end]]
    return [lines[k] for k in kept]
