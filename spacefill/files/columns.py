"""Any kind of table as named columns of Python's own values."""

import datetime
import itertools
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np

from spacefill._utils.arrays import Array
from spacefill._utils.warning import warn

Columns = dict[str, list[Any]]


def numbered(values: Array) -> Columns:
    """An array's columns, named x1, x2 and so on."""
    return {f"x{k}": column.tolist() for k, column in enumerate(values.T, 1)}


def unused_name(name: str, taken: Collection[str]) -> str:
    """The name itself, or else name.1, name.2 and so on, as pandas reads repeated names."""
    candidates = (f"{name}.{k}" if k else name for k in itertools.count())
    return next(candidate for candidate in candidates if candidate not in taken)


def _plain(value: Any) -> Any:
    if isinstance(value, np.datetime64 | np.timedelta64):  # in nanoseconds, it would give an int
        value = value.astype(f"{value.dtype.kind}8[us]")
    if isinstance(value, np.generic):
        value = float(value) if isinstance(value, np.floating) else value.item()
    # NaN and pandas' missing time do not equal themselves, and its NA will not say.
    same = value == value
    return value if same is True or np.ndim(same) else None


def plain_values(column: Any) -> list[Any]:
    """A column in Python's own types, with None for all that is missing.

    Times become dates if all of them are at midnight.
    """
    dtype = getattr(column, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind in "iubf" and dtype != np.longdouble:
        return [value if value == value else None for value in column.tolist()]
    values = [_plain(value) for value in column]
    times = [value for value in values if isinstance(value, datetime.datetime)]
    if times and all(time.time() == datetime.time() and not time.tzinfo for time in times):
        return [value.date() if isinstance(value, datetime.datetime) else value for value in values]
    return values


def _named_columns(table: Any) -> Iterable[tuple[Any, Any]]:
    is_a_column = len(getattr(table, "shape", ())) == 1
    if names := getattr(getattr(table, "dtype", None), "names", None):
        return [(name, table[name]) for name in names]
    if hasattr(table, "items") and not is_a_column:
        return list(table.items())
    if hasattr(table, "__arrow_c_stream__") and not is_a_column:  # as Polars' frames have
        import pyarrow as pa

        arrow = pa.table(table)
        columns = (column.to_pylist() for column in arrow.columns)
        return zip(arrow.column_names, columns, strict=True)
    if isinstance(table, list | tuple) and all(isinstance(run, Mapping) for run in table):
        keys = dict.fromkeys(key for run in table for key in run)
        return [(key, [run.get(key) for run in table]) for key in keys]
    # Left to itself, NumPy would make text of the numbers in rows that also hold text.
    array = np.asarray(table, object if isinstance(table, list | tuple) else None)
    if array.ndim != 2:
        shape = f" of shape {array.shape}" if array.ndim else ""
        raise ValueError(
            "A table must be a DataFrame, a mapping from names to columns, or rows of one "
            f"length, not {type(table).__name__}{shape}."
        )
    return [(f"x{k}", column) for k, column in enumerate(array.T, 1)]


def _is_a_column(values: Any) -> bool:
    is_flat = len(getattr(values, "shape", [0])) == 1
    return (
        is_flat and isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping)
    )


def as_columns(table: Any) -> Columns:
    """The columns of a data frame, a mapping of columns, a list of runs or an array."""
    given = [(str(name), values) for name, values in _named_columns(table)]
    if not given:
        raise ValueError("The table has no columns.")
    names = {name for name, _ in given}
    columns: Columns = {}
    for name, values in given:
        if not _is_a_column(values):
            raise ValueError(f"Column {name!r} must list its values, not be {values!r:.60}.")
        title = unused_name(name, {*names, *columns}) if name in columns else name
        if title != name:
            warn(f"Two columns are called {name!r}, so one is now {title!r}.")
        columns[title] = plain_values(values)
    first, *others = columns
    for name in others:
        if len(columns[name]) != len(columns[first]):
            raise ValueError(
                f"The columns differ in length: {first!r} has {len(columns[first])} values, "
                f"and {name!r} has {len(columns[name])}."
            )
    return columns
