"""Spread a large design: runs that are closer than a target push each other apart."""

import math

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints
from spacefill.search.budget import Budget
from spacefill.search.effort import step_seconds
from spacefill.search.jit import kernel
from spacefill.search.large.ranking import rerank
from spacefill.search.neighbours import close_pairs

_OVERLAPS = 0.2, 0.003  # in targets, for each factor: at the start, and at the end
_MOMENTUM, _STEP = 0.85, 0.5
_NEIGHBOURS = 4  # a list holds about this many times the pairs that push
_LANES = 8
_PROBES = 100  # runs whose distances stand for those of all
# A list is renewed once its margin is only `_DRIFT` usual changes of a distance. Since a few runs
# stray far, it also lasts only `_LIFE` of the budget that is left, and runs are kept on a leash.
_DRIFT, _LIFE, _LEAST_LIFE, _LEASH = 1.5, 0.25, 0.01, 0.7


@kernel
def _push(x: Array, links: Array, target: float, force: Array) -> tuple[float, float, int]:
    """Add the forces. Returns the least distance, the sum of squared overlaps, and their count."""
    least, energy, count = np.inf, 0.0, 0
    for link in range(len(links)):
        a, b = links[link, 0], links[link, 1]
        square = np.float32(0)
        for k in range(x.shape[1]):
            square += (x[a, k] - x[b, k]) * (x[a, k] - x[b, k])
        least = min(least, float(square))
        if square < target * target:
            distance = np.sqrt(square)
            energy += (target - distance) ** 2
            count += 1
            share = np.float32(target / distance - 1)
            for k in range(x.shape[1]):
                force[a, k] += share * (x[a, k] - x[b, k])
            for k in range(x.shape[1]):
                force[b, k] -= share * (x[a, k] - x[b, k])
    return math.sqrt(least), energy, count


def listing_seconds(n: int, p: int, reach: float) -> float:
    """About how long it takes to list the pairs within `reach`."""
    window = min(reach, n)
    return 1e-4 + window * (n - window / 2) * (5e-10 + 4e-11 * p) + 1e-7 * n * p


def least_distance(matrix: Array, guess: float) -> float:
    """The least distance in a Latin hypercube. It is quickest if `guess` is a little too large."""
    x = matrix[np.argsort(matrix[:, 0])]
    while True:
        links = close_pairs(x, guess, math.ceil(guess))
        if len(links):
            return float(np.linalg.norm(x[links[:, 0]] - x[links[:, 1]], axis=1).min())
        guess *= 2 ** (1 / x.shape[1])


def _crowded_distance(matrix: Array) -> float:
    """The distance within which a run has about p others: so few can all be pushed away."""
    n, p = matrix.shape
    some = matrix[:: n // _PROBES + 1].astype(float)
    lengths = np.square(some).sum(axis=1)[:, None] + np.square(matrix).sum(axis=1)
    place = len(some) * (1 + p)
    return math.sqrt(np.partition(lengths - 2 * some @ matrix.T, place, axis=None)[place])


class _Particles:
    """Runs in motion. Rows are padded to whole vectors, and sorted by the first factor.

    Only the first `free` factors move. `rows` says which row of the start each run was.
    """

    def __init__(self, start: Array, free: int, budget: Budget, begin: float) -> None:
        self.free = free
        self.rows = np.arange(len(start))
        self.n, self.p = start.shape
        self.budget = budget
        self.begin = begin
        self.x = np.zeros((self.n, -(-self.p // _LANES) * _LANES), np.float32)
        self.x[:, : self.p] = start
        self.speed = np.zeros_like(self.x)
        self.target = _crowded_distance(start)

    def list_neighbours(self) -> float:
        """Renew the list of close pairs, and return the least distance."""
        n, p = self.n, self.p
        order = np.argsort(self.x[:, 0])
        self.x, self.speed, self.rows = self.x[order], self.speed[order], self.rows[order]
        self.reach = float(self.target * _NEIGHBOURS ** (1 / max(p, 3)))
        self.links = close_pairs(self.x[:, :p], self.reach, math.ceil(self.reach))
        self.budget.spend(listing_seconds(n, p, self.reach) / step_seconds(n))
        return min(_push(self.x, self.links, 0.0, self.speed)[0], self.reach)

    def _accelerate(self) -> None:
        cells = self.n * self.p
        force = np.zeros_like(self.x)
        _, energy, count = _push(self.x, self.links, self.target, force)
        progress = self.begin + (1 - self.begin) * min(self.budget.used, 1)
        overlap = _OVERLAPS[0] * (_OVERLAPS[1] / _OVERLAPS[0]) ** progress * self.target / self.p
        self.target += 0.3 * (overlap - math.sqrt(energy / cells))
        self.speed = _MOMENTUM * self.speed + force * np.float32(_STEP / (1 + count / cells))

    def move(self) -> None:
        """Move the runs for as long as the list of neighbours holds."""
        n, p, budget = self.n, self.p, self.budget
        home = self.x.copy()
        seconds = 5e-5 + n * p * 2e-8 + len(self.links) * (8e-9 + 2e-10 * p)
        moved, strays = np.zeros_like(home), np.zeros(n, np.float32)
        leash = np.float32(_LEASH * (self.reach - self.target) * math.sqrt(p) * (1.2 - budget.used))
        expiry = budget.used + _LIFE * (1 - budget.used) + _LEAST_LIFE
        for _ in budget.turns(seconds / step_seconds(n)):
            self._accelerate()
            self.speed -= moved * (0.2 * np.maximum(1 - leash / (strays + 1), 0))[:, None]
            rerank(self.x, self.speed, self.free)
            moved = self.x - home
            strays = np.sqrt(np.einsum("ij,ij->i", moved, moved))
            # In many factors, most of a move is across the line to any one neighbour.
            drift = _DRIFT * math.sqrt(2 / p) * strays.mean()
            if self.target + drift > self.reach or budget.used >= expiry:
                return


def _best_on_the_way(particles: _Particles, start: Ints) -> tuple[Ints, Ints]:
    """The levels of the free factors with the largest least distance, and whose rows they are."""
    best, record = (start, particles.rows), 0.0
    while True:
        least = particles.list_neighbours()
        if least > record:
            best, record = (
                (particles.x[:, : particles.free].astype(np.int64), particles.rows),
                least,
            )
        if particles.budget.used >= 1:
            return best
        particles.move()


def repelled(start: Ints, budget: Budget, begin: float = 0.0) -> Ints:
    """The best design on the way, as the target adapts to ever smaller overlaps.

    A good design is taken up late in that schedule, at `begin`, so that it does not melt.
    """
    return _best_on_the_way(_Particles(start, start.shape[1], budget, begin), start)[0]


def repelled_around(start: Ints, held: Floats, budget: Budget) -> Ints:
    """As `repelled`, beside factors that stay at the `held` points. The rows keep their order."""
    n, free = start.shape
    particles = _Particles(np.hstack([start, held * n - 0.5]), free, budget, 0.0)
    levels, rows = _best_on_the_way(particles, start)
    return levels[np.argsort(rows)]
