"""Which values a factor takes in new runs, before they are combined with other factors'."""

from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np

from spacefill._utils.arrays import Floats, Ints, cells
from spacefill.factors.factor import Column, Factor, Factors, Placement
from spacefill.factors.scaling import design_columns
from spacefill.factors.shorthand import naming


def apportion(weights: Floats, taken: Ints, runs: int) -> Ints:
    """Bins for new runs, so that all runs together follow the weights as nearly as they can.

    The emptiest bins are filled up to a common level, and each gets its due to within one run.

    >>> apportion(np.ones(3), np.array([2, 0, 1]), 3).tolist()
    [1, 1, 2]
    """
    emptiest = np.argsort(taken / weights, kind="stable")
    level = np.min((runs + np.cumsum(taken[emptiest])) / np.cumsum(weights[emptiest]))
    due = np.maximum(level * weights - taken, 0)
    return np.searchsorted(np.cumsum(due), np.arange(runs) + 0.5 + 1e-9)


class Margin(NamedTuple):
    """The values that a factor takes in a column of a design, sorted along the unit range."""

    values: Any
    points: Floats
    widths: Floats

    @classmethod
    def of(cls, factor: Factor, column: Column) -> Self:
        values = factor.values(column)
        points, widths = factor.cells(values if values.dtype.kind in "iuf" else values.tolist())
        order = np.argsort(points, kind="stable")
        return cls(values[order], points[order], widths[order])

    @property
    def has_ties(self) -> bool:
        return not np.diff(self.points).all()

    @property
    def is_evenly_spaced(self) -> bool:
        return bool(np.ptp(np.diff(self.points)) <= 1e-9)

    def lacking(self, old: Floats) -> Floats:
        """The points that are still to be run, if the `old` ones have been."""
        n = len(self.points)
        if not len(old):
            return self.points
        if not self.has_ties:
            taken = np.bincount(cells(old, n), minlength=n)
            return self.points[apportion(np.ones(n), taken, n - len(old))]
        distinct, first = np.unique(self.points, return_index=True)
        rising = np.sort(old)
        taken = np.searchsorted(rising, distinct, "right") - np.searchsorted(rising, distinct)
        # A distribution with no width to its values can tie only by rounding.
        weights = self.widths[first] if self.widths.all() else np.ones(len(first))
        return distinct[apportion(weights, taken, n - len(old))]

    def at(self, points: Floats) -> Any:
        """In real units."""
        return self.values[np.searchsorted(self.points, points)]


def margins_of(factors: Factors, columns: list[Column]) -> dict[str, Margin]:
    margins = {}
    for (name, factor), column in zip(factors.items(), columns, strict=True):
        if factor.axis.size:  # jitter would upset the counts of a discrete distribution's values
            column = replace(column, jitter=0.5)
        with naming(name):
            margins[name] = Margin.of(factor, column)
    return margins


def latin_margins(factors: Factors, n: int, placement: Placement, seed: int) -> dict[str, Margin]:
    rising = np.tile(np.arange(n)[:, None], len(factors))
    return margins_of(factors, design_columns(rising, n, placement, seed))
