"""Factors that follow one of SciPy's distributions."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill.axes import CONTINUOUS, Axis
from spacefill.factors.choices import Fixed
from spacefill.factors.factor import Cells, Column, Factor, as_numbers, shown

_TAIL = 1e-3  # a discrete distribution's values are counted between these quantiles


def is_distribution(value: object) -> bool:
    return hasattr(value, "ppf") or hasattr(value, "icdf")


@dataclass(frozen=True)
class Distribution(Factor):
    """A factor whose runs lie at evenly spaced quantiles of a distribution, its `law`."""

    law: Any
    name: str | None = field(default=None, compare=False)
    has_tails = True

    def _quantiles(self, shares: Floats) -> Floats:
        quantile = self.law.ppf if hasattr(self.law, "ppf") else self.law.icdf
        return np.asarray(np.maximum(quantile(shares), self.law.support()[0]), float)

    def checked(self) -> Factor:
        try:
            median = self._quantiles(np.array([0.5]))
        except TypeError:
            raise ValueError("its distribution lacks some parameters") from None
        if median.shape != (1,) or not np.isfinite(median).all():
            raise ValueError("its distribution has invalid parameters")
        low, high = self.law.support()
        return Fixed(np.asarray(low).item()) if low == high else self

    @cached_property
    def _is_discrete(self) -> bool:
        return hasattr(self.law, "pmf") and bool(self.law.pmf(self._quantiles(np.array(0.5))) > 0)

    @cached_property
    def axis(self) -> Axis:
        if not self._is_discrete:
            return CONTINUOUS
        seen = self._quantiles(np.linspace(_TAIL, 1 - _TAIL, round(1 / _TAIL)))
        widths = self.law.pmf(seen)
        values, weighted = np.unique(seen), not np.allclose(widths, widths[0])
        centres = tuple(self.points(values.tolist()).tolist()) if weighted else ()
        return Axis(max(len(values), 2), weighted=weighted, centres=centres)

    def values(self, column: Column) -> Array:
        values = self._quantiles(column.shares())
        if not np.isfinite(values).all():
            raise ValueError("its distribution is unbounded, so no run can lie on an end point")
        return values.astype(np.int64) if self._is_discrete and not (values % 1).any() else values

    def operands(self, points: Floats) -> Floats:
        if self._is_discrete:  # its quantiles are slow, and its runs have few distinct points
            distinct, places = np.unique_inverse(points)
            return self._quantiles(distinct)[places]
        return self._quantiles(points)

    def cells(self, values: Sequence[Any]) -> Cells:
        given = as_numbers(values)
        low, high = self.law.support()
        if self._is_discrete:
            widths = self.law.pmf(given)
            return np.where(widths > 0, self.law.cdf(given) - widths / 2, np.nan), widths
        inside = np.isclose(given, given.clip(low, high), rtol=1e-12, atol=0)
        return np.where(inside, self.law.cdf(given), np.nan), np.zeros(len(given))

    def _scipy_name(self) -> str:
        if not hasattr(self.law, "dist"):
            return str(getattr(self.law, "name", self.law))
        named = (f"{key}={shown(value)}" for key, value in self.law.kwds.items())
        return f"{self.law.dist.name}({', '.join([*map(shown, self.law.args), *named])})"

    def describe(self) -> str:
        low, median, high = self._quantiles(np.array([0.05, 0.5, 0.95]))
        return (
            f"{self.name or self._scipy_name()}: median {median:.4g}, "
            f"90% between {low:.4g} and {high:.4g}"
        )
