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
    runs: dict[int, int]  # the column of each n
    factors: dict[int, int]  # the row of each p
    answers: list[Answer]

    @property
    def has_every_n(self) -> bool:
        return max(self.runs) - min(self.runs) < len(self.runs)


class Atlas(NamedTuple):
    """The sizes with one kind of levels."""

    title: str
    maps: list[Map]
    scattered: list[Answer]  # those that would leave a map mostly empty


def efficiency(answer: Answer) -> float | None:
    """For a goal that ranks by a least distance, that over its bound, if it is telling."""
    column = _EFFICIENCIES.get(answer.criterion)
    value: float | None = answer.design[column] if column else None
    return value if value and value >= NEAR_THE_BOUND else None


def shade(answer: Answer) -> str:
    place, share = answer.standing, efficiency(answer)
    if place and place.verdict == "beaten":
        return f"ahead-{bisect.bisect(_MARGINS, place.margin or 0)}"
    if place and place.verdict:
        return place.verdict
    return "plain" if share is None else f"open-{1 + (share >= _VERY_NEAR)}"


def _places(values: set[int]) -> dict[int, int]:
    return {value: place for place, value in enumerate(sorted(values))}


def _next_block(answers: list[Answer]) -> tuple[set[int], set[int]]:
    """The first n of the longest row, and each p that has at least half of them."""
    longest = Counter(it.question.p for it in answers).most_common(1)[0][0]
    runs = sorted(it.question.n for it in answers if it.question.p == longest)
    if len(runs) > _MOST_COLUMNS:
        last = runs[_MOST_COLUMNS - 1]
        round_end = [n for n in runs if n <= last - last % _MOST_COLUMNS]
        runs = round_end if 2 * len(round_end) > _MOST_COLUMNS else runs[:_MOST_COLUMNS]
    columns = set(runs)
    lengths = Counter(it.question.p for it in answers if it.question.n in columns)
    return columns, {p for p, length in lengths.items() if 2 * length >= len(columns)}


def _atlas(title: str, answers: list[Answer]) -> Atlas:
    maps, left = [], answers
    while left:
        runs, factors = _next_block(left)
        if len(runs) < _FEWEST_COLUMNS:
            break
        # Sizes that an earlier map has are drawn again, so that a gap always means a missing size.
        within = [it for it in answers if it.question.n in runs and it.question.p in factors]
        maps.append(Map(_places(runs), _places(factors), within))
        left = [it for it in left if it.question.n not in runs or it.question.p not in factors]
    return Atlas(title, sorted(maps, key=lambda it: (min(it.factors), min(it.runs))), left)


def atlases(answers: Sequence[Answer]) -> list[Atlas]:
    """One for the Latin hypercubes or free points, and one for each smaller number of levels."""
    groups = defaultdict(list)
    for answer in sorted(answers, key=lambda it: it.question):
        n, _, levels, _ = answer.question
        groups[0 if levels == n else levels].append(answer)
    is_continuous = not any(it.design["levels"] for it in groups.get(0, ()))
    usual = "Continuous designs" if is_continuous else "Latin hypercubes"
    return [
        _atlas(f"{levels} levels" if levels else usual, group)
        for levels, group in sorted(groups.items())
    ]
