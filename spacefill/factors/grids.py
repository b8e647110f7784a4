"""Factors whose values lie in equal steps: whole numbers, multiples of a step, and dates."""

import datetime
import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints, cells
from spacefill.axes import Axis
from spacefill.factors.choices import Fixed
from spacefill.factors.factor import (
    Cells,
    Column,
    Factor,
    as_numbers,
    check_bounds,
    equal_cells,
    is_number,
    shown,
)
from spacefill.factors.moments import as_datetime, in_days

_LARGEST_INTEGER = 10**14  # times twice the most runs, it still fits 64 bits
_DIGITS, _MOST_STEPS = 14, 1e11  # so that a value's digits tell it from the next
_EXACT_POWERS = 22  # of ten, in double precision
_ROUNDING = 1e-4  # of a step


class _Grid(Factor):
    """A factor with a finite number of evenly spaced values."""

    @property
    @abstractmethod
    def count(self) -> int:
        """How many values the factor has."""

    @abstractmethod
    def _at(self, steps: Ints) -> Array:
        """The values that lie so many steps above the first."""

    @abstractmethod
    def _steps(self, values: Sequence[Any]) -> Floats:
        """How many steps each value lies above the first; NaN if it is of another type."""

    @property
    def axis(self) -> Axis:
        return Axis(self.count)

    def values(self, column: Column) -> Array:
        return self._at(column.choices(self.count))

    def at(self, points: Floats) -> Array:
        return self._at(cells(points, self.count))

    def snapped(self, points: Floats) -> Floats:
        return (cells(points, self.count) + 0.5) / self.count

    def cells(self, values: Sequence[Any]) -> Cells:
        steps = self._steps(values)
        nearest = steps.round()
        on_grid = np.isclose(steps, nearest, rtol=1e-15, atol=_ROUNDING)
        inside = (nearest >= 0) & (nearest < self.count)
        return equal_cells(np.where(on_grid & inside, nearest, np.nan), self.count)


@dataclass(frozen=True)
class Integer(_Grid):
    """A factor that takes the whole numbers from `low` to `high`, both included.

    Args:
        low: The least value.
        high: The largest value. If it equals `low`, the factor is fixed.

    Raises:
        ValueError: When it is given to a `Space` or to `Design.scale`, if a bound is not a whole
            number between -1e14 and 1e14, or `low` is above `high`.

    Example:
        >>> from spacefill import lookup
        >>> sorted(lookup(6, 1).scale({"layers": Integer(1, 6)})["layers"])
        [1, 2, 3, 4, 5, 6]
    """

    low: int
    high: int

    def checked(self) -> Factor:
        check_bounds(self.low, self.high)
        if any(bound % 1 or abs(bound) > _LARGEST_INTEGER for bound in (self.low, self.high)):
            raise ValueError(
                f"its bounds must be whole numbers within 1e14, not {self.low} and {self.high}"
            )
        return Fixed(int(self.low)) if self.count == 1 else self

    @property
    def count(self) -> int:
        return int(self.high) - int(self.low) + 1

    def _at(self, steps: Ints) -> Ints:
        return int(self.low) + steps

    def _steps(self, values: Sequence[Any]) -> Floats:
        return as_numbers(values) - self.low

    def describe(self) -> str:
        return f"whole numbers from {int(self.low)} to {int(self.high)}"


@dataclass(frozen=True)
class Step(_Grid):
    """A factor that takes the values `low`, `low + step` and so on, up to `high` at most.

    The values are those that one would type, such as 0.35 and not 0.35000000000000003.

    Args:
        low: The least value.
        high: The upper limit. It is a value only if it lies a whole number of steps above `low`.
        step: The distance from one value to the next, above zero.

    Raises:
        ValueError: When it is given to a `Space` or to `Design.scale`, if a bound is not a finite
            number or `low` is above `high`; or if the step is not above zero, is wider than the
            range, or is less than 1e-11 of the larger bound.

    Example:
        >>> from spacefill import lookup
        >>> sorted(lookup(3, 1).scale({"gap": Step(0.2, 0.8, 0.25)})["gap"])
        [0.2, 0.45, 0.7]
    """

    low: float
    high: float
    step: float

    def checked(self) -> Factor:
        check_bounds(self.low, self.high)
        if not (is_number(self.step) and 0 < self.step < math.inf):
            raise ValueError(f"its step must be a number above zero, not {self.step!r}")
        if self.low == self.high:
            return Fixed(self.low)
        if self._size > _MOST_STEPS * self.step:
            raise ValueError(f"its step, {self.step}, is too fine for its bounds")
        if self.count == 1:
            raise ValueError(f"its step, {self.step}, is wider than its range")
        return self

    @property
    def count(self) -> int:
        return math.floor((self.high - self.low + 1e-15 * self._size) / self.step + 1e-9) + 1

    @property
    def _size(self) -> float:
        return max(abs(self.low), abs(self.high))

    def _at(self, steps: Ints) -> Array:
        values: Array = self.low + steps * self.step
        if values.dtype.kind == "i":
            return values
        # With the last digits gone, 0.2 + 3 * 0.05 is the 0.35 that one would type.
        digits = _DIGITS - math.ceil(math.log10(self._size))
        if abs(digits) <= _EXACT_POWERS:
            rounded = values.round(digits)
        else:
            rounded = np.array([round(value, digits) for value in values.tolist()])
        return np.asarray((rounded + 0.0).clip(self.low, self.high))  # no -0.0

    def _steps(self, values: Sequence[Any]) -> Floats:
        return (as_numbers(values) - self.low) / self.step

    def describe(self) -> str:
        last = self._at(np.array([self.count - 1])).item()
        return f"{shown(self.low)} to {shown(last)} in steps of {shown(self.step)}"


@dataclass(frozen=True)
class Dates(_Grid):
    """A factor that takes whole days, or whole seconds if a bound has a time of day."""

    first: datetime.date
    last: datetime.date

    def checked(self) -> Factor:
        if any(getattr(bound, "tzinfo", None) for bound in (self.first, self.last)):
            raise ValueError("its dates must have no time zone")
        if self.count < 1:
            raise ValueError(f"its first date, {self.first}, is after its last, {self.last}")
        return Fixed(self.first) if self.count == 1 else self

    @property
    def _has_times(self) -> bool:
        return any(isinstance(bound, datetime.datetime) for bound in (self.first, self.last))

    @property
    def _step(self) -> np.timedelta64:
        return np.timedelta64(1, "s" if self._has_times else "D")

    @cached_property
    def count(self) -> int:
        return int(self._steps([self.last]).round()[0]) + 1

    def _at(self, steps: Ints) -> Array:
        return np.asarray(np.datetime64(self.first, "s") + steps * self._step)

    def operands(self, points: Floats) -> Floats:
        return in_days(self.at(points))

    def _steps(self, values: Sequence[Any]) -> Floats:
        naive = (None if getattr(value, "tzinfo", None) else as_datetime(value) for value in values)
        moments = np.array(list(naive), "datetime64[s]")
        return np.asarray((moments - np.datetime64(self.first, "s")) / self._step)

    def describe(self) -> str:
        return f"{'times' if self._has_times else 'dates'} from {self.first} to {self.last}"
