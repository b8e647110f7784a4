"""Keep a time limit: end within 1.2 times it plus 20 ms, or refuse it before any work."""

import math
from typing import NamedTuple

_TOLERANCE, _GRACE = 1.2, 0.02


class Overrun(NamedTuple):
    """The seconds of a method's work that cannot be cut short: its set-up, and its last step.

    Each figure is about twice what a server core of 2025 takes.
    """

    pair_cell: float = 0.0  # for each pair of runs, and factor
    pair: float = 0.0
    cell: float = 4e-7

    def at(self, n: int, p: int, new_runs: int | None = None) -> float:
        """The seconds at n x p. If only `new_runs` move, only their pairs count."""
        return (new_runs or n) * n * (self.pair_cell * p + self.pair) + self.cell * n * p


ANNEALING = Overrun(pair_cell=1e-9, pair=3e-8)
LARGE = Overrun(cell=4e-7)
SCORING = Overrun(pair_cell=4e-9, pair=2e-8)  # by one criterion


def least_seconds(overrun: float) -> float:
    """The shortest limit that can be kept with this overrun, rounded up to two digits."""
    seconds = (overrun - _GRACE) / _TOLERANCE
    if seconds <= 0:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(seconds)) - 1)
    return float(f"{math.ceil(seconds / unit) * unit:.2g}")


def seconds_to_search(seconds: float, overrun: float, what: str) -> float:
    """What is left of the limit for the work that watches the clock."""
    least = least_seconds(overrun)
    if seconds < least:
        raise ValueError(
            f"{what} needs at least {least:g} seconds, not {seconds:g}. Allow that, or give effort."
        )
    return max(min(seconds, _TOLERANCE * seconds + _GRACE - overrun), 1e-9)
