"""Lower a discrepancy with all runs at once, while each factor keeps the region's quantiles.

The gradient only decides the order of the runs in each factor. Each run then heads for the
quantile of its rank, as far as the rules let it.
"""

import numpy as np

from spacefill._utils.arrays import Floats, Ints, ranks
from spacefill.search.budget import Budget
from spacefill.search.effort import step_seconds
from spacefill.search.free import moves, sweeps
from spacefill.search.free.domain import SearchDomain
from spacefill.search.free.potentials import Potential

_MOMENTUM, _STEPS = 0.8, (8.0, 1.0)  # the first and the last, in Newton's steps for a run alone
_UNSTABLE = 4  # times the least squared slope so far
_ROUNDS_PER_FACTOR = 40  # in which runs creep towards their quantiles


class Descent:
    def __init__(
        self, domain: SearchDomain, quantiles: Floats, directions: Floats, rng: np.random.Generator
    ) -> None:
        self.domain, self.quantiles, self.directions, self.rng = domain, quantiles, directions, rng
        self.is_free = domain.movable & [axis.ordered for axis in domain.axes]
        # A miss counts by how many quantiles it passes over, so dense values count for more.
        n, reach = len(quantiles), 1 + len(quantiles) // 16
        places = np.arange(n)
        spans = (
            quantiles[np.minimum(places + reach, n - 1)] - quantiles[np.maximum(places - reach, 0)]
        )
        self.weights = self.is_free / (spans + 0.1 * spans.mean(axis=0) + 1e-12) ** 2

    def _moved(self, points: Floats, shifts: Floats) -> Floats:
        """A run whose step would break a rule stays where it is."""
        moved = moves.advanced(self.domain.polytope, points, shifts)
        if self.domain.settle:
            moved = self.domain.settle(moved)
        return np.where(np.isnan(moved), points, moved)

    def _misses(self, points: Floats, order: Ints) -> Floats:
        return (np.take_along_axis(self.quantiles, order, axis=0) - points) * self.is_free

    def _stepped(self, points: Floats, order: Ints) -> Floats:
        """Straight towards the quantiles of these ranks."""
        return self._moved(points, self._misses(points, order) @ self.domain.polytope.along)

    def _crept(self, points: Floats, order: Ints) -> Floats:
        """Each run along one random direction, which gets it round a face that is in its way."""
        misses, weights = self._misses(points, order), np.take_along_axis(self.weights, order, 0)
        ways = self.directions[self.rng.integers(len(self.directions), size=len(points))]
        far = (weights * ways * misses).sum(axis=1) / ((weights * ways * ways).sum(axis=1) + 1e-300)
        shares = self.rng.choice([1, 1, 0.5], len(points))  # a rule may allow only a part of it
        moved = self._moved(points, (far * shares)[:, None] * ways)
        left = self._misses(moved, order)
        is_nearer = (weights * (left * left - misses * misses)).sum(axis=1) < 0
        return np.where(is_nearer[:, None], moved, points)

    def _order(self, points: Floats) -> Ints:
        """Ranks, with ties in a new order each time, so that each tied run gets its chance."""
        return ranks(points + 1e-14 * self.rng.random(points.shape))

    def round_seconds(self) -> float:
        n, p = self.quantiles.shape
        return float(1e-4 + 1e-7 * n * p + self.domain.seconds_to_settle(n))

    def on_quantiles(self, points: Floats, seconds: float) -> Floats:
        """The runs, as near to the quantiles as they can get in about this long."""
        points = self._stepped(points, self._order(points))
        rounds = min(_ROUNDS_PER_FACTOR * self.is_free.sum(), seconds / self.round_seconds())
        for _ in range(int(rounds)):
            points = self._crept(points, self._order(points))
        return points

    def descend(self, potential: Potential, cloud: sweeps.Cloud, budget: Budget) -> Floats:
        points, axes = cloud.points, self.domain.axes
        n, p = points.shape
        seconds = n * len(cloud.weights) * (2e-10 + 1.5e-10 * p) + 2 * self.round_seconds()
        speed, caution, least = np.zeros_like(points), 1.0, np.inf
        for _ in budget.turns(seconds / step_seconds(cloud.runs)):
            cloud.x[:, :n] = sweeps.coordinates(potential, axes, points)[:, :n]
            slopes = sweeps.discrepancy_slopes(potential, cloud) * self.is_free * n / cloud.runs
            if (steepness := float(np.vdot(slopes, slopes))) > _UNSTABLE * least:
                caution, least, speed = caution * 0.7, steepness, 0 * speed
            least = min(least, steepness)
            size = _STEPS[0] * (_STEPS[1] / _STEPS[0]) ** min(budget.used, 1) / potential.unit
            speed = _MOMENTUM * speed - caution * size * slopes
            before = self._order(points)
            order = ranks(before + speed)
            points = self._crept(self._stepped(points, order), order)
            # What the ranks round away stays in the speed, so a weak force has its way in time.
            moved = self._order(points) - before
            speed = moved + np.clip(speed - moved, -1, 1)
        return points
