"""What every kind of factor can do."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, Literal

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints, ranks
from spacefill.axes import CONTINUOUS, Axis

Placement = Literal["centre", "ends", "jitter"]
Cells = tuple[Floats, Floats]
"""For each of some values, the centre and the width of its part of the unit range."""


@dataclass(frozen=True)
class Column:
    """One factor of a design: its levels, or its points if `levels` is None."""

    values: Array
    levels: int | None
    placement: Placement = "centre"
    jitter: Floats | float = 0.5

    def shares(self) -> Floats:
        """Each run's place in the range, from 0 to 1."""
        if self.levels is None:
            return self.values
        if self.placement == "ends" and self.levels > 1:
            return self.values / (self.levels - 1)
        return (self.values + self.jitter) / self.levels

    def choices(self, count: int) -> Ints:
        """Each run's choice among `count` values. Those that are used are used equally often."""
        level: Ints = self.values
        levels = self.levels
        if levels is None or count < levels:
            level, levels = ranks(self.values), len(self.values)
        if self.placement == "ends" and count >= levels > 1:
            return (2 * level * (count - 1) + levels - 1) // (2 * (levels - 1))
        return (2 * level + 1) * count // (2 * levels)


class Factor(ABC):
    """A kind of factor, which maps the unit range to real units and back.

    Its methods may assume that it is `checked`.
    """

    varies = True
    has_tails = False  # whether the ends of its range are so unlikely that no run should lie there
    is_affine = False  # whether it is continuous, and its values are linear in its points

    @property
    def axis(self) -> Axis:
        """How far apart two of its values are."""
        return CONTINUOUS

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle may hold an `axis` that an earlier release cached, with fewer fields."""
        vars(self).update({name: value for name, value in state.items() if name != "axis"})

    def checked(self) -> "Factor":
        """This factor, or a `Fixed` one if it has a single value. Raises ValueError if invalid."""
        return self

    @abstractmethod
    def values(self, column: Column) -> Any:
        """The column in real units, as an array that pandas takes."""

    @abstractmethod
    def cells(self, values: Sequence[Any]) -> Cells:
        """The centre and the width of each value's part of the unit range.

        A centre is NaN where the value is none of this factor's.
        """

    @abstractmethod
    def describe(self) -> str:
        """Say in words which values the factor takes."""

    def points(self, values: Sequence[Any]) -> Floats:
        """Where values in real units lie in the unit range; NaN if they are not this factor's."""
        return self.cells(values)[0]

    def at(self, points: Floats) -> Any:
        """Each point in real units, on its own. `values` also keeps a column's counts even."""
        return self.values(Column(points, None))

    def snapped(self, points: Floats) -> Floats:
        """The centres of the points' cells."""
        return self.points(self.at(points)) if self.axis.size else points

    def operands(self, points: Floats) -> Array:
        """The points as a rule computes with them: numbers, days for dates, or `categories`."""
        return np.asarray(self.at(points), float)

    @property
    def categories(self) -> tuple[Any, ...]:
        """Its values, if they are neither numbers nor dates."""
        return ()


Factors = Mapping[str, Factor]


def equal_cells(index: Floats, count: int) -> Cells:
    """The cells at these places, among `count` of equal width."""
    return (index + 0.5) / count, np.full(len(index), 1 / count)


def is_number(value: object) -> bool:
    return type(value) is float or (isinstance(value, Real) and not isinstance(value, bool))


def _as_number(value: Any) -> Any:
    if type(value) is int and value.bit_length() > 63:  # NumPy would take it for an object
        return float(Decimal(value))
    return value if is_number(value) else np.nan


def as_numbers(values: Sequence[Any] | Array) -> Floats:
    """The values as floats, with NaN for all that is not a finite number."""
    are_numbers = isinstance(values, np.ndarray) and values.dtype.kind in "iuf"
    found = np.array(values if are_numbers else list(map(_as_number, values)))
    return np.where(np.isfinite(found), found, np.nan)


def check_bounds(low: Any, high: Any) -> None:
    if not all(is_number(bound) and math.isfinite(bound) for bound in (low, high)):
        raise ValueError(f"its bounds must be finite numbers, not {low!r} and {high!r}")
    if low > high:
        raise ValueError(f"its lower bound, {low}, must be less than its upper bound, {high}")


def shown(value: object) -> str:
    """A value as a message shows it, without the noise in a float's last digits."""
    return f"{value:.12g}" if isinstance(value, float) else str(value)
