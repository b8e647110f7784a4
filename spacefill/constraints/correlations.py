"""The rank correlations that an experiment's factors are to have."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill._utils.limits import number
from spacefill.errors import unknown
from spacefill.factors import Factors

Correlations = Mapping[tuple[str, str], float]

_LEAST_EIGENVALUE = 0.01  # of the matrix that is suggested, so that it stays valid when rounded
_MOST_PAIRS_SHOWN = 30
_HOW_TO_WRITE = (
    'Give each correlation with its two factors: {("a", "b"): 0.7}, or in a file [[a, b, 0.7]].'
)


def _triples(given: Any) -> Iterator[tuple[Any, Any, Any]]:
    """Two names and a value for each correlation in a frame, a mapping or a list."""
    if hasattr(given, "columns"):  # as from DataFrame.corr
        given = {(a, b): given.loc[a, b] for a in given.index for b in given.columns if a != b}
    if isinstance(given, Mapping):
        given = [(*pair, value) if isinstance(pair, tuple) else () for pair, value in given.items()]
    if not isinstance(given, Iterable):
        raise ValueError(_HOW_TO_WRITE)
    for entry in given:
        is_triple = isinstance(entry, list | tuple) and len(entry) == 3
        if not is_triple or not all(isinstance(name, str | int) for name in entry[:2]):
            raise ValueError(_HOW_TO_WRITE)
        yield tuple(entry)


def as_matrix(correlations: Correlations, names: list[str]) -> Floats:
    """The correlation matrix of these factors, with 0 for the pairs that are not named."""
    matrix = np.eye(len(names))
    for (a, b), value in correlations.items():
        matrix[names.index(a), names.index(b)] = matrix[names.index(b), names.index(a)] = value
    return matrix


def _nearest_valid(matrix: Floats) -> Floats:
    """The nearest correlation matrix, by Higham's (2002) alternating projections."""
    correction = np.zeros_like(matrix)
    for _ in range(100 if len(matrix) < 200 else 10):
        aim = matrix - correction
        values, vectors = np.linalg.eigh(aim)
        definite = vectors * np.maximum(values, _LEAST_EIGENVALUE) @ vectors.T
        correction = definite - aim
        matrix = definite - np.diag(np.diag(definite) - 1)
    return np.asarray(definite / np.sqrt(np.outer(np.diag(definite), np.diag(definite))))


def _check_definite(correlations: Correlations) -> None:
    names = list(dict.fromkeys(name for pair in correlations for name in pair))
    matrix = as_matrix(correlations, names)
    if not names or np.linalg.eigvalsh(matrix)[0] > 1e-9:
        return
    nearest = _nearest_valid(matrix).round(3)
    pairs = [
        f"({names[a]!r}, {names[b]!r}): {nearest[a, b]:g}"
        for a, b in np.argwhere(np.triu(nearest, 1))
    ]
    listed = ", ".join(pairs[:_MOST_PAIRS_SHOWN])
    if len(pairs) > _MOST_PAIRS_SHOWN:
        listed += ", ..."
    raise ValueError(
        "No runs can have these correlations: with 0 for the pairs that are not named, their "
        f"matrix is not positive definite. The nearest valid ones are {{{listed}}}."
    )


def checked_correlations(given: object, factors: Factors) -> dict[tuple[str, str], float]:
    """The user's correlations by pair, refused unless runs of these factors can have them."""
    correlations: dict[tuple[str, str], float] = {}
    for a, b, given_value in _triples({} if given is None else given):
        for name in (a, b):
            if name not in factors:
                raise ValueError(
                    f"In the correlations: {unknown('factor', name, map(str, factors))}"
                )
            if not (factors[name].varies and factors[name].axis.ordered):
                kind = "has no order" if factors[name].varies else "is fixed"
                raise ValueError(f"{name!r} {kind}, so it can have no rank correlation.")
        value = number(f"The correlation of {a!r} and {b!r}", given_value, -1, 1)
        if a == b:
            raise ValueError(f"A correlation needs two factors, not {a!r} twice.")
        earlier = correlations.setdefault((b, a) if (b, a) in correlations else (a, b), value)
        if abs(earlier - value) > 1e-9:
            raise ValueError(f"{a!r} and {b!r} have two correlations: {earlier} and {value}.")
    _check_definite(correlations)
    return correlations
