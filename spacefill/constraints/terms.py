"""The values in a rule, and the arithmetic on them."""

import functools
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from spacefill._utils.arrays import Array
from spacefill.constraints.values import Values

ROUNDING = 1e-13  # of the numbers in a comparison: 0.1 + 0.2 <= 0.3 holds, as it does on paper


def _floor(x: Array) -> Array:
    return np.asarray(np.floor(x + np.minimum(ROUNDING * np.abs(x), 1e-6)))


def floor_divide(a: Array, b: Array) -> Array:
    return _floor(a / b)


def remainder(a: Array, b: Array) -> Array:
    rest = a - b * floor_divide(a, b)
    return np.where(np.abs(rest) < np.minimum(ROUNDING * np.abs(a), 1e-6 * np.abs(b)), 0, rest)


FUNCTIONS: dict[str, Any] = {
    **{
        name: getattr(np, name)
        for name in (
            *("abs", "sqrt", "exp", "log", "log2", "log10", "sign", "hypot"),
            *("sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh"),
        )
    },
    "floor": _floor,
    "ceil": lambda x: -_floor(-x),
    "ln": np.log,
    "round": np.rint,
    "pow": np.power,
    "min": np.minimum,
    "max": np.maximum,
}


class Linear(NamedTuple):
    """A weighted sum of factors, plus a constant."""

    weights: Mapping[str, float]
    constant: float


@dataclass(frozen=True)
class Term:
    """A part of a rule that has a number as its value.

    `at` gives that value for some runs, and the size of the numbers in it, which sets its rounding.
    """

    at: Callable[[Values], tuple[Any, Any]]
    names: frozenset[str] = frozenset()  # the factors in it that vary
    linear: Linear | None = None
    dates: int = 0  # 1 for a date, which is counted in days, and 0 for the time between two

    @property
    def constant(self) -> float | None:
        return self.linear.constant if self.linear and not self.names else None


def number(value: float, dates: int = 0) -> Term:
    if not np.isfinite(value):
        raise ValueError("a part of it is infinite, or no number")
    return Term(lambda _: (np.float64(value), abs(value)), linear=Linear({}, value), dates=dates)


def factor(name: str, dates: int) -> Term:
    def at(values: Values) -> tuple[Array, Array]:
        return values[name], np.abs(values[name])

    return Term(at, frozenset([name]), Linear({name: 1}, 0), dates)


def names_in(parts: Sequence[Any]) -> frozenset[str]:
    return frozenset().union(*(part.names for part in parts))


def total(parts: Sequence[tuple[float, Term]]) -> Term:
    """The sum of terms, each times its weight."""

    def at(values: Values) -> tuple[Any, Any]:
        summed = size = 0.0
        for weight, term in parts:
            value, own_size = term.at(values)
            summed = summed + weight * value
            size = size + abs(weight) * own_size
        return summed, size

    weights: dict[str, float] = {}
    linear = [(weight, term.linear) for weight, term in parts if term.linear]
    for weight, part in linear:
        for name, own in part.weights.items():
            weights[name] = weights.get(name, 0) + weight * own
    constant = sum(weight * part.constant for weight, part in linear)
    is_linear = len(linear) == len(parts) and np.isfinite([constant, *weights.values()]).all()
    return Term(
        at,
        names_in([term for _, term in parts]),
        Linear(weights, constant) if is_linear else None,
        round(sum(weight * term.dates for weight, term in parts if term.dates)),
    )


def product(left: Term, right: Term) -> Term:
    """The product of two terms, which stays linear if one of them is a constant."""
    for scale, term in ((left.constant, right), (right.constant, left)):
        if scale is not None and not term.dates:
            return total([(scale, term)])
    return applied(np.multiply, [left, right])


def applied(function: Any, arguments: Sequence[Term]) -> Term:
    """A function of terms. `min` and `max` take two or more arguments, which may be dates."""
    picks = function in (np.minimum, np.maximum)
    arity = function.nin if isinstance(function, np.ufunc) else function.__code__.co_argcount
    has_right_count = len(arguments) >= 2 if picks else len(arguments) == arity
    if not has_right_count:
        raise ValueError(f"a function has {len(arguments)} arguments, which is the wrong number")
    dates = {term.dates for term in arguments}
    if len(dates) > 1 or (dates != {0} and not picks):
        raise ValueError("dates can only be compared, subtracted, or moved by a number of days")

    def at(values: Values) -> tuple[Any, Any]:
        found, sizes = zip(*(term.at(values) for term in arguments), strict=True)
        value = functools.reduce(function, found) if picks else function(*found)
        if function in (np.abs, np.multiply):
            return value, functools.reduce(operator.mul, sizes)
        return value, np.abs(value)

    if names := names_in(arguments):
        return Term(at, names, dates=dates.pop())
    with np.errstate(all="ignore"):
        constant, _ = at(Values({}, np.empty((1, 0))))
    return number(float(constant), dates.pop())
