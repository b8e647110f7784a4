"""From a design's levels to a run sheet in real units."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, get_args

import numpy as np

from spacefill._utils.arrays import Array
from spacefill._utils.limits import whole
from spacefill._utils.warning import warn
from spacefill.errors import unknown
from spacefill.factors.factor import Column, Factor, Placement
from spacefill.factors.shorthand import naming

if TYPE_CHECKING:
    import pandas as pd


def check_placement(placement: str) -> None:
    if placement not in get_args(Placement):
        raise unknown("placement", placement, get_args(Placement))


def design_columns(
    values: Array, levels: int | tuple[int, ...] | None, placement: Placement, seed: int
) -> list[Column]:
    """A design's columns, each with the place that its runs take within their cells."""
    check_placement(placement)
    n, p = values.shape
    jitter = np.full((p, 1), 0.5)
    if placement == "jitter":
        if levels is None:
            raise ValueError("A continuous design has no cells to jitter in.")
        jitter = np.random.default_rng(whole("seed", seed, least=0)).random((p, n))
    counts = levels if isinstance(levels, tuple) else [levels] * p
    return [Column(values[:, k], counts[k], placement, jitter[k]) for k in range(p)]


def _dimensions(factors: Mapping[str, Factor], p: int) -> list[str]:
    """The factors that take the design's columns."""
    varying = [name for name, factor in factors.items() if factor.varies]
    if len(varying) == p:
        return varying
    fixed = ", ".join(repr(name) for name in factors if name not in varying)
    if len(factors) == p:
        warn(
            f"A fixed factor ({fixed}) uses up a column of the design. "
            f"A design in {len(varying)} factors would spread the others better."
        )
        return list(factors)
    names = ", ".join(map(repr, varying)) or "none"
    aside = f" Fixed ones do not count: {fixed}." if fixed else ""
    raise ValueError(f"The design has {p} factors, but {len(varying)} are given: {names}.{aside}")


def run_sheet(factors: Mapping[str, Factor], columns: list[Column]) -> "pd.DataFrame":
    """A design's columns in the real units of the factors."""
    import pandas as pd

    by_name = dict(zip(_dimensions(factors, len(columns)), columns, strict=True))
    sheet: dict[str, Any] = {}
    for name, factor in factors.items():
        with naming(name):
            sheet[name] = factor.values(by_name.get(name, columns[0]))
    return pd.DataFrame(sheet)


def warn_of_repeats(sheet: "pd.DataFrame", advice: str = "") -> None:
    distinct = len(sheet) - int(sheet.duplicated().sum())
    if distinct < len(sheet):
        warn(f"Some runs coincide: only {distinct} of the {len(sheet)} runs are distinct.{advice}")
