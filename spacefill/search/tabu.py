"""Tabu search for product criteria on designs with few levels.

There, hardly one swap in a thousand is worth taking, so annealing spends its time on refusals.
This search keeps the price of moving each cell one level up or down, cyclically. A swap of
neighbouring levels then costs three look-ups, and each iteration takes the best one allowed.
"""

from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints
from spacefill.search.bits import below, new_stream
from spacefill.search.budget import Budget
from spacefill.search.jit import helper, kernel
from spacefill.search.objectives import Objective

_STEPS_PER_CALL = 500_000
_TENURE = 0.4, 1.3  # how long a cell stays tabu, in its usual time; drawn anew now and then
_SHAKING = 0.08  # the share of the time with a far longer tenure, which leaves a deep basin


class Prices(NamedTuple):
    """The relative change of each term when a cell moves up (index 0) or down (index 1)."""

    terms: Floats  # (s, s)
    solo_terms: Floats  # (s,)
    pair: Floats  # (2, s, s) by the mover's level and the other run's
    own: Floats  # (2, s) of the mover's pair with itself
    solo: Floats  # (2, s)
    overlap: Floats  # (s,) what two movers count for their own pair, which a swap leaves as it is


class State(NamedTuple):
    """The design on a walk, and the tables that each swap keeps up to date."""

    x: Array  # (p, n)
    best: Array
    members: Array  # (p, s, n / s) the runs at each level
    pairs: Floats  # (n, n), zero on the diagonal
    mine: Floats  # (2, p, s, n) `Prices.pair` for a mover at this level against each run
    theirs: Floats  # (2, p, s, n) the same for each run as the mover, against this level
    price: Floats  # (2, p, n)
    frozen_until: Array  # (p, n)
    before: Floats  # (2, n) two rows of `pairs`, before the swap
    stream: Array


def _prices(objective: Objective, levels: int) -> Prices:
    level = np.arange(levels, dtype=float)
    terms = objective.term(level[:, None], level)
    solo_terms = objective.solo(level) * np.ones(levels)

    def changes(table: Floats) -> Floats:
        return np.stack([np.roll(table, shift, axis=0) / table - 1 for shift in (-1, 1)])

    pair = changes(terms)
    low = np.arange(levels)
    high = (low + 1) % levels
    overlap = pair[0, low, high] + pair[1, high, low]
    return Prices(terms, solo_terms, pair, changes(np.diag(terms)), changes(solo_terms), overlap)


@helper
def _place(prices: Prices, state: State, k: int, a: int, level: int) -> None:
    state.x[k, a] = level
    for way in range(2):
        for other in range(len(prices.terms)):
            state.mine[way, k, other, a] = prices.pair[way, other, level]
            state.theirs[way, k, other, a] = prices.pair[way, level, other]


@helper
def _price_run(prices: Prices, state: State, a: int) -> None:
    x, pairs = state.x, state.pairs
    p, n = x.shape
    own, solo = 0.5, float(n)
    for k in range(p):
        own *= prices.terms[x[k, a], x[k, a]]
        solo *= prices.solo_terms[x[k, a]]
    for way in range(2):
        for k in range(p):
            level = x[k, a]
            total = own * prices.own[way, level] - solo * prices.solo[way, level]
            for j in range(pairs.shape[1]):
                total += pairs[a, j] * state.mine[way, k, level, j]
            state.price[way, k, a] = total


@helper
def _swap(prices: Prices, state: State, k: int, a: int, b: int) -> None:
    """Run a goes one level up and run b one down."""
    x, pairs, before, theirs = state.x, state.pairs, state.before, state.theirs
    p, n = x.shape
    u, v = x[k, a], x[k, b]
    between = pairs[a, b]
    for j in range(n):
        before[0, j], before[1, j] = pairs[a, j], pairs[b, j]
        pairs[a, j] = pairs[j, a] = before[0, j] * (1 + state.mine[0, k, u, j])
        pairs[b, j] = pairs[j, b] = before[1, j] * (1 + state.mine[1, k, v, j])
    pairs[a, b] = pairs[b, a] = between
    _place(prices, state, k, a, v)
    _place(prices, state, k, b, u)
    for way in range(2):
        for f in range(p):
            now_a, now_b = x[f, a], x[f, b]
            was_a, was_b = (u, v) if f == k else (now_a, now_b)
            for j in range(pairs.shape[1]):
                state.price[way, f, j] += (
                    pairs[a, j] * theirs[way, f, now_a, j]
                    + pairs[b, j] * theirs[way, f, now_b, j]
                    - before[0, j] * theirs[way, f, was_a, j]
                    - before[1, j] * theirs[way, f, was_b, j]
                )
    _price_run(prices, state, a)
    _price_run(prices, state, b)


@helper
def _lay_out(prices: Prices, state: State) -> None:
    """Compute all tables from the design."""
    x = state.x
    p, n = x.shape
    for a in range(n):
        for k in range(p):
            _place(prices, state, k, a, x[k, a])
        for j in range(n):
            value = 0.0 if a == j else 1.0
            for k in range(p):
                value *= prices.terms[x[k, a], x[k, j]]
            state.pairs[a, j] = value
    for a in range(n):
        _price_run(prices, state, a)


@kernel
def iterate(
    prices: Prices, state: State, first: int, last: int, tenure: int, over_best: float
) -> float:
    """Take the best swap, once for each iteration from `first` up to `last`.

    Two tabu cells may swap only for a new best design. `over_best` is how far the present cost is
    above the best one, and its new value is returned.
    """
    members, price, frozen_until = state.members, state.price, state.frozen_until
    p, levels, repeats = members.shape
    if first == 0:
        _lay_out(prices, state)
    noise = 1e-11 * state.pairs[0, 1]
    for now in range(first, last):
        least, choice = np.inf, (-1, 0, 0, 0)
        for k in range(p):
            for low in range(levels):
                high = (low + 1) % levels
                overlap = prices.overlap[low]
                for i in range(repeats):
                    a = members[k, low, i]
                    up = price[0, k, a]
                    for j in range(repeats):
                        b = members[k, high, j]
                        rise = up + price[1, k, b] - overlap * state.pairs[a, b]
                        # Two runs that differ only here would swap to no effect, for ever.
                        if (
                            rise < least
                            and abs(rise) > noise
                            and (
                                min(frozen_until[k, a], frozen_until[k, b]) <= now
                                or over_best + rise < -noise
                            )
                        ):
                            least, choice = rise, (k, low, i, j)
        k, low, i, j = choice
        if k < 0:
            continue
        high = (low + 1) % levels
        a, b = members[k, low, i], members[k, high, j]
        members[k, low, i], members[k, high, j] = b, a
        _swap(prices, state, k, a, b)
        frozen_until[k, a] = now + 2 + below(state.stream, tenure)
        frozen_until[k, b] = now + 2 + below(state.stream, tenure)
        over_best += least
        if over_best < -noise:
            over_best = 0.0
            for f in range(p):
                for run in range(state.x.shape[1]):
                    state.best[f, run] = state.x[f, run]
    return over_best


def set_up(
    kind: type[Objective], start: Ints, levels: int, rng: np.random.Generator
) -> tuple[Prices, State]:
    n, p = start.shape
    padded = -(-n // 8) * 8
    x = np.ascontiguousarray(start.T, dtype=np.uint32)
    state = State(
        x=x,
        best=x.copy(),
        members=np.argsort(x, axis=1, kind="stable").astype(np.uint32).reshape(p, levels, -1),
        pairs=np.zeros((n, padded)),
        mine=np.zeros((2, p, levels, padded)),
        theirs=np.zeros((2, p, levels, padded)),
        price=np.zeros((2, p, padded)),
        frozen_until=np.zeros((p, n), np.int64),
        before=np.zeros((2, padded)),
        stream=new_stream(rng),
    )
    return _prices(kind.at(p, levels, precise=True), levels), state


def tabu_search(
    kind: type[Objective], start: Ints, levels: int, budget: Budget, rng: np.random.Generator
) -> Ints:
    """The best design seen on a walk from `start`."""
    n, p = start.shape
    prices, state = set_up(kind, start, levels, rng)
    steps_per_iteration = 10 + p * (2 + n * n / levels / 30)
    batch = 1 + int(min(_STEPS_PER_CALL, budget.steps / 32) / steps_per_iteration)
    usual_tenure = min(levels**2, n * p / 3.5)
    done, over_best = 0, 0.0
    while budget.used < 1:
        tenure = rng.uniform(*_TENURE) * usual_tenure
        if rng.random() < _SHAKING:
            tenure *= 6
        over_best = iterate(prices, state, done, done + batch, round(tenure), over_best)
        done += batch
        budget.spend(batch * steps_per_iteration)
    return np.ascontiguousarray(state.best.T, dtype=np.int64)
