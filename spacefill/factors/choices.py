"""Factors that take listed values."""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints, ranks
from spacefill.axes import Axis
from spacefill.factors.factor import Cells, Column, Factor, is_number, shown
from spacefill.factors.moments import as_datetime, in_days

_MOST_SHOWN = 12


def _loosely(value: Any) -> str:
    """What is left of a value that a spreadsheet or pandas has read and saved again."""
    if moment := as_datetime(value):
        return str(moment).removesuffix(" 00:00:00")
    return f"{value:.7g}" if is_number(value) else str(value).strip().casefold()


def _listed(words: Sequence[str]) -> str:
    more = f" and {len(words) - _MOST_SHOWN} more" if len(words) > _MOST_SHOWN else ""
    return ", ".join(words[:_MOST_SHOWN]) + more


class _Listed(Factor):
    """A factor with listed values.

    Numbers and dates are ordered by their size, in equal steps. All else has no order.
    """

    options: tuple[Any, ...]

    def checked(self) -> Factor:
        import pandas as pd

        options = list(self.options)
        if not all(isinstance(option, Hashable) for option in options):
            raise ValueError(f"its values cannot be lists. Write them as tuples or text: {options}")
        if not options or len(set(options)) < len(options) or any(map(pd.isna, options)):
            raise ValueError(f"its list must hold distinct values, none of them missing: {options}")
        return self if len(options) > 1 else Fixed(options[0])

    @cached_property
    def _sizes(self) -> list[Any] | None:
        """What to sort the options by, or None if they have no order."""
        if all(map(is_number, self.options)):
            return list(self.options)
        moments = [as_datetime(option) for option in self.options]
        return [str(moment) for moment in moments] if all(moments) else None

    @cached_property
    def _order(self) -> Ints:
        """The options, from the start of the unit range to its end."""
        return np.arange(len(self.options)) if self._sizes is None else np.argsort(self._sizes)

    @property
    def _widths(self) -> Floats:
        return np.full(len(self.options), 1 / len(self.options))

    @cached_property
    def _centres(self) -> Floats:
        widths = self._widths[self._order]
        centres = np.empty(len(self.options))
        centres[self._order] = np.cumsum(widths) - widths / 2
        return centres

    @cached_property
    def axis(self) -> Axis:
        ordered, weighted = self._sizes is not None, bool(np.ptp(self._widths))
        centres = tuple(np.sort(self._centres).tolist()) if ordered and weighted else ()
        return Axis(len(self.options), ordered, weighted, centres)

    def _at(self, chosen: Ints) -> Any:
        import pandas as pd

        options = list(self.options)
        if all(map(is_number, options)) or all(isinstance(option, bool) for option in options):
            return np.array(options)[chosen]
        return pd.Categorical.from_codes(chosen, pd.Index(options, tupleize_cols=False))

    def _indices(self, values: Sequence[Any]) -> Ints:
        """Each value's place in the options: -1 if it is none, or is loosely like several."""
        exact = {option: index for index, option in enumerate(self.options)}
        alike = defaultdict(list)
        for option in self.options:
            alike[_loosely(option)].append(option)

        def index(value: Any) -> int:
            if isinstance(value, Hashable) and value in exact:
                return exact[value]
            matches = [] if value is None else alike[_loosely(value)]
            if len(matches) != 1 or (isinstance(value, str) and isinstance(matches[0], Real)):
                return -1
            return exact[matches[0]]

        return np.array([index(value) for value in values], np.int64)

    def cells(self, values: Sequence[Any]) -> Cells:
        index = self._indices(values)
        return np.append(self._centres, np.nan)[index], self._widths[index]

    def _holding(self, points: Floats) -> Ints:
        """The options whose cells hold the points."""
        edges = np.cumsum(self._widths[self._order])[:-1]
        return self._order[np.searchsorted(edges, points + 1e-12)]

    def at(self, points: Floats) -> Any:
        return self._at(self._holding(points))

    def snapped(self, points: Floats) -> Floats:
        return self._centres[self._holding(points)]

    @cached_property
    def _operands(self) -> Array:
        if all(isinstance(option, Real) for option in self.options):
            return np.array(self.options, float)
        return in_days(self._sizes) if self._sizes else np.fromiter(self.options, object)

    def operands(self, points: Floats) -> Array:
        return self._operands[self._holding(points)]

    @property
    def categories(self) -> tuple[Any, ...]:
        return self.options if self._operands.dtype == object else ()


@dataclass(frozen=True)
class Choice(_Listed):
    """A factor whose listed values are used equally often."""

    options: tuple[Any, ...]

    def values(self, column: Column) -> Any:
        return self._at(column.choices(len(self.options)))

    def describe(self) -> str:
        kind = "ordered" if self.axis.ordered else "unordered"
        return f"one of {_listed([shown(self.options[k]) for k in self._order])} ({kind})"


@dataclass(frozen=True)
class Fixed(_Listed):
    """A factor with one value: a column of the sheet, but no dimension of the design."""

    value: Any
    varies = False

    @property
    def options(self) -> tuple[Any, ...]:  # type: ignore[override]
        return (self.value,)

    def values(self, column: Column) -> Any:
        return self._at(np.zeros(len(column.values), np.int64))

    def describe(self) -> str:
        return f"fixed at {shown(self.value)}"


@dataclass(frozen=True)
class Weighted(_Listed):
    """A factor whose values are used in proportion to their weights, to within one run.

    Numbers and dates are ordered by their size. Other values are categories, with no order.

    Args:
        weights: Each value's weight, a number above zero. The weights need not add up to 1.

    Raises:
        ValueError: When it is given to a `Space` or to `Design.scale`, if `weights` is no mapping
            or is empty, a weight is not a finite number above zero, or a value is missing.

    Example:
        >>> from spacefill import lookup
        >>> soil = Weighted({"sand": 1, "clay": 3})
        >>> sheet = lookup(4, 2).scale({"soil": soil, "depth": (0, 2)})
        >>> sorted(sheet["soil"])
        ['clay', 'clay', 'clay', 'sand']
    """

    weights: Mapping[Any, float]

    def checked(self) -> Factor:
        if not isinstance(self.weights, Mapping):
            raise ValueError('it needs a weight for each value, as in {"sand": 1, "clay": 3}')
        for value, weight in self.weights.items():
            if not (is_number(weight) and 0 < weight < math.inf):
                raise ValueError(f"the weight of {value!r} must be above zero, not {weight!r}")
        return _Listed.checked(Weighted(dict(self.weights)))

    @property
    def options(self) -> tuple[Any, ...]:  # type: ignore[override]
        """The values that the factor can take."""
        return tuple(self.weights)

    @property
    def _widths(self) -> Floats:
        weights = np.array(list(self.weights.values()), float)
        return np.asarray(weights / weights.sum())

    def values(self, column: Column) -> Any:
        return self.at((ranks(column.values) + 0.5) / len(column.values))

    def describe(self) -> str:
        shares = (f"{shown(self.options[k])} ({100 * self._widths[k]:.3g}%)" for k in self._order)
        return f"one of {_listed(list(shares))}"
