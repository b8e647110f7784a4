"""Spread points over a region by annealing, one point at a time."""

import math

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill.search.annealing import steer
from spacefill.search.bits import new_stream
from spacefill.search.budget import Budget
from spacefill.search.effort import step_seconds
from spacefill.search.free import moves, sweeps
from spacefill.search.free.descent import Descent
from spacefill.search.free.domain import SearchDomain
from spacefill.search.free.potentials import Potential
from spacefill.search.free.representatives import representatives
from spacefill.search.free.selection import farthest_first
from spacefill.search.schedule import between

# Each runs from the start of a walk to its end. They are fitted on regions of 2 to 20 factors.
_STEP = 1.0, 0.2, 0.003  # in spacings, for each factor
_CLIMBING = 0.2, 0.16, 0.015  # the share of the uphill moves that are taken
_SMOOTH_HEAT = 0.3  # the other goals freeze at this share of that
_MARGIN = 0.4, 0.12, 0.002  # how far the maximin target lies beyond the record
_STAGES = 300
_MOST_JUMP_TARGETS = 20_000
# The size of the sample that stands for the region: for each run, and at least.
_WALK_SAMPLE, _DESCENT_SAMPLE, _LARGEST_SAMPLE = (8, 1024), (16, 8192), 20_000
_SHARE_FOR_QUANTILES = 0.1
_SWEEPS_TO_COOL = 100
_LEAST_SWEEPS = 40  # with fewer, the descent gains more from their time
_SWEEPS_TO_SETTLE = 60  # for each cell of the design, past which a second walk gains more


class _Walker:
    def __init__(
        self,
        kind: type[Potential],
        domain: SearchDomain,
        old: Floats,
        runs: int,
        rng: np.random.Generator,
    ) -> None:
        self.domain, self.old, self.rng, self.stream = domain, old, rng, new_stream(rng)
        self.potential = kind.over(domain.axes, domain.pool)
        directions = moves.directions_in(domain.polytope, domain.movable, domain.pool, rng)
        # A move costs in proportion to the factors that it changes, so fewer of them change many.
        changed = np.count_nonzero(directions, axis=1)
        directions = directions[rng.random(len(changed)) * changed <= 4 * changed.min(initial=999)]
        self.changed = (
            np.count_nonzero(directions) / max(len(directions), 1) + len(domain.axes) / 16
        )
        cells = np.array([axis.cushion for axis in domain.axes])
        longest = np.abs(directions).argmax(axis=1)
        least = cells[longest] / np.abs(directions).max(axis=1)
        targets = domain.pool[:_MOST_JUMP_TARGETS]
        self.moves = moves.Moves(domain.polytope, directions, least, targets, domain.movable)
        self.walk_sample, self.descent_sample = (
            self._sample(max(per_run * runs, least_size))
            for per_run, least_size in (_WALK_SAMPLE, _DESCENT_SAMPLE)
        )

    def _sample(self, size: int) -> Floats:
        if not self.potential.follows_sample():
            return self.old[:0]
        return sweeps.subsample(self.domain.pool, min(size, _LARGEST_SAMPLE))

    def _cloud(self, points: Floats, sample: Floats) -> sweeps.Cloud:
        return sweeps.Cloud.of(self.potential, self.domain.axes, points, self.old, sample)

    def standing(self, points: Floats) -> tuple[float, ...]:
        cloud = self._cloud(points, self.descent_sample)
        repeats, least, cost = sweeps.appraise(self.potential, cloud)
        return (repeats, -least) if self.potential.is_maximin() else (cost,)

    def _sweep_plan(self, cloud: sweeps.Cloud) -> tuple[int, float]:
        """The moves for each point in a sweep, and the seconds that it takes."""
        (n, p), faces = cloud.points.shape, len(self.domain.polytope.offsets)
        count = min(max(p, 8), 64) if self.domain.settle is None else max(6, 500 // n)
        pair = 2e-11 * cloud.x.itemsize * len(cloud.weights)
        move = (6 + 3 * self.changed) * pair + 7e-8 + p * (5e-9 + 1e-9 * faces)
        return count, 2e-5 + n * (p * pair + count * move) + self.domain.seconds_to_settle(
            n * count
        )

    def _sweeps(self, points: Floats, budget: Budget) -> float:
        """How many the budget allows."""
        cloud = self._cloud(points, self.walk_sample)
        return budget.left * step_seconds(cloud.runs) / self._sweep_plan(cloud)[1]

    def walks(self, points: Floats, budget: Budget) -> float:
        return math.sqrt(self._sweeps(points, budget) / (_SWEEPS_TO_SETTLE * points.size + _STAGES))

    def _sweep(
        self, potential: Potential, cloud: sweeps.Cloud, count: int, step: float, heat: float
    ) -> tuple[int, int, float]:
        given = cloud.points[:0]
        if settle := self.domain.settle:
            given = settle(moves.offers(self.moves, cloud.points, count, step, self.stream))
        return sweeps.sweep(potential, cloud, self.moves, given, count, step, heat, self.stream)

    def anneal(self, start: Floats, budget: Budget, *, is_cold: bool = False) -> Floats:
        """A cold walk takes only the moves that gain, and so cannot spoil a good start."""
        potential, pool, runs = self.potential, self.domain.pool, len(start) + len(self.old)
        cloud = self._cloud(start, self.walk_sample)
        count, seconds = self._sweep_plan(cloud)
        steps = seconds / step_seconds(runs)
        in_a_stage = int(np.clip(budget.left / steps / _STAGES, 1, max(0.05 / seconds, 1)))
        spacing = float(np.linalg.norm(pool.std(axis=0))) * 2 / runs ** (1 / len(pool.T))
        root_p, heat = math.sqrt(len(pool.T)), 1 if potential.is_maximin() else _SMOOTH_HEAT
        temperature, best, record = 0.0, start, (math.inf, math.inf)
        while True:
            used = min(budget.used, 1)
            if potential.is_maximin():
                repeats, least, _ = sweeps.appraise(potential, cloud)
                if (repeats, -least) < record:
                    best, record = cloud.points.copy(), (repeats, -least)
                spacing = min(-record[1], len(pool.T)) ** 0.5
                target = spacing * (1 + between(_MARGIN, used) / root_p)
                potential = potential._replace(unit=np.float32(target**-2))
            if used == 1:
                return best if potential.is_maximin() else cloud.points
            step = spacing * between(_STEP, used) / root_p
            batch = in_a_stage if temperature else 1
            tallies = [
                self._sweep(potential, cloud, count, step, temperature) for _ in range(batch)
            ]
            uphill, climbs, log_rises = np.sum(tallies, axis=0).tolist()
            budget.spend(batch * steps)
            if temperature:
                temperature *= steer(uphill * heat * between(_CLIMBING, used), climbs)
            elif uphill and not is_cold:
                temperature = heat * _CLIMBING[0] * math.exp(log_rises / uphill)

    def _explored(self, start: Floats, budget: Budget) -> Floats | None:
        """Runs in a good arrangement, for the descent to refine; None if there is no time."""
        domain = self.domain
        # Most small moves lead nowhere in a discrete factor, or from a piece with no volume.
        is_broken_up = any(axis.size for axis in domain.axes) or domain.has_flat_pieces
        if is_broken_up and domain.movable.all():
            return representatives(domain, self.old, len(start), budget, self.rng)
        if is_broken_up or self._sweeps(start, budget) >= _LEAST_SWEEPS:
            return self.anneal(start, budget)
        return None

    def _kept_apart(self, start: Floats, budget: Budget) -> Floats:
        """Where the sweeps are too few to melt the runs and cool them again, they only descend."""
        domain, n = self.domain, len(start)
        if self._sweeps(start, budget) >= _SWEEPS_TO_COOL:
            return self.anneal(start, budget)
        if self.potential.is_maximin() and domain.movable.all() and len(domain.pool) > n:
            start = domain.pool[
                farthest_first(self.potential, domain.axes, domain.pool, self.old, n)
            ]
            budget.spend(
                n
                * len(domain.pool)
                * (1e-9 + 6e-11 * len(domain.axes))
                / step_seconds(n + len(self.old))
            )
        return self.anneal(start, budget, is_cold=True)

    def walk(self, start: Floats, budget: Budget) -> Floats:
        if not len(self.moves.directions):
            return start
        if not self.potential.follows_sample():
            return self._kept_apart(start, budget)
        if self.domain.quantiles is None:  # for a single added run
            return representatives(self.domain, self.old, len(start), budget.part(0.1), self.rng)
        descent = Descent(self.domain, self.domain.quantiles, self.moves.directions, self.rng)
        seconds = _SHARE_FOR_QUANTILES * budget.left * step_seconds(len(start) + len(self.old))
        found = []
        if (explored := self._explored(start, budget.part(0.5))) is not None:
            start = descent.on_quantiles(explored, seconds)
            found.append(start)
        cloud = self._cloud(start, self.descent_sample)
        descended = descent.descend(self.potential, cloud, budget.part(0.8))
        found.append(descent.on_quantiles(descended, seconds))
        return found[0] if len(found) == 1 else min(found, key=self.standing)


def spread(
    kind: type[Potential],
    domain: SearchDomain,
    old: Floats,
    start: Floats,
    budget: Budget,
    rng: np.random.Generator,
) -> Floats:
    """The `start` points, moved to their best places among the `old` ones."""
    walker = _Walker(kind, domain, old, len(old) + len(start), rng)
    found = [walker.walk(start, share) for share in budget.split(walker.walks(start, budget))]
    return found[0] if len(found) == 1 else min(found, key=walker.standing)
