"""What is asked of the planner, and what it answers."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill._utils.limits import MAX_ANNEALED_RUNS
from spacefill.definition import SpaceDefinition
from spacefill.design import Design
from spacefill.factors import Placement
from spacefill.factors.margins import Margin, latin_margins
from spacefill.planning.settings import Settings
from spacefill.store.catalog import Catalog


def has_too_many_pairs(old: int, new: int) -> bool:
    """Whether a search that holds each new run against every other would take too long."""
    return new * (old + new) > MAX_ANNEALED_RUNS**2


@dataclass(frozen=True)
class PlanRequest:
    """A request for this many new runs in a space."""

    space: SpaceDefinition
    runs: int
    settings: Settings
    earlier: Floats | None = None
    """The runs that have been made already, in the unit cube."""
    placement: Placement = "centre"
    catalog: Catalog | str | os.PathLike[str] | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    """`levels` and the method's own options, which ask for a certain design on the cube."""

    @property
    def p(self) -> int:
        return len(self.space.varying)

    @property
    def old(self) -> Floats:
        """The earlier runs, as an array that may have no rows."""
        return np.empty((0, self.p)) if self.earlier is None else self.earlier

    @property
    def n(self) -> int:
        """The old and the new runs together."""
        return len(self.old) + self.runs

    @property
    def adds_one_run(self) -> bool:
        return self.runs == 1 and self.n > 1

    @cached_property
    def margins(self) -> dict[str, Margin]:
        """The values that each factor would take in a Latin hypercube of all runs."""
        return latin_margins(self.space.varying, self.n, self.placement, self.settings.seed)

    def check(self) -> None:
        """Refuse what cannot go with constraints or correlations."""
        if not (self.space.rules or self.space.correlations):
            return
        if self.options:
            names = ", ".join(self.options)
            raise ValueError(f"{names} cannot go with constraints or correlations.")
        if self.space.rules:
            self._check_under_rules()
        if self.settings.limits_correlation:
            raise ValueError(
                "A limit on correlation cannot go with constraints or correlations. "
                "Name the pairs that matter under correlations, with a target of 0."
            )

    def _check_under_rules(self) -> None:
        self.settings.potential("keep to constraints")
        if self.placement != "centre":
            raise ValueError(
                "Under constraints the factors in the rules have no cells, so leave out the "
                "placement."
            )
        if has_too_many_pairs(len(self.old), self.runs):
            raise ValueError(
                f"Under constraints the limit is {MAX_ANNEALED_RUNS:,} runs, or "
                f"{MAX_ANNEALED_RUNS**2:,} pairs of a new run and any other."
            )


class Plan(NamedTuple):
    """The new runs."""

    columns: dict[str, Any]  # in real units, for the factors that vary
    points: Floats
    stored: Design | None = None  # the design that they came from, unless from a search

    @classmethod
    def at(cls, points: Floats, scales: Mapping[str, Any]) -> Self:
        """`scales` has each factor or its `Margin`, either of which gives points their units."""
        columns = zip(scales.items(), points.T, strict=True)
        return cls({name: scale.at(column) for (name, scale), column in columns}, points)
