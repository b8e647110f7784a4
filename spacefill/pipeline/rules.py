"""What the store is told about the methods, so that a catalog describes itself."""

import json

from spacefill.criteria import Ranking
from spacefill.errors import InvalidDesign
from spacefill.methods import registry
from spacefill.methods.registry import METHODS
from spacefill.store.loading import Rules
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
    method = METHODS.get(origin["method"])
    if method is None:
        return set()
    if design["mixed_levels"] and method.mixes_levels:
        return {"balanced"}
    try:
        n, p, levels, options = (
            design["n"],
            design["p"],
            design["levels"] or design["n"],
            json.loads(origin["options"]),
        )
        if not (method.implied_by_start and "s" in options) and not registry.applies(
            method, n, p, levels, options
        ):
            raise ValueError("the method does not exist at that size")
        return set(method.properties(n, p, levels, options, stored=True))
    except (ValueError, TypeError, KeyError) as error:
        raise InvalidDesign(
            f"Design {design['id']} cannot come from {method.name}: {error}."
        ) from None


_ROWS = [
    *(_row(it.name, it.is_goal, it.ranking, it.summary, str(it.source)) for it in METHODS.values()),
    _row(
        USER,
        False,
        Ranking(("min_l2sq", "maxpro"), continuous=True),
        "Designs that were added.",
        None,
    ),
]
RULES = Rules({row["name"]: row for row in _ROWS}, _usual_levels, _claims)
