"""Continuous designs from Joseph, Gul and Ba. Each begins as a Latin hypercube from a goal."""

from functools import partial

from spacefill._utils.arrays import Floats
from spacefill._utils.limits import MAX_FACTORS
from spacefill.criteria import Ranking
from spacefill.methods.goals import JOSEPH_GUL_BA
from spacefill.methods.joseph_gul_ba import continuous_designs as build
from spacefill.methods.method import Method, Request, latin_only
from spacefill.methods.optimising import optimised
from spacefill.search.deadlines import Overrun
from spacefill.search.goals import MAXIMIN, MAXPRO

_MOST_RUNS_FOR_ENTROPY = 2_000  # each step inverts an n x n matrix


def _maxpro(request: Request) -> Floats:
    start = request.start_points
    if start is not None and len(start) >= request.n and start.shape[1] >= request.p:
        return build.refine_maxpro(build.cut_down(start, request.n, request.p), request.budget)
    matrix = optimised(MAXPRO, request.part(0.6))
    return build.refine_maxpro((matrix + 0.5) / request.n, request.budget)


def _max_entropy(request: Request) -> Floats:
    return build.max_entropy(optimised(MAXIMIN, request.part(0.2)), request.budget)


_continuous = partial(
    Method,
    source=JOSEPH_GUL_BA,
    ranking=Ranking(("gp_logdet",), continuous=True),
    widest=latin_only(lambda n: MAX_FACTORS),
)
METHODS = (
    _continuous(
        name="maxpro-continuous",
        summary="As maxpro, with points free to leave the grid and reach the ends of the ranges.",
        build=_maxpro,
        overrun=Overrun(pair_cell=6e-9, pair=2e-8, cell=2.5e-5).at,
        ranking=Ranking(("maxpro",), continuous=True),
        is_goal=True,
        goal=MAXPRO,
        refines="maxpro",
        start="A continuous design to cut down and refine, or any other to anneal first.",
        version=2,
    ),
    _continuous(
        name="arcsine",
        summary="A maximin Latin hypercube with its levels pushed towards the ends.",
        build=lambda request: build.arcsine(optimised(MAXIMIN, request)),
    ),
    _continuous(
        name="max-entropy",
        summary="The largest determinant of a Gaussian process's correlations.",
        build=_max_entropy,
        widest=latin_only(lambda n: MAX_FACTORS if n <= _MOST_RUNS_FOR_ENTROPY else 0),
        work=2,
        overrun=Overrun(pair_cell=3e-9, pair=5e-7, cell=8e-6).at,
    ),
)
