"""Run sheets as DataFrames."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_integer_dtype, is_list_like

from spacefill.factors import Column, Factor, Factors
from spacefill.files.columns import plain_values
from spacefill.sheets.locating import find_columns


def as_frame(sheet: Any) -> pd.DataFrame:
    """A user's sheet as a DataFrame: from any library's frame, columns, runs or a single run."""
    if hasattr(sheet, "to_pandas"):
        sheet = sheet.to_pandas()
    if not isinstance(sheet, pd.DataFrame | Mapping | list):
        raise ValueError(
            "A run sheet must be a DataFrame, or a mapping from the factors' names to columns, "
            f"not {type(sheet).__name__}."
        )
    is_one_run = isinstance(sheet, Mapping) and not any(map(is_list_like, sheet.values()))
    return pd.DataFrame([sheet] if is_one_run else sheet)


def sheet_of(factors: Factors, varying: Mapping[str, Any], n: int) -> pd.DataFrame:
    """A sheet of n runs from the columns of the varying factors, with the fixed ones filled in."""
    rows = Column(np.arange(n), n)
    return pd.DataFrame(
        {
            name: varying[name] if factor.varies else factor.values(rows)
            for name, factor in factors.items()
        }
    )


def _joined(old: pd.Series, new: pd.Series, factor: Factor) -> pd.Series:
    """A factor's old and new values as one column, of the old type if that can hold them all."""
    values = plain_values(new)
    if isinstance(old.dtype, pd.CategoricalDtype):
        unseen = [value for value in dict.fromkeys(values) if value not in old.cat.categories]
        old = old.cat.add_categories(unseen) if unseen else old
    try:
        alike = pd.Series(values, dtype=object).astype(old.dtype)
    except (ValueError, TypeError, OverflowError):
        alike = new
    is_exact = np.array_equal(factor.points(plain_values(alike)), factor.points(values))
    return pd.concat([old, alike if is_exact else new], ignore_index=True)


def _left_empty(old: pd.Series, n: int) -> pd.Series:
    """A column padded to n rows. Whole numbers and booleans stay exact, in nullable types."""
    column = old.convert_dtypes() if old.dtype.kind in "iub" else old
    return column.reset_index(drop=True).reindex(range(n))


def _continued(index: pd.Index, runs: int) -> pd.Index:
    first = int(index.max()) + 1 if is_integer_dtype(index) else len(index)
    return index.append(pd.RangeIndex(first, first + runs, name=index.name))


def appended(factors: Factors, old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """The old rows as they were, and then the new ones, which are empty in all other columns."""
    n = len(old) + len(new)
    names = {k: name for name, k in find_columns(factors, list(old.columns), "The sheet").items()}
    columns = [
        _joined(column, new[names[k]], factors[names[k]]) if k in names else _left_empty(column, n)
        for k, (_, column) in enumerate(old.items())
    ]
    sheet = pd.concat(columns, axis=1).set_axis(old.columns, axis=1)
    for name, factor in factors.items():
        if name not in names.values():  # a fixed factor, which the old sheet left out
            sheet[name] = factor.values(Column(np.arange(n), n))
    return sheet.set_axis(_continued(old.index, len(new)))
