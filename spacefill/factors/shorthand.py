"""From the ways in which users write a factor to its kind."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from spacefill.errors import located
from spacefill.factors.choices import Choice, Fixed
from spacefill.factors.distributions import Distribution, is_distribution
from spacefill.factors.factor import Factor, is_number
from spacefill.factors.grids import Dates
from spacefill.factors.moments import as_datetime
from spacefill.factors.ranges import Range


def _between(low: Any, high: Any) -> Factor:
    first, last = as_datetime(low), as_datetime(high)
    if first and last:
        return Dates(first, last)
    if isinstance(low, str) and isinstance(high, str):
        return Fixed(low) if low == high else Choice((low, high))
    return Range(low, high)


def _kind(given: Any) -> Factor:
    if isinstance(given, np.ndarray | np.generic) and given.dtype.kind == "M":
        given = given.astype(str)
    if isinstance(given, np.ndarray | np.generic):
        given = given.tolist()
    match given:
        case Factor():
            return given
        case tuple((low, high)):
            return _between(low, high)
        case list() | tuple() | range():
            return Choice(tuple(given))
    if is_distribution(given):
        return Distribution(given)
    if is_number(given) or isinstance(given, str | bool) or as_datetime(given):
        return Fixed(given)
    raise ValueError(
        f"{given!r} is not a range, Log, Integer, Step, list, Weighted, SciPy distribution or value"
    )


def as_factor(given: Any) -> Factor:
    """A checked factor from its shorthand: a pair is a range, a list a choice, a value fixed."""
    return _kind(given).checked()


def naming(name: object) -> AbstractContextManager[None]:
    """Have an error within the block say which factor it is about."""
    return located(f"Factor {name!r}")


def as_factors(given: Mapping[str, Any]) -> dict[str, Factor]:
    if not isinstance(given, Mapping):
        raise ValueError('Give the factors by name, as in {"temp": (300, 400)}.')
    factors = {}
    for name, entry in given.items():
        with naming(name):
            factors[name] = as_factor(entry)
    return factors


def varying_factors(factors: Mapping[str, Factor]) -> dict[str, Factor]:
    """The factors that are not fixed, each of which is a dimension of the design."""
    varying = {name: factor for name, factor in factors.items() if factor.varies}
    if not varying:
        raise ValueError("Every factor is fixed. Give at least one a range or several values.")
    return varying
