"""What free points minimise: a weighted sum over pairs. Each is an `Objective`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill.axes import DIFFERENT, SAME, Axis
from spacefill.search.objectives import Objective, Real

_ZERO, _HALF, _ONE = map(np.float32, (0, 0.5, 1))
_APART = 1e9  # stretches any two categories to their widest gap
_GAP_IN_DEVIATIONS = 0.77  # the geometric mean gap between two uniform numbers
_TOTAL_WEIGHT = 8.0  # of all factors in a discrepancy
_RARE_TIES = 0.01
_SHARED = 2048  # more than any squared distance
_TIE, _TIE_TERM = 1e-8, 1e-40  # a tie must be costly, however far apart the runs are otherwise


class Metric(NamedTuple):
    """The scale of each factor. A kernel's coordinate is (point - centre) * stretch."""

    centre: Floats
    stretch: Floats
    widest: Array
    cushion: Array


class Potential(Objective):
    """A cost of free points, which by default depends on their squared distances."""

    __slots__ = ()

    @classmethod
    def over(cls, axes: Sequence[Axis], sample: Floats) -> "Potential":
        """The potential for points like these. Centred, a tiny region fits single precision."""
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


class Evenness(Potential):
    """Settles ties in maximin: it counts the values that pairs share.

    A pair with a squared distance under `unit` costs `middle` more. A pair's value holds both
    sums: the squared distance, and `_SHARED` for each shared value.
    """

    def term_in(self, k: int, u: Real, v: Real) -> Real:
        gap = self.gap_in(k, u, v)
        return gap * gap if gap > _TIE else _SHARED

    def energy(self, value: Real) -> Real:
        shared = np.floor(value / _SHARED)
        return shared + (self.middle if value - shared * _SHARED < self.unit else 0.0)


class Discrepancy(Potential):
    """The centred discrepancy (Hickernell 1998), from a sample in place of the whole cube.

    The sample has weights below 0. In many factors each has a weight under 1, or the margins would
    count for little beside the projections onto many factors, and runs would crowd in the centre.
    """

    @classmethod
    def over(cls, axes: Sequence[Axis], sample: Floats) -> Potential:
        """Each factor is scaled to the range that the sample has."""
        weight = min(_TOTAL_WEIGHT / len(axes), 1.0)
        low, high = sample.min(axis=0), sample.max(axis=0)
        width = high - low + [axis.cushion for axis in axes]
        stretch = weight / np.where(width > 1e-12, width, 1)
        # Here the cushion is what two runs gain by sharing a category.
        gain = [0 if axis.ordered else weight * (SAME / DIFFERENT - 1) for axis in axes]
        widest, cushion = np.ones(len(axes), np.float32), np.array(gain, np.float32)
        return cls(np.float32(weight), _ZERO, Metric((low + high) / 2, stretch, widest, cushion))

    @staticmethod
    def follows_sample() -> bool:
        return True

    def pairs_runs_with_themselves(self) -> bool:
        return True

    def empty(self) -> Real:
        return _ONE

    def term_in(self, k: int, u: Real, v: Real) -> Real:
        gain = self.tables.cushion[k]
        of_categories = _ONE + (gain if u == v else _ZERO)
        return of_categories if gain else _ONE + _HALF * (abs(u) + abs(v) - abs(u - v))

    def join(self, rest: Real, term: Real) -> Real:
        return rest * term

    def split(self, value: Real, term: Real) -> Real:
        return value / term

    def energy(self, value: Real) -> Real:
        """Less 1, which changes no comparison, and saves digits in the sums."""
        return value - _ONE


def _chance_of_a_tie(values: Floats) -> float:
    """Of a continuous factor whose runs must share values, as on a face of the cube; or else 0."""
    counts = np.unique_counts(values).counts
    chance = float(counts @ (counts - 1)) / len(values) ** 2
    return chance if chance > _RARE_TIES else 0.0


class Projection(Potential):
    """MaxPro, as in Joseph, Gul and Ba (2020). A pair's value is the product of its gaps."""

    @classmethod
    def over(cls, axes: Sequence[Axis], sample: Floats) -> Potential:
        """Each factor is scaled to its typical gap, so that long products stay near 1."""
        centre, stretch, *_ = super().over(axes, sample).tables
        cushion = np.array(
            [
                axis.cushion or _chance_of_a_tie(column)
                for axis, column in zip(axes, sample.T, strict=True)
            ]
        )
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
