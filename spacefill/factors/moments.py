"""Dates and times, whichever library made them."""

import datetime
import re
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from spacefill._utils.arrays import Floats

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?")


def as_datetime(value: object) -> datetime.date | None:
    """A value as a date or a time, or None if it is neither.

    Text counts in the form 2024-03-01, with or without a time of day. At midnight, it is a date.
    """
    if isinstance(value, np.datetime64):
        value = str(value)
    if isinstance(value, str) and _ISO.fullmatch(value):
        with suppress(ValueError):
            moment = datetime.datetime.fromisoformat(value)
            return moment.date() if moment.time() == datetime.time() else moment
    # pandas' missing time counts as a date, but does not equal itself.
    return value if isinstance(value, datetime.date) and value == value else None


def in_days(moments: ArrayLike | list[datetime.date]) -> Floats:
    """Dates and times as days since the start of 1970."""
    seconds = np.array(moments, "datetime64[s]") - np.datetime64("1970")
    return np.asarray(seconds / np.timedelta64(1, "D"))
