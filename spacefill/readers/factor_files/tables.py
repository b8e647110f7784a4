"""Factors in a table: one to a line, one to a column, or as SALib lists its parameters."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from spacefill.errors import unknown
from spacefill.factors import Factor
from spacefill.factors.factor import is_number
from spacefill.files.cells import Line
from spacefill.files.dates import date_readings
from spacefill.files.formats import read_sheet
from spacefill.files.numerals import decimal_mark, is_a_numeral, parse
from spacefill.files.text import warn_if_guessed
from spacefill.files.words import is_missing
from spacefill.files.writing import without_guard
from spacefill.readers.factor_files.entries import factor_from, holds_several
from spacefill.readers.factor_files.synonyms import KEYS, standard_word

_COLUMNS = ("name", *KEYS)
_LISTS = ("values", "weights")
_REMARKS = re.compile(r"|(unit|note|comment|remark|description|label|nominal|default|group)s?")
_SALIB = {  # its distributions, and what their two numbers mean
    "unif": ("range", "low", "high"),
    "logunif": ("log", "low", "high"),
    "norm": ("norm", "mean", "sd"),
    "lognorm": ("lognormal", "log_mean", "log_sd"),
    "triang": ("triangular", "high", "mode"),
}


class _Entry(NamedTuple):
    """A factor, still as text."""

    name: str
    where: str  # its line or column
    line: int
    cells: dict[str, str | list[str]]  # a list is known to be one; text may hold one
    mode_is_share: bool = False  # of the range, as in SALib


def _is_comment(line: Line) -> bool:
    return line.cells[0].startswith("#") and not is_missing(line.cells[0])


def _is_a_known_title(title: str) -> bool:
    return title in _COLUMNS or bool(_REMARKS.fullmatch(title))


def _check_header(header: list[str], path: Path) -> None:
    """Refuse unknown or repeated columns: to pass one over would give a wrong run sheet."""
    for name in header:
        if not _is_a_known_title(name):
            raise ValueError(f"{path}: {unknown('column', name, [*_COLUMNS, 'unit', 'notes'])}")
        if name in _COLUMNS and header.count(name) > 1:
            raise ValueError(f"{path} has two columns that give the {name}.")


def _named_entries(titles: Line, lines: list[Line], path: Path, along: str) -> Iterator[_Entry]:
    """The factors of a table with one in each of `lines`, whose cells the `titles` explain."""
    header = [standard_word(cell) for cell in titles.cells]
    _check_header(header, path)
    for line in lines:
        if line.cells == titles.cells or _is_comment(line):
            continue
        given = zip(header, line.cells, strict=False)
        cells: dict[str, Any] = {key: cell for key, cell in given if cell and key in _COLUMNS}
        name = cells.pop("name", "")
        is_untyped = "type" in header and "type" not in cells
        if line is lines[-1] and name.lower() in ("total", "sum") and is_untyped:
            raise ValueError(
                f"{path}, {along} {line.number}, looks like a total. Delete it, or give it a type."
            )
        if header[-1] == "values" and (spilled := line.cells[len(header) :]):
            cells["values"] = [*_split(cells.get("values", "")), *filter(None, spilled)]
        yield _Entry(name, f"{along} {line.number}", line.number, cells)


def _salib_entries(lines: list[Line], path: Path) -> Iterator[_Entry]:
    """The factors in SALib's lines: a name, two numbers, and perhaps a group and a distribution."""
    for line in lines:
        where = f"line {line.number}"
        if not 3 <= len(line.cells) <= 5:
            raise ValueError(f"{path}, {where}, needs a name and two numbers, as in SALib's files.")
        name, first, second, group, law = map(line.cell, range(5))
        if not law and (standard_word(group) in (*_SALIB, "log", "integer") or is_a_numeral(group)):
            raise ValueError(
                f"{path}, {where}: in SALib's files, the fourth cell is a group, and a "
                f"distribution is the fifth. If {group!r} is no group, give the file a header."
            )
        if law in ("", "NA"):
            law = "unif"
        if law not in _SALIB:
            raise ValueError(f"{path}, {where}: {unknown('distribution', law, _SALIB)}")
        kind, *keys = _SALIB[law]
        cells: dict[str, Any] = {"type": kind, keys[0]: first, keys[1]: second}
        yield _Entry(name, where, line.number, cells, mode_is_share=law == "triang")


def _columns(lines: list[Line]) -> list[Line]:
    width = max(len(line.cells) for line in lines)
    columns = (Line(k + 1, [line.cell(k) for line in lines]) for k in range(width))
    return [column for column in columns if any(column.cells)]


def _could_be_ranges_in_lines(header: Line, rows: list[Line]) -> bool:
    """Whether it may as well have a factor to a line, under titles that are not known here."""

    def has_range(row: Line) -> bool:
        numbers = [parse(cell.replace(",", "."), ".") for cell in row.cells]
        found = [number for number in numbers if number is not None]
        return numbers[0] is None and len(found) > 1 and found[0] <= found[1]

    names_a_bound = any(standard_word(cell) in ("low", "high") for cell in header.cells)
    return names_a_bound or all(map(has_range, rows))


def _is_a_list_or_range(cell: str) -> bool:
    return holds_several(cell) and not is_a_numeral(cell)


def _column_entries(lines: list[Line], path: Path) -> Iterator[_Entry]:
    """The factors of a table with one to a column: two numbers or dates, or else a list."""
    if len(lines) < 2 or _could_be_ranges_in_lines(lines[0], lines[1:]):
        raise ValueError(
            f"{path} needs a header line with the columns name, type, low, high and values. "
            "If it has a factor to a column, put a numeric one first."
        )
    for column in _columns(lines):
        name, values = column.cells[0], list(filter(None, column.cells[1:]))
        if re.fullmatch("(note|comment|remark)s?", standard_word(name)):
            continue
        has_a_hole = values != column.cells[1 : len(values) + 1]
        is_mixed = len(set(map(is_a_numeral, values))) > 1
        if has_a_hole or is_mixed or any(map(_is_a_list_or_range, values)):
            raise ValueError(
                f"{path}, column {name!r}, holds neither a range nor a plain list. Take out any "
                "units and gaps, or use the columns name, type, low, high and values."
            )
        is_range = len(values) == 2 and (all(map(is_a_numeral, values)) or date_readings(values))
        cells: dict[str, Any] = {"type": "range" if is_range else "list", "values": values}
        yield _Entry(name, f"column {column.number}", lines[-1].number, cells)


def _entries(lines: list[Line], path: Path) -> Iterable[_Entry]:
    """The factors of a table, in whichever layout it has."""
    body = [line for line in lines if not _is_comment(line)] or lines
    title_lines = next((k for k, line in enumerate(body) if sum(map(bool, line.cells)) > 1), 0)
    body = body[title_lines:]
    labels, *columns = _columns(body)
    for top, line in enumerate(lines):
        titles = set(map(standard_word, line.cells))
        if "name" in titles and titles & set(KEYS):
            return _named_entries(line, lines[top + 1 :], path, "line")
    row_titles = set(map(standard_word, labels.cells[1:]))
    if {"low", "high"} <= row_titles and all(map(_is_a_known_title, row_titles)):
        return _named_entries(Line(0, ["name", *labels.cells[1:]]), columns, path, "column")
    first = body[0].cells
    if len(first) > 2 and not is_a_numeral(first[0]) and all(map(is_a_numeral, first[1:3])):
        return _salib_entries(body, path)
    if "name" in map(standard_word, first):
        _check_header(list(map(standard_word, first)), path)
    return _column_entries(body, path)


def _split(cell: str) -> list[str]:
    marks = "[|;]" if re.search("[|;]", cell) else ","
    return [word.strip() for word in re.split(marks, cell) if word.strip()]


def _numerals(entry: _Entry) -> Line:
    """The cells that show the decimal mark. Commas alone in a list show nothing."""
    cells = []
    for key, cell in entry.cells.items():
        if isinstance(cell, list):
            cells += cell
        elif key not in _LISTS:
            cells.append(cell)
        elif re.search("[|;]", cell):
            cells += _split(cell)
    return Line(entry.line, cells)


def _value(cell: str, decimal: str) -> float | str:
    number = parse(cell, decimal)
    if number is None:
        return without_guard(cell)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _settings(entry: _Entry, decimal: str) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for key, cell in entry.cells.items():
        if isinstance(cell, str) and key not in _LISTS:
            settings[key] = standard_word(cell) if key == "type" else _value(cell, decimal)
            continue
        words = _split(cell) if isinstance(cell, str) else cell
        values = [_value(word, decimal) for word in words]
        has_text = any(isinstance(value, str) for value in values)
        settings[key] = list(map(without_guard, words)) if has_text else values
    if entry.mode_is_share and all(is_number(settings[key]) for key in ("mode", "high")):
        settings |= {"low": 0, "mode": settings["mode"] * settings["high"]}
    return settings


def table_factors(
    path: Path, sheet: str | None, encoding: str | None, decimal: str | None
) -> dict[str, Factor]:
    """The factors in delimited text or a workbook, by name."""
    table = read_sheet(path, sheet=sheet, encoding=encoding)
    warn_if_guessed(path, table.encoding, encoding)
    entries = list(_entries(table.lines, path))
    decimal = decimal_mark(list(map(_numerals, entries)), path, decimal)
    factors: dict[str, Factor] = {}
    for entry in entries:
        place = f"{path}, {entry.where}, factor {entry.name!r}"
        if not entry.name or entry.name in factors:
            raise ValueError(f"{place}: each factor needs a name of its own.")
        factors[entry.name] = factor_from(_settings(entry, decimal), place)
    return factors
