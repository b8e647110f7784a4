"""Basin hopping (Wales and Doye 1997) for packings and coverings of the cube."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy.spatial.distance import cdist

from spacefill._utils.arrays import Floats
from spacefill.methods.johnson_moore_ylvisaker.springs import Relaxed
from spacefill.methods.johnson_moore_ylvisaker.staggered import staggered_grids
from spacefill.search.budget import Budget
from spacefill.search.effort import step_seconds

_HARD = 1e-3, 1e-4
_EXACT = 1e-5, 1e-6, 1e-7, 1e-8
_PROMISING = 1e-3  # of the record: how far a hardened design can still be from its exact value
_SHAKES = 0.08, 0.45  # in spacings
_TEMPERATURE = 0.1  # the usual rise that a walk takes, in a run's share of the strain


@dataclass
class Landscape(ABC):
    """The local optima of one criterion for n points in p factors."""

    n: int
    p: int
    budget: Budget
    rng: np.random.Generator
    strains: ClassVar[tuple[float, float]]
    """The range of a walk's strain. Soft springs find a pattern; hard ones tell variants apart."""

    @property
    def spacing(self) -> float:
        return float(self.n ** (-1 / self.p))

    def spend(self, seconds: float) -> None:
        self.budget.spend(seconds / step_seconds(self.n))

    @abstractmethod
    def settled(self, points: Floats, strain: float, length: float | None = None) -> Relaxed:
        """The local minimum under a load that strains the springs by about this share."""

    @abstractmethod
    def cost(self, points: Floats) -> float:
        """The criterion, signed so that lower is better."""

    @abstractmethod
    def placed(self, grid: Floats) -> Floats:
        """A grid that reaches the faces, as a start."""

    @abstractmethod
    def patience(self) -> int:
        """After how many hops with no gain a walk ends."""

    def hole(self, points: Floats) -> Floats:
        """One of the emptiest places, which is often on a face."""
        margin = self.spacing / 2
        spots = self.rng.uniform(-margin, 1 + margin, (min(3 * self.n, 300), self.p)).clip(0, 1)
        self.spend(3e-5 + 1e-9 * spots.size * len(points))
        return np.asarray(spots[cdist(spots, points, "sqeuclidean").min(axis=1).argmax()])

    @cached_property
    def grids(self) -> list[Floats]:
        return staggered_grids(self.n, self.p, self.rng)

    def fitted(self, points: Floats) -> Floats:
        """The points at n x p: runs are dropped or put into holes, and factors dropped or drawn."""
        if len(points) > self.n:
            points = self.rng.permutation(points)[: self.n]
        points = np.hstack([points, self.rng.random((len(points), self.p))])[:, : self.p]
        while len(points) < self.n:
            points = np.vstack([points, self.hole(points)])
        return points

    def start(self, turn: int) -> Floats:
        """The start of a walk. Two in three are grids, with some points dropped or added."""
        if turn % 3 == 2 or not self.grids:
            return self.rng.random((self.n, self.p))
        grid = self.grids[int(len(self.grids) * self.rng.random() ** 2) if turn else 0]
        points = self.fitted(self.placed(grid))
        return points + self.rng.normal(0, 0.02 * self.spacing, points.shape)

    def hopped(self, points: Floats) -> Floats:
        """The points after a hop: one moves into a hole, or all or those near one are shaken."""
        rng = self.rng
        moved = points.copy()
        chosen = rng.integers(self.n)
        kind = rng.random()
        if kind < 0.4:
            moved[chosen] = self.hole(points)
            return moved + rng.normal(0, 0.01 * self.spacing, points.shape)
        shake = rng.normal(0, rng.uniform(*_SHAKES) * self.spacing, points.shape)
        if kind < 0.7:
            is_near = np.linalg.norm(points - points[chosen], axis=1) < 2.5 * self.spacing
            return np.asarray(moved + shake * is_near[:, None])
        return moved + 0.6 * shake


class _Record:
    """The best points seen, by the criterion itself."""

    def __init__(self, landscape: Landscape, points: Floats) -> None:
        self.landscape = landscape
        self.points, self.cost = points, landscape.cost(points)

    def offer(self, state: Relaxed) -> None:
        """Harden the springs while the points may still beat the record, and keep them if so."""
        for strains in (_HARD, _EXACT):
            for strain in strains:
                if self.landscape.budget.used < 1:
                    state = self.landscape.settled(state.points, strain, state.length)
            points = state.points.clip(0, 1)
            cost = self.landscape.cost(points)
            if cost < self.cost:
                self.points, self.cost = points, cost
            if cost > self.cost + _PROMISING * abs(self.cost):
                return


def _walk(landscape: Landscape, start: Floats, record: _Record) -> None:
    rng, budget = landscape.rng, landscape.budget
    strain = float(np.exp(rng.uniform(*np.log(landscape.strains))))
    best = state = landscape.settled(start, strain)
    record.offer(best)
    temperature = _TEMPERATURE * abs(state.energy) / landscape.n
    patience = landscape.patience()
    idle = 0
    while idle < patience and budget.used < 1:
        trial = landscape.settled(landscape.hopped(state.points), strain, state.length)
        idle += 1
        if trial.energy < state.energy + temperature * rng.exponential():
            state = trial
        if trial.energy < best.energy - 1e-6 * abs(best.energy):
            best, idle = trial, 0
            record.offer(best)


def hop(landscape: Landscape, first: Floats) -> Floats:
    """The best points found, on walks from these and from other starts."""
    starts = [first]
    grid = next((grid for grid in landscape.grids if len(grid) >= landscape.n), None)
    if grid is not None:
        starts.append(landscape.fitted(landscape.placed(grid)))
    record = _Record(landscape, min(starts, key=landscape.cost))
    turn = 0
    while landscape.budget.used < 1:
        # The record is taken up again now and then, under other springs.
        start = record.points if turn % 4 == 1 else landscape.start(turn - (turn + 2) // 4)
        _walk(landscape, start, record)
        turn += 1
    return record.points
