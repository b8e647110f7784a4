"""What free points minimise: a weighted sum over pairs. Each is an `Objective`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill.axes import Axis
from spacefill.search.objectives import Objective, Real

_ZERO, _ONE = np.float32(0), np.float32(1)
_APART = 1e9  # stretches any two categories to their widest gap
_GAP_IN_DEVIATIONS = 0.77  # the geometric mean gap between two uniform numbers
_TIE, _TIE_TERM = 1e-8, 1e-40  # a tie must be costly, however far apart the runs are otherwise


class Metric(NamedTuple):
    """By factor. A kernel's coordinate is (point - centre) * stretch."""

    centre: Floats
    stretch: Floats
    widest: Array
    cushion: Array


class Potential(Objective):
    """On squared distances, unless it says otherwise."""

    __slots__ = ()

    @classmethod
    def over(cls, axes: Sequence[Axis], sample: Floats) -> "Potential":
        """For points like the sample's. Centred, even a tiny region fits single precision."""
        stretch = np.array([axis.stretch if axis.ordered else _APART for axis in axes])
        widest = np.ones(len(axes), np.float32)
        return cls(_ONE, _ZERO, Metric(sample.mean(axis=0), stretch, widest, 0 * widest))

    @staticmethod
    def follows_sample() -> bool:
        """Whether it makes the runs follow a sample's distribution, and not only keep apart."""
        return False

    def gap_in(self, k: int, u: Real, v: Real) -> Real:
        return min(abs(u - v), self.tables.widest[k])

    def term_in(self, k: int, u: Real, v: Real) -> Real:
        gap = self.gap_in(k, u, v)
        return gap * gap


class Overlap(Potential):
    """For maximin: how far pairs fall short of a target, whose inverse square is `unit`."""

    def is_maximin(self) -> bool:
        return True

    def energy(self, value: Real) -> Real:
        shortfall = max(_ONE - value * self.unit, _ZERO)
        return shortfall * shortfall


class EnergyDistance(Potential):
    """Mak and Joseph's (2018). The sample that stands for the region has weights below 0."""

    @staticmethod
    def follows_sample() -> bool:
        return True

    def energy(self, value: Real) -> Real:
        return -np.sqrt(max(value, _ZERO))


class Projection(Potential):
    """MaxPro, as in Joseph, Gul and Ba (2020). A pair's value is the product of its gaps."""

    @classmethod
    def over(cls, axes: Sequence[Axis], sample: Floats) -> Potential:
        """Each factor is scaled to its typical gap, so that long products stay near 1."""
        centre, stretch, *_ = super().over(axes, sample).tables
        cushion = np.array([axis.cushion for axis in axes])
        typical = np.minimum(_GAP_IN_DEVIATIONS * sample.std(axis=0) * stretch, 1) + cushion
        typical[typical < 1e-12] = 1
        cushion = np.where(np.ptp(sample, axis=0) > 1e-12, cushion / typical, 1)
        metric = Metric(centre, stretch / typical, 1 / typical, cushion)
        return cls(np.float64(1), np.float64(0), metric)

    def empty(self) -> Real:
        return _ONE

    def term_in(self, k: int, u: Real, v: Real) -> Real:
        gap = self.gap_in(k, u, v) + self.tables.cushion[k]
        return gap if gap > _TIE else _TIE_TERM

    def join(self, rest: Real, term: Real) -> Real:
        return rest * term

    def split(self, value: Real, term: Real) -> Real:
        return value / term

    def energy(self, value: Real) -> Real:
        return 1 / (value * value + 1e-200)
