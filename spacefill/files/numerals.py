"""Numbers as people write them: decimal commas, grouped thousands, typographic minus signs."""

import contextlib
import math
import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from spacefill._utils.options import option
from spacefill.files.cells import Line

_SPACES = "[ \xa0\u202f\u2009'\u2019]"
_SIGNS = str.maketrans("\u2212\u2013\uff0d\uff0edD", "---.ee")
_PLAIN = re.compile(r"-?[0-9]{1,99}(\.[0-9]*)?(e-[0-9]+)?")
_DIGITS = re.compile("[-+.0-9eE]*")
_UNDERSCORED = re.compile(r"[-+]?\d{1,3}(_\d{3})+\.\d*")  # without the point, 1_001 may be a name
_NOT_FINITE = re.compile(r"[-+]?(inf|infinity|nan)", re.IGNORECASE)
_LIKE_A_LABEL = re.compile(r"0\d.*|\d+[edED]\d+|'.*")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}(({group}|{_SPACES})\d{{3}})+)"
    return re.compile(rf"[-+]?({whole}({decimal}\d*)?|{decimal}\d+)([eE][-+]?\d+)?")


_PATTERNS = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}


def parse(cell: str, decimal: str) -> float | None:
    """The finite number in a cell, or None."""
    if decimal == "." and _PLAIN.fullmatch(cell):  # most cells are, and this is five times as fast
        return float(cell)
    text = cell.lstrip("'").translate(_SIGNS)
    percent = text.endswith("%")
    text = text.removesuffix("%").rstrip()
    if decimal == "." and _UNDERSCORED.fullmatch(text):
        text = text.replace("_", "")
    if not _PATTERNS[decimal].fullmatch(text):
        return None
    plain = re.sub(f"{_SPACES}|[{',' if decimal == '.' else '.'}]", "", text).replace(",", ".")
    value = float(plain) / (100 if percent else 1)
    return value if math.isfinite(value) else None


def is_a_numeral(cell: str) -> bool:
    """Whether a cell holds a number, with either decimal mark."""
    return parse(cell, ".") is not None or parse(cell, ",") is not None


def parse_all(cells: list[str], decimal: str) -> list[float | None]:
    """Each cell's number, or None. A line of plain numbers, as most are, is read at one go."""
    if decimal == "." and _DIGITS.fullmatch("".join(cells)):
        with contextlib.suppress(ValueError):
            numbers: list[Any] = list(map(float, cells))
            if math.isfinite(sum(numbers)):
                return numbers
    return [parse(cell, decimal) for cell in cells]


def typed(cell: Any, decimal: str) -> Any:
    """A cell as Python's own number or boolean, if it reads as one. All else stays as it is."""
    if isinstance(cell, Decimal):  # as databases write to Parquet
        return float(cell)
    if not isinstance(cell, str):
        return cell
    if re.fullmatch(r"[-+]?[0-9]{1,300}", cell):
        return int(cell)
    number = parse(cell, decimal)
    return {"true": True, "false": False}.get(cell.lower(), cell) if number is None else number


class Numeral(float):
    """A number that text shows as it was typed, so that 1.10 and 5% stay so."""

    text: str

    def __str__(self) -> str:
        return self.text


def as_written(cell: str, decimal: str) -> Any:
    """A cell that is only passed on: a number, unless it may be a label such as 007 or 12e3."""
    if re.fullmatch("0|-?[1-9][0-9]{0,300}", cell):
        return int(cell)
    number = float(cell) if _NOT_FINITE.fullmatch(cell) else parse(cell, decimal)
    if number is None or _LIKE_A_LABEL.fullmatch(cell):
        return cell
    numeral = Numeral(number)
    numeral.text = cell if decimal == "." else repr(number)
    return numeral


def decimal_mark(
    lines: Sequence[Line], path: Path, given: str | None = None, commas_likely: bool = False
) -> str:
    """The mark that most of the telling cells need. "1,234" on its own tells nothing.

    Nor does "1.234", where the separator makes decimal commas likely.
    """
    if given not in (None, ".", ","):
        raise ValueError(f"{option('decimal')} must be . or , and not {given!r}.")
    marks = {",", "."} if commas_likely else {","}
    texts = ("".join(line.cells) for line in lines)
    if given or not any(mark in text for text in texts for mark in marks):
        return given or "."
    votes = 0  # for the comma
    doubt = None
    for line in lines:
        for cell in line.cells:
            with_point, with_comma = parse(cell, "."), parse(cell, ",")
            votes += (with_point is None) - (with_comma is None)
            if doubt or with_point is None or with_comma is None:
                continue
            if marks & set(cell):
                doubt = f"line {line.number}: {cell!r} may be {with_comma:g} or {with_point:g}"
    if doubt and not votes:
        # A full stop after the last flag would read as a part of its value.
        raise ValueError(
            f"{path}, {doubt}. Say which with {option('decimal', ',')} or {option('decimal', '.')}"
        )
    return "," if votes > 0 else "."
