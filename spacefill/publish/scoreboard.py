"""How a catalog stands against all published figures, by source."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from spacefill.publish.formats import Cell, Table
from spacefill.published import SOURCES, figures, joint_figures
from spacefill.store.contents import Contents
from spacefill.store.contest import Question
from spacefill.store.rows import to_ranking

VERDICTS = ("beaten", "tied", "behind", "missing")
_WEAK = {("sfd", "cd2")}  # a lead over these says little, so they come last and without it


class Outcome(NamedTuple):
    source: str
    criterion: str
    verdict: str
    margin: float | None = None


def weak_sources(criterion: str) -> list[str]:
    """The sources whose designs are so poor by this criterion that a lead says little."""
    return sorted(SOURCES[source] for source, weak_by in _WEAK if weak_by == criterion)


def outcomes(contents: Contents) -> Iterator[Outcome]:
    """The verdict on each published figure."""
    designs = contents.designs_by_id()
    best = contents.answers()
    contests = contents.contests()
    rankings = {row["name"]: to_ranking(row) for row in contents.methods if row["is_goal"]}
    goal_for = {
        ranking.criteria[0]: name
        for name, ranking in rankings.items()
        if ranking.max_correlation is None
    }
    for size, listed in figures().items():
        for figure in listed:
            design_id = best.get(Question(*size, goal_for.get(figure.criterion, "")))
            judged = figure.judge(designs[design_id]) if design_id else ("missing", None)
            yield Outcome(figure.source, figure.criterion, *judged)
    for joint in joint_figures():
        stored = contests[joint.n, joint.p, joint.n].designs.values()
        verdicts = [joint.judge(design) for design in stored if design["levels"]]
        yield Outcome(
            joint.source, "several at once", min(verdicts, key=VERDICTS.index, default="missing")
        )


def _place(table: tuple[str, str]) -> tuple[bool, int, str]:
    source, criterion = table
    return table in _WEAK, list(SOURCES).index(source), criterion


def standings_table(contents: Contents) -> Table:
    groups = defaultdict(list)
    for outcome in outcomes(contents):
        groups[outcome.source, outcome.criterion].append(outcome)
    rows = []
    for source, criterion in sorted(groups, key=_place):
        count = Counter(outcome.verdict for outcome in groups[source, criterion])
        margins = [
            outcome.margin for outcome in groups[source, criterion] if outcome.margin is not None
        ]
        leads = [
            f"{measure(margins):+.2%}" if margins else "" for measure in (min, statistics.median)
        ]
        name = SOURCES[source]
        if (source, criterion) in _WEAK:
            name, leads = f"{name}, weak designs", ["", ""]
        rows.append([name, criterion, *(count[verdict] for verdict in VERDICTS), *leads])
    totals = Counter(outcome.verdict for group in groups.values() for outcome in group)
    rows.append(["All", "", *(totals[verdict] for verdict in VERDICTS), "", ""])
    return Table(
        "Published figures, by how the catalog's design of that size compares.",
        ["source", "criterion", *VERDICTS, "least lead", "median lead"],
        [[Cell(str(value)) for value in row] for row in rows],
    )
