"""The sizes that spacefill takes on, and the checks that refuse others before any work."""

import math
from collections.abc import Collection
from numbers import Integral, Real

from spacefill.errors import unknown

MAX_RUNS, MAX_FACTORS, MAX_CELLS = 1_000_000, 1_000, 10_000_000
MAX_CATALOG_RUNS = 10_000  # and of the recipes and arrays that fill it
MAX_ANNEALED_RUNS = 10_000  # a search that visits all pairs of runs, again and again
MAX_ORDERED_RUNS = 30_000  # to put runs in order takes all pairs, once
MAX_TASKS = 1_000_000
MAX_EFFORT = 1_000_000


def whole(name: str, value: object, least: int = 1, most: int | None = None) -> int:
    """The argument `name` as an int, or a `ValueError` if it is not a whole number in range."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise ValueError(f"{name} must be a whole number, not {value!r}.")
    number = int(value)
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}.")
    if most is not None and number > most:
        raise ValueError(f"{name} = {number:,} is past the limit of {most:,}.")
    return number


def number(name: str, value: object, least: float, most: float) -> float:
    """The argument `name` as a float, or a `ValueError` if it is not a number in range."""
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most:
        raise ValueError(f"{name} must be a number from {least:g} to {most:,.10g}, not {value!r}.")
    return float(value)


def checked_seed(seed: object) -> int:
    return whole("seed", seed, least=0, most=2**63 - 1)


def checked_size(n: object, p: object, most_runs: int = MAX_RUNS) -> tuple[int, int]:
    runs = whole("n (runs)", n, most=most_runs)
    factors = whole("p (factors)", p, most=MAX_FACTORS)
    if runs * factors > MAX_CELLS:
        raise ValueError(f"{runs:,} x {factors:,} is past the limit of {MAX_CELLS:,} cells.")
    return runs, factors


def checked_catalog_size(n: object, p: object) -> tuple[int, int]:
    return checked_size(n, p, MAX_CATALOG_RUNS)


def checked_levels(n: int, levels: object) -> int:
    """The number of levels, once it is known that each can appear equally often in n runs."""
    count = whole("levels", levels, least=min(n, 2), most=MAX_RUNS)
    if n % count:
        divisors = sorted((s for s in range(2, n + 1) if n % s == 0), key=lambda s: abs(s - count))
        runs = sorted({max(n // count, 1) * count, math.ceil(n / count) * count})
        raise ValueError(
            f"levels = {count} does not divide n = {n}, so the design cannot be balanced. "
            f"Try levels = {' or '.join(map(str, sorted(divisors[:2]) or [1]))}, "
            f"or n = {' or '.join(map(str, runs))}."
        )
    return count


def checked_level_counts(n: int, p: int, levels: object) -> int | tuple[int, ...]:
    """The number of levels of all factors, or a tuple of them if they differ."""
    if not isinstance(levels, list | tuple):
        return checked_levels(n, levels)
    counts = tuple(checked_levels(n, count) for count in levels)
    if len(counts) != p:
        raise ValueError(f"levels lists {len(counts)} factors, but p is {p}.")
    return counts if len(set(counts)) > 1 else counts[0]


def method_name(name: object, known: Collection[str]) -> str:
    """The known name that is meant. Letter case is ignored, and `_` equals `-`."""
    plain = str(name).strip().lower().replace("_", "-")
    if plain not in known:
        raise unknown("method", plain, known)
    return plain


def check_can_be_ordered(n: int) -> None:
    if n > MAX_ORDERED_RUNS:
        raise ValueError(f"Runs can be put in order only up to the limit of {MAX_ORDERED_RUNS:,}.")
