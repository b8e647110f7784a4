"""Where free points may lie."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill.axes import CONTINUOUS, Axis
from spacefill.search.free.moves import Polytope


@dataclass(frozen=True)
class SearchDomain:
    """A polytope, and within it only the places that `settle` allows."""

    axes: Sequence[Axis]
    polytope: Polytope
    pool: Floats  # a uniform sample of the region, of which any first part is one too
    movable: Array  # whether each factor may change
    settle: Callable[[Floats], Floats] | None = None
    """Puts discrete factors on their values, and makes NaN of a point that breaks a rule."""
    settle_seconds: tuple[float, float] = (0, 0)  # for a call, and for each point
    quantiles: Floats | None = None
    """For a goal that follows the pool: by factor, the rising values that the new runs aim at."""

    @classmethod
    def cube(cls, pool: Floats) -> "SearchDomain":
        p = pool.shape[1]
        return cls([CONTINUOUS] * p, Polytope.cube(p), pool, np.ones(p, bool))

    def at_ends(self, points: Floats) -> Array:
        """For each point, whether each factor is at 0, and then whether each is at 1."""
        return np.hstack([points == 0, points == 1])

    @cached_property
    def has_flat_pieces(self) -> bool:
        """Whether the region consists of several faces of the cube."""
        at_ends = self.at_ends(self.pool)
        return bool(at_ends.any(axis=1).all() and (at_ends != at_ends[0]).any())

    def seconds_to_settle(self, points: int) -> float:
        return self.settle_seconds[0] + points * self.settle_seconds[1]
