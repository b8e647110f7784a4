"""Guess factors from their values, for a file that comes with no description of them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill.axes import CONTINUOUS, Axis
from spacefill.factors import Choice, Factor, Integer, Log, Range, as_factor
from spacefill.factors.factor import is_number
from spacefill.factors.moments import as_datetime
from spacefill.sheets.grids import on_a_log_grid


def are_dates(values: Sequence[Any]) -> bool:
    return all(map(as_datetime, values))


def _categories(values: Sequence[Any], ignore_case: bool) -> Choice:
    if ignore_case:  # the first spelling stands for the others
        values = list({str(value).casefold(): value for value in reversed(values)}.values())
    return Choice(tuple(sorted(set(values), key=str)))


def _are_written_whole(values: Sequence[Any]) -> bool:
    return all(isinstance(value, int) for value in values)


def _are_counts(values: Sequence[Any], total_runs: int) -> bool:
    """Whether the factor takes whole numbers only.

    Numbers written as 11.0 are whole by chance if they are distinct, and their range has too few
    whole numbers for all the runs.
    """
    if any(value % 1 for value in values):
        return False
    has_ties = len(set(values)) < len(values)
    return _are_written_whole(values) or has_ties or max(values) - min(values) >= total_runs


def _continuing(values: Sequence[Any], total_runs: int) -> Factor:
    """The numeric factor whose new values will be of the same kind and spacing as these."""
    low, high = min(values), max(values)
    is_logarithmic = on_a_log_grid(np.array(values, float))
    if not _are_counts(values, total_runs):
        return Log(low, high) if is_logarithmic else Range(low, high)
    if is_logarithmic:
        steps = {*np.geomspace(low, high, total_runs).round().tolist(), *values}
        return Choice(tuple(sorted(map(int, steps))))
    return Integer(int(low), int(high))


def guessed_factor(
    values: Sequence[Any],
    *,
    total_runs: int | None = None,
    in_cube: bool = False,
    ignore_case: bool = False,
) -> Factor:
    """The narrowest factor that has all of these values: dates, categories or numbers.

    Args:
        values: One column of the file.
        total_runs: The size that the sheet will grow to, if new values are to be made. Whole
            numbers then stay whole, and a logarithmic spacing is kept. Otherwise numbers give a
            plain range, which keeps the distances between them true.
        in_cube: Whether the file holds points in the unit cube, whose ranges are 0 to 1.
        ignore_case: Whether "Sand" and "sand" are one category.
    """
    if are_dates(values):
        return as_factor((min(values, key=str), max(values, key=str)))
    if not all(map(is_number, values)):
        return _categories(values, ignore_case)
    low, high = min(values), max(values)
    if in_cube and 0 <= low <= high <= 1 and not _are_written_whole(values):
        return Range(0, 1)
    return Range(low, high) if total_runs is None else _continuing(values, total_runs)


def guessed_axes(points: Floats, categories: Mapping[int, Sequence[Any]]) -> tuple[Axis, ...]:
    """The axes by which to score a file's runs. `categories` has such columns by their number.

    Categories show that the sheet is mixed, so it is no fault that runs share a number. Each other
    factor then counts as discrete too, with the values that it takes.
    """
    if not categories:
        return (CONTINUOUS,) * len(points.T)
    return tuple(
        guessed_factor(categories[k]).axis
        if k in categories
        else Axis(max(len(np.unique(column)), 2))
        for k, column in enumerate(points.T)
    )
