"""Tell from a table's numbers how its design is coded: as levels, unit points or real units."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spacefill._utils.arrays import Floats, Ints
from spacefill._utils.limits import checked_size
from spacefill._utils.options import option
from spacefill.design import Design
from spacefill.errors import unknown
from spacefill.sheets import grids


class Coding(NamedTuple):
    """The design that a table of numbers stands for, and how the numbers were understood."""

    design: Design
    kind: Literal["levels", "points", "units"]  # what the numbers were
    description: str

    @property
    def on_levels(self) -> bool:
        """Whether the design holds levels: the numbers were levels, or lay on a grid."""
        return self.design.levels is not None


def _as_table(values: ArrayLike) -> Floats:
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
    if not np.isfinite(table).all():
        run, factor = np.argwhere(~np.isfinite(table))[0]
        raise ValueError(
            f"Run {run + 1}, factor {factor + 1} is {table[run, factor]}, not a finite number."
        )
    return table


def level_design(matrix: Ints, counts: tuple[int, ...] = ()) -> Design:
    """The design with these levels. By default, each factor has as many as it uses."""
    counts = counts or tuple((matrix.max(axis=0) + 1).tolist())
    return Design(matrix, counts[0] if len(set(counts)) == 1 else counts)


def _levels(table: Floats) -> Ints:
    return np.column_stack([grids.levels_of(column) for column in table.T])


def _all_columns(table: Floats, test: Callable[[Floats], bool]) -> bool:
    return all(map(test, table.T))


def _as_points(table: Floats) -> Coding:
    return Coding(Design(table, None), "points", "points in the unit cube")


def _in_the_cube(table: Floats) -> Coding:
    if grids.fill_one_unit_grid(table):
        description = "unit points on a grid, taken as levels"
        return Coding(level_design(_levels(table)), "points", description)
    return _as_points(table)


def _is_centred(table: Floats) -> bool:
    """Whether all factors go from the same -k to k, in whole numbers or halves."""
    low, high = table.min(axis=0), table.max(axis=0)
    return not ((low + high).any() or np.ptp(high) or (2 * table % 1).any())


def _as_levels(table: Floats) -> Coding | None:
    """The coding of levels that count from the centre, from 0 or from 1; or else None."""
    n, first = len(table), table.min()
    all_vary = n == 1 or np.ptp(table, axis=0).all()
    on_grid = all_vary and _all_columns(table, grids.on_a_grid)
    if on_grid and _is_centred(table):
        return Coding(level_design(_levels(table)), "levels", "centred levels")
    if (table % 1).any() or first not in (0, 1) or table.max() > n:
        return None
    matrix = (table - first).astype(np.int64)
    description = f"levels from {first:g}"
    if not on_grid:  # some levels are unused
        return Coding(Design(matrix, max(int(matrix.max()) + 1, 2)), "levels", description)
    if np.array_equal(matrix, _levels(table)):
        return Coding(level_design(matrix), "levels", description)
    return None


def _in_units(table: Floats) -> Coding:
    low, width = table.min(axis=0), np.ptp(table, axis=0)
    if not width.all():
        factor = np.flatnonzero(width == 0)[0]
        raise ValueError(
            f"Factor {factor + 1} is {low[factor]:g} in every run, so it has no range. In a file, "
            f"leave it out with {option('columns')}, or check the {option('separator')}."
        )
    if _all_columns(table, grids.on_a_rounded_grid):
        description = "real units on a grid, taken as levels"
        return Coding(level_design(_levels(table)), "units", description)
    description = "real units, each scaled from its least value to its largest"
    return Coding(Design((table - low) / width, None), "units", description)


def interpret(values: ArrayLike, coding: str | None = None) -> Coding:
    """Work out the design that a table stands for, unless `coding` says what its numbers are.

    A design on evenly spaced values is the same design however they are written.
    """
    table = _as_table(values)
    in_cube = table.min() >= 0 and table.max() <= 1
    if coding not in (None, "points", "units"):
        raise unknown("coding", coding, ("points", "units"))
    if coding == "points" and not in_cube:
        raise ValueError("Points must lie between 0 and 1.")
    if coding == "points":
        return _as_points(table)
    if coding == "units":
        return _in_units(table)
    return _as_levels(table) or (_in_the_cube(table) if in_cube else _in_units(table))


def as_design(design: Design | ArrayLike) -> Design:
    return design if isinstance(design, Design) else interpret(design).design


def score(design: Design | ArrayLike, *, coding: str | None = None) -> dict[str, float]:
    """Evaluate every criterion that is defined for a design, whoever made it.

    How the numbers are coded is worked out from them. Levels may count from 0, from 1 or from the
    centre. Points in the unit cube are taken as they are, unless they are cell centres or a grid
    from 0 to 1, which count as levels. Real units are scaled by each factor's range. For a sheet
    with categories, dates or known ranges, use `Space.score`.

    Args:
        design: A `Design`, or a table of numbers with a row for each run and a column for each
            factor.
        coding: "points" or "units", to insist that the numbers of a table are points in the unit
            cube, or real units.

    Returns:
        The scores by the criteria's names, such as "min_l2sq" and "cd2". A criterion that is not
        defined for the design, such as a distance in levels for free points, is left out.

    Raises:
        ValueError: If the table is not two-dimensional, is past the size limits, or holds anything
            but finite numbers; if a factor in real units has one value only; or if `coding` is
            unknown, or is "points" for numbers outside 0 to 1.

    Example:
        >>> score([[1, 2], [2, 4], [3, 1], [4, 3]])["min_l2sq"]
        5
    """
    return (as_design(design) if coding is None else interpret(design, coding).design).scores
