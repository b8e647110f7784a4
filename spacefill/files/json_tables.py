"""Tables in JSON: runs, columns, JSON Lines, and each layout of pandas' `to_json`."""

import json
import re
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from spacefill._utils.options import option
from spacefill._utils.warning import warn
from spacefill.files.cells import MOST_LINES, Sheet, as_lines, check_extent, without_index
from spacefill.files.titles import loosely

_FILLED = re.compile(r"\S")
_NUMBER = re.compile(r"-?\d+(\.\d+)?")


def _values(content: str, path: Path) -> list[Any]:
    """The JSON values in a file: a single one, or one to a line."""
    inner = content.count("[") + content.count("{")
    check_extent(path, lines=inner // 2, cells=content.count(",") // 2)  # some may be in text
    values: list[Any] = []
    decoder = json.JSONDecoder()
    end = 0
    try:
        while len(values) <= MOST_LINES and (start := _FILLED.search(content, end)):
            value, end = decoder.raw_decode(content, start.start())
            values.append(value)
    except json.JSONDecodeError as error:
        raise ValueError(
            f"{path}, line {error.lineno}, is not valid JSON at character {error.colno}."
        ) from None
    except ValueError:
        raise ValueError(f"{path} has a number with thousands of digits.") from None
    except RecursionError:
        raise ValueError(f"{path} is nested too deeply to be a table.") from None
    check_extent(path, len(values))
    return values


def _all(kind: type, values: Iterable[Any]) -> bool:
    return all(isinstance(value, kind) for value in values)


def _outer_keys_are_runs(table: dict[str, Any], names: Collection[str], path: Path) -> bool:
    """Whether a table is {run: {column: value}}. pandas writes that, and by default the reverse."""
    outer, inner = list(table), list(next(iter(table.values())))
    wanted = set(map(loosely, names))
    named = [not wanted.isdisjoint(map(loosely, keys)) for keys in (outer, inner)]
    if named[0] != named[1]:
        return named[1]
    counted = [all(map(_NUMBER.fullmatch, keys)) for keys in (outer, inner)]
    if counted[0] != counted[1]:
        return counted[0]
    are_runs = len(outer) > len(inner)
    warn(
        f"{path} does not show which of its keys name the runs. They are taken to be those such "
        f"as {(outer if are_runs else inner)[0]!r}. "
        f"If these are factors, give {option('transpose', True)}."
    )
    return are_runs


def _runs(runs: list[dict[str, Any]], path: Path, left_out: Collection[str] = ()) -> Sheet:
    keys = dict.fromkeys(key for run in runs for key in run)
    check_extent(path, len(runs), len(keys))
    names = [key for key in keys if key not in left_out]
    rows = ([run.get(name) for name in names] for run in runs)
    sheet = Sheet(as_lines([names, *rows], path), "JSON", has_header=True)
    return sheet if len(names) == len(keys) else without_index(sheet, map(str, left_out))


def _index_of(schema: Any) -> list[str]:
    index = schema.get("primaryKey") if isinstance(schema, dict) else None
    return index if isinstance(index, list) else []


def _mapping(table: dict[str, Any], names: Collection[str], path: Path) -> Sheet | None:
    header, data, inner = table.get("columns"), table.get("data"), list(table.values())
    if isinstance(header, list) and isinstance(data, list) and _all(list, data):
        sheet = Sheet(as_lines([header, *data], path), "JSON", has_header=True)
        counting = list(range(len(data)))
        return sheet if table.get("index", counting) == counting else without_index(sheet, ())
    if "schema" in table and isinstance(data, list) and _all(dict, data):
        return _runs(data, path, () if names else _index_of(table["schema"]))
    if inner and _all(dict, inner) and inner[0]:
        if _outer_keys_are_runs(table, names, path):
            return _runs(inner, path)
        keys = dict.fromkeys(key for column in inner for key in column)
        check_extent(path, len(keys), len(inner))
        inner = [[column.get(key) for key in keys] for column in inner]
    if len(inner) == 1 and isinstance(inner[0], list) and (wrapped := _list(inner[0], path)):
        return wrapped
    if _all(list, inner) and len(set(map(len, inner))) == 1:
        check_extent(path, len(inner[0]), len(inner))
        rows = [list(table), *zip(*inner, strict=True)]
        return Sheet(as_lines(rows, path), "JSON", has_header=True)
    is_one_run = not any(isinstance(value, list | dict) for value in inner)
    return _runs([table], path) if is_one_run else None


def _list(table: list[Any], path: Path) -> Sheet | None:
    if _all(dict, table):
        return _runs(table, path)
    if _all(list, table):
        check_extent(path, len(table), max(map(len, table)))
        return Sheet(as_lines(table, path), "JSON", has_header=False)
    return None


def split_json(content: str, path: Path, names: Collection[str]) -> Sheet:
    """The table in JSON text. Any `names` that its columns have help to tell them from runs."""
    values = _values(content, path)
    table = values[0] if len(values) == 1 else values
    sheet = None
    if isinstance(table, dict):
        sheet = _mapping(table, names, path)
    elif isinstance(table, list):
        sheet = _list(table, path)
    if sheet is None:
        raise ValueError(
            f"{path} holds no table. Give a list of runs, or columns of one length by their names."
        )
    return sheet
