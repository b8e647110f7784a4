"""How long a search may run: in steps, so that a seed repeats its design, or in seconds."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from spacefill._utils.clock import clock


@dataclass
class Budget:
    """An allowance of work. A step is the pricing of one swap; other work is counted in kind.

    `report` hears the share that is spent, now and then. It may raise to stop the search.
    """

    steps: float
    seconds: float | None = None  # if set, the clock decides and `steps` is only an estimate
    report: Callable[[float], None] | None = None
    parent: "Budget | None" = None
    spent: float = 0.0
    began: float = field(default_factory=clock)

    @property
    def used(self) -> float:
        """The share that is spent: 1 or more at the end."""
        if self.seconds is None:
            return self.spent / max(self.steps, 1e-9)
        return (clock() - self.began) / max(self.seconds, 1e-9)

    @property
    def _share_left(self) -> float:
        return max(0.0, 1 - self.used)

    @property
    def left(self) -> float:
        """The steps that remain, as far as is known."""
        return self.steps * self._share_left

    @property
    def seconds_left(self) -> float:
        """The time that remains. Infinite where steps decide, so that seeds repeat."""
        return math.inf if self.seconds is None else self.seconds * self._share_left

    def spend(self, steps: float) -> None:
        self.spent += steps
        if self.parent:
            self.parent.spend(steps)
        if self.report:
            self.report(min(self.used, 1.0))

    def part(self, share: float) -> "Budget":
        """A share of what remains."""
        share *= self._share_left
        return Budget(share * self.steps, self.seconds and share * self.seconds, parent=self)

    def split(self, parts: float) -> Iterator["Budget"]:
        """What remains, in equal parts: at least one, and fewer than asked if they overrun."""
        for remaining in range(max(1, round(parts)), 0, -1):
            yield self.part(1 / remaining)
            if self.used >= 1:
                return

    def turns(self, steps: float) -> Iterator[int]:
        """Count turns of this many steps each: at least one, and until all is spent."""
        turn = 0
        while turn == 0 or self.used < 1:
            yield turn
            turn += 1
            self.spend(steps)
