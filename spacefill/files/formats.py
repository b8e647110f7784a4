"""Tell a file's format, and split it into cells."""

import re
from collections.abc import Collection
from pathlib import Path

from spacefill._utils.limits import whole
from spacefill._utils.options import option
from spacefill.files.cells import Sheet
from spacefill.files.delimited import split_text
from spacefill.files.json_tables import split_json
from spacefill.files.text import decode, read_bytes
from spacefill.files.typed_tables import split_numpy, split_parquet
from spacefill.files.workbooks import XLS_MARK, ZIP_MARK, split_workbook

_JSON_ENDINGS = (".json", ".jsonl", ".ndjson")
_JSON_START = re.compile(r'\s*(\[\s*)?\{\s*"')
_NOT_READ = {
    b"\x1f\x8b": "compressed with gzip",
    b"\xfd7zXZ": "compressed with xz",
    b"ARROW1\0": "a Feather file",
    b"\x89HDF": "an HDF5 file",
    b"MATLAB 5.0 MAT": "a MATLAB file",
}


def read_sheet(
    path: Path,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    skip: int = 0,
    names: Collection[str] = (),
) -> Sheet:
    """Read a file as lines of cells. Its content tells its format, as endings are often wrong.

    Any `names` that the header is known to have settle what a format leaves open.
    """
    data = read_bytes(path)
    skip = whole(option("skip"), skip, least=0)
    for mark, kind in _NOT_READ.items():
        if data.startswith(mark):
            raise ValueError(f"{path} is {kind}. Save its table as CSV or Parquet.")
    if data.startswith((ZIP_MARK, XLS_MARK)):
        found = split_workbook(data, path, sheet, skip)
    elif data.startswith(b"\x93NUMPY"):
        found = split_numpy(path)
    elif data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data):
        found = split_parquet(path, keep_index=bool(names))
    else:
        text = decode(data, path, encoding)
        if path.suffix.lower() in _JSON_ENDINGS or _JSON_START.match(text.content):
            found = split_json(text.content, path, names)
        else:
            found = split_text(text, path, separator, skip, names)
    if skip and found.has_header is not None:
        raise ValueError(
            f"{option('skip')} is for text and workbooks, and {path} is read as {found.form}."
        )
    if not found.lines:
        raise ValueError(f"{path} is empty{f' after line {skip}' if skip else ''}.")
    return found
