"""Dates as people and spreadsheets write them."""

import datetime
import re
from collections.abc import Sequence
from typing import Any

_DAYS = (
    *("%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d.%m.%y"),
    *("%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y", "%m/%d/%y", "%d-%m-%Y", "%m-%d-%Y"),
    *("%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d, %Y", "%B %d, %Y"),
)
_TIMES = ("", " %H:%M:%S", " %H:%M", "T%H:%M:%S", "T%H:%M:%S.%f")
_LIKE_A_DATE = re.compile(r"\w+[-/. ]\w+,?[-/. ]\d{1,4}([T ][\d:.]+)?")
_CELLS_TRIED = 3  # a form that fits none of the first few is not tried on the rest


def _parsed(cell: Any, day: str) -> Any:
    """The date or time in a cell, or else the cell."""
    if isinstance(cell, str) and _LIKE_A_DATE.fullmatch(cell):
        for time in _TIMES:
            try:
                moment = datetime.datetime.strptime(cell, day + time)
            except ValueError:
                continue
            return moment.date() if moment.time() == datetime.time() else moment
    return cell


def date_readings(cells: Sequence[Any]) -> list[list[Any]]:
    """Each best way to read a column as dates, all in one form. Other cells stay as they are.

    >>> [str(first) for first, _ in date_readings(["3/4/2024", "5/6/2024"])]
    ['2024-04-03', '2024-03-04']
    >>> [str(first) for first, _ in date_readings(["3/4/2024", "5/16/2024"])]
    ['2024-03-04']
    """
    first = cells[:_CELLS_TRIED]
    forms = [day for day in _DAYS if any(_parsed(cell, day) is not cell for cell in first)]
    readings = [[_parsed(cell, day) for cell in cells] for day in forms]
    unread = [sum(isinstance(value, str) for value in reading) for reading in readings]
    best = [
        reading for reading, count in zip(readings, unread, strict=True) if count == min(unread)
    ]
    return [reading for k, reading in enumerate(best) if reading not in best[:k]]
