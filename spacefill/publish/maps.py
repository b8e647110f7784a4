"""For one goal, maps of its sizes, coloured by how each design stands."""

import bisect
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from spacefill.publish.answers import Answer
from spacefill.published import NEAR_THE_BOUND

_MARGINS, _VERY_NEAR = (0.01, 0.05), 0.9
_EFFICIENCIES = {"min_l1": "l1_efficiency", "min_l2sq": "l2_efficiency"}
_MOST_COLUMNS = 100  # as many as fit the page
_FEWEST_COLUMNS = 4  # fewer sizes read better as a list
SHADES = {
    "behind": "Behind the published figure",
    "tied": "Tied",
    "ahead-0": "Ahead by under 1%",
    "ahead-1": "Ahead by 1 to 5%",
    "ahead-2": "Ahead by over 5%",
    "open-1": "No figure; efficiency from 80%",
    "open-2": "No figure; efficiency from 90%",
    "plain": "No figure to compare with",
}


class Map(NamedTuple):
    """A grid of sizes, with runs across and factors down."""

    runs: dict[int, int]  # the column of each n
    factors: dict[int, int]  # the row of each p
    answers: list[Answer]

    @property
    def has_every_n(self) -> bool:
        return max(self.runs) - min(self.runs) < len(self.runs)


class Atlas(NamedTuple):
    """The maps of all sizes with one number of levels."""

    title: str
    maps: list[Map]
    scattered: list[Answer]  # those that would leave a map mostly empty


def efficiency(answer: Answer) -> float | None:
    """The least distance over its bound, if the goal ranks by it and the bound is within reach."""
    column = _EFFICIENCIES.get(answer.criterion)
    value: float | None = answer.design[column] if column else None
    return value if value and value >= NEAR_THE_BOUND else None


def shade(answer: Answer) -> str:
    """The key in `SHADES` of an answer's colour."""
    place = answer.standing
    if place and place.verdict == "beaten":
        return f"ahead-{bisect.bisect(_MARGINS, place.margin or 0)}"
    if place and place.verdict:
        return place.verdict
    share = efficiency(answer)
    if share is None:
        return "plain"
    return "open-2" if share >= _VERY_NEAR else "open-1"


def _places(values: set[int]) -> dict[int, int]:
    return {value: place for place, value in enumerate(sorted(values))}


def _next_block(sizes: list[tuple[int, int]]) -> tuple[set[int], set[int]]:
    """The first n of the longest row, and each p that has at least half of them."""
    longest = Counter(p for _, p in sizes).most_common(1)[0][0]
    runs = sorted(n for n, p in sizes if p == longest)
    if len(runs) > _MOST_COLUMNS:
        last = runs[_MOST_COLUMNS - 1]
        round_end = [n for n in runs if n <= last - last % _MOST_COLUMNS]
        runs = round_end if 2 * len(round_end) > _MOST_COLUMNS else runs[:_MOST_COLUMNS]
    columns = set(runs)
    lengths = Counter(p for n, p in sizes if n in columns)
    return columns, {p for p, length in lengths.items() if 2 * length >= len(columns)}


def _lies_in(answer: Answer, runs: set[int], factors: set[int]) -> bool:
    return answer.question.n in runs and answer.question.p in factors


def _atlas(title: str, answers: list[Answer]) -> Atlas:
    maps = []
    left = answers
    while left:
        runs, factors = _next_block([(answer.question.n, answer.question.p) for answer in left])
        if len(runs) < _FEWEST_COLUMNS:
            break
        # Sizes that an earlier map has are drawn again, so that a gap always means a missing size.
        within = [answer for answer in answers if _lies_in(answer, runs, factors)]
        maps.append(Map(_places(runs), _places(factors), within))
        left = [answer for answer in left if not _lies_in(answer, runs, factors)]
    maps.sort(key=lambda grid: (min(grid.factors), min(grid.runs)))
    return Atlas(title, maps, left)


def atlases(answers: Sequence[Answer]) -> list[Atlas]:
    """An atlas for the Latin or continuous designs, and one for each smaller number of levels."""
    groups = defaultdict(list)
    for answer in sorted(answers, key=lambda answer: answer.question):
        n, _, levels, _ = answer.question
        groups[0 if levels == n else levels].append(answer)
    is_continuous = not any(answer.design["levels"] for answer in groups.get(0, ()))
    usual = "Continuous designs" if is_continuous else "Latin hypercubes"
    return [
        _atlas(f"{levels} levels" if levels else usual, group)
        for levels, group in sorted(groups.items())
    ]
