"""The forms that a rule may have. Any other node of a syntax tree is refused."""

import ast
import math
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from spacefill.constraints import terms
from spacefill.constraints.conditions import (
    Condition,
    Relation,
    all_of,
    any_of,
    to_zero,
    whether,
)
from spacefill.constraints.terms import FUNCTIONS, ROUNDING, Term
from spacefill.constraints.values import Values
from spacefill.errors import unknown
from spacefill.factors.moments import as_datetime, in_days

MAX_PARTS = 5_000

_CONSTANTS = {"pi": math.pi, "e": math.e, "True": 1, "true": 1, "False": 0, "false": 0}
_OPERATORS = {ast.Pow: np.power, ast.Mod: terms.remainder, ast.FloorDiv: terms.floor_divide}
# For each comparison: the sign of left - right, and its relation to 0; then the same if negated.
_RELATIONS: dict[type, tuple[tuple[int, Relation], tuple[int, Relation]]] = {
    ast.Lt: ((1, "<"), (-1, "<=")),
    ast.LtE: ((1, "<="), (-1, "<")),
    ast.Gt: ((-1, "<"), (1, "<=")),
    ast.GtE: ((-1, "<="), (1, "<")),
    ast.Eq: ((1, "=="), (1, "!=")),
    ast.NotEq: ((1, "!="), (1, "==")),
}
_ALLOWED = "It may have numbers, factors, + - * / ^, comparisons, and, or, not, in, and functions"


class _Category(NamedTuple):
    name: str
    options: list[Hashable]


def _summands(node: ast.expr) -> Iterator[tuple[int, ast.expr]]:
    """The signs and terms of a sum, last first. A long sum is too deep a tree to recurse on."""
    while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        yield 1 if isinstance(node.op, ast.Add) else -1, node.right
        node = node.left
    yield 1, node


class Grammar:
    """Builds one rule. A node is built anew for each use, so `parts` counts the true cost."""

    def __init__(self, probes: Values) -> None:
        self.probes, self.factors, self.parts = probes, probes.factors, 0
        self.alternatives: dict[str, Condition] = {}
        self.equalities: list[Condition] = []

    def _count(self) -> None:
        self.parts += 1
        if self.parts > MAX_PARTS:
            raise ValueError(f"it has more than the limit of {MAX_PARTS:,} parts")

    def _category(self, node: ast.expr) -> _Category | None:
        if isinstance(node, ast.Name) and node.id in self.factors:
            options = list(self.factors[node.id].categories)
            return _Category(node.id, options) if options else None
        return None

    def _named(self, name: str) -> Term:
        if name not in self.factors:
            alike = [known for known in self.factors if str(known).lower() == name.lower()]
            if alike:
                raise ValueError(f"there is no factor {name!r}. Did you mean {alike[0]!r}?")
            if name not in _CONSTANTS:
                raise unknown("factor", name, map(str, self.factors))
            return terms.number(_CONSTANTS[name])
        factor = self.factors[name]
        if factor.categories:
            raise ValueError(f"{name!r} has categories, so it goes only with ==, != and in")
        middle = np.array([0.5])
        dates = int(bool(as_datetime(np.asarray(factor.at(middle)).astype(object)[0])))
        if factor.varies:
            return terms.factor(name, dates)
        return terms.number(factor.operands(middle).item(), dates)

    def _chosen(self, test: Condition, yes: Term, no: Term) -> Term:
        def at(values: Values) -> tuple[Any, Any]:
            value = np.where(test.shortfall(values, ROUNDING), no.at(values)[0], yes.at(values)[0])
            return value, np.abs(value)

        return Term(at, terms.names_in([test, yes, no]), dates=yes.dates)

    def _arithmetic(self, node: ast.BinOp) -> Term:
        if isinstance(node.op, ast.Add | ast.Sub):
            return terms.total([(sign, self.term(part)) for sign, part in _summands(node)][::-1])
        left, right = self.term(node.left), self.term(node.right)
        if isinstance(node.op, ast.Mult):
            return terms.product(left, right)
        if isinstance(node.op, ast.Div):
            if right.constant:
                return terms.product(left, terms.number(1 / right.constant, right.dates))
            return terms.applied(np.divide, [left, right])
        if type(node.op) not in _OPERATORS:
            raise ValueError("it has an operator that rules lack. Join comparisons by and, or")
        return terms.applied(_OPERATORS[type(node.op)], [left, right])

    def term(self, node: ast.expr) -> Term:
        self._count()
        match node:
            case ast.Name(name):
                return self._named(name)
            case ast.Constant(int(value) | float(value)):
                return terms.number(float(value))
            case ast.Constant(str(text)):
                if not (moment := as_datetime(text)):
                    raise ValueError(f"{text!r} is no number, and no date such as 2024-03-01")
                return terms.number(in_days([moment]).item(), dates=1)
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return terms.total([(-1 if isinstance(sign, ast.USub) else 1, self.term(operand))])
            case ast.BinOp():
                return self._arithmetic(node)
            case ast.Call(ast.Name(name), arguments, []):
                if name not in FUNCTIONS:
                    raise unknown("function", name, FUNCTIONS)
                return terms.applied(FUNCTIONS[name], list(map(self.term, arguments)))
            case ast.IfExp(test, yes, no):
                return self._chosen(self.condition(test), self.term(yes), self.term(no))
            case ast.Compare() | ast.BoolOp():  # counted as 1 or 0
                return self._chosen(self.condition(node), terms.number(1), terms.number(0))
        raise ValueError(f"it has a form that rules lack. {_ALLOWED}")

    def _same_category(self, category: _Category, other: ast.expr, is_same: bool) -> Condition:
        name, options = category
        if twin := self._category(other):
            names = frozenset([name, twin.name])
            return whether(lambda runs: (runs[name] == runs[twin.name]) == is_same, names)
        if isinstance(other, ast.Name) and other.id in options:
            raise ValueError(f"a category needs quotes, as in {name} == {other.id!r}")
        value = other.value if isinstance(other, ast.Constant) else self.term(other).constant
        if value not in options:
            raise unknown(f"value of {name}", value, map(str, options))
        return whether(lambda runs: (runs[name] == value) == is_same, frozenset([name]))

    def _compared(self, left: ast.expr, op: ast.cmpop, right: ast.expr, negated: bool) -> Condition:
        self._count()
        if isinstance(op, ast.In | ast.NotIn):
            if not (isinstance(right, ast.List | ast.Tuple | ast.Set) and right.elts):
                raise ValueError("`in` needs a list, as in solver in ['cg', 'gmres']")
            negated ^= isinstance(op, ast.NotIn)
            each = [self._compared(left, ast.Eq(), option, negated) for option in right.elts]
            return all_of(each) if negated else any_of(each)
        if type(op) not in _RELATIONS:
            raise ValueError(f"it has a form that rules lack. {_ALLOWED}")
        sign, relation = _RELATIONS[type(op)][negated]
        for one, other in ((left, right), (right, left)):
            if relation in ("==", "!=") and (category := self._category(one)):
                return self._same_category(category, other, relation == "==")
        difference = terms.total([(sign, self.term(left)), (-sign, self.term(right))])
        if difference.dates:
            raise ValueError("it compares a date with a number. Write dates as 2024-03-01")
        condition = to_zero(difference, relation, self.probes)
        if condition.is_equality:
            self.equalities.append(condition)
        return condition

    def condition(self, node: ast.expr, negated: bool = False) -> Condition:
        self._count()
        every, some = (any_of, all_of) if negated else (all_of, any_of)
        match node:
            case ast.Compare(first, ops, others):
                steps = zip([first, *others], ops, others, strict=False)
                return every([self._compared(*step, negated) for step in steps])
            case ast.BoolOp(op, parts):
                join = every if isinstance(op, ast.And) else some
                each = [self.condition(part, negated) for part in parts]
                if isinstance(op, ast.Or) and not negated:
                    self.alternatives |= zip(map(ast.unparse, parts), each, strict=True)
                return join(each)
            case ast.BinOp(left, ast.BitAnd() | ast.BitOr() as op, right):
                join = every if isinstance(op, ast.BitAnd) else some
                return join([self.condition(left, negated), self.condition(right, negated)])
            case ast.UnaryOp(ast.Not() | ast.Invert(), operand):
                return self.condition(operand, not negated)
            case ast.IfExp(test, yes, no):
                then = any_of([self.condition(test, True), self.condition(yes, negated)])
                return all_of([then, any_of([self.condition(test), self.condition(no, negated)])])
            case ast.Name(name) if name in self.factors and self._is_a_switch(name):
                return to_zero(self.term(node), "==" if negated else "!=", self.probes)
        self.term(node)  # which names any other fault first
        raise ValueError("it needs a comparison, such as <= or ==")

    def _is_a_switch(self, name: str) -> bool:
        return np.asarray(self.factors[name].at(np.array([0.5]))).dtype == bool
