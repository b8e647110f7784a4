"""All that a search or a criterion needs to know of a factor: how far apart its values are."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Floats

# The discrepancies' kernel for an unordered factor (Zhang, Yang and Zhou 2021).
SAME, DIFFERENT = 3 / 2, 5 / 4


class Axis(NamedTuple):
    """In the unit cube, each of a discrete factor's values lies at the centre of its cell."""

    size: int | None = None  # how many values it has; None for a continuous factor
    ordered: bool = True
    weighted: bool = False  # whether its cells differ in width
    centres: tuple[float, ...] = ()  # of the cells, if they differ in width and have an order

    @property
    def stretch(self) -> float:
        """What turns a distance between cell centres into one on a scale from 0 to 1."""
        return 1.0 if self.size is None else self.size / (self.size - 1)

    @property
    def cushion(self) -> float:
        """What MaxPro adds to a gap, so that runs may share a value (Joseph, Gul and Ba 2020)."""
        return 0.0 if self.size is None else 1 / self.size

    def in_equal_steps(self, points: Floats) -> Floats:
        """The points as if all cells were equal, since weights do not change a distance."""
        if not self.centres:
            return points
        equal = (np.arange(len(self.centres)) + 0.5) / len(self.centres)
        return np.asarray(np.interp(points, [0, *self.centres, 1], [0, *equal, 1]))

    def gaps(self, a: Floats, b: Floats) -> Floats:
        """From 0 to 1. Values that have no order are either the same or 1 apart.

        >>> Axis(3).gaps(np.array([1 / 6]), np.array([1 / 6, 3 / 6, 5 / 6])).round(9).tolist()
        [0.0, 0.5, 1.0]
        """
        if not self.ordered:
            return np.asarray(a != b, dtype=float)
        a, b = self.in_equal_steps(a), self.in_equal_steps(b)
        return np.minimum(np.abs(a - b) * self.stretch, 1.0)

    def as_used(self, points: Floats) -> "Axis":
        """An ordered factor is as good as continuous where no two runs share a value."""
        has_ties = len(np.unique(points)) < len(points)
        return self if has_ties or not self.ordered else CONTINUOUS


CONTINUOUS = Axis()


def in_equal_steps(points: Floats, axes: Sequence[Axis]) -> Floats:
    """The runs on the scale on which their distances are measured."""
    if not any(axis.centres for axis in axes):
        return points
    return np.column_stack(list(map(Axis.in_equal_steps, axes, points.T)))
