"""Tell from a table's numbers how its design is coded: as levels, unit points or real units."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spacefill._utils.arrays import Floats, Ints
from spacefill._utils.limits import checked_size
from spacefill.design import Design
from spacefill.errors import unknown

OFF_GRID = 0.03  # of a step: what printing with few digits may do to a level
_FEWEST_ROUNDED = 8  # fewer whole numbers are nearly evenly spaced by chance


class Coding(NamedTuple):
    design: Design
    kind: Literal["levels", "points", "units"]  # what the numbers were
    description: str


def as_table(values: ArrayLike) -> Floats:
    try:
        table = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(
            "A design must be a table of numbers, with a run in each row. "
            "For a sheet with categories or dates, use a Space."
        ) from None
    if table.ndim != 2:
        raise ValueError(f"A design must have the shape (runs, factors), not {table.shape}.")
    checked_size(*table.shape)
    for run, factor in np.argwhere(~np.isfinite(table))[:1]:
        raise ValueError(
            f"Run {run + 1}, factor {factor + 1} is {table[run, factor]}, not a finite number."
        )
    return table


def evenly_spaced(values: Floats) -> bool:
    step = np.ptp(values) / max(len(values) - 1, 1)
    return bool(
        np.abs(values - np.linspace(values[0], values[-1], len(values))).max() <= OFF_GRID * step
    )


def is_logarithmic(column: Floats) -> bool:
    values = np.unique(column)
    return values[0] > 0 and not evenly_spaced(values) and evenly_spaced(np.log(values))


def on_a_grid(column: Floats) -> bool:
    """Whether its values are evenly spaced, plainly or in the logarithm."""
    return evenly_spaced(np.unique(column)) or is_logarithmic(column)


def on_a_rounded_grid(column: Floats) -> bool:
    """Or else they are a Latin hypercube's levels, rounded to whole numbers."""
    values = np.sort(column)
    are_whole = len(values) >= _FEWEST_ROUNDED and not (values % 1).any() and np.diff(values).all()
    even = np.linspace(values[0], values[-1], len(values))
    return on_a_grid(column) or bool(are_whole and np.abs(values - even).max() < 1)


def _on_levels(table: Floats, fits: Callable[[Floats], bool] = on_a_grid) -> Ints | None:
    if not all(map(fits, table.T)):
        return None
    return np.column_stack([np.unique_inverse(column).inverse_indices for column in table.T])


def level_design(matrix: Ints, counts: tuple[int, ...] = ()) -> Design:
    counts = counts or tuple((matrix.max(axis=0) + 1).tolist())
    return Design(matrix, counts[0] if len(set(counts)) == 1 else counts)


def _in_the_cube(table: Floats) -> Coding:
    matrix = _on_levels(table)
    if matrix is not None:
        top = matrix.max(axis=0)
        centres = np.abs(table * (top + 1) - 0.5 - matrix).max() <= OFF_GRID
        if centres or (top.all() and np.abs(table * top - matrix).max() <= OFF_GRID):
            return Coding(level_design(matrix), "points", "unit points on a grid, taken as levels")
    return Coding(Design(table, None), "points", "points in the unit cube")


def _as_levels(table: Floats) -> Coding | None:
    n, low, high = len(table), table.min(axis=0), table.max(axis=0)
    matrix = _on_levels(table)
    on_grid = matrix is not None and (n == 1 or (low < high).all())
    if (
        matrix is not None
        and on_grid
        and not (low + high).any()
        and np.ptp(high) == 0
        and not (2 * table % 1).any()
    ):
        return Coding(level_design(matrix), "levels", "centred levels")
    if (table % 1).any() or low.min() not in (0, 1) or high.max() > n:
        return None
    counted = (table - low.min()).astype(np.int64)
    if matrix is not None and on_grid and np.array_equal(counted, matrix):
        return Coding(level_design(counted), "levels", f"levels from {low.min():g}")
    if on_grid:
        return None
    return Coding(
        Design(counted, max(int(counted.max()) + 1, 2)), "levels", f"levels from {low.min():g}"
    )


def _in_units(table: Floats) -> Coding:
    low, width = table.min(axis=0), np.ptp(table, axis=0)
    for factor in np.flatnonzero(width == 0)[:1]:
        raise ValueError(
            f"Factor {factor + 1} is {low[factor]:g} in every run, so it has no range. "
            "In a file, leave it out with --columns, or check the --separator."
        )
    if (matrix := _on_levels(table, on_a_rounded_grid)) is not None:
        return Coding(level_design(matrix), "units", "real units on a grid, taken as levels")
    description = "real units, each scaled from its least value to its largest"
    return Coding(Design((table - low) / width, None), "units", description)


def interpret(values: ArrayLike, coding: str | None = None) -> Coding:
    """A design on evenly spaced values is the same design however they are written."""
    table = as_table(values)
    in_cube = table.min() >= 0 and table.max() <= 1
    if coding not in (None, "points", "units"):
        raise unknown("coding", coding, ("points", "units"))
    if coding == "points" and not in_cube:
        raise ValueError("Points must lie between 0 and 1.")
    if coding == "points":
        return Coding(Design(table, None), "points", "points in the unit cube")
    if coding == "units":
        return _in_units(table)
    return _as_levels(table) or (_in_the_cube(table) if in_cube else _in_units(table))


def as_design(design: Design | ArrayLike) -> Design:
    return design if isinstance(design, Design) else interpret(design).design


def score(design: Design | ArrayLike, *, coding: str | None = None) -> dict[str, float]:
    """Every criterion that is defined for a design: anyone's (n, p) array, or a `Design`.

    Levels may count from 0, from 1 or from the centre. Points in the unit cube are taken as they
    are, unless they are cell centres or a grid from 0 to 1. Real units are scaled by each factor's
    range. `coding` may insist that the numbers are "points" or "units".

    >>> score([[1, 2], [2, 4], [3, 1], [4, 3]])["min_l2sq"]
    5
    """
    return (as_design(design) if coding is None else interpret(design, coding).design).scores
