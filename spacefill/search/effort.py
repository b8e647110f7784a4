"""What an effort means, in steps and in seconds."""

import math

from spacefill._utils.limits import MAX_ANNEALED_RUNS, MAX_EFFORT, number
from spacefill.search.goals import Goal

_YEAR = 365 * 24 * 3600
_RUNS_OF_OVERHEAD = 60  # a step takes as long as this many more runs would
_SECONDS_PER_RUN = 2.8e-10  # of a step, on a server core of 2025

MOST_FACTORS_MOVED = 24  # by gradients. In more, nearly all pairs are close, and swaps do better


def step_seconds(n: int) -> float:
    """About how long one step takes."""
    return (n + _RUNS_OF_OVERHEAD) * _SECONDS_PER_RUN


def steps_at_effort_1(n: int, p: int) -> float:
    """The steps of a search at effort 1: fifteen million at 100 x 10, or about a second.

    The time is in proportion to the cells up to there, and grows slowly beyond, though never so
    slowly that a cell gets fewer than 30 steps.
    """
    size = n * p / 1000
    return max(min(size, size**0.25) * 2.4e9 / (n + _RUNS_OF_OVERHEAD), 30 * n * p)


def is_large(goal: Goal, n: int, p: int, is_plain: bool) -> bool:
    """Whether it is a case for `search.large`."""
    return n > MAX_ANNEALED_RUNS or (is_plain and p <= MOST_FACTORS_MOVED and n >= goal.large_from)


def large_steps_at_effort_1(n: int, p: int) -> float:
    """The steps for a large design: from 1.5 s at 1,000 x 2 to 5 s at a million runs."""
    return float(min(1.35 * (n * p / 1000) ** 0.15, 5) / step_seconds(n))


def mixed_steps_at_effort_1(n: int, p: int) -> float:
    """The steps for mixed factors: fewer for a large design, and more for a small, rugged one."""
    return steps_at_effort_1(n, p) * min(max(600 / (n * p), 0.6), 2)


def free_steps_at_effort_1(n: int, p: int, new_runs: int) -> float:
    """The steps for points in a region: about a second at 80 x 8, and at most five."""
    size = math.sqrt(n * new_runs) * p / 640
    return float(min(max(size**0.67, 1), 5) / step_seconds(n))


def steps_to_settle(cells: int) -> float:
    """Past about this many steps, a second walk gains more than a longer first one."""
    return 30_000 + 30 * cells**2


def checked_work(effort: object, seconds: object) -> tuple[float | None, float | None]:
    """The effort and the time limit. One of them is None, and by default the effort is 1."""
    if seconds is None:
        return number("effort", 1 if effort is None else effort, 1e-9, MAX_EFFORT), None
    if effort is not None:
        raise ValueError("Give effort or seconds, not both.")
    return None, number("seconds", seconds, 1e-9, _YEAR)
