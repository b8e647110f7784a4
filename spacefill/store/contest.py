"""Which design answers which method. The outcome depends on the set of designs, not their order."""

import json
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from spacefill.criteria import Ranking
from spacefill.store.rows import Row, to_ranking

Size = tuple[int, int, int]
_PROOFS = {"min_l1": "l1_efficiency", "min_l2sq": "l2_efficiency"}


class Question(NamedTuple):
    """A size and a method, for which a row of the table `best` names the best design."""

    n: int
    p: int
    levels: int
    method: str


def size_of(design: Row) -> Size:
    """The size at which a design competes. Continuous and mixed levels count as n levels."""
    return design["n"], design["p"], design["levels"] or design["n"]


def proven_optimal(ranking: Ranking, design: Row) -> bool:
    """Whether the design attains the upper bound on the distance that the ranking puts first."""
    return ranking.criteria[0] in _PROOFS and design[_PROOFS[ranking.criteria[0]]] == 1


@dataclass
class Contest:
    """The designs of one size, and the methods that have been run there."""

    designs: dict[str, Row] = field(default_factory=dict)
    made_by: dict[tuple[str, str], set[str]] = field(default_factory=lambda: defaultdict(set))
    searched: set[str] = field(default_factory=set)
    incumbents: Container[str] = ()  # designs that win their ties

    def _winner(self, ranking: Ranking, ids: Iterable[str]) -> str | None:
        def is_admitted(design_id: str) -> bool:
            design = self.designs[design_id]
            return ranking.admits(design, design["levels"])

        def key(design_id: str) -> tuple[object, ...]:
            mark = "" if design_id in self.incumbents else "~"  # which sorts after any id
            return ranking.key(self.designs[design_id], mark + design_id)

        return min(filter(is_admitted, ids), key=key, default=None)

    def answers(self, methods: Mapping[str, Row]) -> dict[str, str]:
        """The id of the best design for each method that has an answer at this size.

        A goal has one once it has been searched for here, or a design is proven optimal.
        """
        made: dict[str, set[str]] = defaultdict(set)
        for (name, _), ids in self.made_by.items():
            made[name] |= ids
        answers = {}
        for name, method in methods.items():
            ranking = to_ranking(method)
            was_run = name in made or name in self.searched
            if not was_run and not (method["is_goal"] and ranking.criteria[0] in _PROOFS):
                continue
            winner = self._winner(ranking, self.designs if method["is_goal"] else made[name])
            if winner and (was_run or proven_optimal(ranking, self.designs[winner])):
                answers[name] = winner
        return answers

    def worth_keeping(self, methods: Mapping[str, Row]) -> set[str]:
        """The answers, and the best that each method made with each set of options."""
        variants = (
            self._winner(to_ranking(methods[name]).given(json.loads(options)), ids)
            for (name, options), ids in self.made_by.items()
            if options != "{}" and name in methods
        )
        return {*self.answers(methods).values(), *filter(None, variants)}


def contests(
    designs: Iterable[Row], origins: Iterable[Row], searched: Iterable[Question]
) -> dict[Size, Contest]:
    """Group the rows of a catalog by size."""
    by_size: dict[Size, Contest] = defaultdict(Contest)
    by_design = {}
    for design in designs:
        contest = by_size[size_of(design)]
        contest.designs[design["id"]] = design
        by_design[design["id"]] = contest
    for origin in origins:
        design_id = origin["design_id"]
        if design_id in by_design:
            by_design[design_id].made_by[origin["method"], origin["options"]].add(design_id)
    for n, p, levels, method in searched:
        by_size[n, p, levels].searched.add(method)
    return by_size
