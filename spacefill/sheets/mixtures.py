"""Notice that some factors of a sheet add up to one total, though no rule says so."""

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill._utils.warning import warn
from spacefill.constraints.values import Values
from spacefill.definition import SpaceDefinition

_FEWEST_RUNS, _MOST_RUNS_READ = 4, 2000
_TOLERANCE = 0.015  # of the total: real sheets are off by up to 1%
_STEADIER = 0.2  # the total must vary by less than this share of what its parts do


def _keep_a_total(parts: Floats) -> bool:
    totals = parts.sum(axis=1)
    is_near = np.abs(totals - np.median(totals)).max() <= _TOLERANCE * abs(np.median(totals))
    return bool(is_near and totals.std() < _STEADIER * np.sort(parts.std(axis=0))[-2])


def _mixture_in(numbers: Floats) -> Array | None:
    """The columns that keep a total: all of them, or those that a linear fit of 1 picks out."""
    n, p = numbers.shape
    guesses = [np.ones(p, bool)]
    if n > p + 1:
        weights = np.linalg.lstsq(numbers, np.ones(n))[0]
        largest = weights[np.argmax(weights * numbers.mean(axis=0))]
        guesses.insert(0, np.abs(weights - largest) < abs(largest) / 2)
    return next(
        (parts for parts in guesses if parts.sum() > 1 and _keep_a_total(numbers[:, parts])), None
    )


def _roundest(totals: Floats) -> float:
    """The number with the fewest digits among these totals."""
    roundings = (float(f"{np.median(totals):.{digits}g}") for digits in range(1, 18))
    slack = 1e-9 * np.abs(totals).max()
    return next(
        total for total in roundings if totals.min() - slack <= total <= totals.max() + slack
    )


def warn_of_unstated_mixture(space: SpaceDefinition, old: Floats, new: Floats) -> None:
    """Warn if the old runs keep a total that the new ones do not, and give the rule to write."""
    names = [name for name, factor in space.varying.items() if factor.axis.ordered]
    if len(old) < _FEWEST_RUNS or len(names) < 2:
        return
    old = old[:_MOST_RUNS_READ]
    values = Values(space.factors, np.vstack([old, new[:_MOST_RUNS_READ]]))
    numbers = np.column_stack([values[name] for name in names])
    if not np.isfinite(numbers).all() or (parts := _mixture_in(numbers[: len(old)])) is None:
        return
    if not _keep_a_total(numbers[:, parts]):
        total = _roundest(numbers[: len(old), parts].sum(axis=1))
        terms = [str(name) for name, is_part in zip(names, parts, strict=True) if is_part]
        rule = " + ".join(term if term.isidentifier() else f"`{term}`" for term in terms)
        warn(
            f"In the old runs, {', '.join(terms)} sum to {total:g}, but in the new ones they do "
            f'not. If they are parts of a mixture, give the constraint "{rule} == {total:g}" with '
            "the factors."
        )
