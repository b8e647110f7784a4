"""What the values in a file suggest of its factors, and where that could mislead."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill.factors import Choice, Factor, Integer, Log, Range, as_factor
from spacefill.factors.moments import as_datetime
from spacefill.sheets.coding import Coding, is_logarithmic, on_a_rounded_grid

_RESULT = re.compile(r"result|response|output|outcome|objective|\bloss\b|\bscore\b", re.IGNORECASE)
_FEWEST_RUNS = 4  # from fewer, the spacing of a factor's values tells nothing


def _is_skewed(column: Floats) -> bool:
    """Whether it spans decades, with half of its values in the lowest tenth."""
    low, high = column.min(), column.max()
    return bool(low > 0 and high > 30 * low and np.median(column) < low + (high - low) / 10)


def _leave_room(columns: Floats) -> bool:
    """Whether some factor stays farther from 0 or 1 than points in the cube would by chance."""
    room = np.maximum(columns.min(axis=1), 1 - columns.max(axis=1)).max()
    return bool(room > 6 / columns.shape[1] or np.ptp(columns, axis=1).min() < 0.5)


def _column_doubt(column: Floats, on_levels: bool, beside_a_grid: bool) -> str | None:
    if is_logarithmic(column) or _is_skewed(column):
        return f"looks logarithmic, {'and is taken so' if on_levels else 'but is scored as linear'}"
    if beside_a_grid and not on_a_rounded_grid(column):
        return "is unevenly spaced, unlike others: it may hold results, or follow a distribution"
    return None


def doubts(
    numbers: Floats, names: list[str], categories: list[int], coded: Coding, *, chosen: bool
) -> Iterator[str]:
    """`chosen` says that the user has named the columns that are factors."""
    numeric = [k for k in range(len(names)) if k not in categories]
    columns = numbers[:, numeric].T
    for k in categories:
        yield f"Column {names[k]!r} is taken as a factor with unordered categories."
    for name in filter(_RESULT.search, [] if chosen else names):
        yield f"Column {name!r} is taken as a factor. If it is none, give --factors or --columns."
    if len(numbers) < _FEWEST_RUNS or coded.kind == "levels" or not numeric:
        return
    gridded = list(map(on_a_rounded_grid, columns))
    on_levels = "taken as levels" in coded.description
    for k, column in zip(numeric, columns, strict=True):
        if doubt := _column_doubt(column, on_levels, any(gridded)):
            yield f"Column {names[k]!r} {doubt}. To say what it is, give --factors."
    if coded.kind == "units" and not on_levels:
        yield "Each range is guessed from the least and the largest value. Give --factors."
    elif not on_levels and (any(gridded) or _leave_room(columns)):
        yield (
            "The numbers are taken as points in the unit cube, so each range is 0 to 1. "
            "If they are real units, give --coding units or --factors."
        )


def _are_counts(values: Sequence[Any], total: int) -> bool:
    """Whole numbers written as 11.0, and too few for `total` runs, are so by chance."""
    if any(value % 1 for value in values):
        return False
    written_whole = all(isinstance(value, int) for value in values)
    return written_whole or len(set(values)) < len(values) or max(values) - min(values) >= total


def guessed_factor(values: Sequence[Any], total: int, in_cube: bool) -> Factor:
    """The narrowest factor that has these values, for a sheet that will grow to `total` runs."""
    if as_datetime(values[0]):
        return as_factor((min(values, key=str), max(values, key=str)))
    if isinstance(values[0], str | bool):
        return Choice(tuple(sorted(set(values), key=str)))
    low, high = min(values), max(values)
    if in_cube and 0 <= low <= high <= 1 and not all(isinstance(it, int) for it in values):
        return Range(0, 1)
    logarithmic = is_logarithmic(np.array(values, float))
    if not _are_counts(values, total):
        return Log(low, high) if logarithmic else Range(low, high)
    if logarithmic:
        steps = {*np.geomspace(low, high, total).round().tolist(), *values}
        return Choice(tuple(sorted(map(int, steps))))
    return Integer(int(low), int(high))
