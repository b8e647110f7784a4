"""Find by trial which rules rule anything out, and which factors a function reads."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill.constraints.conditions import all_of
from spacefill.constraints.rules import Rule
from spacefill.constraints.values import Values
from spacefill.factors import Factors, varying_factors

_LEAST_TRIALS, _TRIALS_PER_RUN, _MOST_CELLS = 8192, 20, 2_000_000
_MOST_BATCHES = 16  # to find a run that a function allows
_OF_EACH_VERDICT = 1024


def _narrowed(rule: Rule, factors: Factors, trials: Floats, rng: np.random.Generator) -> Rule:
    """The rule of a function, naming only the factors that were seen to change its verdict."""

    def is_broken(points: Floats) -> Array:
        return rule.is_broken(Values(factors, points))

    broken = is_broken(trials)
    for _ in range(_MOST_BATCHES):
        if not broken.all():
            break
        trials = rng.random(trials.shape)
        broken = is_broken(trials)
    if broken.all() or not broken.any():
        return rule
    rows = [np.resize(np.flatnonzero(which), _OF_EACH_VERDICT) for which in (broken, ~broken)]
    trials, broken = trials[np.concatenate(rows)], broken[np.concatenate(rows)]
    names = set()
    for k, name in enumerate(varying_factors(factors)):
        changed = trials.copy()
        changed[:, k] = rng.random(len(trials))
        if (is_broken(changed) != broken).any():
            names.add(name)
    return rule._replace(condition=replace(rule.condition, names=frozenset(names)))


def _binding_part(rule: Rule, values: Values) -> Rule:
    """The rule without those sides of an `and` that all of these runs keep."""
    clauses = rule.condition.clauses()
    binding = [
        clause for clause in clauses if rule._replace(condition=clause).is_broken(values).any()
    ]
    if len(binding) == len(clauses):
        return rule
    condition = all_of(binding)
    alternatives = {
        text: side for text, side in rule.alternatives.items() if side.names <= condition.names
    }
    return rule._replace(condition=condition, alternatives=alternatives)


def binding_rules(
    factors: Factors, rules: Sequence[Rule], runs: int, rng: np.random.Generator
) -> list[Rule]:
    """The rules that some random runs break. That proves nothing, so check any result by all."""
    p = len(varying_factors(factors))
    count = min(max(_LEAST_TRIALS, _TRIALS_PER_RUN * runs), _MOST_CELLS // p)
    trials = rng.random((count, p))
    values = Values(factors, trials)
    binding = [rule for rule in rules if rule.is_broken(values).any()]
    return [
        _narrowed(rule, factors, trials, rng) if rule.is_function else _binding_part(rule, values)
        for rule in binding
    ]
