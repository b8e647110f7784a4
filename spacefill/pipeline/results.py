"""Result files: a job appends one line of JSON for each task as it finishes.

They are no outputs of a rule, so Snakemake never deletes them, and a killed job loses only the
task that it was on. A line ends with a checksum, since a load trusts its scores to find the
winners. A line from before there were checksums is scored afresh instead.
"""

import base64
import json
import os
import re
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from spacefill._utils.atomic import replacing
from spacefill.errors import CatalogError
from spacefill.pipeline.method_facts import METHOD_FACTS
from spacefill.store import audit, database, schema
from spacefill.store.contents import Contents
from spacefill.store.rows import Row

_OPENING = b'{"task": "'
_CHECKSUM = re.compile(rb', "checksum": "([0-9a-f]{8})"}\s*\Z')
_KEYS = {"task", "format", "design", "origin", "profiles"}


class _Damaged(Exception):
    """What is wrong with a line."""


def _sealed(record: bytes) -> bytes:
    """A JSON object as a line, with the CRC-32 of all that comes before that last key."""
    body = record.rstrip().removesuffix(b"}")
    return b'%s, "checksum": "%08x"}\n' % (body, zlib.crc32(body))


def _is_intact(line: bytes) -> bool | None:
    """Whether a line matches its checksum, or None if it has none."""
    if found := _CHECKSUM.search(line):
        return zlib.crc32(line[: found.start()]) == int(found[1], 16)
    return None


def _append(path: Path, lines: bytes) -> None:
    with open(path, "ab") as file:
        file.write(lines)
        file.flush()
        os.fsync(file.fileno())


def append(path: Path, key: str, result: Contents) -> None:
    [design] = result.designs
    [origin] = result.origins
    packed = base64.b64encode(design["packed"]).decode()
    record = {
        "task": key,
        "format": schema.FORMAT_VERSION,
        "design": {**design, "packed": packed},
        "origin": origin,
        "profiles": result.profiles,
    }
    _append(path, _sealed(json.dumps(record).encode()))


def _whole_lines(path: Path) -> Iterator[bytes]:
    with open(path, "rb") as file:
        yield from (line for line in file if line.endswith(b"\n"))


def _whole_size(path: Path) -> int:
    return sum(map(len, _whole_lines(path)))


def holds_results(path: Path) -> bool:
    """Whether any of its lines begins as a result does."""
    return path.is_file() and any(line.startswith(_OPENING) for line in _whole_lines(path))


def lacks_checksums(path: Path) -> bool:
    return any(
        line.startswith(_OPENING) and _is_intact(line) is None for line in _whole_lines(path)
    )


def is_cut_off(path: Path) -> bool:
    """Whether its job was killed while it wrote the last line, or is writing it now."""
    return _whole_size(path) < path.stat().st_size


def drop_cut_off_line(path: Path) -> None:
    """Remove a last line that is cut off, so that its task is done again."""
    if is_cut_off(path):
        os.truncate(path, _whole_size(path))


def finished_tasks(paths: Iterable[Path]) -> set[str]:
    """The keys of the tasks that have a whole, undamaged line in these files."""
    return {
        line.removeprefix(_OPENING).partition(b'"')[0].decode(errors="replace")
        for path in paths
        for line in _whole_lines(path)
        if line.startswith(_OPENING) and _is_intact(line) is not False
    }


def _row(table: sa.Table, record: dict[str, Any]) -> Row:
    for column in table.columns:
        value = record[column.name]
        if value is None and column.nullable:
            continue
        kind = column.type.python_type
        if not isinstance(value, int | float if kind is float else kind):
            raise _Damaged(f"{column.name} is {value!r}")
    return {column.name: record[column.name] for column in table.columns}


def _contents(record: dict[str, Any]) -> Contents:
    design = schema.NO_LATE_COLUMNS | record["design"]
    design["packed"] = base64.b64decode(design["packed"])
    return Contents(
        designs=[_row(schema.designs, design)],
        origins=[_row(schema.origins, record["origin"])],
        profiles=[_row(schema.profiles, row) for row in record["profiles"]],
    )


def _check_afresh(record: dict[str, Any], result: Contents) -> None:
    if record.keys() != _KEYS:
        raise _Damaged("its checksum cannot be read")
    method = record["origin"]["method"]
    if method not in METHOD_FACTS.methods:
        raise _Damaged(f"{method!r} is not a known method")
    if faults := audit.design_faults(result, METHOD_FACTS):
        raise _Damaged(faults[0].rstrip("."))


def _result(path: Path, line: bytes) -> Contents:
    is_intact = _is_intact(line)
    if is_intact is False:
        raise _Damaged("it does not match its checksum")
    try:
        record = json.loads(line)
        database.check_version(path, record["format"])
        result = _contents(record)
        if not is_intact:
            _check_afresh(record, result)
    except CatalogError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError):
        raise _Damaged("it cannot be read as a result") from None
    return result


def _naming(path: Path, number: int, damage: _Damaged) -> str:
    return f"{path} is damaged in line {number}: {damage}."


def read(paths: Iterable[Path]) -> Contents:
    """Read the results in all whole lines. A damaged line raises `CatalogError`."""
    contents = Contents()
    for path in paths:
        for number, line in enumerate(_whole_lines(path), 1):
            try:
                result = _result(path, line)
            except _Damaged as damage:
                advice = "Run its build again to redo that task, or delete the line."
                raise CatalogError(f"{_naming(path, number, damage)} {advice}") from None
            contents.designs += result.designs
            contents.origins += result.origins
            contents.profiles += result.profiles
    return contents


def mend(path: Path, aside: Path) -> list[str]:
    """Move damaged lines aside, so that their tasks are done again, and name them.

    Sound lines that lack a checksum get one, so that they are scored afresh only once.
    """
    lines = list(_whole_lines(path))
    kept, damaged, notes = [], [], []
    for number, line in enumerate(lines, 1):
        try:
            if not _is_intact(line):
                _result(path, line)
                line = _sealed(line)
            kept.append(line)
        except _Damaged as damage:
            damaged.append(line)
            notes.append(_naming(path, number, damage))
    if damaged:
        _append(aside, b"".join(damaged))
    if kept != lines:
        with replacing(path) as scratch:
            scratch.write_bytes(b"".join(kept))
    return notes
