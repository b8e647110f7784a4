"""Factors in YAML or JSON."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from spacefill._utils.warning import warn
from spacefill.errors import located, unknown
from spacefill.factors import Factor
from spacefill.factors.factor import is_number
from spacefill.files.dates import date_readings
from spacefill.files.yaml_text import load_yaml
from spacefill.readers.factor_files.entries import factor_from
from spacefill.readers.factor_files.mistyped_ranges import mistyped_range
from spacefill.readers.factor_files.synonyms import KEYS, standard_word

_SECTIONS = ("constraints", "correlations")
_COMPARISON = re.compile(r"[^<>=!]+(<=?|>=?|=[=<>]?|!=|[\u2264\u2265\u2260]|\sin\s)[^<>=!].*", re.S)


def _is_like_a_date(value: Any) -> bool:
    """Whether a value is written as a date, even an impossible one such as 2024-02-30.

    It needs a whole year, as 1.2.10 may be a version.
    """
    text = str(value)
    is_iso = re.fullmatch(r"\d{4}-\d\d?-\d\d?([T ][\d:.]+)?", text)
    return bool(is_iso or (re.search(r"\d{4}", text) and date_readings([text])))


def _settings(entry: Any) -> dict[str, Any]:
    if isinstance(entry, list):
        is_range = len(entry) == 2 and (
            all(map(is_number, entry)) or all(map(_is_like_a_date, entry))
        )
        return {"type": "range" if is_range else "list", "values": entry}
    if entry is None:
        raise ValueError("it is empty. Give it a range such as [0, 1], a list or a value")
    if not isinstance(entry, Mapping):
        return {"value": entry}
    settings = {standard_word(key): value for key, value in entry.items()}
    others = [key for key in settings if key not in KEYS]
    if not others:
        return settings | {"type": standard_word(settings.get("type", ""))}
    if len(others) > 1 or settings.keys() & {"type", "low", "high", "values"}:
        raise unknown("key", others[-1], KEYS)
    # The type is the key, as in {log: [1, 10]} or {normal: {mean: 5, sd: 1}}.
    inner = settings.pop(others[0])
    if isinstance(inner, Mapping):
        named = {standard_word(key): value for key, value in inner.items()}
        if named.keys() <= set(KEYS[1:]) and others[0] != "randint":  # whose `high` is SciPy's
            return settings | named | {"type": others[0]}
    return settings | {"type": others[0], "values": inner}


def _factor(name: object, entry: Any, path: Path) -> Factor:
    place = f"{path}, factor {name!r}"
    with located(place):
        settings = _settings(entry)
    factor = factor_from(settings, place)
    if settings.get("type") == "list" and (advice := mistyped_range(entry)):
        warn(f"{place}: {advice}; for categories, write {{values: [...]}}.")
    return factor


def _texts(entry: Any) -> list[str]:
    if isinstance(entry, dict):  # named rules; a factor's own settings are not looked into
        entry = list(entry.values())
    values = entry if isinstance(entry, list) else [entry]
    return [value for value in values if isinstance(value, str)]


def _names_a_factor(text: str, names: Collection[Any]) -> bool:
    return any(re.search(rf"(?<!\w){re.escape(str(name))}(?!\w)", text) for name in names)


def _is_a_section(key: str, entry: Any, others: Collection[Any]) -> bool:
    """Whether `constraints` or `correlations` holds what it says, and is not a factor's name."""
    if entry in (None, []) or any(_names_a_factor(text, others) for text in _texts(entry)):
        return True
    if key == "correlations":
        return isinstance(entry, list) and all(isinstance(item, list) for item in entry)
    return any(map(_COMPARISON.fullmatch, _texts(entry)))


def _section(key: str, entry: Any) -> Any:
    """A section as a list. Rules may have a line each, or names; one correlation needs no list."""
    if key == "correlations":
        is_single = isinstance(entry, list) and list(map(type, entry[:2])) == [str, str]
        return [entry] if is_single else entry
    if isinstance(entry, str):
        return list(filter(str.strip, entry.splitlines()))
    return list(entry.values()) if isinstance(entry, dict) else entry


def _check_no_stray_rules(entries: dict[Any, Any], path: Path) -> None:
    """Refuse rules under a wrong key: they would become categories, and no run would keep them."""
    for key, entry in entries.items():
        rules = filter(_COMPARISON.fullmatch, _texts(entry))
        if any(_names_a_factor(rule, entries.keys() - {key}) for rule in rules):
            raise ValueError(
                f"{path}: {key!r} looks like rules. List them under a top-level `constraints`; "
                "or, if they are categories, as {values: [...]}."
            )


def _is_a_factor(entry: Any, path: Path) -> bool:
    try:
        _factor("factors", entry, path)
    except ValueError:
        return False
    return True


def yaml_factors(path: Path, encoding: str | None) -> tuple[dict[str, Factor], dict[str, Any]]:
    """The factors in a YAML or JSON file by name, and its constraints and correlations."""
    entries = load_yaml(path, encoding)
    if not isinstance(entries, dict):
        raise ValueError(f"{path} must give each factor by name, as in `temp: [300, 400]`.")
    sections = {}
    for key, entry in list(entries.items()):
        section = str(key).strip().lower().removesuffix("s") + "s"
        if (
            section in _SECTIONS
            and section not in sections
            and _is_a_section(section, entry, entries.keys() - {key})
        ):
            sections[section] = entries.pop(key)
    inner = entries.get("factors")
    if isinstance(inner, dict) and (len(entries) == 1 or not _is_a_factor(inner, path)):
        for key in entries.keys() - {"factors"}:
            if key not in _SECTIONS or key in sections:
                raise ValueError(f"{path}: {unknown('key', key, ['factors', *_SECTIONS])}")
            sections[key] = entries[key]
        entries = inner
    _check_no_stray_rules(entries, path)
    factors = {str(name): _factor(name, entry, path) for name, entry in entries.items()}
    return factors, {key: _section(key, entry) for key, entry in sections.items()}
