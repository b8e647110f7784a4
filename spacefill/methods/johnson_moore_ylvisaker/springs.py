"""Points joined by one-sided springs of one common length, which is itself free to change.

Springs that only push make a packing, and those that only pull make a covering. The energy is

    sum of (strain of a spring)^2 + sum of (overshoot of a face)^2 - sense * load * length.

As the load falls to 0, the length at a minimum tends to the least distance or the covering radius.
"""

from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill.search.jit import helper, kernel

PUSH, PULL = 1.0, -1.0
_MEMORY = 6  # of L-BFGS


class Springs(NamedTuple):
    links: Array  # (springs, 2) the points at their ends
    sense: float
    mobile: Array  # (points, p) 1 where a coordinate may change, and otherwise 0
    load: float
    longest: float = np.inf  # the links are not all there for a greater length,
    leash: float = np.inf  # nor if a coordinate strays farther


@helper
def _energy(springs: Springs, home: Floats, state: Floats, gear: float, slope: Floats) -> float:
    """The energy, with its gradient written into `slope`.

    `state` has the coordinates, and last the length over `gear`.
    """
    count, p = springs.mobile.shape
    sense = springs.sense
    length = state[-1] * gear
    energy, tension = -sense * springs.load * length, -springs.load
    excess = max(length - springs.longest, 0.0)
    energy, tension = energy + count * p * excess**2, tension + 2 * count * p * excess
    for i in range(count * p):
        low, high = max(home[i] - springs.leash, 0.0), min(home[i] + springs.leash, 1.0)
        overshoot = state[i] - min(max(state[i], low), high)
        energy += overshoot * overshoot
        slope[i] = 2 * overshoot
    for link in range(len(springs.links)):
        a, b = np.uint32(springs.links[link, 0] * p), np.uint32(springs.links[link, 1] * p)
        square, k = 1e-30, np.uint32(0)
        while k < p:  # as a `for` loop it would be vectorised, which is slower for so few terms
            square += (state[a + k] - state[b + k]) ** 2
            k = np.uint32(k + 1)
        if sense * (length * abs(length) - square) > 0:
            distance = np.sqrt(square)
            strain = sense * (length - distance)
            energy, tension = energy + strain * strain, tension + 2 * strain
            force, k = -2 * sense * strain / distance, np.uint32(0)
            while k < p:
                pull = force * (state[a + k] - state[b + k])
                slope[a + k] += pull
                slope[b + k] -= pull
                k = np.uint32(k + 1)
    for i in range(count * p):
        slope[i] *= springs.mobile.flat[i]
    slope[-1] = sense * tension * gear
    return float(energy)


@helper
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@helper
def _mix(out: Floats, a: Floats, share: float, b: Floats) -> None:
    for i in range(len(out)):
        out[i] = a[i] + share * b[i]


@helper
def _newton_step(slope: Floats, history: Array, notes: Array, known: int, step: Floats) -> None:
    """The two loops of L-BFGS (Nocedal 1980). `history` has the changes of state and of slope."""
    moves, turns, curvatures, shares = history[0], history[1], notes[0], notes[1]
    _mix(step, slope, 0.0, slope)
    oldest = max(known - _MEMORY, 0)
    scale = 0.1
    for turn in range(known - 1, oldest - 1, -1):
        i = turn % _MEMORY
        shares[i] = _dot(moves[i], step) / curvatures[i]
        _mix(step, step, -shares[i], turns[i])
        if turn == known - 1:
            scale = curvatures[i] / _dot(turns[i], turns[i])
    _mix(step, step, scale - 1, step)
    for turn in range(oldest, known):
        i = turn % _MEMORY
        _mix(step, step, shares[i] - _dot(turns[i], step) / curvatures[i], moves[i])


@kernel
def _descend(
    springs: Springs, home: Floats, state: Floats, gear: float, tolerance: float, most: int
) -> tuple[float, int]:
    """The energy where the slope has fallen to `tolerance`, and how often it was evaluated.

    SciPy's L-BFGS would spend twenty times as long between the evaluations as in them.
    """
    size = len(state)
    slope, step, trial, next_slope = np.empty(size), np.empty(size), np.empty(size), np.empty(size)
    history, notes = np.empty((2, _MEMORY, size)), np.empty((2, _MEMORY))
    energy = np.inf
    known = -1  # how many changes the history has been given
    share = 1.0  # of Newton's step
    _mix(trial, state, 0.0, state)
    for evaluations in range(most):
        found = _energy(springs, home, trial, gear, next_slope)
        if found < energy:
            i = max(known, 0) % _MEMORY
            _mix(history[0, i], trial, -1.0, state)
            _mix(history[1, i], next_slope, -1.0, slope if known >= 0 else next_slope)
            notes[0, i] = _dot(history[0, i], history[1, i])
            known = known + 1 if notes[0, i] > 0 else 0
            energy, share = found, 1.0
            _mix(state, trial, 0.0, trial)
            _mix(slope, next_slope, 0.0, next_slope)
            _newton_step(slope, history, notes, known, step)
        else:
            share *= 0.3
        if share < 1e-6 or _dot(slope, slope) < tolerance * tolerance:
            return energy, evaluations + 1
        _mix(trial, state, -share, step)
    return energy, most


class Relaxed(NamedTuple):
    points: Floats
    length: float
    energy: float
    seconds: float  # about how long it took


def relaxed(
    springs: Springs, points: Floats, length: float, precision: float, most: int, seconds: float
) -> Relaxed:
    """A local minimum, to this share of the springs' force, or as far as steps and time allow."""
    step_seconds = 2e-7 + 4e-9 * points.size + 2e-9 * springs.links.size * len(points.T)
    most = int(min(most, 1 + seconds / (2 * step_seconds)))  # on a core half as fast
    # The length acts on every spring, so it is geared down to be as stiff as a coordinate.
    gear = points.size**-0.5
    state = np.append(points, length / gear)
    tolerance = precision * springs.load * gear
    energy, steps = _descend(springs, state.clip(0, 1), state, gear, tolerance, most)
    return Relaxed(
        state[:-1].reshape(points.shape), state[-1] * gear, energy, 2e-5 + steps * step_seconds
    )
