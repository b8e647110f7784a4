"""Lists in YAML that were likely meant as ranges. They stay categories, as they may be meant to."""

import re
from typing import Any

from spacefill.factors.factor import is_number
from spacefill.files.numerals import is_a_numeral
from spacefill.files.words import is_missing
from spacefill.readers.factor_files.synonyms import standard_word

_ARITHMETIC = re.compile(r"([-+*/^()\d.\s]|pi|\u03c0)+")
_WITH_A_UNIT = re.compile(r"[-+]?(\d[\d.,]+\s?|\d\s)[^\d\s.,]\S*")  # 300K or 2 m, but not 2D
_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d.*")
_TWO_NUMBERS = re.compile(r"[-+]?\d[\d.e-]*(\s+|\s*(;|:|\.\.|to|\s-\s)\s*)[-+]?\d[\d.e-]*")


def _is_a_quantity(value: Any) -> bool:
    text = str(value)
    if len(text) > 40:
        return False
    return is_a_numeral(text) or any(
        pattern.fullmatch(text) for pattern in (_ARITHMETIC, _WITH_A_UNIT, _TIME)
    )


def _are_misspelt_bounds(pair: list[Any]) -> bool:
    """Whether both are numbers that YAML takes for text: quoted, or as 5%, 2*pi, 300 K or NaN."""
    quantities = [_is_a_quantity(value) for value in pair]
    is_open = any(quantities) and any(is_missing(str(value)) for value in pair)
    return all(quantities) or is_open


def mistyped_range(entry: Any) -> str | None:
    """What to tell the user, if a list was likely meant as a range."""
    match entry:
        case [str(text)] if len(text) < 80 and _TWO_NUMBERS.fullmatch(text):
            return f"{text!r} is taken as one fixed text. For a range, put a comma between its ends"
        case [low, high] if _are_misspelt_bounds(entry):
            return (
                f"{low!r} and {high!r} are taken as two categories. For a range, write plain "
                "numbers such as 1000.5, or times with no zone"
            )
        case [low, high, str(kind)] | [str(kind), low, high] if (
            is_number(low)
            and is_number(high)
            and standard_word(kind) in ("range", "log", "integer")
        ):
            return (
                f"{entry} is taken as three categories. "
                f"For a range, write {{{standard_word(kind)}: [{low}, {high}]}}"
            )
    return None
