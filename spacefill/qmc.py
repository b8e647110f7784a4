"""Catalog designs behind SciPy's interface for quasi-Monte Carlo samplers."""

import os
from typing import Any

import numpy as np
from scipy.stats import qmc

from spacefill.arrays import Floats
from spacefill.errors import NotInCatalog
from spacefill.methods import generation
from spacefill.store.catalog import Catalog


class CatalogEngine(qmc.QMCEngine):
    """A stand-in for `scipy.stats.qmc.LatinHypercube` that serves the best known designs.

    The first sample is the stored design. Later ones are variants of it with the same distances,
    drawn from `rng`; with `scramble`, the first is too. At a size that the catalog lacks, it
    raises `NotInCatalog`, or searches if `generate` is set. `optimization` is accepted and ignored,
    since the designs are optimised already.

    >>> CatalogEngine(5).random(20).shape
    (20, 5)
    """

    def __init__(
        self,
        d: int,
        *,
        method: str = "maximin",
        generate: bool = False,
        scramble: bool = False,
        catalog: Catalog | str | os.PathLike[str] | None = None,
        strength: int = 1,
        optimization: str | None = None,
        rng: Any = None,
        seed: Any = None,
    ) -> None:
        if strength != 1:
            raise ValueError('For stratification in pairs of factors, use method="osoa" or "mdle".')
        super().__init__(d, rng=seed if rng is None else rng)
        self.method, self.generate, self.scramble = method, generate, scramble
        self.catalog = catalog if isinstance(catalog, Catalog) else Catalog(catalog)

    def _random(self, n: Any = 1, *, workers: Any = 1) -> Floats:
        if n == 0 or self.d == 0:
            return np.empty((n, self.d))
        try:
            design = self.catalog.lookup(n, int(self.d), self.method)
        except NotInCatalog:
            if not self.generate:
                raise
            design = generation.generate(n, int(self.d), self.method)
        if self.scramble or self.num_generated:
            design = design.variant(int(self.rng.integers(2**63)))
        return design.points
