"""The whole search at a large size: a lattice, and then whatever improvement there is time for."""

from functools import partial

import numpy as np

from spacefill._utils.arrays import Floats, Ints, matched_rows, random_balanced
from spacefill._utils.limits import MAX_ANNEALED_RUNS
from spacefill.search import lattice_terms
from spacefill.search.annealing import Problem, anneal
from spacefill.search.budget import Budget
from spacefill.search.effort import MOST_FACTORS_MOVED, step_seconds
from spacefill.search.goals import CENTRED, Goal
from spacefill.search.large import crystals, descent, nets, repulsion
from spacefill.search.lattice_terms import LatticeTerm
from spacefill.search.lattices import LatticeSearch
from spacefill.search.objectives import Maximin
from spacefill.search.pairs import rating_steps, standing
from spacefill.search.periodic import periodic_nearby

_MOST_RUNS_CUT = 30_000  # the box from which a crystal is cut takes many times their memory
_MOST_RUNS_POLISHED = 6_000  # the annealer's matrix then takes 150 MB
_LEAST_LISTINGS, _LEAST_ITERATIONS, _LEAST_VISITS = 12, 3, 6  # with fewer, little is gained
_RUNS_IN_CACHE = 1400
_TAKEN_UP = 0.55  # where in a schedule a good design is taken up


def _seconds_left(budget: Budget, n: int) -> float:
    return budget.left * step_seconds(n)


def _least_distance(matrix: Ints) -> float:
    n, p = matrix.shape
    return repulsion.least_distance(matrix, n ** (1 - 1 / p))


def _best_crystal(n: int, p: int, budget: Budget, rng: np.random.Generator) -> Ints:
    crystal = crystals.Crystal(n, p)
    seconds = crystal.cutting_seconds + repulsion.listing_seconds(n, p, 1.3 * n ** (1 - 1 / p))
    budget.spend(20 * crystal.cutting_seconds / step_seconds(n))
    cuts = (crystal.cut(rng) for _ in budget.turns(seconds / step_seconds(n)))
    return max(cuts, key=_least_distance)


def _far_apart(n: int, p: int, budget: Budget, rng: np.random.Generator) -> Ints:
    """A large design for the goals that keep runs apart."""
    lattices = LatticeSearch(Maximin, lattice_terms.maximin, n, p, rng)
    listing = repulsion.listing_seconds(n, p, 1.5 * n ** (1 - 1 / p))
    if p > MOST_FACTORS_MOVED or _seconds_left(budget, n) < _LEAST_LISTINGS * listing:
        return lattices.of_best_size(budget.part(0.8)).design()
    if p > crystals.MOST_FACTORS:
        return repulsion.repelled(random_balanced(n, p, n, rng), budget)
    if n > _MOST_RUNS_CUT or _seconds_left(budget, n) < 1e-7 * n * p ** (p / 2 + 1):
        start = lattices.of_best_size(budget.part(0.5)).design()
        return repulsion.repelled(start, budget.part(1), _TAKEN_UP)
    found = []
    if p == 2 and n <= MAX_ANNEALED_RUNS and budget.left > 100 * rating_steps(n, p):
        # With only one factor to arrange, periodic designs fit the edges best.
        found.append(periodic_nearby(Maximin, n, p, budget.part(0.7), rng))
    for share in budget.split(_seconds_left(budget, n) / (400 * listing)):
        start = _best_crystal(n, p, share.part(0.35), rng)
        found.append(repulsion.repelled(start, share.part(1), _TAKEN_UP))
    return found[0] if len(found) == 1 else max(found, key=_least_distance)


def _can_polish(n: int, p: int, budget: Budget) -> bool:
    return n <= _MOST_RUNS_POLISHED and budget.left > _LEAST_VISITS * 2 * n * p * n / 1000


def _even(
    goal: Goal, term: LatticeTerm, n: int, p: int, budget: Budget, rng: np.random.Generator
) -> Ints:
    """A large design for the criteria that are sums of products."""
    polishes = _can_polish(n, p, budget)
    least_seconds = _LEAST_ITERATIONS * descent.iteration_seconds(n, p)
    descends = goal.has_gradient and _seconds_left(budget, n) > least_seconds
    if goal.starts_from_net and p in nets.FACTORS:
        matrix = nets.hammersley(n, p, rng)
    else:
        share = 0.08 if descends else 0.35 if polishes else 0.8
        lattices = LatticeSearch(goal.objective, term, n, p, rng)
        matrix = lattices.of_best_size(budget.part(share)).design()
    if descends:
        matrix = descent.descended(goal.objective, matrix, budget.part(0.3 if polishes else 1))
    if polishes:
        begin = _TAKEN_UP if descends else 0.85
        # Steps are slower than they count for, once the annealer's matrix has left the caches.
        share = 1 if budget.seconds else min((_RUNS_IN_CACHE / n) ** 0.6, 1)
        matrix = anneal(Problem(goal.objective, n), matrix, budget.part(share), rng, begin=begin)
    return matrix


def optimise_large(goal: Goal, n: int, p: int, budget: Budget, rng: np.random.Generator) -> Ints:
    """A Latin hypercube for the goal; a uniform one if it has no distance and no lattice term."""
    if goal.distance:
        return _far_apart(n, p, budget, rng)
    if goal.lattice_term:
        return _even(goal, goal.lattice_term, n, p, budget, rng)
    return optimise_large(CENTRED, n, p, budget, rng)


def large_around(
    goal: Goal, held: Floats, p: int, budget: Budget, rng: np.random.Generator
) -> Ints:
    """The levels of p Latin factors, for runs that already lie at the `held` points in others."""
    n, count = held.shape
    if goal.distance and count + p <= MOST_FACTORS_MOVED:
        return repulsion.repelled_around(random_balanced(n, p, n, rng), held, budget)
    whole = optimise_large(goal, n, count + p, budget, rng)
    # Runs that are neighbours in the held factors take rows that are neighbours in theirs.
    return whole[matched_rows(held, whole[:, :count]), count:]


def improve_large(
    goal: Goal, start: Ints, budget: Budget, rng: np.random.Generator
) -> tuple[Ints, bool]:
    """The better of a fresh design and what comes of the start; and whether it is the latter."""
    n, p = start.shape
    fresh = optimise_large(goal, n, p, budget.part(0.45), rng)
    if goal.distance:
        improved = repulsion.repelled(start, budget.part(0.8), _TAKEN_UP)
    else:
        improved = anneal(Problem(goal.objective, n), start, budget.part(0.8), rng, begin=0.85)
    best = min(improved, start, fresh, key=partial(standing, goal.objective, levels=n))
    return best, best is not fresh
