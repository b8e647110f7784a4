"""What the annealer minimises. The objectives are plain Python, which `jit` compiles into kernels.

The methods run inside vectorised loops, on float32 where that is precise enough. Constants are
float32 too, since a Python float would widen every vector that it touches.
"""

from typing import Any, NamedTuple, Self

import numpy as np

from spacefill._utils.arrays import Array
from spacefill.search.schedule import Schedule

Real = Any
_ZERO, _QUARTER, _HALF, _ONE, _THREE = map(np.float32, (0, 0.25, 0.5, 1, 3))
_EXACT_IN_FLOAT32 = 2**24


class Objective(NamedTuple):
    """A cost that is a sum over pairs of runs.

    Each factor gives a pair a `term`. `join` folds the terms into the pair's value, starting from
    `empty`, and `split` takes one out again. The cost is the sum of the values' `energy`.
    """

    unit: Real  # the width of a level in the unit cube
    middle: Real  # the level at the centre of the cube
    tables: Any = None  # constants by factor, for `mixed_objectives` and `free.potentials`

    @classmethod
    def at(cls, p: int, levels: int, *, precise: bool = False) -> Self:
        real = np.float32 if cls.fits_float32(p, levels) and not precise else np.float64
        return cls(real(1 / levels), real((levels - 1) / 2))

    @staticmethod
    def fits_float32(p: int, levels: int) -> bool:
        """Whole-number distances must stay exact."""
        return p * (levels - 1) ** 2 < _EXACT_IN_FLOAT32

    @staticmethod
    def schedule(n: int, p: int, levels: int) -> Schedule:
        return Schedule.usual(n, p, levels)

    def is_maximin(self) -> bool:
        """Whether designs are judged by their closest pairs, and the cost only guides the walk."""
        return False

    def pairs_runs_with_themselves(self) -> bool:
        """Whether the cost also holds half the energy of each pair (a, a), and the `solo` sum."""
        return False

    def empty(self) -> Real:
        return _ZERO

    def term(self, u: Real, v: Real) -> Real:
        return (u - v) * (u - v)

    def slope(self, term: Real) -> Real:
        """How much a distance's term of this size grows when its gap widens by one level."""
        return 2 * np.sqrt(term)

    def join(self, rest: Real, term: Real) -> Real:
        return rest + term

    def split(self, value: Real, term: Real) -> Real:
        return value - term

    def energy(self, value: Real) -> Real:
        return value

    def solo(self, u: Real) -> Real:
        """A run's own factor: the cost falls by n times the product of these, for each run."""
        return _ONE

    def log_slope(self, u: Real, v: Real) -> Real:
        """For a discrepancy: how fast the logarithm of `term` grows with u."""
        return _ZERO

    def change(self, rest_a: Real, rest_b: Real, a: Real, b: Real, target: Real) -> Real:
        """The rise in energy of the pairs (a, j) and (b, j) when runs a and b trade levels.

        `a` and `b` are the pairs' terms before the trade, and `rest_*` their values without them.
        This form is right for a product, and for a sum whose `energy` is half its square.
        """
        return (rest_a - rest_b) * (b - a)

    # The annealer asks factor by factor. Only mixed objectives tell them apart.

    def is_mixed(self) -> bool:
        return False

    def gap_in(self, k: int, u: Real, v: Real) -> Real:
        return abs(u - v)

    def term_in(self, k: int, u: Real, v: Real) -> Real:
        return self.term(u, v)

    def solo_in(self, k: int, u: Real) -> Real:
        return self.solo(u)

    def reach_in(self, k: int, usual: int) -> int:
        """How many places apart, in the order of factor k, the two runs of a swap may be."""
        return usual

    def allows(self, x: Array, n: int, k: int, a: int, b: int) -> bool:
        """Whether runs a and b may trade their levels of factor k."""
        return True


class Maximin(Objective):
    """The sum of max(0, target - d)^2 over squared L2 distances d. It needs no powers."""

    @staticmethod
    def schedule(n: int, p: int, levels: int) -> Schedule:
        return Schedule.for_maximin(n, p, levels)

    def is_maximin(self) -> bool:
        return True

    def change(self, rest_a: Real, rest_b: Real, a: Real, b: Real, target: Real) -> Real:
        room_a, room_b = target - rest_a, target - rest_b
        new_a, new_b = max(room_a - b, _ZERO), max(room_b - a, _ZERO)
        old_a, old_b = max(room_a - a, _ZERO), max(room_b - b, _ZERO)
        return (new_a * new_a - old_a * old_a) + (new_b * new_b - old_b * old_b)


class MaximinL1(Maximin):
    @staticmethod
    def fits_float32(p: int, levels: int) -> bool:
        return p * (levels - 1) < _EXACT_IN_FLOAT32

    def term(self, u: Real, v: Real) -> Real:
        return abs(u - v)

    def slope(self, term: Real) -> Real:
        return 1.0


class AudzeEglais(Objective):
    """The sum of 1 / d^2. Runs that coincide count as half a level apart."""

    def energy(self, value: Real) -> Real:
        return _ONE / max(value, _QUARTER)

    def change(self, rest_a: Real, rest_b: Real, a: Real, b: Real, target: Real) -> Real:
        old_a, new_a = max(rest_a + a, _QUARTER), max(rest_a + b, _QUARTER)
        old_b, new_b = max(rest_b + b, _QUARTER), max(rest_b + a, _QUARTER)
        both_a, both_b = old_a * new_a, old_b * new_b
        return ((old_a - new_a) * both_b + (old_b - new_b) * both_a) / (both_a * both_b)


class PhiL1(Objective):
    """The sum of d^-15 in phi_p (Morris and Mitchell 1995). It needs double precision."""

    def term(self, u: Real, v: Real) -> Real:
        return abs(u - v)

    def energy(self, value: Real) -> Real:
        return (1 / max(value, 0.5)) ** 15


class PhiL2(Objective):
    def energy(self, value: Real) -> Real:
        return (1 / np.sqrt(max(value, 0.25))) ** 15


class Coincidence(Objective):
    """Xu's (2002) J2: squared counts of the factors in which two runs agree. Least for an OA."""

    def term(self, u: Real, v: Real) -> Real:
        return _ONE if u == v else _ZERO

    def energy(self, value: Real) -> Real:
        return _HALF * value * value


class UniformProjection(Objective):
    """Squares of doubly centred L1 distances.

    For balanced designs this is linear in the uniform projection criterion (Sun, Wang and Xu 2019).
    """

    def pairs_runs_with_themselves(self) -> bool:
        return True

    def term(self, u: Real, v: Real) -> Real:
        y, z = (u - self.middle) * self.unit, (v - self.middle) * self.unit
        return abs(y - z) - y * y - z * z - _HALF * (_ONE - self.unit * self.unit) / _THREE

    def energy(self, value: Real) -> Real:
        return _HALF * value * value


class _Product(Objective):
    @staticmethod
    def fits_float32(p: int, levels: int) -> bool:
        """Longer products leave the range of float32."""
        return p <= 50

    def empty(self) -> Real:
        return _ONE

    def join(self, rest: Real, term: Real) -> Real:
        return rest * term

    def split(self, value: Real, term: Real) -> Real:
        return value / term


class MaxPro(_Product):
    """Equation 5 of Joseph, Gul and Ba. Runs that share a level count as half a level apart."""

    @staticmethod
    def fits_float32(p: int, levels: int) -> bool:
        return p <= 24

    @staticmethod
    def schedule(n: int, p: int, levels: int) -> Schedule:
        return Schedule.for_maxpro(n, levels)

    def term(self, u: Real, v: Real) -> Real:
        # A quarter of the range is about the geometric mean gap, so products stay near 1.
        typical = _QUARTER / self.unit
        return typical * typical / max((u - v) * (u - v), _QUARTER)


class Discrepancy(_Product):
    """n^2 / 2 times a squared discrepancy (Hickernell 1998), less a constant."""

    def pairs_runs_with_themselves(self) -> bool:
        return True


class Centred(Discrepancy):
    def term(self, u: Real, v: Real) -> Real:
        return _ONE + _HALF * self.unit * (abs(u - self.middle) + abs(v - self.middle) - abs(u - v))

    def log_slope(self, u: Real, v: Real) -> Real:
        return _HALF * self.unit * (np.sign(u - self.middle) - np.sign(u - v)) / self.term(u, v)

    def solo(self, u: Real) -> Real:
        z = abs(u - self.middle) * self.unit
        return _ONE + _HALF * z * (_ONE - z)


class WrapAround(Discrepancy):
    def term(self, u: Real, v: Real) -> Real:
        gap = abs(u - v) * self.unit
        return _ONE + _HALF - gap * (_ONE - gap)

    def log_slope(self, u: Real, v: Real) -> Real:
        gap = (u - v) * self.unit
        return self.unit * (gap + gap - np.sign(gap)) / self.term(u, v)


class Mixture(Discrepancy):
    """The mixture discrepancy of Zhou, Fang and Ning (2013)."""

    def term(self, u: Real, v: Real) -> Real:
        gap = abs(u - v) * self.unit
        off_centre = (abs(u - self.middle) + abs(v - self.middle)) * self.unit
        return np.float32(15 / 8) - _QUARTER * off_centre - gap * (np.float32(0.75) - _HALF * gap)

    def log_slope(self, u: Real, v: Real) -> Real:
        slope = (u - v) * self.unit - _QUARTER * (
            np.sign(u - self.middle) + _THREE * np.sign(u - v)
        )
        return self.unit * slope / self.term(u, v)

    def solo(self, u: Real) -> Real:
        z = abs(u - self.middle) * self.unit
        return 5 / 3 - _QUARTER * z * (_ONE + z)
