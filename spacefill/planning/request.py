"""What is asked of the planner, and what it answers."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill.definition import SpaceDefinition
from spacefill.design import Design
from spacefill.factors import Placement
from spacefill.factors.margins import Margin, latin_margins
from spacefill.planning.settings import Settings
from spacefill.store.catalog import Catalog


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

    @cached_property
    def margins(self) -> dict[str, Margin]:
        """The values that each factor would take in a Latin hypercube of all runs."""
        return latin_margins(self.space.varying, self.n, self.placement, self.settings.seed)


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
