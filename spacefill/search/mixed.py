"""Search with factors of any kind, and around earlier runs.

The values that each factor takes are settled beforehand. The search only chooses which run gets
which, so the counts of a factor's values never change.
"""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from spacefill._utils.arrays import Array, Floats, midranks
from spacefill.axes import Axis, in_equal_steps
from spacefill.search import pairs
from spacefill.search.annealing import Problem, anneal
from spacefill.search.budget import Budget
from spacefill.search.decorrelate import decorrelate, limited_standing
from spacefill.search.effort import step_seconds, steps_to_settle
from spacefill.search.jit import kernel
from spacefill.search.mixed_objectives import Tables
from spacefill.search.objectives import Objective

_HEAT = 0.7  # of a Latin hypercube's: MaxPro does best at 0.5, maximin at 1, and both are flat
_MOST_WALKS = 20  # each needs a new start, which is made in Python
_TRIALS_PER_FACTOR, _DRAWS_FOR_ROOM = 60, 15  # for a single new run


def _over_the_whole_range(columns: Floats) -> Floats:
    n, low, width = len(columns), columns.min(axis=0), np.ptp(columns, axis=0)
    return np.asarray(((columns - low) / np.maximum(width, 1e-12) * (n - 1) + 0.5) / n)


@kernel
def _run_terms(objective: Objective, x: Array, n: int, first: int, factors: Array) -> Floats:
    """For each run from `first`, in these factors: its solo product, and its mean pair product."""
    terms, row = np.ones((2, n - first)), np.empty(n)
    for a in range(first, n):
        for j in range(n):
            row[j] = 1
        for k in factors:
            terms[0, a - first] *= objective.solo_in(k, x[k, a])
            for j in range(n):
                row[j] *= objective.term_in(k, x[k, a], x[k, j])
        terms[1, a - first] = row.mean()
    return terms


@dataclass(frozen=True, kw_only=True)
class MixedProblem(Problem):
    """Factors of any kind to arrange. Designs are unit points, and `levels` counts the runs."""

    axes: tuple[Axis, ...]
    start: Floats
    combined: tuple[int, ...] = ()  # the factors whose combinations must not repeat more often
    most_repeats: int  # how many repeats of one combination count
    held: tuple[int, ...] = ()  # the factors that follow a distribution of their own
    stretched: tuple[int, ...] = ()  # the held factors that count as if they filled their range

    def part(self, p: int, *, precise: bool = False) -> Objective:
        n, axes = self.levels, self.axes
        # A gap may be n levels, which is one more than in a Latin hypercube.
        precise = precise or not self.objective.fits_float32(p, n + 1)
        objective = super().part(p, precise=precise)
        real = type(objective.unit)
        counts = [np.unique(column, return_counts=True)[1] for column in self.start.T]
        cushion = np.array([axis.cushion for axis in axes])
        ordered = np.array([axis.ordered for axis in axes])
        tables = Tables(
            span=real(n),
            ordered=ordered,
            stretch=np.where(ordered, [axis.stretch for axis in axes], n).astype(real),
            cushion=(n * cushion).astype(real),
            typical=(n * np.where(ordered, 0.25 + cushion, 1)).astype(real),
            shares=np.array([np.resize(count / n, n) for count in counts], real),
            least_reach=np.where(ordered, [count.max() for count in counts], n),
            combined=np.isin(np.arange(p), self.combined),
            most_repeats=self.most_repeats,
        )
        return objective._replace(tables=tables)

    def rows(self, matrix: Floats, objective: Objective) -> Array:
        if not objective.pairs_runs_with_themselves():
            matrix = in_equal_steps(matrix, self.axes)
        if self.stretched:
            matrix = matrix.copy()
            matrix[:, self.stretched] = _over_the_whole_range(matrix[:, self.stretched])
        levels = [
            column * self.levels - 0.5 if axis.ordered else np.unique_inverse(column)[1]
            for axis, column in zip(self.axes, matrix.T, strict=True)
        ]
        return pairs.as_rows(np.column_stack(levels), objective)

    def rearranged(self, start: Floats, x: Array) -> Floats:
        new, points = slice(self.fixed_runs, len(start)), start.copy()
        for k in self.free_factors or range(len(x)):
            points[new, k][np.argsort(x[k, new])] = np.sort(start[new, k])
        return points

    def _terms(self, matrix: Floats, factors: Sequence[int]) -> Floats:
        objective = self.part(len(self.axes), precise=True)
        x = self.rows(matrix, objective)
        return _run_terms(objective, x, len(matrix), self.fixed_runs, np.array(factors))

    @cached_property
    def _held_weights(self) -> Floats | None:
        if not (self.held and self.part(len(self.axes)).pairs_runs_with_themselves()):
            return None
        solos, means = self._terms(self.start, self.held)
        return np.asarray(means / solos)

    def solo_weights(self) -> Floats | float:
        """A discrepancy takes the held factors' distribution from the runs, and not as uniform.

        Otherwise the free factors would be bent to make up for it.
        """
        return 1.0 if self._held_weights is None else self._held_weights

    def standing(self, matrix: Floats) -> pairs.Standing:
        cost, closest_pairs = super().standing(matrix)
        if self._held_weights is not None:
            solos, _ = self._terms(matrix, range(len(self.axes)))
            cost -= len(matrix) * float(solos @ (self._held_weights - 1))
        return cost, closest_pairs

    def centred(self, matrix: Floats) -> Floats:
        """Factors as long as a Latin hypercube's, for which the first temperatures are chosen."""
        spread = np.where(np.ptp(matrix, axis=0) > 0, matrix.std(axis=0), np.inf)
        return np.ascontiguousarray((matrix - matrix.mean(axis=0)) / spread * self.levels / 3**0.5)

    def allowed_correlation(self, n: int) -> float:
        return self.max_correlation or 0.0

    def allowed_product(self, n: int, square: float) -> float:
        """The limit on inner products. Rounding must neither pass it nor spoil an exact 0."""
        return max(self.allowed_correlation(n) - 1e-12, 1e-13) * square


@dataclass(frozen=True, kw_only=True)
class CorrelatedProblem(MixedProblem):
    """Factors to arrange so that rank correlations are within `max_correlation` of a target."""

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
    found = [_walk(replace(problem, start=draw()), share, rng) for share in budget.split(walks)]
    return found[0] if len(found) == 1 else min(found, key=partial(limited_standing, problem))


def place_last_run(
    problem: MixedProblem, choices: Sequence[Floats], budget: Budget, rng: np.random.Generator
) -> Floats:
    """The start, with its last run at the best combination found of its factors' `choices`.

    A single run has none to swap with. It takes no combination that is used more than its own. It
    also keeps the usual distance from the others, to which a discrepancy is blind near the centre.
    """
    best, factors = problem.start, np.array(problem.free_factors)
    n, p = best.shape

    def redrawn(points: Floats, some: Array) -> Floats:
        trial = points.copy()
        trial[-1, some] = [rng.choice(choices[k]) for k in some]
        return trial

    def room(points: Floats) -> float:
        return float(np.square(points[:-1] - points[-1]).sum(axis=1).min())

    usual_room = float(np.median([room(redrawn(best, factors)) for _ in range(_DRAWS_FOR_ROOM)]))

    def standing(points: Floats) -> tuple[int, float, float, pairs.Standing]:
        combined = points[:, problem.combined]
        uses = int((combined == combined[-1]).all(axis=1).sum())
        correlation, by_goal = limited_standing(problem, points)
        return uses, correlation, -min(room(points), usual_room), by_goal

    record = standing(best)
    seconds = 2e-4 + p * (3e-5 + 3e-8 * n)
    for turn in itertools.islice(budget.turns(seconds / step_seconds(n)), _TRIALS_PER_FACTOR * p):
        # At first all factors are drawn anew, and later one at a time.
        redraws_all = turn < _TRIALS_PER_FACTOR * p / 2 and budget.used < 0.5
        trial = redrawn(best, factors if redraws_all else rng.choice(factors, 1))
        if (found := standing(trial)) < record:
            best, record = trial, found
    return best
