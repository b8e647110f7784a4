"""The annealer's objectives for factors that are not alike: each factor has its own term.

An ordered factor is given in levels of a Latin hypercube, which may be fractions. An unordered one
is given as the numbers of its categories.
"""

# Both bases of an objective here are the same tuple, which mypy does not see.
# mypy: disable-error-code="misc"

from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Array
from spacefill.axes import DIFFERENT, SAME
from spacefill.search import objectives
from spacefill.search.objectives import Objective, Real

_ZERO, _QUARTER, _SAME, _DIFFERENT = map(np.float32, (0, 0.25, SAME, DIFFERENT))


class Tables(NamedTuple):
    """Each array has an entry for each factor. Lengths are in levels."""

    span: Real  # the largest gap
    ordered: Array
    stretch: Array
    cushion: Array
    typical: Array  # a typical gap, with its cushion
    shares: Array  # (p, categories) the share of the runs that each category has
    least_reach: Array
    combined: Array  # whether it is one of the factors whose combinations must not repeat more
    most_repeats: int  # how many repeats of one combination count


class Mixed(Objective):
    __slots__ = ()  # or this could not be combined with another tuple

    def is_mixed(self) -> bool:
        return True

    def gap_in(self, k: int, u: Real, v: Real) -> Real:
        return min(abs(u - v) * self.tables.stretch[k], self.tables.span)

    def reach_in(self, k: int, usual: int) -> int:
        return max(usual, int(self.tables.least_reach[k]))

    def allows(self, x: Array, n: int, k: int, a: int, b: int) -> bool:
        if not self.tables.combined[k]:
            return True
        before_a = before_b = after_a = after_b = 0
        for j in range(n):
            has_u, has_v = x[k, j] == x[k, a], x[k, j] == x[k, b]
            if j in (a, b) or not (has_u or has_v):
                continue
            like_a = like_b = True
            for other in range(len(x)):
                if self.tables.combined[other] and other != k:
                    like_a &= x[other, j] == x[other, a]
                    like_b &= x[other, j] == x[other, b]
                    if not (like_a or like_b):
                        break
            before_a, after_a = before_a + (like_a & has_u), after_a + (like_a & has_v)
            before_b, after_b = before_b + (like_b & has_v), after_b + (like_b & has_u)
        most = self.tables.most_repeats
        return min(after_a, most) + min(after_b, most) <= min(before_a, most) + min(before_b, most)


class _Distance(Mixed):
    __slots__ = ()

    def term_in(self, k: int, u: Real, v: Real) -> Real:
        """Whole numbers, so that sums of them stay exact."""
        return np.rint(self.term(self.gap_in(k, u, v), _ZERO))


class _Discrepancy(Mixed):
    __slots__ = ()

    def term_in(self, k: int, u: Real, v: Real) -> Real:
        if self.tables.ordered[k]:
            return self.term(u, v)
        return _SAME if u == v else _DIFFERENT

    def solo_in(self, k: int, u: Real) -> Real:
        if self.tables.ordered[k]:
            return self.solo(u)
        return _DIFFERENT + (_SAME - _DIFFERENT) * self.tables.shares[k, int(u)]


class MaxPro(Mixed, objectives.MaxPro):
    """Joseph, Gul and Ba (2020). Each term is scaled so that products stay near 1."""

    def term_in(self, k: int, u: Real, v: Real) -> Real:
        gap = self.gap_in(k, u, v) + self.tables.cushion[k]
        typical = self.tables.typical[k]
        return typical * typical / max(gap * gap, _QUARTER)


# Each takes its terms from the first base, and all else from the second.
class Maximin(_Distance, objectives.Maximin): ...


class MaximinL1(_Distance, objectives.MaximinL1): ...


class AudzeEglais(_Distance, objectives.AudzeEglais): ...


class Centred(_Discrepancy, objectives.Centred): ...


class WrapAround(_Discrepancy, objectives.WrapAround): ...


class Mixture(_Discrepancy, objectives.Mixture): ...
