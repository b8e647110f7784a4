"""Turn campaigns into the shipped catalog's next volume: `make volume FROM=results/depth`."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

import sqlalchemy as sa

from spacefill._utils.paths import SHIPPED_CATALOG, VOLUMES
from spacefill.criteria import CRITERIA
from spacefill.pipeline.curating import WORKERS, read_sources
from spacefill.pipeline.method_facts import METHOD_FACTS
from spacefill.pipeline.summary import summarise
from spacefill.store import joining, loading
from spacefill.store.catalog import Catalog
from spacefill.store.contents import Contents
from spacefill.store.writing import write

_MOST_BYTES = 45_000_000  # hosts of git refuse much larger files
_LATE = [name for name, criterion in CRITERIA.items() if criterion.late]
_RESCORED = sa.Table(
    joining.RESCORED,
    sa.MetaData(),
    sa.Column("id", sa.Text, primary_key=True),
    *(sa.Column(name, sa.Float) for name in _LATE),
    sqlite_with_rowid=False,
)


def _next_path(folder: Path, name: str) -> Path:
    last = joining.volumes(folder)[-1].name.partition("-")[0]
    return folder / f"{int(last) + 1:03}-{re.sub(r'[^0-9a-zA-Z]+', '-', name)}.sqlite"


def add_volume(sources: Sequence[Path], folder: Path, joined: Path) -> str:
    """Store the designs that beat the joined catalog's, and say what changed."""
    joining.join(folder, joined)
    old = Contents.of(Catalog(joined))
    new = read_sources(sources)
    merged = loading.combined(old, new, METHOD_FACTS, keep="improvements", workers=WORKERS)
    additions = loading.additions(old, merged)
    if not any(additions.values()):
        return "Nothing is better than the catalog, so no volume was written."
    # A design that only gains scores need not be stored again.
    stored = old.designs_by_id()
    changed = additions["designs"]
    additions |= {"designs": [], joining.RESCORED: []}
    for row in changed:
        if stored.get(row["id"], {}).get("properties") == row["properties"]:
            additions[joining.RESCORED].append({name: row[name] for name in ("id", *_LATE)})
        else:
            additions["designs"].append(row)
    path = _next_path(folder, sources[0].absolute().stem)
    write(path, additions, sa.schema.CreateTable(_RESCORED))
    size = path.stat().st_size
    if size > _MOST_BYTES:
        path.unlink()
        raise ValueError(f"The volume would take {size / 1e6:.0f} MB. Add the campaign in parts.")
    joining.join(folder, joined)
    summary = summarise(loading.changes(old, new, merged))
    return f"{summary}\nWrote {path.name}, {size / 1e6:.1f} MB. Commit it, and never change it."


if __name__ == "__main__":
    try:
        if not (sys.argv[1:] and VOLUMES.is_dir()):
            raise ValueError("In a checkout, name the folders of one or more builds.")
        print(add_volume(list(map(Path, sys.argv[1:])), VOLUMES, SHIPPED_CATALOG))
    except (ValueError, OSError) as error:
        sys.exit(f"Error: {error}")
