"""How to search for the runs of an experiment."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, Self

from spacefill import search
from spacefill.criteria import Ranking
from spacefill.limits import checked_seed
from spacefill.methods import registry
from spacefill.methods.method import Method
from spacefill.progress import progress_display
from spacefill.search import deadlines
from spacefill.search.effort import checked_work, step_seconds

FREE_GOALS = ("maximin", "maxpro", "uniform")


class Settings(NamedTuple):
    method: Method
    seed: int
    effort: float | None
    seconds: float | None
    max_correlation: float | None
    quiet: bool
    is_a_part: bool = False  # of a search that has already allowed for its overrun

    @classmethod
    def checked(
        cls,
        method: str,
        seed: int,
        effort: float | None,
        seconds: float | None = None,
        max_correlation: float | None = None,
        quiet: bool = False,
    ) -> Self:
        found = registry.find(method)
        given = {} if max_correlation is None else {"max_correlation": max_correlation}
        limit = found.resolved(given).get("max_correlation")
        return cls(found, checked_seed(seed), *checked_work(effort, seconds), limit, quiet)

    @property
    def ranking(self) -> Ranking:
        return self.method.ranking.given({"max_correlation": self.max_correlation})

    def free_goal(self, task: str) -> str:
        """The name of the goal among those for free points."""
        goal = self.method.name.removesuffix("-continuous")
        if goal not in FREE_GOALS:
            raise ValueError(
                f"{self.method.name} cannot {task}. Use one of: {', '.join(FREE_GOALS)}."
            )
        return goal

    def part(self, share: float) -> Self:
        """For a smaller search on the way, by the goal of the same name on levels."""
        return self._replace(
            method=registry.find(self.method.name.removesuffix("-continuous")),
            is_a_part=True,
            effort=self.effort and share * self.effort,
            seconds=self.seconds and share * self.seconds,
        )

    @contextmanager
    def budget(
        self, steps_at_effort_1: float, n: int, p: int, overrun: float = 0
    ) -> Iterator["search.Budget"]:
        """It shows its progress, unless `quiet`."""
        steps, seconds = (self.effort or 1) * steps_at_effort_1, self.seconds
        if seconds is not None:
            what = f"{self.method.name} at {n:,} x {p}"
            seconds = deadlines.seconds_to_search(seconds, overrun * (not self.is_a_part), what)
            steps = seconds / step_seconds(n)
        with progress_display(f"{self.method.name} {n} x {p}") as show:
            yield search.Budget(steps, seconds, None if self.quiet else show)

    def __str__(self) -> str:
        work = f"for {self.seconds:g} s" if self.seconds else f"at effort {self.effort:g}"
        return f"a search {work}, with seed {self.seed}"
