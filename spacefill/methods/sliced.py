"""Maximin sliced Latin hypercubes (Qian 2012; Ba, Myers and Brenneman 2015)."""

from functools import partial

import numpy as np

from spacefill import search
from spacefill._utils.arrays import Ints, expand_levels, random_balanced
from spacefill._utils.limits import MAX_FACTORS, whole
from spacefill.methods.method import L2, Method, Option, Options, Request, Source


def _sliced(request: Request) -> Ints:
    """A Latin hypercube whose equal blocks of runs are each Latin on n / slices coarse levels.

    Each slice starts as a maximin design of its own. The whole is then annealed by swaps within a
    slice or within a coarse level, which keep both properties.
    """
    n, p, slices = request.n, request.p, request.options["slices"]
    budget, rng = request.budget, request.rng
    size = n // slices
    objective = search.objectives.Maximin
    coarse = random_balanced(size, p, size, rng)
    if size > 2:
        coarse = search.anneal(search.Problem(objective, size), coarse, budget.part(0.1), rng)
    copies = (np.where(rng.random(p) < 0.5, size - 1 - coarse, coarse) for _ in range(slices))
    start = expand_levels(np.vstack([copy[:, rng.permutation(p)] for copy in copies]), n, rng)
    problem = search.Problem(objective, n, slices=slices)
    return search.anneal(problem, start, budget, rng, least_width=3 * slices)


def _widest(n: int, levels: int, options: Options) -> int:
    return MAX_FACTORS if levels == n and n % options["slices"] == 0 else 0


METHODS = (
    Method(
        name="sliced",
        summary="A maximin Latin hypercube whose slices, equal blocks of runs, are each Latin too.",
        source=Source("Ba, Myers and Brenneman", 2015, "Optimal sliced Latin hypercube designs"),
        build=_sliced,
        ranking=L2,
        widest=_widest,
        claims=lambda n, p, levels, options: (f"sliced-{options['slices']}",),
        options={
            "slices": Option(
                "How many slices; it must divide n", partial(whole, "slices", least=2), 2
            )
        },
    ),
)
