"""Spread points over a region by annealing, one point at a time."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill.axes import CONTINUOUS, Axis
from spacefill.search.annealing import steer
from spacefill.search.bits import new_stream
from spacefill.search.budget import Budget
from spacefill.search.effort import step_seconds
from spacefill.search.free import moves, sweeps
from spacefill.search.free.potentials import Potential
from spacefill.search.schedule import between

# Each runs from the start of a walk to its end. They are fitted on regions of 2 to 20 factors.
_STEP = 1.0, 0.2, 0.003  # in spacings, for each factor
_CLIMBING = 0.2, 0.16, 0.015  # the share of the uphill moves that are taken
_SMOOTH_HEAT = 0.3  # the other goals freeze at this share of that
_MARGIN = 0.4, 0.12, 0.002  # how far the maximin target lies beyond the record
_STAGES = 300
_MOMENTUM = 0.9
_SAMPLE_PER_RUN, _LEAST_SAMPLE = 8, 1024  # for the walk. The descent takes the whole pool
_SWEEPS_TO_SETTLE = 60  # for each cell of the design, past which a second walk gains more


@dataclass(frozen=True)
class SearchDomain:
    """Where points may lie: in a polytope, and there only where `settle` leaves them a place."""

    axes: Sequence[Axis]
    polytope: moves.Polytope
    pool: Floats  # a uniform sample of the region, of which any first part is one too
    movable: Array  # whether each factor may change
    settle: Callable[[Floats], Floats] | None = None
    """Puts discrete factors on their values, and makes NaN of a point that breaks a rule."""
    settle_seconds: tuple[float, float] = (0, 0)  # for a call, and for each point

    @classmethod
    def cube(cls, pool: Floats) -> "SearchDomain":
        p = pool.shape[1]
        return cls([CONTINUOUS] * p, moves.Polytope.cube(p), pool, np.ones(p, bool))


class _Walker:
    def __init__(
        self, kind: type[Potential], domain: SearchDomain, old: Floats, rng: np.random.Generator
    ) -> None:
        self.domain, self.old, self.stream = domain, old, new_stream(rng)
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
        self.moves = moves.Moves(domain.polytope, directions, least, domain.pool, domain.movable)

    def standing(self, points: Floats) -> tuple[float, ...]:
        cloud = sweeps.Cloud.of(self.potential, points, self.old, self.domain.pool)
        repeats, least, cost = sweeps.appraise(self.potential, cloud)
        return (repeats, -least) if self.potential.is_maximin() else (repeats, cost)

    def _settling_seconds(self, points: int) -> float:
        return self.domain.settle_seconds[0] + points * self.domain.settle_seconds[1]

    def _sweep_plan(self, cloud: sweeps.Cloud) -> tuple[int, float]:
        """The moves for each point in a sweep, and the seconds that it takes."""
        (n, p), faces = cloud.points.shape, len(self.domain.polytope.offsets)
        count = min(max(p, 8), 64) if self.domain.settle is None else max(6, 500 // n)
        pair = 2e-11 * cloud.x.itemsize * len(cloud.weights)
        move = (6 + 3 * self.changed) * pair + 7e-8 + p * (5e-9 + 1e-9 * faces)
        return count, 2e-5 + n * (p * pair + count * move) + self._settling_seconds(n * count)

    def walks(self, points: Floats, budget: Budget) -> float:
        cloud = sweeps.Cloud.of(self.potential, points, self.old, self.domain.pool)
        sweep_steps = self._sweep_plan(cloud)[1] / step_seconds(cloud.runs)
        return math.sqrt(budget.left / sweep_steps / (_SWEEPS_TO_SETTLE * points.size + _STAGES))

    def _sweep(
        self, potential: Potential, cloud: sweeps.Cloud, count: int, step: float, heat: float
    ) -> tuple[int, int, float]:
        given = cloud.points[:0]
        if settle := self.domain.settle:
            given = settle(moves.offers(self.moves, cloud.points, count, step, self.stream))
        return sweeps.sweep(potential, cloud, self.moves, given, count, step, heat, self.stream)

    def anneal(self, start: Floats, budget: Budget) -> Floats:
        potential, pool, runs = self.potential, self.domain.pool, len(start) + len(self.old)
        sample = pool[: max(_SAMPLE_PER_RUN * runs, _LEAST_SAMPLE)]
        cloud = sweeps.Cloud.of(potential, start, self.old, sample)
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
            elif uphill:
                temperature = heat * _CLIMBING[0] * math.exp(log_rises / uphill)

    def descend(self, points: Floats, budget: Budget) -> Floats:
        """To support points, in the continuous factors. A run whose step breaks a rule waits."""
        domain, speed = self.domain, np.zeros_like(points)
        is_free = domain.movable & [axis.size is None for axis in domain.axes]
        runs, (n, p) = len(points) + len(self.old), points.shape
        seconds = 1e-4 + n * (runs + len(domain.pool)) * (4e-10 + 1.3e-10 * p)
        cloud = sweeps.Cloud.of(self.potential, points, self.old, domain.pool)
        for _ in budget.turns((seconds + self._settling_seconds(n)) / step_seconds(runs)):
            cloud.x[:, :n] = sweeps.coordinates(self.potential, points)[:, :n]
            shifts = sweeps.support_shifts(self.potential, cloud) * is_free
            # A run that has overshot starts again from rest.
            speed *= _MOMENTUM * ((speed * shifts).sum(axis=1, keepdims=True) > 0)
            moved = moves.advanced(
                domain.polytope, points, (speed + shifts) @ domain.polytope.along
            )
            moved = domain.settle(moved) if domain.settle else moved
            moved = np.where(np.isnan(moved), points, moved)
            points, speed = moved, moved - points
        return points

    def walk(self, start: Floats, budget: Budget) -> Floats:
        if not len(self.moves.directions):
            return start
        is_continuous = [axis.size is None for axis in self.domain.axes]
        if not (self.potential.follows_sample() and any(is_continuous)):
            return self.anneal(start, budget)
        walked = self.anneal(start, budget.part(0.4))
        return min(walked, self.descend(walked, budget.part(1)), key=self.standing)


def spread(
    kind: type[Potential],
    domain: SearchDomain,
    old: Floats,
    start: Floats,
    budget: Budget,
    rng: np.random.Generator,
) -> Floats:
    """The `start` points, moved to their best places among the `old` ones."""
    walker = _Walker(kind, domain, old, rng)
    found = [walker.walk(start, share) for share in budget.split(walker.walks(start, budget))]
    return found[0] if len(found) == 1 else min(found, key=walker.standing)
