"""Expand a config's grids into tasks."""

import hashlib
import itertools
import json
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from spacefill._utils.limits import MAX_CATALOG_RUNS, MAX_FACTORS, MAX_TASKS, whole
from spacefill.methods import registry
from spacefill.methods.method import Method
from spacefill.methods.registry import METHODS
from spacefill.pipeline.config import Config, Grid
from spacefill.pipeline.dips import dips
from spacefill.published import best_figure, figures
from spacefill.search.effort import step_seconds
from spacefill.store.catalog import Catalog
from spacefill.store.contents import Contents
from spacefill.store.contest import Question, Size, proven_optimal
from spacefill.store.rows import Row, options_text

_NEIGHBOURS = ((1, 0), (0, 1), (-1, 0), (0, -1))


class Task(NamedTuple):
    """One design to make. Nothing but these fields decides what comes out."""

    method: str
    version: int
    n: int
    p: int
    levels: int
    seed: int
    effort: float
    options: str = "{}"
    start: str | None = None  # the id of a design in the reference catalog
    profiles: bool = False

    @property
    def key(self) -> str:
        return hashlib.sha256(json.dumps(self).encode()).hexdigest()[:20]

    @property
    def seconds(self) -> float:
        """About how long it takes on one core, with its scoring."""
        n, p = self.n, self.p
        method = METHODS[self.method]
        steps = method.steps_at_effort_1(n, p, self.levels, json.loads(self.options))
        search = self.effort * steps * step_seconds(n)
        scoring = 0.003 + 2e-5 * n + 1.5e-8 * n * n * p + 1e-10 * min(n, 2000) ** 3
        projections = min(2**p, 256 * p) if self.profiles else 0
        return search + scoring * (1 + projections)

    @property
    def megabytes(self) -> float:
        """About how much memory it takes."""
        overhead = 3e8 if self.n > 1000 else 0
        return (10 * self.n**2 + overhead + 200 * self.n * self.p) / 1e6

    def __str__(self) -> str:
        text = f"{self.method} {self.n} x {self.p}"
        if self.levels != self.n:
            text += f" with {self.levels} levels"
        text += f", seed {self.seed}, effort {self.effort:g}"
        if self.options != "{}":
            text += f" {self.options}"
        if self.start:
            text += f" from {self.start}"
        return text


class _Reference:
    """The catalog that a campaign improves on. It is read only if a grid needs it."""

    def __init__(self, path: Path | None) -> None:
        self.path = path

    @cached_property
    def answers(self) -> dict[Question, Row]:
        contents = Contents.of(Catalog(self.path))
        designs = contents.designs_by_id()
        return {question: designs[design_id] for question, design_id in contents.answers().items()}


def _shapes(grid: Grid, method: Method) -> Iterator[tuple[int, int]]:
    if grid.p == "full":
        return ((n, p) for n in grid.n for p in method.full_widths(n) if 1 < p <= MAX_FACTORS)
    multiples = ((ratio * p, p) for p in grid.p for ratio in grid.runs_per_factor)
    return itertools.chain(itertools.product(grid.n, grid.p), multiples)


def _published_sizes(grid: Grid, method: Method) -> Iterator[Size]:
    """The sizes with a published figure, narrowed by any n, p and levels that the grid gives."""
    choices = grid.n, () if grid.p == "full" else grid.p, grid.levels
    for size in sorted(figures()):
        is_chosen = all(
            value in chosen or not chosen for value, chosen in zip(size, choices, strict=True)
        )
        if is_chosen and best_figure(size, method.ranking.criteria[0]):
            yield size


def _sizes(grid: Grid, method: Method) -> Iterator[Size]:
    if grid.only and not grid.sizes:
        yield from _published_sizes(grid, method)
        return
    for n, p, *own_levels in itertools.chain(grid.sizes, _shapes(grid, method)):
        yield from (
            (n, p, levels) for levels in own_levels or grid.levels or [method.usual_levels(n, p)]
        )


def _reason_to_skip(
    grid: Grid, method: Method, size: Size, options: Any, reference: _Reference
) -> str | None:
    if not registry.applies(method, *size, options):
        return "where the method does not apply"
    if size[0] < grid.min_runs_per_factor * size[1]:
        return "with too few runs for the factors"
    if not (grid.start or grid.only == "behind"):
        return None
    # A recipe is run for the sake of the goal that ranks as it does.
    alike = (other for other in METHODS.values() if other.ranking == method.ranking)
    goal = next((other for other in alike if other.is_goal), method)
    present = reference.answers.get(Question(*size, goal.name))
    if present and not options and proven_optimal(method.ranking, present):
        return "already proven optimal"
    figure = best_figure(size, method.ranking.criteria[0])
    if grid.only == "behind" and (not figure or (present and figure.judge(present)[0] != "behind")):
        return "not behind a published figure"
    return None


def _stored_starts(grid: Grid, method: Method, size: Size, reference: _Reference) -> list[str]:
    n, p, levels = size
    steps = _NEIGHBOURS if grid.start == "neighbours" else ((0, 0),)
    sizes = ((n + dn, p + dp, n + dn if levels == n else levels) for dn, dp in steps)
    goals = [method.name]
    if method.refines and grid.start == "best":
        goals.append(method.refines)
    found = (reference.answers.get(Question(*nearby, goal)) for nearby in sizes for goal in goals)
    return list(dict.fromkeys(row["id"] for row in found if row and row["n"] > 1))


def _starts(
    grid: Grid, method: Method, sizes: list[Size], reference: _Reference
) -> list[tuple[Size, str | None]]:
    """Each size with each design to start from, or with None if the catalog has none."""
    if grid.start == "larger":
        return list(dips(method, sizes, reference.answers).items())
    starts: list[tuple[Size, str | None]] = []
    for size in sizes:
        stored = _stored_starts(grid, method, size, reference) if grid.start else []
        starts += [(size, start) for start in stored] or [(size, None)]
    return starts


def _most_tasks(grid: Grid) -> int:
    crossed = (len(grid.n) + len(grid.runs_per_factor)) * (1 if grid.p == "full" else len(grid.p))
    sizes = (crossed + len(grid.sizes)) * max(len(grid.levels), 1)
    return len(grid.methods) * len(grid.seeds) * sizes


def _check_count(count: int) -> None:
    if count > MAX_TASKS:
        raise ValueError(
            f"The grids hold {count:,} tasks or more, past the limit of {MAX_TASKS:,}."
        )


def _tasks(
    grid: Grid, method: Method, reference: _Reference, left_out: Counter[str]
) -> Iterator[Task]:
    options = method.resolved(grid.options)
    reasons = {
        size: _reason_to_skip(grid, method, size, options, reference)
        for size in _sizes(grid, method)
    }
    left_out.update(filter(None, reasons.values()))
    starts = _starts(
        grid, method, [size for size, reason in reasons.items() if not reason], reference
    )
    _check_count(len(starts) * len(grid.seeds))
    text = options_text(options)
    for (size, start), seed in itertools.product(starts, grid.seeds):
        yield Task(
            method.name, method.version, *size, seed, grid.effort, text, start, grid.profiles
        )


def check(config: Config) -> None:
    """Refuse a config for what can be found wrong without expanding its grids."""
    _check_count(sum(map(_most_tasks, config.grids)))
    for grid in config.grids:
        if grid.runs_per_factor and grid.p != "full":
            whole("n", max(grid.runs_per_factor) * max(grid.p, default=1), most=MAX_CATALOG_RUNS)
        if grid.start or grid.only == "behind":
            Catalog(config.catalog)


def expand(config: Config) -> tuple[list[Task], Counter[str]]:
    """The distinct tasks, and how many sizes were left out for each reason."""
    check(config)
    tasks: dict[Task, None] = {}
    left_out: Counter[str] = Counter()
    reference = _Reference(config.catalog)
    for grid in config.grids:
        for method in map(registry.find, grid.methods):
            tasks |= dict.fromkeys(_tasks(grid, method, reference, left_out))
            _check_count(len(tasks))
    return list(tasks), left_out
