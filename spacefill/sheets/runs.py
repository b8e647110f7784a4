"""Runs in the unit cube, with what is known of their factors: all that it takes to judge them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from spacefill import criteria
from spacefill._utils.arrays import Floats, Ints
from spacefill.axes import CONTINUOUS, Axis
from spacefill.design import Design
from spacefill.sheets.coding import OFF_GRID, level_design


def _levels(points: Floats, axis: Axis) -> tuple[Ints, int] | None:
    """The levels that these points were scaled from and their count, if they lie on any."""
    distinct, level = np.unique(points, return_inverse=True)
    count = len(distinct)
    if axis.weighted:
        return None
    if axis.size and axis.as_used(points) == axis:
        return (points * axis.size).astype(np.int64), axis.size
    # A discrete factor moves each level to the nearest of its values.
    tolerance = OFF_GRID / count + axis.cushion
    grids = (np.arange(count) + 0.5) / count, np.linspace(0, 1, count)
    on_grid = any(np.abs(distinct - grid).max() <= tolerance for grid in grids)
    return (level, count) if on_grid else None


@dataclass(frozen=True)
class Runs:
    design: Design
    axes: tuple[Axis, ...]
    points: Floats  # those of the design, but for the rounding to a discrete factor's values

    @classmethod
    def of(cls, design: Design) -> Self:
        return cls(design, (CONTINUOUS,) * design.p, design.points)

    @classmethod
    def at(cls, points: Floats, axes: Sequence[Axis]) -> Self:
        """Points on a grid are taken as levels, so that a sheet scores as its design does."""
        found = list(filter(None, map(_levels, points.T, axes)))
        if len(found) < len(axes):
            return cls(Design(points, None), tuple(axes), points)
        levels, counts = zip(*found, strict=True)
        return cls(level_design(np.column_stack(levels), counts), tuple(axes), points)

    @cached_property
    def used_axes(self) -> list[Axis]:
        return list(map(Axis.as_used, self.axes, self.points.T))

    @property
    def is_mixed(self) -> bool:
        return any(axis.size for axis in self.used_axes)

    @cached_property
    def scores(self) -> dict[str, float]:
        """No score depends on the order in which categories are listed."""
        ordered = [axis.ordered for axis in self.axes]
        scores = self.design.scores if all(ordered) else {}
        if any(axis.size for axis in self.axes):
            scores |= criteria.correlation_scores(self.points[:, ordered])
        if not all(ordered):
            criteria.warn_if_pairs_are_left_out(*self.points.shape)
        if self.is_mixed and criteria.has_time_for_pairs(*self.points.shape):
            scores |= criteria.mixed_scores(self.points, self.used_axes)
        return {name: scores[name] for name in criteria.CRITERIA if name in scores}
