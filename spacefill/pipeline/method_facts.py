"""What the store is told about the methods, so that a catalog describes itself."""

import json

from spacefill.criteria import Ranking
from spacefill.errors import InvalidDesign
from spacefill.methods import registry
from spacefill.methods.registry import METHODS
from spacefill.store.contest import size_of
from spacefill.store.loading import MethodFacts
from spacefill.store.rows import Row

USER = "user"


def _row(name: str, is_goal: bool, ranking: Ranking, summary: str, source: str | None) -> Row:
    return {
        "name": name,
        "is_goal": is_goal,
        "ranking": " ".join(ranking.criteria),
        "max_correlation": ranking.max_correlation,
        "continuous": ranking.continuous,
        "summary": summary,
        "source": source,
    }


def _usual_levels(name: str, n: int, p: int) -> int:
    return METHODS[name].usual_levels(n, p) if name in METHODS else n


def _claims(design: Row, origin: Row) -> set[str]:
    """The properties that a design must have, given the method that is said to have made it."""
    method = METHODS.get(origin["method"])
    if method is None:
        return set()
    if design["mixed_levels"] and method.mixes_levels:
        return {"balanced"}
    n, p, levels = size_of(design)
    try:
        options = json.loads(origin["options"])
        is_built_on_a_start = method.implied_by_start and "s" in options
        if not is_built_on_a_start and not registry.applies(method, n, p, levels, options):
            raise ValueError("the method does not exist at that size")
        return set(method.properties(n, p, levels, options, stored=True))
    except (ValueError, TypeError, KeyError) as error:
        raise InvalidDesign(
            f"Design {design['id']} cannot come from {method.name}: {error}."
        ) from None


_ROWS = [
    *(
        _row(method.name, method.is_goal, method.ranking, method.summary, str(method.source))
        for method in METHODS.values()
    ),
    _row(
        USER,
        False,
        Ranking(("min_l2sq", "maxpro"), continuous=True),
        "Designs that were added.",
        None,
    ),
]
METHOD_FACTS = MethodFacts({row["name"]: row for row in _ROWS}, _usual_levels, _claims)
