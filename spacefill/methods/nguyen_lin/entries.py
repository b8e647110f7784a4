"""Recipes from Nguyen and Lin: orthogonal and near-orthogonal Latin hypercubes."""

import math
from functools import partial

import numpy as np

from spacefill._utils.arrays import Ints, least_correlation, sorted_levels
from spacefill._utils.clock import clock
from spacefill.algebra import is_orthogonal, orthogonal_array
from spacefill.algebra.integers import is_prime_power
from spacefill.methods.method import (
    ORTHOGONAL,
    Method,
    Options,
    Request,
    Source,
    choice,
    latin_only,
)
from spacefill.methods.nguyen_lin import array_based, foldover
from spacefill.methods.subsets import best_factors, spread
from spacefill.search.deadlines import Overrun

SOURCE = Source(
    "Nguyen and Lin",
    2012,
    "A note on near-orthogonal Latin hypercubes with good space-filling properties",
)
_MOST_RUNS = 1_025  # the exchange looks at all n^2 / 2 swaps before it makes one


def too_many_factors(n: int, p: int, levels: int) -> str | None:
    """Why p factors cannot be uncorrelated in n runs, or None if they may be."""
    return f"{n} runs hold at most {n - 1} uncorrelated factors" if p >= n else None


def _is_latin(matrix: Ints) -> bool:
    return bool((np.sort(matrix, axis=0) == sorted_levels(len(matrix), len(matrix))).all())


def never_orthogonal(n: int, p: int, levels: int) -> str | None:
    """Why no design of this size is exactly orthogonal, or None if one may be."""
    least = least_correlation(n, levels)
    if least:
        return f"no two factors have a correlation under {least:.2g}"
    return too_many_factors(n, p, levels)


def _exchange(request: Request) -> Ints:
    with clock.paused():
        from spacefill.methods.nguyen_lin.exchange import exchange_tries

    n, p = request.n, request.p
    kept = np.empty((n, 0), np.int64) if request.start is None else request.start
    if len(kept) != n or not _is_latin(kept) or kept.shape[1] >= p:
        raise ValueError(f"The start must be a Latin hypercube of {n} runs and under {p} factors.")
    return exchange_tries(kept, p, request.options["criterion"], request.budget, request.rng)


def _best_part(matrix: Ints, request: Request) -> Ints:
    return best_factors(matrix, request.p, spread, request.budget, request.rng)


def _bases(n: int) -> list[Ints]:
    s = math.isqrt(n)
    return array_based.base_designs(s) if s * s == n and is_prime_power(s) else []


def _base(n: int, p: int) -> Ints:
    return next(base for base in _bases(n) if array_based.array_based_width(base) >= p)


def _over_array(request: Request) -> Ints:
    n, p, base = request.n, request.p, request.start
    if base is None:
        return _best_part(array_based.from_orthogonal_array(_base(n, p)), request)
    if len(base) ** 2 != n:
        raise ValueError(f"A base of {len(base)} runs gives {len(base) ** 2} runs, not {n}.")
    matrix = array_based.from_orthogonal_array(base, orthogonal_array(n, len(base)))
    if request.levels != n or matrix.shape[1] < p:
        raise ValueError(f"This base gives a Latin hypercube of at most {matrix.shape[1]} factors.")
    return _best_part(matrix, request)


def _implied_by_base(base: Ints) -> tuple[None, Options]:
    if not _is_latin(base):
        raise ValueError("start must be a Latin hypercube: no factor may take a value twice.")
    return None, {"s": len(base), "orthogonal_base": is_orthogonal(base)}


def _array_based_claims(n: int, p: int, levels: int, options: Options) -> tuple[str, ...]:
    is_exact = options["orthogonal_base"] if "s" in options else is_orthogonal(_base(n, p))
    return ("orthogonal",) if is_exact else ()


_recipe = partial(Method, source=SOURCE, ranking=ORTHOGONAL, impossible=too_many_factors, work=0.05)
METHODS = (
    _recipe(
        name="nguyen-lin",
        summary="The exchange algorithm: the best of many descents to near-orthogonality.",
        build=_exchange,
        widest=latin_only(lambda n: n - 1 if n <= _MOST_RUNS else 0),
        options={
            "criterion": choice("What selects the try", "criterion", "rho_max", "min_l2sq", "ml2")
        },
        start="A Latin hypercube that is kept, and given near-orthogonal columns up to p.",
        work=2,
        overrun=lambda n, p: 2e-9 * n**3 + 2e-9 * n * n * p,  # a factor is settled whole
    ),
    _recipe(
        name="olh-foldover",
        summary="Fold-overs: orthogonal at n = 2^k and 2^k + 1, nearly so at 2^k + 2 and 2^k + 3.",
        build=lambda request: _best_part(foldover.foldover(request.n), request),
        overrun=Overrun(pair_cell=5e-10, pair=1.4e-7).at,
        widest=latin_only(foldover.foldover_width),
        full_widths=lambda n: [foldover.foldover_width(n)],
        claims=lambda n, *_: ("orthogonal",) if foldover.foldover_is_orthogonal(n) else (),
    ),
    _recipe(
        name="olh-oa",
        summary="A small design spread over an orthogonal array, for n a squared prime power.",
        build=_over_array,
        widest=latin_only(lambda n: max(map(array_based.array_based_width, _bases(n)), default=0)),
        full_widths=lambda n: map(array_based.array_based_width, _bases(n)),
        claims=_array_based_claims,
        start="The small Latin hypercube, of s runs for n = s^2.",
        implied_by_start=_implied_by_base,
    ),
)
