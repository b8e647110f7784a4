"""What an entry in the registry says about its method."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from spacefill import search
from spacefill._utils.arrays import Array, Floats, Ints
from spacefill._utils.limits import MAX_CATALOG_RUNS, MAX_FACTORS, MAX_RUNS
from spacefill.criteria import Ranking
from spacefill.errors import unknown
from spacefill.search import effort
from spacefill.search.deadlines import ANNEALING
from spacefill.search.goals import Goal

Options = Mapping[str, Any]


class Source(NamedTuple):
    """The paper that a method comes from."""

    authors: str
    year: int
    title: str

    def __str__(self) -> str:
        return f"{self.authors} ({self.year}). {self.title}."


@dataclass
class Lineage:
    """What a method reports of the start that it was given."""

    descends: bool = True  # false if a design from elsewhere beat all that came of the start


@dataclass(frozen=True)
class Request:
    """One design to build."""

    n: int
    p: int
    levels: int
    options: Options
    budget: "search.Budget"
    rng: np.random.Generator
    start: Ints | None = None
    mixed_levels: tuple[int, ...] | None = None  # then `levels` is what they have in common
    start_points: Floats | None = None  # the start itself, if it is continuous
    lineage: Lineage = field(default_factory=Lineage)

    def part(self, share: float, **changes: Any) -> Self:
        """This request with a share of what remains of its budget, and with any other changes."""
        return replace(self, budget=self.budget.part(share), **changes)


class Option(NamedTuple):
    """A keyword argument of `generate` that only some methods take."""

    help: str
    check: Callable[[Any], Any]  # returns the value in its plain form, or raises ValueError
    default: Any = None


def choice(help: str, name: str, *choices: str) -> Option:
    """An option with a few values, the first of which is the default."""

    def check(value: Any) -> str:
        if value not in choices:
            raise unknown(name, value, choices)
        return str(value)

    return Option(f"{help}: {', '.join(choices)}", check, choices[0])


def latin_only(widest: Callable[[int], int]) -> Callable[[int, int, Options], int]:
    """A `Method.widest` for a method that builds only Latin hypercubes."""
    return lambda n, levels, options: widest(n) if levels == n else 0


def is_plain(ranking: Ranking, is_latin: bool, options: Options) -> bool:
    """Whether a Latin hypercube is asked for, with no other demands."""
    return is_latin and ranking.given(options).correlation_aim is None and "approach" not in options


@dataclass(frozen=True, kw_only=True)
class Method:
    """One way to make designs: how it builds them, where it applies, and what it promises."""

    name: str
    summary: str
    source: Source
    build: Callable[[Request], Array]
    ranking: Ranking
    is_goal: bool = False
    """Whether all stored designs compete to be its answer. Otherwise it is a recipe."""
    goal: Goal | None = None
    """What the shared searches need to know of it. Without one, it has only its own `build`."""
    widest: Callable[[int, int, Options], int] = lambda n, levels, options: MAX_FACTORS
    """The most factors that it builds for these runs and levels; 0 if it does not apply."""
    full_widths: Callable[[int], Iterable[int]] = lambda n: ()
    """For a construction, the numbers of factors that it gives whole, with none left out."""
    impossible: Callable[[int, int, int], str | None] = lambda n, p, levels: None
    """Why no such design can exist at (n, p, levels), where that is proven."""
    usual_levels: Callable[[int, int], int] = lambda n, p: n
    claims: Callable[[int, int, int, Options], tuple[str, ...]] = lambda n, p, levels, options: ()
    """What it promises at (n, p, levels), beyond balance. `store.gate` knows the words."""
    lasting_claims: Callable[[int, int, int, Options], tuple[str, ...]] | None = None
    """What a stored design of any release must have, where that is less."""
    options: Mapping[str, Option] = field(default_factory=dict)
    start: str | None = None
    """What it does with a design to start from, if it takes one."""
    refines: str | None = None
    """Another goal, whose answers are good starts too."""
    implied_by_start: Callable[[Ints], tuple[int | None, Options]] | None = None
    """The usual levels, if not n, and the options that follow from a start."""
    mixes_levels: bool = False
    work: float = 1.0
    """Its steps at effort 1, as a multiple of a goal's."""
    overrun: Callable[[int, int], float] = ANNEALING.at
    """How long it may go on at (n, p) once its time is up."""
    version: int = 1
    """Raise it when the method changes: a workflow then does this method's tasks again."""

    @property
    def goal_on_levels(self) -> Goal | None:
        """The goal, unless the method is continuous and so has no use for searches on levels."""
        return None if self.ranking.continuous else self.goal

    @property
    def takes_any_factor(self) -> bool:
        """Whether it can search with factors of any kind, and around earlier runs."""
        return bool(self.goal_on_levels and self.goal_on_levels.mixed_objective)

    @property
    def takes_free_points(self) -> bool:
        """Whether it can search under constraints, and choose from candidates."""
        return bool(self.goal and self.goal.potential) and self.ranking.correlation_aim is None

    @property
    def most_runs(self) -> int:
        return MAX_RUNS if self.goal_on_levels else MAX_CATALOG_RUNS

    def is_large(self, n: int, p: int, levels: object, options: Options) -> bool:
        goal = self.goal_on_levels
        if not goal:
            return False
        return effort.is_large(goal, n, p, is_plain(self.ranking, levels == n, options))

    def steps_at_effort_1(self, n: int, p: int, levels: object, options: Options) -> float:
        if self.is_large(n, p, levels, options):
            return effort.large_steps_at_effort_1(n, p)
        return self.work * effort.steps_at_effort_1(n, p)

    def resolved(self, options: Options) -> dict[str, Any]:
        """The options, checked, with the defaults filled in."""
        unexpected = [name for name in options if name not in self.options]
        if unexpected:
            raise unknown(f"option of {self.name}", unexpected[0], self.options)
        values = {
            name: option.default if options.get(name) is None else option.check(options[name])
            for name, option in sorted(self.options.items())
        }
        return {name: value for name, value in values.items() if value is not None}

    def properties(
        self,
        n: int,
        p: int,
        levels: int | tuple[int, ...],
        options: Options,
        *,
        stored: bool = False,
    ) -> tuple[str, ...]:
        """What its design of this size must have. For a `stored` one, what every release gave."""
        if self.ranking.continuous:
            return ()
        if isinstance(levels, tuple):
            return ("balanced",)
        properties = {"balanced", "latin"} if levels == n else {"balanced"}
        if min(n, p) > 1:
            claims = self.lasting_claims if stored and self.lasting_claims else self.claims
            properties.update(claims(n, p, levels, options))
        return tuple(sorted(properties))


L1 = Ranking(("min_l1", "min_l1_pairs"))
L2 = Ranking(("min_l2sq", "min_l2sq_pairs"))
ORTHOGONAL = Ranking(("rho_max", *L2.criteria))
