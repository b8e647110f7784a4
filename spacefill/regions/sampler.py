"""Draw uniform points in a region: by rejection, by walks in its polytope, or by closing in."""

from collections.abc import Callable, Iterator

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill._utils.clock import clock
from spacefill.regions.region import SHARES, Region
from spacefill.search.bits import new_stream
from spacefill.search.free.moves import directions_in, stir

_CHAINS, _WARM_UPS = 256, 6
_MOST_BATCHES, _MOST_LEVELS, _MOST_STALLS = 128, 80, 4
_SURVIVING = 0.2  # of the points, at each level
_FEW = 0.01  # a smaller share of hits is no start for a sample
_SOBOL_BATCH, _SECONDS_PER_CELL, _SECONDS_PER_PART = 2**14, 1e-8, 2e-9


def sobol_sample(
    region: Region, size: int, most: int, rng: np.random.Generator, seconds: float
) -> Floats | None:
    """From `size` to `most` Sobol points that keep the rules; None if they are too rare.

    They are far more even than random points, and so is any first part of them.
    """
    if region.has_equalities:
        return None
    with clock.paused():
        from scipy.stats import qmc

    p, parts = len(region.axes), sum(rule.parts or 0 for rule in region.rules)
    each = region.test_seconds[1] + p * _SECONDS_PER_CELL + parts * _SECONDS_PER_PART
    batches = int(np.clip(seconds / 2 / (each * _SOBOL_BATCH), 1, _MOST_BATCHES))
    engine, found, count = qmc.Sobol(p, rng=rng), [], 0
    for batch in range(1, batches + 1):
        # Off the engine's grid, which has points at the very end of a range.
        points = region.placed(engine.random(_SOBOL_BATCH) + 2.0**-31)
        found.append(points[region.holds(points)])
        count += len(found[-1])
        if count * batches < size * batch:
            return None
        if count >= most:
            break
    return np.vstack(found)[:most]


class Sampler:
    """It starts from uniform points in the region's polytope, which must not be empty."""

    def __init__(self, region: Region, size: int, rng: np.random.Generator, seconds: float) -> None:
        assert region.polytope
        polytope, self.centre = region.polytope
        self.region, self.polytope, self.size, self.rng = region, polytope, size, rng
        self.seconds, self.stream = seconds, new_stream(rng)
        self.step_seconds = 2e-8 + len(polytope.low) * (3e-9 + 5e-10 * len(polytope.offsets))
        self.test_seconds = region.test_seconds[0] + size * region.test_seconds[1]

    def _walk(self, points: Floats, steps: float, seconds: float) -> None:
        """Hit-and-run in the factors of the polytope. The others are drawn afresh."""
        walking = self.region.in_polytope
        points[:, ~walking] = self.rng.random((len(points), np.count_nonzero(~walking)))
        steps = min(steps, seconds / self.step_seconds / len(points))
        if walking.any() and len(ways := directions_in(self.polytope, walking, points, self.rng)):
            stir(self.polytope, points, ways, int(steps) + 1, 0.0, self.stream)

    def batches(self) -> Iterator[Floats]:
        """Batches of uniform points in the polytope, for as long as there is time to test them."""
        chains, walking = np.tile(self.centre, (_CHAINS, 1)), int(self.region.in_polytope.sum())
        for _ in range(_WARM_UPS):  # each learns its directions from the shape of the last
            self._walk(chains, walking * (10 + walking), self.seconds / _WARM_UPS)
        points = np.resize(chains, (self.size, len(self.centre)))
        self._walk(points, 8 * walking, self.seconds)
        each = self.test_seconds + self.size * self.step_seconds * (1 + 2 * walking)
        for _ in range(int(np.clip(self.seconds / 2 / each, 1, _MOST_BATCHES))):
            yield points.copy()
            self._walk(points, 2 * walking, self.seconds)

    def _measure(self, first: Floats) -> Callable[[Floats], Floats]:
        """The sum of a point's shortfalls, each in units of its usual size."""
        region = self.region
        missed = (
            row[(row > 0) & (row < np.inf)] for row in region.shortfalls(region.placed(first))
        )
        weights = np.array([1 / max(np.median(row), 1e-200) if len(row) else 1 for row in missed])
        return lambda points: (region.shortfalls(region.placed(points)).T * weights).sum(axis=1)

    def _closed_in(
        self, points: Floats, misses: Floats, measure: Callable[[Floats], Floats]
    ) -> Floats:
        """Subset simulation (Au and Beck 2001): the nearest misses multiply and wander, in turn."""
        moving, stalls, last = np.ones(points.shape[1], bool), 0, np.inf
        steps = 10 + 2 * int(self.region.naming(self.region.tested).sum())
        affordable = self.seconds / (self.test_seconds + 3 * self.size * self.step_seconds)
        steps = int(np.clip(affordable / 15, 3, steps))
        for left in range(int(np.clip(affordable / steps, 8, _MOST_LEVELS)), 0, -1):
            level = float(np.quantile(misses, _SURVIVING, method="lower"))
            if level >= last and (misses < last).any():  # most points lie on a plateau
                level = misses[misses < last].max()
            stalls, last = stalls + 1 if level > 0.9 * last else 0, level
            if stalls > _MOST_STALLS or left == 1 or level == np.inf:
                if misses.all():
                    break
                level = 0  # a few hits are no sample, so they multiply too
            kept = self.rng.permutation(np.resize(np.flatnonzero(misses <= level), self.size))
            points, misses = points[kept], misses[kept]
            ways = directions_in(self.polytope, moving, points, self.rng)
            decades = 1 - np.log10((points[:64] @ ways.T).std(axis=0).min(initial=1) + 1e-9)
            if not len(ways):
                break
            for _ in range(steps if level else 2 * steps):
                stir(self.polytope, trials := points.copy(), ways, 1, decades, self.stream)
                taken = (found := measure(trials)) <= level
                points[taken], misses[taken] = trials[taken], found[taken]
            if level == 0:
                break
        return np.asarray(points[misses == 0])

    def _seeds(self) -> Floats:
        """Points that nearly keep the linear rules, such as a mixture of many stepped parts.

        They are drawn as if all factors were plain ranges. Their walks then mend the distribution.
        """
        if not (relaxed := self.region.relaxed()) or not relaxed.polytope:
            return np.empty((0, len(self.polytope.low)))
        points = next(Sampler(relaxed, self.size, self.rng, self.seconds).batches())
        for k, (name, factor) in enumerate(self.region.varying.items()):
            if (plain := relaxed.varying[name]) is not factor:
                values, places = plain.operands(points[:, k]), factor.snapped(SHARES)
                order = np.argsort(known := factor.operands(SHARES), kind="stable")
                points[:, k] = np.interp(values, known[order], places[order])
        return points

    def _enlarged(self, points: Floats, batches: Iterator[Floats], most: int) -> Floats:
        """With the points of further batches that keep the rules, until there are enough."""
        found = [points]
        while sum(map(len, found)) < most and (batch := next(batches, None)) is not None:
            found.append(batch[self.region.passes(batch)])
        return np.vstack(found)

    def sample(self, most: int) -> Floats:
        """Points of the region, not yet `placed`. If they come easily, it goes on to `most`."""
        batches = self.batches()
        points = next(batches)
        if not self.region.tested:
            return self._enlarged(points, batches, most)
        measure = self._measure(points)
        misses = measure(points)
        while misses.any() and (batch := next(batches, None)) is not None:
            points, misses = np.vstack([points, batch]), np.append(misses, measure(batch))
            nearest = np.argsort(misses, kind="stable")[: self.size]
            points, misses = points[nearest], misses[nearest]
        if not misses.any():
            return self._enlarged(points, batches, most)
        # Closing in keeps the distribution better, but is too slow for a mixture of many parts.
        is_hard = self.region.equalities.pivots and np.mean(misses == 0) < _FEW
        if not is_hard and len(found := self._closed_in(points, misses, measure)):
            return found
        if len(seeds := self._seeds()):
            points, misses = np.vstack([points, seeds]), np.append(misses, measure(seeds))
        return self._closed_in(points, misses, measure) if is_hard or len(seeds) else seeds
