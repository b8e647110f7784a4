"""Published test functions for computer experiments, each on the unit cube."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spacefill._utils.arrays import Floats


class Function(NamedTuple):
    formula: Callable[..., Floats]
    ranges: tuple[tuple[float, float], ...]

    def __call__(self, points: Floats) -> Floats:
        low, high = np.transpose(self.ranges)
        return self.formula(*(low + points * (high - low)).T)


FUNCTIONS: dict[str, Function] = {}
UNIT = (0.0, 1.0)


def over(*ranges: tuple[float, float]) -> Callable[[Callable[..., Floats]], None]:
    def register(formula: Callable[..., Floats]) -> None:
        FUNCTIONS[formula.__name__] = Function(formula, ranges)

    return register


@over((-5, 10), (0, 15))
def branin(a: Floats, b: Floats) -> Floats:
    """Dixon and Szegő (1978)."""
    valley = b - 5.1 / (4 * np.pi**2) * a**2 + 5 / np.pi * a - 6
    return valley**2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(a) + 10


@over((0, 9), (0, 9))
def franke(a: Floats, b: Floats) -> Floats:
    """Franke (1979)."""
    return (
        0.75 * np.exp(-((a - 2) ** 2 + (b - 2) ** 2) / 4)
        + 0.75 * np.exp(-((a + 1) ** 2) / 49 - (b + 1) / 10)
        + 0.5 * np.exp(-((a - 7) ** 2 + (b - 3) ** 2) / 4)
        - 0.2 * np.exp(-((a - 4) ** 2) - (b - 7) ** 2)
    )


@over(UNIT, UNIT)
def currin(a: Floats, b: Floats) -> Floats:
    """Currin, Mitchell, Morris and Ylvisaker (1988)."""
    ratio = np.polyval([2300, 1900, 2092, 60], a) / np.polyval([100, 500, 4, 20], a)
    return ratio * (1 - np.exp(-0.5 / np.maximum(b, 1e-9)))


@over(*[(-np.pi, np.pi)] * 3)
def ishigami(a: Floats, b: Floats, c: Floats) -> Floats:
    """Ishigami and Homma (1990)."""
    return np.sin(a) * (1 + 0.1 * c**4) + 7 * np.sin(b) ** 2


def _wells(x: tuple[Floats, ...], rates: list[list[float]], centres: list[list[int]]) -> Floats:
    offsets = np.column_stack(x)[:, None] - 1e-4 * np.array(centres)
    return -np.exp(-(np.array(rates) * offsets**2).sum(axis=2)) @ [1, 1.2, 3, 3.2]


@over(*[UNIT] * 3)
def hartmann_3(*x: Floats) -> Floats:
    """Dixon and Szegő (1978)."""
    centres = [[3689, 1170, 2673], [4699, 4387, 7470], [1091, 8732, 5547], [381, 5743, 8828]]
    return _wells(x, [[3, 10, 30], [0.1, 10, 35]] * 2, centres)


@over(*[UNIT] * 3)
def dette_pepelyshev(a: Floats, b: Floats, c: Floats) -> Floats:
    """Dette and Pepelyshev (2010), the curved function."""
    valley = a - 2 + 8 * b - 8 * b**2
    return 4 * valley**2 + (3 - 4 * b) ** 2 + 16 * np.sqrt(c + 1) * (2 * c - 1) ** 2


@over(*[UNIT] * 4)
def park(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    """Park (1991)."""
    return (np.sqrt(a**2 + (b + c**2) * d) - a) / 2 + (a + 3 * d) * np.exp(1 + np.sin(c))


@over(*[UNIT] * 5)
def friedman(a: Floats, b: Floats, c: Floats, d: Floats, e: Floats) -> Floats:
    """Friedman (1991)."""
    return 10 * np.sin(np.pi * a * b) + 20 * (c - 0.5) ** 2 + 10 * d + 5 * e


@over(*[UNIT] * 6)
def hartmann_6(*x: Floats) -> Floats:
    """Dixon and Szegő (1978)."""
    rates = [
        [10, 3, 17, 3.5, 1.7, 8],
        [0.05, 10, 17, 0.1, 8, 14],
        [3, 3.5, 1.7, 10, 17, 8],
        [17, 8, 0.05, 10, 0.1, 14],
    ]
    centres = [
        [1312, 1696, 5569, 124, 8283, 5886],
        [2329, 4135, 8307, 3736, 1004, 9991],
        [2348, 1451, 3522, 2883, 3047, 6650],
        [4047, 8828, 8732, 5743, 1091, 381],
    ]
    return _wells(x, rates, centres)


@over((50, 150), (25, 70), (0.5, 3), (1.2, 2.5), (0.25, 1.2), (50, 300))
def circuit(*x: Floats) -> Floats:
    """The push-pull circuit of Ben-Ari and Steinberg (2007)."""
    rb1, rb2, rf, rc1, rc2, beta = x
    base, gain = 12 * rb2 / (rb1 + rb2), beta * (rc2 + 9)
    return ((base + 0.74) * gain + 11.35 * rf + 0.74 * rf * gain / rc1) / (gain + rf)


@over((30, 60), (0.005, 0.02), (0.002, 0.01), (1000, 5000), (9e4, 11e4), (290, 296), (340, 360))
def piston(*x: Floats) -> Floats:
    """Kenett and Zacks (1998)."""
    mass, area, start, spring, pressure, ambient, filling = x
    force = pressure * area + 19.62 * mass - spring * start / area
    work = pressure * start * ambient / filling
    volume = area / (2 * spring) * (np.sqrt(force**2 + 4 * spring * work) - force)
    return 2 * np.pi * np.sqrt(mass / (spring + area**2 * work / volume**2))


@over(
    *[(0.05, 0.15), (100, 50000), (63070, 115600), (990, 1110)],
    *[(63.1, 116), (700, 820), (1120, 1680), (9855, 12045)],
)
def borehole(*x: Floats) -> Floats:
    """Morris, Mitchell and Ylvisaker (1993)."""
    rw, r, tu, hu, tl, hl, length, kw = x
    log = np.log(r / rw)
    return 2 * np.pi * tu * (hu - hl) / (log * (1 + 2 * length * tu / (log * rw**2 * kw) + tu / tl))


@over(*[(0, 2 * np.pi)] * 4, *[UNIT] * 4)
def robot_arm(*x: Floats) -> Floats:
    """An and Owen (2001)."""
    return np.abs((np.array(x[4:]) * np.exp(1j * np.cumsum(x[:4], axis=0))).sum(axis=0))


@over(
    *[(150, 200), (220, 300), (6, 10), (-10, 10), (16, 45)],
    *[(0.5, 1), (0.08, 0.18), (2.5, 6), (1700, 2500), (0.025, 0.08)],
)
def wing_weight(*x: Floats) -> Floats:
    """Forrester, Sóbester and Keane (2008)."""
    area, fuel, aspect, sweep, pressure, taper, thickness, load, gross, paint = x
    cosine = np.cos(np.radians(sweep))
    shape = (aspect / cosine**2) ** 0.6 * taper**0.04 * (100 * thickness / cosine) ** -0.3
    duty = fuel**0.0035 * pressure**0.006 * (load * gross) ** 0.49
    return 0.036 * area**0.758 * shape * duty + area * paint
