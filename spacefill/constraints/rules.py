"""An experiment's rules, checked against its factors."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from spacefill._utils.arrays import Array
from spacefill.constraints.conditions import Condition, whether
from spacefill.constraints.grammar import Grammar
from spacefill.constraints.syntax import parsed
from spacefill.constraints.values import Values
from spacefill.errors import located
from spacefill.factors import Factors

Constraint = str | Callable[[Any], Any]

MAX_RULES, MAX_PARTS_IN_ALL = 200, 20_000
TOLERANCE = 1e-9  # of the numbers in a comparison, for runs that have been saved and read
_LONGEST_SHOWN, _PROBES = 120, 256


class Rule(NamedTuple):
    """One constraint, ready to be tested on runs."""

    title: str
    condition: Condition
    parts: int | None  # its cost; None for a function
    alternatives: Mapping[str, Condition] = MappingProxyType({})  # the sides of each `or`

    @property
    def is_function(self) -> bool:
        return self.parts is None

    def is_broken(self, values: Values) -> Array:
        with np.errstate(all="ignore"):
            return np.broadcast_to(self.condition.shortfall(values, TOLERANCE) > 0, values.count)


def _of_function(function: Callable[[Any], Any], factors: Factors) -> Rule:
    title = f"{getattr(function, '__name__', type(function).__name__)}()"

    def holds(values: Values) -> Array:
        try:
            answer = np.asarray(function(values.frame()))
        except Exception as error:
            error.add_note(f"The constraint {title} gets a DataFrame of many runs at once.")
            raise
        is_boolean = answer.dtype == bool or (
            answer.dtype == object
            and all(isinstance(verdict, bool | np.bool_) for verdict in answer.flat)
        )
        if answer.shape != (values.count,) or not is_boolean:
            raise ValueError(
                f"As a constraint, {title} must return True or False for each row of a DataFrame. "
                f"For {values.count} rows it returned {answer.dtype} of shape {answer.shape}."
            )
        return answer.astype(bool)

    return Rule(title, whether(holds, frozenset(factors)), None)


def _check_equalities(equalities: list[Condition], whole: Condition, factors: Factors) -> None:
    """Refuse an equality that cannot be solved, since a search would never hit it."""
    clauses = whole.clauses()
    for equality in equalities:
        is_solvable = equality.linear and any(equality is clause for clause in clauses)
        continuous = [name for name in sorted(equality.names) if not factors[name].axis.size]
        if continuous and not is_solvable:
            raise ValueError(
                f"{continuous[0]!r} is continuous, so an equality with it must be linear and hold "
                "in every run. Allow a narrow band instead, as in abs(a * b - 1) <= 0.01. For the "
                "end of a range, write an inequality, as in a <= 0 or b <= 0"
            )


def _of_text(text: str, probes: Values) -> Rule:
    title = " ".join(text.split())
    title = f'"{title[:_LONGEST_SHOWN]}..."' if len(title) > _LONGEST_SHOWN else f'"{title}"'
    with located(f"The constraint {title}"):
        grammar, factors = Grammar(probes), probes.factors
        try:
            condition = grammar.condition(parsed(text, list(map(str, factors))))
        except RecursionError:
            raise ValueError("it is nested too deeply") from None
        _check_equalities(grammar.equalities, condition, factors)
    return Rule(title, condition, grammar.parts, grammar.alternatives)


def as_constraints(given: object) -> tuple[Constraint, ...]:
    if given is None or isinstance(given, str) or callable(given):
        given = [] if given is None else [given]
    if not isinstance(given, Iterable) or isinstance(given, Mapping):
        raise ValueError('Give the constraints as a list, as in ["a + b <= 1"].')
    constraints = tuple(given)
    for constraint in constraints:
        if not (isinstance(constraint, str) or callable(constraint)):
            raise ValueError(f"A constraint is text or a function, not {str(constraint)[:80]}.")
    if len(constraints) > MAX_RULES:
        raise ValueError(f"There are {len(constraints)} constraints; the limit is {MAX_RULES}.")
    return constraints


def checked_rules(constraints: Sequence[Constraint], factors: Factors) -> list[Rule]:
    rules: list[Rule] = []
    varying = sum(factor.varies for factor in factors.values())
    probes = Values(factors, np.random.default_rng(0).random((_PROBES, varying)))
    for given in constraints:
        rules.append(
            _of_text(given, probes) if isinstance(given, str) else _of_function(given, factors)
        )
        if sum(rule.parts or 0 for rule in rules) > MAX_PARTS_IN_ALL:
            raise ValueError(f"The constraints have over {MAX_PARTS_IN_ALL:,} parts, the limit.")
    return rules
