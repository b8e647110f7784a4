"""Which values a factor takes in new runs, before they are combined with other factors'."""

from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np

from spacefill._utils.arrays import Floats, Ints, cells
from spacefill.factors.factor import Column, Factor, Factors, Placement
from spacefill.factors.scaling import design_columns
from spacefill.factors.shorthand import naming

_ROUNDING = 1e-9
_ON_THE_EDGE = 1e-3  # of a cell: how far from its edge a value may be after it was saved and read


def apportion(weights: Floats, taken: Ints, runs: int, offset: float) -> Ints:
    """Bins for new runs, so that all runs together follow the weights as nearly as they can.

    The emptiest bins are filled up to a common level, and each gets its due to within one run.
    `offset`, between 0 and 1, decides which bins are rounded up: the higher it is, the later ones.

    >>> apportion(np.ones(3), np.array([2, 0, 1]), 3, 0.5).tolist()
    [1, 1, 2]
    """
    emptiest = np.argsort(taken / weights, kind="stable")
    level = np.min((runs + np.cumsum(taken[emptiest])) / np.cumsum(weights[emptiest]))
    due = np.maximum(level * weights - taken, 0)
    return np.searchsorted(np.cumsum(due), np.arange(runs) + offset)


def _runs_in_cells(old: Floats, count: int, widths: Floats, ties_go_up: bool) -> Ints:
    """How many old runs each of `count` equal cells has, if the runs have these widths.

    A run on the edge between two cells counts for the emptier one.
    """
    edges = np.rint(old * count).astype(np.int64)
    is_on_edge = np.abs(old * count - edges) <= widths * count / 2 + _ON_THE_EDGE
    is_on_edge &= (edges > 0) & (edges < count)
    taken, edges = np.bincount(cells(old[~is_on_edge], count), minlength=count), edges[is_on_edge]
    while (is_decided := taken[edges] != taken[edges - 1]).any():
        decided, edges = edges[is_decided], edges[~is_decided]
        np.add.at(taken, decided - (taken[decided] > taken[decided - 1]), 1)
    np.add.at(taken, edges if ties_go_up else edges - 1, 1)
    return taken


def _mixed_to_sum(low: Floats, high: Floats, total: float, rng: np.random.Generator) -> Floats:
    """For each run the low or the high point, so that their sum comes nearest to the total."""
    is_open = low < high
    is_open[:-1] &= ~is_open[1:] | (high[:-1] < low[1:])  # two runs must not meet in one cell
    if not len(choices := np.flatnonzero(is_open)):
        return low
    step = (high - low)[choices].mean()
    raised = np.rint((total - low.sum()) / step + rng.uniform(-1e-3, 1e-3)).clip(0, len(choices))
    # They are spread evenly, so that no part of the range leans one way.
    chosen = choices[
        ((np.arange(raised) + rng.random()) * len(choices) / max(raised, 1)).astype(int)
    ]
    points = low.copy()
    points[chosen] = high[chosen]
    return points


class Margin(NamedTuple):
    """The values that a factor takes in a column of a design, sorted along the unit range."""

    values: Any
    points: Floats
    widths: Floats  # of the values' cells; 0 for a continuous factor
    ordered: bool = True

    @classmethod
    def of(cls, factor: Factor, column: Column) -> Self:
        values = factor.values(column)
        points, widths = factor.cells(values if values.dtype.kind in "iuf" else values.tolist())
        order = np.argsort(points, kind="stable")
        return cls(values[order], points[order], widths[order], factor.axis.ordered)

    @property
    def has_ties(self) -> bool:
        return not np.diff(self.points).all()

    @property
    def is_evenly_spaced(self) -> bool:
        return bool(np.ptp(np.diff(self.points)) <= _ROUNDING)

    def _in_emptiest_cells(self, old: Floats, leans_up: bool) -> Floats:
        """For a factor that has a value of its own for each run."""
        n, offset = len(self.points), 0.5 + (_ROUNDING if leans_up else -_ROUNDING)
        # A discrete value may touch an edge. But one that a cell has as its own must stay there.
        widths = np.where(np.isin(old, self.points), 0, self.widths.min())
        taken = _runs_in_cells(old, n, widths, ties_go_up=not leans_up)
        return self.points[apportion(np.ones(n), taken, n - len(old), offset)]

    def _uses(self, old: Floats) -> tuple[Floats, Floats, Ints]:
        """The distinct points, their weights, and how many old runs each has."""
        distinct, first = np.unique(self.points, return_index=True)
        rising = np.sort(old)
        taken = np.searchsorted(rising, distinct, "right") - np.searchsorted(rising, distinct)
        # A distribution with no width to its values can tie only by rounding.
        weights = self.widths[first] if self.widths.all() else np.ones(len(first))
        return distinct, weights, taken

    def _least_used(self, old: Floats, offset: float) -> Floats:
        """For a factor whose values are shared by several runs."""
        distinct, weights, taken = self._uses(old)
        return distinct[apportion(weights, taken, len(self.points) - len(old), offset)]

    def most_lacking(self, old: Floats) -> Floats:
        """All the points that would do equally well for one more run."""
        if self.has_ties:
            distinct, weights, taken = self._uses(old)
            due = weights / weights.sum() * len(self.points) - taken
            return np.asarray(distinct[due >= due.max() - _ROUNDING])
        taken = np.bincount(cells(old, len(self.points)), minlength=len(self.points))
        return np.asarray(self.points[taken == 0])

    def lacking(self, old: Floats, rng: np.random.Generator) -> Floats:
        """The points that are still to be run, if the `old` ones have been.

        Where two points would do equally well, the choice keeps the mean of all runs in the middle.
        """
        if not len(old):
            return self.points
        if not self.ordered and self.has_ties:
            return self._least_used(old, rng.uniform(_ROUNDING, 1 - _ROUNDING))
        if self.has_ties:
            low, high = (self._least_used(old, 0.5 + lean) for lean in (-_ROUNDING, _ROUNDING))
        else:
            low, high = (self._in_emptiest_cells(old, leans_up) for leans_up in (False, True))
        return _mixed_to_sum(low, high, len(self.points) / 2 - old.sum(), rng)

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


def lacking_quantiles(sample: Floats, old: Floats, runs: int, rng: np.random.Generator) -> Floats:
    """The values for new runs with which all runs are Latin in the distribution of a sample."""
    n, rising, old = len(old) + runs, np.sort(sample), np.sort(old)
    # Runs at a value that much of the sample has are spread over all the cells of that value.
    below, up_to = np.searchsorted(rising, old), np.searchsorted(rising, old, "right")
    first, last = np.searchsorted(old, old), np.searchsorted(old, old, "right")
    places = below + (up_to - below) * (np.arange(len(old)) - first + 0.5) / (last - first)
    centres = (np.arange(n) + 0.5) / n
    shares = Margin(centres, centres, np.zeros(n)).lacking(places / len(sample), rng)
    return rising[(shares * len(sample)).astype(np.int64)]
