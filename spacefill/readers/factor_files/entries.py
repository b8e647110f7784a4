"""One factor, from the settings that any kind of file gives it."""

import re
from collections.abc import Mapping
from typing import Any

from spacefill.errors import located
from spacefill.factors import Factor, Integer, Log, Step, Weighted, as_factor
from spacefill.files.dates import date_readings

_RANGES: dict[str, Any] = {"range": lambda low, high: (low, high), "log": Log, "integer": Integer}
_NUMBER = r"[-+]?[\d.]+([eE][-+]?\d+)?"
_SEVERAL_VALUES = re.compile(rf".*[,;|].*|{_NUMBER}\s*(:|-|\u2013|\.\.+|to|\s)\s*{_NUMBER}.*")


def holds_several(text: str) -> bool:
    """Whether it is likely a range or a list that lacks its brackets."""
    return bool(_SEVERAL_VALUES.fullmatch(text)) and not date_readings([text])


def _as_dates(values: list[Any]) -> list[Any]:
    """The values as dates, if all of them are. Otherwise they stay as they are."""
    readings = [
        reading
        for reading in date_readings(values)
        if not any(isinstance(value, str) for value in reading)
    ]
    if len(readings) > 1:
        raise ValueError(
            f"{' and '.join(values)} may have the day or the month first. Write dates as 2024-03-01"
        )
    return readings[0] if readings else values


def _fixed(value: Any) -> Any:
    [value] = _as_dates([value])
    if isinstance(value, str) and holds_several(value):
        raise ValueError(
            f"{value!r} is neither a number nor a list. A range is written [300, 400], "
            "and this text alone as a list of one"
        )
    return [value]


def _listed(values: Any, weights: Any) -> Any:
    if values is None and isinstance(weights, Mapping):
        return Weighted(weights)
    if not isinstance(values, list):
        raise ValueError("it needs a list of values")
    for value in values:
        if isinstance(value, list | dict | set):
            raise ValueError(f"its values cannot be lists or mappings, as {value!r:.60} is")
    if weights is None:
        return values
    if not isinstance(weights, list) or len(weights) != len(values):
        raise ValueError(f"it needs a list of {len(values)} weights, one for each value")
    as_factor(values)  # to refuse repeats, which the mapping would hide
    return Weighted(dict(zip(values, weights, strict=True)))


def _range(kind: str, ends: Any, step: Any) -> Any:
    if not isinstance(ends, list) or len(ends) != 2:
        raise ValueError("it needs a low and a high bound")
    ends = _as_dates(ends)
    if all(isinstance(end, str) and re.match(_NUMBER, end) for end in ends):
        raise ValueError(f"its bounds must be numbers or dates, not {ends[0]!r} and {ends[1]!r}")
    if step is None:
        return _RANGES[kind](*ends)
    if kind == "log" or (kind == "integer" and any(number % 1 for number in (*ends, step))):
        raise ValueError(f"a step of {step} cannot go with this {kind} range")
    return Step(ends[0], ends[1], step)


def _distribution(kind: str, settings: dict[str, Any], place: str) -> Factor:
    from spacefill.readers.factor_files import distributions  # SciPy is slow to import

    if kind in distributions.FAMILIAR and "values" not in settings:
        parameters = dict(settings)
        settings.clear()
        return distributions.familiar_distribution(kind, parameters)
    return distributions.scipy_distribution(kind, settings.pop("values", None), place)


def _given(kind: str, settings: dict[str, Any], place: str) -> Any:
    """The factor as one would write it in Python. What that uses is taken out of `settings`."""
    has_bounds = "low" in settings or "high" in settings
    if has_bounds and "values" in settings:
        raise ValueError("it has both bounds and values")
    if kind == "fixed" or (not kind and "value" in settings and not has_bounds):
        value = settings.pop("value" if "value" in settings else "values", None)
        return _fixed(value[0] if isinstance(value, list) and len(value) == 1 else value)
    if kind in ("list", "values") or not (kind or has_bounds):
        return _listed(settings.pop("values", None), settings.pop("weights", None))
    if kind in ("", "step", *_RANGES):
        bounds = [settings.pop(key) for key in ("low", "high") if key in settings]
        ends = bounds or settings.pop("values", None)
        step = settings.pop("step", None)
        if kind == "step" and step is None:
            raise ValueError("it needs a step")
        return _range(kind if kind in _RANGES else "range", ends, step)
    return _distribution(kind, settings, place)


def factor_from(settings: Mapping[str, Any], place: str) -> Factor:
    """Make a factor from its settings, whose keys are in `synonyms.KEYS`.

    A key that does not apply is refused, not passed over. An error names the `place` in the file.
    """
    unused = dict(settings)
    with located(place):
        given = _given(unused.pop("type", ""), unused, place)
        if unused:
            raise ValueError(f"its {' and '.join(unused)} cannot go with its other settings")
        return as_factor(given)
