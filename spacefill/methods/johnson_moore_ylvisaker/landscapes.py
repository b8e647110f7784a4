"""Packings and coverings of the cube: the designs of Johnson, Moore and Ylvisaker (1990)."""

from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from spacefill._utils.arrays import Array, Floats
from spacefill.criteria import covering
from spacefill.criteria.distances import min_dist
from spacefill.methods.johnson_moore_ylvisaker.hopping import Landscape
from spacefill.methods.johnson_moore_ylvisaker.springs import PULL, PUSH, Relaxed, Springs, relaxed
from spacefill.search.neighbours import close_pairs

_ROUNDS = 12  # of finding the springs anew, in one descent
_SAMPLE_PER_RUN = 200  # with far fewer, the runs would fit the sample and not the cube


def _stopping_rule(strain: float) -> tuple[float, int]:
    """The precision of a descent, and its most steps in a round."""
    return (0.01, 150) if strain > 2e-3 else (0.002, 600)


class Packing(Landscape):
    """Maximin points, found by springs that push close points apart."""

    strains = 0.0005, 0.03

    def settled(self, points: Floats, strain: float, length: float | None = None) -> Relaxed:
        length = length or float(np.median(KDTree(points).query(points, k=[2])[0]))
        load = 2 * points.size * strain * self.spacing
        mobile = np.ones_like(points)
        for _ in range(_ROUNDS):
            # In many factors, most pairs are only a little farther apart than the closest.
            skin = max(length, self.spacing) * 1.2 / self.p
            links = close_pairs(points, length + skin)
            springs = Springs(links, PUSH, mobile, load, length + skin / 3, skin / self.p**0.5 / 2)
            state = relaxed(
                springs, points, length, *_stopping_rule(strain), self.budget.seconds_left
            )
            self.spend(state.seconds + 3e-5 + 3e-10 * self.n * points.size)
            moves = np.abs(state.points - points.clip(0, 1))
            is_whole = 2 * np.linalg.norm(moves, axis=1).max() + state.length - length < skin
            is_loose = moves.max() < springs.leash and state.length < springs.longest
            points, length = state.points, state.length
            if (is_whole and is_loose) or self.budget.used >= 1:
                break
        return state

    def cost(self, points: Floats) -> float:
        self.spend(5e-5 + 1e-6 * points.size)
        return -min_dist(points)

    def placed(self, grid: Floats) -> Floats:
        return grid

    def patience(self) -> int:
        return int(self.rng.choice([10, 10, 60]))


class Covering(Landscape):
    """Minimax points, found by springs that pull each towards the corners of its Voronoi cell.

    The corners move too, though not off their faces of the cube. The cells then still cover it,
    and while they keep their neighbours the problem is convex.
    """

    strains = 0.004, 0.15

    def ties(self, points: Floats) -> tuple[Floats, Array, Floats]:
        """The corners, the pairs of a corner and a point, and which coordinates may change."""
        corners = covering.cell_corners(points)
        self.spend(2e-4 + 2.5e-6 * len(corners) * self.p)
        most = range(1, min(2**self.p, self.n) + 1)
        distances, nearest = map(np.asarray, KDTree(points).query(corners, k=most))
        corner, place = np.nonzero(distances <= distances[:, :1] + 1e-10)
        links = np.column_stack([corner, nearest[corner, place]])
        return corners, links, (np.abs(corners - 0.5) < 0.5 - 1e-10).astype(float)

    def settled(self, points: Floats, strain: float, length: float | None = None) -> Relaxed:
        n = self.n
        load = 2 * points.size * strain * self.spacing
        length = length or self.spacing
        energy = np.inf
        for _ in range(_ROUNDS):
            points = points.clip(0, 1)
            corners, links, mobile = self.ties(points)
            mobile = np.vstack([np.ones_like(points), mobile])
            springs = Springs((links + np.array([n, 0])).astype(np.uint32), PULL, mobile, load)
            state = relaxed(
                springs,
                np.vstack([points, corners]),
                length,
                *_stopping_rule(strain),
                self.budget.seconds_left,
            )
            self.spend(state.seconds)
            gain = energy - state.energy
            points, length, energy = state.points[:n], state.length, state.energy
            if gain < 1e-3 * strain * energy or self.budget.used >= 1:
                break
        return state._replace(points=points)

    def cost(self, points: Floats) -> float:
        corners, links, _ = self.ties(points)
        return float(np.linalg.norm(corners[links[:, 0]] - points[links[:, 1]], axis=1).max())

    def placed(self, grid: Floats) -> Floats:
        """The grid, drawn in from the faces by up to half of the gap between its rows."""
        rows = np.array([len(np.unique(column)) for column in grid.T])
        inset = self.rng.uniform(0.1, 0.5, self.p) / rows
        return np.asarray(inset + grid * (1 - 2 * inset))

    def patience(self) -> int:
        return 8


class SampledCovering(Covering):
    """A covering of a fixed sample of the cube, for when cells have too many corners."""

    @cached_property
    def _sample(self) -> Floats:
        """Points of the cube, mostly on its faces and edges, where the farthest places lie."""
        size = _SAMPLE_PER_RUN * max(self.n, 25)
        margin = self.spacing * self.rng.uniform(0, 1.5, (size, 1)) ** 2
        return np.asarray((self.rng.random((size, self.p)) * (1 + 2 * margin) - margin).clip(0, 1))

    def ties(self, points: Floats) -> tuple[Floats, Array, Floats]:
        distances, nearest = map(np.asarray, KDTree(points).query(self._sample))
        self.spend(1e-9 * self._sample.size * (30 + min(self.n, 2**self.p)))
        far = np.flatnonzero(distances >= np.quantile(distances, 0.6))
        links = np.column_stack([np.arange(len(far)), nearest[far]])
        return self._sample[far], links, np.zeros((len(far), self.p))
