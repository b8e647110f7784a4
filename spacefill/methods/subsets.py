"""Choose among what a construction gives: which factors to keep, or which of its draws."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from spacefill import search
from spacefill._utils.arrays import Ints

_MOST_TRIED = 5_000


def best_factors(
    matrix: Ints,
    p: int,
    key: Callable[[Ints], Any],
    budget: "search.Budget",
    rng: np.random.Generator,
) -> Ints:
    """The p factors with the least key: of all subsets if they are few, else of random ones."""
    n, width = matrix.shape
    if width == p:
        return matrix
    steps = search.rating_steps(n, p)
    subsets: Iterator[Any] = itertools.combinations(range(width), p)
    if math.comb(width, p) > min(_MOST_TRIED, budget.left / steps):
        subsets = (np.sort(rng.permutation(width)[:p]) for _ in range(_MOST_TRIED))
    return min(
        (matrix[:, subset] for _, subset in zip(budget.turns(steps), subsets, strict=False)),
        key=key,
    )


def best_draw(
    draw: Callable[[], Ints], key: Callable[[Ints], Any], steps: float, budget: "search.Budget"
) -> Ints:
    """The draw with the least key. Each takes about `steps` to make and to rate."""
    if budget.left < 2 * steps:
        return draw()
    return min((draw() for _ in itertools.islice(budget.turns(steps), _MOST_TRIED)), key=key)


def spread(matrix: Ints) -> tuple[float, int]:
    """A key that is least for the design whose runs lie farthest apart."""
    return search.standing(search.objectives.Maximin, matrix, int(matrix.max()) + 1)


def spread_l1(matrix: Ints) -> tuple[float, int]:
    """The same key as `spread`, by the city-block distance."""
    return search.standing(search.objectives.MaximinL1, matrix, int(matrix.max()) + 1)
