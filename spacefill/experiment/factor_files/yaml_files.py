"""Factors in YAML or JSON."""

import difflib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spacefill.errors import located, unknown
from spacefill.experiment.factor_files.entries import factor_from
from spacefill.experiment.factor_files.words import KEYS, plain
from spacefill.factors import Factor
from spacefill.factors.factor import is_number
from spacefill.files.text import load_yaml

_COMPARISON = re.compile(r"[^<>=!]+(<=?|>=?|==?|!=|[\u2264\u2265\u2260]|\sin\s)[^<>=!].*", re.S)


def _is_like_a_date(value: Any) -> bool:
    """Even if it is none, such as 2024-02-30, which must not become a category."""
    return bool(re.fullmatch(r"\d{4}-\d\d?-\d\d?([T ][\d:.]+)?", str(value)))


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
    settings = {plain(key): value for key, value in entry.items()}
    others = [key for key in settings if key not in KEYS]
    if not others:
        return settings | {"type": plain(settings.get("type", ""))}
    if len(others) > 1 or settings.keys() & {"type", "low", "high", "values"}:
        raise unknown("key", others[-1], KEYS)
    # The type is the key, as in {log: [1, 10]} or {normal: {mean: 5, sd: 1}}.
    inner = settings.pop(others[0])
    if isinstance(inner, Mapping):
        named = {plain(key): value for key, value in inner.items()}
        if named.keys() <= set(KEYS[1:]) and others[0] != "randint":  # whose `high` is SciPy's
            return settings | named | {"type": others[0]}
    return settings | {"type": others[0], "values": inner}


def _factor(name: object, entry: Any, path: Path) -> Factor:
    place = f"{path}, factor {name!r}"
    with located(place):
        settings = _settings(entry)
    return factor_from(settings, place)


def _comparisons(entry: Any) -> list[str]:
    items = entry if isinstance(entry, list) else [entry]
    return [item for item in items if isinstance(item, str) and _COMPARISON.fullmatch(item)]


def _are_rules(entry: Any) -> bool:
    """As against the values of a factor that is called `constraints`."""
    return entry in (None, []) or bool(_comparisons(entry))


def _are_correlations(entry: Any) -> bool:
    items = entry if isinstance(entry, list) else [0]
    is_one = len(items) == 3 and list(map(type, items)) == [str, str, float]
    return entry is None or is_one or all(isinstance(item, list) for item in items)


_LOOKS_LIKE = {"constraints": _are_rules, "correlations": _are_correlations}


def _check_no_stray_rules(entries: dict[Any, Any], path: Path) -> None:
    """Under a wrong key, they would become a factor's categories, and no run would keep them."""
    for key, entry in entries.items():
        words = set(re.findall(r"\w+", " ".join(_comparisons(entry))))
        is_near = difflib.get_close_matches(str(key).lower(), ["constraints", "rules"], cutoff=0.7)
        if words and is_near and words & (entries.keys() - {key}):
            raise ValueError(
                f"{path}: {key!r} looks like rules. List them under a top-level `constraints`."
            )


def _is_a_factor(entry: Any, path: Path) -> bool:
    try:
        _factor("factors", entry, path)
    except ValueError:
        return False
    return True


def yaml_factors(path: Path, encoding: str | None) -> tuple[dict[str, Factor], dict[str, Any]]:
    """With the other sections of the file."""
    entries = load_yaml(path, encoding)
    if not isinstance(entries, dict):
        raise ValueError(f"{path} must give each factor by name, as in `temp: [300, 400]`.")
    sections = {}
    for key, entry in list(entries.items()):
        section = str(key).strip().lower().removesuffix("s") + "s"
        if section in _LOOKS_LIKE and section not in sections and _LOOKS_LIKE[section](entry):
            sections[section] = entries.pop(key)
    inner = entries.get("factors")
    if isinstance(inner, dict) and (len(entries) == 1 or not _is_a_factor(inner, path)):
        for key in entries.keys() - {"factors"}:
            if key not in _LOOKS_LIKE or key in sections:
                raise ValueError(f"{path}: {unknown('key', key, ['factors', *_LOOKS_LIKE])}")
            sections[key] = entries[key]
        entries = inner
    _check_no_stray_rules(entries, path)
    return {str(name): _factor(name, entry, path) for name, entry in entries.items()}, sections
