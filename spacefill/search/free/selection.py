"""Choose rows of a table: greedily, and then by exchanges under a tabu rule."""

from collections.abc import Callable, Sequence

import numpy as np

from spacefill._utils.arrays import Array, Floats, Ints
from spacefill.axes import Axis
from spacefill.search.bits import new_stream
from spacefill.search.budget import Budget
from spacefill.search.effort import step_seconds
from spacefill.search.free import exchanges
from spacefill.search.free.potentials import Evenness, Potential
from spacefill.search.free.sweeps import Cloud, appraise, coordinates, subsample

_SAMPLE = 4096  # of the rows, to stand for the table in a discrepancy
_MARGINS = 0.1, 0.03, 0.01, 0.2  # how far a maximin target lies beyond the record, in turn
_SHARE_FOR_TIES, _SHARE_FOR_MARGINS = 0.3, 0.7
_NEAR_ENOUGH = 2.0  # runs, between a margin's counts and the population's
_MARGIN_WEIGHT = 10.0  # of the penalty on the margins, beside the discrepancy
_MARGIN_HEAT = 0.05, 0.005  # the first and the last temperature, on the scale of that penalty


class _Chooser:
    """Exchanges among these rows, by one potential."""

    def __init__(
        self, potential: Potential, axes: Sequence[Axis], rows: Floats, old: Floats, sample: Floats
    ) -> None:
        self.potential, self.axes, self.rows, self.old = potential, axes, rows, old
        x, size = coordinates(potential, axes, np.vstack([rows, old, sample])), len(rows)
        self.table = exchanges.Table(
            x, np.zeros(size), np.zeros(size, np.int64), np.empty_like(x[0])
        )
        self.old_places = size + np.arange(len(old))
        self.sample_places = size + len(old) + np.arange(len(sample))

    def greedy(self, n: int) -> Ints:
        rows, chosen = self.rows, np.empty(n, np.int64)
        self.table.field[:] = np.finfo(float).min
        if not len(self.old):  # it starts from the outermost row
            self.table.field[np.square(rows - rows.mean(axis=0)).sum(axis=1).argmax()] = -np.inf
        exchanges.farthest_first(self.potential, self.table, self.old_places, chosen)
        return chosen

    def appraised(self, chosen: Ints) -> tuple[int, float, float]:
        cloud = Cloud.of(self.potential, self.axes, self.rows[chosen], self.old, self.old[:0])
        return appraise(self.potential, cloud)

    def attraction(self, runs: int) -> Floats:
        """Each row's energy with the sample."""
        self.table.field[:] = 0
        weight = -runs / len(self.sample_places)
        exchanges.charge_all(self.potential, self.table, self.sample_places, weight)
        return self.table.field.copy()

    def _lay_out(self, potential: Potential, chosen: Ints, attraction: Floats | float) -> None:
        """Compute the fields afresh, since they gather rounding errors."""
        self.table.field[:] = attraction
        self.table.barred[chosen] = exchanges.NEVER
        exchanges.charge_all(potential, self.table, np.append(chosen, self.old_places), 1.0)
        if potential.pairs_runs_with_themselves():
            exchanges.charge_with_themselves(potential, self.table)

    def _pass_steps(self, runs: int) -> float:
        """What one pass over the table counts for."""
        x = self.table.x
        return (1e-7 + len(self.rows) * (5e-10 + 2e-11 * x.itemsize * len(x))) / step_seconds(runs)

    def with_true_margins(
        self,
        chosen: Ints,
        attraction: Floats,
        population: Floats,
        budget: Budget,
        rng: np.random.Generator,
    ) -> Ints:
        """Anneal with a penalty on the margins, until each is near enough to the population's."""
        stream, noise = new_stream(rng), rng.gumbel(size=2 * len(self.rows))
        margins = exchanges.Margins.of(self.rows, chosen, self.old, population)
        best, record = chosen.copy(), np.abs(margins.surplus).max()
        chosen, turns = chosen.copy(), min(len(chosen), 64)
        runs = len(chosen) + len(self.old)
        margin_seconds = 7e-10 * (margins.bins.size + 4 * margins.surplus.size)
        steps = 2 * self._pass_steps(runs) + margin_seconds / step_seconds(runs)
        self.table.barred[:] = 0
        self._lay_out(self.potential, chosen, attraction)
        for _ in budget.turns(turns * steps + 2e-5 / step_seconds(runs)):
            if record <= _NEAR_ENOUGH:
                break
            first, last = _MARGIN_HEAT
            temperature = _MARGIN_WEIGHT * first * (last / first) ** min(budget.used, 1)
            exchanges.exchange_for_margins(
                self.potential,
                self.table,
                margins,
                chosen,
                turns,
                _MARGIN_WEIGHT,
                temperature * noise,
                stream,
            )
            if (worst := np.abs(margins.surplus).max()) < record:
                best, record = chosen.copy(), worst
        return best

    def improved(
        self,
        chosen: Ints,
        attraction: Floats | float,
        standing: Callable[[Ints], tuple[float, float]],
        budget: Budget,
        stream: Array,
    ) -> Ints:
        """The best choice seen, by its standing."""
        potential, table, n = self.potential, self.table, len(chosen)
        best, record, turn, runs = chosen, standing(chosen), 0, n + len(self.old)
        pass_steps = self._pass_steps(runs)
        for stage in budget.turns(runs * pass_steps):
            if potential.is_maximin():
                target = -record[0] * (1 + _MARGINS[stage % len(_MARGINS)]) ** 2
                potential = potential._replace(unit=np.float32(1 / target))
            chosen = chosen.copy()
            self._lay_out(potential, chosen, attraction)
            for _ in range(12):
                first = turn
                turn = exchanges.exchange(
                    potential, table, chosen, first, first + 1 + n // 2, stream
                )
                budget.spend(2 * (turn - first) * pass_steps + 5e-5 / step_seconds(runs))
                if (found := standing(chosen)) < record:
                    best, record = chosen.copy(), found
                if turn == first or budget.used >= 1:
                    break
        return best


def _far_apart(chooser: _Chooser, n: int, budget: Budget, stream: Array) -> Ints:
    """The largest least distance. Where many choices have it, the one with the most even counts."""
    axes, rows, old = chooser.axes, chooser.rows, chooser.old
    has_ties = any(2 * len(np.unique(column)) <= len(column) for column in rows.T)

    def by_distance(chosen: Ints) -> tuple[float, float]:
        return -chooser.appraised(chosen)[1], 0

    share = 1 - _SHARE_FOR_TIES if has_ties else 1
    chosen = chooser.improved(chooser.greedy(n), 0, by_distance, budget.part(share), stream)
    if not has_ties:
        return chosen
    least = min(chooser.appraised(chosen)[1], len(axes)) * (1 - 1e-5)
    evenness = Evenness(np.float64(least), np.float64(len(axes)), chooser.potential.tables)
    evener = _Chooser(evenness, axes, rows, old, old[:0])

    def by_counts(chosen: Ints) -> tuple[float, float]:
        return -min(chooser.appraised(chosen)[1], least), evener.appraised(chosen)[2]

    return evener.improved(chosen, 0, by_counts, budget.part(1), stream)


def farthest_first(
    potential: Potential, axes: Sequence[Axis], rows: Floats, old: Floats, n: int
) -> Ints:
    """The places of n rows, each the farthest from the `old` runs and from those before it."""
    return _Chooser(potential, axes, rows, old, old[:0]).greedy(n)


def _by_cost(chooser: _Chooser, attraction: Floats, n: int, budget: Budget, stream: Array) -> Ints:
    def cost(chosen: Ints) -> tuple[float, float]:
        return chooser.appraised(chosen)[2] + attraction[chosen].sum(), 0

    return chooser.improved(np.arange(n), attraction, cost, budget, stream)


def _as_shares(points: Floats, population: Floats, axes: Sequence[Axis]) -> Floats:
    """Each ordered value as the share of the population below it, so that skew does not matter."""
    shares = points.copy()
    for k in np.flatnonzero([axis.ordered for axis in axes]):
        rising = np.sort(population[:, k])
        places = rising.searchsorted(points[:, k]) + rising.searchsorted(points[:, k], "right")
        shares[:, k] = places / (2 * len(rising))
    return shares


def choose(
    kind: type[Potential],
    axes: Sequence[Axis],
    rows: Floats,
    old: Floats,
    population: Floats,
    n: int,
    budget: Budget,
    rng: np.random.Generator,
) -> Ints:
    """The places of the best n of these distinct rows, among the `old` runs.

    A potential that follows a sample follows the `population`, in which rows may repeat.
    """
    shuffled, stream = rng.permutation(len(rows)), new_stream(rng)
    rows = rows[shuffled]  # so that no tie is settled by the table's order
    if not kind.follows_sample():
        chooser = _Chooser(kind.over(axes, rows), axes, rows, old, old[:0])
        if chooser.potential.is_maximin():
            return shuffled[_far_apart(chooser, n, budget, stream)]
        return shuffled[_by_cost(chooser, np.zeros(len(rows)), n, budget, stream)]
    rows, old, population = (
        _as_shares(points, population, axes) for points in (rows, old, population)
    )
    sample = subsample(rng.permutation(population), _SAMPLE)
    chooser = _Chooser(kind.over(axes, population), axes, rows, old, sample)
    attraction = chooser.attraction(n + len(old))
    chosen = _by_cost(chooser, attraction, n, budget.part(1 - _SHARE_FOR_MARGINS), stream)
    return shuffled[chooser.with_true_margins(chosen, attraction, population, budget.part(1), rng)]
