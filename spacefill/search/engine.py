"""The annealing kernel: Metropolis swaps of nearby levels, one factor at a time.

While a factor is visited, the pair matrix holds every pair's value *without* that factor. So a
swap is priced in one branch-free pass over two rows, and taking it changes the matrix not at all.
One streaming pass moves the matrix on to the next factor.
"""

from typing import Any, NamedTuple

import numpy as np

from spacefill._utils.arrays import Array
from spacefill.search.bits import below, tolerance
from spacefill.search.jit import helper, kernel
from spacefill.search.objectives import Objective, Real
from spacefill.search.pairs import closer

_GAUGE_FIELDS = np.dtype(
    [
        # Set by the caller.
        ("temperature", "f8"),
        ("width", "i8"),  # how many levels apart the two runs of a swap may be
        ("margin", "f8"),  # how many levels a maximin target lies beyond the record
        ("limit", "f8"),  # on the inner product of two centred factors; infinite for none
        ("slack", "f8"),  # the temperature of the excess over that limit
        # The state of the walk.
        ("turn", "i8"),  # which of the free factors is left out of the pair matrix
        ("energy", "f8"),  # relative to the start
        ("excess", "f8"),  # the sum of squared overshoots of the limit
        ("crowding", "i8"),  # pairs at the record distance, plus _CLOSER for each pair under it
        # The best design seen.
        ("best_energy", "f8"),
        ("best_excess", "f8"),
        ("record", "f8"),
        ("record_pairs", "i8"),
        # Counts that the caller steers by.
        ("priced", "i8"),
        ("climbs", "i8"),
        ("refused", "i8"),  # climbs refused at temperature 0, and the sum of their logarithms
        ("log_rises", "f8"),
    ],
    align=True,
)
GAUGE = np.dtype((np.record, _GAUGE_FIELDS))  # so that its fields are attributes without Numba too
SWEEPS = 2  # in a visit, each run is offered this many swaps with a higher level
_CLOSER = 1 << 32
_PAIRS_FOR_RECORDS = 4_000_000  # in one visit


class Walk(NamedTuple):
    x: Array  # (p, padded n) levels
    best: Array  # the same, of the best design seen
    first: int  # the runs before this one never change, so their rows of `pairs` are not kept
    factors: Array  # the factors that may change
    order: Array  # (p, m) the runs that may change, by rising level
    above: Array  # (p, m) for each place in `order`, the first place with a higher level
    repeats: int  # runs per level
    slices: Array  # each run's slice; runs of two slices trade only within a bin of levels
    bin_width: int
    mirrored: bool  # whether run n - 1 - a is, and must stay, the mirror image of run a
    pairs: Array  # (n - first, padded n)
    solos: Array
    centred: Array  # (n, p) levels less the middle one, if correlation is limited
    gram: Array  # (p, p) their inner products
    spare: Array  # two rows of working space
    stream: Array
    gauge: Array  # one GAUGE record


@helper
def _move_on(objective: Objective, walk: Walk, done: int, k: int) -> None:
    """Put factor `done` (if not -1) back into the pair matrix, and take factor k out."""
    x = walk.x
    for a in range(walk.first, len(walk.solos)):
        u, v, row = x[done, a], x[k, a], walk.pairs[a - walk.first]
        if done < 0:
            for j in range(x.shape[1]):
                row[j] = objective.split(row[j], objective.term_in(k, v, x[k, j]))
        else:
            walk.solos[a] *= objective.solo_in(done, u)
            for j in range(x.shape[1]):
                rest = objective.split(row[j], objective.term_in(k, v, x[k, j]))
                row[j] = objective.join(rest, objective.term_in(done, u, x[done, j]))
        walk.solos[a] /= objective.solo_in(k, v)


@helper
def _is_third(j: int, a: int, b: int, n: int) -> Any:
    """Whether j is a run other than a and b. In 32 bits, this vectorises as widely as float32."""
    run = np.int32(j)
    return (run != np.int32(a)) & (run != np.int32(b)) & (run < np.int32(n))


@helper
def _rise(objective: Objective, walk: Walk, k: int, a: int, b: int, target: Real) -> float:
    x, n = walk.x, len(walk.solos)
    with_a, with_b = walk.pairs[a - walk.first], walk.pairs[b - walk.first]
    u, v = x[k, a], x[k, b]
    total = zero = x.dtype.type(0)
    for j in range(x.shape[1]):
        term_a, term_b = objective.term_in(k, u, x[k, j]), objective.term_in(k, v, x[k, j])
        change = objective.change(with_a[j], with_b[j], term_a, term_b, target)
        total += change if _is_third(j, a, b, n) else zero
    rise = np.float64(total)
    if objective.pairs_runs_with_themselves():
        own_a, own_b = objective.term_in(k, u, u), objective.term_in(k, v, v)
        rise += 0.5 * objective.change(with_a[a], with_b[b], own_a, own_b, target)
        solo_a, solo_b = objective.solo_in(k, u), objective.solo_in(k, v)
        rise -= n * (walk.solos[a] - walk.solos[b]) * (solo_b - solo_a)
    return rise


@helper
def _crowding_rise(objective: Objective, walk: Walk, k: int, a: int, b: int) -> int:
    x, n = walk.x, len(walk.solos)
    with_a, with_b = walk.pairs[a - walk.first], walk.pairs[b - walk.first]
    u, v, record = x[k, a], x[k, b], x.dtype.type(walk.gauge[0].record)
    one, zero = x.dtype.type(1), x.dtype.type(0)
    under = at = zero
    for j in range(x.shape[1]):
        term_a, term_b = objective.term_in(k, u, x[k, j]), objective.term_in(k, v, x[k, j])
        counts = one if _is_third(j, a, b, n) else zero
        room_a, room_b = record - with_a[j], record - with_b[j]
        under += (counts if term_b < room_a else zero) - (counts if term_a < room_a else zero)
        under += (counts if term_a < room_b else zero) - (counts if term_b < room_b else zero)
        at += (counts if term_b == room_a else zero) - (counts if term_a == room_a else zero)
        at += (counts if term_a == room_b else zero) - (counts if term_b == room_b else zero)
    return int(under) * _CLOSER + int(at)


@helper
def _take_record(objective: Objective, walk: Walk, k: int) -> None:
    """Make the present least distance the record. A pair that cannot move does not count."""
    x, row, gauge = walk.x, walk.spare[0], walk.gauge[0]
    least, count = np.inf, 0
    for a in range(walk.first, len(walk.solos)):
        level = x[k, a]
        for j in range(a):
            row[j] = walk.pairs[a - walk.first, j] + objective.term_in(k, level, x[k, j])
        least, count = closer(row, a, least, count)
    gauge.record, gauge.record_pairs, gauge.crowding = least, count, count


@helper
def _excess(walk: Walk) -> float:
    total = 0.0
    for k in range(len(walk.gram)):
        for other in range(k):
            total += max(abs(walk.gram[k, other]) - walk.gauge[0].limit, 0.0) ** 2
    return total


@helper
def _excess_rise(walk: Walk, k: int, a: int, b: int) -> float:
    """The swap's effect on the inner products is equation 2 of Nguyen and Lin."""
    centred, limit = walk.centred, walk.gauge[0].limit
    gap, total = centred[a, k] - centred[b, k], 0.0
    for other in range(len(walk.gram)):
        product = walk.gram[k, other]
        old = max(abs(product) - limit, 0.0)
        new = max(abs(product - gap * (centred[a, other] - centred[b, other])) - limit, 0.0)
        total += new * new - old * old if other != k else 0.0
    return total


@helper
def _update_gram(walk: Walk, k: int, a: int, b: int) -> None:
    centred, gram = walk.centred, walk.gram
    gap = centred[a, k] - centred[b, k]
    for other in range(len(gram)):
        if other != k:
            gram[k, other] -= gap * (centred[a, other] - centred[b, other])
            gram[other, k] = gram[k, other]
    centred[a, k], centred[b, k] = centred[b, k], centred[a, k]


@helper
def _swap(
    objective: Objective, walk: Walk, gram: Array | None, k: int, low: int, high: int
) -> None:
    """Let the runs at two places in factor k's order trade levels."""
    a, b = walk.order[k, low], walk.order[k, high]
    if objective.is_maximin():
        walk.gauge[0].crowding += _crowding_rise(objective, walk, k, a, b)
    if gram is not None:
        _update_gram(walk, k, a, b)
    walk.x[k, a], walk.x[k, b] = walk.x[k, b], walk.x[k, a]
    walk.order[k, low], walk.order[k, high] = b, a


@helper
def _is_best(objective: Objective, walk: Walk) -> Any:
    gauge = walk.gauge[0]
    if gauge.excess != gauge.best_excess:
        return gauge.excess < gauge.best_excess
    if objective.is_maximin():
        return gauge.crowding < gauge.record_pairs
    return gauge.energy < gauge.best_energy


@helper
def _visit(objective: Objective, walk: Walk, gram: Array | None, k: int) -> None:
    x, order, above, stream, gauge = walk.x, walk.order, walk.above, walk.stream, walk.gauge[0]
    places, best_levels = order.shape[1], walk.spare[1]
    reach = objective.reach_in(k, gauge.width * walk.repeats)
    improved = False
    margin = gauge.margin * objective.slope(gauge.record / len(x))
    target = x.dtype.type(gauge.record + max(margin, 1.0))
    temperature, priced = gauge.temperature, 0
    # A record takes all pairs. Where they come thick and fast, the next visit takes the rest.
    records_left = 1 + _PAIRS_FOR_RECORDS // (places * len(walk.solos))
    for _ in range(SWEEPS):
        for low in range(places):
            first = above[k, low]
            if first == places:
                break
            high = first + below(stream, min(reach, places - first))
            a, b = order[k, low], order[k, high]
            if walk.slices[a] != walk.slices[b] and (
                int(x[k, a]) // walk.bin_width != int(x[k, b]) // walk.bin_width
            ):
                continue
            excess = 0.0
            if gram is not None:
                excess = _excess_rise(walk, k, a, b)
                if excess > gauge.slack * tolerance(stream):
                    continue
            twin_a, twin_b = order[k, places - 1 - low], order[k, places - 1 - high]
            paired = walk.mirrored and twin_a != b
            rise = _rise(objective, walk, k, a, b, target)
            if paired:
                x[k, a], x[k, b] = x[k, b], x[k, a]
                rise += _rise(objective, walk, k, twin_a, twin_b, target)
                x[k, a], x[k, b] = x[k, b], x[k, a]
            priced += 1
            if temperature == 0 and rise > 0:
                gauge.refused += 1
                gauge.log_rises += np.log(rise)
            if not rise <= temperature * tolerance(stream):
                continue
            if not objective.allows(x, len(walk.solos), k, a, b):
                continue
            _swap(objective, walk, gram, k, low, high)
            if paired:
                _swap(objective, walk, gram, k, places - 1 - high, places - 1 - low)
            gauge.energy += rise
            gauge.excess += excess
            if gram is not None and objective.is_mixed() and excess:
                gauge.excess = _excess(walk)  # sums of fractions would not come back to 0
            gauge.climbs += rise > 0
            if _is_best(objective, walk):
                if objective.is_maximin() and records_left:
                    _take_record(objective, walk, k)
                    records_left -= 1
                elif objective.is_maximin():
                    continue
                gauge.best_energy, gauge.best_excess, improved = gauge.energy, gauge.excess, True
                for j in range(x.shape[1]):
                    best_levels[j] = x[k, j]
    gauge.priced += priced
    if improved:  # only now is the whole design copied, at most once a visit
        for other in range(len(x)):
            for j in range(x.shape[1]):
                walk.best[other, j] = best_levels[j] if other == k else x[other, j]


@kernel
def _advance(
    objective: Objective, walk: Walk, gram: Array | None, visits: int, fresh: bool
) -> None:
    gauge = walk.gauge[0]
    for visit in range(visits):
        done = -1 if fresh and visit == 0 else walk.factors[gauge.turn]
        gauge.turn = (gauge.turn + 1) % len(walk.factors)
        k = walk.factors[gauge.turn]
        if k != done:
            _move_on(objective, walk, done, k)
        if objective.is_maximin() and gauge.record_pairs == 0:
            _take_record(objective, walk, k)
        _visit(objective, walk, gram, k)


def advance(objective: Objective, walk: Walk, visits: int, fresh: bool) -> None:
    """Visit factors in turn. A `fresh` pair matrix holds all of them."""
    # Numba compiles no branch that needs an argument which is None.
    _advance(objective, walk, walk.gram if len(walk.gram) else None, visits, fresh)
