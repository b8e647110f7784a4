"""Orthogonal and near-orthogonal Latin hypercubes: Nguyen and Lin (2012)."""

import json
from functools import cache
from pathlib import Path

import numpy as np

from spacefill import criteria, search
from spacefill.algebra import rao_hamming
from spacefill.arrays import Ints, random_balanced, ranks
from spacefill.constructions.subsets import spread
from spacefill.limits import MAX_CATALOG_RUNS

BASE_DESIGNS = Path(__file__).with_name("base_designs.json")


def half_design(r: int) -> Ints:
    """The 2^r x 2^r matrix T_r of equation 1."""
    t = np.array([[1, 2], [2, -1]])
    for _ in range(r - 1):
        a, b = np.split(t, 2)
        far_a, far_b = np.split(t + np.sign(t) * len(t), 2)
        t = np.block([[a, far_a], [b, -far_b], [far_a, -a], [far_b, b]])
    return t


def foldover_width(n: int) -> int:
    """2^r if n is 2^(r+1) plus 0 to 3, and otherwise 0."""
    width = 2 ** (n.bit_length() - 2) if n >= 4 else 0
    return width if n - 2 * width <= 3 else 0


def foldover_is_orthogonal(n: int) -> bool:
    return n % 4 < 2


def foldover(n: int) -> Ints:
    """[T; centre rows; -T], of section 2.1. With two or three centre rows it is near-orthogonal."""
    t = half_design(foldover_width(n).bit_length() - 1)
    centre = np.linspace(0.5, -0.5, n % 4)[:, None] * np.ones(len(t))
    return ranks(np.vstack([t, centre, -t]))


@cache
def base_designs(s: int) -> list[Ints]:
    """Latin hypercubes of s runs to build on, from the narrowest and least correlated up."""
    found = [
        np.array(factors).T
        for factors in json.loads(BASE_DESIGNS.read_text())
        if len(factors[0]) == s
    ]
    if s * s <= MAX_CATALOG_RUNS and foldover_width(s) and foldover_is_orthogonal(s):
        found.append(foldover(s))
    return sorted([np.arange(s)[:, None], *found], key=lambda base: base.shape[1])


def array_based_width(base: Ints) -> int:
    return (len(base) + 1) * len(base.T) // 2 * 2


def from_orthogonal_array(base: Ints, array: Ints | None = None) -> Ints:
    """The s^2-run design of section 2.2 (Lin, Mukerjee and Tang 2009), as correlated as `base`."""
    s = len(base)
    array = rao_hamming(s, 2) if array is None else array
    columns = np.hstack([column[array] for column in base.T])
    first, second = columns[:, :-1:2], columns[:, 1::2]
    # V acts on centred levels; on levels from 0, a negative entry reverses them.
    pairs = first + s * second, s * (s - 1 - first) + second
    return np.stack(pairs, axis=2).reshape(s * s, -1)


def _key(matrix: Ints, criterion: str) -> tuple[float, ...]:
    if criterion == "ml2":
        return (criteria.ml2(matrix / (len(matrix) - 1)),)
    correlation = np.abs(np.triu(criteria.correlations(matrix), 1)).max()
    return (
        (correlation, *spread(matrix)) if criterion == "rho_max" else (*spread(matrix), correlation)
    )


def exchange_tries(
    kept: Ints, p: int, criterion: str, budget: "search.Budget", rng: np.random.Generator
) -> Ints:
    """The best of many tries of section 3. The factors in `kept`, if any, stay as they are."""
    n, fixed = kept.shape

    def one_try() -> Ints:
        start = np.hstack([kept, random_balanced(n, p - fixed, n, rng)])
        return search.exchange_until_settled(start, budget, fixed)

    tries = (one_try() for _ in budget.turns(2 * search.rating_steps(n, p)))
    return min(tries, key=lambda matrix: _key(matrix, criterion))
