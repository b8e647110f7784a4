"""A uniform sample of a region, however thin it is; or else the reason why there is none."""

import warnings
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill.constraints.rules import Rule
from spacefill.constraints.values import Values
from spacefill.factors import Factors
from spacefill.regions.region import SHARES, Region
from spacefill.search.bits import new_stream
from spacefill.search.free.moves import Polytope, directions_in, stir

_CHAINS, _WARM_UPS = 256, 6
_MOST_BATCHES, _MOST_LEVELS, _MOST_STALLS = 128, 80, 4
_SURVIVING = 0.2  # of the points, at each level
_FEW = 0.01  # a smaller share of hits is no start for a sample
_SECONDS = 2.0  # about the most for each of: warming up, drawing, and closing in
_MOST_RULES_TRIED_APART = 16


class _Sampler:
    def __init__(
        self,
        region: Region,
        polytope: Polytope,
        size: int,
        rng: np.random.Generator,
        seconds: float,
    ) -> None:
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

    def batches(self, centre: Floats) -> Iterator[Floats]:
        """Of uniform points in the polytope, for as long as there is time to test them."""
        chains, walking = np.tile(centre, (_CHAINS, 1)), int(self.region.in_polytope.sum())
        for _ in range(_WARM_UPS):  # each learns its directions from the shape of the last
            self._walk(chains, walking * (10 + walking), self.seconds / _WARM_UPS)
        points = np.resize(chains, (self.size, len(centre)))
        self._walk(points, 8 * walking, self.seconds)
        each = self.test_seconds + self.size * self.step_seconds * (1 + 2 * walking)
        for _ in range(int(np.clip(self.seconds / 2 / each, 1, _MOST_BATCHES))):
            yield points.copy()
            self._walk(points, 2 * walking, self.seconds)

    def _measure(self, first: Floats) -> Callable[[Floats], Floats]:
        """The sum of a point's shortfalls, each in units of its usual size."""
        region = self.region
        missed = (it[(it > 0) & (it < np.inf)] for it in region.shortfalls(region.placed(first)))
        weights = np.array([1 / max(np.median(it), 1e-200) if len(it) else 1 for it in missed])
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
            for _ in range(steps * (1 if level else 2) if len(ways) else 0):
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
        polytope, centre = relaxed.polytope
        points = next(
            _Sampler(relaxed, polytope, self.size, self.rng, self.seconds).batches(centre)
        )
        for k, (name, factor) in enumerate(self.region.varying.items()):
            if (plain := relaxed.varying[name]) is not factor:
                values, places = plain.operands(points[:, k]), factor.snapped(SHARES)
                order = np.argsort(known := factor.operands(SHARES), kind="stable")
                points[:, k] = np.interp(values, known[order], places[order])
        return points

    def sample(self, centre: Floats) -> Floats:
        batches = self.batches(centre)
        points = next(batches)
        if not self.region.tested:
            return points
        measure = self._measure(points)
        misses = measure(points)
        while misses.any() and (batch := next(batches, None)) is not None:
            points, misses = np.vstack([points, batch]), np.append(misses, measure(batch))
            nearest = np.argsort(misses, kind="stable")[: self.size]
            points, misses = points[nearest], misses[nearest]
        if not misses.any():
            return points
        # Closing in keeps the distribution better, but is too slow for a mixture of many parts.
        is_hard = self.region.equalities.pivots and np.mean(misses == 0) < _FEW
        if not is_hard and len(found := self._closed_in(points, misses, measure)):
            return found
        if len(seeds := self._seeds()):
            points, misses = np.vstack([points, seeds]), np.append(misses, measure(seeds))
        return self._closed_in(points, misses, measure) if is_hard or len(seeds) else seeds


def _found(region: Region, size: int, rng: np.random.Generator, seconds: float) -> Floats:
    if not region.polytope:
        return np.empty((0, len(region.varying)))
    polytope, centre = region.polytope
    points = _Sampler(region, polytope, size, rng, seconds).sample(centre)
    if not len(points):
        return points
    points = region.placed(rng.permutation(points))
    return np.asarray(points[region.holds(points)])


def _clash(rules: Sequence[Rule], is_empty: Callable[[list[Rule]], bool]) -> list[Rule]:
    """Some that are still impossible together, and of which none can be spared."""
    needed = list(rules)
    for rule in rules:
        others = [other for other in needed if other is not rule]
        if others and is_empty(others):
            needed = others
    return needed


def _why_empty(region: Region, rng: np.random.Generator) -> str:
    def part(rules: list[Rule]) -> Region:
        return Region(region.factors, rules)

    rules = list(region.rules)
    if not region.polytope:
        verdict, rules = "No run can keep", _clash(rules, lambda it: not part(it).polytope)
    else:
        verdict, seconds = "No run was found that keeps", _SECONDS / len(rules)
        if len(rules) <= _MOST_RULES_TRIED_APART:
            rules = _clash(rules, lambda it: not len(_found(part(it), 1024, rng, seconds)))
    titles = " and ".join(rule.title for rule in rules)
    return f"{verdict} {titles}{' together' * (len(rules) > 1)}, within the factors' ranges."


def sample(
    region: Region, size: int, rng: np.random.Generator, seconds: float | None = None
) -> Floats:
    """About this many points, in a random order. `seconds` shortens each stage of the work.

    Raises:
        ValueError: If the region is empty, with the rules that clash.
    """
    if not len(points := _found(region, size, rng, min(seconds or _SECONDS, _SECONDS))):
        raise ValueError(
            _why_empty(region, rng)
            + " More seconds may find one." * bool(seconds and region.polytope)
        )
    values = Values(region.factors, points)
    for rule in region.rules:
        for text, alternative in rule.alternatives.items():
            if rule._replace(condition=alternative).is_broken(values).all():
                warnings.warn(
                    f'No place was found with "{text}", in {rule.title}. If there is one, it is '
                    "too small beside the rest, and gets no runs.",
                    stacklevel=2,
                )
    return points


def region_sample(factors: Factors, rules: Sequence[Rule]) -> Floats:
    """Enough uniform points to show the region."""
    return sample(Region(factors, rules), 20_000, np.random.default_rng(0))
