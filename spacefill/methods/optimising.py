"""How a goal is reached: by a search, with the constructions as its rivals."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from spacefill import search
from spacefill._utils.arrays import Ints, expand_levels, ranks
from spacefill._utils.limits import MAX_ANNEALED_RUNS
from spacefill._utils.warning import warn
from spacefill.criteria import Ranking
from spacefill.criteria.correlation import correlation_scores, correlations
from spacefill.factors.repeats import dealt_out
from spacefill.methods.exact import birthday
from spacefill.methods.exact.known import constructions
from spacefill.methods.li_liu_yang import entries as li_liu_yang
from spacefill.methods.method import L2, Lineage, Request, is_plain
from spacefill.methods.nguyen_lin import entries as nguyen_lin
from spacefill.methods.nguyen_lin.array_based import base_designs
from spacefill.methods.subsets import best_draw
from spacefill.methods.wang_xiao_xu import entries as wang_xiao_xu
from spacefill.methods.xiao_xu import entries as xiao_xu
from spacefill.search.effort import is_large
from spacefill.search.goals import Goal
from spacefill.search.reflection import best_reflections

_AS_GOOD_AS_ORTHOGONAL = 1e-4  # in a large design
_CELLS_TO_SPARE = 5_000_000
_MOST_RUNS_ANNEALED_TO_ZERO = 40  # with more, that costs far more spread than small moves do
_MOST_FACTORS_ANNEALED_TO_ZERO = 4
_NEAR_ZERO = 1.5  # over n: a correlation that moves of about one level can remove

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


def _built(
    names: tuple[str, ...], share: float, request: Request, **options: str
) -> Iterator[Ints]:
    """The designs of those named recipes that apply, each for this share of the budget."""
    n, p = request.n, request.p
    for name in names:
        recipe = _RECIPES[name]
        # A construction is built whole, which is too dear if nearly all of a large one is dropped.
        if p <= recipe.widest(n, request.levels, options) <= max(10 * p, _CELLS_TO_SPARE // n):
            yield recipe.build(request.part(share, options=options, start=None, lineage=Lineage()))


def _fitted(start: Ints, problem: "search.Problem", request: Request) -> Ints:
    """Any design, brought to the size and the levels asked for."""
    n, p, rng = request.n, request.p, request.rng
    latin = ranks(start) if len(start) == start.max() + 1 else expand_levels(start, len(start), rng)
    # A few cuts of a modest design are all tried, whatever the effort: that is what repairs a dip.
    thorough = request.budget.seconds is None and n <= len(latin) <= min(n + 50, 512)
    budget = search.Budget(1e18) if thorough else request.budget.part(0.5)
    return search.resized(problem.objective, latin, n, p, budget, rng) * request.levels // n


def problem_of(goal: Goal, ranking: Ranking, levels: int) -> "search.Problem":
    """What the annealer is to solve for this goal, under the ranking's limit on correlation."""
    return search.Problem(goal.objective, levels, ranking.correlation_aim)


def _whitened(latin: Ints, limit: float, rng: np.random.Generator) -> Ints:
    """The Latin hypercube with its correlations removed, as far as ranks allow.

    That costs little spread. But ranking can bring a lattice's correlations back, and then a
    shuffled design takes its place.
    """
    for matrix in (latin, rng.permuted(latin, axis=0)):
        for _ in range(2):
            matrix = ranks(np.linalg.solve(np.linalg.cholesky(correlations(matrix)), matrix.T).T)
        if correlation_scores(matrix)["rho_max"] <= max(limit, _AS_GOOD_AS_ORTHOGONAL):
            break
    return matrix


def _large(goal: Goal, problem: "search.Problem", request: Request) -> Ints:
    n, levels, budget, rng = request.n, request.levels, request.budget, request.rng
    if "approach" in request.options:
        raise ValueError(f"An approach can be chosen only up to {MAX_ANNEALED_RUNS:,} runs.")
    if request.start is None:
        latin = search.optimise_large(goal, n, request.p, budget, rng)
        if problem.max_correlation is not None:
            latin = _whitened(latin, problem.max_correlation, rng)
        return latin if levels == n else dealt_out(latin * levels // n, rng)
    start = _fitted(request.start, problem, request)
    matrix, request.lineage.descends = search.improve_large(goal, start, budget, rng)
    return matrix


def _searched(goal: Goal, ranking: Ranking, request: Request) -> Ints:
    n, p, budget, rng = request.n, request.p, request.budget, request.rng
    problem = problem_of(goal, ranking, request.levels)
    is_latin = request.levels == n
    if is_large(goal, n, p, is_plain(ranking, is_latin, request.options)):
        return _large(goal, problem, request)
    is_limited = problem.max_correlation is not None
    ratings = budget.left / search.rating_steps(n, p)  # how many designs the budget could rate
    unhurried = budget.seconds is None or ratings > 1000
    start = None if request.start is None else _fitted(request.start, problem, request)
    rivals = list(_built(_CONSTRUCTIONS, 0.003, request)) if unhurried else []
    if is_latin and is_limited:
        rivals += [base[:, :p] for base in base_designs(n) if base.shape[1] >= p]
    if not is_latin and start is None and ratings > 1000:
        arrays = _built(
            ("mdle", "level-permutation"), 0.06, request, criterion=goal.array_criterion
        )
        start = min(arrays, key=partial(search.limited_standing, problem), default=None)
    matrix, request.lineage.descends = search.optimise(
        goal,
        n,
        p,
        request.levels,
        budget,
        rng,
        max_correlation=problem.max_correlation,
        start=start,
        rivals=rivals,
        approach=request.options.get("approach"),
    )
    may_reflect = is_limited and goal.survives_reflection and budget.seconds is None
    tries = min(int(ratings / 2000), 40) if may_reflect else 0
    return best_reflections(matrix, rng, tries) if tries else matrix


def _moved_to_zero(goal: Goal, request: Request) -> Iterator[Ints]:
    """A well-spread design with weak correlations, made orthogonal in one way after another."""
    weakly = L2._replace(max_correlation=_NEAR_ZERO / max(request.n, 50))
    afresh = request.part(0.5, options={}, start=None, lineage=Lineage())
    near = _searched(goal, weakly, afresh)
    for _ in request.budget.turns(search.rating_steps(request.n, request.p)):
        matrix = birthday.orthogonalised(near, request.budget, request.rng)
        if matrix is not None:
            yield matrix


def _orthogonal(goal: Goal, ranking: Ranking, request: Request) -> Ints:
    """The best orthogonal design found, at a size where a construction makes sure of one."""
    n, p = request.n, request.p
    problem = problem_of(goal, ranking, n)
    draws = constructions(n, p)
    found = []
    is_small = n <= _MOST_RUNS_ANNEALED_TO_ZERO and p <= _MOST_FACTORS_ANNEALED_TO_ZERO
    if is_small or request.start is not None:
        found.append(_searched(goal, ranking, request.part(0.4)))
    annealed = list(found)
    if p <= birthday.MOST_FACTORS:
        found += _moved_to_zero(goal, request.part(0.95))
    if n > MAX_ANNEALED_RUNS:  # too many to compare, and any search spreads better than a stack
        return found[0] if found else draws[0](request.rng)
    steps = search.rating_steps(n, p)
    for draw, share in zip(draws, request.budget.split(len(draws)), strict=False):
        found.append(best_draw(partial(draw, request.rng), problem.standing, steps, share))
    best = min(found, key=partial(search.limited_standing, problem))
    request.lineage.descends &= any(best is matrix for matrix in annealed)
    return best


def optimised(goal: Goal, request: Request, ranking: Ranking = L2) -> Ints:
    """The best design found for the goal, within the ranking's limit on correlation if it can."""
    ranking = ranking.given(request.options)
    limit = ranking.correlation_aim
    if limit is None or request.levels < request.n or not constructions(request.n, request.p):
        return _searched(goal, ranking, request)
    if limit < 12 / request.n**3:  # under the least correlation that is not 0
        return _orthogonal(goal, ranking, request)
    matrix = _searched(goal, ranking, request)
    if ranking.admits(correlation_scores(matrix), request.levels):
        return matrix
    warn(
        f"The search did not reach rho_max <= {limit}, so this is an orthogonal construction, "
        "which may spread badly. Allow more correlation or more effort."
    )
    request.lineage.descends = False
    return constructions(request.n, request.p)[0](request.rng)
