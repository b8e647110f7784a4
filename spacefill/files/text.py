"""The one place where users' text files are decoded."""

import codecs
import re
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import yaml

MAX_BYTES = 250_000_000
_MAX_YAML_BYTES = 2_000_000
_GUESSES = ("cp1252", "latin-1")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Text(NamedTuple):
    content: str  # with "\n" as the only line end
    encoding: str


def read_bytes(path: Path, most: int = MAX_BYTES) -> bytes:
    try:
        with open(path, "rb") as file:
            too_large = path.stat().st_size > most
            data = b"" if too_large else file.read(most + 1)
    except OSError as error:
        raise ValueError(f"{path} cannot be read: {error.strerror}.") from None
    if too_large or len(data) > most:
        raise ValueError(f"{path} is past the size limit of {most // 10**6} MB.")
    return data


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 4:
        return ["utf-16-le" if odd > even else "utf-16-be"]
    return ["utf-8", *_GUESSES]


def decode(data: bytes, path: Path, encoding: str | None = None) -> Text:
    for attempt in [encoding] if encoding else _likely_encodings(data):
        try:
            content = data.decode(attempt).lstrip("\ufeff").rstrip("\x1a\0")
        except UnicodeError:
            continue
        except LookupError:
            raise ValueError(f"Unknown encoding {encoding!r}.") from None
        if "\0" not in content:
            return Text(re.sub("\r*\n|\r", "\n", content), attempt)
    raise ValueError(
        f"{path} is not text in {encoding or 'a usual encoding'}. Name its --encoding."
    )


def warn_if_guessed(path: Path, used: str | None, given: str | None) -> None:
    """For files whose words matter, and not only their numbers."""
    if used in _GUESSES and not given:
        warnings.warn(
            f"{path} is not UTF-8, and was read as {used}. "
            "If its names look wrong, give --encoding.",
            stacklevel=2,
        )


class _Loader(yaml.SafeLoader):
    """YAML as people expect it: 1e-4 is a number, `no` and `on` are words, and keys are unique."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [(tag, rule) for tag, rule in rules if tag.rpartition(":")[2] in ("null", "merge")]
        for first, rules in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if isinstance(key.value, str) and (key.value in seen or seen.add(key.value)):  # type: ignore[func-returns-value]
                raise yaml.MarkedYAMLError(
                    problem=f"{key.value!r} is given twice", problem_mark=key.start_mark
                )
        return super().construct_mapping(node, deep)


for _kind, _pattern in (
    ("bool", "true|True|TRUE|false|False|FALSE"),
    ("int", "[-+]?(0|[1-9][0-9_]*)"),
    ("float", r"[-+]?(((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?|\.inf|\.nan)"),
):
    _Loader.add_implicit_resolver(
        f"tag:yaml.org,2002:{_kind}", re.compile(f"({_pattern})$"), list("tTfF+-.0123456789")
    )


def parse_yaml(content: str, origin: object) -> Any:
    try:
        return yaml.load(content.replace("\xa0", " ").expandtabs(2), _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}," if error.problem_mark else ""
        raise ValueError(f"{origin}{line} is not valid YAML: {error.problem}.") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise ValueError(f"{origin} is not valid YAML: {str(error).splitlines()[0]}.") from None


def load_yaml(path: Path, encoding: str | None = None) -> Any:
    text = decode(read_bytes(path, _MAX_YAML_BYTES), path, encoding)
    warn_if_guessed(path, text.encoding, encoding)
    return parse_yaml(text.content, path)
