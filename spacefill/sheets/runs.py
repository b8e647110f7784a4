"""Runs in the unit cube, with what is known of their factors: all that it takes to judge them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from spacefill import criteria
from spacefill._utils.arrays import Floats
from spacefill.axes import CONTINUOUS, Axis
from spacefill.design import Design
from spacefill.sheets.coding import level_design
from spacefill.sheets.grids import levels_on_axis

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Runs:
    """A design with the axes of its factors, which say how to measure it."""

    design: Design
    axes: tuple[Axis, ...]
    points: Floats  # where the runs are, which need not be the centres of the design's levels

    @classmethod
    def of(cls, design: Design) -> Self:
        return cls(design, (CONTINUOUS,) * design.p, design.points)

    @classmethod
    def at(cls, points: Floats, axes: Sequence[Axis]) -> Self:
        """The runs at these points. On a grid they have levels too, and so criteria on levels."""
        found = list(filter(None, map(levels_on_axis, points.T, axes)))
        if len(found) < len(axes):
            return cls(Design(points, None), tuple(axes), points)
        levels, counts = zip(*found, strict=True)
        return cls(level_design(np.column_stack(levels), counts), tuple(axes), points)

    @cached_property
    def used_axes(self) -> list[Axis]:
        """The axes, with an ordered one as continuous if no two runs share a value on it."""
        return list(map(Axis.as_used, self.axes, self.points.T))

    @property
    def is_mixed(self) -> bool:
        return any(axis.size for axis in self.used_axes)

    def _scores_as_ordered(self) -> dict[str, float]:
        """Criteria on levels come from the design's matrix, and all others from the points."""
        if np.abs(self.design.points - self.points).max() <= _ROUNDING:
            return self.design.scores
        on_levels = [
            name for name, criterion in criteria.CRITERIA.items() if criterion.needs_levels
        ]
        scores = criteria.some_scores(self.design.values, self.design.levels, on_levels)
        return scores | criteria.all_scores(self.points, None)

    @cached_property
    def scores(self) -> dict[str, float]:
        """The criteria that suit these factors. None depends on the order of categories."""
        ordered = [axis.ordered for axis in self.axes]
        scores = self._scores_as_ordered() if all(ordered) else {}
        if any(axis.size for axis in self.axes):
            scores |= criteria.correlation_scores(self.points[:, ordered])
        if not all(ordered):
            criteria.warn_if_pairs_are_left_out(*self.points.shape)
        if self.is_mixed and criteria.has_time_for_pairs(*self.points.shape):
            scores |= criteria.mixed_scores(self.points, self.used_axes)
        return {name: scores[name] for name in criteria.CRITERIA if name in scores}
