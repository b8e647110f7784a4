"""The whole search for a goal: try each approach that suits the size, then go on with the best."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from spacefill._utils.arrays import Ints, random_balanced, random_mirrored
from spacefill.search.annealing import Problem, anneal
from spacefill.search.budget import Budget
from spacefill.search.decorrelate import decorrelate, limited_standing
from spacefill.search.effort import steps_to_settle
from spacefill.search.goals import Goal
from spacefill.search.lattice_terms import LatticeTerm
from spacefill.search.lattices import LatticeSearch
from spacefill.search.objectives import Objective
from spacefill.search.pairs import Standing, rating_steps
from spacefill.search.periodic import periodic_nearby
from spacefill.search.symmetry_trials import best_near_symmetry
from spacefill.search.tabu import tabu_search
from spacefill.search.weighting import raise_least_distance

Approach = Callable[[Budget], Ints]
Draw = Callable[[int, int, int, np.random.Generator], Ints]

_TRIAL_SHARE = 0.12
_MANY_WALKS = 20  # past this, more budget also makes the walks longer, and varies their heat
_SLOW_HEAT = 0.5  # a long walk can spend more of its time where the design freezes
_REHEATS = (0.85, 0.55, 0.3)  # where in the schedule a good design is taken up again


@dataclass
class _Search:
    """One goal at one size. Each `from_` and `by_` method is an approach to it."""

    goal: Goal
    problem: Problem
    n: int
    p: int
    rng: np.random.Generator

    def standing(self, matrix: Ints) -> tuple[float, Standing]:
        return limited_standing(self.problem, matrix)

    def best(self, matrices: Sequence[Ints]) -> Ints:
        return matrices[0] if len(matrices) == 1 else min(matrices, key=self.standing)

    def walk_count(self, budget: Budget) -> float:
        """How many walks to split a budget into. Small designs gain more from several than one."""
        short = budget.left / steps_to_settle(self.n * self.p)
        if self.problem.max_correlation is not None:  # a tight limit takes long to meet
            return min(short, 3)
        return min(short, math.sqrt(_MANY_WALKS * short))

    def walk(self, start: Ints, budget: Budget, begin: float = 0.0, heat: float = 1.0) -> Ints:
        if self.problem.max_correlation is not None:
            annealed = anneal(self.problem, start, budget.part(0.4), self.rng, begin=begin)
            return decorrelate(self.problem, annealed, budget.part(1), self.rng)
        if begin and self.tabu_suits(budget) and 2 * self.problem.levels <= self.n:
            return self.tabu_walk(start, budget)
        return anneal(self.problem, start, budget, self.rng, begin=begin, heat=heat)

    def tabu_walk(self, start: Ints, budget: Budget) -> Ints:
        guide, levels = self.goal.tabu_objective, self.problem.levels
        if guide is None:
            return tabu_search(self.goal.objective, start, levels, budget, self.rng)
        spread = tabu_search(guide, start, levels, budget.part(0.85), self.rng)
        return anneal(self.problem, spread, budget.part(1), self.rng, begin=_REHEATS[0])

    def restarted(
        self, run: Callable[[Ints, Budget], Ints], budget: Budget, draw: Draw = random_balanced
    ) -> Ints:
        found: list[Ints] = []
        for share in budget.split(self.walk_count(budget)):
            start = draw(self.n, self.p, self.problem.levels, self.rng)
            found = [self.best([*found, run(start, share)])]
        return found[0]

    def from_random(self, budget: Budget) -> Ints:
        heats = itertools.cycle((1, 4, 0.5, 2) if self.walk_count(budget) > _MANY_WALKS else (1,))
        return self.restarted(
            lambda start, share: self.walk(start, share, heat=next(heats)), budget
        )

    def by_tabu(self, budget: Budget) -> Ints:
        start = random_balanced(self.n, self.p, self.problem.levels, self.rng)
        return self.tabu_walk(start, budget)

    def from_mirrored(self, budget: Budget) -> Ints:
        """Search the designs that are symmetric about the centre: far fewer, and at times best."""
        run = partial(anneal, replace(self.problem, mirrored=True), rng=self.rng)
        matrix = self.restarted(run, budget.part(0.5), random_mirrored)  # its steps cost double
        return anneal(self.problem, matrix, budget.part(0.2), self.rng, begin=_REHEATS[0])

    def polish(self, matrix: Ints, budget: Budget) -> Ints:
        for turn, share in enumerate(budget.split(max(len(_REHEATS), self.walk_count(budget)))):
            matrix = self.best([matrix, self.walk(matrix, share, _REHEATS[turn % len(_REHEATS)])])
        return matrix

    def from_symmetric(self, budget: Budget) -> Ints:
        def polish(matrix: Ints, share: Budget) -> Ints:
            return self.best([matrix, self.walk(matrix, share, float(self.rng.choice(_REHEATS)))])

        unlimited = replace(self.problem, max_correlation=None)
        guide = self.goal.smooth_objective or self.goal.objective
        return best_near_symmetry(unlimited, guide, self.n, self.p, polish, budget, self.rng)

    def by_slow_cooling(self, budget: Budget) -> Ints:
        shares = budget.split(math.sqrt(budget.left / steps_to_settle(self.n * self.p)))
        draw = partial(random_balanced, self.n, self.p, self.problem.levels, self.rng)
        return self.best([self.walk(draw(), share, heat=_SLOW_HEAT) for share in shares])

    def by_weighting(self, budget: Budget) -> Ints:
        kind, levels = self.problem.objective, self.problem.levels
        start = self.from_random(budget.part(0.05))
        matrix = raise_least_distance(kind, start, levels, budget.part(0.95), self.rng)
        return self.polish(matrix, budget.part(1))  # for fewer pairs at that distance

    def from_periodic(self, distance: type[Objective], budget: Budget) -> Ints:
        start = periodic_nearby(distance, self.n, self.p, budget.part(0.8), self.rng)
        return self.polish(start, budget.part(1))

    def from_lattice(self, term: LatticeTerm, budget: Budget) -> Ints:
        lattices = LatticeSearch(self.goal.objective, term, self.n, self.p, self.rng)
        share = budget.part(0.4)
        lattice = lattices.reshifted(lattices.best_of_many(share.part(0.5)), share)
        return self.polish(lattice.design(), budget.part(1))

    def race(self, approaches: Sequence[Approach], budget: Budget) -> tuple[Ints, Approach]:
        """The best design, and the approach that found it."""
        if len(approaches) == 1:
            return approaches[0](budget), approaches[0]
        trials = [(approach(budget.part(_TRIAL_SHARE)), approach) for approach in approaches]
        trial, leader = min(trials, key=lambda pair: self.standing(pair[0]))
        return self.best([trial, leader(budget)]), leader

    def tabu_suits(self, budget: Budget) -> bool:
        """Whether swaps are few enough, or time long enough, to price them all at each step."""
        n, p = self.n, self.p
        if self.problem.max_correlation is not None or budget.left <= n**3 * p**2 / 100:
            return False
        return self.goal.tabu_suits(n, p, self.problem.levels)

    def mirroring_suits(self, budget: Budget) -> bool:
        """Whether half of the runs still span the factors, and there is time to spare."""
        n, p = self.n, self.p
        if n % 2 or not 3 * p <= 2 * n <= 128 or self.problem.max_correlation is not None:
            return False
        steps_per_cell = 5_000 if self.problem.levels < n else 50_000
        return budget.left > steps_per_cell * n * p / max(n / 20, 1)

    def lattice_approach(self, budget: Budget) -> Approach | None:
        """The approach that starts from the goal's kind of lattice, if that can win here.

        Lattices win where runs are many for the factors, and need time to try a good number.
        """
        goal, problem, n, p = self.goal, self.problem, self.n, self.p
        if problem.levels < n or problem.max_correlation is not None or n < goal.lattices_from(p):
            return None
        if goal.distance:
            return partial(self.from_periodic, goal.distance) if budget.left > 200_000 else None
        if goal.lattice_term and budget.left > 100 * rating_steps(n, p):
            return partial(self.from_lattice, goal.lattice_term)
        return None


_NAMED_APPROACHES = {
    "slow-cooling": _Search.by_slow_cooling,
    "symmetry": _Search.from_symmetric,
    "weighting": _Search.by_weighting,
}


def optimise(
    goal: Goal,
    n: int,
    p: int,
    levels: int,
    budget: Budget,
    rng: np.random.Generator,
    *,
    max_correlation: float | None = None,
    start: Ints | None = None,
    rivals: Sequence[Ints] = (),
    approach: str | None = None,
) -> tuple[Ints, bool]:
    """The best design found, and whether it descends from `start`.

    It is never worse than `start`, nor than any of the `rivals`. A start is worked on as an
    approach of its own; a rival only if the search does not beat it.
    """
    search = _Search(goal, Problem(goal.objective, levels, max_correlation), n, p, rng)
    approaches: list[Approach] = [search.from_random]
    if from_lattice := search.lattice_approach(budget):
        approaches.append(from_lattice)
    if search.tabu_suits(budget):
        approaches.append(search.by_tabu)
    if search.mirroring_suits(budget):
        approaches.append(search.from_mirrored)
    if approach:  # these pay only in long searches, and then need all of the budget
        approaches = [partial(_NAMED_APPROACHES[approach], search)]
    if start is not None:
        approaches.append(partial(search.polish, start))
    found, winner = search.race(approaches, budget.part(0.94) if rivals else budget)
    from_start = start is not None and winner is approaches[-1]
    if not rivals:
        return found, from_start
    best = search.best([found, *rivals])
    polished = search.best([best, search.walk(best, budget.part(1), _REHEATS[0])])
    return polished, from_start and best is found
