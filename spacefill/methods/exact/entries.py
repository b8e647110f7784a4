"""Recipes for exactly orthogonal Latin hypercubes, beside those of Nguyen and Lin."""

from functools import partial

import numpy as np

from spacefill import search
from spacefill._utils.arrays import Ints
from spacefill.methods.exact.rotation import rotated, rotation_width
from spacefill.methods.exact.stacking import stacked, stacked_width
from spacefill.methods.method import ORTHOGONAL, Method, Request, Source, latin_only
from spacefill.methods.nguyen_lin.entries import never_orthogonal
from spacefill.methods.subsets import best_draw, best_factors, spread
from spacefill.search.deadlines import Overrun


def _stacked(request: Request) -> Ints:
    n, p = request.n, request.p
    draw = partial(stacked, n, np.zeros((n % 2, p), np.int64), request.rng)
    return best_draw(draw, spread, 2 * search.rating_steps(n, p), request.budget)


def _rotated(request: Request) -> Ints:
    return best_factors(rotated(request.n), request.p, spread, request.budget, request.rng)


_recipe = partial(
    Method,
    ranking=ORTHOGONAL,
    impossible=never_orthogonal,
    claims=lambda *_: ("orthogonal",),
    work=0.05,
)
METHODS = (
    _recipe(
        name="olh-stacked",
        summary="Stacked fold-overs: 2^c orthogonal factors, where 2^(c+1) divides n or n - 1.",
        source=Source(
            "Sun, Liu and Lin",
            2010,
            "Construction of orthogonal Latin hypercube designs with flexible run sizes",
        ),
        build=_stacked,
        widest=latin_only(stacked_width),
        full_widths=lambda n: [stacked_width(n)],
    ),
    _recipe(
        name="olh-rotation",
        summary="Rotated two-level factorials: orthogonal at 16 x 12 and 256 x 248.",
        source=Source(
            "Steinberg and Lin",
            2006,
            "A construction method for orthogonal Latin hypercube designs",
        ),
        build=_rotated,
        overrun=Overrun(pair_cell=5e-10, pair=4e-7).at,
        widest=latin_only(rotation_width),
        full_widths=lambda n: [rotation_width(n)],
    ),
)
