"""The one place where users' text files are decoded."""

import codecs
from pathlib import Path
from typing import NamedTuple

from spacefill._utils.options import option
from spacefill._utils.warning import warn

MAX_BYTES = 250_000_000
MAX_UNPACKED_BYTES = 2 * MAX_BYTES
GUESSES = ("cp1252", "latin-1")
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


def check_unpacked_size(path: Path, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise ValueError(
            f"{path} unpacks to more than the size limit of {MAX_UNPACKED_BYTES // 10**6} MB."
        )


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 4:
        return ["utf-16-le" if odd > even else "utf-16-be"]
    return ["utf-8", *GUESSES]


def _unfenced(content: str) -> str:
    """Text without the code fence that a web page may give it. The lines keep their numbers."""
    if not content.startswith("```"):
        return content
    return "\n" + content.partition("\n")[2].rstrip().removesuffix("```")


def decode(data: bytes, path: Path, encoding: str | None = None) -> Text:
    """A file's text, in the given encoding or else the first likely one that fits."""
    for attempt in [encoding] if encoding else _likely_encodings(data):
        try:
            content = data.decode(attempt).lstrip("\ufeff").rstrip("\x1a\0")
        except UnicodeError:
            continue
        except LookupError:
            raise ValueError(f"Unknown encoding {encoding!r}.") from None
        if "\0" not in content:
            for line_end in ("\r\r\n", "\r\n", "\r"):
                content = content.replace(line_end, "\n")
            return Text(_unfenced(content), attempt)
    raise ValueError(
        f"{path} is not text in {encoding or 'a usual encoding'}. Name its {option('encoding')}."
    )


def warn_if_guessed(path: Path, used: str | None, given: str | None) -> None:
    """Warn that an encoding was guessed, for a file whose words matter as well as its numbers."""
    if used in GUESSES and not given:
        warn(
            f"{path} is not UTF-8, and was read as {used}. "
            f"If its names look wrong, give {option('encoding')}."
        )
