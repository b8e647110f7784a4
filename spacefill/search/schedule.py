"""Temperatures, move widths and maximin targets that set themselves.

All follow from one scale-free quantity, the *mobility*: the share of swaps that climb, times the
move width. That is about how many levels a run wanders from its place. The schedule prescribes
the mobility, and feedback finds the temperature that gives it.
"""

from typing import NamedTuple, Self

Knots = tuple[float, float, float]
"""A value at the start, at `_LATE` and at the end. It moves geometrically in between."""

_LATE = 0.85
_FROZEN = 0.005


class Setting(NamedTuple):
    """What the annealer aims for at one moment of a walk."""

    width: int  # how many levels apart the two runs of a swap may be
    climbing: float  # the share of priced swaps that should be taken though they raise the cost
    margin: float  # how many levels a maximin target lies beyond the record
    passing: float  # the share of swaps that a limit on correlation should let through


def between(knots: Knots, progress: float) -> float:
    start, late, end = knots
    if progress < _LATE:
        return float(start * (late / start) ** (progress / _LATE))
    return float(late * (end / late) ** ((progress - _LATE) / (1 - _LATE)))


class Schedule(NamedTuple):
    """How the settings change from the start of a walk to its end.

    The constants are fitted over sizes from 15 x 4 to 250 x 8; each optimum is flat.
    """

    levels: int
    repeats: int  # runs per level: each is a partner to swap with
    mobility: Knots
    reach: float  # the move width, in mobilities
    margin: Knots = (1.0, 1.0, 1.0)
    passing: Knots = (0.5, 0.2, 0.1)
    heat: float = 1.0  # a factor on the mobility
    least_width: int = 2
    begin: float = 0.0  # a good design is taken up late in the schedule

    @classmethod
    def for_maximin(cls, n: int, p: int, levels: int) -> Self:
        spacing = levels * n ** (-1 / p)  # between neighbouring runs, in levels
        late = (p * spacing / 30) ** 0.5
        margin = (max(spacing, 1.2 * late), 1.2 * late, 0.4 * late)
        mobility = (0.03 * spacing, 0.008 * spacing**0.5, _FROZEN)
        return cls(levels, n // levels, mobility, 8, margin)

    @classmethod
    def for_maxpro(cls, n: int, levels: int) -> Self:
        return cls(levels, n // levels, (0.012 * levels, 0.0012 * levels, _FROZEN), 16)

    @classmethod
    def usual(cls, n: int, p: int, levels: int) -> Self:
        start, late = min(0.006 + 0.002 * p, 0.02), min(0.0003 * p, 0.004)
        late *= max(1 - p / n, 0.2)  # with many factors for its runs, a design freezes later
        return cls(levels, n // levels, (start * levels, late * levels, _FROZEN), 8)

    def at(self, used: float) -> Setting:
        progress = self.begin + used * (1 - self.begin)
        mobility = self.heat * between(self.mobility, progress)
        width = min(max(round(self.reach * mobility), self.least_width), self.levels - 1)
        margin, passing = between(self.margin, progress), between(self.passing, progress)
        return Setting(width, mobility / width / self.repeats, margin, passing)
