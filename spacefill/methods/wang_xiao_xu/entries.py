"""Recipes from Wang, Xiao and Xu: large L1 distances with hardly any search."""

from functools import partial

from spacefill._utils.arrays import Ints
from spacefill.algebra.integers import is_prime, totient
from spacefill.methods.method import L1, Method, Request, Source, latin_only
from spacefill.methods.subsets import best_factors, spread_l1
from spacefill.methods.wang_xiao_xu import costas, lattice_points
from spacefill.methods.wang_xiao_xu.lattice_points import Transform
from spacefill.search.deadlines import Overrun

SOURCE = Source(
    "Wang, Xiao and Xu",
    2018,
    "Optimal maximin L1-distance Latin hypercube designs based on good lattice point designs",
)
_LARGEST_COSTAS = 1_000


def _lattice_width(transform: Transform, n: int) -> int:
    return max(map(totient, lattice_points.possible_parents(n, transform)))


def _lattice(transform: Transform, request: Request) -> Ints:
    n, p = request.n, request.p
    return lattice_points.lattice_design(n, p, transform, request.budget, request.rng)


def _best_part(designs: list[Ints], request: Request) -> Ints:
    p, budget = request.p, request.budget
    wide = [design for design in designs if design.shape[1] >= p]
    parts = (best_factors(design, p, spread_l1, budget.part(0.5), request.rng) for design in wide)
    return min(parts, key=spread_l1)


def _modified_orders(n: int) -> list[int]:
    return [m for m in (n, n - 1) if is_prime(2 * m + 1)]


def _modified(request: Request) -> Ints:
    n = request.n
    designs = [lattice_points.modified_williams(m, zero_row=m < n) for m in _modified_orders(n)]
    return _best_part(designs, request)


def _costas_orders(n: int) -> list[int]:
    return [m for m in (n, n - 1) if m <= _LARGEST_COSTAS and costas.has_costas_square(m)]


def _costas(request: Request) -> Ints:
    n = request.n
    squares = map(costas.costas_square, _costas_orders(n))
    designs = [square if len(square) == n else costas.with_zero_row(square) for square in squares]
    return _best_part(designs, request)


def _overrun(n: int, p: int, whole: float = 0.0) -> float:
    """The seconds to try all shifts or roots at full width, up to a limit.

    `whole` is the time for each cell, for a recipe that always builds its full width.
    """
    designs = 1 if whole else len(lattice_points.whole_parents(n, p))
    trials = designs * (min(6e-8 * n**3, 0.4) + (whole + 2e-8) * n * n)
    return trials + Overrun(pair_cell=5e-10, pair=2e-9).at(n, p)


_recipe = partial(Method, source=SOURCE, ranking=L1, work=0.05, overrun=_overrun)
METHODS = (
    _recipe(
        name="glp",
        summary="Good lattice points with the best linear shift of levels, or one run left out.",
        build=partial(_lattice, lattice_points.unchanged),
        widest=latin_only(partial(_lattice_width, lattice_points.unchanged)),
        full_widths=lambda n: (totient(n), totient(n + 1)),
        version=2,
    ),
    _recipe(
        name="williams",
        summary="Williams' transformation of good lattice points, less some runs and factors.",
        build=partial(_lattice, lattice_points.williams),
        widest=latin_only(partial(_lattice_width, lattice_points.williams)),
        full_widths=lambda n: (totient(n), totient(n + 1)),
        version=2,
    ),
    _recipe(
        name="williams-modified",
        summary="Equidistant designs for a prime 2n + 1, or with a run of zeros for 2n - 1.",
        build=_modified,
        overrun=Overrun(pair_cell=6e-10, pair=1.2e-7).at,
        widest=latin_only(lambda n: max(_modified_orders(n), default=0)),
        full_widths=_modified_orders,
    ),
    _recipe(
        name="costas",
        summary="The best cyclic Latin square from Welch's, Gilbert's and Golomb's Costas arrays.",
        build=_costas,
        overrun=partial(_overrun, whole=1e-7),
        widest=latin_only(lambda n: max(_costas_orders(n), default=0)),
        full_widths=_costas_orders,
    ),
)
