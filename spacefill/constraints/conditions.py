"""What a rule asks of a run. A condition says by how much a run falls short: 0 if it holds."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill.constraints.terms import ROUNDING, Linear, Term, names_in
from spacefill.constraints.values import Values

Relation = Literal["<", "<=", "==", "!="]

_FINEST = 1e-7  # of a difference's spread: more is no rounding, however large its numbers are


@dataclass(frozen=True)
class Condition:
    shortfall: Callable[[Values, float], Floats]  # its second argument is the rounding to allow
    names: frozenset[str]
    linear: Linear | None = None  # if it says no more than that this is 0, or at most 0
    is_equality: bool = False
    parts: tuple["Condition", ...] = ()  # if it says that all of these hold

    @property
    def has_slope(self) -> bool:
        """Whether it is linear, and its factors do not all cancel."""
        return self.linear is not None and any(self.linear.weights.values())

    def clauses(self) -> list["Condition"]:
        return [clause for part in self.parts for clause in part.clauses()] or [self]


def _spread(difference: Term, probes: Values) -> float:
    with np.errstate(all="ignore"):
        found = np.atleast_1d(difference.at(probes)[0])
    found = found[np.abs(found) < 1e150]
    return (float(found.std()) if len(found) else 0) or 1


def to_zero(difference: Term, relation: Relation, probes: Values) -> Condition:
    """The condition that a difference has this relation to 0.

    A shortfall is in units of the difference's spread over the `probes`, so that all compare. A
    difference that is no number, such as the root of -1, meets no relation.
    """
    spread = _spread(difference, probes)

    def shortfall(values: Values, rounding: float) -> Floats:
        value, size = difference.at(values)
        value = np.abs(value) if relation in ("==", "!=") else value
        slack = size * (ROUNDING if relation in ("<", "!=") else rounding)
        slack = np.minimum(slack, _FINEST * spread + 1e-15 * size)
        if relation == "!=":
            return np.where(value > slack, 0.0, 1.0)
        holds = value < -slack if relation == "<" else value <= slack
        missing = np.where(holds, 0, np.maximum(value / spread, 1e-15))
        return np.where(np.isfinite(value), missing, np.inf)

    linear = None if relation == "!=" else difference.linear
    return Condition(shortfall, difference.names, linear, relation == "==")


def whether(holds: Callable[[Values], Any], names: frozenset[str]) -> Condition:
    return Condition(lambda values, _: np.where(holds(values), 0.0, 1.0), names)


def _joined(parts: Sequence[Condition], join: Any) -> Callable[[Values, float], Floats]:
    return lambda *given: functools.reduce(join, [part.shortfall(*given) for part in parts])


def all_of(parts: Sequence[Condition]) -> Condition:
    return Condition(_joined(parts, np.add), names_in(parts), parts=tuple(parts))


def any_of(parts: Sequence[Condition]) -> Condition:
    if len(parts) == 1:
        return parts[0]
    return Condition(_joined(parts, np.minimum), names_in(parts))
