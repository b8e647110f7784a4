"""The goals: each searches for the best design by its criterion, and tries the constructions."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from spacefill import search
from spacefill.arrays import Ints, expand_levels, least_correlation, ranks
from spacefill.criteria import Ranking
from spacefill.criteria.correlation import correlation_scores, correlations
from spacefill.factors.repeats import dealt_out
from spacefill.limits import MAX_ANNEALED_RUNS, MAX_FACTORS, number
from spacefill.methods.li_liu_yang import entries as li_liu_yang
from spacefill.methods.method import (
    L1,
    L2,
    ORTHOGONAL,
    Lineage,
    Method,
    Option,
    Request,
    Source,
    choice,
    is_plain,
)
from spacefill.methods.nguyen_lin import entries as nguyen_lin
from spacefill.methods.nguyen_lin.array_based import base_designs
from spacefill.methods.wang_xiao_xu import entries as wang_xiao_xu
from spacefill.methods.xiao_xu import entries as xiao_xu
from spacefill.search.effort import is_large
from spacefill.search.reflection import best_reflections

MORRIS_MITCHELL = Source(
    "Morris and Mitchell", 1995, "Exploratory designs for computational experiments"
)
HICKERNELL = Source("Hickernell", 1998, "A generalized discrepancy and quadrature error bound")
JOSEPH_GUL_BA = Source(
    "Joseph, Gul and Ba", 2015, "Maximum projection designs for computer experiments"
)
DEFAULT_GOAL = "uniform"  # of a plan; chosen by benchmarks/surrogates.py
NEAR_ORTHOGONAL = 0.03
_AS_GOOD_AS_ORTHOGONAL = 1e-4  # in a large design
_CELLS_TO_SPARE = 5_000_000

_RECIPES = {
    method.name: method
    for family in (wang_xiao_xu, nguyen_lin, li_liu_yang, xiao_xu)
    for method in family.METHODS
}
_CONSTRUCTIONS = (
    "williams",
    "williams-modified",
    "glp",
    "olh-foldover",
    "olh-oa",
    "osoa",
    "osoa-2plus",
)


def _built(names: tuple[str, ...], share: float, it: Request, **options: str) -> Iterator[Ints]:
    for recipe in map(_RECIPES.__getitem__, names):
        widest = recipe.widest(it.n, it.levels, options)
        # A construction is built whole, which is too dear if nearly all of a large one is dropped.
        if it.p <= widest <= max(10 * it.p, _CELLS_TO_SPARE // it.n):
            yield recipe.build(it.part(share, options=options, start=None, lineage=Lineage()))


def _fitted(start: Ints, problem: "search.Problem", it: Request) -> Ints:
    """Any design, brought to the size and the levels asked for."""
    latin = (
        ranks(start) if len(start) == start.max() + 1 else expand_levels(start, len(start), it.rng)
    )
    # A few cuts of a modest design are all tried, whatever the effort: that is what repairs a dip.
    thorough = it.budget.seconds is None and it.n <= len(latin) <= min(it.n + 50, 512)
    budget = search.Budget(1e18) if thorough else it.budget.part(0.5)
    resized = search.resized(problem.objective, latin, it.n, it.p, budget, it.rng)
    return resized * it.levels // it.n


def problem_of(objective: str, ranking: Ranking, levels: int) -> "search.Problem":
    """`objective` names a part of `search.objectives`, which cannot be imported without Numba."""
    return search.Problem(getattr(search.objectives, objective), levels, ranking.correlation_aim)


def _whitened(latin: Ints, limit: float, rng: np.random.Generator) -> Ints:
    """Weak correlations go at little cost to the spread, but a lattice's may come back as ranks."""
    for matrix in (latin, rng.permuted(latin, axis=0)):
        for _ in range(2):
            matrix = ranks(np.linalg.solve(np.linalg.cholesky(correlations(matrix)), matrix.T).T)
        if correlation_scores(matrix)["rho_max"] <= max(limit, _AS_GOOD_AS_ORTHOGONAL):
            break
    return matrix


def _large(problem: "search.Problem", it: Request) -> Ints:
    if "approach" in it.options:
        raise ValueError(f"An approach can be chosen only up to {MAX_ANNEALED_RUNS:,} runs.")
    if it.start is None:
        latin = search.optimise_large(problem.objective, it.n, it.p, it.budget, it.rng)
        if problem.max_correlation is not None:
            latin = _whitened(latin, problem.max_correlation, it.rng)
        return latin if it.levels == it.n else dealt_out(latin * it.levels // it.n, it.rng)
    start = _fitted(it.start, problem, it)
    matrix, it.lineage.descends = search.improve_large(problem.objective, start, it.budget, it.rng)
    return matrix


def optimised(objective: str, it: Request, ranking: Ranking = L2) -> Ints:
    problem = problem_of(objective, ranking.given(it.options), it.levels)
    limit = problem.max_correlation
    if is_large(objective, it.n, it.p, is_plain(ranking, it.levels == it.n, it.options)):
        return _large(problem, it)
    ratings = it.budget.left / search.rating_steps(it.n, it.p)
    unhurried = it.budget.seconds is None or ratings > 1000
    start = None if it.start is None else _fitted(it.start, problem, it)
    rivals = list(_built(_CONSTRUCTIONS, 0.003, it)) if unhurried else []
    if it.levels == it.n and limit is not None:
        rivals += [base[:, : it.p] for base in base_designs(it.n) if base.shape[1] >= it.p]
    if it.levels < it.n and start is None and ratings > 1000:
        criterion = {"Maximin": "min_l2sq", "MaximinL1": "min_l1"}.get(objective, "cd2")
        arrays = _built(("mdle", "level-permutation"), 0.06, it, criterion=criterion)
        start = min(arrays, key=partial(search.limited_standing, problem), default=None)
    matrix, it.lineage.descends = search.optimise(
        problem, it.n, it.p, it.budget, it.rng, start, rivals, it.options.get("approach")
    )
    tries = min(int(ratings / 2000), 40) if limit is not None and it.budget.seconds is None else 0
    return best_reflections(matrix, it.rng, tries) if tries else matrix


def _too_correlated(n: int, p: int, levels: int) -> str | None:
    """Welch's bound on p unit vectors in n - 1 dimensions, and the parity of inner products."""
    if n == 3:
        return "every correlation of three runs is at least 0.5"
    least = max(np.sqrt(max(p - n + 1, 0) / ((n - 1) * (p - 1))), least_correlation(n, levels))
    return f"some correlation is at least {least:.3f}" if least > NEAR_ORTHOGONAL else None


def _goal(name: str, objective: str, ranking: Ranking, source: Source, summary: str) -> Method:
    limit = partial(number, "max_correlation", least=0, most=1)
    approaches = ["slow-cooling", "symmetry", *["weighting"] * objective.startswith("Maximin")]
    approach = choice(
        "For a long search at a small size, one approach alone", "approach", *approaches
    )
    return Method(
        name=name,
        summary=summary,
        source=source,
        build=partial(optimised, objective, ranking=ranking),
        objective=objective,
        ranking=ranking,
        is_goal=True,
        options={
            "max_correlation": Option("The largest correlation to allow", limit),
            "approach": approach._replace(default=None),
        },
        start="A design to improve. One of another size first gains or loses runs and factors.",
    )


def _by(criterion: str) -> Ranking:
    """Where the criterion ties, or is infinite for all, the design that spreads more wins."""
    return Ranking((criterion, *L2.criteria))


METHODS = (
    _goal("maximin", "Maximin", L2, MORRIS_MITCHELL, "Keep the runs as far apart as possible."),
    _goal(
        "maximin-l1",
        "MaximinL1",
        L1,
        MORRIS_MITCHELL,
        "Keep the runs far apart, in the city-block distance.",
    ),
    _goal(
        "audze-eglais",
        "AudzeEglais",
        _by("audze_eglais"),
        Source("Audze and Eglais", 1977, "New approach for planning out of experiments"),
        "Let the runs repel each other like charges.",
    ),
    _goal(
        "maxpro",
        "MaxPro",
        _by("maxpro"),
        JOSEPH_GUL_BA,
        "Spread well in every subset of factors, for when only some will matter.",
    ),
    _goal(
        "uniform",
        "Centred",
        _by("cd2"),
        HICKERNELL,
        "Fill the space evenly: the first choice, for surrogates and for averages.",
    ),
    _goal(
        "uniform-wd",
        "WrapAround",
        _by("wd2"),
        HICKERNELL,
        "Fill the space evenly, by the wrap-around discrepancy.",
    ),
    _goal(
        "uniform-md",
        "Mixture",
        _by("md2"),
        Source("Zhou, Fang and Ning", 2013, "Mixture discrepancy for quasi-random point sets"),
        "Fill the space evenly, by the mixture discrepancy.",
    ),
    _goal(
        "uniform-projection",
        "UniformProjection",
        _by("uniform_projection"),
        Source("Sun, Wang and Xu", 2019, "Uniform projection designs"),
        "Fill every plane of two factors evenly.",
    ),
    replace(
        _goal(
            "near-orthogonal",
            "Maximin",
            L2._replace(max_correlation=NEAR_ORTHOGONAL),
            nguyen_lin.SOURCE,
            f"Keep the runs far apart, with no correlation above {NEAR_ORTHOGONAL}.",
        ),
        widest=lambda n, levels, _: 0 if _too_correlated(n, 2, levels) else min(n - 1, MAX_FACTORS),
        impossible=_too_correlated,
    ),
    replace(
        _goal(
            "orthogonal",
            "Maximin",
            ORTHOGONAL,
            nguyen_lin.SOURCE,
            "Make the factors as uncorrelated as possible, for fitting linear models.",
        ),
        widest=lambda n, *_: n - 1,
        impossible=nguyen_lin.too_many_factors,
    ),
)
