"""Starts for maximin in few factors: the densest lattice, turned at random and cut to the cube."""

import math

import numpy as np

from spacefill._utils.arrays import Floats, Ints, ranks

MOST_FACTORS = 5  # up to here the chequerboard is the densest, and its box is small enough to list
_SPARE = 1.3  # times the points that the cube needs


def _lattice(n: int, p: int) -> Floats:
    """A ball of the lattice's points that holds a cube of n of them, however that is turned."""
    stretch = np.array([1, 3**0.5]) if p == 2 else np.ones(p)
    radius = (2 * stretch.prod() * _SPARE * n) ** (1 / p) * math.sqrt(p) / 2 + 1
    places = np.indices([2 * int(radius) + 1] * p, np.int16).reshape(p, -1).T - int(radius)
    points = places[places.sum(axis=1) % 2 == 0] * stretch.astype(np.float32)
    return np.asarray(points[np.einsum("ij,ij->i", points, points) <= radius**2])


class Crystal:
    """Cuts Latin hypercubes from the lattice: as in He (2017), with the points then ranked."""

    def __init__(self, n: int, p: int) -> None:
        self.n, self.p = n, p
        self.points = _lattice(n, p).T.copy()
        self.cutting_seconds = 1e-4 + 3e-9 * self.points.size + 1.5e-7 * n * p

    def cut(self, rng: np.random.Generator) -> Ints:
        turn = np.linalg.qr(rng.normal(size=(self.p, self.p)))[0].astype(np.float32)
        points = turn @ self.points + rng.random((self.p, 1), np.float32)
        inside = np.argpartition(np.abs(points).max(axis=0), self.n)[: self.n]
        return ranks(points.T[inside])
