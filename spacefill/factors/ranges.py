"""Factors that take any number between two bounds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill.factors.choices import Fixed
from spacefill.factors.factor import Cells, Column, Factor, as_numbers, check_bounds, shown

_ROUNDING = 1e-6  # of the range: how far a bound may move when it is saved in single precision


@dataclass(frozen=True)
class Range(Factor):
    """A factor that takes any number from `low` to `high`."""

    low: float
    high: float
    is_affine = True

    def checked(self) -> Factor:
        check_bounds(self.low, self.high)
        return Fixed(self.low) if self.low == self.high else self

    def _at(self, shares: Floats) -> Floats:
        return float(self.low) * (1 - shares) + float(self.high) * shares

    def _shares(self, values: Floats) -> Floats:
        return (values - float(self.low)) / float(self.high - self.low)

    def values(self, column: Column) -> Floats:
        shares = column.shares()
        low, high = float(self.low), float(self.high)
        # Rounding must neither miss an end point nor pass it.
        inside = np.clip(self._at(shares), low, high)
        return np.where(shares == 0, low, np.where(shares == 1, high, inside))

    def cells(self, values: Sequence[Any]) -> Cells:
        shares = self._shares(as_numbers(values))
        inside = np.abs(shares - 0.5) <= 0.5 + _ROUNDING
        return np.where(inside, shares.clip(0, 1), np.nan), np.zeros(len(shares))

    def describe(self) -> str:
        return f"any number from {shown(self.low)} to {shown(self.high)}"


@dataclass(frozen=True)
class Log(Range):
    """A factor that takes any number in a positive range, filled evenly in the logarithm.

    Each decade gets as many runs as any other, which suits a rate or a tolerance.

    Args:
        low: The lower bound, above zero.
        high: The upper bound. If it equals `low`, the factor is fixed.

    Raises:
        ValueError: When it is given to a `Space` or to `Design.scale`, if a bound is not a finite
            number above zero, or `low` is above `high`.

    Example:
        >>> from spacefill import lookup
        >>> sheet = lookup(3, 1).scale({"rate": Log(0.01, 1)}, placement="ends")
        >>> sorted(sheet["rate"].round(9))
        [0.01, 0.1, 1.0]
    """

    is_affine = False

    def checked(self) -> Factor:
        factor = super().checked()
        if self.low <= 0:
            raise ValueError(f"a log range must lie above zero, but it starts at {self.low}")
        return factor

    def _at(self, shares: Floats) -> Floats:
        return np.exp(math.log(self.low) * (1 - shares) + math.log(self.high) * shares)

    def _shares(self, values: Floats) -> Floats:
        low, high = math.log(self.low), math.log(self.high)
        return (np.log(np.where(values > 0, values, np.nan)) - low) / (high - low)

    def describe(self) -> str:
        return f"{super().describe()}, evenly in the logarithm"
