"""The best published figures, and how a design stands against them and against the bounds."""

import csv
import math
from collections.abc import Mapping
from functools import cache
from typing import Literal, NamedTuple

from spacefill import criteria
from spacefill._utils.paths import JOINT_FIGURES, PUBLISHED_FIGURES

Verdict = Literal["beaten", "tied", "behind"]
Size = tuple[int, int, int]

SOURCES = {
    "unidoe": "UniDOE",
    "sfd": "sfd 0.1.0",
    "packomania": "Packomania",
    "hokanson": "Hokanson",
    "xiao-xu-2018": "Xiao and Xu (2018)",
    "wang-xiao-xu-2018": "Wang, Xiao and Xu (2018)",
    "nguyen-lin-2012": "Nguyen and Lin (2012)",
    "cioppa-lucas-2007": "Cioppa and Lucas (2007)",
    "de-rainville-2012": "De Rainville et al. (2012)",
}
FREE_CRITERIA = ("min_dist", "covering_radius")  # their figures are for any points, at levels = n
_RELATIVE_TIE = 1e-6
NEAR_THE_BOUND = 0.8  # a gap wider than this is mostly the bound's, which is then out of reach


def lead(criterion: str, ours: float, theirs: float) -> float:
    """How far ahead we are, in the criterion's own units."""
    return ours - theirs if criteria.CRITERIA[criterion].better == "higher" else theirs - ours


class Figure(NamedTuple):
    """A score that a source published for its best design of some size."""

    source: str
    criterion: str
    value: float
    pairs: int | None  # breaks a tie, where the source ranks by it
    rounding: float

    def judge(self, scores: Mapping[str, float]) -> tuple[Verdict, float]:
        """The verdict on this figure, and our lead as a share of it."""
        ahead = lead(self.criterion, scores[self.criterion], self.value)
        if abs(ahead) > max(self.rounding, _RELATIVE_TIE * self.value):
            return "beaten" if ahead > 0 else "behind", ahead / self.value
        fewer = 0 if self.pairs is None else self.pairs - scores[f"{self.criterion}_pairs"]
        if fewer == 0:
            return "tied", 0.0
        return "beaten" if fewer > 0 else "behind", 0.0


class JointFigure(NamedTuple):
    """A published Latin hypercube that is judged on several criteria at once."""

    source: str
    n: int
    p: int
    values: dict[str, float]

    def judge(self, scores: Mapping[str, float]) -> Verdict:
        """The verdict on this design, which is beaten only if we are behind on no criterion."""
        leads = [lead(name, scores[name], value) for name, value in self.values.items()]
        if min(leads) < -1e-9:
            return "behind"
        return "beaten" if max(leads) > 1e-9 else "tied"


@cache
def figures() -> dict[Size, list[Figure]]:
    """The published figures, by (n, p, levels)."""
    table: dict[Size, list[Figure]] = {}
    with open(PUBLISHED_FIGURES, newline="") as file:
        for source, criterion, n, p, levels, value, pairs, rounding in list(csv.reader(file))[1:]:
            figure = Figure(
                source, criterion, float(value), int(pairs) if pairs else None, float(rounding)
            )
            table.setdefault((int(n), int(p), int(levels)), []).append(figure)
    return table


@cache
def joint_figures() -> list[JointFigure]:
    with open(JOINT_FIGURES, newline="") as file:
        header, *rows = csv.reader(file)
    return [
        JointFigure(
            source,
            int(n),
            int(p),
            {name: float(cell) for name, cell in zip(header[3:], rest, strict=True) if cell},
        )
        for source, n, p, *rest in rows
    ]


def best_figure(size: Size, criterion: str) -> Figure | None:
    """The best published figure for a size and a criterion, if there is one."""
    rivals = [figure for figure in figures().get(size, ()) if figure.criterion == criterion]

    def merit(figure: Figure) -> tuple[float, float]:
        return lead(criterion, figure.value, 0), -(figure.pairs or math.inf)

    return max(rivals, key=merit, default=None)


class Standing(NamedTuple):
    """A design's place on one criterion. What is not known is None."""

    score: float
    published: float | None
    source: str | None
    verdict: Verdict | None  # on the published figure
    margin: float | None  # our lead over that figure, as a share of it
    bound: int | None

    @property
    def proven_optimal(self) -> bool:
        return self.score == self.bound

    def __str__(self) -> str:
        parts = [f"{self.score:.7g}"]
        if self.verdict:
            verb = {"beaten": "beats", "tied": "ties", "behind": "is behind"}[self.verdict]
            comparison = f"{verb} {self.source} at this size ({self.published:.7g})"
            if self.margin:
                comparison += f" by {abs(self.margin):.2%}"
            elif self.verdict != "tied":
                comparison += " on pairs at that distance"
            parts.append(comparison)
        if self.bound and self.score >= NEAR_THE_BOUND * self.bound:
            gap = f"{1 - self.score / self.bound:.1%} under the upper bound ({self.bound})"
            parts.append("proven optimal" if self.proven_optimal else gap)
        return "; ".join(parts)


def standing(size: Size, criterion: str, scores: Mapping[str, float]) -> Standing:
    bound = (
        criteria.distance_bound(criterion, *size) if criterion in ("min_l1", "min_l2sq") else None
    )
    figure = best_figure(size, criterion)
    if figure is None:
        return Standing(scores[criterion], None, None, None, None, bound)
    return Standing(
        scores[criterion], figure.value, SOURCES[figure.source], *figure.judge(scores), bound
    )


def standings(
    n: int, p: int, levels: int | None, scores: Mapping[str, float]
) -> dict[str, Standing]:
    """A balanced or continuous design's standing on each criterion with a bound or a figure."""
    size = n, p, levels or n
    names = ["min_l2sq", "min_l1", *(figure.criterion for figure in figures().get(size, ()))]
    fitting = (name for name in names if (name in FREE_CRITERIA) == (levels is None))
    return {name: standing(size, name, scores) for name in fitting if name in scores}
