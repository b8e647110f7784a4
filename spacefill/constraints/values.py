"""Runs in real units, as rules see them. A column is worked out only if a rule asks for it."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from spacefill._utils.arrays import Array, Floats
from spacefill.factors import Factors

if TYPE_CHECKING:
    import pandas as pd


class Values:
    """The values of some runs, by factor.

    `written` has a sheet's own numbers, which the way to `points` and back would round. `names`
    are those of the points' columns, by default all factors that vary. Any other factor stays in
    the middle of its range.
    """

    def __init__(
        self,
        factors: Factors,
        points: Floats,
        written: Mapping[str, Floats] | None = None,
        names: Iterable[str] | None = None,
    ) -> None:
        self.factors = factors
        self.count = len(points)
        self._written = written or {}
        varying = names or (name for name, factor in factors.items() if factor.varies)
        self._points = dict(zip(varying, points.T, strict=True))
        self._operands: dict[str, Array] = dict(self._written)

    def _points_of(self, name: str) -> Floats:
        return self._points[name] if name in self._points else np.full(self.count, 0.5)

    def __getitem__(self, name: str) -> Array:
        if name not in self._operands:
            self._operands[name] = self.factors[name].operands(self._points_of(name))
        return self._operands[name]

    def frame(self) -> "pd.DataFrame":
        """All of the columns, for a rule that is a function."""
        import pandas as pd

        columns = {name: factor.at(self._points_of(name)) for name, factor in self.factors.items()}
        return pd.DataFrame(columns | dict(self._written))
