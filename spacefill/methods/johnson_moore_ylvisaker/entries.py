"""The two original space-filling designs, on any points of the cube."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from spacefill import criteria, search
from spacefill._utils.arrays import Floats
from spacefill._utils.clock import clock
from spacefill._utils.limits import MAX_FACTORS
from spacefill._utils.warning import warn
from spacefill.criteria import Ranking
from spacefill.methods.method import Method, Request, Source, latin_only
from spacefill.search.deadlines import Overrun
from spacefill.search.free.potentials import Overlap
from spacefill.search.goals import MAXIMIN

if TYPE_CHECKING:
    from spacefill.methods.johnson_moore_ylvisaker.hopping import Landscape

_MOST_FACTORS_PACKED = 8  # in more, the best points are corners, which annealing finds sooner
_MOST_RUNS_ANNEALED_FIRST = 1000
_MOST_RUNS_SAMPLED = 2000  # the sample that stands for the cube grows with the runs


def _improved(landscape: "Landscape", request: Request, first: Floats) -> Floats:
    """The best points that basin hopping finds. They are never worse than the user's start."""
    from spacefill.methods.johnson_moore_ylvisaker.hopping import hop

    start = request.start_points
    if start is None and request.start is not None:
        start = request.start / np.maximum(request.start.max(axis=0), 1)
    if start is None:
        return hop(landscape, first)
    start = landscape.fitted(start)
    found = hop(landscape, min(start, first, key=landscape.cost))
    request.lineage.descends = found is start
    return found


def _maximin(request: Request) -> Floats:
    with clock.paused():
        from spacefill.methods.johnson_moore_ylvisaker.landscapes import Packing

    n, p, rng = request.n, request.p, request.rng
    first = rng.random((n, p))
    is_wide = p > _MOST_FACTORS_PACKED
    if is_wide or n <= _MOST_RUNS_ANNEALED_FIRST:
        budget = request.budget.part(1 if is_wide else 0.03 * p)
        cube = search.SearchDomain.cube(rng.random((max(n, 256), p)))
        first = search.spread(Overlap, cube, first[:0], first, budget, rng)
    return _improved(Packing(n, p, request.budget, rng), request, first)


def _minimax(request: Request) -> Floats:
    with clock.paused():
        from spacefill.methods.johnson_moore_ylvisaker.landscapes import Covering, SampledCovering

    n, p, rng = request.n, request.p, request.rng
    is_exact = "covering_radius" in criteria.late_criteria(n, p)
    if not is_exact:
        warn(
            f"In {p} factors, minimax-continuous works on a sample of the cube, and there is no "
            "covering_radius to rank by."
        )
    landscape = (Covering if is_exact else SampledCovering)(n, p, request.budget, rng)
    return _improved(landscape, request, rng.random((n, p)))


def _covering_overrun(n: int, p: int) -> float:
    if p <= 3:
        return 0.015 + 1.5e-4 * n * p
    n = max(n, 25)  # the sample is no smaller for fewer runs
    return 0.025 + n * p * (1e-4 + 1e-6 * n)


_goal = partial(
    Method,
    source=Source("Johnson, Moore and Ylvisaker", 1990, "Minimax and maximin distance designs"),
    is_goal=True,
    start="A design to improve. One of another size first gains or loses runs and factors.",
    work=2,
)
METHODS = (
    _goal(
        name="maximin-continuous",
        summary="Keep the runs as far apart as possible, anywhere in the cube: many lie on faces.",
        build=_maximin,
        goal=MAXIMIN,
        overrun=lambda n, p: 0.015 + Overrun(pair_cell=3e-9, pair=2e-8, cell=2e-5).at(n, p),
        widest=latin_only(lambda n: MAX_FACTORS),
        ranking=Ranking(("min_dist",), continuous=True),
    ),
    _goal(
        name="minimax-continuous",
        summary="Leave no place far from a run. Beyond 3 factors it works on a sample of the cube.",
        build=_minimax,
        overrun=_covering_overrun,
        widest=latin_only(lambda n: MAX_FACTORS if n <= _MOST_RUNS_SAMPLED else 3),
        ranking=Ranking(("covering_radius", "minimax"), continuous=True),
    ),
)
