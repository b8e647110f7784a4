"""The bulk downloads of a site."""

import hashlib
from pathlib import Path
from typing import NamedTuple

from spacefill.files.writing import write_table
from spacefill.store.catalog import Catalog, copy_to
from spacefill.store.exporting import export


class Download(NamedTuple):
    name: str
    size: int
    sha256: str


def write_downloads(catalog: Catalog, folder: Path) -> list[Download]:
    folder.mkdir()
    copy_to(catalog, folder / "catalog.sqlite")
    export(catalog, folder / "parquet")
    scores = catalog.table().convert_dtypes().astype(object)
    write_table(scores.where(scores.notna(), ""), folder / "scores.csv")
    found = [
        Download(
            path.relative_to(folder).as_posix(),
            path.stat().st_size,
            hashlib.sha256(path.read_bytes()).hexdigest(),
        )
        for path in sorted(folder.rglob("*.*"))
    ]
    sums = "".join(f"{file.sha256}  {file.name}\n" for file in found)
    (folder / "SHA256SUMS").write_text(sums, encoding="ascii", newline="\n")
    return found
