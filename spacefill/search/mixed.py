"""Search with factors of any kind, and around earlier runs.

The values that each factor takes are settled beforehand. The search only chooses which run gets
which, so the counts of a factor's values never change.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from spacefill._utils.arrays import Array, Floats, midranks
from spacefill.axes import Axis
from spacefill.search import pairs
from spacefill.search.annealing import Problem, anneal
from spacefill.search.budget import Budget
from spacefill.search.decorrelate import decorrelate, limited_standing
from spacefill.search.effort import steps_to_settle
from spacefill.search.mixed_objectives import Tables
from spacefill.search.objectives import Objective

_HEAT = 0.7  # of a Latin hypercube's: MaxPro does best at 0.5, maximin at 1, and both are flat
_MOST_WALKS = 20  # each needs a new start, which is made in Python


@dataclass(frozen=True, kw_only=True)
class MixedProblem(Problem):
    """Its designs are points in the unit cube, and its `levels` are the number of runs."""

    axes: tuple[Axis, ...]
    start: Floats
    combined: tuple[int, ...] = ()  # the factors whose combinations must not repeat more often

    def part(self, p: int, *, precise: bool = False) -> Objective:
        n, axes = self.levels, self.axes
        # A gap may be n levels, which is one more than in a Latin hypercube.
        precise = precise or not self.objective.fits_float32(p, n + 1)
        objective = super().part(p, precise=precise)
        real = type(objective.unit)
        counts = [np.unique(column, return_counts=True)[1] for column in self.start.T]
        cushion = np.array([axis.cushion for axis in axes])
        ordered = np.array([axis.ordered for axis in axes])
        weighted = any(axes[k].weighted for k in self.combined)
        tables = Tables(
            span=real(n),
            ordered=ordered,
            stretch=np.where(ordered, [axis.stretch for axis in axes], n).astype(real),
            cushion=(n * cushion).astype(real),
            typical=(n * np.where(ordered, 0.25 + cushion, 1)).astype(real),
            shares=np.array([np.resize(count / n, n) for count in counts], real),
            least_reach=np.where(ordered, [count.max() for count in counts], n),
            combined=np.isin(np.arange(p), self.combined),
            most_repeats=1 if weighted else n,
        )
        return objective._replace(tables=tables)

    def rows(self, matrix: Floats, objective: Objective) -> Array:
        levels = [
            column * self.levels - 0.5 if axis.ordered else np.unique_inverse(column)[1]
            for axis, column in zip(self.axes, matrix.T, strict=True)
        ]
        return pairs.as_rows(np.column_stack(levels), objective)

    def rearranged(self, start: Floats, x: Array) -> Floats:
        free, points = slice(self.fixed_runs, len(start)), start.copy()
        order = np.argsort(x[:, free].T, axis=0)
        np.put_along_axis(points[free], order, np.sort(start[free], axis=0), axis=0)
        return points

    def centred(self, matrix: Floats) -> Floats:
        """As long as a Latin hypercube's, for which the engine's first temperatures are chosen."""
        spread = np.where(np.ptp(matrix, axis=0) > 0, matrix.std(axis=0), np.inf)
        return np.ascontiguousarray((matrix - matrix.mean(axis=0)) / spread * self.levels / 3**0.5)

    def allowed_correlation(self, n: int) -> float:
        return self.max_correlation or 0.0

    def allowed_product(self, n: int, square: float) -> float:
        """Rounding must neither pass the limit nor spoil an exact 0."""
        return max(self.allowed_correlation(n) - 1e-12, 1e-13) * square


@dataclass(frozen=True, kw_only=True)
class CorrelatedProblem(MixedProblem):
    """Its `max_correlation` is how far a rank correlation may be from the target."""

    target: Floats

    def centred(self, matrix: Floats) -> Floats:
        return super().centred(midranks(matrix)) * [axis.ordered for axis in self.axes]

    def products(self, centred: Floats) -> Floats:
        gram = centred.T @ centred
        return np.asarray(gram - (self.target - np.eye(len(gram))) * gram.max())


def _walk(problem: MixedProblem, budget: Budget, rng: np.random.Generator) -> Floats:
    if problem.max_correlation is None:
        return anneal(problem, problem.start, budget, rng, heat=_HEAT)
    annealed = anneal(problem, problem.start, budget.part(0.4), rng, heat=_HEAT)
    return decorrelate(problem, annealed, budget.part(1), rng)


def arrange(
    problem: MixedProblem, draw: Callable[[], Floats], budget: Budget, rng: np.random.Generator
) -> Floats:
    """The best arrangement found, on walks from starts that `draw` gives."""
    cells = problem.start[problem.fixed_runs :].size
    walks = min(budget.left / steps_to_settle(cells), _MOST_WALKS)
    found = (_walk(replace(problem, start=draw()), share, rng) for share in budget.split(walks))
    return min(found, key=partial(limited_standing, problem))
