"""Recipes from Xiao and Xu: orthogonal arrays, with their levels permuted and expanded."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from spacefill._utils.arrays import Ints, sorted_levels
from spacefill._utils.clock import clock
from spacefill._utils.limits import MAX_FACTORS, whole
from spacefill.algebra.integers import divisors
from spacefill.algebra.orthogonal_arrays import widest_array
from spacefill.criteria import Ranking
from spacefill.methods.method import (
    L1,
    Method,
    Option,
    Options,
    Request,
    Source,
    choice,
    latin_only,
)
from spacefill.methods.xiao_xu import level_expansion as steps
from spacefill.search.deadlines import Overrun

SOURCE = Source(
    "Xiao and Xu",
    2018,
    "Construction of maximin distance designs via level permutation and expansion",
)
_MOST_RUNS = 2_048  # each step of threshold accepting rewrites two columns of an n x n matrix
_OVERRUN = Overrun(pair_cell=8e-9, pair=6e-7)  # twenty trades of levels set the thresholds
_CRITERION = choice("What to optimise", "criterion", "min_l1", "min_l2sq", "cd2")


def _checked_phases(value: Any) -> list[int]:
    if not isinstance(value, list | tuple) or not value:
        raise ValueError(f"phases must list numbers of levels, such as [3, 9], not {value!r}.")
    phases = [whole("A phase's levels", levels, least=2) for levels in value]
    if any(later % earlier for earlier, later in pairwise(phases)):
        raise ValueError(f"Each number of levels in phases must divide the next: {phases}.")
    return phases


def _array(request: Request, usual_levels: int) -> Ints:
    """The array to start from (step 1): the user's, or else the best that the size has."""
    n, p, start = request.n, request.p, request.start
    budget = request.budget.part(0.15)
    if start is None:
        return steps.starting_array(n, p, usual_levels, budget, request.rng)
    counts = start.max(axis=0) + 1
    if len(start) != n or start.shape[1] < p:
        raise ValueError(f"The starting array needs {n} runs and at least {p} factors.")
    if (n % counts).any() or (np.sort(start, axis=0) != sorted_levels(n, counts)).any():
        raise ValueError("In the starting array, each factor must take its levels equally often.")
    if np.ptp(counts):
        return start[:, :p]
    return steps.least_aberration(start, p, budget, request.rng)


def _mdle(request: Request) -> Ints:
    n, p, options = request.n, request.p, request.options
    first, *between = options.get("phases") or [steps.starting_levels(n, p, request.levels)]
    array = _array(request, first)
    last = np.array(request.mixed_levels or request.levels)
    if (np.array(between[0] if between else last) % (array.max(axis=0) + 1)).any():
        raise ValueError("The levels of the starting array must divide those that it expands to.")
    if request.mixed_levels and options["criterion"] == "cd2":
        raise ValueError("With mixed levels, the criterion must be min_l1 or min_l2sq.")
    return steps.mdle(array, [*between, last], options["criterion"], request.budget, request.rng)


def _mdle_width(n: int, levels: int, options: Options) -> int:
    expands = (
        levels % options["phases"][-1] == 0 if "phases" in options else len(divisors(levels)) > 2
    )
    return MAX_FACTORS if expands and n <= _MOST_RUNS else 0


def _ole(request: Request) -> Ints:
    n, p = request.n, request.p
    return steps.ordinary_level_expansion(n, p, request.levels, request.budget, request.rng)


def _ole_width(n: int, levels: int, options: Options) -> int:
    if n > _MOST_RUNS:
        return 0
    return max((widest_array(n, s) for s in divisors(levels)[1:-1]), default=0)


def _level_permutation(request: Request) -> Ints:
    array = _array(request, request.levels)
    if (array.max(axis=0) + 1 != request.levels).any():
        raise ValueError(f"The starting array must have {request.levels} levels.")
    return steps.permute_levels(array, request.options["criterion"], request.budget, request.rng)


def _omlhd(request: Request) -> Ints:
    with clock.paused():
        from spacefill.methods.xiao_xu.omlhd import orthogonal_maximin

    return orthogonal_maximin(request.n, request.p, request.budget, request.rng)


def _most_levels_of_an_array(n: int, p: int) -> int:
    return max(
        (s for s in divisors(n)[1:] if s < n and widest_array(n, s) >= p),
        default=divisors(n)[min(n, 2) - 1],
    )


_recipe = partial(Method, source=SOURCE, ranking=L1, work=3, overrun=_OVERRUN.at)
METHODS = (
    _recipe(
        name="mdle",
        version=2,
        summary="Maximin distance level expansion of an orthogonal or nearly orthogonal array.",
        build=_mdle,
        widest=_mdle_width,
        options={
            "criterion": _CRITERION,
            "phases": Option(
                "The levels before the last, such as [3, 9] for 3, 9, 27", _checked_phases
            ),
        },
        start="The array to expand. If it is wider, its best columns are chosen.",
        mixes_levels=True,
        work=5,
    ),
    _recipe(
        name="ole",
        version=2,
        summary="Ordinary level expansion: random columns of an orthogonal array, expanded.",
        build=_ole,
        widest=_ole_width,
    ),
    _recipe(
        name="level-permutation",
        version=2,
        summary="An orthogonal or nearly orthogonal array with its levels relabelled.",
        build=_level_permutation,
        widest=lambda n, levels, _: MAX_FACTORS if levels < n <= _MOST_RUNS else 0,
        usual_levels=_most_levels_of_an_array,
        options={"criterion": _CRITERION},
        start="The array whose levels are permuted.",
        work=0.5,
    ),
    _recipe(
        name="omlhd",
        summary="Joseph and Hung's annealing of correlation and L1 distance together.",
        build=_omlhd,
        ranking=Ranking(("psi_p",)),
        widest=latin_only(lambda n: MAX_FACTORS if 2 < n <= _MOST_RUNS else 0),
        work=1,
    ),
)
