"""Verify a design's claims and scores before it enters a catalog, with no code of its builders."""

import math
import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

from spacefill import criteria
from spacefill._utils.arrays import Ints
from spacefill._utils.limits import checked_catalog_size
from spacefill.algebra import checks
from spacefill.design import Design
from spacefill.errors import InvalidDesign

_RELATIVE, _ABSOLUTE = 1e-6, 1e-11  # scores differ in their last digits between machines
_BATCH = 100


def _is_sliced(matrix: Ints, count: int) -> bool:
    if len(matrix) % count:
        return False
    return all(checks.is_balanced(part, len(part)) for part in np.split(matrix // count, count))


def _has(claim: str, matrix: Ints, levels: int) -> bool:
    if claim == "balanced":
        return checks.is_balanced(matrix, levels)
    if claim == "latin":
        return checks.is_balanced(matrix, len(matrix))
    if claim == "orthogonal":
        return checks.is_orthogonal(matrix)
    if grid := re.fullmatch(r"stratified-([1-9]\d{0,3}(x[1-9]\d{0,3}){1,2})", claim):
        return checks.is_stratified(matrix, levels, [int(side) for side in grid[1].split("x")])
    if sliced := re.fullmatch(r"sliced-([1-9]\d{0,4})", claim):
        return _is_sliced(matrix, int(sliced[1]))
    return False


def _faults(design: Design) -> Iterator[str]:
    if design.levels is None:
        yield from (f"is continuous, yet claims to be {claim}" for claim in design.properties)
    elif isinstance(design.levels, tuple):
        if design.p != len(design.levels) or len(set(design.levels)) == 1:
            yield "does not have the mixed levels that it declares"
        elif not checks.has_balanced_factors(design.values, design.levels):
            yield "is not balanced"
        yield from (f"is not {claim}" for claim in design.properties if claim != "balanced")
    elif design.values.min() < 0:
        yield "has negative levels"
    else:
        for claim in sorted({"balanced", *design.properties}):
            if not _has(claim, design.values, design.levels):
                yield f"is not {claim}"


def _agree(name: str, claimed: object, fresh: float | None) -> bool:
    if not isinstance(claimed, int | float) or fresh is None:
        return claimed is fresh or (claimed is None and criteria.CRITERIA[name].late)
    exact = criteria.CRITERIA[name].whole
    return claimed == fresh or (
        not exact and math.isclose(claimed, fresh, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE)
    )


def admit(design: Design) -> Design:
    """Return the design with fresh scores. A false claim or score raises `InvalidDesign`."""
    checked_catalog_size(design.n, design.p)
    faults = list(_faults(design))
    scores = {} if faults else criteria.all_scores(design.values, design.levels)
    claimed = design._scores
    if not faults and claimed is not None:
        faults = [
            f"claims {name} = {claimed.get(name)}, but it is {scores.get(name)}"
            for name in criteria.CRITERIA
            if not _agree(name, claimed.get(name), scores.get(name))
        ]
    if faults:
        raise InvalidDesign(f"Design {design.id} ({design.n} x {design.p}) {'; '.join(faults)}.")
    return Design(design.values, design.levels, design.provenance, design.properties, scores)


def _judge_batch(batch: Sequence[Design]) -> list[Design | InvalidDesign]:
    verdicts: list[Design | InvalidDesign] = []
    with threadpool_limits(1):  # the matrices are small, and threads would only wait on each other
        for design in batch:
            try:
                verdicts.append(admit(design))
            except InvalidDesign as fault:
                verdicts.append(fault)
    return verdicts


def judge_all(designs: Sequence[Design], workers: int = 1) -> list[Design | InvalidDesign]:
    """For each design, what `admit` returns or the error that it raises."""
    if workers == 1 or len(designs) <= 2 * _BATCH:
        return _judge_batch(designs)
    batches = [designs[first : first + _BATCH] for first in range(0, len(designs), _BATCH)]
    with ProcessPoolExecutor(workers) as pool:
        return [verdict for batch in pool.map(_judge_batch, batches) for verdict in batch]
