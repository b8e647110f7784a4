"""Catalog designs behind SciPy's interface for quasi-Monte Carlo samplers."""

import copy
import hashlib
import math
import os
import warnings
from functools import lru_cache
from typing import Any, Self

import numpy as np
from scipy.stats import qmc

from spacefill._utils.arrays import Array, Floats
from spacefill._utils.limits import whole
from spacefill.design import Design
from spacefill.errors import NotInCatalog
from spacefill.methods import generation
from spacefill.store.catalog import Catalog

_BELOW_ONE = np.nextafter(1.0, 0.0)  # SciPy's samples lie in [0, 1)
_FEW_FACTORS = 4  # with their 384 variants, over one set of ten replicates in ten has a repeat

# `qmc_quad` asks for one size again and again.
_searched = lru_cache(maxsize=1)(generation.generate)


def _fingerprint(points: Floats) -> bytes:
    """A hash of the runs that does not depend on their order."""
    rounded = points.round(12)  # a reflection may change the last digit
    return hashlib.sha256(rounded[np.lexsort(rounded.T)].tobytes()).digest()


class CatalogEngine(qmc.QMCEngine):
    """A stand-in for `scipy.stats.qmc.LatinHypercube` that serves the best known designs.

    `random(n)` gives a design of n runs, as points in [0, 1). The first sample is the stored
    design, whatever the seed. Later ones are variants of it, with its factors permuted and
    reflected. A sample of one run is a random point. A warning says when a seed changes nothing,
    or a sample repeats.

    Args:
        d: The number of factors.
        method: The goal or recipe whose designs are served.
        generate: Search at a size that the catalog lacks, instead of raising `NotInCatalog`.
        scramble: Make the first sample a variant too. Distances do not change.
        jitter: Move each run at random within its cell, so that all samples differ. The runs of a
            continuous design move by up to 1 / 2n in each factor.
        shift: Jitter, and move each factor by a random number of cells, wrapping around. That
            gives up some spread for means without bias. `qmc_quad` uses it.
        catalog: A `Catalog` or its path. By default it is the shipped one.
        strength: Must be 1. For a higher strength, choose the method "osoa" or "mdle".
        optimization: Ignored, since the designs are optimised already.
        rng: A seed, a `Generator` or a `RandomState`.
        seed: SciPy's older name for `rng`.

    Raises:
        ValueError: If `d`, `strength` or `rng` is not valid. An unknown method is refused when a
            sample is drawn.
        CatalogError: If the catalog cannot be read.
        NotInCatalog: When a sample is drawn at a size that is not stored, unless `generate` is set.

    Example:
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
        jitter: bool = False,
        shift: bool = False,
        catalog: Catalog | str | os.PathLike[str] | None = None,
        strength: int = 1,
        optimization: str | None = None,
        rng: Any = None,
        seed: Any = None,
    ) -> None:
        if strength != 1:
            raise ValueError('For stratification in pairs of factors, use method="osoa" or "mdle".')
        rng = seed if rng is None else rng
        if isinstance(rng, np.random.RandomState):  # SciPy cannot spawn streams from one
            rng = np.random.default_rng(rng.randint(2**31, size=4))
        elif np.isscalar(rng):
            rng = whole("rng", rng, least=0)
        super().__init__(d, rng=rng)
        self.method = method
        self.generate = generate
        self.scramble = scramble
        self.catalog = catalog if isinstance(catalog, Catalog) else Catalog(catalog)
        # A distribution's `sample` makes such an engine for each column, and passes on no jitter.
        # Left in their sorted order, all columns would be the same.
        self._is_a_column = d == 1 and isinstance(seed, np.random.Generator)
        self.jitter = jitter or self._is_a_column
        self.shift = shift
        self._is_seeded = rng is not None
        self._served: set[bytes] = set()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Load a pickle. One from release 0.3.0 lacks the later attributes."""
        switches = dict.fromkeys(("jitter", "shift", "_is_a_column", "_is_seeded"), False)
        vars(self).update(switches | {"_served": set()} | state)

    @property
    def _init_quad(self) -> dict[str, Any]:
        """How `qmc_quad` makes more engines. Mere variants would share an error, and so hide it."""
        same = {name: getattr(self, name) for name in ("d", "method", "generate", "catalog")}
        return same | {"scramble": True, "shift": True}

    def _random(self, n: Any = 1, *, workers: Any = 1) -> Floats:
        n = whole("n (runs)", n, least=0)
        if n == 0 or self.d == 0:
            return np.empty((n, self.d))
        design = self._design(n)
        noise = self._noise()
        variant = self._next_variant()
        if variant is not None:
            design = design.variant(variant)
        if self.jitter or self.shift or n == 1:
            points = self._moved(design, noise)
        else:
            points = design.points
            self._warn_of_sameness(points)
        return np.minimum(noise.permutation(points) if self._is_a_column else points, _BELOW_ONE)

    def _design(self, n: int) -> Design:
        try:
            return self.catalog.lookup(n, int(self.d), self.method)
        except NotInCatalog as miss:
            if not self.generate:
                raise miss.advising("give the engine generate=True.") from None
        return _searched(n, int(self.d), self.method)

    def _next_variant(self) -> int | None:
        """The seed of the next variant, if one is due. A sample draws only this from `rng`."""
        return int(self.rng.integers(2**63)) if self.scramble or self.num_generated else None

    def _noise(self) -> np.random.Generator:
        """A stream for this sample alone, so that jitter does not change which variants come."""
        upcoming = int(copy.deepcopy(self.rng).integers(2**63))
        return np.random.default_rng([upcoming, int(self.num_generated) + 1])

    def _moved(self, design: Design, noise: np.random.Generator) -> Floats:
        cells = np.array(design.levels or design.n)
        points: Floats = design.points + (noise.random((design.n, design.p)) - 0.5) / cells
        if self.shift:
            return np.asarray((points + noise.integers(cells, size=design.p) / cells) % 1)
        return np.where(points > 1, 2 - points, abs(points))  # a run on a face bounces back

    def _warn_of_sameness(self, points: Floats) -> None:
        fingerprint = _fingerprint(points)
        fact = None
        seeded_first = self._is_seeded and not self.num_generated
        if fingerprint in self._served:
            fact = "This sample has the same runs as an earlier one"
        elif seeded_first and not self.scramble:
            fact = "The seed changes nothing in the first sample, which is the stored design"
        elif seeded_first and self.d <= _FEW_FACTORS:
            variants = 2**self.d * math.factorial(self.d)
            fact = f"The design has at most {variants} variants, so seeds may give the same runs"
        self._served.add(fingerprint)
        if fact:
            # SciPy's `random` lies between us and the user, so `warn` would point at SciPy.
            warnings.warn(f"{fact}. For distinct samples, use jitter=True.", stacklevel=4)

    def integers(
        self,
        l_bounds: Any,
        *,
        u_bounds: Any = None,
        n: Any = 1,
        endpoint: bool = False,
        workers: Any = 1,
    ) -> Array:
        """Draw a sample of whole numbers.

        Args:
            l_bounds: The lower bounds, as one number or one for each factor. Without `u_bounds`,
                these are the upper bounds, and the lower ones are 0.
            u_bounds: The upper bounds, as one number or one for each factor.
            n: The number of runs.
            endpoint: Whether the upper bounds are included.
            workers: Ignored. SciPy's other engines take it.

        Returns:
            An (n, d) array of whole numbers.

        Raises:
            ValueError: If `n` or the bounds are not whole numbers, or the bounds are reversed.
            NotInCatalog: If no design of n runs is stored, unless `generate` is set.

        Example:
            >>> sorted(CatalogEngine(2).integers(5, n=5)[:, 0].tolist())
            [0, 1, 2, 3, 4]
        """
        sample = super().integers(
            l_bounds, u_bounds=u_bounds, n=n, endpoint=endpoint, workers=workers
        )
        upper = np.asarray(l_bounds if u_bounds is None else u_bounds, np.int64)
        # Scaling can round a point just below 1 up to the bound.
        return np.asarray(np.minimum(sample, upper if endpoint else upper - 1))

    def fast_forward(self, n: Any) -> Self:
        """Skip one sample, as if it had been drawn.

        Args:
            n: The number of runs in the skipped sample. That size need not be stored.

        Returns:
            This engine.

        Raises:
            ValueError: If `n` is not a whole number of at least 0.

        Example:
            >>> CatalogEngine(2).fast_forward(20).num_generated
            20
        """
        if whole("n (runs)", n, least=0):
            self._next_variant()
        self.num_generated += n
        return self

    def reset(self) -> Self:
        """Start again from the first sample.

        Returns:
            This engine.

        Example:
            >>> engine = CatalogEngine(3)
            >>> first = engine.random(10)
            >>> np.array_equal(engine.reset().random(10), first)
            True
        """
        super().reset()
        self._served = set()
        return self
