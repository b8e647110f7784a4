"""The order in which designs answer a method."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

from spacefill.criteria.table import CRITERIA

CORRELATION_SLACK = 1e-12  # so that a limit copied from a score admits that very design


class Ranking(NamedTuple):
    """The criteria by which a method orders designs, and which designs it admits."""

    criteria: tuple[str, ...]
    max_correlation: float | None = None
    continuous: bool = False  # whether designs without levels take part

    def given(self, options: Mapping[str, Any]) -> Self:
        """The ranking under options that put a `criterion` first or tighten `max_correlation`."""
        limits = (self.max_correlation, options.get("max_correlation"))
        first = (options["criterion"],) if "criterion" in options else ()
        return self._replace(
            criteria=tuple(dict.fromkeys(first + self.criteria)),
            max_correlation=min((limit for limit in limits if limit is not None), default=None),
        )

    @property
    def correlation_aim(self) -> float | None:
        """The correlation that a search tries to stay within."""
        return 0.0 if self.criteria[0] == "rho_max" else self.max_correlation

    def admits(self, scores: Mapping[str, Any], levels: object) -> bool:
        limit = 1.0 if self.max_correlation is None else self.max_correlation
        within = (scores.get("rho_max") or 0.0) <= limit + CORRELATION_SLACK
        return within and (self.continuous or levels is not None)

    def key(self, scores: Mapping[Any, Any], design_id: str) -> tuple[Any, ...]:
        """A sort key that puts the best design first. The id settles ties, in any load order."""
        return (*(_cost(name, scores.get(name)) for name in self.criteria), design_id)


def _cost(name: str, score: float | None) -> float:
    if score is None:
        return math.inf
    criterion = CRITERIA[name]
    # Mirror images score alike but for rounding, which must not decide between them.
    rounded = score if criterion.whole else float(f"{score:.9g}")
    return -rounded if criterion.better == "higher" else rounded
