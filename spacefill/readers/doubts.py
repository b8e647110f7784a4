"""Say where the guesses about a file's factors could mislead its user."""

import re
from collections.abc import Iterator

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill._utils.options import option
from spacefill.sheets.coding import Coding
from spacefill.sheets.grids import on_a_log_grid, on_a_rounded_grid

_RESULT = re.compile(r"result|response|output|outcome|objective|\bloss\b|\bscore\b", re.IGNORECASE)
_FEWEST_RUNS = 4  # from fewer, the spacing of a factor's values tells nothing


def about_columns(names: list[str], categories: list[int], *, chosen: bool) -> Iterator[str]:
    """Doubts on which columns are factors. `chosen` says that the user has named them."""
    for k in categories:
        yield f"Column {names[k]!r} is taken as a factor with unordered categories."
    if not chosen:
        for name in filter(_RESULT.search, names):
            yield (
                f"Column {name!r} is taken as a factor. "
                f"If it is none, use {option('factors')} or {option('columns')}."
            )


def _is_skewed(column: Floats) -> bool:
    """Whether it spans decades, with half of its values in the lowest tenth."""
    low, high = column.min(), column.max()
    return bool(low > 0 and high > 30 * low and np.median(column) < low + (high - low) / 10)


def _leave_room(numbers: Floats) -> bool:
    """Whether some factor stays farther from 0 or 1 than points in the cube would by chance."""
    room = np.maximum(numbers.min(axis=0), 1 - numbers.max(axis=0)).max()
    return bool(room > 6 / len(numbers) or np.ptp(numbers, axis=0).min() < 0.5)


def _about_spacing(column: Floats, on_levels: bool, beside_a_grid: bool) -> str | None:
    if on_a_log_grid(column) or _is_skewed(column):
        return f"looks logarithmic, {'and is taken so' if on_levels else 'but is scored as linear'}"
    if beside_a_grid and not on_a_rounded_grid(column):
        return "is unevenly spaced, unlike others: it may hold results, or follow a distribution"
    return None


def about_numbers(numbers: Floats, names: list[str], coded: Coding) -> Iterator[str]:
    """Doubts on the ranges and scales of the numeric factors, which were `coded` so."""
    if len(numbers) < _FEWEST_RUNS or coded.kind == "levels":
        return
    has_a_grid = any(map(on_a_rounded_grid, numbers.T))
    for name, column in zip(names, numbers.T, strict=True):
        if doubt := _about_spacing(column, coded.on_levels, has_a_grid):
            yield f"Column {name!r} {doubt}. To say what it is, use {option('factors')}."
    if coded.on_levels:
        return
    if coded.kind == "units":
        yield (
            f"Each range is guessed from the least and the largest value. Use {option('factors')}."
        )
    elif has_a_grid or _leave_room(numbers):
        yield (
            "The numbers are taken as points in the unit cube, so each range is 0 to 1. "
            f"If they are real units, use {option('coding', 'units')} or {option('factors')}."
        )
