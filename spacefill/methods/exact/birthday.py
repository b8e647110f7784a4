"""Make a Latin hypercube exactly orthogonal, by small moves in one factor after another.

A factor's levels are cut into stretches, and each is shuffled slightly in many ways. One way must
be picked for each stretch so that their inner products with the other factors add up to 0. That is
the generalized birthday problem (Wagner 2002): lists are merged in a tree, and each merge keeps the
sums nearest to 0, which cancels one or two more of the products.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints, ranks
from spacefill.search.budget import Budget
from spacefill.search.effort import step_seconds

MOST_FACTORS = 8  # the last takes seconds, and each takes many times the one before
_SHORTEST_STRETCH = 7  # fewer levels give lists too lumpy to overlap
_LONGEST_STRETCH = 32  # more levels would cost time, and add no choice that a list could hold
_LIST_COUNTS = (2, 4, 8, 16, 32, 64, 128)
_LIST_SIZES = [2**power for power in range(6, 20)]
_MOST_ENTRIES = 2**22  # in all lists: some hundreds of megabytes
_TRIES_AFFORDED = 6
_TILTS = 5
_SECONDS_TO_TILT_A_RUN = 1e-6
_SECONDS_FOR_A_LIST, _SECONDS_FOR_AN_ENTRY, _SECONDS_FOR_A_LEVEL = 1.5e-4, 1.5e-7, 1.5e-8


class _Choices(NamedTuple):
    """Ways to arrange some runs' levels."""

    products: Floats  # a row for each way: what it adds to each inner product
    levels: Callable[[int], Ints]  # those of a way


class _Tree(NamedTuple):
    """The shape of one attempt: how many lists are merged, and what each holds."""

    lists: int
    size: int  # of each list
    stretch: int  # the levels that a list shuffles

    @classmethod
    def of(cls, n: int, lists: int, size: int) -> "_Tree":
        stretch = min(n // lists, _LONGEST_STRETCH)
        return cls(lists, min(size, 2 * math.factorial(stretch + 1)), stretch)

    @property
    def reach(self) -> float:
        """How far a level may move, so that few of a list's shuffles are alike."""
        return float(min(self.size ** (2 / self.stretch), 4 * self.stretch))

    @property
    def seconds(self) -> float:
        entry = _SECONDS_FOR_AN_ENTRY + _SECONDS_FOR_A_LEVEL * self.stretch
        return self.lists * (_SECONDS_FOR_A_LIST + self.size * entry)

    def log_solutions(self, n: int, products: int) -> float:
        """Roughly the log of the number of solutions: the choices, over the range to cancel."""
        choice = min(math.log(self.size), math.lgamma(n / self.lists + 1))
        moves = min(self.reach, self.stretch) * math.sqrt(self.stretch * math.sqrt(self.lists))
        return choice * (1 + math.log2(self.lists)) - products * math.log(0.5 * n * moves)


def _gentlest_tree(n: int, products: int, seconds: float, surplus: float) -> _Tree:
    """The affordable tree that moves the levels least, and still expects enough solutions.

    Fewer and longer lists move the levels less, but take more time.
    """
    counts = [lists for lists in _LIST_COUNTS if lists == 2 or n >= lists * _SHORTEST_STRETCH]
    trees = [_Tree.of(n, lists, size) for lists in counts for size in _LIST_SIZES]
    affordable = (tree for tree in trees if tree.lists * tree.size <= _MOST_ENTRIES)
    trees = [tree for tree in affordable if tree.seconds <= seconds] or trees[:1]
    enough = (tree for tree in trees if tree.log_solutions(n, products) >= surplus)
    return next(enough, max(trees, key=lambda tree: tree.log_solutions(n, products)))


def _merged(first: _Choices, second: _Choices, weights: Array, size: int) -> _Choices:
    """The sums nearest to 0. By the `weights`, a product counts once the earlier ones are 0."""
    wanted, keys = -first.products @ weights, second.products @ weights
    asking, order = np.argsort(wanted), np.argsort(keys)
    wanted, keys = wanted[asking], keys[order]
    near = (np.searchsorted(keys, wanted)[:, None] + np.arange(-2, 2)) % len(keys)
    misses = np.abs(keys[near] - wanted[:, None]).ravel()
    kept = np.argpartition(misses, size)[:size]
    left, right = asking[kept // near.shape[1]], order[near.ravel()[kept]]
    first_levels, second_levels = first.levels, second.levels
    return _Choices(
        first.products[left] + second.products[right],
        lambda way: np.concatenate([first_levels(left[way]), second_levels(right[way])]),
    )


def _attempt(column: Ints, others: Floats, tree: _Tree, rng: np.random.Generator) -> Ints | None:
    """The column made orthogonal to the `others` by one tree of merges, or None if that fails."""
    n = len(column)
    runs = np.argsort(column)
    moving = min(n, tree.lists * _LONGEST_STRETCH)
    stretches = np.array_split(rng.integers(n - moving + 1) + np.arange(moving), tree.lists)
    # Each list is centred on its share of what is to be cancelled, so that all lists overlap.
    shuffles, products = [], []
    for levels in stretches:
        noise = rng.random((tree.size, len(levels)), np.float32) * np.float32(tree.reach)
        shuffle = np.argsort(noise + np.arange(len(levels), dtype=np.float32)).astype(np.int8)
        shuffles.append(shuffle)
        products.append((shuffle - np.arange(len(levels), dtype=float)) @ others[runs[levels]])
    means = np.round([product.mean(axis=0) for product in products])
    present = column @ (2 * others).astype(np.int64) // 2  # floats would round in a large design
    excess = present + means.sum(axis=0)
    shares = np.diff(np.round(np.outer(np.linspace(0, 1, tree.lists + 1), excess)), axis=0)
    lists = [
        _Choices(product + offset, partial(_levels, shuffle, levels[0]))
        for product, offset, shuffle, levels in zip(
            products, shares - means, shuffles, stretches, strict=True
        )
    ]
    weights = float(8 * np.abs(products[0]).max() + 8) ** -np.arange(others.shape[1])
    while len(lists) > 1:
        pairs = zip(lists[::2], lists[1::2], strict=True)
        lists = [_merged(first, second, weights, tree.size) for first, second in pairs]
    ways = np.flatnonzero(~lists[0].products.any(axis=1))
    if not len(ways):
        return None
    found = column.copy()
    found[runs[np.concatenate(stretches)]] = lists[0].levels(int(rng.choice(ways)))
    return found


def _levels(shuffles: Array, lowest: int, way: int) -> Ints:
    return np.asarray(shuffles[way].astype(np.int64) + lowest)


def _tilted(values: Array, others: Floats) -> Ints:
    """The ranks of the values, after a tilt against the other factors that leaves little over."""
    square = others[:, 0] @ others[:, 0]
    for _ in range(_TILTS):
        values = values - others @ (ranks(values) @ others) / square
    return ranks(values)


def orthogonal_factor(
    column: Ints, others: Ints, budget: Budget, rng: np.random.Generator
) -> Ints | None:
    """A factor near `column` that is orthogonal to the `others`, if the budget finds one."""
    n, products = others.shape
    centred = others - (n - 1) / 2
    seconds = budget.left * step_seconds(n) / _TRIES_AFFORDED
    failures = 0
    while True:
        tree = _gentlest_tree(n, products, seconds, surplus=failures / 2)
        # After a failure, the runs fall into other stretches.
        blur = min(1 + failures / 2, tree.reach) * rng.random(n)
        found = _attempt(_tilted(column + blur, centred), centred, tree, rng)
        budget.spend((tree.seconds + _SECONDS_TO_TILT_A_RUN * n) / step_seconds(n))
        if found is not None or budget.used >= 1:
            return found
        failures += 1


def orthogonalised(matrix: Ints, budget: Budget, rng: np.random.Generator) -> Ints | None:
    """An orthogonal Latin hypercube near this one, or None if the budget finds none.

    Each factor in turn is made orthogonal to those before it. The last is by far the hardest.
    """
    p = matrix.shape[1]
    result = matrix.copy()
    for k in range(1, p):
        share = budget.part(max(0.25 ** (p - 1 - k), 0.1))
        column = orthogonal_factor(result[:, k], result[:, :k], share, rng)
        if column is None or (budget.seconds and budget.used >= 1 and k < p - 1):
            return None
        result[:, k] = column
    return result
