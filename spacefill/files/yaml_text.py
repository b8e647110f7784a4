"""YAML as people expect it: 1e-4 is a number, `no` and `on` are words, and keys are unique."""

import re
from pathlib import Path
from typing import Any

import yaml

from spacefill.files.text import decode, read_bytes, warn_if_guessed

_MAX_BYTES = 2_000_000
_MOST_REPEATED = 1_000_000  # characters that aliases may add
_TAG = "tag:yaml.org,2002:"

_WHOLE = "(0|[1-9](_?[0-9]){0,300})"
_SIGN, _EXPONENT = "[-+\u2212]?", "([eE][-+\u2212]?[0-9]+)?"
_SCALARS = {
    "bool": "true|True|TRUE|false|False|FALSE",
    "int": _SIGN + _WHOLE,
    "float": rf"{_SIGN}(({_WHOLE}(\.[0-9_]*)?|\.[0-9][0-9_]*){_EXPONENT}|\.inf|\.nan)",
}
# PyYAML speaks of tokens and nodes, and has no error codes. So its words select a plainer wording.
_CAUSES = {
    "alias": "it has a * that refers to nothing. Put text that starts with * in quotes",
    "anchor": "it has an & with a name that is used twice",
    "unhashable": "it has a list or a mapping where a name should be",
    "single document": "it starts a second document",
    "for the tag": "it has a tag, after !, that is not allowed",
    "cannot start any token": "text that starts with @, % or ` must be in quotes",
    "',' or '[]}]'": "a bracket or a comma is missing, here or just above",
    "quoted scalar": "a quote is not closed, or has a \\ in it",
}
_LIKELY_CAUSE = "check its indentation, brackets and colons, and those of the line above"


class _Fault(yaml.MarkedYAMLError):
    """An error whose problem is already in plain words."""

    def __init__(self, problem: str, node: yaml.Node) -> None:
        super().__init__(problem=problem, problem_mark=node.start_mark)


def _unfolded_size(node: yaml.Node, sizes: dict[yaml.Node, float]) -> float:
    """How many characters a node has, with each alias written out."""
    if isinstance(node, yaml.ScalarNode):
        return len(node.value) + 1
    if node not in sizes:
        sizes[node] = float("inf")  # if it turns up inside itself
        is_mapping = isinstance(node, yaml.MappingNode)
        parts = [part for pair in node.value for part in pair] if is_mapping else node.value
        sizes[node] = 1 + sum(_unfolded_size(part, sizes) for part in parts)
    return sizes[node]


def _check_keys_are_unique(node: yaml.MappingNode) -> None:
    seen = set()
    for key, _ in node.value:
        if isinstance(key.value, str):
            if key.value in seen:
                raise _Fault(f"{key.value!r} is given twice", key)
            seen.add(key.value)


class _Loader(yaml.SafeLoader):
    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [(tag, rule) for tag, rule in rules if tag.removeprefix(_TAG) in ("null", "merge")]
        for first, rules in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_document(self, node: Any) -> Any:
        # Aliases of aliases let a few lines stand for billions of values.
        if _unfolded_size(node, {}) > 2 * node.end_mark.index + _MOST_REPEATED:
            raise _Fault(f"its aliases repeat more than {_MOST_REPEATED:,} characters", node)
        return super().construct_document(node)

    def construct_object(self, node: Any, deep: bool = False) -> Any:
        if node.tag in (f"{_TAG}int", f"{_TAG}float") and isinstance(node.value, str):
            node.value = node.value.replace("\u2212", "-")
        try:
            return super().construct_object(node, deep)
        except (ValueError, LookupError, AttributeError):
            raise _Fault("a value does not fit its tag", node) from None

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        if isinstance(node, yaml.MappingNode):
            _check_keys_are_unique(node)
        return super().construct_mapping(node, deep)


for _kind, _pattern in _SCALARS.items():
    _Loader.add_implicit_resolver(
        _TAG + _kind, re.compile(f"({_pattern})$"), list("tTfF+-\u2212.0123456789")
    )


def as_number(value: Any) -> Any:
    """A number that another reader of YAML left as text, such as 2e-2. All else stays as it is."""
    is_number = isinstance(value, str) and re.fullmatch(_SCALARS["float"], value)
    return parse_yaml(value, value) if is_number else value


def _cause(error: yaml.MarkedYAMLError) -> str:
    if isinstance(error, _Fault):
        return str(error.problem)
    account = f"{error.context} {error.problem}"
    causes = (cause for words, cause in _CAUSES.items() if re.search(words, account))
    return next(causes, _LIKELY_CAUSE)


def parse_yaml(content: str, origin: object) -> Any:
    """The data in YAML text. An error names its `origin` and line."""
    try:
        return yaml.load(content.replace("\xa0", " ").expandtabs(2), _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}," if error.problem_mark else ""
        raise ValueError(f"{origin}{line} is not valid YAML: {_cause(error)}.") from None
    except (yaml.YAMLError, ValueError, OverflowError):
        raise ValueError(
            f"{origin} is not valid YAML: it has a character that is no text."
        ) from None
    except RecursionError:
        raise ValueError(f"{origin} is not valid YAML: it is nested too deeply.") from None


def load_yaml(path: Path, encoding: str | None = None) -> Any:
    text = decode(read_bytes(path, _MAX_BYTES), path, encoding)
    warn_if_guessed(path, text.encoding, encoding)
    return parse_yaml(text.content, path)
