"""What a `Space` holds, once it has been checked. The layers below `Space` work on this."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from spacefill._utils.arrays import Array
from spacefill.axes import Axis
from spacefill.constraints.correlations import Correlations
from spacefill.constraints.rules import Rule
from spacefill.factors import Factor, Factors, varying_factors

_MOST_NAMES_IN_A_LINE = 6


@dataclass(frozen=True)
class SpaceDefinition:
    factors: Factors
    rules: Sequence[Rule] = ()
    correlations: Correlations = field(default_factory=dict)

    @cached_property
    def varying(self) -> dict[str, Factor]:
        """The factors that are not fixed. Each is a dimension of the unit cube."""
        return varying_factors(self.factors)

    @cached_property
    def axes(self) -> list[Axis]:
        return [factor.axis for factor in self.varying.values()]

    @cached_property
    def in_rules(self) -> Array:
        """For each factor that varies, whether a rule names it."""
        names = {name for rule in self.rules for name in rule.condition.names}
        is_named = np.array([name in names for name in self.varying])
        # A rule on fixed factors alone is kept or broken by all runs, and the region tells which.
        return ~is_named if self.rules and not is_named.any() else is_named

    def __str__(self) -> str:
        """How each factor is understood, and the rules."""
        lines, factors = [], self.factors
        for meaning, group in itertools.groupby(factors, lambda name: factors[name].describe()):
            names = list(map(str, group))
            if len(names) > _MOST_NAMES_IN_A_LINE:
                names = [*names[:2], "...", names[-1]]
            lines.append(f"  {', '.join(names)}: {meaning}")
        lines += [f"  constraint: {rule.title}" for rule in self.rules]
        lines += [
            f"  rank correlation of {a} and {b}: {correlation:g}"
            for (a, b), correlation in self.correlations.items()
        ]
        return "\n".join(lines)
