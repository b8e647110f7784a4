"""Tell whether a column of numbers lies on a grid, and on which kind."""

from typing import Literal

import numpy as np

from spacefill._utils.arrays import Floats, Ints
from spacefill.axes import Axis

UnitGrid = Literal["centres", "ends"]

_OFF_GRID = 0.03  # of a step: what printing with few digits may do to a level
_FEWEST_ROUNDED = 8  # fewer whole numbers are nearly evenly spaced by chance


def levels_of(column: Floats) -> Ints:
    """Each value's place among the column's distinct values, counted from 0."""
    return np.unique_inverse(column).inverse_indices


def _distance_from_even(ascending: Floats) -> float:
    even = np.linspace(ascending[0], ascending[-1], len(ascending))
    return float(np.abs(ascending - even).max())


def _are_evenly_spaced(ascending: Floats) -> bool:
    step = np.ptp(ascending) / max(len(ascending) - 1, 1)
    return bool(_distance_from_even(ascending) <= _OFF_GRID * step)


def on_a_log_grid(column: Floats) -> bool:
    """Whether the values are evenly spaced in the logarithm, and only there."""
    values = np.unique(column)
    return values[0] > 0 and not _are_evenly_spaced(values) and _are_evenly_spaced(np.log(values))


def on_a_grid(column: Floats) -> bool:
    """Whether the values are evenly spaced, plainly or in the logarithm."""
    return _are_evenly_spaced(np.unique(column)) or on_a_log_grid(column)


def on_a_rounded_grid(column: Floats) -> bool:
    """Whether the values are on a grid, or are a Latin column rounded to whole numbers."""
    if on_a_grid(column):
        return True
    values = np.sort(column)
    are_whole_and_distinct = not (values % 1).any() and bool(np.diff(values).all())
    return (
        len(values) >= _FEWEST_ROUNDED
        and are_whole_and_distinct
        and _distance_from_even(values) < 1
    )


def unit_grid(column: Floats, tolerance: float | None = None) -> UnitGrid | None:
    """Which grid over the range from 0 to 1 a column fills, if any.

    Its distinct values may be the "centres" of equal cells, or go in equal steps between the
    "ends" of the range. Each may be off by `tolerance`, which by default allows for few digits.

    >>> [unit_grid(np.array(column)) for column in ([0.75, 0.25], [0, 1, 0.5], [0.1, 0.2])]
    ['centres', 'ends', None]
    """
    values = np.unique(column)
    count = len(values)

    def fits(steps: int, start: float) -> bool:
        """Whether they lie one step apart from `start`, in a range of so many steps."""
        steps_off = np.abs(values * steps - start - np.arange(count)).max()
        return bool(steps_off <= (_OFF_GRID if tolerance is None else tolerance * steps))

    if fits(count, start=0.5):
        return "centres"
    return "ends" if fits(max(count - 1, 1), start=0) else None


def fill_one_unit_grid(points: Floats) -> bool:
    """Whether all columns are cell centres, or all go from end to end."""
    kinds = {unit_grid(column) if on_a_grid(column) else None for column in points.T}
    return kinds == {"centres"} or (kinds == {"ends"} and bool(np.ptp(points, axis=0).all()))


def levels_on_axis(column: Floats, axis: Axis) -> tuple[Ints, int] | None:
    """The levels that a known factor's unit points were scaled from, and their count, if any."""
    if axis.weighted:
        return None
    if axis.size and axis.as_used(column) == axis:
        return (column * axis.size).astype(np.int64), axis.size
    count = len(np.unique(column))
    # A discrete factor moves each level to the nearest of its values.
    tolerance = _OFF_GRID / count + axis.cushion
    return (levels_of(column), count) if unit_grid(column, tolerance) else None
