"""How to search for the runs of an experiment."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple, Self

from spacefill import search
from spacefill._utils.limits import checked_seed
from spacefill._utils.progress import progress_display
from spacefill.criteria import Ranking
from spacefill.methods import registry
from spacefill.methods.method import Method
from spacefill.search import deadlines
from spacefill.search.effort import checked_work, step_seconds
from spacefill.search.free.potentials import Potential
from spacefill.search.objectives import Objective


class Settings(NamedTuple):
    """The arguments that steer a search, once they have been checked."""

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

    def checked_options(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """The options that are given, if the method takes them. Every method takes `levels`."""
        given = {name: value for name, value in options.items() if value is not None}
        self.method.resolved({name: value for name, value in given.items() if name != "levels"})
        return given

    @property
    def ranking(self) -> Ranking:
        return self.method.ranking.given({"max_correlation": self.max_correlation})

    @property
    def limits_correlation(self) -> bool:
        return self.ranking.correlation_aim is not None

    def _cannot(self, task: str, able: list[str]) -> ValueError:
        return ValueError(f"{self.method.name} cannot {task}. Use one of: {', '.join(able)}.")

    def potential(self, task: str) -> type[Potential]:
        """The goal's form for free points. If it has none, the error says what `task` needs it."""
        goal = self.method.goal
        if not (self.method.takes_free_points and goal and goal.potential):
            raise self._cannot(task, registry.goals_for_free_points())
        return goal.potential

    def mixed_objective(self, task: str) -> type[Objective]:
        """The goal's form for factors of any kind. A continuous goal has it only for a `part`."""
        goal = self.method.goal if self.is_a_part else self.method.goal_on_levels
        if not (goal and goal.mixed_objective):
            raise self._cannot(task, registry.goals_for_any_factor())
        return goal.mixed_objective

    def part(self, share: float) -> Self:
        """The settings of a smaller search on the way, with this share of the work."""
        return self._replace(
            is_a_part=True,
            effort=self.effort and share * self.effort,
            seconds=self.seconds and share * self.seconds,
        )

    @contextmanager
    def budget(
        self, steps_at_effort_1: float, n: int, p: int, overrun: float = 0
    ) -> Iterator["search.Budget"]:
        """The budget of one search, which shows its progress unless `quiet`."""
        steps, seconds = (self.effort or 1) * steps_at_effort_1, self.seconds
        if seconds is not None:
            what = f"{self.method.name} at {n:,} x {p}"
            seconds = deadlines.seconds_to_search(seconds, 0 if self.is_a_part else overrun, what)
            steps = seconds / step_seconds(n)
        with progress_display(f"{self.method.name} {n} x {p}") as show:
            yield search.Budget(steps, seconds, None if self.quiet else show)

    def __str__(self) -> str:
        work = f"for {self.seconds:g} s" if self.seconds else f"at effort {self.effort:g}"
        return f"a search {work}, with seed {self.seed}"
