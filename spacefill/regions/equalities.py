"""Keep linear equalities on factors of any kind, by solving each for one of its factors."""

from collections.abc import Collection, Sequence

import numpy as np

from spacefill._utils.arrays import Floats
from spacefill.constraints.terms import Linear
from spacefill.factors import Factor, Factors

_ENDS, _MIDDLE_HALF = np.array([0.0, 1.0]), np.array([0.25, 0.75])


def _fitness(factor: Factor, weight: float) -> tuple[float, float]:
    """How well a factor suits as a pivot: a fine, wide one most often has the value needed."""
    width = abs(weight) * np.ptp(factor.operands(_MIDDLE_HALF)).item()
    return -width * factor.axis.cushion, width


class Equalities:
    def __init__(
        self, factors: Factors, equalities: Sequence[Linear], kept: Collection[int]
    ) -> None:
        """Gauss-Jordan elimination leaves a pivot in each row, if it can none of those `kept`."""
        self._factors, p = list(factors.values()), len(factors)
        rows = [
            [*(equality.weights.get(name, 0) for name in factors), equality.constant]
            for equality in equalities
        ]
        system = np.array(rows, float).reshape(-1, p + 1)
        self._rows: dict[int, Floats] = {}
        for row, scale in zip(system, np.abs(system), strict=True):
            if len(held := np.flatnonzero(np.abs(row[:p]) > 1e-12 * scale[:p].max())):
                pivot = int(
                    max(
                        held, key=lambda k: (k not in kept, _fitness(self._factors[k], row.item(k)))
                    )
                )
                solved = row / row[pivot]
                system -= np.outer(system[:, pivot], solved)
                row[:], self._rows[pivot] = solved, row

    @property
    def pivots(self) -> list[int]:
        return list(self._rows)

    def solve(self, points: Floats) -> None:
        """Set the pivots in place. Where one lacks the value that is due, the equality fails."""
        for pivot, row in self._rows.items():
            factor, due = self._factors[pivot], np.full(len(points), -row[-1])
            for k in np.flatnonzero(row[:-1]):
                if k != pivot:
                    due -= row[k] * self._factors[k].operands(points[:, k])
            distinct, place = np.unique_inverse(due.clip(*np.sort(factor.operands(_ENDS))))
            found = factor.points(distinct)[place]  # type: ignore[arg-type]
            points[:, pivot] = np.where(np.isnan(found), points[:, pivot], found)
