"""Maximin: runs that are closer than a target push each other apart."""

import math

import numpy as np

from spacefill.arrays import Array, Ints
from spacefill.search.budget import Budget
from spacefill.search.effort import step_seconds
from spacefill.search.jit import kernel
from spacefill.search.large.ranking import rerank
from spacefill.search.neighbours import close_pairs

_OVERLAPS = 0.2, 0.003  # in targets, for each factor: at the start, and at the end
_MOMENTUM, _STEP = 0.85, 0.5
_NEIGHBOURS = 4  # a list holds about this many times the pairs that push
_LIFE, _LEAST_LIFE = (
    0.25,
    0.01,
)  # of a list, in shares of what is left and of all: a few runs stray far
_LANES, _PROBES = 8, 100
_DRIFT = 1.5  # a list is renewed once its margin is only this many usual changes of a distance
_LEASH = 0.7


@kernel
def _push(x: Array, links: Array, target: float, force: Array) -> tuple[float, float, int]:
    """Add the forces. Returns the least distance, the sum of squared overlaps, and their count."""
    least, energy, count = np.inf, 0.0, 0
    for link in range(len(links)):
        a, b, square = links[link, 0], links[link, 1], np.float32(0)
        for k in range(x.shape[1]):
            square += (x[a, k] - x[b, k]) * (x[a, k] - x[b, k])
        least = min(least, float(square))
        if square < target * target:
            distance = np.sqrt(square)
            energy, count = energy + (target - distance) ** 2, count + 1
            share = np.float32(target / distance - 1)
            for k in range(x.shape[1]):
                force[a, k] += share * (x[a, k] - x[b, k])
            for k in range(x.shape[1]):
                force[b, k] -= share * (x[a, k] - x[b, k])
    return math.sqrt(least), energy, count


def listing_seconds(n: int, p: int, reach: float) -> float:
    window = min(reach, n)
    return 1e-4 + window * (n - window / 2) * (5e-10 + 4e-11 * p) + 1e-7 * n * p


def least_distance(matrix: Array, guess: float) -> float:
    """Of a Latin hypercube. It is quickest if the guess is a little too large."""
    x = matrix[np.argsort(matrix[:, 0])]
    while not len(links := close_pairs(x, guess, math.ceil(guess))):
        guess *= 2 ** (1 / x.shape[1])
    return float(np.linalg.norm(x[links[:, 0]] - x[links[:, 1]], axis=1).min())


def _crowded_distance(matrix: Array) -> float:
    """Within it, a run has about p others: the force of so few pairs can be overcome."""
    n, p = matrix.shape
    some = matrix[:: n // _PROBES + 1].astype(float)
    squares = (
        np.square(some).sum(axis=1)[:, None] + np.square(matrix).sum(axis=1) - 2 * some @ matrix.T
    )
    return math.sqrt(
        np.partition(squares, place := len(some) * (1 + min(p, n // 2)), axis=None)[place]
    )


def repelled(start: Ints, budget: Budget, begin: float = 0.0) -> Ints:
    """The best design on the way, as the target adapts to ever smaller overlaps.

    A good design is taken up late in that schedule, at `begin`, so that it does not melt.
    """
    (n, p), best, record = start.shape, start, 0.0
    target = _crowded_distance(start)
    x = np.zeros((n, -(-p // _LANES) * _LANES), np.float32)
    x[:, :p], speed = start, np.zeros_like(x)
    while True:
        order = np.argsort(x[:, 0])
        x, speed, reach = x[order], speed[order], target * _NEIGHBOURS ** (1 / max(p, 3))
        links, home = close_pairs(x[:, :p], reach, math.ceil(reach)), x.copy()
        budget.spend(listing_seconds(n, p, reach) / step_seconds(n))
        least = min(_push(x, links, 0.0, speed)[0], reach)
        if least > record:
            best, record = x[:, :p].astype(np.int64), least
        if budget.used >= 1:
            return best
        seconds = 5e-5 + n * p * 2e-8 + len(links) * (8e-9 + 2e-10 * p)
        moved, strays = np.zeros_like(x), np.zeros(n, np.float32)
        leash = np.float32(_LEASH * (reach - target) * math.sqrt(p) * (1.2 - budget.used))
        expiry = budget.used + _LIFE * (1 - budget.used) + _LEAST_LIFE
        for _ in budget.turns(seconds / step_seconds(n)):
            force = np.zeros_like(x)
            _, energy, count = _push(x, links, target, force)
            progress = begin + (1 - begin) * min(budget.used, 1)
            wanted = _OVERLAPS[0] * (_OVERLAPS[1] / _OVERLAPS[0]) ** progress * target / p
            target += 0.3 * (wanted - math.sqrt(energy / (n * p)))
            speed = _MOMENTUM * speed + force * np.float32(_STEP / (1 + count / (n * p)))
            # A run that strays from its listed neighbours is held back, lest it meet others unseen.
            speed -= moved * (0.2 * np.maximum(1 - leash / (strays + 1), 0))[:, None]
            rerank(x, speed, p)
            moved = x - home
            strays = np.sqrt(np.einsum("ij,ij->i", moved, moved))
            # In many factors, most of a move is across the line to any one neighbour.
            if target + _DRIFT * math.sqrt(2 / p) * strays.mean() > reach or budget.used >= expiry:
                break
